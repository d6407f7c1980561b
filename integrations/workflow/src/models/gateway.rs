//! A choice among the flows that leave an element.

use devs_models::discrete::{Route, Weighted};
use devs_models::random::Stream;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Choice, Ticket};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Rule {
    One(Weighted),
    /// Each way that has a chance is drawn by itself, and the others are always taken. `default` is taken if no
    /// draw comes up, and one by `fallback` if there would be no way at all.
    Some {
        chances: Vec<Option<f64>>,
        default: Option<u32>,
        fallback: Weighted,
    },
}

/// An exclusive or an inclusive gateway that splits, or an activity whose flows have conditions.
#[atomic(inputs(token: Ticket), outputs(choice: Choice))]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Gateway {
    rule: Rule,
    stream: Stream,
    chosen: Vec<Choice>,
    taken: Vec<u64>,
}

impl Gateway {
    pub(crate) fn new(rule: Rule, ways: usize) -> Self {
        Self { rule, stream: Stream::default(), chosen: Vec::new(), taken: vec![0; ways] }
    }

    /// How many tokens have taken each flow, in the order of the file.
    pub fn taken(&self) -> &[u64] {
        &self.taken
    }

    #[inline]
    fn choose(&mut self, ticket: Ticket) {
        let Self { rule, stream, chosen, taken } = self;
        let first = chosen.len();
        let mut take = |chosen: &mut Vec<Choice>, way: usize| {
            taken[way] += 1;
            chosen.push(Choice { ticket, way: way as u32, is_last: false });
        };
        match rule {
            Rule::One(weights) => take(chosen, weights.lane(&(), stream)),
            Rule::Some { chances, default, fallback } => {
                let mut has_drawn = false;
                for (way, chance) in chances.iter().enumerate() {
                    if chance
                        .map_or(*default != Some(way as u32), |chance| stream.uniform() < chance)
                    {
                        has_drawn |= chance.is_some();
                        take(chosen, way);
                    }
                }
                match default {
                    Some(way) if !has_drawn => take(chosen, *way as usize),
                    _ if chosen.len() == first => take(chosen, fallback.lane(&(), stream)),
                    _ => {}
                }
            }
        }
        chosen.last_mut().into_iter().for_each(|choice| choice.is_last = true);
    }
}

impl Atomic for Gateway {
    fn start(&mut self, setup: &Setup) {
        self.stream = Stream::new(setup);
    }

    fn time_advance(&self) -> f64 {
        if self.chosen.is_empty() { f64::INFINITY } else { 0.0 }
    }

    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.choice.extend(self.chosen.iter().copied());
    }

    fn internal(&mut self, _: &mut Context) {
        self.chosen.clear();
    }

    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        input.token.iter().for_each(|&ticket| self.choose(ticket));
    }
}
