//! The rules that can be checked without types. A coupling that breaks one is reported and dropped.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Error, Expr, Ident, Result};

use super::ast::{Coupling, Endpoint, Lanes, Model, Subscript};
use super::bounds;
use crate::errors::{Errors, list};
use crate::expr::{Clause, check_reads};
use crate::interface::find;
use crate::item::Tenure;
use crate::runtime::contains;

pub fn check(model: &mut Model, errors: &mut Errors) {
    model.interface.check_duplicates(errors);
    let mut valid: Vec<Coupling> = Vec::new();
    let mut reported = Vec::new();
    for coupling in std::mem::take(&mut model.couplings) {
        match check_coupling(model, &coupling, &valid) {
            Ok(()) => valid.push(coupling),
            Err(error) => {
                // The halves of a split coupling share their mistakes.
                let key = format!("{error} {:?}", error.span());
                if !reported.contains(&key) {
                    reported.push(key);
                    errors.push(error);
                }
            }
        }
    }
    model.couplings = valid;
}

fn check_coupling(model: &Model, coupling: &Coupling, earlier: &[Coupling]) -> Result<()> {
    check_endpoint(model, &coupling.source, true)?;
    check_endpoint(model, &coupling.target, false)?;
    check_pass_through(coupling)?;
    check_self_coupling(coupling)?;
    check_duplicate(coupling, earlier)?;
    check_lanes(coupling)?;
    check_shared_translation(model, coupling)?;
    check_state_is_unread(model, coupling)?;
    bounds::of_coupling(model, coupling).map(drop)
}

fn check_endpoint(model: &Model, end: &Endpoint, is_source: bool) -> Result<()> {
    let Endpoint { owner, port, .. } = end;
    if !end.is_own() {
        return match model.child(owner) {
            Some(child) if end.index.is_some() && model.children[child].tenure != Tenure::Owned => {
                Err(Error::new(
                    owner.span(),
                    format!(
                        "`{owner}` is one shared instance and takes no index; to share a collection, put it in a coupled model"
                    ),
                ))
            }
            Some(_) => Ok(()),
            None if model.params.contains(owner) => Err(Error::new(
                owner.span(),
                format!(
                    "`{owner}` is a `#[param]`, which has no ports; remove the attribute to make it a child"
                ),
            )),
            None => {
                let children = list(model.children.iter().map(|child| &child.name));
                Err(Error::new(
                    owner.span(),
                    format!("there is no child `{owner}`; the children are {children}"),
                ))
            }
        };
    }
    if end.index.is_some() {
        return Err(Error::new_spanned(
            &end.tokens,
            format!("`self` takes no index; a lane is written `self.{port}[i]`"),
        ));
    }
    let (inputs, outputs) = (&model.interface.inputs, &model.interface.outputs);
    let (ports, others, direction) =
        if is_source { (inputs, outputs, "input") } else { (outputs, inputs, "output") };
    let message = match find(ports, port) {
        Some(found) if found.indexed == end.lane.is_some() => return Ok(()),
        Some(found) if found.indexed => {
            format!("`{port}` is an indexed port; name a lane, as in `{port}[i]`")
        }
        Some(_) => format!("`{port}` has no lanes; remove the index, or declare it as `{port}[]`"),
        None if find(others, port).is_some() && is_source => {
            format!("`self.{port}` is an output, so it goes on the right of `->`")
        }
        None if find(others, port).is_some() => {
            format!("`self.{port}` is an input, so it goes on the left of `->`")
        }
        None => format!(
            "this model has no {direction} `{port}`; declare it in `{direction}s {{ .. }}`, which has {}",
            list(ports.iter().map(|port| &port.name))
        ),
    };
    Err(Error::new(port.span(), message))
}

fn check_pass_through(Coupling { source, target, .. }: &Coupling) -> Result<()> {
    if source.is_own() && target.is_own() {
        return Err(Error::new_spanned(
            &target.tokens,
            "an input cannot go straight to an output; pass it through a child",
        ));
    }
    Ok(())
}

fn check_self_coupling(Coupling { source, target, .. }: &Coupling) -> Result<()> {
    let name = &source.owner;
    if name.unraw() != target.owner.unraw() {
        return Ok(());
    }
    let message = if target.index == Some(Subscript::All) {
        format!(
            "this couples an element to itself too; write `{name}[i].{} -> {name}[j].{} for j in 0..self.{name}.len() if j != i`",
            source.port, target.port
        )
    } else if source.index == target.index {
        "a model cannot be coupled to itself; keep the message in its state, or pass it through another child".to_owned()
    } else {
        return Ok(());
    };
    Err(Error::new_spanned(&target.tokens, message))
}

fn check_duplicate(coupling: &Coupling, earlier: &[Coupling]) -> Result<()> {
    let same_end = |a: &Endpoint, b: &Endpoint| {
        (a.owner.unraw(), &a.index, a.port.unraw(), &a.lane)
            == (b.owner.unraw(), &b.index, b.port.unraw(), &b.lane)
    };
    let repeats = |other: &Coupling| {
        same_end(&other.source, &coupling.source)
            && same_end(&other.target, &coupling.target)
            && (&other.clauses, &other.translation) == (&coupling.clauses, &coupling.translation)
    };
    if earlier.iter().any(repeats) {
        return Err(Error::new_spanned(
            &coupling.target.tokens,
            "this coupling is already declared; remove one of the two",
        ));
    }
    Ok(())
}

fn check_lanes(coupling: &Coupling) -> Result<()> {
    let Coupling { source, target, .. } = coupling;
    if target.lane == Some(Subscript::All) {
        return Err(Error::new_spanned(
            &target.tokens,
            "a port has no fixed number of lanes; write `[j]` and add `for j in 0..count`",
        ));
    }
    let Some(lane) = coupling.lane_variable() else { return Ok(()) };
    if source.index.as_ref().and_then(Subscript::variable) == Some(lane) {
        return Err(Error::new(
            lane.span(),
            format!("`{lane}` already names the element; give the lane another name"),
        ));
    }
    if matches!(coupling.lanes(lane), Lanes::Unknown) {
        let message = format!(
            "build must know which lanes to check; add `if {lane} < count` as the first clause"
        );
        return Err(Error::new(lane.span(), message));
    }
    Ok(())
}

/// Translations between shared instances are told apart by their text, so one text must be one function.
fn check_shared_translation(model: &Model, coupling: &Coupling) -> Result<()> {
    let is_shared = |end| matches!(model.tenure(end), Some(Tenure::Shared | Tenure::Used));
    let between_shared = is_shared(&coupling.source) && is_shared(&coupling.target);
    let Some(translation) = coupling.translation.as_ref().filter(|_| between_shared) else {
        return Ok(());
    };
    let varies = |name: &Ident| {
        let binds = |clause: &Clause| matches!(clause, Clause::For(pattern, _) if contains(pattern.to_token_stream(), name));
        name == "self" || coupling.clauses.iter().any(binds)
    };
    let Some(name) = find_name(translation.function.to_token_stream(), &varies) else {
        return Ok(());
    };
    let message = format!(
        "a coupling between two shared instances counts once, so its translation cannot read `{name}`; pass the message through a child"
    );
    Err(Error::new(name.span(), message))
}

pub fn find_name(tokens: TokenStream, wanted: &impl Fn(&Ident) -> bool) -> Option<Ident> {
    tokens.into_iter().find_map(|token| match token {
        TokenTree::Ident(name) => Some(name).filter(wanted),
        TokenTree::Group(group) => find_name(group.stream(), wanted),
        _ => None,
    })
}

fn check_state_is_unread(model: &Model, coupling: &Coupling) -> Result<()> {
    let Coupling { source, target, translation, .. } = coupling;
    let subscripts = [&source.index, &source.lane, &target.index, &target.lane]
        .into_iter()
        .flatten()
        .filter_map(Subscript::expr);
    let children: Vec<&Ident> = model.fields().iter().map(|child| &child.name).collect();
    subscripts
        .chain(coupling.clause_exprs())
        .chain(translation.iter().map(|translation| &translation.function))
        .try_for_each(|expr: &Expr| check_reads(expr.to_token_stream(), &model.params, &children))
}
