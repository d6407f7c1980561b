//! Which ports of a model are which interactions and attributes.

use std::fmt::{self, Debug, Display};

use devs_runtime::{Bag, Interface, Model, Time};

use crate::data::{Data, DecodeError, Decoder, Encoder, Form};
use crate::fom::Classes;
use crate::{HlaError, ObjectClass};

/// The longest chain of links without delay.
pub(crate) const MAX_DEPTH: u32 = 1024;

/// Which ports of the model `M` are which interactions and attributes. Ports that it leaves out
/// stay within the federate. A mistake in it is reported on joining, before the RTI is called.
///
/// A message is stamped `delay` after the model sent it, and the least delay is the lookahead.
/// Input for one round is in the order of the calls to `receive` and `reflect`, then of the senders'
/// names, then of sending.
pub struct Mapping<M: Model> {
    pub(crate) routes: Routes<M::Time>,
    /// One for each of `routes.outgoing`.
    pub(crate) writers: Vec<Writer<M>>,
    /// One for each of `routes.incoming`.
    pub(crate) readers: Vec<Reader<M>>,
    problem: Option<String>,
}

/// Encodes each message of one round for a route.
type Writer<M> = Box<dyn Fn(&<M as Interface>::Output, &mut Encoder)>;
/// Decodes a message, and adds it to the input.
type Reader<M> =
    Box<dyn Fn(&mut <M as Interface>::Input, &Received<'_>) -> Result<(), DecodeError>>;

pub(crate) struct Received<'a> {
    /// The parameters in the order of the class, or the one attribute.
    pub(crate) parts: &'a [Option<Vec<u8>>],
    pub(crate) instance: &'a str,
    /// How long ago an attribute took this value, if that was before the federate joined.
    pub(crate) age: Option<f64>,
}

/// A mapping without the model's types.
#[derive(Debug, Default)]
pub(crate) struct Routes<T> {
    pub(crate) classes: Classes,
    pub(crate) outgoing: Vec<Outgoing<T>>,
    pub(crate) incoming: Vec<Topic>,
    pub(crate) depth: u32,
}

/// An interaction class, or an attribute of an object class.
#[derive(Clone, Debug)]
pub(crate) struct Topic {
    pub(crate) class: String,
    pub(crate) attribute: Option<String>,
}

#[derive(Debug)]
pub(crate) struct Outgoing<T> {
    pub(crate) topic: Topic,
    /// The name of the object, if the topic is an attribute.
    pub(crate) instance: String,
    pub(crate) delay: T,
}

impl<M: Model + 'static> Mapping<M> {
    /// No port is mapped.
    pub fn new() -> Self {
        Self { routes: Routes::default(), writers: Vec::new(), readers: Vec::new(), problem: None }
    }

    /// Sends each message of a port as an interaction: `send("Order", 1.0, |out| &out.order)`.
    ///
    /// The fields of a [record](crate::record) are its parameters. Any other type is one parameter,
    /// called `value`.
    #[must_use]
    pub fn send<T: Data>(
        self,
        class: &str,
        delay: M::Time,
        port: fn(&M::Output) -> &Bag<T>,
    ) -> Self {
        self.send_with(class, delay, move |output, send| port(output).iter().for_each(send))
    }

    /// As [`send`](Self::send), for lanes or for a translation. `each` is given the output of a round,
    /// and a function that sends one interaction.
    #[must_use]
    pub fn send_with<T: Data>(
        mut self,
        class: &str,
        delay: M::Time,
        each: impl Fn(&M::Output, &mut dyn FnMut(&T)) + 'static,
    ) -> Self {
        let topic = self.interaction::<T>(class);
        let write: fn(&mut Encoder, &T) =
            if is_record::<T>() { Encoder::split } else { Encoder::part };
        self.writers.push(Box::new(move |output, to| each(output, &mut |value| write(to, value))));
        self.outgoing(Outgoing { topic, instance: String::new(), delay })
    }

    /// Makes input of each interaction: `receive("Order", |input, pallets| input.order.push(pallets))`.
    #[must_use]
    pub fn receive<T: Data>(
        mut self,
        class: &str,
        put: impl Fn(&mut M::Input, T) + 'static,
    ) -> Self {
        let (topic, is_record) = (self.interaction::<T>(class), is_record::<T>());
        self.routes.incoming.push(topic);
        self.readers.push(Box::new(move |input, received| {
            let mut from = Decoder::of_parts(received.parts);
            let value = if is_record {
                T::decode(&mut from)?
            } else {
                from.field().map_err(|error| error.in_field("value"))?
            };
            put(input, value);
            Ok(())
        }));
        self
    }

    /// Registers an object called `instance`, and updates one of its attributes with each message of a
    /// port: `update(&tank, "north", "level", 0.5, |out| &out.level)`.
    #[must_use]
    pub fn update<T: Data>(
        self,
        class: &ObjectClass,
        instance: &str,
        attribute: &str,
        delay: M::Time,
        port: fn(&M::Output) -> &Bag<T>,
    ) -> Self {
        self.update_with(class, instance, attribute, delay, move |output, update| {
            port(output).iter().for_each(update);
        })
    }

    /// As [`update`](Self::update), with a function as in [`send_with`](Self::send_with).
    #[must_use]
    pub fn update_with<T: Data>(
        mut self,
        class: &ObjectClass,
        instance: &str,
        attribute: &str,
        delay: M::Time,
        each: impl Fn(&M::Output, &mut dyn FnMut(&T)) + 'static,
    ) -> Self {
        let topic = self.attribute::<T>(class, attribute);
        let mut objects =
            self.routes.outgoing.iter().filter(|route| route.topic.attribute.is_some());
        if let Some(other) = objects.find(|o| o.instance == instance && o.topic.class != class.name)
        {
            let (a, b) = (&other.topic.class, &class.name);
            self.note(Err(format!("the object `{instance}` cannot be both a `{a}` and a `{b}`")));
        }
        self.writers.push(Box::new(move |output, to| each(output, &mut |value| to.part(value))));
        self.outgoing(Outgoing { topic, instance: instance.into(), delay })
    }

    /// Makes input of each update of an attribute, of any object of that class. `put` is also given
    /// the object's name: `reflect(&tank, "level", |input, _name, level| input.level.push(level))`.
    #[must_use]
    pub fn reflect<T: Data>(
        mut self,
        class: &ObjectClass,
        attribute: &str,
        put: impl Fn(&mut M::Input, &str, T) + 'static,
    ) -> Self {
        let topic = self.attribute::<T>(class, attribute);
        self.routes.incoming.push(topic);
        self.readers.push(Box::new(move |input, Received { parts, instance, age }| {
            let value: T = Decoder::of_parts(parts).field()?;
            put(input, instance, if let Some(age) = age { value.after(*age) } else { value });
            Ok(())
        }));
        self
    }

    /// Lets it receive messages without delay. `links` is the length of the longest chain of such
    /// links that ends in this federate, at most 1,024. The default is 0.
    ///
    /// An HLA time has no rounds, so such a message is stamped with the next time that can be
    /// represented, and its tag gives its true time and round. This federate then waits for a grant that
    /// is `links` such steps past an instant before it runs that instant, and has no lookahead.
    #[must_use]
    pub fn zero_delay_depth(mut self, links: u32) -> Self {
        if links > MAX_DEPTH {
            self.note(Err(format!(
                "a zero_delay_depth of {links} is above the limit of {MAX_DEPTH}"
            )));
        }
        self.routes.depth = links;
        self
    }

    /// The FOM module that declares its classes and their types, as XML.
    ///
    /// # Errors
    ///
    /// If the mapping is wrong, or a name is not one that a FOM can have.
    pub fn fom_module(&self) -> Result<String, HlaError> {
        self.check()?;
        self.routes.classes.module()
    }

    fn interaction<T: Data>(&mut self, class: &str) -> Topic {
        let added = self.routes.classes.add_interaction(class, T::data_type());
        self.note(added);
        Topic { class: class.into(), attribute: None }
    }

    fn attribute<T: Data>(&mut self, class: &ObjectClass, attribute: &str) -> Topic {
        let added = self.routes.classes.add_attribute(class, attribute, &T::data_type());
        self.note(added);
        Topic { class: class.name.clone(), attribute: Some(attribute.into()) }
    }

    fn outgoing(mut self, route: Outgoing<M::Time>) -> Self {
        let Outgoing { topic, delay, .. } = &route;
        if !(M::Time::ZERO..M::Time::INFINITY).contains(delay) {
            self.note(Err(format!(
                "the delay of {topic} is {delay}, and must be finite and not negative"
            )));
        }
        self.routes.outgoing.push(route);
        self
    }

    /// Keeps the first problem.
    fn note(&mut self, result: Result<(), String>) {
        self.problem = self.problem.take().or(result.err());
    }
}

impl<M: Model> Mapping<M> {
    pub(crate) fn check(&self) -> Result<(), HlaError> {
        self.problem.clone().map(HlaError::Invalid).map_or(Ok(()), Err)
    }
}

fn is_record<T: Data>() -> bool {
    matches!(T::data_type().form, Form::Record { .. })
}

impl<T: Time> Routes<T> {
    /// What the RTI is promised.
    pub(crate) fn lookahead(&self) -> T {
        let least = self.outgoing.iter().map(|route| route.delay).reduce(crate::time::min);
        least.filter(|_| self.depth == 0).unwrap_or(T::ZERO)
    }
}

impl Topic {
    pub(crate) fn error(&self, time: impl Display, problem: impl Display) -> HlaError {
        let (class, time, problem) = (self.to_string(), time.to_string(), problem.to_string());
        HlaError::Message { class, time, problem }
    }
}

impl Display for Topic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.attribute {
            Some(attribute) => write!(f, "`{}.{attribute}`", self.class),
            None => write!(f, "`{}`", self.class),
        }
    }
}

impl<M: Model + 'static> Default for Mapping<M> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M: Model> Debug for Mapping<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Routes { outgoing, incoming, .. } = &self.routes;
        f.debug_struct("Mapping").field("outgoing", outgoing).field("incoming", incoming).finish()
    }
}
