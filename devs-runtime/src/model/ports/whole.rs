//! The work on a set of ports as a whole.

use core::any::Any;

use devs_macros::hot;

use super::{Port, PortInfo, Ports, Reader, Writer, cast};
use crate::model::domain::Verdict;

/// The number of messages on all ports.
#[hot]
pub(crate) fn count(ports: &impl Ports) -> usize {
    struct Count(usize);
    impl Reader<'_> for Count {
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
    impl Reader<'_> for Any {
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
    impl Writer<'_> for Clear {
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
    impl<const PORT: u64, T: 'static> Writer<'_> for Put<'_, PORT, T> {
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

/// Puts on port `PORT` clones of the messages from another port, `Q`. With `fits`, the port is empty.
#[hot]
pub(crate) fn put_all<const PORT: u64, Q: Port>(
    ports: &mut impl Ports,
    lane: usize,
    items: &[Q::Item],
    fits: bool,
) {
    struct Put<'a, const PORT: u64, Q: Port>(usize, &'a [Q::Item], bool);
    impl<const PORT: u64, Q: Port> Writer<'_> for Put<'_, PORT, Q> {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
            if const { ID == PORT } {
                let message =
                    |item| cast::<_, P::Message>(Q::unpack(item).1).expect("the ports are coupled");
                let (lane, items, bag) = (self.0, self.1, port.bag_mut());
                let copy = |item| P::pack(lane, message(item).clone());
                if self.2 {
                    bag.fill(|bag| {
                        bag.reserve(items.len());
                        // With these the optimiser knows the length that results, and unrolls the receiver's loops.
                        bag.clear();
                        assert!(bag.capacity() >= items.len(), "room has been made");
                        bag.extend(items.iter().map(copy));
                    });
                } else {
                    bag.append(items.iter().map(copy));
                }
            }
        }
    }
    ports.__write(&mut Put::<PORT, Q>(lane, items, fits));
}

/// Empties each port, and makes room on it for its declared capacity, or for what `room` says of
/// its number if that is more.
#[inline]
pub(crate) fn reserve_each<S: Ports>(ports: &mut S, room: &dyn Fn(usize) -> usize) {
    struct Reserve<'a>(&'static [PortInfo], &'a dyn Fn(usize) -> usize);
    impl Writer<'_> for Reserve<'_> {
        #[inline(never)]
        fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &mut P) {
            port.bag_mut().reserve(self.0[index].capacity.max(self.1(index)));
        }
    }
    ports.__write(&mut Reserve(S::PORTS, room));
}

/// As `reserve_each`, with the same room for all.
pub(crate) fn reserve(ports: &mut impl Ports, room: usize) {
    reserve_each(ports, &|_| room);
}

/// How many messages the port with this hash has room for, or 0 if there is none.
pub(crate) fn room(ports: &impl Ports, id: u64) -> usize {
    struct Room(u64, usize);
    impl Reader<'_> for Room {
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &P) {
            self.1 += if ID == self.0 { port.bag().room() } else { 0 };
        }
    }
    let mut room = Room(id, 0);
    ports.__read(&mut room);
    room.1
}

/// Puts a clone of a message on the port with this number, if it carries that type.
pub(crate) fn put_any(ports: &mut impl Ports, port: usize, lane: usize, message: &dyn Any) {
    struct Put<'a>(usize, usize, &'a dyn Any);
    impl Writer<'_> for Put<'_> {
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

/// The port with the hash `PORT`, which is a `Q`.
#[hot]
pub(crate) fn get<const PORT: u64, Q: Port>(ports: &impl Ports) -> &Q {
    struct Get<'a, const PORT: u64, Q>(Option<&'a Q>);
    impl<'a, const PORT: u64, Q: Port> Reader<'a> for Get<'a, PORT, Q> {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &'a P) {
            if const { ID == PORT } {
                self.0 = cast(port);
            }
        }
    }
    let mut get = Get::<PORT, Q>(None);
    ports.__read(&mut get);
    get.0.expect("the port has been visited with this type")
}

/// As `get`, to change it.
#[hot]
pub(crate) fn get_mut<const PORT: u64, Q: Port>(ports: &mut impl Ports) -> &mut Q {
    struct Get<'a, const PORT: u64, Q>(Option<&'a mut Q>);
    impl<'a, const PORT: u64, Q: Port> Writer<'a> for Get<'a, PORT, Q> {
        #[hot]
        fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &'a mut P) {
            if const { ID == PORT } {
                self.0 = <dyn Any>::downcast_mut(port);
            }
        }
    }
    let mut get = Get::<PORT, Q>(None);
    ports.__write(&mut get);
    get.0.expect("the port has been visited with this type")
}

/// Shows a reader the ports of a type, for their names and their types. They are empty.
#[hot]
pub(crate) fn read_types<S: Ports>(reader: &mut impl for<'a> Reader<'a>) {
    // Empty bags own nothing, and not dropping them lets the optimiser forget them.
    core::mem::ManuallyDrop::new(S::default()).__read(reader);
}

/// Adds clones of the messages of `from` to the ports of `to` that have the same names.
#[hot]
pub(crate) fn copy(from: &impl Ports, to: &mut impl Ports) {
    struct Copy<'a, S>(&'a mut S);
    impl<S: Ports> Reader<'_> for Copy<'_, S> {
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
pub(crate) fn reserve_like<S: Ports>(ports: &mut S, model: &impl Ports) {
    reserve_each(ports, &|port| room(model, S::PORTS[port].id));
}

/// Checks a message against the domain of the port with this number.
pub(crate) type Check = fn(usize, &dyn Any) -> Verdict;

pub(crate) const fn checker<S: Ports>() -> Check {
    fn none(_: usize, _: &dyn Any) -> Verdict {
        Ok(())
    }
    if const { S::__DOMAINS } { check_any::<S> } else { none }
}

fn check_any<S: Ports>(port: usize, message: &dyn Any) -> Verdict {
    struct Check<'a, S>(usize, &'a dyn Any, Verdict, core::marker::PhantomData<S>);
    impl<S: Ports> Reader<'_> for Check<'_, S> {
        fn port<const ID: u64, P: Port>(&mut self, index: usize, _: &P) {
            if index == self.0
                && let Some(message) = self.1.downcast_ref::<P::Message>()
            {
                self.2 = S::__check::<ID, P::Message>(message);
            }
        }
    }
    let mut check = Check::<S>(port, message, Ok(()), core::marker::PhantomData);
    read_types::<S>(&mut check);
    check.2
}

/// Checks every message against its port's domain.
pub(crate) fn check<S: Ports>(ports: &S) -> Verdict {
    struct Check<S>(Verdict, core::marker::PhantomData<S>);
    impl<S: Ports> Reader<'_> for Check<S> {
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
    impl Reader<'_> for Each<'_, '_> {
        fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &P) {
            port.bag()
                .iter()
                .map(P::unpack)
                .for_each(|(lane, message)| (self.1)(index, &self.0[index], lane, message));
        }
    }
    ports.__read(&mut Each(S::PORTS, arrive));
}
