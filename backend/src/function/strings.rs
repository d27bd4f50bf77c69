//! Strings and bytes, where a few instructions do.

use cranelift::prelude::*;
use rpcc_abi::Prim;
use rpcc_abi::object::{Header, WORD_BYTES, bytes};
use rpcc_ir::{Atom, Constants, Exit, Op, Stmt};

use super::Translator;
use crate::emitter::{CallKind, WORD};
use crate::func_key::FuncKey;
use crate::layout::field_offset;

/// A longer constant is left to the stub.
const LONGEST: usize = 2 * WORD_BYTES;

pub(super) fn short_constant(constants: &Constants, atom: Atom) -> Option<&[u8]> {
    match constants.value(atom) {
        Some(rpcc_ir::Value::String(text)) if text.len() <= LONGEST => Some(text.as_bytes()),
        _ => None,
    }
}

impl Translator<'_, '_> {
    pub fn bytes_length(&mut self, bytes: Value) -> Value {
        let builder = &mut self.emitter.builder;
        let [object, raw, slice, done] = [(); 4].map(|()| builder.create_block());
        let result = builder.append_block_param(done, WORD);
        let (is_empty, zero) = (builder.ins().band_imm_u(bytes, 1), builder.ins().iconst(WORD, 0));
        builder.ins().brif(is_empty, done, &[zero.into()], object, &[]);

        builder.switch_to_block(object);
        let header = self.emitter.load(WORD, bytes, 0);
        let builder = &mut self.emitter.builder;
        let is_raw = builder.ins().band_imm_u(header, Header::RAW as i64);
        builder.ins().brif(is_raw, raw, &[], slice, &[]);

        builder.switch_to_block(raw);
        let length = builder.ins().ushr_imm_u(header, i64::from(Header::RAW_LENGTH_SHIFT));
        builder.ins().jump(done, &[length.into()]);

        builder.switch_to_block(slice);
        let [start, end] =
            [bytes::START, bytes::END].map(|slot| self.emitter.load(WORD, bytes, field_offset(slot)));
        let builder = &mut self.emitter.builder;
        let length = builder.ins().isub(end, start);
        builder.ins().jump(done, &[length.into()]);
        builder.switch_to_block(done);
        result
    }

    /// The library has checked the index, so the bytes are not empty.
    pub fn byte_at(&mut self, index: Value, bytes: Value) -> Value {
        let header = self.emitter.load(WORD, bytes, 0);
        let builder = &mut self.emitter.builder;
        let [slice, done] = [(); 2].map(|()| builder.create_block());
        let base = builder.append_block_param(done, WORD);
        let is_raw = builder.ins().band_imm_u(header, Header::RAW as i64);
        builder.ins().brif(is_raw, done, &[bytes.into()], slice, &[]);

        builder.switch_to_block(slice);
        let [start, source] =
            [bytes::START, bytes::SOURCE].map(|slot| self.emitter.load(WORD, bytes, field_offset(slot)));
        let builder = &mut self.emitter.builder;
        let shifted = builder.ins().iadd(source, start);
        builder.ins().jump(done, &[shifted.into()]);

        builder.switch_to_block(done);
        let address = builder.ins().iadd(base, index);
        self.emitter.load_byte(address, field_offset(0))
    }

    /// Before a last statement that compares a string with a constant for the block's exit alone, leaves the block
    /// if the lengths differ. That is all that most arms of a `case` on strings then cost.
    pub fn exit_by_length(&mut self, stmt: &Stmt, exit: &Exit) {
        let (Op::Prim { prim: prim @ (Prim::Eq | Prim::Ne), args, .. }, Exit::Switch(switch)) =
            (&stmt.op, exit)
        else {
            return;
        };
        if let Some(known) = short_constant(&self.emitter.prepared.module.constants, args[1])
            && let Some(unequal) = switch.target(u64::from(*prim == Prim::Ne))
            && switch.on == Atom::Var(stmt.results[0])
            && self.uses[stmt.results[0]] == 1
        {
            let string = self.value(args[0]);
            self.prepare_for(unequal);
            let (header, unequal) = (self.emitter.load(WORD, string, 0), self.label(unequal));
            let (builder, expected) = (&mut self.emitter.builder, Header::text(known.len()).0 as i64);
            let (same, is_same) =
                (builder.create_block(), builder.ins().icmp_imm_u(IntCC::Equal, header, expected));
            builder.ins().brif(is_same, same, &[], unequal, &[]);
            builder.switch_to_block(same);
        }
    }

    /// A word that is 0 exactly if the strings are equal. Most that differ do so in length, and a short constant is
    /// a word or two.
    pub fn string_difference(&mut self, args: &[Atom]) -> Value {
        let constants = &self.emitter.prepared.module.constants;
        let short = |atom| short_constant(constants, atom);
        let (unknown, other) = if short(args[0]).is_some() { (args[1], args[0]) } else { (args[0], args[1]) };
        let string = self.value(unknown);
        // Either may have to come from its slot, which must not happen on one path alone.
        let (other, bytes) = (self.value(other), short(other));
        let header = self.emitter.load(WORD, string, 0);
        let other_header = match bytes {
            Some(bytes) => self.emitter.word(Header::text(bytes.len()).0),
            None => self.emitter.load(WORD, other, 0),
        };
        let builder = &mut self.emitter.builder;
        let mut difference = builder.ins().bxor(header, other_header);
        if bytes.is_some_and(<[u8]>::is_empty) {
            return difference;
        }
        let [same_length, done] = [(); 2].map(|()| builder.create_block());
        let result = builder.append_block_param(done, WORD);
        builder.ins().brif(difference, done, &[difference.into()], same_length, &[]);
        builder.switch_to_block(same_length);
        if let Some(bytes) = bytes {
            difference = self.emitter.word(0);
            for (index, chunk) in bytes.chunks(WORD_BYTES).enumerate() {
                // The constant is read from memory, so that a search of the executable still finds its text.
                let [found, expected] =
                    [string, other].map(|text| self.emitter.load(WORD, text, field_offset(index)));
                let builder = &mut self.emitter.builder;
                let bits = builder.ins().bxor(found, expected);
                // The shift drops the padding, which may hold anything.
                let bits = builder.ins().ishl_imm_u(bits, 8 * (WORD_BYTES - chunk.len()) as i64);
                difference = builder.ins().bor(difference, bits);
            }
        } else {
            let order = self.emitter.call(FuncKey::CompareStrings, &[string, other], CallKind::Normal);
            difference = self.emitter.result(order);
        }
        self.emitter.builder.ins().jump(done, &[difference.into()]);
        self.emitter.builder.switch_to_block(done);
        result
    }
}
