//! The Reed-Frost epidemic on a contact graph. A case is ill for a day, and then infects each
//! susceptible contact with a fixed chance.

use devs_models::random::Stream;
use devs_models::statistics::Tally;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Fallible;

pub fn day(number: u32) -> Ticks {
    Ticks::from_secs((86_400 * number).into())
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Health {
    Susceptible,
    Ill,
    Recovered,
}

#[derive(Clone, Debug)]
pub enum Happening {
    Infection,
    Exposure,
    Recovery,
}

#[component(
    proposal = Happening,
    writes(contacts[]: Self),
    inputs(infect: usize),
    outputs(recovered: usize),
    time = Ticks
)]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Person {
    number: usize,
    health: Health,
    risk: f64,
    stream: Stream,
}

impl Component for Person {
    fn start(&mut self, setup: &Setup<'_, Ticks>) {
        self.stream = Stream::new(setup);
    }

    fn time_advance(&self, _: &View<Self>) -> Ticks {
        if self.health == Health::Ill { day(1) } else { Ticks::INFINITY }
    }

    fn output(&self, _: &View<Self>, out: &mut Self::Output) {
        out.recovered.push(self.number);
    }

    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self(Happening::Recovery);
        propose.contacts.to_all(Happening::Exposure);
    }

    fn external(&self, _: &View<Self>, input: &Self::Input, propose: &mut Propose<Self>) {
        if input.infect.contains(&self.number) {
            propose.to_self(Happening::Infection);
        }
    }

    // Only a reaction can advance the stream, so it is the one exposed who draws.
    fn reaction(&mut self, cx: &mut Context<Ticks>, proposals: &Proposals<Self>) {
        if self.health == Health::Ill {
            cx.keep_schedule();
        }
        for happening in proposals.iter() {
            self.health = match (self.health, &*happening) {
                (_, Happening::Recovery) => Health::Recovered,
                (Health::Susceptible, Happening::Infection) => Health::Ill,
                (Health::Susceptible, _) if self.stream.uniform() < self.risk => Health::Ill,
                (health, _) => health,
            };
        }
    }
}

multicomponent! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Town { people: Vec<Person>, #[param] contacts: Vec<Vec<usize>> }
    inputs { infect: usize }
    outputs { recovered: usize }
    influences { people[i].contacts = people[j] for &j in &self.contacts[i]; }
    time = Ticks;
}

impl Town {
    pub fn new(size: usize, edges: impl IntoIterator<Item = (usize, usize)>, risk: f64) -> Self {
        let mut contacts = vec![Vec::new(); size];
        for (a, b) in edges {
            contacts[a].push(b);
            contacts[b].push(a);
        }
        let person = |number| Person {
            number,
            health: Health::Susceptible,
            risk,
            stream: Stream::default(),
        };
        Self { people: (0..size).map(person).collect(), contacts }
    }

    /// Person 0 is ill, and is the only contact of each of the others.
    pub fn star(others: usize, risk: f64) -> Self {
        Self::new(others + 1, (1..=others).map(|other| (0, other)), risk).with_first_case()
    }

    pub fn with_first_case(mut self) -> Self {
        self.people[0].health = Health::Ill;
        self
    }

    /// Those who are or have been ill.
    pub fn cases(&self) -> Vec<usize> {
        let cases = self.people.iter().filter(|person| person.health != Health::Susceptible);
        cases.map(|person| person.number).collect()
    }
}

#[test]
fn certain_infection_is_a_breadth_first_search() -> Fallible {
    let town = Town::new(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (1, 4)], 1.0);
    let (mut sim, mut recoveries) = (Simulation::new(town.with_first_case())?, Vec::new());
    sim.run_until_with(day(9), |time, out| recoveries.push((time, out.recovered.to_vec())))?;
    assert_eq!(recoveries, [(day(1), vec![0]), (day(2), vec![1, 2]), (day(3), vec![3, 4])]);
    Ok(())
}

#[test]
fn a_household_of_three_follows_the_chain_binomial() -> Fallible {
    let (p, q) = (0.4, 0.6);
    let house = Town::new(3, [(0, 1), (0, 2), (1, 2)], p).with_first_case();
    let mut shares = [(); 3].map(|()| Tally::new());
    let mut sim = Simulation::new(house.clone())?;
    for replication in 0..2000 {
        sim.reset_with_seed(house.clone(), 1, replication)?;
        sim.run_until(Ticks::INFINITY)?;
        for (share, size) in shares.iter_mut().zip(1..) {
            share.record(f64::from(sim.model().cases().len() == size));
        }
    }
    for (share, chance) in shares.iter().zip([q * q, 2.0 * p * q * q, p * p * (1.0 + 2.0 * q)]) {
        assert!(share.confidence_interval(0.999).unwrap().contains(chance), "{share:?}");
    }
    Ok(())
}
