//! The animated GIF.

use std::iter::repeat_n;

use gif::{Encoder, EncodingError, Frame, Repeat};

use crate::model::heat::{AMBIENT, Heat, IGNITION};

/// Cells are enlarged until the picture is about this many pixels wide.
const WIDTH: usize = 410;
/// The shades of unburnt ground, and as many again of ignited ground.
const SHADES: u8 = 128;

pub struct Picture {
    encoder: Encoder<Vec<u8>>,
    size: usize,
    scale: usize,
}

impl Picture {
    /// For a grid with `size` cells on each side.
    pub fn new(size: u16) -> Result<Self, EncodingError> {
        let scale = (WIDTH / usize::from(size)).max(1);
        let ground = ramp([[24, 66, 38], [120, 120, 40], [190, 140, 50]]);
        let fire = ramp([[34, 28, 28], [225, 50, 15], [255, 240, 130]]);
        let palette: Vec<u8> = ground.chain(fire).collect();
        let side = size * scale as u16;
        let mut encoder = Encoder::new(Vec::new(), side, side, &palette)?;
        encoder.set_repeat(Repeat::Infinite)?;
        Ok(Self { encoder, size: size.into(), scale })
    }

    pub fn add_frame(&mut self, heats: impl Iterator<Item = Heat>) -> Result<(), EncodingError> {
        let Self { size, scale, .. } = *self;
        let (cells, side) = (heats.map(colour).collect::<Vec<_>>(), size * scale);
        let enlarge = |row: &[u8]| {
            Vec::from_iter(row.iter().flat_map(|&cell| repeat_n(cell, scale))).repeat(scale)
        };
        let buffer = cells.chunks(size).flat_map(enlarge).collect();
        let (width, height) = (side as u16, side as u16);
        self.encoder.write_frame(&Frame { width, height, delay: 8, buffer, ..Frame::default() })
    }

    /// The bytes of the file.
    pub fn finish(self) -> Result<Vec<u8>, EncodingError> {
        self.encoder.into_inner()
    }
}

fn colour(heat: Heat) -> u8 {
    let (first, hottest) = if heat.is_ignited() { (SHADES, 1000.0) } else { (0, IGNITION) };
    let share = ((heat.kelvin - AMBIENT) / (hottest - AMBIENT)).clamp(0.0, 1.0);
    first + (share * f64::from(SHADES - 1)) as u8
}

/// The red, green and blue of each shade on a line through three colours.
fn ramp(stops: [[u8; 3]; 3]) -> impl Iterator<Item = u8> {
    (0..SHADES).flat_map(move |shade| {
        let place = 2.0 * f64::from(shade) / f64::from(SHADES);
        let (from, to, share) = (stops[place as usize], stops[place as usize + 1], place.fract());
        (0..3).map(move |i| (f64::from(from[i]) * (1.0 - share) + f64::from(to[i]) * share) as u8)
    })
}
