//! What the import needs of `modelDescription.xml`. Other elements and attributes are passed over.

use std::collections::HashMap;

use super::error::{Result, error};
use super::values::Kind;
use super::variable::{Causality, Dimension, Items, Variable, suggestion};
use super::xml::{self, Attributes};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Version {
    Two = 2,
    #[default]
    Three = 3,
}

/// The default experiment.
#[derive(Default)]
pub(super) struct Experiment {
    pub(super) start: Option<f64>,
    pub(super) stop: Option<f64>,
    step: Option<f64>,
    pub(super) tolerance: Option<f64>,
}

#[derive(Default)]
pub(super) struct Description {
    pub(super) version: Version,
    pub(super) name: String,
    /// The GUID, or the instantiation token.
    pub(super) token: String,
    /// The name of the binary.
    pub(super) identifier: String,
    pub(super) can_vary_step: bool,
    pub(super) can_save_state: bool,
    pub(super) can_serialize_state: bool,
    pub(super) is_once_per_process: bool,
    internal_step: Option<f64>,
    pub(super) experiment: Experiment,
    pub(super) log_categories: Vec<String>,
    pub(super) variables: Vec<Variable>,
    /// The start values of the variables that can be the size of an array, by value reference.
    pub(super) sizes: HashMap<u32, u64>,
    /// The index of the variable of each name and alias.
    names: HashMap<String, usize>,
}

impl Description {
    pub(super) fn parse(bytes: &[u8]) -> Result<Self> {
        let mut parser = Parser::default();
        xml::read(bytes, |path, attributes| parser.element(path, attributes))?;
        if parser.description.identifier.is_empty() {
            return Err(error!("there is no <CoSimulation>; export the unit for co-simulation"));
        }
        Ok(parser.description)
    }

    pub(super) fn default_step(&self) -> Option<f64> {
        [self.experiment.step, self.internal_step].into_iter().flatten().find(|&step| step > 0.0)
    }

    pub(super) fn variable(&self, name: &str) -> Result<&Variable> {
        self.names.get(name).map(|&index| &self.variables[index]).ok_or_else(|| {
            let hint = suggestion(name, self.names.keys().map(String::as_str));
            error!("there is no variable `{name}`{hint}")
        })
    }
}

#[derive(Default)]
struct Parser {
    description: Description,
    /// The name of the type that is being defined.
    open_type: String,
    enumerations: HashMap<String, Vec<(String, i64)>>,
    /// Those that a variable has used, so that all its variables share one list.
    used: HashMap<String, Items>,
}

impl Parser {
    fn element(&mut self, path: &[&str], attributes: &Attributes<'_>) -> Result<()> {
        let description = &mut self.description;
        match (description.version, &path[1..]) {
            (_, []) => self.root(path[0], attributes)?,
            (_, ["CoSimulation"]) => self.capabilities(attributes)?,
            (_, ["DefaultExperiment"]) => {
                description.experiment = Experiment {
                    start: attributes.number("startTime")?,
                    stop: attributes.number("stopTime")?,
                    step: attributes.number("stepSize")?,
                    tolerance: attributes.number("tolerance")?,
                };
            }
            (_, ["LogCategories", "Category"]) => {
                description.log_categories.push(attributes.require("name")?.into());
            }
            (_, ["TypeDefinitions", "SimpleType" | "EnumerationType"]) => {
                self.open_type = attributes.require("name")?.into();
            }
            (_, ["TypeDefinitions", .., "Enumeration" | "EnumerationType", "Item"]) => {
                let item =
                    (attributes.require("name")?.into(), attributes.require_number("value")?);
                self.enumerations.entry(self.open_type.clone()).or_default().push(item);
            }
            (Version::Two, ["ModelVariables", "ScalarVariable"]) => self.variable(attributes)?,
            (Version::Two, ["ModelVariables", "ScalarVariable", tag]) if *tag != "Annotations" => {
                self.set_type(tag, attributes)?;
            }
            (Version::Three, ["ModelVariables", tag]) => {
                self.variable(attributes)?;
                self.set_type(tag, attributes)?;
            }
            (Version::Three, ["ModelVariables", _, "Dimension"]) => {
                let dimension = match attributes.number("valueReference")? {
                    Some(reference) => Dimension::Variable(reference),
                    None => Dimension::Fixed(attributes.require_number("start")?),
                };
                self.last().dimensions.push(dimension);
            }
            (Version::Three, ["ModelVariables", _, "Alias"]) => self.name_last(attributes)?,
            _ => {}
        }
        Ok(())
    }

    fn root(&mut self, tag: &str, attributes: &Attributes<'_>) -> Result<()> {
        if tag != "fmiModelDescription" {
            return Err(error!("the root is <{tag}>, not <fmiModelDescription>"));
        }
        let (description, version) = (&mut self.description, attributes.require("fmiVersion")?);
        let token;
        (description.version, token) = match version.trim().split('.').next() {
            Some("2") => (Version::Two, "guid"),
            Some("3") => (Version::Three, "instantiationToken"),
            _ => return Err(error!("this is FMI {version}, and only FMI 2 and 3 are supported")),
        };
        description.token = attributes.require(token)?.into();
        description.name = attributes.require("modelName")?.into();
        Ok(())
    }

    fn capabilities(&mut self, attributes: &Attributes<'_>) -> Result<()> {
        let description = &mut self.description;
        let state = if description.version == Version::Two { "FMUstate" } else { "FMUState" };
        description.identifier = attributes.require("modelIdentifier")?.into();
        description.can_vary_step = attributes.flag("canHandleVariableCommunicationStepSize")?;
        description.can_save_state = attributes.flag(&format!("canGetAndSet{state}"))?;
        description.can_serialize_state = attributes.flag(&format!("canSerialize{state}"))?;
        description.is_once_per_process = attributes.flag("canBeInstantiatedOnlyOncePerProcess")?;
        description.internal_step = attributes.number("fixedInternalStepSize")?;
        Ok(())
    }

    fn variable(&mut self, attributes: &Attributes<'_>) -> Result<()> {
        use Causality::*;
        let causality = match attributes.get("causality").unwrap_or("local") {
            "parameter" => Parameter,
            "structuralParameter" => StructuralParameter,
            "calculatedParameter" => CalculatedParameter,
            "input" => Input,
            "output" => Output,
            "local" => Local,
            "independent" => Independent,
            other => return Err(error!("`{other}` is no causality")),
        };
        let variability = attributes.get("variability");
        let has_start = matches!(causality, Parameter | StructuralParameter | Input)
            || matches!(attributes.get("initial"), Some("exact" | "approx"));
        self.description.variables.push(Variable {
            name: attributes.require("name")?.into(),
            reference: attributes.require_number("valueReference")?,
            causality,
            kind: None,
            dimensions: Vec::new(),
            items: None,
            takes_start: has_start && variability != Some("constant"),
            takes_input: causality == Input
                || causality == Parameter && variability == Some("tunable"),
        });
        self.name_last(attributes)
    }

    fn last(&mut self) -> &mut Variable {
        self.description.variables.last_mut().expect("a variable comes before its parts")
    }

    fn name_last(&mut self, attributes: &Attributes<'_>) -> Result<()> {
        let (name, index) = (attributes.require("name")?, self.description.variables.len() - 1);
        match self.description.names.insert(name.into(), index) {
            Some(_) => Err(error!("two variables have the name `{name}`")),
            None => Ok(()),
        }
    }

    fn set_type(&mut self, tag: &str, attributes: &Attributes<'_>) -> Result<()> {
        let unknown = || error!("<{tag}> is no type of variable");
        let kind = match (self.description.version, tag) {
            (_, "Enumeration") => Kind::Int64,
            (_, "Boolean") => Kind::Boolean,
            (_, "String") => Kind::String,
            (Version::Two, "Real") => Kind::Float64,
            (Version::Two, "Integer") => Kind::Int32,
            (Version::Two, _) => return Err(unknown()),
            (_, "Clock") => return Ok(()),
            _ => Kind::ALL.into_iter().find(|kind| kind.name() == tag).ok_or_else(unknown)?,
        };
        if attributes.get("clocks").is_none_or(|clocks| clocks.trim().is_empty()) {
            self.last().kind = Some(kind);
        }
        if let ("Enumeration", Some(name)) = (tag, attributes.get("declaredType")) {
            if let Some(items) = self.enumerations.remove(name) {
                self.used.insert(name.into(), items.into());
            }
            self.last().items = self.used.get(name).cloned();
        }
        if let (Kind::UInt64, Ok(Some(size))) = (kind, attributes.number("start")) {
            let reference = self.last().reference;
            self.description.sizes.insert(reference, size);
        }
        Ok(())
    }
}
