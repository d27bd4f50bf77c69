//! The rules that types do not express: when a top-level binding may be needed, where a name may be mentioned,
//! what the server's state may hold, and who may decode an opaque type. Also the warnings about what a client
//! can read or skip.

mod client_checks;
mod error;
mod foreign;
mod managed_stores;
mod migrations;
mod opaque;
mod order;
mod placement;
mod purity;
mod shared_constants;
mod state;
mod test_items;
mod tiers;
mod walk;
mod watches;

use crate::core::Program;
use crate::report::Reports;
use crate::resolve::Resolved;

pub fn enforce(resolved: &Resolved, program: &Program, reports: &mut Reports) {
    let tiers = tiers::Tiers::of(program);
    order::check_cycles(resolved, reports);
    order::check_needs(resolved, program, reports);
    placement::check(resolved, program, &tiers, reports);
    state::check(program, reports);
    managed_stores::check(program, reports);
    foreign::check(resolved, program, reports);
    migrations::check(program, reports);
    opaque::check(program, reports);
    if !reports.has_errors() {
        test_items::check(program, reports);
        watches::check(program, reports);
        client_checks::check(program, &tiers, reports);
        shared_constants::check(program, &tiers, reports);
    }
}
