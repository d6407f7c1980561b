//! Polynomial events and the continuous blocks.

mod blocks;
mod delays;
mod fitting;
mod front;
mod functions;
mod pile_ups;
mod polynomials;
mod problems;
mod stiff;

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(close && found.len() == expected.len(), "{found:?} is not {expected:?}");
}
