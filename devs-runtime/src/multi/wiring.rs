//! The influence tables of one multicomponent, as plain data.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use devs_macros::hot;

use super::id::ComponentId;
use super::table::Table;
use crate::description::{Field, RoleInfo};
use crate::limits;
use crate::model::error::{Cause, Fault};

/// One role of one field.
#[derive(Debug)]
pub(super) struct Binding {
    pub(super) role: RoleInfo,
    /// The field that has the role.
    pub(super) holders: usize,
    /// The field that it is bound to.
    pub(super) targets: usize,
    pub(super) table: Table,
    /// Whether its holders wake when a target changes.
    pub(super) wakes: bool,
    /// From each target to its holders, if they wake or write through a stencil.
    pub(super) reverse: Option<Table>,
    /// Whether its holders have outboxes. Of the stencils that write to a field, the first has.
    pub(super) has_outboxes: bool,
    /// Whether `to_each` may use them. An outbox is read before the other proposals of its holder,
    /// so no earlier role may write to the same field.
    pub(super) has_columns: bool,
}

/// How much the mailbox of a field must hold for one proposal along every influence.
#[derive(Default)]
pub(super) struct Room {
    pub(super) components: usize,
    pub(super) entries: usize,
    pub(super) outboxes: usize,
    pub(super) values: usize,
    /// For each binding, the proposals of one holder.
    pub(super) pending: Vec<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Wiring {
    pub(super) fields: Vec<Field>,
    /// The number of each field's first component, and then the total.
    starts: Vec<usize>,
    pub(super) bindings: Vec<Binding>,
    /// For each field, the binding that writes to it through outboxes.
    outbox_bindings: Vec<Option<usize>>,
}

impl Wiring {
    /// `bind` gives the bindings with their numbers, in order of field and then of role.
    pub(super) fn new(
        fields: Vec<Field>,
        bind: &dyn Fn() -> Result<Vec<(usize, Binding)>, Box<Fault>>,
    ) -> Result<Self, Box<Fault>> {
        let mut starts = vec![0];
        for (index, field) in fields.iter().enumerate() {
            starts.push(starts[index] + field.extent.len());
        }
        if starts[fields.len()] > limits::LEAVES {
            return Err(Fault::new(Cause::TooLarge { what: "components", limit: limits::LEAVES }));
        }
        let mut bindings = bind()?;
        let outbox_bindings =
            (0..fields.len()).map(|field| assign_outboxes(&mut bindings, field, &starts)).collect();
        bindings.sort_by_key(|&(number, _)| number);
        let bindings = bindings.into_iter().map(|(_, binding)| binding).collect();
        Ok(Self { fields, starts, bindings, outbox_bindings })
    }

    /// The binding that writes to a field through outboxes.
    #[hot]
    pub(super) fn outbox_binding(&self, field: usize) -> Option<&Binding> {
        Some(&self.bindings[self.outbox_bindings[field]?])
    }

    pub(super) fn room(&self, field: usize) -> Room {
        let components = self.range(field).len();
        // A default confluent transition makes the proposals of two transitions.
        let transitions =
            |field: usize| 1 + usize::from(!self.fields[field].element(0).0.inputs.is_empty());
        let mut entries = components * (transitions(field) - 1);
        let mut pending = vec![0; self.bindings.len()];
        for (binding, pending) in self.bindings.iter().zip(&mut pending) {
            if binding.role.writes && binding.targets == field {
                let transitions = transitions(binding.holders);
                entries = entries.saturating_add(binding.table.pairs.saturating_mul(transitions));
                *pending = binding.table.longest_row() * transitions;
            }
        }
        let (outboxes, columns) = match self.outbox_binding(field) {
            Some(binding) if binding.has_columns => (components, binding.table.width),
            Some(_) => (components, 1),
            None => (0, 0),
        };
        let values = (outboxes * columns).min(limits::FAN_IN).max(outboxes);
        Room { components, entries: entries.min(limits::FAN_IN), outboxes, values, pending }
    }

    /// The number of components.
    pub(super) fn len(&self) -> usize {
        self.starts[self.fields.len()]
    }

    /// The numbers of a field's components.
    #[hot]
    pub(super) fn range(&self, field: usize) -> Range<usize> {
        self.starts[field]..self.starts[field + 1]
    }

    /// Whether any component wakes when one of this field changes.
    #[hot]
    pub(super) fn wakes_on(&self, field: usize) -> bool {
        self.bindings.iter().any(|binding| binding.targets == field && binding.wakes)
    }

    #[inline]
    pub(super) fn id(&self, component: usize) -> ComponentId {
        let field = self.starts.partition_point(|&start| start <= component) - 1;
        ComponentId::new(field, component - self.starts[field])
    }

    pub(super) fn path(&self, component: usize) -> String {
        let id = self.id(component);
        self.fields[id.field()].step(id.index())
    }

    pub(super) fn write_path(&self, component: usize, path: &mut String) {
        let id = self.id(component);
        self.fields[id.field()].write_step(id.index(), path);
    }
}

/// Chooses the binding that writes to `field` through outboxes, and returns its number. `bindings`
/// have their numbers, and are in order of field and then of role.
fn assign_outboxes(
    bindings: &mut [(usize, Binding)],
    field: usize,
    starts: &[usize],
) -> Option<usize> {
    let writers =
        || bindings.iter().filter(|(_, binding)| binding.role.writes && binding.targets == field);
    let stencils = writers().filter(|(_, binding)| binding.table.is_stencil());
    let (chosen, holders) = stencils.map(|(number, binding)| (*number, binding.holders)).min()?;
    let is_first_role = writers().find(|(_, binding)| binding.holders == holders)?.0 == chosen;
    let (_, binding) = bindings.iter_mut().find(|(number, _)| *number == chosen)?;
    let values = binding.table.width.saturating_mul(starts[field + 1] - starts[field]);
    binding.has_outboxes = true;
    binding.has_columns = is_first_role && values < u32::MAX as usize;
    Some(chosen)
}
