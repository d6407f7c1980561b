//! Every discrete part, workflow part and kind of cell.

use std::cmp::Ordering;
use std::error::Error;

use devs_models::cell::{Cell, DelayKind, Neighbours, Rule};
use devs_models::discrete::*;
use devs_models::random::{Durations, Exponential, Fixed, Stream};
use devs_models::statistics::Histogram;
use devs_models::workflow::*;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

/// By then, the burst that comes after the save has passed through.
pub const END: f64 = 5000.0;

/// A job with one of three priorities.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Order<T>(Job<T>);

impl<T> From<Job<T>> for Order<T> {
    fn from(job: Job<T>) -> Self {
        Self(job)
    }
}

impl<T> AsRef<Job<T>> for Order<T> {
    fn as_ref(&self) -> &Job<T> {
        &self.0
    }
}

impl<T> PartialEq for Order<T> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<T> PartialOrd for Order<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.0.id % 3).partial_cmp(&(other.0.id % 3))
    }
}

/// A whole duration from 1 up to this, so that jobs often end together.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Die(pub f64);

impl<M, T: Time> Durations<M, T> for Die {
    fn draw(&self, _: &M, stream: &mut Stream) -> T {
        T::from_f64(1.0 + (stream.uniform() * self.0).floor())
    }
}

/// The first cell counts to 40. Each other one copies the cell on its left, after a delay that
/// depends on the value.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Follow<T> {
    kind: DelayKind,
    delays: [T; 3],
}

impl<T: Time> Rule for Follow<T> {
    type Time = T;
    type State = u8;
    type Value = u8;

    fn next(&self, state: &u8, neighbours: &Neighbours<u8>) -> u8 {
        neighbours.at([-1]).copied().unwrap_or((state + 1).min(40))
    }
    fn value(&self, state: &u8) -> u8 {
        *state
    }
    fn delay(&self, next: &u8) -> T {
        self.delays[usize::from(next % 3)]
    }
    fn kind(&self) -> DelayKind {
        self.kind
    }
}

coupled! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Plant<T: Time> {
        door: Generator<Order<T>, Exponential, T>,
        burst: Generator<Order<T>, Fixed<T>, T>,
        table: Replay<Order<T>, T>,
        turns: Router<Order<T>, RoundRobin, T>,
        choice: ExclusiveSplit<Order<T>, Weighted, T>,
        stack: Queue<Order<T>, Lifo, T>,
        server: Server<Order<T>, Die, T>,
        fifo: Station<Order<T>, Exponential, Fifo, T>,
        ranked: Station<Order<T>, Die, Priority, T>,
        road: Delay<Order<T>, Die, T>,
        merge: ExclusiveJoin<Order<T>, T>,
        split: ParallelSplit<Order<T>, T>,
        task: Task<Order<T>, Die, T>,
        pool: Pool<T>,
        join: ParallelJoin<Order<T>, T>,
        batcher: Batcher<Order<T>, T>,
        loads: Counter<Batch<Order<T>>, T>,
        refused: Collector<Order<T>, T>,
        sink: Sink<Order<T>, T>,
        sample: Sink<Order<T>, T>,
        cells: Grid<Cell<Follow<T>>, 1>,
    }
    time = T;
    inputs { rush: Order<T> }
    couplings {
        door.job, table.job -> turns.job, choice.job, split.job;
        self.rush -> turns.job, choice.job, split.job, fifo.job, merge.job, batcher.job;
        burst.job -> ranked.job, split.job;
        turns.lane[0] -> stack.job;
        turns.lane[1] -> fifo.job;
        choice.lane[0] -> ranked.job;
        choice.lane[1] -> merge.job;
        stack.next -> server.job;
        server.ready -> stack.ready;
        stack.overflow, fifo.overflow -> refused.job;
        server.done, fifo.done, ranked.done, join.done -> merge.job;
        split.lane[0] -> road.job;
        split.lane[1] -> task.job;
        task.request -> pool.request[0];
        pool.grant[0] -> task.grant;
        task.release -> pool.release;
        road.done -> join.lane[0];
        task.done -> join.lane[1];
        merge.done -> batcher.job, sink.job;
        server.done, fifo.done -> sample.job;
        batcher.batch -> loads.job;
        cells[i].value -> cells[j].neighbour[i] for j in self.cells.neighbours(i, von_neumann(1));
    }
}

/// One round into a rush, so that the parts that take no time hold jobs too.
pub fn in_mid_run<T: Time>() -> Result<Simulation<Plant<T>>, Box<dyn Error>> {
    let time = T::from_f64;
    let order = |id, at| Order(Job::new(id, time(at)));
    let rows = (100..).zip([1.0, 1.0, 4.0, 4.0, 4.0, 6.0, 6.0, 6.0, 6.0, 6.0, 9.0, 9.0]);
    let rule = |[at]: [usize; 1]| Follow {
        kind: if at == 2 { DelayKind::Inertial } else { DelayKind::Transport },
        delays: [[0.5, 0.5, 0.5], [2.0, 4.0, 3.0], [0.75, 2.0, 1.5]][at].map(time),
    };
    let plant = Plant {
        door: Generator::poisson(1.0)?.limit(12),
        burst: Generator::new(Fixed::new(time(0.0078125))?)
            .first_after(time(30.0))?
            .first_id(1000)
            .limit(1500),
        table: Replay::new(rows.map(|(id, at)| (time(at), order(id, at))))?,
        turns: Router::new(RoundRobin::new(2)?),
        choice: Router::new(Weighted::new([3.0, 1.0])?),
        stack: Queue::new(Lifo).capacity(4).warm_up(time(2.0))?,
        server: Server::new(2, Die(9.0))?.warm_up(time(2.0))?,
        fifo: Station::new(1, Exponential::with_mean(2.0)?)?.capacity(4),
        ranked: Station::with_discipline(3, Die(6.0), Priority)?,
        road: Delay::new(Die(4.0)).warm_up(time(10.0))?,
        merge: ExclusiveJoin::new(),
        split: ParallelSplit::new(2)?,
        task: Task::new(2, Die(4.0))?,
        pool: Pool::new(7)?,
        join: ParallelJoin::new(2)?,
        batcher: Batcher::new(4)?.timeout(time(1.5))?,
        loads: Counter::new().warm_up(time(2.0))?,
        refused: Collector::new(),
        sink: Sink::new().with_histogram(Histogram::new(0.5..8.0, 3)?),
        sample: Sink::new().with_quantiles(),
        cells: Cell::grid(&Grid::new([3], 0), &von_neumann(1), rule),
    };
    let mut sim = Simulation::builder(plant).seed(7).build()?;
    sim.run_until(time(6.25))?;
    sim.inject(time(6.25), |input| input.rush.extend((200..205).map(|id| order(id, 6.25))))?;
    sim.inject(time(8.0), |input| input.rush.push(order(300, 8.0)))?;
    sim.step()?;
    Ok(sim)
}
