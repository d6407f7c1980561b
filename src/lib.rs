//! The examples, tests and benchmarks live in this package. It has no code of its own.
