//! Records events as short lines, and compares them.

use std::fmt::Debug;

use devs_runtime::observe::{Event, EventKind, Observer, ObserverError};
use devs_runtime::prelude::*;

/// The time and the events of each round.
///
/// | line | event |
/// |---|---|
/// | `a>out 7 (b)`, `a<inp[2] 7 (-)` | Output or input, its lane and value, and its sender |
/// | `a Internal 1 3` | A transition, its elapsed time and the next event |
/// | `a proposal 7 (b)`, `a reaction 1` | A proposal and its proposer; a reaction and its elapsed time |
#[derive(Debug, Default, PartialEq)]
pub struct Trace(pub Vec<(f64, Vec<String>)>);

impl Observer for Trace {
    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        let (path, value) = (event.path(), event.value());
        let line = match event.kind() {
            EventKind::Round => {
                self.0.push((event.time().to_f64(), Vec::new()));
                return Ok(());
            }
            EventKind::Message { port, is_input, lane, sender, .. } => {
                let lane = lane.map(|lane| format!("[{lane}]")).unwrap_or_default();
                let side = if is_input { '<' } else { '>' };
                format!("{path}{side}{}{lane} {value:?} ({})", port.name(), sender.unwrap_or("-"))
            }
            EventKind::Transition { kind, elapsed, next, .. } => {
                format!(
                    "{path} {kind:?} {elapsed}{}",
                    next.map(|next| format!(" {next}")).unwrap_or_default()
                )
            }
            EventKind::Proposal { proposer, .. } => {
                format!("{path} proposal {value:?} ({proposer})")
            }
            EventKind::Reaction { elapsed, .. } => format!("{path} reaction {elapsed}"),
            other => panic!("{other:?}"),
        };
        let (time, lines) = self.0.last_mut().expect("a round comes first");
        assert_eq!(*time, event.time().to_f64());
        lines.push(line.trim().into());
        Ok(())
    }
}

impl Trace {
    /// Each round must have just these events, each as often as it is listed, in any order.
    #[track_caller]
    pub fn assert_is(&self, expected: &[(f64, &str)]) {
        let mut actual = self.0.clone();
        let lines = |text: &str| {
            text.split(';')
                .map(str::trim)
                .filter(|line| !line.is_empty())
                .map(String::from)
                .collect()
        };
        let mut expected: Vec<(f64, Vec<String>)> =
            expected.iter().map(|&(time, text)| (time, lines(text))).collect();
        actual.iter_mut().chain(&mut expected).for_each(|(_, lines)| lines.sort());
        assert_eq!(actual, expected);
    }
}

/// Traces a run, and checks that its outputs, counts, clock and `state` are those of a plain run.
pub fn trace<M: Model + Clone + 'static, S: Debug>(
    mut sim: Simulation<M>,
    end: M::Time,
    state: fn(&M) -> S,
) -> Trace
where
    M::Output: Debug,
{
    let (mut plain, mut trace) = (sim.fork().unwrap(), Trace::default());
    let (mut expected, mut outputs) = (Vec::new(), Vec::new());
    plain.run_until_with(end, |time, output| expected.push(format!("{time} {output:?}"))).unwrap();
    sim.observe(&mut trace)
        .run_until_with(end, |time, output| outputs.push(format!("{time} {output:?}")))
        .unwrap();
    assert_eq!(outputs, expected);
    let summary = |sim: &Simulation<M>| {
        (sim.now(), sim.next_event_time(), sim.counts(), format!("{:?}", state(sim.model())))
    };
    assert_eq!(summary(&sim), summary(&plain));
    assert_eq!(trace.0.len() as u64, sim.counts().rounds);
    trace
}

pub fn start<M: Model>(model: M) -> Simulation<M> {
    Simulation::new(model).unwrap()
}
