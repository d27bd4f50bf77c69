//! `migrate` items. The signature of one is its store's old type, and its function goes from that to the present one.

use super::Checker;
use super::annotations::Unbound;
use crate::Span;
use crate::core::{Builtin, GlobalId};
use crate::report::Report;
use crate::resolve::Resolution;
use crate::syntax::ast::BindingKind;
use crate::types::{Head, Ty};

enum MigrationError {
    NotAStore { name: String, definition: Span },
    HoldsNoData { name: String, ty: String },
    OtherKind { name: String, kind: &'static str, example: &'static str, definition: Span },
}

/// A store's type, as its migration sees it.
enum Store {
    Table {
        key: Ty,
        value: Ty,
    },
    Queue {
        job: Ty,
    },
    /// The content of a `Ref`. A `Vector` and its like have none that a program can name, and stand for themselves.
    Reference {
        value: Ty,
    },
}

impl Checker<'_> {
    /// It comes after all other bindings, since a store's type may be inferred and nothing can name an item.
    pub(super) fn migration(&mut self, id: GlobalId) {
        self.enter(id);
        let binding = self.program.globals[id].binding;
        let Some(signature) = &binding.signature else { return };
        let old = self.scoped(|checker| checker.written_type(signature, Unbound::Reject));
        let function = match self.program.resolutions[binding.name.id] {
            Resolution::Global(store) => {
                self.note_name(binding.name.span, self.global_types[store]);
                self.migration_type(store, old, binding.name.span, signature.span)
            }
            _ => None,
        };
        self.global_types[id] = function.unwrap_or(Ty::ERROR);
        if let Some(function) = function {
            let term = self.check_against_signature(&binding.value, function, signature.span);
            self.finish_constraints();
            self.try_regions.clear();
            self.bodies.extend((!self.failed).then_some((id, term)));
        }
    }

    fn migration_type(&mut self, store: GlobalId, old: Ty, name_span: Span, signature: Span) -> Option<Ty> {
        let (global, new) = (&self.program.globals[store], self.global_types[store]);
        let (name, definition) = (self.program.global_name(store).to_owned(), global.binding.name.span);
        if global.binding_kind != BindingKind::Store {
            self.push(MigrationError::NotAStore { name, definition }.at(name_span));
            return None;
        }
        if self.types.is_error(old) || self.types.is_error(new) {
            return None;
        }
        let option = Head::Data(self.program.predefined_data("Option")?);
        let (params, result) = match (self.store(old), self.store(new)) {
            (Some(Store::Table { key, value }), Some(Store::Table { key: new_key, value: new_value })) => {
                let row = self.types.applied(Head::Tuple, &[], &[new_key, new_value]);
                (vec![key, value], self.types.applied(option, &[], &[row]))
            }
            (Some(Store::Queue { job }), Some(Store::Queue { job: new_job })) => {
                (vec![job], self.types.applied(option, &[], &[new_job]))
            }
            (Some(Store::Reference { value }), Some(Store::Reference { value: new })) => (vec![value], new),
            (_, None) => {
                self.push(MigrationError::HoldsNoData { name, ty: self.show(new) }.at(name_span));
                return None;
            }
            (_, Some(new)) => {
                let (kind, example) = match new {
                    Store::Table { .. } => ("a table", "Table Int OldRow"),
                    Store::Queue { .. } => ("a queue", "Queue OldJob"),
                    Store::Reference { .. } => ("a reference on the server", "Ref {server} OldContent"),
                };
                self.push(MigrationError::OtherKind { name, kind, example, definition }.at(signature));
                return None;
            }
        };
        let server = self.types.location_of(self.region);
        Some(params.into_iter().rfold(result, |result, param| self.types.function(param, server, result)))
    }

    fn store(&mut self, ty: Ty) -> Option<Store> {
        let (location, value) = match self.types.as_applied(ty)? {
            (Head::Builtin(Builtin::Table), _, &[key, value]) => return Some(Store::Table { key, value }),
            (Head::Data(id), _, &[job]) if self.program.is_managed_store(id) => {
                return Some(Store::Queue { job });
            }
            (Head::Builtin(Builtin::Ref), &[location], &[content]) => (location, content),
            (Head::Data(id), &[location], _) if self.program.is_reference_type(id) => (location, ty),
            _ => return None,
        };
        self.types.unify_locations(location, self.types.location_of(self.region)).ok()?;
        Some(Store::Reference { value })
    }
}

impl MigrationError {
    fn at(self, span: Span) -> Report {
        match self {
            Self::NotAStore { name, definition } => {
                Report::error(format!("`{name}` is not a `store`, so it has no data to migrate"), span, "")
                    .label(definition, "defined here")
            }
            Self::HoldsNoData { name, ty } => {
                Report::error(format!("`{name}` has the type `{ty}`, which cannot be migrated"), span, "")
                    .note("a server builds a changed index by itself, and a schedule has no data")
            }
            Self::OtherKind { name, kind, example, definition } => {
                Report::error(format!("the old type of `{name}` must be {kind} too"), span, "")
                    .label(definition, format!("this store is {kind}"))
                    .help(format!("write the type that the store had, as in `{example}`"))
            }
        }
    }
}
