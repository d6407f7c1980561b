//! The wording of labels, in any format.

use alloc::string::String;
use alloc::vec::Vec;

/// The most characters in a label. Graphviz refuses very long ones.
const LONGEST: usize = 200;

/// The characters to draw: one line, with the unprintable ones spelled as Rust does, and without
/// the middle of a very long text.
pub(super) fn legible(text: &str) -> Vec<char> {
    let mut characters = Vec::new();
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') {
            characters.extend(character.escape_default());
        } else {
            characters.push(character);
        }
    }
    if characters.len() > LONGEST {
        characters.splice(LONGEST / 2..=characters.len() - LONGEST / 2, ['…']);
    }
    characters
}

/// A type's name without the modules: `Bank<Relay>`.
pub(super) fn short_type(name: &str) -> String {
    let mut short = String::new();
    for piece in name.split("::") {
        let in_name = |character: char| character.is_alphanumeric() || "_{}".contains(character);
        short.truncate(short.trim_end_matches(in_name).len());
        short.push_str(piece);
    }
    short
}
