//! Adding to a `Buffer` in line. Each function goes to `full` if the runtime must do it.

use cranelift::prelude::*;
use rpcc_abi::object::{Header, WORD_BYTES, bytes};
use rpcc_ir::Atom;

use super::Translator;
use super::strings::short_constant;
use crate::emitter::WORD;
use crate::layout::field_offset;

const BYTES: usize = field_offset(0);

impl Translator<'_, '_> {
    pub fn add_code(&mut self, code: Value, pieces: Value, full: Block) {
        let is_ascii = self.emitter.builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, code, 0x80);
        self.emitter.require(is_ascii, full);
        let one = self.emitter.word(1);
        let target = self.take_room(one, pieces, full);
        self.emitter.store_byte(code, target, BYTES);
    }

    /// It copies whole words, since a string is padded and a buffer has a word to spare.
    pub fn add_text(&mut self, text: Atom, pieces: Value, full: Block) {
        let string = self.value(text);
        if let Some(known) = short_constant(&self.emitter.prepared.module.constants, text) {
            let length = self.emitter.word(known.len() as u64);
            let target = self.take_room(length, pieces, full);
            return (0..known.len()).step_by(WORD_BYTES).for_each(|at| self.copy_word([string, target], at));
        }
        let length = self.raw_length(string);
        let target = self.take_room(length, pieces, full);
        let (zero, builder) = (self.emitter.word(0), &mut self.emitter.builder);
        let [copy, done] = [(); 2].map(|()| builder.create_block());
        let copied = builder.append_block_param(copy, WORD);
        builder.ins().brif(length, copy, &[zero.into()], done, &[]);

        builder.switch_to_block(copy);
        let ends = [string, target].map(|start| builder.ins().iadd(start, copied));
        self.copy_word(ends, 0);
        let builder = &mut self.emitter.builder;
        let copied = builder.ins().iadd_imm_s(copied, WORD_BYTES as i64);
        let has_more = builder.ins().icmp(IntCC::UnsignedLessThan, copied, length);
        builder.ins().brif(has_more, copy, &[copied.into()], done, &[]);
        builder.switch_to_block(done);
    }

    fn copy_word(&mut self, [source, target]: [Value; 2], at: usize) {
        let word = self.emitter.load(WORD, source, BYTES + at);
        self.emitter.builder.ins().store(
            MemFlagsData::new().with_notrap(),
            word,
            target,
            (BYTES + at) as i32,
        );
    }

    fn raw_length(&mut self, object: Value) -> Value {
        let header = self.emitter.load(WORD, object, 0);
        self.emitter.builder.ins().ushr_imm_u(header, i64::from(Header::RAW_LENGTH_SHIFT))
    }

    /// Moves the buffer's end, and gives the address from which the old end lies at [`BYTES`].
    fn take_room(&mut self, length: Value, pieces: Value, full: Block) -> Value {
        let low_bit = self.emitter.builder.ins().band_imm_u(pieces, 1);
        let is_object = self.emitter.builder.ins().icmp_imm_u(IntCC::Equal, low_bit, 0);
        self.emitter.require(is_object, full);
        // The low half has the tag, and tells a raw object too.
        let header = self.emitter.load(types::I32, pieces, 0);
        let grows =
            self.emitter.builder.ins().icmp_imm_u(IntCC::Equal, header, i64::from(bytes::GROWING.0 as u32));
        self.emitter.require(grows, full);

        let [end, source] =
            [bytes::END, bytes::SOURCE].map(|slot| self.emitter.load(WORD, pieces, field_offset(slot)));
        let capacity = self.raw_length(source);
        let builder = &mut self.emitter.builder;
        let longer = builder.ins().iadd(end, length);
        let needed = builder.ins().iadd_imm_s(longer, WORD_BYTES as i64);
        let fits = builder.ins().icmp(IntCC::UnsignedLessThanOrEqual, needed, capacity);
        self.emitter.require(fits, full);
        self.emitter.store(longer, pieces, field_offset(bytes::END));
        self.emitter.builder.ins().iadd(source, end)
    }
}
