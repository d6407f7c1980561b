//! Keeps text in a CSV file from being a formula in a spreadsheet.

use alloc::string::String;

/// Whether a cell that starts with this text could be a formula, once a spreadsheet has taken away
/// white space and quotation marks. A `'` is passed over too, so that a guard can be told from one
/// that the text had.
pub(crate) fn is_formula(text: &str) -> bool {
    let is_passed_over = |char: char| char.is_whitespace() || matches!(char, '"' | '\'');
    text.trim_start_matches(is_passed_over).starts_with(['=', '+', '-', '@'])
}

/// Appends text, with a `'` before each formula that follows a semicolon, a tab or a line break.
///
/// A spreadsheet that splits at semicolons or tabs finds our quotation marks in the middle of its
/// cells, and so starts a cell at each of these. One that splits at commas heeds the marks.
pub(crate) fn push_guarded(cell: &mut String, text: &str) {
    for (number, piece) in text.split_inclusive([';', '\t', '\r', '\n']).enumerate() {
        cell.extend((number > 0 && is_formula(piece)).then_some('\''));
        cell.push_str(piece);
    }
}
