//! A unit among other models.

use devs_runtime::Select;

use super::*;

/// Answers each level at once, with the rate that closes half the gap to 16 in one step.
#[atomic(inputs(level: f64), outputs(rate: f64))]
#[derive(Clone, Default)]
struct Valve(Option<f64>);

impl Atomic for Valve {
    fn time_advance(&self) -> f64 {
        self.0.map_or(f64::INFINITY, |_| 0.0)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.rate.extend(self.0);
    }
    fn internal(&mut self, _: &mut Context) {
        self.0 = None;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.0 = Some((16.0 - input.level[0]) / 2.0);
    }
}

coupled! {
    struct Station { valve: Valve }
    uses { tank: Unit<Tank> }
    couplings { tank.level -> valve.level; valve.rate -> tank.rate; }
}

coupled! { struct Plant { #[shared] tank: Unit<Tank>, stations: [Station; 2] } }

#[test]
fn a_shared_unit_closes_a_loop_without_delay() -> Checked {
    for (version, select) in [(2, None), (3, None), (3, Some(Select::priority(["stations"])))] {
        let stations = [(); 2].map(|()| Station { valve: Valve::default() });
        let builder =
            Simulation::builder(Plant { tank: tank(&open(probe(version))).build()?, stations });
        let mut sim = select.into_iter().fold(builder, |builder, it| builder.select(it)).build()?;
        sim.run_until(4.0)?;
        assert_eq!(sim.model().tank.get::<f64>("integral")?, 15.0);
        assert_eq!(sim.model().tank.get::<i32>("steps")?, 4);
    }
    Ok(())
}

#[test]
fn units_of_one_file_are_independent_members_of_a_network() -> Checked {
    for version in VERSIONS {
        let (fmu, mut plant) = (open(probe(version)), <Network>::new());
        let free = plant.add("free", tank(&fmu).set("gain", 3.0).build()?)?;
        let held = plant.add("held", tank(&fmu).build()?)?;
        let valve = plant.add("valve", Valve::default())?;
        plant.couple(held.output(|p| p.level), valve.input(|p| p.level))?;
        plant.couple(valve.output(|p| p.rate), held.input(|p| p.rate))?;
        let mut sim = Simulation::new(plant)?;
        sim.run_until(1.0)?;
        let mut sim = sim.fork()?;
        sim.run_until(3.0)?;
        assert_eq!(sim.model().get(free)?.get::<f64>("integral")?, 9.0);
        assert_eq!(sim.model().get(held)?.get::<f64>("integral")?, 14.0);
    }
    Ok(())
}
