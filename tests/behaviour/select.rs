//! Classic DEVS and classic multiDEVS.

use devs_runtime::Cause;
use devs_runtime::prelude::*;

use crate::models::*;
use crate::network_errors::holding;

/// Writes its number on the slate, once, at time 0.
#[component(proposal = u32, writes(slate: Slate))]
#[derive(Clone)]
struct Writer(Option<u32>);

impl Component for Writer {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        self.0.map_or(NEVER, |_| 0.0)
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.slate.send(self.0.unwrap());
        propose.to_self(0);
    }
    fn reaction(&mut self, _: &mut Context, _: &Proposals<Self>) {
        self.0 = None;
    }
}

/// Takes the greatest of the numbers that are proposed together.
#[component(proposal = u32)]
#[derive(Clone)]
struct Slate(u32);

impl Component for Slate {
    fn reaction(&mut self, _: &mut Context, proposals: &Proposals<Self>) {
        self.0 = proposals.iter().map(|proposal| *proposal).max().unwrap();
    }
}

multicomponent! {
    /// Figure 2 of Foures et al. (2018): A and B are due together, and both write to C.
    #[derive(Clone)]
    struct Figure { a: Writer, b: Writer, c: Slate }
    influences { a.slate = c; b.slate = c; }
}

fn figure(a: u32, b: u32) -> Figure {
    Figure { a: Writer(Some(a)), b: Writer(Some(b)), c: Slate(0) }
}

#[test]
fn in_classic_multidevs_the_last_writer_wins() {
    for (select, values) in [
        (Select::declaration_order(), [1, 2]),
        (Select::priority(["a", "b"]), [1, 2]),
        (Select::priority(["b"]), [2, 1]),
    ] {
        let mut sim = Simulation::builder(figure(1, 2)).select(select).build().unwrap();
        for value in values {
            sim.peek_output().unwrap();
            assert_eq!((sim.step(), sim.model().c.0), (Ok(Some(0.0)), value));
            sim = sim.fork().unwrap();
        }
        assert_eq!(sim.step(), Ok(None));
    }
}

#[test]
fn in_the_parallel_form_the_order_does_not_matter() {
    for model in [figure(1, 2), figure(2, 1)] {
        let mut sim = Simulation::new(model).unwrap();
        sim.run_until(NEVER).unwrap();
        assert_eq!((sim.model().c.0, sim.counts().rounds), (2, 1));
    }
}

#[test]
fn a_priority_reaches_a_component_at_any_depth() {
    let model = Group { items: vec![holding("f", figure(1, 2)), holding("f", figure(3, 4))] };
    let select = Select::priority(["items[1].f.b"]);
    let mut sim = Simulation::builder(model).select(select).build().unwrap();
    for expected in [[0, 4], [0, 3], [1, 3], [2, 3]] {
        sim.step().unwrap();
        let slate = |item| sim.state::<Slate>(&format!("items[{item}].f.c")).unwrap().0;
        assert_eq!([0, 1].map(slate), expected);
    }
}

#[test]
fn a_path_that_names_nothing_is_an_error() {
    let model = |len| Group { items: vec![holding("f", figure(1, 2)); len] };
    let build = |path| Simulation::builder(model(2)).select(Select::priority([path])).build();
    for path in ["item", "items[2]", "items[0].g", "items[0].f.d", "items[0].f.a.x", ""] {
        let error = build(path).err().expect(path);
        assert_eq!(error.path(), path);
        assert!(matches!(error.cause(), Cause::InvalidPath(_)));
    }
    let mut sim = build("items[1]").unwrap();
    assert_eq!(sim.reset(model(1)).err().expect("a reset checks again").path(), "items[1]");
}
