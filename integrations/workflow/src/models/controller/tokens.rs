//! The tokens of all cases. Those of one case form a tree, in which a scope or a loop holds others.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

use crate::plan::NodeId;

pub(super) type TokenId = u32;
pub(super) const NONE: TokenId = TokenId::MAX;
/// The weight of a move outside any multi-instance activity.
pub(super) const STEP: u8 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum State {
    /// It has come to its node by the flow at this entry, and has not been looked at.
    Arriving(u32),
    /// It has come from an event-based gateway to the event that has happened.
    Woken,
    /// The event that it listened for at its node has happened.
    Received,
    /// It waits at a join, on the flow at this entry.
    Joining(u32),
    Listening,
    /// A task has it, since this ticket.
    Working(u64),
    /// A gateway has it.
    Deciding(u64),
    /// It holds the tokens of a scope. No event sub-process can start once one has interrupted it, or its flow has ended.
    Holding {
        is_closed: bool,
    },
    /// It holds the runs of an activity, and may start this many more.
    Repeating(u32),
    /// It has no more to do at its node.
    Done,
    Free,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Token {
    /// It changes with each move, which outdates all that refers to the token.
    pub(super) serial: u64,
    pub(super) case: u32,
    pub(super) node: NodeId,
    pub(super) state: State,
    /// Whether it is one run of a loop, or one instance.
    pub(super) is_run: bool,
    /// What a move adds to the steps of its case. The instances of an activity share its weight.
    pub(super) weight: u8,
    /// How many timers are set for it.
    pub(super) timers: u32,
    /// When its task could have begun.
    pub(super) enabled: f64,
    pub(super) parent: TokenId,
    /// Its children are a ring, from the oldest.
    first: TokenId,
    next: TokenId,
    previous: TokenId,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Tokens {
    all: Vec<Token>,
    free: Vec<TokenId>,
    serial: u64,
}

impl Tokens {
    /// A number that is greater than all before it.
    #[inline]
    pub(super) fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    #[inline]
    pub(super) fn add(
        &mut self,
        case: u32,
        parent: TokenId,
        node: NodeId,
        state: State,
    ) -> TokenId {
        let id = self.free.pop().unwrap_or(self.all.len() as TokenId);
        let serial = self.next_serial();
        let (first, weight) = self
            .all
            .get(parent as usize)
            .map_or((NONE, STEP), |parent| (parent.first, parent.weight));
        let (next, previous) = if first == NONE { (id, id) } else { (first, self[first].previous) };
        let token = Token {
            serial,
            case,
            node,
            state,
            is_run: false,
            weight,
            timers: 0,
            enabled: 0.0,
            parent,
            first: NONE,
            next,
            previous,
        };
        match self.all.get_mut(id as usize) {
            Some(place) => *place = token,
            None => self.all.push(token),
        }
        (self[previous].next, self[next].previous) = (id, id);
        if parent != NONE {
            self[parent].first = next;
        }
        id
    }

    /// Removes a token that has no children.
    #[inline]
    pub(super) fn remove(&mut self, id: TokenId) {
        let Token { parent, next, previous, .. } = self[id];
        (self[previous].next, self[next].previous) = (next, previous);
        if parent != NONE && self[parent].first == id {
            self[parent].first = if next == id { NONE } else { next };
        }
        (self[id].serial, self[id].state) = (0, State::Free);
        self.free.push(id);
    }

    #[inline]
    pub(super) fn first_child(&self, id: TokenId) -> Option<TokenId> {
        Some(self[id].first).filter(|&first| first != NONE)
    }

    #[inline]
    fn next_sibling(&self, id: TokenId) -> Option<TokenId> {
        Some(self[id].next).filter(|&next| next != self[self[id].parent].first)
    }

    #[inline]
    pub(super) fn children(&self, id: TokenId) -> impl Iterator<Item = TokenId> + Clone {
        std::iter::successors(self.first_child(id), |&child| self.next_sibling(child))
    }

    /// The tokens that hold one, from the nearest.
    pub(super) fn ancestors(&self, id: TokenId) -> impl Iterator<Item = TokenId> {
        let parent = |&at: &TokenId| Some(self[at].parent).filter(|&parent| parent != NONE);
        std::iter::successors(parent(&id), parent)
    }

    /// A token and all that it holds, each before its children.
    pub(super) fn tree(&self, top: TokenId) -> impl Iterator<Item = TokenId> {
        std::iter::successors(Some(top), move |&id| {
            let upwards = std::iter::successors(Some(id), |&at| Some(self[at].parent))
                .take_while(|&at| at != top);
            self.first_child(id).or_else(|| { upwards }.find_map(|at| self.next_sibling(at)))
        })
    }
}

impl Index<TokenId> for Tokens {
    type Output = Token;

    #[inline]
    fn index(&self, id: TokenId) -> &Token {
        &self.all[id as usize]
    }
}

impl IndexMut<TokenId> for Tokens {
    #[inline]
    fn index_mut(&mut self, id: TokenId) -> &mut Token {
        &mut self.all[id as usize]
    }
}
