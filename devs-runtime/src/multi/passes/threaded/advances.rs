//! Time advances on threads. They read the clocks, so the new times are written afterwards.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Portable, Tally, pieces};
use crate::Time;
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
    let range = wiring.range(F::INDEX);
    let job = |(walk, strip)| (walk, strip, Found::default(), Tally::default());
    let mut jobs: Vec<_> = pieces(crew, active, set, walk, range.clone()).map(job).collect();
    crew.share(&mut jobs, |(walk, strip, found, tally): &mut (_, Range<usize>, Found<_>, _)| {
        let mut times = [*now; 64];
        *tally = Tally::of(false, |report| {
            while let Some(run) = set.run(walk, strip.end) {
                let (plans, woken) = (schedule::plans(planned, &run), &mut found.woken);
                <F::Component as Home>::advance::<F>(
                    &world,
                    run.clone(),
                    plans,
                    &mut times,
                    woken,
                    report,
                );
                let times = &times[..run.len()];
                found.planned.extend((plans != 0).then(|| run.clone()));
                found.add(queue.due_together(run.start, times), run, times);
            }
        });
    });
    let mut clocks = &mut queue.clocks_mut()[range];
    let write = |(_, strip, _, _): &(_, Range<usize>, _, _)| {
        (split_off(&mut clocks, strip.len()), strip.start)
    };
    let mut writes: Vec<_> =
        jobs.iter().map(write).zip(jobs.iter().map(|job| &job.2.together)).collect();
    crew.share(&mut writes, |((clocks, first), together)| {
        for (run, time) in *together {
            clocks[run.start - *first..run.end - *first]
                .iter_mut()
                .for_each(|clock| clock.next = *time);
        }
    });
    drop(writes);
    for (_, _, mut found, tally) in jobs {
        found.planned.iter().for_each(|run| schedule::forget_plans(planned, run));
        found.together.into_iter().for_each(|(run, time)| queue.index(run, time));
        let mut times = &found.times[..];
        for run in found.apart {
            queue.reschedule(run.start, times.split_off(..run.len()).unwrap_or_default());
        }
        woken.append(&mut found.woken);
        tally.add_to(report);
    }
}

/// The next events of one strip.
#[derive(Default)]
struct Found<T> {
    /// Adjacent components that have fired and are due again together.
    together: Vec<(Range<usize>, T)>,
    /// The other runs, and a time for each of their components.
    apart: Vec<Range<usize>>,
    times: Vec<T>,
    /// The runs in which a reaction has set its next event itself.
    planned: Vec<Range<usize>>,
    woken: Vec<u32>,
}

impl<T: Time> Found<T> {
    #[inline]
    fn add(&mut self, is_together: bool, run: Range<usize>, times: &[T]) {
        match self.together.last_mut() {
            _ if !is_together => {
                self.apart.push(run);
                self.times.extend_from_slice(times);
            }
            Some((last, time)) if last.end == run.start && time.bits() == times[0].bits() => {
                last.end = run.end
            }
            _ => self.together.push((run, times[0])),
        }
    }
}
