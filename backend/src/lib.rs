//! Native code for one module of λcs, through Cranelift.
//!
//! Guarantees: the object follows `rpcc_abi`, and has only what the module can reach. Must not know: the
//! source language, the other tier, or how the object is linked.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

mod arity;
mod compile;
mod constants;
mod data_builder;
mod dwarf;
mod emitter;
mod epilogue;
mod error;
mod foreign;
mod func_key;
mod function;
mod image;
mod layout;
mod limits;
mod live_ranges;
mod prepare;
mod stubs;
mod symbols;
mod target;

use cranelift::codegen::Context;
use cranelift::frontend::FunctionBuilderContext;
use cranelift_module::Module as _;
use cranelift_object::{ObjectBuilder, ObjectModule};
use rayon::prelude::*;
use rpcc_abi::Tier;
use rpcc_ir::types::Types;
use rpcc_ir::{FuncId, Module, Span};
pub use target_lexicon::Triple;

pub use crate::compile::Listing;
use crate::compile::{Compiled, Compiler};
pub use crate::error::Error;
pub use crate::foreign::CFunction;
use crate::func_key::FuncKey;
use crate::symbols::Symbols;
pub use crate::target::parse_target;

pub struct Options<'a> {
    pub target: &'a Triple,
    /// A place as `file:line:column`, or `None` if failures should not point there.
    pub position: &'a dyn Fn(Span) -> Option<String>,
    /// Those of the whole program. The object has only those that it calls.
    pub foreign: &'a [CFunction],
    /// Whether the object has DWARF.
    pub debug: bool,
    pub listing: Option<Listing>,
    /// Without it, the code is just what Cranelift emits.
    pub optimise: bool,
    /// Whether Cranelift's verifier runs.
    pub verify: bool,
}

pub struct Object {
    pub tier: Tier,
    pub bytes: Vec<u8>,
    pub functions: Vec<FunctionReport>,
    /// The machine code that belongs to none of those.
    pub stub_bytes: usize,
    /// The numbers of the `foreign` items whose C functions it needs.
    pub foreign_items: Vec<u32>,
}

pub struct FunctionReport {
    pub function: FuncId,
    pub code_bytes: usize,
    /// Empty unless a listing was asked for.
    pub listing: String,
}

pub fn compile(module: Module, types: &Types, options: &Options) -> Result<Object, Error> {
    let isa = target::isa(options.target, options.verify)?;
    let prepared = prepare::prepare(module, types, options.position, options.debug);
    limits::check(&prepared)?;
    let builder = ObjectBuilder::new(
        isa.clone(),
        prepared.module.tier.name(),
        cranelift_module::default_libcall_names(),
    )?;
    let mut object = ObjectModule::new(builder);
    let symbols = Symbols::declare(&mut object, &prepared)?;

    let compiler = Compiler {
        prepared: &prepared,
        symbols: &symbols,
        isa: &*isa,
        listing: options.listing,
        shortens_epilogues: options.optimise
            && options.target.architecture == target_lexicon::Architecture::X86_64,
    };
    let compiled = symbols.keys.par_iter().map_init(
        || (Context::new(), FunctionBuilderContext::new()),
        |(context, scratch), key| compiler.function(key, context, scratch),
    );
    let compiled: Vec<Compiled> = compiled.collect::<Result<_, _>>()?;
    for (key, code) in symbols.keys.iter().zip(&compiled) {
        object.define_function_bytes(
            symbols.id(key),
            code.alignment.into(),
            &code.bytes,
            &code.relocations,
        )?;
    }
    constants::define(&mut object, &prepared, &symbols)?;
    let called = prepared.module.foreign_items();
    let c_functions: Vec<_> =
        options.foreign.iter().filter(|function| called.contains(&function.item)).collect();
    let foreign = foreign::define(&mut object, &c_functions)?;
    image::define(&mut object, &prepared, &symbols, &compiled, foreign)?;
    let mut product = object.finish();
    if options.debug {
        dwarf::add(&mut product, &prepared, &symbols, &compiled);
    }

    let (mut functions, mut stub_bytes) = (Vec::new(), 0);
    for (key, Compiled { bytes, listing, .. }) in symbols.keys.iter().zip(compiled) {
        match *key {
            FuncKey::Function(function) => {
                functions.push(FunctionReport { function, code_bytes: bytes.len(), listing })
            }
            _ => stub_bytes += bytes.len(),
        }
    }
    let bytes = product.emit().map_err(Error::Object)?;
    let foreign_items = c_functions.iter().map(|function| function.item).collect();
    Ok(Object { tier: prepared.module.tier, bytes, functions, stub_bytes, foreign_items })
}
