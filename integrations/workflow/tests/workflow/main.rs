//! The tests of `devs-workflow`. Times are worked out from chapter 13 of BPMN 2.0, or from a closed form.

mod activities;
mod command;
mod events;
mod files;
mod gateways;
mod network;
mod notation;
mod pools;
mod references;
mod resources;
mod scenarios;
mod stuck;
mod support;
