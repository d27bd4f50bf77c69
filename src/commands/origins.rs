//! The part of an audit that says what comes from outside the project's own code: the stores of packages, the host
//! functions that packages use, and every foreign function.

use std::collections::BTreeMap;
use std::fmt::Write;

use rpcc_frontend::core::{Definition, Expr, ExprKind, Foreign};
use rpcc_frontend::{Sources, Span};
use rpcc_mono::ir::Program;
use serde_json::{Value, json};

use crate::pipeline::Compilation;

/// Only what the program can reach, by name and package.
#[derive(Default)]
pub struct Origins<'a> {
    stores: BTreeMap<(String, &'a str), (String, Span)>,
    /// With the first place at which the package names the function.
    host_functions: BTreeMap<(String, &'a str), Span>,
    foreign: BTreeMap<String, (&'a Foreign, Span)>,
}

impl<'a> Origins<'a> {
    pub fn of(Compilation { core, sources, .. }: &'a Compilation, program: &Program) -> Origins<'a> {
        let mut origins = Origins::default();
        for instance in program.instances.values() {
            if let Some(foreign) = &core.globals[instance.origin].foreign {
                origins.foreign.insert(instance.name.clone(), (foreign, instance.span));
            }
            let Some(package) = sources.package(instance.span.file) else { continue };
            let definition = &core.globals[instance.origin].definition;
            if !matches!(
                definition,
                Definition::Constant(_) | Definition::Computed(_) | Definition::Server(_)
            ) {
                let store = (program.types.show(instance.ty), instance.span);
                origins.stores.insert((instance.name.clone(), package), store);
            }
            let mut exprs: Vec<&Expr> = definition.expr().into_iter().collect();
            while let Some(expr) = exprs.pop() {
                if let ExprKind::Global(id) = expr.kind
                    && let global = &core.globals[id]
                    && global.host
                    && global.library
                {
                    let first =
                        origins.host_functions.entry((global.qualified_name(), package)).or_insert(expr.span);
                    *first = expr.span.min(*first);
                }
                expr.for_each_child(|child| exprs.push(child));
            }
        }
        origins
    }

    /// An empty list is left out in both forms, so that an audit that was saved without the list still matches.
    pub fn write_text(&self, out: &mut String, sources: &Sources) {
        if !self.stores.is_empty() {
            let _ = writeln!(out, "\nPackages keep these stores ({}):", self.stores.len());
        }
        for ((name, _), (ty, span)) in &self.stores {
            let _ = writeln!(out, "  {name} : {ty}\n{}", place(sources, *span));
        }
        if !self.host_functions.is_empty() {
            let _ = writeln!(out, "\nPackages use these host functions ({}):", self.host_functions.len());
        }
        for ((name, _), span) in &self.host_functions {
            let _ = writeln!(out, "  {name}\n{}", place(sources, *span));
        }
        if !self.foreign.is_empty() {
            let _ = writeln!(out, "\nThese host functions are foreign ({}):", self.foreign.len());
        }
        for (name, (foreign, span)) in &self.foreign {
            let _ = writeln!(out, "  {name} = {foreign}\n{}", place(sources, *span));
        }
    }

    pub fn write_json(&self, all: &mut Value, sources: &Sources) {
        let store = |((name, _), (ty, span)): (&(String, _), &(String, Span))| {
            placed(json!({ "name": name, "type": ty }), sources, *span)
        };
        let host_function =
            |((name, _), span): (&(String, _), &Span)| placed(json!({ "name": name }), sources, *span);
        let foreign = |(name, (Foreign { c, js }, span)): (&String, &(&Foreign, Span))| {
            let js = js.as_ref().map(|js| json!({ "file": js.file.text, "export": js.name.text }));
            placed(
                json!({ "name": name, "c": c.as_ref().map(|symbol| &symbol.text), "js": js }),
                sources,
                *span,
            )
        };
        let lists: [(_, Vec<Value>); _] = [
            ("package_stores", self.stores.iter().map(store).collect()),
            ("package_host_functions", self.host_functions.iter().map(host_function).collect()),
            ("foreign", self.foreign.iter().map(foreign).collect()),
        ];
        lists.into_iter().filter(|(_, list)| !list.is_empty()).for_each(|(key, list)| all[key] = list.into());
    }
}

/// The lines that say where an item of the audit is.
pub fn place(sources: &Sources, span: Span) -> String {
    let package = sources.package(span.file).map(|name| format!("\n    from the package {name}"));
    format!("    at {}{}", sources.position(span), package.unwrap_or_default())
}

/// The same, as members of an object.
pub fn placed(mut item: Value, sources: &Sources, span: Span) -> Value {
    item["position"] = sources.position(span).into();
    sources.package(span.file).into_iter().for_each(|name| item["package"] = name.into());
    item
}
