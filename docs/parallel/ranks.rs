// The two ways to start MPI. A program can use only one of them, and only once.

use devs_runtime::prelude::*;

#[atomic(inputs(ball: u32), outputs(ball: u32))]
struct Player(Option<u32>);

impl Atomic for Player {
    fn time_advance(&self) -> f64 { self.0.map_or(f64::INFINITY, |_| 1.0) }
    fn output(&self, _: &Context, out: &mut Self::Output) { out.ball.extend(self.0) }
    fn internal(&mut self, _: &mut Context) { self.0 = None }
    fn external(&mut self, _: &mut Context, input: &Self::Input) { self.0 = Some(input.ball[0] + 1) }
}

fn on_all_ranks() -> Result<(), Box<dyn std::error::Error>> {
    use devs_runtime::process::{Processes, Ranks};

    let ranks = Ranks::init()?;
    let mut processes = Processes::portable();
    let ping = processes.add("ping", || Simulation::builder(Player(Some(0))))?;
    let pong = processes.add("pong", || Simulation::builder(Player(None)))?;
    processes.link(ping.output(|p| p.ball), pong.input(|p| p.ball), 2.0)?;
    processes.link(pong.output(|p| p.ball), ping.input(|p| p.ball), 0.0)?;

    let mut federation = processes.on_ranks(&ranks)?;
    federation.run_until(7.0)?;
    assert_eq!(federation.gather(pong, |sim| sim.model().0)?, Some(3));
    Ok(())
}

fn in_an_application() -> Result<(), Box<dyn std::error::Error>> {
    use devs_runtime::process::Ranks;
    use mpi::topology::{Color, Communicator};

    let universe = mpi::initialize().ok_or("MPI has been started before")?;
    let world = universe.world();
    let half = world.split_by_color(Color::with_value(world.rank() % 2)).ok_or("no communicator")?;
    let ranks = Ranks::from_communicator(&half)?;
    drop(ranks);
    Ok(())
}
