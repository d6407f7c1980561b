use devs_models::polynomial::Contact::{Falling, Rising, Touching};
use devs_models::polynomial::Polynomial;

use crate::assert_close;

fn with_roots(roots: &[f64]) -> Polynomial<8> {
    let factors = roots.iter().map(|root| Polynomial::new([-root, 1.0]).resized());
    factors.fold(Polynomial::constant(1.0), |product, factor| product * factor)
}

fn times<const N: usize>(polynomial: Polynomial<N>, level: f64) -> Vec<f64> {
    polynomial.roots(level).map(|root| root.time).collect()
}

/// Numbers spread over -1 to 1.
fn noise() -> impl FnMut() -> f64 {
    let mut state = 1_u64;
    move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
    }
}

#[test]
fn arithmetic_agrees_with_working_by_hand() {
    let (p, q) = (Polynomial::new([1.0, 2.0, 3.0]), Polynomial::new([4.0, 5.0, 6.0]));
    assert_eq!(p.at(2.0), 17.0);
    assert_eq!(p.shifted(2.0), [17.0, 14.0, 3.0].into());
    assert_eq!(p.derivative(), [2.0, 6.0, 0.0].into());
    assert_eq!(p * q, [4.0, 13.0, 28.0].into());
    assert_eq!(p.resized() * q.resized(), [4.0, 13.0, 28.0, 27.0, 18.0].into());
    assert_eq!((-p * 2.0 + q + 1.0) / 2.0, [1.5, 0.5, 0.0].into());
    assert_eq!(q - p - 3.0, [0.0, 3.0, 3.0].into());
}

#[test]
fn constants_and_polynomials_that_are_not_finite_have_no_roots() {
    assert_eq!(Polynomial::new([2.0]).shifted(9.0).at(5.0), 2.0);
    assert_eq!(Polynomial::new([2.0]).roots(2.0).count(), 0);
    assert_eq!(Polynomial::<4>::ZERO.roots(0.0).count(), 0);
    assert_eq!(Polynomial::new([1.0, f64::NAN]).roots(0.0).count(), 0);
}

#[test]
fn simple_roots_are_found_at_every_scale() {
    for scale in [1e-30, 1e-9, 1.0, 1e9, 1e30] {
        let polynomial = with_roots(&[-2.0, 0.1, 0.7, 1.3, 2.9, 5.0, 40.0].map(|r| r * scale));
        let found: Vec<_> = times(polynomial, 0.0).iter().map(|time| time / scale).collect();
        assert_close(&found, &[0.1, 0.7, 1.3, 2.9, 5.0, 40.0], 1e-12);
    }
}

#[test]
fn a_repeated_root_comes_once_and_crosses_only_if_odd() {
    let mut noise = noise();
    for repeats in (2..=6).cycle().take(1000) {
        let root = 2.0 + noise();
        let polynomial = with_roots(&[vec![root; repeats], vec![9.0]].concat());
        assert_close(&times(polynomial, 0.0), &[root, 9.0], 1e-9);
        let crossing = if repeats % 2 == 1 { root } else { 9.0 };
        assert_close(polynomial.first_crossing(0.0).as_slice(), &[crossing], 1e-9);
    }
}

#[test]
fn a_tangent_is_told_from_a_near_miss_and_a_shallow_dip() {
    let bowl = with_roots(&[0.3, 0.3]) + 5.0;
    assert_close(bowl.first(Touching, 5.0).as_slice(), &[0.3], 1e-15);
    assert_eq!(bowl.roots(5.0 - 1e-12).count(), 0);
    assert_close(&times(bowl, 5.0 + 1e-12), &[0.3 - 1e-6, 0.3 + 1e-6], 1e-8);
}

#[test]
fn roots_at_and_near_zero_keep_their_direction() {
    let bounce = Polynomial::new([0.0, 10.0, -5.0]);
    assert_eq!(bounce.first(Rising, 0.0), Some(0.0));
    assert_close(bounce.first(Falling, 0.0).as_slice(), &[2.0], 1e-15);
    assert_eq!(Polynomial::new([0.0, 0.0, 0.0, -1.0]).first(Falling, 0.0), Some(0.0));
    assert_close(&times(with_roots(&[1e-200, 1.0]), 0.0)[..1], &[1e-200], 1e-215);
    assert_close(&times(with_roots(&[-1e-200, 1.0]), 0.0), &[1.0], 1e-15);
}

#[test]
fn a_vanishing_leading_coefficient_does_no_harm() {
    for tiny in [0.0, 5e-324, -5e-324, 1e-300, -1e-300, 1e-100, -1e-20] {
        let found = times(Polynomial::new([2.0, -3.0, 1.0, tiny, tiny]), 0.0);
        assert_close(&found[..2], &[1.0, 2.0], 1e-14);
        assert!(found[2..].iter().all(|&far| tiny < 0.0 && far > 1e9), "{found:?}");
    }
    assert_close(&times(Polynomial::new([1.0, 0.0, -1e-200]), 0.0), &[1e100], 1e85);
}

#[test]
fn roots_agree_with_a_scan() {
    let (mut noise, mut total) = (noise(), 0);
    for _ in 0..400 {
        let polynomial = Polynomial::<7>::new(std::array::from_fn(|_| noise()));
        let level = noise();
        let above = |step: u32| polynomial.at(f64::from(step) / 1000.0) > level;
        let changes = (0..4000).filter(|&step| above(step) != above(step + 1));
        let scan: Vec<_> = changes.map(|step| (f64::from(step) + 0.5) / 1000.0).collect();
        let mut found = times(polynomial, level);
        found.retain(|&time| time <= 4.0);
        assert_close(&found, &scan, 0.0005);
        total += scan.len();
    }
    assert!(total > 200);
}

/// The expected values are the Maclaurin series.
#[test]
fn functions_give_the_first_taylor_coefficients() {
    let t = Polynomial::new([0.0, 1.0, 0.0, 0.0, 0.0, 0.0]);
    let geometric = [1.0; 6];
    let arctangent = [0.0, 1.0, 0.0, -1.0 / 3.0, 0.0, 0.2];
    for (found, expected) in [
        (1.0 / (1.0 - t), geometric),
        ((1.0 + t).divided_by(1.0 - t * t), geometric),
        ((1.0 - t).powi(-2), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]),
        ((1.0 + 4.0 * t).sqrt(), [1.0, 2.0, -2.0, 4.0, -10.0, 28.0]),
        ((1.0 - 4.0 * t).powf(-0.5), [1.0, 2.0, 6.0, 20.0, 70.0, 252.0]),
        ((1.0 + t).pow(t), [1.0, 0.0, 1.0, -0.5, 5.0 / 6.0, -0.75]),
        (t.exp(), [1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0]),
        ((1.0 + t).ln(), [0.0, 1.0, -0.5, 1.0 / 3.0, -0.25, 0.2]),
        (t.sin(), [0.0, 1.0, 0.0, -1.0 / 6.0, 0.0, 1.0 / 120.0]),
        (t.cos(), [1.0, 0.0, -0.5, 0.0, 1.0 / 24.0, 0.0]),
        (t.tan(), [0.0, 1.0, 0.0, 1.0 / 3.0, 0.0, 2.0 / 15.0]),
        (t.tanh(), [0.0, 1.0, 0.0, -1.0 / 3.0, 0.0, 2.0 / 15.0]),
        (t.asin(), [0.0, 1.0, 0.0, 1.0 / 6.0, 0.0, 0.075]),
        (t.atan(), arctangent),
        (t.atan2(Polynomial::constant(1.0)), arctangent),
        ((-t).abs(), *t.coefficients()),
        (t.max(t * t), *t.coefficients()),
        (t.min(t * t), [0.0, 0.0, 1.0, 0.0, 0.0, 0.0]),
    ] {
        assert_close(found.coefficients(), &expected, 1e-13);
    }
    for outside in [t.ln(), t.recip(), (t - 1.0).sqrt(), (t + 2.0).acos()] {
        assert!(outside.value().is_nan());
    }
}

#[test]
fn the_type_of_a_divisor_is_inferred() {
    let half = Polynomial::new([2.0, 4.0]) / "2".parse().unwrap();
    assert_eq!(half.coefficients(), &[1.0, 2.0]);
}
