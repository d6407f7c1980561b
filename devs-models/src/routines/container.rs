//! An amount that routines add to and take from.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use core::cell::{Cell, RefCell};
use core::fmt::{self, Debug};

use devs_runtime::Time;

use super::Env;
use super::line::{Line, Turn, Wish};
use super::scheduler::{Scheduler, Starts};
use crate::ParameterError;
use crate::check::{not_negative, require};
use crate::statistics::{Level, Tally};

/// A tank of something that is measured, and not counted. Puts are met in order, and so are gets:
/// one that cannot be met holds up those behind it.
///
/// Clones are cheap, and are the same container. They can read its statistics after the run.
#[derive(Clone)]
pub struct Container<T: Time = f64>(Rc<Shared<T>>);

struct Shared<T: Time> {
    scheduler: Rc<Scheduler<T>>,
    name: &'static str,
    capacity: Cell<f64>,
    level: RefCell<Level<T>>,
    puts: Line<T>,
    gets: Line<T>,
    waits: RefCell<Tally>,
}

fn checked(capacity: f64) -> Result<f64, ParameterError> {
    require(capacity >= 0.0, "capacity", capacity, "zero or more")
}

impl<T: Time> Container<T> {
    /// A container that holds `amount`. The capacity may be infinite. The name is for messages.
    ///
    /// Refuses an amount that is negative, not finite or above the capacity.
    pub fn new(
        env: &Env<T>,
        name: &'static str,
        capacity: f64,
        amount: f64,
    ) -> Result<Self, ParameterError> {
        let fits = not_negative("amount", amount)? <= checked(capacity)?;
        let amount = require(fits, "amount", amount, "at most the capacity")?;
        let shared = Rc::new(Shared {
            scheduler: env.0.clone(),
            name,
            capacity: Cell::new(capacity),
            level: RefCell::new(Level::new(T::ZERO, amount)),
            puts: Line::new(false),
            gets: Line::new(true),
            waits: RefCell::default(),
        });
        env.0.enrol(Rc::downgrade(&shared) as _);
        Ok(Self(shared))
    }

    /// Adds an amount, once all of it fits. One that is negative or not finite fails the run.
    pub fn put(&self, amount: f64) -> impl Future<Output = ()> {
        Turn::new(Change::<T, true>(&self.0, amount))
    }

    /// Removes an amount, once all of it is there. One that is negative or not finite fails the run.
    pub fn get(&self, amount: f64) -> impl Future<Output = ()> {
        Turn::new(Change::<T, false>(&self.0, amount))
    }

    /// Changes the capacity. An amount beyond it stays. Refuses one that is negative or NaN.
    #[track_caller]
    pub fn set_capacity(&self, capacity: f64) -> Result<(), ParameterError> {
        self.0.scheduler.allow_change();
        self.0.capacity.set(checked(capacity)?);
        self.0.puts.wake_first(&self.0.scheduler);
        Ok(())
    }

    /// The most that it takes.
    pub fn capacity(&self) -> f64 {
        self.0.capacity.get()
    }

    /// What it holds now.
    pub fn amount(&self) -> f64 {
        self.0.level.borrow().value()
    }

    /// What it holds, over time.
    pub fn level(&self) -> Level<T> {
        self.0.level.borrow().clone()
    }

    /// The number of gets that wait, over time.
    pub fn length(&self) -> Level<T> {
        self.0.gets.length()
    }

    /// How long each get waited, recorded as it is met.
    pub fn waits(&self) -> Tally {
        self.0.waits.borrow().clone()
    }
}

/// A put or a get of an amount.
struct Change<'a, T: Time, const PUTS: bool>(&'a Shared<T>, f64);

impl<T: Time, const PUTS: bool> Wish<T> for Change<'_, T, PUTS> {
    type Value = ();

    fn scheduler(&self) -> &Scheduler<T> {
        &self.0.scheduler
    }

    fn line(&self) -> &Line<T> {
        if PUTS { &self.0.puts } else { &self.0.gets }
    }

    fn is_possible(&self, is_new: bool) -> bool {
        let Self(Shared { scheduler, name, capacity, level, .. }, amount) = *self;
        if is_new && let Err(error) = not_negative("amount", amount) {
            scheduler.fail(format_args!("cannot use `{name}`: {error}"));
            return false;
        }
        // The room that a routine has worked out by subtracting may not add up again, nor the other way round.
        let (level, capacity) = (level.borrow().value(), capacity.get());
        if PUTS {
            amount <= capacity - level || level + amount <= capacity
        } else {
            amount <= level
        }
    }

    fn meet(&mut self, _: u64, since: T) {
        let Self(Shared { scheduler, capacity, level, puts, gets, waits, .. }, amount) = *self;
        let before = level.borrow().value();
        let after = if PUTS { (before + amount).min(capacity.get()) } else { before - amount };
        level.borrow_mut().set(scheduler.now.get(), after);
        if !PUTS {
            scheduler.record(&mut waits.borrow_mut(), since);
        }
        gets.wake_first(scheduler);
        puts.wake_first(scheduler);
    }

    fn describe(&self) -> String {
        format!("{}{} in `{}`", if PUTS { "room for " } else { "" }, self.1, self.0.name)
    }
}

impl<T: Time> Starts for Shared<T> {
    fn start(&self) {
        self.scheduler.begin(&mut self.level.borrow_mut());
        self.gets.start(&self.scheduler);
    }
}

impl<T: Time> Debug for Container<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Container")
            .field("name", &self.0.name)
            .field("capacity", &self.capacity())
            .field("amount", &self.amount())
            .finish()
    }
}
