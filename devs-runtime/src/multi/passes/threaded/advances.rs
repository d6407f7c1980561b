//! Time advances on threads. They read the clocks, so the new times are written afterwards.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Portable, Tally, pieces};
use crate::multi::engine::Engine;
use crate::multi::glue::World;
use crate::multi::passes::{Home, Round, schedule};
use crate::threads::{Crew, split_off};

pub(super) fn advances<F: Portable>(
    crew: &Crew,
    active: usize,
    round: &mut Round<'_, '_, F::Parent>,
) {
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
