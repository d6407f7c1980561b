//! The limit on nesting. Parsing recurses, and a stack overflow would end the compiler.

use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::{Error, Result};

const LIMIT: usize = 64;

/// Refuses brackets, generic arguments and prefix operators that nest deeper than `LIMIT`.
pub fn check(tokens: &TokenStream) -> Result<()> {
    check_within(tokens.clone(), 0)
}

fn check_within(tokens: TokenStream, outer: usize) -> Result<()> {
    let (mut angles, mut operators, mut after_name) = (0_usize, 0, false);
    for token in tokens {
        if let TokenTree::Punct(punct) = &token {
            match punct.as_char() {
                '<' if after_name && punct.spacing() == Spacing::Alone => angles += 1,
                '>' => angles = angles.saturating_sub(1),
                ';' => angles = 0,
                '-' | '!' | '*' | '&' | '|' | '<' => operators += 1,
                _ => operators = 0,
            }
        }
        let depth = outer + angles + operators;
        if depth > LIMIT {
            let message = format!(
                "this nests more than {LIMIT} levels deep; move a part into a function or a type alias"
            );
            return Err(Error::new(token.span(), message));
        }
        if let TokenTree::Group(group) = &token {
            check_within(group.stream(), depth + 1)?;
        }
        after_name = matches!(token, TokenTree::Ident(_));
        if !matches!(token, TokenTree::Punct(_)) {
            operators = 0;
        }
    }
    Ok(())
}
