//! Applications. Arguments are gathered for as long as none has to wait for an effect, and all that go to
//! the other tier in a row share one message. What is decided here at compile time for constant
//! locations is decided alike at run time for dynamic ones, so every mode makes the same round trips.

use rpcc_abi::TierSet;
use rpcc_frontend::Span;
use rpcc_ir::{Atom, Atoms, Callee, Exit, Op, Switch};
use rpcc_mono::ir::{ExprId, ExprKind};
use rpcc_mono::types::{Loc, Ty};

use super::body::Body;
use super::draft::Source;
use crate::analysis::resolve::{arity, resolve};

/// What is being applied.
enum Function {
    /// A lambda with its captures, and its closure if that has been made.
    Known {
        lambda: ExprId,
        captures: Atoms,
        ty: Ty,
        closure: Option<Atom>,
    },
    Unknown(Atom),
}

/// Where an argument is applied, seen from this tier.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Here,
    There,
    Dynamic(Atom),
}

struct Argument {
    value: Atom,
    side: Side,
    /// The function's type once it has this argument.
    result: Ty,
}

/// How an application ends. A call is left for the caller to place, since it may be a tail call.
pub(super) enum Last {
    Call(Callee, Atoms),
    Value(Atom),
}

impl Body<'_, '_> {
    pub fn application(&mut self, id: ExprId) -> Last {
        let facts = self.lowerer.facts;
        let span = facts.program.exprs[id].span;
        let ExprKind::App { function, args, waits } = &facts.program.exprs[id].kind else {
            unreachable!("only an application is applied")
        };
        let mut ty = facts.program.exprs[*function].ty;
        let mut function = self.function_of(*function);
        let known =
            if let Function::Known { lambda, .. } = function { arity(facts.program, lambda) } else { 1 };
        let seen = facts.flow.arrows.get(&(id, self.lowerer.tier));
        let mut gathered: Vec<Argument> = Vec::new();
        for (index, &arg) in args.iter().enumerate() {
            if index >= known && waits[index] {
                let last = self.apply(function, &gathered, span);
                function = Function::Unknown(self.finish_call(last, ty, span));
                gathered.clear();
            }
            let (_, loc, result) = self.lowerer.types.as_fun(ty).expect("λrpc is well typed");
            let side = self.side(loc, seen.map_or(TierSet::BOTH, |sets| sets[index]));
            gathered.push(Argument { value: self.value(arg), side, result });
            ty = result;
        }
        self.apply(function, &gathered, span)
    }

    fn function_of(&mut self, expr: ExprId) -> Function {
        let program = self.lowerer.facts.program;
        let ty = program.exprs[expr].ty;
        if let Some(target) = resolve(program, expr).filter(|target| arity(program, target.value) > 0) {
            let captures = self.captures(target.value, |var| target.argument(program, var));
            if !self.may_keep(target.value, &captures) {
                return Function::Unknown(self.closure(Source::Lambda(target.value), captures, ty));
            }
            return Function::Known { lambda: target.value, captures, ty, closure: None };
        }
        let closure = self.value(expr);
        match self.closures.get(&closure).cloned() {
            Some((lambda, captures)) => Function::Known { lambda, captures, ty, closure: Some(closure) },
            None => Function::Unknown(closure),
        }
    }

    fn side(&mut self, loc: Loc, seen: TierSet) -> Side {
        let atom = self.loc(loc);
        match self.constants().word(atom).or(seen.single().map(|tier| tier as u64)) {
            Some(tier) if tier == self.lowerer.tier as u64 => Side::Here,
            Some(_) => Side::There,
            None => Side::Dynamic(atom),
        }
    }

    pub fn finish_call(&mut self, last: Last, ty: Ty, span: Span) -> Atom {
        match last {
            Last::Call(callee, args) => self.call_value(callee, args, ty, span),
            Last::Value(value) => value,
        }
    }

    fn closure_of(&mut self, function: Function) -> Atom {
        match function {
            Function::Known { closure: Some(closure), .. } | Function::Unknown(closure) => closure,
            Function::Known { lambda, captures, ty, closure: None } => {
                self.closure(Source::Lambda(lambda), captures, ty)
            }
        }
    }

    fn partial(&mut self, function: Atom, args: &[Argument]) -> Atom {
        args.iter().fold(function, |function, arg| {
            self.emit(Op::Partial { function, argument: arg.value }, arg.result)
        })
    }

    fn apply(&mut self, mut function: Function, mut args: &[Argument], span: Span) -> Last {
        loop {
            let run = args.iter().take_while(|arg| arg.side == args[0].side).count();
            let (last, taken) = match &function {
                Function::Known { lambda, captures, .. } => {
                    match arity(self.lowerer.facts.program, *lambda) {
                        arity if args.len() < arity => {
                            let closure = self.closure_of(function);
                            return Last::Value(self.partial(closure, args));
                        }
                        arity if args[0].side == Side::Here => {
                            let all = captures
                                .iter()
                                .copied()
                                .chain(args[..arity].iter().map(|arg| arg.value))
                                .collect();
                            (
                                Last::Call(
                                    Callee::Direct(self.lowerer.function(Source::Lambda(*lambda))),
                                    all,
                                ),
                                arity,
                            )
                        }
                        _ => (self.run(function, &args[..run], args.get(run), span), run),
                    }
                }
                Function::Unknown(_) => (self.run(function, &args[..run], args.get(run), span), run),
            };
            if taken == args.len() {
                return last;
            }
            function = Function::Unknown(self.finish_call(last, args[taken - 1].result, span));
            args = &args[taken..];
        }
    }

    /// Applies a closure to arguments of one side. If these and the `next` both turn out to cross, they
    /// are only attached to the closure, and cross with the next.
    fn run(&mut self, function: Function, args: &[Argument], next: Option<&Argument>, span: Span) -> Last {
        let function = self.closure_of(function);
        let values: Atoms = args.iter().map(|arg| arg.value).collect();
        let (side, ty) = (args[0].side, args[args.len() - 1].result);
        let callee = match side {
            Side::Here => Callee::Apply(function),
            Side::There => Callee::Remote(function),
            Side::Dynamic(loc) => Callee::Gen { loc, function },
        };
        let next = next.map_or(Side::Here, |next| next.side);
        if side == Side::Here || next == Side::Here {
            return Last::Call(callee, values);
        }
        Last::Value(self.joined(ty, |this, join| {
            let now = this.function.new_block();
            for side in [side, next] {
                if let Side::Dynamic(loc) = side {
                    let crossing = this.function.new_block();
                    let mut targets = [crossing; 2];
                    targets[this.lowerer.tier as usize] = now;
                    this.exit(Exit::Switch(Switch::binary(loc, targets)));
                    this.block = crossing;
                }
            }
            let later = this.partial(function, args);
            this.deliver(later, join);
            this.block = now;
            this.call(callee, values, ty, span, join);
        }))
    }
}
