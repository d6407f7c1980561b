//! Where a run starts: a new fire, or a saved one.

use std::error::Error;
use std::fmt::Display;
use std::fs;
use std::path::{self, Path};

use devs_runtime::prelude::*;
use devs_runtime::{FileCause, SerdePorts};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::model::Fire;
use crate::model::heat::STEP;
use crate::{Flags, Form};

/// A fire that can be saved and loaded.
pub trait Saved: Fire<Input: SerdePorts> + Serialize + DeserializeOwned {}

impl<F: Fire<Input: SerdePorts> + Serialize + DeserializeOwned> Saved for F {}

pub struct Start<F: Saved> {
    pub sim: Simulation<F>,
    pub size: u16,
    /// The steps already run.
    pub done: u32,
}

impl<F: Saved> Start<F> {
    /// `None` if the flags or the file ask for another form than `form`, which is that of `F`.
    pub fn new(form: Form, flags: &Flags) -> Result<Option<Self>, Box<dyn Error>> {
        let Some(file) = &flags.resume else {
            if flags.form.unwrap_or(Form::Proposing) != form {
                return Ok(None);
            }
            let size = flags.size.unwrap_or(101);
            let forest = F::new(size.into(), flags.threshold.unwrap_or(0.0));
            let sim = Simulation::builder(forest).threads(flags.threads.into()).build()?;
            return Ok(Some(Self { sim, size, done: 0 }));
        };
        match Snapshot::load(file) {
            Ok(snapshot) => Self::resume(snapshot, form, flags)
                .map(Some)
                .map_err(|error| format!("cannot --resume {}: {error}", file.display()).into()),
            Err(error) if matches!(error.cause(), FileCause::OtherModel { .. }) => Ok(None),
            Err(error) => Err(format!("cannot --resume {error}").into()),
        }
    }

    fn resume(snapshot: Snapshot<F>, form: Form, flags: &Flags) -> Result<Self, Box<dyn Error>> {
        let (size, threshold) = match snapshot.model().settings() {
            Some(([size @ 5..=2048, height], threshold)) if size == height => {
                (size as u16, threshold)
            }
            _ => return Err("its grid is not a square of 5 to 2048 cells a side".into()),
        };
        let name = |form: Form| format!("{form:?}").to_lowercase();
        agree("--size", flags.size, size)?;
        agree("--threshold", flags.threshold, threshold)?;
        agree("--form", flags.form.map(name), name(form))?;
        let done = u32::try_from(snapshot.now().get() / STEP.get())
            .map_err(|_| "its time is out of range")?;
        if flags.steps < done {
            let steps = flags.steps;
            return Err(format!(
                "it has run {done} steps, and --steps {steps} counts from the very start"
            )
            .into());
        }
        let sim = devs_runtime::SimulationBuilder::from(snapshot)
            .threads(flags.threads.into())
            .build()?;
        Ok(Self { sim, size, done })
    }
}

fn agree<T: PartialEq + Display>(flag: &str, given: Option<T>, saved: T) -> Result<(), String> {
    match given {
        Some(given) if given != saved => {
            Err(format!("it was saved with {flag} {saved}; leave out {flag} {given}"))
        }
        _ => Ok(()),
    }
}

/// Finds, before a long run, what would lose its result.
pub fn check_files(flags: &Flags) -> Result<(), Box<dyn Error>> {
    let full = |file: &Path| fs::canonicalize(file).or_else(|_| path::absolute(file));
    if [&flags.save, &flags.resume]
        .into_iter()
        .flatten()
        .any(|file| full(file).ok() == full(&flags.out).ok())
    {
        return Err("--out names the same file as --save or --resume".into());
    }
    match &flags.save {
        Some(file) if file.is_dir() || !full(file)?.parent().is_some_and(Path::is_dir) => {
            Err(format!(
                "cannot write --save {}: it is not a file in a folder that exists",
                file.display()
            )
            .into())
        }
        _ => Ok(()),
    }
}
