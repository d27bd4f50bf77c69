//! The brief form: functions in the order of the source, with constants in place and few types.

use rpcc_abi::Tier;
use rpcc_mono::types::{Ty, Types};
use rustc_hash::FxHashSet;

use super::print::{self, Named, Spelling};
use crate::{ConstId, Function, Module, Program, Value};

/// A constant is cut off once its text is this long.
const LONGEST_CONSTANT: usize = 200;

/// Prints those functions of a tier that `wanted` accepts.
pub fn print(program: &Program, tier: Tier, wanted: &dyn Fn(&Function) -> bool) -> String {
    let module = program.module(tier);
    let entries = module.codes.iter().filter(|(_, code)| code.imported).filter_map(|(_, code)| code.function);
    let entries: FxHashSet<_> = entries.collect();
    let mut functions: Vec<_> = module.functions.iter().filter(|(_, function)| wanted(function)).collect();
    functions
        .sort_by_key(|(_, function)| (function.owner.is_none(), function.span.file, function.span.start));
    let mut out = String::new();
    for (id, _) in functions {
        if entries.contains(&id) {
            out += if tier == Tier::Server { "entry " } else { "callback " };
        }
        out += &print::function(program, module, id, &mut Brief { types: &program.types, module });
    }
    out
}

struct Brief<'a> {
    types: &'a Types,
    module: &'a Module,
}

impl Brief<'_> {
    fn write(&mut self, id: ConstId, out: &mut String) {
        let constant = &self.module.constants[id];
        let (open, close) = match &constant.value {
            _ if out.len() > LONGEST_CONSTANT => return out.push('…'),
            Value::Scalar(word) => return out.push_str(&self.word(self.types, constant.ty, *word)),
            Value::Immediate(tag) => return out.push_str(&self.word(self.types, constant.ty, (*tag).into())),
            Value::String(text) => return out.push_str(&format!("{text:?}")),
            Value::Object { tag, .. } => (self.constructor(self.types, constant.ty, *tag) + "(", ')'),
            Value::Closure { code, .. } => (format!("closure {}[", self.name(Named::Code(*code))), ']'),
        };
        out.push_str(&open);
        for (index, &part) in constant.value.parts().iter().enumerate().take(LONGEST_CONSTANT) {
            out.push_str(if index == 0 { "" } else { ", " });
            self.write(part, out);
        }
        out.push(close);
    }
}

impl Spelling for Brief<'_> {
    const IS_COMPLETE: bool = false;

    fn name(&mut self, named: Named) -> String {
        named.text(self.module, self.types).into()
    }

    fn variable(&self, name: &str, count: usize) -> String {
        if count == 1 && !name.is_empty() { name.into() } else { format!("{name}%{count}") }
    }

    fn ty(&mut self, ty: Ty) -> String {
        self.types.show(ty)
    }

    fn constant(&mut self, constant: ConstId) -> String {
        let mut out = String::new();
        self.write(constant, &mut out);
        out
    }
}
