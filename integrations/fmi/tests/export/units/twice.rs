//! A unit that cannot be packed, because two variables have one name.

use devs_fmi::export::Export;
use devs_runtime::prelude::*;

#[atomic]
struct Tank(f64);

impl Atomic for Tank {}

devs_fmi::export_fmu!(|| {
    Export::new("Tank", || Tank(1.0))
        .parameter("level", |tank| &mut tank.0)
        .state("level", |tank| tank.0)
});
