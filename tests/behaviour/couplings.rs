//! The forms of coupling between plain ports.

use devs_runtime::prelude::*;

use crate::models::*;

/// What each of `$count` logs receives when three shots send 0, 1 and 2 over the couplings.
macro_rules! received {
    ($from:ident, $to:ident, $count:expr, { $($couplings:tt)* }) => {{
        coupled! {
            struct Top { $from: Vec<Shot>, $to: Vec<Log> }
            couplings { $($couplings)* }
        }
        values(&finish(Top { $from: shots(3), $to: logs($count) }).$to)
    }};
}

#[test]
fn fan_in_and_fan_out_with_fixed_indices() {
    let seen = received!(from, to, 3, { from[2].out, from[0].out -> to[0].inp, to[2].inp; });
    assert_eq!(seen, [vec![0, 2], vec![], vec![0, 2]]);
}

#[test]
fn broadcast_from_all_to_all() {
    assert_eq!(received!(from, to, 2, { from[..].out -> to[..].inp; }), [[0, 1, 2]; 2]);
}

#[test]
fn computed_indices() {
    let seen = received!(from, to, 3, { from[i].out -> to[(i + 1) % self.to.len()].inp; });
    assert_eq!(seen, [[2], [0], [1]]);
    assert_eq!(received!(from, to, 2, { from[i].out -> to[i / 2].inp; }), [vec![0, 1], vec![2]]);
}

#[test]
fn a_guard_protects_the_index() {
    assert_eq!(received!(from, to, 2, { from[i].out -> to[i - 1].inp if i > 0; }), [[1], [2]]);
}

#[test]
fn clauses_nest_from_left_to_right() {
    let seen = received!(from, to, 3, {
        from[i].out -> to[j + k].inp for j in 0..2 if j != i for k in 0..2;
    });
    assert_eq!(seen, [vec![1, 2], vec![0, 1, 2, 2], vec![0, 2]]);
}

#[test]
fn map_sees_the_indices() {
    let seen = received!(from, to, 2, {
        from[i].out -> to[j].inp for j in 0..2 map |value| value + (10 * i + 100 * j) as u32;
    });
    assert_eq!(seen, [[0, 11, 22], [100, 111, 122]]);
}

#[test]
fn what_filter_map_drops_influences_nobody() {
    coupled! {
        struct Top { from: [Shot; 2], log: Log }
        couplings { from[..].out -> log.inp filter_map |value| value.checked_sub(10); }
    }
    let top = finish(Top { from: [shot(1.0, [3]), shot(2.0, [4, 15])], log: Log::default() });
    assert_eq!(top.log.0, [(2.0, vec![5])]);
}

#[test]
fn translations_change_type_and_compose_across_levels() {
    coupled! {
        struct Inner { log: Log }
        inputs { text: String }
        couplings { self.text -> log.inp map |text| text.len() as u32; }
    }
    coupled! {
        struct Top { from: Shot, inner: Inner }
        couplings { from.out -> inner.text map |value| value.to_string(); }
    }
    let top = Top { from: shot(1.0, [5, 12_345]), inner: Inner { log: Log::default() } };
    assert_eq!(finish(top).inner.log.values(), [1, 5]);
}

#[test]
fn parameters_give_links_and_factors() {
    coupled! {
        struct Top {
            from: Vec<Shot>,
            #[param] links: Vec<Vec<usize>>,
            to: [Log; 2],
            #[param] offset: u32,
        }
        couplings { from[i].out -> to[j].inp for j in &self.links[i] map |v| v + self.offset; }
    }
    let links = vec![vec![1], vec![], vec![0, 1]];
    let top = finish(Top { from: shots(3), links, to: Default::default(), offset: 10 });
    assert_eq!(values(&top.to), [vec![12], vec![10, 12]]);
}

#[test]
fn an_array_may_have_a_generic_length() {
    coupled! {
        struct Top<const N: usize> { from: Shot, to: [Log; N] }
        couplings { from.out -> to[N - 1].inp; }
    }
    let top = finish(Top::<2> { from: shot(1.0, [7]), to: Default::default() });
    assert_eq!(values(&top.to), [vec![], vec![7]]);
}
