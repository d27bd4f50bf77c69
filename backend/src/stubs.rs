//! The small routines around compiled functions: closure entries, and the ways in and out of the runtime.

use std::mem::offset_of;

use cranelift::prelude::*;
use rpcc_abi::image::Registers;
use rpcc_abi::object::{closure, slots};
use rpcc_slice::ir::CodeId;

use crate::emitter::{Emitter, HEAP_NEXT, Position, WORD, field_offset};
use crate::symbols::{Routine, Service, machine_type};

pub(crate) fn translate(emitter: &mut Emitter, routine: &Routine) {
    let params = emitter.enter();
    match routine {
        Routine::Entry(code) => entry(emitter, *code, &params),
        Routine::PartialEntry(_) => partial_entry(emitter, &params),
        Routine::Mismatch(boxed) => mismatch(emitter, boxed, &params),
        Routine::Remote => remote(emitter, &params),
        Routine::Exit(service) => {
            let result = leave(emitter, *service, &params);
            emitter.builder.ins().return_(&[result]);
        }
        Routine::MakeRoom => {
            // Handing the bytes back lets the caller take them as it would have without a collection.
            let room = leave(emitter, Service::Allocate, &params);
            emitter.set_register(HEAP_NEXT, room);
            emitter.builder.ins().return_(&[]);
        }
        Routine::Apply => {
            emitter.builder.ins().set_pinned_reg(params[0]);
            let entry = emitter.load(WORD, params[1], field_offset(closure::ENTRY));
            let call = emitter.call_entry(entry, &params[1..], Position::Inner);
            let result = emitter.result(call);
            emitter.builder.ins().return_(&[result]);
        }
        Routine::Main => {
            let args = [params[0], params[1], emitter.image()];
            let call = emitter.call(Routine::RuntimeMain, &args, Position::Inner);
            let status = emitter.result(call);
            emitter.builder.ins().return_(&[status]);
        }
        Routine::Function(_) | Routine::Import(_) | Routine::RuntimeMain => unreachable!("this is no stub"),
    }
}

/// Calls the runtime, with this frame as the start of its walk over the stack.
fn leave(emitter: &mut Emitter, service: Service, args: &[Value]) -> Value {
    let frame = emitter.builder.ins().get_frame_pointer(WORD);
    emitter.set_register(offset_of!(Registers, exit_frame), frame);
    let args = [&[emitter.registers()], args].concat();
    let call = emitter.call(Routine::Import(service), &args, Position::Inner);
    emitter.result(call)
}

fn entry(emitter: &mut Emitter, code: CodeId, params: &[Value]) {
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
    emitter.call(Routine::Function(id), &args, Position::Tail);
}

fn partial_entry(emitter: &mut Emitter, params: &[Value]) {
    let function = emitter.load(WORD, params[0], field_offset(closure::PARTIAL_FUNCTION));
    let argument = emitter.load(WORD, params[0], field_offset(closure::PARTIAL_ARGUMENT));
    let entry = emitter.load(WORD, function, field_offset(closure::ENTRY));
    emitter.call_entry(entry, &[&[function, argument], &params[1..]].concat(), Position::Tail);
}

/// Applies the first argument alone, and then the rest.
fn mismatch(emitter: &mut Emitter, boxed: &[bool], params: &[Value]) {
    if let [only] = *boxed {
        let args = [params[0], params[1], emitter.word(only.into())];
        emitter.call(Routine::Exit(Service::Partial), &args, Position::Tail);
        return;
    }
    for (&arg, _) in params[2..].iter().zip(&boxed[1..]).filter(|(_, boxed)| **boxed) {
        emitter.builder.declare_value_needs_stack_map(arg);
    }
    let first = emitter.apply(&params[..2], &boxed[..1], Position::Inner);
    let rest = [&[emitter.result(first)], &params[2..]].concat();
    emitter.apply(&rest, &boxed[1..], Position::Tail);
}

fn remote(emitter: &mut Emitter, params: &[Value]) {
    const TAIL_FUNCTION: usize = offset_of!(Registers, tail_function);
    let call = emitter.call(Routine::Exit(Service::Remote), params, Position::Inner);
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
        emitter.apply(&[function, value], &[is_boxed], Position::Tail);
    }
}
