//! Crossings that pile up fail the run, and those that only look alike do not.

use devs_models::continuous::*;
use devs_models::polynomial::Polynomial;
use devs_runtime::prelude::*;

use crate::assert_close;

/// The time at which the run fails, naming a block called `gauge`.
fn failure(model: impl Model<Time = f64>, start: f64, end: f64) -> Result<f64, String> {
    let mut sim = Simulation::builder(model).start_time(start).build().unwrap();
    let error = sim.run_until(start + end).err().ok_or("finished")?.to_string();
    let named = error.contains("gauge") && error.contains("pile up");
    if named { Ok(sim.now() - start) } else { Err(error) }
}

coupled! {
    /// A ball 1 m from a floor or a ceiling. It stays if it lands slower than `rest`.
    struct Ball<const N: usize> {
        gravity: Source<N>,
        velocity: Integrator<N>,
        height: Integrator<N>,
        gauge: Comparator<N>,
        impact: Sampler<N>,
        #[param]
        setting: Setting,
    }
    couplings {
        gravity.output -> velocity.derivative;
        velocity.output -> height.derivative, impact.input;
        height.output -> gauge.input;
        gauge.above -> impact.trigger filter_map |above| (above == self.setting.ceiling).then_some(());
        impact.sample -> height.reset map |_| self.setting.level;
        impact.sample -> velocity.reset map |v| self.setting.rebound(v);
        impact.sample -> velocity.derivative
            filter_map |v| (v.abs() < self.setting.rest).then_some(Polynomial::ZERO);
    }
}

#[derive(Clone, Copy, Debug)]
struct Setting {
    restitution: f64,
    level: f64,
    ceiling: bool,
    rest: f64,
}

impl Setting {
    fn rebound(self, velocity: f64) -> f64 {
        if velocity.abs() < self.rest { 0.0 } else { -self.restitution * velocity }
    }

    fn ball<const N: usize>(self, quantum: f64) -> Ball<N> {
        let down = if self.ceiling { 1.0 } else { -1.0 };
        Ball {
            gravity: Source::constant(9.81 * down).unwrap(),
            velocity: Integrator::new(0.0, quantum).unwrap(),
            height: Integrator::new(self.level - down, quantum).unwrap(),
            gauge: Comparator::new(self.level).unwrap(),
            impact: Sampler::triggered(),
            setting: self,
        }
    }

    /// The sum of the geometric series of flights.
    fn limit(self) -> f64 {
        (2.0_f64 / 9.81).sqrt() * (1.0 + self.restitution) / (1.0 - self.restitution)
    }
}

fn settings(rest: f64) -> impl Iterator<Item = (Setting, f64)> {
    let places = [(0.0, false, 0.0), (1000.3, false, -0.5), (-2.7, true, 0.0), (0.0, false, 1e6)];
    [0.0, 0.01, 0.2, 0.5, 0.8, 0.99].into_iter().flat_map(move |restitution| {
        places.map(|(level, ceiling, start)| (Setting { restitution, level, ceiling, rest }, start))
    })
}

fn balls_fail<const N: usize>(quantum: f64, slack: f64) {
    let wrong = settings(0.0).filter_map(|(setting, start)| {
        let limit = setting.limit();
        let found = failure(setting.ball::<N>(quantum), start, 2.0 * limit + 50.0);
        let near = found.as_ref().is_ok_and(|time| (time - limit).abs() <= slack * (1.0 + limit));
        (!near)
            .then(|| format!("N = {N}, {quantum}, {setting:?} from {start}: {found:?}, {limit}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn a_ball_with_no_rule_for_rest_fails_where_its_bounces_end() {
    for quantum in [1e-9, 1e-3, 100.0] {
        balls_fail::<3>(quantum, 1e-5);
    }
    balls_fail::<4>(1e-3, 1e-5);
}

#[test]
fn a_ball_of_order_two_fails_once_its_bounces_are_down_to_the_quantum() {
    balls_fail::<2>(1e-3, 4.0);
    balls_fail::<2>(1e-5, 0.5);
}

#[test]
fn a_ball_of_order_one_fails_too() {
    balls_fail::<1>(2e-3, 4.0);
}

#[test]
fn a_rebound_within_the_hysteresis_fails() {
    let setting = Setting { restitution: 0.5, level: 0.0, ceiling: false, rest: 0.0 };
    let gauge = Comparator::with_hysteresis(0.0, 0.01).unwrap();
    // The fourth rebound is 0.004 high, and ends 2.875 first falls after the start.
    let time = failure(Ball::<3> { gauge, ..setting.ball(1e-3) }, 0.0, 10.0).unwrap();
    assert_close(&[time], &[2.875 * (2.0_f64 / 9.81).sqrt()], 1e-9);
}

fn balls_rest<const N: usize>(quantum: f64, rest: f64) {
    for (setting, start) in settings(rest).filter(|(s, _)| (0.1..0.9).contains(&s.restitution)) {
        let ball = setting.ball::<N>(quantum);
        let mut sim = Simulation::builder(ball).start_time(start).build().unwrap();
        sim.run_until(start + 20.0).unwrap();
        assert_eq!(sim.model().height.at(start + 20.0), setting.level);
    }
}

#[test]
fn a_rule_for_rest_says_what_happens() {
    balls_rest::<1>(1e-3, 1.0);
    balls_rest::<2>(1e-5, 0.1);
    balls_rest::<3>(1e-3, 1e-4);
}

coupled! {
    /// x' = -1 above the threshold, and 0.7 below.
    struct Relay<const N: usize> { x: Integrator<N>, gauge: Comparator<N> }
    couplings {
        x.output -> gauge.input;
        gauge.above -> x.derivative map |above| Polynomial::constant(if above { -1.0 } else { 0.7 });
    }
}

fn relay<const N: usize>() {
    let relay = |gauge, quantum| Relay::<N> { x: Integrator::new(1.3, quantum).unwrap(), gauge };
    let plain = Comparator::new(0.3).unwrap();
    for quantum in [1e-2, 1e-4] {
        let time = failure(relay(plain.clone(), quantum), 0.0, 20.0).unwrap();
        assert_close(&[time], &[1.0], 1000.0 * quantum);
    }
    for gauge in [plain.allow_pile_up(), Comparator::with_hysteresis(0.299, 0.301).unwrap()] {
        let mut sim = Simulation::new(relay(gauge, 1e-3)).unwrap();
        sim.run_until(5.0).unwrap();
        assert_close(&[sim.model().x.at(5.0)], &[0.3], 3e-3);
    }
}

#[test]
fn a_sliding_relay_fails_unless_it_has_hysteresis_or_leave() {
    relay::<1>();
    relay::<2>();
    relay::<3>();
}

coupled! {
    /// Each tank loses 1. One hose fills whichever last ran dry.
    struct Tanks<const N: usize> {
        start: [Source<N>; 2],
        levels: [Integrator<N>; 2],
        gauges: [Comparator<N>; 2],
        #[param]
        hose: f64,
    }
    couplings {
        start[i].output -> levels[i].derivative;
        levels[i].output -> gauges[i].input;
        gauges[i].above -> levels[i].derivative
            filter_map |wet| (!wet).then_some(Polynomial::constant(self.hose - 1.0));
        gauges[i].above -> levels[1 - i].derivative
            filter_map |wet| (!wet).then_some(Polynomial::constant(-1.0));
    }
}

fn tanks<const N: usize>(quantum: f64) {
    for hose in [1.3, 1.5, 1.9] {
        let tanks = Tanks::<N> {
            start: [hose - 1.0, -1.0].map(|rate| Source::constant(rate).unwrap()),
            levels: [1.0; 2].map(|level| Integrator::new(level, quantum).unwrap()),
            gauges: [0.0; 2].map(|level| Comparator::new(level).unwrap()),
            hose,
        };
        // The total of 2 falls at 2 less the hose.
        let limit = 2.0 / (2.0 - hose);
        let time =
            failure(tanks, 0.0, 50.0).unwrap_or_else(|e| panic!("{N} {quantum} {hose}: {e}"));
        assert_close(&[time], &[limit], 200.0 * quantum * limit);
    }
}

#[test]
fn two_tanks_fail_as_both_run_dry() {
    tanks::<1>(1e-3);
    tanks::<2>(1e-3);
    tanks::<2>(1e-6);
    tanks::<3>(1e-9);
}

coupled! {
    struct Watched { signal: Source<2>, gauge: Comparator<2> }
    outputs { above: bool }
    couplings {
        signal.output -> gauge.input;
        gauge.above -> self.above;
    }
}

#[test]
fn fast_regular_waves_go_on_after_a_slow_approach() {
    let period = 1e-6;
    let slope = 4e-3 / period;
    let square = [[1e-3, 0.0], [-1e-3, 0.0]];
    let triangle = [[1e-3, -slope], [-1e-3, slope]];
    let sawtooth = [[1e-3, -slope / 4.0], [5e-4 - 1e-3, -slope / 4.0]];
    for (lead, wave) in [([1.0, 0.0], square), ([1.0, -0.999], triangle), ([1.0, -0.999], sawtooth)]
    {
        let waves = (0..1000).map(|k| (1.0 + k as f64 * period / 2.0, wave[k % 2]));
        let signal = Source::new(Trajectory::new([(0.0, lead)].into_iter().chain(waves)).unwrap());
        let gauge = Comparator::new(0.0).unwrap();
        let (mut sim, mut switches) = (Simulation::new(Watched { signal, gauge }).unwrap(), 0);
        sim.run_until_with(1.0 + 499.6 * period, |_, _| switches += 1).unwrap();
        assert_eq!(switches, 1000);
    }
}

coupled! {
    /// x'' = -x - x', with a comparator on its equilibrium.
    struct Settling<const N: usize> {
        x: Integrator<N>,
        v: Integrator<N>,
        force: Sum<N>,
        gauge: Comparator<N>,
    }
    outputs { above: bool }
    couplings {
        gauge.above -> self.above;
        x.output -> force.input[0], gauge.input;
        v.output -> force.input[1], x.derivative;
        force.output -> v.derivative;
    }
}

fn settles<const N: usize>() {
    for quantum in [3e-2, 1e-2, 1e-3, 1e-4] {
        let [x, v] = [1.0, 0.0].map(|initial| Integrator::<N>::new(initial, quantum).unwrap());
        let (force, gauge) = (Sum::new([-1.0, -1.0]).unwrap(), Comparator::new(0.0).unwrap());
        assert_eq!(failure(Settling { x, v, force, gauge }, 0.0, 1000.0), Err("finished".into()));
    }
}

#[test]
fn steps_about_an_equilibrium_are_no_pile_up() {
    settles::<1>();
    settles::<2>();
    settles::<3>();
}
