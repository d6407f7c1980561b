//! The reader of measured series.

mod refusals;
mod spellings;

use std::time::Duration;

use devs_models::table::Reader;

fn daily() -> Reader<2> {
    Reader::new(["rain_mm", "pet_mm"]).dates("date").step(Duration::from_secs(86_400)).minimum(0.0)
}
