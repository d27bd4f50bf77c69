//! The instructions that functions and stubs have in common.

use std::mem::offset_of;

use cranelift::codegen::ir::{FuncRef, Inst, UserExternalName};
use cranelift::codegen::isa::{CallConv, TargetFrontendConfig};
use cranelift::prelude::*;
use cranelift_module::DataId;
use rpcc_abi::image::Registers;
use rpcc_abi::object::closure;
use rpcc_ir::CodeId;
use rustc_hash::FxHashMap;

use crate::func_key::{FuncKey, words};
use crate::layout::field_offset;
use crate::prepare::Prepared;
use crate::symbols::Symbols;

pub(crate) const WORD: Type = types::I64;
pub(crate) const HEAP_NEXT: usize = offset_of!(Registers, heap_next);
pub(crate) const HEAP_LIMIT: usize = offset_of!(Registers, heap_limit);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CallKind {
    Normal,
    Tail,
}

pub(crate) struct Emitter<'a> {
    pub builder: FunctionBuilder<'a>,
    pub prepared: &'a Prepared<'a>,
    symbols: &'a Symbols,
    /// The convention of C on the target.
    c: CallConv,
    imported: FxHashMap<FuncKey, FuncRef>,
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

    /// With `legend`, gives comment lines that name what the function refers to.
    pub fn finish(mut self, config: TargetFrontendConfig, legend: bool) -> String {
        self.builder.seal_all_blocks();
        self.builder.finalize(config);
        let mut named: Vec<_> = self.imported.iter().filter(|_| legend).collect();
        named.sort_by_key(|(_, reference)| **reference);
        let line = |(key, reference): (&FuncKey, &FuncRef)| {
            format!("; {reference} (u0:{}) is {}\n", self.symbols.id(key).as_u32(), key.name(self.prepared))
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

    pub fn load_byte(&mut self, base: Value, offset: usize) -> Value {
        let byte = self.load(types::I8, base, offset);
        self.builder.ins().uextend(WORD, byte)
    }

    pub fn store_byte(&mut self, word: Value, base: Value, offset: usize) {
        self.builder.ins().istore8(MemFlagsData::trusted(), word, base, offset as i32);
    }

    /// Goes on in a block of its own if the condition holds, and else goes to `otherwise`.
    pub fn require(&mut self, condition: Value, otherwise: Block) {
        let next = self.builder.create_block();
        // Cranelift lays out a branch's second target next.
        let fails = self.builder.ins().icmp_imm_u(IntCC::Equal, condition, 0);
        self.builder.ins().brif(fails, otherwise, &[], next, &[]);
        self.builder.switch_to_block(next);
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

    fn import(&mut self, key: FuncKey) -> FuncRef {
        *self.imported.entry(key).or_insert_with_key(|key| {
            let signature = self.builder.import_signature(key.signature(self.prepared, self.c));
            let name = UserExternalName { namespace: 0, index: self.symbols.id(key).as_u32() };
            let name = ExternalName::user(self.builder.func.declare_imported_user_function(name));
            // The runtime is linked statically, so it too is within reach of a direct call.
            self.builder.import_function(ExtFuncData { name, signature, colocated: true, patchable: false })
        })
    }

    pub fn address_of(&mut self, key: FuncKey) -> Value {
        let callee = self.import(key);
        self.builder.ins().func_addr(WORD, callee)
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

    pub fn call(&mut self, key: FuncKey, args: &[Value], kind: CallKind) -> Inst {
        let callee = self.import(key);
        match kind {
            CallKind::Normal => self.builder.ins().call(callee, args),
            CallKind::Tail => self.builder.ins().return_call(callee, args),
        }
    }

    pub fn result(&self, call: Inst) -> Value {
        self.builder.inst_results(call)[0]
    }

    /// Calls `target` as a closure's entry. `args` starts with the closure.
    pub fn call_entry(&mut self, target: Value, args: &[Value], kind: CallKind) -> Inst {
        let signature = self.builder.import_signature(words(CallConv::Tail, args.len(), 1));
        match kind {
            CallKind::Normal => self.builder.ins().call_indirect(signature, target, args),
            CallKind::Tail => self.builder.ins().return_call_indirect(signature, target, args),
        }
    }

    /// Applies a local closure of any arity. `args` starts with the closure, and `boxed` describes the rest.
    pub fn apply(&mut self, args: &[Value], boxed: &[bool], kind: CallKind) -> Inst {
        let entry = self.load(WORD, args[0], field_offset(closure::ENTRY));
        // The arity is the low half of the info word, and every target is little-endian.
        let arity = self.load(types::I32, args[0], field_offset(closure::INFO));
        let fits = self.builder.ins().icmp_imm_s(IntCC::Equal, arity, boxed.len() as i64);
        let (other, chosen) = (self.cold_block(), self.builder.create_block());
        let target = self.builder.append_block_param(chosen, WORD);
        self.builder.ins().brif(fits, chosen, &[entry.into()], other, &[]);
        self.builder.switch_to_block(other);
        let mismatch = self.address_of(FuncKey::ArityMismatch(boxed.to_vec()));
        self.builder.ins().jump(chosen, &[mismatch.into()]);
        self.builder.switch_to_block(chosen);
        self.call_entry(target, args, kind)
    }
}
