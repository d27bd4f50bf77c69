//! Does now what is known now: arithmetic on constants, fields and cases of known constructors, and
//! applications of known closures.

use cranelift_entity::{EntitySet, SecondaryMap};
use rpcc_abi::Prim;
use rpcc_mono::types::{Loc, Ty, Types};
use rpcc_slice::ir::{
    Atom, Atoms, BlockId, Call, Callee, CodeId, Constants, Dominators, Exit, Function, Module, Op, Stmt,
    Value, Var,
};
use rustc_hash::FxHashMap;

/// The operations that made a function's objects and orderings.
#[derive(Default)]
pub(crate) struct Definitions(FxHashMap<Var, Op>);

impl Definitions {
    pub fn of(function: &Function) -> Definitions {
        let mut definitions = Definitions::default();
        function.blocks.values().flat_map(|block| &block.stmts).for_each(|stmt| definitions.note(stmt));
        definitions
    }

    fn note(&mut self, stmt: &Stmt) {
        if let Op::Construct { .. }
        | Op::Closure { .. }
        | Op::Partial { .. }
        | Op::Prim { prim: Prim::Compare | Prim::RefNew, signature: None, .. } = stmt.op
        {
            self.0.insert(stmt.results[0], stmt.op.clone());
        }
    }

    pub fn get(&self, atom: Atom) -> Option<&Op> {
        if let Atom::Var(var) = atom { self.0.get(&var) } else { None }
    }

    /// What a `Switch` on the atom would see.
    pub fn case(&self, atom: Atom, constants: &Constants) -> Option<u64> {
        match self.get(atom) {
            Some(Op::Construct { tag, .. }) => Some((*tag).into()),
            _ => constants.value(atom)?.case(),
        }
    }

    pub fn field(&self, atom: Atom, index: usize, constants: &Constants) -> Option<Atom> {
        match (self.get(atom), constants.value(atom)) {
            (Some(Op::Construct { fields, .. }), _) => fields.get(index).copied(),
            (_, Some(Value::Object { fields, .. })) => fields.get(index).copied().map(Atom::Const),
            _ => None,
        }
    }

    /// A closure's code and captures, and the arguments that it has been partially applied to.
    pub fn closure(&self, atom: Atom, constants: &Constants) -> Option<(CodeId, Atoms, Atoms)> {
        let (mut base, mut held) = (atom, Atoms::new());
        while let Some(&Op::Partial { function, argument }) = self.get(base) {
            held.push(argument);
            base = function;
        }
        held.reverse();
        match (self.get(base), constants.value(base)) {
            (Some(Op::Closure { code, captures }), _) => Some((*code, captures.clone(), held)),
            (_, Some(Value::Closure { code, captures })) => {
                Some((*code, captures.iter().copied().map(Atom::Const).collect(), held))
            }
            _ => None,
        }
    }
}

struct Folder<'a> {
    function: &'a mut Function,
    module: &'a mut Module,
    types: &'a Types,
    definitions: Definitions,
    replaced: SecondaryMap<Var, Option<Atom>>,
    dominators: Dominators,
    /// For a variable that has been tested, the case that it is in each block that only that case leads to.
    tested: FxHashMap<Atom, Vec<(BlockId, u64)>>,
    changed: bool,
}

/// The function's blocks are in order. Says whether anything changed.
pub(crate) fn fold(function: &mut Function, module: &mut Module, types: &Types) -> bool {
    let order: Vec<BlockId> = function.blocks.keys().collect();
    let (dominators, edges) = (function.dominators(&order), function.edge_counts(&order));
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
        let first = self.types.as_fun(self.function.type_of(closure, &self.module.constants));
        let mut arrows =
            std::iter::successors(first, |&(_, _, result)| self.types.as_fun(result)).take(call.args.len());
        arrows.any(|(_, loc, _)| loc == Loc::Tier(wrong))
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
            Op::Prim { prim: Prim::Eq | Prim::Ne, args, signature: signature @ Some(_), .. } => {
                // A constructor without fields is one word, and equals nothing but that word.
                if args.iter().any(|&arg| matches!(constants.value(arg), Some(Value::Immediate(_)))) {
                    *signature = None;
                }
                None
            }
            Op::Prim { prim, args, signature: None, .. } => {
                if let (true, Some(Op::Prim { prim: Prim::Compare, args: compared, .. })) =
                    (prim.is_comparison(), self.definitions.get(args[0]))
                    && constants.word(args[1]) == Some(0)
                {
                    *args = compared.clone();
                }
                let words: Option<Vec<u64>> = constants
                    .word(args[0])
                    .and_then(|_| args.iter().map(|&arg| constants.word(arg)).collect());
                let word = match self.function.type_of(args[0], constants) {
                    Types::FLOAT => float(*prim, &words?),
                    _ => integer(*prim, &words?),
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

fn comparison<T: PartialOrd>(prim: Prim, x: T, y: T) -> Option<u64> {
    Some(u64::from(match prim {
        Prim::Eq => x == y,
        Prim::Ne => x != y,
        Prim::Lt => x < y,
        Prim::Le => x <= y,
        Prim::Gt => x > y,
        Prim::Ge => x >= y,
        _ => return None,
    }))
}

fn integer(prim: Prim, words: &[u64]) -> Option<u64> {
    let (x, y) = (words[0] as i64, words[words.len() - 1] as i64);
    Some(match prim {
        Prim::Add => x.wrapping_add(y),
        Prim::Sub => x.wrapping_sub(y),
        Prim::Mul => x.wrapping_mul(y),
        Prim::Div if y != 0 => x.wrapping_div(y),
        Prim::Rem if y != 0 => x.wrapping_rem(y),
        Prim::Neg => x.wrapping_neg(),
        Prim::Compare => x.cmp(&y) as i64,
        Prim::BitAnd => x & y,
        Prim::BitOr => x | y,
        Prim::BitXor => x ^ y,
        Prim::ShiftLeft => x.wrapping_shl(y as u32),
        Prim::ShiftRight => x.wrapping_shr(y as u32),
        Prim::IntToFloat => (x as f64).to_bits() as i64,
        _ => return comparison(prim, x, y),
    } as u64)
}

fn float(prim: Prim, words: &[u64]) -> Option<u64> {
    let (x, y) = (f64::from_bits(words[0]), f64::from_bits(words[words.len() - 1]));
    Some(f64::to_bits(match prim {
        Prim::Add => x + y,
        Prim::Sub => x - y,
        Prim::Mul => x * y,
        Prim::Div => x / y,
        Prim::Neg => -x,
        _ => return comparison(prim, x, y),
    }))
}
