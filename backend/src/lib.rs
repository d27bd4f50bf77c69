//! Native code for one module of λcs, through Cranelift.
//!
//! Guarantees: the object follows `rpcc_abi`, and has only what the module can reach. Must not know: the
//! source language, the other tier, or how the object is linked.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

mod constants;
mod emitter;
mod epilogue;
mod error;
mod function;
mod image;
mod limits;
mod prepare;
mod routine;
mod stubs;
mod symbols;
mod table;
mod target;

use cranelift::codegen::Context;
use cranelift::codegen::control::ControlPlane;
use cranelift::codegen::ir::UserFuncName;
use cranelift::codegen::isa::OwnedTargetIsa;
use cranelift::frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{Module as _, ModuleReloc};
use cranelift_object::{ObjectBuilder, ObjectModule};
use rayon::prelude::*;
use rpcc_abi::Tier;
use rpcc_ir::{FuncId, Module, Span};
use rpcc_mono::types::Types;
use target_lexicon::Architecture;
pub use target_lexicon::Triple;

use crate::emitter::Emitter;
pub use crate::error::Error;
use crate::prepare::Prepared;
use crate::routine::Routine;
use crate::symbols::Symbols;
pub use crate::target::parse_target;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Clif,
    Assembly,
}

pub struct Options<'a> {
    pub target: &'a Triple,
    /// A place as `file:line:column`, or `None` if failures should not point there.
    pub position: &'a dyn Fn(Span) -> Option<String>,
    pub listing: Option<Listing>,
    /// Whether Cranelift's verifier runs.
    pub verify: bool,
}

pub struct Object {
    pub tier: Tier,
    pub bytes: Vec<u8>,
    pub functions: Vec<FunctionReport>,
    /// The machine code that belongs to none of those.
    pub stub_bytes: usize,
}

pub struct FunctionReport {
    pub function: FuncId,
    pub code_bytes: usize,
    /// Empty unless a listing was asked for.
    pub listing: String,
}

/// One routine's machine code.
struct Compiled {
    bytes: Vec<u8>,
    alignment: u32,
    relocations: Vec<ModuleReloc>,
    /// In the format of `FunctionInfo`.
    safepoints: Vec<u32>,
    listing: String,
}

pub fn compile(module: Module, types: &Types, options: &Options) -> Result<Object, Error> {
    let isa = target::isa(options.target, options.verify)?;
    let prepared = prepare::prepare(module, types, options.position);
    limits::check(&prepared)?;
    let builder = ObjectBuilder::new(
        isa.clone(),
        prepared.module.tier.name(),
        cranelift_module::default_libcall_names(),
    )?;
    let mut object = ObjectModule::new(builder);
    let symbols = Symbols::declare(&mut object, &prepared)?;

    let listing = options.listing;
    let compiled = symbols.routines.par_iter().map_init(
        || (Context::new(), FunctionBuilderContext::new()),
        |(context, scratch), routine| {
            compile_routine(routine, &prepared, &symbols, &isa, listing, context, scratch)
        },
    );
    let compiled: Vec<Compiled> = compiled.collect::<Result<_, _>>()?;
    for (routine, code) in symbols.routines.iter().zip(&compiled) {
        object.define_function_bytes(
            symbols.id(routine),
            code.alignment.into(),
            &code.bytes,
            &code.relocations,
        )?;
    }
    constants::define(&mut object, &prepared, &symbols)?;
    image::define(&mut object, &prepared, &symbols, &compiled)?;

    let (mut functions, mut stub_bytes) = (Vec::new(), 0);
    for (routine, Compiled { bytes, listing, .. }) in symbols.routines.iter().zip(compiled) {
        match *routine {
            Routine::Function(function) => {
                functions.push(FunctionReport { function, code_bytes: bytes.len(), listing })
            }
            _ => stub_bytes += bytes.len(),
        }
    }
    let bytes = object.finish().emit().map_err(Error::Object)?;
    Ok(Object { tier: prepared.module.tier, bytes, functions, stub_bytes })
}

fn compile_routine(
    routine: &Routine,
    prepared: &Prepared,
    symbols: &Symbols,
    isa: &OwnedTargetIsa,
    listing: Option<Listing>,
    context: &mut Context,
    scratch: &mut FunctionBuilderContext,
) -> Result<Compiled, Error> {
    let id = symbols.id(routine);
    context.clear();
    context.func.name = UserFuncName::user(0, id.as_u32());
    context.func.signature = routine.signature(prepared, isa.default_call_conv());
    let mut emitter = Emitter::new(
        FunctionBuilder::new(&mut context.func, scratch),
        prepared,
        symbols,
        isa.default_call_conv(),
    );
    match *routine {
        Routine::Function(function) => function::translate(&mut emitter, function),
        _ => stubs::translate(&mut emitter, routine),
    }
    let legend = emitter.finish(isa.frontend_config(), listing.is_some());

    let mut text =
        if listing == Some(Listing::Clif) { context.func.display().to_string() } else { String::new() };
    epilogue::mark(&mut context.func);
    context.set_disasm(listing == Some(Listing::Assembly));
    if let Err(error) = context.compile(&**isa, &mut ControlPlane::default()) {
        return Err(Error::Codegen { function: routine.name(prepared), error: Box::new(error.inner) });
    }
    let code = context.compiled_code().expect("it has just been compiled");
    text.extend(code.vcode.as_deref());
    let mut bytes = code.code_buffer().to_vec();
    if isa.triple().architecture == Architecture::X86_64 {
        epilogue::shorten(code, &mut bytes);
    }
    let mut safepoints = Vec::new();
    // Cranelift counts from the stack pointer, which lies `span` below the frame pointer.
    for (offset, span, map) in code.buffer.user_stack_maps() {
        safepoints.extend([*offset, map.entries().count() as u32]);
        safepoints.extend(map.entries().map(|(_, from_bottom)| span - from_bottom));
    }
    Ok(Compiled {
        bytes,
        // Sixteen bytes, so that a function's start does not straddle a fetch block.
        alignment: code.buffer.alignment.max(16),
        relocations: code
            .buffer
            .relocs()
            .iter()
            .map(|reloc| ModuleReloc::from_mach_reloc(reloc, &context.func, id))
            .collect(),
        safepoints,
        listing: legend + &text,
    })
}
