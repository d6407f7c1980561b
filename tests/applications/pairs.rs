//! Features used together. `docs/combinations.md` lists those that do not combine.

mod seeds;

use std::time::Duration;

use devs_models::continuous::{Comparator, Source, Sum};
use devs_models::discrete::{Collector, Generator, Replay};
use devs_models::statistics::Tally;
use devs_runtime::SimulationBuilder;
use devs_runtime::experiment::Experiment;
use devs_runtime::network::{Catalogue, Contents};
use devs_runtime::observe::Probe;
use devs_runtime::prelude::*;
use devs_runtime::realtime::{FakeClock, Pacer};
use devs_runtime::testing::TestBench;
use serde::Serialize;

use crate::Fallible;
use crate::elevators::{Bank, TWO_CARS, Trip, bank};
use crate::epidemic::{Town, day};
use crate::thermostat::{self, Room, TOLERANCE, room, switches};

fn on_threads<M: Model>(builder: SimulationBuilder<M>) -> SimulationBuilder<M> {
    builder.threads(3).thread_threshold(Duration::ZERO)
}

/// Saves to a file and loads it again, in the format that the name asks for.
fn through_file<M>(sim: &Simulation<M>, name: &str) -> Fallible<Simulation<M>>
where
    M: Model<Input: devs_runtime::SerdePorts> + Serialize + serde::de::DeserializeOwned,
{
    let file = format!("{}/{}-{name}", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    sim.save(&file)?;
    let snapshot = Snapshot::load(&file);
    std::fs::remove_file(file)?;
    Ok(Simulation::resume(snapshot?)?)
}

#[test]
fn a_shared_component_resumes_after_any_round() -> Fallible {
    let mut sim = Simulation::new(bank(2)?)?;
    while sim.step()?.is_some() {
        let copies: [Simulation<Bank>; 3] = [
            Simulation::resume(sim.snapshot()?)?,
            through_file(&sim, "bank.json")?,
            through_file(&sim, "bank.devs")?,
        ];
        for mut copy in copies {
            copy.run_until(100.0)?;
            assert_eq!(copy.model().log.jobs(), TWO_CARS);
        }
    }
    Ok(())
}

#[interface(inputs(infect: usize), outputs(recovered: usize), time = Ticks)]
struct Region;

impl Contents for Region {
    fn register(catalogue: &mut Catalogue<Ticks>) {
        catalogue.model::<Town>("Town");
    }
}

/// Two towns of two. Whoever recovers in the first infects their namesake in the second.
fn region() -> Fallible<Network<Region>> {
    let mut region = Network::<Region>::new();
    let port = region.add("port", Town::new(2, [(0, 1)], 1.0))?;
    let inland = region.add("inland", Town::new(2, [], 1.0))?;
    region.couple(region.input(|p| p.infect), port.input(|p| p.infect))?;
    region.couple(port.output(|p| p.recovered), inland.input(|p| p.infect))?;
    region.couple(inland.output(|p| p.recovered), region.output(|p| p.recovered))?;
    Ok(region)
}

#[test]
fn a_network_of_multicomponents_in_ticks_resumes_on_the_bench() -> Fallible {
    let mut sim = Simulation::new(region()?)?;
    sim.inject(day(1), |input| input.infect.push(1))?;
    sim.run_until(day(2))?;
    let mut bench = TestBench::from(through_file(&sim, "region.json")?);
    bench.run_until(day(9));
    bench.output(|p| p.recovered).assert_eq([(day(3), 1), (day(4), 0)]);
    Ok(())
}

#[test]
fn a_multicomponent_in_ticks_runs_on_the_bench() {
    let mut bench = TestBench::new(Town::new(3, [(0, 1), (1, 2)], 1.0));
    // Person 0 exposes person 1 half-way through the latter's illness, which must not prolong it.
    let half = Ticks::from_secs(43_200);
    bench.input(|p| p.infect).send(day(0), 0).send(half, 1);
    bench.run_until(day(9));
    let expected = [(day(1), 0), (day(1) + half, 1), (day(2) + half, 2)];
    bench.output(|p| p.recovered).assert_eq(expected);
}

#[test]
fn a_multicomponent_in_ticks_runs_in_real_time() -> Fallible {
    let (clock, sim) = (FakeClock::default(), Simulation::new(Town::new(2, [(0, 1)], 1.0))?);
    let (mut pacer, remote) = Pacer::with_clock(sim, 86_400.0, clock.clone())?;
    pacer.run_until(day(1))?;
    clock.advance(Duration::from_secs(2));
    remote.send(|input| input.infect.push(1)).ok().ok_or("the pacer is gone")?;
    drop(remote);
    let mut seen = Vec::new();
    let outcome =
        pacer.run_until_with(Ticks::INFINITY, |at, out| seen.push((at, out.recovered[0])))?;
    assert_eq!((outcome, seen), (Outcome::Finished, vec![(day(4), 1), (day(5), 0)]));
    Ok(())
}

#[test]
fn threads_leave_a_network_of_multicomponents_as_it_is() -> Fallible {
    let mut region = Network::<Region>::new();
    let town = region.add("town", Town::star(60, 0.5))?;
    let mut alone = Simulation::new(region.clone())?;
    let mut shared = on_threads(Simulation::builder(region)).build()?;
    alone.run_until(day(9))?;
    shared.run_until(day(9))?;
    assert_eq!(shared.model().get(town)?.cases(), alone.model().get(town)?.cases());
    assert_eq!(shared.counts(), alone.counts());
    Ok(())
}

#[test]
fn an_observer_sees_a_network_in_the_order_of_select_even_on_threads() -> Fallible {
    let mut network: Network = Network::new();
    let log = network.add("log", Collector::<u64>::new())?;
    for (name, id) in [("a", 10), ("b", 20), ("c", 30)] {
        let clock = network.add(name, Generator::<u64, _>::periodic(1.0)?.first_id(id))?;
        network.couple(clock.output(|p| p.job), log.input(|p| p.job))?;
    }
    let builder = || Simulation::builder(network.clone()).select(Select::priority(["c"]));
    let expected = [(1.0, 30), (1.0, 10), (1.0, 20), (2.0, 31), (2.0, 11), (2.0, 21)];
    for builder in [builder(), on_threads(builder())] {
        let (mut sim, mut probe) = (builder.build()?, Probe::<u64>::input("log.job"));
        sim.observe(&mut probe).run_until(1.0)?;
        sim.run_until(2.0)?;
        assert_eq!(probe.values(), &expected[..3]);
        assert_eq!(sim.model().get(log)?.jobs(), expected);
        assert_eq!(sim.counts().rounds, 6);
    }

    // A snapshot from within an instant, with the same `Select` given again.
    let mut sim = builder().build()?;
    sim.step()?;
    let mut sim =
        SimulationBuilder::from(sim.snapshot()?).select(Select::priority(["c"])).build()?;
    sim.run_until(2.0)?;
    assert_eq!(sim.model().get(log)?.jobs(), expected);
    Ok(())
}

#[test]
fn qss_blocks_in_a_network_follow_the_closed_form() -> Fallible {
    let mut room = Network::<Room>::new();
    let air = room.add("air", thermostat::air()?)?;
    let supply = room.add("supply", Source::<3>::constant(1.0)?)?;
    let balance = room.add("balance", Sum::<3>::new(thermostat::WEIGHTS)?)?;
    let switch = room.add("switch", Comparator::<3>::with_hysteresis(19.0, 21.0)?)?;
    let term = |lane| balance.input(|p| p.input).lane(lane);
    room.couple(air.output(|p| p.output), term(0))?;
    room.couple(supply.output(|p| p.output), term(1))?;
    room.couple_map(switch.output(|p| p.above), term(2), thermostat::level)?;
    room.couple(balance.output(|p| p.output), air.input(|p| p.derivative))?;
    room.couple(air.output(|p| p.output), switch.input(|p| p.input))?;
    room.couple(switch.output(|p| p.above), room.output(|p| p.off))?;

    let builder = || Simulation::builder(room.clone());
    for builder in [builder(), builder().select(Select::declaration_order())] {
        let mut bench = TestBench::from(builder.build()?);
        bench.run_until(10.0);
        bench.output(|p| p.off).within(TOLERANCE).assert_eq(switches());
    }
    Ok(())
}

#[test]
fn qss_blocks_resume_bit_for_bit() -> Fallible {
    let mut sim = Simulation::new(room()?)?;
    // The first round leaves the integrator's slopes unsettled.
    sim.step()?;
    let mut copies = vec![through_file(&sim, "room.json")?];
    sim.run_until(4.0)?;
    copies.extend([Simulation::resume(sim.snapshot()?)?, through_file(&sim, "room.devs")?]);
    sim.run_until(10.0)?;
    for mut copy in copies {
        copy.run_until(10.0)?;
        assert_eq!(format!("{:?}", copy.model()), format!("{:?}", sim.model()));
        assert_eq!(copy.counts(), sim.counts());
    }
    Ok(())
}

#[test]
fn replications_give_the_same_on_threads_and_under_an_observer() -> Fallible {
    let experiment = Experiment::new("star", day(9)).replications(12).seed(3).threads(2);
    let results = experiment.progress(false).run(["plain", "threads", "seen"], |replication| {
        let builder = || replication.builder(Town::star(60, 0.5));
        let (mut plain, mut shared) = (builder().build()?, on_threads(builder()).build()?);
        replication.run_until(&mut plain, replication.end())?;
        replication.run_until(&mut shared, replication.end())?;
        let mut probe = Probe::<usize, Ticks>::output("self.recovered");
        builder().build()?.observe(&mut probe).run_until(replication.end())?;
        let cases = [plain, shared].map(|sim| sim.model().cases().len());
        Ok([cases[0], cases[1], probe.values().len()].map(|count| count as f64))
    })?;
    assert_eq!(results.failures(), []);
    let point = results.points().first().ok_or("no point")?;
    for metric in ["threads", "seen"] {
        assert!(point.values(metric)?.eq(point.values("plain")?));
    }
    let cases: Tally = point.values("plain")?.collect();
    assert!(cases.confidence_interval(0.999).unwrap().contains(1.0 + 60.0 * 0.5));
    Ok(())
}

#[test]
fn threads_leave_the_order_of_a_shared_log_as_it_is() -> Fallible {
    let mut sim = on_threads(Simulation::builder(bank(40)?)).build()?;
    sim.run_until(f64::INFINITY)?;
    // Each call has a car of its own, for 5, 3 + 3, 2 + 2 and 1 floors.
    let [first, second, third, fourth] = TWO_CARS.map(|(_, trip)| trip);
    let expected = [(16.0, first), (16.0, third), (19.0, second), (48.0, fourth)];
    assert_eq!(sim.model().log.jobs(), expected);
    Ok(())
}

#[test]
fn qss_blocks_start_at_any_time() -> Fallible {
    for start in [-5.0, 100.0] {
        let mut bench = TestBench::from(Simulation::builder(room()?).start_time(start).build()?);
        bench.run_until(start + 10.0);
        let expected = switches().map(|(time, off)| (start + time, off));
        bench.output(|p| p.off).within(TOLERANCE).assert_eq(expected);
    }
    Ok(())
}

#[interface(outputs(off: bool))]
struct House;

#[test]
fn qss_blocks_join_a_network_during_a_run() -> Fallible {
    let mut house = Network::<House>::new();
    let room = room()?;
    let extension = Change::<House>::new(move |house| {
        let room = house.add("room", room.clone())?;
        house.couple(room.output(|p| p.off), house.output(|p| p.off))
    });
    let builder = house.add("builder", Replay::new([(3.0, extension)])?)?;
    house.couple(builder.output(|p| p.job), house.changes())?;
    let mut bench = TestBench::new(house);
    bench.run_until(13.0);
    let expected = switches().map(|(time, off)| (3.0 + time, off));
    bench.output(|p| p.off).within(TOLERANCE).assert_eq(expected);
    Ok(())
}

#[test]
fn a_scenario_reaches_a_component_in_ticks() -> Fallible {
    let scenario = "state.people.1.health = 'Ill'\nelapsed.'people[1]' = 43_200_000_000_000";
    let state = TotalState::new(Town::new(2, [(0, 1)], 1.0)).with_scenario_text(scenario)?;
    let mut bench = TestBench::from(SimulationBuilder::from(state).build()?);
    bench.run_until(day(9));
    let half = Ticks::from_secs(43_200);
    bench.output(|p| p.recovered).assert_eq([(half, 1), (day(1) + half, 0)]);
    Ok(())
}

#[interface]
struct Campus;

impl Contents for Campus {
    fn register(catalogue: &mut Catalogue) {
        catalogue.model::<Bank>("Bank");
    }
}

#[test]
fn owners_of_shared_components_keep_their_own_in_a_saved_network() -> Fallible {
    let mut campus = Network::<Campus>::new();
    let banks = [campus.add("north", bank(2)?)?, campus.add("south", bank(2)?)?];
    let mut sim = Simulation::new(campus)?;
    sim.run_until(17.0)?;
    let mut sim = through_file(&sim, "campus.json")?;
    let mut probe = Probe::<Trip>::input("south.log.job");
    sim.observe(&mut probe).run_until(100.0)?;
    assert_eq!(probe.values(), &TWO_CARS[1..]);
    for bank in banks {
        assert_eq!(sim.model().get(bank)?.log.jobs(), TWO_CARS);
    }
    Ok(())
}
