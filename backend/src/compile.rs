//! Takes one function or stub through Cranelift.

use cranelift::codegen::Context;
use cranelift::codegen::control::ControlPlane;
use cranelift::codegen::ir::UserFuncName;
use cranelift::codegen::isa::TargetIsa;
use cranelift::frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::ModuleReloc;
use rpcc_abi::object::WORD_BYTES;

use crate::emitter::Emitter;
use crate::error::Error;
use crate::func_key::FuncKey;
use crate::prepare::Prepared;
use crate::symbols::Symbols;
use crate::{epilogue, function, live_ranges, stubs};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Clif,
    Assembly,
}

/// One function's machine code.
pub(crate) struct Compiled {
    pub bytes: Vec<u8>,
    pub alignment: u32,
    pub relocations: Vec<ModuleReloc>,
    /// This and the next are in the format of `FunctionInfo`.
    pub safepoints: Vec<u32>,
    pub calls: Vec<u32>,
    pub listing: String,
}

pub(crate) struct Compiler<'a> {
    pub prepared: &'a Prepared<'a>,
    pub symbols: &'a Symbols,
    pub isa: &'a dyn TargetIsa,
    pub listing: Option<Listing>,
    pub shortens_epilogues: bool,
}

impl Compiler<'_> {
    pub fn function(
        &self,
        key: &FuncKey,
        context: &mut Context,
        scratch: &mut FunctionBuilderContext,
    ) -> Result<Compiled, Error> {
        let Compiler { prepared, symbols, isa, listing, .. } = *self;
        let id = symbols.id(key);
        context.clear();
        context.func.name = UserFuncName::user(0, id.as_u32());
        context.func.signature = key.signature(prepared, isa.default_call_conv());
        let builder = FunctionBuilder::new(&mut context.func, scratch);
        let mut emitter = Emitter::new(builder, prepared, symbols, isa.default_call_conv());
        let mut wide_slots = None;
        match *key {
            FuncKey::Function(function) => wide_slots = function::translate(&mut emitter, function),
            _ => stubs::translate(&mut emitter, key),
        }
        let mut text = emitter.finish(isa.frontend_config(), listing.is_some());
        if listing == Some(Listing::Clif) {
            text += &context.func.display().to_string();
        }

        if matches!(key, FuncKey::Function(_)) {
            live_ranges::split(context);
        }
        epilogue::mark(&mut context.func);
        context.set_disasm(listing == Some(Listing::Assembly));
        if let Err(error) = context.compile(isa, &mut ControlPlane::default()) {
            return Err(Error::Codegen { function: key.name(prepared), error: Box::new(error.inner) });
        }
        let code = context.compiled_code().expect("it has just been compiled");
        let (mut bytes, mut assembly) = (code.code_buffer().to_vec(), code.vcode.clone().unwrap_or_default());
        if self.shortens_epilogues {
            epilogue::shorten(code, &mut bytes, &mut assembly);
        }
        let mut safepoints = Vec::new();
        // Cranelift counts from the stack pointer, which lies `span` below the frame pointer.
        for (offset, span, map) in code.buffer.user_stack_maps() {
            let mut distances: Vec<u32> = map.entries().map(|(_, from_bottom)| span - from_bottom).collect();
            match wide_slots {
                Some(_) if !safepoints.is_empty() => distances.clear(),
                Some(count) => {
                    distances = (0..count).map(|slot| distances[0] - slot * WORD_BYTES as u32).collect()
                }
                None if distances.is_empty() => continue,
                None => {}
            }
            safepoints.extend([*offset, distances.len() as u32].into_iter().chain(distances));
        }
        let placed = code.buffer.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default());
        let calls =
            placed.flat_map(|range| [range.start, range.end, range.loc.bits() & !epilogue::EXIT]).collect();
        let relocations = code.buffer.relocs().iter();
        Ok(Compiled {
            bytes,
            // Sixteen bytes, so that a function's start does not straddle a fetch block.
            alignment: code.buffer.alignment.max(16),
            relocations: relocations
                .map(|reloc| ModuleReloc::from_mach_reloc(reloc, &context.func, id))
                .collect(),
            safepoints,
            calls,
            listing: text + &assembly,
        })
    }
}
