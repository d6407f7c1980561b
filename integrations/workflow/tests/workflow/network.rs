//! A workflow as a model like any other.

use devs_runtime::experiment::Experiment;
use devs_runtime::observe::TextWriter;
use devs_runtime::prelude::*;
use devs_workflow::models::{Finished, Ports};
use devs_workflow::{Diagram, Scenario, Workflow};

use crate::notation::bpmn;
use crate::support::{assert_has, folder, workflow};

/// It has tokens in every state, and is far from full.
fn busy(cases: u64) -> Workflow {
    let diagram = "p:process { start > o:or,name=Which > a:name=Pack,parallel=2 > j:or > m:catch,message; o > b:loop > j;
        t:on=b,timer=100 > j; u:on=a,keeps,cycle=R2/PT40S } q:process { w:catch,timer=150 > c5; x:on=c5,timer=9999999 } c5 ~> m";
    let scenario = "arrivals.every.exponential = '100 s'; tasks.a.duration.gamma = ['30 s', '10 s'];
        tasks.b.duration.exponential = '30 s'; resources.Clerk = { tasks = ['a', 'b'], count = 2, calendar = 'Mon-Sun 00:10-24:00' }";
    workflow(diagram, &format!("cases = {cases}; {scenario}"))
}

#[test]
fn structure_and_traces_have_the_names_of_the_diagram() {
    let network = busy(5).network();
    let structure = Structure::of(&network).unwrap();
    let (mut sim, mut trace) = (Simulation::new(network).unwrap(), TextWriter::new(Vec::new()));
    sim.observe(&mut trace).run_until(1e5).unwrap();
    let trace = String::from_utf8(trace.into_inner()).unwrap();
    for name in ["Pack", "Which", "Clerk"] {
        assert!(structure.models().iter().any(|model| model.path() == name), "{name}");
        assert_has(&trace, &format!("external  {name} "));
    }
}

#[test]
fn names_that_clash_make_distinct_models() {
    let diagram = "a:name=controller > b:name=v1.2 > c:name=v1.2 > d:name=v1_2 > e:name=x[0] > f:name=arrivals";
    assert_eq!(workflow(diagram, "cases = 1").run().finish().unwrap().cycle.unwrap().mean, 360.0);
}

#[test]
fn a_saved_run_resumes_to_the_same_results() {
    let (workflow, folder) = (busy(60), folder("snapshots"));
    let finish = |mut sim: Simulation<Network<Ports>>| {
        sim.run_until(1e9).unwrap();
        let results = workflow.results(sim.model()).unwrap();
        assert_eq!(results.finished, 60);
        format!("{results:?}")
    };
    let whole = finish(Simulation::new(workflow.network()).unwrap());
    for (time, name) in [(500.0, "a.json"), (500.0, "a.bin"), (2500.0, "b.json"), (2500.0, "b.bin")]
    {
        let mut sim = Simulation::new(workflow.network()).unwrap();
        sim.run_until(time).unwrap();
        sim.save(folder.join(name)).unwrap();
        let resumed = Simulation::resume(Snapshot::load(folder.join(name)).unwrap()).unwrap();
        assert_eq!(finish(resumed), whole, "{name}");
    }
}

#[test]
fn the_state_does_not_grow_with_the_cases() {
    let (mut sim, file) =
        (Simulation::new(busy(1 << 40).network()).unwrap(), folder("growth").join("state"));
    // About 500 and 10,000 cases.
    let [early, late] = [5e4, 1e6].map(|time| {
        sim.run_until(time).unwrap();
        sim.save(&file).unwrap();
        file.metadata().unwrap().len()
    });
    assert!(late < 3 * early, "{early} bytes have become {late}");
}

#[test]
fn the_seed_alone_decides_the_results() {
    let workflow = busy(100);
    let mut log = Vec::new();
    let run = |seed| workflow.run().seed(seed).replications(3);
    let plain = format!("{:?}", run(1).finish().unwrap());
    assert_eq!(plain, format!("{:?}", run(1).log(&mut log).finish().unwrap()));
    assert_ne!(plain, format!("{:?}", run(2).finish().unwrap()));
}

#[test]
fn an_experiment_sweeps_the_staff() {
    let cycles = std::sync::Mutex::new(std::collections::BTreeMap::new());
    let experiment = Experiment::sweep("staff", 1e6, [1, 2, 4])
        .parameter("count", |count| *count)
        .progress(false);
    let outcome = experiment.replications(2).run(["cycle"], |replication| {
        let count = *replication.parameters();
        let workflow = workflow(
            "a10:parallel=4",
            &format!("cases = 3; resources.r = {{ tasks = ['a10'], count = {count} }}"),
        );
        let sim = replication.simulate(workflow.network())?;
        let cycle = workflow.results(sim.model()).unwrap().cycle.unwrap().mean;
        cycles.lock().unwrap().insert(count, cycle);
        Ok([cycle])
    });
    assert!(outcome.unwrap().failures().is_empty());
    assert_eq!(Vec::from_iter(cycles.into_inner().unwrap()), [(1, 40.0), (2, 20.0), (4, 10.0)]);
}

/// Orders three times, each 5 s after the last order has finished.
#[atomic(inputs(finished: Finished), outputs(order: ()))]
#[derive(Clone)]
struct Customer {
    waits: bool,
    served: Vec<f64>,
}

impl Atomic for Customer {
    fn time_advance(&self) -> f64 {
        if self.waits || self.served.len() == 3 { f64::INFINITY } else { 5.0 }
    }

    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.order.push(());
    }

    fn internal(&mut self, _: &mut Context) {
        self.waits = true;
    }

    fn external(&mut self, cx: &mut Context, _: &Self::Input) {
        self.waits = false;
        self.served.push(cx.now());
    }
}

#[test]
fn another_model_starts_cases_and_hears_of_their_end() {
    let diagram = Diagram::parse("shop.bpmn", bpmn("start > serve > end").as_bytes()).unwrap();
    let workflow = Workflow::new(diagram, Scenario::default().cases(0)).unwrap();
    let mut town: Network = Network::new();
    let shop = town.add("shop", workflow.network()).unwrap();
    let customer = town.add("customer", Customer { waits: false, served: Vec::new() }).unwrap();
    town.couple(customer.output(|p| p.order), shop.input(|p| p.arrive)).unwrap();
    town.couple(shop.output(|p| p.finished), customer.input(|p| p.finished)).unwrap();
    let mut sim = Simulation::new(town).unwrap();
    sim.run_until(1e6).unwrap();
    assert_eq!(sim.model().get(customer).unwrap().served, [65.0, 130.0, 195.0]);
}
