//! A ring as a `Network`, in the forms that several workloads take.

use std::hint::black_box;

use devs_runtime::network::{Source, Target};
use devs_runtime::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// Every member has the same type.
    Uniform,
    /// An idle model of another type stands beside the ring.
    BeforeChange,
    /// That model has closed the ring with a `Change`, at time 0.
    AfterChange,
    /// Three types take turns along the ring.
    ThreeTypes,
}

/// A member's output and input.
pub type Ends = (Source<u64>, Target<u64>);

/// Sends its change at once, if it has one.
#[atomic(outputs(change: Change))]
#[derive(Clone)]
struct Editor(Option<Change>);

impl Atomic for Editor {
    fn time_advance(&self) -> f64 {
        if self.0.is_some() { 0.0 } else { f64::INFINITY }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.change.extend(self.0.clone());
    }
    fn internal(&mut self, _: &mut Context) {
        self.0 = None;
    }
}

/// Builds the ring and runs it through time 0. Each of `adders` adds a member of one type.
pub fn ring(
    len: usize,
    form: Form,
    adders: [fn(&mut Network, usize) -> Ends; 3],
) -> Simulation<Network> {
    let (mut net, types) = (Network::new(), if form == Form::ThreeTypes { 3 } else { 1 });
    let members: Vec<_> = (0..len).map(|index| adders[index % types](&mut net, index)).collect();
    members.windows(2).for_each(|pair| net.couple(pair[0].0, pair[1].1).unwrap());
    let (last, first) = (members[len - 1].0, members[0].1);
    let close = move |net: &mut Network| net.couple(last, first);
    if form == Form::AfterChange {
        let editor = net.add("editor", Editor(Some(Change::new(close)))).unwrap();
        net.couple(editor.output(|p| p.change), net.changes()).unwrap();
    } else {
        close(&mut net).unwrap();
    }
    if form == Form::BeforeChange {
        net.add("editor", Editor(None)).unwrap();
    }
    let mut sim = Simulation::new(black_box(net)).unwrap();
    sim.run_until(0.0).unwrap();
    sim
}
