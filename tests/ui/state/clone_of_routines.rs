use devs_models::routines::Routines;
use devs_runtime::prelude::*;

coupled! {
    // Mended:
    #[derive(Clone)]
    struct Town { shop: Routines }
}

fn main() {}
