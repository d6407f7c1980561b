//! Gets and sets the values of variables.

use std::ffi::{c_char, c_int};
use std::ptr::null;

use super::callbacks::copy_string;
use super::instance::{Instance, is_success};
use super::library::{Functions, Pointer, c_string, name_in_version_2};
use crate::import::error::{ImportError, Result, error};
use crate::import::values::{Kind, Values, with_types};

/// An index into the tables of functions.
#[derive(Clone, Copy, Debug)]
enum Direction {
    Get,
    Set,
}
use Direction::{Get, Set};

macro_rules! define {
    ($($kind:ident: $type:ty),*; $($rest:tt)*) => {
        /// The address of the values, if they are laid out as FMI 3 has them.
        #[inline]
        fn address(values: &mut Values) -> Option<Pointer> {
            match values {
                $(Values::$kind(values) => Some(values.as_mut_ptr().cast()),)*
                _ => None,
            }
        }
    };
}
with_types!(define);

impl Instance {
    /// `values` has room for all the elements of the variables.
    #[inline(always)]
    pub(in crate::import) fn get(&mut self, references: &[u32], values: &mut Values) -> Result<()> {
        self.transfer(Get, references, values)
    }

    /// `values` has all the elements of the variables, and is not changed.
    #[inline(always)]
    pub(in crate::import) fn set(&mut self, references: &[u32], values: &mut Values) -> Result<()> {
        self.transfer(Set, references, values)
    }

    #[inline(always)]
    fn transfer(&mut self, way: Direction, references: &[u32], values: &mut Values) -> Result<()> {
        let is_plain = matches!(self.library.functions, Functions::Three(_))
            || matches!(values, Values::Float64(_) | Values::Int32(_));
        let (kind, len) = (values.kind(), values.len());
        match address(values) {
            // SAFETY: these are `len` values of the type that the function takes.
            Some(address) if is_plain => unsafe { self.call(way, kind, references, address, len) },
            _ => self.convert(way, references, values),
        }
    }

    #[inline(never)]
    fn convert(&mut self, way: Direction, references: &[u32], values: &mut Values) -> Result<()> {
        match values {
            Values::Boolean(flags) => references.iter().zip(flags).try_for_each(|(&at, flag)| {
                *flag = self.integer(way, Kind::Boolean, at, c_int::from(*flag))? != 0;
                Ok(())
            }),
            Values::Int64(items) => references.iter().zip(items).try_for_each(|(&at, item)| {
                let narrow = c_int::try_from(*item)
                    .map_err(|_| error!("{item} is too large for an enumeration of FMI 2"))?;
                *item = self.integer(way, Kind::Int64, at, narrow)?.into();
                Ok(())
            }),
            Values::String(strings) => self.strings(way, references, strings),
            Values::Binary(blocks) => self.blocks(way, references, blocks),
            _ => unreachable!("FMI 2 has no variable of another type"),
        }
    }

    /// A boolean or an enumeration of FMI 2.
    fn integer(&mut self, way: Direction, kind: Kind, at: u32, mut value: c_int) -> Result<c_int> {
        assert!(matches!(self.library.functions, Functions::Two(_)));
        // SAFETY: in FMI 2, both kinds are an `int`.
        unsafe { self.call(way, kind, &[at], (&raw mut value).cast(), 1) }.map(|()| value)
    }

    fn strings(
        &mut self,
        way: Direction,
        references: &[u32],
        strings: &mut [String],
    ) -> Result<()> {
        let mut pointers = vec![null::<c_char>(); strings.len()];
        let mut sent = Vec::new();
        if let Set = way {
            sent = strings.iter().map(|text| c_string(text)).collect::<Result<_>>()?;
        }
        pointers.iter_mut().zip(&sent).for_each(|(pointer, text)| *pointer = text.as_ptr());
        // SAFETY: there is a pointer for each string, and `sent` outlives the call.
        unsafe {
            self.call(way, Kind::String, references, pointers.as_mut_ptr().cast(), strings.len())?
        };
        if let Get = way {
            for (string, pointer) in strings.iter_mut().zip(pointers) {
                // SAFETY: invariant 4.
                *string = unsafe { copy_string(pointer) };
            }
        }
        Ok(())
    }

    fn blocks(
        &mut self,
        way: Direction,
        references: &[u32],
        blocks: &mut [Box<[u8]>],
    ) -> Result<()> {
        let function = match &self.library.functions {
            Functions::Two(_) => None,
            Functions::Three(three) => three.transfer_binary[way as usize],
        };
        let Some(function) = function else { return Err(self.refusal(way, Kind::Binary, None)) };
        let (mut sizes, mut pointers): (Vec<_>, Vec<_>) =
            blocks.iter().map(|block| (block.len(), block.as_ptr())).unzip();
        let (this, list, count) = (self.pointer()?, references.as_ptr(), references.len());
        // SAFETY: there is a size and a pointer for each block.
        let status = unsafe {
            function(this, list, count, sizes.as_mut_ptr(), pointers.as_mut_ptr(), blocks.len())
        };
        if !is_success(status) {
            return Err(self.refusal(way, Kind::Binary, Some(status)));
        }
        if let Get = way {
            let copy = |(pointer, size): (*const u8, usize)| match pointer.is_null() {
                true => Box::default(),
                // SAFETY: invariant 4. No block that the pointer may still be ours to is dropped yet.
                false => unsafe { std::slice::from_raw_parts(pointer, size) }.into(),
            };
            blocks.swap_with_slice(
                &mut pointers.into_iter().zip(sizes).map(copy).collect::<Vec<_>>(),
            );
        }
        Ok(())
    }

    /// # Safety
    ///
    /// `values` points to `len` values of the C type that this version has for `kind`.
    #[inline(always)]
    unsafe fn call(
        &mut self,
        way: Direction,
        kind: Kind,
        references: &[u32],
        values: Pointer,
        len: usize,
    ) -> Result<()> {
        let (this, list, count) = (self.pointer()?, references.as_ptr(), references.len());
        // SAFETY: the caller's promise. FMI 2 has a value for each reference.
        let status = unsafe {
            match &self.library.functions {
                Functions::Two(two) => two.transfer[way as usize][kind as usize]
                    .map(|function| function(this, list, count.min(len), values)),
                Functions::Three(three) => three.transfer[way as usize][kind as usize]
                    .map(|function| function(this, list, count, values, len)),
            }
        };
        if status.is_some_and(is_success) { Ok(()) } else { Err(self.refusal(way, kind, status)) }
    }

    /// Without a status, the function is missing.
    #[cold]
    fn refusal(&mut self, way: Direction, kind: Kind, status: Option<c_int>) -> ImportError {
        let name = match self.library.functions {
            Functions::Two(_) => name_in_version_2(kind).unwrap_or_default(),
            Functions::Three(_) => kind.name(),
        };
        let function = format!("{way:?}{name}");
        match status {
            Some(status) => self.failure(status, &function),
            None => self.missing(&function),
        }
    }
}
