//! A federate's side of the HLA services, without the model: starting, advancing and resigning.

mod inbox;
mod link;
mod outlets;
mod tag;
mod witness;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use devs_runtime::process::Stamp;

use crate::fom::Classes;
use crate::mapping::{Routes, Topic};
use crate::rti::{Call, Callback, Handle, Kind, Rti, Service};
use crate::time::max;
use crate::{Federation, HlaError, LogicalTime};
use inbox::Inbox;
use link::Link;
use outlets::Outlets;
use witness::Witness;

/// How long a federate that joins late waits for the values of attributes. An owner need not answer.
const VALUES_TIMEOUT: Duration = Duration::from_secs(2);

pub(crate) struct Session<T: LogicalTime> {
    link: Link,
    pub(crate) inbox: Inbox<T>,
    outlets: Outlets<T>,
    timeout: Duration,
    lookahead: T,
    depth: u32,
    /// The last grant.
    granted: Option<T>,
    /// The synchronisation points that are held until the start. After it, all are achieved at once.
    announced: Option<Vec<String>>,
}

impl<T: LogicalTime> Session<T> {
    /// Joins, and waits for the start. Gives the earliest time at which the simulation can begin.
    pub(crate) fn join(
        rti: Box<dyn Rti>,
        federation: &Federation,
        name: &str,
        routes: &Routes<T>,
    ) -> Result<(Self, T), HlaError> {
        let mut link = Link::join(rti, federation, name, &routes.classes, T::NAME)?;
        let outlets = Outlets::publish(&mut link, routes, name)?;
        let inbox = Inbox::subscribe(&mut link, routes)?;
        let (timeout, lookahead, depth) = (federation.timeout, routes.lookahead(), routes.depth);
        let announced = Some(Vec::new());
        let mut session =
            Self { link, inbox, outlets, timeout, lookahead, depth, granted: None, announced };
        session.register_objects(routes)?;
        let start = session.enable_time()?;
        match &federation.start_point {
            Some(label) => session.start_together(label, &federation.peers, name)?,
            None => session.start_alone()?,
        }
        Ok((session, start))
    }

    /// The time up to which all messages have come, once there has been a grant.
    pub(crate) fn reach(&self) -> Option<T> {
        self.granted.map(|granted| granted.earlier(self.depth))
    }

    /// Asks to reach `time`, and waits for the grant, which is earlier if a message is.
    pub(crate) fn advance(&mut self, time: T) -> Result<(), HlaError> {
        self.link.call(Service::NextMessageRequest.at(time.later(self.depth).raw()))?;
        let grant = self.expect(&[Kind::TimeAdvanceGrant], || format!("a grant of time {time}"))?;
        self.granted = grant.time.map(T::from_raw);
        self.check_rti_if_due()
    }

    fn check_rti_if_due(&mut self) -> Result<(), HlaError> {
        if self.link.witness.as_ref().is_some_and(Witness::is_due) {
            self.check_rti()
        } else {
            Ok(())
        }
    }

    /// Fails if the RTI has gone without a word.
    pub(crate) fn check_rti(&mut self) -> Result<(), HlaError> {
        if self.link.witness.is_none() {
            return Ok(());
        }
        self.link.call(Service::ListFederationExecutions.plain())?;
        let report =
            self.expect(&[Kind::ReportFederationExecutions], || "the RTI to answer".into())?;
        if self.link.witness.as_mut().is_some_and(|witness| witness.is_among(&report.names)) {
            return Ok(());
        }
        Err(HlaError::ConnectionLost("its server has closed it".into()))
    }

    /// Sends messages on a route, whose parameters follow each other in `parts`.
    pub(crate) fn send<'a>(
        &mut self,
        route: usize,
        arrival: Stamp<T>,
        parts: impl Iterator<Item = &'a [u8]>,
    ) -> Result<(), HlaError> {
        self.outlets.send(&mut self.link, route, (self.granted.unwrap_or(T::ZERO), arrival), parts)
    }

    fn register_objects(&mut self, routes: &Routes<T>) -> Result<(), HlaError> {
        for (index, route) in routes.outgoing.iter().enumerate() {
            let name = route.instance.as_str();
            if route.topic.attribute.is_none() {
                continue;
            }
            if !self.outlets.has_object(name) {
                self.link.call(Service::ReserveObjectInstanceName.named(&[name]))?;
                let answers = [Kind::NameReserved, Kind::NameRefused];
                if self.expect(&answers, || format!("the name `{name}`"))?.kind == Kind::NameRefused
                {
                    return Err(HlaError::Invalid(format!("another object is called `{name}`")));
                }
            }
            self.outlets.attach(&mut self.link, index, name)?;
        }
        Ok(())
    }

    /// Becomes regulating and constrained, and gives the time to start at.
    fn enable_time(&mut self) -> Result<T, HlaError> {
        self.link.call(Service::EnableTimeRegulation.at(self.lookahead.raw()))?;
        self.expect(&[Kind::TimeRegulationEnabled], || "time regulation".into())?;
        self.link.call(Service::EnableTimeConstrained.plain())?;
        let enabled = self.expect(&[Kind::TimeConstrainedEnabled], || "time constraint".into())?;
        // The RTI has subtracted the lookahead from the others' time, and that may have rounded down.
        Ok(enabled
            .time
            .map(T::from_raw)
            .filter(|&time| time > T::ZERO)
            .map_or(T::ZERO, |time| time.later(1)))
    }

    /// Waits for the peers to join, and for all federates to achieve the point `label`.
    fn start_together(
        &mut self,
        label: &str,
        peers: &[String],
        name: &str,
    ) -> Result<(), HlaError> {
        let since = Instant::now();
        let mut missing: Vec<_> = peers.iter().filter(|&peer| peer != name).collect();
        while let Some(peer) = missing.last() {
            if self.has_joined(peer)? {
                missing.pop();
                continue;
            }
            self.check(since, || format!("the federate `{peer}` to join"))?;
            self.check_rti_if_due()?;
            self.listen()?;
        }
        // Several may register it. Each does so before it achieves it, so it is never made twice.
        let is_announced =
            |session: &Self| session.announced.iter().flatten().any(|known| known == label);
        if !peers.is_empty() && !is_announced(self) {
            self.link.call(Service::RegisterFederationSynchronizationPoint.named(&[label]))?;
        }
        while !is_announced(self) {
            // The others may be waiting at an earlier point of their own.
            self.achieve_announced(Some(Vec::new()))?;
            self.check(since, || format!("the synchronisation point `{label}` to be registered"))?;
            self.check_rti_if_due()?;
            self.listen()?;
        }
        self.achieve_announced(None)?;
        let what = || format!("all federates to achieve `{label}`");
        while self.expect(&[Kind::FederationSynchronized], what)?.name() != label {}
        Ok(())
    }

    /// Learns the present values of the attributes that it reflects.
    fn start_alone(&mut self) -> Result<(), HlaError> {
        self.achieve_announced(None)?;
        self.inbox.request_values(&mut self.link)?;
        if self.inbox.lacks_values() {
            self.link.call(Service::EnableAsynchronousDelivery.plain())?;
        }
        let since = Instant::now();
        while self.inbox.lacks_values() && since.elapsed() < VALUES_TIMEOUT.min(self.timeout) {
            self.listen()?;
        }
        Ok(())
    }

    fn has_joined(&mut self, peer: &str) -> Result<bool, HlaError> {
        match self.link.find(Service::GetFederateHandle, 0, peer) {
            Err(error) if error.is("NameNotFound") => Ok(false),
            valid => Ok(valid? == 1),
        }
    }

    fn achieve_announced(&mut self, next: Option<Vec<String>>) -> Result<(), HlaError> {
        for label in std::mem::replace(&mut self.announced, next).into_iter().flatten() {
            self.link.call(Service::SynchronizationPointAchieved.named(&[&label]))?;
        }
        Ok(())
    }

    /// Waits for a callback of one of these kinds.
    fn expect(&mut self, kinds: &[Kind], what: impl Fn() -> String) -> Result<Callback, HlaError> {
        let mut since = None;
        loop {
            match self.listen()? {
                Some(callback) if kinds.contains(&callback.kind) => return Ok(callback),
                _ => self.check(*since.get_or_insert_with(Instant::now), &what)?,
            }
        }
    }

    fn check(&self, since: Instant, what: impl FnOnce() -> String) -> Result<(), HlaError> {
        let timeout = self.timeout;
        if since.elapsed() < timeout {
            Ok(())
        } else {
            Err(HlaError::TimedOut { what: what(), timeout })
        }
    }

    /// Waits a moment for a callback. It deals with one that can come at any time, and gives back an
    /// answer to a call.
    fn listen(&mut self) -> Result<Option<Callback>, HlaError> {
        let Some(callback) = self.link.listen()? else { return Ok(None) };
        match callback.kind {
            Kind::ReceiveInteraction | Kind::ReflectAttributeValues => {
                self.inbox.accept(&callback)?
            }
            Kind::DiscoverObjectInstance => self.inbox.discover(&callback),
            Kind::ProvideAttributeValueUpdate => self.outlets.provide(&mut self.link, &callback)?,
            Kind::AnnounceSynchronizationPoint => match &mut self.announced {
                Some(held) => held.push(callback.name().into()),
                None => drop(self.link.find(
                    Service::SynchronizationPointAchieved,
                    0,
                    callback.name(),
                )?),
            },
            _ => return Ok(Some(callback)),
        }
        Ok(None)
    }
}

impl<T: LogicalTime> Drop for Session<T> {
    fn drop(&mut self) {
        if let Some(granted) = self.granted.filter(|_| self.link.is_joined()) {
            let time = max(self.outlets.latest, granted + self.lookahead).later(1);
            self.outlets.delete_objects(&mut self.link, time);
        }
    }
}

/// The handles of a class, and of its parameters in order or of one attribute.
#[derive(Debug)]
struct Address {
    class: Handle,
    members: Vec<Handle>,
}

/// Looks the topics up, and publishes or subscribes to them with the services for interactions and
/// for attributes.
fn declare(
    link: &mut Link,
    classes: &Classes,
    topics: &[Topic],
    [for_interaction, for_attributes]: [Service; 2],
) -> Result<Vec<Address>, HlaError> {
    let mut addresses = Vec::new();
    let mut attributes = BTreeMap::<Handle, Vec<(Handle, &[u8])>>::new();
    for Topic { class: name, attribute } in topics {
        addresses.push(if let Some(attribute) = attribute {
            let class =
                link.find(Service::GetObjectClassHandle, 0, &format!("HLAobjectRoot.{name}"))?;
            let attribute = link.find(Service::GetAttributeHandle, class, attribute)?;
            attributes.entry(class).or_default().push((attribute, &[]));
            Address { class, members: vec![attribute] }
        } else {
            let class = link.find(
                Service::GetInteractionClassHandle,
                0,
                &format!("HLAinteractionRoot.{name}"),
            )?;
            link.call(for_interaction.on(class))?;
            let parameters = classes.interactions[name].iter();
            let members =
                parameters.map(|(name, _)| link.find(Service::GetParameterHandle, class, name));
            Address { class, members: members.collect::<Result<_, _>>()? }
        });
    }
    for (class, values) in attributes {
        link.call(Call { values: &values, ..for_attributes.on(class) })?;
    }
    Ok(addresses)
}
