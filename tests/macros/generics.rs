//! Generic models, and children whose type is a parameter.

use std::cell::Cell;

use devs_runtime::prelude::*;

use crate::delay::Delay;

fn delay() -> Delay {
    Delay::default()
}

coupled! {
    struct Wrap<P> { inner: P }
    inputs { job: u64 }
    outputs { done: u64 }
    couplings { self.job -> inner.job; inner.done -> self.done; }
}

coupled! {
    struct Series<A, B = A> { first: A, second: B }
    inputs { job: u64 }
    outputs { done: u64 }
    couplings { self.job -> first.job; first.done -> second.job; second.done -> self.done; }
}

coupled! {
    struct Line<P, M, T: Time> { stages: Vec<P>, last: Delay<M, T> }
    time = T;
    inputs { job: M }
    outputs { done: M }
    couplings {
        self.job -> stages[0].job;
        stages[i].done -> stages[i + 1].job if i + 1 < self.stages.len();
        stages[self.stages.len() - 1].done -> last.job;
        last.done -> self.done;
    }
}

#[test]
fn generic_children_need_no_bounds() {
    let model = Series { first: Wrap { inner: Wrap { inner: delay() } }, second: delay() };
    assert_eq!(trace!(model, 7), [(2.0, 7)]);
}

#[test]
fn messages_and_time_may_be_parameters() {
    fn line<M, T: Time>() -> Line<Delay<M, T>, M, T> {
        Line { stages: vec![Delay::default(), Delay::default()], last: Delay::default() }
    }
    assert_eq!(trace!(line::<char, f64>(), 'a'), [(3.0, 'a')]);
    assert_eq!(trace!(line::<&str, Ticks>(), "a"), [(3.0, "a")]);
}

#[test]
fn a_parameter_may_be_passed_to_a_generic_child() {
    coupled! {
        struct Outer<P> { one: Wrap<P>, many: Vec<Series<P, Wrap<P>>>, bare: P }
        inputs { job: u64 }
        outputs { done: u64 }
        couplings {
            self.job -> one.job;
            one.done -> many[..].job map |job| job + 1;
            many[..].done -> bare.job;
            bare.done -> self.done;
        }
    }
    let series = || Series { first: delay(), second: Wrap { inner: delay() } };
    let model =
        Outer { one: Wrap { inner: delay() }, many: vec![series(), series()], bare: delay() };
    assert_eq!(trace!(model, 7), [(4.0, 8); 2]);
}

#[test]
fn annotated_closures_translate_between_generic_children() {
    coupled! {
        struct Convert<A, B> { first: A, second: B }
        inputs { job: u8 }
        outputs { done: String }
        couplings {
            self.job -> first.job map |job| -> u64 { job.into() };
            first.done -> second.job filter_map |job: u64| -> Option<char> { char::from_digit(job as u32, 16) };
            second.done -> self.done map |digit: char| digit.to_string();
        }
    }
    let model = || Convert { first: delay(), second: Delay::<char>::default() };
    assert_eq!(trace!(model(), 11), [(2.0, "b".to_owned())]);
    assert_eq!(trace!(model(), 16), []);
}

#[test]
fn constants_defaults_and_where_clauses_are_kept() {
    coupled! {
        struct Bank<M = u64, const N: usize = 3>
        where
            M: From<u8>,
            Self: Sized,
        {
            all: [Delay<M>; N],
        }
        inputs { #[capacity(N)] job: u8 }
        outputs { done: M }
        couplings {
            self.job -> all[..].job map M::from;
            all[i].done -> self.done if i != N - 1;
        }
    }
    let model: Bank = Bank { all: Default::default() };
    assert_eq!(trace!(model, 7), [(1.0, 7); 2]);
}

#[test]
fn a_child_may_be_an_associated_type() {
    trait Family {
        type Server;
    }
    impl Family for () {
        type Server = Delay;
    }
    coupled! {
        struct Site<F: Family> { server: F::Server, known: <() as Family>::Server }
        inputs { job: u64 }
        outputs { done: u64 }
        couplings {
            self.job -> server.job;
            server.done -> known.job map |job: u64| job;
            known.done -> self.done map |job| job + 1;
        }
    }
    assert_eq!(trace!(Site::<()> { server: delay(), known: delay() }, 7), [(2.0, 8)]);
}

#[test]
fn a_model_may_borrow() {
    #[atomic(inputs(job: M), outputs(done: M))]
    struct Tally<'a, M>(&'a Cell<usize>, std::marker::PhantomData<M>);
    impl<M: Message> Atomic for Tally<'_, M> {
        fn external(&mut self, _: &mut Context, input: &Self::Input) {
            self.0.set(self.0.get() + input.job.len());
        }
    }
    coupled! {
        struct Top<'a, M> {
            delay: Delay<M>,
            tally: Tally<'a, M>,
            wrapped: Wrap<Tally<'a, u64>>,
            #[param] weights: &'a [u64],
        }
        inputs { job: M }
        outputs { done: M }
        couplings {
            self.job -> delay.job, tally.job;
            delay.done -> self.done;
            delay.done -> wrapped.job for weight in self.weights map |_| *weight;
        }
    }
    let (count, weights) = (Cell::new(0), [1, 2, 3]);
    let model = Top {
        delay: Delay::default(),
        tally: Tally(&count, Default::default()),
        wrapped: Wrap { inner: Tally(&count, Default::default()) },
        weights: &weights,
    };
    assert_eq!(trace!(model, 'a'), [(1.0, 'a')]);
    assert_eq!(count.get(), 4);
}
