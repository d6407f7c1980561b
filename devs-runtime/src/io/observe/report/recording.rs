//! What a report takes from a run.

use alloc::format;
use alloc::string::ToString;
use alloc::vec::Vec;
use std::io::Write;

use super::Report;
use super::map::Map;
use super::outline::Outline;
use crate::description::ModelKind;
use crate::observe::tap::Taps;
use crate::observe::{Event, Moment, Observer, ObserverError, StructureChange};
use crate::structure::ModelInfo;
use crate::{Structure, Timestamp};

impl<W: Write> Report<W> {
    fn is_mapped(&self, path: &str) -> bool {
        self.maps.iter().any(|map| map.holds(path))
    }

    fn has_timeline_for(&self, path: &str) -> bool {
        !self.has_only_maps && !self.is_mapped(path)
    }
}

impl<W: Write> Observer for Report<W> {
    fn begin(
        &mut self,
        structure: &dyn Fn() -> Result<Structure, ObserverError>,
    ) -> Result<(), ObserverError> {
        if !self.outline.is_empty() {
            return Ok(());
        }
        let structure = structure()?;
        self.series.iter_mut().try_for_each(|series| series.find_port(&structure))?;
        self.maps.iter_mut().try_for_each(|map| map.find_grid(&structure))?;
        self.outline = Outline::of(&structure, |path| self.is_mapped(path));
        let has_no_row = |model: &ModelInfo| {
            matches!(model.kind(), ModelKind::Coupled | ModelKind::Multicomponent)
                || self.is_mapped(model.path())
        };
        self.has_only_maps = !self.maps.is_empty()
            && (self.events.max_events == 0 || structure.models().iter().all(has_no_row));
        Ok(())
    }

    fn run_started(&mut self, moment: &Moment<'_>) -> Result<(), ObserverError> {
        let room = self.events.max_value_length;
        self.maps.iter_mut().try_for_each(|map| map.start(moment, room))?;
        if self.span.is_none() {
            self.span = Some([moment.time(); 2]);
            self.events.record_initial(moment, &self.outline);
        }
        Ok(())
    }

    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        let (time, before) = (event.time().to_f64(), self.now);
        if time < before {
            return Err(format!(
                "this report has reached time {before}; use a new one for another run"
            )
            .into());
        }
        self.now = time;
        // An observer that wraps the report may pass on nothing but events, and a panic ends no run.
        self.span.get_or_insert([event.time(); 2])[1] = event.time();
        self.series.iter_mut().for_each(|series| series.observe(event));
        if self.has_timeline_for(event.path()) {
            self.events.record(event, &mut self.outline);
        }
        Ok(())
    }

    fn structure_changed(
        &mut self,
        path: &str,
        change: StructureChange,
        moment: &Moment<'_>,
    ) -> Result<(), ObserverError> {
        if self.has_timeline_for(path) {
            self.events.record_change((path, change), moment, &mut self.outline);
        }
        Ok(())
    }

    fn run_ended(&mut self, moment: &Moment<'_>) -> Result<(), ObserverError> {
        if let Some([_, end]) = self.span.as_mut().filter(|[_, end]| end.is_at_most(moment.time()))
        {
            *end = moment.time();
        }
        self.warnings = moment.warnings();
        self.error = moment.error().map(ToString::to_string).or(self.error.take());
        let room = self.events.max_value_length;
        Ok(self.maps.iter_mut().try_for_each(|map| map.end(moment, room))?)
    }

    fn __taps<'a>(&'a mut self, taps: &mut Taps<'a>) -> bool {
        if self.has_only_maps {
            self.series.iter_mut().for_each(|series| series.tap(taps));
        }
        self.has_only_maps
    }

    fn __reach(&mut self, moment: &Moment<'_>) -> Result<Option<Timestamp>, ObserverError> {
        let mut next = None;
        for map in &mut self.maps {
            let due = map.reach(moment, self.events.max_value_length)?;
            next = due.into_iter().chain(next).reduce(Timestamp::earlier);
        }
        Ok(next)
    }

    fn __skipped_grids(&self) -> Option<Vec<&str>> {
        let is_plotted = |map: &Map| {
            let mut ports = self.series.iter().filter_map(|series| series.port.as_ref());
            ports.any(|port| port.is_within(&map.path))
        };
        Some(self.maps.iter().filter(|map| !is_plotted(map)).map(|map| &*map.path).collect())
    }
}
