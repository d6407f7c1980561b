//! Names that could clash with those of generated code.

use devs_runtime::{Atomic, Context, atomic, coupled};

use crate::delay::Delay;

#[allow(dead_code, non_camel_case_types, reason = "they only hide the usual meanings")]
pub mod hiding {
    pub struct Result;
    pub struct Vec;
    pub struct Option;
    pub struct Some;
    pub struct None;
    pub struct Ok;
    pub struct Box;
    pub struct Default;
    pub struct Iterator;
    pub struct PhantomData;
    pub struct Bag;
    pub struct Model;
    pub struct usize;
    pub struct bool;
    pub struct str;
    pub mod core {}
    pub mod std {}
    pub mod devs_runtime {}
}

#[test]
fn user_types_may_have_well_known_names() {
    #[allow(unused_imports, reason = "generated code must use none of them")]
    use hiding::*;

    #[derive(Clone, Debug, PartialEq)]
    struct NodeInput(u8);

    #[atomic(inputs(job: NodeInput, lane[]: u8))]
    struct Node;
    impl Atomic for Node {
        fn external(&mut self, _: &mut Context, _: &Self::Input) {}
    }

    coupled! {
        struct Link { node: Node, row: [Delay<NodeInput>; 2] }
        inputs { job: NodeInput, lane[]: u8 }
        outputs { done: NodeInput }
        couplings {
            self.job -> node.job, row[0].job;
            self.lane[k] -> node.lane[k + 1] if k < 2;
            row[i].done -> row[j].job for j in i + 1..2 map |job| NodeInput(job.0 + 1);
            row[1].done -> self.done;
        }
    }
    let model = Link { node: Node, row: ::core::default::Default::default() };
    assert_eq!(trace!(model, NodeInput(1)), [(2.0, NodeInput(2))]);
}

#[test]
fn a_generic_model_may_be_named_vec() {
    coupled! {
        struct Vec<P> { inner: P }
        inputs { job: u64 }
        outputs { done: u64 }
        couplings { self.job -> inner.job; inner.done -> self.done; }
    }
    coupled! {
        struct Result { vec: Vec<Delay> }
        inputs { job: u64 }
        outputs { done: u64 }
        couplings { self.job -> vec.job; vec.done -> self.done; }
    }
    assert_eq!(trace!(Result { vec: Vec { inner: Delay::default() } }, 7), [(1.0, 7)]);
}

#[test]
fn fields_and_ports_may_be_keywords() {
    coupled! {
        #[derive(Default)]
        struct Inner { r#in: Delay, #[param] r#if: u64 }
        inputs { r#in: u64 }
        outputs { r#type: u64 }
        couplings {
            self.r#in -> r#in.job;
            r#in.done -> self.r#type map |job| job + self.r#if;
        }
    }
    coupled! {
        struct Outer { r#loop: Inner, map: Delay }
        inputs { r#in: u64 }
        outputs { r#in: u64 }
        couplings {
            self.r#in -> r#loop.r#in;
            r#loop.r#type -> map.r#job;
            map.done -> self.r#in;
        }
    }
    let model = Outer { r#loop: Inner { r#if: 10, ..Inner::default() }, map: Delay::default() };
    assert_eq!(trace!(model, r#in, 7, r#in), [(2.0, 17)]);
}
