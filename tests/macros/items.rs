//! The kinds of item, their attributes and their visibility.

use devs_runtime::prelude::*;

use crate::delay::Delay;

#[test]
fn an_enum_is_a_model() {
    #[atomic(inputs(job: u64), outputs(done: u64))]
    #[cfg_attr(test, derive(Default))]
    #[cfg_attr(not(test), derive(Missing))]
    enum Phase {
        #[default]
        Idle,
        Busy(u64),
        #[cfg(not(test))]
        Absent(Missing),
    }
    impl Atomic for Phase {
        fn time_advance(&self) -> f64 {
            if matches!(self, Self::Idle) { f64::INFINITY } else { 2.0 }
        }
        fn output(&self, _: &Context, out: &mut Self::Output) {
            if let Self::Busy(job) = self {
                out.done.push(*job);
            }
        }
        fn internal(&mut self, _: &mut Context) {
            *self = Self::Idle;
        }
        fn external(&mut self, _: &mut Context, input: &Self::Input) {
            *self = Self::Busy(input.job[0]);
        }
    }
    assert_eq!(trace!(Phase::default(), 4), [(2.0, 4)]);
}

#[test]
fn a_model_may_have_no_ports_and_no_children() {
    #[atomic]
    struct Idle;
    impl Atomic for Idle {}
    coupled! { struct Unit; }
    coupled! {
        #[cfg_attr(test, derive(Clone))]
        struct Empty {}
    }
    coupled! {
        struct Top { idle: Idle, unit: Unit, delay: Delay, empty: Vec<Empty> }
        inputs { job: u64 }
        outputs { done: u64 }
        couplings { self.job -> delay.job; delay.done -> self.done; }
    }
    let model = Top { idle: Idle, unit: Unit, delay: Delay::default(), empty: vec![Empty {}; 2] };
    assert_eq!(trace!(model, 1), [(1.0, 1)]);
}

mod library {
    use super::*;

    #[derive(Clone)]
    struct Private(u64);

    #[atomic(inputs(job: u64, secret: Private))]
    #[derive(Default)]
    pub struct Sink(u64);

    impl Atomic for Sink {
        fn external(&mut self, _: &mut Context, input: &Self::Input) {
            self.0 += input.secret.iter().map(|secret| secret.0).sum::<u64>();
        }
    }

    coupled! {
        #[derive(Default)]
        struct Hidden<P> { inner: P }
        inputs { job: Private }
        outputs { done: Private }
        couplings { self.job -> inner.job; inner.done -> self.done; }
    }

    coupled! {
        #[derive(Default)]
        pub struct Public { hidden: Hidden<Delay<Private>>, pub sink: Sink }
        inputs { job: u64 }
        outputs { done: u64, secret: Private }
        couplings {
            self.job -> hidden.job map Private;
            hidden.done -> sink.secret, self.secret;
            hidden.done -> self.done map |secret| secret.0;
        }
    }
}

#[test]
fn a_public_model_may_have_private_children_and_messages() {
    coupled! {
        #[derive(Default)]
        struct Top { public: library::Public, sink: library::Sink }
        inputs { job: u64 }
        outputs { done: u64 }
        couplings { self.job -> public.job, sink.job; public.done -> self.done; }
    }
    assert_eq!(trace!(Top::default(), 6), [(1.0, 6)]);
}

#[test]
fn a_message_may_be_the_model_itself() {
    #[atomic(inputs(job: Box<Self>))]
    #[derive(Clone)]
    struct Copycat(u8);
    impl Atomic for Copycat {
        fn external(&mut self, _: &mut Context, input: &Self::Input) {
            self.0 = input.job[0].0;
        }
    }
    let mut sim = Simulation::new(Copycat(0)).unwrap();
    sim.inject(1.0, |input| input.job.push(Box::new(Copycat(9)))).unwrap();
    sim.run_until(1.0).unwrap();
    assert_eq!(sim.model().0, 9);
}
