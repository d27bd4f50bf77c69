//! The small functions around compiled ones: closure entries, and the ways in and out of the runtime.

use std::mem::offset_of;

use cranelift::prelude::*;
use rpcc_abi::image::Registers;
use rpcc_abi::object::{Header, WORD_BYTES, closure, slots};
use rpcc_ir::{CodeId, FuncId};

use crate::emitter::{CallKind, Emitter, HEAP_NEXT, WORD};
use crate::func_key::{FuncKey, Libcall, machine_type};
use crate::layout::field_offset;

pub(crate) fn translate(emitter: &mut Emitter, key: &FuncKey) {
    let params = emitter.enter();
    match key {
        FuncKey::Entry(code) => {
            let (function, args) = unpack(emitter, *code, &params);
            emitter.call(FuncKey::Function(function), &args, CallKind::Tail);
        }
        FuncKey::PartialEntry(_) => partial_entry(emitter, &params),
        FuncKey::KnownPartial(code, held) => known_partial(emitter, *code, *held, &params),
        FuncKey::ArityMismatch(boxed) => mismatch(emitter, boxed, &params),
        FuncKey::Remote => remote(emitter, &params),
        FuncKey::CompareStrings => compare_strings(emitter, [params[0], params[1]]),
        FuncKey::Trampoline(libcall) => {
            let result = leave(emitter, *libcall, &params);
            emitter.builder.ins().return_(&[result]);
        }
        FuncKey::Aside(libcall) => {
            leave(emitter, *libcall, &params);
            emitter.builder.ins().return_(&[]);
        }
        FuncKey::Collect => {
            // Handing the bytes back lets the caller take them as it would have without a collection.
            let room = leave(emitter, Libcall::Allocate, &params);
            emitter.set_register(HEAP_NEXT, room);
            emitter.builder.ins().return_(&[]);
        }
        FuncKey::Return(_) => _ = emitter.builder.ins().return_(&params),
        FuncKey::Apply => {
            emitter.builder.ins().set_pinned_reg(params[0]);
            let entry = emitter.load(WORD, params[1], field_offset(closure::ENTRY));
            let call = emitter.call_entry(entry, &params[1..], CallKind::Normal);
            let result = emitter.result(call);
            emitter.builder.ins().return_(&[result]);
        }
        FuncKey::Main => {
            let args = [params[0], params[1], emitter.image()];
            let call = emitter.call(FuncKey::RuntimeMain, &args, CallKind::Normal);
            let status = emitter.result(call);
            emitter.builder.ins().return_(&[status]);
        }
        FuncKey::Function(_) | FuncKey::Import(_) | FuncKey::RuntimeMain => unreachable!("this is no stub"),
    }
}

/// Calls the runtime, with this frame as the start of its walk over the stack.
fn leave(emitter: &mut Emitter, libcall: Libcall, args: &[Value]) -> Value {
    let frame = emitter.builder.ins().get_frame_pointer(WORD);
    emitter.set_register(offset_of!(Registers, exit_frame), frame);
    let args = [&[emitter.registers()], args].concat();
    let call = emitter.call(FuncKey::Import(libcall), &args, CallKind::Normal);
    emitter.result(call)
}

/// A code's function and its arguments, from the parameters of an entry.
pub(crate) fn unpack(emitter: &mut Emitter, code: CodeId, params: &[Value]) -> (FuncId, Vec<Value>) {
    let prepared = emitter.prepared;
    let id = prepared.module.codes[code].function.expect("only code that runs here has an entry");
    let function = &prepared.module.functions[id];
    let types: Vec<_> = function.params().iter().map(|&param| function.vars[param].ty).collect();
    let (captures, own) = types.split_at(types.len() - prepared.module.codes[code].arity);
    let mut args = Vec::new();
    for (&ty, slot) in captures.iter().zip(slots(captures.iter().map(|&ty| prepared.types.is_boxed(ty)))) {
        args.push(emitter.load(machine_type(ty), params[0], field_offset(closure::PREFIX + slot)));
    }
    args.extend(own.iter().zip(&params[1..]).map(|(&ty, &param)| emitter.cast(param, machine_type(ty))));
    (id, args)
}

/// Takes the last `held` arguments out of the partial application that `params` starts with.
fn unwrap(emitter: &mut Emitter, held: usize, params: &[Value]) -> Vec<Value> {
    let mut args = params.to_vec();
    for _ in 0..held {
        let fields = [closure::PARTIAL_FUNCTION, closure::PARTIAL_ARGUMENT]
            .map(|slot| emitter.load(WORD, args[0], field_offset(slot)));
        args.splice(..1, fields);
    }
    args
}

fn partial_entry(emitter: &mut Emitter, params: &[Value]) {
    let args = unwrap(emitter, 1, params);
    let entry = emitter.load(WORD, args[0], field_offset(closure::ENTRY));
    emitter.call_entry(entry, &args, CallKind::Tail);
}

fn known_partial(emitter: &mut Emitter, code: CodeId, held: usize, params: &[Value]) {
    let args = unwrap(emitter, held, params);
    let (function, unpacked) = unpack(emitter, code, &args);
    let args = if emitter.prepared.own_entry[function].is_some() { args } else { unpacked };
    emitter.call(FuncKey::Function(function), &args, CallKind::Tail);
}

/// Applies the first argument alone, and then the rest.
fn mismatch(emitter: &mut Emitter, boxed: &[bool], params: &[Value]) {
    if let [only] = *boxed {
        let args = [params[0], params[1], emitter.word(only.into())];
        emitter.call(FuncKey::Trampoline(Libcall::Partial), &args, CallKind::Tail);
        return;
    }
    for (&arg, _) in params[2..].iter().zip(&boxed[1..]).filter(|(_, boxed)| **boxed) {
        emitter.builder.declare_value_needs_stack_map(arg);
    }
    let first = emitter.apply(&params[..2], &boxed[..1], CallKind::Normal);
    let rest = [&[emitter.result(first)], &params[2..]].concat();
    emitter.apply(&rest, &boxed[1..], CallKind::Tail);
}

/// Compares a word at a time, since strings are padded to whole words. UTF-8 sorts by code point.
fn compare_strings(emitter: &mut Emitter, strings: [Value; 2]) {
    let lengths = strings.map(|string| {
        let header = emitter.load(WORD, string, 0);
        emitter.builder.ins().ushr_imm_u(header, i64::from(Header::RAW_LENGTH_SHIFT))
    });
    let shorter = emitter.builder.ins().umin(lengths[0], lengths[1]);
    let [test, read, differ, by_bytes, by_length] = [(); 5].map(|()| emitter.builder.create_block());
    let (offset, zero) = (emitter.builder.append_block_param(test, WORD), emitter.word(0));
    emitter.builder.ins().jump(test, &[zero.into()]);

    emitter.builder.switch_to_block(test);
    let has_more = emitter.builder.ins().icmp(IntCC::UnsignedLessThan, offset, shorter);
    emitter.builder.ins().brif(has_more, read, &[], by_length, &[]);

    emitter.builder.switch_to_block(read);
    let words = strings.map(|string| {
        let address = emitter.builder.ins().iadd(string, offset);
        emitter.load(WORD, address, field_offset(0))
    });
    let builder = &mut emitter.builder;
    let (difference, next) =
        (builder.ins().bxor(words[0], words[1]), builder.ins().iadd_imm_s(offset, WORD_BYTES as i64));
    builder.ins().brif(difference, differ, &[], test, &[next.into()]);

    // A difference in the padding does not count.
    builder.switch_to_block(differ);
    let bit = builder.ins().ctz(difference);
    let byte = builder.ins().ushr_imm_u(bit, 3);
    let place = builder.ins().iadd(offset, byte);
    let counts = builder.ins().icmp(IntCC::UnsignedLessThan, place, shorter);
    builder.ins().brif(counts, by_bytes, &[], by_length, &[]);

    builder.switch_to_block(by_bytes);
    let shift = builder.ins().ishl_imm_u(byte, 3);
    let bytes = words.map(|word| {
        let shifted = builder.ins().ushr(word, shift);
        builder.ins().band_imm_u(shifted, 0xff)
    });
    let order = builder.ins().isub(bytes[0], bytes[1]);
    builder.ins().return_(&[order]);

    builder.switch_to_block(by_length);
    let order = builder.ins().isub(lengths[0], lengths[1]);
    builder.ins().return_(&[order]);
}

fn remote(emitter: &mut Emitter, params: &[Value]) {
    const TAIL_FUNCTION: usize = offset_of!(Registers, tail_function);
    let call = emitter.call(FuncKey::Trampoline(Libcall::Remote), params, CallKind::Normal);
    let (value, function) = (emitter.result(call), emitter.register(TAIL_FUNCTION));
    let [done, tail, scalar, boxed] = [(); 4].map(|()| emitter.builder.create_block());
    emitter.builder.ins().brif(function, tail, &[], done, &[]);
    emitter.builder.switch_to_block(done);
    emitter.builder.ins().return_(&[value]);

    emitter.builder.switch_to_block(tail);
    let zero = emitter.word(0);
    emitter.set_register(TAIL_FUNCTION, zero);
    let is_boxed = emitter.register(offset_of!(Registers, tail_argument_boxed));
    emitter.builder.ins().brif(is_boxed, boxed, &[], scalar, &[]);
    for (block, is_boxed) in [(scalar, false), (boxed, true)] {
        emitter.builder.switch_to_block(block);
        emitter.apply(&[function, value], &[is_boxed], CallKind::Tail);
    }
}
