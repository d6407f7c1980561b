//! Domains on fields: their forms, and when they are checked.

use std::ops::RangeInclusive;

use devs_runtime::Cause;
use devs_runtime::prelude::*;

/// Checks the path, the field or port, the value and the time of an error.
#[track_caller]
pub fn assert_outside<R>(result: Result<R, SimError>, expected: (&str, &str, &str), time: f64) {
    let error = result.err().expect("a value is outside its domain");
    let Cause::OutsideDomain { name, value, .. } = error.cause() else { panic!("{error}") };
    assert_eq!(((error.path(), *name, value.as_str()), error.time()), (expected, time.into()));
}

pub fn checked<M: Model>(model: M, check: bool) -> Simulation<M> {
    Simulation::builder(model).check_domains(check).build().unwrap()
}

const PERCENT: RangeInclusive<u8> = 0..=100;

fn is_short(text: &str) -> bool {
    text.len() < 4
}

#[test]
fn each_form_of_domain() {
    #[atomic]
    #[derive(Clone)]
    struct Forms {
        #[domain(0.0..1.0)]
        range: f64,
        #[domain(["on", "off"])]
        list: &'static str,
        #[domain(PERCENT)]
        constant: u8,
        #[domain(1..)]
        #[domain(|n| n % 2 == 0)]
        both: i32,
        #[domain(is_short)]
        function: String,
        #[domain(Self::is_odd)]
        associated: u8,
        #[domain(char::is_ascii)]
        method: char,
        #[domain(..=self.constant)]
        below: u8,
        #[domain(|items| items.len() <= self.below.into())]
        r#ref: Vec<u8>,
    }
    impl Forms {
        fn is_odd(n: &u8) -> bool {
            n % 2 == 1
        }
    }
    impl Atomic for Forms {}
    let good = Forms {
        range: 0.0,
        list: "off",
        constant: 100,
        both: 2,
        function: "abc".into(),
        associated: 1,
        method: 'a',
        below: 1,
        r#ref: vec![7],
    };
    assert!(Simulation::new(good.clone()).is_ok());
    let refuses = |spoil: fn(&mut Forms), name, value| {
        let mut model = good.clone();
        spoil(&mut model);
        assert_outside(Simulation::new(model), ("", name, value), 0.0);
    };
    refuses(|m| m.range = 1.0, "range", "1.0");
    refuses(|m| m.range = f64::NAN, "range", "NaN");
    refuses(|m| m.list = "dim", "list", "\"dim\"");
    refuses(|m| m.constant = 101, "constant", "101");
    refuses(|m| m.both = 0, "both", "0");
    refuses(|m| m.both = 3, "both", "3");
    refuses(|m| m.function.push('d'), "function", "\"abcd\"");
    refuses(|m| m.associated = 2, "associated", "2");
    refuses(|m| m.method = 'é', "method", "'é'");
    refuses(|m| m.constant = 0, "below", "1");
    refuses(|m| m.r#ref.push(8), "ref", "[7, 8]");
}

#[test]
fn enums_and_generic_types() {
    #[atomic]
    enum Phase {
        Idle,
        Busy((), #[domain(1..=3)] u8),
        Down {
            #[domain(..0)]
            since: i32,
        },
    }
    impl Atomic for Phase {}
    for phase in [Phase::Idle, Phase::Busy((), 3), Phase::Down { since: -1 }] {
        assert!(Simulation::new(phase).is_ok());
    }
    assert_outside(Simulation::new(Phase::Busy((), 4)), ("", "1", "4"), 0.0);
    assert_outside(Simulation::new(Phase::Down { since: 0 }), ("", "since", "0"), 0.0);

    #[atomic]
    struct Capped<T: PartialOrd, const N: usize> {
        #[domain(|value| *value <= self.cap)]
        value: T,
        cap: T,
        #[domain(..N)]
        slot: usize,
    }
    impl<T: PartialOrd, const N: usize> Atomic for Capped<T, N> {}
    let start = |value, slot| Simulation::new(Capped::<_, 2> { value, cap: 5, slot });
    assert!(start(5, 1).is_ok());
    assert_outside(start(6, 1), ("", "value", "a value without `Debug`"), 0.0);
    assert_outside(start(5, 2), ("", "slot", "2"), 0.0);
}

/// Gains 1 each second.
#[atomic]
#[derive(Clone)]
struct Tank(#[domain(0..=3)] i32);

impl Atomic for Tank {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn internal(&mut self, _: &mut Context) {
        self.0 += 1;
    }
}

/// So does this.
#[component]
#[derive(Clone)]
struct Pond {
    #[domain(0..=3)]
    level: i32,
}

impl Component for Pond {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        1.0
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self(Self { level: self.level + 1 });
    }
}

multicomponent! {
    #[derive(Clone)]
    struct Marsh { ponds: Grid<Pond>, #[param] #[domain(1..)] depth: u8 }
}

coupled! {
    #[derive(Clone)]
    struct Site { tanks: Vec<Tank>, marsh: Marsh, #[domain(|&n| n < self.tanks.len())] #[param] spare: usize }
}

coupled! {
    #[derive(Clone)]
    struct Estate { site: Site }
}

fn estate(change: fn(&mut Site)) -> Estate {
    let marsh = Marsh { ponds: Grid::new([2, 2], Pond { level: 0 }), depth: 1 };
    let mut site = Site { tanks: vec![Tank(0); 2], marsh, spare: 0 };
    change(&mut site);
    Estate { site }
}

#[test]
fn build_reset_restore_and_replace_always_check() {
    let refuses = |spoil: fn(&mut Site), expected| {
        let builder = Simulation::builder(estate(spoil)).check_domains(false);
        assert_outside(builder.start_time(-1.0).build(), expected, -1.0);

        let mut sim = checked(estate(|_| {}), false);
        sim.run_until(1.5).unwrap();
        let mut snapshot = sim.snapshot().unwrap();
        spoil(&mut snapshot.model_mut().site);
        assert_outside(sim.restore(snapshot), expected, 1.5);
        assert_outside(sim.replace("site", estate(spoil).site, 0.0), expected, 1.5);
        assert_eq!((sim.step(), sim.model().site.tanks[1].0), (Ok(Some(2.0)), 2));
        assert_outside(sim.reset(estate(spoil)), expected, 0.0);
        assert_outside(sim.step(), expected, 0.0);
    };
    refuses(|site| site.tanks[1].0 = -1, ("site.tanks[1]", "0", "-1"));
    refuses(|site| site.marsh.ponds[[0, 1]].level = 4, ("site.marsh.ponds[[0, 1]]", "level", "4"));
    refuses(|site| site.marsh.depth = 0, ("site.marsh", "depth", "0"));
    refuses(|site| site.spare = 2, ("site", "spare", "2"));
}

#[test]
fn transitions_are_checked_on_request_and_in_a_debug_build() {
    let overflows = |fill: fn(&mut Site), expected| {
        assert_outside(checked(estate(fill), true).run_until(9.0), expected, 2.0);
        assert_eq!(
            checked(estate(fill), false).fork().unwrap().run_until(9.0),
            Ok(Outcome::Finished)
        );
        assert_eq!(
            Simulation::new(estate(fill)).unwrap().run_until(9.0).is_err(),
            cfg!(debug_assertions)
        );
    };
    overflows(|site| site.tanks[1].0 = 2, ("site.tanks[1]", "0", "4"));
    overflows(
        |site| site.marsh.ponds[[1, 0]].level = 2,
        ("site.marsh.ponds[[1, 0]]", "level", "4"),
    );
}

#[test]
fn the_message_quotes_the_domain() {
    let error = Simulation::new(estate(|site| site.marsh.ponds[0].level = 7)).unwrap_err();
    assert_eq!(
        error.to_string(),
        "`site.marsh.ponds[[0, 0]]`, at time 0: the field `level` has 7, which is outside its domain `0..=3`"
    );
}
