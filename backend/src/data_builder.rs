//! Builds a data object: its bytes, and the addresses in it that the linker fills.

use cranelift::codegen::ir::GlobalValue;
use cranelift_module::{DataDescription, DataId, FuncId, Module as _};
use cranelift_object::ObjectModule;

use crate::error::Error;

pub(crate) struct DataBuilder<'a> {
    object: &'a mut ObjectModule,
    bytes: Vec<u8>,
    description: DataDescription,
    last_data: Option<(DataId, GlobalValue)>,
}

impl<'a> DataBuilder<'a> {
    pub fn new(object: &'a mut ObjectModule, length: usize) -> DataBuilder<'a> {
        DataBuilder { object, bytes: vec![0; length], description: DataDescription::new(), last_data: None }
    }

    pub fn bytes(&mut self, at: usize, bytes: &[u8]) {
        self.bytes[at..][..bytes.len()].copy_from_slice(bytes);
    }

    pub fn word(&mut self, at: usize, word: u64) {
        self.bytes(at, &word.to_le_bytes());
    }

    pub fn function(&mut self, at: usize, function: FuncId) {
        let function = self.object.declare_func_in_data(function, &mut self.description);
        self.description.write_function_addr(at as u32, function);
    }

    pub fn address(&mut self, at: usize, data: DataId, offset: usize) {
        let known = self.last_data.filter(|&(last, _)| last == data).map(|(_, value)| value);
        let value = known.unwrap_or_else(|| self.object.declare_data_in_data(data, &mut self.description));
        self.last_data = Some((data, value));
        self.description.write_data_addr(at as u32, value, offset as i64);
    }

    pub fn define(mut self, id: DataId) -> Result<(), Error> {
        self.description.define(self.bytes.into());
        self.description.set_align(8);
        Ok(self.object.define_data(id, &self.description)?)
    }
}
