//! Made-up weather for a temperate catchment.

use std::f64::consts::TAU;

/// Rain and potential evapotranspiration in mm, from 1 January. Every call gives the same days.
pub fn generate(days: usize) -> Vec<[f64; 2]> {
    // The generator of Park and Miller is random enough for showers.
    let mut state = 2003_u64;
    let mut uniform = || {
        state = state * 16_807 % 2_147_483_647;
        state as f64 / 2_147_483_647.0
    };
    let mut wet = false;
    let weather = |day| {
        let winter = (TAU * (day as f64 - 10.0) / 365.25).cos();
        wet = uniform() < if wet { 0.65 } else { 0.25 + 0.1 * winter };
        [if wet { -7.0 * uniform().ln() } else { 0.0 }, 2.0 - 1.7 * winter]
    };
    (0..days).map(weather).collect()
}
