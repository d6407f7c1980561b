//! From text to cells: the header, the separator and the rows.

use std::format;
use std::io::Read;
use std::prelude::rust_2024::*;

use csv::{ReaderBuilder, StringRecord};

use super::TableError;

/// The header is looked for in this many lines.
const HEADER_LINES: usize = 1000;
/// A header with line breaks in its titles ends within this many bytes of its first line.
const HEADER_OVERHANG: usize = 1 << 16;
const SEPARATORS: [u8; 4] = *b",;\t|";
/// What loggers and spreadsheets write where there is no value.
const MISSING: [&str; 9] = ["", "-", "--", "?", "na", "n/a", "#n/a", "nan", "null"];
/// A last row that the reader adds. A quote that is never closed swallows it.
const END: &str = "\n\x04";

/// A value, and where it is.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub text: &'a str,
    pub line: usize,
    column: &'a str,
}

impl Cell<'_> {
    pub fn error(&self, problem: &str) -> TableError {
        let shown: String = self.text.chars().take(40).collect();
        TableError::at(self.line, format!("{shown:?} in column `{}` {problem}", self.column))
    }
}

/// The cells of the columns that were asked for.
pub struct Sheet<'a> {
    pub separator: u8,
    pub lines: Vec<usize>,
    names: &'a [&'a str],
    /// Row after row.
    cells: StringRecord,
    header: Header,
    /// The text below the header.
    body: &'a [u8],
}

impl<'a> Sheet<'a> {
    /// In a `dated` table a row of units may follow the header, since it cannot be taken for data.
    pub fn read(text: &'a str, names: &'a [&'a str], dated: bool) -> Result<Self, TableError> {
        let header = Header::find(text, names)?;
        let (separator, body) = (header.separator, &text.as_bytes()[header.end..]);
        let (lines, cells) = Default::default();
        let mut sheet = Self { separator, lines, names, cells, header: header.clone(), body };
        let mut reader = records(body.chain(END.as_bytes()), separator);
        let (mut record, mut line) = (StringRecord::new(), header.line);
        loop {
            let start = reader.position().clone();
            if !reader.read_record(&mut record).map_err(|error| TableError::at(line, error))? {
                return Err(TableError::at(line, "a quote is opened and never closed"));
            }
            // The CSV reader skips blank lines, and gives the position before them.
            let rest = body.iter().skip(start.byte() as usize);
            line = header.line + start.line() as usize + rest.take_while(|&&b| b == b'\n').count();
            if reader.position().byte() as usize != body.len() + END.len() {
                if !(dated && line == header.line + 1 && header.has_units(&record)) {
                    sheet.push(&header, &record, line)?;
                }
            } else if record.as_slice() == END.trim_start() {
                break;
            }
        }
        if sheet.lines.is_empty() {
            return Err(TableError::at(header.line, "there are no rows below the header"));
        }
        Ok(sheet)
    }

    fn push(&mut self, header: &Header, row: &StringRecord, line: usize) -> Result<(), TableError> {
        let Some(last) = (0..row.len()).rfind(|&field| !clean(&row[field]).is_empty()) else {
            return Ok(());
        };
        if last >= header.width {
            let (found, width) = (last + 1, header.width);
            let advice = "a value that contains the separator needs quotes";
            let cause = format!("the row has {found} fields and the header {width}; {advice}");
            return Err(TableError::at(line, cause));
        }
        for (&field, name) in header.fields.iter().zip(self.names) {
            let text = clean(row.get(field).unwrap_or(""));
            if is_missing(text) {
                return Err(TableError::at(line, format!("the value of `{name}` is missing")));
            }
            self.cells.push_field(&text.chars().map(narrow).collect::<String>());
        }
        self.lines.push(line);
        Ok(())
    }

    /// Shows `visit` each value in the columns that were not asked for, with the index of its field.
    pub fn visit_others(&self, mut visit: impl FnMut(usize, &str)) {
        let rows = records(self.body, self.separator).into_records().map_while(Result::ok);
        for (index, row) in rows.enumerate() {
            if index == 0 && self.header.has_units(&row) {
                continue;
            }
            for (field, text) in row.iter().map(clean).enumerate() {
                if !self.header.fields.contains(&field) && !is_missing(text) {
                    visit(field, &text.chars().map(narrow).collect::<String>());
                }
            }
        }
    }

    pub fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        let text = &self.cells[row * self.names.len() + column];
        Cell { text, line: self.lines[row], column: self.names[column] }
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        (0..self.lines.len()).map(move |row| self.cell(row, column))
    }
}

#[derive(Clone)]
struct Header {
    /// The line on which it ends.
    line: usize,
    /// The offset of the next line.
    end: usize,
    separator: u8,
    width: usize,
    /// The field that has each name.
    fields: Vec<usize>,
}

impl Header {
    /// Whether the row has words, and neither a date nor a number, in the columns that are read.
    fn has_units(&self, row: &StringRecord) -> bool {
        let cells = || self.fields.iter().map(|&field| clean(row.get(field).unwrap_or("")));
        // A digit after a letter is a power, as in m3/s.
        let numeric = |cell: &str| {
            let mut words = cell.split(|c: char| !c.is_alphanumeric() && c != '^');
            words.any(|word| word.starts_with(char::is_numeric))
        };
        !cells().any(numeric) && !cells().all(is_missing)
    }

    /// The first row that has all the names, with whichever separator shows them.
    ///
    /// A title with a separator in it may be a caption or a row that is split wrongly, so it is
    /// matched without that separator only if the file has no other header.
    fn find(text: &str, names: &[&str]) -> Result<Self, TableError> {
        Self::search(text, names, key).or_else(|_| Self::search(text, names, letters))
    }

    fn search(text: &str, names: &[&str], key: fn(&str) -> String) -> Result<Self, TableError> {
        let keys: Vec<String> = names.iter().map(|name| key(name)).collect();
        let (mut next, mut nearest) = (0, (None, names.to_vec()));
        for (line, content) in (1..=HEADER_LINES).zip(text.split_inclusive('\n')) {
            let start = next;
            next += content.len();
            let whole = key(content);
            if !content.contains('"') && !keys.iter().any(|name| whole.contains(name)) {
                continue;
            }
            let mut separators = SEPARATORS;
            separators.sort_by_key(|separator| !content.as_bytes().contains(separator));
            for separator in separators {
                let Some((titles, row)) = titles(&text[start..], content, separator) else {
                    continue;
                };
                // A lone title without quotes may be a whole row with another separator.
                let key = if titles.len() > 1 || row.starts_with('"') { key } else { self::key };
                let found: Vec<_> = names.iter().map(|name| matches(&titles, name, key)).collect();
                let those = |test: fn(usize) -> bool| -> Vec<&str> {
                    (0..names.len()).filter(|&i| test(found[i].len())).map(|i| names[i]).collect()
                };
                let absent = those(|count| count == 0);
                if absent.is_empty() {
                    if let Some(name) = those(|count| count > 1).first() {
                        return Err(TableError::at(
                            line,
                            format!("two columns are named `{name}`"),
                        ));
                    }
                    let (line, end) = (line + row.lines().count() - 1, start + row.len());
                    let (width, fields) = (titles.len(), found.concat());
                    return Ok(Self { line, end, separator, width, fields });
                } else if absent.len() < nearest.1.len() {
                    nearest = (Some(line), absent);
                }
            }
        }
        let absent = nearest.1.join("`, `");
        Err(match nearest.0 {
            Some(line) => TableError::at(line, format!("the header has no column `{absent}`")),
            None if text.trim().is_empty() => TableError::new("the file is empty"),
            None => TableError::new(format!(
                "no header with the columns `{absent}` is in the first {HEADER_LINES} lines"
            )),
        })
    }
}

/// The titles of the row at the start of `text`, and the text of that row. It is the `first` line
/// alone, unless a quote that opens there is closed soon after.
fn titles<'a>(text: &'a str, first: &'a str, separator: u8) -> Option<(Vec<String>, &'a str)> {
    let window = &text.as_bytes()[..text.len().min(first.len() + HEADER_OVERHANG)];
    let (mut reader, mut record) = (records(window, separator), StringRecord::new());
    let is_read = reader.read_record(&mut record).unwrap_or(false);
    let end = reader.position().byte() as usize;
    let row = if is_read && end < window.len() {
        text.get(..end)?
    } else {
        record = records(first.as_bytes(), separator).records().next()?.ok()?;
        first
    };
    // Padding hides a quote from the CSV reader, which then splits the title within it.
    let fields: Vec<&str> = record.iter().collect();
    let (mut titles, mut rest) = (Vec::new(), &fields[..]);
    while let Some(field) = rest.first() {
        let opens = field.starts_with(' ') && field.trim_start().starts_with('"');
        let last = rest.iter().position(|field| !opens || field.trim_end().ends_with('"'));
        let (title, others) = rest.split_at(last.unwrap_or(0) + 1);
        titles.push(title.join(&char::from(separator).to_string()));
        rest = others;
    }
    Some((titles, row))
}

fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// The ASCII twin of a full-width character, as East Asian keyboards type digits.
fn narrow(c: char) -> char {
    if ('！'..='～').contains(&c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c }
}

fn records<R: Read>(source: R, separator: u8) -> csv::Reader<R> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(source)
}

/// The fields titled `name`. Punctuation counts only where it tells two titles apart.
fn matches(titles: &[String], name: &str, key: fn(&str) -> String) -> Vec<usize> {
    let wanted = key(name);
    let mut found: Vec<_> = (0..titles.len()).filter(|&i| key(&titles[i]) == wanted).collect();
    let exact = |&i: &usize| clean(&titles[i]).to_lowercase() == name.to_lowercase();
    if found.iter().any(exact) {
        found.retain(exact);
    }
    found
}

/// A name without its case and punctuation. Separators stay, so that a whole line is no name.
fn key(name: &str) -> String {
    let kept = |c: &char| c.is_alphanumeric() || SEPARATORS.map(char::from).contains(c);
    name.chars().filter(kept).flat_map(char::to_lowercase).collect()
}

/// A name without its case, punctuation and separators.
fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A cell without padding, invisible marks, or the quotes that padding hides from the CSV reader.
fn clean(cell: &str) -> &str {
    let invisible = |c| matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}');
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || invisible(c));
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell)
}
