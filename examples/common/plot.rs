//! Line charts for the examples, written as SVG.

use std::{error::Error, fs, ops::Range, path::Path};

use plotters::prelude::*;

const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// Draws each named series of `(x, y)` points as a line. Points that are not finite are left out.
pub fn lines(
    path: &Path,
    title: &str,
    x_label: &str,
    y_label: &str,
    series: &[(&str, &[(f64, f64)])],
) -> Result<(), Box<dyn Error>> {
    let finite = |&(x, y): &(f64, f64)| x.is_finite() && y.is_finite();
    let all = || series.iter().flat_map(|(_, points)| points.iter().copied().filter(finite));
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (960, 540)).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .caption(title, ("sans-serif", 24))
            .margin(20)
            .x_label_area_size(45)
            .y_label_area_size(65)
            .build_cartesian_2d(axis(all().map(|p| p.0), 0.0)?, axis(all().map(|p| p.1), 0.05)?)?;
        let font = ("sans-serif", 16);
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(font)
            .x_desc(x_label)
            .y_desc(y_label)
            .draw()?;
        for (&(name, points), colour) in series.iter().zip(COLOURS.iter().cycle()) {
            let pen = colour.stroke_width(2);
            chart
                .draw_series(LineSeries::new(points.iter().copied().filter(finite), pen))?
                .label(name)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], pen));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperRight)
            .label_font(font)
            .background_style(WHITE.mix(0.85))
            .border_style(BLACK)
            .draw()?;
        area.present()?;
    }
    fs::write(path, svg).map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}

/// A range that is never empty and holds the values, with a share of its length spare at each end.
fn axis(values: impl Iterator<Item = f64>, spare: f64) -> Result<Range<f64>, &'static str> {
    let (low, high) =
        values.map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
    let size = low.abs().max(high.abs());
    if size > 1e300 {
        return Err("the values are too large to draw");
    }
    let flat = high - low <= (size * 1e-9).max(1e-300);
    let margin = if flat { (size * 0.05).max(0.5) } else { (high - low) * spare };
    Ok(low - margin..high + margin)
}
