//! The HTML report: what it holds, and how it behaves in a browser.

mod browser;
mod content;
mod models;
mod page;
