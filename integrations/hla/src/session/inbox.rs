//! What a federate subscribes to, and the messages that wait for their round.

use std::collections::{BTreeMap, BTreeSet};

use devs_runtime::process::Stamp;

use super::link::Link;
use super::tag::Tag;
use super::{Address, declare};
use crate::mapping::{MAX_DEPTH, Routes, Topic};
use crate::rti::{Call, Callback, Handle, Kind, Service};
use crate::{HlaError, LogicalTime};

pub(crate) struct Inbox<T> {
    routes: Vec<(Topic, Address)>,
    depth: u32,
    /// The class and name of each object that has been discovered.
    objects: BTreeMap<Handle, (Handle, String)>,
    /// The objects and attributes whose present values have been asked for.
    wanted: BTreeSet<(Handle, Handle)>,
    waiting: Vec<Arrival<T>>,
    /// The first round of the run, once it is known.
    start: Option<Stamp<T>>,
}

/// A message for one route.
pub(crate) struct Arrival<T> {
    /// `None` if it came in receive order.
    stamp: Option<Stamp<T>>,
    pub(crate) route: usize,
    /// The sender's name and count of messages, if it is one of ours.
    origin: Option<(Vec<u8>, u64)>,
    pub(crate) instance: String,
    pub(crate) parts: Vec<Option<Vec<u8>>>,
    /// How long before the start an attribute took this value.
    pub(crate) age: Option<f64>,
}

impl<T: LogicalTime> Inbox<T> {
    pub(super) fn subscribe(link: &mut Link, routes: &Routes<T>) -> Result<Self, HlaError> {
        let services =
            [Service::SubscribeInteractionClass, Service::SubscribeObjectClassAttributes];
        let addresses = declare(link, &routes.classes, &routes.incoming, services)?;
        Ok(Self {
            routes: routes.incoming.iter().cloned().zip(addresses).collect(),
            depth: routes.depth,
            objects: BTreeMap::new(),
            wanted: BTreeSet::new(),
            waiting: Vec::new(),
            start: None,
        })
    }

    pub(super) fn discover(&mut self, callback: &Callback) {
        self.objects.insert(callback.handle, (callback.object_class, callback.name().into()));
    }

    /// Asks the owners of all known objects for the present values.
    pub(super) fn request_values(&mut self, link: &mut Link) -> Result<(), HlaError> {
        for (&object, (class, _)) in &self.objects {
            let of_class = self
                .routes
                .iter()
                .filter(|(topic, address)| topic.attribute.is_some() && address.class == *class);
            let values: Vec<_> =
                of_class.map(|(_, address)| (address.members[0], &[][..])).collect();
            self.wanted.extend(values.iter().map(|&(attribute, _)| (object, attribute)));
            match link
                .call(Call { values: &values, ..Service::RequestAttributeValueUpdate.on(object) })
            {
                Err(error) if !error.is("ObjectInstanceNotKnown") => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn lacks_values(&self) -> bool {
        !self.wanted.is_empty()
    }

    /// Takes an interaction, or an update of attributes.
    pub(super) fn accept(&mut self, callback: &Callback) -> Result<(), HlaError> {
        let is_update = callback.kind == Kind::ReflectAttributeValues;
        let (class, instance) = match self.objects.get(&callback.handle) {
            _ if !is_update => (callback.handle, ""),
            Some((class, name)) => (*class, name.as_str()),
            None => return Ok(()),
        };
        // A federate that passes a message on may keep its tag, which then no longer fits its time.
        let fits = |tag: &Tag<'_>| {
            let stamped = || T::from_raw(tag.time).later(tag.steps).raw();
            tag.steps <= MAX_DEPTH + 1 && callback.time.is_none_or(|time| time == stamped())
        };
        let tag = Tag::read(&callback.tag).filter(fits);
        // One of ours repeats a value in receive order, for whoever has joined late.
        let is_repeat = is_update && tag.is_some() && callback.time.is_none();
        let stamp = match tag {
            Some(tag) => Some(Stamp::new(T::from_raw(tag.time), tag.round)),
            None => callback.time.map(|time| Stamp::first(T::from_raw(time))),
        };
        let value = |member: &Handle| callback.values.iter().find(|(handle, _)| handle == member);

        for (route, (topic, address)) in self.routes.iter().enumerate() {
            if address.class != class || topic.attribute.is_some() != is_update {
                continue;
            }
            if is_update && value(&address.members[0]).is_none()
                || is_repeat && !self.wanted.contains(&(callback.handle, address.members[0]))
            {
                continue;
            }
            if let Some(Tag { steps, time, .. }) = tag.filter(|tag| tag.steps > self.depth) {
                let problem = format!(
                    "it has no delay, or too little, so its receiver needs `zero_delay_depth({steps})`. \
                     A loop of federates needs a delay"
                );
                return Err(topic.error(T::from_raw(time), problem));
            }
            let parts =
                address.members.iter().map(|member| value(member).map(|(_, bytes)| bytes.clone()));
            let origin = tag.map(|tag| (tag.sender.into(), tag.sequence));
            let (instance, parts) = (instance.into(), parts.collect());
            let arrival = Arrival { stamp, route, origin, instance, parts, age: None };
            self.waiting.extend(arrival.seen_from(self.start, topic));
        }
        if is_update {
            for (attribute, _) in &callback.values {
                self.wanted.remove(&(callback.handle, *attribute));
            }
        }
        Ok(())
    }

    /// Sets the first round of the run. Values that came without a time are input for it.
    pub(crate) fn open(&mut self, start: Stamp<T>) {
        self.start = Some(start);
        self.wanted.clear();
        for mut arrival in std::mem::take(&mut self.waiting) {
            let (topic, _) = &self.routes[arrival.route];
            arrival.stamp.get_or_insert(start);
            self.waiting.extend(arrival.seen_from(self.start, topic));
        }
    }

    /// The round of the earliest message.
    pub(crate) fn earliest(&self) -> Option<Stamp<T>> {
        self.waiting.iter().filter_map(|arrival| arrival.stamp).min()
    }

    /// Removes the messages up to `time`, in the order of their bags. One that has no time, or one
    /// in a round that is `over`, is given the first round at `time`.
    pub(crate) fn take_due(&mut self, over: Stamp<T>, time: T) -> Vec<(Stamp<T>, Arrival<T>)> {
        // Only a message in receive order can be late.
        for arrival in &mut self.waiting {
            arrival.stamp.take_if(|stamp| *stamp <= over);
        }
        let round = |arrival: &Arrival<T>| arrival.stamp.unwrap_or(Stamp::first(time));
        let is_due =
            |arrival: &mut Arrival<T>| round(arrival) > over && round(arrival).time() <= time;
        let mut due: Vec<_> = self.waiting.extract_if(.., is_due).map(|a| (round(&a), a)).collect();
        due.sort_by(|(a, x), (b, y)| (a, x.route, &x.origin).cmp(&(b, y.route, &y.origin)));
        // A repeated value may also have come as it was first sent.
        due.dedup_by(|(_, x), (_, y)| {
            x.origin.is_some() && (x.route, &x.origin) == (y.route, &y.origin)
        });
        due
    }
}

impl<T: LogicalTime> Arrival<T> {
    /// From before the start of the run, an attribute's value still holds, and an interaction is gone.
    fn seen_from(mut self, start: Option<Stamp<T>>, topic: &Topic) -> Option<Self> {
        if let Some((stamp, start)) = self.stamp.zip(start).filter(|(stamp, start)| stamp < start) {
            topic.attribute.as_ref()?;
            self.age = Some((start.time() - stamp.time()).to_f64());
            self.stamp = Some(start);
        }
        Some(self)
    }
}
