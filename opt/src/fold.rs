//! Does now what is known now: arithmetic on constants, fields and cases of known constructors, and
//! applications of known closures.

use cranelift_entity::{EntitySet, SecondaryMap};
use rpcc_abi::{Prim, Tier};
use rpcc_ir::types::{Loc, Ty, Types};
use rpcc_ir::{
    Atom, Atoms, BlockId, Call, Callee, DominatorTree, Exit, Function, Module, Op, Stmt, Value, Var,
};
use rustc_hash::FxHashMap;

use crate::arithmetic;
use crate::definitions::Definitions;

struct Folder<'a> {
    function: &'a mut Function,
    module: &'a mut Module,
    types: &'a Types,
    definitions: Definitions,
    replaced: SecondaryMap<Var, Option<Atom>>,
    dominators: DominatorTree,
    /// For a variable that has been tested, the case that it is in each block that only that case leads to.
    tested: FxHashMap<Atom, Vec<(BlockId, u64)>>,
    changed: bool,
}

/// The function's blocks are in order. Says whether anything changed.
pub(crate) fn fold(function: &mut Function, module: &mut Module, types: &Types) -> bool {
    let order: Vec<BlockId> = function.blocks.keys().collect();
    let (dominators, edges) = (function.dominator_tree(&order), function.edge_counts(&order));
    let (definitions, replaced, tested) = Default::default();
    let mut folder =
        Folder { function, module, types, definitions, replaced, dominators, tested, changed: false };
    let mut reached = EntitySet::new();
    reached.insert(Function::ENTRY);
    for block in order {
        if reached.contains(block) {
            folder.block(block);
            let exit = &folder.function.blocks[block].exit;
            exit.successors().for_each(|next| _ = reached.insert(next));
            if let Exit::Switch(switch) = exit {
                let alone = switch.cases.iter().filter(|&&(_, target)| edges[target] == 1);
                folder
                    .tested
                    .entry(switch.on)
                    .or_default()
                    .extend(alone.map(|&(case, target)| (target, case)));
            }
        }
    }
    folder.changed
}

impl Folder<'_> {
    fn substitute(&self, atom: &mut Atom) {
        if let Atom::Var(var) = *atom {
            *atom = self.replaced[var].unwrap_or(*atom);
        }
    }

    fn block(&mut self, id: BlockId) {
        let old = std::mem::take(&mut self.function.blocks[id].stmts);
        let mut stmts = Vec::with_capacity(old.len());
        for mut stmt in old {
            stmt.op.operands_mut(|atom| self.substitute(atom));
            if matches!(&stmt.op, Op::Call(call) if self.is_on_wrong_side(call)) {
                (self.function.blocks[id].exit, self.changed) = (Exit::Unreachable, true);
                break;
            }
            let ty = self.function.vars[stmt.results[0]].ty;
            let value = match &mut stmt.op {
                Op::Call(call) => self.call(call, false, &mut stmts),
                op => self.value(op, ty),
            };
            if value.is_some() {
                self.replaced[stmt.results[0]] = value;
                self.changed = true;
            } else {
                self.definitions.note(&stmt);
                stmts.push(stmt);
            }
        }
        let mut exit = std::mem::take(&mut self.function.blocks[id].exit);
        exit.operands_mut(|atom| self.substitute(atom));
        let simpler = match &mut exit {
            Exit::Tail(call) if self.is_on_wrong_side(call) => Some(Exit::Unreachable),
            Exit::Tail(call) => {
                self.call(call, true, &mut stmts).map(|value| Exit::Return([value].into_iter().collect()))
            }
            Exit::Switch(switch) => self.case(switch.on, id).map(|case| {
                switch.target(case).map_or(Exit::Unreachable, |target| Exit::Jump(target, Atoms::new()))
            }),
            _ => None,
        };
        self.changed |= simpler.is_some();
        (self.function.blocks[id].stmts, self.function.blocks[id].exit) = (stmts, simpler.unwrap_or(exit));
    }

    /// Whether this is the branch of a `gen` that a closure of a constant location never takes.
    fn is_on_wrong_side(&self, call: &Call) -> bool {
        let (closure, wrong) = match call.callee {
            Callee::Apply(closure) => (closure, self.module.tier.other()),
            Callee::Remote(closure) => (closure, self.module.tier),
            Callee::Direct(_) | Callee::Gen { .. } => return false,
        };
        let arrows = self.types.arrows(self.function.type_of(closure, &self.module.constants));
        arrows.take(call.args.len()).any(|(_, loc, _)| loc == Loc::Tier(wrong))
    }

    fn case(&self, on: Atom, block: BlockId) -> Option<u64> {
        // Only the latest tests are looked at, to keep a function with very many of them linear.
        const RECENT: usize = 64;
        let earlier = || {
            self.tested
                .get(&on)?
                .iter()
                .rev()
                .take(RECENT)
                .find(|&&(target, _)| self.dominators.dominates(target, block))
        };
        self.definitions.case(on, &self.module.constants).or_else(|| earlier().map(|&(_, case)| case))
    }

    /// The atom that an operation comes to. It may also make the operation cheaper.
    fn value(&mut self, op: &mut Op, ty: Ty) -> Option<Atom> {
        let constants = &mut self.module.constants;
        match op {
            Op::Field { of, index, .. } => self.definitions.field(*of, *index as usize, constants),
            Op::Construct { tag, fields } => constants.object(ty, *tag, fields),
            Op::Closure { code, captures } => constants.closure(ty, *code, captures),
            // Only the server needs to hear of a write.
            Op::Prim { prim: prim @ Prim::RefEdit, .. } if self.module.tier == Tier::Client => {
                (*prim, self.changed) = (Prim::RefGet, true);
                None
            }
            Op::Prim { prim: prim @ Prim::Show, args, signature, .. }
                if self.function.type_of(args[0], constants) == Types::INT =>
            {
                args.truncate(1);
                (*prim, *signature, self.changed) = (Prim::IntToString, None, true);
                None
            }
            Op::Prim { prim: Prim::Eq | Prim::Ne, args, signature: signature @ Some(_), .. } => {
                // A constructor without fields is one word, and equals nothing but that word. Empty bytes are not.
                let ty = self.function.type_of(args[0], constants);
                if args.iter().any(|&arg| matches!(constants.value(arg), Some(Value::Immediate(_))))
                    && !self.types.is_bytes(ty)
                {
                    (*signature, self.changed) = (None, true);
                }
                None
            }
            Op::Prim { prim, args, signature: None, .. } => {
                if let (true, Some(Op::Prim { prim: Prim::Compare, args: compared, .. })) =
                    (prim.is_comparison(), self.definitions.get(args[0]))
                    && constants.word(args[1]) == Some(0)
                {
                    (*args, self.changed) = (compared.clone(), true);
                }
                let words: Vec<u64> = args.iter().map(|&arg| constants.word(arg)).collect::<Option<_>>()?;
                let word = match self.function.type_of(args[0], constants) {
                    Types::FLOAT => arithmetic::float(*prim, &words),
                    _ => arithmetic::integer(*prim, &words),
                };
                Some(constants.scalar(ty, word?))
            }
            _ => None,
        }
    }

    /// Makes an application of a known closure direct. If it only gives more arguments to the closure,
    /// this gives the value instead.
    fn call(&mut self, call: &mut Call, in_tail: bool, before: &mut Vec<Stmt>) -> Option<Atom> {
        let Callee::Apply(closure) = call.callee else { return None };
        let (code, mut args, held) = self.definitions.closure(closure, &self.module.constants)?;
        let (target, arity) = (self.module.codes[code].function?, self.module.codes[code].arity);
        let wanted = arity.checked_sub(held.len()).filter(|&wanted| wanted > 0)?;
        if call.args.len() < wanted {
            return Some(call.args.iter().fold(closure, |function, &argument| {
                let stmt =
                    Stmt::new(self.function.temporary(Types::OPAQUE), Op::Partial { function, argument });
                self.definitions.note(&stmt);
                before.push(stmt);
                Atom::Var(before[before.len() - 1].results[0])
            }));
        }
        let callee = &self.module.functions[target];
        if callee.suspends && !(in_tail && self.function.suspends && call.args.len() == wanted) {
            return None;
        }
        self.changed = true;
        args.extend(held.into_iter().chain(call.args.drain(..wanted)));
        let direct = Call { callee: Callee::Direct(target), args, span: call.span };
        if call.args.is_empty() {
            *call = direct;
        } else {
            let result = self.function.temporary(callee.results[0]);
            before.push(Stmt::new(result, Op::Call(direct)));
            call.callee = Callee::Apply(Atom::Var(result));
        }
        None
    }
}
