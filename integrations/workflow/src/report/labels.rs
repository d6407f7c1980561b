//! Text in a picture. SVG does not wrap it, and the reader's font is unknown, so widths are estimates.

use super::markup::{Text, put};
use crate::diagram::Bounds;

/// The usual size of letters, and the smaller ones that a long name falls back on.
const SIZES: [f64; 5] = [12.0, 11.0, 10.0, 9.0, 8.0];
const LEADING: f64 = 1.18;

/// The width of a text at size 1, in a rather wide font.
pub(super) fn width(text: &str) -> f64 {
    let of = |char| match char {
        ' ' | 'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | '\'' => 0.3,
        'f' | 'r' | 't' | '-' | '(' | ')' | '/' => 0.39,
        'm' | 'w' | 'M' | 'W' | '%' => 0.9,
        '\u{2e80}'.. => 1.0,
        _ if char.is_uppercase() => 0.69,
        _ => 0.6,
    };
    text.chars().map(of).sum()
}

/// Breaks a text into lines of this width at size 1. A word is broken only if it is longer than a line.
fn wrap(text: &str, room: f64) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if width(line) + width(" ") + width(word) <= room => line.push(' '),
            _ => lines.push(String::new()),
        }
        for letter in word.split_inclusive(|_| true) {
            match lines.last_mut() {
                Some(line) if line.is_empty() || width(line) + width(letter) <= room + 1e-9 => {
                    *line += letter;
                }
                _ => lines.push(letter.into()),
            }
        }
    }
    lines
}

/// A text that has been broken into lines.
pub(super) struct Label {
    lines: Vec<String>,
    size: f64,
}

impl Label {
    /// In the largest letters that fit a box. What the smallest do not fit is cut off.
    pub(super) fn fit(text: &str, room: f64, height: f64) -> Self {
        let longest = text.split_whitespace().map(width).fold(0.0, f64::max);
        let mut label = Self { lines: Vec::new(), size: 0.0 };
        for size in SIZES {
            label = Self { lines: wrap(text, room / size), size };
            if label.height() <= height && longest * size <= room {
                return label;
            }
        }
        let most = ((height / (label.size * LEADING)) as usize).max(1);
        if label.lines.len() > most {
            label.lines.truncate(most);
            label.lines[most - 1].pop();
            label.lines[most - 1].push('…');
        }
        label
    }

    pub(super) fn height(&self) -> f64 {
        self.lines.len() as f64 * self.size * LEADING
    }

    /// What it covers, with its middle at this point.
    pub(super) fn around(&self, (x, y): (f64, f64)) -> Bounds {
        let width = self.size * self.lines.iter().map(|line| width(line)).fold(0.0, f64::max);
        Bounds { x: x - width / 2.0, y: y - self.height() / 2.0, width, height: self.height() }
    }

    /// Draws it with the middle of its height at `y`. `attributes` are added to the element.
    pub(super) fn draw(&self, out: &mut String, (x, y): (f64, f64), attributes: &str) {
        if self.lines.is_empty() {
            return;
        }
        put!(out, "<text font-size=\"{}\" {attributes}>", self.size);
        for (number, line) in self.lines.iter().enumerate() {
            let base = y - self.height() / 2.0 + self.size * (LEADING * number as f64 + 0.93);
            put!(out, "<tspan x=\"{x:.1}\" y=\"{base:.1}\">{}</tspan>", Text(line));
        }
        put!(out, "</text>");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_wrapped_then_shrunk_then_cut() {
        let fit = |text| {
            let Label { lines, size } = Label::fit(text, 80.0, 30.0);
            (lines.join("|"), size)
        };
        assert_eq!(fit("Check the order"), ("Check the|order".into(), 12.0));
        assert_eq!(fit("Rechnungsdaten"), ("Rechnungsdaten".into(), 9.0));
        let (cut, size) =
            fit("注文を確認して在庫を調べてから倉庫に連絡して出荷の準備をして請求書を送る");
        assert_eq!((cut.matches('|').count(), cut.ends_with('…'), size), (2, true, 8.0));
    }
}
