//! Events of the `tracing` crate, as a subscriber sees them.

use std::fmt::Debug;
use std::sync::mpsc::{Sender, channel};

use devs_runtime::observe::{Observer, Tracer};
use devs_runtime::prelude::*;
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata, Subscriber};

use crate::scenes::*;
use crate::trace::start;

struct Recorder(Level, Sender<String>);

impl Subscriber for Recorder {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target() == "devs" && *metadata.level() <= self.0
    }
    fn event(&self, event: &Event<'_>) {
        let mut fields = Vec::new();
        event.record(&mut |field: &Field, value: &dyn Debug| {
            fields.push(format!("{field}={value:?}"))
        });
        self.1.send(fields.join(" ")).unwrap();
    }
    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }
    fn record(&self, _: &Id, _: &Record<'_>) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}

/// The events of one round, and whether the tracer watched it.
fn events<M: Model + 'static>(model: M, level: Level) -> (Vec<String>, bool) {
    let (sender, events) = channel();
    tracing::subscriber::with_default(Recorder(level, sender), || {
        start(model).observe(&mut Tracer::new()).step().unwrap();
        (events.try_iter().collect(), Tracer::new().watches(0.0.into()))
    })
}

#[test]
fn a_subscriber_gets_typed_fields_if_it_wants_them() {
    let expected = [
        r#"time=1.0 round=1 event="output" path="counter" port="out" from="counter" value="7""#,
        r#"time=1.0 round=1 event="input" path="sum" port="from" lane=2 from="counter" value="7""#,
        r#"time=1.0 round=1 event="internal" path="counter" elapsed=1.0 next=2.0 value="Counter(8)""#,
        r#"time=1.0 round=1 event="external" path="sum" elapsed=1.0 next=inf value="Sum(7)""#,
    ];
    assert_eq!(events(tally(), Level::DEBUG), (expected.map(String::from).into(), true));
    assert_eq!(events(tally(), Level::INFO), (Vec::new(), false));

    let (ticked, _) = events(script(Ticks::from_millis(500), ["a\n"]), Level::DEBUG);
    let expected = r#"time=0.5 ticks=500000000 round=1 event="output" path="self" port="out" from="self" value="a\n""#;
    assert_eq!(ticked[0], expected);
}
