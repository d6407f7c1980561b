//! The classes that a federate uses, and the FOM module that declares them.

mod xml;

use std::collections::BTreeMap;

use crate::HlaError;
use crate::data::{Data, DataType, Form};

/// An object class with all its attributes. Every federate that uses it must declare it alike.
///
/// ```
/// use devs_models::polynomial::Polynomial;
///
/// let tank = devs_hla::ObjectClass::new("Tank").attribute::<Polynomial<2>>("level").attribute::<bool>("open");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ObjectClass {
    pub(crate) name: String,
    attributes: Members,
}

impl ObjectClass {
    /// A class without attributes.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), attributes: Vec::new() }
    }

    /// Adds an attribute whose values are `T`.
    #[must_use]
    pub fn attribute<T: Data>(mut self, name: &str) -> Self {
        self.attributes.push((name.into(), T::data_type()));
        self
    }
}

/// The parameters of an interaction class, or the attributes of an object class.
pub(crate) type Members = Vec<(String, DataType)>;

/// Classes by their names.
#[derive(Debug, Default)]
pub(crate) struct Classes {
    pub(crate) interactions: BTreeMap<String, Members>,
    objects: BTreeMap<String, Members>,
}

impl Classes {
    /// Adds a class whose interactions carry a `message`.
    pub(crate) fn add_interaction(&mut self, name: &str, message: DataType) -> Result<(), String> {
        let parameters = match message.form {
            Form::Record { fields } => fields,
            _ => vec![("value".into(), message)],
        };
        add(&mut self.interactions, name, parameters)
    }

    /// Adds a class, and checks that it has this attribute.
    pub(crate) fn add_attribute(
        &mut self,
        class: &ObjectClass,
        attribute: &str,
        message: &DataType,
    ) -> Result<(), String> {
        let ObjectClass { name, attributes } = class;
        add(&mut self.objects, name, attributes.clone())?;
        match attributes.iter().find(|(declared, _)| declared == attribute) {
            Some((_, declared)) if declared == message => Ok(()),
            Some((_, declared)) => Err(format!(
                "`{name}.{attribute}` has the type {}, but its port carries {}",
                declared.name, message.name
            )),
            None => {
                Err(format!("`{name}` has no attribute `{attribute}`: it has {}", list(attributes)))
            }
        }
    }

    /// The text of the FOM module.
    pub(crate) fn module(&self) -> Result<String, HlaError> {
        let mut types = BTreeMap::new();
        for (name, members) in self.interactions.iter().chain(&self.objects) {
            check_name(name).and_then(|()| collect_members(members, &mut types)).map_err(
                |problem| {
                    HlaError::Invalid(format!(
                        "the class `{name}` cannot be in a generated FOM: {problem}"
                    ))
                },
            )?;
        }
        Ok(xml::module(&self.objects, &self.interactions, &types))
    }
}

fn add(
    classes: &mut BTreeMap<String, Members>,
    name: &str,
    members: Members,
) -> Result<(), String> {
    let known = classes.entry(name.into()).or_insert_with(|| members.clone());
    if *known == members {
        return Ok(());
    }
    Err(format!("the class `{name}` is used with {}, and with {}", list(known), list(&members)))
}

fn list(members: &Members) -> String {
    let each = members.iter().map(|(name, data_type)| format!("{name}: {}", data_type.name));
    format!("({})", each.collect::<Vec<_>>().join(", "))
}

/// Types by their names.
type Types<'a> = BTreeMap<&'a str, &'a Form>;

fn collect_members<'a>(members: &'a Members, types: &mut Types<'a>) -> Result<(), String> {
    for (index, (name, data_type)) in members.iter().enumerate() {
        check_name(name)?;
        if members[..index].iter().any(|(earlier, _)| earlier == name) {
            return Err(format!("it has `{name}` twice"));
        }
        collect(data_type, types)?;
    }
    Ok(())
}

/// Adds a type and those that it is made of, and checks their names.
fn collect<'a>(DataType { name, form }: &'a DataType, types: &mut Types<'a>) -> Result<(), String> {
    match types.insert(name, form) {
        Some(known) if known == form => return Ok(()),
        Some(_) => return Err(format!("two different types are called `{name}`")),
        None => {}
    }
    match form {
        Form::Standard => return check_characters(name),
        Form::Simple { representation } => check_characters(representation)?,
        Form::Unsigned { .. } => {}
        Form::Enumerated { names } => names.iter().try_for_each(|name| check_name(name))?,
        Form::Array { element, .. } => collect(element, types)?,
        Form::Record { fields } => collect_members(fields, types)?,
    }
    check_name(name)
}

/// The standard keeps some names for itself.
fn check_name(name: &str) -> Result<(), String> {
    let lower = name.to_lowercase();
    if lower.starts_with("hla") || lower == "na" {
        return Err(format!("HLA reserves the name `{name}`"));
    }
    check_characters(name)
}

/// A name that passes needs no escaping in XML.
fn check_characters(name: &str) -> Result<(), String> {
    let starts_well = name.starts_with(|first: char| first.is_alphabetic() || first == '_');
    if starts_well && name.chars().all(|c| c.is_alphabetic() || matches!(c, '0'..='9' | '_' | '-'))
    {
        return Ok(());
    }
    Err(format!("{name:?} is not a letter or `_` followed by letters, digits, `_` and `-`"))
}
