//! Real roots from time 0 onwards, for any degree.
//!
//! A polynomial is monotonic between the roots of its derivative, which are found in the same way.
//! So a stretch whose ends differ in sign holds one simple root, and a repeated root is an end whose
//! value is lost in rounding. The leading coefficient is never a divisor above degree 1, so it may
//! be as small as it likes.

/// How a curve meets a level. One that starts on the level rises or falls at time 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Contact {
    /// It passes from below to above.
    Rising,
    /// It passes from above to below.
    Falling,
    /// It comes within rounding error of the level, and turns back.
    Touching,
}

/// A time at which a curve meets a level.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Root {
    /// The time since the event.
    pub time: f64,
    /// How it meets the level.
    pub contact: Contact,
}

/// Reports, in order, the times at which the polynomial equals `level`.
pub(crate) fn each(coefficients: &[f64], level: f64, report: &mut dyn FnMut(Root)) {
    if level.is_finite() && coefficients.iter().all(|c| c.is_finite()) {
        let degree = coefficients.iter().rposition(|&c| c != 0.0).unwrap_or(0);
        Curve { coefficients: &coefficients[..=degree], order: 0, level }.roots(report);
    }
}

/// The derivative of some order of a polynomial, over the factorial of that order, less a level.
struct Curve<'a> {
    coefficients: &'a [f64],
    order: usize,
    level: f64,
}

impl Curve<'_> {
    fn degree(&self) -> usize {
        self.coefficients.len() - 1 - self.order
    }

    /// The value, the slope, and the sum of the sizes of the terms.
    fn evaluate(&self, time: f64) -> (f64, f64, f64) {
        let degree = self.degree();
        let mut binomial = (1..=self.order).fold(1.0, |b, i| b * (degree + i) as f64 / i as f64);
        let (mut value, mut slope, mut size) = (0.0, 0.0, 0.0);
        for k in (1..=degree).rev() {
            let term = self.coefficients[k + self.order] * binomial;
            value = (value + term) * time;
            slope = slope * time + term * k as f64;
            size = (size + term.abs()) * time;
            binomial = binomial * k as f64 / (k + self.order) as f64;
        }
        let constant = self.coefficients[self.order];
        (value + (constant - self.level), slope, size + constant.abs())
    }

    /// The sign of the value, or 0 if rounding hides it. At time 0 there is no rounding.
    fn sign(&self, time: f64) -> i8 {
        let (value, _, size) = self.evaluate(time);
        let rounded = time > 0.0 && size.is_finite();
        let noise = if rounded { size * f64::EPSILON * (self.degree() + 1) as f64 } else { 0.0 };
        i8::from(value > noise) - i8::from(value < -noise)
    }

    fn roots(&self, report: &mut dyn FnMut(Root)) {
        if self.degree() == 0 {
            return;
        }
        // The last end, the last sign other than 0, and a root whose far side is not yet known.
        let (mut from, mut before) = (0.0, self.sign(0.0));
        let mut open = (before == 0).then_some(0.0);
        let mut stretch = |to: f64| {
            let after = self.sign(to);
            if after == 0 {
                open.get_or_insert(to);
            } else {
                let contact = match after {
                    _ if after == before => Contact::Touching,
                    1 => Contact::Rising,
                    _ => Contact::Falling,
                };
                let crossing = || (after != before).then(|| self.refine(from, to, after > 0));
                if let Some(time) = open.take().or_else(crossing) {
                    report(Root { time, contact });
                }
                before = after;
            }
            from = to;
        };
        let slope = Curve { order: self.order + 1, level: 0.0, ..*self };
        slope.roots(&mut |turn| stretch(turn.time));
        stretch(f64::MAX);
    }

    /// The one root between two times.
    fn refine(&self, mut low: f64, mut high: f64, rising: bool) -> f64 {
        if self.degree() == 1 {
            let (value, slope, _) = self.evaluate(0.0);
            return (-value / slope).max(low).min(high);
        }
        // Halving the bit patterns takes at most 63 steps, whatever the size of the root.
        let halve = |low: f64, high: f64| f64::from_bits(low.to_bits().midpoint(high.to_bits()));
        let (mut time, mut newton_steps) = (halve(low, high), 0..8);
        while low < time && time < high {
            let (value, slope, _) = self.evaluate(time);
            let newton = time - value / slope;
            if value == 0.0 || (newton == time && slope.is_finite()) {
                return time;
            }
            *(if (value > 0.0) == rising { &mut high } else { &mut low }) = time;
            let near = high < 2.0 * low && low < newton && newton < high;
            time = if near && newton_steps.next().is_some() { newton } else { halve(low, high) };
        }
        high
    }
}
