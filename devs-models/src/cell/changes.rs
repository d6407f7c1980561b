//! The changes that a cell has still to make.

use alloc::boxed::Box;
use core::fmt;

use devs_runtime::Time;

use crate::sequence::Sequence;

/// States with the times at which they take effect: in order of time, and at most one for each time.
/// It is shown and saved as a list.
#[derive(Clone)]
pub(super) struct Changes<T, S> {
    /// Most cells never have another, and so touch no more memory.
    first: Option<(T, S)>,
    later: Option<Box<Sequence<(T, S)>>>,
}

impl<T, S> Changes<T, S> {
    pub(super) const NONE: Self = Self { first: None, later: None };

    #[inline]
    pub(super) fn first(&self) -> Option<&(T, S)> {
        self.first.as_ref()
    }

    #[inline]
    pub(super) fn first_state_mut(&mut self) -> Option<&mut S> {
        self.first.as_mut().map(|(_, state)| state)
    }

    /// Drops the first.
    #[inline]
    pub(super) fn advance(&mut self) {
        self.first = None;
        if let Some(later) = &mut self.later {
            self.first = later.pop_front();
        }
    }

    pub(super) fn retain(&mut self, keep: impl Fn(&S) -> bool) {
        self.later.iter_mut().for_each(|later| later.retain(|(_, state)| keep(state)));
        if self.first().is_some_and(|(_, state)| !keep(state)) {
            self.advance();
        }
    }

    fn iter(&self) -> impl Iterator<Item = &(T, S)> {
        self.first.iter().chain(self.later.iter().flat_map(|later| later.iter()))
    }
}

impl<T: Time, S: PartialEq> Changes<T, S> {
    /// Queues a change in place of any for that time, unless a cell in the state `present` would have
    /// that state by then anyway.
    #[inline]
    pub(super) fn schedule(&mut self, due: T, next: S, present: &S) {
        if self.first.is_some() {
            self.schedule_among_others(due, next, present);
        } else if next != *present && due < T::INFINITY {
            self.first = Some((due, next));
        }
    }

    /// Moves the first change to `due`, and the others by as much.
    pub(super) fn move_to(&mut self, due: T) {
        let Some((first, _)) = &mut self.first else { return };
        let from = core::mem::replace(first, due);
        if let Some(later) = &mut self.later {
            let mut old = core::mem::take(&mut **later);
            while let Some((time, state)) = old.pop_front() {
                later.push_back((due + (time - from), state));
            }
        }
    }

    #[inline(never)]
    fn schedule_among_others(&mut self, due: T, next: S, present: &S) {
        if self.first().is_some_and(|(time, _)| *time == due) {
            self.advance();
        }
        let Some((_, first)) = self.first.as_ref().filter(|(time, _)| *time < due) else {
            if next != *present
                && due < T::INFINITY
                && let Some(second) = self.first.replace((due, next))
            {
                self.later.get_or_insert_default().insert(second, |_, _| false);
            }
            return;
        };
        let mut before = first;
        if let Some(later) = &mut self.later {
            let place = later.partition_point(|(time, _)| *time < due);
            if later.get(place).is_some_and(|(time, _)| *time == due) {
                later.remove(place);
            }
            before = place.checked_sub(1).and_then(|at| later.get(at)).map_or(first, |(_, s)| s);
        }
        if next != *before && due < T::INFINITY {
            let later = self.later.get_or_insert_default();
            later.insert_from_back((due, next), |(time, _), _| *time < due);
        }
    }
}

impl<T: fmt::Debug, S: fmt::Debug> fmt::Debug for Changes<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

#[cfg(feature = "serde")]
impl<T: serde::Serialize, S: serde::Serialize> serde::Serialize for Changes<T, S> {
    fn serialize<To: serde::Serializer>(&self, to: To) -> Result<To::Ok, To::Error> {
        use serde::ser::SerializeSeq;

        let mut list = to.serialize_seq(Some(self.iter().count()))?;
        self.iter().try_for_each(|change| list.serialize_element(change))?;
        list.end()
    }
}

#[cfg(feature = "serde")]
impl<'de, T: serde::Deserialize<'de>, S: serde::Deserialize<'de>> serde::Deserialize<'de>
    for Changes<T, S>
{
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let mut all = Sequence::deserialize(from)?;
        Ok(Self { first: all.pop_front(), later: (!all.is_empty()).then(|| Box::new(all)) })
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    /// Every sequence of five steps, against a sorted vector.
    #[test]
    fn it_agrees_with_a_vector() {
        for steps in 0..10_u32.pow(5) {
            let (mut changes, mut expected) = (Changes::NONE, Vec::<(f64, u32)>::new());
            for step in (0..5).map(|digit| steps / 10_u32.pow(digit) % 10) {
                let (due, next) = (f64::from(step / 2), step % 2);
                if step == 8 {
                    changes.advance();
                    expected.drain(..expected.len().min(1));
                } else if step == 9 {
                    changes.retain(|&state| state == 0);
                    expected.retain(|&(_, state)| state == 0);
                } else {
                    changes.schedule(due, next, &0);
                    expected.retain(|&(time, _)| time != due);
                    let place = expected.partition_point(|&(time, _)| time < due);
                    if next != expected[..place].last().map_or(0, |&(_, state)| state) {
                        expected.insert(place, (due, next));
                    }
                }
                assert!(changes.iter().eq(&expected), "{steps:05}");
            }
        }
    }
}
