//! The ports of a model of routines.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::fmt::{self, Debug};

use devs_runtime::{Message, Time};

use super::{Env, Store};

/// Sends on an output of a model of routines. Clones are cheap, and are the same.
#[derive(Clone)]
pub struct Sender<M, T: Time = f64> {
    env: Env<T>,
    messages: Rc<RefCell<Vec<M>>>,
}

impl<M, T: Time> Sender<M, T> {
    /// Sends a message at this instant, in the next round.
    #[inline]
    #[track_caller]
    pub fn send(&self, message: M) {
        self.env.0.allow_change();
        self.messages.borrow_mut().push(message);
        self.env.0.has_output.set(true);
    }
}

impl<M, T: Time> Debug for Sender<M, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sender").finish_non_exhaustive()
    }
}

/// Puts the messages of one port into its store, and tells how many there are.
type Inlet<I> = Box<dyn Fn(&I) -> usize>;
/// Writes the messages of one sender to the outputs, or without those forgets them.
type Outlet<O> = Box<dyn Fn(Option<&mut O>)>;

/// The ports that routines have asked for, among the inputs `I` and the outputs `O`.
pub(super) struct OpenPorts<I, O> {
    /// Each with the place of its port in an `I`.
    inlets: Vec<(usize, Inlet<I>)>,
    outlets: Vec<Outlet<O>>,
}

impl<I: Default + 'static, O> OpenPorts<I, O> {
    pub(super) fn new() -> Self {
        Self { inlets: Vec::new(), outlets: Vec::new() }
    }

    #[track_caller]
    pub(super) fn input<B: 'static, M: Message, T: Time>(
        &mut self,
        (env, name): (&Env<T>, &'static str),
        port: fn(&I) -> &B,
        each: fn(&B, &mut dyn FnMut(M)),
    ) -> Store<M, crate::discrete::Fifo, T> {
        let (inputs, store) = (I::default(), Store::new(env, name));
        let place =
            core::ptr::from_ref(port(&inputs)).addr().wrapping_sub((&raw const inputs).addr());
        assert!(
            self.inlets.iter().all(|inlet| inlet.0 != place),
            "this input has a store already; clone that one"
        );
        let fed = store.clone();
        let feed = move |inputs: &I| {
            let before = fed.len();
            each(port(inputs), &mut |message| fed.force(message));
            fed.len() - before
        };
        self.inlets.push((place, Box::new(feed)));
        store
    }

    pub(super) fn output<M: Message, T: Time>(
        &mut self,
        env: &Env<T>,
        write: impl Fn(&mut O, M) + 'static,
    ) -> Sender<M, T> {
        let sender = Sender { env: env.clone(), messages: Rc::default() };
        let messages = sender.messages.clone();
        self.outlets.push(Box::new(move |outputs| match outputs {
            Some(outputs) => messages.borrow().iter().for_each(|one| write(outputs, M::clone(one))),
            None => messages.borrow_mut().clear(),
        }));
        sender
    }

    /// Puts messages into their stores, and tells how many have had one.
    pub(super) fn receive(&self, inputs: &I) -> usize {
        self.inlets.iter().map(|(_, feed)| feed(inputs)).sum()
    }

    pub(super) fn write(&self, outputs: &mut O) {
        self.outlets.iter().for_each(|outlet| outlet(Some(outputs)));
    }

    pub(super) fn forget_sent(&self) {
        self.outlets.iter().for_each(|outlet| outlet(None));
    }
}
