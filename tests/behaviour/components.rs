//! Components whose behaviour each test writes for itself.

use devs_runtime::prelude::*;

/// Is due after `advance`, and then runs `act`. It keeps every proposal, and then sleeps.
#[component(proposal = u32, reads(peers[]: Actor), writes(peers[]: Actor, others[]: Actor))]
#[derive(Clone)]
pub struct Actor {
    pub advance: f64,
    pub act: fn(&View<Actor>, &mut Propose<Actor>),
    pub on_reaction: fn(&mut Actor, &mut Context, &Proposals<Actor>),
    /// The time, the elapsed time, the proposer's index and the value.
    pub received: Vec<(f64, f64, usize, u32)>,
}

impl Component for Actor {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        self.advance
    }
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        (self.act)(view, propose);
    }
    fn reaction(&mut self, cx: &mut Context, proposals: &Proposals<Self>) {
        let note = proposals.iter().map(|p| (cx.now(), cx.elapsed(), p.proposer().index(), *p));
        self.received.extend(note);
        self.advance = f64::INFINITY;
        (self.on_reaction)(self, cx, proposals);
    }
}

pub fn actor(advance: f64, act: fn(&View<Actor>, &mut Propose<Actor>)) -> Actor {
    Actor { advance, act, on_reaction: |_, _, _| {}, received: Vec::new() }
}

pub fn sleeper() -> Actor {
    actor(f64::INFINITY, |_, _| {})
}

multicomponent! {
    pub struct Cast { pub actors: Vec<Actor>, #[param] pub peers: Vec<Vec<usize>> }
    influences {
        actors[i].peers = actors[j] for j in &self.peers[i];
        actors.others = actors[..];
    }
}

/// Each actor's one peer is the first actor.
pub fn cast(actors: impl Into<Vec<Actor>>) -> Cast {
    let actors = actors.into();
    Cast { peers: vec![vec![0]; actors.len()], actors }
}

/// Proposes its value to its neighbours after `advance`, and has the default reaction.
#[component(reads(around[]: Copier), writes(around[]: Copier))]
#[derive(Clone)]
pub struct Copier {
    pub value: u32,
    pub advance: f64,
}

impl Component for Copier {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        self.advance
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.around.to_all(Copier { advance: f64::INFINITY, ..*self });
    }
}

multicomponent! {
    pub struct Sheet { pub cells: Grid<Copier>, #[param] pub reach: Neighbourhood }
    influences { cells.around = self.reach.clone(); }
}

/// The cells at `due` propose a 7 at each whole time.
pub fn sheet(shape: [usize; 2], due: &[[usize; 2]], reach: Neighbourhood) -> Sheet {
    let mut cells = Grid::new(shape, Copier { value: 0, advance: f64::INFINITY });
    due.iter().for_each(|&at| cells[at] = Copier { value: 7, advance: 1.0 });
    Sheet { cells, reach }
}
