//! The partners of the chain.

use std::collections::VecDeque;

use devs_models::random::Stream;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

/// Buy between 1 and 9 pallets each day.
#[atomic(outputs(order: u64))]
#[derive(Default, Serialize, Deserialize)]
pub struct Customers {
    stream: Stream,
    /// The demand of each day so far, and of the next.
    pub demands: Vec<u64>,
}

impl Customers {
    fn draw(&mut self) {
        self.demands.push(1 + (9.0 * self.stream.uniform()) as u64);
    }
}

impl Atomic for Customers {
    fn start(&mut self, setup: &Setup<'_>) {
        self.stream = Stream::new(setup);
        self.draw();
    }
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.order.extend(self.demands.last().copied());
    }
    fn internal(&mut self, _: &mut Context) {
        self.draw();
    }
}

/// Ships what it can, owes the rest, and orders as much as it is asked for.
#[atomic(inputs(order: u64, delivery: u64), outputs(reorder: u64, shipment: u64))]
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Store {
    pub stock: u64,
    pub owed: u64,
    to_order: u64,
}

impl Store {
    pub fn new(stock: u64) -> Self {
        Self { stock, ..Self::default() }
    }

    fn to_ship(&self) -> u64 {
        self.stock.min(self.owed)
    }
}

impl Atomic for Store {
    fn time_advance(&self) -> f64 {
        if self.to_order + self.to_ship() > 0 { 0.0 } else { f64::INFINITY }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.reorder.extend(Some(self.to_order).filter(|&pallets| pallets > 0));
        out.shipment.extend(Some(self.to_ship()).filter(|&pallets| pallets > 0));
    }
    fn internal(&mut self, _: &mut Context) {
        let shipped = self.to_ship();
        *self = Self { stock: self.stock - shipped, owed: self.owed - shipped, to_order: 0 };
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        let ordered: u64 = input.order.iter().sum();
        self.owed += ordered;
        self.to_order += ordered;
        self.stock += input.delivery.iter().sum::<u64>();
    }
}

coupled! {
    #[derive(Serialize, Deserialize)]
    pub struct Shop { pub customers: Customers, pub store: Store }
    inputs { delivery: u64 }
    outputs { reorder: u64, sale: u64 }
    couplings {
        customers.order -> store.order;
        self.delivery -> store.delivery;
        store.reorder -> self.reorder;
        store.shipment -> self.sale;
    }
}

/// Makes one batch at a time, at ten pallets a day.
#[atomic(inputs(order: u64), outputs(shipment: u64))]
#[derive(Default, Serialize, Deserialize)]
pub struct Factory {
    batches: VecDeque<u64>,
}

impl Atomic for Factory {
    fn time_advance(&self) -> f64 {
        self.batches.front().map_or(f64::INFINITY, |&pallets| pallets as f64 / 10.0)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.shipment.extend(self.batches.front().copied());
    }
    fn internal(&mut self, _: &mut Context) {
        self.batches.pop_front();
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.batches.extend(&input.order);
        cx.keep_schedule();
    }
}

/// The database of the tag readers at the three gates. It reports their totals every 30 days.
#[atomic(inputs(read[]: u64), outputs(report: [u64; 3]))]
#[derive(Default, Serialize, Deserialize)]
pub struct Tracker {
    totals: [u64; 3],
}

impl Atomic for Tracker {
    fn time_advance(&self) -> f64 {
        30.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.report.push(self.totals);
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        for (gate, pallets) in input.read.iter() {
            self.totals[gate] += pallets;
        }
        cx.keep_schedule();
    }
}
