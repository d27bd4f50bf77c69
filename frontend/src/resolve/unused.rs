//! Warnings about names that nothing uses. Parameters and the variables of a branch are exempt, because
//! they also say what a position holds. So are packages, which their users cannot mend.

use cranelift_entity::EntitySet;

use super::error::ResolveError;
use super::{Resolution, Resolver};
use crate::library;
use crate::syntax::ast::{BindingKind, Name};

impl Resolver<'_, '_> {
    pub(super) fn warn_if_unused(&mut self, name: Name) {
        if let Resolution::Local(local) = self.program.resolutions[name.id]
            && !self.program.locals[local].used
            && !self.program.modules[self.module].library
        {
            self.warn_about(name, self.program.locals[local].is_field);
        }
    }

    fn warn_about(&mut self, name: Name, is_field: bool) {
        if !self.program.text(name).starts_with('_') && self.sources.package(name.span.file).is_none() {
            self.report(ResolveError::Unused { name: self.text(name), is_field }, name.span);
        }
    }

    pub(super) fn warn_about_unused_globals_and_imports(&mut self) {
        self.muted = false;
        let mut used = EntitySet::new();
        for (user, global) in &self.program.globals {
            used.extend(global.uses.iter().map(|mention| mention.target).filter(|&target| target != user));
        }
        used.extend(self.program.main);
        for id in self.program.globals.keys() {
            let global = &self.program.globals[id];
            let module = &self.program.modules[global.module];
            let may_be_served =
                self.program.global_name(id) == "serve" && self.standard.contains_key(library::HTTP);
            // A computed binding may be there for its effect, and a main file with no `main` for its parts.
            let exempt = global.item.public
                || module.library
                || !global.constant && global.binding_kind == BindingKind::Plain
                || module.name.is_empty() && (self.program.main.is_none() || may_be_served);
            if !exempt && !used.contains(id) {
                self.warn_about(global.binding.name, false);
            }
        }
        let imports =
            self.program.modules.values().filter(|module| !module.library).flat_map(|module| &module.imports);
        let unused: Vec<Name> =
            imports.filter(|import| !import.used).map(|import| import.syntax.module).collect();
        for name in unused {
            if self.sources.package(name.span.file).is_none() {
                self.report(ResolveError::UnusedImport(self.text(name)), name.span);
            }
        }
    }
}
