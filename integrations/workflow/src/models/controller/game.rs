//! How tokens move, by chapter 13 of BPMN 2.0.

use devs_models::discrete::Route;

use super::state::{Case, Cases, Staffing};
use super::tokens::{NONE, State, Token, TokenId};
use crate::models::{Finished, Order, Ticket, Unit};
use crate::plan::{Action, NodeId, Plan, Repeat, Way};

/// How many levels around an activity are searched for the activity itself.
const RECURSION: usize = 32;

/// The rules, and the cases that follow them.
pub(super) struct Game<'a> {
    pub(super) plan: &'a Plan,
    pub(super) staffing: &'a [Staffing],
    pub(super) state: &'a mut Cases,
}

impl Game<'_> {
    #[inline]
    pub(super) fn case_of(&mut self, token: TokenId) -> &mut Case {
        &mut self.state.cases[self.state.tokens[token].case as usize]
    }

    /// Adds a token that moves at this instant.
    #[inline]
    pub(super) fn spawn(&mut self, parent: TokenId, node: NodeId, state: State) -> TokenId {
        let tokens = &mut self.state.tokens;
        let token = tokens.add(tokens[parent].case, parent, node, state);
        self.state.moving.push_back((token, tokens[token].serial));
        token
    }

    /// Puts a token at a node, which ends all that it listened for.
    #[inline]
    pub(super) fn place(&mut self, id: TokenId, node: NodeId, state: State) {
        let serial = self.state.tokens.next_serial();
        let token = &mut self.state.tokens[id];
        (token.serial, token.node, token.state, token.timers) = (serial, node, state, 0);
        self.state.moving.push_back((id, serial));
    }

    /// Lets a token do what is next for it.
    #[inline]
    pub(super) fn step(&mut self, id: TokenId) {
        let Token { node, state, is_run, .. } = self.state.tokens[id];
        let own = self.plan.node(node);
        if state == State::Done {
            return self.complete(id);
        }
        let is_woken = matches!(state, State::Woken | State::Received);
        if !is_run && state != State::Received {
            own.boundary.iter().for_each(|&event| self.set_timer(id, event));
            if let Some(repeat) = own.repeat {
                return self.begin_runs(id, repeat);
            }
        }
        let entry = if let State::Arriving(entry) = state { entry } else { 0 };
        match &own.action {
            Action::Task(task) if own.listens.is_empty() || is_woken => self.order(id, *task),
            Action::Wait if is_woken => self.leave(id),
            Action::Task(_) | Action::Wait => self.listen(id),
            Action::Pass => self.leave(id),
            Action::Scope { .. } | Action::Call(_) => self.open(id, None),
            Action::JoinAll(flows) => self.join_all(id, entry, *flows),
            Action::JoinSome(_) => {
                self.state.tokens[id].state = State::Joining(entry);
                self.case_of(id).joins_some = true;
            }
            Action::Raise(raised) => self.raise(id, raised),
            Action::Terminate => {
                self.state.notices.extend(&own.sends);
                self.end_scope(self.state.tokens[id].parent);
            }
        }
    }

    #[inline]
    fn order(&mut self, id: TokenId, task: u32) {
        let (number, Staffing { route, lane, .. }) =
            (self.state.tokens.next_serial(), &self.staffing[task as usize]);
        let token = &mut self.state.tokens[id];
        (token.state, token.enabled) = (State::Working(number), self.state.now);
        let ticket = Ticket { number, token: id, lane: *lane };
        self.state
            .outbox
            .orders
            .push((*route, Order { ticket, enabled: Some(self.state.now), unit: Unit::default() }));
        self.case_of(id).away += 1;
    }

    /// Starts the tokens of a scope, at `start` if an event has started it there.
    pub(super) fn open(&mut self, id: TokenId, start: Option<NodeId>) {
        let content = self.plan.content(self.state.tokens[id].node);
        let Action::Scope { one_of, all } = &content.action else { return };
        self.state.tokens[id].state = State::Holding { is_closed: false };
        content.listens.iter().for_each(|&event| self.set_timer(id, event));
        let drawn = || {
            one_of
                .as_ref()
                .map(|(starts, weights)| starts[weights.clone().lane(&(), &mut self.state.stream)])
        };
        let start = start.or_else(drawn);
        for node in start.into_iter().chain(all.iter().copied().filter(|&node| Some(node) != start))
        {
            self.spawn(id, node, State::Arriving(0));
        }
        self.check_empty(id);
    }

    fn begin_runs(&mut self, id: TokenId, repeat: Repeat) {
        let (now, later) = match repeat {
            Repeat::Loop { tests_first: true, most, .. } => (0, most),
            Repeat::Loop { most, .. } => (1, most - 1),
            Repeat::Sequence(count) => (0, count),
            Repeat::Together(count) => (count, 0),
        };
        // Instances within instances would otherwise fill the memory before any of them had moved.
        self.case_of(id).steps += u64::from(now);
        let state = std::mem::replace(&mut self.state.tokens[id].state, State::Repeating(later));
        // A message that has woken the activity is for its first run.
        (0..now)
            .for_each(|run| self.add_run(id, if run == 0 { state } else { State::Arriving(0) }));
        self.check_empty(id);
    }

    fn add_run(&mut self, id: TokenId, state: State) {
        let Token { node, weight, .. } = self.state.tokens[id];
        let run = self.spawn(id, node, state);
        let tokens = &mut self.state.tokens;
        tokens[run].is_run = true;
        // A recursion keeps its weight, or an endless one would be found late.
        if let Some(Repeat::Sequence(count) | Repeat::Together(count)) = self.plan.node(node).repeat
            && !tokens.ancestors(id).take(RECURSION).any(|outer| tokens[outer].node == node)
        {
            tokens[run].weight = (u32::from(weight) / count).max(1) as u8;
        }
    }

    /// Goes on with a token that holds others, if it has none left.
    #[inline]
    fn check_empty(&mut self, id: TokenId) {
        let Token { node, state, serial, .. } = self.state.tokens[id];
        if self.state.tokens.first_child(id).is_some() {
            return;
        }
        if let State::Repeating(left @ 1..) = state
            && match self.plan.node(node).repeat {
                Some(Repeat::Loop { chance, .. }) => self.state.stream.uniform() < chance,
                _ => true,
            }
        {
            self.state.tokens[id].state = State::Repeating(left - 1);
            self.add_run(id, State::Arriving(0));
        } else if self.state.tokens[id].parent != NONE {
            self.state.tokens[id].state = State::Done;
            self.state.moving.push_back((id, serial));
        }
    }

    /// Ends the stay of a token whose activity is done.
    #[inline]
    pub(super) fn complete(&mut self, id: TokenId) {
        let Token { node, is_run, .. } = self.state.tokens[id];
        let own = self.plan.node(node);
        if is_run {
            self.state.notices.extend(&own.sends);
            self.end(id);
        } else if own.boundary.is_empty() || !self.happen_at_end(id) {
            self.leave(id);
        }
    }

    /// Sends a token along the flows from its node.
    #[inline]
    pub(super) fn leave(&mut self, id: TokenId) {
        let Token { node, parent, .. } = self.state.tokens[id];
        let own = self.plan.node(node);
        // Each run has sent for itself.
        if !own.sends.is_empty() && own.repeat.is_none() {
            self.state.notices.extend(&own.sends);
        }
        if let Some(gateway) = own.gateway {
            let number = self.state.tokens.next_serial();
            let token = &mut self.state.tokens[id];
            (token.serial, token.state, token.timers) = (number, State::Deciding(number), 0);
            self.state.outbox.questions.push(Ticket { number, token: id, lane: gateway });
            self.case_of(id).away += 1;
        } else if let Some((last, others)) = own.ways.split_last() {
            others
                .iter()
                .for_each(|way| _ = self.spawn(parent, way.to, State::Arriving(way.entry)));
            self.take(id, *last);
        } else {
            self.end(id);
        }
    }

    #[inline]
    pub(super) fn take(&mut self, id: TokenId, way: Way) {
        self.place(id, way.to, State::Arriving(way.entry));
    }

    fn end(&mut self, id: TokenId) {
        let parent = self.state.tokens[id].parent;
        self.state.tokens.remove(id);
        self.check_completing(parent);
        self.check_empty(parent);
    }

    /// Lets no more event sub-processes start in a scope in which nothing else is left.
    fn check_completing(&mut self, id: TokenId) {
        let (plan, tokens) = (self.plan, &self.state.tokens);
        if tokens[id].parent != NONE
            && matches!(tokens[id].state, State::Holding { is_closed: false })
            && !plan.content(tokens[id].node).listens.is_empty()
            && tokens.children(id).all(|child| plan.node(tokens[child].node).is_event_sub_process)
        {
            self.state.tokens[id].state = State::Holding { is_closed: true };
        }
    }

    /// Removes all the tokens of a scope, which is then done.
    pub(super) fn end_scope(&mut self, id: TokenId) {
        self.cancel_within(id);
        self.check_empty(id);
    }

    /// Removes all that a token holds, and takes back any work of theirs or its own.
    pub(super) fn cancel_within(&mut self, top: TokenId) {
        let mut id = top;
        loop {
            while let Some(child) = self.state.tokens.first_child(id) {
                id = child;
            }
            let Token { node, state, parent, .. } = self.state.tokens[id];
            if let (State::Working(number), &Action::Task(task)) =
                (state, &self.plan.node(node).action)
            {
                let Staffing { route, lane, .. } = self.staffing[task as usize];
                let ticket = Ticket { number, token: id, lane };
                self.state
                    .outbox
                    .orders
                    .push((route, Order { ticket, enabled: None, unit: Unit::default() }));
            }
            self.case_of(id).away -=
                u32::from(matches!(state, State::Working(_) | State::Deciding(_)));
            if id == top {
                return;
            }
            self.state.tokens.remove(id);
            id = parent;
        }
    }

    /// Starts a case, and gives its place.
    pub(super) fn arrive(&mut self) -> u32 {
        let Cases { cases, free, tokens, totals, now, .. } = self.state;
        let (place, node) =
            (free.pop().unwrap_or(cases.len() as u32), self.plan.nodes.len() as NodeId - 1);
        let root = tokens.add(place, NONE, node, State::Arriving(0));
        let case = Case { number: totals.arrived, root, arrived: *now, ..Case::default() };
        totals.arrived += 1;
        match cases.get_mut(place as usize) {
            Some(old) => *old = case,
            None => cases.push(case),
        }
        self.open(root, None);
        place
    }

    /// Records a case that has no token left.
    pub(super) fn finish(&mut self, place: u32, reports: bool) {
        let Cases { cases, totals, outbox, now, .. } = self.state;
        let Case { number, arrived, waiting, cost, .. } = cases[place as usize];
        totals.cycles.record(*now - arrived);
        (totals.waiting, totals.cost) = (totals.waiting + waiting, totals.cost + cost);
        outbox.finished.extend(reports.then_some(Finished {
            case: number,
            cycle: *now - arrived,
            waiting,
            cost,
        }));
        self.forget(place);
    }

    pub(super) fn forget(&mut self, place: u32) {
        self.state.tokens.remove(self.state.cases[place as usize].root);
        self.state.free.push(place);
        self.state.totals.end = self.state.now;
    }
}
