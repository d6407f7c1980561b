//! Runs processes on threads. Messages move as they are, by swapping buffers.

use std::prelude::rust_2024::*;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{mem, panic, thread};

use super::barrier::{Attendance, Barrier};
use super::error::ProcessError;
use super::layout::Layout;
use super::line::Line;
use super::node::{Node, Recipe};
use super::stamp::Key;
use super::window::{self, Ending, Exchange, Status};
use crate::Time;

/// Even and odd exchanges have their own, so that one barrier in each is enough.
type Pair<V> = [Slot<V>; 2];

#[derive(Default)]
#[repr(align(64))]
struct Slot<V>(Mutex<V>);

impl<V> Slot<V> {
    fn lock(&self) -> MutexGuard<'_, V> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What the threads share.
pub(super) struct Post {
    /// For each link, the messages on their way.
    lines: Vec<Pair<Box<dyn Line>>>,
    /// For each thread, the links that have some for it.
    notices: Vec<Pair<Vec<usize>>>,
    /// For each thread, the statuses of its processes.
    statuses: Vec<Pair<Vec<Status>>>,
}

impl Post {
    pub(super) fn new<T>(layout: &Layout<T>, threads: usize) -> Self {
        let lines = layout.links.iter().map(|link| [(); 2].map(|()| Slot((link.line)().into())));
        Self {
            lines: lines.collect(),
            notices: (0..threads).map(|_| Pair::default()).collect(),
            statuses: (0..threads).map(|_| Pair::default()).collect(),
        }
    }

    pub(super) fn run<T: Time>(
        &self,
        layout: &Layout<T>,
        nodes: &mut [Node<T>],
        end: Key,
    ) -> Ending {
        let threads = self.notices.len();
        let barrier = &Barrier::new(threads);
        thread::scope(|scope| {
            let _attendance = Attendance(barrier);
            let work = move |thread, nodes: &mut [Node<T>]| {
                let _attendance = Attendance(barrier);
                let mut desk = Desk { post: self, layout, barrier, thread, passed: 0 };
                window::run(layout, nodes, &mut desk, end)
            };
            let mut nodes = nodes;
            for thread in (1..threads).rev() {
                let block;
                (nodes, block) = nodes.split_at_mut(layout.block(thread, threads).start);
                crate::base::stack::spawn(scope, move || work(thread, block));
            }
            work(0, nodes)
        })
    }
}

/// One thread's side of the post.
struct Desk<'a, T> {
    post: &'a Post,
    layout: &'a Layout<T>,
    barrier: &'a Barrier,
    thread: usize,
    passed: usize,
}

impl<T: Time> Exchange<T> for Desk<'_, T> {
    fn post(&mut self, link: usize, line: &mut Box<dyn Line>) {
        let (Post { lines, notices, .. }, side) = (self.post, self.passed % 2);
        mem::swap(line, &mut lines[link][side].lock());
        notices[self.layout.owner(self.layout.keeper(link), notices.len())][side].lock().push(link);
    }

    fn complete(&mut self, nodes: &mut [Node<T>], all: &mut [Status]) {
        let (Post { lines, notices, statuses }, side) = (self.post, self.passed % 2);
        let block = |thread| self.layout.block(thread, statuses.len());
        all[block(self.thread)].clone_into(&mut statuses[self.thread][side].lock());
        self.barrier.wait(self.passed);
        self.passed = self.passed.wrapping_add(1);
        for (thread, theirs) in statuses.iter().enumerate().filter(|each| each.0 != self.thread) {
            all[block(thread)].copy_from_slice(&theirs[side].lock());
        }
        for link in notices[self.thread][side].lock().drain(..) {
            let node = Node::find(nodes, self.layout.keeper(link)).expect("the notice came here");
            node.mail.kept(link, |line| line.append(&mut **lines[link][side].lock()));
        }
    }
}

/// Builds each block of processes on a thread of its own.
pub(super) fn build<T: Time>(
    layout: &Layout<T>,
    mut recipes: Vec<Recipe<T>>,
    threads: usize,
) -> Result<Vec<Node<T>>, ProcessError> {
    thread::scope(|scope| {
        let spawn = |thread| {
            let first = layout.block(thread, threads).start;
            let recipes = recipes.split_off(first);
            crate::base::stack::spawn(scope, move || Node::build(layout, first, recipes))
        };
        let others: Vec<_> = (1..threads).rev().map(spawn).collect();
        let mut nodes = Node::build(layout, 0, recipes)?;
        for other in others.into_iter().rev() {
            nodes.extend(other.join().unwrap_or_else(|payload| panic::resume_unwind(payload))?);
        }
        Ok(nodes)
    })
}
