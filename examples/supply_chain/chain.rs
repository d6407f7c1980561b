//! The partners as logical processes, and their links.

use devs_runtime::prelude::*;
use devs_runtime::process::{Outlet, Portable, Process, ProcessError, Processes};

use super::model::{Customers, Factory, Shop, Store, Tracker};

/// The processes, with what is read of them after a run.
pub struct Chain {
    pub processes: Processes<f64, Portable>,
    pub shop: Process<Shop>,
    pub reports: Outlet<[u64; 3]>,
}

/// The shop starts with `stock` pallets, and the depot with twice as many.
pub fn chain(stock: u64) -> Result<Chain, ProcessError> {
    let mut processes = Processes::portable();
    let shop = processes.add_saveable("shop", move || {
        Simulation::builder(Shop { customers: Customers::default(), store: Store::new(stock) })
    })?;
    let depot =
        processes.add_saveable("depot", move || Simulation::builder(Store::new(2 * stock)))?;
    let factory = processes.add_saveable("factory", || Simulation::builder(Factory::default()))?;
    let tracker = processes.add_saveable("tracker", || Simulation::builder(Tracker::default()))?;

    let (made, shipped) = (factory.output(|p| p.shipment), depot.output(|p| p.shipment));
    processes.link(shop.output(|p| p.reorder), depot.input(|p| p.order), 1.0)?;
    processes.link(depot.output(|p| p.reorder), factory.input(|p| p.order), 1.0)?;
    processes.link(made, depot.input(|p| p.delivery), 4.0)?;
    processes.link(shipped, shop.input(|p| p.delivery), 2.0)?;
    for (gate, goods) in [made, shipped, shop.output(|p| p.sale)].into_iter().enumerate() {
        processes.link(goods, tracker.input(|p| p.read).lane(gate), 0.0)?;
    }
    let reports = processes.outlet([tracker.output(|p| p.report)])?;
    Ok(Chain { processes, shop, reports })
}
