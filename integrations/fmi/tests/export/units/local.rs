//! A unit that is computed from parameters, and whose model is neither `Clone` nor `Send`.

use std::rc::Rc;

use devs_fmi::export::Export;
use devs_runtime::prelude::*;

#[atomic(outputs(tick: ()))]
struct Clock(Rc<f64>);

impl Atomic for Clock {
    fn time_advance(&self) -> f64 {
        *self.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.tick.push(());
    }
}

coupled! {
    struct Shop { clocks: Vec<Clock> }
    outputs { tick: () }
    couplings { clocks[..].tick -> self.tick; }
}

fn unit() -> Export<Shop, u8> {
    let build = |clocks: u8| match clocks {
        0 => Err("a shop needs a clock".into()),
        _ => Ok(Shop { clocks: (1..=clocks).map(|n| Clock(Rc::new(n.into()))).collect() }),
    };
    Export::from_parameters("Local", || 1, build)
        .parameter("clocks", |clocks| clocks)
        .counter("ticks", |output| output.tick.len())
}

devs_fmi::export_fmu!(unit);
