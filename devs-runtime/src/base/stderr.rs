//! Notes and warnings for the person who runs the program.

use core::fmt::Arguments;

/// Prints a line on the standard error, where a test harness can capture it.
///
/// `eprintln!` panics if the stream is closed, and that would abort a thread which is unwinding.
pub(crate) fn say(line: Arguments<'_>) {
    _ = std::panic::catch_unwind(core::panic::AssertUnwindSafe(|| std::eprintln!("{line}")));
}
