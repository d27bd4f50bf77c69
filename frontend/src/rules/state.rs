//! What the server's state may hold: no references in a `server` binding, and plain data in a `store`.

use cranelift_entity::EntitySet;

use super::error::{Held, RuleError};
use crate::core::{Builtin, Definition, Program, Type, TypeKind};
use crate::report::Reports;

pub fn check(program: &Program, reports: &mut Reports) {
    for (id, global) in &program.globals {
        let error = match global.definition {
            Definition::Server(_) if program.migration(id).is_some() => None,
            Definition::Server(_) => find(program, vec![&global.ty], |held| held != Held::Function)
                .map(|(held, inside)| RuleError::ServerBindingHolds { held, inside }),
            Definition::StoreRef(_) | Definition::StoreTable | Definition::StoreManaged(_) => {
                find(program, global.ty.children().collect(), |_| true)
                    .map(|(held, inside)| RuleError::StoreHolds { held, inside })
            }
            Definition::Constant(_) | Definition::Computed(_) => None,
        };
        if let Some(error) = error {
            reports.push(error.at(global.span));
        }
    }
}

/// The first forbidden thing that values of these types can hold, with the constructor that holds it.
pub(super) fn find(
    program: &Program,
    roots: Vec<&Type>,
    forbidden: impl Fn(Held) -> bool,
) -> Option<(Held, Option<crate::Span>)> {
    let mut pending: Vec<_> = roots.into_iter().map(|ty| (ty, None)).collect();
    let mut seen = EntitySet::new();
    while let Some((ty, inside)) = pending.pop() {
        let held = match ty.kind() {
            TypeKind::Fun(..) => Some(Held::Function),
            TypeKind::Builtin(Builtin::Ref, ..) => Some(Held::Reference),
            TypeKind::Builtin(Builtin::Table, ..) => Some(Held::Table),
            &TypeKind::Data(id, ..) if seen.insert(id) => {
                let data = &program.datas[id];
                let fields = data.constructors.iter().flat_map(|constructor| &constructor.fields);
                pending.extend(fields.map(|field| (field, Some(data.span))));
                None
            }
            _ => None,
        };
        match held {
            Some(held) if forbidden(held) => return Some((held, inside)),
            Some(_) => {}
            None => pending.extend(ty.children().map(|part| (part, inside))),
        }
    }
    None
}
