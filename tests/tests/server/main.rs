//! Built clients and servers against each other: the wire, the limits, the stores and their faults.

mod bank;
mod client;
mod collections;
mod connections;
mod continuations;
mod cookies;
mod descriptions;
mod disks;
mod health;
mod hosts;
mod limits;
mod memory;
mod operations;
mod outbound;
mod pauses;
mod postgres;
mod postgres_tls;
mod public;
mod redeploys;
mod refusals;
mod serve;
mod serve_clients;
mod state;
mod support;
mod upgrades;
