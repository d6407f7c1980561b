//! The trend of a comparator's cycles, each from one switch to `true` until the next.
//!
//! The comparator does not know the quantum of its input, but sees it as the jumps between events.

use super::{Segment, Side, Symptom, resolution};

/// How many cycles in a row make chatter.
const CHATTER: u32 = 100;
/// How many cycles one instant may have, which passing values come nowhere near.
const AT_ONCE: u32 = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Cycle {
    /// Zero until it has ended.
    length: f64,
    /// The greatest distances below and above the threshold.
    peaks: [f64; 2],
    /// The largest jump between events.
    jump: f64,
    /// Whether an event has turned the signal round, or there was no slope to turn.
    turned: bool,
    put_back: bool,
}

impl Cycle {
    fn peak(&self) -> f64 {
        self.peaks[0].max(self.peaks[1])
    }

    /// Whether it is made by the steps of an integrator. A bounce that loses little can draw enough
    /// from overshooting by one step to stay many steps high.
    fn is_artefact(&self) -> bool {
        (self.turned && self.peak() <= 2.5 * self.jump)
            || (self.put_back && self.peak() <= 256.0 * self.jump)
    }
}

/// Cycles in a row that were each shorter and lower than the last, and mostly on one side.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Decline {
    count: u32,
    first_length: f64,
    above: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Cycles {
    /// The time up to which the signal has been measured.
    measured: f64,
    /// When the open cycle began.
    began: Option<f64>,
    open: Cycle,
    last: Cycle,
    decline: Decline,
    /// The greatest distance from the threshold since the last jump of that order of size.
    reach: f64,
    /// Whether that was in the present stay on one side, and the length of the stay once it is over.
    approaching: bool,
    approach: f64,
    /// Cycles in a row that were chatter, a few ticks of the clock long, and of no length.
    chattering: u32,
    rapid: u32,
    at_once: u32,
}

impl Cycles {
    pub fn starting(now: f64) -> Self {
        Self { measured: now, ..Self::default() }
    }

    fn measure<const N: usize>(&mut self, level: f64, signal: &Segment<N>, now: f64) {
        let from = core::mem::replace(&mut self.measured, now);
        if from < now {
            for time in [from, from.midpoint(now), now] {
                let distance = signal.at(time) - level;
                let peak = &mut self.open.peaks[usize::from(distance > 0.0)];
                *peak = peak.max(distance.abs());
                if distance.abs() > self.reach {
                    (self.reach, self.approaching) = (distance.abs(), true);
                }
            }
        }
    }

    pub fn input<const N: usize>(&mut self, side: Side, [old, new]: [&Segment<N>; 2], back: bool) {
        let now = new.start;
        self.measure(side.level, old, now);
        let jump = (new.polynomial.value() - old.at(now)).abs().max(side.noise());
        if jump > self.reach / 4.0 {
            self.reach = 0.0;
        }
        self.open.jump = self.open.jump.max(jump);
        self.open.turned |= side.speed(old, now) * side.speed(new, now) <= 0.0;
        self.open.put_back |= back;
    }

    /// The comparator has switched to `side`, after a `stay` on the other.
    pub fn switch<const N: usize>(
        &mut self,
        side: Side,
        input: &Segment<N>,
        now: f64,
        stay: f64,
    ) -> Result<(), Symptom> {
        self.measure(side.level, input, now);
        if core::mem::take(&mut self.approaching) {
            self.approach = stay;
        }
        if !side.above {
            return Ok(());
        }
        let Some(began) = self.began.replace(now) else {
            self.open = Cycle::default();
            return Ok(());
        };
        if count(&mut self.at_once, began == now) > 0 {
            return if self.at_once < AT_ONCE { Ok(()) } else { Err(Symptom::TooClose) };
        }
        let cycle = Cycle { length: now - began, ..core::mem::take(&mut self.open) };
        let ticks = cycle.length / resolution(now);
        self.follow_decline(cycle, ticks);
        self.last = cycle;
        if count(&mut self.rapid, ticks <= 8.0) >= 8 || (ticks <= 64.0 && self.has_declined(16.0)) {
            return Err(Symptom::TooClose);
        }
        // About an equilibrium, the steps of an integrator cross the threshold too, but at the pace
        // of the whole system. Chatter is as quick as a fall from its height, or quicker.
        let share = cycle.peak().max(cycle.jump) / self.reach;
        let fall = self.approach * libm::sqrt(share);
        let quick = share <= 0.25 && cycle.length <= fall * if cycle.put_back { 4.0 } else { 2.0 };
        let chatter = !side.hysteresis && quick && cycle.is_artefact();
        if count(&mut self.chattering, chatter) < CHATTER { Ok(()) } else { Err(Symptom::Chatter) }
    }

    fn follow_decline(&mut self, cycle: Cycle, ticks: f64) {
        let above = cycle.peaks[1] > cycle.peaks[0];
        let other = cycle.peaks[usize::from(!above)];
        let one_sided = other <= (cycle.peak() / 2.0).max(2.0 * cycle.jump);
        let smaller = cycle.length < self.last.length && cycle.peak() < self.last.peak();
        if smaller && one_sided && above == self.decline.above && cycle.peak() > 2.0 * cycle.jump {
            self.decline.count = self.decline.count.saturating_add(1);
        } else if self.decline.count == 0
            || cycle.length > self.decline.first_length / 2.0
            || (cycle.peak() > 256.0 * cycle.jump && ticks > 1024.0)
        {
            // Otherwise the cycle is so small that the quantum or the clock has blurred the trend.
            self.decline = Decline { count: 0, first_length: cycle.length, above };
        }
    }

    fn has_declined(&self, factor: f64) -> bool {
        // A steep decline has few cycles before it is down to the quantum.
        let enough = if self.last.peak() <= 256.0 * self.last.jump { 1 } else { 2 };
        self.decline.count >= enough && self.last.length * factor <= self.decline.first_length
    }

    /// When the signal leaves by the far side, if its cycles have declined to the size of its jumps.
    pub fn escape<const N: usize>(
        &self,
        side: Side,
        input: &Segment<N>,
        since: f64,
    ) -> Option<f64> {
        if side.above == self.decline.above || !self.has_declined(3.0) {
            return None;
        }
        let near = usize::from(self.decline.above);
        let peak = if side.above { self.last.peaks[near] } else { self.open.peaks[near] };
        let jump = self.last.jump.max(self.open.jump);
        if peak > 16.0 * jump {
            return None;
        }
        let depth = 8.0 * peak.max(jump);
        let gone = side.depth(input.polynomial.value()) > depth;
        let time = if gone { input.start } else { side.passes(input, depth)? };
        (time <= since + 64.0 * self.last.length).then_some(time)
    }
}

/// Counts how many times in a row something holds.
fn count(run: &mut u32, holds: bool) -> u32 {
    *run = if holds { run.saturating_add(1) } else { 0 };
    *run
}
