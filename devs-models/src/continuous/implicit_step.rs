//! The output that a linearly implicit integrator chooses at a step.
//!
//! Near the present output q, the derivative is taken to be x' = a q + u(t), where a is the
//! integrator's own entry of the Jacobian. Let p = x - q, a polynomial of degree N.
//!
//! 1. The sum r = Σ aᴺ⁻ᵏ p⁽ᵏ⁾(0), over k from 0 to N, is the same whichever q is sent. It is the
//!    N-th derivative of the exact solution through x.
//! 2. If r / aᴺ is small enough, p can stay at that constant. Then q is the slow solution, x runs
//!    beside it, and nothing is left of the fast mode.
//! 3. Otherwise p = ±ΔQ (1 - s t)ᴺ: q starts a quantum away, and x comes to meet it at the time
//!    1 / s. The sum in 1 gives the sign and s.
//! 4. A change δ of q changes p' by a δ - δ', which gives the terms of δ one from another.

use crate::polynomial::Polynomial;

/// A change of the output.
pub(super) struct Step<const N: usize> {
    /// What to add to q.
    pub change: Polynomial<N>,
    /// Whether q is put on the slow solution, which makes this a stiff step.
    pub stiff: bool,
}

/// The step for the `N + 1` terms of x - q in `gap`, where `jacobian` is at most zero. The slow
/// solution is chosen if it is within `reach` of x, which is at least a `quantum`.
pub(super) fn plan<const N: usize>(
    gap: &[f64],
    jacobian: f64,
    quantum: f64,
    reach: f64,
) -> Step<N> {
    let decay = -jacobian;
    // r with the sign of p, and the size of aᴺ.
    let (mut residual, mut factor, mut power) = (gap[0], 1.0, 1.0);
    for (k, term) in gap.iter().enumerate().skip(1) {
        factor *= -(k as f64);
        residual = residual * decay + factor * term;
        power *= decay;
    }
    let (offset, rate) = if residual == 0.0 {
        (0.0, 0.0)
    } else if residual.abs() <= power * reach {
        (residual / power, 0.0)
    } else {
        (quantum.copysign(residual), meeting_rate::<N>(decay, residual.abs() / quantum))
    };

    // Term k + 1 of the present p, less that of the planned one.
    let mut planned = offset;
    let excess: [f64; N] = core::array::from_fn(|k| {
        planned *= -rate * (N - k) as f64 / (k + 1) as f64;
        gap[k + 1] - planned
    });
    // Each direction damps the rounding errors that the other would amplify.
    let mut change = [0.0; N];
    if decay > rate {
        let mut above = 0.0;
        for k in (0..N).rev() {
            above = (excess[k] - above) * (k + 1) as f64 / decay;
            change[k] = above;
        }
    } else {
        change[0] = gap[0] - offset;
        for k in 1..N {
            change[k] = excess[k - 1] - decay * change[k - 1] / k as f64;
        }
    }
    Step { change: Polynomial::new(change), stiff: rate == 0.0 && decay > 0.0 }
}

/// The s above zero at which Σ decayᴺ⁻ᵏ sᵏ N! / (N - k)! is `target`. The sum is convex and rises,
/// so Newton's method comes down to it from the root of the last term alone.
fn meeting_rate<const N: usize>(decay: f64, target: f64) -> f64 {
    let factorial: f64 = (1..=N).map(|k| k as f64).product();
    let mut rate = libm::pow(target / factorial, 1.0 / N as f64);
    loop {
        let (mut sum, mut slope, mut power) = (1.0, 0.0, 1.0);
        for k in (1..=N).map(|k| k as f64) {
            power *= decay;
            slope = k * (sum + rate * slope);
            sum = power + k * rate * sum;
        }
        let next = rate - (sum - target) / slope;
        if next < rate {
            rate = next;
        } else {
            return rate;
        }
    }
}
