//! The fire spread of Foures et al. (2018), section 4.
//!
//! ```text
//!     ·        proposing   a cell proposes its temperature to its four neighbours
//!   · █ ·      reading     a cell reads theirs, and wakes when they change
//!     ·        modular     a cell is an atomic model, and sends it along couplings
//! ```
//!
//! It shows one cell space as multiPDEVS, in two ways, and as Cell-DEVS. Cells that nothing changes
//! sleep, so a step costs in proportion to the warm ground. `model/heat.rs` has the equation, and
//! says how it reads the paper's constants.

mod model;
mod picture;

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum, value_parser};
use devs_runtime::prelude::*;

use model::heat::STEP;
use model::{Fire, Summary, modular, proposing, reading};
use picture::Picture;

/// The most frames that follow the first.
const FRAMES: u32 = 60;

/// Simulates a spreading fire, and draws it as an animated GIF.
#[derive(Debug, Parser)]
#[command(name = "fire", allow_negative_numbers = true)]
struct Flags {
    /// Cells on each side of the grid, from 5 to 2048
    #[arg(long, value_name = "N", default_value_t = 101, value_parser = value_parser!(u16).range(5..=2048))]
    size: u16,
    /// Steps of 0.01 s, from 1 to 10000000
    #[arg(long, value_name = "K", default_value_t = 3000, value_parser = value_parser!(u32).range(1..=10_000_000))]
    steps: u32,
    /// A cell tells its neighbours when it has changed by more than this many kelvin
    #[arg(long, value_name = "X", default_value_t = 0.0, value_parser = threshold)]
    threshold: f64,
    /// Where to write the GIF
    #[arg(long, value_name = "FILE", default_value = "fire.gif")]
    out: PathBuf,
    /// How the cells learn their neighbours' temperatures
    #[arg(long, value_enum, default_value_t = Form::Proposing)]
    form: Form,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Form {
    /// multiPDEVS cells that propose to their neighbours, as in the paper
    Proposing,
    /// multiPDEVS cells that read their neighbours
    Reading,
    /// Cell-DEVS cells that send messages
    Modular,
}

fn threshold(text: &str) -> Result<f64, &'static str> {
    let kelvin = text.parse().ok().filter(|kelvin: &f64| kelvin.is_finite() && *kelvin >= 0.0);
    kelvin.ok_or("expected a finite number of kelvin, 0 or more, such as 0.5")
}

fn burn<F: Fire>(flags: &Flags, picture: &mut Picture) -> Result<Summary, Box<dyn Error>> {
    let mut sim = Simulation::new(F::new(flags.size.into(), flags.threshold))?;
    let (frames, terminal) = (FRAMES.min(flags.steps), io::stderr().is_terminal());
    for frame in 0..=frames {
        let step = flags.steps * frame / frames;
        sim.run_until(STEP * i64::from(step))?;
        picture.add_frame(sim.model().heats())?;
        if terminal {
            let ignited = sim.model().summary().ignited;
            eprint!("\rstep {step} of {}, {ignited} cells ignited", flags.steps);
        }
    }
    if terminal {
        eprintln!();
    }
    Ok(sim.model().summary())
}

fn run(flags: &Flags, report: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let unwritable = |error| format!("cannot write --out {}: {error}", flags.out.display());
    // An earlier picture stays as it is until the new one is complete.
    File::options().append(true).create(true).open(&flags.out).map_err(unwritable)?;
    let mut picture = Picture::new(flags.size)?;
    let summary = match flags.form {
        Form::Proposing => burn::<proposing::Forest>(flags, &mut picture),
        Form::Reading => burn::<reading::Forest>(flags, &mut picture),
        Form::Modular => burn::<modular::Forest>(flags, &mut picture),
    }?;
    fs::write(&flags.out, picture.finish()?).map_err(unwritable)?;
    Ok(writeln!(report, "wrote {}\n{summary}", flags.out.display())?)
}

fn main() -> ExitCode {
    if let Err(error) = run(&Flags::parse(), &mut io::stdout()) {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

/// The models themselves are tested in `tests/fire`, which is compiled with optimisation.
#[cfg(test)]
mod tests {
    use super::*;

    fn fire(flags: &[&str]) -> Result<String, Box<dyn Error>> {
        let mut report = Vec::new();
        run(&Flags::try_parse_from([&["fire"], flags].concat())?, &mut report)?;
        Ok(String::from_utf8(report)?)
    }

    #[test]
    fn it_writes_an_animation_and_ends_with_the_summary() {
        let path = std::env::temp_dir().join(format!("fire-{}.gif", std::process::id()));
        let out = path.to_str().unwrap();
        let report = fire(&["--size", "25", "--steps", "150", "--out", out]).unwrap();
        let summary = "ignited=25 max_kelvin=1071.189820 mean_kelvin=331.531445";
        assert_eq!(report, format!("wrote {out}\n{summary}\n"));
        let bytes = fs::read(&path).unwrap();
        fs::remove_file(&path).unwrap();
        let mut options = gif::DecodeOptions::new();
        options.skip_frame_decoding(true);
        let frames = options.read_info(&bytes[..]).unwrap().into_iter().map(Result::unwrap);
        assert_eq!(frames.count(), 61);
    }

    #[test]
    fn a_bad_flag_is_named() {
        for flag in [
            ["--size", "4"],
            ["--size", "2049"],
            ["--steps", "0"],
            ["--steps", "-1"],
            ["--threshold", "-1"],
            ["--threshold", "NaN"],
            ["--form", "other"],
            ["--out", "no/such/folder/fire.gif"],
        ] {
            let error = fire(&flag).unwrap_err().to_string();
            assert!(flag.iter().all(|word| error.contains(word)), "{error}");
        }
    }
}
