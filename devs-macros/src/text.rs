//! Tokens as text, for errors at build.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// Spaces tokens as rustfmt would, near enough, and the same on every compiler.
pub fn spell(tokens: TokenStream) -> String {
    let mut text = String::new();
    let (mut after_word, mut joined) = (false, false);
    for token in tokens {
        let is_word = matches!(token, TokenTree::Ident(_) | TokenTree::Literal(_));
        if is_word && after_word {
            text.push(' ');
        }
        match &token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => ("{ ", " }"),
                    Delimiter::None => ("", ""),
                };
                text.extend([open, &spell(group.stream()), close]);
            }
            TokenTree::Punct(punct) => {
                let tight = matches!(punct.as_char(), '.' | ':' | ',' | ';')
                    || text.is_empty()
                    || (text.ends_with(' ') && !joined);
                let ends = punct.spacing() == Spacing::Alone;
                text.push_str(if tight || joined { "" } else { " " });
                text.push(punct.as_char());
                text.push_str(if ends && (!tight || matches!(punct.as_char(), ',' | ';')) {
                    " "
                } else {
                    ""
                });
                joined = !ends;
            }
            word => text.push_str(&word.to_string()),
        }
        after_word = is_word;
    }
    text
}
