//! The bags of a network's atomic members, which a sender of any type reaches without a call.
//!
//! This is the crate's only `unsafe` code. The inputs of a pool are rows in a vector, and each of their
//! ports is a column: the same field of every row. Safe code would need a virtual call and a downcast
//! for each message, which makes DEVStone take 1.3 times as long.
//!
//! The rows, and the states of a pool, are in an [`AnyVec`]. As a `Vec`, they would have the code that
//! grows, moves and drops them compiled for every type of model, and a network of 100 types would take
//! 1.7 times as long to compile. It also gives a pool back its type without a virtual call.
//!
//! **Invariant.** For each [`Stripe`] in `columns`, and each `n` below its `len`, the address
//! `first + n * stride` holds a live value whose type is its `holds`, within a vector that `rows` has.
//! Only `reset` changes such a vector, and it renews the pool's stripes afterwards. Nothing else
//! reaches the vectors, and every reference into them borrows the whole `Inboxes`.

use alloc::alloc::{Layout, alloc, dealloc, handle_alloc_error, realloc};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::{Any, TypeId};
use core::marker::PhantomData;
use core::mem::{self, ManuallyDrop};
use core::sync::atomic::AtomicPtr;
use core::{ptr, slice};

use devs_macros::hot;

use crate::model::ports::{self, Port, Ports, Reader};
use crate::{Bag, PortInfo};

/// What an [`AnyVec`] knows of the type of its elements, which is `Send`.
pub(super) struct ElementType {
    id: fn() -> TypeId,
    layout: Layout,
    drop: Option<unsafe fn(*mut u8)>,
    clone: Option<unsafe fn(*const u8, *mut u8)>,
}

impl ElementType {
    pub(super) const fn of<T: Send + 'static>() -> Self {
        unsafe fn drop<T>(value: *mut u8) {
            // SAFETY: the caller gives up a live `T`.
            unsafe { value.cast::<T>().drop_in_place() }
        }
        let drop = if mem::needs_drop::<T>() { Some(drop::<T> as _) } else { None };
        Self { id: TypeId::of::<T>, layout: Layout::new::<T>(), drop, clone: None }
    }

    /// As `of`, for a vector that can be cloned.
    pub(super) const fn cloned<T: Clone + Send + 'static>() -> Self {
        unsafe fn clone<T: Clone>(from: *const u8, to: *mut u8) {
            // SAFETY: the caller gives a live `T`, and room for another.
            unsafe { to.cast::<T>().write(T::clone(&*from.cast())) }
        }
        Self { clone: Some(clone::<T>), ..Self::of::<T>() }
    }

    pub(super) fn id(&self) -> TypeId {
        (self.id)()
    }

    fn array(&self, len: usize) -> Layout {
        let size = self.layout.size().saturating_mul(len);
        Layout::from_size_align(size, self.layout.align()).expect("capacity overflow")
    }
}

/// A vector whose type of element is known only at run time.
///
/// **Invariant.** `first` is aligned for an `element`, whose id is `holds`. It owns an allocation for
/// `capacity` of them, unless that has no size, and the first `len` are live.
pub(super) struct AnyVec {
    holds: TypeId,
    first: *mut u8,
    len: usize,
    capacity: usize,
    element: &'static ElementType,
    owns: PhantomData<Box<dyn Send>>,
}

// SAFETY: it owns its elements, and they are `Send`.
unsafe impl Send for AnyVec {}

impl AnyVec {
    pub(super) fn new(element: &'static ElementType) -> Self {
        let first = ptr::without_provenance_mut(element.layout.align());
        Self { holds: element.id(), first, len: 0, capacity: 0, element, owns: PhantomData }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn holds(&self) -> TypeId {
        self.holds
    }

    /// The elements, if their type is `T`.
    #[hot]
    pub(super) fn as_slice<T: 'static>(&self) -> Option<&[T]> {
        if self.holds != TypeId::of::<T>() {
            return None;
        }
        // SAFETY: by the invariant these are live values of `T`, and `self` stays borrowed.
        Some(unsafe { slice::from_raw_parts(self.first.cast(), self.len) })
    }

    #[hot]
    pub(super) fn as_mut_slice<T: 'static>(&mut self) -> Option<&mut [T]> {
        if self.holds != TypeId::of::<T>() {
            return None;
        }
        // SAFETY: as above.
        Some(unsafe { slice::from_raw_parts_mut(self.first.cast(), self.len) })
    }

    /// One element, which must be a `T`. The checks are a call, so it is for code that seldom runs.
    #[inline]
    pub(super) fn get<T: 'static>(&self, position: usize) -> &T {
        // SAFETY: `find` has checked that this is a live `T`, and `self` stays borrowed.
        unsafe { &*self.find(TypeId::of::<T>(), position).cast() }
    }

    #[inline]
    pub(super) fn get_mut<T: 'static>(&mut self, position: usize) -> &mut T {
        // SAFETY: as above.
        unsafe { &mut *self.find(TypeId::of::<T>(), position).cast() }
    }

    #[inline(never)]
    fn find(&self, id: TypeId, position: usize) -> *mut u8 {
        assert!(id == self.holds && position < self.len, "there is such an element");
        self.address(position)
    }

    #[inline]
    fn address(&self, position: usize) -> *mut u8 {
        self.first.wrapping_add(position * self.element.layout.size())
    }

    /// Starts to load an element, and the start of the next. That has its end, if it straddles two lines.
    #[inline]
    pub(super) fn prefetch(&self, position: usize) {
        for position in (position..self.len).take(2) {
            // SAFETY: by the invariant this is a live value. Nothing is read as `()`.
            crate::base::cache::prefetch(unsafe { &*self.address(position).cast::<()>() });
        }
    }

    /// Replaces an element, or adds one if `position` is the length. The elements must be `T`.
    #[inline]
    pub(super) fn put<T: 'static>(&mut self, position: usize, value: T) {
        let mut value = ManuallyDrop::new(value);
        // SAFETY: the value is a live `T`, and is neither used nor dropped here.
        unsafe { self.put_raw(TypeId::of::<T>(), position, (&raw mut value).cast()) }
    }

    /// # Safety
    ///
    /// `value` is a live value outside this vector, whose type has this `id`. The caller gives it up.
    #[inline(never)]
    unsafe fn put_raw(&mut self, id: TypeId, position: usize, value: *mut u8) {
        assert!(id == self.holds && position <= self.len, "there is a place for the element");
        let size = self.element.layout.size();
        if position < self.len {
            // SAFETY: both are live values of one type. The old one is dropped once it is outside.
            unsafe {
                ptr::swap_nonoverlapping(self.address(position), value, size);
                if let Some(drop) = self.element.drop {
                    drop(value);
                }
            }
            return;
        }
        if self.len == self.capacity {
            self.reserve(self.len.saturating_mul(2).max(1));
        }
        // SAFETY: the place is within the capacity, and holds nothing yet.
        unsafe { ptr::copy_nonoverlapping(value, self.address(position), size) };
        self.len += 1;
    }

    /// Makes room for so many elements in all.
    fn reserve(&mut self, capacity: usize) {
        let (old, new) = (self.element.array(self.capacity), self.element.array(capacity));
        if new.size() > old.size() {
            // SAFETY: `new` has a size. If `old` has one too, `first` was allocated with it.
            let first = unsafe {
                if old.size() == 0 { alloc(new) } else { realloc(self.first, old, new.size()) }
            };
            self.first = if first.is_null() { handle_alloc_error(new) } else { first };
        }
        self.capacity = self.capacity.max(capacity);
    }

    /// Puts each element in `other`, at the position that `place` gives for the length there.
    pub(super) fn move_to(mut self, other: &mut Self, mut place: impl FnMut(usize) -> usize) {
        for position in 0..mem::take(&mut self.len) {
            // SAFETY: the element is live, and `self` no longer counts it.
            unsafe { other.put_raw(self.holds, place(other.len), self.address(position)) }
        }
    }
}

impl Clone for AnyVec {
    fn clone(&self) -> Self {
        let clone = self.element.clone.expect("only pools of models are cloned");
        let mut copy = Self::new(self.element);
        copy.reserve(self.len);
        while copy.len < self.len {
            // SAFETY: one place holds a live element. The other is within the capacity, and holds nothing yet.
            unsafe { clone(self.address(copy.len), copy.address(copy.len)) };
            copy.len += 1;
        }
        copy
    }
}

impl Drop for AnyVec {
    fn drop(&mut self) {
        if let Some(drop) = self.element.drop {
            // SAFETY: each element is live, and is not used again.
            (0..self.len).for_each(|position| unsafe { drop(self.address(position)) });
        }
        let layout = self.element.array(self.capacity);
        if layout.size() != 0 {
            // SAFETY: `first` was allocated with this layout.
            unsafe { dealloc(self.first, layout) }
        }
    }
}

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
        for position in rows.len.min(position)..=position {
            (self.row_types[pool].reset)(rows, position);
        }
        let (first, len) = (rows.first, rows.len);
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
    use alloc::sync::Arc;

    use super::*;

    #[crate::interface(crate = crate, inputs(count: u8, words[]: String))]
    struct Two;
    type Input = <Two as crate::Interface>::Input;

    fn vector_of<T: Clone + Send + 'static>(values: impl IntoIterator<Item = T>) -> AnyVec {
        let mut vector = AnyVec::new(const { &ElementType::cloned::<T>() });
        values.into_iter().for_each(|value| vector.put(vector.len(), value));
        vector
    }

    #[test]
    fn a_vector_drops_each_element_once() {
        let counted = Arc::new(());
        let some = |numbers: core::ops::Range<u8>| vector_of(numbers.map(|n| (n, counted.clone())));
        let mut vector = some(0..5);
        vector.put(1, (9_u8, counted.clone()));
        let mut free = Vec::from([3]);
        some(5..8).move_to(&mut vector, |len| free.pop().unwrap_or(len));
        let elements = vector.as_slice::<(u8, Arc<()>)>().unwrap();
        assert!(elements.iter().map(|element| element.0).eq([0, 9, 2, 5, 4, 6, 7]));
        assert_eq!(Arc::strong_count(&counted), 8);
        let clone = vector.clone();
        assert_eq!(clone.as_slice(), Some(elements));
        assert_eq!(Arc::strong_count(&counted), 15);
        drop((vector, clone));
        assert_eq!(Arc::strong_count(&counted), 1);
    }

    #[test]
    fn a_vector_holds_elements_of_no_size_and_of_any_alignment() {
        #[derive(Clone)]
        #[repr(align(256))]
        struct Aligned(u8);
        assert_eq!(vector_of([(); 9]).as_slice::<()>().unwrap().len(), 9);
        assert!(vector_of::<Aligned>([]).as_slice::<Aligned>().unwrap().is_empty());
        let vector = vector_of((0..9).map(Aligned));
        let last = vector.get::<Aligned>(8);
        assert_eq!((last.0, ptr::from_ref(last).addr() % 256), (8, 0));
        assert!(vector.as_slice::<u8>().is_none());
    }

    #[test]
    #[should_panic = "there is a place for the element"]
    fn a_vector_refuses_another_type() {
        vector_of([1_u32]).put(0, 1_i32);
    }

    #[test]
    #[should_panic = "there is such an element"]
    fn a_vector_refuses_a_position_past_its_end() {
        vector_of([1_u32]).get::<u32>(1);
    }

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
