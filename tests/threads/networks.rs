//! The members of a network.

use devs_runtime::network::{Source, Target};
use devs_runtime::observe::{Event, EventKind, Probe};
use devs_runtime::prelude::*;

use crate::collections::{End, Node, Ring, nodes};
use crate::{Visitors, eager, mix};

#[interface(inputs(value: u64), outputs(value: u64))]
struct Ports;

type Net = Network<Ports>;

/// A second type of atomic model, which is due at every whole time.
#[atomic(inputs(value: u64), outputs(value: u64))]
#[derive(Clone, Debug)]
struct Steady(u64);

impl Atomic for Steady {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.value.push(self.0);
    }
    fn internal(&mut self, _: &mut Context) {
        self.0 = mix(self.0, 1);
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.0 = input.value.iter().fold(self.0, |state, value| mix(state, *value));
        cx.keep_schedule();
    }
}

coupled! {
    #[derive(Clone, Debug)]
    struct Wrapped { net: Net }
    inputs { value: u64 }
    outputs { value: u64 }
    couplings { self.value -> net.value; net.value -> self.value; }
}

/// Adds a ring of members, one for each letter: `n` for a node, `f` for one that fails, `s` for a
/// steady one, `r` and `R` for a small and a large ring, and `w` for a network in a coupled model.
fn add_ring(net: &mut Net, prefix: &str, kinds: &str) {
    macro_rules! add {
        ($index:expr, $model:expr) => {{
            let member = net.add(format!("{prefix}{}", $index), $model).unwrap();
            (member.output(|p| p.value), member.input(|p| p.value))
        }};
    }
    let ends: Vec<(Source<u64>, Target<u64>)> = (kinds.chars().zip(0..))
        .map(|(kind, index)| match kind {
            'n' => add!(index, nodes(1, index).remove(0)),
            'f' => add!(index, Node { state: index, end: End::Fail }),
            's' => add!(index, Steady(index)),
            'r' => add!(index, Ring { nodes: nodes(index as usize % 7, index) }),
            'R' => add!(index, Ring { nodes: nodes(300, index) }),
            _ => add!(index, Wrapped { net: ring(&"sn".repeat(10)) }),
        })
        .collect();
    for (index, &(source, target)) in ends.iter().enumerate() {
        net.couple(source, ends[(index + 1) % ends.len()].1).unwrap();
        if index % 9 == 0 {
            net.couple(net.input(|p| p.value), target).unwrap();
            net.couple(source, net.output(|p| p.value)).unwrap();
        }
    }
}

fn ring(kinds: &str) -> Net {
    let mut net = Net::new();
    add_ring(&mut net, "m", kinds);
    net
}

fn start(net: &Net, threads: usize) -> Simulation<Net> {
    let mut sim = eager(net.clone(), threads).build().unwrap();
    for time in [1.0, 2.25] {
        sim.inject(time, |input| input.value.push(3)).unwrap();
    }
    sim
}

/// `Debug` shows only the names of a network's members.
fn states(net: &Net) -> String {
    let own = (Vec::from_iter(net.models::<Node>()), Vec::from_iter(net.models::<Steady>()));
    let wrapped = Vec::from_iter(net.models::<Wrapped>().map(|wrapped| states(&wrapped.net)));
    format!("{own:?} {:?} {wrapped:?}", Vec::from_iter(net.models::<Ring>()))
}

/// Asserts that 2, 3 and 7 threads give the outputs, the states, the counts and the outcome of one.
fn assert_same(net: &Net) -> Result<Outcome, SimError> {
    let run = |threads| {
        let (mut sim, mut sent) = (start(net, threads), Vec::new());
        let outcome = sim.run_until_with(12.0, |time, out| sent.push((time, out.value.to_vec())));
        assert!(sim.counts().transitions() > 200);
        (outcome, sent, states(sim.model()), sim.counts(), sim.next_event_time())
    };
    let alone = run(1);
    for threads in [2, 3, 7] {
        assert!(run(threads) == alone, "{threads} threads differ from one");
    }
    alone.0
}

#[test]
fn atomic_members_of_several_types() {
    for kinds in ["n".repeat(200), "ns".repeat(70), "n".repeat(65) + &"s".repeat(130) + "nsnn"] {
        assert_same(&ring(&kinds)).unwrap();
    }
}

#[test]
fn coupled_members() {
    for kinds in ["r".repeat(60), "rnsrw".repeat(12), "nRs".into(), "RRsR".into(), "ww".into()] {
        assert_same(&ring(&kinds)).unwrap();
    }
}

#[test]
fn the_first_error_is_reported_whatever_the_order_of_the_types() {
    let net = ring(&("s".repeat(40) + "f" + &"ns".repeat(40) + "f"));
    assert_eq!(assert_same(&net).unwrap_err().path(), "m40");
}

/// At each whole time, some members give way to others, which take their places in the pools.
fn changing() -> Net {
    let mut net = ring(&"nnnssr".repeat(25));
    let boss = net.add("boss", Steady(0)).unwrap();
    let change = |value: u64| {
        Change::new(move |net: &mut Net| {
            let names = Vec::from_iter(net.names().map(String::from));
            for name in names.iter().skip(2 + value as usize % 5).step_by(7) {
                if let Ok(node) = net.find::<Node>(name) {
                    net.remove(node)?;
                } else if let Ok(ring) = net.find::<Ring>(name) {
                    net.remove(ring)?;
                }
            }
            add_ring(net, &format!("new{value}_"), "nnnnrsnnrnnn");
            Ok(())
        })
    };
    net.couple_map(boss.output(|p| p.value), net.changes(), change).unwrap();
    net
}

#[test]
fn after_changes() {
    assert_same(&changing()).unwrap();
}

#[test]
fn probes_see_what_the_log_shows() {
    let members = ring(&("rnsRw".repeat(2) + &"s".repeat(80)));
    let paths = ["self", "m1", "m3", "m3.nodes[7]", "m4", "m4.net", "m4.net.m2", "m50"];
    for (net, paths) in [(members, &paths[..]), (changing(), &["m1", "m100"])] {
        let mut logged = Vec::new();
        let mut note = |event: &Event<'_>| {
            let path = if event.path().is_empty() { "self" } else { event.path() };
            if let (EventKind::Message { is_input, .. }, Some(&path), Some(&value)) =
                (event.kind(), paths.iter().find(|own| **own == path), event.value().get::<u64>())
            {
                logged.push(((path, is_input), (event.time().to_f64(), value)));
            }
        };
        let mut whole = start(&net, 1);
        whole.observe(&mut note).run_until(6.0).unwrap();
        for (&path, threads) in paths.iter().flat_map(|path| [(path, 1), (path, 3)]) {
            let (port, mut sim) = (format!("{path}.value"), start(&net, threads));
            let mut probes = (Probe::<u64>::input(&port), Probe::<u64>::output(&port));
            sim.observe(&mut probes).run_until(6.0).unwrap();
            for (probe, is_input) in [(probes.0, true), (probes.1, false)] {
                let own = logged.iter().filter(|one| one.0 == (path, is_input)).map(|one| one.1);
                assert_eq!(probe.values(), Vec::from_iter(own), "{port} on {threads} threads");
            }
            assert!(states(sim.model()) == states(whole.model()), "probing {port} changed the run");
        }
    }
}

#[test]
fn members_leave_the_callers_thread() {
    #[atomic]
    #[derive(Clone)]
    struct Worker(Visitors);
    impl Atomic for Worker {
        fn time_advance(&self) -> f64 {
            1.0
        }
        fn internal(&mut self, _: &mut Context) {
            self.0.visit("transition");
        }
    }
    let (mut net, visitors) = (Net::new(), Visitors::default());
    for index in 0..40 {
        net.add(format!("m{index}"), Worker(visitors.clone())).unwrap();
    }
    eager(net, 2).build().unwrap().run_until(20.0).unwrap();
    assert_eq!(visitors.count("transition"), 2);
}
