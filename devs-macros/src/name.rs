//! Parses the name of a port, a role or a child.

use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Ident, Result};

/// An identifier. A keyword in its place is told how to become one.
pub fn name(input: ParseStream) -> Result<Ident> {
    refuse_keyword(input)?;
    input.parse()
}

/// Fails if a keyword comes next.
pub fn refuse_keyword(input: ParseStream) -> Result<()> {
    if input.peek(Ident) || !input.peek(Ident::peek_any) {
        return Ok(());
    }
    let word = input.fork().call(Ident::parse_any)?;
    let help = match word.to_string().as_str() {
        "self" | "Self" | "super" | "crate" | "_" => "choose another name".into(),
        _ => format!("write `r#{word}`, or choose another name"),
    };
    Err(Error::new(word.span(), format!("`{word}` is a keyword of Rust; {help}")))
}
