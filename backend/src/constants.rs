//! Boxed constants, laid out as static objects.

use cranelift_entity::{EntityRef, SecondaryMap};
use cranelift_object::ObjectModule;
use rpcc_abi::object::{Header, WORD_BYTES, closure, immediate, slots};
use rpcc_ir::{ConstId, Module, Reachable, Value};

use crate::Error;
use crate::emitter::field_offset;
use crate::prepare::Prepared;
use crate::symbols::Symbols;
use crate::table::Table;

/// The word for a constant that takes no memory.
pub(crate) fn as_word(value: &Value) -> Option<u64> {
    match *value {
        Value::Scalar(word) => Some(word),
        Value::Immediate(tag) => Some(immediate(tag)),
        _ => None,
    }
}

/// Gives each reachable object its offset, and all of them their total size.
pub(crate) fn lay_out(module: &Module, reached: &Reachable) -> (SecondaryMap<ConstId, u32>, u32) {
    let (mut offsets, mut next) = (SecondaryMap::new(), 0);
    for id in reached.constants.iter() {
        let words = match &module.constants[id].value {
            Value::Scalar(_) | Value::Immediate(_) => continue,
            Value::String(text) => text.len().div_ceil(WORD_BYTES),
            Value::Object { fields, .. } => fields.len(),
            Value::Closure { captures, .. } => closure::PREFIX + captures.len(),
        };
        offsets[id] = next;
        next += field_offset(words) as u32;
    }
    (offsets, next)
}

pub(crate) fn define(object: &mut ObjectModule, prepared: &Prepared, symbols: &Symbols) -> Result<(), Error> {
    let module = &prepared.module;
    let mut table = Table::new(object, prepared.constant_bytes as usize);
    for id in prepared.reached.constants.iter() {
        let (start, value) = (prepared.offsets[id] as usize, &module.constants[id].value);
        let (tag, prefix) = match value {
            Value::Scalar(_) | Value::Immediate(_) => continue,
            Value::String(text) => {
                table.word(start, Header::text(text.len()).0);
                table.bytes(start + field_offset(0), text.as_bytes());
                continue;
            }
            Value::Object { tag, .. } => (*tag, 0),
            Value::Closure { code, .. } => {
                if let Some(entry) = symbols.entry(*code) {
                    table.function(start + field_offset(closure::ENTRY), entry);
                }
                let info = closure::info(code.index() as u32, module.codes[*code].arity as i32);
                table.word(start + field_offset(closure::INFO), info);
                (0, closure::PREFIX)
            }
        };
        let boxed = value.parts().iter().map(|&part| prepared.types.is_boxed(module.constants[part].ty));
        let pointers = boxed.clone().filter(|&boxed| boxed).count();
        table.word(start, Header::new(tag, prefix + value.parts().len() - pointers, pointers).0);
        for (&part, slot) in value.parts().iter().zip(slots(boxed)) {
            let at = start + field_offset(prefix + slot);
            match as_word(&module.constants[part].value) {
                Some(word) => table.word(at, word),
                None => table.address(at, symbols.constants, prepared.offsets[part] as usize),
            }
        }
    }
    table.define(symbols.constants)
}
