//! Events of the `tracing` crate, as a subscriber sees them.

use std::fmt::Debug;
use std::sync::Mutex;
use std::sync::mpsc::{Sender, channel};

use devs_runtime::observe::{Observer, Tracer};
use devs_runtime::prelude::*;
use tracing::field::Field;
use tracing::{Event, Subscriber};
use tracing_subscriber::layer::{Context, SubscriberExt};
use tracing_subscriber::{EnvFilter, Layer};

use crate::scenes::*;
use crate::trace::start;
use crate::values::Mute;

struct Recorder(Sender<String>);

impl<S: Subscriber> Layer<S> for Recorder {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut fields = Vec::new();
        event.record(&mut |field: &Field, value: &dyn Debug| {
            fields.push(format!("{field}={value:?}"))
        });
        self.0.send(fields.join(" ")).unwrap();
    }
}

/// The events of one round that pass a filter, and whether the tracer watched it.
fn events<M: Model + 'static>(model: M, filter: &str) -> (Vec<String>, bool) {
    // `tracing` caches for all threads whether a call site is wanted.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let (sender, events) = channel();
    let filter = EnvFilter::try_new(filter).unwrap();
    let subscriber = tracing_subscriber::registry().with(filter).with(Recorder(sender));
    tracing::subscriber::with_default(subscriber, || {
        let time = start(model).observe(&mut Tracer::new()).step().unwrap().unwrap();
        (events.try_iter().collect(), Tracer::new().watches(time.into()))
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
    assert_eq!(events(tally(), "devs=debug"), (expected.map(String::from).into(), true));
    for filter in ["info", "other=debug", "devs[{colour}]=debug", "devs[{ticks}]=debug"] {
        assert_eq!(events(tally(), filter), (Vec::new(), false), "{filter}");
    }

    let (ticked, _) = events(script(Ticks::from_millis(500), ["a\n"]), "devs=debug");
    let expected = r#"time=0.5 ticks=500000000 round=1 event="output" path="self" port="out" from="self" value="a\n""#;
    assert_eq!(ticked[0], expected);
}

#[test]
fn a_filter_on_a_field_parts_the_events_that_have_it_from_the_others() {
    type Run = fn(&str) -> (Vec<String>, bool);
    let runs: [Run; 4] = [
        |filter| events(tally(), filter),
        |filter| events(script(Ticks::from_millis(500), [1]), filter),
        |filter| events(Mute(3), filter),
        |filter| events(pile([4, 0]), filter),
    ];
    for field in "time ticks round event path port lane from elapsed next value".split(' ') {
        let mut count = 0;
        for run in runs {
            let has = |event: &String| format!(" {event}").contains(&format!(" {field}="));
            let (with, without): (Vec<_>, _) = run("devs=debug").0.into_iter().partition(has);
            assert_eq!(run(&format!("devs[{{{field}}}]=debug")).0, with, "{field}");
            assert_eq!(run(&format!("devs=debug,devs[{{{field}}}]=off")).0, without, "{field}");
            count += with.len();
        }
        assert_ne!(count, 0, "{field}");
    }
    assert_eq!(events(tally(), "devs[{port}]=debug").0.len(), 2);
}
