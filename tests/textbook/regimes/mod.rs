//! Runs that pass between sparse and dense rounds, with every form of coupling.
//!
//! Each element of a large collection has a timetable. Together they make a few elements imminent,
//! then a patch, about half or all of them, and back.

mod elements;
mod lanes;
mod layout;
mod networks;
mod plain;
mod probes;
mod translations;

use std::sync::Arc;

use crate::dice::{Appointment, Climate, Dice};

/// Which elements are imminent at one time.
#[derive(Clone, Copy)]
enum Share {
    Few,
    Patch,
    Half,
    Most,
    All,
}

/// Runs begin anywhere in this cycle.
const SHARES: [Share; 9] = {
    use Share::{All, Few, Half, Most, Patch};
    [Few, Patch, Half, All, All, Few, All, Most, Patch]
};

/// There is an event at each whole time. At every other one, some senders are silent and some send
/// several messages.
pub fn crossing(threads: usize) -> Climate<f64> {
    let at = |time: usize| Appointment { time: time as f64, steady: time.is_multiple_of(2) };
    let timetable = Some((1..=SHARES.len()).map(at).collect());
    Climate { timetable, threads, calls: 10, ..Climate::new(&[0.0], &[0.0, 0.5, 1.0, 1.0, 2.0]) }
}

/// The climate of each element of a grid, with its part of the timetable if there is one.
pub fn climates(
    dice: &mut Dice,
    climate: &Arc<Climate<f64>>,
    [width, height]: [usize; 2],
) -> Vec<Arc<Climate<f64>>> {
    let Some(timetable) = &climate.timetable else { return vec![climate.clone(); width * height] };
    let mut timetables = vec![Vec::new(); width * height];
    let shares = SHARES.iter().cycle().skip(dice.below(SHARES.len()));
    for (&appointment, share) in timetable.iter().zip(shares) {
        // A patch may wrap around the edges.
        let [left, top] = [dice.below(width), dice.below(height)];
        let columns = dice.pick(&[width / 2, width * 3 / 4]);
        for (index, own) in timetables.iter_mut().enumerate() {
            let [x, y] = [(index + left) % width, (index / width + top) % height];
            let imminent = match share {
                Share::Few => dice.percent(2),
                Share::Patch => x < columns && y <= height / 2,
                Share::Half => dice.percent(50),
                Share::Most => dice.percent(97),
                Share::All => true,
            };
            own.extend(imminent.then_some(appointment));
        }
    }
    let with = |own| Arc::new(Climate { timetable: Some(own), ..Climate::clone(climate) });
    timetables.into_iter().map(with).collect()
}
