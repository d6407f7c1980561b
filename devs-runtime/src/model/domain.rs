//! Checks of the values that `#[domain(..)]` allows.

use alloc::boxed::Box;
use alloc::format;
use core::fmt::Debug;
use core::ops::RangeBounds;

use crate::model::error::{Cause, Fault};

pub type Verdict = Result<(), Box<Fault>>;

/// The domains of a state's fields.
pub trait Domains {
    const ANY: bool = false;

    #[inline(always)]
    fn check_domains(_: &Self) -> Verdict {
        Ok(())
    }
}

/// Gives a predicate's closure its argument type.
#[inline(always)]
pub fn satisfies<T: ?Sized>(value: &T, predicate: impl FnOnce(&T) -> bool) -> bool {
    predicate(value)
}

/// A range of the wrong type gives one error here, where `contains` would give two.
#[inline(always)]
pub fn in_range<T: PartialOrd>(value: &T, range: impl RangeBounds<T>) -> bool {
    range.contains(value)
}

#[cold]
#[inline(never)]
pub fn outside(
    name: &'static str,
    is_port: bool,
    domain: &'static str,
    value: Option<&dyn Debug>,
) -> Verdict {
    let value =
        value.map_or_else(|| "a value without `Debug`".into(), |value| format!("{value:?}"));
    Err(Fault::new(Cause::OutsideDomain { name, is_port, value, domain }))
}
