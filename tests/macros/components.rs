//! Unusual items under `#[component]` and in `multicomponent!`.

use devs_runtime::prelude::*;

/// The model after its events up to `time`.
macro_rules! run {
    ($model:expr, $time:expr) => {{
        let mut sim = ::devs_runtime::Simulation::new($model).unwrap();
        sim.run_until($time).unwrap();
        sim
    }};
}
pub(crate) use run;

/// Takes the value of its influencer once a unit of time.
#[component(reads(left: Self), time = T)]
#[derive(Clone)]
struct Shift<V: Clone, T: Time = f64>(V, T);

impl<V: Clone, T: Time> Component for Shift<V, T> {
    fn time_advance(&self, _: &View<'_, Self>) -> T {
        self.1
    }
    fn internal(&self, view: &View<'_, Self>, propose: &mut Propose<'_, Self>) {
        propose.to_self(Self(view.left.0.clone(), self.1));
    }
}

#[test]
fn a_multicomponent_may_be_generic_over_state_time_and_length() {
    multicomponent! {
        struct Ring<V, T: Time, const N: usize> where V: Clone { cells: [Shift<V, T>; N] }
        time = T;
        influences { cells[i].left = cells[(i + N - 1) % N]; }
    }
    let sim = run!(Ring { cells: ['a', 'b', 'c'].map(|letter| Shift(letter, 1.0)) }, 1.0);
    assert_eq!(sim.model().cells.each_ref().map(|cell| cell.0), ['c', 'a', 'b']);
    let second = Ticks::from_secs(1);
    let sim = run!(Ring { cells: [1, 2, 3].map(|n| Shift(n, second)) }, Ticks::from_secs(2));
    assert_eq!(sim.model().cells.each_ref().map(|cell| cell.0), [2, 3, 1]);
}

#[test]
fn a_state_may_borrow() {
    multicomponent! {
        struct Swap<'a> { a: Shift<&'a str>, b: Shift<&'a str> }
        influences { a.left = b; b.left = a; }
    }
    let word = String::from("ab");
    let sim = run!(Swap { a: Shift(&word[..1], 1.0), b: Shift(&word[1..], 1.0) }, 1.0);
    assert_eq!((sim.model().a.0, sim.model().b.0), ("b", "a"));
}

#[test]
fn an_enum_may_be_a_component_in_a_grid_of_any_dimension() {
    #[component(wakes, reads(around[]: Self))]
    #[derive(Clone, PartialEq)]
    enum Lamp<const DELAY: u8> {
        Off,
        On,
    }
    impl<const DELAY: u8> Component for Lamp<DELAY> {
        fn time_advance(&self, view: &View<'_, Self>) -> f64 {
            let lights = *self == Self::Off && view.around.iter().any(|lamp| *lamp == Self::On);
            if lights { DELAY.into() } else { f64::INFINITY }
        }
        fn internal(&self, _: &View<'_, Self>, propose: &mut Propose<'_, Self>) {
            propose.to_self(Self::On);
        }
    }
    multicomponent! {
        struct Hall<const D: usize> { lamps: Grid<Lamp<2>, D> }
        influences { lamps.around = von_neumann(1); }
    }
    fn lit<const D: usize>() -> usize {
        let lamps = Grid::from_fn([5; D], |at| if at == [2; D] { Lamp::On } else { Lamp::Off });
        run!(Hall { lamps }, 3.0).model().lamps.iter().filter(|lamp| **lamp == Lamp::On).count()
    }
    assert_eq!([lit::<1>(), lit::<2>(), lit::<3>()], [3, 5, 7]);
}

#[test]
fn generic_components_may_refer_to_each_other_and_have_ports() {
    #[component(inputs(job: M), writes(shelf: Shelf<M>), proposal = ())]
    struct Clerk<M: Message>(Vec<M>, u8);
    impl<M: Message> Component for Clerk<M> {
        fn external(
            &self,
            _: &View<'_, Self>,
            input: &Self::Input,
            propose: &mut Propose<'_, Self>,
        ) {
            propose.shelf.send(Shelf(self.0.iter().chain(input.job.iter()).cloned().collect()));
        }
        fn reaction(&mut self, _: &mut Context, thanks: &Proposals<'_, Self>) {
            self.1 += u8::try_from(thanks.len()).unwrap();
        }
    }

    #[component(outputs(done: M), writes(clerk: Clerk<M>))]
    #[derive(Clone)]
    struct Shelf<M: Message>(Vec<M>);
    impl<M: Message> Component for Shelf<M> {
        fn time_advance(&self, _: &View<'_, Self>) -> f64 {
            if self.0.is_empty() { f64::INFINITY } else { 1.0 }
        }
        fn output(&self, _: &View<'_, Self>, out: &mut Self::Output) {
            out.done.extend(self.0.iter().cloned());
        }
        fn internal(&self, _: &View<'_, Self>, propose: &mut Propose<'_, Self>) {
            propose.to_self(Self(Vec::new()));
            propose.clerk.send(());
        }
    }

    multicomponent! {
        struct Office<M: Message> { clerk: Clerk<M>, shelf: Shelf<M> }
        inputs { job: M }
        outputs { done: M }
        influences { clerk.shelf = shelf; shelf.clerk = clerk; }
    }
    let office = Office { clerk: Clerk(vec!['a'], 0), shelf: Shelf(Vec::new()) };
    assert_eq!(trace!(office, 'b'), [(1.0, 'a'), (1.0, 'b')]);
}

mod hidden {
    use devs_runtime::prelude::*;

    /// Doubles the count of a private component once a unit of time.
    #[component(reads(count: Count), writes(count: Count))]
    #[derive(Clone, Default)]
    pub struct Doubler;

    impl Component for Doubler {
        fn time_advance(&self, _: &View<'_, Self>) -> f64 {
            1.0
        }
        fn internal(&self, view: &View<'_, Self>, propose: &mut Propose<'_, Self>) {
            propose.count.send(Count(2 * view.count.0 + 1));
        }
    }

    #[component]
    #[derive(Clone, Default)]
    struct Count(u8);
    impl Component for Count {}

    multicomponent! {
        #[derive(Default)]
        pub struct Counter { doubler: Doubler, count: Count }
        influences { doubler.count = count; }
    }

    impl Counter {
        pub fn count(&self) -> u8 {
            self.count.0
        }
    }
}

#[test]
fn public_items_may_use_private_components() {
    assert_eq!(run!(hidden::Counter::default(), 3.0).model().count(), 7);
}

#[test]
fn a_multicomponent_may_be_empty() {
    multicomponent! { struct Nothing {} }
    assert_eq!(Simulation::new(Nothing {}).unwrap().step().unwrap(), None);
}
