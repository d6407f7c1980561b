//! Names and numbers as HTML.

use std::fmt::{self, Display, Write};

use crate::Estimate;

/// Adds a formatted line to a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write;
        _ = writeln!($out, $($format)*);
    }};
}
pub(super) use put;

/// Text from a file. It displays escaped, for the content of an element or a quoted attribute.
pub(super) struct Text<'a>(pub(super) &'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|char| match char {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            // These would reverse the figures that follow a name.
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => Ok(()),
            _ => f.write_char(if char.is_control() { ' ' } else { char }),
        })
    }
}

/// A mean with its confidence interval, or a dash.
pub(super) fn estimate(estimate: Option<Estimate>, unit: fn(f64) -> String) -> String {
    match estimate {
        Some(Estimate { mean, half_width: Some(half) }) => {
            format!("{} <small>± {}</small>", unit(mean), unit(half))
        }
        Some(Estimate { mean, .. }) => unit(mean),
        None => "–".into(),
    }
}

pub(super) fn money(amount: f64) -> String {
    grouped(&format!("{amount:.2}"))
}

pub(super) fn percent(share: f64) -> String {
    let decimals = usize::from(share > 0.0 && share < 0.0995);
    format!("{:.decimals$} %", 100.0 * share)
}

/// A total over all replications, as the mean for one.
pub(super) fn count(total: u64, replications: usize) -> String {
    let mean = total as f64 / replications.max(1) as f64;
    match mean {
        ..10.0 if mean.fract() != 0.0 => format!("{mean:.2}"),
        _ => grouped(&format!("{mean:.0}")),
    }
}

/// A number that is not negative, with commas between its thousands.
fn grouped(number: &str) -> String {
    let (mut text, whole) = (number.to_owned(), number.find('.').unwrap_or(number.len()));
    (1..whole).rev().skip(2).step_by(3).for_each(|at| text.insert(at, ','));
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_for_reading() {
        assert_eq!([0.0, 999.999, 1234567.8].map(money), ["0.00", "1,000.00", "1,234,567.80"]);
        assert_eq!([0.0, 0.004, 0.876].map(percent), ["0 %", "0.4 %", "88 %"]);
        assert_eq!([1, 8, 401, 8000].map(|total| count(total, 4)), ["0.25", "2", "100", "2,000"]);
    }
}
