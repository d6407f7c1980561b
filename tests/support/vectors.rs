//! Reads the conformance vectors, whose format `tests/vectors/README.md` gives.
//!
//! The build script includes this file too.

use std::collections::BTreeMap;

use serde_json::Value;

use super::tree::{Bags, Coupled, End, Node};

pub type Result<T> = std::result::Result<T, String>;

/// The lines that are not blank, numbered from 1.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.trim_start_matches('\u{feff}').lines()).filter(|line| !line.1.trim().is_empty())
}

/// The six parameters of an atomic model.
#[derive(Clone, Debug)]
pub struct Parameters {
    pub seed: u32,
    pub tas: Vec<Option<u32>>,
    pub zmax: u32,
    pub outs: Vec<u32>,
    pub mask: u32,
    pub e0: u32,
}

/// One line of `pdevs.jsonl`.
#[derive(Debug)]
pub struct Case {
    pub id: String,
    pub end: f64,
    pub model: Coupled<Parameters>,
    pub inputs: Vec<(f64, Bags)>,
    pub outputs: Vec<(f64, Bags)>,
    pub atomics: BTreeMap<String, [u32; 4]>,
}

impl Case {
    pub fn parse(line: &str) -> Result<Self> {
        let case: Value = serde_json::from_str(line).map_err(|error| error.to_string())?;
        let events = |value: &Value| list(value, event);
        Ok(Self {
            id: field(&case, "id", text)?,
            end: field(&case, "end", time)?,
            model: field(&case, "model", coupled)?,
            inputs: field(&case, "inputs", events)?,
            outputs: field(&case, "expect", |expect| field(expect, "outputs", events))?,
            atomics: field(&case, "expect", |expect| field(expect, "atomics", atomics))?,
        })
    }

    /// Holds a run against the case: the root's output by round, and each leaf's result, depth first.
    pub fn assert_matches(&self, rounds: Vec<(f64, Bags)>, results: Vec<[u32; 4]>) {
        assert_eq!(merged(rounds), self.outputs, "the outputs of {}", self.id);
        let paths = self.model.leaves().into_iter().map(|(path, _)| path.join("/"));
        let atomics: BTreeMap<_, _> = paths.zip(results).collect();
        assert_eq!(atomics, self.atomics, "the final states of {}", self.id);
    }
}

/// Merges the rounds at each time, and sorts each bag.
pub fn merged(rounds: Vec<(f64, Bags)>) -> Vec<(f64, Bags)> {
    let mut outputs: Vec<(f64, Bags)> = Vec::new();
    for (time, bags) in rounds {
        match outputs.last_mut() {
            Some((last, merged)) if *last == time => {
                merged.iter_mut().zip(bags).for_each(|(merged, bag)| merged.extend(bag));
            }
            _ => outputs.push((time, bags)),
        }
    }
    outputs.iter_mut().flat_map(|(_, bags)| bags).for_each(|bag| bag.sort_unstable());
    outputs
}

/// The Rust field for a child. Names that cannot be raw gain a `_`, as do those they would then meet.
pub fn field_name(name: &str) -> String {
    const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else \
        enum extern false final fn for gen if impl in let loop macro match mod move mut override \
        priv pub ref return static struct trait true try type typeof unsafe unsized use virtual \
        where while yield";
    if ["", "self", "Self", "super", "crate"].contains(&name.trim_end_matches('_')) {
        format!("{name}_")
    } else if KEYWORDS.split(' ').any(|keyword| keyword == name) {
        format!("r#{name}")
    } else {
        name.into()
    }
}

pub fn field<T>(object: &Value, key: &str, read: impl Fn(&Value) -> Result<T>) -> Result<T> {
    let value = object.get(key).ok_or_else(|| format!("`{key}` is missing"))?;
    read(value).map_err(|problem| format!("in `{key}`: {problem}"))
}

pub fn list<T>(value: &Value, read: impl Fn(&Value) -> Result<T>) -> Result<Vec<T>> {
    value.as_array().ok_or_else(|| expected("a list", value))?.iter().map(read).collect()
}

pub fn number(value: &Value) -> Result<u32> {
    let whole = value.as_f64().filter(|&number| f64::from(number as u32) == number);
    whole.map(|number| number as u32).ok_or_else(|| expected("a whole number of 32 bits", value))
}

pub fn expected(what: &str, found: &Value) -> String {
    format!("expected {what}, found {:.60}", found.to_string())
}

pub fn text(value: &Value) -> Result<String> {
    value.as_str().map(String::from).ok_or_else(|| expected("a string", value))
}

pub fn time(value: &Value) -> Result<f64> {
    value.as_f64().ok_or_else(|| expected("a time", value))
}

pub fn tuple<const N: usize>(value: &Value) -> Result<&[Value; N]> {
    let items = value.as_array().and_then(|items| items.as_slice().try_into().ok());
    items.ok_or_else(|| expected(&format!("a list of {N}"), value))
}

fn choices<T>(value: &Value, read: impl Fn(&Value) -> Result<T>) -> Result<Vec<T>> {
    let items = list(value, read)?;
    if items.is_empty() { Err(expected("at least one choice", value)) } else { Ok(items) }
}

pub fn event(value: &Value) -> Result<(f64, Bags)> {
    let [at, first, second] = tuple(value)?;
    Ok((time(at)?, [list(first, number)?, list(second, number)?]))
}

fn atomics(value: &Value) -> Result<BTreeMap<String, [u32; 4]>> {
    let entry = |(path, result): (&String, &Value)| {
        let [h, int, ext, con] = tuple(result)?.each_ref().map(number);
        Ok((path.clone(), [h?, int?, ext?, con?]))
    };
    value.as_object().ok_or_else(|| expected("an object", value))?.iter().map(entry).collect()
}

pub fn parameters(value: &Value) -> Result<Parameters> {
    let advance = |value: &Value| (!value.is_null()).then(|| number(value)).transpose();
    Ok(Parameters {
        seed: field(value, "seed", number)?,
        tas: field(value, "tas", |tas| choices(tas, advance))?,
        zmax: field(value, "zmax", number)?,
        outs: field(value, "outs", |outs| choices(outs, number))?,
        mask: field(value, "mask", number)?,
        e0: field(value, "e0", number)?,
    })
}

fn child(value: &Value) -> Result<(String, Node<Parameters>)> {
    let name = field(value, "name", text)?;
    let letter = |c: char| c == '_' || c.is_alphabetic();
    if !name.starts_with(letter) || !name.chars().all(|c| letter(c) || c.is_ascii_digit()) {
        return Err(format!("the name {name:?} is not an identifier"));
    }
    let node = match value.get("children") {
        Some(_) => coupled(value).map(Node::Coupled),
        None => parameters(value).map(Node::Atomic),
    };
    node.map_err(|problem| format!("in `{name}`: {problem}")).map(|node| (name, node))
}

fn coupled(value: &Value) -> Result<Coupled<Parameters>> {
    let children = field(value, "children", |children| list(children, child))?;
    let names: Vec<&str> = children.iter().map(|(name, _)| name.as_str()).collect();
    if let Some(index) = (0..names.len()).find(|&index| names[..index].contains(&names[index])) {
        return Err(format!("two children are named `{}`", names[index]));
    }
    let links = field(value, "links", |links| list(links, |value| link(value, &names)))?;
    if let Some(index) = (0..links.len()).find(|&index| links[..index].contains(&links[index])) {
        return Err(format!("the link {} is repeated", value["links"][index]));
    }
    Ok(Coupled { children, links })
}

fn link(value: &Value, names: &[&str]) -> Result<[End; 2]> {
    let end = |value: &Value, own: [&str; 2], childs: [&str; 2]| {
        let text = value.as_str()?;
        let (child, ports, port) = match text.split_once('.') {
            Some((child, port)) => (Some(names.iter().position(|&n| n == child)?), childs, port),
            None => (None, own, text),
        };
        Some(End { child, port: ports.iter().position(|&name| name == port)? })
    };
    let ([from, to], inputs, outputs) = (tuple(value)?, ["i0", "i1"], ["o0", "o1"]);
    let from = end(from, inputs, outputs).ok_or_else(|| format!("{from} is not a source"))?;
    let to = end(to, outputs, inputs).ok_or_else(|| format!("{to} is not a target"))?;
    if from.child == to.child {
        return Err(format!("{value} joins a model to itself"));
    }
    Ok([from, to])
}
