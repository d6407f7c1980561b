//! Observers that write a trace as the run goes.

/// The calls that every writer has, over its field `out`.
macro_rules! destination {
    ($writer:ident) => {
        impl<W: std::io::Write> $writer<W> {
            /// The destination. It has the whole trace after each run or step that has succeeded.
            pub fn get_ref(&self) -> &W {
                self.out.get_ref()
            }

            /// Gives the destination back.
            pub fn into_inner(self) -> W {
                self.out.into_inner()
            }
        }
    };
}

mod csv;
mod json;
mod out;
mod record;
mod text;
#[cfg(feature = "tracing")]
mod tracer;
mod vcd;

pub use csv::{CsvWriter, push_csv_cell};
pub use json::JsonLinesWriter;
pub use text::TextWriter;
#[cfg(feature = "tracing")]
pub use tracer::Tracer;
pub use vcd::VcdWriter;
