//! The sizes past which a unit is refused.

/// The files and folders in an archive.
pub const ENTRIES: usize = 100_000;

/// The bytes of all its files, unpacked.
pub const UNPACKED_BYTES: u64 = 8 << 30;

/// The bytes of `modelDescription.xml`.
pub const DESCRIPTION_BYTES: u64 = 256 << 20;

/// The depth of the folders in an archive, and of the elements in its description.
pub const NESTING: usize = 64;

/// The elements of one array variable.
pub const ARRAY_ELEMENTS: usize = 1 << 26;
