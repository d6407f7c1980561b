//! Each partner's ports as interactions.

use devs_hla::{Federation, HlaError, Mapping};
use devs_runtime::prelude::*;

use super::model::{Customers, Factory, Shop, Store, Tracker};

/// Pallets that pass one of the three gates.
struct Reading {
    gate: usize,
    pallets: u64,
}
devs_hla::record!(Reading { gate: usize, pallets: u64 });

coupled! {
    /// A model's random numbers depend on its path. This gives the shop the one it has as a process.
    struct Site { shop: Shop }
    inputs { delivery: u64 }
    outputs { reorder: u64, sale: u64 }
    couplings {
        self.delivery -> shop.delivery;
        shop.reorder -> self.reorder;
        shop.sale -> self.sale;
    }
}

fn read(gate: usize, goods: &[u64], send: &mut dyn FnMut(&Reading)) {
    goods.iter().for_each(|&pallets| send(&Reading { gate, pallets }));
}

/// Gives the shop's store at the end.
pub fn shop(federation: &Federation, stock: u64, days: f64) -> Result<Store, HlaError> {
    let mapping = Mapping::<Site>::new()
        .send("ShopOrder", 1.0, |out| &out.reorder)
        .send_with("Reading", 0.0, |out, send| read(2, &out.sale, send))
        .receive("ShopDelivery", |input, pallets| input.delivery.push(pallets));
    let shop = Shop { customers: Customers::default(), store: Store::new(stock) };
    let mut member = federation.join("shop", mapping, Simulation::builder(Site { shop }))?;
    member.run_until(days)?;
    Ok(member.resign().into_model().shop.store)
}

pub fn depot(federation: &Federation, stock: u64, days: f64) -> Result<Outcome, HlaError> {
    let mapping = Mapping::<Store>::new()
        .send("DepotOrder", 1.0, |out| &out.reorder)
        .send("ShopDelivery", 2.0, |out| &out.shipment)
        .send_with("Reading", 0.0, |out, send| read(1, &out.shipment, send))
        .receive("ShopOrder", |input, pallets| input.order.push(pallets))
        .receive("DepotDelivery", |input, pallets| input.delivery.push(pallets));
    federation.join("depot", mapping, Simulation::builder(Store::new(2 * stock)))?.run_until(days)
}

pub fn factory(federation: &Federation, days: f64) -> Result<Outcome, HlaError> {
    let mapping = Mapping::<Factory>::new()
        .send("DepotDelivery", 4.0, |out| &out.shipment)
        .send_with("Reading", 0.0, |out, send| read(0, &out.shipment, send))
        .receive("DepotOrder", |input, pallets| input.order.push(pallets));
    federation.join("factory", mapping, Simulation::builder(Factory::default()))?.run_until(days)
}

/// Gives the tracker's reports, each with its day.
pub fn tracker(federation: &Federation, days: f64) -> Result<Vec<(f64, [u64; 3])>, HlaError> {
    let mapping = Mapping::<Tracker>::new()
        .receive("Reading", |input, Reading { gate, pallets }| input.read.push(gate, pallets))
        .zero_delay_depth(1);
    let mut member =
        federation.join("tracker", mapping, Simulation::builder(Tracker::default()))?;
    let mut reports = Vec::new();
    member.run_until_with(days, |day, out| reports.extend(out.report.iter().map(|&r| (day, r))))?;
    Ok(reports)
}
