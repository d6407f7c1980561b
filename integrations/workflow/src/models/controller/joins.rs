//! Parallel and inclusive joins.

use super::game::Game;
use super::tokens::{State, Token, TokenId};
use crate::plan::Action;

impl Game<'_> {
    /// The tokens that wait at the same join as this one, in its scope, each with its flow.
    fn joining(&self, id: TokenId) -> impl Iterator<Item = (TokenId, u32)> + Clone {
        let (tokens, Token { node, parent, .. }) = (&self.state.tokens, &self.state.tokens[id]);
        tokens.children(*parent).filter_map(move |other| match tokens[other].state {
            State::Joining(entry) if tokens[other].node == *node => Some((other, entry)),
            _ => None,
        })
    }

    /// Notes one token on each flow into the join at which this one waits. Tells how many flows have one.
    fn gather(&mut self, id: TokenId, flows: usize) -> usize {
        let mut firsts = std::mem::take(&mut self.state.firsts);
        firsts.clear();
        firsts.resize(flows, None);
        self.joining(id).for_each(|(other, entry)| _ = firsts[entry as usize].get_or_insert(other));
        self.state.firsts = firsts;
        self.state.firsts.iter().flatten().count()
    }

    /// Makes one token of those that have been gathered, and sends it on.
    fn merge(&mut self) {
        let mut gathered = self.state.firsts.iter().flatten();
        let Some(&kept) = gathered.next() else { return };
        gathered.for_each(|&other| self.state.tokens.remove(other));
        self.leave(kept);
    }

    pub(super) fn join_all(&mut self, id: TokenId, entry: u32, flows: u32) {
        self.state.tokens[id].state = State::Joining(entry);
        if self.gather(id, flows as usize) == flows as usize {
            self.merge();
        }
    }

    /// Lets one inclusive join of a case go on, if one can. No token of the case may be moving.
    ///
    /// It can unless some token in its scope could come to a flow that has none, and to no flow that has one.
    pub(super) fn join_some(&mut self, root: TokenId) -> bool {
        let (plan, tokens) = (self.plan, &self.state.tokens);
        let waits = |&id: &TokenId| {
            matches!(
                (tokens[id].state, &plan.node(tokens[id].node).action),
                (State::Joining(_), Action::JoinSome(_))
            )
        };
        let mut waiting = Vec::from_iter(
            tokens.tree(root).filter(waits).map(|id| (tokens[id].parent, tokens[id].node, id)),
        );
        waiting.sort_by_key(|&(parent, node, _)| (node, parent));
        waiting.dedup_by_key(|&mut (parent, node, _)| (node, parent));
        self.case_of(root).joins_some = !waiting.is_empty();
        for (parent, node, id) in waiting {
            let Action::JoinSome(reach) = &plan.node(node).action else { continue };
            self.gather(id, reach.entries());
            let (tokens, firsts) = (&self.state.tokens, &self.state.firsts);
            let is_awaited = |other: TokenId| {
                let mut entries = reach.entries_from(tokens[other].node).peekable();
                entries.peek().is_some() && entries.all(|entry| firsts[entry].is_none())
            };
            if !tokens.children(parent).any(is_awaited) {
                self.merge();
                return true;
            }
        }
        false
    }
}
