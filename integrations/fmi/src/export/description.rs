//! What a unit tells an importer about itself, in `modelDescription.xml`.

use std::collections::{BTreeSet, HashSet};
use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, Event};

use super::value::Value;
use super::variable::{Causality, Declaration, Variable};

/// The one category of the log.
pub(super) const LOG_CATEGORY: &std::ffi::CStr = c"logStatusError";

/// All of a unit that does not depend on the type of its model.
pub(super) struct Description {
    pub(super) name: String,
    pub(super) text: Option<String>,
    /// The start time, the stop time and the step size.
    pub(super) experiment: Option<[f64; 3]>,
    pub(super) variables: Vec<Declaration>,
    pub(super) copies_state: bool,
    pub(super) serializes_state: bool,
}

type Xml = Writer<Vec<u8>>;

impl Description {
    pub(super) fn new(name: String) -> Self {
        Self {
            name,
            text: None,
            experiment: None,
            variables: Declaration::built_in(),
            copies_state: false,
            serializes_state: false,
        }
    }

    /// The name as a C identifier, which names the binary.
    pub(super) fn identifier(&self) -> String {
        let name = self.name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if name.starts_with(|c: char| c.is_ascii_digit()) { format!("_{name}") } else { name }
    }

    /// A checksum of the description, by which a binary knows its own.
    pub(super) fn token(&self) -> String {
        format!("devs-{:08x}", crc32fast::hash(self.xml("").as_bytes()))
    }

    /// Refuses what the standard or XML does not allow.
    pub(super) fn check(&self) -> Result<(), String> {
        check_name("name", &self.name)
            .and(check_text("description", self.text.as_deref()))
            .map_err(|cause| format!("the unit {:?}: {cause}", self.name))?;
        if let Some([start, stop, step]) = self.experiment
            && !([start, stop, step].iter().all(|x| x.is_finite()) && start <= stop && step > 0.0)
        {
            return Err(format!(
                "the default experiment, from {start} to {stop} in steps of {step}, must be finite and go forward"
            ));
        }
        let mut names = HashSet::new();
        self.variables.iter().try_for_each(|declared| {
            let checked = if names.insert(declared.name()) {
                check_variable(declared)
            } else {
                Err("the name is taken (every unit has `time`, `seed` and `replication`)".into())
            };
            checked.map_err(|cause| format!("the variable {:?}: {cause}", declared.name()))
        })
    }

    pub(super) fn xml(&self, token: &str) -> String {
        let mut xml = Writer::new_with_indent(Vec::new(), ' ', 2);
        self.write(&mut xml, token).expect("a vector takes every write");
        String::from_utf8(xml.into_inner()).expect("only text is written")
    }

    fn write(&self, xml: &mut Xml, token: &str) -> io::Result<()> {
        xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        let root = xml.create_element("fmiModelDescription").with_attributes([
            ("fmiVersion", "3.0"),
            ("modelName", &self.name),
            ("instantiationToken", token),
            ("generationTool", concat!("devs-fmi ", env!("CARGO_PKG_VERSION"))),
        ]);
        let root = root.with_attributes(self.text.as_deref().map(|text| ("description", text)));
        root.write_inner_content(|xml| {
            self.write_settings(xml)?;
            xml.create_element("ModelVariables").write_inner_content(|xml| {
                self.variables.iter().enumerate().try_for_each(|pair| write_variable(xml, pair))
            })?;
            self.write_structure(xml)
        })?;
        Ok(())
    }

    fn write_settings(&self, xml: &mut Xml) -> io::Result<()> {
        let capabilities = [
            ("modelIdentifier", &*self.identifier()),
            ("canHandleVariableCommunicationStepSize", "true"),
            ("canGetAndSetFMUState", &self.copies_state.to_string()),
            ("canSerializeFMUState", &self.serializes_state.to_string()),
        ];
        empty(xml, "CoSimulation", capabilities)?;
        let units: BTreeSet<_> =
            self.variables.iter().filter_map(|each| each.variable.unit.as_deref()).collect();
        if !units.is_empty() {
            xml.create_element("UnitDefinitions").write_inner_content(|xml| {
                units.iter().try_for_each(|&unit| empty(xml, "Unit", [("name", unit)]))
            })?;
        }
        xml.create_element("LogCategories").write_inner_content(|xml| {
            empty(xml, "Category", [("name", &*LOG_CATEGORY.to_string_lossy())])
        })?;
        let Some(times) = self.experiment else { return Ok(()) };
        let [start, stop, step] = &times.map(|time| Value::Float64(time).text());
        let times = [("startTime", &**start), ("stopTime", stop), ("stepSize", step)];
        empty(xml, "DefaultExperiment", times)
    }

    /// After initialisation an output changes only in a step, so it depends directly on no input.
    fn write_structure(&self, xml: &mut Xml) -> io::Result<()> {
        let outputs = (0..self.variables.len())
            .filter(|&index| self.variables[index].causality == Causality::Output)
            .map(|index| index.to_string());
        xml.create_element("ModelStructure").write_inner_content(|xml| {
            for output in outputs.clone() {
                empty(xml, "Output", [("valueReference", &*output), ("dependencies", "")])?;
            }
            for output in outputs {
                empty(xml, "InitialUnknown", [("valueReference", &*output)])?;
            }
            Ok(())
        })?;
        Ok(())
    }
}

fn empty<const N: usize>(
    xml: &mut Xml,
    tag: &str,
    attributes: [(&str, &str); N],
) -> io::Result<()> {
    xml.create_element(tag).with_attributes(attributes).write_empty().map(drop)
}

fn write_variable(xml: &mut Xml, (index, declared): (usize, &Declaration)) -> io::Result<()> {
    let Variable { name, description, unit } = &declared.variable;
    let (causality, variability, has_start) = match declared.causality {
        Causality::Independent => ("independent", "continuous", false),
        Causality::Parameter => ("parameter", "fixed", true),
        Causality::Input => ("input", "discrete", true),
        Causality::Output => ("output", "discrete", false),
    };
    let element = xml
        .create_element(declared.start.type_name())
        .with_attributes([
            ("name", &**name),
            ("valueReference", &index.to_string()),
            ("causality", causality),
            ("variability", variability),
        ])
        .with_attributes(description.as_deref().map(|text| ("description", text)))
        .with_attributes(unit.as_deref().map(|name| ("unit", name)));
    let start = &*declared.start.text();
    match declared.start {
        _ if !has_start => element.write_empty(),
        Value::String(_) | Value::Binary(_) => {
            element.write_inner_content(|xml| empty(xml, "Start", [("value", start)]))
        }
        _ => element.with_attribute(("start", start)).write_empty(),
    }
    .map(drop)
}

fn check_variable(
    Declaration { variable, start, accepts, .. }: &Declaration,
) -> Result<(), String> {
    check_name("name", &variable.name)?;
    check_text("description", variable.description.as_deref())?;
    check_text("start value", Some(&start.text()))?;
    if !accepts(start) {
        return Err(format!("its start value, {}, is out of range", start.text()));
    }
    match (&variable.unit, start) {
        (None, _) => Ok(()),
        (Some(unit), Value::Float32(_) | Value::Float64(_)) => check_name("unit", unit),
        _ => Err(format!("only a float can have a unit, and its type is {}", start.type_name())),
    }
}

fn check_name(what: &str, name: &str) -> Result<(), String> {
    if name.is_empty() || name.contains(char::is_control) {
        return Err(format!("its {what} is empty or has a control character"));
    }
    check_text(what, Some(name))
}

fn check_text(what: &str, text: Option<&str>) -> Result<(), String> {
    let is_banned = |&c: &char| {
        (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{fffe}' | '\u{ffff}')
    };
    match text.unwrap_or_default().chars().find(is_banned) {
        Some(c) => Err(format!("its {what} has the character {c:?}, which XML cannot hold")),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use devs_runtime::Ticks;

    use super::*;
    use crate::export::Scalar;

    fn with(variable: impl Into<Variable>, start: impl Scalar) -> Description {
        let mut description = Description::new("Unit".into());
        description.variables.push(Declaration::new(variable.into(), Causality::Input, start));
        description
    }

    #[test]
    fn what_the_standard_forbids_is_refused_with_its_place() {
        let backward = Description { experiment: Some([2.0, 1.0, 0.5]), ..with("x", 0) };
        for (description, expected) in [
            (with("seed", 0), "the variable \"seed\": the name is taken"),
            (with("", 0), "the variable \"\": its name is empty"),
            (with("a\nb", 0), "the variable \"a\\nb\": its name is empty or has a control"),
            (with(Variable::new("x").unit("m"), 0), "the variable \"x\": only a float"),
            (with(Variable::new("x").description("\u{1}"), 0), "the variable \"x\": its descr"),
            (with("x", String::from("\0")), "the variable \"x\": its start value has"),
            (with("x", Ticks::OVERFLOW), "the variable \"x\": its start value, NaN, is out"),
            (Description::new(String::new()), "the unit \"\": its name is empty"),
            (backward, "the default experiment, from 2 to 1"),
        ] {
            let error = description.check().unwrap_err();
            assert!(error.starts_with(expected), "{error}");
        }
    }

    #[test]
    fn the_identifier_is_one_of_c() {
        assert_eq!(Description::new("3 tanks/é".into()).identifier(), "_3_tanks__");
    }

    #[test]
    fn the_token_follows_the_variables() {
        assert_eq!(with("x", 0).token(), with("x", 0).token());
        assert_ne!(with("x", 0).token(), with("x", 0.0).token());
    }
}
