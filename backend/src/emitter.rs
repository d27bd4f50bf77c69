//! The instructions that functions and stubs have in common.

use std::mem::offset_of;

use cranelift::codegen::ir::{FuncRef, Inst, UserExternalName};
use cranelift::codegen::isa::{CallConv, TargetFrontendConfig};
use cranelift::prelude::*;
use cranelift_module::DataId;
use rpcc_abi::image::Registers;
use rpcc_abi::object::{WORD_BYTES, closure};
use rpcc_ir::CodeId;
use rustc_hash::FxHashMap;

use crate::prepare::Prepared;
use crate::routine::{Routine, words};
use crate::symbols::Symbols;

pub(crate) const WORD: Type = types::I64;
pub(crate) const HEAP_NEXT: usize = offset_of!(Registers, heap_next);
pub(crate) const HEAP_LIMIT: usize = offset_of!(Registers, heap_limit);

/// The byte offset of an object's field.
pub(crate) fn field_offset(slot: usize) -> usize {
    (1 + slot) * WORD_BYTES
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Position {
    Inner,
    Tail,
}

pub(crate) struct Emitter<'a> {
    pub builder: FunctionBuilder<'a>,
    pub prepared: &'a Prepared<'a>,
    symbols: &'a Symbols,
    /// The convention of C on the target.
    c: CallConv,
    imported: FxHashMap<Routine, FuncRef>,
}

impl<'a> Emitter<'a> {
    pub fn new(
        builder: FunctionBuilder<'a>,
        prepared: &'a Prepared<'a>,
        symbols: &'a Symbols,
        c: CallConv,
    ) -> Self {
        Emitter { builder, prepared, symbols, c, imported: FxHashMap::default() }
    }

    /// With `legend`, gives comment lines that name the routines which the function refers to.
    pub fn finish(mut self, config: TargetFrontendConfig, legend: bool) -> String {
        self.builder.seal_all_blocks();
        self.builder.finalize(config);
        let mut named: Vec<_> = self.imported.iter().filter(|_| legend).collect();
        named.sort_by_key(|(_, reference)| **reference);
        let line = |(routine, reference): (&Routine, &FuncRef)| {
            format!(
                "; {reference} (u0:{}) is {}\n",
                self.symbols.id(routine).as_u32(),
                routine.name(self.prepared)
            )
        };
        named.into_iter().map(line).collect()
    }

    /// Starts the entry block, and gives the parameters.
    pub fn enter(&mut self) -> Vec<Value> {
        let block = self.builder.create_block();
        self.builder.append_block_params_for_function_params(block);
        self.builder.switch_to_block(block);
        self.builder.block_params(block).to_vec()
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    pub fn word(&mut self, word: u64) -> Value {
        self.builder.ins().iconst(WORD, word as i64)
    }

    /// The same bits as a value of type `to`.
    pub fn cast(&mut self, value: Value, to: Type) -> Value {
        if self.builder.func.dfg.value_type(value) == to {
            value
        } else {
            self.builder.ins().bitcast(to, MemFlagsData::new(), value)
        }
    }

    pub fn load(&mut self, ty: Type, base: Value, offset: usize) -> Value {
        self.builder.ins().load(ty, MemFlagsData::trusted(), base, offset as i32)
    }

    pub fn store(&mut self, value: Value, base: Value, offset: usize) {
        self.builder.ins().store(MemFlagsData::trusted(), value, base, offset as i32);
    }

    pub fn registers(&mut self) -> Value {
        self.builder.ins().get_pinned_reg(WORD)
    }

    /// A field of the `Registers`.
    pub fn register(&mut self, offset: usize) -> Value {
        let registers = self.registers();
        self.load(WORD, registers, offset)
    }

    pub fn set_register(&mut self, offset: usize, value: Value) {
        let registers = self.registers();
        self.store(value, registers, offset);
    }

    fn import(&mut self, routine: Routine) -> FuncRef {
        *self.imported.entry(routine).or_insert_with_key(|routine| {
            let signature = self.builder.import_signature(routine.signature(self.prepared, self.c));
            let name = UserExternalName { namespace: 0, index: self.symbols.id(routine).as_u32() };
            let name = ExternalName::user(self.builder.func.declare_imported_user_function(name));
            // The runtime is linked statically, so it too is within reach of a direct call.
            self.builder.import_function(ExtFuncData { name, signature, colocated: true, patchable: false })
        })
    }

    pub fn address_of(&mut self, routine: Routine) -> Value {
        let routine = self.import(routine);
        self.builder.ins().func_addr(WORD, routine)
    }

    /// 0 for a code that never runs here.
    pub fn entry_of(&mut self, code: CodeId) -> Value {
        match self.symbols.entries.get(&code) {
            Some(entry) => self.address_of(entry.clone()),
            None => self.word(0),
        }
    }

    fn data(&mut self, data: DataId, offset: u32) -> Value {
        let name = self
            .builder
            .func
            .declare_imported_user_function(UserExternalName { namespace: 1, index: data.as_u32() });
        let offset = Imm64::new(offset.into());
        let symbol =
            GlobalValueData::Symbol { name: ExternalName::user(name), offset, colocated: true, tls: false };
        let symbol = self.builder.create_global_value(symbol);
        self.builder.ins().symbol_value(WORD, symbol)
    }

    pub fn constant_at(&mut self, offset: u32) -> Value {
        self.data(self.symbols.constants, offset)
    }

    pub fn image(&mut self) -> Value {
        self.data(self.symbols.image, 0)
    }

    pub fn call(&mut self, routine: Routine, args: &[Value], position: Position) -> Inst {
        let routine = self.import(routine);
        match position {
            Position::Inner => self.builder.ins().call(routine, args),
            Position::Tail => self.builder.ins().return_call(routine, args),
        }
    }

    pub fn result(&self, call: Inst) -> Value {
        self.builder.inst_results(call)[0]
    }

    /// Calls `target` as a closure's entry. `args` starts with the closure.
    pub fn call_entry(&mut self, target: Value, args: &[Value], position: Position) -> Inst {
        let signature = self.builder.import_signature(words(CallConv::Tail, args.len(), 1));
        match position {
            Position::Inner => self.builder.ins().call_indirect(signature, target, args),
            Position::Tail => self.builder.ins().return_call_indirect(signature, target, args),
        }
    }

    /// Applies a local closure of any arity. `args` starts with the closure, and `boxed` describes the rest.
    pub fn apply(&mut self, args: &[Value], boxed: &[bool], position: Position) -> Inst {
        let entry = self.load(WORD, args[0], field_offset(closure::ENTRY));
        // The arity is the low half of the info word, and every target is little-endian.
        let arity = self.load(types::I32, args[0], field_offset(closure::INFO));
        let fits = self.builder.ins().icmp_imm_s(IntCC::Equal, arity, boxed.len() as i64);
        let (other, chosen) = (self.cold_block(), self.builder.create_block());
        let target = self.builder.append_block_param(chosen, WORD);
        self.builder.ins().brif(fits, chosen, &[entry.into()], other, &[]);
        self.builder.switch_to_block(other);
        let mismatch = self.address_of(Routine::Mismatch(boxed.to_vec()));
        self.builder.ins().jump(chosen, &[mismatch.into()]);
        self.builder.switch_to_block(chosen);
        self.call_entry(target, args, position)
    }
}
