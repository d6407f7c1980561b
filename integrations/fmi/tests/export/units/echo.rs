//! A unit in tick time that has every type, ticks by a period, and misbehaves on command.

use devs_fmi::export::{Export, Variable};
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

#[atomic(inputs(command: String), outputs(tick: Ticks), time = Ticks)]
#[derive(Clone, Default, Serialize, Deserialize)]
struct Clock {
    period: Ticks,
    /// It stops the run at this tick, unless that is 0.
    last_tick: usize,
    ticks: usize,
    commands: u32,
    seed: u64,
    /// `Some(None)` cannot be serialised as it is.
    lossy: Option<Option<u8>>,
}

impl Atomic for Clock {
    fn start(&mut self, setup: &Setup<'_, Ticks>) {
        self.seed = setup.seed();
    }
    fn time_advance(&self) -> Ticks {
        self.period
    }
    fn output(&self, cx: &Context<Ticks>, out: &mut Self::Output) {
        out.tick.push(cx.now());
    }
    fn internal(&mut self, cx: &mut Context<Ticks>) {
        self.ticks += 1;
        if self.ticks == self.last_tick {
            cx.stop();
        }
    }
    fn external(&mut self, cx: &mut Context<Ticks>, input: &Self::Input) {
        self.commands += 1;
        cx.keep_schedule();
        match &*input.command[0] {
            "stop" => cx.stop(),
            "fail" => cx.fail("100% out of order"),
            "panic" => panic!("a spring broke"),
            "lose" => self.lossy = Some(None),
            _ => {}
        }
    }
}

/// Declares a model that sends back at once what it gets, and binds each of its ports.
macro_rules! mirror {
    ($($port:ident: $ty:ty = $start:expr),*) => {
        #[derive(Clone, Serialize, Deserialize)]
        #[allow(non_camel_case_types, reason = "the variants are named after their types")]
        enum Any {
            $($port($ty)),*
        }

        fn bind(export: Export<Echo>) -> Export<Echo> {
            export$(
                .input(concat!(stringify!($port), "_in"), $start, |input, x| input.any.push(Any::$port(x)))
                .output(concat!(stringify!($port), "_out"), <$ty>::default(), |output| {
                    output.any.iter().find_map(|any| match any {
                        Any::$port(x) => Some(<$ty>::clone(x)),
                        _ => None,
                    })
                })
            )*
        }
    };
}

mirror! {
    float32: f32 = 0.1, float64: f64 = f64::NEG_INFINITY, int8: i8 = -8, uint8: u8 = 8,
    int16: i16 = -16, uint16: u16 = 16, int32: i32 = -32, uint32: u32 = 32, int64: i64 = -64,
    uint64: u64 = 64, boolean: bool = true, string: String = "<é>\n".into(), binary: Vec<u8> = vec![0, 171]
}

#[atomic(inputs(any: Any), outputs(any: Any), time = Ticks)]
#[derive(Clone, Default, Serialize, Deserialize)]
struct Mirror(Vec<Any>);

impl Atomic for Mirror {
    fn time_advance(&self) -> Ticks {
        if self.0.is_empty() { Ticks::INFINITY } else { Ticks::ZERO }
    }
    fn output(&self, _: &Context<Ticks>, out: &mut Self::Output) {
        out.any.extend(self.0.iter().cloned());
    }
    fn internal(&mut self, _: &mut Context<Ticks>) {
        self.0.clear();
    }
    fn external(&mut self, _: &mut Context<Ticks>, input: &Self::Input) {
        self.0 = input.any.to_vec();
    }
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Echo { clock: Clock, mirror: Mirror }
    inputs { command: String, any: Any }
    outputs { tick: Ticks, any: Any }
    couplings {
        self.command -> clock.command;
        clock.tick -> self.tick;
        self.any -> mirror.any;
        mirror.any -> self.any;
    }
    time = Ticks;
}

fn unit() -> Export<Echo> {
    let clock = Clock { period: Ticks::from_millis(100), ..Clock::default() };
    let odd = Variable::new("a<b> & \"c\" 'd' é").description("one\n\ttwo ]]> &amp;").unit("<m>");
    let export = Export::new("2 \"echo\" & <co>", move || Echo {
        clock: clock.clone(),
        mirror: Mirror(vec![]),
    })
    .description("<!-- \"all\" & more -->")
    .options(|builder| builder.round_limit(50))
    .parameter("period", |echo| &mut echo.clock.period)
    .parameter("last_tick", |echo| &mut echo.clock.last_tick)
    .input("command", String::new(), |input, command| input.command.push(command))
    .output("tick", Ticks::from_secs(-1), |output| output.tick.last().copied())
    .counter("ticks", |output| output.tick.len())
    .state("commands", |echo| echo.clock.commands)
    .state("stream", |echo| echo.clock.seed)
    .state(odd, |_| 1.5);
    bind(export).serializable()
}

devs_fmi::export_fmu!(unit);
