//! The steps of a round for one field, on threads.
//!
//! Each step remembers how long it took for one component, which tells whether the next is worth
//! sharing out.

use alloc::vec::Vec;
use core::ops::Range;

use super::output::{self, Outputs};
use super::{Home, PROPOSE, Round, propose, react, schedule};
use crate::kernel::Part;
use crate::multi::Roles;
use crate::multi::engine::{Engine, furnish};
use crate::multi::glue::{Bound, Member, MemberVisitor, Multi, Post, World};
use crate::multi::mailbox::Mailbox;
use crate::multi::wiring::Wiring;
use crate::queue::{ActiveSet, Walk};
use crate::threads::{Crew, LEAST_LEAVES, Tally, Threads, split_off, strips};
use crate::{Interface, Ports, ports};

const OUTPUT: u8 = 3;

/// The steps that need a field's components to be `Send` and `Sync`. Each is told how many are active.
pub struct SpreadSteps<M: Multi> {
    outputs: fn(&Crew, usize, &mut Outputs<'_, M>),
    others: [fn(&Crew, usize, &mut Round<'_, '_, M>); 3],
}

/// What a multicomponent keeps from one round on threads to the next.
#[derive(Default)]
pub(in crate::multi) struct Workshop<Desks> {
    /// For each field and step, the seconds that one component took.
    costs: Vec<[f64; 4]>,
    /// Where each thread puts its proposals, and marks their receivers.
    benches: Vec<(Desks, ActiveSet)>,
}

/// The bounds under which the field `F` can go to other threads.
pub trait Portable:
    Member<
        Parent: Multi<Desks: Send, Output: Send> + Sync,
        Component: Bound<Self> + Roles<Proposal: Send + Sync, Input: Sync> + Send,
    >
{
}

impl<F> Portable for F where
    F: Member<
            Parent: Multi<Desks: Send, Output: Send> + Sync,
            Component: Bound<F> + Roles<Proposal: Send + Sync, Input: Sync> + Send,
        >
{
}

impl<F: Portable> Threads<F> {
    pub fn components(&self) -> Option<SpreadSteps<F::Parent>> {
        Some(SpreadSteps {
            outputs: outputs::<F>,
            others: [proposals::<F>, reactions::<F>, advances::<F>],
        })
    }
}

impl<Desks> Workshop<Desks> {
    fn cost(&mut self, field: usize, step: u8) -> &mut f64 {
        self.costs.resize(self.costs.len().max(field + 1), [0.0; 4]);
        &mut self.costs[field][usize::from(step)]
    }
}

/// Runs the output functions of a field.
pub(super) fn output<F: Member<Component: Bound<F>>>(
    crew: &Crew,
    outputs: &mut Outputs<'_, F::Parent>,
) {
    let active = outputs
        .engine
        .queue
        .active_set()
        .count(outputs.walk, outputs.engine.wiring.range(F::INDEX).end);
    let Some(steps) = F::threads().filter(|_| active >= LEAST_LEAVES) else {
        return output::field::<F>(outputs);
    };
    let mut cost = *outputs.engine.workshop.cost(F::INDEX, OUTPUT);
    crew.timed(&mut cost, active, |shares| {
        if shares { (steps.outputs)(crew, active, outputs) } else { output::field::<F>(outputs) }
    });
    *outputs.engine.workshop.cost(F::INDEX, OUTPUT) = cost;
}

/// Runs one of the other steps.
pub(super) fn pass<F: Member<Component: Bound<F>>, const STEP: u8>(
    crew: &Crew,
    round: &mut Round<'_, '_, F::Parent>,
) {
    let (alone, range) =
        (<F::Component as Home>::pass::<F, STEP>, round.engine.wiring.range(F::INDEX));
    let has_input = STEP == PROPOSE
        && round.input.is_some()
        && !<F::Component as Interface>::Input::PORTS.is_empty();
    let active = if has_input {
        range.len()
    } else {
        round.engine.queue.active_set().count(round.walk, range.end)
    };
    let Some(steps) = F::threads().filter(|_| active >= LEAST_LEAVES) else { return alone(round) };
    let mut cost = *round.engine.workshop.cost(F::INDEX, STEP);
    crew.timed(&mut cost, active, |shares| {
        if shares { steps.others[usize::from(STEP)](crew, active, round) } else { alone(round) }
    });
    *round.engine.workshop.cost(F::INDEX, STEP) = cost;
}

fn pieces(
    crew: &Crew,
    active: usize,
    set: &ActiveSet,
    walk: &mut Walk,
    range: Range<usize>,
) -> impl Iterator<Item = (Walk, Range<usize>)> + use<> {
    strips(set, walk, range, active.div_ceil(crew.pieces()), |cut| cut).into_iter()
}

fn outputs<F: Portable>(crew: &Crew, active: usize, outputs: &mut Outputs<'_, F::Parent>) {
    let Outputs {
        model, engine: Engine { wiring, queue, .. }, now, out, walk, checks, result, ..
    } = outputs;
    let (world, set) =
        (World { model: *model, clocks: queue.clocks(), wiring, now: *now }, queue.active_set());
    let job = |(walk, strip): (Walk, Range<usize>)| (walk, strip.end, Default::default(), Ok(()));
    let mut jobs: Vec<_> =
        pieces(crew, active, set, walk, wiring.range(F::INDEX)).map(job).collect();
    crew.share(&mut jobs, |(walk, end, sent, verdict)| {
        *verdict = output::send::<F>(
            &world,
            || set.run(walk, *end),
            &mut Default::default(),
            sent,
            *checks,
            None,
        );
    });
    for (_, _, sent, verdict) in jobs {
        ports::copy(&sent, *out);
        if result.is_ok() {
            *result = verdict;
        }
    }
}

fn proposals<F: Portable>(crew: &Crew, active: usize, round: &mut Round<'_, '_, F::Parent>) {
    propose::around::<F>(round, |round, own, input| {
        let Round {
            model,
            engine: Engine { wiring, desks, queue, workshop, .. },
            now,
            report,
            walk,
            ..
        } = round;
        let (range, (clocks, set), mut own) = (wiring.range(F::INDEX), queue.split(), own);
        let each = active.div_ceil(crew.threads());
        let cuts = match input {
            None => strips(set, walk, range.clone(), each, |cut| cut),
            Some(_) => Vec::from_iter(range.clone().step_by(each).map(|first| {
                let (entry, end) = (*walk, range.end.min(first + each));
                while set.run(walk, end).is_some() {}
                (entry, first..end)
            })),
        };
        while workshop.benches.len() < cuts.len() {
            let bench = furnish::<F::Parent>(wiring, &Default::default());
            workshop.benches.push((bench, ActiveSet::new(wiring.len())));
        }
        let job = |((walk, strip), bench): ((Walk, Range<usize>), _)| {
            (walk, split_off(&mut own, strip.len()), strip, bench, None, Tally::default())
        };
        let mut jobs: Vec<_> = cuts.into_iter().zip(&mut workshop.benches).map(job).collect();
        let (world, checks) = (World { model: &**model, clocks, wiring, now: *now }, report.checks);
        crew.share(&mut jobs, |(walk, own, strip, (desks, active), stray, tally)| {
            let mut walk = active.imitate(set, *walk, strip.end);
            let mut post = Post::<F::Parent> { desks, active, wiring, stray: None };
            *tally = Tally::of(checks, |report| {
                <F::Component as Home>::propose::<F>(
                    &world,
                    &mut post,
                    strip.clone(),
                    &mut walk,
                    own,
                    input,
                    report,
                )
            });
            *stray = post.stray;
        });
        let mut first_stray = None;
        for (_, _, _, (from, active), stray, tally) in jobs {
            F::Parent::members(&mut Gather::<F::Parent> {
                from,
                to: desks,
                wiring,
                receivers: active,
            });
            active.drain(|first, leaves| set.influence_from(first, leaves));
            tally.add_to(report);
            first_stray = first_stray.or(stray);
        }
        first_stray
    });
}

/// Moves the proposals of one thread behind those that have been made already.
struct Gather<'a, M: Multi> {
    from: &'a mut M::Desks,
    to: &'a mut M::Desks,
    wiring: &'a Wiring,
    receivers: &'a mut ActiveSet,
}

impl<M: Multi> MemberVisitor<M> for Gather<'_, M> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        let (Range { start, end }, mut walk) = (self.wiring.range(F::INDEX), self.receivers.all());
        let receivers = core::iter::from_fn(|| self.receivers.run(&mut walk, end)).flatten();
        let indices = receivers.filter_map(|component| component.checked_sub(start));
        F::desk(self.to).mailbox.append(&mut F::desk(self.from).mailbox, indices);
    }
}

fn reactions<F: Portable>(crew: &Crew, active: usize, round: &mut Round<'_, '_, F::Parent>) {
    let Round {
        model,
        engine: Engine { wiring, desks, queue, planned, .. },
        now,
        report,
        walk,
        ..
    } = round;
    let (range, Mailbox { own, lists, pool, board }) =
        (wiring.range(F::INDEX), &mut F::desk(desks).mailbox);
    let ((clocks, set), checks) = (queue.split_clocks(), report.checks);
    let (mut states, mut own, mut lists, mut clocks) = (
        F::part_mut(model).elements_mut(),
        &mut own[..],
        &mut lists[..],
        &mut clocks[range.clone()],
    );
    let job = |(walk, strip): (Walk, Range<usize>)| {
        let len = strip.len();
        let (states, own) = (split_off(&mut states, len), split_off(&mut own, len));
        let receivers = react::Receivers {
            first: strip.start,
            states,
            own,
            lists: split_off(&mut lists, len),
            clocks: split_off(&mut clocks, len),
        };
        (walk, receivers, Vec::new(), Tally::default())
    };
    let mut jobs: Vec<_> = pieces(crew, active, set, walk, range).map(job).collect();
    crew.share(&mut jobs, |(walk, receivers, reacted, tally)| {
        let mut mail = react::Mail::new::<F>(wiring, pool, board);
        *tally = Tally::of(checks, |report| {
            while let Some(run) = set.run(walk, receivers.first + receivers.states.len()) {
                let fired = set.imminent_from(run.start);
                reacted.push(<F::Component as Home>::react::<F>(
                    &mut mail, receivers, run, fired, *now, report,
                ));
            }
        });
    });
    let done: Vec<_> = jobs.into_iter().map(|(_, _, reacted, tally)| (reacted, tally)).collect();
    for (reacted, tally) in done {
        tally.add_to(report);
        reacted.into_iter().for_each(|reacted| reacted.settle(F::INDEX, wiring, planned, queue));
    }
    pool.clear();
    board.clear();
}

fn advances<F: Portable>(crew: &Crew, active: usize, round: &mut Round<'_, '_, F::Parent>) {
    let Round {
        model,
        engine: Engine { wiring, queue, planned, woken, .. },
        now,
        report,
        walk,
        ..
    } = round;
    let (world, set) =
        (World { model: &**model, clocks: queue.clocks(), wiring, now: *now }, queue.active_set());
    // A run that is due again together has one time, and any other has one for each component.
    let job = |(walk, strip)| {
        (walk, strip, Vec::<(Range<usize>, bool)>::new(), Vec::new(), Vec::new(), Tally::default())
    };
    let (mut jobs, range): (Vec<_>, _) = (
        pieces(crew, active, set, walk, wiring.range(F::INDEX)).map(job).collect(),
        wiring.range(F::INDEX),
    );
    crew.share(
        &mut jobs,
        |(walk, strip, runs, found, woken, tally): &mut (_, Range<usize>, _, _, _, _)| {
            let mut times = [*now; 64];
            *tally = Tally::of(false, |report| {
                while let Some(run) = set.run(walk, strip.end) {
                    <F::Component as Home>::advance::<F>(
                        &world,
                        run.clone(),
                        schedule::plans(planned, &run),
                        &mut times,
                        woken,
                        report,
                    );
                    let together = queue.due_together(run.start, &times[..run.len()]);
                    found.extend_from_slice(&times[..if together { 1 } else { run.len() }]);
                    runs.push((run, together));
                }
            });
        },
    );
    let mut clocks = &mut queue.clocks_mut()[range];
    let mut writes: Vec<_> = jobs
        .iter()
        .map(|(_, strip, runs, found, ..)| {
            (split_off(&mut clocks, strip.len()), strip.start, timed_runs(runs, found))
        })
        .collect();
    crew.share(&mut writes, |(clocks, first, runs)| {
        for (run, _, times) in runs.filter(|(_, together, _)| *together) {
            clocks[run.start - *first..run.end - *first]
                .iter_mut()
                .for_each(|clock| clock.next = times[0]);
        }
    });
    drop(writes);
    for (_, _, runs, found, mut more, tally) in jobs {
        for (run, together, times) in timed_runs(&runs, &found) {
            schedule::forget_plans(planned, &run);
            if together { queue.index(run, times[0]) } else { queue.reschedule(run.start, times) }
        }
        woken.append(&mut more);
        tally.add_to(report);
    }
}

/// Gives each run its times.
fn timed_runs<'a, T>(
    runs: &'a [(Range<usize>, bool)],
    mut times: &'a [T],
) -> impl Iterator<Item = (Range<usize>, bool, &'a [T])> {
    runs.iter().map(move |(run, together)| {
        let own = times.split_off(..if *together { 1 } else { run.len() });
        (run.clone(), *together, own.unwrap_or_default())
    })
}
