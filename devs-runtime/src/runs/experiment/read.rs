//! Reads a results file, and checks that it is of this experiment.

use std::collections::BTreeMap;
use std::format;
use std::io::{BufRead, Cursor, Read, SeekFrom};
use std::path::Path;
use std::prelude::rust_2024::*;

use super::ExperimentError;
use super::plan::{self, LINE, Plan};
use super::row::{Job, Measured};

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// What a file holds.
#[derive(Default)]
pub(super) struct Contents {
    /// The replications that succeeded.
    pub(super) rows: BTreeMap<Job, Measured>,
    /// The length up to the end of the last whole line. It is 0 if there is no header.
    pub(super) length: u64,
}

pub(super) fn read(
    mut source: impl BufRead,
    path: &Path,
    plan: &Plan,
) -> Result<Contents, ExperimentError> {
    let mut reader = Reader::new(plan);
    let (mut bytes, mut length) = (Vec::new(), 0);
    for line in 1.. {
        bytes.clear();
        let read = (&mut source).take(LINE).read_until(b'\n', &mut bytes);
        length += read.map_err(|error| ExperimentError::Io { path: path.into(), error })? as u64;
        let refuse = |reason| ExperimentError::Refused { path: path.into(), line, reason };
        let text = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&bytes);
        if bytes.len() as u64 == LINE {
            return Err(refuse(format!("the line has {LINE} bytes or more")));
        }
        if !text.ends_with(b"\n") {
            reader.torn(text).map_err(refuse)?;
            break;
        }
        reader.line(text).map_err(refuse)?;
        if reader.has_header {
            reader.contents.length = length;
        }
    }
    Ok(reader.contents)
}

struct Reader<'a> {
    plan: &'a Plan,
    points: BTreeMap<&'a [String], usize>,
    /// It is given one line at a time, so that a stray quotation mark cannot swallow the next.
    csv: csv::Reader<Cursor<Vec<u8>>>,
    has_header: bool,
    contents: Contents,
}

impl<'a> Reader<'a> {
    fn new(plan: &'a Plan) -> Self {
        let mut csv = csv::ReaderBuilder::new();
        csv.has_headers(false).flexible(true).terminator(csv::Terminator::Any(b'\n'));
        Self {
            plan,
            points: plan.points.iter().map(Vec::as_slice).zip(0..).collect(),
            csv: csv.from_reader(Cursor::default()),
            has_header: false,
            contents: Contents::default(),
        }
    }

    fn cells(&mut self, line: &[u8]) -> Result<Vec<String>, String> {
        if line.contains(&0) || str::from_utf8(line).is_err() {
            return Err("the text is not UTF-8".into());
        }
        let length = line.iter().rposition(|byte| !b"\r\n".contains(byte)).map_or(0, |at| at + 1);
        *self.csv.get_mut() = Cursor::new(line[..length].into());
        let mut record = csv::StringRecord::new();
        let rewound = self.csv.seek_raw(SeekFrom::Start(0), csv::Position::new());
        let read = rewound.and_then(|()| self.csv.read_record(&mut record));
        read.map_err(|error| error.to_string())?;
        Ok(record.iter().map(String::from).collect())
    }

    fn line(&mut self, line: &[u8]) -> Result<(), String> {
        let cells = self.cells(line)?;
        if cells.iter().all(|cell| cell.trim().is_empty()) {
            Ok(())
        } else if self.has_header {
            self.row(&cells)
        } else if cells == self.plan.header {
            self.has_header = true;
            Ok(())
        } else if cells.len() == 1 && cells[0].contains([';', '\t']) {
            Err("the cells are not separated by commas".into())
        } else {
            let (found, wanted) = (cells.join(","), self.plan.header.join(","));
            Err(format!("the header is `{}`, but this experiment's is `{wanted}`", shown(&found)))
        }
    }

    /// Checks a last line that has no end. It will be dropped, so it must not be someone else's.
    fn torn(&mut self, line: &[u8]) -> Result<(), String> {
        // A power cut can leave zeros in place of what was not yet written.
        let line = &line[..line.iter().rposition(|&byte| byte != 0).map_or(0, |at| at + 1)];
        let Plan { header, settings, .. } = self.plan;
        let mut start = plan::line(if self.has_header { settings } else { header });
        start.pop();
        if start.starts_with(line) || line.trim_ascii().is_empty() {
            return Ok(());
        }
        start.push(b',');
        if self.has_header && line.starts_with(&start) {
            // Once the parameters are whole, they can be checked.
            let cells = self.cells(String::from_utf8_lossy(line).as_bytes())?;
            let key = settings.len()..settings.len() + self.plan.points[0].len();
            return if cells.len() > key.end { self.point(&cells[key]).map(drop) } else { Ok(()) };
        }
        // It is not as we write it, so it has to be whole. Its row is run again.
        let rows = std::mem::take(&mut self.contents.rows);
        let has_header = self.has_header;
        self.line(line)?;
        (self.contents.rows, self.has_header) = (rows, has_header);
        Ok(())
    }

    fn point(&self, parameters: &[String]) -> Result<usize, String> {
        self.points.get(parameters).copied().ok_or_else(|| {
            let names = &self.plan.header[self.plan.settings.len()..];
            let pairs = names.iter().zip(parameters);
            let pairs: Vec<_> =
                pairs.map(|(name, cell)| format!("{name} = {}", shown(cell))).collect();
            format!("this experiment has no point with {}", pairs.join(", "))
        })
    }

    fn row(&mut self, cells: &[String]) -> Result<(), String> {
        let Plan { header, settings, points, replications, metrics } = self.plan;
        if cells.len() != header.len() {
            return Err(format!("the row has {} cells, not {}", cells.len(), header.len()));
        }
        for ((name, wanted), found) in header.iter().zip(settings).zip(cells) {
            if found != wanted {
                let found = shown(found);
                return Err(format!("`{name}` is `{found}`, but this experiment's is `{wanted}`"));
            }
        }
        let (parameters, rest) = cells[settings.len()..].split_at(points[0].len());
        let point = self.point(parameters)?;
        let replication = rest[0].trim().parse().ok().filter(|number| number < replications);
        let replication = replication.ok_or_else(|| {
            let (found, last) = (shown(&rest[0]), replications - 1);
            format!("`replication` is `{found}`, but this experiment's are 0 to {last}")
        })?;
        let (values, error) = rest[1..].split_at(metrics.len());
        if !error[0].trim().is_empty() {
            return Ok(());
        }
        let values = metrics.iter().zip(values).map(|(name, cell)| {
            let number = cell.trim().trim_start_matches('\'').parse::<f64>();
            number.map_err(|_| format!("`{name}` is `{}`, which is not a number", shown(cell)))
        });
        let values = values.collect::<Result<Vec<_>, _>>()?;
        let bits = |values: &[f64]| values.iter().map(|value| value.to_bits()).collect::<Vec<_>>();
        let new = bits(&values);
        match self.contents.rows.insert(Job { point, replication }, Ok(values)) {
            Some(Ok(old)) if bits(&old) != new => {
                Err(format!("replication {replication} is on an earlier line, with other values"))
            }
            _ => Ok(()),
        }
    }
}

/// Text from the file, made fit for a message.
fn shown(text: &str) -> String {
    text.chars().take(200).flat_map(char::escape_debug).collect()
}
