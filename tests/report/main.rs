//! The HTML report: what it holds, and how it behaves in a browser.

mod browser;
mod content;
mod grids;
mod maps;
mod models;
mod page;
