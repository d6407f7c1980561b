//! Calls from `macro_rules!`, whose arguments have another hygiene and arrive in invisible groups.

use devs_runtime::prelude::*;

use crate::delay::Delay;

#[test]
fn names_and_types_may_be_arguments() {
    macro_rules! models {
        ($vis:vis $leaf:ident, $top:ident, $child:ident: $ty:ty, $port:ident: $message:ty, $time:ty) => {
            #[atomic(inputs(#[capacity(2)] $port: $message), time = $time)]
            $vis struct $leaf;
            impl Atomic for $leaf {
                fn external(&mut self, _: &mut Context, _: &Self::Input) {}
            }
            coupled! {
                $vis struct $top { $child: $ty, sink: $leaf }
                time = $time;
                inputs { $port: $message }
                outputs { done: $message }
                couplings {
                    self.$port -> $child[..].job, sink.$port;
                    $child[i].done -> self.done if i + 1 < self.$child.len();
                }
            }
        };
    }
    models!(pub Sink, Top, row: Vec<Delay<char>>, letter: char, f64);
    let model = Top { row: vec![Delay::default(); 3], sink: Sink };
    assert_eq!(trace!(model, letter, 'a', done), [(1.0, 'a'); 2]);
}

#[test]
fn whole_couplings_may_be_arguments() {
    macro_rules! row {
        ($($couplings:tt)*) => {
            coupled! {
                #[derive(Default)]
                struct Row { row: [Delay; 3] }
                inputs { job: u64 }
                outputs { done: u64 }
                couplings { self.job -> row[0].job; $($couplings)* }
            }
        };
    }
    row! {
        row[i].done -> row[j].job for j in i + 1..self.row.len() if j == i + 1 map |job| 2 * job;
        row[2].done -> self.done;
    }
    assert_eq!(trace!(Row::default(), 1), [(3.0, 4)]);
}

#[test]
fn expressions_keep_their_precedence() {
    macro_rules! row {
        ($i:ident, $first:expr, $next:expr, $guard:expr, $offset:expr, $map:expr) => {
            coupled! {
                #[derive(Default)]
                struct Row { row: [Delay; 5] }
                inputs { job: u64 }
                outputs { done: u64 }
                couplings {
                    self.job -> row[$first * 2].job map |job| job * $offset;
                    row[$i].done -> row[$next].job if $guard && $i != 4 map $map;
                    row[4].done -> self.done;
                }
            }
        };
    }
    row!(n, 2 - 1, n + 1, n == 4 || n > 1, 1 + 2, |job| job + 1);
    assert_eq!(trace!(Row::default(), 10), [(3.0, 32)]);
}

#[test]
fn a_generic_child_may_be_an_argument() {
    macro_rules! bank {
        ($parameter:ident, $element:ty) => {
            coupled! {
                struct Bank<$parameter> { all: Vec<$element> }
                inputs { job: u64 }
                outputs { done: u64 }
                couplings { self.job -> all[..].job; all[..].done -> self.done; }
            }
        };
    }
    bank!(P, P);
    assert_eq!(trace!(Bank { all: vec![<Delay>::default(); 2] }, 5), [(1.0, 5); 2]);
}
