//! The `Image` and, behind it in the same data object, the tables that it points to.

use std::mem::offset_of;

use cranelift_module::DataId;
use cranelift_object::ObjectModule;
use rpcc_abi::image::{FunctionInfo, Image, NO_POSITION};
use rpcc_abi::object::WORD_BYTES;

use crate::compile::Compiled;
use crate::data_builder::DataBuilder;
use crate::error::Error;
use crate::func_key::FuncKey;
use crate::prepare::Prepared;
use crate::symbols::Symbols;

pub(crate) fn define(
    object: &mut ObjectModule,
    prepared: &Prepared,
    symbols: &Symbols,
    compiled: &[Compiled],
    foreign: Option<(DataId, usize)>,
) -> Result<(), Error> {
    let module = &prepared.module;
    let descriptor = module.descriptor.to_bytes();
    let safepoint_bytes =
        compiled.iter().map(|code| (code.safepoints.len() + code.calls.len()) * size_of::<u32>()).sum();
    let mut length = size_of::<Image>();
    let parts = [
        (offset_of!(Image, entries), module.codes.len() * WORD_BYTES),
        (offset_of!(Image, partial_entries), symbols.partial_entries * WORD_BYTES),
        (offset_of!(Image, initializers), module.initializers.len() * WORD_BYTES),
        (offset_of!(Image, functions), compiled.len() * size_of::<FunctionInfo>()),
        (offset_of!(Image, safepoints), safepoint_bytes),
        (offset_of!(Image, descriptor), descriptor.len()),
    ];
    let starts = parts.map(|(_, bytes)| {
        length += bytes;
        length - bytes
    });
    let [entries, partial_entries, initializers, functions, safepoints, descriptor_start] = starts;

    let mut table = DataBuilder::new(object, length);
    for ((field, _), start) in parts.into_iter().zip(starts) {
        table.address(field, symbols.image, start);
    }
    table.word(offset_of!(Image, descriptor_length), descriptor.len() as u64);
    table.word(offset_of!(Image, partial_entry_count), symbols.partial_entries as u64);
    table.word(offset_of!(Image, function_count), compiled.len() as u64);
    table.function(offset_of!(Image, apply), symbols.id(&FuncKey::Apply));
    if let Some((calls, count)) = foreign {
        table.address(offset_of!(Image, foreign), calls, 0);
        table.word(offset_of!(Image, foreign_count), count as u64);
    }
    table.bytes(descriptor_start, &descriptor);
    for (index, code) in module.codes.keys().enumerate() {
        if let Some(entry) = symbols.entry(code) {
            table.function(entries + index * WORD_BYTES, entry);
        }
    }
    for index in 0..symbols.partial_entries {
        table.function(partial_entries + index * WORD_BYTES, symbols.id(&FuncKey::PartialEntry(index + 1)));
    }
    for (index, initializer) in module.initializers.iter().enumerate() {
        if let Some(initializer) = initializer {
            table.address(
                initializers + index * WORD_BYTES,
                symbols.constants,
                prepared.offsets[*initializer] as usize,
            );
        }
    }

    let mut written = 0;
    for (index, (key, code)) in symbols.keys.iter().zip(compiled).enumerate() {
        let info = functions + index * size_of::<FunctionInfo>();
        let position = match key {
            FuncKey::Function(function) => prepared.position(module.functions[*function].span),
            _ => NO_POSITION,
        };
        table.function(info + offset_of!(FunctionInfo, start), symbols.id(key));
        for (field, value) in [
            (offset_of!(FunctionInfo, length), code.bytes.len() as u32),
            (offset_of!(FunctionInfo, position), position),
            (offset_of!(FunctionInfo, safepoints_start), written as u32),
            (offset_of!(FunctionInfo, safepoints_end), (written + code.safepoints.len()) as u32),
            (
                offset_of!(FunctionInfo, calls_end),
                (written + code.safepoints.len() + code.calls.len()) as u32,
            ),
        ] {
            table.bytes(info + field, &value.to_le_bytes());
        }
        for number in code.safepoints.iter().chain(&code.calls) {
            table.bytes(safepoints + written * size_of::<u32>(), &number.to_le_bytes());
            written += 1;
        }
    }
    table.define(symbols.image)
}
