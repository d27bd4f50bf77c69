//! Follows imports, depth first, so that a module is declared after all those that it imports.

use std::io::ErrorKind;

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::ResolveError;
use super::{Import, Module, ModuleId, Namespace, Resolution, Resolver};
use crate::report::suggest::closest;
use crate::syntax::ast::{self, Exposing, ItemKind, Name};
use crate::{FileId, Loaded, Options, library, syntax};

impl<'ast> Resolver<'_, 'ast> {
    pub(super) fn add_module(&mut self, name: String, file: FileId) -> ModuleId {
        let library = self.sources.is_library(file);
        let max_nesting = if library { Options::default().max_nesting } else { self.options.max_nesting };
        let tree = syntax::parse(self.sources, file, max_nesting, &mut self.program.symbols, self.reports);
        let module = self.program.modules.push(Module {
            name: name.clone(),
            file,
            library,
            syntax: self.trees.alloc(tree),
            scope: FxHashMap::default(),
            imports: Vec::new(),
            standard_uses: FxHashSet::default(),
            cons: Resolution::Unknown,
            nil: Resolution::Unknown,
        });
        let muted = std::mem::take(&mut self.muted);
        if library {
            // Standard modules may import each other, so each is complete before its imports are read.
            self.standard
                .extend(library::MODULES.iter().find(|known| known.0 == name).map(|known| (known.0, module)));
            self.declare_items(module);
            self.load_imports(module);
        } else {
            self.loading.push(name);
            self.load_imports(module);
            self.loading.pop();
            self.declare_items(module);
        }
        self.muted = muted;
        module
    }

    pub(super) fn standard_module(&mut self, name: &str) -> Option<ModuleId> {
        if let Some(&module) = self.standard.get(name) {
            return Some(module);
        }
        let file = self.sources.add_library(format!("<std>/{name}.rl"), library::source(name)?);
        Some(self.add_module(name.to_owned(), file))
    }

    fn load_imports(&mut self, importer: ModuleId) {
        for item in &self.program.modules[importer].syntax.items {
            let ItemKind::Import(syntax) = &item.kind else { continue };
            let module = match self.program.modules[importer].library {
                true => self.standard_module(&self.text(syntax.module)),
                false => self.user_module(syntax.module),
            };
            self.program.resolutions[syntax.module.id] =
                module.map_or(Resolution::Unknown, Resolution::Module);
            let user = std::mem::replace(&mut self.module, importer);
            module.into_iter().for_each(|module| self.note_use(module));
            let exposed = self.exposed_names(syntax, module);
            self.module = user;
            self.program.modules[importer].imports.push(Import { syntax, module, exposed, used: false });
        }
    }

    fn user_module(&mut self, name: Name) -> Option<ModuleId> {
        let (importer, text) = (self.sources.package(name.span.file).map(str::to_owned), self.text(name));
        let import = (importer, name.symbol);
        if let Some(&module) = self.imported.get(&import) {
            return module;
        }
        let path = format!("{}.rl", text.replace('.', "/"));
        let module = match self.loader.load(import.0.as_deref(), &path) {
            Ok(loaded) => {
                let full_name = full_name(loaded.package.as_deref(), text);
                let is_main =
                    self.sources.ids().next().is_some_and(|main| self.sources.path(main) == loaded.path);
                let start = self.loading.iter().position(|loading| *loading == full_name);
                if let Some(start) = start.or(is_main.then_some(0)) {
                    let ends = [full_name];
                    let cycle = [&ends, &self.loading[start + 1..], &ends].concat();
                    self.report(ResolveError::ImportCycle(cycle), name.span);
                    return None;
                }
                self.loaded.get(&full_name).copied().unwrap_or_else(|| {
                    let module = self.add_loaded(&full_name, loaded, path, name);
                    self.loaded.insert(full_name, module);
                    module
                })
            }
            Err(cause) if cause.kind() == ErrorKind::NotFound => self.standard_module(&text).or_else(|| {
                let suggestion = closest(&text, library::MODULES.iter().map(|module| module.0));
                let reason = cause.get_ref().map(ToString::to_string);
                self.report(ResolveError::NoSuchFile { module: text, path, reason, suggestion }, name.span);
                None
            }),
            Err(cause) => {
                self.report(ResolveError::Unreadable { path, cause }, name.span);
                None
            }
        };
        self.imported.insert(import, module);
        module
    }

    fn add_loaded(
        &mut self,
        full_name: &str,
        loaded: Loaded,
        path: String,
        import: Name,
    ) -> Option<ModuleId> {
        if self.loading.len() > self.options.max_nesting {
            self.report(ResolveError::ImportsTooDeep { limit: self.options.max_nesting }, import.span);
            return None;
        }
        let file = syntax::decode(&loaded.path, &loaded.bytes, self.options, self.sources, self.reports)?;
        self.sources.set_origin(file, loaded.package, path);
        Some(self.add_module(full_name.to_owned(), file))
    }

    fn exposed_names(
        &mut self,
        import: &ast::Import,
        module: Option<ModuleId>,
    ) -> Vec<(Namespace, crate::Symbol)> {
        let Exposing::Names(names) = &import.exposing else { return Vec::new() };
        let Some(module) = module else { return Vec::new() };
        let mut exposed = Vec::new();
        for &name in names {
            let declares =
                |namespace| self.program.modules[module].scope.contains_key(&(namespace, name.symbol));
            let namespace = match self.program.text(name).starts_with(char::is_uppercase) {
                false => Namespace::Value,
                true if declares(Namespace::Constructor) && !declares(Namespace::Type) => {
                    Namespace::Constructor
                }
                true => Namespace::Type,
            };
            let resolution = self.member(module, namespace, name);
            self.program.resolutions[name.id] = resolution;
            exposed.push((namespace, name.symbol));
            if let Resolution::Data(data) = resolution
                && self.program.sees_inside(self.module, data)
            {
                let constructors = self.program.datas[data].constructors.iter();
                exposed.extend(
                    constructors.map(|constructor| (Namespace::Constructor, constructor.name.symbol)),
                );
            }
        }
        exposed
    }
}

/// A package offers the modules under its own name. Any other, such as its `Util`, is its own affair, and is called
/// `Money:Util` to keep it apart from every other `Util`.
fn full_name(package: Option<&str>, written: String) -> String {
    match package {
        Some(package) if written.split('.').next() != Some(package) => format!("{package}:{written}"),
        _ => written,
    }
}
