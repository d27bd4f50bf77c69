//! The C functions that a program calls, and the manifests that say where they are.

use std::collections::BTreeSet;

use rpcc_abi::Tier;
use rpcc_backend::{CFunction, Object};
use rpcc_frontend::core::{Global, GlobalId, Program, Quoted};
use rpcc_ir::Module;
use rpcc_project::Package;

use super::{called, error, require_none};
use crate::error::Result;
use crate::pipeline::Compilation;

pub fn functions(program: &Program) -> Vec<CFunction> {
    let function = |(id, global): (GlobalId, &Global)| {
        let (symbol, (params, result)) = (global.foreign.as_ref()?.c.as_ref()?, global.params_and_result());
        let params = params.into_iter().map(|param| program.c_type(param)).collect::<Option<_>>()?;
        Some(CFunction {
            item: id.as_u32(),
            symbol: symbol.text.clone(),
            params,
            result: program.c_type(result)?,
        })
    };
    program.globals.iter().filter_map(function).collect()
}

/// Native code can call only an item that has a C function.
pub fn require_symbols(program: &Program, module: &Module) -> Result<()> {
    let lacking =
        called(program, module).filter(|(.., foreign)| foreign.c.is_none()).map(|(_, global, _)| {
            let help = match module.tier {
                Tier::Client => {
                    "help: run the client in a browser with `--web`, or add `c \"symbol\"` to the item"
                }
                Tier::Server => "help: call it only from client code, or add `c \"symbol\"` to the item",
            };
            error(
                format!("the native {} calls `{}`, which is only in JavaScript", module.tier, global.name),
                global.span,
            )
            .with_note(help)
        });
    require_none(lacking.collect())
}

fn symbols<'p>(program: &'p Program, object: &Object) -> impl Iterator<Item = &'p Quoted> {
    let symbol = |&item| program.globals[GlobalId::from_u32(item)].foreign.as_ref()?.c.as_ref();
    object.foreign_items.iter().filter_map(symbol)
}

/// Those whose C code goes into a tier: the packages that declare what it calls, and with any of them the project.
pub fn providers<'c>(compilation: &'c Compilation, object: &Object) -> Vec<&'c Package> {
    let owners =
        symbols(&compilation.core, object).map(|symbol| compilation.sources.package(symbol.span.file));
    let names: BTreeSet<Option<&str>> = owners.flat_map(|owner| [None, owner]).collect();
    names.into_iter().map(|name| compilation.packages.get(name)).collect()
}

/// Finds in what a failed linker has said the symbols of items, and points at those.
pub fn blame_missing_symbols(program: &Program, objects: &[Object], output: &str) -> Result<()> {
    let is_missing = |symbol: &&Quoted| {
        let name = &symbol.text;
        // As GNU ld and gold say it, as lld and mold do, and as Apple's linker does.
        let forms = [format!("undefined reference to `{name}'"), format!("undefined reference to '{name}'")];
        let others = [format!("undefined symbol: {name}\n"), format!("\"_{name}\", referenced from")];
        forms.iter().chain(&others).any(|form| output.contains(form))
    };
    let missing = objects.iter().flat_map(|object| symbols(program, object)).filter(is_missing);
    let missing: BTreeSet<_> = missing.map(|symbol| (symbol.span, &symbol.text)).collect();
    let help =
        "help: list its source file or its library under `[c]` in `rpcc.toml`, as in `libraries = [\"z\"]`";
    let errors =
        missing.into_iter().map(|(span, name)| error(format!("cannot find the C function `{name}`"), span));
    require_none(errors.map(|error| error.with_note(help)).collect())
}
