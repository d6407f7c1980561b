//! A connection to the RTI: joining, waiting for callbacks, and leaving.

use std::collections::VecDeque;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

use super::witness::Witness;
use crate::fom::Classes;
use crate::rti::{Call, Callback, Handle, Kind, Rti, Service};
use crate::{Federation, HlaError};

/// The longest that one call waits for a callback.
const POLL: Duration = Duration::from_millis(50);
/// How often it tries to join a federation that its last member is destroying.
const ATTEMPTS: u32 = 5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Apart,
    Connected,
    Joined,
}

/// It resigns and disconnects when it is dropped.
pub(super) struct Link {
    rti: Box<dyn Rti>,
    heard: VecDeque<Callback>,
    standing: Standing,
    federation: String,
    pub(super) witness: Option<Witness>,
}

impl Link {
    /// Connects, creates the federation if there is none, and joins it. `time` names its logical time.
    pub(super) fn join(
        rti: Box<dyn Rti>,
        federation: &Federation,
        name: &str,
        classes: &Classes,
        time: &str,
    ) -> Result<Self, HlaError> {
        let generated = federation.modules.is_empty().then(|| write_module(classes)).transpose()?;
        let paths = federation.modules.iter().map(AsRef::as_ref).chain(generated.as_deref());
        let modules = paths.map(designator).collect::<Result<Vec<_>, _>>()?;
        let names = |second| [&[federation.name.as_str(), second], &modules[..]].concat();

        let (heard, standing) = (VecDeque::new(), Standing::Apart);
        let mut link =
            Self { rti, heard, standing, federation: federation.name.clone(), witness: None };
        link.call(Service::Connect.named(&[&federation.rti]))?;
        link.standing = Standing::Connected;
        for attempt in 1.. {
            link.create(&names(time))?;
            match link.call(Service::JoinFederationExecution.named(&names(name))) {
                Ok(_) => break,
                Err(error) if error.is("FederationExecutionDoesNotExist") && attempt < ATTEMPTS => {
                }
                Err(error) => return Err(error),
            }
        }
        link.standing = Standing::Joined;

        link.call(Service::GetNames.plain())?;
        let answer = link.heard.pop_back().map(|answer| answer.names);
        let [theirs, rti] = answer.and_then(|names| names.try_into().ok()).unwrap_or_default();
        if theirs != time {
            let federation = &federation.name;
            let problem = format!(
                "the federation `{federation}` counts in {theirs}, and this model in {time}"
            );
            return Err(HlaError::Invalid(problem));
        }
        if let Some(witness) = Witness::for_rti(&rti, &federation.name, name) {
            link.create(&[&[&witness.name, time], &modules[..]].concat())?;
            link.witness = Some(witness);
        }
        Ok(link)
    }

    /// Creates a federation, unless it exists.
    fn create(&mut self, names: &[&str]) -> Result<(), HlaError> {
        match self.call(Service::CreateFederationExecution.named(names)) {
            Err(error) if !error.is("FederationExecutionAlreadyExists") => Err(error),
            _ => Ok(()),
        }
    }

    pub(super) fn call(&mut self, call: Call<'_>) -> Result<Handle, HlaError> {
        let result = self.rti.call(&call, &mut self.heard);
        if let Err(HlaError::ConnectionLost(_)) = result {
            self.standing = Standing::Apart;
        }
        result
    }

    /// The handle of what has this name. `of` is its class, if it has one.
    pub(super) fn find(
        &mut self,
        service: Service,
        of: Handle,
        name: &str,
    ) -> Result<Handle, HlaError> {
        self.call(Call { names: &[name], ..service.on(of) })
    }

    /// The next callback, if one comes soon.
    pub(super) fn listen(&mut self) -> Result<Option<Callback>, HlaError> {
        if self.heard.is_empty() {
            self.call(Service::EvokeCallback.at(POLL.as_secs_f64().to_bits()))?;
        }
        match self.heard.pop_front() {
            Some(callback) if callback.kind == Kind::ConnectionLost => {
                self.standing = Standing::Apart;
                Err(HlaError::ConnectionLost(callback.name().into()))
            }
            callback => Ok(callback),
        }
    }

    pub(super) fn is_joined(&self) -> bool {
        self.standing == Standing::Joined
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        // Nothing can be done about a failure here. Destroying fails while others remain.
        if let Some(witness) = self.witness.take().filter(|_| self.is_joined()) {
            self.call(Service::DestroyFederationExecution.named(&[&witness.name])).ok();
        }
        if self.is_joined() && self.call(Service::ResignFederationExecution.plain()).is_ok() {
            let federation = std::mem::take(&mut self.federation);
            self.call(Service::DestroyFederationExecution.named(&[&federation])).ok();
        }
        if self.standing >= Standing::Connected {
            self.call(Service::Disconnect.plain()).ok();
        }
    }
}

/// The standard takes a module only as a file. It is deleted when the path is dropped.
fn write_module(classes: &Classes) -> Result<tempfile::TempPath, HlaError> {
    let module = classes.module()?;
    let write = || {
        let mut file = tempfile::Builder::new().prefix("devs-fom-").suffix(".xml").tempfile()?;
        file.write_all(module.as_bytes()).map(|()| file.into_temp_path())
    };
    write().map_err(|error| HlaError::Invalid(format!("cannot write the FOM module: {error}")))
}

fn designator(path: &Path) -> Result<&str, HlaError> {
    path.to_str()
        .ok_or_else(|| HlaError::Invalid(format!("the path {} is not Unicode", path.display())))
}
