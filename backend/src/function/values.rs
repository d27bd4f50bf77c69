//! Where each variable's value is: in a register, in its stack slot, or in both.
//!
//! A boxed variable goes to its slot before the first call that it outlives, and comes back when it is
//! next used. The first path to reach a block decides how each is held there, and the others follow.

use cranelift::codegen::ir::{Inst, UserStackMapEntry};
use cranelift::prelude::*;
use rpcc_abi::object::WORD_BYTES;
use rpcc_ir::types::Ty;
use rpcc_ir::{Atom, BlockId, Var};

use super::Translator;
use crate::emitter::WORD;
use crate::func_key::machine_type;
use crate::layout::as_word;

#[derive(Clone, Copy, Default)]
pub(super) struct Residence {
    in_register: bool,
    in_slot: bool,
}

/// What stands for a variable in Cranelift.
#[derive(Clone, Copy)]
pub(super) enum Storage {
    Fixed(Value),
    /// It has a new value after each reload, or in each copy of its block.
    Moving(Variable),
    /// In a wide function, a boxed value is loaded for each use.
    Slot,
}

impl Translator<'_, '_> {
    pub fn source_type(&self, atom: Atom) -> Ty {
        self.function.type_of(atom, &self.emitter.prepared.module.constants)
    }

    pub fn type_of(&self, atom: Atom) -> Type {
        machine_type(self.source_type(atom))
    }

    pub fn is_boxed(&self, atom: Atom) -> bool {
        self.emitter.prepared.is_boxed(self.function, atom)
    }

    pub fn define(&mut self, var: Var, value: Value) {
        let value = self.emitter.cast(value, self.type_of(Atom::Var(var)));
        self.residence[var] = Residence { in_register: true, in_slot: false };
        let storage = match self.storage[var] {
            _ if self.maps.is_wide && self.maps.slot[var].is_some() => {
                let offset = self.offset(var) as i32;
                self.emitter.builder.ins().stack_store(WORD, value, self.roots, offset);
                Storage::Slot
            }
            Some(known) => known,
            None if self.maps.slot[var].is_some() || self.loops.is_defined_again(var) => {
                let ty = self.type_of(Atom::Var(var));
                Storage::Moving(self.emitter.builder.declare_var(ty))
            }
            None => Storage::Fixed(value),
        };
        if let Storage::Moving(variable) = storage {
            self.emitter.builder.def_var(variable, value);
        }
        self.storage[var] = Some(storage);
    }

    pub fn value(&mut self, atom: Atom) -> Value {
        let prepared = self.emitter.prepared;
        match atom {
            Atom::Var(var) => match self.storage[var].expect("a definition dominates its uses") {
                Storage::Fixed(value) => value,
                Storage::Slot => {
                    let offset = self.offset(var) as i32;
                    self.emitter.builder.ins().stack_load(WORD, WORD, self.roots, offset)
                }
                Storage::Moving(variable) => {
                    if !self.residence[var].in_register {
                        self.reload(var);
                    }
                    self.emitter.builder.use_var(variable)
                }
            },
            Atom::Const(constant) => match as_word(&prepared.module.constants[constant].value) {
                Some(bits) if self.type_of(atom) == types::F64 => {
                    self.emitter.builder.ins().f64const(f64::from_bits(bits))
                }
                Some(word) => self.emitter.word(word),
                None => self.emitter.constant_at(prepared.offsets[constant]),
            },
        }
    }

    pub fn values(&mut self, atoms: &[Atom]) -> Vec<Value> {
        atoms.iter().map(|&atom| self.value(atom)).collect()
    }

    pub fn word(&mut self, atom: Atom) -> Value {
        let value = self.value(atom);
        self.emitter.cast(value, WORD)
    }

    fn offset(&self, var: Var) -> u32 {
        self.maps.slot[var].unwrap_or(0) * WORD_BYTES as u32
    }

    fn reload(&mut self, var: Var) {
        if let Some(Storage::Moving(variable)) = self.storage[var] {
            let offset = self.offset(var) as i32;
            let value = self.emitter.builder.ins().stack_load(WORD, WORD, self.roots, offset);
            self.emitter.builder.def_var(variable, value);
            self.residence[var].in_register = true;
        }
    }

    fn spill(&mut self, var: Var) {
        if !self.residence[var].in_slot {
            let (value, offset) = (self.value(Atom::Var(var)), self.offset(var) as i32);
            self.emitter.builder.ins().stack_store(WORD, value, self.roots, offset);
            self.residence[var].in_slot = true;
        }
    }

    /// Emits a call that may collect, with `live` in their slots.
    pub fn at_safepoint(&mut self, live: &[Var], call: impl FnOnce(&mut Self) -> Inst) -> Inst {
        live.iter().for_each(|&var| self.spill(var));
        let call = call(self);
        if self.maps.is_wide && !self.emitter.builder.func.dfg.insts[call].opcode().is_return() {
            let first = UserStackMapEntry { ty: WORD, slot: self.roots, offset: 0 };
            self.emitter.builder.func.dfg.append_user_stack_map_entry(call, first);
        }
        for &var in live {
            let entry = UserStackMapEntry { ty: WORD, slot: self.roots, offset: self.offset(var) };
            self.emitter.builder.func.dfg.append_user_stack_map_entry(call, entry);
            self.residence[var].in_register = false;
        }
        call
    }

    /// The same on a side path, which leaves each variable held as it was, so that it can rejoin.
    pub fn at_cold_safepoint(&mut self, live: &[Var], call: impl FnOnce(&mut Self) -> Inst) -> Inst {
        let before: Vec<Residence> = live.iter().map(|&var| self.residence[var]).collect();
        let call = self.at_safepoint(live, call);
        for (&var, held) in live.iter().zip(before) {
            if held.in_register {
                self.reload(var);
            }
            self.residence[var] = held;
        }
        call
    }

    /// Holds the variables that `target` needs in the way that it expects.
    pub fn prepare_for(&mut self, target: BlockId) {
        let live = &self.maps.live_in[target];
        let Some(expected) = self.expected[target].clone() else {
            self.expected[target] = Some(live.iter().map(|&var| self.residence[var]).collect());
            return;
        };
        for (&var, expected) in live.iter().zip(expected) {
            if expected.in_slot {
                self.spill(var);
            }
            if expected.in_register && !self.residence[var].in_register {
                self.reload(var);
            }
        }
    }

    pub fn arrive_at(&mut self, block: BlockId) {
        for (&var, &held) in self.maps.live_in[block].iter().zip(self.expected[block].iter().flatten()) {
            self.residence[var] = held;
        }
    }
}
