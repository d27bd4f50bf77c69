//! Operations, calls and primitives as JavaScript expressions.

use rpcc_abi::{Prim, Tier};
use rpcc_frontend::Span;
use rpcc_ir::{Atom, Call, Callee, Op};
use rpcc_mono::types::{Ty, Types};

use super::Writer;
use crate::syntax::{commas, field_name, object};

impl Writer<'_> {
    pub(super) fn operation(&self, op: &Op) -> (String, Option<Span>) {
        let value = match op {
            Op::Prim { prim, args, signature, span } => {
                return (self.primitive(*prim, args, *signature, *span), Some(*span));
            }
            Op::Call(call) => return (self.call(call), Some(call.span)),
            Op::Construct { tag, fields } => object(format!("t:{tag}"), self.atoms(fields)),
            Op::Field { of, index, .. } => format!("{}.{}", self.atom(*of), field_name(*index as usize)),
            Op::Closure { code, captures } => self.context.closure(*code, self.atoms(captures)),
            Op::Partial { function, argument } => {
                format!("partial({})", commas(self.atoms(&[*function, *argument])))
            }
            Op::Computed(slot) => format!("computed[{slot}]"),
            Op::SetComputed(slot, value) => format!("(computed[{slot}]={},0)", self.atom(*value)),
            Op::Push(_) | Op::Server(_) | Op::Store(_) => unreachable!("only the server's module has this"),
        };
        (value, None)
    }

    pub(super) fn call(&self, call: &Call) -> String {
        let args = commas(self.atoms(&call.args));
        // Each site has a call of its own, so that the engine learns which function it goes to.
        let local = |function| {
            let function = self.atom(function);
            format!(
                "({function}.n==={}?{function}.e(room,{function},{args}):apply(room,{function},[{args}]))",
                call.args.len()
            )
        };
        let remote = |function| {
            let args = [self.atom(function), format!("[{args}]")];
            format!("remote({})", self.with_position(args, call.span))
        };
        match call.callee {
            Callee::Direct(function) => self.context.direct_call(function, self.atoms(&call.args)),
            Callee::Apply(function) => local(function),
            Callee::Remote(function) => remote(function),
            Callee::Gen { loc, function } => {
                format!(
                    "({}==={}?{}:{})",
                    self.atom(loc),
                    Tier::Client as u8,
                    local(function),
                    remote(function)
                )
            }
        }
    }

    fn primitive(&self, prim: Prim, atoms: &[Atom], signature: Option<u32>, span: Span) -> String {
        let args = self.atoms(&atoms[..prim.arity()]);
        let (x, y) = (&args[0], &args[args.len() - 1]);
        let ty = self.function.type_of(atoms[0], &self.context.module.constants);
        let ordering = |question| ordering(question, ty, signature, x, y);
        match (prim, operator(prim), signature) {
            (Prim::Compare, ..) => ordering("total"),
            (Prim::Eq | Prim::Ne, Some(operator), _) if ty == Types::STRING => {
                format!("{x}{operator}{y}?1:0")
            }
            (_, Some(operator), None) if prim.is_comparison() && ty != Types::STRING => {
                format!("{x}{operator}{y}?1:0")
            }
            (Prim::Eq | Prim::Ne, Some(operator), _) => format!("{}{operator}0?1:0", ordering("equality")),
            (_, Some(operator), _) if prim.is_comparison() => format!("{}{operator}0?1:0", ordering("order")),
            (_, Some(operator), _) if ty == Types::FLOAT => format!("{x}{operator}{y}"),
            (Prim::Neg, ..) if ty == Types::FLOAT => format!("-{x}"),
            (Prim::Div | Prim::Rem, ..) => format!("{}({})", prim.name(), self.with_position(args, span)),
            (Prim::Show, _, Some(signature)) => format!("show(argument${signature},{x})"),
            (Prim::JsonEncode, _, Some(signature)) => format!("jsonEncode(argument${signature},{x})"),
            (Prim::JsonDecode, _, Some(signature)) => format!("jsonDecode(result${signature},{x})"),
            _ => simple(prim, &args),
        }
    }
}

/// A number that compares with 0 as `x` does with `y`. Only a scalar or a string may lack a signature.
fn ordering(question: &str, ty: Ty, signature: Option<u32>, x: &str, y: &str) -> String {
    match signature {
        _ if ty == Types::STRING => format!("compareStrings({x},{y})"),
        None => format!("compareNumbers({x},{y})"),
        Some(signature) => format!(r#"compare("{question}",argument${signature},{x},{y})"#),
    }
}

fn operator(prim: Prim) -> Option<&'static str> {
    Some(match prim {
        Prim::Add => "+",
        Prim::Sub => "-",
        Prim::Mul => "*",
        Prim::Div => "/",
        Prim::Eq => "===",
        Prim::Ne => "!==",
        Prim::Lt => "<",
        Prim::Le => "<=",
        Prim::Gt => ">",
        Prim::Ge => ">=",
        _ => return None,
    })
}

/// A primitive that is the same at every type. Most are the runtime's function of the same name.
fn simple(prim: Prim, args: &[String]) -> String {
    let (x, y) = (&args[0], &args[args.len() - 1]);
    let function = match prim {
        Prim::RefNew => return format!("{{v:{x}}}"),
        Prim::RefGet => return format!("{x}.v"),
        Prim::RefSet => return format!("({x}.v={y},0)"),
        Prim::Concat => return format!("{x}+{y}"),
        Prim::ArrayLength => return format!("{x}.length"),
        Prim::ArrayAt => return format!("{y}[{x}]"),
        Prim::ArraySlice => return format!("{y}.slice({x},{})", args[1]),
        Prim::ArrayAppend => return format!("{x}.concat({y})"),
        Prim::Try => return format!("attempt(room,{x})"),
        Prim::ArrayFromList => "fromList".to_owned(),
        Prim::IntToFloat => "Number".to_owned(),
        Prim::IntToString => "String".to_owned(),
        Prim::SysNow => "Date.now".to_owned(),
        Prim::FloatSqrt
        | Prim::FloatExp
        | Prim::FloatLog
        | Prim::FloatSin
        | Prim::FloatCos
        | Prim::FloatTan
        | Prim::FloatAsin
        | Prim::FloatAcos
        | Prim::FloatAtan2 => prim.name().replace("float_", "Math."),
        _ => camel_case(prim.name()),
    };
    format!("{function}({})", args.join(","))
}

fn camel_case(name: &str) -> String {
    let mut words = name.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| name + &word[..1].to_uppercase() + &word[1..])
}
