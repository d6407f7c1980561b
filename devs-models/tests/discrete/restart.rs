//! Parts that start again after they have run, and periodic times.

use devs_models::cell::{Cell, Neighbours, Rule};
use devs_models::continuous::{self, Comparator, Qss1, Sampler, Source, Sum, Trajectory};
use devs_models::discrete::*;
use devs_models::polynomial::Polynomial;
use devs_models::random::Fixed;
use devs_models::workflow::Task;
use devs_runtime::SimulationBuilder;
use devs_runtime::prelude::*;

use crate::drain;

coupled! { struct Holder<M> { part: M } }

/// The part at time 104, after this input at 100.
fn used<M: Model<Time = f64>>(part: M, feed: impl FnOnce(&mut M::Input)) -> M {
    let mut sim = Simulation::new(part).unwrap();
    sim.inject(100.0, feed).unwrap();
    sim.run_until(104.0).unwrap();
    sim.into_model()
}

fn ten() -> Fixed {
    Fixed::new(10.0).unwrap()
}

fn station() -> Station<u8, Fixed> {
    used(Station::new(1, ten()).unwrap(), |input| input.job.extend([1, 2]))
}

#[track_caller]
fn refused_at<M>(time: f64, part: M)
where
    Holder<M>: Model<Time = f64>,
{
    let built = Simulation::builder(Holder { part }).start_time(time).build();
    let message = built.err().unwrap().to_string();
    assert!(message.contains("`part`") && message.contains("`start_time`"), "{message}");
}

#[test]
fn a_part_that_holds_times_refuses_another_clock() {
    refused_at(0.0, station());
    refused_at(111.0, station());
    refused_at(0.0, used(Server::new(1, ten()).unwrap(), |input| input.job.push(1)));
    refused_at(0.0, used(Delay::new(ten()), |input| input.job.push(1)));
    refused_at(0.0, used(Queue::new(Fifo), |input| input.job.push(1)));
    refused_at(0.0, used(Task::new(1, ten()).unwrap(), |input| input.job.push(1)));
    let batcher = Batcher::new(2).unwrap().timeout(10.0).unwrap();
    refused_at(0.0, used(batcher, |input| input.job.push(1)));
    refused_at(0.0, used(Replay::new([(100.0, 1), (110.0, 2)]).unwrap(), |_| ()));

    let ramp = Polynomial::new([0.0, 1.0]);
    refused_at(0.0, used(continuous::Delay::new(10.0).unwrap(), |input| input.input.push(ramp)));
    refused_at(0.0, used(Comparator::new(10.0).unwrap(), |input| input.input.push(ramp)));
    refused_at(0.0, used(Sum::new([1.0]).unwrap(), |input| input.input.extend([(0, ramp)])));
    let one = Polynomial::<1>::constant(1.0);
    refused_at(0.0, used(Sampler::periodic(10.0).unwrap(), |input| input.input.push(one)));
    refused_at(0.0, used(Qss1::new(0.0, 10.0).unwrap(), |input| input.derivative.push(one)));
    let steps = Trajectory::new([(100.0, one), (110.0, one)]).unwrap();
    refused_at(0.0, used(Source::new(steps), |_| ()));
}

#[test]
fn a_part_goes_on_from_the_time_at_which_it_stopped() {
    let mut sim = Simulation::builder(station()).start_time(104.0).build().unwrap();
    assert_eq!(drain(&mut sim, |out| out.done.to_vec()), [(110.0, 1), (120.0, 2)]);
    assert_eq!(sim.model().utilisation(120.0), Some(20.0 / 120.0));

    let station = station().warm_up(104.0).unwrap();
    let mut sim = Simulation::builder(station).start_time(104.0).build().unwrap();
    sim.run_until(136.0).unwrap();
    assert_eq!(sim.model().utilisation(136.0), Some(0.5));
}

#[test]
fn an_empty_part_takes_any_clock() {
    let delay = used(Delay::new(Fixed::new(1.0).unwrap()), |input| input.job.push(1));
    let mut sim = Simulation::new(delay).unwrap();
    sim.inject(1.0, |input| input.job.push(2)).unwrap();
    assert_eq!(drain(&mut sim, |out| out.done.to_vec()), [(2.0, 2)]);
    assert_eq!(sim.model().busy().mean(2.0), Some(0.5));
}

struct Count;

impl Rule for Count {
    type Time = f64;
    type State = u8;
    type Value = u8;

    fn next(&self, state: &u8, _: &Neighbours<u8>) -> u8 {
        state + 1
    }
    fn value(&self, state: &u8) -> u8 {
        *state
    }
    fn delay(&self, _: &u8) -> f64 {
        10.0
    }
}

#[test]
fn a_cell_moves_its_pending_changes_to_a_new_clock() {
    coupled! { struct Row { cells: Grid<Cell<Count>, 1> } }
    let cells = Cell::grid(&Grid::new([1], 0), &von_neumann(1), |_| Count);
    let mut sim = Simulation::new(used(Row { cells }, |_| ())).unwrap();
    assert_eq!([sim.step().unwrap(), sim.step().unwrap()], [Some(10.0), Some(20.0)]);
    assert_eq!(*sim.model().cells[0].state(), 12);
}

#[test]
fn a_used_part_draws_other_numbers_in_each_replication() {
    let next_times = |generator: Generator<u64>, replication| {
        let builder = SimulationBuilder::from(TotalState::new(generator).start_time(104.0));
        let mut sim = builder.replication(replication).build().unwrap();
        [sim.step().unwrap(), sim.step().unwrap()]
    };
    let generator = used(Generator::poisson(1.0).unwrap(), |_| ());
    let [a, b, c] = [0, 1, 2].map(|replication| next_times(generator.clone(), replication));
    assert!(a != b && b != c && a != c);
}

#[test]
fn periodic_jobs_do_not_drift() {
    let mut sim = Simulation::new(Generator::<u64, _>::periodic(0.01).unwrap()).unwrap();
    sim.run_until(1.0).unwrap();
    assert_eq!(sim.model().sent(), 100);

    for (start, period) in [(0.0, 0.1), (-7.3, 1.0 / 3.0), (0.1, 1.0), (1e9, 0.7), (3.0, 0.25)] {
        let generator = || Generator::<u64, _>::new(Fixed::new(period).unwrap()).limit(1000);
        let delayed = generator().first_after(0.3).unwrap();
        for (generator, origin, first) in [(generator(), start, 1), (delayed, start + 0.3, 0)] {
            let mut sim = Simulation::builder(generator).start_time(start).build().unwrap();
            let expected = (0..1000).map(|k| (origin + (first + k) as f64 * period, k));
            assert!(drain(&mut sim, |out| out.job.to_vec()).into_iter().eq(expected), "{period}");
        }
    }
}

#[test]
fn an_elapsed_time_sets_the_phase_of_a_periodic_generator() {
    let generator = Generator::<u64, _>::periodic(0.1).unwrap().limit(100);
    let mut sim = Simulation::builder(generator).elapsed("", 0.1).build().unwrap();
    let expected = (0..100).map(|k| (k as f64 * 0.1, k));
    assert!(drain(&mut sim, |out| out.job.to_vec()).into_iter().eq(expected));
}

#[cfg(feature = "serde")]
#[test]
fn a_file_holds_the_origin_of_a_periodic_generator() {
    for ending in ["json", "devs"] {
        let file = std::env::temp_dir().join(format!("periodic-{}.{ending}", std::process::id()));
        let generator = Generator::<u64, _>::periodic(0.01).unwrap().limit(100);
        let mut sim = Simulation::new(generator).unwrap();
        sim.run_until(0.375).unwrap();
        sim.save(&file).unwrap();
        sim = Simulation::resume(Snapshot::load(&file).unwrap()).unwrap();
        std::fs::remove_file(file).unwrap();
        let expected = (37..100).map(|k| ((k + 1) as f64 * 0.01, k));
        assert!(drain(&mut sim, |out| out.job.to_vec()).into_iter().eq(expected));
    }
}

#[test]
fn a_station_is_put_back_late_in_a_service() {
    let mut sim = Simulation::new(Station::<u8, _>::new(1, ten()).unwrap()).unwrap();
    sim.inject(0.0, |input| input.job.extend([1, 2])).unwrap();
    sim.run_until(7.0).unwrap();
    sim.replace("", sim.model().clone(), sim.elapsed("").unwrap()).unwrap();
    assert_eq!(sim.elapsed("").unwrap(), 7.0);
    assert_eq!(drain(&mut sim, |out| out.done.to_vec()), [(10.0, 1), (20.0, 2)]);
    assert_eq!(sim.model().length().mean(20.0), Some(0.5));
}
