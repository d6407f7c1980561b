//! Components with awkward names, from `macro_rules!`, and from another crate.

use devs_runtime::multi::{Component, Propose, View};
use devs_runtime::{Grid, component, moore, multicomponent};
use macros_fixture::{Adder, Totals};

use crate::components::run;

#[test]
fn names_may_be_raw_or_those_of_generated_code() {
    #[allow(unused_imports, reason = "generated code must use none of them")]
    use crate::names::hiding::*;

    #[component(
        reads(model: Desk, world: Desk, holder[]: Desk, reads[]: Desk, r#type: Desk),
        writes(r#type: Desk, post[]: Desk)
    )]
    #[derive(Clone)]
    struct Desk(u8);
    impl Component for Desk {
        fn time_advance(&self, _: &View<'_, Self>) -> f64 {
            1.0
        }
        fn internal(&self, view: &View<'_, Self>, propose: &mut Propose<'_, Self>) {
            let many = view.holder.iter().chain(view.reads.iter()).map(|desk| desk.0).sum::<u8>();
            propose.r#type.send(Self(view.model.0 + view.world.0 + view.r#type.0 + many));
        }
    }
    multicomponent! {
        struct Member { r#in: [Desk; 2], #[param] model: u8 }
        influences {
            r#in.model = r#in[0];
            r#in.world = r#in[::core::primitive::usize::from(self.model)];
            r#in.holder = r#in[..];
            r#in[binder].reads = r#in[add] for add in 0..binder;
            r#in[i].r#type = r#in[i];
            r#in.post = r#in[..];
        }
    }
    let sim = run!(Member { r#in: [Desk(1), Desk(10)], model: 1 }, 1.0);
    assert_eq!(sim.model().r#in.each_ref().map(|desk| desk.0), [11 + 1 + 11, 11 + 10 + 11 + 1]);
}

#[test]
fn both_macros_may_be_called_from_macro_rules() {
    macro_rules! space {
        ($cell:ident, $role:ident: $target:ty, $field:ident = $value:expr, $counts:expr) => {
            #[component(reads($role[]: $target))]
            #[derive(Clone)]
            struct $cell(usize);
            impl Component for $cell {
                fn time_advance(&self, _: &View<'_, Self>) -> f64 {
                    1.0
                }
                fn internal(&self, view: &View<'_, Self>, propose: &mut Propose<'_, Self>) {
                    propose.to_self(Self(view.$role.len()));
                }
            }
            multicomponent! {
                struct Space { $field: Grid<$target, 1> }
                influences { $field.$role = $value; }
            }
            let sim = run!(Space { $field: Grid::new([3], $cell(0)) }, 1.0);
            assert!(sim.model().$field.iter().map(|cell| cell.0).eq($counts));
        };
    }
    {
        space!(Cell, around: Cell, cells = moore(1), [1, 2, 1]);
    }
    {
        space!(Cell, all: Cell, cells = cells[..], [3, 3, 3]);
    }
}

#[test]
fn components_may_come_from_another_crate() {
    multicomponent! {
        struct Row { cells: Grid<Adder, 1> }
        crate = macros_fixture::engine;
        influences { cells.around = moore(1); }
    }
    let sim = run!(Row { cells: Grid::from_fn([3], |[x]| Adder(1 << x)) }, 1.0);
    assert!(sim.model().cells.iter().map(|cell| cell.0).eq([3, 7, 6]));
    let sim = run!(Totals { adders: [Adder(1), Adder(2)] }, 1.0);
    assert!(sim.model().adders.iter().map(|cell| cell.0).eq([4, 5]));
}
