//! A reset after a round that failed half-way, with proposals and messages on their way.

use devs_runtime::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Flaw {
    None,
    Collides,
    SendsTooMuch,
    GrowsTooMuch,
    NegativeAdvance,
    Loops,
}

/// Each second, sends its value and gives the next one to its right.
#[component(wakes, reads(left: Self), writes(right[]: Self), inputs(inp: u32), outputs(#[domain(..100)] out: u32))]
#[derive(Clone, Debug, PartialEq)]
struct Link {
    #[domain(..100)]
    value: u32,
    flaw: Flaw,
}

impl Component for Link {
    fn time_advance(&self, view: &View<Self>) -> f64 {
        match self.flaw {
            Flaw::NegativeAdvance if view.now() > 0.0 => -1.0,
            Flaw::Loops if view.now() > 0.0 => 0.0,
            _ => 1.0,
        }
    }
    fn output(&self, _: &View<Self>, out: &mut Self::Output) {
        out.out.push(if self.flaw == Flaw::SendsTooMuch { 100 } else { self.value });
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        let value = if self.flaw == Flaw::GrowsTooMuch { 100 } else { self.value + 1 };
        propose.right.to_all(Self { value, ..*self });
        if self.flaw == Flaw::Collides {
            propose.to_self(self.clone());
        }
    }
    fn external(&self, _: &View<Self>, _: &Self::Input, _: &mut Propose<Self>) {}
}

multicomponent! {
    #[derive(Debug, PartialEq)]
    struct Ring { links: Grid<Link, 1> }
    inputs { inp: u32 }
    outputs { out: u32 }
    influences { links.left = links[0]; links.right = offsets(&[[1]]).torus(); }
}

coupled! {
    #[derive(Debug, PartialEq)]
    struct Rings { rings: [Ring; 2] }
    outputs { out: u32 }
    couplings { rings[i].out -> rings[1 - i].inp; rings[..].out -> self.out; }
}

fn rings(len: usize, flaw: Flaw) -> Rings {
    let link =
        |[x]: [usize; 1]| Link { value: x as u32, flaw: if x == 1 { flaw } else { Flaw::None } };
    Rings { rings: [(); 2].map(|()| Ring { links: Grid::from_fn([len], link) }) }
}

#[test]
fn the_run_after_the_reset_is_that_of_a_fresh_build() {
    let flaws = [
        Flaw::Collides,
        Flaw::SendsTooMuch,
        Flaw::GrowsTooMuch,
        Flaw::NegativeAdvance,
        Flaw::Loops,
    ];
    for (len, flaw) in [4, 70].into_iter().flat_map(|len| flaws.map(|flaw| (len, flaw))) {
        let builder = Simulation::builder(rings(len, flaw)).check_domains(true).round_limit(8);
        let mut sim = builder.build().unwrap();
        assert!(sim.peek_output().is_err() || sim.run_until(9.0).is_err(), "{flaw:?}");
        sim.reset(rings(len, Flaw::None)).unwrap();
        let mut fresh = Simulation::new(rings(len, Flaw::None)).unwrap();
        for _ in 0..5 {
            let [seen, expected] = [&sim, &fresh].map(|s| (s.counts(), &s.output().out, s.model()));
            assert_eq!(seen, expected, "{flaw:?}");
            assert_eq!(sim.step(), fresh.step(), "{flaw:?}");
        }
    }
}
