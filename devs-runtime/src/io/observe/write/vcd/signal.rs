//! The variables that stand for one port or state.

use alloc::string::String;
use core::any::type_name;
use core::fmt::{self, Display, Write};

use crate::observe::Value;
use crate::observe::write::record::Escaped;
use crate::{PortInfo, Ticks};

/// The short name of a variable. It displays in letters alone, so it is never a keyword.
#[derive(Clone, Copy, Debug)]
pub(super) struct Code(usize);

impl Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char(char::from(b'A' + (self.0 % 26) as u8))?;
        if self.0 < 26 { Ok(()) } else { Self(self.0 / 26).fmt(f) }
    }
}

#[derive(Default)]
pub(super) struct Codes(usize);

impl Codes {
    pub(super) fn take(&mut self) -> Code {
        self.0 += 1;
        Code(self.0 - 1)
    }
}

#[derive(Clone, Copy, Debug)]
enum Form {
    Flag,
    /// Signed integers are in two's complement.
    Integer {
        is_signed: bool,
        width: u32,
        bits: fn(Value<'_>) -> Option<u128>,
    },
    Real,
    Text,
}

impl Form {
    fn of(message_type: &str) -> Self {
        macro_rules! integers {
            ($($integer:ty),*) => {$(
                if message_type == type_name::<$integer>() {
                    let bits = |value: Value<'_>| value.get::<$integer>().map(|&number| number as u128);
                    return Self::Integer { is_signed: <$integer>::MIN != 0, width: <$integer>::BITS, bits };
                }
            )*};
        }
        integers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
        if message_type == type_name::<Ticks>() {
            let bits = |value: Value<'_>| value.get::<Ticks>().map(|ticks| ticks.get() as u128);
            Self::Integer { is_signed: true, width: i64::BITS, bits }
        } else if message_type == type_name::<bool>() {
            Self::Flag
        } else if [type_name::<f32>(), type_name::<f64>()].contains(&message_type) {
            Self::Real
        } else {
            Self::Text
        }
    }
}

#[derive(Debug)]
pub(super) struct Signal {
    form: Form,
    value: Code,
    counter: Code,
    lane: Option<Code>,
    count: u64,
}

impl Signal {
    pub(super) fn text(codes: &mut Codes) -> Self {
        Self { form: Form::Text, value: codes.take(), counter: codes.take(), lane: None, count: 0 }
    }

    pub(super) fn port(port: &PortInfo, codes: &mut Codes) -> Self {
        let lane = port.is_indexed().then(|| codes.take());
        Self { form: Form::of(port.message_type()), lane, ..Self::text(codes) }
    }

    pub(super) fn declare(&self, text: &mut String, name: &str) -> fmt::Result {
        let (kind, width) = match self.form {
            Form::Flag => ("wire", 1),
            Form::Integer { is_signed, width, .. } => {
                (if is_signed { "integer" } else { "wire" }, width)
            }
            Form::Real => ("real", 64),
            Form::Text => ("string", 1),
        };
        let lane = self.lane.map(|lane| ("integer", 64, lane, ":lane"));
        let variables = [(kind, width, self.value, ""), ("integer", 64, self.counter, ":count")];
        variables.into_iter().chain(lane).try_for_each(|(kind, width, code, suffix)| {
            write!(text, "$var {kind} {width} {code} ")?;
            Escaped(text, escape).write_str(name)?;
            writeln!(text, "{suffix} $end")
        })
    }

    pub(super) fn change(
        &mut self,
        text: &mut String,
        value: Value<'_>,
        lane: Option<usize>,
    ) -> fmt::Result {
        let code = self.value;
        if let Some((lane, code)) = lane.zip(self.lane) {
            writeln!(text, "b{lane:b} {code}")?;
        }
        match self.form {
            Form::Flag => {
                let bit = value.get::<bool>().map_or('x', |&flag| if flag { '1' } else { '0' });
                writeln!(text, "{bit}{code}")?;
            }
            Form::Integer { width, bits, .. } => match bits(value) {
                Some(bits) => writeln!(text, "b{:b} {code}", bits & (u128::MAX >> (128 - width)))?,
                None => writeln!(text, "bx {code}")?,
            },
            Form::Real => writeln!(text, "r{:?} {code}", value.to_f64().unwrap_or(f64::NAN))?,
            Form::Text => return self.change_text(text, |line| write!(line, "{value:?}")),
        }
        self.count += 1;
        self.write_count(text)
    }

    pub(super) fn change_text(
        &mut self,
        text: &mut String,
        fill: impl FnOnce(&mut Escaped<'_>) -> fmt::Result,
    ) -> fmt::Result {
        self.write_text(text, fill)?;
        self.count += 1;
        self.write_count(text)
    }

    /// Writes a value that does not count as a change.
    pub(super) fn write_text(
        &self,
        text: &mut String,
        fill: impl FnOnce(&mut Escaped<'_>) -> fmt::Result,
    ) -> fmt::Result {
        text.push('s');
        let start = text.len();
        fill(&mut Escaped(text, escape))?;
        // A reader would take the code for an empty string's text.
        if text.len() == start {
            escape(text, ' ')?;
        }
        writeln!(text, " {}", self.value)
    }

    pub(super) fn write_count(&self, text: &mut String) -> fmt::Result {
        writeln!(text, "b{:b} {}", self.count, self.counter)
    }
}

/// Keeps text in one word of ASCII that is no keyword. Other bytes are `\` and three octal digits.
pub(super) fn escape(text: &mut String, char: char) -> fmt::Result {
    if char.is_ascii_graphic() && !matches!(char, '\\' | '$') {
        return text.write_char(char);
    }
    char.encode_utf8(&mut [0; 4]).bytes().try_for_each(|byte| write!(text, "\\{byte:03o}"))
}
