//! The equations, in SI units and radians, for one bed of dead and live fuel.
//!
//! The spread is the Balbi-type model of Santoni et al. (2011), and the flame's length is that of
//! Byram (1959). The flame radiates as a flat sheet, towards a receiver on the ground.

use std::f64::consts::PI;

const DEAD_LOAD: f64 = 0.8;
const LIVE_LOAD: f64 = 0.2;
const DEAD_MOISTURE: f64 = 0.1;
const LIVE_MOISTURE: f64 = 1.0;
const SURFACE_TO_VOLUME: f64 = 4500.0;
const FUEL_DENSITY: f64 = 300.0;
const DEPTH: f64 = 1.0;
const IGNITION: f64 = 600.0;
const AIR_DENSITY: f64 = 1.125;
const FUEL_HEAT: f64 = 1200.0;
const AIR_HEAT: f64 = 1150.0;
const COMBUSTION: f64 = 1.7433e7;
const EVAPORATION: f64 = 2.3e6;
const RADIATED: f64 = 0.3;
const AIR_TO_FUEL: f64 = 8.3;
const RESIDENCE: f64 = 75_591.0;
const REFERENCE_AREA: f64 = 4.0;
const STEFAN_BOLTZMANN: f64 = 5.670_373e-8;
const TOLERABLE_FLUX: f64 = 7000.0;

const DEAD_AREA: f64 = SURFACE_TO_VOLUME * DEAD_LOAD / FUEL_DENSITY;
const LIVE_AREA: f64 = SURFACE_TO_VOLUME * LIVE_LOAD / FUEL_DENSITY;
const ABSORBED: f64 = (DEAD_AREA / REFERENCE_AREA).min(1.0);
/// The heat of combustion, less what dries the live fuel.
const HEAT: f64 =
    COMBUSTION - (LIVE_MOISTURE - DEAD_MOISTURE) * LIVE_AREA / DEAD_AREA * EVAPORATION;
/// r0.
const RADIATIVE_SPEED: f64 = SURFACE_TO_VOLUME * 2.5e-5;

fn ignition_energy(air: f64) -> f64 {
    FUEL_HEAT * (IGNITION - air) + DEAD_MOISTURE * EVAPORATION
}

fn emitted(temperature: f64) -> f64 {
    STEFAN_BOLTZMANN * temperature.powi(4)
}

/// What divides the radiation of a flame that is deep because it moves fast.
pub fn damping(rate: f64, tilt: f64) -> f64 {
    1.0 + rate * tilt.cos() / RADIATIVE_SPEED
}

/// T, of the flame.
pub fn temperature([damping, air]: [f64; 2]) -> f64 {
    air + HEAT * (1.0 - RADIATED / damping) / (AIR_HEAT * (1.0 + AIR_TO_FUEL))
}

/// u0, the upward speed of the gas.
pub fn updraught([temperature, air]: [f64; 2]) -> f64 {
    2.0 * ABSORBED * REFERENCE_AREA * (1.0 + AIR_TO_FUEL) * FUEL_DENSITY * temperature
        / (AIR_DENSITY * air * RESIDENCE)
}

/// R0, the rate of spread with no wind or slope.
pub fn base_rate([temperature, air]: [f64; 2]) -> f64 {
    let dead = DEAD_AREA / (DEAD_AREA + LIVE_AREA);
    DEPTH * emitted(temperature) / (DEAD_LOAD * ignition_energy(air)) * dead * dead
}

/// A, the radiated energy over the energy of ignition.
pub fn energy_ratio([air]: [f64; 1]) -> f64 {
    ABSORBED * RADIATED * HEAT / (4.0 * ignition_energy(air))
}

/// γ, from the normal to the ground.
pub fn tilt([updraught, wind, slope]: [f64; 3]) -> f64 {
    (slope.tan() + wind / updraught).atan()
}

/// The rate of spread R that follows from a guess of it.
pub fn spread([guess, base_rate, tilt, energy_ratio]: [f64; 4]) -> f64 {
    let view = if tilt > 0.0 { 1.0 + tilt.sin() - tilt.cos() } else { 0.0 };
    base_rate + energy_ratio * guess * view / damping(guess, tilt)
}

/// Lf, of the flame.
pub fn length([rate]: [f64; 1]) -> f64 {
    0.0775 * (COMBUSTION * (DEAD_LOAD + LIVE_LOAD) * rate / 1000.0).powf(0.46)
}

/// The safety distance from an endless front. NaN if it is not ahead of the flame.
pub fn endless([length, tilt, temperature]: [f64; 3]) -> f64 {
    let reach = ((emitted(temperature) / (2.0 * TOLERABLE_FLUX)).powi(2) - 1.0).sqrt();
    let distance = length * (tilt.sin() + tilt.cos() * reach);
    if distance > 0.0 { distance } else { f64::NAN }
}

/// The view factor of a front, from `distance` ahead of the middle of its foot.
pub fn view_factor(distance: f64, length: f64, tilt: f64, width: f64) -> f64 {
    let (half, height, gap) = (width / 2.0, length * tilt.cos(), distance - length * tilt.sin());
    let (tip, n) = (gap.hypot(height), (half * length).hypot(distance * height));
    let sides = half * height / n * n.atan2(distance * gap + half * half);
    (height / tip * (half / tip).atan() + sides) / PI
}

/// The safety distance from a front of this width, by bisection. NaN if it is under the flame.
pub fn finite([endless, length, tilt, temperature, width]: [f64; 5]) -> f64 {
    let too_hot = |d| emitted(temperature) * view_factor(d, length, tilt, width) > TOLERABLE_FLUX;
    let (mut near, mut far) = ((length * tilt.sin()).max(0.0), endless);
    if !too_hot(near) {
        return f64::NAN;
    }
    for _ in 0..64 {
        let middle = near.midpoint(far);
        if too_hot(middle) { near = middle } else { far = middle }
    }
    far
}
