//! Reads the multiPDEVS vectors. The build script includes this file too.

use serde_json::Value;

use super::tree::Bags;
use super::vectors::{
    Parameters, Result, event, expected, field, list, number, parameters, text, time, tuple,
};

#[derive(Clone, Debug)]
pub struct Description {
    pub parameters: Parameters,
    pub reads: Vec<usize>,
    pub writes: Vec<usize>,
    pub density: u32,
    pub ext: bool,
}

/// One line of `multipdevs.jsonl`.
#[derive(Debug)]
pub struct Case {
    pub id: String,
    pub level: u32,
    pub end: f64,
    pub components: Vec<Description>,
    pub inputs: Vec<(f64, Bags)>,
    pub outputs: Vec<(f64, Bags)>,
    pub results: Vec<[u32; 5]>,
}

impl Case {
    pub fn parse(line: &str) -> Result<Self> {
        let case: Value = serde_json::from_str(line).map_err(|error| error.to_string())?;
        let expect = field(&case, "expect", |expect| Ok(expect.clone()))?;
        let len = case["components"].as_array().map_or(0, Vec::len);
        Ok(Self {
            id: field(&case, "id", text)?,
            level: field(&case, "level", |level| below(level, 3))? as u32,
            end: field(&case, "end", time)?,
            components: field(&case, "components", |all| list(all, |one| component(one, len)))?,
            inputs: field(&case, "inputs", |inputs| list(inputs, event))?,
            outputs: field(&expect, "outputs", |outputs| list(outputs, event))?,
            results: field(&expect, "components", |results| list(results, result))?,
        })
    }
}

fn below(value: &Value, bound: usize) -> Result<usize> {
    let found = number(value)? as usize;
    if found < bound { Ok(found) } else { Err(expected(&format!("less than {bound}"), value)) }
}

fn result(value: &Value) -> Result<[u32; 5]> {
    let [h, int, ext, con, n] = tuple(value)?.each_ref().map(number);
    Ok([h?, int?, ext?, con?, n?])
}

fn component(value: &Value, len: usize) -> Result<Description> {
    // Having no output function is the same as sending nothing.
    let mut value = value.clone();
    if let Some(outs @ Value::Null) = value.get_mut("outs") {
        *outs = [0].into();
    }
    let identities = |all: &Value| list(all, |one| below(one, len));
    Ok(Description {
        parameters: parameters(&value)?,
        reads: field(&value, "reads", identities)?,
        writes: field(&value, "writes", identities)?,
        density: field(&value, "density", number)?,
        ext: field(&value, "ext", |ext| ext.as_bool().ok_or_else(|| expected("a boolean", ext)))?,
    })
}
