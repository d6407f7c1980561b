// The model of "Finding a bug", with each step of that page as a test.

use devs_runtime::prelude::*;
use std::collections::VecDeque;

/// Sends jobs 1, 2 and 3, at times 2, 4 and 6.
#[atomic(outputs(job: u32))]
#[derive(Debug)]
struct Source { next: u32 }

impl Atomic for Source {
    fn time_advance(&self) -> f64 { if self.next <= 3 { 2.0 } else { f64::INFINITY } }
    fn output(&self, _: &Context, out: &mut Self::Output) { out.job.push(self.next) }
    fn internal(&mut self, _: &mut Context) { self.next += 1 }
}

/// Serves the first job of its queue, in 3 units of time.
#[atomic(inputs(job: u32), outputs(done: u32, left: usize))]
#[derive(Debug, Default)]
struct Server { queue: VecDeque<u32> }

impl Atomic for Server {
    fn time_advance(&self) -> f64 { if self.queue.is_empty() { f64::INFINITY } else { 3.0 } }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.done.push(self.queue[0]);
        out.left.push(self.queue.len() - 1);
    }
    fn internal(&mut self, _: &mut Context) { self.queue.pop_front(); }
    fn external(&mut self, _: &mut Context, input: &Self::Input) { self.queue.extend(&input.job) }
}

coupled! {
    struct Shop { source: Source, server: Server }
    outputs { done: u32 }
    couplings {
        source.job -> server.job;
        server.done -> self.done;
    }
}

fn shop() -> Shop {
    Shop { source: Source { next: 1 }, server: Server::default() }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut sim = Simulation::new(shop())?;
    sim.run_until(f64::INFINITY)?;
    assert_eq!(sim.now(), 15.0);
    Ok(())
}

#[test]
fn symptom() -> Result<(), Box<dyn std::error::Error>> { main() }

#[test]
fn wiring() -> Result<(), Box<dyn std::error::Error>> {
    let structure = Structure::of(&shop())?;
    let loose: Vec<_> = structure.unconnected_ports().iter().map(|port| port.to_string()).collect();
    assert_eq!(loose, ["nothing receives from output `server.left`"]);

    println!("{}", structure.diagram().to_dot()); // for `dot -Tsvg`; or `to_mermaid()`
    Ok(())
}

#[test]
fn probes() -> Result<(), Box<dyn std::error::Error>> {
    use devs_runtime::observe::Probe;

    let mut probes = (Probe::<u32>::input("server.job"), Probe::<u32>::output("server.done"));
    Simulation::new(shop())?.observe(&mut probes).run_until(20.0)?;
    assert_eq!(probes.0.values(), [(2.0, 1), (4.0, 2), (6.0, 3)]);
    assert_eq!(probes.1.values(), [(9.0, 1), (12.0, 2), (15.0, 3)]);
    Ok(())
}

#[test]
fn report() -> Result<(), Box<dyn std::error::Error>> {
    use devs_runtime::observe::Report;

    let path = std::env::temp_dir().join("shop.html");
    let mut report = Report::create(&path)?.plot_output("server.left");
    Simulation::new(shop())?.observe(&mut report).run_until(20.0)?;
    report.finish()?;
    assert!(std::fs::read_to_string(&path)?.contains("Server { queue: [1, 2, 3] }"));
    std::fs::remove_file(path)?;
    Ok(())
}

#[test]
fn trace() -> Result<(), Box<dyn std::error::Error>> {
    use devs_runtime::observe::TextWriter;

    let mut text = Vec::new(); // or `std::io::stdout()`
    Simulation::new(shop())?
        .observe(&mut TextWriter::new(&mut text).only("server").between(2.0, 4.0))
        .run_until(20.0)?;
    let trace = String::from_utf8(text)?;
    assert_eq!(trace.lines().collect::<Vec<_>>(), [
        "round 1 at 2.0",
        "  input     server.job from source: 1",
        "  external  server after 2.0, next at 5.0: Server { queue: [1] }",
        "round 2 at 4.0",
        "  input     server.job from source: 2",
        "  external  server after 2.0, next at 7.0: Server { queue: [1, 2] }",
    ]);
    Ok(())
}

#[test]
#[should_panic(expected = "at 7: 1\n    at 10: 2")]
fn failing_test() {
    use devs_runtime::testing::TestBench;

    let mut bench = TestBench::new(Server::default());
    bench.input(|p| p.job).send(2.0, 1).send(4.0, 2);
    bench.run_until(20.0);
    bench.output(|p| p.done).assert_eq([(5.0, 1), (8.0, 2)]);
}

#[test]
fn lost_messages() -> Result<(), Box<dyn std::error::Error>> {
    let mut sim = Simulation::new(shop())?;
    sim.run_until(20.0)?;
    for lost in sim.lost_messages() {
        println!("lost on {}", lost.port()); // left
    }

    let strict = Simulation::builder(shop()).leave_open("server.left").deny_lost_messages();
    strict.build()?.run_until(20.0)?;
    #[cfg(debug_assertions)]
    assert_eq!(sim.lost_messages()[0].port(), "left");
    Ok(())
}

mod mended {
    use super::*;
    use devs_runtime::testing::TestBench;

    #[atomic(inputs(job: u32), outputs(done: u32))]
    #[derive(Default)]
    struct Server { queue: VecDeque<u32> }

    impl Atomic for Server {
        fn time_advance(&self) -> f64 { if self.queue.is_empty() { f64::INFINITY } else { 3.0 } }
        fn output(&self, _: &Context, out: &mut Self::Output) { out.done.push(self.queue[0]) }
        fn internal(&mut self, _: &mut Context) { self.queue.pop_front(); }
        fn external(&mut self, cx: &mut Context, input: &Self::Input) {
            if !self.queue.is_empty() {
                cx.keep_schedule();
            }
            self.queue.extend(&input.job);
        }
    }

    #[test]
    fn passing_test() {
        let mut bench = TestBench::new(Server::default());
        bench.input(|p| p.job).send(2.0, 1).send(4.0, 2).send(6.0, 3);
        bench.run_until(20.0);
        bench.output(|p| p.done).assert_eq([(5.0, 1), (8.0, 2), (11.0, 3)]);
    }
}
