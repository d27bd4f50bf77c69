//! Copies a higher-order function for the closures that it is given. The copy takes a closure's captures
//! in its place and builds it again on entry, so that folding finds each application of it.

use cranelift_entity::SecondaryMap;
use rpcc_ir::types::{Ty, Types};
use rpcc_ir::{Atom, Atoms, Call, Callee, CodeId, ConstId, FuncId, Function, Module, Op, Stmt, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::Context;
use crate::definitions::Definitions;

/// A larger function gains too little for a copy of it.
const LARGEST: usize = 400;
/// How often a copy may be copied. A function that wraps its argument on each round would never stop.
const GENERATIONS: u8 = 4;

/// What is known of one argument.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Known {
    Constant(ConstId),
    /// With the types of its captures, and then of the arguments that it has been partially applied to.
    Closure {
        code: CodeId,
        captures: usize,
        parts: Vec<Ty>,
    },
}

type Key = (FuncId, Vec<Option<Known>>);

pub(crate) struct Copies {
    made: FxHashMap<Key, FuncId>,
    generation: SecondaryMap<FuncId, u8>,
    /// How much more code all copies together may add.
    room: usize,
}

impl Copies {
    pub fn new(module: &Module) -> Copies {
        let room = 20_000 + module.functions.values().map(Function::size).sum::<usize>();
        Copies { made: FxHashMap::default(), generation: SecondaryMap::new(), room }
    }
}

/// With `may_copy`, it adds to the module the copies that are not there yet, which are left to optimise.
pub(crate) fn specialise(
    id: FuncId,
    function: &mut Function,
    context: &mut Context,
    copies: &mut Copies,
    may_copy: bool,
) -> bool {
    let definitions = Definitions::of(function);
    let mut specialiser = Specialiser { module: context.module, copies, may_copy };
    let mut changed = false;
    function.rewrite_calls(|function, call, _| {
        if let Callee::Direct(callee) = call.callee
            && callee != id
            && let Some((known, args)) = specialiser.known_arguments(callee, call, function, &definitions)
            && let Some(copy) = specialiser.copy((callee, known))
        {
            context.call_graph.add_user(copy, id);
            (call.callee, call.args, changed) = (Callee::Direct(copy), args, true);
        }
    });
    changed
}

struct Specialiser<'a> {
    module: &'a mut Module,
    copies: &'a mut Copies,
    may_copy: bool,
}

impl Specialiser<'_> {
    /// What is worth knowing of each argument, and the arguments that a copy would take.
    fn known_arguments(
        &self,
        callee: FuncId,
        call: &Call,
        caller: &Function,
        definitions: &Definitions,
    ) -> Option<(Vec<Option<Known>>, Atoms)> {
        let constants = &self.module.constants;
        if call.args.iter().all(|&arg| definitions.closure(arg, constants).is_none())
            || self.module.functions[callee].blocks.len() > LARGEST
        {
            return None;
        }
        let mut args = Atoms::new();
        let known = call.args.iter().enumerate().map(|(index, &arg)| {
            let closure = definitions
                .closure(arg, constants)
                .filter(|(code, ..)| self.module.codes[*code].function.is_some());
            match (closure.filter(|_| self.applies(callee, index, &mut FxHashSet::default())), arg) {
                (None, _) => args.push(arg),
                (Some(_), Atom::Const(constant)) => return Some(Known::Constant(constant)),
                (Some((code, captures, held)), _) => {
                    let parts =
                        captures.iter().chain(&held).map(|&part| caller.type_of(part, constants)).collect();
                    args.extend(captures.iter().chain(&held).copied());
                    return Some(Known::Closure { code, captures: captures.len(), parts });
                }
            }
            None
        });
        let known: Vec<_> = known.collect();
        known.iter().any(Option::is_some).then_some((known, args))
    }

    /// Whether a function may apply its parameter, or hand it to something that may.
    fn applies(&self, id: FuncId, index: usize, seen: &mut FxHashSet<(FuncId, usize)>) -> bool {
        const FURTHEST: usize = 16;
        let function = &self.module.functions[id];
        let param = Atom::Var(function.params()[index]);
        let is_wrapped = |op: &Op| match op {
            Op::Closure { captures, .. } => captures.contains(&param),
            Op::Partial { function, argument } => *function == param || *argument == param,
            _ => false,
        };
        seen.len() < FURTHEST
            && seen.insert((id, index))
            && (function.ops().any(is_wrapped)
                || function.calls().any(|call| match call.callee {
                    Callee::Apply(closure) | Callee::Gen { function: closure, .. } => closure == param,
                    Callee::Direct(next) => {
                        (0..call.args.len()).any(|at| call.args[at] == param && self.applies(next, at, seen))
                    }
                    Callee::Remote(_) => false,
                }))
    }

    fn copy(&mut self, key: Key) -> Option<FuncId> {
        let cache = &mut *self.copies;
        if let Some(&copy) = cache.made.get(&key) {
            return Some(copy);
        }
        let original = &self.module.functions[key.0];
        let (size, generation) = (original.size(), cache.generation[key.0] + 1);
        if size > LARGEST.min(cache.room) || generation > GENERATIONS || !self.may_copy {
            return None;
        }
        let mut function = original.clone();
        let (mut params, mut rebuilt, mut replaced) = (Vec::new(), Vec::new(), SecondaryMap::new());
        for (&param, known) in original.params().iter().zip(&key.1) {
            match known {
                None => params.push(param),
                Some(Known::Constant(constant)) => replaced[param] = Some(Atom::Const(*constant)),
                Some(Known::Closure { code, captures, parts }) => {
                    let parts: Vec<Var> = parts.iter().map(|&ty| function.temporary(ty)).collect();
                    let mut op = Op::Closure {
                        code: *code,
                        captures: parts[..*captures].iter().copied().map(Atom::Var).collect(),
                    };
                    for &argument in &parts[*captures..] {
                        let so_far = function.temporary(Types::OPAQUE);
                        rebuilt.push(Stmt::new(so_far, op));
                        op = Op::Partial { function: Atom::Var(so_far), argument: Atom::Var(argument) };
                    }
                    rebuilt.push(Stmt::new(param, op));
                    params.extend(parts);
                }
            }
        }
        crate::simplify_cfg::replace(&mut function, &replaced);
        function.loc_params.clear();
        function.name.push('\'');
        let entry = &mut function.blocks[Function::ENTRY];
        entry.params = params;
        entry.stmts.splice(0..0, rebuilt);

        let copy = self.module.functions.push(function);
        (cache.room, cache.generation[copy]) = (cache.room - size, generation);
        cache.made.insert(key, copy);
        Some(copy)
    }
}
