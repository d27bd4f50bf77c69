//! Enters a module's items in its scope.

use rustc_hash::FxHashMap;

use super::error::ResolveError;
use super::{Alias, Data, Entry, Global, ModuleId, Namespace, Resolution, Resolver};
use crate::symbol::Symbol;
use crate::syntax::ast::{BindingKind, Item, ItemKind, JsonName, Name};
use crate::{Tests, library};

/// The prelude's bindings that later passes treat specially.
const SPECIAL: [&str; 5] = ["fail", "try", library::APPEND, library::DEREFERENCE, library::ASSIGN];

impl<'ast> Resolver<'_, 'ast> {
    pub(super) fn declare_items(&mut self, module: ModuleId) {
        for item in &self.program.modules[module].syntax.items {
            self.muted = item.broken;
            match &item.kind {
                ItemKind::Import(_) => {}
                _ if item.is_test() && !self.takes_tests(module) => {}
                ItemKind::Data(header, constructors) => {
                    let data = self.program.datas.push(Data { module, item, header, constructors });
                    self.declare(module, Namespace::Type, header.name, item, Resolution::Data(data));
                    for (tag, constructor) in (0..).zip(constructors) {
                        let resolution = Resolution::Constructor(data, tag);
                        self.declare(module, Namespace::Constructor, constructor.name, item, resolution);
                        self.require_distinct(constructor.labels.iter().copied());
                        self.require_distinct_in_json(
                            constructor.labels.iter().zip(&constructor.json_labels),
                        );
                    }
                    self.require_distinct_in_json(
                        constructors.iter().map(|each| (&each.name, &each.json_name)),
                    );
                }
                ItemKind::Alias(header, body) => {
                    let alias = self.program.aliases.push(Alias { header, body });
                    self.declare(module, Namespace::Type, header.name, item, Resolution::Alias(alias));
                }
                ItemKind::Binding(BindingKind::Migrate, _) => _ = self.add_global(module, item),
                ItemKind::Binding(_, binding) => {
                    let waits = self.program.modules[module].library;
                    let resolution = if waits { Resolution::Unknown } else { self.add_global(module, item) };
                    if self.program.text(binding.name) != "_" {
                        self.declare(module, Namespace::Value, binding.name, item, resolution);
                    }
                }
            }
        }
        self.muted = false;
    }

    /// A package's tests are its own affair.
    pub(super) fn takes_tests(&self, module: ModuleId) -> bool {
        self.options.tests != Tests::Skip && self.sources.package(self.program.modules[module].file).is_none()
    }

    fn declare(
        &mut self,
        module: ModuleId,
        namespace: Namespace,
        name: Name,
        item: &'ast Item,
        resolution: Resolution,
    ) {
        self.program.resolutions[name.id] = resolution;
        let scope = &mut self.program.modules[module].scope;
        let first = *scope.entry((namespace, name.symbol)).or_insert(Entry { name, item, resolution });
        if first.name.id != name.id && !first.item.broken {
            self.report(ResolveError::Duplicate { name: self.text(name), first: first.name.span }, name.span);
        }
    }

    fn add_global(&mut self, module: ModuleId, item: &'ast Item) -> Resolution {
        let ItemKind::Binding(binding_kind, binding) = &item.kind else { return Resolution::Unknown };
        let global =
            Global { module, item, binding_kind: *binding_kind, binding, uses: Vec::new(), constant: false };
        let global = self.program.globals.push(global);
        if self.standard.get(library::PRELUDE) == Some(&module) {
            let special = SPECIAL.into_iter().find(|&name| name == self.program.text(binding.name));
            self.program.predefined.extend(special.map(|name| (name, global)));
        }
        self.program.resolutions[binding.name.id] = Resolution::Global(global);
        Resolution::Global(global)
    }

    /// What the module itself declares under this name. To ask for a library binding is to reach it.
    pub(super) fn declared(
        &mut self,
        module: ModuleId,
        namespace: Namespace,
        symbol: Symbol,
    ) -> Option<Resolution> {
        let mut entry = *self.program.modules[module].scope.get(&(namespace, symbol))?;
        if entry.resolution == Resolution::Unknown {
            entry.resolution = self.add_global(module, entry.item);
            self.program.modules[module].scope.insert((namespace, symbol), entry);
        }
        Some(entry.resolution)
    }

    /// Two names that are the same in the source too have been reported already.
    fn require_distinct_in_json(&mut self, names: impl Iterator<Item = (&'ast Name, &'ast JsonName)>) {
        let mut seen = FxHashMap::default();
        for (name, json) in names {
            let (symbol, first) = *seen.entry(&json.text).or_insert((name.symbol, json.span));
            if symbol != name.symbol {
                self.report(ResolveError::RepeatedJsonName { name: json.text.clone(), first }, json.span);
            }
        }
    }

    pub(super) fn require_distinct(&mut self, names: impl Iterator<Item = Name>) {
        let mut seen = FxHashMap::default();
        for name in names {
            let first = *seen.entry(name.symbol).or_insert(name.span);
            if first != name.span {
                self.report(ResolveError::Repeated { name: self.text(name), first }, name.span);
            }
        }
    }
}
