//! What an operator sees of the server: its start and end, its log and metrics, export and import.

mod export;
mod import;
pub mod log;
pub mod memory;
pub mod metrics;
pub mod startup;
pub mod transfer;
