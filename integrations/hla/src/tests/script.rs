//! An RTI that writes down each call, and answers from a script.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use crate::HlaError;
use crate::rti::{Call, Callback, Handle, Kind, Rti, Service};

/// It answers a call at once, and grants each request unless a scripted message is earlier.
#[derive(Default)]
pub(super) struct Script {
    /// Every call but those that look something up or wait.
    pub(super) log: Vec<String>,
    /// What other federates send, in order of time.
    pub(super) messages: VecDeque<Callback>,
    /// The callbacks that are ready.
    pub(super) ready: VecDeque<Callback>,
    pub(super) vendor: &'static str,
    /// Those that have been created.
    pub(super) federations: Vec<String>,
    /// What comes in answer to a request for values.
    pub(super) answers: Vec<Callback>,
    /// Calls to refuse once, each with the name of an exception.
    pub(super) refusals: Vec<(Service, &'static str)>,
    /// Where the federation is when this federate joins.
    pub(super) time: f64,
    /// No request is granted.
    pub(super) is_stuck: bool,
    /// A handle is an index of this.
    pub(super) names: Vec<String>,
}

pub(super) fn callback(kind: Kind, name: &str, time: Option<f64>) -> Callback {
    let (names, time) = (vec![name.into()], time.map(f64::to_bits));
    Callback { kind, handle: 0, object_class: 0, names, values: Vec::new(), tag: Vec::new(), time }
}

impl Script {
    pub(super) fn handle(&mut self, name: &str) -> Handle {
        let name = name.rsplit('.').next().unwrap();
        if !self.names.iter().any(|known| known == name) {
            self.names.push(name.into());
        }
        self.names.iter().position(|known| known == name).unwrap() as Handle
    }

    fn write(&mut self, call: &Call<'_>) {
        use Service::*;
        let mut words = vec![format!("{:?}", call.service)];
        let has_handle = matches!(
            call.service,
            PublishInteractionClass
                | SubscribeInteractionClass
                | PublishObjectClassAttributes
                | SubscribeObjectClassAttributes
                | RegisterObjectInstance
                | DeleteObjectInstance
                | RequestAttributeValueUpdate
                | SendInteraction
                | UpdateAttributeValues
        );
        words.extend(has_handle.then(|| self.names[call.handle as usize].clone()));
        words.extend(call.names.iter().take(2).map(|&name| name.into()));
        for (member, bytes) in call.values {
            let hex: Vec<_> = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
            let equals = if bytes.is_empty() { "" } else { "=" };
            words.push(format!("{}{equals}{}", self.names[*member as usize], hex.concat()));
        }
        words.extend(call.time.map(|time| format!("@{}", f64::from_bits(time))));
        self.log.push(words.join(" "));
    }

    fn grant(&mut self, asked: f64) {
        let time_of = |message: &Callback| message.time.map_or(asked, f64::from_bits);
        let time = self.messages.iter().map(time_of).fold(asked, f64::min);
        while self
            .messages
            .front()
            .is_some_and(|first| first.time.is_none() || time_of(first) <= time)
        {
            self.ready.extend(self.messages.pop_front());
        }
        self.ready.push_back(callback(Kind::TimeAdvanceGrant, "", Some(time)));
    }
}

impl Rti for Rc<RefCell<Script>> {
    fn call(
        &mut self,
        call: &Call<'_>,
        heard: &mut VecDeque<Callback>,
    ) -> Result<Handle, HlaError> {
        let script = &mut *self.borrow_mut();
        let (name, now) = (call.names.first().copied().unwrap_or(""), Some(script.time));
        if !format!("{:?}", call.service).starts_with("Get")
            && call.service != Service::EvokeCallback
        {
            script.write(call);
        }
        if let Some(index) =
            script.refusals.iter().position(|(service, _)| *service == call.service)
        {
            let (_, exception) = script.refusals.remove(index);
            return Err(
                call.refused(&format!("N8rti1516e{}{exception}E", exception.len()), "scripted")
            );
        }
        let mut answer = |kind| script.ready.push_back(callback(kind, name, now));
        match call.service {
            Service::EvokeCallback => heard.extend(script.ready.pop_front()),
            Service::GetNames => {
                let names = vec!["HLAfloat64Time".into(), script.vendor.into()];
                heard.push_back(Callback { names, ..callback(Kind::Names, "", None) });
            }
            Service::CreateFederationExecution => script.federations.push(name.into()),
            Service::ListFederationExecutions => {
                let report = callback(Kind::ReportFederationExecutions, "", None);
                script.ready.push_back(Callback { names: script.federations.clone(), ..report });
            }
            Service::GetFederateHandle => return Ok((name != "ghost").into()),
            Service::ReserveObjectInstanceName => answer(Kind::NameReserved),
            Service::EnableTimeRegulation => answer(Kind::TimeRegulationEnabled),
            Service::EnableTimeConstrained => answer(Kind::TimeConstrainedEnabled),
            Service::RegisterFederationSynchronizationPoint => {
                answer(Kind::AnnounceSynchronizationPoint)
            }
            Service::SynchronizationPointAchieved => answer(Kind::FederationSynchronized),
            Service::RequestAttributeValueUpdate => script.ready.extend(script.answers.drain(..)),
            Service::NextMessageRequest if !script.is_stuck => {
                script.grant(f64::from_bits(call.time.unwrap()))
            }
            _ => {}
        }
        Ok(script.handle(name))
    }
}
