//! Routines. The conformance vectors hold them against SimPy; these tests have the rest.

mod allocation;
mod failures;
mod ports;
mod sharing;
mod theory;
mod waiting;

use std::cell::RefCell;
use std::fmt::Display;
use std::rc::Rc;

use devs_models::routines::{Env, Routines};
use devs_runtime::{SimError, Simulation};

/// An `Env`, and a list of what has happened when.
#[derive(Clone)]
struct Scene {
    env: Env,
    log: Rc<RefCell<Vec<String>>>,
}

impl Scene {
    fn note(&self, what: impl Display) {
        self.log.borrow_mut().push(format!("{} {what}", self.env.now()));
    }

    /// Spawns a routine that has clones of the scene and of `shared`.
    fn spawn<S: Clone + 'static>(
        &self,
        name: &'static str,
        shared: &S,
        routine: impl AsyncFnOnce(Scene, S) + 'static,
    ) -> devs_models::routines::Routine {
        let (scene, shared) = (self.clone(), shared.clone());
        self.env.spawn(name, async move { routine(scene, shared).await })
    }
}

impl std::ops::Deref for Scene {
    type Target = Env;

    fn deref(&self) -> &Env {
        &self.env
    }
}

fn stage() -> (Routines, Scene) {
    let model = Routines::new();
    let env = model.env();
    (model, Scene { env, log: Rc::default() })
}

/// Runs the routines that `script` spawns to their end, and gives their log.
fn try_play(script: impl FnOnce(&Scene)) -> Result<Vec<String>, SimError> {
    let (model, scene) = stage();
    script(&scene);
    Simulation::new(model)?.run_until(f64::INFINITY)?;
    Ok(scene.log.take())
}

fn play(script: impl FnOnce(&Scene)) -> Vec<String> {
    try_play(script).unwrap()
}
