//! The events of multicomponents.

use devs_runtime::observe::{Event, EventKind};
use devs_runtime::prelude::*;

use crate::models::*;
use crate::scenes::*;
use crate::trace::{start, trace};

/// Spells `A` and `B` as the two cells below `parent`.
fn cells(parent: &str, lines: &str) -> String {
    lines
        .replace('A', &format!("{parent}cells[[0, 0]]"))
        .replace('B', &format!("{parent}cells[[1, 0]]"))
}

#[test]
fn transitions_outputs_proposals_and_reactions() {
    let first = "A>fell 2 (A); >fell 2 (); A Internal 1; A proposal -2 (A); B proposal 1 (A); A reaction 1; B reaction 1";
    let second = "B>fell 2 (B); >fell 2 (); B Internal 1; B proposal -2 (B); A proposal 1 (B); A reaction 1; B reaction 1";
    trace(start(pile([2, 1])), 9.0, Clone::clone)
        .assert_is(&[(1.0, &cells("", first)), (2.0, &cells("", second))]);
}

#[test]
fn a_reaction_shows_the_new_state() {
    let mut states = Vec::new();
    let mut observer = |event: &Event<'_>| {
        if let EventKind::Reaction { .. } = event.kind() {
            states.push(event.value().get::<Cell>().unwrap().0);
        }
    };
    start(pile([2, 1])).observe(&mut observer).run_until(9.0).unwrap();
    assert_eq!(states, [0, 2, 1, 0]);
}

#[test]
fn input_in_the_round_of_an_internal_event() {
    let mut sim = start(pile([2, 0]));
    sim.inject(1.0, |input| input.pour.push(1)).unwrap();
    let round = "<pour 1 (-); A>fell 2 (A); >fell 2 (); A Confluent 1; B External 1;
                 A proposal -2 (A); A proposal 1 (A); B proposal 1 (A); A reaction 1; B reaction 1";
    trace(sim, 9.0, Clone::clone).assert_is(&[(1.0, &cells("", round))]);
}

coupled! {
    #[derive(Clone, Debug)]
    struct Beach { shot: Shot, pile: Pile, log: Log }
    couplings { shot.out -> pile.pour; pile.fell -> log.inp; }
}

#[test]
fn a_multicomponent_as_a_child() {
    let beach = Beach { shot: shot(0.5, [1]), pile: pile([1, 0]), log: Log::default() };
    let first = "shot>out 1 (shot); pile<pour 1 (shot); shot Internal 0.5 inf;
                 A External 0.5; B External 0.5; A proposal 1 (A); A reaction 0.5";
    let second = "A>fell 2 (A); pile>fell 2 (pile); log<inp 2 (pile); log External 1.5 inf;
                  A Internal 1; A proposal -2 (A); B proposal 1 (A); A reaction 1; B reaction 1.5";
    trace(start(beach), 9.0, Clone::clone)
        .assert_is(&[(0.5, &cells("pile.", first)), (1.5, &cells("pile.", second))]);
}

#[test]
fn select_takes_one_component_at_a_time() {
    let sim = Simulation::builder(pile([2, 2])).select(Select::priority(["cells[[1, 0]]"]));
    let round = "B>fell 2 (B); >fell 2 (); B Internal 1; B proposal -2 (B); A proposal 1 (B); A reaction 1; B reaction 1";
    trace(sim.build().unwrap(), 1.0, Clone::clone).assert_is(&[(1.0, &cells("", round))]);
}
