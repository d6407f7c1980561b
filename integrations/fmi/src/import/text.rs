//! Values as a person types and reads them.

use super::error::{Result, error};
use super::values::{Kind, Values, with_types};
use super::variable::{Variable, suggestion};

trait Text: Sized {
    fn parse(text: &str) -> Option<Self>;
    fn show(&self) -> String;
}

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl Text for $type {
            fn parse(text: &str) -> Option<Self> {
                text.trim().parse().ok()
            }

            /// `Debug` has the fewest digits that read back, and an exponent where that is shorter.
            fn show(&self) -> String {
                format!("{self:?}")
            }
        }
    )*};
}
numbers!(f32, f64, i8, u8, i16, u16, i32, u32, i64, u64);

impl Text for bool {
    fn parse(text: &str) -> Option<Self> {
        boolean(text)
    }

    fn show(&self) -> String {
        self.to_string()
    }
}

pub(super) fn boolean(text: &str) -> Option<bool> {
    match &*text.trim().to_ascii_lowercase() {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

impl Text for String {
    fn parse(text: &str) -> Option<Self> {
        Some(text.into())
    }

    fn show(&self) -> String {
        self.clone()
    }
}

impl Text for Box<[u8]> {
    fn parse(text: &str) -> Option<Self> {
        let digit = |byte: &u8| char::from(*byte).to_digit(16);
        let byte = |pair: &[u8]| u8::try_from(digit(&pair[0])? * 16 + digit(pair.get(1)?)?).ok();
        text.trim().as_bytes().chunks(2).map(byte).collect()
    }

    fn show(&self) -> String {
        self.iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

macro_rules! define {
    ($($($kind:ident: $type:ty),*);*) => {
        /// The error is the first word that is no value of the type.
        fn parse_words(kind: Kind, words: &[String]) -> Result<Values, &String> {
            match kind {$($(
                Kind::$kind => {
                    let values = words.iter().map(|word| Text::parse(word).ok_or(word));
                    values.collect::<Result<_, _>>().map(Values::$kind)
                }
            )*)*}
        }

        fn show_words(values: &Values) -> Vec<String> {
            match values { $($(Values::$kind(values) => values.iter().map(Text::show).collect(),)*)* }
        }
    };
}
with_types!(define);

pub(super) fn show(values: &Values) -> String {
    show_words(values).join(if values.kind() == Kind::String { "," } else { " " })
}

pub(super) fn parse(variable: &Variable, text: &str) -> Result<Values> {
    let (data, name) = (variable.data_type()?, &variable.name);
    let mut words: Vec<String> = match (data.is_array, data.kind) {
        (false, _) => vec![text.into()],
        (true, Kind::String) => text.split(',').map(Into::into).collect(),
        (true, _) => {
            let words = text.split(|char: char| char.is_whitespace() || ",[]".contains(char));
            words.filter(|word| !word.is_empty()).map(Into::into).collect()
        }
    };
    if let Some(items) = &variable.items {
        for word in &mut words {
            let is_meant = |item: &&(String, i64)| item.0 == *word || word.parse() == Ok(item.1);
            let Some((_, value)) = items.iter().find(is_meant) else {
                let hint = suggestion(word, items.iter().map(|item| &*item.0));
                return Err(error!("`{word}` is no item of the enumeration of `{name}`{hint}"));
            };
            *word = value.to_string();
        }
    }
    parse_words(data.kind, &words).map_err(|word| {
        let wanted = match data.kind {
            Kind::Boolean => "`true` or `false`".into(),
            Kind::Binary => "pairs of hexadecimal digits".into(),
            kind => format!("a number of the type `{}`", kind.rust_name()),
        };
        error!("`{name}` takes {wanted}, not `{word}`")
    })
}
