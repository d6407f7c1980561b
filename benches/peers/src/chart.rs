//! A bar for each rival on each workload: its time as a multiple of ours, on a logarithmic scale.

use std::error::Error;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::contests::{Contest, OURS, RIVALS};
use crate::workloads::report::Times;

const COLOURS: [RGBColor; RIVALS.len()] =
    [RGBColor(150, 150, 150), RGBColor(0, 114, 178), RGBColor(230, 159, 0)];
const WIDTH: i32 = 820;
/// The left and right ends of the scale.
const SCALE: (i32, i32) = (230, 740);
const TOP: i32 = 64;
const ROW: i32 = 20;

pub fn draw(file: &str, times: &Times) -> Result<(), Box<dyn Error>> {
    let (mut bars, mut bottom) = (Vec::new(), TOP);
    for ours in OURS {
        for (rival, colour) in RIVALS.iter().zip(COLOURS) {
            if let Some(contest) = Contest::find(times, ours, rival) {
                bars.push((bottom, contest, colour));
                bottom += ROW;
            }
        }
        bottom = bars.last().map_or(TOP, |(top, ..)| top + ROW * 3 / 2);
    }
    if bars.is_empty() {
        return Err("no workload was timed beside a rival".into());
    }
    let (low, high) = bars.iter().fold((-1, 1), |(low, high), (_, contest, _)| {
        let power = contest.ratio().log10();
        (low.min(power.floor() as i32), high.max(power.ceil() as i32))
    });
    let decade = f64::from(SCALE.1 - SCALE.0) / f64::from(high - low);
    let x = |ratio: f64| SCALE.0 + (decade * (ratio.log10() - f64::from(low))) as i32;

    let area = SVGBackend::new(file, (WIDTH as u32, bottom as u32 + 10)).into_drawing_area();
    area.fill(&WHITE)?;
    let text = |text: &str, size: u32, anchor, at| {
        let style = TextStyle::from(("sans-serif", size)).pos(Pos::new(anchor, VPos::Center));
        area.draw_text(text, &style, at)
    };
    let title = "Time as a multiple of devs-runtime's (to the right is slower)";
    text(title, 20, HPos::Center, (WIDTH / 2, 20))?;
    for tick in (low..=high).map(|power| 10f64.powi(power)) {
        let colour = if tick == 1.0 { BLACK } else { RGBColor(225, 225, 225) };
        area.draw(&PathElement::new([(x(tick), TOP - 6), (x(tick), bottom)], colour))?;
        text(&tick.to_string(), 14, HPos::Center, (x(tick), TOP - 16))?;
    }
    for (top, contest, colour) in bars {
        let (ratio, middle) = (contest.ratio(), top + ROW / 2);
        let (left, right) = (x(ratio.min(1.0)), x(ratio.max(1.0)));
        area.draw(&Rectangle::new([(left, top + 2), (right, top + ROW - 2)], colour.filled()))?;
        text(contest.rival, 16, HPos::Left, (10, middle))?;
        let decimals = (1.0 - ratio.log10().floor()).max(0.0) as usize;
        text(&format!("{ratio:.decimals$}×"), 16, HPos::Left, (right + 6, middle))?;
    }
    Ok(area.present()?)
}
