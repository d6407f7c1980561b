//! GR4J against its equations, and against values from airGR 1.7.6.

use devs_runtime::structure::ModelKind;

use super::*;

/// The equations of Perrin et al. (2003) in one loop, with a convolution over the whole past.
fn direct(Parameters { x1, x2, x3, x4 }: Parameters, days: &[[f64; 2]]) -> Vec<f64> {
    let c1 = |t: f64| if t < x4 { (t / x4).powf(2.5) } else { 1.0 };
    let c2 = |t: f64| match t / x4 {
        t if t <= 1.0 => 0.5 * t.powf(2.5),
        t if t < 2.0 => 1.0 - 0.5 * (2.0 - t).powf(2.5),
        _ => 1.0,
    };
    let (mut s, mut r, mut pr, mut q) = (0.3 * x1, 0.5 * x3, Vec::new(), Vec::new());
    for &[p, e] in days {
        let (pn, en, f) = ((p - e).max(0.0), (e - p).max(0.0), s / x1);
        let (a, b) = ((pn / x1).min(13.0).tanh(), (en / x1).min(13.0).tanh());
        let ps = x1 * (1.0 - f * f) * a / (1.0 + f * a);
        s = (s + ps - s * (2.0 - f) * b / (1.0 + (1.0 - f) * b)).max(0.0);
        let perc = s * (1.0 - (1.0 + (4.0 * s / (9.0 * x1)).powi(4)).powf(-0.25));
        s -= perc;
        pr.push(pn - ps + perc);
        let routed = |c: &dyn Fn(f64) -> f64| -> f64 {
            let past = pr.iter().rev().zip((0..).map(f64::from));
            past.map(|(pr, j)| pr * (c(j + 1.0) - c(j))).sum()
        };
        let exchange = x2 * (r / x3).powf(3.5);
        r = (r + 0.9 * routed(&c1) + exchange).max(0.0);
        let qr = r * (1.0 - (1.0 + (r / x3).powi(4)).powf(-0.25));
        r -= qr;
        q.push(qr + (0.1 * routed(&c2) + exchange).max(0.0));
    }
    q
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!((found - expected).abs() <= tolerance, "at {index}: {found}, not {expected}");
    }
}

#[test]
fn the_flows_are_those_of_the_equations() {
    let days = weather::generate(730);
    let others = [[350.0, -3.0, 40.0, 0.5], [1.0, -50.0, 5.0, 1.0], [1200.0, 3.0, 300.0, 20.0]];
    let others = others.map(|[x1, x2, x3, x4]| Parameters { x1, x2, x3, x4 });
    for parameters in others.into_iter().chain([Parameters::DEFAULT]) {
        assert_close(&simulate(parameters, &days).unwrap(), &direct(parameters, &days), 1e-10);
    }
}

#[test]
fn two_days_have_the_intermediate_values_of_airgr() {
    // Ps, Perc, S, Q9, Q1, F, Qr and R.
    #[rustfmt::skip]
    let expected = [
        [0.0, 0.00603615417, 77.01248872, 0.0007499030999, 4.166129437e-5, 0.08944900782, 0.6702180489, 43.53748086],
        [8.016065803, 0.00989844592, 85.01865607, 0.1145377079, 0.006363207683, 0.08540020936, 0.6363147789, 43.101104],
    ];
    // Only the difference of rain and demand acts: a deficit, and then a surplus.
    let (deficit, surplus) = (0.3, 8.9);
    let model = Catchment::new(Parameters::DEFAULT, &[[0.0, deficit], [surplus, 0.0]]).unwrap();
    let mut sim = Simulation::new(model).unwrap();
    macro_rules! sent {
        ($leaf:expr, $port:ident) => {{
            let mut alone = Simulation::new($leaf.clone()).unwrap();
            alone.step().unwrap().map(|_| alone.output().$port[0])
        }};
    }
    for (net_rain, expected) in [0.0, surplus].into_iter().zip(expected) {
        let mut found = [f64::NAN; 8];
        while sim.step().unwrap().is_some() && sim.output().flow.is_empty() {
            let Catchment { production, routing, .. } = sim.model();
            let seen = [
                sent!(production.soil, excess).map(|excess| net_rain - excess),
                sent!(production.percolation, water),
                Some(production.soil.level),
                sent!(routing.to_store, flow),
                sent!(routing.to_direct, flow),
                sent!(routing.exchange, gain),
                sent!(routing.store, flow),
                Some(routing.store.level),
            ];
            found = std::array::from_fn(|i| seen[i].unwrap_or(found[i]));
        }
        assert_close(&found, &expected, 1e-7);
    }
}

#[test]
fn every_day_agrees_with_a_reference_series_if_it_is_present() {
    let Some(path) = std::env::var_os("GR4J_REFERENCE") else {
        return eprintln!("skipped: GR4J_REFERENCE is not set");
    };
    let forcing = reader(&Flags::parse_from(["gr4j"])).read(&path).unwrap();
    let expected = Reader::new(["qsim_mm"]).read(&path).unwrap();
    let flows = simulate(Parameters::DEFAULT, forcing.rows()).unwrap();
    assert_close(&flows, expected.rows().as_flattened(), 1e-5);
}

#[test]
fn there_are_eleven_atomic_models_in_three_coupled_ones() {
    let structure = Structure::of(&Catchment::new(Parameters::DEFAULT, &[]).unwrap()).unwrap();
    let atomic = structure.models().iter().filter(|model| model.kind() == ModelKind::Atomic);
    assert_eq!((atomic.count(), structure.models().len()), (11, 14));
}

#[test]
fn bad_flags_are_refused() {
    let error = |flags: &[&str]| {
        run(&Flags::parse_from([&["gr4j"], flags].concat())).unwrap_err().to_string()
    };
    for (name, value) in [("x1", "0"), ("x2", "NaN"), ("x3", "-1"), ("x4", "0"), ("x4", "1e12")] {
        assert!(error(&[&format!("--{name}"), value]).starts_with(name));
    }
    assert!(error(&["--forcing", "a.csv", "--flows", "./a.csv"]).contains("overwritten"));
    assert_eq!(Flags::parse_from(["gr4j", "--x2", "-1.5e-1"]).x2, -0.15);
}
