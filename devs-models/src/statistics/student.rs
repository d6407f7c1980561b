//! Student's t distribution.

use core::f64::consts::{FRAC_PI_2, SQRT_2};

/// Above these degrees of freedom, a series in their inverse takes over from the exact sum.
const EXACT_UP_TO: u64 = 2000;

/// The t for which P(|T| ≤ t) is `confidence`.
pub(super) fn critical_value(confidence: f64, freedom: u64) -> f64 {
    let n = freedom as f64;
    if freedom <= EXACT_UP_TO {
        return libm::sqrt(n) * libm::tan(solve(confidence, FRAC_PI_2, |at| within(at, freedom)));
    }
    let z = solve(confidence, 10.0, |z| libm::erf(z / SQRT_2));
    let square = z * z;
    z * (1.0 + (square + 1.0) / (4.0 * n) + ((5.0 * square + 16.0) * square + 3.0) / (96.0 * n * n))
}

/// P(|T| ≤ √freedom · tan(angle)), which is a finite sum of powers of the cosine.
fn within(angle: f64, freedom: u64) -> f64 {
    let (sin, cos) = libm::sincos(angle);
    let odd = freedom % 2;
    let (mut sum, mut term) = (0.0, if odd == 1 { cos } else { 1.0 });
    for power in (odd..freedom - 1).step_by(2) {
        sum += term;
        term *= cos * cos * (power + 1) as f64 / (power + 2) as f64;
    }
    if odd == 1 { (angle + sin * sum) / FRAC_PI_2 } else { sin * sum }
}

/// Where, between 0 and `high`, a rising function reaches `target`.
fn solve(target: f64, mut high: f64, rising: impl Fn(f64) -> f64) -> f64 {
    let mut low = 0.0;
    for _ in 0..64 {
        let middle = f64::midpoint(low, high);
        *(if rising(middle) < target { &mut low } else { &mut high }) = middle;
    }
    high
}
