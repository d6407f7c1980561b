use devs_runtime::prelude::*;

#[atomic]
// Mended: struct Source; impl Atomic for Source {}
fn source() {}

fn main() {}
