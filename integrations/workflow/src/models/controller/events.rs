//! Timers, messages, signals, errors and escalations.

use super::game::Game;
use super::state::Timer;
use super::tokens::{NONE, State, Token, TokenId};
use crate::models::time::Due;
use crate::plan::{Effect, NodeId, Notice, Plan, Raised};

/// The events that a token listens for: those at or within its node, and then those on its boundary.
fn listened<'a>(plan: &'a Plan, token: &Token) -> impl Iterator<Item = NodeId> + Clone + use<'a> {
    let within = match token.state {
        State::Listening | State::Holding { is_closed: false } => {
            &plan.content(token.node).listens[..]
        }
        _ => &[],
    };
    let is_active = matches!(
        token.state,
        State::Listening | State::Holding { .. } | State::Working(_) | State::Repeating(_)
    );
    let around = if is_active && !token.is_run { &plan.node(token.node).boundary[..] } else { &[] };
    within.iter().chain(around).copied()
}

impl Game<'_> {
    /// Has a token wait at its node, unless a message is there for it.
    pub(super) fn listen(&mut self, id: TokenId) {
        let events = &self.plan.node(self.state.tokens[id].node).listens;
        self.state.tokens[id].state = State::Listening;
        let mail = &mut self.case_of(id).mail;
        match events.iter().find(|event| mail.get(event).is_some_and(|&count| count > 0)) {
            Some(&event) => {
                mail.entry(event).and_modify(|count| *count -= 1);
                self.happen(id, event);
            }
            None => events.iter().for_each(|&event| self.set_timer(id, event)),
        }
    }

    /// Sets the timer of an event that a token begins to listen for, if it has one.
    pub(super) fn set_timer(&mut self, id: TokenId, event: NodeId) {
        let own = &self.plan.node(event).event;
        if let Some((_, times)) = own.timer
            && own.chance.is_none_or(|chance| self.state.stream.uniform() < chance)
        {
            self.add_timer(Timer {
                token: id,
                serial: self.state.tokens[id].serial,
                event,
                again: times - 1,
            });
        }
    }

    fn add_timer(&mut self, what: Timer) {
        let (Some((after, _)), state) = (&self.plan.node(what.event).event.timer, &mut *self.state)
        else {
            return;
        };
        if state.timers.len() >= state.timer_room {
            state.timers.retain(|timer| state.tokens[timer.what.token].serial == timer.what.serial);
            state.timer_room = 2 * state.timers.len() + 64;
        }
        state.tokens[what.token].timers += 1;
        let (time, number) =
            (state.now + after.draw(&mut state.stream), state.tokens.next_serial());
        state.timers.push(Due { time, number, what });
    }

    /// The time of the first timer that still counts.
    #[inline]
    pub(super) fn next_timer(&mut self) -> f64 {
        let (timers, tokens) = (&mut self.state.timers, &self.state.tokens);
        while timers
            .peek()
            .is_some_and(|timer| tokens[timer.what.token].serial != timer.what.serial)
        {
            timers.pop();
        }
        timers.peek().map_or(f64::INFINITY, |timer| timer.time)
    }

    /// Fires the first timer, and gives its case.
    pub(super) fn fire_timer(&mut self) -> Option<u32> {
        let timer @ Timer { token, event, again, .. } = self.state.timers.pop()?.what;
        let case = self.state.tokens[token].case;
        self.state.tokens[token].timers -= 1;
        if listened(self.plan, &self.state.tokens[token]).any(|other| other == event) {
            if again > 0 {
                self.add_timer(Timer { again: again - 1, ..timer });
            }
            self.happen(token, event);
        }
        Some(case)
    }

    /// Does what an event does to a token that listens for it.
    fn happen(&mut self, id: TokenId, event: NodeId) {
        let Token { node, parent, serial, .. } = self.state.tokens[id];
        match self.plan.node(event).event.effect {
            // A receive task keeps the timers on its boundary.
            Effect::Continue if node == event => {
                self.state.tokens[id].state = State::Received;
                self.state.moving.push_back((id, serial));
            }
            Effect::Continue => self.place(id, event, State::Woken),
            Effect::Boundary { interrupts: true } => {
                self.cancel_within(id);
                self.place(id, event, State::Arriving(0));
            }
            Effect::Boundary { interrupts: false } => {
                _ = self.spawn(parent, event, State::Arriving(0))
            }
            Effect::Start { scope, interrupts } => {
                if interrupts {
                    self.cancel_within(id);
                    self.state.tokens[id].state = State::Holding { is_closed: true };
                }
                let tokens = &mut self.state.tokens;
                let handler = tokens.add(tokens[id].case, id, scope, State::Arriving(0));
                self.open(handler, Some(event));
            }
        }
    }

    /// Draws the boundary events that happen by chance as an activity ends. Tells whether one has interrupted it.
    pub(super) fn happen_at_end(&mut self, id: TokenId) -> bool {
        let Token { node, serial, .. } = self.state.tokens[id];
        for &event in &self.plan.node(node).boundary {
            let own = &self.plan.node(event).event;
            if own.timer.is_none()
                && own.chance.is_some_and(|chance| self.state.stream.uniform() < chance)
            {
                self.happen(id, event);
            }
            if self.state.tokens[id].serial != serial {
                return true;
            }
        }
        false
    }

    /// Brings a message or a signal to the tokens of a case that listen for it.
    pub(super) fn deliver(&mut self, root: TokenId, Notice { to, is_signal }: Notice) {
        let (plan, tokens) = (self.plan, &self.state.tokens);
        let listeners =
            tokens.tree(root).filter(|&id| listened(plan, &tokens[id]).any(|event| event == to));
        let listeners = Vec::from_iter(
            listeners
                .take(if is_signal { usize::MAX } else { 1 })
                .map(|id| (id, tokens[id].serial)),
        );
        if listeners.is_empty()
            && !is_signal
            && matches!(plan.node(to).event.effect, Effect::Continue)
        {
            *self.case_of(root).mail.entry(to).or_default() += 1;
        }
        for (id, serial) in listeners {
            if self.state.tokens[id].serial == serial {
                self.happen(id, to);
            }
        }
    }

    /// Throws an error or an escalation to the nearest event around a token that catches it.
    /// An error that none catches ends its process.
    pub(super) fn raise(&mut self, id: TokenId, raised: &Raised) {
        let (plan, tokens, serial) = (self.plan, &self.state.tokens, self.state.tokens[id].serial);
        let (mut inner, mut caught) = (id, None);
        while let outer = tokens[inner].parent
            && tokens[outer].parent != NONE
            && caught.is_none()
        {
            // An event sub-process does not catch what it throws itself.
            let events = listened(plan, &tokens[outer]).filter(|&event| {
                !matches!(plan.node(event).event.effect, Effect::Start { scope, .. } if scope == tokens[inner].node)
            });
            let fit = |event: NodeId| {
                let catches = plan
                    .node(event)
                    .event
                    .catches
                    .iter()
                    .filter(|catch| catch.is_error == raised.is_error);
                let fits = catches.filter(|catch| {
                    catch.code.is_none() || raised.code.is_none() || catch.code == raised.code
                });
                let is_around = matches!(plan.node(event).event.effect, Effect::Boundary { .. });
                fits.map(|catch| (is_around, catch.code != raised.code, event)).min()
            };
            (caught, inner) = (events.filter_map(fit).min(), outer);
        }
        match caught {
            Some((.., event)) => self.happen(inner, event),
            None if raised.is_error => self.end_scope(inner),
            None => {}
        }
        if self.state.tokens[id].serial == serial {
            self.leave(id);
        }
    }
}
