//! The life of an instance: making, initialising, stepping and freeing it.

use std::collections::BTreeSet;
use std::ffi::c_int;
use std::ptr::{null, null_mut};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use super::callbacks::Environment;
use super::library::{Functions, Library, Pointer, c_string, full_name};
use crate::import::error::{ImportError, Result, error};
use crate::import::log::{lock, status_name};

const WARNING: c_int = 1;
const DISCARD: c_int = 2;
const FATAL: c_int = 4;

/// The tokens of the units that allow one instance in a process, and have it.
static TAKEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

/// An entry of `TAKEN`, which is removed when this is dropped.
struct Claim(String);

impl Claim {
    fn new(token: &str) -> Result<Self> {
        if lock(&TAKEN).insert(token.into()) {
            return Ok(Self(token.into()));
        }
        Err(error!(
            "the unit allows one instance in a process (canBeInstantiatedOnlyOncePerProcess), and \
             has one; first drop the simulation that holds it, and its snapshots"
        ))
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        lock(&TAKEN).remove(&self.0);
    }
}

pub(in crate::import) struct Instance {
    pointer: Pointer,
    /// Whether it is initialised and has not failed, so that it may be terminated.
    pub(super) is_running: bool,
    pub(super) environment: Arc<Environment>,
    pub(super) library: Arc<Library>,
    _claim: Option<Claim>,
}

// SAFETY: invariant 2.
unsafe impl Send for Instance {}

impl Instance {
    pub(in crate::import) fn new(library: &Arc<Library>, name: &str) -> Result<Self> {
        let description = &library.description;
        let claim = description.is_once_per_process.then(|| Claim::new(&description.token));
        let (claim, environment) = (claim.transpose()?, Environment::new(c_string(name)?));
        let (name, token) = (environment.name.as_ptr(), library.token.as_ptr());
        let resources = library.resources.as_ptr();
        check_sound(library)?;
        // SAFETY: invariant 3. The instance is for co-simulation, is not visible and logs. In
        // FMI 3 it has no event mode, early return or intermediate updates.
        let pointer = unsafe {
            match &library.functions {
                Functions::Two(two) => {
                    (two.instantiate)(name, 1, token, resources, &environment.callbacks, 0, 1)
                }
                Functions::Three(three) => {
                    let (own, log) = (Arc::as_ptr(&environment) as Pointer, environment.logger);
                    let (make, none) = (three.instantiate, null_mut());
                    make(
                        name,
                        token,
                        resources,
                        false,
                        true,
                        false,
                        false,
                        null(),
                        0,
                        own,
                        log,
                        none,
                    )
                }
            }
        };
        if pointer.is_null() {
            return Err(error!("the unit made no instance{}", environment.log.ending()));
        }
        let library = library.clone();
        let mut instance = Self { pointer, is_running: false, environment, library, _claim: claim };
        instance.choose_log_categories()?;
        Ok(instance)
    }

    /// Leaves out the categories that trace every call, where the unit names the others.
    fn choose_log_categories(&mut self) -> Result<()> {
        let all = self.library.description.log_categories.iter();
        let wanted = all.filter(|name| name.starts_with("logStatus") || *name == "logEvents");
        let names = wanted.map(|name| c_string(name)).collect::<Result<Vec<_>>>()?;
        let list: Vec<_> = names.iter().map(|name| name.as_ptr()).collect();
        let (this, count, list) = (self.pointer()?, list.len(), list.as_ptr());
        // SAFETY: invariant 4.
        let status = unsafe {
            match &self.library.functions {
                _ if count == 0 => None,
                Functions::Two(two) => two.set_logging.map(|set| set(this, 1, count, list)),
                Functions::Three(three) => {
                    three.set_logging.map(|set| set(this, true, count, list))
                }
            }
        };
        self.check(status.unwrap_or(0), "SetDebugLogging")
    }

    pub(in crate::import) fn log(&self) -> Vec<String> {
        self.environment.log.lines()
    }

    /// The first argument of every call, unless invariant 6 forbids one.
    #[inline]
    pub(super) fn pointer(&self) -> Result<Pointer> {
        check_sound(&self.library).map(|()| self.pointer)
    }

    #[inline]
    pub(super) fn check(&mut self, status: c_int, function: &str) -> Result<()> {
        if is_success(status) { Ok(()) } else { Err(self.failure(status, function)) }
    }

    #[cold]
    pub(super) fn failure(&mut self, status: c_int, function: &str) -> ImportError {
        self.is_running &= status == DISCARD;
        self.library.is_corrupt.fetch_or(status == FATAL, Relaxed);
        let (function, log) = (self.full_name(function), self.environment.log.ending());
        error!("{function} returned the status `{}`{log}", status_name(status))
    }

    #[cold]
    pub(super) fn missing(&self, function: &str) -> ImportError {
        error!("the binary has no function `{}`", self.full_name(function))
    }

    fn full_name(&self, function: &str) -> String {
        full_name(self.library.description.version, function)
    }

    /// Enters or leaves the mode in which structural parameters are set. FMI 2 has none.
    pub(in crate::import) fn configure(&mut self, enter: bool) -> Result<()> {
        let Functions::Three(three) = &self.library.functions else { return Ok(()) };
        let (function, name) = match enter {
            true => (three.enter_configuration, "EnterConfigurationMode"),
            false => (three.exit_configuration, "ExitConfigurationMode"),
        };
        let function = function.ok_or_else(|| self.missing(name))?;
        // SAFETY: invariants 1 and 2.
        self.check(unsafe { function(self.pointer()?) }, name)
    }

    pub(in crate::import) fn enter_initialization(
        &mut self,
        start: f64,
        stop: Option<f64>,
        tolerance: Option<f64>,
    ) -> Result<()> {
        let (this, library) = (self.pointer()?, self.library.clone());
        let (has_stop, stop) = (stop.is_some(), stop.unwrap_or_default());
        let (has_tolerance, tolerance) = (tolerance.is_some(), tolerance.unwrap_or_default());
        // SAFETY: invariants 1 and 2.
        let status = unsafe {
            match &library.functions {
                Functions::Two(two) => {
                    let (has_tolerance, has_stop) = (has_tolerance.into(), has_stop.into());
                    let status =
                        (two.set_up)(this, has_tolerance, tolerance, start, has_stop, stop);
                    self.check(status, "SetupExperiment")?;
                    (two.enter_initialization)(this)
                }
                Functions::Three(three) => (three.enter_initialization)(
                    this,
                    has_tolerance,
                    tolerance,
                    start,
                    has_stop,
                    stop,
                ),
            }
        };
        self.check(status, "EnterInitializationMode")
    }

    pub(in crate::import) fn exit_initialization(&mut self) -> Result<()> {
        // SAFETY: invariants 1 and 2.
        let status = unsafe { (self.library.common.exit_initialization)(self.pointer()?) };
        self.is_running = is_success(status);
        self.check(status, "ExitInitializationMode")
    }

    /// Makes a step. If the unit asks to end, gives the time that it has reached.
    ///
    /// `is_final` promises that no earlier state will be put back into this instance.
    #[inline(always)]
    pub(in crate::import) fn step(
        &mut self,
        from: f64,
        size: f64,
        is_final: bool,
    ) -> Result<Option<f64>> {
        let this = self.pointer()?;
        let (mut ends, mut is_early, mut reached) = (false, false, from + size);
        // SAFETY: invariants 1 and 2.
        let status = unsafe {
            match &self.library.functions {
                Functions::Two(two) => (two.do_step)(this, from, size, is_final.into()),
                Functions::Three(three) => {
                    let (step, event) = (three.do_step, &mut false);
                    step(this, from, size, is_final, event, &mut ends, &mut is_early, &mut reached)
                }
            }
        };
        if is_success(status) && !ends && !is_early {
            return Ok(None);
        }
        self.unusual_step(status, ends, reached, from + size)
    }

    #[cold]
    fn unusual_step(
        &mut self,
        status: c_int,
        mut ends: bool,
        mut reached: f64,
        to: f64,
    ) -> Result<Option<f64>> {
        const LAST_SUCCESSFUL_TIME: c_int = 2;
        const TERMINATED: c_int = 3;
        if let (Functions::Two(two), DISCARD) = (&self.library.functions, status) {
            let (this, mut flag) = (self.pointer()?, 0);
            // SAFETY: invariants 1 and 2.
            unsafe {
                let status = two.boolean_status.map(|ask| ask(this, TERMINATED, &mut flag));
                ends = status.is_some_and(is_success) && flag != 0;
                if let (true, Some(ask)) = (ends, two.real_status) {
                    ask(this, LAST_SUCCESSFUL_TIME, &mut reached);
                }
            }
        }
        if ends && (is_success(status) || status == DISCARD) {
            return Ok(Some(reached));
        }
        self.check(status, "DoStep")?;
        if reached < to {
            let log = self.environment.log.ending();
            return Err(error!("fmi3DoStep returned early, at {reached}, without leave to{log}"));
        }
        Ok(None)
    }
}

#[inline]
pub(super) fn is_success(status: c_int) -> bool {
    (0..=WARNING).contains(&status)
}

#[inline]
fn check_sound(library: &Library) -> Result<()> {
    if library.is_corrupt.load(Relaxed) {
        return Err(ImportError::new(
            "an instance of the unit has had a fatal error; open the file again",
        ));
    }
    Ok(())
}

impl Drop for Instance {
    fn drop(&mut self) {
        if let (true, Ok(this)) = (self.is_running, self.pointer()) {
            // SAFETY: invariants 1 and 2.
            let status = unsafe { (self.library.common.terminate)(this) };
            // Nobody is left to tell, but a fatal status is noted.
            _ = self.check(status, "Terminate");
        }
        match self.pointer() {
            // SAFETY: invariant 2.
            Ok(this) => unsafe { (self.library.common.free)(this) },
            // It is never freed, so it may still log (invariant 3).
            Err(_) => std::mem::forget(self.environment.clone()),
        }
    }
}
