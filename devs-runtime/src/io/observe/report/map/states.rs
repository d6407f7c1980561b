//! The states of a grid's cells in one frame.
//!
//! The `Debug` texts of cells mostly differ in their numbers. So each is kept as a pattern, in which
//! `0` stands for any number, and those numbers.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Write};
use core::mem;

use crate::base::hash::Map;
use crate::observe::report::json::{List, Quoted};
use crate::observe::report::text::push_value;

#[derive(Default)]
pub(super) struct States {
    patterns: Vec<String>,
    pattern_bytes: usize,
    /// For each cell: the position of its pattern, a comma before each number, and a semicolon. A
    /// cell that equals the one before it has only the semicolon.
    cells: String,
}

impl States {
    /// Gives up once they take more than `most` bytes.
    pub(super) fn of<'a>(
        cells: impl Iterator<Item = &'a dyn Debug>,
        max_value_length: usize,
        most: usize,
    ) -> Option<Self> {
        let (mut states, mut positions) = (Self::default(), Map::<String, usize>::default());
        let [mut text, mut before, mut pattern, mut numbers] = [const { String::new() }; 4];
        for cell in cells {
            mem::swap(&mut text, &mut before);
            text.clear();
            push_value(&mut text, cell, max_value_length);
            if text != before || states.cells.is_empty() {
                split(&text, &mut pattern, &mut numbers);
                let position = positions.get(&pattern).copied().unwrap_or_else(|| {
                    positions.insert(pattern.clone(), states.patterns.len());
                    states.pattern_bytes += pattern.len();
                    states.patterns.push(pattern.clone());
                    states.patterns.len() - 1
                });
                write!(states.cells, "{position}{numbers}").ok()?;
            }
            states.cells.push(';');
            if states.size() > most {
                return None;
            }
        }
        states.cells.shrink_to_fit();
        Some(states)
    }

    pub(super) fn size(&self) -> usize {
        self.pattern_bytes + self.cells.len()
    }
}

fn split(mut text: &str, pattern: &mut String, numbers: &mut String) {
    pattern.clear();
    numbers.clear();
    while let Some(start) = text.bytes().position(|byte| byte.is_ascii_digit()) {
        let digits =
            text[start..].bytes().take_while(|&byte| byte.is_ascii_digit() || byte == b'.');
        let end = start + digits.count();
        pattern.extend([&text[..start], "0"]);
        numbers.extend([",", &text[start..end]]);
        text = &text[end..];
    }
    pattern.push_str(text);
}

impl Display for States {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let patterns = List(self.patterns.iter().map(|pattern| Quoted(pattern)));
        write!(f, r#""patterns":{patterns},"states":"{}""#, self.cells)
    }
}
