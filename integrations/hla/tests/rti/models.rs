//! Models that send a script, keep a diary, or pass messages on.

use std::collections::VecDeque;

use devs_runtime::Message;
use devs_runtime::prelude::*;

/// Sends each message after its wait, and notes what it hears and when.
#[atomic(time = C, inputs(hear: T), outputs(say: T))]
pub struct Talker<T: Message, C: Time = f64> {
    script: VecDeque<(C, T)>,
    pub heard: Vec<(C, T)>,
}

impl<T: Message, C: Time> Talker<T, C> {
    pub fn saying(
        script: impl IntoIterator<Item = (C, T)>,
    ) -> devs_runtime::SimulationBuilder<Self> {
        Simulation::builder(Self { script: script.into_iter().collect(), heard: Vec::new() })
    }
}

impl<T: Message, C: Time> Atomic for Talker<T, C> {
    fn time_advance(&self) -> C {
        self.script.front().map_or(C::INFINITY, |&(wait, _)| wait)
    }
    fn output(&self, _: &Context<C>, out: &mut Self::Output) {
        out.say.extend(self.script.front().map(|(_, message)| message.clone()));
    }
    fn internal(&mut self, _: &mut Context<C>) {
        self.script.pop_front();
    }
    fn external(&mut self, cx: &mut Context<C>, input: &Self::Input) {
        self.heard.extend(input.hear.iter().map(|message| (cx.now(), message.clone())));
        cx.keep_schedule();
    }
}

/// Passes each number on at once, less one, until it is zero.
#[atomic(time = Ticks, inputs(hear: u32), outputs(say: u32))]
#[derive(Default)]
pub struct Relay(pub Vec<u32>);

impl Atomic for Relay {
    fn time_advance(&self) -> Ticks {
        if self.0.is_empty() { Ticks::INFINITY } else { Ticks::ZERO }
    }
    fn output(&self, _: &Context<Ticks>, out: &mut Self::Output) {
        out.say.extend(self.0.iter().filter_map(|number| number.checked_sub(1)));
    }
    fn internal(&mut self, _: &mut Context<Ticks>) {
        self.0.clear();
    }
    fn external(&mut self, _: &mut Context<Ticks>, input: &Self::Input) {
        self.0.extend(&input.hear);
    }
}
