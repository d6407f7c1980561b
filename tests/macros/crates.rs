//! Children from another crate, and other ways to the runtime.

use devs_runtime::prelude::*;
use macros_fixture::Quadrupler;

#[test]
fn a_child_with_private_parts_is_flattened() {
    coupled! {
        #[derive(Default)]
        struct Pair { a: Quadrupler, b: Quadrupler }
        inputs { job: u64 }
        outputs { done: u64 }
        couplings { self.job -> a.job; a.done -> b.job; b.done -> self.done; }
    }
    assert_eq!(Structure::of(&Pair::default()).unwrap().influencees("a.second"), ["b.first"]);
    assert_eq!(trace!(Pair::default(), 3), [(4.0, 48)]);
}

#[test]
fn an_exported_macro_names_the_runtime_with_dollar_crate() {
    macros_fixture::wrapper!(Wrapped, Quadrupler);
    assert_eq!(trace!(Wrapped::default(), 3), [(2.0, 12)]);
}

#[test]
fn an_atomic_takes_a_crate_path() {
    #[atomic(crate = macros_fixture::engine, inputs(job: u8))]
    struct Last(u8);
    impl Atomic for Last {
        fn external(&mut self, _: &mut Context, input: &Self::Input) {
            self.0 = input.job[0];
        }
    }
    let mut sim = Simulation::new(Last(0)).unwrap();
    sim.inject(1.0, |input| input.job.push(9)).unwrap();
    sim.run_until(1.0).unwrap();
    assert_eq!(sim.model().0, 9);
}
