//! A simulation in a federation: it runs what is granted, sends the output, and asks for more.

use std::fmt::{self, Debug};

use devs_runtime::process::{Federate, Stamp};
use devs_runtime::{Model, Outcome, SimError, Simulation};

use crate::data::Encoder;
use crate::mapping::Received;
use crate::rti::Rti;
use crate::session::Session;
use crate::time::{Steps, min};
use crate::{Federation, HlaError, LogicalTime, Mapping};

/// A simulation that has [joined](Federation::join) a federation.
///
/// It resigns when it is dropped and at its first error, so it never holds the others back after
/// either. Between two runs it does hold them back.
pub struct Member<M: Model<Time: LogicalTime>> {
    federate: Federate<M>,
    mapping: Mapping<M>,
    /// After an error, the error.
    session: Result<Session<M::Time>, HlaError>,
    /// The messages of one grant, encoded.
    encoder: Encoder,
    /// For each run of them: the route, their arrival, and where their parts end in the encoder.
    outbox: Vec<(usize, Stamp<M::Time>, usize)>,
}

impl<M: Model<Time: LogicalTime>> Member<M> {
    pub(crate) fn join(
        rti: Box<dyn Rti>,
        federation: &Federation,
        name: &str,
        mapping: Mapping<M>,
        build: impl FnOnce(M::Time) -> Result<Simulation<M>, SimError>,
    ) -> Result<Self, HlaError> {
        let (mut session, start) = Session::join(rti, federation, name, &mapping.routes)?;
        let federate = Federate::new(build(start)?, mapping.routes.lookahead())?;
        let now = federate.simulation().now();
        if now < start {
            let problem =
                format!("the simulation is at {now}, but it can join only at {start} or later");
            return Err(HlaError::Invalid(problem));
        }
        session.inbox.open(next_round(&federate));
        let (encoder, outbox) = Default::default();
        Ok(Self { federate, mapping, session: Ok(session), encoder, outbox })
    }

    /// Runs every round up to and including `end`, in step with the other federates.
    ///
    /// With nothing to do, it waits for messages without holding the others back. With an infinite
    /// `end`, it returns when no regulating federate has anything left to do.
    ///
    /// # Errors
    ///
    /// If the model fails, a message is wrong, the RTI refuses or is lost, or a grant does not come
    /// in time. The simulation can still be read.
    pub fn run_until(&mut self, end: M::Time) -> Result<Outcome, HlaError> {
        self.run_until_with(end, |_, _| {})
    }

    /// As [`run_until`](Self::run_until), and calls `on_output` after each round in which the model has output.
    ///
    /// # Errors
    ///
    /// As [`run_until`](Self::run_until).
    pub fn run_until_with(
        &mut self,
        end: M::Time,
        mut on_output: impl FnMut(M::Time, &M::Output),
    ) -> Result<Outcome, HlaError> {
        let outcome = self.run(end, &mut on_output).and_then(|outcome| {
            self.session.as_mut().map_err(|error| error.clone())?.check_rti().map(|()| outcome)
        });
        if let Err(error) = &outcome {
            self.session = Err(error.clone());
        }
        outcome
    }

    /// The simulation, with its model and its clock.
    pub fn simulation(&self) -> &Simulation<M> {
        self.federate.simulation()
    }

    /// Resigns, and gives the simulation back. What it has sent is still delivered.
    pub fn resign(self) -> Simulation<M> {
        self.federate.into_simulation()
    }

    fn run(
        &mut self,
        end: M::Time,
        on_output: &mut dyn FnMut(M::Time, &M::Output),
    ) -> Result<Outcome, HlaError> {
        if end.partial_cmp(&end).is_none() {
            return Err(HlaError::Invalid("the end of the run is not a number".into()));
        }
        if end < self.simulation().now() {
            return Ok(Outcome::Finished);
        }
        let end = min(end, M::Time::LAST);
        loop {
            let session = self.session.as_mut().map_err(|error| error.clone())?;
            if let Some(reach) = session.reach() {
                // The clock stays at the last event, and does not move to the stand-in for infinity.
                if reach < M::Time::LAST
                    && self.run_granted(min(reach, end), on_output)? == Outcome::Stopped
                {
                    return Ok(Outcome::Stopped);
                }
                if reach >= end {
                    return Ok(Outcome::Finished);
                }
            }
            self.request(end)?;
        }
    }

    /// Asks for the time of the next event, or for `end`, and waits for a grant.
    fn request(&mut self, end: M::Time) -> Result<(), HlaError> {
        let session = self.session.as_mut().map_err(|error| error.clone())?;
        let next = self.federate.next_event_request().into_iter().chain(session.inbox.earliest());
        session.advance(next.map(Stamp::time).fold(end, min))
    }

    /// Runs the rounds up to `time`, for which all messages have come, and sends their output.
    fn run_granted(
        &mut self,
        time: M::Time,
        on_output: &mut dyn FnMut(M::Time, &M::Output),
    ) -> Result<Outcome, HlaError> {
        let Self { federate, mapping, encoder, outbox, .. } = self;
        let session = self.session.as_mut().map_err(|error| error.clone())?;
        for (stamp, arrival) in session.inbox.take_due(federate.granted(), time) {
            let received =
                Received { parts: &arrival.parts, instance: &arrival.instance, age: arrival.age };
            let mut read = Ok(());
            federate
                .receive(stamp, |input| read = mapping.readers[arrival.route](input, &received))?;
            read.map_err(|problem| {
                mapping.routes.incoming[arrival.route].error(stamp.time(), problem)
            })?;
        }

        encoder.clear();
        let outcome = federate.grant(Stamp::last(time), |departure, output| {
            for (route, write) in mapping.writers.iter().enumerate() {
                let before = encoder.part_count();
                write(output, encoder);
                if encoder.part_count() > before {
                    let arrival = departure.after(mapping.routes.outgoing[route].delay)?;
                    outbox.push((route, arrival, encoder.part_count()));
                }
            }
            on_output(departure.round().time(), output);
            Ok(())
        });
        let mut first = 0;
        for (route, arrival, end) in outbox.drain(..) {
            session.send(route, arrival, encoder.parts(first..end))?;
            first = end;
        }
        Ok(outcome?)
    }
}

/// The first round that can still take input.
fn next_round<M: Model>(federate: &Federate<M>) -> Stamp<M::Time> {
    let granted = federate.granted();
    Stamp::new(granted.time(), granted.round().saturating_add(1))
}

impl<M: Model<Time: LogicalTime>> Debug for Member<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Member")
            .field("federate", &self.federate)
            .field("error", &self.session.as_ref().err())
            .finish_non_exhaustive()
    }
}
