//! Boxed constants, laid out as static objects.

use cranelift_entity::EntityRef;
use cranelift_object::ObjectModule;
use rpcc_abi::object::{Header, closure, slots};
use rpcc_ir::Value;

use crate::data_builder::DataBuilder;
use crate::error::Error;
use crate::layout::{as_word, field_offset};
use crate::prepare::Prepared;
use crate::symbols::Symbols;

pub(crate) fn define(object: &mut ObjectModule, prepared: &Prepared, symbols: &Symbols) -> Result<(), Error> {
    let module = &prepared.module;
    let mut table = DataBuilder::new(object, prepared.constant_bytes as usize);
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
