//! Descriptions of data types, for the FOM.

/// The entry of a type in a FOM.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataType {
    pub(crate) name: String,
    pub(crate) form: Form,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Every federation has it.
    Standard,
    Simple {
        representation: String,
    },
    /// A big-endian integer without a sign, for which the 2010 standard has no representation.
    Unsigned {
        bits: u32,
    },
    Enumerated {
        names: Vec<String>,
    },
    Array {
        element: Box<DataType>,
        length: Option<usize>,
    },
    Record {
        fields: Vec<(String, DataType)>,
    },
}

impl DataType {
    /// A type of the standard's own module, such as `HLAASCIIstring`.
    pub fn standard(name: &str) -> Self {
        Self::new(name, Form::Standard)
    }

    /// A number in one of the standard's basic representations, such as `HLAfloat32LE`.
    pub fn simple(name: &str, representation: &str) -> Self {
        Self::new(name, Form::Simple { representation: representation.into() })
    }

    /// An `HLAinteger32BE` whose values have these names, from 0 up.
    pub fn enumerated(name: &str, names: &[&str]) -> Self {
        Self::new(name, Form::Enumerated { names: names.iter().map(|&name| name.into()).collect() })
    }

    /// An `HLAfixedRecord`. As an interaction, it has a parameter for each field.
    pub fn record<'a>(name: &str, fields: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        let fields = fields.into_iter().map(|(name, field)| (name.into(), field)).collect();
        Self::new(name, Form::Record { fields })
    }

    /// Its name in the FOM.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn new(name: &str, form: Form) -> Self {
        Self { name: name.into(), form }
    }

    pub(super) fn array(element: Self, length: Option<usize>) -> Self {
        // Only the standard's own names may start with HLA.
        let prefix = if element.name.starts_with("HLA") { "Devs" } else { "" };
        let stem = format!("{prefix}{}", element.name);
        let name = length.map_or(format!("{stem}List"), |length| format!("{stem}Array{length}"));
        Self::new(&name, Form::Array { element: element.into(), length })
    }
}
