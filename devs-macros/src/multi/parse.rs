//! Parses one line of `influences`.

use syn::parse::ParseStream;
use syn::{Error, Expr, Ident, Result, Token, bracketed, token};

use super::Statement;
use crate::expr::{Clause, variable};

const EXPECTED: &str = "expected a role and its binding, as in `cells.around = moore(1);`";

pub fn statement(input: ParseStream) -> Result<Statement> {
    let explain = |error: Error| Error::new(error.span(), EXPECTED);
    let holder: Ident = input.parse().map_err(explain)?;
    let index = input.peek(token::Bracket).then(|| holder_index(input)).transpose()?.flatten();
    input.parse::<Token![.]>().map_err(explain)?;
    crate::name::refuse_keyword(input)?;
    let role = input.parse().map_err(explain)?;
    input.parse::<Token![=]>().map_err(explain)?;
    let value = input.parse()?;
    let grid = input.parse::<Option<Token![in]>>()?.map(|_| input.parse()).transpose()?;
    let mut clauses = Vec::new();
    while let Some(clause) = Clause::parse(input)? {
        clauses.push(clause);
    }
    if !input.is_empty() && input.parse::<Option<Token![;]>>()?.is_none() {
        return Err(input.error("expected `;` at the end of the binding, or `for` or `if`"));
    }
    Ok(Statement { holder, index, role, value, grid, clauses })
}

fn holder_index(input: ParseStream) -> Result<Option<Ident>> {
    let content;
    bracketed!(content in input);
    match content.parse()? {
        Expr::Range(range) if range.start.is_none() && range.end.is_none() => Ok(None),
        expr => match variable(&expr) {
            Some(name) => Ok(Some(name.clone())),
            None => Err(Error::new_spanned(
                expr,
                "a role is bound for every element at once; name the index, as in `[i]`, and use it on the right",
            )),
        },
    }
}
