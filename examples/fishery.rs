//! Boats fish a sea of cells, under a quota.
//!
//! ```text
//!                         ┌ Fishery ───────────────────┐
//!   authority ── quota ───┼─> boats ── read, net ──┐   │
//!     ^  └────── season ──┼─────┼────────────> sea <┘  │
//!     └───────── landed ──┼─────┘                      │
//!                         └────────────────────────────┘
//! ```
//!
//! It shows components of two types, a role bound to an adjacency list, and a multicomponent that
//! is coupled to an atomic model. Each day a boat nets the richest of its grounds. Each season the
//! fish breed, and the authority lowers the quota if the boats could not fill it, or else raises it.

use devs_runtime::prelude::*;

/// In days.
const SEASON: f64 = 10.0;
/// The most fish that a cell supports.
const CAPACITY: u32 = 1000;
const BOATS: u32 = 3;

#[derive(Clone)]
enum Stock {
    Breed,
    Net(u32),
}

#[component(proposal = Stock, inputs(season: ()))]
#[derive(Clone)]
struct Sea {
    fish: u32,
}

impl Component for Sea {
    fn external(&self, _: &View<Self>, _: &Self::Input, propose: &mut Propose<Self>) {
        propose.to_self(Stock::Breed);
    }

    fn reaction(&mut self, _: &mut Context, proposals: &Proposals<Self>) {
        // The boats are declared before the sea, so their nets come before the breeding.
        for proposal in proposals.iter() {
            match *proposal {
                Stock::Net(fish) => self.fish -= fish,
                Stock::Breed => self.fish += self.fish * (CAPACITY - self.fish) / CAPACITY,
            }
        }
    }
}

#[component(reads(grounds[]: Sea), writes(grounds[]: Sea), inputs(quota: u32), outputs(landed: u32))]
#[derive(Clone)]
struct Boat {
    /// What it may still catch this season.
    quota: u32,
}

impl Boat {
    /// Today's ground and catch. A net takes a twentieth, so the boats cannot empty a cell together.
    fn haul(&self, view: &View<Self>) -> Option<(ComponentId, u32)> {
        let richest = view.grounds.iter().max_by_key(|sea| sea.fish)?;
        Some((richest.id(), self.quota.min(richest.fish / 20)))
    }

    /// Casts the net, and gives the catch.
    fn fish(&self, view: &View<Self>, propose: &mut Propose<Self>) -> u32 {
        let Some((ground, fish)) = self.haul(view) else { return 0 };
        propose.grounds.to(ground, Stock::Net(fish));
        fish
    }
}

impl Component for Boat {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        if self.quota > 0 { 1.0 } else { f64::INFINITY }
    }

    fn output(&self, view: &View<Self>, out: &mut Self::Output) {
        out.landed.extend(self.haul(view).map(|(_, fish)| fish));
    }

    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        let quota = self.quota - self.fish(view, propose);
        propose.to_self(Boat { quota });
    }

    fn external(&self, _: &View<Self>, input: &Self::Input, propose: &mut Propose<Self>) {
        propose.to_self(Boat { quota: input.quota[0] });
    }

    /// The default would propose two states, which collide.
    fn confluent(&self, view: &View<Self>, input: &Self::Input, propose: &mut Propose<Self>) {
        self.fish(view, propose);
        self.external(view, input, propose);
    }
}

multicomponent! {
    struct Fishery { boats: Vec<Boat>, sea: Grid<Sea>, #[param] reach: Vec<Vec<usize>> }
    inputs { quota: u32, season: () }
    outputs { landed: u32 }
    influences { boats[i].grounds = sea[j] for j in &self.reach[i]; }
}

#[atomic(inputs(landed: u32), outputs(quota: u32, season: ()))]
struct Authority {
    /// For each boat.
    quota: u32,
    /// Since the quota was set.
    landed: u32,
}

impl Authority {
    fn next_quota(&self) -> u32 {
        if self.landed < BOATS * self.quota { self.quota * 3 / 4 } else { self.quota + 40 }
    }
}

impl Atomic for Authority {
    fn time_advance(&self) -> f64 {
        SEASON
    }

    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.quota.push(self.next_quota());
        out.season.push(());
    }

    fn internal(&mut self, _: &mut Context) {
        *self = Self { quota: self.next_quota(), landed: 0 };
    }

    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.landed += input.landed.iter().sum::<u32>();
        cx.keep_schedule();
    }

    /// The last day's landings come too late for the new quota, and do not count against it.
    fn confluent(&mut self, cx: &mut Context, _: &Self::Input) {
        self.internal(cx);
    }
}

coupled! {
    struct Coast { authority: Authority, fishery: Fishery }
    couplings {
        authority.quota -> fishery.quota;
        authority.season -> fishery.season;
        fishery.landed -> authority.landed;
    }
}

impl Coast {
    /// Six cells, of which the boats share two.
    fn new(quota: u32) -> Self {
        let fishery = Fishery {
            boats: vec![Boat { quota }; BOATS as usize],
            sea: Grid::new([3, 2], Sea { fish: 800 }),
            reach: vec![vec![0, 1, 3], vec![1, 4], vec![2, 4, 5]],
        };
        Self { authority: Authority { quota, landed: 0 }, fishery }
    }

    fn fish(&self) -> Vec<u32> {
        self.fishery.sea.iter().map(|sea| sea.fish).collect()
    }
}

fn main() -> Result<(), SimError> {
    let mut sim = Simulation::new(Coast::new(200))?;
    for season in 0..=12 {
        sim.run_until(SEASON * f64::from(season))?;
        let coast = sim.model();
        println!("season {season:2}: quota {:3}, fish {:?}", coast.authority.quota, coast.fish());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_loop_over_the_days() {
        let mut sim = Simulation::new(Coast::new(200)).unwrap();
        let reach = sim.model().fishery.reach.clone();
        let (mut fish, mut left, mut quota, mut cuts) = ([800; 6], [200; 3], 200, 0);
        for day in 1..=300 {
            let (morning, filled) = (fish, left == [0; 3]);
            for (left, grounds) in left.iter_mut().zip(&reach) {
                let ground = *grounds.iter().max_by_key(|&&ground| morning[ground]).unwrap();
                let caught = u32::min(*left, morning[ground] / 20);
                fish[ground] -= caught;
                *left -= caught;
            }
            if day % 10 == 0 {
                fish = fish.map(|fish| fish + fish * (1000 - fish) / 1000);
                quota = if filled { quota + 40 } else { quota * 3 / 4 };
                left = [quota; 3];
                cuts += u32::from(!filled);
            }
            sim.run_until(f64::from(day)).unwrap();
            assert_eq!(sim.model().fish(), fish, "day {day}");
            assert_eq!(sim.model().authority.quota, quota, "day {day}");
        }
        assert!(0 < cuts && cuts < 30, "the quota should both rise and fall");
    }
}
