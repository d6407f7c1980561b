//! A front that reacts as it flows along 500 cells, each of them a coupled model.

use devs_models::continuous::{Function, ImplicitIntegrator, Source};
use devs_models::polynomial::Polynomial;
use devs_runtime::prelude::*;

coupled! {
    struct Cell<const N: usize> { reaction: Function<N, 2>, level: ImplicitIntegrator<N> }
    inputs { inflow: Polynomial<N> }
    outputs { outflow: Polynomial<N> }
    couplings {
        reaction.output -> level.derivative;
        level.output -> reaction.input[0], self.outflow;
        self.inflow -> reaction.input[1];
    }
}

coupled! {
    struct Front<const N: usize> { feed: Source<N>, cells: Vec<Cell<N>> }
    couplings {
        feed.output -> cells[0].inflow;
        cells[j].outflow -> cells[j + 1].inflow if j + 1 < self.cells.len();
    }
}

fn front<const N: usize>(quantum: f64) -> Simulation<Front<N>> {
    let reaction = Function::new(500.0 * quantum, |[u, inflow]| {
        500.0 * (inflow - u) - 1000.0 * u * (u - 0.5) * (u - 1.0)
    });
    let cells = (0..500).map(|j| Cell {
        reaction: reaction.clone().unwrap(),
        level: ImplicitIntegrator::new(f64::from(j < 166), quantum).unwrap(),
    });
    Simulation::new(Front { feed: Source::constant(1.0).unwrap(), cells: cells.collect() }).unwrap()
}

/// How far the mean at time 0.4 is from SciPy's.
fn error<const N: usize>(quantum: f64) -> f64 {
    let mut sim = front::<N>(quantum);
    sim.run_until(0.4).unwrap();
    let sum: f64 = sim.model().cells.iter().map(|cell| cell.level.at(0.4)).sum();
    (sum / 500.0 - 0.704630).abs()
}

#[test]
fn the_mean_is_within_two_quanta() {
    for quantum in [3e-2, 3e-3] {
        assert!(error::<1>(quantum) < 2.0 * quantum);
    }
    for quantum in [1e-2, 1e-4] {
        assert!(error::<2>(quantum) < 2.0 * quantum);
        assert!(error::<3>(quantum) < 2.0 * quantum);
    }
}

#[test]
fn it_does_not_allocate_while_running() {
    let mut sim = front::<2>(1e-3);
    sim.run_until(0.02).unwrap();
    let used = allocation_counter::measure(|| assert!(sim.run_until(0.4).is_ok()));
    assert_eq!(used.count_total, 0);
    assert!(sim.model().cells[340].level.at(0.4) > 0.9);
}
