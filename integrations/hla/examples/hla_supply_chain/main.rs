//! The partners of the example `supply_chain` as four federates, as in Zacharewicz (2018, section 6.3).
//!
//! Start an RTI, and then this program once for each partner. Together they print what `supply_chain` does.
//!
//! ```sh
//! rtinode -i 127.0.0.1:14321 &
//! cargo build --release -p devs-hla --example hla_supply_chain
//! for partner in shop depot factory tracker; do target/release/examples/hla_supply_chain $partner & done
//! ```

#[path = "../../../../examples/supply_chain/model.rs"]
mod model;
mod partners;

use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use devs_hla::{Federation, HlaError};

/// One partner of a supply chain, as an HLA federate.
#[derive(Parser)]
struct Flags {
    partner: Partner,
    /// Where the RTI is, as its vendor spells that.
    #[arg(long, default_value = "rti://127.0.0.1:14321")]
    rti: String,
    /// The day to run until.
    #[arg(long, default_value_t = 360)]
    days: u32,
    /// The pallets that the shop starts with. The depot has twice as many.
    #[arg(long, default_value_t = 18)]
    stock: u32,
}

#[derive(Clone, Copy, ValueEnum)]
enum Partner {
    Shop,
    Depot,
    Factory,
    Tracker,
}

fn simulate(flags: &Flags) -> Result<(), HlaError> {
    let federation = Federation::new(&flags.rti, "SupplyChain")
        .start_with(["shop", "depot", "factory", "tracker"]);
    let (stock, days) = (flags.stock.into(), flags.days.into());
    match flags.partner {
        Partner::Shop => {
            let store = partners::shop(&federation, stock, days)?;
            println!("on day {days} the shop has {} pallets and owes {}", store.stock, store.owed);
        }
        Partner::Depot => _ = partners::depot(&federation, stock, days)?,
        Partner::Factory => _ = partners::factory(&federation, days)?,
        Partner::Tracker => {
            let reports = partners::tracker(&federation, days)?;
            println!("  day     made  shipped     sold");
            for (day, [made, shipped, sold]) in reports {
                println!("{day:5} {made:8} {shipped:8} {sold:8}");
            }
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    simulate(&Flags::parse())
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
