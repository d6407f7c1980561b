//! The rules of a binding that can be checked without types.

use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Error, Expr, Ident, Result};

use super::{Binding, Form, Model, Statement};
use crate::errors::list;
use crate::expr::{Clause, check_reads, variable};
use crate::item::position;

pub fn binding(model: &Model, statement: Statement) -> Result<Binding> {
    let holder = member(model, &statement.holder)?;
    check_unbound(model, holder, &statement.role)?;
    let (target, form) = classify(model, &statement, holder)?;
    check_clauses(&statement, &form)?;
    let members: Vec<&Ident> = model.members.iter().map(|member| &member.name).collect();
    for expr in statement.clauses.iter().map(Clause::expr).chain([&statement.value]) {
        check_reads(expr.to_token_stream(), &model.params, &members)?;
    }
    Ok(Binding { statement, holder, target, form })
}

fn member(model: &Model, name: &Ident) -> Result<usize> {
    position(&model.members, name).ok_or_else(|| {
        let members = list(model.members.iter().map(|member| &member.name));
        Error::new(
            name.span(),
            format!("there is no field of components `{name}`; the fields are {members}"),
        )
    })
}

fn check_unbound(model: &Model, holder: usize, role: &Ident) -> Result<()> {
    if model
        .bindings
        .iter()
        .any(|bound| bound.holder == holder && bound.statement.role.unraw() == role.unraw())
    {
        return Err(Error::new(
            role.span(),
            format!("`{role}` is already bound; keep one line, or declare a second role"),
        ));
    }
    Ok(())
}

fn classify(model: &Model, statement: &Statement, holder: usize) -> Result<(usize, Form)> {
    let mut value = &statement.value;
    while let Expr::Group(group) = value {
        value = &group.expr;
    }
    if let Some(grid) = &statement.grid {
        return Ok((member(model, grid)?, Form::Around));
    }
    if let Some(name) = variable(value) {
        return Ok((member(model, name)?, Form::Single));
    }
    if let Expr::Index(element) = value
        && let Some(name) = variable(&element.expr)
    {
        let form = match &*element.index {
            Expr::Range(range) if range.start.is_none() && range.end.is_none() => Form::All,
            Expr::Range(range) => {
                return Err(Error::new_spanned(
                    range,
                    "only `..` is a range here; write `[j]` and add `for j in a..b`",
                ));
            }
            _ => Form::Listed(element.index.clone()),
        };
        return Ok((member(model, name)?, form));
    }
    Ok((holder, Form::Around))
}

fn check_clauses(statement: &Statement, form: &Form) -> Result<()> {
    match (statement.clauses.first(), &statement.index, form) {
        (_, _, Form::Listed(_)) | (None, None, _) => Ok(()),
        (Some(clause), ..) => Err(Error::new_spanned(
            clause.expr(),
            "`for` and `if` pick elements; write the binding as `field[j] for j in ..`",
        )),
        (None, Some(index), _) => Err(Error::new(
            index.span(),
            "this binding is the same for every element; remove the index",
        )),
    }
}
