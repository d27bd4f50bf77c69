//! Where fields lie in an object, and static objects among the constants.

use cranelift_entity::SecondaryMap;
use rpcc_abi::object::{WORD_BYTES, closure, immediate};
use rpcc_ir::{ConstId, Module, Reachable, Value};

/// The byte offset of an object's field.
pub(crate) const fn field_offset(slot: usize) -> usize {
    (1 + slot) * WORD_BYTES
}

/// The word for a constant that takes no memory.
pub(crate) fn as_word(value: &Value) -> Option<u64> {
    match *value {
        Value::Scalar(word) => Some(word),
        Value::Immediate(tag) => Some(immediate(tag)),
        _ => None,
    }
}

/// Gives each reachable object its offset, and all of them their total size.
pub(crate) fn constant_offsets(module: &Module, reached: &Reachable) -> (SecondaryMap<ConstId, u32>, u32) {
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
