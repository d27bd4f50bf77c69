//! Native code for one module of λcs, through Cranelift.
//!
//! Guarantees: the object follows `rpcc_abi`, and has only what the module can reach. Must not know: the
//! source language, the other tier, or how the object is linked.

mod constants;
mod emitter;
mod function;
mod image;
mod prepare;
mod stubs;
mod symbols;
mod table;

use std::str::FromStr;

use cranelift::codegen::control::ControlPlane;
use cranelift::codegen::ir::UserFuncName;
use cranelift::codegen::isa::{self, OwnedTargetIsa};
use cranelift::codegen::settings::{self, Configurable};
use cranelift::codegen::{CodegenError, Context};
use cranelift::frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{Module as _, ModuleError, ModuleReloc};
use cranelift_object::{ObjectBuilder, ObjectModule};
use rayon::prelude::*;
use rpcc_abi::object::Header;
use rpcc_mono::types::Types;
use rpcc_slice::ir::{FuncId, Module, Span};
use target_lexicon::Architecture;
pub use target_lexicon::Triple;

use crate::emitter::Emitter;
use crate::prepare::Prepared;
use crate::symbols::{Routine, Symbols};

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
}

pub struct Object {
    pub bytes: Vec<u8>,
    /// All machine code, stubs included.
    pub code_bytes: usize,
    pub functions: Vec<FunctionReport>,
}

pub struct FunctionReport {
    pub function: FuncId,
    pub code_bytes: usize,
    /// Empty unless a listing was asked for.
    pub listing: String,
}

#[derive(Debug)]
pub enum Error {
    UnsupportedTarget(String),
    /// An object would have more scalar fields than its header can count.
    TooManyFields {
        function: String,
    },
    Codegen {
        function: String,
        error: Box<CodegenError>,
    },
    Module(Box<ModuleError>),
    Object(cranelift_object::object::write::Error),
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Error::UnsupportedTarget(target) => {
                write!(
                    f,
                    "cannot compile for `{target}`: the targets are x86_64 and aarch64, on Linux and macOS"
                )
            }
            Error::TooManyFields { function } => {
                write!(f, "a value in `{function}` has more than {} unboxed fields", Header::MAX_SCALARS)
            }
            Error::Codegen { function, error } => {
                write!(f, "Cranelift cannot compile `{function}`: {error:?}")
            }
            Error::Module(error) => write!(f, "cannot assemble the object: {error}"),
            Error::Object(error) => write!(f, "cannot write the object: {error}"),
        }
    }
}

impl From<ModuleError> for Error {
    fn from(error: ModuleError) -> Error {
        Error::Module(Box::new(error))
    }
}

/// Reads a target triple, and refuses one that rpcc has no code generator for.
pub fn parse_target(text: &str) -> Result<Triple, Error> {
    let is_supported = |triple: &Triple| {
        matches!(triple.architecture, Architecture::X86_64 | Architecture::Aarch64(_))
            && triple.pointer_width().is_ok_and(|width| width.bits() == 64)
            && triple.endianness() == Ok(target_lexicon::Endianness::Little)
            && (triple.operating_system == target_lexicon::OperatingSystem::Linux
                || triple.operating_system.is_like_darwin())
    };
    Triple::from_str(text).ok().filter(is_supported).ok_or_else(|| Error::UnsupportedTarget(text.into()))
}

fn target_isa(target: &Triple) -> Result<OwnedTargetIsa, Error> {
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", "speed"),
        ("is_pic", "true"),
        ("preserve_frame_pointers", "true"),
        ("enable_pinned_reg", "true"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("unwind_info", "false"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
    ] {
        flags.set(name, value).expect("Cranelift has this setting");
    }
    let isa = isa::lookup(target.clone()).ok().and_then(|isa| isa.finish(settings::Flags::new(flags)).ok());
    isa.ok_or_else(|| Error::UnsupportedTarget(target.to_string()))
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
    let isa = target_isa(options.target)?;
    let prepared = prepare::prepare(module, types, options.position)?;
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

    let code_bytes = compiled.iter().map(|code| code.bytes.len()).sum();
    let functions = symbols.routines.iter().zip(compiled).filter_map(|(routine, code)| match *routine {
        Routine::Function(function) => {
            Some(FunctionReport { function, code_bytes: code.bytes.len(), listing: code.listing })
        }
        _ => None,
    });
    Ok(Object {
        functions: functions.collect(),
        code_bytes,
        bytes: object.finish().emit().map_err(Error::Object)?,
    })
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
    context.set_disasm(listing == Some(Listing::Assembly));
    if let Err(error) = context.compile(&**isa, &mut ControlPlane::default()) {
        return Err(Error::Codegen { function: routine.name(prepared), error: Box::new(error.inner) });
    }
    let code = context.compiled_code().expect("it has just been compiled");
    text.extend(code.vcode.as_deref());
    let mut safepoints = Vec::new();
    for (offset, span, map) in code.buffer.user_stack_maps() {
        safepoints.extend([*offset, map.entries().count() as u32]);
        safepoints.extend(map.entries().map(|(_, from_bottom)| span - from_bottom));
    }
    Ok(Compiled {
        bytes: code.code_buffer().to_vec(),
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
