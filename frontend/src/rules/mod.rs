//! The rules that types do not express: when a top-level binding may be needed, where a name may be
//! mentioned, and what the server's state may hold.

mod error;
mod holdings;
mod order;
mod placement;

pub use order::computation_order;

use crate::core::Program;
use crate::report::Reports;
use crate::resolve::Resolved;

pub fn enforce(resolved: &Resolved, program: &Program, reports: &mut Reports) {
    order::check_cycles(resolved, reports);
    order::check_needs(resolved, &program.order, reports);
    placement::check(resolved, program, reports);
    holdings::check(program, reports);
}
