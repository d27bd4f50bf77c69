//! Drops the check of an index that an earlier access has checked, or that a counted loop keeps inside its array.
//!
//! Only `%mutable_pop` makes an array shorter. So if the module pops no array of a type, what is once known of the
//! length of such an array stays true.

use cranelift_entity::{EntitySet, SecondaryMap};
use rpcc_abi::Prim;
use rpcc_ir::types::{Ty, Types};
use rpcc_ir::{Atom, BlockId, Constants, DominatorTree, Exit, Function, Module, Op, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::simplify_cfg::{arguments, jumps_to};

/// Only the latest facts about an index are looked at, which keeps the pass linear.
const RECENT: usize = 16;

pub(crate) fn popped_types(module: &Module) -> FxHashSet<Ty> {
    let mut popped = FxHashSet::default();
    for function in module.functions.values() {
        for op in function.ops() {
            if let Op::Prim { prim: Prim::MutablePop, args, .. } = op {
                popped.insert(function.type_of(args[0], &module.constants));
            }
        }
    }
    popped
}

/// The function's blocks are in order.
pub(crate) fn eliminate(
    function: &mut Function,
    popped: &FxHashSet<Ty>,
    constants: &Constants,
    types: &Types,
) {
    if function.ops().all(|op| access(op).is_none()) {
        return;
    }
    let ranges = Ranges::of(function, constants);
    let mut checked: FxHashMap<(Atom, Atom), Vec<BlockId>> = FxHashMap::default();
    for id in function.blocks.keys() {
        let mut stmts = std::mem::take(&mut function.blocks[id].stmts);
        for stmt in &mut stmts {
            let (Some((index, array)), Op::Prim { prim, args, .. }) = (access(&stmt.op), &stmt.op) else {
                continue;
            };
            let ty = function.type_of(array, constants);
            if popped.iter().any(|&other| types.agree(ty, other, &|_, _| true)) {
                continue;
            }
            let earlier = checked.entry((index, array)).or_default();
            if earlier.iter().rev().take(RECENT).any(|&block| ranges.dominators.dominates(block, id))
                || ranges.is_inside(index, array, id)
            {
                stmt.op = Op::Unchecked { prim: *prim, args: args.clone() };
            } else {
                earlier.push(id);
            }
        }
        function.blocks[id].stmts = stmts;
    }
}

/// The index and the array.
fn access(op: &Op) -> Option<(Atom, Atom)> {
    match op {
        Op::Prim { prim: Prim::ArrayAt | Prim::MutableAt | Prim::MutableSet, args, .. } => {
            Some((args[0], args[args.len() - 1]))
        }
        _ => None,
    }
}

struct Ranges<'a> {
    constants: &'a Constants,
    dominators: DominatorTree,
    /// For a number, each other that it is less than, and the block from which that holds.
    limits: FxHashMap<Atom, Vec<(Atom, BlockId)>>,
    /// For an array, the numbers that its length is at least.
    lengths: FxHashMap<Atom, Vec<Atom>>,
    /// The variables that are never negative.
    natural: EntitySet<Var>,
}

impl<'a> Ranges<'a> {
    fn of(function: &Function, constants: &'a Constants) -> Ranges<'a> {
        let order: Vec<BlockId> = function.blocks.keys().collect();
        let (edges, dominators) = (function.edge_counts(&order), function.dominator_tree(&order));
        let (limits, lengths, natural) = Default::default();
        let mut ranges = Ranges { constants, dominators, limits, lengths, natural };
        // For a `Bool`: the value that it has when the first number is less than the second.
        let mut tests: SecondaryMap<Var, Option<(u64, Atom, Atom)>> = SecondaryMap::new();
        for block in function.blocks.values() {
            for stmt in &block.stmts {
                let (Op::Prim { prim, args, .. }, result) = (&stmt.op, stmt.results[0]) else { continue };
                match prim {
                    Prim::Lt => tests[result] = Some((1, args[0], args[1])),
                    Prim::Ge => tests[result] = Some((0, args[0], args[1])),
                    Prim::Gt => tests[result] = Some((1, args[1], args[0])),
                    Prim::Le => tests[result] = Some((0, args[1], args[0])),
                    Prim::MutableNew => ranges.lengths.entry(Atom::Var(result)).or_default().push(args[0]),
                    Prim::MutableLength | Prim::ArrayLength => {
                        ranges.lengths.entry(args[0]).or_default().push(Atom::Var(result))
                    }
                    _ => {}
                }
            }
            if let Exit::Switch(switch) = &block.exit
                && let Some((case, less, more)) = switch.on.as_var().and_then(|var| tests[var])
                && let Some(target) = switch.target(case).filter(|&target| edges[target] == 1)
            {
                ranges.limits.entry(less).or_default().push((more, target));
            }
        }
        ranges.find_naturals(function);
        ranges
    }

    /// Supposes that every counter is natural, and gives that up for each one that is made from another value.
    fn find_naturals(&mut self, function: &Function) {
        let (jumps, mut sources) = (jumps_to(function), Vec::new());
        for (id, block) in function.blocks.iter() {
            for (index, &param) in block.params.iter().enumerate().filter(|_| id != Function::ENTRY) {
                sources.extend(jumps[id].iter().map(|&from| (param, arguments(function, from)[index])));
            }
            for stmt in &block.stmts {
                // A number that is less than another has a successor.
                if let Op::Prim { prim: Prim::Add, args, .. } = &stmt.op
                    && self.constants.word(args[1]) == Some(1)
                    && self.limits_of(args[0], id).next().is_some()
                {
                    sources.push((stmt.results[0], args[0]));
                }
            }
        }
        self.natural.extend(sources.iter().map(|&(var, _)| var));
        let mut dependents: FxHashMap<Atom, Vec<Var>> = FxHashMap::default();
        sources.iter().for_each(|&(var, source)| dependents.entry(source).or_default().push(var));
        let mut refuted: Vec<Atom> =
            dependents.keys().copied().filter(|&source| !self.is_natural(source)).collect();
        while let Some(source) = refuted.pop() {
            for var in dependents.remove(&source).unwrap_or_default() {
                self.natural.remove(var);
                refuted.push(Atom::Var(var));
            }
        }
    }

    fn number(&self, atom: Atom) -> Option<i64> {
        self.constants.word(atom).map(|word| word as i64)
    }

    fn is_natural(&self, atom: Atom) -> bool {
        atom.as_var().is_some_and(|var| self.natural.contains(var)) || self.number(atom) >= Some(0)
    }

    fn limits_of(&self, number: Atom, block: BlockId) -> impl Iterator<Item = Atom> {
        let limits = self.limits.get(&number).into_iter().flatten().rev().take(RECENT);
        limits.filter(move |&&(_, from)| self.dominators.dominates(from, block)).map(|&(limit, _)| limit)
    }

    fn is_inside(&self, index: Atom, array: Atom, block: BlockId) -> bool {
        let fits = |&length: &Atom| {
            let [index_now, length_now] = [index, length].map(|atom| self.number(atom));
            let is_within = |limit: Atom| {
                limit == length || self.number(limit).is_some_and(|limit| Some(limit) <= length_now)
            };
            (index_now.is_some() && index_now < length_now) || self.limits_of(index, block).any(is_within)
        };
        self.is_natural(index) && self.lengths.get(&array).into_iter().flatten().rev().take(RECENT).any(fits)
    }
}
