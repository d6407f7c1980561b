//! A sequence against a sorted `Vec`.

use alloc::format;
use alloc::vec::Vec;

use super::Sequence;
use crate::random::Stream;

#[test]
fn random_changes_give_what_they_give_in_a_sorted_array() {
    for (seed, keys) in [(1, 1), (2, 5), (3, 300), (4, 1 << 30)] {
        let stream = &mut Stream::from_seed(seed);
        let (mut sequence, mut array) = (Sequence::default(), Vec::new());
        // It grows to about 1,500 entries and runs empty, twice.
        for step in 0..16_000 {
            let key = stream.below(keys);
            let index = array.partition_point(|&(other, _)| other <= key);
            assert_eq!(sequence.partition_point(|&(other, _)| other <= key), index);
            match (stream.below(8), step % 8000 < 3000) {
                (0, true) => {
                    sequence.push_back((keys, step));
                    array.push((keys, step));
                }
                (1, true) => {
                    sequence.insert_from_back((key, step), |other, new| other.0 <= new.0);
                    array.insert(index, (key, step));
                }
                (2..6, true) | (0..2, false) => {
                    sequence.insert((key, step), |other, new| other.0 <= new.0);
                    array.insert(index, (key, step));
                }
                (2 | 4 | 6, _) => {
                    assert_eq!(sequence.pop_front(), (!array.is_empty()).then(|| array.remove(0)));
                }
                _ => {
                    let at = stream.below(array.len() + 1);
                    assert_eq!(sequence.remove(at), (at < array.len()).then(|| array.remove(at)));
                }
            }
            if step == 10_000 {
                sequence.retain(|(_, step)| step % 5 > 0);
                array.retain(|(_, step)| step % 5 > 0);
            }
            let at = stream.below(array.len() + 2);
            assert_eq!((sequence.len(), sequence.get(at)), (array.len(), array.get(at)));
            if step % 200 == 0 {
                let mut rest = sequence.iter();
                assert!(rest.by_ref().take(at).eq(array.iter().take(at)));
                assert_eq!(rest.len(), array.len().saturating_sub(at));
                assert!(sequence.clone().iter().eq(&array));
                assert_eq!(format!("{sequence:?}"), format!("{array:?}"));
            }
        }
        assert!(sequence.tree.is_some());
    }
}

#[test]
fn an_order_that_contradicts_itself_loses_no_entry() {
    let stream = core::cell::RefCell::new(Stream::from_seed(5));
    let mut sequence = Sequence::default();
    (0..2000).for_each(|id| sequence.insert(id, |_, _| stream.borrow_mut().uniform() < 0.5));
    assert!(sequence.tree.is_some());
    let mut ids: Vec<_> = core::iter::from_fn(|| sequence.pop_front()).collect();
    ids.sort_unstable();
    assert!(ids.into_iter().eq(0..2000));
}

#[test]
fn no_order_allocates_below_the_greatest_length() {
    let stream = &mut Stream::from_seed(6);
    let mut sequence = Sequence::default();
    let mut fill_and_empty = |key: &mut dyn FnMut(usize) -> usize| {
        (0..3000).for_each(|id| sequence.insert(key(id), |other, new| other <= new));
        assert_eq!(core::iter::from_fn(|| sequence.pop_front()).count(), 3000);
    };
    fill_and_empty(&mut |_| stream.below(1000));
    let used = allocation_counter::measure(|| {
        // Keys in order leave every node as small as it can be.
        fill_and_empty(&mut |id| id);
        fill_and_empty(&mut |id| 3000 - id);
        fill_and_empty(&mut |_| stream.below(1000));
    });
    assert_eq!(used.count_total, 0);
}

#[test]
fn changes_at_the_ends_need_no_tree() {
    let mut sequence = Sequence::default();
    for id in 0..2000 {
        sequence.insert(if id % 2 == 0 { id } else { -id }, |other, new| other <= new);
    }
    assert_eq!((sequence.remove(1999), sequence.pop_front()), (Some(1998), Some(-1999)));
    assert!(sequence.tree.is_none());
}
