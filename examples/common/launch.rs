//! The flags that put logical processes on threads or on MPI ranks.

use std::error::Error;
use std::process::ExitCode;

use devs_runtime::process::{Federation, Portable, Processes};

#[derive(clap::Args)]
pub struct Launch {
    /// The most threads to run on.
    #[arg(long, default_value_t = 2)]
    threads: usize,
    /// Runs on the ranks that `mpirun` has started. Build with `--features mpi`.
    #[arg(long, conflicts_with = "threads")]
    mpi: bool,
}

impl Launch {
    /// Builds the processes, and tells whether this copy of the program is the one that reports.
    pub fn start(
        &self,
        processes: Processes<f64, Portable>,
    ) -> Result<(Federation<f64, Portable>, bool), Box<dyn Error>> {
        match self.mpi {
            false => Ok((processes.on_threads(self.threads)?, true)),
            #[cfg(feature = "mpi")]
            true => {
                let ranks = devs_runtime::process::Ranks::init()?;
                Ok((processes.on_ranks(&ranks)?, ranks.rank() == 0))
            }
            #[cfg(not(feature = "mpi"))]
            true => Err("--mpi needs a build with `--features mpi`".into()),
        }
    }
}

pub fn exit(result: Result<(), Box<dyn Error>>) -> ExitCode {
    result
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
