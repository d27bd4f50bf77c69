//! Inlining. It also raises arity: a function that only returns a closure is small, and once it is
//! inlined the closure is known.

use cranelift_entity::EntityRef;
use rpcc_abi::Prim;
use rpcc_ir::{Atom, Atoms, Block, BlockId, Call, Callee, Exit, FuncId, Function, Op, Span, Stmt};
use rustc_hash::FxHashSet;

use crate::call_graph::calls_itself;
use crate::context::Context;
use crate::definitions::Definitions;

/// Sizes of callees, in statements and exits. This one costs no more than the call.
const TRIVIAL: usize = 5;
const HOT: usize = 24;
/// For a callee that calls nothing, which lets a loop around it keep its values in registers.
const LEAF: usize = 48;
/// For a callee that is given an object which the caller has just made, and may then never need to make.
const PROMISING: usize = 60;
/// For the only call of a function, from hot code.
const SINGLE: usize = 250;
/// A recursive function up to this size is inlined into itself, so that most of its base cases cost no call.
const UNROLLED: usize = 32;

/// How much a function may still grow.
pub(crate) struct Budget {
    room: usize,
    is_hot: bool,
}

impl Budget {
    pub fn new(function: &Function, is_hot: bool) -> Budget {
        Budget { room: 600usize.saturating_sub(function.size() / 4), is_hot }
    }
}

impl Context<'_> {
    /// Inlines the calls that are worth it, but not yet the calls that those bring.
    pub fn inline(&mut self, id: FuncId, function: &mut Function, budget: &mut Budget) -> bool {
        let definitions = Definitions::of(function);
        let failing = function.failing_blocks(&function.block_order());
        let failing: FxHashSet<Call> =
            failing.iter().flat_map(|block| function.blocks[block].calls()).cloned().collect();
        self.inline_where(
            function,
            |_| None,
            |call, callee_id, callee| {
                if callee_id == id || callee.blocks.len() > SINGLE || calls_itself(callee_id, callee) {
                    return false;
                }
                let size = callee.size();
                if self.wrappers[callee_id] || (size <= TRIVIAL && !failing.contains(call)) {
                    return true;
                }
                let (usual_size, is_leaf) = usual_path(callee);
                let is_fresh = |&arg: &Atom| definitions.get(arg).is_some();
                let is_new_reference =
                    |&arg: &Atom| matches!(definitions.get(arg), Some(Op::Prim { prim: Prim::RefNew, .. }));
                let limit = match budget.is_hot {
                    _ if failing.contains(call) => 0,
                    true if self.call_graph.has_one_user(callee_id) => SINGLE,
                    true if call.args.iter().any(is_fresh) => PROMISING,
                    true if is_leaf => LEAF,
                    true => HOT,
                    // Cold code can hold a hot loop, and only inlining keeps that loop's references in registers.
                    false if call.args.iter().any(is_new_reference) => SINGLE,
                    false => TRIVIAL,
                };
                let fits = usual_size <= limit && size <= budget.room.min(2 * limit);
                budget.room -= if fits { size } else { 0 };
                fits
            },
        )
    }

    pub fn unroll(&mut self, id: FuncId, function: &mut Function) -> bool {
        let calls = function.calls().filter(|call| call.callee == Callee::Direct(id)).count();
        if calls == 0 || function.size() * calls > UNROLLED {
            return false;
        }
        let copy = function.clone();
        self.inline_where(function, |_| Some(&copy), |_, callee, _| callee == id)
    }

    /// `other` may give a body to use in place of the module's.
    pub fn inline_where<'b>(
        &'b self,
        function: &mut Function,
        other: impl Fn(FuncId) -> Option<&'b Function>,
        mut wanted: impl FnMut(&Call, FuncId, &Function) -> bool,
    ) -> bool {
        let body = |call: &Call| match call.callee {
            Callee::Direct(id) => Some((id, other(id).unwrap_or(&self.module.functions[id]))),
            _ => None,
        };
        let mut wanted = |call: &Call| body(call).is_some_and(|(id, callee)| wanted(call, id, callee));
        let (blocks, mut changed) = (function.blocks.keys(), false);
        let tails: Vec<BlockId> = blocks
            .filter(|&id| matches!(&function.blocks[id].exit, Exit::Tail(call) if wanted(call)))
            .collect();
        // Tail calls go second, once cutting has moved them to their final blocks. Until then they are parked.
        let parked: Vec<(BlockId, Call)> = tails.into_iter().filter_map(|id| park(function, id)).collect();
        function.cut_at(
            |_, op| matches!(op, Op::Call(call) if wanted(call)),
            |function, op, rest| {
                changed = true;
                let Op::Call(call) = op else { unreachable!("only calls are cut") };
                body(&call)
                    .map_or(Exit::Unreachable, |(_, callee)| self.splice(function, callee, call, Some(rest)))
            },
        );
        for (block, call) in parked {
            changed = true;
            function.blocks[block].exit = body(&call)
                .map_or(Exit::Unreachable, |(_, callee)| self.splice(function, callee, call, None));
        }
        changed
    }

    /// Copies `callee` into `function`, to return to `rest` if there is one. Gives the jump to the copy.
    fn splice(&self, function: &mut Function, callee: &Function, call: Call, rest: Option<BlockId>) -> Exit {
        let (first_block, mut renamed) = (function.blocks.len(), vec![None; callee.vars.len()]);
        let place = |span: &mut Span| {
            let is_in_library = self.call_graph.is_in_library(*span);
            *span = if is_in_library { call.span } else { self.module.inlined_at(*span, call.span) }
        };
        for original in callee.blocks.values() {
            let mut block = original.clone();
            block.variables_mut(|var| {
                *var = *renamed[var.index()].get_or_insert_with(|| function.vars.push(callee.vars[*var]));
            });
            block.exit.successors_mut().for_each(|next| *next = BlockId::new(first_block + next.index()));
            spans(&mut block).for_each(place);
            match (std::mem::take(&mut block.exit), rest) {
                (Exit::Return(values), Some(rest)) => block.exit = Exit::Jump(rest, values),
                (Exit::Tail(call), Some(rest)) => {
                    let results = callee.results.iter().map(|&ty| function.temporary(ty)).collect();
                    block.stmts.push(Stmt { results, op: Op::Call(call) });
                    block.exit = Exit::Jump(
                        rest,
                        block.stmts[block.stmts.len() - 1].results.iter().copied().map(Atom::Var).collect(),
                    );
                }
                (exit, _) => block.exit = exit,
            }
            function.blocks.push(block);
        }
        Exit::Jump(BlockId::new(first_block), call.args)
    }
}

/// The size of a function without the paths that only fail, and whether it calls nothing outside those.
fn usual_path(function: &Function) -> (usize, bool) {
    let order = function.block_order();
    let failing = function.failing_blocks(&order);
    let blocks =
        || order.iter().filter(|&&block| !failing.contains(block)).map(|&block| &function.blocks[block]);
    (blocks().map(|block| block.stmts.len() + 1).sum(), blocks().flat_map(Block::calls).next().is_none())
}

/// Moves a block's tail call out, and ends the block with a jump to a new one that is to make it.
fn park(function: &mut Function, block: BlockId) -> Option<(BlockId, Call)> {
    let place = function.new_block();
    match std::mem::replace(&mut function.blocks[block].exit, Exit::Jump(place, Atoms::new())) {
        Exit::Tail(call) => Some((place, call)),
        _ => None,
    }
}

/// The places that failures in a block are reported at.
fn spans(block: &mut Block) -> impl Iterator<Item = &mut Span> {
    let inner = block.stmts.iter_mut().filter_map(|stmt| match &mut stmt.op {
        Op::Prim { span, .. } | Op::Call(Call { span, .. }) => Some(span),
        _ => None,
    });
    inner.chain(match &mut block.exit {
        Exit::Fail { span, .. } | Exit::Tail(Call { span, .. }) => Some(span),
        _ => None,
    })
}
