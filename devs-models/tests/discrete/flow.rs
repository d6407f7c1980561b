//! A model with every kind of part: snapshots, files and allocation.

use devs_models::discrete::*;
use devs_models::random::Exponential;
use devs_models::random::rand_distr::Gamma;
use devs_models::workflow::*;
use devs_runtime::prelude::*;

coupled! {
    #[derive(Clone, Debug)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    struct Works {
        source: Generator<Job>,
        choice: ExclusiveSplit<Job>,
        queue: Queue<Job, Lifo>,
        server: Server<Job, Gamma<f64>>,
        station: Station<Job>,
        merge: ExclusiveJoin<Job>,
        split: ParallelSplit<Job>,
        tasks: [Task<Job, Exponential>; 2],
        pool: Pool,
        join: ParallelJoin<Job>,
        batcher: Batcher<Job>,
        lorry: Delay<Batch<Job>, Exponential>,
        loads: Counter<Batch<Job>>,
        sink: Sink<Job>,
    }
    inputs { rush: Job }
    couplings {
        source.job, self.rush -> choice.job;
        choice.lane[0] -> queue.job;
        choice.lane[1] -> station.job;
        queue.next -> server.job;
        server.ready -> queue.ready;
        server.done, station.done -> merge.job;
        merge.done -> split.job;
        split.lane[i] -> tasks[i].job;
        tasks[i].request -> pool.request[i];
        pool.grant[i] -> tasks[i].grant;
        tasks[..].release -> pool.release;
        tasks[i].done -> join.lane[i];
        join.done -> batcher.job, sink.job;
        batcher.batch -> lorry.job;
        lorry.done -> loads.job;
    }
}

fn works() -> Result<Simulation<Works>, Box<dyn std::error::Error>> {
    let time = Exponential::with_mean(0.7)?;
    let works = Works {
        source: Generator::poisson(1.0)?,
        choice: Router::new(Weighted::new([1.0, 2.0])?),
        queue: Queue::new(Lifo),
        server: Server::new(2, Gamma::new(2.0, 0.5).unwrap())?,
        station: Station::new(1, time)?,
        merge: ExclusiveJoin::new(),
        split: ParallelSplit::new(2)?,
        tasks: [Task::new(1, time)?, Task::new(2, time)?],
        pool: Pool::new(4)?,
        join: ParallelJoin::new(2)?,
        batcher: Batcher::new(3)?.timeout(2.0)?,
        lorry: Delay::new(time),
        loads: Counter::new(),
        sink: Sink::new(),
    };
    let mut sim = Simulation::builder(works).seed(3).build()?;
    sim.inject(20.0, |input| input.rush.push(Job::new(u64::MAX, 20.0)))?;
    sim.run_until(15.0)?;
    Ok(sim)
}

/// Every bit of the state at time 30, but for the spare memory of the batcher.
fn at_30(mut sim: Simulation<Works>) -> String {
    sim.run_until(30.0).unwrap();
    let mut works = sim.into_model();
    assert!(works.sink.times().count() > 15);
    let open = works.batcher.waiting().to_vec();
    works.batcher = Batcher::new(1).unwrap();
    format!("{works:?} {open:?}")
}

#[test]
fn a_snapshot_holds_the_streams() {
    let resumed = Simulation::resume(works().unwrap().snapshot().unwrap()).unwrap();
    assert_eq!(at_30(resumed), at_30(works().unwrap()));
}

#[cfg(feature = "serde")]
#[test]
fn a_file_holds_the_streams() {
    for ending in ["json", "devs"] {
        let file = std::env::temp_dir().join(format!("works-{}.{ending}", std::process::id()));
        works().unwrap().save(&file).unwrap();
        let resumed = Simulation::resume(Snapshot::load(&file).unwrap()).unwrap();
        std::fs::remove_file(file).unwrap();
        assert_eq!(at_30(resumed), at_30(works().unwrap()));
    }
}

#[cfg(feature = "serde")]
#[test]
fn a_scenario_sets_parameters_and_cannot_jam_a_part() {
    let start = |text| -> Result<_, Box<dyn std::error::Error>> {
        let state =
            TotalState::new(works()?.into_model()).start_time(15.0).with_scenario_text(text)?;
        Ok(devs_runtime::SimulationBuilder::from(state).build()?)
    };
    assert!(start("state.station.servers = 3").is_ok());
    for (text, cause) in [
        ("state.station.servers = 0", "servers"),
        ("state.source.stream.s = [0, 0, 0, 0]", "zeros"),
    ] {
        let error = start(text).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_steady_state_allocates_nothing() {
    let mut sim = works().unwrap();
    // A rush makes every buffer larger than ordinary traffic needs.
    sim.inject(15.0, |input| input.rush.extend((0..200).map(|id| Job::new(1 << 40 | id, 15.0))))
        .unwrap();
    sim.run_until(5000.0).unwrap();
    let before = sim.model().loads.count();
    let used = allocation_counter::measure(|| assert!(sim.run_until(6000.0).is_ok()));
    assert_eq!(used.count_total, 0);
    assert!(sim.model().loads.count() > before + 300);
}
