//! The multiPDEVS vectors. Components with and without input are two types, on adjacency lists.

#![allow(dead_code, reason = "a folder of vectors may have no multiPDEVS case")]

use std::cell::Cell;
use std::rc::Rc;

use devs_runtime::prelude::*;

use crate::support::hashing::{absorb, mix};
use crate::support::multi_vectors::{Case, Description};
use crate::support::vectors::merged;

include!(concat!(env!("OUT_DIR"), "/multipdevs.rs"));

const OPEN: usize = 0;
const CLOSED: usize = 1;

/// A case, and the identities of the components in each of the two fields.
struct Setting {
    case: Case,
    fields: [Vec<usize>; 2],
}

impl Setting {
    fn identity(&self, id: ComponentId) -> usize {
        self.fields[id.field()][id.index()]
    }

    fn reads(&self, holders: usize, index: usize, targets: usize) -> Vec<usize> {
        self.among(targets, &self.case.components[self.fields[holders][index]].reads)
    }

    fn writes(&self, holders: usize, index: usize, targets: usize) -> Vec<usize> {
        self.among(targets, &self.case.components[self.fields[holders][index]].writes)
    }

    /// The indices, in one field, of those identities that it holds.
    fn among(&self, field: usize, identities: &[usize]) -> Vec<usize> {
        identities.iter().filter_map(|d| self.fields[field].binary_search(d).ok()).collect()
    }
}

struct State {
    setting: Rc<Setting>,
    d: usize,
    h: u32,
    n: u32,
    /// The calls of the three transitions, which cannot change the state.
    calls: [Cell<u32>; 3],
}

impl State {
    fn description(&self) -> &Description {
        &self.setting.case.components[self.d]
    }

    fn pick(&self, key: u32) -> f64 {
        self.description().parameters.pick(key, self.n).unwrap_or(f64::INFINITY)
    }

    /// `E`: the elapsed time as transitions and reactions read it.
    fn for_transition(&self, elapsed: f64) -> f64 {
        if self.setting.case.level == 0 && elapsed == self.pick(self.h) { 0.0 } else { elapsed }
    }

    /// `O`: the elapsed time as output functions read it.
    fn for_output(&self, elapsed: f64) -> f64 {
        if self.setting.case.level == 0 { 0.0 } else { elapsed }
    }

    fn proposal(&self, r: u32, to: ComponentId, external: bool) -> Option<u32> {
        let j = self.setting.identity(to);
        let p = mix(r, j as u32);
        ((p >> 8) % 4 < self.description().density || (j == self.d && !external)).then_some(p)
    }

    fn result(&self) -> [u32; 5] {
        let [int, ext, con] = self.calls.each_ref().map(Cell::get);
        [self.h, int, ext, con, self.n]
    }
}

macro_rules! hasher {
    ($name:ident, [$($inputs:tt)*], $($transitions:tt)*) => {
        #[component(
            proposal = u32,
            reads(open_read[]: Open, closed_read[]: Closed),
            writes(open_written[]: Open, closed_written[]: Closed),
            outputs(o0: u32, o1: u32),
            $($inputs)*
        )]
        struct $name(State);

        impl $name {
            fn view(&self, view: &View<Self>, f: fn(&State, f64) -> f64) -> u32 {
                let open = view.open_read.iter().map(|i| (&i.state().0, i.elapsed()));
                let closed = view.closed_read.iter().map(|i| (&i.state().0, i.elapsed()));
                let mut all: Vec<_> = open.chain(closed).collect();
                all.sort_by_key(|(state, _)| state.d);
                all.into_iter().fold(self.0.d as u32, |v, (i, e)| mix(mix(v, i.h), f(i, e) as u64 as u32))
            }

            /// `kind` is 1 for internal, 2 for external and 3 for confluent.
            fn run(&self, view: &View<Self>, kind: u32, x: Option<[&[u32]; 2]>, propose: &mut Propose<Self>) {
                self.0.calls[kind as usize - 1].update(|calls| calls + 1);
                let r = mix(self.view(view, State::for_transition), kind);
                let r = x.map_or(r, |x| absorb(r, x));
                let roles = &mut **propose;
                for role in [&mut roles.open_written, &mut roles.closed_written] {
                    for target in role.targets() {
                        if let Some(p) = self.0.proposal(r, target.id(), kind == 2) {
                            role.to(target.id(), p);
                        }
                    }
                }
            }
        }

        impl Component for $name {
            fn time_advance(&self, view: &View<Self>) -> f64 {
                let level = self.0.setting.case.level;
                self.0.pick(if level == 2 { self.view(view, |_, e| e) } else { self.0.h })
            }
            fn output(&self, view: &View<Self>, out: &mut Self::Output) {
                let key = self.view(view, State::for_output);
                let [first, second] = self.0.description().parameters.emit(key);
                out.o0.extend(first);
                out.o1.extend(second);
            }
            fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
                self.run(view, 1, None, propose);
            }
            $($transitions)*
            fn reaction(&mut self, cx: &mut Context, proposals: &Proposals<Self>) {
                let state = &mut self.0;
                let base = proposals.own().copied().unwrap_or(state.h);
                let sum = proposals.iter().fold(0_u32, |sum, p| {
                    sum.wrapping_add(mix(mix(6, state.setting.identity(p.proposer()) as u32), *p))
                });
                let elapsed = state.for_transition(cx.elapsed()) as u64 as u32;
                state.h = [4, elapsed, proposals.len() as u32, sum].into_iter().fold(base, mix);
                state.n += 1;
            }
        }
    };
}

hasher!(Closed, [],);
hasher! {
    Open, [inputs(i0: u32, i1: u32)],
    fn external(&self, view: &View<Self>, x: &Self::Input, propose: &mut Propose<Self>) {
        self.run(view, 2, Some([&x.i0, &x.i1]), propose);
    }
    fn confluent(&self, view: &View<Self>, x: &Self::Input, propose: &mut Propose<Self>) {
        self.run(view, 3, Some([&x.i0, &x.i1]), propose);
    }
}

multicomponent! {
    struct Root { open: Vec<Open>, closed: Vec<Closed>, #[param] setting: Rc<Setting> }
    inputs { i0: u32, i1: u32 }
    outputs { o0: u32, o1: u32 }
    influences {
        open[i].open_read = open[j] for j in self.setting.reads(OPEN, i, OPEN);
        open[i].closed_read = closed[j] for j in self.setting.reads(OPEN, i, CLOSED);
        open[i].open_written = open[j] for j in self.setting.writes(OPEN, i, OPEN);
        open[i].closed_written = closed[j] for j in self.setting.writes(OPEN, i, CLOSED);
        closed[i].open_read = open[j] for j in self.setting.reads(CLOSED, i, OPEN);
        closed[i].closed_read = closed[j] for j in self.setting.reads(CLOSED, i, CLOSED);
        closed[i].open_written = open[j] for j in self.setting.writes(CLOSED, i, OPEN);
        closed[i].closed_written = closed[j] for j in self.setting.writes(CLOSED, i, CLOSED);
    }
}

fn check(line: &str) {
    let case = Case::parse(line).unwrap();
    let (open, closed) = (0..case.components.len()).partition(|&d| case.components[d].ext);
    let setting = Rc::new(Setting { case, fields: [open, closed] });
    let Setting { case, fields } = &*setting;
    let state = |&d: &usize| {
        let h = case.components[d].parameters.seed;
        State { setting: setting.clone(), d, h, n: 0, calls: Default::default() }
    };
    let mut builder = Simulation::builder(Root {
        open: fields[OPEN].iter().map(state).map(Open).collect(),
        closed: fields[CLOSED].iter().map(state).map(Closed).collect(),
        setting: setting.clone(),
    });
    for (name, identities) in ["open", "closed"].into_iter().zip(fields) {
        for (index, &d) in identities.iter().enumerate() {
            let elapsed = f64::from(case.components[d].parameters.e0);
            builder = builder.elapsed(format!("{name}[{index}]"), elapsed);
        }
    }
    let mut sim = builder.build().unwrap();
    for (time, [first, second]) in case.inputs.clone() {
        sim.inject(time, |x| {
            x.i0.extend(first);
            x.i1.extend(second);
        })
        .unwrap();
    }
    let mut rounds = Vec::new();
    sim.run_until_with(case.end, |time, y| rounds.push((time, [y.o0.to_vec(), y.o1.to_vec()])))
        .unwrap();
    assert_eq!(merged(rounds), case.outputs, "the outputs of {}", case.id);

    let Root { open, closed, .. } = sim.model();
    let mut states: Vec<_> = open.iter().map(|c| &c.0).chain(closed.iter().map(|c| &c.0)).collect();
    states.sort_by_key(|state| state.d);
    let results: Vec<_> = states.into_iter().map(State::result).collect();
    assert_eq!(results, case.results, "the final states of {}", case.id);
}
