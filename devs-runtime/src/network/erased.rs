//! A network's own ports, for code that knows them by number only.

use core::any::Any;
use core::marker::PhantomData;

use crate::Ports;
use crate::domain::Verdict;
use crate::ports::{Port, Reader, Writer};

/// Tells how many messages each port has room for.
pub(super) fn each_room(ports: &impl Ports, visit: &mut dyn FnMut(usize, usize)) {
    struct Each<'a>(&'a mut dyn FnMut(usize, usize));
    impl Reader for Each<'_> {
        fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &P) {
            (self.0)(index, port.bag().room());
        }
    }
    ports.__read(&mut Each(visit));
}

pub(super) fn put(ports: &mut impl Ports, port: usize, lane: usize, message: &dyn Any) {
    struct Put<'a>(usize, usize, &'a dyn Any);
    impl Writer for Put<'_> {
        fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &mut P) {
            if index == self.0
                && let Some(message) = self.2.downcast_ref::<P::Message>()
            {
                port.bag_mut().push(P::pack(self.1, message.clone()));
            }
        }
    }
    ports.__write(&mut Put(port, lane, message));
}

/// Checks a message against the domain of a port.
pub(super) fn check<S: Ports>(port: usize, message: &dyn Any) -> Verdict {
    struct Check<'a, S>(usize, &'a dyn Any, Verdict, PhantomData<S>);
    impl<S: Ports> Reader for Check<'_, S> {
        fn port<const ID: u64, P: Port>(&mut self, index: usize, _: &P) {
            if index == self.0
                && let Some(message) = self.1.downcast_ref::<P::Message>()
            {
                self.2 = S::__check::<ID, P::Message>(message);
            }
        }
    }
    let mut check = Check::<S>(port, message, Ok(()), PhantomData);
    S::default().__read(&mut check);
    check.2
}
