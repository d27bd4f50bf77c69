//! The table through which the runtime calls C functions, with an adapter for each.
//!
//! An adapter is not among the image's functions, so a step's time limit unwinds neither it nor what it calls.

use std::mem::offset_of;

use cranelift::codegen::Context;
use cranelift::prelude::*;
use cranelift_module::{DataId, FuncId, FuncOrDataId, Linkage, Module as _};
use cranelift_object::ObjectModule;
use rpcc_abi::foreign::{CType, ForeignCall};
use rpcc_abi::object::WORD_BYTES;

use crate::data_builder::DataBuilder;
use crate::emitter::WORD;
use crate::error::Error;
use crate::func_key::words;

/// The C function of a `foreign` item.
#[derive(Clone, Debug)]
pub struct CFunction {
    pub item: u32,
    pub symbol: String,
    pub params: Vec<CType>,
    pub result: CType,
}

/// An array of `ForeignCall`s and its length, unless it would be empty.
pub(crate) fn define(
    object: &mut ObjectModule,
    functions: &[&CFunction],
) -> Result<Option<(DataId, usize)>, Error> {
    if functions.is_empty() {
        return Ok(None);
    }
    let adapters =
        functions.iter().map(|function| adapter(object, function)).collect::<Result<Vec<_>, _>>()?;
    let id = object.declare_data("foreign#", Linkage::Local, false, false)?;
    let mut table = DataBuilder::new(object, functions.len() * size_of::<ForeignCall>());
    for (index, (function, adapter)) in functions.iter().zip(adapters).enumerate() {
        let entry = index * size_of::<ForeignCall>();
        table.word(entry + offset_of!(ForeignCall, item), function.item.into());
        table.function(entry + offset_of!(ForeignCall, call), adapter);
    }
    table.define(id).map(|()| Some((id, functions.len())))
}

fn parts(ty: CType) -> Vec<AbiParam> {
    match ty {
        CType::Void => vec![],
        CType::Bool => vec![AbiParam::new(types::I8).uext()],
        CType::Int => vec![AbiParam::new(WORD)],
        CType::Double => vec![AbiParam::new(types::F64)],
        // Each target returns a structure of two words in its first two result registers.
        CType::Slice => vec![AbiParam::new(WORD); 2],
    }
}

fn adapter(object: &mut ObjectModule, function: &CFunction) -> Result<FuncId, Error> {
    let call_conv = object.isa().default_call_conv();
    let params: Vec<AbiParam> = function.params.iter().flat_map(|&param| parts(param)).collect();
    let signature = Signature { params: params.clone(), returns: parts(function.result), call_conv };
    // Two items may give one symbol different types, so the call goes by its address.
    let callee = match object.get_name(&function.symbol) {
        Some(FuncOrDataId::Func(callee)) => callee,
        _ => object.declare_function(&function.symbol, Linkage::Import, &signature)?,
    };
    let (mut context, mut scratch) = (Context::new(), FunctionBuilderContext::new());
    context.func.signature = words(call_conv, 2, 0);
    let name = format!("{}#foreign{}", function.symbol, function.item);
    let id = object.declare_function(&name, Linkage::Local, &context.func.signature)?;
    let callee = object.declare_func_in_func(callee, &mut context.func);

    let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
    let block = builder.create_block();
    builder.append_block_params_for_function_params(block);
    builder.switch_to_block(block);
    let [arguments, result] = [0, 1].map(|index| builder.block_params(block)[index]);
    let offsets = (0..).step_by(WORD_BYTES);
    // Every target is little-endian, so a `bool` is the first byte of its word.
    let load = |(param, offset): (&AbiParam, i32)| {
        builder.ins().load(param.value_type, MemFlagsData::trusted(), arguments, offset)
    };
    let values: Vec<Value> = params.iter().zip(offsets.clone()).map(load).collect();
    let (signature, address) = (builder.import_signature(signature), builder.ins().func_addr(WORD, callee));
    let call = builder.ins().call_indirect(signature, address, &values);
    for (value, offset) in builder.inst_results(call).to_vec().into_iter().zip(offsets) {
        builder.ins().store(MemFlagsData::trusted(), value, result, offset);
    }
    builder.ins().return_(&[]);
    builder.seal_all_blocks();
    builder.finalize(object.isa().frontend_config());
    object.define_function(id, &mut context)?;
    Ok(id)
}
