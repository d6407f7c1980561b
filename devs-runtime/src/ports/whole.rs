//! The work on a set of ports as a whole.

use core::any::Any;

use devs_macros::hot;

use super::{Port, PortInfo, Ports, Reader, Writer, cast};
use crate::domain::Verdict;

/// The number of messages on all ports.
#[hot]
pub(crate) fn count(ports: &impl Ports) -> usize {
    struct Count(usize);
    impl Reader for Count {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &P) {
            self.0 += port.bag().len();
        }
    }
    let mut count = Count(0);
    ports.__read(&mut count);
    count.0
}

/// Whether any port has a message.
#[hot]
pub(crate) fn any(ports: &impl Ports) -> bool {
    struct Any(bool);
    impl Reader for Any {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &P) {
            self.0 |= port.bag().has_messages();
        }
    }
    let mut any = Any(false);
    ports.__read(&mut any);
    any.0
}

#[hot]
pub(crate) fn clear(ports: &mut impl Ports) {
    struct Clear;
    impl Writer for Clear {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
            port.bag_mut().clear();
        }
    }
    ports.__write(&mut Clear);
}

/// Puts a clone of `message` on port `PORT`, and tells whether it is the first there.
#[hot]
pub(crate) fn put<const PORT: u64, T: 'static>(
    ports: &mut impl Ports,
    lane: usize,
    message: &T,
) -> bool {
    struct Put<'a, const PORT: u64, T>(usize, &'a T, bool);
    impl<const PORT: u64, T: 'static> Writer for Put<'_, PORT, T> {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
            if const { ID == PORT }
                && let Some(message) = cast::<T, P::Message>(self.1)
            {
                self.2 = port.bag_mut().put(P::pack(self.0, message.clone()));
            }
        }
    }
    let mut put = Put::<PORT, T>(lane, message, false);
    ports.__write(&mut put);
    put.2
}

/// Counts `more` messages towards the room of one port, and returns its total.
pub(crate) fn plan(ports: &mut impl Ports, id: u64, more: usize) -> usize {
    struct Plan(u64, usize);
    impl Writer for Plan {
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
            if ID == self.0 {
                self.1 = port.bag_mut().plan(self.1);
            }
        }
    }
    let mut plan = Plan(id, more);
    ports.__write(&mut plan);
    plan.1
}

/// Makes room on each port for what was planned or declared, and for at least `least` messages.
pub(crate) fn reserve<S: Ports>(ports: &mut S, least: usize) {
    struct Reserve(&'static [PortInfo], usize);
    impl Writer for Reserve {
        fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &mut P) {
            port.bag_mut().reserve(self.0[index].capacity.max(self.1));
        }
    }
    ports.__write(&mut Reserve(S::PORTS, least));
}

/// Adds clones of the messages of `from` to the ports of `to` that have the same names.
#[hot]
pub(crate) fn copy(from: &impl Ports, to: &mut impl Ports) {
    struct Copy<'a, S>(&'a mut S);
    impl<S: Ports> Reader for Copy<'_, S> {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &P) {
            for (lane, message) in port.bag().iter().map(P::unpack) {
                put::<ID, P::Message>(self.0, lane, message);
            }
        }
    }
    from.__read(&mut Copy(to));
}

/// Makes as much room on each port of `ports` as the port of that name has in `model`.
pub(crate) fn reserve_like(ports: &mut impl Ports, model: &impl Ports) {
    struct Plan<'a, S>(&'a mut S);
    impl<S: Ports> Reader for Plan<'_, S> {
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &P) {
            plan(self.0, ID, port.bag().room());
        }
    }
    model.__read(&mut Plan(ports));
    reserve(ports, 1);
}

/// Checks every message against its port's domain.
pub(crate) fn check<S: Ports>(ports: &S) -> Verdict {
    struct Check<S>(Verdict, core::marker::PhantomData<S>);
    impl<S: Ports> Reader for Check<S> {
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &P) {
            if S::__DOMAINS && self.0.is_ok() {
                self.0 = port
                    .bag()
                    .iter()
                    .try_for_each(|item| S::__check::<ID, P::Message>(P::unpack(item).1));
            }
        }
    }
    let mut check = Check::<S>(Ok(()), core::marker::PhantomData);
    ports.__read(&mut check);
    check.0
}

/// The position of the port whose name has this hash, or the number of ports.
pub(crate) const fn position(ports: &[PortInfo], id: u64) -> usize {
    let mut position = 0;
    while position < ports.len() && ports[position].id != id {
        position += 1;
    }
    position
}

/// Is given a port's number and declaration, a lane and a message.
pub(crate) type Arrive<'a> = dyn FnMut(usize, &'static PortInfo, usize, &dyn Any) + 'a;

pub(crate) fn each_message<S: Ports>(ports: &S, arrive: &mut Arrive<'_>) {
    struct Each<'a, 'f>(&'static [PortInfo], &'a mut Arrive<'f>);
    impl Reader for Each<'_, '_> {
        fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &P) {
            port.bag()
                .iter()
                .map(P::unpack)
                .for_each(|(lane, message)| (self.1)(index, &self.0[index], lane, message));
        }
    }
    ports.__read(&mut Each(S::PORTS, arrive));
}
