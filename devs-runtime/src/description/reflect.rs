//! Finds a state by its path, when its type is only known to the caller.

use alloc::string::String;
use alloc::vec::Vec;
use core::any::{Any, type_name};
use core::fmt::Debug;
use core::ops::Range;

use super::part::Part;
#[cfg(feature = "serde")]
use crate::base::readable::IfReadable;
use crate::model::path::{Extent, Steps, bare, find_step, steps};

/// A model or a component.
pub trait Reflect: Any {
    fn type_name(&self) -> &'static str;
    fn debug(&self) -> Option<&dyn Debug>;
    fn fields(&self) -> Parts<'_>;
    /// The child that the next steps of a path name.
    fn child(&self, steps: &mut Steps<'_>) -> Result<&dyn Reflect, String>;
    fn child_mut(&mut self, steps: &mut Steps<'_>) -> Result<&mut dyn Reflect, String>;
}

/// A field of models or components.
pub trait AnyPart {
    fn extent(&self) -> Extent;
    fn element(&self, index: usize) -> &dyn Reflect;
    fn element_mut(&mut self, index: usize) -> &mut dyn Reflect;
}

pub type Parts<'a> = Vec<(&'static str, &'a dyn AnyPart)>;
pub type PartsMut<'a> = Vec<(&'static str, &'a mut dyn AnyPart)>;

/// Lists the fields of a model or a component. Only coupled models and multicomponents have any.
pub trait Whole {
    /// The value, if its type is known to have `Debug`.
    fn debug(_: &Self) -> Option<&dyn Debug> {
        None
    }

    /// Does the work, if the type is known to have `DeserializeOwned`. Being generic, it is only
    /// compiled where it is called.
    #[cfg(feature = "serde")]
    fn if_readable<W: IfReadable<Self>>(_: &Self, _: W) -> Option<W::Output>
    where
        Self: Sized,
    {
        None
    }

    fn parts(_: &Self) -> Parts<'_>
    where
        Self: 'static,
    {
        Vec::new()
    }

    fn parts_mut(_: &mut Self) -> PartsMut<'_>
    where
        Self: 'static,
    {
        Vec::new()
    }

    fn child<'a>(whole: &'a Self, steps: &mut Steps<'_>) -> Result<&'a dyn Reflect, String>
    where
        Self: 'static,
    {
        child_among(Self::parts(whole), steps)
    }

    fn child_mut<'a>(
        whole: &'a mut Self,
        steps: &mut Steps<'_>,
    ) -> Result<&'a mut dyn Reflect, String>
    where
        Self: 'static,
    {
        child_among_mut(Self::parts_mut(whole), steps)
    }
}

fn child_among<'a>(parts: Parts<'a>, steps: &mut Steps<'_>) -> Result<&'a dyn Reflect, String> {
    let extents = parts.iter().map(|(name, part)| (*name, part.extent()));
    let (field, index) = find_step(extents, steps.next().unwrap_or_default())?;
    Ok(parts[field].1.element(index))
}

fn child_among_mut<'a>(
    mut parts: PartsMut<'a>,
    steps: &mut Steps<'_>,
) -> Result<&'a mut dyn Reflect, String> {
    let extents = parts.iter().map(|(name, part)| (*name, part.extent()));
    let (field, index) = find_step(extents, steps.next().unwrap_or_default())?;
    Ok(parts.swap_remove(field).1.element_mut(index))
}

impl<W: Whole + 'static> Reflect for W {
    fn type_name(&self) -> &'static str {
        type_name::<W>()
    }

    fn debug(&self) -> Option<&dyn Debug> {
        <W as Whole>::debug(self)
    }

    fn fields(&self) -> Parts<'_> {
        <W as Whole>::parts(self)
    }

    fn child(&self, steps: &mut Steps<'_>) -> Result<&dyn Reflect, String> {
        <W as Whole>::child(self, steps)
    }

    fn child_mut(&mut self, steps: &mut Steps<'_>) -> Result<&mut dyn Reflect, String> {
        <W as Whole>::child_mut(self, steps)
    }
}

impl<P: Part<Element: Whole + 'static>> AnyPart for P {
    fn extent(&self) -> Extent {
        Part::extent(self)
    }

    fn element(&self, index: usize) -> &dyn Reflect {
        &self.elements()[index]
    }

    fn element_mut(&mut self, index: usize) -> &mut dyn Reflect {
        &mut self.elements_mut()[index]
    }
}

fn wrong_type<S>(found: &str) -> String {
    alloc::format!("it is a `{found}`, not a `{}`", type_name::<S>())
}

fn descend<'a>(mut found: &'a dyn Reflect, path: &str) -> Result<&'a dyn Reflect, String> {
    let mut steps = steps(path);
    while !steps.is_empty() {
        found = found.child(&mut steps)?;
    }
    Ok(found)
}

/// The state at a path, whatever its type.
pub(crate) fn shown<'a>(
    root: &'a dyn Reflect,
    path: &str,
) -> Option<(&'a dyn Any, Option<&'a dyn Debug>)> {
    descend(root, path).ok().map(|found| (found as &dyn Any, found.debug()))
}

/// The field at a path whose last step has no index.
pub(crate) fn collection<'a>(root: &'a dyn Reflect, path: &str) -> Option<&'a dyn AnyPart> {
    let (owner, name) = path.rsplit_once('.').unwrap_or(("", path));
    let mut fields = descend(root, owner).ok()?.fields().into_iter();
    fields.find(|field| bare(field.0) == bare(name)).map(|field| field.1)
}

/// Where the elements of a field are in memory.
pub(crate) fn addresses(part: &dyn AnyPart) -> Range<usize> {
    let len = part.extent().len();
    let Some(first) = (len > 0).then(|| part.element(0)) else { return 0..0 };
    let start = core::ptr::from_ref(first).addr();
    start..start + len * size_of_val(first)
}

pub(crate) fn find<'a, S: Any>(root: &'a dyn Reflect, path: &str) -> Result<&'a S, String> {
    let found = descend(root, path)?;
    (found as &dyn Any).downcast_ref().ok_or_else(|| wrong_type::<S>(found.type_name()))
}

pub(crate) fn find_mut<'a, S: Any>(
    root: &'a mut dyn Reflect,
    path: &str,
) -> Result<&'a mut S, String> {
    let (mut found, mut steps) = (root, steps(path));
    while !steps.is_empty() {
        found = found.child_mut(&mut steps)?;
    }
    let name = found.type_name();
    (found as &mut dyn Any).downcast_mut().ok_or_else(|| wrong_type::<S>(name))
}
