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
mod start;

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum, value_parser};

use model::heat::STEP;
use model::{modular, proposing, reading};
use picture::Picture;
use start::{Saved, Start};

/// The most frames that follow the first.
const FRAMES: u32 = 60;

/// Simulates a spreading fire, and draws it as an animated GIF.
#[derive(Debug, Parser)]
#[command(name = "fire", allow_negative_numbers = true)]
struct Flags {
    /// Cells on each side of the grid, from 5 to 2048 [default: 101]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(5..=2048))]
    size: Option<u16>,
    /// Steps of 0.01 s, from 1 to 10000000, counted from the very start
    #[arg(long, value_name = "K", default_value_t = 3000, value_parser = value_parser!(u32).range(1..=10_000_000))]
    steps: u32,
    /// A cell tells its neighbours when it has changed by more than this many kelvin [default: 0]
    #[arg(long, value_name = "X", value_parser = threshold)]
    threshold: Option<f64>,
    /// Where to write the GIF
    #[arg(long, value_name = "FILE", default_value = "fire.gif")]
    out: PathBuf,
    /// How the cells learn their neighbours' temperatures [default: proposing]
    #[arg(long, value_enum)]
    form: Option<Form>,
    /// Where to save the state after the last step: JSON for a .json file, and otherwise binary
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// A saved state to go on from, which gives the size, the threshold and the form
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
    /// How many threads share each step, from 1 to 1024. The result does not depend on it
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=1024))]
    threads: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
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

fn burn<F: Saved>(
    flags: &Flags,
    start: Start<F>,
    report: &mut dyn Write,
) -> Result<(), Box<dyn Error>> {
    let Start { mut sim, size, done } = start;
    let unwritable = |error| format!("cannot write --out {}: {error}", flags.out.display());
    // An earlier picture stays as it is until the new one is complete.
    File::options().append(true).create(true).open(&flags.out).map_err(unwritable)?;
    let mut picture = Picture::new(size)?;
    let left = flags.steps - done;
    let (frames, terminal) = (FRAMES.min(left), io::stderr().is_terminal());
    for frame in 0..=frames {
        let step = done + left * frame / frames.max(1);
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
    let saved = flags.save.as_ref().map(|file| sim.save(file)).transpose();
    fs::write(&flags.out, picture.finish()?).map_err(unwritable)?;
    saved.map_err(|error| format!("cannot write --save {error}"))?;
    Ok(writeln!(report, "wrote {}\n{}", flags.out.display(), sim.model().summary())?)
}

/// Does nothing, and gives false, if the flags or the file ask for another form.
fn run_as<F: Saved>(
    form: Form,
    flags: &Flags,
    report: &mut dyn Write,
) -> Result<bool, Box<dyn Error>> {
    let Some(start) = Start::<F>::new(form, flags)? else { return Ok(false) };
    burn(flags, start, report).map(|()| true)
}

fn run(flags: &Flags, report: &mut dyn Write) -> Result<(), Box<dyn Error>> {
    start::check_files(flags)?;
    let ran = run_as::<proposing::ProposingForest>(Form::Proposing, flags, report)?
        || run_as::<reading::ReadingForest>(Form::Reading, flags, report)?
        || run_as::<modular::ModularForest>(Form::Modular, flags, report)?;
    match &flags.resume {
        Some(file) if !ran => {
            Err(format!("--resume {} holds another model than a fire", file.display()).into())
        }
        _ => Ok(()),
    }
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
    fn a_resumed_run_prints_the_line_of_the_unbroken_one() {
        let folder = std::env::temp_dir().join(format!("fire-{}", std::process::id()));
        fs::create_dir_all(&folder).unwrap();
        let inside = |name| folder.join(name).to_str().unwrap().to_owned();
        let out = inside("fire.gif");
        let fire = |words: &str, files: &[&str]| {
            fire(&[&words.split(' ').collect::<Vec<_>>(), files, &["--out", &out]].concat())
        };
        for (form, name) in [("proposing", "a.json"), ("reading", "b.devs"), ("modular", "c.json")]
        {
            let (file, settings) =
                (inside(name), format!("--size 9 --threshold 0.5 --form {form}"));
            let unbroken = fire(&format!("{settings} --steps 5"), &[]).unwrap();
            let half = fire(&format!("{settings} --steps 3 --save"), &[&file]).unwrap();
            assert_ne!(half, unbroken);
            assert_eq!(fire("--steps 5 --threads 2 --resume", &[&file]).unwrap(), unbroken);
            assert_eq!(fire(&format!("{settings} --steps 3 --resume"), &[&file]).unwrap(), half);
        }
        for flag in ["--steps 2", "--size 11", "--threshold 1", "--form modular"] {
            let error = fire(&format!("{flag} --resume"), &[&inside("a.json")]).unwrap_err();
            assert!(error.to_string().contains(flag), "{error}");
        }
        assert!(fire("--save", &[&out]).unwrap_err().to_string().contains("same file"));
        fs::remove_dir_all(folder).unwrap();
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
            ["--threads", "0"],
            ["--out", "no/such/folder/fire.gif"],
            ["--save", "no/such/folder/fire.json"],
            ["--resume", "no/such/folder/fire.json"],
        ] {
            let error = fire(&flag).unwrap_err().to_string();
            assert!(flag.iter().all(|word| error.contains(word)), "{error}");
        }
    }
}
