//! How the script names and builds a module's functions, closures and constants.

use cranelift_entity::EntityRef;
use rpcc_frontend::Sources;
use rpcc_ir::{Blame, CodeId, ConstId, FuncId, Module, Value};
use rpcc_mono::types::Types;

use crate::syntax::{commas, field_name, object, quoted, scalar};
use crate::unwinding::Unwinding;

/// A longer string gets a name, so that the script has it once.
const MAX_INLINE_STRING: usize = 40;

/// What every function of the module is written against.
pub struct Context<'a> {
    pub module: &'a Module,
    pub types: &'a Types,
    pub sources: &'a Sources,
    pub unwinding: Unwinding,
    pub blame: Blame,
}

impl Context<'_> {
    /// The source's name, as far as JavaScript allows. The `$` keeps it apart from the runtime's names.
    pub fn function_name(&self, id: FuncId) -> String {
        let name = self.module.functions[id].name.chars().take_while(|&character| character != ' ');
        let name: String =
            name.map(|character| if character.is_ascii_alphanumeric() { character } else { '_' }).collect();
        format!("${name}${}", id.index())
    }

    /// A call of a function, in a place where `room` is the stack that is left.
    pub fn direct_call(&self, id: FuncId, args: impl IntoIterator<Item = String>) -> String {
        let room = self.unwinding.includes(id).then(|| "room".to_owned());
        format!("{}({})", self.function_name(id), commas(room.into_iter().chain(args)))
    }

    pub fn entry(&self, code: CodeId, function: FuncId) -> String {
        let arity = self.module.codes[code].arity;
        let captures = (0..self.module.functions[function].params().len() - arity)
            .map(|index| format!("c.{}", field_name(index)));
        let params = || (0..arity).map(|index| format!("x{index}"));
        let call = self.direct_call(function, captures.chain(params()));
        format!("function entry${}(room,c,{}){{return {call};}}", code.index(), commas(params()))
    }

    pub fn closure(&self, id: CodeId, captures: impl IntoIterator<Item = String>) -> String {
        let (code, index) = (&self.module.codes[id], id.index());
        let entry = code.function.map_or("null".to_owned(), |_| format!("entry${index}"));
        object(format!("t:{index},n:{},e:{entry}", code.arity), captures)
    }

    pub fn constant(&self, id: ConstId) -> String {
        let constant = &self.module.constants[id];
        match constant.value {
            Value::Scalar(word) => scalar(constant.ty, word),
            Value::Immediate(_) if self.types.is_bytes(constant.ty) => "NO_BYTES".to_owned(),
            // A branch that is never taken may ask it for a field, and `0.a` would not parse.
            Value::Immediate(tag) => format!("({tag})"),
            Value::String(ref text) if text.len() <= MAX_INLINE_STRING => quoted(text),
            _ => format!("k${}", id.index()),
        }
    }

    pub fn definition(&self, id: ConstId) -> Option<String> {
        let value = &self.module.constants[id].value;
        let parts = value.parts().iter().map(|&part| self.constant(part));
        let text = match value {
            Value::Scalar(_) | Value::Immediate(_) => return None,
            Value::String(text) if text.len() <= MAX_INLINE_STRING => return None,
            Value::String(text) => quoted(text),
            Value::Object { tag, .. } => object(format!("t:{tag}"), parts),
            Value::Closure { code, .. } => self.closure(*code, parts),
        };
        Some(format!("const {}={text};", self.constant(id)))
    }
}
