//! Primitives: in line where they are a few instructions, and else a call of the runtime.

use cranelift::prelude::*;
use rpcc_abi::object::{Header, immediate, reference};
use rpcc_abi::{Prim, PrimClass, hash};
use rpcc_ir::types::{Ty, Types};
use rpcc_ir::{Atom, Span, Var};

use super::Translator;
use crate::emitter::{CallKind, WORD};
use crate::func_key::{FuncKey, Libcall};

fn conditions(prim: Prim) -> Option<(IntCC, FloatCC)> {
    Some(match prim {
        Prim::Eq => (IntCC::Equal, FloatCC::Equal),
        Prim::Ne => (IntCC::NotEqual, FloatCC::NotEqual),
        Prim::Lt => (IntCC::SignedLessThan, FloatCC::LessThan),
        Prim::Le => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Prim::Gt => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        Prim::Ge => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
        _ => return None,
    })
}

impl Translator<'_, '_> {
    /// `result` is the type of the result.
    pub fn prim(
        &mut self,
        prim: Prim,
        args: &[Atom],
        signature: Option<u32>,
        span: Span,
        result: Ty,
        live: &[Var],
    ) -> Value {
        let words = |this: &mut Self| {
            let (args, locs) = args.split_at(prim.arity());
            let mut words = vec![this.position(span)];
            if let Some(signature) = signature {
                words.extend([this.emitter.word(signature.into()), this.bits(locs)]);
            }
            words.extend(args.iter().map(|&arg| this.word(arg)));
            words
        };
        if matches!(prim, Prim::MutablePush | Prim::BufferAdd | Prim::BufferAddCode) {
            return self.append(prim, args, live, words);
        }
        if let Some(libcall) = Libcall::of_prim(prim, signature) {
            let words = words(self);
            return self.libcall(libcall, &words, live);
        }
        if let Some(value) = self.memory(prim, args, span, result) {
            return value;
        }
        if prim.class() == PrimClass::Skipped {
            return self.emitter.word(if prim.result().is_boxed() { immediate(0) } else { 0 });
        }
        let is_float = self.type_of(args[0]) == types::F64;
        match prim {
            Prim::Div | Prim::Rem if !is_float => return self.divide(prim, args, span),
            Prim::RefNew => {
                let zero = self.emitter.word(0);
                return self.object(Header::REF_TAG, &[zero; reference::VALUE], args);
            }
            _ => {}
        }
        let values = self.values(args);
        let (mut x, mut y) = (values[0], values[values.len() - 1]);
        if self.source_type(args[0]) == Types::STRING {
            x = if matches!(prim, Prim::Eq | Prim::Ne) {
                self.string_difference(args)
            } else {
                let order = self.emitter.call(FuncKey::CompareStrings, &values, CallKind::Normal);
                self.emitter.result(order)
            };
            y = self.emitter.word(0);
        }
        let builder = &mut self.emitter.builder;
        if let Some((on_ints, on_floats)) = conditions(prim) {
            let holds = if is_float {
                builder.ins().fcmp(on_floats, x, y)
            } else {
                builder.ins().icmp(on_ints, x, y)
            };
            return builder.ins().uextend(WORD, holds);
        }
        match prim {
            Prim::Add if is_float => builder.ins().fadd(x, y),
            Prim::Sub if is_float => builder.ins().fsub(x, y),
            Prim::Mul if is_float => builder.ins().fmul(x, y),
            Prim::Neg if is_float => builder.ins().fneg(x),
            Prim::Div => builder.ins().fdiv(x, y),
            Prim::Add => builder.ins().iadd(x, y),
            Prim::Sub => builder.ins().isub(x, y),
            Prim::Mul => builder.ins().imul(x, y),
            Prim::Neg => builder.ins().ineg(x),
            Prim::BitAnd => builder.ins().band(x, y),
            Prim::BitOr => builder.ins().bor(x, y),
            Prim::BitXor => builder.ins().bxor(x, y),
            Prim::ShiftLeft => builder.ins().ishl(x, y),
            Prim::ShiftRight => builder.ins().sshr(x, y),
            Prim::IntToFloat => builder.ins().fcvt_from_sint(types::F64, x),
            Prim::FloatToInt => builder.ins().fcvt_to_sint_sat(WORD, x),
            Prim::FloatSqrt => builder.ins().sqrt(x),
            Prim::Compare => {
                let [above, below] =
                    [IntCC::SignedGreaterThan, IntCC::SignedLessThan].map(|cc| builder.ins().icmp(cc, x, y));
                let order = builder.ins().isub(above, below);
                builder.ins().sextend(WORD, order)
            }
            Prim::BytesLength | Prim::BufferSize => self.bytes_length(x),
            Prim::BytesAt => self.byte_at(x, y),
            Prim::Hash => hash::MULTIPLIERS.iter().fold(builder.ins().bxor(x, y), |state, &multiplier| {
                let multiplier = builder.ins().iconst(WORD, multiplier as i64);
                let (low, high) =
                    (builder.ins().imul(state, multiplier), builder.ins().umulhi(state, multiplier));
                builder.ins().bxor(low, high)
            }),
            _ => unreachable!("`{}` is done by slicing or by the runtime", prim.name()),
        }
    }

    /// Adds to an array or a buffer in line if it has room, and else calls the runtime with `words`.
    fn append(
        &mut self,
        prim: Prim,
        args: &[Atom],
        live: &[Var],
        words: impl FnOnce(&mut Self) -> Vec<Value>,
    ) -> Value {
        let (item, holder) = (self.value(args[0]), self.value(args[1]));
        let (full, done) = (self.emitter.cold_block(), self.emitter.builder.create_block());
        let result = self.emitter.builder.append_block_param(done, WORD);
        match prim {
            Prim::MutablePush => self.push(args[0], holder, full),
            Prim::BufferAdd => self.add_text(args[0], holder, full),
            _ => self.add_code(item, holder, full),
        }
        self.emitter.builder.ins().jump(done, &[holder.into()]);

        self.emitter.builder.switch_to_block(full);
        let (words, key) = (words(self), FuncKey::Trampoline(Libcall::Prim(prim)));
        let call = self.at_cold_safepoint(live, |this| this.emitter.call(key, &words, CallKind::Normal));
        let grown = self.emitter.result(call);
        self.emitter.builder.ins().jump(done, &[grown.into()]);
        self.emitter.builder.switch_to_block(done);
        result
    }

    /// Locations as the bits of a word.
    fn bits(&mut self, locs: &[Atom]) -> Value {
        let mut bits = self.emitter.word(0);
        for (index, loc) in self.values(locs).into_iter().enumerate() {
            let bit = self.emitter.builder.ins().ishl_imm_u(loc, index as i64);
            bits = self.emitter.builder.ins().bor(bits, bit);
        }
        bits
    }

    /// The machine traps on a divisor of 0, and on -1 with the least dividend. One test finds both.
    fn divide(&mut self, prim: Prim, args: &[Atom], span: Span) -> Value {
        let (dividend, divisor) = (self.value(args[0]), self.value(args[1]));
        let plain = |builder: &mut FunctionBuilder| match prim {
            Prim::Div => builder.ins().sdiv(dividend, divisor),
            _ => builder.ins().srem(dividend, divisor),
        };
        if self.emitter.prepared.module.constants.word(args[1]).is_some_and(|word| word.wrapping_add(1) > 1) {
            return plain(&mut self.emitter.builder);
        }
        let [special, minus_one, zero] = [(); 3].map(|()| self.emitter.cold_block());
        let builder = &mut self.emitter.builder;
        let [usual, done] = [(); 2].map(|()| builder.create_block());
        let result = builder.append_block_param(done, WORD);
        let shifted = builder.ins().iadd_imm_s(divisor, 1);
        let is_usual = builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, shifted, 1);
        builder.ins().brif(is_usual, usual, &[], special, &[]);
        builder.switch_to_block(usual);
        let value = plain(builder);
        builder.ins().jump(done, &[value.into()]);
        builder.switch_to_block(special);
        builder.ins().brif(divisor, minus_one, &[], zero, &[]);
        builder.switch_to_block(minus_one);
        let value =
            if prim == Prim::Div { builder.ins().ineg(dividend) } else { builder.ins().iconst(WORD, 0) };
        builder.ins().jump(done, &[value.into()]);
        builder.switch_to_block(zero);
        self.fail(Atom::Const(self.emitter.prepared.division_by_zero), span);
        self.emitter.builder.switch_to_block(done);
        result
    }
}
