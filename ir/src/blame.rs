//! Which calls a failure inside the library may have to be reported at.
//!
//! Such a failure has no position of its own. It takes that of the innermost call of the user's that is still under
//! way, which a back end finds only once something has failed.

use cranelift_entity::{EntitySet, SecondaryMap};
use rpcc_abi::descriptor::{Descriptor, ShapeKind};
use rpcc_abi::{Effect, Prim, TypeUse};

use crate::types::Types;
use crate::{Atom, Call, Callee, Exit, FuncId, Function, Module, Op, Span, Stmt};

pub struct Blame {
    /// The functions that may fail with no position.
    failing: EntitySet<FuncId>,
    /// Whether one of those is a closure's.
    closures_fail: bool,
    /// Whether the module is traced, so that every failure needs every call of the user's.
    blames_all: bool,
}

/// Inlining gives library code the place of its call, so any other place in a library function is a user's.
fn is_in_library(function: &Function, span: Span) -> bool {
    function.library && span.file == function.span.file
}

impl Blame {
    /// It also makes an ordinary call of each blamed tail call, unless a loop could then fill the stack.
    pub fn assign(module: &mut Module) -> Blame {
        let blames_all = module.trace.is_some();
        let mut blame = Blame { failing: failing(module, false), closures_fail: false, blames_all };
        let reached = module.reachable().codes;
        if reached.iter().filter_map(|code| module.codes[code].function).any(|id| blame.failing.contains(id))
        {
            blame = Blame { failing: failing(module, true), closures_fail: true, blames_all };
        }
        let open_ended = spread(module, tail_calls, |function| {
            tail_calls(function)
                .any(|call| !matches!(call.callee, Callee::Direct(_)) || !is_in_library(function, call.span))
                || function.suspends
        });
        let tail_loops = blames_all.then(|| module.tail_loops());
        for (id, function) in module.functions.iter_mut() {
            for block in function.blocks.keys() {
                if let Exit::Tail(call) = &function.blocks[block].exit
                    && blame.is_blamed(function, call)
                    && (matches!(call.callee, Callee::Direct(callee) if !open_ended.contains(callee))
                        || !function.suspends && tail_loops.as_ref().is_some_and(|loops| !loops(id, call)))
                {
                    let op = Op::Call(call.clone());
                    let results =
                        function.results.clone().into_iter().map(|ty| function.temporary(ty)).collect();
                    let stmt = Stmt { results, op };
                    function.blocks[block].exit =
                        Exit::Return(stmt.results.iter().copied().map(Atom::Var).collect());
                    function.blocks[block].stmts.push(stmt);
                }
            }
        }
        blame
    }

    /// Whether it is a call of the user's under which a failure may have no position.
    pub fn is_blamed(&self, function: &Function, call: &Call) -> bool {
        let may_fail = match call.callee {
            Callee::Direct(callee) => self.failing.contains(callee),
            Callee::Apply(_) | Callee::Gen { .. } => self.closures_fail,
            Callee::Remote(_) => false,
        };
        (may_fail || self.blames_all) && !is_in_library(function, call.span)
    }
}

fn tail_calls(function: &Function) -> impl Iterator<Item = &Call> {
    function
        .blocks
        .values()
        .filter_map(|block| if let Exit::Tail(call) = &block.exit { Some(call) } else { None })
}

fn library_calls(function: &Function) -> impl Iterator<Item = &Call> {
    function.calls().filter(|call| is_in_library(function, call.span))
}

fn failing(module: &Module, closures_fail: bool) -> EntitySet<FuncId> {
    spread(module, library_calls, |function| {
        let is_own = |span| is_in_library(function, span);
        let fails =
            |op: &Op| matches!(*op, Op::Prim { span, .. } if is_own(span) && op.may_fail(function, module));
        function.blocks.values().any(|block| matches!(block.exit, Exit::Fail { span, .. } if is_own(span)))
            || function.ops().any(fails)
            || library_calls(function).any(|call| match call.callee {
                Callee::Direct(_) => false,
                Callee::Apply(_) => closures_fail,
                Callee::Remote(_) | Callee::Gen { .. } => true,
            })
    })
}

/// The functions that pass the test, and those that lead to one by these calls.
fn spread<'m, Calls: Iterator<Item = &'m Call>>(
    module: &'m Module,
    calls: impl Fn(&'m Function) -> Calls,
    test: impl Fn(&'m Function) -> bool,
) -> EntitySet<FuncId> {
    let mut callers: SecondaryMap<FuncId, Vec<FuncId>> = SecondaryMap::new();
    let mut pending = Vec::new();
    for (id, function) in module.functions.iter() {
        pending.extend(test(function).then_some(id));
        for call in calls(function) {
            if let Callee::Direct(callee) = call.callee {
                callers[callee].push(id);
            }
        }
    }
    let mut found = EntitySet::new();
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            pending.extend(&callers[id]);
        }
    }
    found
}

impl Op {
    /// Whether it is a primitive that may fail with such arguments.
    pub fn may_fail(&self, function: &Function, module: &Module) -> bool {
        let Op::Prim { prim, args, signature, .. } = self else { return false };
        match prim {
            Prim::Div | Prim::Rem => {
                function.type_of(args[1], &module.constants) == Types::INT
                    && module.constants.word(args[1]).is_none_or(|divisor| divisor == 0)
            }
            _ if prim.type_use() == TypeUse::Compared => signature.is_some_and(|signature| {
                let descriptor = &module.descriptor;
                descriptor
                    .signatures
                    .get(signature as usize)
                    .is_none_or(|it| !is_plain(descriptor, it.params[0].shape))
            }),
            _ => prim.effect() == Effect::Fails,
        }
    }
}

/// Whether any two values of the shape can be compared.
fn is_plain(descriptor: &Descriptor, shape: u32) -> bool {
    let (mut pending, mut seen) = (vec![shape], rustc_hash::FxHashSet::default());
    while let Some(shape) = pending.pop() {
        match &descriptor.shapes[shape as usize].kind {
            _ if !seen.insert(shape) => {}
            ShapeKind::Tuple(parts) => pending.extend(parts.iter().map(|part| part.shape)),
            ShapeKind::Array(element) => pending.push(element.shape),
            ShapeKind::Data(data) => {
                pending
                    .extend(data.constructors.iter().flat_map(|each| &each.fields).map(|field| field.shape));
            }
            kind if !kind.is_boxed() => {}
            ShapeKind::String | ShapeKind::Bytes => {}
            _ => return false,
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blamed_tail_call_keeps_its_frame_unless_it_may_be_part_of_a_loop() {
        let text = "tier client
library fun quotient(x : Int) : Int
    y : Int = 1 / x
    return y

library fun half(x : Int) : Int
    y : Int = x / 2
    return y

library fun andThen(x : Int, f : Int -client-> Int) : Int
    y : Int = quotient(x)
    tail f(y)

fun failing(x : Int) : Int
    tail quotient(x)

fun safe(x : Int) : Int
    tail half(x)

fun looping(x : Int, f : Int -client-> Int) : Int
    tail andThen(x, f)
";
        let mut module = crate::parse(text).unwrap().1.client;
        let blame = Blame::assign(&mut module);
        let found = module.functions.values().filter(|function| !function.library).map(|function| {
            (function.calls().any(|call| blame.is_blamed(function, call)), tail_calls(function).count())
        });
        assert_eq!(found.collect::<Vec<_>>(), [(true, 0), (false, 1), (true, 1)]);
    }
}
