//! A TOML or a JSON value that knows its place, so that each complaint can name it.

use std::fmt::Display;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::limits;
use crate::text::{Lines, unknown};

/// A line, if it is known, and what is wrong.
pub(super) type Problem = (Option<usize>, String);
pub(super) type Result<T> = std::result::Result<T, Problem>;

pub(super) struct Value {
    /// Its key, or in a list its index in brackets.
    pub(super) key: String,
    /// The start of the way to it.
    within: std::rc::Rc<str>,
    line: Option<usize>,
    pub(super) data: Data,
}

pub(super) enum Data {
    Text(String),
    Number(f64),
    List(Vec<Value>),
    Table(Vec<Value>),
    Null,
    Flag,
}

/// The way to what is in a value. A long one is cut short, since each value in it keeps a copy.
fn path(within: &str, key: &str) -> String {
    let is_bare = key.chars().all(|char| char.is_ascii_alphanumeric() || "_-[]".contains(char));
    let dot = if within.is_empty() || key.starts_with('[') { "" } else { "." };
    let path = if is_bare { format!("{within}{dot}{key}") } else { format!("{within}.{key:?}") };
    path.trim_start_matches('.').chars().take(300).collect()
}

pub(super) fn toml(text: &str) -> Result<Value> {
    fn convert(
        key: String,
        within: &std::rc::Rc<str>,
        value: &Spanned<DeValue<'_>>,
        lines: &Lines,
    ) -> Value {
        let own = || path(within, &key).into();
        let data = match value.get_ref() {
            DeValue::String(text) => Data::Text(text.to_string()),
            DeValue::Datetime(date) => Data::Text(date.to_string()),
            DeValue::Integer(number) => Data::Number(
                i128::from_str_radix(number.as_str(), number.radix())
                    .map_or(f64::NAN, |n| n as f64),
            ),
            DeValue::Float(number) => Data::Number(number.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(_) => Data::Flag,
            DeValue::Array(items) => {
                let (own, items) = (own(), items.iter().enumerate());
                Data::List(
                    items.map(|(at, item)| convert(format!("[{at}]"), &own, item, lines)).collect(),
                )
            }
            DeValue::Table(table) => {
                let (own, mut entries) = (own(), Vec::from_iter(table.iter()));
                entries.sort_by_key(|(key, _)| key.span().start);
                Data::Table(
                    entries
                        .iter()
                        .map(|(key, item)| convert(key.get_ref().to_string(), &own, item, lines))
                        .collect(),
                )
            }
        };
        Value { key, within: within.clone(), line: Some(lines.at(value.span().start)), data }
    }
    let lines = Lines::new(text);
    let table = DeTable::parse(text).map_err(|error| {
        let line = error.span().map(|span| lines.at(span.start));
        (
            line,
            format!(
                "this is not TOML: {}. Text needs quotation marks, as in duration = \"15 min\"",
                error.message()
            ),
        )
    })?;
    let root = Spanned::new(table.span(), DeValue::Table(table.into_inner()));
    Ok(convert(String::new(), &"".into(), &root, &lines))
}

pub(super) fn json(text: &str) -> Result<Value> {
    fn convert(key: String, within: &std::rc::Rc<str>, value: serde_json::Value) -> Value {
        use serde_json::Value as Json;
        let own = || path(within, &key).into();
        let data = match value {
            Json::Null => Data::Null,
            Json::Bool(_) => Data::Flag,
            Json::Number(number) => Data::Number(number.as_f64().unwrap_or(f64::NAN)),
            Json::String(text) => Data::Text(text),
            Json::Array(items) => {
                let (own, items) = (own(), items.into_iter().enumerate());
                Data::List(items.map(|(at, item)| convert(format!("[{at}]"), &own, item)).collect())
            }
            Json::Object(entries) => {
                let own = own();
                Data::Table(
                    entries.into_iter().map(|(key, item)| convert(key, &own, item)).collect(),
                )
            }
        };
        Value { key, within: within.clone(), line: None, data }
    }
    let value = serde_json::from_str(text)
        .map_err(|error| (Some(error.line()), format!("this is not JSON: {error}")))?;
    Ok(convert(String::new(), &"".into(), value))
}

impl Value {
    pub(super) fn problem(&self, problem: impl Display) -> Problem {
        match path(&self.within, &self.key) {
            path if path.is_empty() => (None, problem.to_string()),
            path => (self.line, format!("in {path}: {problem}")),
        }
    }

    /// Places the error of a check here.
    pub(super) fn check<T>(&self, checked: std::result::Result<T, impl Display>) -> Result<T> {
        checked.map_err(|problem| self.problem(problem))
    }

    pub(super) fn entries(&self) -> Result<&[Self]> {
        match &self.data {
            Data::Table(entries) => Ok(entries),
            _ => Err(self.problem("expected a table of names and values")),
        }
    }

    /// The items of a list. Any other value stands for a list of one, and `null` for an empty one.
    pub(super) fn items(&self) -> &[Self] {
        match &self.data {
            Data::List(items) => items,
            Data::Null => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// The values of these keys in a table that has no others.
    pub(super) fn fields<const N: usize>(&self, keys: [&str; N]) -> Result<[Option<&Self>; N]> {
        match self.entries()?.iter().find(|entry| !keys.contains(&entry.key.as_str())) {
            Some(other) => Err(other.problem(unknown("setting", &other.key, keys.into_iter()))),
            None => Ok(keys.map(|key| self.get(key))),
        }
    }

    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        self.entries()
            .ok()?
            .iter()
            .find(|entry| entry.key == key && !matches!(entry.data, Data::Null))
    }

    pub(super) fn need(&self, key: &str) -> Result<&Self> {
        self.entries()?;
        self.get(key).ok_or_else(|| self.problem(format_args!("{key:?} is missing")))
    }

    pub(super) fn text(&self) -> Result<&str> {
        match &self.data {
            Data::Text(text) => Ok(text),
            _ => Err(self.problem("expected text in quotation marks")),
        }
    }

    /// A number that is not negative, which may be written as text.
    pub(super) fn number(&self) -> Result<f64> {
        let number = self.signed()?;
        if number >= 0.0 {
            Ok(number)
        } else {
            Err(self.problem(format_args!("{number} must not be negative")))
        }
    }

    pub(super) fn signed(&self) -> Result<f64> {
        let number = match &self.data {
            Data::Number(number) => Some(*number),
            Data::Text(text) => text.trim().parse().ok(),
            _ => None,
        };
        number
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| self.problem("expected a number, such as 12.5"))
    }

    pub(super) fn whole(&self, least: u64, most: u64) -> Result<u64> {
        let number = self.signed()?;
        let whole = Some(number as u64)
            .filter(|&whole| whole as f64 == number && (least..=most).contains(&whole));
        whole.ok_or_else(|| {
            self.problem(format_args!(
                "expected a whole number from {least} to {most}, not {number}"
            ))
        })
    }

    pub(super) fn count(&self, least: u32) -> Result<u32> {
        self.whole(least.into(), limits::COUNT.into()).map(|count| count as u32)
    }

    /// From 0 to 1, or a percentage as text.
    pub(super) fn probability(&self) -> Result<f64> {
        let percent = self
            .text()
            .ok()
            .and_then(|text| text.trim().strip_suffix('%')?.trim().parse::<f64>().ok());
        match percent.map_or_else(|| self.signed(), |percent| Ok(percent / 100.0))? {
            share @ 0.0..=1.0 => Ok(share),
            other => Err(self.problem(format_args!(
                "{other} is no probability: write one from 0 to 1, or \"25 %\""
            ))),
        }
    }
}
