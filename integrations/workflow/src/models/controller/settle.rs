//! Moves a case as far as it goes at one instant, and sees whether it has ended or is stuck.

use super::game::Game;
use super::state::Stuck;
use super::tokens::{STEP, State};

/// How many sets of places the stuck cases are told apart by.
const KINDS: usize = 20;
/// How many places such a set has.
const PLACES: usize = 20;

/// After this many endless cases, the others are given up sooner.
const ENDLESS: u64 = 10;

impl Game<'_> {
    /// The steps that a case may make. Following each of many endless cases to the full limit
    /// would take minutes, so it falls to ten times what any finished case has needed.
    #[inline]
    fn step_limit(&self) -> u64 {
        let weighted = |steps| u64::from(steps) * u64::from(STEP);
        let (least, most) = (weighted(self.plan.reduced_steps), weighted(self.plan.max_steps));
        if self.state.endless < ENDLESS {
            most
        } else {
            (10 * self.state.most_steps).clamp(least, most)
        }
    }

    /// Only this case has tokens that move, and notices on their way.
    pub(super) fn settle(&mut self, place: u32, reports: bool) {
        let (root, limit) = (self.state.cases[place as usize].root, self.step_limit());
        loop {
            let case = &mut self.state.cases[place as usize];
            if case.steps > limit {
                return self.give_up(place, true);
            }
            if let Some((id, serial)) = self.state.moving.pop_front() {
                let token = &self.state.tokens[id];
                if token.serial == serial {
                    case.steps += u64::from(token.weight);
                    self.step(id);
                }
            } else if let Some(notice) = self.state.notices.pop_front() {
                // Every token that was on its way to an event has got there.
                self.deliver(root, notice);
            } else if !(case.joins_some && self.join_some(root)) {
                break;
            }
        }
        let tokens = &self.state.tokens;
        if self.state.cases[place as usize].away > 0 {
        } else if tokens.first_child(root).is_none() {
            self.state.most_steps =
                self.state.most_steps.max(self.state.cases[place as usize].steps);
            self.finish(place, reports);
        } else if tokens.tree(root).all(|id| tokens[id].timers == 0) {
            self.give_up(place, false);
        }
    }

    #[cold]
    fn give_up(&mut self, place: u32, never_ends: bool) {
        let (tokens, case) = (&self.state.tokens, &self.state.cases[place as usize]);
        let (root, first_case) = (case.root, case.number);
        let held =
            tokens.tree(root).filter(|&id| !matches!(tokens[id].state, State::Holding { .. }));
        let mut nodes = Vec::from_iter(held.map(|id| tokens[id].node));
        nodes.sort_unstable();
        nodes.dedup();
        nodes.truncate(PLACES);
        let steps = (self.step_limit() / u64::from(STEP)) as u32;
        self.state.endless += u64::from(never_ends);
        let stuck = &mut self.state.totals.stuck;
        let find = |nodes: &[_]| {
            stuck.iter().position(|kind| kind.never_ends == never_ends && kind.nodes == nodes)
        };
        if find(&nodes).is_none() && stuck.len() >= KINDS {
            nodes.clear();
        }
        match find(&nodes) {
            Some(kind) => {
                stuck[kind].count += 1;
                stuck[kind].steps = stuck[kind].steps.min(steps);
            }
            None => stuck.push(Stuck { never_ends, steps, nodes, first_case, count: 1 }),
        }
        self.state.moving.clear();
        self.state.notices.clear();
        self.cancel_within(root);
        self.forget(place);
    }
}
