use devs_runtime::prelude::*;

coupled! {
    // Mended: struct Top {}
    enum Top {}
}

fn main() {}
