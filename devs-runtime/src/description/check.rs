//! The checks of build: states, couplings and sharing.

use alloc::format;
use alloc::string::String;

use super::describe::{Described, Description};
use super::outline::ModelKind;
use super::shape::Shape;
use super::sharing::{self, Instance, Visible};
use crate::model::domain::Verdict;

/// Checks the indices of every coupling, and with `states` every state against its domains.
pub(crate) fn check(model: Described<'_>, shape: &Shape, states: bool) -> Verdict {
    match model.value {
        Description::Checked(model) if states => model.check_state()?,
        Description::Coupled(model) if states => model.check_state()?,
        Description::Compound(model) if states => model.check()?,
        _ => {}
    }
    model.couplings(None, &mut |_| {})?;
    model.notable_children().try_for_each(|(field, index, child)| {
        let field = &shape.fields[field];
        check(child, field.element(index).0, states)
            .map_err(|fault| fault.under(&field.step(index)))
    })
}

/// Checks that every occurrence has an owner of the right type, and that no instance contains
/// itself. `outer` are the instances above the model.
pub(crate) fn check_sharing(model: Described<'_>, shape: &Shape, outer: &[Instance]) -> Verdict {
    check_below(model, shape, &mut Visible::from_slice(outer))
}

fn check_below(model: Described<'_>, shape: &Shape, visible: &mut Visible) -> Verdict {
    if !model.outline.may_use {
        return Ok(());
    }
    for used in model.outline.uses {
        let found = sharing::nearest(visible, used.id).map(|at| visible[at].outline);
        sharing::check_owner(ModelKind::Coupled, used.name, (used.type_name)(), found)?;
    }
    check_cycles(model)?;
    model.notable_children().try_for_each(|(field, index, child)| {
        let inherited = visible.len();
        sharing::enter(visible, model.outline, field);
        let field = &shape.fields[field];
        let verdict = check_below(child, field.element(index).0, visible);
        visible.truncate(inherited);
        verdict.map_err(|fault| fault.under(&field.step(index)))
    })
}

/// An instance can only use those of its own owner or of one further up, so a cycle has one owner.
fn check_cycles(owner: Described<'_>) -> Verdict {
    let fields = owner.outline.fields;
    let shared = || (0..fields.len()).filter(|&field| fields[field].shared != 0);
    let contained = |outer, add: &mut dyn FnMut(usize)| {
        let field = |name: &str| owner.outline.shared_field(crate::base::hash::id(name));
        owner.child(outer, 0).each_need(&mut |name| field(name).into_iter().for_each(&mut *add))
    };
    let Some((start, last)) =
        shared().find_map(|start| Some((start, sharing::cycle(start, contained)?)))
    else {
        return Ok(());
    };
    let through =
        if last == start { String::new() } else { format!(", through `{}`", fields[last].name) };
    let problem = format!("this shared component contains an occurrence of itself{through}");
    Err(sharing::refusal(problem).under(fields[start].name))
}
