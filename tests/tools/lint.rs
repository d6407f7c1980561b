//! The list of unconnected ports.

use devs_runtime::prelude::*;

use crate::models::*;

/// The findings, apart from those on the indexed ports of `Delay`.
fn findings(model: &impl Model) -> Vec<String> {
    let ports = Structure::of(model).unwrap().unconnected_ports();
    let ports = ports.iter().filter(|found| found.port().port() != "lanes" || found.is_inside());
    ports.map(ToString::to_string).collect()
}

#[test]
fn the_outside_of_the_root_is_not_checked() {
    assert_eq!(Structure::of(&Delay::default()).unwrap().unconnected_ports(), []);
    assert!(findings(&line(3)).is_empty());
    assert!(findings(&chain(["a", "b"])).is_empty());
}

#[test]
fn each_side_of_each_kind_of_model_is_checked() {
    let expected = [
        "nothing sends to input `user.own.inp`",
        "nothing sends to input `field.spare`",
        "nothing inside receives from input `field.spare`",
        "nothing receives from output `field.out`",
    ];
    assert_eq!(findings(&plant(2, 2)), expected);
}

#[test]
fn an_input_and_an_output_of_one_name_are_told_apart() {
    let mut network = Network::<Line>::new();
    let child = network.add("a", Delay::default()).unwrap();
    network.couple(network.input(|p| p.inp), child.input(|p| p.lanes).lane(7)).unwrap();
    let found = Structure::of(&network).unwrap().unconnected_ports();
    let expected = [
        "nothing inside sends to output `self.out`",
        "nothing sends to input `a.inp`",
        "nothing receives from output `a.out`",
        "nothing receives from output `a.lanes`",
    ];
    assert_eq!(found.iter().map(ToString::to_string).collect::<Vec<_>>(), expected);
}
