//! A tipping-bucket rain gauge as an FMI unit. At the top of the checkout, this writes `RainGauge.fmu`:
//!
//! ```sh
//! devs-fmu integrations/fmi --example rain_gauge
//! ```

use devs_fmi::export::{Export, Variable};
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

/// The bucket fills at the rate of the rain. When it is full it tips, and sends the time.
#[atomic(inputs(rain: f64), outputs(tip: f64))]
#[derive(Clone, Serialize, Deserialize)]
pub struct Gauge {
    bucket: f64,
    level: f64,
    rain: f64,
}

impl Default for Gauge {
    fn default() -> Self {
        Self { bucket: 0.25, level: 0.0, rain: 0.0 }
    }
}

impl Atomic for Gauge {
    fn time_advance(&self) -> f64 {
        if self.rain > 0.0 {
            (self.bucket - self.level).max(0.0) / self.rain
        } else {
            f64::INFINITY
        }
    }
    fn output(&self, cx: &Context, out: &mut Self::Output) {
        out.tip.push(cx.now());
    }
    fn internal(&mut self, _: &mut Context) {
        self.level = 0.0;
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.level += self.rain * cx.elapsed();
        self.rain = input.rain[0];
    }
}

fn unit() -> Export<Gauge> {
    Export::new("RainGauge", Gauge::default)
        .description("A tipping-bucket rain gauge")
        .default_experiment(0.0, 60.0, 1.0)
        .parameter(Variable::new("bucket").unit("mm"), |gauge| &mut gauge.bucket)
        .input(Variable::new("rain").unit("mm/s"), 0.0, |input, rain| input.rain.push(rain))
        .output(Variable::new("last_tip").unit("s"), 0.0, |output| output.tip.last().copied())
        .counter("tips", |output| output.tip.len())
        .serializable()
}

devs_fmi::export_fmu!(unit);
