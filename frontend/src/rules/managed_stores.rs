//! `Index.on` and its like stand only in the definition of a `store`, and the function of an index is pure.

use super::error::RuleError;
use super::purity;
use super::walk::{arrows, named_global, uninstantiated, user_globals, walk};
use crate::core::{Definition, Global, Program, TypeKind};
use crate::report::Reports;

/// Whether it is a function whose result is the definition of a managed store.
pub fn defines_store(program: &Program, global: &Global) -> bool {
    let (arrows, result) = arrows(&global.ty);
    !arrows.is_empty()
        && matches!(result.kind(), &TypeKind::Data(id, ..) if program.datas[id].is_managed_store())
}

pub fn check(program: &Program, reports: &mut Reports) {
    for (id, global) in user_globals(program) {
        if global.is_index(&program.datas) {
            purity::check(program, id, &format!("the function of `{}`", global.name), reports);
        }
        if matches!(global.definition, Definition::StoreManaged(_)) || defines_store(program, global) {
            continue;
        }
        walk(program, id, &mut |expr, _| {
            let named = named_global(expr).map(|named| &program.globals[named]);
            if let Some(named) = named.filter(|named| named.library && defines_store(program, named)) {
                let error = RuleError::DefinesNoStore { name: named.qualified_name() };
                reports.push(error.at(uninstantiated(expr).span));
            }
        });
    }
}
