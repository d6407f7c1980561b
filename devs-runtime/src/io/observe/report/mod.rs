//! A run as one HTML page.

mod events;
mod json;
mod map;
mod outline;
mod recording;
mod series;
mod text;

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use self::events::Events;
use self::json::{Instant, List, Quoted};
use self::map::{Legend, Map};
use self::outline::Outline;
use self::series::Series;
use crate::base::stream;
use crate::{SimError, Time, Timestamp};

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/style.css");
const SCRIPT: &str = concat!(
    include_str!("page/data.js"),
    include_str!("page/times.js"),
    include_str!("page/view.js"),
    include_str!("page/tree.js"),
    include_str!("page/picture.js"),
    include_str!("page/timeline.js"),
    include_str!("page/plots.js"),
    include_str!("page/frames.js"),
    include_str!("page/map.js"),
    include_str!("page/details.js"),
    include_str!("page/main.js"),
);

/// An observer that writes one self-contained HTML page: the structure, a timeline, the states at
/// any event, plots, and maps of grids.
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
    warnings: Vec<String>,
    /// The start of the first run, and the end of the latest.
    span: Option<[Timestamp; 2]>,
    /// The time of the latest event.
    now: f64,
    outline: Outline,
    events: Events,
    series: Vec<Series>,
    maps: Vec<Map>,
    /// Whether maps and plots are all that it shows, so that it needs no log.
    has_only_maps: bool,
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
            warnings: Vec::new(),
            span: None,
            now: f64::NEG_INFINITY,
            outline,
            events,
            series: Vec::new(),
            maps: Vec::new(),
            has_only_maps: false,
        }
    }

    /// Sets the heading, which is otherwise the name of the model's type.
    #[must_use]
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = Some(title.into());
        self
    }

    /// Keeps this many events, in place of 200,000. The page says how many later ones it lacks.
    /// With 0 and a map, the run keeps no log of events at all.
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

    /// Shows the grid at `path` as a map, with a frame at the start, after each `interval` and at the
    /// end. `category` is given a cell and the frame's time, and picks a position in `categories`.
    /// Each of those is a name and a colour, as in `("grass", "#7cb342")`.
    ///
    /// The cells' events are left out of the timeline. A run is refused if there is no such grid,
    /// array or `Vec`, if its cells are not `C`, or if the interval or a colour is wrong. A position
    /// past the last category is an error of the run.
    #[must_use]
    pub fn map_categories<'a, C: Any + Debug, T: Time>(
        mut self,
        path: &str,
        interval: T,
        categories: impl IntoIterator<Item = (&'a str, &'a str)>,
        category: impl Fn(&C, T) -> usize + Send + Sync + 'static,
    ) -> Self {
        let categories = categories.into_iter().map(|(name, colour)| [name.into(), colour.into()]);
        let read = move |cell: &C, time| category(cell, time) as f64;
        self.maps.push(Map::new(path, interval, Legend::Categories(categories.collect()), read));
        self
    }

    /// As [`map_categories`](Self::map_categories), with a scale of colours from the least `value`
    /// of all frames to the greatest. `quantity` names it in the legend.
    #[must_use]
    pub fn map_numbers<C: Any + Debug, T: Time>(
        mut self,
        path: &str,
        interval: T,
        quantity: &str,
        value: impl Fn(&C, T) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.maps.push(Map::new(path, interval, Legend::Scale(quantity.into()), value));
        self
    }

    /// Plots times and values, in any order. One that is not finite is left out, and counted.
    pub fn add_series<T: Time>(&mut self, name: &str, points: impl IntoIterator<Item = (T, f64)>) {
        let mut series = Series::new(name);
        points.into_iter().for_each(|(time, value)| series.push(time.to_f64(), Some(value)));
        self.series.push(series);
    }

    /// Shows an error at the top of the page. One that ends an observed run is shown without this call.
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
        let Self { title, error, warnings, span, outline, events, series, maps, .. } = self;
        let mut omissions = outline.omissions();
        omissions.extend(events.omission());
        omissions.extend(series.iter().flat_map(Series::omissions));
        omissions.extend(maps.iter().flat_map(Map::omissions));
        write!(
            out,
            r#"{{"title":{},"error":{},"warnings":{},"omissions":{},"span":{},"hasTicks":{},"series":{},"maps":{},{outline},{events}}}"#,
            Quoted(title.as_deref().unwrap_or_default()),
            Quoted(error.as_deref().unwrap_or_default()),
            List(warnings.iter().map(|text| Quoted(text))),
            List(omissions.iter().map(|text| Quoted(text))),
            List(span.iter().flatten().map(|&time| Instant(time))),
            matches!(span, Some([Timestamp::Ticks(_), _])),
            List(series.iter()),
            List(maps.iter().filter(|map| map.has_frames())),
        )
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
