//! Shared components between `coupled!` models and networks: lanes, order, changes and errors.

use devs_runtime::Cause;
use devs_runtime::network::{NetworkError, NetworkModel};
use devs_runtime::observe::{Event, EventKind};
use devs_runtime::prelude::*;

use crate::models::*;

type Net = Network<Relay>;

coupled! {
    #[derive(Clone)]
    struct Owner<R, M> { #[shared] radio: R, inner: M }
}

/// The same model as a network.
fn owning(radio: impl NetworkModel<Time = f64>, inner: impl NetworkModel<Time = f64>) -> Net {
    let mut net = Net::new();
    net.add_shared("radio", radio).unwrap();
    net.add("inner", inner).unwrap();
    net
}

fn holding(name: &str, model: impl NetworkModel<Time = f64>) -> Net {
    let mut net = Net::new();
    net.add(name, model).unwrap();
    net
}

coupled! {
    /// Sends to `radio`, and keeps what it hears.
    #[derive(Clone)]
    struct Station { shot: Shot, log: Log }
    uses { radio: Relay }
    couplings { shot.out -> radio.inp; radio.out -> log.inp; }
}

fn station(at: f64, value: u32) -> Station {
    Station { shot: shot(at, [value]), log: Log::default() }
}

/// The same model as a network.
fn net_station(at: f64, value: u32) -> Net {
    let mut net = Net::new();
    let (shot, log) = (net.add("shot", shot(at, [value])), net.add("log", Log::default()));
    let radio = net.uses::<Relay>("radio").unwrap();
    net.couple(shot.unwrap().output(|p| p.out), radio.input(|p| p.inp)).unwrap();
    net.couple(radio.output(|p| p.out), log.unwrap().input(|p| p.inp)).unwrap();
    net
}

type Bags = Vec<(f64, Vec<u32>)>;

/// The bags of the logs at some paths, once nothing is left to happen.
fn heard<M: Model<Time = f64> + 'static, const N: usize>(model: M, logs: [&str; N]) -> [Bags; N] {
    let mut sim = Simulation::new(model).unwrap();
    sim.run_until(NEVER).unwrap();
    logs.map(|path| sim.state::<Log>(path).unwrap().0.clone())
}

#[test]
fn users_of_both_kinds_send_in_order_of_declaration() {
    let mut users = holding("a", station(1.0, 1));
    users.add("b", net_station(1.0, 2)).unwrap();
    users.add("c", Group { items: vec![net_station(1.0, 3), net_station(1.0, 4)] }).unwrap();
    users.add("d", station(1.0, 5)).unwrap();
    let logs = ["inner.a.log", "inner.b.log", "inner.c.items[1].log"];
    let all = [(); 3].map(|()| vec![(1.0, vec![1, 2, 3, 4, 5])]);
    assert_eq!(heard(Owner { radio: Relay::default(), inner: users.clone() }, logs), all);
    assert_eq!(heard(owning(Relay::default(), users), logs), all);
}

#[test]
fn copies_arrive_in_the_order_in_which_their_users_are_declared() {
    coupled! {
        #[derive(Clone)]
        struct Tap { #[param] add: u32 }
        outputs { out: u32 }
        uses { radio: Shot }
        couplings { radio.out -> self.out map |value| value + self.add; }
    }
    let (mut net, mut middle) = (Net::new(), Net::new());
    let radio = middle.uses::<Shot>("radio").unwrap();
    middle.couple_map(radio.output(|p| p.out), middle.output(|p| p.out), |n| n + 20).unwrap();
    let log = net.add("log", Log::default()).unwrap();
    for source in [
        net.add("first", Tap { add: 10 }).unwrap().output(|p| p.out),
        net.add("middle", middle).unwrap().output(|p| p.out),
        net.add("last", Tap { add: 30 }).unwrap().output(|p| p.out),
    ] {
        net.couple(source, log.input(|p| p.inp)).unwrap();
    }
    let expected = [vec![(1.0, vec![11, 21, 31, 12, 22, 32])]];
    assert_eq!(heard(owning(shot(1.0, [1, 2]), net.clone()), ["inner.log"]), expected);
    assert_eq!(heard(Owner { radio: shot(1.0, [1, 2]), inner: net }, ["inner.log"]), expected);
}

/// Passes each message on, on the next lane.
#[atomic(inputs(inp[]: u32), outputs(out[]: u32))]
#[derive(Clone, Default)]
struct Shifter(Vec<(usize, u32)>);

impl Atomic for Shifter {
    fn time_advance(&self) -> f64 {
        if self.0.is_empty() { NEVER } else { 1.0 }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        self.0.iter().for_each(|&(lane, value)| out.out.push(lane + 1, value));
    }
    fn internal(&mut self, _: &mut Context) {
        self.0.clear();
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.0.extend(input.inp.iter().map(|(lane, &value)| (lane, value)));
    }
}

coupled! {
    /// Sends ten times its lane on that lane, and keeps the half of what comes back on it.
    #[derive(Clone)]
    struct Caller { shot: Shot, log: Log, #[param] lane: usize }
    uses { radio: Shifter }
    couplings {
        shot.out -> radio.inp[self.lane] map |value| 10 * value;
        radio.out[self.lane] -> log.inp filter_map |value| (value > 0).then_some(value / 2);
    }
}

fn callers() -> Net {
    let mut callers = Net::new();
    for lane in 0..5 {
        let (shot, log) = (shot(1.0, [lane as u32]), Log::default());
        if lane % 2 == 0 {
            callers.add(format!("m{lane}"), Caller { shot, log, lane }).unwrap();
            continue;
        }
        let mut net = Net::new();
        let (shot, log) = (net.add("shot", shot).unwrap(), net.add("log", log).unwrap());
        let radio = net.uses::<Shifter>("radio").unwrap();
        let (inp, out) = (radio.input(|p| p.inp).lane(lane), radio.output(|p| p.out).lane(lane));
        net.couple_map(shot.output(|p| p.out), inp, |value| 10 * value).unwrap();
        net.couple_filter_map(out, log.input(|p| p.inp), |n| (n > 0).then_some(n / 2)).unwrap();
        callers.add(format!("m{lane}"), net).unwrap();
    }
    callers
}

#[test]
fn lanes_and_translations_hold_both_ways() {
    let logs = ["inner.m0.log", "inner.m1.log", "inner.m2.log", "inner.m3.log", "inner.m4.log"];
    let one = |value| vec![(2.0, vec![value])];
    let expected = [vec![], vec![], one(5), one(10), one(15)];
    assert_eq!(heard(Owner { radio: Shifter::default(), inner: callers() }, logs), expected);
    assert_eq!(heard(owning(Shifter::default(), callers()), logs), expected);
}

#[test]
fn a_coupling_between_instances_counts_once_for_its_lanes() {
    coupled! {
        #[derive(Clone)]
        struct Link {}
        uses { radio: Shifter, far: Shifter }
        couplings { radio.out[i] -> far.inp[i]; radio.out[1] -> far.inp[5]; }
    }
    coupled! {
        struct Top { shot: Shot, #[shared] far: Shifter, #[shared] radio: Shifter, links: Net }
        couplings { shot.out -> radio.inp[0]; shot.out -> radio.inp[1]; }
    }
    let mut link = Net::new();
    let radio = link.uses::<Shifter>("radio").unwrap().output(|p| p.out);
    let far = link.uses::<Shifter>("far").unwrap().input(|p| p.inp);
    link.couple(radio, far).unwrap();
    link.couple(radio.lane(1), far.lane(5)).unwrap();
    link.couple(radio.lane(2), far.lane(5)).unwrap();
    let mut links = holding("a", Link {});
    links.add("b", link.clone()).unwrap();
    links.add("c", Group { items: vec![link.clone(), link] }).unwrap();
    links.add("d", Link {}).unwrap();

    let mut net = holding("links", links.clone());
    let sender = net.add("shot", shot(1.0, [7])).unwrap().output(|p| p.out);
    net.add_shared("far", Shifter::default()).unwrap();
    let radio = net.add_shared("radio", Shifter::default()).unwrap().input(|p| p.inp);
    (0..2).for_each(|lane| net.couple(sender, radio.lane(lane)).unwrap());

    fn check(model: impl Model<Time = f64> + 'static) {
        let structure = Structure::of(&model).unwrap();
        assert_eq!(structure.couplings().iter().filter(|one| one.to().path() == "far").count(), 3);
        let mut sim = Simulation::new(model).unwrap();
        sim.run_until(2.0).unwrap();
        let mut arrived = sim.state::<Shifter>("far").unwrap().0.clone();
        arrived.sort_unstable();
        assert_eq!(arrived, [(1, 7), (2, 7), (5, 7), (5, 7)]);
    }
    check(net);
    check(Top { shot: shot(1.0, [7]), far: Shifter::default(), radio: Shifter::default(), links });
}

#[test]
fn each_copy_that_leaves_a_shared_network_takes_a_coupling_to_another_instance() {
    coupled! {
        #[derive(Clone)]
        struct Link {}
        uses { radio: Net, log: Log }
        couplings { radio.out -> log.inp; }
    }
    #[interface(outputs(one: u32, two: u32))]
    struct Two;
    let (mut radio, mut two) = (Net::new(), Network::<Two>::new());
    let sender = two.add("shot", shot(1.0, [7])).unwrap().output(|p| p.out);
    two.couple(sender, two.output(|p| p.one)).unwrap();
    two.couple_map(sender, two.output(|p| p.two), |value| value + 1).unwrap();
    let two = radio.add("two", two).unwrap();
    radio.couple(two.output(|p| p.one), radio.output(|p| p.out)).unwrap();
    radio.couple(two.output(|p| p.two), radio.output(|p| p.out)).unwrap();
    let mut net = owning(radio, Group { items: vec![Link {}, Link {}] });
    net.add_shared("log", Log::default()).unwrap();
    assert_eq!(heard(net, ["log"]), [vec![(1.0, vec![7, 8])]]);
}

#[test]
fn the_domain_of_a_shared_networks_input_is_checked() {
    #[interface(inputs(#[domain(..5)] inp: u32))]
    struct Small;
    coupled! {
        #[derive(Clone)]
        struct Sender { shot: Shot }
        uses { radio: Network<Small> }
        couplings { shot.out -> radio.inp; }
    }
    let mut radio = Network::<Small>::new();
    let log = radio.add("log", Log::default()).unwrap();
    radio.couple(radio.input(|p| p.inp), log.input(|p| p.inp)).unwrap();
    let net = owning(radio, Sender { shot: shot(1.0, [9]) });
    let mut sim = Simulation::builder(net).check_domains(true).build().unwrap();
    let error = sim.run_until(NEVER).unwrap_err();
    assert!(matches!(error.cause(), Cause::OutsideDomain { .. }), "{error}");
    assert_eq!(error.path(), "radio");
}

#[test]
fn the_log_names_the_sender_of_a_message_to_an_instance() {
    fn senders(model: impl Model<Time = f64> + 'static) -> Vec<String> {
        let mut senders = Vec::new();
        let mut note = |event: &Event<'_>| {
            if let EventKind::Message { is_input: true, sender, .. } = event.kind()
                && event.path() == "radio"
            {
                senders.push(sender.unwrap_or("nobody").to_string());
            }
        };
        Simulation::new(model).unwrap().observe(&mut note).run_until(NEVER).unwrap();
        senders
    }
    // A network within `coupled!` is the sender of all that leaves it.
    let inner = Group { items: vec![net_station(1.0, 1), net_station(1.0, 2)] };
    let networks = ["inner.items[0]", "inner.items[1]"];
    assert_eq!(senders(Owner { radio: Relay::default(), inner: inner.clone() }), networks);
    assert_eq!(senders(owning(Relay::default(), inner)), networks);
    assert_eq!(senders(owning(Relay::default(), station(1.0, 1))), ["inner.shot"]);
}

#[test]
fn select_orders_the_users() {
    fn bags(model: impl Model<Time = f64> + 'static) -> Bags {
        let select = Select::priority(["radio", "inner.c", "inner.b.shot"]);
        let mut sim = Simulation::builder(model).select(select).build().unwrap();
        sim.run_until(NEVER).unwrap();
        sim.state::<Log>("inner.a.log").unwrap().0.clone()
    }
    let mut users = holding("a", station(1.0, 1));
    users.add("b", net_station(1.0, 2)).unwrap();
    users.add("c", station(1.0, 3)).unwrap();
    let expected = [3, 2, 1].map(|value| (1.0, vec![value]));
    assert_eq!(bags(Owner { radio: Relay::default(), inner: users.clone() }), expected);
    assert_eq!(bags(owning(Relay::default(), users)), expected);
}

/// Has a network make a change at a time.
fn change_at(net: &mut Net, time: f64, change: fn(&mut Net) -> Result<(), NetworkError>) {
    let timer = net.add(format!("at_{time}"), shot(time, [0])).unwrap();
    net.couple_map(timer.output(|p| p.out), net.changes(), move |_| Change::new(change)).unwrap();
}

/// A network without users, which gains three at time 1 and loses two of them at time 4. Each sends
/// its number that long after it has come.
fn coming_and_going() -> Net {
    let mut net = Net::new();
    change_at(&mut net, 1.0, |net| {
        net.add("a", station(1.0, 1))?;
        net.add("b", net_station(2.0, 2))?;
        net.add("c", Group { items: vec![net_station(4.0, 4)] }).map(drop)
    });
    change_at(&mut net, 4.0, |net| {
        net.remove(net.find::<Station>("a")?)?;
        net.remove(net.find::<Net>("b")?)
    });
    change_at(&mut net, 6.0, |net| net.add("a", station(1.0, 9)).map(drop));
    net
}

#[test]
fn users_come_and_go() {
    fn check(model: impl Model<Time = f64> + Clone + 'static) {
        let all = [(2.0, 1), (3.0, 2), (5.0, 4), (7.0, 9)].map(|(time, value)| (time, vec![value]));
        let mut sim = Simulation::new(model.clone()).unwrap();
        sim.run_until(3.0).unwrap();
        assert_eq!(sim.state::<Log>("inner.b.log").unwrap().0, all[..2]);
        let resumed = Simulation::resume(sim.snapshot().unwrap()).unwrap();
        let mut reset = sim.fork().unwrap();
        reset.reset(model).unwrap();
        for mut sim in [sim, resumed, reset] {
            sim.run_until(NEVER).unwrap();
            assert_eq!(sim.state::<Log>("inner.c.items[0].log").unwrap().0, all);
            assert_eq!(sim.state::<Log>("inner.a.log").unwrap().0, all[3..]);
            let structure = Structure::of(sim.model()).unwrap();
            assert_eq!(structure.influencees("radio"), ["inner.c.items[0].log", "inner.a.log"]);
        }
    }
    check(Owner { radio: Relay::default(), inner: coming_and_going() });
    check(owning(Relay::default(), coming_and_going()));
}

#[test]
fn members_follow_the_changes_of_a_shared_network() {
    coupled! {
        #[derive(Clone)]
        struct Sender { shots: Vec<Shot> }
        uses { radio: Net }
        couplings { shots[..].out -> radio.inp; }
    }
    fn listen(net: &mut Net, name: &str) -> Result<(), NetworkError> {
        let log = net.add(name, Log::default())?;
        net.couple(net.input(|p| p.inp), log.input(|p| p.inp))
    }
    let mut radio = Net::new();
    listen(&mut radio, "first").unwrap();
    change_at(&mut radio, 2.0, |net| listen(net, "second"));
    change_at(&mut radio, 4.0, |net| {
        net.uncouple(net.input(|p| p.inp), net.find::<Log>("first")?.input(|p| p.inp))
    });
    let shots = Vec::from([1, 3, 5].map(|time| shot(time.into(), [time])));
    let logs = heard(owning(radio, Sender { shots }), ["radio.first", "radio.second"]);
    assert_eq!(logs, [[1, 3], [3, 5]].map(|times| times.map(|time| (time.into(), vec![time]))));
}

#[test]
fn an_outer_instance_can_ask_for_a_change() {
    let mut inner = Net::new();
    let radio = inner.uses::<Shot>("radio").unwrap().output(|p| p.out);
    let add = |value| Change::new(move |net| net.add("new", shot(NEVER, [value])).map(drop));
    inner.couple_map(radio, inner.changes(), add).unwrap();
    let owner = finish(Owner { radio: shot(1.0, [1]), inner });
    assert_eq!(Vec::from_iter(owner.inner.names()), ["radio", "new"]);
}

#[test]
fn a_reset_may_change_what_a_member_uses() {
    let model = |item| {
        let mut net = owning(Relay::default(), Group { items: vec![item] });
        net.add("station", station(1.0, 1)).unwrap();
        net
    };
    let mut sim = Simulation::new(model(Net::new())).unwrap();
    sim.run_until(NEVER).unwrap();
    sim.reset(model(net_station(2.0, 2))).unwrap();
    sim.run_until(NEVER).unwrap();
    assert_eq!(sim.state::<Log>("inner.items[0].log").unwrap().values(), [1, 2]);
}

#[test]
fn a_network_within_a_member_gains_users_only_of_what_the_member_uses() {
    let nested = |item| owning(Relay::default(), Group { items: vec![coming_and_going(), item] });
    let [bags] = heard(nested(net_station(NEVER, 0)), ["inner.items[0].c.items[0].log"]);
    assert_eq!(bags, [(2.0, vec![1]), (3.0, vec![2]), (5.0, vec![4]), (7.0, vec![9])]);
    fails(nested(Net::new()), "inner.items[0].a", "uses `radio`, but no");
}

#[test]
fn a_shared_member_fails_when_its_output_comes_back_to_it() {
    coupled! {
        #[derive(Clone)]
        struct Apart { shot: Shot, log: Log }
        inputs { inp: u32 }
        outputs { out: u32 }
        couplings { self.inp -> log.inp; shot.out -> self.out; }
    }
    let radio = Apart { shot: shot(1.0, [1]), log: Log::default() };
    let mut net = owning(radio, feeder::<Apart>());
    let (radio, inner) = (net.find::<Apart>("radio"), net.find::<Feeder<Apart>>("inner"));
    net.couple(radio.unwrap().output(|p| p.out), inner.unwrap().input(|p| p.inp)).unwrap();
    fails(net, "radio.shot", "coupled to itself");
}

#[track_caller]
fn assert_sharing(error: SimError, path: &str, words: &str) {
    assert!(matches!(error.cause(), Cause::InvalidSharing(_)), "{error}");
    assert_eq!(error.path(), path, "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

#[track_caller]
fn refused(model: impl Model, path: &str, words: &str) {
    assert_sharing(Structure::of(&model).expect_err("it has a structure"), path, words);
    assert_sharing(Simulation::new(model).err().expect("it is built"), path, words);
}

#[track_caller]
fn fails(net: Net, path: &str, words: &str) {
    assert_sharing(Simulation::new(net).unwrap().run_until(NEVER).unwrap_err(), path, words);
}

#[test]
fn an_occurrence_needs_an_owner() {
    let nested = Group { items: vec![holding("user", net_station(1.0, 1))] };
    refused(holding("group", nested), "group.items[0].user.radio", "uses `radio`, but no");
    let nested = holding("user", Group { items: vec![station(1.0, 1)] });
    refused(Group { items: vec![nested] }, "items[0].user.items[0]", "uses `radio`, but no");
}

#[test]
fn the_nearest_instance_must_have_the_type() {
    let inner = Owner { radio: Log::default(), inner: net_station(1.0, 1) };
    refused(owning(Relay::default(), inner), "inner.inner.radio", "Log`");
    let inner = owning(Log::default(), station(1.0, 1));
    refused(Owner { radio: Relay::default(), inner }, "inner.inner", "Log`");
}

#[test]
fn a_change_cannot_leave_a_member_without_its_instance() {
    let mut net = owning(Relay::default(), station(2.0, 1));
    change_at(&mut net, 1.0, |net| net.remove(net.find::<Relay>("radio")?));
    fails(net, "radio", "while it has occurrences");
    let mut net = Net::new();
    change_at(&mut net, 1.0, |net| net.add("late", station(1.0, 1)).map(drop));
    fails(net, "late", "uses `radio`, but no");
}

coupled! {
    /// Sends its input to `radio`.
    #[derive(Clone)]
    struct Feeder<R> { #[param] radio_type: std::marker::PhantomData<R> }
    inputs { inp: u32 }
    uses { radio: R }
    couplings { self.inp -> radio.inp; }
}

fn feeder<R>() -> Feeder<R> {
    Feeder { radio_type: std::marker::PhantomData }
}

#[test]
fn an_instance_cannot_contain_itself() {
    let around = holding("feeder", feeder::<Net>());
    refused(Owner { radio: around.clone(), inner: Net::new() }, "radio", "itself");
    refused(owning(around, Net::new()), "radio.feeder", "itself");
    let mut user = Net::new();
    user.uses::<Bank<Net>>("radio").unwrap();
    refused(owning(Bank { items: vec![user] }, Net::new()), "radio", "itself");
}

#[test]
fn instances_of_two_kinds_cannot_contain_each_other() {
    let mut far = Net::new();
    far.uses::<Feeder<Net>>("feeder").unwrap();
    let mut net = Net::new();
    net.add_shared("radio", far).unwrap();
    net.add_shared("feeder", feeder::<Net>()).unwrap();
    refused(net, "feeder", "itself");
}

#[test]
fn an_instance_cannot_reach_itself_through_the_other_kind() {
    coupled! {
        struct Top { #[shared] radio: Relay, inner: Net }
        couplings { radio.out -> inner.inp; }
    }
    let mut inner = Net::new();
    let radio = inner.uses::<Relay>("radio").unwrap();
    inner.couple(inner.input(|p| p.inp), radio.input(|p| p.inp)).unwrap();
    refused(Top { radio: Relay::default(), inner }, "radio", "coupled to itself");

    let mut net = owning(Relay::default(), feeder::<Relay>());
    let (radio, inner) = (net.find::<Relay>("radio"), net.find::<Feeder<Relay>>("inner"));
    net.couple(radio.unwrap().output(|p| p.out), inner.unwrap().input(|p| p.inp)).unwrap();
    refused(net.clone(), "radio", "coupled to itself");
    refused(holding("group", Group { items: vec![net] }), "group.items[0].radio", "to itself");
}
