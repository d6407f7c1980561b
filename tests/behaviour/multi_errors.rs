//! The errors and the limits of multicomponents.

use devs_runtime::Cause;
use devs_runtime::prelude::*;

use crate::components::*;

coupled! {
    struct Stage { casts: Vec<Cast>, forest: Sheet }
}

fn stage(cast: Cast, forest: Sheet) -> Stage {
    Stage { casts: vec![self::cast([]), cast], forest }
}

fn quiet() -> Sheet {
    sheet([3, 3], &[[1, 2]], moore(0))
}

/// The cause of the error that the second of two actors makes at time 2.
fn cause_of(culprit: Actor) -> Cause {
    let mut sim = Simulation::new(stage(cast([sleeper(), culprit]), quiet())).unwrap();
    let error = sim.run_until(5.0).unwrap_err();
    assert_eq!((error.path(), error.time().to_f64()), ("casts[1].actors[1]", 2.0));
    assert_eq!(sim.step(), Err(error.clone()));
    error.cause().clone()
}

fn reacting(on_reaction: fn(&mut Actor, &mut Context, &Proposals<Actor>)) -> Actor {
    Actor { on_reaction, ..actor(2.0, |_, propose| propose.to_self(0)) }
}

#[test]
fn proposing_outside_a_role() {
    let stray = actor(2.0, |view, propose| propose.peers.to(view.id(), 1));
    assert_eq!(cause_of(stray), Cause::OutsideRole("peers"));
}

#[test]
fn failing_in_a_transition_or_a_reaction() {
    assert_eq!(cause_of(actor(2.0, |_, propose| propose.fail("dry"))), Cause::Failed("dry".into()));
    assert_eq!(cause_of(reacting(|_, cx, _| cx.fail("wet"))), Cause::Failed("wet".into()));
}

#[test]
fn a_bad_time_after_a_reaction() {
    let negative = reacting(|actor, _, _| actor.advance = -1.0);
    assert_eq!(cause_of(negative), Cause::InvalidTimeAdvance((-1.0).into()));
    assert_eq!(cause_of(reacting(|_, cx, _| cx.wake_at(1.0))), Cause::InvalidWakeTime(1.0.into()));
}

#[test]
fn a_bad_time_advance_at_build() {
    let model = stage(cast([sleeper(), actor(f64::NAN, |_, _| {})]), quiet());
    let error = Simulation::new(model).err().unwrap();
    assert_eq!(error.path(), "casts[1].actors[1]");
    assert!(matches!(error.cause(), Cause::InvalidTimeAdvance(_)));
}

#[test]
fn a_collision_names_the_cell_and_the_proposers() {
    let forest = sheet([3, 1], &[[0, 0], [2, 0]], moore(1));
    let error = Simulation::new(stage(cast([]), forest)).unwrap().step().unwrap_err();
    let expected = "`forest.cells[[1, 0]]`, at time 1: proposals from `cells[[0, 0]]`, \
        `cells[[2, 0]]` collide; define `reaction` to choose among them";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn a_loop_without_delay_names_the_model() {
    let model = stage(
        cast([sleeper(), reacting(|actor, _, _| actor.advance = 0.0)]),
        sheet([1, 1], &[], moore(0)),
    );
    let error =
        Simulation::builder(model).round_limit(50).build().unwrap().run_until(3.0).unwrap_err();
    let Cause::RoundLimit { active, .. } = error.cause() else { panic!("{error}") };
    assert!(matches!(&active[..], [path] if path.starts_with("casts[1]")), "{error}");
}

#[test]
fn an_adjacency_list_out_of_range() {
    let model =
        stage(Cast { peers: vec![vec![], vec![0, 2]], ..cast([sleeper(), sleeper()]) }, quiet());
    let described = Structure::of(&model).unwrap_err();
    let error = Simulation::new(model).err().unwrap();
    assert_eq!((error.path(), &error), ("casts[1]", &described));
    let Cause::InvalidInfluence { influence, problem, .. } = error.cause() else {
        panic!("{error}")
    };
    assert!(influence.starts_with("actors[i].peers") && problem.contains("element 1"), "{error}");
}

#[test]
fn a_neighbourhood_past_the_limit() {
    for reach in [moore(512), von_neumann(usize::MAX), moore(usize::MAX / 2).torus()] {
        let error = Simulation::new(stage(cast([]), sheet([4, 4], &[], reach))).err().unwrap();
        assert_eq!(error.path(), "forest");
        assert!(error.to_string().contains("the neighbourhood is too large"), "{error}");
    }
}

#[test]
fn the_furthest_offsets_wrap_or_fall_outside() {
    let far = || offsets(&[[isize::MIN, 0], [0, isize::MAX]]);
    // Modulo 3, both of the extremes are 1.
    for (reach, reached) in [(far(), &[0][..]), (far().torus(), &[0, 1, 3])] {
        let mut sim = Simulation::new(sheet([3, 3], &[[0, 0]], reach)).unwrap();
        sim.step().unwrap();
        assert!((0..9).filter(|&i| sim.model().cells[i].value == 7).eq(reached.iter().copied()));
    }
}

#[test]
fn initial_elapsed_times_and_their_paths() {
    let build = |path: &str, elapsed| {
        Simulation::builder(stage(cast([]), quiet())).elapsed(path, elapsed).build()
    };
    assert_eq!(build("forest.cells[[1, 2]]", 0.25).unwrap().next_event_time(), Some(0.75));
    for elapsed in [-1.0, 1.5, f64::NAN, f64::INFINITY] {
        assert_eq!(
            build("forest.cells[[1, 2]]", elapsed).err().unwrap().path(),
            "forest.cells[[1, 2]]"
        );
    }
    for path in [
        "forest",
        "forest.cells",
        "forest.cells[[3, 0]]",
        "forest.cells[[1]]",
        "forest.trees",
        "forest.cells[[1, 2]].value",
    ] {
        let error = build(path, 0.25).err().expect(path);
        assert!(matches!(error.cause(), Cause::InvalidPath(_)), "{error}");
    }
}
