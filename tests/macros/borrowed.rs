//! `#[atomic(ports = ..)]`.

use devs_runtime::Ports;
use devs_runtime::network::Boundary;
use devs_runtime::prelude::*;

#[interface(inputs(inp: u8), outputs(out: u8))]
struct Pipe;

#[atomic(ports = Pipe)]
#[derive(Clone)]
struct Source;

impl Atomic for Source {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.push(1);
    }
}

/// Counts the messages on any ports.
#[atomic(ports = P)]
struct Count<P: Boundary>(usize, std::marker::PhantomData<P>);

impl<P: Boundary> Atomic for Count<P> {
    fn external(&mut self, _: &mut Context<P::Time>, input: &P::Input) {
        self.0 += input.message_count();
    }
}

coupled! {
    struct Line<Last> { source: Source, last: Last }
    couplings { source.out -> last.inp; }
}

#[test]
fn a_model_has_the_ports_of_another_type() {
    let line = Line { source: Source, last: Count::<Source>(0, Default::default()) };
    let mut sim = Simulation::new(line).unwrap();
    sim.run_until(3.0).unwrap();
    assert_eq!(sim.model().last.0, 3);
}
