//! Warnings about names that nothing uses. Parameters and the variables of a branch are exempt, because
//! they also say what a position holds. So are packages, which their users cannot mend.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;

use super::error::ResolveError;
use super::{Global, Module, ModuleId, Namespace, Resolution, Resolved, Resolver, Use};
use crate::core::GlobalId;
use crate::syntax::ast::{BindingKind, Exposing, Item, Name};
use crate::syntax::lex_alone;
use crate::{Symbol, library};

impl Resolver<'_, '_> {
    pub(super) fn warn_if_unused(&mut self, name: Name) {
        if let Resolution::Local(local) = self.program.resolutions[name.id]
            && !self.program.locals[local].used
            && !self.program.modules[self.module].library
        {
            let is_field = self.program.locals[local].is_field;
            self.warn_about(name, |name| ResolveError::Unused { name, is_field });
        }
    }

    fn warn_about(&mut self, name: Name, warning: impl FnOnce(String) -> ResolveError) {
        if !self.program.text(name).starts_with('_') && self.sources.package(name.span.file).is_none() {
            self.report(warning(self.text(name)), name.span);
        }
    }

    /// Counts as used whatever such a test may name. To resolve the test would bring more of the library into the program.
    fn credit_skipped_tests(&mut self, id: ModuleId, used: &mut EntitySet<GlobalId>) {
        let is_skipped = |item: &&Item| item.is_test() && !self.takes_tests(id);
        let mut words = FxHashSet::default();
        for test in self.program.modules[id].syntax.items.iter().filter(is_skipped) {
            let text = self.sources.snippet(test.span);
            words.extend(lex_alone(text).tokens.iter().map(|token| &text[token.span.range()]));
        }
        if words.is_empty() {
            return;
        }
        let Resolved { symbols, modules, .. } = &mut self.program;
        let is_named = |key: &(Namespace, Symbol)| words.contains(&symbols[key.1]);
        for (_, entry) in modules[id].scope.iter().filter(|(key, _)| is_named(key)) {
            if let Resolution::Global(global) = entry.resolution {
                used.insert(global);
            }
        }
        for index in 0..modules[id].imports.len() {
            let import = &modules[id].imports[index];
            let qualifier = symbols[import.syntax.module.symbol].rsplit('.').next().unwrap_or_default();
            let offers = match (&import.syntax.exposing, import.module) {
                (Exposing::All, Some(module)) => modules[module].scope.keys().any(is_named),
                _ => import.exposed.iter().any(is_named),
            };
            modules[id].imports[index].used |= offers || words.contains(qualifier);
        }
    }

    /// A schedule runs without being named. Types are not known yet, so this goes by how the binding is written.
    fn is_schedule(&self, global: &Global) -> bool {
        let is_of_module = |mention: &Use| {
            let module = &self.program.modules[self.program.globals[mention.target].module];
            module.library && module.name == library::SCHEDULE
        };
        let says_so = |span| self.sources.snippet(span).ends_with(library::SCHEDULE);
        global.binding_kind == BindingKind::Store
            && (global.uses.iter().any(is_of_module)
                || global.binding.signature.as_ref().is_some_and(|ty| says_so(ty.span)))
    }

    /// A unique index guards the writes to its table without being named.
    fn is_unique_index(&self, global: &Global) -> bool {
        let is_unique = |mention: &Use| {
            let module = &self.program.modules[self.program.globals[mention.target].module];
            module.library && module.name == "Index" && self.program.global_name(mention.target) == "unique"
        };
        global.binding_kind == BindingKind::Store && global.uses.iter().any(is_unique)
    }

    pub(super) fn warn_about_unused_globals_and_imports(&mut self) {
        self.muted = false;
        let mut used = EntitySet::new();
        for (user, global) in &self.program.globals {
            used.extend(global.uses.iter().map(|mention| mention.target).filter(|&target| target != user));
        }
        used.extend(self.program.main);
        self.program.modules.keys().for_each(|module| self.credit_skipped_tests(module, &mut used));
        for id in self.program.globals.keys() {
            let global = &self.program.globals[id];
            let module = &self.program.modules[global.module];
            let may_be_served =
                self.program.global_name(id) == "serve" && self.standard.contains_key(library::HTTP);
            // A computed binding may be there for its effect, and a main file with no `main` for its parts.
            let exempt = global.item.public
                || module.library
                || global.item.is_test()
                || self.is_schedule(global)
                || self.is_unique_index(global)
                || global.binding_kind == BindingKind::Migrate
                || !global.constant && global.binding_kind == BindingKind::Plain
                || module.name.is_empty() && (self.program.main.is_none() || may_be_served);
            if !exempt && !used.contains(id) {
                let is_store = global.binding_kind == BindingKind::Store;
                self.warn_about(global.binding.name, |name| match is_store {
                    true => ResolveError::UnusedStore(name),
                    false => ResolveError::Unused { name, is_field: false },
                });
            }
        }
        // In a session, a later input may use any import.
        let is_judged = |module: &&Module| !module.library && self.program.session.is_empty();
        let imports = self.program.modules.values().filter(is_judged).flat_map(|module| &module.imports);
        // To import a module is also how its tests come to be run.
        let has_tests =
            |module: ModuleId| self.program.modules[module].syntax.items.iter().any(Item::is_test);
        let unused = imports.filter(|import| !import.used && !import.module.is_some_and(has_tests));
        let unused: Vec<Name> = unused.map(|import| import.syntax.module).collect();
        for name in unused {
            if self.sources.package(name.span.file).is_none() {
                self.report(ResolveError::UnusedImport(self.text(name)), name.span);
            }
        }
    }
}
