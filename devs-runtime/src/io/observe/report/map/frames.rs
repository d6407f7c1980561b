//! When a map has frames, and which of them it keeps.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display};

use super::colours::Colours;
use super::states::States;
use crate::observe::report::json::Instant;
use crate::observe::report::text::{counted, grouped};
use crate::{Ticks, Timestamp};

/// The limits of one map, without its first frame and its last.
const MAX_FRAMES: usize = 1000;
const MAX_COLOUR_BYTES: usize = 32_000_000;
pub(super) const MAX_STATE_BYTES: usize = 24_000_000;

pub(super) struct Frame {
    pub(super) time: Timestamp,
    pub(super) colours: Colours,
    pub(super) states: Option<States>,
}

impl Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, r#"{{"time":{},{}"#, Instant(self.time), self.colours)?;
        self.states.iter().try_for_each(|states| write!(f, ",{states}"))?;
        f.write_str("}")
    }
}

/// Frame `k` is due at `start + k * interval`. Past a limit, only every second one is kept, and then
/// every fourth, and so on. The numbers are floats, so that no interval is too small for them.
pub(super) struct Frames {
    start: Timestamp,
    interval: Timestamp,
    next: f64,
    /// The frames whose numbers are multiples of this are kept.
    stride: f64,
    /// And those of this keep their states.
    state_stride: f64,
    kept: Vec<(f64, Frame)>,
    /// The end of the latest run. It goes once the run has gone further.
    pub(super) last: Option<Frame>,
}

impl Frames {
    pub(super) fn new(start: Timestamp, interval: Timestamp) -> Self {
        let (interval, kept) = (interval.like(start), Vec::new());
        Self { start, interval, next: 0.0, stride: 1.0, state_stride: 1.0, kept, last: None }
    }

    /// When the next frame is due.
    pub(super) fn due(&self) -> Timestamp {
        match (self.start, self.interval) {
            (Timestamp::Ticks(start), Timestamp::Ticks(interval)) => {
                let time = i128::from(start.get()) + i128::from(interval.get()) * self.next as i128;
                i64::try_from(time).map_or(Ticks::INFINITY, Ticks::new).into()
            }
            (start, interval) => (start.to_f64() + interval.to_f64() * self.next).into(),
        }
    }

    /// The time of the next frame, if it is before `time` and will not be thinned out by then.
    pub(super) fn due_before(&mut self, time: Timestamp) -> Option<Timestamp> {
        let span = time.to_f64() - self.start.to_f64();
        while span > self.interval.to_f64() * self.stride * MAX_FRAMES as f64 {
            self.thin();
        }
        Some(self.due()).filter(|&due| due.is_at_most(time) && due != time)
    }

    pub(super) fn wants_states(&self) -> bool {
        self.next % self.state_stride == 0.0
    }

    /// Goes past the frame that is due, and keeps it if there is one.
    pub(super) fn pass(&mut self, frame: Option<Frame>) {
        if let Some(frame) = frame {
            if self.wants_states() && frame.states.is_none() {
                // One frame's are too large, so they are tried ever more seldom.
                self.state_stride *= 2.0;
            }
            self.kept.push((self.next, frame));
            self.last = None;
        }
        self.next += self.stride;
        while self.size(|frame| frame.colours.size()) > MAX_COLOUR_BYTES {
            self.thin();
        }
        while self.size(|frame| frame.states.as_ref().map_or(0, States::size)) > MAX_STATE_BYTES {
            self.state_stride *= 2.0;
            for (number, frame) in &mut self.kept {
                frame.states.take_if(|_| *number % self.state_stride != 0.0);
            }
        }
    }

    fn size(&self, of: impl Fn(&Frame) -> usize) -> usize {
        self.kept.iter().filter(|(number, _)| *number > 0.0).map(|(_, frame)| of(frame)).sum()
    }

    fn thin(&mut self) {
        self.stride *= 2.0;
        self.kept.retain(|(number, _)| number % self.stride == 0.0);
        self.next = (self.next / self.stride).ceil() * self.stride;
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = &Frame> + Clone {
        self.kept.iter().map(|(_, frame)| frame).chain(&self.last)
    }

    /// What has been thinned out, each as the end of a sentence about the map.
    pub(super) fn omissions(&self) -> impl Iterator<Item = String> {
        let frames = (self.stride > 1.0).then(|| {
            format!(
                "shows one frame in {}, to stay within {} frames and {} MB of colours",
                grouped(self.stride as usize),
                grouped(MAX_FRAMES),
                MAX_COLOUR_BYTES / 1_000_000
            )
        });
        let (all, full) =
            (self.iter().count(), self.iter().filter(|one| one.states.is_some()).count());
        let states = (full < all).then(|| {
            format!(
                "has the cells' states in {full} of its {}, to stay within {} MB of text. The others have only colours",
                counted(all, "frame"),
                MAX_STATE_BYTES / 1_000_000
            )
        });
        frames.into_iter().chain(states)
    }
}
