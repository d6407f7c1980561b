//! What build refuses.

use devs_runtime::Cause;
use devs_runtime::prelude::*;

use crate::models::*;

coupled! {
    struct Ring { nodes: Vec<Relay> }
    couplings { nodes[i].out -> nodes[(i + 1) % self.nodes.len()].inp; }
}

#[test]
fn a_negative_or_nan_time_advance_names_the_model() {
    for advance in [-1.0, f64::NAN, f64::NEG_INFINITY] {
        let items = vec![Group { items: vec![] }, Group { items: vec![spy(1.0), spy(advance)] }];
        let error = Simulation::builder(Group { items }).start_time(3.0).build().unwrap_err();
        assert_eq!((error.path(), error.time().to_f64()), ("items[1].items[1]", 3.0));
        assert!(matches!(error.cause(), Cause::InvalidTimeAdvance(_)), "{error}");
    }
}

#[test]
fn a_computed_self_coupling_names_the_model_that_declares_it() {
    let items = [2, 0, 1].map(|len| Ring { nodes: relays(len) }).into();
    let error = Simulation::new(Group { items }).unwrap_err();
    assert_eq!(error.path(), "items[2]");
    assert!(error.to_string().contains("`nodes[0]` is coupled to itself"), "{error}");
}

#[test]
fn an_index_out_of_range_quotes_the_coupling() {
    coupled! {
        struct Open { nodes: Vec<Relay> }
        couplings { nodes[i].out -> nodes[i + 1].inp; }
    }
    let error = Simulation::new(Open { nodes: relays(3) }).unwrap_err();
    let Cause::InvalidCoupling { coupling, problem, .. } = error.cause() else { panic!("{error}") };
    assert_eq!(coupling, "nodes[i].out -> nodes[i + 1].inp");
    assert!(problem.contains("no `nodes[3]`"), "{problem}");
}

#[test]
fn an_index_below_zero_is_an_error_and_no_panic() {
    coupled! {
        struct Back { nodes: Vec<Relay> }
        couplings { nodes[i].out -> nodes[i - 1].inp; }
    }
    let error = Simulation::new(Back { nodes: relays(3) }).unwrap_err();
    assert!(error.to_string().contains("below zero"), "{error}");
}

#[test]
fn a_fixed_index_into_an_empty_collection_is_refused() {
    let error = Simulation::new(chain(1.0, 0)).unwrap_err();
    assert!(matches!(error.cause(), Cause::InvalidCoupling { .. }), "{error}");
}

#[test]
fn an_elapsed_time_must_lie_within_the_time_advance() {
    for elapsed in [-1.0, 4.5, f64::NAN, NEVER] {
        let builder = Simulation::builder(Group { items: vec![spy(4.0)] });
        let error = builder.elapsed("items[0]", elapsed).build().unwrap_err();
        assert_eq!(error.path(), "items[0]");
        assert!(matches!(error.cause(), Cause::InvalidElapsed { .. }), "{error}");
    }
}

#[test]
fn an_elapsed_time_must_name_a_leaf() {
    for path in ["", "lgo", "links", "links[2]", "links[", "links[-1]", "log[0]", "log.inp"] {
        let error = Simulation::builder(chain(1.0, 2)).elapsed(path, 0.0).build().unwrap_err();
        assert!(matches!(error.cause(), Cause::InvalidPath(_)), "{path}: {error}");
    }
}

#[test]
fn the_start_time_must_be_finite() {
    for start in [f64::NAN, NEVER, f64::NEG_INFINITY] {
        let error = Simulation::builder(spy(1.0)).start_time(start).build().unwrap_err();
        assert!(matches!(error.cause(), Cause::InvalidTime(_)), "{error}");
    }
}
