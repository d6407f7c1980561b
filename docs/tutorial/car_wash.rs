// The first two programs of the tutorial.

use devs_runtime::prelude::*;
use std::collections::VecDeque;

#[atomic(inputs(dirty: usize), outputs(clean: usize))]
#[derive(Default)]
struct Bay {
    /// The first is being washed.
    cars: VecDeque<usize>,
}

impl Atomic for Bay {
    fn time_advance(&self) -> f64 {
        if self.cars.is_empty() { f64::INFINITY } else { 5.0 }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.clean.push(self.cars[0]);
    }
    fn internal(&mut self, _: &mut Context) {
        self.cars.pop_front();
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        if !self.cars.is_empty() {
            cx.keep_schedule();
        }
        self.cars.extend(input.dirty.iter());
    }
}

fn main() -> Result<(), SimError> {
    let mut sim = Simulation::new(Bay::default())?;
    sim.inject(1.0, |input| input.dirty.push(7))?;
    sim.inject(3.0, |input| input.dirty.push(8))?;

    let mut washed = Vec::new();
    sim.run_until_with(60.0, |time, output| washed.push((time, output.clean[0])))?;
    println!("{washed:?}");
    assert_eq!(washed, [(6.0, 7), (11.0, 8)]);
    Ok(())
}

#[test]
fn one_bay() -> Result<(), SimError> { main() }

mod several_bays {
    use super::*;
    use devs_runtime::observe::Probe;

    #[atomic(outputs(car[]: usize))]
    struct Road { next: usize, lanes: usize }

    impl Atomic for Road {
        fn time_advance(&self) -> f64 { 2.0 }
        fn output(&self, _: &Context, out: &mut Self::Output) {
            out.car.push(self.next % self.lanes, self.next);
        }
        fn internal(&mut self, _: &mut Context) { self.next += 1 }
    }

    coupled! {
        struct CarWash { road: Road, bays: Vec<Bay> }
        outputs { clean: usize }
        couplings {
            road.car[i] -> bays[i].dirty;
            bays[..].clean -> self.clean;
        }
    }

    fn main() -> Result<(), SimError> {
        let wash = CarWash { road: Road { next: 0, lanes: 2 }, bays: vec![Bay::default(), Bay::default()] };
        println!("{}", Structure::of(&wash)?.diagram().to_mermaid());

        let mut sim = Simulation::new(wash)?;
        let mut probe = Probe::<usize>::output("self.clean");
        sim.observe(&mut probe).run_until(15.0)?;
        assert_eq!(probe.values(), [(7.0, 0), (9.0, 1), (12.0, 2), (14.0, 3)]);
        assert_eq!(sim.model().bays[0].cars, [4, 6]);
        Ok(())
    }

    #[test]
    fn two_bays() -> Result<(), SimError> { main() }
}
