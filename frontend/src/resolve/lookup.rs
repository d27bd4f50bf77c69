//! Finds a top-level name: in the module itself, then its imports, then the standard library.
//!
//! What the library has gained since its first release comes after all of that, even if it is imported with
//! `(..)`. So the library can grow without changing what any program means.

use super::error::{Hint, ResolveError};
use super::{Entry, ModuleId, Namespace, Resolution, Resolver, standard};
use crate::core::Builtin;
use crate::library;
use crate::report::suggest::{closest, closest_member};
use crate::symbol::Symbol;
use crate::syntax::ast::{Exposing, Name, Path};

/// Which of the names on offer a step of the search looks at.
#[derive(Clone, Copy, PartialEq)]
enum Priority {
    /// The program's own, the released ones, and those that an import lists.
    High,
    Low,
}

impl Resolver<'_, '_> {
    pub(super) fn lookup(&mut self, namespace: Namespace, path: &Path) -> Resolution {
        let resolution = match path.module {
            None => self.bare(namespace, path.name).unwrap_or_else(|| self.unknown(namespace, path.name)),
            Some(qualifier) => match self.qualifier(qualifier) {
                Some(module) => {
                    self.program.resolutions[qualifier.id] = Resolution::Module(module);
                    self.note_use(module);
                    self.member(module, namespace, path.name)
                }
                None => Resolution::Unknown,
            },
        };
        self.program.resolutions[path.name.id] = resolution;
        resolution
    }

    pub(super) fn bare(&mut self, namespace: Namespace, name: Name) -> Option<Resolution> {
        self.declared(self.module, namespace, name.symbol)
            .or_else(|| self.imported(namespace, name, Priority::High))
            .or_else(|| {
                self.is_lost(name.symbol)
                    .then_some(Resolution::Unknown)
                    .filter(|_| namespace != Namespace::Value)
            })
            .or_else(|| self.predefined(namespace, name, Priority::High))
            .or_else(|| self.imported(namespace, name, Priority::Low))
            .or_else(|| self.predefined(namespace, name, Priority::Low))
    }

    pub(super) fn note_use(&mut self, module: ModuleId) {
        if self.program.modules[module].library {
            self.program.modules[self.module].standard_uses.insert(module);
        }
    }

    fn priority(&self, module: ModuleId, namespace: Namespace, name: Name) -> Priority {
        let (owner, user) = (&self.program.modules[module], &self.program.modules[self.module]);
        let is_new = owner.library && !standard::is_released(&owner.name, namespace, self.program.text(name));
        if is_new && !user.library { Priority::Low } else { Priority::High }
    }

    /// Whether text with a syntax error may have defined the name.
    fn is_lost(&self, symbol: Symbol) -> bool {
        self.program.modules[self.module].syntax.lost.contains(&symbol)
    }

    fn is_public(&self, module: ModuleId, namespace: Namespace, symbol: Symbol) -> bool {
        let entry = self.program.modules[module].scope.get(&(namespace, symbol));
        entry.is_some_and(|entry| self.program.is_offered(entry, self.module))
    }

    fn exported(&mut self, module: ModuleId, namespace: Namespace, symbol: Symbol) -> Option<Resolution> {
        if self.is_public(module, namespace, symbol) {
            self.declared(module, namespace, symbol)
        } else {
            None
        }
    }

    fn imported(&mut self, namespace: Namespace, name: Name, priority: Priority) -> Option<Resolution> {
        let mut found: Option<ModuleId> = None;
        for index in 0..self.program.modules[self.module].imports.len() {
            let import = &self.program.modules[self.module].imports[index];
            let Some(module) = import.module else { continue };
            let offers = match import.syntax.exposing {
                Exposing::All => {
                    self.is_public(module, namespace, name.symbol)
                        && self.priority(module, namespace, name) == priority
                }
                Exposing::Names(_) => import.exposed.contains(&(namespace, name.symbol)),
            };
            if offers {
                self.program.modules[self.module].imports[index].used = true;
                self.require_same(*found.get_or_insert(module), module, name);
            }
        }
        // A listed name that the module does not offer was reported at the import.
        found.map(|module| self.exported(module, namespace, name.symbol).unwrap_or_default())
    }

    fn require_same(&mut self, first: ModuleId, second: ModuleId, name: Name) {
        if first != second {
            let modules = [first, second].map(|module| self.program.modules[module].name.clone());
            self.report(ResolveError::Ambiguous { name: self.text(name), modules }, name.span);
        }
    }

    /// The prelude's names, the built-in types, and the types and constructors of all standard modules.
    fn predefined(&mut self, namespace: Namespace, name: Name, priority: Priority) -> Option<Resolution> {
        let in_prelude = self.exported(self.standard[library::PRELUDE], namespace, name.symbol);
        if in_prelude.is_some() || namespace == Namespace::Value {
            return in_prelude;
        }
        let text = self.text(name);
        let is_library = self.program.modules[self.module].library;
        let builtin =
            Builtin::from_name(&text).filter(|&builtin| is_library || builtin != Builtin::MutableArray);
        if let Some(builtin) = builtin.filter(|_| namespace == Namespace::Type) {
            return Some(Resolution::Builtin(builtin));
        }
        let mut found = None;
        for home in standard::homes(namespace, &text) {
            if standard::is_released(home, namespace, &text) == (priority == Priority::High) {
                let home = self.standard_module(home)?;
                self.note_use(home);
                self.require_same(*found.get_or_insert(home), home, name);
            }
        }
        self.exported(found?, namespace, name.symbol)
    }

    fn qualifier(&mut self, qualifier: Name) -> Option<ModuleId> {
        let text = self.text(qualifier);
        let mut found: Option<Option<ModuleId>> = None;
        for index in 0..self.program.modules[self.module].imports.len() {
            let import = &mut self.program.modules[self.module].imports[index];
            let (module, full) = (import.module, &self.program.symbols[import.syntax.module.symbol]);
            if full == text || full.rsplit('.').next() == Some(&text) {
                import.used = true;
                if let (Some(first), Some(second)) = (*found.get_or_insert(module), module) {
                    self.require_same(first, second, qualifier);
                }
            }
        }
        if let Some(module) = found.or_else(|| self.standard_module(&text).map(Some)) {
            return module;
        }
        if !self.is_lost(qualifier.symbol) {
            let imports = self.program.modules[self.module].imports.iter();
            let imported =
                imports.filter_map(|import| self.program.text(import.syntax.module).rsplit('.').next());
            let suggestion = closest(&text, imported.chain(library::MODULES.iter().map(|module| module.0)));
            self.report(ResolveError::UnknownModule { name: text, suggestion }, qualifier.span);
        }
        None
    }

    pub(super) fn member(&mut self, module: ModuleId, namespace: Namespace, name: Name) -> Resolution {
        let owner = &self.program.modules[module];
        let (module_name, is_library) = (owner.name.clone(), owner.library);
        if let Some(entry) = owner.scope.get(&(namespace, name.symbol)) {
            if entry.item.public && !self.program.is_offered(entry, self.module) {
                self.report(self.opaque_constructor(entry, module), name.span);
            } else if !entry.item.public && !self.sees_private_names(module) {
                let declaration = (!is_library).then_some(entry.name.span);
                self.report(
                    ResolveError::Private { name: self.text(name), module: module_name, declaration },
                    name.span,
                );
            }
            return self.declared(module, namespace, name.symbol).unwrap_or_default();
        }
        if owner.syntax.lost.contains(&name.symbol) || self.reports.is_full() {
            return Resolution::Unknown;
        }
        // This admits `Array.Array` and `Option.Some`, which the prelude or the compiler really declares.
        let may_be_predefined =
            is_library && (namespace != Namespace::Value || module_name == library::PRELUDE);
        let predefined = |priority| self.predefined(namespace, name, priority);
        if may_be_predefined
            && let Some(resolution) = [Priority::High, Priority::Low].into_iter().find_map(predefined)
        {
            return resolution;
        }
        let suggestion = closest_member(self.program.text(name), self.names_in(module, namespace, true));
        self.report(
            ResolveError::NotInModule { name: self.text(name), module: module_name, suggestion },
            name.span,
        );
        Resolution::Unknown
    }

    /// The standard modules see each other's.
    fn sees_private_names(&self, owner: ModuleId) -> bool {
        owner == self.module
            || self.program.modules[owner].library && self.program.modules[self.module].library
    }

    fn opaque_constructor(&self, entry: &Entry, module: ModuleId) -> ResolveError {
        let owner = &self.program.modules[module];
        let declaration = (!owner.library).then_some(entry.name.span);
        ResolveError::OpaqueConstructor {
            name: self.text(entry.name),
            module: owner.name.clone(),
            declaration,
        }
    }

    fn names_in(
        &self,
        module: ModuleId,
        namespace: Namespace,
        public_only: bool,
    ) -> impl Iterator<Item = &str> {
        let entries = self.program.modules[module].scope.iter();
        let wanted = entries.filter(move |(key, entry)| {
            key.0 == namespace
                && !entry.item.is_test()
                && (self.program.is_offered(entry, self.module) || !public_only)
        });
        wanted.map(|(key, _)| &self.program.symbols[key.1])
    }

    fn unknown(&mut self, namespace: Namespace, name: Name) -> Resolution {
        let imports = &self.program.modules[self.module].imports;
        let may_be_imported = imports.iter().filter(|import| import.module.is_none()).any(|import| {
            match &import.syntax.exposing {
                Exposing::All => true,
                Exposing::Names(names) => {
                    namespace == Namespace::Constructor
                        || names.iter().any(|listed| listed.symbol == name.symbol)
                }
            }
        });
        let hidden = imports.iter().filter_map(|import| import.module).find_map(|module| {
            let entry = self.program.modules[module].scope.get(&(namespace, name.symbol))?;
            (entry.item.public && !self.program.is_offered(entry, self.module))
                .then(|| self.opaque_constructor(entry, module))
        });
        if let Some(error) = hidden {
            self.report(error, name.span);
        } else if !(may_be_imported || self.is_lost(name.symbol) || self.muted || self.reports.is_full()) {
            let hint = self.hint(namespace, name);
            self.report(ResolveError::Unknown { namespace, name: self.text(name), hint }, name.span);
        }
        Resolution::Unknown
    }

    fn hint(&mut self, namespace: Namespace, name: Name) -> Option<Hint> {
        let text = self.text(name);
        let before = &self.sources.text(name.span.file)[..name.span.start as usize];
        if before.trim_end_matches(' ').ends_with("--") {
            return Some(Hint::DashComment);
        }
        // The paper gives locations and types in square brackets.
        let after = &self.sources.text(name.span.file)[name.span.end as usize..];
        if before.ends_with('[') && after.starts_with(']') {
            let item = before.rfind(";\n").map_or(before, |start| &before[start..]);
            if [format!("{{{text}"), format!(" {text}}}.")].iter().any(|binder| item.contains(binder)) {
                return Some(Hint::Advice("a location argument goes in braces, as in `f {l}`"));
            }
            if namespace == Namespace::Constructor && self.bare(Namespace::Type, name).is_some() {
                return Some(Hint::Advice("a type argument follows `@`, as in `f @Int`"));
            }
        }
        if let Some(hint) = Hint::for_foreign_word(namespace, &text) {
            return Some(hint);
        }
        let imports: Vec<ModuleId> =
            self.program.modules[self.module].imports.iter().flat_map(|import| import.module).collect();
        let qualified = |resolver: &Self, module: ModuleId| {
            let qualifier =
                resolver.program.modules[module].name.rsplit(['.', ':']).next().unwrap_or_default();
            resolver
                .is_public(module, namespace, name.symbol)
                .then(|| Hint::Name(format!("{qualifier}.{text}")))
        };
        if let Some(hint) = imports.iter().find_map(|&module| qualified(self, module)) {
            return Some(hint);
        }
        // `List` is the likeliest home of a name such as `map` or `length`, and `Html` the least likely.
        let mut standard: Vec<&str> = library::MODULES.iter().map(|module| module.0).collect();
        standard.sort_by_key(|&module| (module != "List", module == "Html"));
        // Most short words are the name of some element or attribute, so only the common ones are offered.
        let is_offered = |&module: &&str| module != "Html" || standard::is_released(module, namespace, &text);
        let standard = standard.into_iter().filter(is_offered);
        let standard: Vec<ModuleId> = standard.filter_map(|module| self.standard_module(module)).collect();
        standard.iter().find_map(|&module| qualified(self, module)).or_else(|| {
            let modules = imports.into_iter().chain([self.standard[library::PRELUDE]]);
            let mut names: Vec<&str> =
                modules.flat_map(|module| self.names_in(module, namespace, true)).collect();
            names.extend(self.names_in(self.module, namespace, false));
            match namespace {
                Namespace::Value => {
                    names.extend(self.body.visible().map(|symbol| &self.program.symbols[symbol]))
                }
                Namespace::Type => names.extend(Builtin::ALL.map(Builtin::name).into_iter().chain(["Map"])),
                Namespace::Constructor => {}
            }
            closest(&text, names).map(Hint::Name)
        })
    }
}
