//! A rebound too small to see.
//!
//! A model answers a crossing by putting the signal back on the threshold, stopped or turned round.
//! If it then goes through again with no switch in between, the model never hears of that crossing.

use super::{Segment, Side, Symptom, resolution};

#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Rebound {
    impact: Option<Impact>,
    put_back: bool,
}

/// The first switch of an instant, if the signal came to it on the move.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Impact {
    above: bool,
    /// A rebound is over by this time, being shorter than the flight before it. What comes later
    /// has another cause.
    deadline: f64,
    /// Whether the signal had jumped past the threshold.
    overshot: bool,
}

impl Rebound {
    pub fn is_put_back(&self) -> bool {
        self.put_back
    }

    /// The comparator has switched to `side`, after a `stay` on the other.
    pub fn switch<const N: usize>(&mut self, side: Side, input: &Segment<N>, now: f64, stay: f64) {
        self.put_back = false;
        if stay > 0.0 {
            let overshot = input.start == now && side.depth(input.at(now)) > 0.0;
            let impact = Impact { above: side.above, deadline: now + 2.0 * stay, overshot };
            self.impact = (overshot || side.speed(input, now) > 0.0).then_some(impact);
        }
    }

    /// When the new input goes through the threshold unreported, if it does.
    pub fn input<const N: usize>(
        &mut self,
        side: Side,
        [old, new]: [&Segment<N>; 2],
        answer: bool,
    ) -> Result<Option<f64>, Symptom> {
        let now = new.start;
        let Some(impact) = self.impact.filter(|i| i.above == side.above && now <= i.deadline)
        else {
            self.put_back = false;
            return Ok(None);
        };
        if !(answer || self.put_back) {
            return Ok(None);
        }
        let (depth, speed) = (side.depth(new.polynomial.value()), side.speed(new, now));
        if answer {
            self.put_back = depth.abs() <= side.noise() && speed <= 0.0;
        } else if depth > side.noise() {
            // A step of an integrator. At this speed, has it been moving since its last step, or
            // did it lie at rest and set off later?
            self.put_back = false;
            let jump = depth - side.depth(old.at(now));
            let steady = speed > 0.0 && speed * (now - old.start) <= 4.0 * jump;
            return Ok((steady || (speed == 0.0 && impact.overshot)).then_some(now));
        } else {
            self.put_back = depth < -side.noise();
        }
        if !self.put_back {
            return Ok(None);
        }
        let through = side.passes(new, depth.max(0.0)).filter(|&time| time <= impact.deadline);
        let too_close = |time| time <= now + 2.0 * resolution(now);
        if answer && speed < 0.0 && through.is_some_and(too_close) {
            return Err(Symptom::TooClose);
        }
        Ok(through)
    }
}
