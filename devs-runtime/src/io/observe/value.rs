//! A message or a state, of a type that the observer may not know.

use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug};

use crate::base::shown::{self, Show};

/// A message, a proposal or a state. `{:?}` writes it, or `_` if that cannot be done.
#[derive(Clone, Copy, Default)]
pub struct Value<'a> {
    pub(crate) any: Option<&'a dyn Any>,
    pub(crate) debug: Option<&'a dyn Debug>,
}

macro_rules! with_numbers {
    ($macro:ident) => {
        $macro!(f64, f32, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize)
    };
}

impl<'a> Value<'a> {
    /// The value, if it is a `T`.
    pub fn get<T: Any>(&self) -> Option<&'a T> {
        self.any?.downcast_ref()
    }

    /// The value, if its type is known to have `Debug`. That of a type parameter may have to be
    /// named with [`Observed::show`](crate::Observed::show).
    pub fn debug(&self) -> Option<&'a dyn Debug> {
        self.debug
    }

    /// The value as a number, if it is a primitive number, a `bool` or a time.
    pub fn to_f64(&self) -> Option<f64> {
        macro_rules! first {
            ($($number:ty),*) => { None$(.or_else(|| self.get::<$number>().map(|&number| number as f64)))* };
        }
        let flag = || self.get::<bool>().map(|&flag| f64::from(u8::from(flag)));
        with_numbers!(first)
            .or_else(flag)
            .or_else(|| self.get::<crate::Ticks>().map(|&ticks| crate::Time::to_f64(ticks)))
    }
}

impl Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.debug.unwrap_or(&format_args!("_")).fmt(f)
    }
}

/// How to write the types that generic models use, of which their own code cannot know.
pub(crate) struct Formats(Vec<Show>);

impl Formats {
    pub(crate) fn new() -> Self {
        let mut formats = Self(Vec::new());
        macro_rules! add {
            ($($known:ty),*) => { $(formats.add::<$known>();)* };
        }
        with_numbers!(add);
        add!(bool, char, (), String, &'static str, crate::Ticks);
        formats
    }

    pub(crate) fn add<T: Any + Debug>(&mut self) {
        self.0.push(shown::Shown::<T>::SHOW);
    }

    pub(crate) fn value<'a>(&self, any: &'a dyn Any, debug: Option<&'a dyn Debug>) -> Value<'a> {
        Value {
            any: Some(any),
            debug: debug.or_else(|| self.0.iter().rev().find_map(|show| show(any))),
        }
    }
}
