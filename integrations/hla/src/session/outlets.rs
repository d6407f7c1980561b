//! What a federate publishes, and how it stamps and sends it.

use std::collections::BTreeMap;

use devs_runtime::process::Stamp;

use super::link::Link;
use super::tag::Tag;
use super::{Address, declare};
use crate::mapping::{Routes, Topic};
use crate::rti::{Call, Callback, Handle, Service};
use crate::time::max;
use crate::{HlaError, LogicalTime};

/// The most bytes in one parameter or attribute.
const MAX_BYTES: usize = 1 << 30;

pub(super) struct Outlets<T> {
    routes: Vec<Outlet>,
    /// The federate's own objects, by their names.
    objects: BTreeMap<String, Handle>,
    sender: String,
    sent: u64,
    /// The latest time stamp so far.
    pub(super) latest: T,
    tag: Vec<u8>,
}

struct Outlet {
    topic: Topic,
    address: Address,
    /// The interaction class or the object.
    target: Handle,
    /// The tag and the value of an attribute's last update.
    last: Option<(Vec<u8>, Vec<u8>)>,
}

impl<T: LogicalTime> Outlets<T> {
    pub(super) fn publish(
        link: &mut Link,
        routes: &Routes<T>,
        sender: &str,
    ) -> Result<Self, HlaError> {
        let topics: Vec<_> = routes.outgoing.iter().map(|route| route.topic.clone()).collect();
        let services = [Service::PublishInteractionClass, Service::PublishObjectClassAttributes];
        let addresses = declare(link, &routes.classes, &topics, services)?;
        let outlet = |(topic, address): (_, Address)| Outlet {
            topic,
            target: address.class,
            address,
            last: None,
        };
        let routes = topics.into_iter().zip(addresses).map(outlet).collect();
        let (objects, sender) = (BTreeMap::new(), sender.into());
        Ok(Self { routes, objects, sender, sent: 0, latest: T::ZERO, tag: Vec::new() })
    }

    pub(super) fn has_object(&self, name: &str) -> bool {
        self.objects.contains_key(name)
    }

    /// Gives a route its object, which is registered if it is new. Its name has been reserved.
    pub(super) fn attach(
        &mut self,
        link: &mut Link,
        route: usize,
        name: &str,
    ) -> Result<(), HlaError> {
        let outlet = &mut self.routes[route];
        outlet.target = match self.objects.get(name) {
            Some(&object) => object,
            None => link.find(Service::RegisterObjectInstance, outlet.address.class, name)?,
        };
        self.objects.insert(name.into(), outlet.target);
        Ok(())
    }

    /// Sends messages on a route, whose parameters follow each other in `parts`.
    pub(super) fn send<'a>(
        &mut self,
        link: &mut Link,
        route: usize,
        (granted, arrival): (T, Stamp<T>),
        mut parts: impl Iterator<Item = &'a [u8]>,
    ) -> Result<(), HlaError> {
        let Outlet { topic, address, target, last } = &mut self.routes[route];
        // After a grant, even a federate without lookahead can send only into the future.
        let (mut time, mut steps) = (arrival.time(), 0);
        while time <= granted {
            (time, steps) = (time.later(1), steps + 1);
        }
        self.latest = max(self.latest, time);
        loop {
            let values: Vec<_> = address.members.iter().copied().zip(parts.by_ref()).collect();
            if values.is_empty() {
                return Ok(());
            }
            if values.iter().any(|(_, bytes)| bytes.len() > MAX_BYTES) {
                return Err(topic.error(time, "a value is larger than the limit of 1 GiB"));
            }
            let (round, sequence, sender) = (arrival.round(), self.sent, self.sender.as_bytes());
            Tag { steps, time: arrival.time().raw(), round, sequence, sender }.write(&mut self.tag);
            self.sent += 1;
            let service = if topic.attribute.is_some() {
                let (tag, value) = last.get_or_insert_default();
                tag.clone_from(&self.tag);
                values[0].1.clone_into(value);
                Service::UpdateAttributeValues
            } else {
                Service::SendInteraction
            };
            link.call(Call {
                handle: *target,
                values: &values,
                tag: &self.tag,
                ..service.at(time.raw())
            })?;
        }
    }

    /// Repeats the last values of the attributes that another federate asks for, in receive order.
    pub(super) fn provide(&self, link: &mut Link, asked: &Callback) -> Result<(), HlaError> {
        for Outlet { address, target, last, .. } in &self.routes {
            let Some((tag, value)) = last.as_ref().filter(|_| *target == asked.handle) else {
                continue;
            };
            if asked.values.iter().any(|(attribute, _)| *attribute == address.members[0]) {
                let values = &[(address.members[0], &value[..])];
                link.call(Call { values, tag, ..Service::UpdateAttributeValues.on(*target) })?;
            }
        }
        Ok(())
    }

    /// Deletes the objects at `time`. Resigning would delete them at once, and a federate that is
    /// further back would never see their last updates.
    pub(super) fn delete_objects(&self, link: &mut Link, time: T) {
        for &object in self.objects.values() {
            link.call(Call { handle: object, ..Service::DeleteObjectInstance.at(time.raw()) }).ok();
        }
    }
}
