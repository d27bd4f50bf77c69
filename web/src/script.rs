//! A whole module as JavaScript: its types, constants, closure entries and functions. `runtime/values.js` says
//! how values are held.

use cranelift_entity::EntityRef;
use rpcc_frontend::{Sources, Span};
use rpcc_ir::{CodeId, ConstId, FuncId, Module, Op, Value};
use rpcc_mono::types::{Ty, Types};

use crate::unwinding::Unwinding;
use crate::{Error, descriptor, function};

/// The properties of the first fields, as in `fieldName` of the runtime.
const LETTERS: &str = "abcdfghijklmopqrsuwxyz";

/// Beyond this an `Int` is a BigInt.
const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

/// One line of the script, with the place in the source that it comes from.
pub struct Line {
    pub text: String,
    pub span: Option<Span>,
}

impl From<String> for Line {
    fn from(text: String) -> Line {
        Line { text, span: None }
    }
}

/// What every function of the module is written against.
pub struct Context<'a> {
    pub module: &'a Module,
    pub types: &'a Types,
    pub sources: &'a Sources,
    pub unwinding: Unwinding,
}

pub fn write(module: &Module, types: &Types, sources: &Sources) -> Result<Vec<Line>, Error> {
    let context = Context { module, types, sources, unwinding: Unwinding::of(module) };
    let reachable = module.reachable();
    let mut lines = Vec::new();
    for (id, body) in module.functions.iter().filter(|&(id, _)| reachable.functions.contains(id)) {
        body.ops()
            .try_for_each(|op| if let Op::Prim { prim, .. } = op { Error::check(*prim) } else { Ok(()) })?;
        lines.extend(function::write(&context, id));
    }

    let runs_here = |code: CodeId| module.codes[code].function.filter(|_| reachable.codes.contains(code));
    let mut rest: Vec<String> =
        module.codes.keys().filter_map(|code| Some(context.entry(code, runs_here(code)?))).collect();
    let entries = module
        .codes
        .keys()
        .map(|code| runs_here(code).map_or("null".to_owned(), |_| format!("entry${}", code.index())));
    rest.push(format!("loadProgram({},[{}]);", descriptor::to_json(&module.descriptor), commas(entries)));
    for (index, signature) in module.descriptor.signatures.iter().enumerate() {
        let [first, result] = [&signature.params[0], &signature.result].map(descriptor::type_ref);
        rest.push(format!("const argument${index}=typeOf({first}),result${index}=typeOf({result});"));
    }
    rest.extend(
        module
            .constants
            .ids()
            .filter(|&id| reachable.constants.contains(id))
            .filter_map(|id| context.definition(id)),
    );
    rest.extend(
        module
            .initializers
            .iter()
            .flatten()
            .map(|&initializer| format!("startProgram({});", context.constant(initializer))),
    );
    lines.extend(rest.into_iter().map(Line::from));
    Ok(lines)
}

pub fn commas(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(",")
}

pub fn field_name(index: usize) -> String {
    LETTERS.get(index..=index).map_or_else(|| format!("f{index}"), str::to_owned)
}

/// An object with these properties, and then the fields.
pub fn object(head: String, fields: impl IntoIterator<Item = String>) -> String {
    let fields =
        fields.into_iter().enumerate().map(|(index, field)| format!("{}:{field}", field_name(index)));
    format!("{{{}}}", commas([head].into_iter().chain(fields)))
}

pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A scalar's literal. A negative one has parentheses, so that it can follow an operator.
pub fn scalar(ty: Ty, word: u64) -> String {
    let text = match f64::from_bits(word) {
        number if ty == Types::FLOAT => format!("{number:?}").replace("inf", "Infinity"),
        _ if (word as i64).unsigned_abs() > MAX_SAFE_INTEGER => format!("{}n", word as i64),
        _ => (word as i64).to_string(),
    };
    if text.starts_with('-') { format!("({text})") } else { text }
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

    fn entry(&self, code: CodeId, function: FuncId) -> String {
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
            // A branch that is never taken may ask it for a field, and `0.a` would not parse.
            Value::Immediate(tag) => format!("({tag})"),
            _ => format!("k${}", id.index()),
        }
    }

    fn definition(&self, id: ConstId) -> Option<String> {
        let value = &self.module.constants[id].value;
        let parts = value.parts().iter().map(|&part| self.constant(part));
        let text = match value {
            Value::Scalar(_) | Value::Immediate(_) => return None,
            Value::String(text) => quoted(text),
            Value::Object { tag, .. } => object(format!("t:{tag}"), parts),
            Value::Closure { code, .. } => self.closure(*code, parts),
        };
        Some(format!("const {}={text};", self.constant(id)))
    }
}
