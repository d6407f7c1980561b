//! Drawn hierarchies in which `coupled!` models and networks own and use each other's instances.
//! Every message that should cross a port is worked out from a plain list of the couplings.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use devs_runtime::network::{NetworkModel, Source, Target};
use devs_runtime::observe::{Event, EventKind, Probe};
use devs_runtime::prelude::*;

use crate::models::shot;

const END: u32 = 4;
const INSTANCES: [&str; 3] = ["a", "b", "c"];

/// Sends its number and the time at each multiple of its period, and keeps its bags.
#[atomic(inputs(inp: u32), outputs(out: u32))]
#[derive(Clone, Debug)]
struct Leaf {
    number: u32,
    bags: Vec<(u32, Vec<u32>)>,
}

fn period(number: u32) -> u32 {
    1 + number % 3
}

impl Atomic for Leaf {
    fn time_advance(&self) -> f64 {
        period(self.number).into()
    }
    fn output(&self, cx: &Context, out: &mut Self::Output) {
        out.out.push(10 * self.number + cx.now() as u32);
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.bags.push((cx.now() as u32, input.inp.to_vec()));
        cx.keep_schedule();
    }
}

type Net = Network<Leaf>;
type Wires = Vec<(&'static str, &'static str)>;

/// It is on every coupling between `a` and a model that is not shared.
fn translate(value: u32) -> u32 {
    value + 100_000
}

fn translates(from: &str, to: &str) -> bool {
    (from == "a" && !INSTANCES.contains(&to)) || (to == "a" && !INSTANCES.contains(&from))
}

coupled! {
    #[derive(Clone)]
    struct Pod { only: Net }
    inputs { inp: u32 }
    outputs { out: u32 }
    couplings { self.inp -> only.inp; only.out -> self.out; }
}

/// A `coupled!` model that has those of all possible couplings which are in `wires`.
macro_rules! level {
    ($name:ident { $($owned:ident: $kind:ty),* } $($uses:tt)*) => {
        level!(@ $name { $($owned: $kind),* } { $($uses)* }
            [leaf left right] [b c]
            [leaf left, leaf right, left leaf, left right, right leaf, right left,
             leaf b, leaf c, left b, left c, right b, right c,
             b leaf, b left, b right, c leaf, c left, c right,
             a b, a c, b a, b c, c a, c b]);
    };
    (@ $name:ident { $($owned:ident: $kind:ty),* } { $($uses:tt)* }
        [$($own:ident)*] [$($shared:ident)*] [$($from:ident $to:ident),*]) => {
        coupled! {
            #[derive(Clone)]
            struct $name {
                leaf: Leaf, left: Net, $(#[shared] $owned: $kind,)* right: Net, #[param] wires: Wires
            }
            inputs { inp: u32 }
            outputs { out: u32 }
            $($uses)*
            couplings {
                $($from.out -> $to.inp if self.wires.contains(&(stringify!($from), stringify!($to)));)*
                $(
                    self.inp -> $own.inp if self.wires.contains(&("self", stringify!($own)));
                    $own.out -> self.out if self.wires.contains(&(stringify!($own), "self"));
                    a.out -> $own.inp if self.wires.contains(&("a", stringify!($own))) map translate;
                    $own.out -> a.inp if self.wires.contains(&(stringify!($own), "a")) map translate;
                )*
                $(
                    self.inp -> $shared.inp if self.wires.contains(&("self", stringify!($shared)));
                    $shared.out -> self.out if self.wires.contains(&(stringify!($shared), "self"));
                )*
                self.inp -> a.inp if self.wires.contains(&("self", "a")) map translate;
                a.out -> self.out if self.wires.contains(&("a", "self")) map translate;
            }
        }
    };
}

level!(OwnsAll { a: Leaf, b: Net, c: Pod });
level!(OwnsTwo { b: Net, c: Pod } uses { a: Leaf });
level!(OwnsNone {} uses { a: Leaf, b: Net, c: Pod });

/// A model's number, and whether the port is its input.
type Port = (usize, bool);

/// What has been drawn. A model's number is its position in `paths`.
#[derive(Default)]
struct Plan {
    dice: u64,
    /// Whether networks are completed by changes, at time 0.
    is_late: bool,
    paths: Vec<String>,
    leaves: Vec<usize>,
    instances: Vec<usize>,
    /// Where the couplings from each port lead, and whether they translate.
    couplings: BTreeMap<Port, Vec<(Port, bool)>>,
}

/// The models that the names in one level stand for.
type Names = BTreeMap<&'static str, usize>;

impl Plan {
    fn below(&mut self, bound: usize) -> usize {
        self.dice = self.dice.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.dice >> 33) as usize % bound
    }

    fn child(&mut self, parent: usize, name: &str) -> usize {
        self.paths.push(format!("{}.{name}", self.paths[parent]).trim_start_matches('.').into());
        self.paths.len() - 1
    }

    fn leaf(&mut self, number: usize) -> Leaf {
        self.leaves.push(number);
        Leaf { number: number as u32, bags: Vec::new() }
    }

    /// Numbers the only child of a model, which has the model's ports for its own.
    fn only_child(&mut self, parent: usize) -> usize {
        let only = self.child(parent, "only");
        self.couplings.entry((parent, true)).or_default().push(((only, true), false));
        self.couplings.entry((only, false)).or_default().push(((parent, false), false));
        only
    }

    /// Calls `visit` with each port on each path from `from`, and the message as it is there.
    fn follow(&self, from: Port, value: u32, visit: &mut dyn FnMut(Port, u32)) {
        visit(from, value);
        for &(to, translates) in self.couplings.get(&from).into_iter().flatten() {
            self.follow(to, if translates { translate(value) } else { value }, visit);
        }
    }

    fn leads_back(&self, instance: usize) -> bool {
        let mut found = false;
        self.follow((instance, false), 0, &mut |port, _| found |= port == (instance, true));
        found
    }

    /// Draws couplings among some names. None takes an instance's output back to its input.
    fn wires(&mut self, names: &Names) -> Wires {
        let (mut wires, names) = (Wires::new(), Vec::from_iter(names.clone()));
        for _ in 0..2 * names.len() {
            let [from, to] = [(); 2].map(|()| names[self.below(names.len())]);
            if from == to || wires.contains(&(from.0, to.0)) {
                continue;
            }
            let (start, end) = ((from.1, from.0 == "self"), (to.1, to.0 != "self"));
            let (list, coupling) =
                (self.couplings.entry(start).or_default(), (end, translates(from.0, to.0)));
            // Only a coupling between two instances can be there already, and that counts once.
            if !list.contains(&coupling) {
                list.push(coupling);
                if self.instances.iter().any(|&instance| self.leads_back(instance)) {
                    self.couplings.get_mut(&start).unwrap().pop();
                    continue;
                }
            }
            wires.push((from.0, to.0));
        }
        wires
    }

    /// The parts of a level that owns the instances from `first_owned` on. An instance uses only
    /// those before it, so none contains itself.
    fn parts(&mut self, own: usize, above: &[usize], first_owned: usize, depth: usize) -> Parts {
        let mut visible = above[..first_owned].to_vec();
        visible.extend(INSTANCES[first_owned..].iter().map(|name| self.child(own, name)));
        self.instances.extend(&visible[first_owned..]);
        let mut names = Names::from_iter(INSTANCES.into_iter().zip(visible.iter().copied()));
        names.extend(["leaf", "left", "right"].map(|name| (name, self.child(own, name))));
        names.insert("self", own);
        Parts {
            leaf: self.leaf(names["leaf"]),
            a: (first_owned == 0).then(|| self.leaf(visible[0])),
            b: (first_owned <= 1).then(|| self.net(visible[1], &visible[..1], depth - 1)),
            c: (first_owned <= 2).then(|| {
                let only = self.only_child(visible[2]);
                Pod { only: self.net(only, &visible[..2], depth - 1) }
            }),
            left: self.net(names["left"], &visible, depth - 1),
            right: self.net(names["right"], &visible, depth / 2),
            wires: self.wires(&names),
        }
    }

    /// A network with parts of its own, or with one `coupled!` member that has them.
    fn net(&mut self, own: usize, above: &[usize], depth: usize) -> Net {
        if depth == 0 {
            let mut names = Names::from_iter(INSTANCES.into_iter().zip(above.iter().copied()));
            names.extend([("self", own), ("leaf", self.child(own, "leaf"))]);
            let mut net = Net::new();
            net.add("leaf", self.leaf(names["leaf"])).unwrap();
            return wired(net, &self.wires(&names));
        }
        let first_owned = [0, 1, 3, 3][self.below(4)].min([0, 1, 1, 3][above.len()]);
        if self.below(2) == 0 {
            return self.parts(own, above, first_owned, depth).network(self.is_late);
        }
        let only = self.only_child(own);
        let Parts { leaf, left, a, b, c, right, wires } =
            self.parts(only, above, first_owned, depth);
        match (a, b.zip(c)) {
            (Some(a), Some((b, c))) => around(OwnsAll { leaf, left, a, b, c, right, wires }),
            (_, Some((b, c))) => around(OwnsTwo { leaf, left, b, c, right, wires }),
            _ => around(OwnsNone { leaf, left, right, wires }),
        }
    }

    /// The times and the values of the messages on each port, sorted.
    fn expected(&self) -> Messages {
        let mut messages = Messages::new();
        let mut send = |from, time, value| {
            self.follow(from, value, &mut |(model, is_input), value| {
                let port = (self.paths[model].clone(), is_input);
                messages.entry(port).or_default().push((time, value));
            })
        };
        for time in 1..=END {
            for &leaf in self.leaves.iter().filter(|&&leaf| time % period(leaf as u32) == 0) {
                send((leaf, false), time, 10 * leaf as u32 + time);
            }
        }
        send((0, true), 3, 7);
        messages.values_mut().for_each(|list| list.sort_unstable());
        messages
    }
}

type Messages = BTreeMap<(String, bool), Vec<(u32, u32)>>;

struct Parts {
    leaf: Leaf,
    left: Net,
    a: Option<Leaf>,
    b: Option<Net>,
    c: Option<Pod>,
    right: Net,
    wires: Wires,
}

impl Parts {
    fn network(self, is_late: bool) -> Net {
        let mut net = Net::new();
        net.add("leaf", self.leaf).unwrap();
        net.add("left", self.left.clone()).unwrap();
        self.a.map(|a| net.add_shared("a", a).unwrap());
        self.b.map(|b| net.add_shared("b", b).unwrap());
        self.c.map(|c| net.add_shared("c", c).unwrap());
        net.add("right", self.right).unwrap();
        if !is_late {
            return wired(net, &self.wires);
        }
        // A change may use only what the member around this network has used from the start.
        INSTANCES.into_iter().for_each(|name| _ = ends(&mut net, name));
        let (early, late): (Wires, Wires) =
            self.wires.iter().partition(|(from, to)| from < to && *from != "left" && *to != "left");
        let rest = Arc::new((Mutex::new(self.left), late));
        let change = move |_| {
            let rest = rest.clone();
            Change::new(move |net: &mut Net| {
                net.remove(net.find::<Net>("left")?)?;
                net.add("left", rest.0.lock().unwrap().clone())?;
                wire(net, &rest.1);
                Ok(())
            })
        };
        let timer = net.add("timer", shot(0.0, [0])).unwrap();
        net.couple_map(timer.output(|p| p.out), net.changes(), change).unwrap();
        wired(net, &early)
    }
}

/// The two ports of a child, as a coupling sees them. One that is missing is added as an occurrence.
fn ends(net: &mut Net, name: &str) -> (Source<u32>, Target<u32>) {
    macro_rules! first_of {
        ($($kind:ty),*) => {$(
            if let Ok(child) = net.find::<$kind>(name) {
                return (child.output(|p| p.out), child.input(|p| p.inp));
            }
        )*};
    }
    first_of!(Leaf, Net, Pod, OwnsAll, OwnsTwo, OwnsNone);
    match name {
        "self" => return (net.input(|p| p.inp), net.output(|p| p.out)),
        "a" => _ = net.uses::<Leaf>(name).unwrap(),
        "b" => _ = net.uses::<Net>(name).unwrap(),
        _ => _ = net.uses::<Pod>(name).unwrap(),
    }
    ends(net, name)
}

fn wired(mut net: Net, wires: &[(&str, &str)]) -> Net {
    wire(&mut net, wires);
    net
}

fn wire(net: &mut Net, wires: &[(&str, &str)]) {
    for &(from, to) in wires {
        let (source, target) = (ends(net, from).0, ends(net, to).1);
        if translates(from, to) {
            net.couple_map(source, target, translate).unwrap();
        } else {
            net.couple(source, target).unwrap();
        }
    }
}

fn around(member: impl NetworkModel<Time = f64>) -> Net {
    let mut net = Net::new();
    net.add("only", member).unwrap();
    wired(net, &[("self", "only"), ("only", "self")])
}

/// A root of either kind.
trait Root: Model<Time = f64> + Clone + 'static {
    fn draw(plan: &mut Plan, depth: usize) -> Self;
    fn fill(input: &mut Self::Input);
    fn sent(output: &Self::Output) -> &[u32];
}

impl Root for Net {
    fn draw(plan: &mut Plan, depth: usize) -> Self {
        plan.parts(0, &[], 0, depth).network(plan.is_late)
    }
    fn fill(input: &mut Self::Input) {
        input.inp.push(7);
    }
    fn sent(output: &Self::Output) -> &[u32] {
        &output.out
    }
}

impl Root for OwnsAll {
    fn draw(plan: &mut Plan, depth: usize) -> Self {
        let Parts { leaf, left, a, b, c, right, wires } = plan.parts(0, &[], 0, depth);
        Self { leaf, left, a: a.unwrap(), b: b.unwrap(), c: c.unwrap(), right, wires }
    }
    fn fill(input: &mut Self::Input) {
        input.inp.push(7);
    }
    fn sent(output: &Self::Output) -> &[u32] {
        &output.out
    }
}

struct Case<M> {
    seed: u64,
    plan: Plan,
    model: M,
    expected: Messages,
}

impl<M: Root> Case<M> {
    fn draw(seed: u64, is_late: bool) -> Self {
        let mut plan = Plan { dice: seed, is_late, paths: vec![String::new()], ..Plan::default() };
        let model = M::draw(&mut plan, 1 + seed as usize % 3);
        Self { seed, expected: plan.expected(), plan, model }
    }

    fn start(&self, select: Option<Select>) -> Simulation<M> {
        let builder = Simulation::builder(self.model.clone());
        let built = select.into_iter().fold(builder, |builder, one| builder.select(one)).build();
        let mut sim = built.unwrap_or_else(|error| panic!("seed {}: {error}", self.seed));
        sim.inject(3.0, M::fill).unwrap();
        sim
    }

    #[track_caller]
    fn assert_port(&self, (model, is_input): Port, found: impl IntoIterator<Item = (u32, u32)>) {
        let (port, mut found) = ((self.plan.paths[model].clone(), is_input), Vec::from_iter(found));
        found.sort_unstable();
        let expected = self.expected.get(&port).map_or(&[][..], Vec::as_slice);
        assert_eq!(found, expected, "seed {}, {port:?}", self.seed);
    }

    /// Checks what each leaf has received, and gives their bags.
    #[track_caller]
    fn assert_received(&self, sim: &Simulation<M>) -> Vec<Vec<(u32, Vec<u32>)>> {
        let bags = |&leaf: &usize| {
            let bags = sim.state::<Leaf>(&self.plan.paths[leaf]).unwrap().bags.clone();
            let each = bags.iter().flat_map(|(time, bag)| bag.iter().map(|&value| (*time, value)));
            self.assert_port((leaf, true), each);
            bags
        };
        self.plan.leaves.iter().map(bags).collect()
    }

    fn run(&self, mut sim: Simulation<M>) -> Vec<Vec<(u32, Vec<u32>)>> {
        sim.run_until(END.into()).unwrap();
        self.assert_received(&sim)
    }

    fn plain(&self) {
        let (mut sim, mut sent) = (self.start(None), Vec::new());
        let keep = |time: f64, output: &M::Output| {
            sent.extend(M::sent(output).iter().map(|&value| (time as u32, value)))
        };
        sim.run_until_with(END.into(), keep).unwrap();
        self.assert_port((0, false), sent);
        for bags in self.assert_received(&sim) {
            assert!(bags.is_sorted_by(|one, next| one.0 < next.0), "seed {}", self.seed);
        }
    }

    fn changed(&self) {
        Self::draw(self.seed, true).plain();
    }

    fn selected(&self) {
        self.run(self.start(Some(Select::declaration_order())));
        self.run(self.start(Some(Select::priority(["right", "b", "a"]))));
    }

    fn peeked(&self) {
        let mut sim = self.start(None);
        for _ in 0..END {
            let foreseen = M::sent(sim.peek_output().unwrap().unwrap().1).to_vec();
            sim.step().unwrap();
            assert_eq!(M::sent(sim.output()), foreseen, "seed {}", self.seed);
        }
        assert_eq!(self.assert_received(&sim), self.run(self.start(None)));
    }

    fn resumed(&self) {
        let (mut sim, unbroken) = (self.start(None), self.run(self.start(None)));
        sim.run_until(2.0).unwrap();
        let snapshot = sim.snapshot().unwrap();
        assert_eq!(self.run(sim.fork().unwrap()), unbroken);
        sim.run_until(3.0).unwrap();
        sim.restore(snapshot).unwrap();
        sim.run_until(END.into()).unwrap();
        assert_eq!(self.assert_received(&sim), unbroken);
        for case in [self, &Self::draw(self.seed + 1, false)] {
            sim.reset(case.model.clone()).unwrap();
            sim.inject(3.0, M::fill).unwrap();
            sim.run_until(END.into()).unwrap();
            case.assert_received(&sim);
        }
    }

    fn logged(&self) {
        let (mut sim, mut log) = (self.start(None), Messages::new());
        let mut note = |event: &Event<'_>| {
            if let EventKind::Message { is_input, .. } = event.kind() {
                let message = (event.time().to_f64() as u32, *event.value().get().unwrap());
                log.entry((event.path().into(), is_input)).or_default().push(message);
            }
        };
        sim.observe(&mut note).run_until(END.into()).unwrap();
        assert_eq!(self.assert_received(&sim), self.run(self.start(None)));
        for (model, path) in self.plan.paths.iter().enumerate() {
            for is_input in [true, false] {
                let found = log.remove(&(path.clone(), is_input)).unwrap_or_default();
                self.assert_port((model, is_input), found);
            }
        }
        assert_eq!(log, Messages::new());
    }

    fn probed(&self) {
        for model in self.plan.instances.iter().take(3).copied().chain([self.plan.paths.len() - 1])
        {
            let (mut sim, path) = (self.start(None), &self.plan.paths[model]);
            let mut probes =
                (Probe::input(&format!("{path}.inp")), Probe::output(&format!("{path}.out")));
            sim.observe(&mut probes).run_until(END.into()).unwrap();
            for (probe, is_input) in [(probes.0, true), (probes.1, false)] {
                let values: Vec<(f64, u32)> = probe.into_values();
                self.assert_port((model, is_input), values.iter().map(|one| (one.0 as u32, one.1)));
            }
        }
    }

    fn described(&self) {
        let Plan { paths, leaves, instances, .. } = &self.plan;
        let mut expected = Vec::new();
        for from in leaves.iter().map(|&leaf| (leaf, false)).chain([(0, true)]) {
            self.plan.follow(from, 0, &mut |to, _| {
                if to == (0, false) || (to.1 && leaves.contains(&to.0)) {
                    expected.push((&*paths[from.0], &*paths[to.0]));
                }
            });
        }
        let structure = Structure::of(&self.model).unwrap();
        let listed = structure.couplings().iter().map(|one| (one.from().path(), one.to().path()));
        assert_eq!(sorted(listed), sorted(expected), "seed {}", self.seed);
        let shared = structure.models().iter().filter(|model| model.is_shared());
        let expected = sorted(instances.iter().map(|&instance| &*paths[instance]));
        assert_eq!(sorted(shared.map(|model| model.path())), expected);
    }
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}

macro_rules! tests {
    ($($name:ident: $check:ident, $seeds:expr;)*) => {$(
        #[test]
        fn $name() {
            for seed in 0..$seeds {
                Case::<OwnsAll>::draw(seed, false).$check();
                Case::<Net>::draw(seed, false).$check();
            }
        }
    )*};
}

tests! {
    each_path_delivers_once: plain, 90;
    networks_that_changes_complete_deliver_the_same: changed, 30;
    select_delivers_the_same_messages: selected, 15;
    peeking_foresees_the_output_and_changes_nothing: peeked, 15;
    forks_snapshots_and_resets_run_alike: resumed, 9;
    the_log_has_each_message_once_at_each_port: logged, 21;
    probes_hear_each_message_once: probed, 9;
    the_structure_lists_each_path_and_each_instance: described, 30;
}
