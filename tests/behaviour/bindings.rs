//! Every form of binding, as components and `Structure` see it, and the ports of components.

use devs_runtime::Cause;
use devs_runtime::prelude::*;
use devs_runtime::structure::ModelKind;

/// Adds up what is proposed to it. It has no port and no event.
#[component(proposal = u32, time = Ticks)]
#[derive(Clone)]
struct Plot(u32);

impl Component for Plot {
    fn reaction(&mut self, _: &mut Context<Ticks>, proposals: &Proposals<Self>) {
        self.0 += proposals.iter().map(|p| *p).sum::<u32>();
    }
}

/// Every three ticks, sends what it reads and adds 100 to its home. Input goes to `some`.
#[component(
    reads(barn: Plot, corner: Plot, all[]: Plot, some[]: Plot),
    writes(home: Plot, some[]: Plot),
    inputs(seed: u32),
    outputs(seen: Vec<u32>),
    time = Ticks
)]
#[derive(Clone)]
struct Farmer;

impl Component for Farmer {
    fn time_advance(&self, _: &View<Self>) -> Ticks {
        Ticks::new(3)
    }
    fn output(&self, view: &View<Self>, out: &mut Self::Output) {
        let listed = view.all.iter().chain(view.some.iter()).map(|plot| plot.0);
        out.seen.push([view.barn.0, view.corner.0].into_iter().chain(listed).collect());
        assert_eq!(view.all.find(view.corner.id()).map(|plot| plot.slot()), Some(2));
        assert!(view.all.find(view.barn.id()).is_none());
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.home.send(100);
    }
    fn external(&self, _: &View<Self>, input: &Self::Input, propose: &mut Propose<Self>) {
        propose.some.to_all(input.seed.iter().sum());
    }
}

/// Has a port, and no external transition.
#[component(inputs(noise: ()), reads(below[]: Plot), time = Ticks)]
#[derive(Clone)]
struct Crow;

impl Component for Crow {}

multicomponent! {
    struct Farm {
        barn: Plot,
        plots: Grid<Plot>,
        farmers: [Farmer; 2],
        homes: Vec<Plot>,
        crows: Grid<Crow>,
        #[param] some: Vec<Vec<usize>>,
    }
    time = Ticks;
    inputs { seed: u32, noise: (), unused: u8 }
    outputs { seen: Vec<u32> }
    influences {
        farmers.barn = barn;
        farmers[..].corner = plots[[0, 1]];
        farmers.all = plots[..];
        farmers[i].some = plots[j] for j in &self.some[i] if *j != 1;
        farmers[i].home = homes[1 - i];
        crows.below = von_neumann(1) in plots;
    }
}

fn farm() -> Farm {
    Farm {
        barn: Plot(9),
        plots: Grid::from_fn([2, 2], |[x, y]| Plot((10 + x + 2 * y) as u32)),
        farmers: [Farmer, Farmer],
        homes: vec![Plot(0), Plot(1)],
        crows: Grid::new([2, 2], Crow),
        some: vec![vec![3, 1, 0], vec![]],
    }
}

#[test]
fn each_form_reads_and_writes_its_targets() {
    let mut sim = Simulation::new(farm()).unwrap();
    sim.inject(Ticks::new(1), |input| input.seed.extend([20, 30])).unwrap();
    sim.run_until(Ticks::new(2)).unwrap();
    assert_eq!(sim.step(), Ok(Some(Ticks::new(3))));
    let seen = [vec![9, 12, 60, 11, 12, 63, 63, 60], vec![9, 12, 60, 11, 12, 63]];
    assert_eq!(sim.output().seen.to_vec(), seen);
    assert!(sim.model().homes.iter().map(|home| home.0).eq([100, 101]));
}

#[test]
fn input_calls_only_the_components_that_have_its_port() {
    let mut sim = Simulation::new(farm()).unwrap();
    sim.inject(Ticks::new(1), |input| input.unused.push(0)).unwrap();
    sim.inject(Ticks::new(2), |input| input.seed.push(1)).unwrap();
    let calls = [(); 2].map(|()| sim.step().map(|_| sim.counts().external).unwrap());
    assert_eq!(calls, [0, 2]);

    sim.inject(Ticks::new(3), |input| input.noise.push(())).unwrap();
    let error = sim.step().unwrap_err();
    assert_eq!((error.path(), error.cause()), ("crows[[0, 0]]", &Cause::NoExternal));
}

#[test]
fn a_tick_overflow_names_the_component() {
    let mut sim = Simulation::builder(farm()).start_time(Ticks::new(i64::MAX - 5)).build().unwrap();
    let error = sim.step().unwrap_err();
    assert_eq!((error.path(), error.cause()), ("farmers[0]", &Cause::TickOverflow));
}

#[test]
fn a_binding_that_cannot_be_made_is_quoted() {
    let refusal = |farm| Simulation::new(farm).err().unwrap().to_string();
    let shapes = refusal(Farm { crows: Grid::new([4, 1], Crow), ..farm() });
    assert!(shapes.contains("crows.below") && shapes.contains("[4, 1] and [2, 2]"), "{shapes}");
    let index = refusal(Farm { homes: vec![Plot(0)], ..farm() });
    assert!(index.contains("farmers[i].home"), "{index}");
    let position = refusal(Farm { plots: Grid::new([4, 1], Plot(0)), ..farm() });
    assert!(position.contains("corner = plots[[0, 1]]"), "{position}");
}

#[test]
fn the_structure_has_every_influence() {
    coupled! {
        struct Valley { farms: Vec<Farm> }
        time = Ticks;
    }
    let structure = Structure::of(&Valley { farms: vec![farm(), farm()] }).unwrap();
    let kind = |path| structure.model(path).unwrap().kind();
    assert_eq!(
        [kind("farms[1]"), kind("farms[1].barn")],
        [ModelKind::Multicomponent, ModelKind::Component]
    );
    let inner = |paths: Vec<&str>| paths.join(" ").replace("farms[1].", "");
    assert_eq!(
        inner(structure.influencers("farms[1].farmers[1]")),
        "barn plots[[0, 0]] plots[[1, 0]] plots[[0, 1]] plots[[1, 1]]"
    );
    assert_eq!(
        inner(structure.influencees("farms[1].farmers[0]")),
        "plots[[0, 0]] plots[[1, 1]] homes[1]"
    );
    assert_eq!(
        inner(structure.influencers("farms[1].crows[[1, 1]]")),
        "plots[[1, 0]] plots[[0, 1]] plots[[1, 1]]"
    );
    assert!(structure.influencees("farms[1].barn").is_empty());

    let roles = [
        ("barn", 2, true, false),
        ("all", 8, true, false),
        ("some", 2, true, true),
        ("home", 2, false, true),
        ("below", 12, true, false),
    ];
    for (role, pairs, reads, writes) in roles {
        let found = structure.influences().iter().filter(|influence| influence.role() == role);
        assert!(
            found.map(|i| (i.reads(), i.writes())).eq(vec![(reads, writes); 2 * pairs]),
            "{role}"
        );
    }
}
