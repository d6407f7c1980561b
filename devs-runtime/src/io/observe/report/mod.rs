//! A run as one HTML page.

mod events;
mod json;
mod outline;
mod series;

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Debug};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use self::events::Events;
use self::json::{List, Quoted};
use self::outline::Outline;
use self::series::Series;
use super::{Event, Observer, ObserverError};
use crate::base::stream;
use crate::{SimError, Structure, Time};

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/style.css");
const SCRIPT: &str = concat!(
    include_str!("page/data.js"),
    include_str!("page/view.js"),
    include_str!("page/tree.js"),
    include_str!("page/picture.js"),
    include_str!("page/timeline.js"),
    include_str!("page/plots.js"),
    include_str!("page/details.js"),
    include_str!("page/main.js"),
);

/// An observer that writes one self-contained HTML page: the structure, a timeline, the states at
/// any event, and plots.
///
/// The page is written by [`finish`](Self::finish). It is also written if the report is dropped
/// first, as by `?` or a panic, but a failure to write is then not reported.
///
/// ```
/// use devs_runtime::observe::Report;
/// use devs_runtime::prelude::*;
///
/// #[atomic(outputs(count: u32))]
/// #[derive(Debug)]
/// struct Counter(u32);
/// impl Atomic for Counter {
///     fn time_advance(&self) -> f64 { 2.0 }
///     fn output(&self, _: &Context, out: &mut Self::Output) { out.count.push(self.0) }
///     fn internal(&mut self, _: &mut Context) { self.0 += 1 }
/// }
/// coupled! { struct Top { counter: Counter } }
///
/// let mut report = Report::new(Vec::new()).title("Counting").plot_output("counter.count");
/// Simulation::new(Top { counter: Counter(7) })?.observe(&mut report).run_until(5.0)?;
/// let page = String::from_utf8(report.finish()?)?;
/// assert!(page.contains("Counter(9)"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Report<W: Write = File> {
    /// `None` once the page is written.
    writer: Option<W>,
    title: Option<String>,
    error: Option<String>,
    /// The time of the latest event.
    now: f64,
    outline: Outline,
    events: Events,
    series: Vec<Series>,
}

impl Report {
    /// A report in a file, which is created or emptied at once. `/dev/stdout` and its like are
    /// appended to.
    ///
    /// # Errors
    ///
    /// If the file cannot be created. The error names it.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        stream::create(path).map(Self::new).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot create {}: {error}", path.display()))
        })
    }
}

impl<W: Write> Report<W> {
    /// A report that goes to any writer.
    pub fn new(writer: W) -> Self {
        let (outline, events) = (Outline::default(), Events::new());
        Self {
            writer: Some(writer),
            title: None,
            error: None,
            now: f64::NEG_INFINITY,
            outline,
            events,
            series: Vec::new(),
        }
    }

    /// Sets the heading, which is otherwise the name of the model's type.
    #[must_use]
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = Some(title.into());
        self
    }

    /// Keeps this many events, in place of 200,000. The page says how many later ones it lacks.
    #[must_use]
    pub fn max_events(mut self, limit: usize) -> Self {
        self.events.max_events = limit;
        self
    }

    /// Cuts each value short after this many characters, in place of 1,000.
    #[must_use]
    pub fn max_value_length(mut self, limit: usize) -> Self {
        self.events.max_value_length = limit;
        self
    }

    /// Plots the numbers on an input port, which is named as for a [`Probe`](super::Probe). A run is
    /// refused if there is no such port.
    #[must_use]
    pub fn plot_input(mut self, port: &str) -> Self {
        self.series.push(Series::of_port(port, true));
        self
    }

    /// As [`plot_input`](Self::plot_input), for an output port.
    #[must_use]
    pub fn plot_output(mut self, port: &str) -> Self {
        self.series.push(Series::of_port(port, false));
        self
    }

    /// Plots times and values, in any order. One that is not finite is left out, and counted.
    pub fn add_series<T: Time>(&mut self, name: &str, points: impl IntoIterator<Item = (T, f64)>) {
        let mut series = Series::new(name);
        points.into_iter().for_each(|(time, value)| series.push(time.to_f64(), Some(value)));
        self.series.push(series);
    }

    /// Shows the error that ended the run at the top of the page.
    pub fn set_error(&mut self, error: &SimError) {
        self.error = Some(error.to_string());
    }

    /// Writes the page, and gives the writer back.
    ///
    /// # Errors
    ///
    /// If the writer fails.
    pub fn finish(mut self) -> io::Result<W> {
        let mut writer = self.writer.take().expect("only `finish` and `drop` take the writer");
        self.write(&mut writer).map(|()| writer)
    }

    fn write(&self, writer: &mut W) -> io::Result<()> {
        let mut out = BufWriter::new(writer);
        for piece in PAGE.split("@@") {
            match piece {
                "style" => out.write_all(STYLE.as_bytes()),
                "script" => out.write_all(SCRIPT.as_bytes()),
                "data" => self.write_data(&mut out),
                markup => out.write_all(markup.as_bytes()),
            }?;
        }
        out.flush()
    }

    /// Writes the object that `page/data.js` describes.
    fn write_data(&self, out: &mut impl Write) -> io::Result<()> {
        let Self { title, error, outline, events, series, .. } = self;
        let omissions = outline.omissions().into_iter().chain(events.omissions());
        let omissions: Vec<_> =
            omissions.chain(series.iter().flat_map(Series::omissions)).collect();
        write!(
            out,
            r#"{{"title":{},"error":{},"omissions":{},"series":{},{outline},{events}}}"#,
            Quoted(title.as_deref().unwrap_or_default()),
            Quoted(error.as_deref().unwrap_or_default()),
            List(omissions.iter().map(|text| Quoted(text))),
            List(series.iter()),
        )
    }
}

impl<W: Write> Observer for Report<W> {
    fn begin(
        &mut self,
        structure: &dyn Fn() -> Result<Structure, ObserverError>,
    ) -> Result<(), ObserverError> {
        if self.outline.is_empty() {
            let structure = structure()?;
            self.series.iter_mut().try_for_each(|series| series.find_port(&structure))?;
            self.outline = Outline::of(&structure);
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
        self.series.iter_mut().for_each(|series| series.observe(event));
        self.events.record(event, &mut self.outline);
        Ok(())
    }
}

impl<W: Write> Drop for Report<W> {
    fn drop(&mut self) {
        if let Some(mut writer) = self.writer.take() {
            // There is no caller to tell; `finish` is for those who want to know.
            let _ = self.write(&mut writer);
        }
    }
}

impl<W: Write> Debug for Report<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Report").field("title", &self.title).finish_non_exhaustive()
    }
}
