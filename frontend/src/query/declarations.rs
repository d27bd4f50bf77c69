//! What a file declares, and what can be named at a place in it.

use super::View;
use crate::core::LocalId;
use crate::resolve::{Entry, Local, Module, ModuleId, Namespace, Resolution};
use crate::syntax::ast::{self, BindingKind, Exposing, ItemKind, Name};
use crate::{FileId, Span, library};

/// Where two occurrences share a span, as in `User { name }`, they are in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NameKind {
    Field,
    Local,
    Value,
    Constructor,
    Type,
    Module,
    /// A type or location variable.
    Variable,
    Test,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: String,
    pub sort: NameKind,
    /// That of its name.
    pub span: Span,
    /// From its first token to its last.
    pub extent: Span,
    /// A value's type, or else its source text.
    pub detail: String,
    /// The `///` lines above it.
    pub documentation: String,
    /// The constructors of a type, or the fields of a constructor.
    pub parts: Vec<Declaration>,
}

impl View<'_> {
    fn module_id(&self, file: FileId) -> Option<ModuleId> {
        self.program.modules.keys().find(|&module| self.program.modules[module].file == file)
    }

    fn declaration(&self, name: Name, sort: NameKind, extent: Span, detail: String) -> Declaration {
        let before = self.sources.text(extent.file)[..extent.start as usize].trim_end_matches([' ', '\t']);
        let comments = before.lines().rev().map_while(|line| line.trim_start().strip_prefix("///"));
        let mut lines: Vec<&str> = comments.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
        lines.reverse();
        let (span, name) = (name.span, self.program.text(name).to_owned());
        Declaration { name, sort, span, extent, detail, documentation: lines.join("\n"), parts: Vec::new() }
    }

    fn written(&self, name: Name, sort: NameKind, extent: Span) -> Declaration {
        self.declaration(name, sort, extent, self.sources.snippet(extent).to_owned())
    }

    fn constructor(&self, constructor: &ast::Constructor) -> Declaration {
        let field =
            |(&label, ty): (&Name, &ast::Type)| self.written(label, NameKind::Field, label.span.to(ty.span));
        let (name, parts) =
            (constructor.name, constructor.labels.iter().zip(&constructor.fields).map(field).collect());
        let extent = constructor.fields.last().map_or(name.span, |last| name.span.to(last.span));
        let closer = if constructor.labels.is_empty() { "" } else { " }" };
        let detail = format!("{}{closer}", self.sources.snippet(extent));
        Declaration { parts, ..self.declaration(name, NameKind::Constructor, extent, detail) }
    }

    fn item(&self, item: &ast::Item) -> Option<Declaration> {
        Some(match &item.kind {
            ItemKind::Import(_) => return None,
            ItemKind::Alias(header, _) => self.written(header.name, NameKind::Type, item.span),
            ItemKind::Data(header, constructors) => Declaration {
                parts: constructors.iter().map(|constructor| self.constructor(constructor)).collect(),
                ..self.written(header.name, NameKind::Type, item.span)
            },
            ItemKind::Binding(_, test) if item.is_test() => {
                self.declaration(test.name, NameKind::Test, item.span, String::new())
            }
            ItemKind::Binding(BindingKind::Migrate, binding) => {
                let old = binding.signature.as_ref().map_or("", |old| self.sources.snippet(old.span));
                let item = self.declaration(binding.name, NameKind::Value, item.span, old.to_owned());
                Declaration { name: format!("migrate {}", item.name), ..item }
            }
            ItemKind::Binding(_, binding) => {
                let detail = match (&binding.signature, self.program.resolutions[binding.name.id]) {
                    (Some(signature), _) => self.sources.snippet(signature.span).to_owned(),
                    (None, Resolution::Global(global)) => self.show(self.typed.global_types[global]),
                    (None, _) => String::new(),
                };
                self.declaration(binding.name, NameKind::Value, item.span, detail)
            }
        })
    }

    /// Its items, in order.
    pub fn declarations(&self, file: FileId) -> Vec<Declaration> {
        let items =
            self.module_id(file).into_iter().flat_map(|module| &self.program.modules[module].syntax.items);
        items.filter_map(|item| self.item(item)).collect()
    }

    fn entry(&self, entry: &Entry) -> Option<Declaration> {
        match entry.resolution {
            Resolution::Constructor(data, tag) => {
                Some(self.constructor(&self.program.datas[data].constructors[tag as usize]))
            }
            _ => self.item(entry.item),
        }
    }

    fn offered(
        &self,
        module: &Module,
        wanted: impl Fn(&(Namespace, crate::Symbol), &Entry) -> bool,
    ) -> Vec<Declaration> {
        module
            .scope
            .iter()
            .filter(|(key, entry)| wanted(key, entry))
            .filter_map(|(_, entry)| self.entry(entry))
            .collect()
    }

    /// What may stand in place of the name that follows a dot: a module's items, or a record's fields.
    pub fn members(&self, name: Span) -> Vec<Declaration> {
        let Some(user) = self.module_id(name.file) else { return Vec::new() };
        if let Some(data) =
            self.notes.fields.iter().rfind(|noted| noted.0 == name).map(|noted| self.data_of(noted.1))
        {
            let is_owner = |id| data.is_none_or(|data| data == id) && self.program.sees_inside(user, id);
            let owners = self.program.datas.iter().filter(|&(id, _)| is_owner(id));
            let constructors = owners.flat_map(|(_, owner)| owner.constructors);
            return constructors.flat_map(|constructor| self.constructor(constructor).parts).collect();
        }
        let mut before = self
            .program
            .symbols
            .occurrences
            .iter()
            .filter(|(_, span)| span.file == name.file && span.end + 1 == name.start);
        match before.next().map(|(id, _)| self.program.resolutions[id]) {
            Some(Resolution::Module(module)) => {
                self.offered(&self.program.modules[module], |_, entry| self.program.is_offered(entry, user))
            }
            _ => Vec::new(),
        }
    }

    /// What can be named bare at this place, with whatever shadows coming first.
    pub fn visible(&self, place: Span) -> Vec<Declaration> {
        let Some(user) = self.module_id(place.file) else { return Vec::new() };
        let module = &self.program.modules[user];
        let locals = self
            .program
            .locals
            .iter()
            .rev()
            .filter(|(_, local)| local.scope.contains(place) && local.name.span.end < place.start);
        let local = |(id, local): (LocalId, &Local)| {
            self.declaration(
                local.name,
                NameKind::Local,
                local.name.span,
                self.show(self.typed.locals[id].ty),
            )
        };
        let mut visible: Vec<Declaration> = locals.map(local).collect();
        visible.extend(self.offered(module, |_, entry| !entry.item.is_test()));
        for import in &module.imports {
            let Some(imported) = import.module else { continue };
            let is_all = matches!(import.syntax.exposing, Exposing::All);
            let is_exposed = |key: &_, entry: &Entry| {
                self.program.is_offered(entry, user) && (is_all || import.exposed.contains(key))
            };
            visible.extend(self.offered(&self.program.modules[imported], is_exposed));
            let whole = self.written(import.syntax.module, NameKind::Module, import.syntax.module.span);
            visible.push(Declaration {
                name: whole.name.rsplit('.').next().unwrap_or_default().to_owned(),
                ..whole
            });
        }
        let prelude =
            self.program.modules.values().filter(|module| module.library && module.name == library::PRELUDE);
        visible.extend(prelude.flat_map(|prelude| self.offered(prelude, |_, entry| entry.item.public)));
        visible
    }
}
