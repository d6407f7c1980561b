//! The bags of a network's atomic members, which a sender of any type reaches without a call.
//!
//! This module has all the crate's `unsafe` code. The inputs of a pool are rows in an [`AnyVec`], and each
//! of their ports is a column: the same field of every row. Safe code would need a virtual call and a downcast
//! for each message, which makes DEVStone take 1.3 times as long.
//!
//! **Invariant.** For each [`Stripe`] in `columns`, and each `n` below its `len`, the address
//! `first + n * stride` holds a live value whose type is its `holds`, within a vector that `rows` has.
//! Only `reset` changes such a vector, and it renews the pool's stripes afterwards. Nothing else
//! reaches the vectors, and every reference into them borrows the whole `Inboxes`.

mod any_vec;

use alloc::vec::Vec;
use core::any::{Any, TypeId};
use core::mem::ManuallyDrop;
use core::ptr;
use core::sync::atomic::AtomicPtr;

use devs_macros::hot;

use crate::model::ports::{self, Port, Ports, Reader};
use crate::{Bag, PortInfo};
pub(super) use any_vec::{AnyVec, ElementType};

/// Values of one type, at equal distances.
struct Stripe {
    /// It is atomic only so that it is `Send`, as the values are.
    first: AtomicPtr<u8>,
    len: usize,
    stride: usize,
    holds: TypeId,
}

impl Stripe {
    fn empty<T: 'static>(stride: usize) -> Self {
        Self { first: AtomicPtr::default(), len: 0, stride, holds: TypeId::of::<T>() }
    }
}

/// One input port of one pool.
pub(super) struct Column {
    bags: Stripe,
    /// Where the bag lies within a row.
    offset: usize,
    pub(super) port: &'static PortInfo,
    /// The number of the port, and the check of a message against the domain of a port.
    pub(super) check: (usize, ports::Check),
    /// Puts a message in the bag of a column and a position, on a lane.
    pub(super) put: fn(&mut Inboxes, (u32, u32), usize, &dyn Any),
}

/// What is known of the inputs of a pool's members.
struct RowType {
    element: ElementType,
    ports: &'static [PortInfo],
    check: ports::Check,
    /// Puts empty bags at a position.
    reset: fn(&mut AnyVec, usize),
}

impl RowType {
    const NONE: Self = Self {
        element: ElementType::of::<()>(),
        ports: &[],
        check: |_, _| Ok(()),
        reset: |_, _| {},
    };

    const fn of<I: Ports + Send + 'static>() -> Self {
        fn reset<I: Default + 'static>(rows: &mut AnyVec, position: usize) {
            rows.put(position, I::default());
        }
        let (element, check) = (ElementType::of::<I>(), ports::checker::<I>());
        Self { element, ports: I::PORTS, check, reset: reset::<I> }
    }
}

/// Adds a column for each port of the row at an address.
struct Columns<'a>(&'a mut Vec<Column>, &'static RowType, usize);

impl Reader<'_> for Columns<'_> {
    #[inline(never)]
    fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &P) {
        let Self(columns, row, address) = self;
        let offset = ptr::from_ref(port.bag()).addr().wrapping_sub(*address);
        let stride = row.element.layout.size();
        let room = stride.checked_sub(size_of::<Bag<P::Item>>());
        assert!(room >= Some(offset), "a port is a field of its set");
        let (bags, put) = (Stripe::empty::<Bag<P::Item>>(stride), put_any::<P>);
        let (port, check) = (&row.ports[index], (index, row.check));
        columns.push(Column { bags, offset, port, check, put });
    }
}

#[derive(Default)]
pub(super) struct Inboxes {
    /// By pool: its rows, their type, and its first column. Pools of other members have no rows.
    rows: Vec<AnyVec>,
    row_types: Vec<&'static RowType>,
    first_columns: Vec<usize>,
    columns: Vec<Column>,
}

impl Inboxes {
    /// Adds the next pool, whose members have the inputs `I`.
    #[inline]
    pub(super) fn add_pool<I: Ports + Send + 'static>(&mut self) {
        let row_type = const { &RowType::of::<I>() };
        self.push_pool(row_type);
        // Empty bags own nothing.
        let row = ManuallyDrop::new(I::default());
        row.__read(&mut Columns(&mut self.columns, row_type, ptr::from_ref(&row).addr()));
    }

    /// Adds the next pool, whose members keep their own bags.
    pub(super) fn skip_pool(&mut self) {
        self.push_pool(&RowType::NONE);
    }

    fn push_pool(&mut self, row_type: &'static RowType) {
        self.rows.push(AnyVec::new(&row_type.element));
        self.row_types.push(row_type);
        self.first_columns.push(self.columns.len());
    }

    /// Gives a position in a pool new, empty bags.
    pub(super) fn reset(&mut self, pool: usize, position: usize) {
        // Should what follows panic, no stripe is left to point at a vector that has moved.
        self.renew(pool, ptr::null_mut(), 0);
        let rows = &mut self.rows[pool];
        for position in rows.len().min(position)..=position {
            (self.row_types[pool].reset)(rows, position);
        }
        let (first, len) = (rows.first, rows.len());
        self.renew(pool, first, len);
    }

    fn renew(&mut self, pool: usize, first: *mut u8, len: usize) {
        let end = self.first_columns.get(pool + 1).copied().unwrap_or(self.columns.len());
        for Column { bags, offset, .. } in &mut self.columns[self.first_columns[pool]..end] {
            (bags.first, bags.len) = (first.wrapping_add(*offset).into(), len);
        }
    }

    /// The inputs of a pool's members.
    #[hot]
    pub(super) fn rows<I: 'static>(&mut self, pool: usize) -> &mut [I] {
        match self.rows[pool].as_mut_slice() {
            Some(rows) => rows,
            None => &mut [],
        }
    }

    /// The inputs of one member, for code that seldom runs.
    #[inline]
    pub(super) fn cold_row<I: 'static>(&mut self, pool: usize, position: usize) -> &mut I {
        self.rows[pool].get_mut(position)
    }

    /// The inputs of one member.
    #[hot]
    pub(super) fn row<I: 'static>(&mut self, pool: usize, position: usize) -> &mut I {
        self.rows(pool).get_mut(position).expect("an atomic member has inputs")
    }

    /// The bags of all the columns.
    #[hot]
    pub(super) fn bags(&mut self) -> Bags<'_> {
        Bags { columns: &mut self.columns, last: (u32::MAX, Stripe::empty::<()>(0)) }
    }

    /// The column of a pool's first input.
    pub(super) fn first_column(&self, pool: usize) -> u32 {
        self.first_columns[pool] as u32
    }

    pub(super) fn column(&self, column: u32) -> Option<&Column> {
        self.columns.get(column as usize)
    }

    /// Starts to load a bag.
    #[inline]
    pub(super) fn prefetch(&mut self, column: u32, position: u32) {
        if let Some(Column { bags, .. }) = self.columns.get_mut(column as usize)
            && (position as usize) < bags.len
        {
            // SAFETY: by the invariant this is within a live value. Nothing is read as `()`.
            let bag =
                unsafe { &*bags.first.get_mut().add(position as usize * bags.stride).cast::<()>() };
            crate::base::cache::prefetch(bag);
        }
    }
}

/// The bags of some [`Inboxes`], which stay borrowed.
pub(super) struct Bags<'a> {
    columns: &'a mut [Column],
    /// A copy of the column that was last used, which a loop can keep in registers.
    last: (u32, Stripe),
}

impl Bags<'_> {
    /// The bag of a position in a column, if there is one and it holds `T`.
    #[hot]
    pub(super) fn get<T: 'static>(&mut self, column: u32, position: u32) -> Option<&mut Bag<T>> {
        let (holds, position) = (TypeId::of::<Bag<T>>(), position as usize);
        if self.last.0 != column || self.last.1.holds != holds {
            let bags = &mut self.columns.get_mut(column as usize)?.bags;
            if bags.holds != holds {
                return None;
            }
            let first = AtomicPtr::new(*bags.first.get_mut());
            self.last = (column, Stripe { first, holds, ..*bags });
        }
        let Stripe { first, len, stride, .. } = &mut self.last.1;
        // SAFETY: by the invariant this is a live `Bag<T>`, and the inboxes stay borrowed.
        (position < *len).then(|| unsafe { &mut *first.get_mut().add(position * *stride).cast() })
    }
}

fn put_any<P: Port>(
    inboxes: &mut Inboxes,
    (column, position): (u32, u32),
    lane: usize,
    message: &dyn Any,
) {
    if let Some((bag, message)) =
        inboxes.bags().get(column, position).zip(message.downcast_ref::<P::Message>())
    {
        bag.push(P::pack(lane, message.clone()));
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::*;

    #[crate::interface(crate = crate, inputs(count: u8, words[]: String))]
    struct Two;
    type Input = <Two as crate::Interface>::Input;

    #[test]
    fn columns_follow_their_rows_and_refuse_other_types() {
        let mut inboxes = Inboxes::default();
        inboxes.skip_pool();
        inboxes.add_pool::<Input>();
        for position in 0..100 {
            inboxes.reset(1, position as usize);
            inboxes.bags().get(0, position).unwrap().push(position as u8);
        }
        (inboxes.column(1).unwrap().put)(&mut inboxes, (1, 7), 3, &String::from("seven"));
        assert!(
            inboxes.bags().get::<u8>(0, 100).is_none() && inboxes.bags().get::<u8>(1, 0).is_none()
        );
        assert!(inboxes.bags().get::<u8>(2, 0).is_none() && inboxes.rows::<Input>(0).is_empty());
        let rows = inboxes.rows::<Input>(1);
        assert!(rows.iter().zip(0..).all(|(row, position)| row.count == [position]));
        assert_eq!(rows[7].words.lane(3).next().unwrap(), "seven");
    }
}
