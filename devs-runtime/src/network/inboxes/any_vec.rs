//! A vector without a type, for the states and the bags of a pool.
//!
//! As a `Vec`, they would have the code that grows, moves and drops them compiled for every type of
//! model, and a network of 100 types would take 1.7 times as long to compile. It also gives a pool back
//! its type without a virtual call.

use alloc::alloc::{Layout, alloc, dealloc, handle_alloc_error, realloc};
use alloc::boxed::Box;
use core::any::TypeId;
use core::marker::PhantomData;
use core::mem::{self, ManuallyDrop};
use core::{ptr, slice};

use devs_macros::hot;

/// What an [`AnyVec`] knows of the type of its elements, which is `Send`.
pub(in crate::network) struct ElementType {
    id: fn() -> TypeId,
    pub(super) layout: Layout,
    drop: Option<unsafe fn(*mut u8)>,
    clone: Option<unsafe fn(*const u8, *mut u8)>,
}

impl ElementType {
    pub(in crate::network) const fn of<T: Send + 'static>() -> Self {
        unsafe fn drop<T>(value: *mut u8) {
            // SAFETY: the caller gives up a live `T`.
            unsafe { value.cast::<T>().drop_in_place() }
        }
        let drop = if mem::needs_drop::<T>() { Some(drop::<T> as _) } else { None };
        Self { id: TypeId::of::<T>, layout: Layout::new::<T>(), drop, clone: None }
    }

    /// As `of`, for a vector that can be cloned.
    pub(in crate::network) const fn cloned<T: Clone + Send + 'static>() -> Self {
        unsafe fn clone<T: Clone>(from: *const u8, to: *mut u8) {
            // SAFETY: the caller gives a live `T`, and room for another.
            unsafe { to.cast::<T>().write(T::clone(&*from.cast())) }
        }
        Self { clone: Some(clone::<T>), ..Self::of::<T>() }
    }

    pub(in crate::network) fn id(&self) -> TypeId {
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
pub(in crate::network) struct AnyVec {
    holds: TypeId,
    pub(super) first: *mut u8,
    len: usize,
    capacity: usize,
    element: &'static ElementType,
    owns: PhantomData<Box<dyn Send>>,
}

// SAFETY: it owns its elements, and they are `Send`.
unsafe impl Send for AnyVec {}

impl AnyVec {
    pub(in crate::network) fn new(element: &'static ElementType) -> Self {
        let first = ptr::without_provenance_mut(element.layout.align());
        Self { holds: element.id(), first, len: 0, capacity: 0, element, owns: PhantomData }
    }

    pub(in crate::network) fn len(&self) -> usize {
        self.len
    }

    pub(in crate::network) fn holds(&self) -> TypeId {
        self.holds
    }

    /// The elements, if their type is `T`.
    #[hot]
    pub(in crate::network) fn as_slice<T: 'static>(&self) -> Option<&[T]> {
        if self.holds != TypeId::of::<T>() {
            return None;
        }
        // SAFETY: by the invariant these are live values of `T`, and `self` stays borrowed.
        Some(unsafe { slice::from_raw_parts(self.first.cast(), self.len) })
    }

    #[hot]
    pub(in crate::network) fn as_mut_slice<T: 'static>(&mut self) -> Option<&mut [T]> {
        if self.holds != TypeId::of::<T>() {
            return None;
        }
        // SAFETY: as above.
        Some(unsafe { slice::from_raw_parts_mut(self.first.cast(), self.len) })
    }

    /// One element, which must be a `T`. The checks are a call, so it is for code that seldom runs.
    #[inline]
    pub(in crate::network) fn get<T: 'static>(&self, position: usize) -> &T {
        // SAFETY: `find` has checked that this is a live `T`, and `self` stays borrowed.
        unsafe { &*self.find(TypeId::of::<T>(), position).cast() }
    }

    #[inline]
    pub(in crate::network) fn get_mut<T: 'static>(&mut self, position: usize) -> &mut T {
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
    pub(in crate::network) fn prefetch(&self, position: usize) {
        for position in (position..self.len).take(2) {
            // SAFETY: by the invariant this is a live value. Nothing is read as `()`.
            crate::base::cache::prefetch(unsafe { &*self.address(position).cast::<()>() });
        }
    }

    /// Replaces an element, or adds one if `position` is the length. The elements must be `T`.
    #[inline]
    pub(in crate::network) fn put<T: 'static>(&mut self, position: usize, value: T) {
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
    pub(in crate::network) fn move_to(
        mut self,
        other: &mut Self,
        mut place: impl FnMut(usize) -> usize,
    ) {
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

#[cfg(test)]
mod tests {
    use alloc::sync::Arc;
    use alloc::vec::Vec;

    use super::*;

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
}
