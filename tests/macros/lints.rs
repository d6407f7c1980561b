//! Generated code repeats a user's names, types and expressions, and must add no warning about them.

#![deny(missing_docs, missing_debug_implementations, unreachable_pub)]

use devs_runtime::prelude::*;

use crate::delay::Delay;

#[deprecated]
#[derive(Clone)]
struct Old;

#[test]
fn names_and_types_cause_no_warning() {
    #[atomic(inputs(job: std::primitive::u64, Loud: u8, old: Old))]
    struct Sink;
    impl Atomic for Sink {
        fn external(&mut self, _: &mut Context, _: &Self::Input) {}
    }
    coupled! {
        struct Top { sink: Sink }
        inputs { job: u64 }
        outputs { done: u64 }
        couplings { self.job -> sink.job; self.job -> sink.Loud map |_| 1; }
    }
    assert_eq!(trace!(Top { sink: Sink }, 1), []);
}

#[test]
fn expressions_cause_no_warning() {
    coupled! {
        #[derive(Default)]
        struct Row { row: [Delay; 2], #[param] #[domain((0..9))] spare: u8 }
        inputs { #[capacity((2))] #[domain(|any| true)] job: u64 }
        outputs { done: u64 }
        couplings {
            self.job -> row[{ 0 }].job for once in (0..1) if (true);
            row[i].done -> self.done map |mut job| 7;
        }
    }
    assert_eq!(trace!(Row::default(), 1), [(1.0, 7)]);
}
