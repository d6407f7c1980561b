//! What `Structure::of` lists within networks.

use devs_runtime::prelude::*;
use devs_runtime::structure::{Coupling, ModelKind};

type Outcome = Result<(), Box<dyn std::error::Error>>;

#[atomic(inputs(inp: u8, lanes[]: u8), outputs(out: u8, lanes[]: u8, change: Change))]
#[derive(Clone)]
struct Leaf;
impl Atomic for Leaf {}

#[interface(inputs(inp: u8, lanes[]: u8), outputs(out: u8, lanes[]: u8))]
struct Ports;

#[component(reads(other: Cell))]
#[derive(Clone)]
struct Cell;
impl Component for Cell {}

multicomponent! {
    #[derive(Clone)]
    struct Cells { a: Cell, b: Cell }
    influences { a.other = b; b.other = a; }
}

coupled! {
    #[derive(Clone)]
    struct Shell { first: Leaf, network: Network<Ports>, last: Leaf }
    inputs { inp: u8 }
    outputs { out: u8 }
    couplings {
        self.inp -> network.inp;
        first.out -> network.inp;
        network.out -> last.inp, self.out;
    }
}

fn spelled(couplings: &[Coupling]) -> Vec<String> {
    couplings.iter().map(Coupling::to_string).collect()
}

/// A network whose one child has all its ports.
fn around<M: devs_runtime::network::NetworkModel<Time = f64>>(
    child: M,
    couple: impl FnOnce(&mut Network<Ports>, Handle<M>) -> Result<(), NetworkError>,
) -> Network<Ports> {
    let mut network = Network::new();
    let child = network.add("n", child).unwrap();
    couple(&mut network, child).unwrap();
    network
}

macro_rules! through {
    ($child:expr) => {
        around($child, |network, child| {
            network.couple(network.input(|p| p.inp), child.input(|p| p.inp))?;
            network.couple(child.output(|p| p.out), network.output(|p| p.out))
        })
    };
}

#[test]
fn couplings_pass_through_every_kind_of_boundary() -> Outcome {
    let mut root = through!(Shell { first: Leaf, network: through!(through!(Leaf)), last: Leaf });
    root.add("cells", Cells { a: Cell, b: Cell })?;
    let structure = Structure::of(&root)?;
    let models =
        structure.models().iter().map(|model| (model.path(), model.kind(), model.parent()));
    assert_eq!(
        models.collect::<Vec<_>>(),
        [
            ("", ModelKind::Network, None),
            ("n", ModelKind::Coupled, Some(0)),
            ("n.first", ModelKind::Atomic, Some(1)),
            ("n.network", ModelKind::Network, Some(1)),
            ("n.network.n", ModelKind::Network, Some(3)),
            ("n.network.n.n", ModelKind::Atomic, Some(4)),
            ("n.last", ModelKind::Atomic, Some(1)),
            ("cells", ModelKind::Multicomponent, Some(0)),
            ("cells.a", ModelKind::Component, Some(7)),
            ("cells.b", ModelKind::Component, Some(7)),
        ]
    );
    assert_eq!(
        spelled(structure.couplings()),
        [
            "self.inp -> n.network.n.n.inp",
            "n.first.out -> n.network.n.n.inp",
            "n.network.n.n.out -> n.last.inp",
            "n.network.n.n.out -> self.out",
        ]
    );
    assert_eq!(structure.declared_couplings().len(), 2 + 4 + 2 + 2);
    assert_eq!(structure.influencers("n.network.n.n"), ["n.first"]);
    assert_eq!(structure.influencees("n.network.n.n"), ["n.last"]);
    assert_eq!(structure.influencers("cells.a"), ["cells.b"]);

    let shell = Structure::of(&Shell { first: Leaf, network: through!(Leaf), last: Leaf })?;
    assert_eq!(shell.influencers("last"), ["network.n"]);
    Ok(())
}

#[test]
fn lanes_are_followed_and_changes_are_only_declared() -> Outcome {
    let inner = around(Leaf, |network, leaf| {
        network.couple(network.input(|p| p.lanes), leaf.input(|p| p.lanes))?;
        network.couple(network.input(|p| p.lanes).lane(2), leaf.input(|p| p.inp))
    });
    let mut root: Network = Network::new();
    let (a, inner) = (root.add("a", Leaf)?, root.add("inner", inner)?);
    root.couple(a.output(|p| p.lanes), inner.input(|p| p.lanes))?;
    root.couple(a.output(|p| p.out), inner.input(|p| p.lanes).lane(5))?;
    root.couple(a.output(|p| p.change), root.changes())?;
    let structure = Structure::of(&root)?;
    assert_eq!(
        spelled(structure.couplings()),
        ["a.out -> inner.n.lanes[5]", "a.lanes -> inner.n.lanes", "a.lanes[2] -> inner.n.inp"]
    );
    assert_eq!(spelled(structure.declared_couplings())[2], "a.change -> self.changes()");
    Ok(())
}

#[test]
fn a_shared_instance_is_listed_once_with_its_users() -> Outcome {
    let mut user = Network::<Ports>::new();
    let (own, bus, log) =
        (user.add("own", Leaf)?, user.uses::<Leaf>("bus")?, user.uses::<Leaf>("log")?);
    user.couple(own.output(|p| p.out), bus.input(|p| p.inp))?;
    user.couple(bus.output(|p| p.out), log.input(|p| p.inp))?;
    let mut root: Network = Network::new();
    root.add("a", user.clone())?;
    root.add("b", user)?;
    assert_eq!(Structure::of(&root).unwrap_err().path(), "a.bus");
    root.add_shared("bus", Leaf)?;
    root.add_shared("log", Leaf)?;
    let structure = Structure::of(&root)?;
    let shared = structure.models().iter().filter(|model| model.is_shared());
    assert_eq!(shared.map(|model| model.path()).collect::<Vec<_>>(), ["bus", "log"]);
    assert_eq!(structure.model("b").unwrap().uses(), [5, 6]);
    assert_eq!(
        spelled(structure.couplings()),
        ["a.own.out -> bus.inp", "b.own.out -> bus.inp", "bus.out -> log.inp"]
    );
    Ok(())
}

#[test]
fn depth_costs_no_stack() {
    let depth = 3000;
    let list = move || Structure::of(&(1..depth).fold(through!(Leaf), |inner, _| through!(inner)));
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(list).unwrap();
    let (structure, leaf) = (thread.join().unwrap().unwrap(), vec!["n"; depth].join("."));
    assert_eq!(structure.models().len(), depth + 1);
    assert_eq!(
        spelled(structure.couplings()),
        [format!("self.inp -> {leaf}.inp"), format!("{leaf}.out -> self.out")]
    );
}
