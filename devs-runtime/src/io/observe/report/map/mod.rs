//! A grid as a map. Its cells are read at the time of each frame, so their events need no log.

mod colours;
mod frames;
mod states;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::{Any, type_name};
use core::fmt::{self, Debug, Display};
use core::panic::AssertUnwindSafe;

pub(super) use self::colours::Legend;
use self::frames::{Frame, Frames, MAX_STATE_BYTES};
use self::states::States;
use super::json::{List, Quoted};
use super::outline::collection;
use super::text::{counted, grouped};
use crate::base::shown::{Show, Shown};
use crate::base::suggest::unknown;
use crate::description::{ModelKind, reflect};
use crate::model::path::Extent;
use crate::observe::Moment;
use crate::observe::port::same_path;
use crate::{Structure, Time, Timestamp};

/// A browser draws no longer side.
const MAX_SIDE: usize = 16_384;
const MAX_CELLS: usize = 4_194_304;

/// Gives the number or the category of a cell, if that is of the right type.
type Read = Box<dyn Fn(&dyn Any, Timestamp) -> Option<f64> + Send + Sync>;

pub(super) struct Map {
    pub(super) path: String,
    interval: Timestamp,
    legend: Legend,
    cell_type: &'static str,
    read: AssertUnwindSafe<Read>,
    show: Show,
    /// That of the first frame.
    extent: Option<Extent>,
    /// `None` until a run starts.
    frames: Option<Frames>,
    /// How many frames were due while the grid was gone or different.
    missed: usize,
}

impl Map {
    pub(super) fn new<C: Any + Debug, T: Time>(
        path: &str,
        interval: T,
        legend: Legend,
        read: impl Fn(&C, T) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let read: Read =
            Box::new(move |cell, time| Some(read(cell.downcast_ref()?, time.to_time())));
        Self {
            path: path.into(),
            interval: interval.into(),
            legend,
            cell_type: type_name::<C>(),
            read: AssertUnwindSafe(read),
            show: Shown::<C>::SHOW,
            extent: None,
            frames: None,
            missed: 0,
        }
    }

    /// Whether the model at a path is one of its cells, or is within one.
    pub(super) fn holds(&self, path: &str) -> bool {
        path.strip_prefix(&self.path).is_some_and(|rest| rest.starts_with('['))
    }

    fn refusal(&self, problem: impl Display) -> String {
        format!("cannot map `{}`: {problem}", self.path)
    }

    /// Checks the path and the type, and takes the path's spelling from the structure.
    pub(super) fn find_grid(&mut self, structure: &Structure) -> Result<(), String> {
        self.legend.check().map_err(|problem| self.refusal(problem))?;
        let models = structure.models();
        let mut grids = Vec::from_iter(models.iter().filter_map(|cell| {
            let is_field = models[cell.parent()?].kind() != ModelKind::Network;
            Some((collection(cell.path()).filter(|_| is_field)?, cell.type_name()))
        }));
        grids.dedup();
        let Some(&(path, found)) = grids.iter().find(|grid| same_path(grid.0, &self.path)) else {
            return Err(self.refusal(unknown("grid", &self.path, grids.iter().map(|grid| grid.0))));
        };
        if found != self.cell_type {
            return Err(self.refusal(format!("its cells are `{found}`, not `{}`", self.cell_type)));
        }
        self.path = path.into();
        Ok(())
    }

    /// Takes the first frame, or else passes over those of any runs that were not observed.
    pub(super) fn start(&mut self, moment: &Moment<'_>, room: usize) -> Result<(), String> {
        let now = moment.time();
        if let Some(frames) = &mut self.frames {
            if frames.iter().next_back().is_some_and(|last| !last.time.is_at_most(now)) {
                return Err(self.refusal("time has gone back; use a new report for another run"));
            }
            while frames.due_before(now).is_some() {
                frames.pass(None);
            }
            return Ok(());
        }
        let interval = self.interval.like(now).to_f64();
        if !(interval > 0.0 && interval.is_finite()) {
            let interval = self.interval;
            return Err(
                self.refusal(format!("the interval is {interval}; it must be positive and finite"))
            );
        }
        let (mut frames, first) =
            (Frames::new(now, self.interval), self.frame(moment, Some(room))?);
        self.missed += usize::from(first.is_none());
        frames.pass(first);
        self.frames = Some(frames);
        Ok(())
    }

    /// Takes the frames that are due before a moment, and tells when the next is.
    pub(super) fn reach(
        &mut self,
        moment: &Moment<'_>,
        room: usize,
    ) -> Result<Option<Timestamp>, String> {
        let Some(mut frames) = self.frames.take() else { return Ok(None) };
        let mut result = Ok(());
        while result.is_ok()
            && let Some(time) = frames.due_before(moment.time())
        {
            let frame =
                self.frame(&Moment { time, ..*moment }, frames.wants_states().then_some(room));
            self.missed += usize::from(matches!(frame, Ok(None)));
            result = frame.map(|frame| frames.pass(frame));
        }
        let next = self.frames.insert(frames).due();
        result.map(|()| Some(next))
    }

    pub(super) fn end(&mut self, moment: &Moment<'_>, room: usize) -> Result<(), String> {
        let last = self.frame(moment, Some(room))?;
        if let Some(frames) = &mut self.frames {
            frames.last = last;
        }
        Ok(())
    }

    /// Reads the grid, if it is there as it was. With `room` for each state, it reads those too.
    fn frame(&mut self, moment: &Moment<'_>, room: Option<usize>) -> Result<Option<Frame>, String> {
        let Some(grid) = reflect::collection(moment.simulation.root(), &self.path) else {
            return Ok(None);
        };
        let (extent, time) = (grid.extent(), moment.time());
        if self.extent.is_some_and(|first| first != extent) {
            return Ok(None);
        }
        if extent.len() > MAX_CELLS || sides(extent).iter().any(|&side| side > MAX_SIDE) {
            let [cells, side] = [MAX_CELLS, MAX_SIDE].map(grouped);
            return Err(
                self.refusal(format!("a map has at most {cells} cells, and {side} along a side"))
            );
        }
        self.extent = Some(extent);
        let cells = (0..extent.len()).map(|index| grid.element(index) as &dyn Any);
        let values: Option<Vec<_>> = cells.clone().map(|cell| (self.read.0)(cell, time)).collect();
        let Some(values) = values else { return Ok(None) };
        let colours = self.legend.colours(&values).map_err(|index| {
            let mut cell = self.path.clone();
            extent.write_index(index, &mut cell);
            self.refusal(format!(
                "`{cell}` is in category {}, which is past the last",
                values[index]
            ))
        })?;
        let states =
            room.and_then(|room| States::of(cells.filter_map(self.show), room, MAX_STATE_BYTES));
        Ok(Some(Frame { time, colours, states }))
    }

    pub(super) fn omissions(&self) -> impl Iterator<Item = String> {
        let missed = (self.missed > 0).then(|| {
            format!(
                "lacks {} in which the grid was gone or different",
                counted(self.missed, "frame")
            )
        });
        let ends = self.frames.iter().flat_map(Frames::omissions).chain(missed);
        ends.map(|end| format!("The map of “{}” {end}.", self.path))
    }

    pub(super) fn has_frames(&self) -> bool {
        self.frames.iter().flat_map(Frames::iter).next().is_some()
    }
}

fn sides(extent: Extent) -> Vec<usize> {
    match extent {
        Extent::Grid(sides, dimensions) => sides[..dimensions].into(),
        _ => [extent.len()].into(),
    }
}

impl Display for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            r#"{{"path":{},"sides":{},"isList":{},{},"frames":{}}}"#,
            Quoted(&self.path),
            List(self.extent.map(sides).unwrap_or_default().iter()),
            matches!(self.extent, Some(Extent::List(_))),
            self.legend,
            List(self.frames.iter().flat_map(Frames::iter)),
        )
    }
}
