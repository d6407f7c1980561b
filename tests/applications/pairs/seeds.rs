//! Random streams with changes of structure, resets and replacements.

use devs_models::random::Stream;
use devs_models::statistics::Tally;
use devs_runtime::network::{Catalogue, Contents};
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use super::{on_threads, through_file};
use crate::Fallible;
use crate::epidemic::{Town, day};

/// Draws one number as it starts.
#[atomic]
#[derive(Clone, Serialize, Deserialize)]
struct Die(f64);

impl Atomic for Die {
    fn start(&mut self, setup: &Setup<'_>) {
        self.0 = Stream::new(setup).uniform();
    }
}

#[interface]
struct Table;

impl Contents for Table {
    fn register(catalogue: &mut Catalogue) {
        catalogue.model::<Die>("Die").model::<Thrower>("Thrower");
    }
}

/// Replaces the die with another of the same name, once in each unit of time.
#[atomic(outputs(change: Change<Table>))]
#[derive(Clone, Serialize, Deserialize)]
struct Thrower;

impl Atomic for Thrower {
    fn time_advance(&self) -> f64 {
        1.0
    }

    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.change.push(Change::new(|table| {
            table.remove(table.find::<Die>("die")?)?;
            table.add("die", Die(f64::NAN)).map(drop)
        }));
    }
}

fn table() -> Fallible<Network<Table>> {
    let mut table = Network::<Table>::new();
    table.add("die", Die(f64::NAN))?;
    let thrower = table.add("thrower", Thrower)?;
    table.couple(thrower.output(|p| p.change), table.changes())?;
    Ok(table)
}

fn throws(sim: &mut Simulation<Network<Table>>, count: usize) -> Fallible<Vec<f64>> {
    let throw = |_| {
        sim.step()?;
        Ok(sim.state::<Die>("die")?.0)
    };
    (0..count).map(throw).collect()
}

#[test]
fn models_added_under_one_name_draw_independent_numbers() -> Fallible {
    let run = |seed, replication| {
        throws(&mut Simulation::builder(table()?).seed(seed).replication(replication).build()?, 400)
    };
    let first = run(1, 0)?;
    assert_eq!(run(1, 0)?, first);
    for other in [first[1..].to_vec(), run(2, 0)?, run(1, 1)?] {
        // Two independent uniform numbers are a third apart on average.
        let gaps: Tally = first.iter().zip(other).map(|(a, b)| (a - b).abs()).collect();
        assert!(gaps.confidence_interval(0.9999).unwrap().contains(1.0 / 3.0), "{gaps:?}");
    }
    Ok(())
}

#[test]
fn added_models_draw_the_same_after_a_fork_a_file_or_a_reset() -> Fallible {
    let mut sim = Simulation::builder(table()?).seed(5).replication(2).build()?;
    let early = throws(&mut sim, 3)?;
    let copies = [sim.fork()?, Simulation::resume(sim.snapshot()?)?, through_file(&sim, "dice")?];
    let late = throws(&mut sim, 3)?;
    for mut copy in copies {
        assert_eq!(throws(&mut copy, 3)?, late);
    }
    sim.reset(table()?)?;
    assert_eq!(throws(&mut sim, 6)?, [early, late].concat());
    Ok(())
}

#[test]
fn a_reset_repeats_the_seeded_run() -> Fallible {
    let outbreak = |sim: &mut Simulation<Town>| sim.run_until(day(9)).map(|_| sim.model().cases());
    let mut sim = Simulation::builder(Town::star(60, 0.5)).seed(8).replication(1).build()?;
    let first = outbreak(&mut sim)?;
    sim.reset(Town::star(60, 0.5))?;
    assert_eq!(outbreak(&mut sim)?, first);

    let mut other = Simulation::new(Town::star(60, 0.5))?;
    assert_ne!(outbreak(&mut other)?, first);
    other.reset_with_seed(Town::star(60, 0.5), 8, 1)?;
    assert_eq!(outbreak(&mut other)?, first);
    other.reset(Town::star(60, 0.5))?;
    assert_eq!(outbreak(&mut other)?, first);
    Ok(())
}

#[test]
fn a_reset_with_a_seed_reaches_the_models_added_later() -> Fallible {
    let mut fresh = Simulation::builder(table()?).seed(5).replication(2).build()?;
    let mut reused = Simulation::new(table()?)?;
    reused.run_until(3.0)?;
    reused.reset_with_seed(table()?, 5, 2)?;
    assert_eq!(throws(&mut reused, 4)?, throws(&mut fresh, 4)?);
    Ok(())
}

#[test]
fn a_replacement_draws_from_the_start_of_its_stream_and_leaves_the_others() -> Fallible {
    let mut table = Network::<Table>::new();
    let [kept, replaced] = [table.add("kept", Die(0.0))?, table.add("replaced", Die(0.0))?];
    let mut sim = Simulation::builder(table).seed(5).build()?;
    let first = sim.model().get(replaced)?.0;
    let mut snapshot = sim.snapshot()?;
    snapshot.model_mut().get_mut(kept)?.0 = 7.0;
    sim.restore(snapshot)?;
    sim.replace("replaced", Die(7.0), 0.0)?;
    assert_eq!([sim.model().get(kept)?.0, sim.model().get(replaced)?.0], [7.0, first]);
    Ok(())
}

coupled! { struct Casino { tables: Vec<Network<Table>> } }

#[test]
fn equal_networks_side_by_side_add_models_with_other_numbers() -> Fallible {
    let run = |builder: devs_runtime::SimulationBuilder<Casino>| -> Fallible<Vec<f64>> {
        let mut sim = builder.build()?;
        sim.run_until(3.0)?;
        (0..20).map(|i| Ok(sim.state::<Die>(&format!("tables[{i}].die"))?.0)).collect()
    };
    let table = table()?;
    let builder = || Simulation::builder(Casino { tables: vec![table.clone(); 20] });
    let mut dice = run(builder())?;
    assert_eq!(run(on_threads(builder()))?, dice);
    dice.sort_by(f64::total_cmp);
    assert!(dice.windows(2).all(|pair| pair[0] < pair[1]), "{dice:?}");
    Ok(())
}

#[test]
fn a_replacement_leaves_the_numbers_of_models_added_later() -> Fallible {
    let mut sim = Simulation::builder(table()?).seed(5).build()?;
    sim.run_until(3.0)?;
    let copies = [sim.fork()?, Simulation::resume(sim.snapshot()?)?];
    let unbroken = throws(&mut sim, 3)?;
    for mut copy in copies {
        copy.replace("thrower", Thrower, 0.0)?;
        assert_eq!(throws(&mut copy, 3)?, unbroken);
    }
    Ok(())
}
