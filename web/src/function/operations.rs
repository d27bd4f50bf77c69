//! Operations, calls and primitives as JavaScript expressions.

use rpcc_abi::{Prim, Tier};
use rpcc_frontend::Span;
use rpcc_ir::{Atom, Call, Callee, Op};

use super::{Writer, arithmetic};
use crate::primitives;
use crate::syntax::{commas, field_name, object};

impl Writer<'_> {
    pub(super) fn operation(&self, op: &Op) -> (String, Option<Span>) {
        let value = match op {
            Op::Prim { prim, args, signature, span } => {
                let mut value = self.primitive(*prim, args, *signature, *span);
                let constants = &self.context.module.constants;
                if let Some(ranges) =
                    arithmetic::ranges(op, self.function, constants).filter(|_| self.repeats)
                {
                    let tested = [0, 1].map(|index| args[index].as_var().map(|_| ranges[index]));
                    value = arithmetic::expression(*prim, &self.atoms(args), tested, &value);
                }
                return (value, Some(*span));
            }
            Op::Call(call) => return (self.call(call), Some(call.span)),
            Op::Construct { tag, fields } => object(format!("t:{tag}"), self.atoms(fields)),
            Op::Field { of, index, .. } => format!("{}.{}", self.atom(*of), field_name(*index as usize)),
            &Op::Select { condition, values: [no, yes] } => {
                format!("({}?{}:{})", self.atom(condition), self.atom(yes), self.atom(no))
            }
            &Op::Fill { object, index, value, .. } => {
                format!("({}.{}={},0)", self.atom(object), field_name(index as usize), self.atom(value))
            }
            Op::Unchecked { args, .. } => match self.atoms(args).as_slice() {
                [index, value, array] => format!("({array}[{index}]={value},0)"),
                operands => format!("{}[{}]", operands[1], operands[0]),
            },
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
        let ty = self.function.type_of(atoms[0], &self.context.module.constants);
        let args = self.atoms(&atoms[..prim.arity()]);
        // The types of a signature with type parameters are functions of those.
        let signature = signature.map(|index| {
            match self.context.module.descriptor.signatures[index as usize].described {
                true => format!("{index}({})", self.atom(atoms[prim.arity()])),
                false => index.to_string(),
            }
        });
        let signature = signature.as_deref();
        primitives::expression(prim, ty, signature, &args, self.position(span))
    }
}
