//! Cell-DEVS cells against the definitions of the two delays.

use devs_models::cell::{Cell, DelayKind, Neighbours, Rule};
use devs_runtime::prelude::*;

/// Copies the cell on its left.
#[derive(Clone, Debug)]
struct Follow<T>(DelayKind, T);

impl<T: Time> Rule for Follow<T> {
    type Time = T;
    type State = u8;
    type Value = u8;

    fn next(&self, state: &u8, neighbours: &Neighbours<u8>) -> u8 {
        *neighbours.at([-1]).unwrap_or(state)
    }
    fn value(&self, state: &u8) -> u8 {
        *state
    }
    fn delay(&self, _: &u8) -> T {
        self.1
    }
    fn kind(&self) -> DelayKind {
        self.0
    }
}

fn second_of_two<T: Time>(kind: DelayKind, delay: f64) -> Simulation<Cell<Follow<T>>> {
    let rule = |_| Follow(kind, T::from_f64(delay));
    Simulation::new(Cell::grid(&Grid::new([2], 0), &von_neumann(1), rule)[1].clone()).unwrap()
}

/// What a cell with a delay of 5 sends, given what it hears.
fn response<T: Time>(kind: DelayKind, heard: &[(f64, u8)]) -> Vec<(f64, u8)> {
    let mut sim = second_of_two::<T>(kind, 5.0);
    for &(time, value) in heard {
        sim.inject(T::from_f64(time), |input| input.neighbour.push(0, value)).unwrap();
    }
    let mut sent = Vec::new();
    while let Some(time) = sim.step().unwrap() {
        sent.extend(sim.output().value.iter().map(|&value| (time.to_f64(), value)));
    }
    sent
}

#[track_caller]
fn check(kind: DelayKind, heard: &[(f64, u8)], sent: &[(f64, u8)]) {
    assert_eq!(response::<f64>(kind, heard), sent);
    assert_eq!(response::<Ticks>(kind, heard), sent);
}

#[test]
fn a_transport_delay_shifts_every_change() {
    let heard = [(1.0, 1), (2.0, 0), (3.0, 2), (6.0, 3)];
    check(DelayKind::Transport, &heard, &heard.map(|(time, value)| (time + 5.0, value)));
}

#[test]
fn an_inertial_delay_swallows_a_short_pulse() {
    check(DelayKind::Inertial, &[(1.0, 1), (5.0, 0)], &[]);
}

#[test]
fn an_inertial_delay_passes_a_pulse_as_long_as_itself() {
    check(DelayKind::Inertial, &[(1.0, 1), (6.0, 0)], &[(6.0, 1), (11.0, 0)]);
}

#[test]
fn an_inertial_delay_starts_again_for_another_value() {
    check(DelayKind::Inertial, &[(1.0, 1), (3.0, 2)], &[(8.0, 2)]);
}

#[test]
fn a_repeated_value_changes_nothing() {
    for kind in [DelayKind::Transport, DelayKind::Inertial] {
        check(kind, &[(1.0, 0), (2.0, 1), (4.0, 1), (20.0, 1)], &[(7.0, 1)]);
    }
}

#[test]
fn a_settled_cell_is_passive() {
    assert_eq!(second_of_two::<f64>(DelayKind::Transport, 5.0).next_event_time(), None);
}

#[test]
fn a_stranger_and_a_bad_delay_are_errors() {
    for (lane, delay, cause) in
        [(7, 5.0, "cell 7, which is not"), (0, -1.0, "negative"), (0, f64::NAN, "NaN")]
    {
        let mut sim = second_of_two::<f64>(DelayKind::Transport, delay);
        sim.inject(1.0, |input| input.neighbour.push(lane, 1)).unwrap();
        let error = sim.run_until(9.0).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

coupled! {
    struct Torus { cells: Grid<Cell<Follow<f64>>> }
    couplings {
        cells[i].value -> cells[j].neighbour[i] for j in self.cells.neighbours(i, moore(1).torus());
    }
}

#[test]
fn rows_rotate_on_a_torus() {
    let first = Grid::from_fn([5, 3], |[x, y]| (10 * y + x) as u8);
    let cells = Cell::grid(&first, &moore(1).torus(), |_| Follow(DelayKind::Transport, 1.0));
    let mut sim = Simulation::new(Torus { cells }).unwrap();
    sim.run_until(7.0).unwrap();
    let expected = Grid::from_fn([5, 3], |[x, y]| first[[(x + 10 - 7) % 5, y]]);
    assert!(sim.model().cells.iter().map(Cell::state).eq(&expected));
}

/// Copies the cell on its left, after as long as the value says.
#[derive(Clone, Debug)]
struct Uneven;

impl Rule for Uneven {
    type Time = f64;
    type State = u16;
    type Value = u16;

    fn next(&self, state: &u16, neighbours: &Neighbours<u16>) -> u16 {
        *neighbours.at([-1]).unwrap_or(state)
    }
    fn value(&self, state: &u16) -> u16 {
        *state
    }
    fn delay(&self, next: &u16) -> f64 {
        f64::from(*next)
    }
}

#[test]
fn many_pending_changes_take_effect_as_from_a_sorted_array() {
    let cells = Cell::grid(&Grid::new([2], 1), &von_neumann(1), |_| Uneven);
    let mut sim = Simulation::new(cells[1].clone()).unwrap();
    let mut stream = devs_models::random::Stream::from_seed(1);
    let (mut state, mut pending, mut most) = (1, Vec::<(u16, u16)>::new(), 0);
    for now in 0..6000 {
        let heard = 1 + (stream.uniform() * 4000.0) as u16;
        sim.inject(f64::from(now), |input| input.neighbour.push(0, heard)).unwrap();
        sim.run_until(f64::from(now)).unwrap();
        if pending.first().is_some_and(|&(time, _)| time == now) {
            state = pending.remove(0).1;
        }
        pending.retain(|&(time, _)| time != now + heard);
        let place = pending.partition_point(|&(time, _)| time < now + heard);
        if heard != pending[..place].last().map_or(state, |&(_, before)| before) {
            pending.insert(place, (now + heard, heard));
        }
        assert_eq!(*sim.model().state(), state);
        assert_eq!(sim.next_event_time(), pending.first().map(|&(time, _)| f64::from(time)));
        most = most.max(pending.len());
    }
    assert!(most > 1000);
}
