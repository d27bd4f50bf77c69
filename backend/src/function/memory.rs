//! The primitives that read and write references and arrays, with their checks and write barriers.

use std::mem::offset_of;

use cranelift::prelude::*;
use rpcc_abi::image::Registers;
use rpcc_abi::object::{Header, WORD_BYTES, array, reference};
use rpcc_abi::{Prim, Tier};
use rpcc_ir::types::{Head, Ty};
use rpcc_ir::{Atom, Span};

use super::Translator;
use crate::emitter::{CallKind, Emitter, WORD};
use crate::func_key::{FuncKey, Libcall, machine_type};
use crate::layout::field_offset;

const ELEMENTS: usize = field_offset(array::PREFIX);

impl Translator<'_, '_> {
    /// Gives nothing unless the primitive is one of these. `result` is the type of its result.
    pub fn memory(&mut self, prim: Prim, args: &[Atom], span: Span, result: Ty) -> Option<Value> {
        let (last, ty) = (args[args.len() - 1], machine_type(result));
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
            Prim::RefSet => self.assign(args, reference::WATCH_WRITES),
            Prim::ArrayLength | Prim::MutableLength => {
                let array = self.value(last);
                self.length(array)
            }
            Prim::ArrayAt | Prim::MutableAt | Prim::MutableSet => {
                let (index, array) = (self.value(args[0]), self.value(last));
                self.check_index(prim, index, array, span);
                self.unchecked(prim, args, result)
            }
            Prim::MutablePop => {
                let array = self.value(last);
                let length = self.length(array);
                let index = self.emitter.builder.ins().iadd_imm_s(length, -1);
                self.check_index(prim, index, array, span);
                let element = self.read_element(index, array, result);
                if self.emitter.prepared.types.is_boxed(result) {
                    let (base, zero) = (self.element_base(index, array, result), self.emitter.word(0));
                    self.emitter.store(zero, base, ELEMENTS);
                }
                self.emitter.store(index, array, field_offset(array::LENGTH));
                element
            }
            Prim::MutableFreeze | Prim::BytesFromString => self.value(last),
            _ => return None,
        })
    }

    /// `Prim::MutablePush`, in line. It goes to `full` if the array has no room.
    pub fn push(&mut self, element: Atom, array: Value, full: Block) {
        let (shift, prefix) = match self.source_type(element) {
            ty if self.is_packed(ty) => (Header::RAW_LENGTH_SHIFT, array::PREFIX * WORD_BYTES),
            _ if self.is_boxed(element) => (Header::FIELDS_SHIFT, array::PREFIX),
            _ => (Header::RAW_LENGTH_SHIFT + WORD_BYTES.ilog2(), array::PREFIX),
        };
        let (header, length) = (self.emitter.load(WORD, array, 0), self.length(array));
        let builder = &mut self.emitter.builder;
        let size = builder.ins().ushr_imm_u(header, i64::from(shift));
        let used = builder.ins().iadd_imm_s(length, prefix as i64);
        let has_room = builder.ins().icmp(IntCC::UnsignedLessThan, used, size);
        self.emitter.require(has_room, full);
        self.write_element(length, element, array);
        let longer = self.emitter.builder.ins().iadd_imm_s(length, 1);
        self.emitter.store(longer, array, field_offset(array::LENGTH));
    }

    /// An access with no check of its index, or to a reference that nothing watches.
    pub fn unchecked(&mut self, prim: Prim, args: &[Atom], result: Ty) -> Value {
        let (first, last) = (self.value(args[0]), self.value(args[args.len() - 1]));
        match prim {
            Prim::RefGet => self.emitter.load(machine_type(result), first, field_offset(reference::VALUE)),
            Prim::RefSet => self.assign(args, 0),
            Prim::MutableSet => {
                self.write_element(first, args[1], last);
                self.emitter.word(0)
            }
            _ => self.read_element(first, last, result),
        }
    }

    fn assign(&mut self, args: &[Atom], watched: u64) -> Value {
        let (cell, content) = (self.value(args[0]), self.value(args[1]));
        let barrier = if self.is_boxed(args[1]) { reference::WATCH_BOXED_WRITES } else { 0 };
        self.report_access(cell, watched | barrier, Libcall::RefSet);
        self.emitter.store(content, cell, field_offset(reference::VALUE));
        self.emitter.word(0)
    }

    /// A collection may have made the object old since it was made, so this has an element's barrier.
    pub fn fill(&mut self, object: Atom, slot: u32, value: Atom) -> Value {
        let (object, word) = (self.value(object), self.value(value));
        let offset = field_offset(slot as usize);
        if self.may_be_young(value) {
            // Two addresses in one page are in one space.
            const PAGE: i64 = 4096;
            let (apart, done) = (self.emitter.cold_block(), self.emitter.builder.create_block());
            let builder = &mut self.emitter.builder;
            let differing = builder.ins().bxor(object, word);
            let is_near = builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, differing, PAGE);
            builder.ins().brif(is_near, done, &[], apart, &[]);
            builder.switch_to_block(apart);
            self.write_barrier(object, (object, offset), word);
            self.emitter.builder.ins().jump(done, &[]);
            self.emitter.builder.switch_to_block(done);
        }
        self.emitter.store(word, object, offset);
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

    fn is_packed(&self, element: Ty) -> bool {
        let types = self.emitter.prepared.types;
        matches!(types.head(element), Head::Data(data)
            if !types.datas[data].boxed && array::packs(types.datas[data].constructors.len()))
    }

    /// The address from which the element lies at [`ELEMENTS`].
    fn element_base(&mut self, index: Value, array: Value, element: Ty) -> Value {
        let shift = if self.is_packed(element) { 0 } else { WORD_BYTES.ilog2() };
        let offset = self.emitter.builder.ins().ishl_imm_u(index, i64::from(shift));
        self.emitter.builder.ins().iadd(array, offset)
    }

    /// Fails if the index is outside. Taken as unsigned, a negative index is too large.
    fn check_index(&mut self, prim: Prim, index: Value, array: Value, span: Span) {
        let length = self.length(array);
        let (outside, inside) = (self.emitter.cold_block(), self.emitter.builder.create_block());
        let is_inside = self.emitter.builder.ins().icmp(IntCC::UnsignedLessThan, index, length);
        self.emitter.builder.ins().brif(is_inside, inside, &[], outside, &[]);
        self.emitter.builder.switch_to_block(outside);
        let args = [index, array, self.emitter.word((prim != Prim::ArrayAt).into()), self.position(span)];
        self.emitter.call(FuncKey::Trampoline(Libcall::Outside), &args, CallKind::Normal);
        self.trap();
        self.emitter.builder.switch_to_block(inside);
    }

    fn read_element(&mut self, index: Value, array: Value, element: Ty) -> Value {
        let base = self.element_base(index, array, element);
        if self.is_packed(element) {
            self.emitter.load_byte(base, ELEMENTS)
        } else {
            self.emitter.load(machine_type(element), base, ELEMENTS)
        }
    }

    /// The barrier goes first, since its call may overflow the stack, and `try` may catch that.
    fn write_element(&mut self, index: Value, element: Atom, array: Value) {
        let (value, ty) = (self.value(element), self.source_type(element));
        let base = self.element_base(index, array, ty);
        if self.may_be_young(element) {
            self.write_barrier(array, (base, ELEMENTS), value);
        }
        if self.is_packed(ty) {
            self.emitter.store_byte(value, base, ELEMENTS);
        } else {
            self.emitter.store(value, base, ELEMENTS);
        }
    }

    fn may_be_young(&self, value: Atom) -> bool {
        self.is_boxed(value) && value.as_constant().is_none()
    }

    /// Remembers the place if the value is young and the object is old. A place that holds a young value already has
    /// been remembered, if it had to be.
    fn write_barrier(&mut self, object: Value, (base, offset): (Value, usize), value: Value) {
        const NEXT: usize = offset_of!(Registers, remembered_next);
        let (done, registers) = (self.emitter.builder.create_block(), self.emitter.registers());
        let [start, size] = [offset_of!(Registers, nursery_start), offset_of!(Registers, nursery_size)]
            .map(|field| self.emitter.load(WORD, registers, field));
        let require = |emitter: &mut Emitter, word, age| {
            let distance = emitter.builder.ins().isub(word, start);
            let holds = emitter.builder.ins().icmp(age, distance, size);
            emitter.require(holds, done);
        };
        let (young, old) = (IntCC::UnsignedLessThan, IntCC::UnsignedGreaterThanOrEqual);
        require(self.emitter, value, young);
        let earlier = self.emitter.load(WORD, base, offset);
        require(self.emitter, earlier, old);
        require(self.emitter, object, old);

        let [next, end] =
            [NEXT, offset_of!(Registers, remembered_end)].map(|field| self.emitter.register(field));
        let is_full = self.emitter.builder.ins().icmp(IntCC::Equal, next, end);
        self.call_aside_if(is_full, Libcall::Remember, &[]);
        let (next, address) =
            (self.emitter.register(NEXT), self.emitter.builder.ins().iadd_imm_s(base, offset as i64));
        self.emitter.store(address, next, 0);
        let next = self.emitter.builder.ins().iadd_imm_s(next, WORD_BYTES as i64);
        self.emitter.set_register(NEXT, next);
        self.emitter.builder.ins().jump(done, &[]);
        self.emitter.builder.switch_to_block(done);
    }
}
