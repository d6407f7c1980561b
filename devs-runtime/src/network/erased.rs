//! Ports, for code that knows them by number only.

use core::any::Any;
use core::marker::PhantomData;

use devs_macros::hot;

use super::spare::Letter;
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

/// Puts a clone of a message on a port, and tells whether it is the first there.
#[hot]
pub(super) fn put<L: Letter + ?Sized>(
    ports: &mut impl Ports,
    port: usize,
    lane: usize,
    message: &L,
) -> bool {
    struct Put<'a, L: ?Sized> {
        port: usize,
        lane: usize,
        message: &'a L,
        is_first: bool,
    }
    impl<L: Letter + ?Sized> Writer for Put<'_, L> {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &mut P) {
            if index == self.port
                && let Some(message) = self.message.open::<P::Message>()
            {
                self.is_first = port.bag_mut().put(P::pack(self.lane, message.clone()));
            }
        }
    }
    let mut put = Put { port, lane, message, is_first: false };
    ports.__write(&mut put);
    put.is_first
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
