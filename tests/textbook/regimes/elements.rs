//! What a grid may hold other than atomic models.

use std::sync::Arc;

use devs_runtime::Bag;
use devs_runtime::prelude::*;

use super::layout::{child, own, translated};
use crate::actor::{Custom, Mind, Plain, follow, moment};
use crate::dice::{Climate, Dice};
use crate::leaf::Leaf;
use crate::models::{Description, Subject, ports};
use crate::support::hashing::mix;
use crate::support::textbook::{Behaviour, Moment};
use crate::support::tree::{Bags, Coupled, Link, Node};

fn coupled<const N: usize>(
    children: [(&str, Description<f64>); N],
    links: impl IntoIterator<Item: Into<Link>>,
) -> Description<f64> {
    let children = children.map(|(name, child)| (name.into(), child)).into();
    Node::Coupled(Coupled { children, links: links.into_iter().map(Into::into).collect() })
}

/// A coupled model that only passes on the ports of its one child.
pub fn wrapping(inner: Description<f64>) -> Description<f64> {
    let both_ways = |port| [[own(port), child(0, port)], [child(0, port), own(port)]];
    coupled([("inner", inner)], [0, 1].into_iter().flat_map(both_ways))
}

/// The climate of a leaf that misses some of its element's events.
fn slower(dice: &mut Dice, climate: &Climate<f64>) -> Arc<Climate<f64>> {
    let mut slower = climate.clone();
    slower.timetable.iter_mut().for_each(|timetable| timetable.retain(|_| dice.percent(70)));
    Arc::new(slower)
}

coupled! {
    #[derive(Clone)]
    pub struct Wrapper { inner: Custom<f64> }
    inputs { i0: u32, i1: u32 }
    outputs { o0: u32, o1: u32 }
    couplings { self.i0 -> inner.i0; self.i1 -> inner.i1; inner.o0 -> self.o0; inner.o1 -> self.o1; }
}

impl Subject<f64> for Wrapper {
    fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, _: usize) -> Self {
        Self { inner: Subject::draw(dice, climate, 0) }
    }
    fn describe(&self) -> Description<f64> {
        wrapping(self.inner.describe())
    }
    ports!();
}

coupled! {
    /// If it `mingles`, each leaf feeds a bag that the neighbours feed too, and both send on `o0`.
    #[derive(Clone)]
    pub struct Duo { first: Plain<f64>, second: Custom<f64>, #[param] mingles: bool }
    inputs { i0: u32, i1: u32 }
    outputs { o0: u32, o1: u32 }
    couplings {
        self.i0 -> first.i0;
        self.i1 -> second.i1 map |x| mix(x, 1);
        first.o0 -> self.o0;
        second.o1 -> self.o1 filter_map |x| (x % 4 != 0).then_some(x / 2);
        first.o1 -> second.i0;
        second.o0 -> first.i1;
        second.o0 -> first.i0, self.o0 if self.mingles;
        first.o1 -> second.i1 if self.mingles;
    }
}

impl Subject<f64> for Duo {
    fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, mingles: usize) -> Self {
        let slower = slower(dice, climate);
        let (first, second) = (Subject::draw(dice, climate, 0), Subject::draw(dice, &slower, 0));
        Self { first, second, mingles: mingles != 0 }
    }
    fn describe(&self) -> Description<f64> {
        let mut links = vec![
            [own(0), child(0, 0)].into(),
            translated([own(1), child(1, 1)], |x| Some(mix(x, 1))),
            [child(0, 0), own(0)].into(),
            translated([child(1, 1), own(1)], |x| (x % 4 != 0).then_some(x / 2)),
            [child(0, 1), child(1, 0)].into(),
            [child(1, 0), child(0, 1)].into(),
        ];
        if self.mingles {
            let more =
                [[child(1, 0), child(0, 0)], [child(1, 0), own(0)], [child(0, 1), child(1, 1)]];
            links.extend(more.map(Link::from));
        }
        coupled([("first", self.first.describe()), ("second", self.second.describe())], links)
    }
    ports!();
}

coupled! {
    /// Both leaves hear `i0` as it comes, and one hears the other.
    #[derive(Clone)]
    pub struct Fork { first: Plain<f64>, second: Custom<f64> }
    inputs { i0: u32, i1: u32 }
    outputs { o0: u32, o1: u32 }
    couplings {
        self.i0 -> first.i0, second.i0;
        self.i1 -> second.i1;
        second.o0 -> first.i1;
        first.o0 -> self.o0;
        second.o1 -> self.o1;
    }
}

impl Subject<f64> for Fork {
    fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, _: usize) -> Self {
        let Duo { first, second, .. } = Subject::draw(dice, climate, 0);
        Self { first, second }
    }
    fn describe(&self) -> Description<f64> {
        let links = [
            [own(0), child(0, 0)],
            [own(0), child(1, 0)],
            [own(1), child(1, 1)],
            [child(1, 0), child(0, 1)],
            [child(0, 0), own(0)],
            [child(1, 1), own(1)],
        ];
        coupled([("first", self.first.describe()), ("second", self.second.describe())], links)
    }
    ports!();
}

coupled! {
    /// Each has its own length, which may be zero, and its own leaf that hears `i1`.
    #[derive(Clone)]
    pub struct Bunch { leaves: Vec<Custom<f64>>, #[param] hears: usize }
    inputs { i0: u32, i1: u32 }
    outputs { o0: u32, o1: u32 }
    couplings {
        self.i0 -> leaves[..].i0;
        self.i1 -> leaves[self.hears].i1 if self.hears < self.leaves.len();
        leaves[i].o1 -> leaves[i - 1].i0 if i > 0;
        leaves[..].o0 -> self.o0;
        leaves[i].o1 -> self.o1 if i == 0;
    }
}

impl Subject<f64> for Bunch {
    fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, _: usize) -> Self {
        let leaves = (0..dice.pick(&[0, 1, 1, 1, 2, 3])).map(|_| Subject::draw(dice, climate, 0));
        Self { leaves: leaves.collect(), hears: dice.below(2) }
    }
    fn describe(&self) -> Description<f64> {
        let (mut children, mut links) = (Vec::new(), Vec::new());
        for (i, leaf) in self.leaves.iter().enumerate() {
            children.push((format!("leaves[{i}]"), leaf.describe()));
            links.extend([[own(0), child(i, 0)], [child(i, 0), own(0)]]);
            links.extend((i == self.hears).then_some([own(1), child(i, 1)]));
            links.push([child(i, 1), if i == 0 { own(1) } else { child(i - 1, 0) }]);
        }
        Node::Coupled(Coupled { children, links: links.into_iter().map(Link::from).collect() })
    }
    ports!();
}

/// It proposes to itself whether it was imminent, and its input.
#[component(proposal = (bool, Option<Bags>), inputs(i0: u32, i1: u32), outputs(o0: u32, o1: u32))]
#[derive(Clone)]
pub struct Hermit(Mind<f64>);

impl Component for Hermit {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        self.0.time_advance().unwrap_or(f64::INFINITY)
    }
    fn output(&self, view: &View<Self>, out: &mut Self::Output) {
        let (now, elapsed) = (view.now(), view.elapsed());
        let [first, second] = self.0.output(Moment { now, elapsed, pending: None });
        out.o0.extend(first);
        out.o1.extend(second);
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self((true, None));
    }
    fn external(&self, _: &View<Self>, input: &Self::Input, propose: &mut Propose<Self>) {
        propose.to_self((false, Some([input.i0.to_vec(), input.i1.to_vec()])));
    }
    fn confluent(&self, _: &View<Self>, input: &Self::Input, propose: &mut Propose<Self>) {
        propose.to_self((true, Some([input.i0.to_vec(), input.i1.to_vec()])));
    }
    fn reaction(&mut self, cx: &mut Context, proposals: &Proposals<Self>) {
        let plan = match &*proposals.iter().next().unwrap() {
            (_, None) => self.0.internal(moment(cx)),
            (false, Some([i0, i1])) => self.0.external(moment(cx), [i0, i1]),
            (true, Some([i0, i1])) => self.0.confluent(moment(cx), [i0, i1]).unwrap(),
        };
        follow(plan, cx);
    }
}

multicomponent! {
    /// A multicomponent that behaves as one actor.
    #[derive(Clone)]
    pub struct Hermitage { hermit: Hermit }
    inputs { i0: u32, i1: u32 }
    outputs { o0: u32, o1: u32 }
}

impl Subject<f64> for Hermitage {
    fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, _: usize) -> Self {
        Self { hermit: Hermit(Mind::draw(dice, climate, true)) }
    }
    fn describe(&self) -> Description<f64> {
        Node::Atomic(Leaf::Actor(self.hermit.0.clone()))
    }
    ports!();
}

#[interface(inputs(i0: u32, i1: u32), outputs(o0: u32, o1: u32))]
pub struct PodPorts;

/// Each port serves one member, so bags are the same whether the network is one leaf or two.
pub type Pod = Network<PodPorts>;

impl Subject<f64> for Pod {
    fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, _: usize) -> Self {
        let (mut pod, slower) = (Self::new(), slower(dice, climate));
        let first = pod.add("first", Plain::draw(dice, climate, 0)).unwrap();
        let second = pod.add("second", Custom::draw(dice, &slower, 0)).unwrap();
        for (from, to) in [
            (pod.input(|p| p.i0), first.input(|p| p.i0)),
            (pod.input(|p| p.i1), second.input(|p| p.i1)),
            (first.output(|p| p.o0), pod.output(|p| p.o0)),
            (second.output(|p| p.o1), pod.output(|p| p.o1)),
            (first.output(|p| p.o1), second.input(|p| p.i0)),
        ] {
            pod.couple(from, to).unwrap();
        }
        pod
    }
    fn describe(&self) -> Description<f64> {
        describe_pod(self.models().last(), self.models().last())
    }
    ports!();
}

pub fn describe_pod(first: Option<&Plain<f64>>, second: Option<&Custom<f64>>) -> Description<f64> {
    let (first, second) = (first.unwrap().describe(), second.unwrap().describe());
    let links = [
        [own(0), child(0, 0)],
        [own(1), child(1, 1)],
        [child(0, 0), own(0)],
        [child(1, 1), own(1)],
        [child(0, 1), child(1, 0)],
    ];
    coupled([("first", first), ("second", second)], links)
}
