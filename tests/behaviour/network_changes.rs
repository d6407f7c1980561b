//! Changes of structure that fail, or that are unusual.

use devs_runtime::Cause;
use devs_runtime::prelude::*;

use crate::models::*;
use crate::network_errors::{Net, Pipe, holding};

/// Asks for a change at each whole time.
#[atomic(outputs(change: Change<Pipe>))]
#[derive(Clone)]
struct Boss(Change<Pipe>);

impl Atomic for Boss {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.change.push(self.0.clone());
    }
}

type Edit = fn(&mut Net) -> Result<(), NetworkError>;

/// `net` is at `site`, and is edited at time 1.
fn edited(mut net: Net, edit: Edit) -> Simulation<Net> {
    let boss = net.add("boss", Boss(Change::new(edit))).unwrap();
    net.couple(boss.output(|p| p.change), net.changes()).unwrap();
    Simulation::new(holding("site", net)).unwrap()
}

#[test]
fn a_failed_change_names_its_network_and_leaves_the_states_readable() {
    let mut sim = edited(Net::new(), |net| net.add("spy", spy(0.75)).map(drop));
    let error = sim.run_until(9.0).unwrap_err();
    assert_eq!(error.cause(), &Cause::InvalidChange(NetworkError::NameTaken("spy".into())));
    assert_eq!((error.path(), sim.now()), ("site", 2.0));
    assert_eq!(sim.state::<Spy>("site.spy").unwrap().calls, [Call::Internal(1.75, 0.75)]);
    assert!(sim.step().is_err());
}

#[test]
fn what_is_added_is_checked() {
    let edits: [(Edit, &str); 3] = [
        (|net| net.add("bad", holding("spy", spy(-1.0))).map(drop), "site.bad.spy"),
        (|net| net.uses::<Log>("radio").map(drop), "site.radio"),
        (|net| net.add("me", net.clone()).map(drop), "site"),
    ];
    for (edit, path) in edits {
        let mut sim = edited(Net::new(), edit);
        assert_eq!(sim.step().unwrap_err().path(), path);
        assert!(sim.state::<Boss>("site.boss").is_ok());
        sim.reset(holding("spy", spy(3.0))).unwrap();
        assert_eq!(sim.step(), Ok(Some(3.0)));
    }
}

#[test]
fn an_instance_is_removed_only_with_its_occurrences() {
    let (mut net, mut user) = (Net::new(), Net::new());
    user.uses::<Log>("log").unwrap();
    net.add_shared("log", Log::default()).unwrap();
    net.add("user", user).unwrap();
    let mut sim = edited(net.clone(), |net| net.remove(net.find::<Log>("log")?));
    assert_eq!(sim.step().unwrap_err().path(), "site.log");
    let mut sim = edited(net, |net| {
        net.remove(net.find::<Log>("log")?)?;
        net.remove(net.find::<Net>("user")?)
    });
    assert_eq!(sim.step(), Ok(Some(1.0)));
}

#[test]
fn a_model_can_remove_itself() {
    let mut sim = edited(Net::new(), |net| net.remove(net.find::<Boss>("boss")?));
    assert_eq!([sim.step(), sim.step()], [Ok(Some(1.0)), Ok(None)]);
    assert_eq!(sim.fork().unwrap().step(), Ok(None));
}

#[test]
fn a_change_cannot_alter_the_length_of_a_collection() {
    let mut sim = edited(holding("group", Group { items: logs(1) }), |net| {
        net.get_mut(net.find::<Group<Log>>("group")?).map(|group| group.items.clear())
    });
    assert_eq!(sim.step().unwrap_err().path(), "site.group");
}

#[test]
fn a_change_cannot_replace_its_network() {
    let mut sim = edited(Net::new(), |net| {
        *net = Net::new();
        Ok(())
    });
    assert!(sim.step().unwrap_err().to_string().contains("replaced its network"));
    assert!(sim.state::<Boss>("site.boss").is_err());
    sim.reset(holding("spy", spy(3.0))).unwrap();
    assert_eq!(sim.step(), Ok(Some(3.0)));
}
