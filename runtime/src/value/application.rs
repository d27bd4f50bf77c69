//! Running an application that came in a message, one argument at a time.

use crate::machine::{Context, Returned, Value};
use crate::value::failure::Outcome;
use crate::value::types::{Kind, Type, Typed};

/// A local function, with arguments for arrows that are all local.
pub struct Application<'h> {
    pub function: Typed<'h>,
    pub arguments: Vec<Value<'h>>,
    pub result: Type,
}

/// Describes the top of the operands: a value, above the arguments that it has yet to be applied to.
#[derive(Clone, Copy)]
pub struct Pending {
    pub ty: Type,
    pub arguments: usize,
}

impl Pending {
    /// Pushes the arguments for a value of type `ty`, which is to go above them.
    pub fn push_arguments<'h>(cx: &'h Context, ty: Type, arguments: &[Value<'h>]) -> Pending {
        arguments.iter().rev().for_each(|&argument| cx.push(argument));
        Pending { ty, arguments: arguments.len() }
    }

    pub fn push<'h>(cx: &'h Context, application: &Application<'h>) -> Pending {
        let pending = Pending::push_arguments(cx, application.function.ty, &application.arguments);
        cx.push(application.function.value);
        pending
    }

    /// Applies the value until only `left` arguments remain, or until it stops at a `call`. Then `ty` is
    /// that of the value which the continuation will give.
    pub fn apply(&mut self, cx: &mut Context, left: usize) -> Outcome<Returned> {
        while self.arguments > left {
            let Kind::Function { result, .. } = cx.kind(self.ty) else {
                unreachable!("the decoder takes arguments only for arrows")
            };
            *self = Pending { ty: result, arguments: self.arguments - 1 };
            if cx.apply(cx.program().is_boxed(result))? == Returned::Call {
                return Ok(Returned::Call);
            }
        }
        Ok(Returned::Value)
    }
}
