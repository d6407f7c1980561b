//! A distribution from a table. Its algorithm must not change.

use alloc::vec::Vec;

use rand_distr::Distribution;
use rand_xoshiro::rand_core::Rng;

use super::stream::unit;
use crate::ParameterError;
use crate::check::{finite, not_negative, positive, require};

/// A distribution from a table or from observations, by inversion. Each value takes one number from
/// the stream, and has the same bits on every platform and in every release.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Empirical {
    /// Values and cumulative chances, joined by straight lines. A discrete value has two points.
    points: Vec<(f64, f64)>,
}

impl Empirical {
    /// One of these values, from rows of `(value, weight)`.
    ///
    /// Refuses a value that is not finite, a negative weight, and a sum of weights that is not
    /// positive and finite.
    pub fn discrete(rows: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, ParameterError> {
        let (mut points, mut sum) = (Vec::new(), 0.0);
        for (value, weight) in rows {
            points.push((finite("value", value)?, sum));
            sum += not_negative("weight", weight)?;
            points.push((value, sum));
        }
        positive("sum of weights", sum)?;
        points.iter_mut().for_each(|(_, chance)| *chance /= sum);
        Ok(Self { points })
    }

    /// From rows of `(value, chance of at most that value)`, and uniform between them. A first
    /// chance above 0 is that of the first value itself.
    ///
    /// Refuses values that are not finite, values or chances that fall, a negative chance, and a
    /// last chance other than 1.
    pub fn continuous(rows: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, ParameterError> {
        let points: Vec<_> = rows.into_iter().collect();
        let Some(&(mut lower, _)) = points.first() else {
            return Err(ParameterError::new("rows", "empty", "at least one"));
        };
        let mut reached = 0.0;
        for &(value, chance) in &points {
            let rises = (0.0..f64::INFINITY).contains(&(finite("value", value)? - lower));
            lower = require(rises, "value", value, "in order, and a finite step from the last")?;
            let rises = (reached..=1.0).contains(&chance);
            reached = require(rises, "chance", chance, "cumulative, from 0 to 1")?;
        }
        require(reached == 1.0, "chance", reached, "1 in the last row")?;
        Ok(Self { points })
    }

    /// Continuous, with an equal chance between each observation and the next larger one.
    ///
    /// Refuses fewer than two observations, and one that is not finite.
    pub fn interpolated(
        observations: impl IntoIterator<Item = f64>,
    ) -> Result<Self, ParameterError> {
        let mut values: Vec<_> = observations.into_iter().collect();
        if values.len() < 2 {
            return Err(ParameterError::new("observations", values.len(), "at least 2"));
        }
        values.sort_unstable_by(f64::total_cmp);
        let gaps = (values.len() - 1) as f64;
        Self::continuous(values.iter().enumerate().map(|(rank, &x)| (x, rank as f64 / gaps)))
    }
}

impl Distribution<f64> for Empirical {
    fn sample<R: Rng + ?Sized>(&self, generator: &mut R) -> f64 {
        let drawn = unit(generator);
        let index = self.points.partition_point(|&(_, chance)| chance <= drawn);
        let (below, above) = self.points.split_at(index);
        match (below.last(), above.first()) {
            (Some(&(low, from)), Some(&(high, to))) => {
                (low + (high - low) * ((drawn - from) / (to - from))).min(high)
            }
            (None, Some(&(first, _))) => first,
            // Only an edited file ends below a chance of 1.
            (_, None) => f64::NAN,
        }
    }
}
