//! Wide and deep models, under the compiler's default recursion limit.

use devs_runtime::prelude::*;

use crate::delay::Delay;

#[test]
fn a_model_may_have_a_hundred_fields() {
    macro_rules! fan {
        ($($field:ident)*) => {
            coupled! {
                #[derive(Default)]
                struct Wide { $($field: Delay,)* }
                inputs { job: u64 }
                outputs { done: &'static str }
                couplings {
                    $(self.job -> $field.job; $field.done -> self.done map |_| stringify!($field);)*
                }
            }
            const FIELDS: [&str; 100] = [$(stringify!($field)),*];
        };
    }
    fan! {
        f0 f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 f11 f12 f13 f14 f15 f16 f17 f18 f19 f20 f21 f22 f23
        f24 f25 f26 f27 f28 f29 f30 f31 f32 f33 f34 f35 f36 f37 f38 f39 f40 f41 f42 f43 f44 f45
        f46 f47 f48 f49 f50 f51 f52 f53 f54 f55 f56 f57 f58 f59 f60 f61 f62 f63 f64 f65 f66 f67
        f68 f69 f70 f71 f72 f73 f74 f75 f76 f77 f78 f79 f80 f81 f82 f83 f84 f85 f86 f87 f88 f89
        f90 f91 f92 f93 f94 f95 f96 f97 f98 f99
    }
    assert_eq!(trace!(Wide::default(), 0), FIELDS.map(|field| (1.0, field)));
}

#[test]
fn models_may_nest_forty_deep() {
    macro_rules! nest {
        ($($outer:ident($inner:ident))*) => {$(
            coupled! {
                #[derive(Default)]
                struct $outer { inner: $inner }
                inputs { job: u64 }
                outputs { done: u64 }
                couplings { self.job -> inner.job; inner.done -> self.done map |job| job + 1; }
            }
        )*};
    }
    nest! {
        L1(Delay) L2(L1) L3(L2) L4(L3) L5(L4) L6(L5) L7(L6) L8(L7) L9(L8) L10(L9) L11(L10)
        L12(L11) L13(L12) L14(L13) L15(L14) L16(L15) L17(L16) L18(L17) L19(L18) L20(L19)
        L21(L20) L22(L21) L23(L22) L24(L23) L25(L24) L26(L25) L27(L26) L28(L27) L29(L28)
        L30(L29) L31(L30) L32(L31) L33(L32) L34(L33) L35(L34) L36(L35) L37(L36) L38(L37)
        L39(L38) L40(L39)
    }
    assert_eq!(trace!(L40::default(), 0), [(1.0, 40)]);
}
