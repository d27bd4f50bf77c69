//! What a build needs for its `foreign` items.

pub mod c;
pub mod javascript;

use std::fmt::Display;

use rpcc_frontend::core::{Foreign, Global, GlobalId, Program};
use rpcc_frontend::report::primary;
use rpcc_frontend::{Diagnostic, Span};
use rpcc_ir::Module;

use crate::error::{Error, Result};

/// The items that a tier calls, each with its number.
fn called<'p>(
    program: &'p Program,
    module: &Module,
) -> impl Iterator<Item = (u32, &'p Global, &'p Foreign)> + use<'p> {
    module.foreign_items().into_iter().filter_map(|item| {
        let global = &program.globals[GlobalId::from_u32(item)];
        Some((item, global, global.foreign.as_ref()?))
    })
}

fn error(message: impl Display, span: Span) -> Diagnostic {
    Diagnostic::error().with_message(message).with_label(primary(span, ""))
}

fn require_none(errors: Vec<Diagnostic>) -> Result<()> {
    if errors.is_empty() { Ok(()) } else { Err(Error::Program(errors)) }
}
