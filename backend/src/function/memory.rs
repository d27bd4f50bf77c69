//! The primitives that read and write references and arrays, with their checks and write barriers.

use std::mem::offset_of;

use cranelift::prelude::*;
use rpcc_abi::image::Registers;
use rpcc_abi::object::{Header, WORD_BYTES, array, reference};
use rpcc_abi::{Prim, Tier};
use rpcc_ir::{Atom, Span, Var};

use super::Translator;
use crate::emitter::{CallKind, WORD};
use crate::func_key::{FuncKey, Libcall};
use crate::layout::field_offset;

const ELEMENTS: usize = field_offset(array::PREFIX);

impl Translator<'_, '_> {
    /// Gives nothing unless the primitive is one of these. `ty` is the type of the result.
    pub fn memory(&mut self, prim: Prim, args: &[Atom], span: Span, ty: Type) -> Option<Value> {
        let last = args[args.len() - 1];
        Some(match prim {
            Prim::RefGet | Prim::RefEdit => {
                let cell = self.value(last);
                if prim == Prim::RefGet {
                    self.report_access(cell, reference::WATCH_READS, Libcall::RefGet);
                } else {
                    self.report_access(
                        cell,
                        reference::WATCH_READS | reference::WATCH_WRITES,
                        Libcall::RefEdit,
                    );
                }
                self.emitter.load(ty, cell, field_offset(reference::VALUE))
            }
            Prim::RefSet => {
                let (cell, content) = (self.value(args[0]), self.value(last));
                let barrier = if self.is_boxed(last) { reference::WATCH_BOXED_WRITES } else { 0 };
                self.report_access(cell, reference::WATCH_WRITES | barrier, Libcall::RefSet);
                self.emitter.store(content, cell, field_offset(reference::VALUE));
                self.emitter.word(0)
            }
            Prim::ArrayLength | Prim::MutableLength => {
                let array = self.value(last);
                self.length(array)
            }
            Prim::ArrayAt | Prim::MutableAt => {
                let (index, array) = (self.value(args[0]), self.value(last));
                let base = self.checked(prim, index, array, span);
                self.emitter.load(ty, base, ELEMENTS)
            }
            Prim::MutableSet => {
                let (index, array) = (self.value(args[0]), self.value(last));
                let base = self.checked(prim, index, array, span);
                self.write_element(array, base, args[1]);
                self.emitter.word(0)
            }
            Prim::MutablePop => {
                let array = self.value(last);
                let length = self.length(array);
                let index = self.emitter.builder.ins().iadd_imm_s(length, -1);
                let base = self.checked(prim, index, array, span);
                let (element, zero) = (self.emitter.load(ty, base, ELEMENTS), self.emitter.word(0));
                self.emitter.store(zero, base, ELEMENTS);
                self.emitter.store(index, array, field_offset(array::LENGTH));
                element
            }
            Prim::MutableFreeze => self.value(last),
            _ => return None,
        })
    }

    /// `Prim::MutablePush`, which leaves only a full array to the runtime, by way of `grow`.
    pub fn push(&mut self, args: &[Atom], live: &[Var], grow: impl FnOnce(&mut Self) -> Vec<Value>) -> Value {
        let (_, array) = (self.value(args[0]), self.value(args[1]));
        // An array with no room may be of either kind, and both shifts then give no more than its prefix.
        let shift = if self.is_boxed(args[0]) {
            Header::FIELDS_SHIFT
        } else {
            Header::RAW_LENGTH_SHIFT + WORD_BYTES.ilog2()
        };
        let (header, length) = (self.emitter.load(WORD, array, 0), self.length(array));
        let (full, builder) = (self.emitter.cold_block(), &mut self.emitter.builder);
        let [fits, done] = [(); 2].map(|()| builder.create_block());
        let result = builder.append_block_param(done, WORD);
        let words = builder.ins().ushr_imm_u(header, i64::from(shift));
        let longer = builder.ins().iadd_imm_s(length, array::PREFIX as i64);
        let has_room = builder.ins().icmp(IntCC::UnsignedLessThan, longer, words);
        builder.ins().brif(has_room, fits, &[], full, &[]);

        builder.switch_to_block(fits);
        let longer = builder.ins().iadd_imm_s(length, 1);
        let base = self.element_base(length, array);
        self.write_element(array, base, args[0]);
        self.emitter.store(longer, array, field_offset(array::LENGTH));
        self.emitter.builder.ins().jump(done, &[array.into()]);

        self.emitter.builder.switch_to_block(full);
        let words = grow(self);
        let key = FuncKey::Trampoline(Libcall::Prim(Prim::MutablePush));
        let call = self.at_cold_safepoint(live, |this| this.emitter.call(key, &words, CallKind::Normal));
        let grown = self.emitter.result(call);
        self.emitter.builder.ins().jump(done, &[grown.into()]);
        self.emitter.builder.switch_to_block(done);
        result
    }

    /// Reads an element or, with three arguments, writes one.
    pub fn unchecked(&mut self, args: &[Atom], ty: Type) -> Value {
        let (index, array) = (self.value(args[0]), self.value(args[args.len() - 1]));
        let base = self.element_base(index, array);
        let &[_, element, _] = args else { return self.emitter.load(ty, base, ELEMENTS) };
        self.write_element(array, base, element);
        self.emitter.word(0)
    }

    /// A collection may have made the object old since it was made, so this has an element's barrier.
    pub fn fill(&mut self, object: Atom, slot: u32, value: Atom) -> Value {
        let object = self.value(object);
        let base = self
            .emitter
            .builder
            .ins()
            .iadd_imm_s(object, field_offset(slot as usize) as i64 - ELEMENTS as i64);
        self.write_element(object, base, value);
        self.emitter.word(0)
    }

    /// Tells the runtime of an access that one of the `watched` bits covers. The client has only the write barrier.
    fn report_access(&mut self, cell: Value, watched: u64, libcall: Libcall) {
        let is_server = self.emitter.prepared.module.tier == Tier::Server;
        let watched = if is_server { watched } else { watched & reference::WATCH_BOXED_WRITES };
        if watched != 0 {
            let watch = self.emitter.load(WORD, cell, field_offset(reference::WATCH));
            let is_watched = self.emitter.builder.ins().band_imm_u(watch, watched as i64);
            self.call_aside_if(is_watched, libcall, &[cell]);
        }
    }

    fn call_aside_if(&mut self, condition: Value, libcall: Libcall, args: &[Value]) {
        let (aside, done) = (self.emitter.cold_block(), self.emitter.builder.create_block());
        self.emitter.builder.ins().brif(condition, aside, &[], done, &[]);
        self.emitter.builder.switch_to_block(aside);
        self.emitter.call(FuncKey::Aside(libcall), args, CallKind::Normal);
        self.emitter.builder.ins().jump(done, &[]);
        self.emitter.builder.switch_to_block(done);
    }

    fn length(&mut self, array: Value) -> Value {
        self.emitter.load(WORD, array, field_offset(array::LENGTH))
    }

    /// The address from which the element lies at [`ELEMENTS`].
    fn element_base(&mut self, index: Value, array: Value) -> Value {
        let offset = self.emitter.builder.ins().ishl_imm_u(index, i64::from(WORD_BYTES.ilog2()));
        self.emitter.builder.ins().iadd(array, offset)
    }

    /// The same, after a failure if the index is outside. Taken as unsigned, a negative index is too large.
    fn checked(&mut self, prim: Prim, index: Value, array: Value, span: Span) -> Value {
        let length = self.length(array);
        let (outside, inside) = (self.emitter.cold_block(), self.emitter.builder.create_block());
        let is_inside = self.emitter.builder.ins().icmp(IntCC::UnsignedLessThan, index, length);
        self.emitter.builder.ins().brif(is_inside, inside, &[], outside, &[]);
        self.emitter.builder.switch_to_block(outside);
        let args = [index, array, self.emitter.word((prim != Prim::ArrayAt).into()), self.position(span)];
        self.emitter.call(FuncKey::Trampoline(Libcall::Outside), &args, CallKind::Normal);
        self.trap();
        self.emitter.builder.switch_to_block(inside);
        self.element_base(index, array)
    }

    /// The barrier goes first, since its call may overflow the stack, and `try` may catch that.
    fn write_element(&mut self, array: Value, base: Value, element: Atom) {
        let value = self.value(element);
        if self.is_boxed(element) && element.as_constant().is_none() {
            self.write_barrier(array, base, value);
        }
        self.emitter.store(value, base, ELEMENTS);
    }

    /// Remembers the element's address if the array is old and the value is young.
    fn write_barrier(&mut self, array: Value, base: Value, value: Value) {
        const NEXT: usize = offset_of!(Registers, remembered_next);
        let [is_old, remember, done] = [(); 3].map(|()| self.emitter.builder.create_block());
        let start = self.emitter.register(offset_of!(Registers, nursery_start));
        let size = self.emitter.register(offset_of!(Registers, nursery_size));
        let builder = &mut self.emitter.builder;
        for (word, young, old) in [(array, done, is_old), (value, remember, done)] {
            let offset = builder.ins().isub(word, start);
            let is_young = builder.ins().icmp(IntCC::UnsignedLessThan, offset, size);
            builder.ins().brif(is_young, young, &[], old, &[]);
            builder.switch_to_block(if young == done { old } else { young });
        }
        let [next, end] =
            [NEXT, offset_of!(Registers, remembered_end)].map(|field| self.emitter.register(field));
        let is_full = self.emitter.builder.ins().icmp(IntCC::Equal, next, end);
        self.call_aside_if(is_full, Libcall::Remember, &[]);
        let (next, address) =
            (self.emitter.register(NEXT), self.emitter.builder.ins().iadd_imm_s(base, ELEMENTS as i64));
        self.emitter.store(address, next, 0);
        let next = self.emitter.builder.ins().iadd_imm_s(next, WORD_BYTES as i64);
        self.emitter.set_register(NEXT, next);
        self.emitter.builder.ins().jump(done, &[]);
        self.emitter.builder.switch_to_block(done);
    }
}
