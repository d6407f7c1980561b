//! Two particles claim one cell: Figure 8 of Foures et al. (2018).
//!
//! ```text
//!   A ── claim ──> B <── claim ── C      B takes one particle
//!   A <─ release ─ B              C      in no time, A lets go of it; C keeps its own
//! ```
//!
//! It shows a `reaction` that settles a collision, and an answer to a proposer. A cell holds its
//! particle until the move is confirmed, so none is lost. One that cannot move turns round.

use devs_runtime::prelude::*;

#[derive(Clone, Copy, Debug)]
struct Particle {
    name: char,
    rightwards: bool,
}

#[derive(Clone)]
enum Move {
    Claim(Particle),
    Release,
    Turn,
    Answered,
}

#[component(proposal = Move, writes(beside[]: Cell))]
struct Cell {
    particle: Option<Particle>,
    /// The cell that the particle came from, until that cell has been told.
    giver: Option<ComponentId>,
}

impl Component for Cell {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        match (self.giver, self.particle) {
            (Some(_), _) => 0.0,
            (None, Some(_)) => 1.0,
            (None, None) => f64::INFINITY,
        }
    }

    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        if let Some(giver) = self.giver {
            propose.beside.to(giver, Move::Release);
            propose.to_self(Move::Answered);
        } else if let Some(particle) = self.particle {
            // Slot 0 is on the left and slot 1 on the right.
            if let Some(ahead) = propose.beside.get(usize::from(particle.rightwards)) {
                propose.beside.to(ahead.id(), Move::Claim(particle));
            }
            // This matters only if no release follows.
            propose.to_self(Move::Turn);
        }
    }

    fn reaction(&mut self, _: &mut Context, proposals: &Proposals<Self>) {
        for proposal in proposals.iter() {
            match (proposal.value(), &mut self.particle) {
                (&Move::Claim(particle), None) => {
                    self.particle = Some(particle);
                    self.giver = Some(proposal.proposer());
                }
                (Move::Turn, Some(particle)) => particle.rightwards = !particle.rightwards,
                (Move::Release, _) => self.particle = None,
                (Move::Answered, _) => self.giver = None,
                (Move::Claim(_), Some(_)) | (Move::Turn, None) => {}
            }
        }
    }
}

multicomponent! {
    struct Tube { cells: Grid<Cell, 1> }
    influences { cells.beside = von_neumann(1); }
}

impl Tube {
    /// A dot is an empty cell. A small letter starts rightwards, and a capital leftwards.
    fn new(picture: &[u8]) -> Self {
        let cells = Grid::from_fn([picture.len()], |[x]| {
            let name = char::from(picture[x]);
            let particle = Particle { name, rightwards: name.is_lowercase() };
            Cell { particle: (name != '.').then_some(particle), giver: None }
        });
        Self { cells }
    }

    fn picture(&self) -> String {
        self.cells.iter().map(|cell| cell.particle.map_or('.', |particle| particle.name)).collect()
    }
}

fn main() -> Result<(), SimError> {
    let mut sim = Simulation::new(Tube::new(b"..a.....C.."))?;
    for time in 0..=12 {
        sim.run_until(f64::from(time))?;
        println!("{time:2}  {}", sim.model().picture());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_claim_wins_and_the_other_particle_stays() {
        let mut sim = Simulation::new(Tube::new(b"a.C")).unwrap();
        sim.run_until(1.0).unwrap();
        assert_eq!(sim.model().picture(), ".aC");
    }

    #[test]
    fn no_start_on_six_cells_loses_copies_or_reorders_a_particle() {
        for code in 0..3_usize.pow(6) {
            let cell = |x: u8| [b'.', b'a' + x, b'A' + x][code / 3_usize.pow(x.into()) % 3];
            let mut sim = Simulation::new(Tube::new(&[0, 1, 2, 3, 4, 5].map(cell))).unwrap();
            let names = sim.model().picture().replace('.', "");
            for time in 1..=15 {
                sim.run_until(f64::from(time)).unwrap();
                assert_eq!(sim.model().picture().replace('.', ""), names);
            }
        }
    }
}
