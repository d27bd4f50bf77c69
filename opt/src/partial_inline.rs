//! Partial inlining: a caller makes a recursive function's first tests itself, so that a base case costs no call.
//!
//! The callee makes the tests again, which is why they must have no effect.

use cranelift_entity::SecondaryMap;
use rpcc_abi::Prim;
use rpcc_ir::types::Types;
use rpcc_ir::{Atom, Block, BlockId, Call, Callee, Exit, FuncId, Function, Module, Op};

use crate::call_graph::calls_itself;
use crate::context::Context;
use crate::local_references::Watched;
use crate::tail_modulo_cons;

/// In statements and exits.
const LARGEST: usize = 7;

/// For each function that has base cases, a function that calls the whole one in every other case.
pub(crate) type BaseCases = SecondaryMap<FuncId, Option<Function>>;

impl Context<'_> {
    pub fn inline_base_cases(&self, id: FuncId, function: &mut Function, cases: &BaseCases) -> bool {
        let own_calls = function.calls().filter(|call| call.callee == Callee::Direct(id)).count();
        let has_loop =
            function.blocks.iter().any(|(block, body)| body.exit.successors().any(|next| next <= block));
        // A function that calls itself once a round seldom meets its base case.
        let gains = |callee| cases[callee].is_some() && (callee != id || own_calls > 1);
        (own_calls > 0 || has_loop)
            && self.inline_where(function, |callee| cases[callee].as_ref(), |_, callee, _| gains(callee))
    }
}

pub(crate) fn base_cases(module: &Module, watched: &Watched, types: &Types) -> BaseCases {
    let mut found = SecondaryMap::new();
    for (id, function) in module.functions.iter().filter(|&(id, function)| {
        calls_itself(id, function) && !function.suspends && !tail_modulo_cons::applies(id, function, types)
    }) {
        let is_cheap = |op: &Op| match op {
            Op::Field { .. } => true,
            Op::Prim { prim: Prim::RefGet, args, .. } => {
                !watched.contains(function.type_of(args[0], &module.constants), types)
            }
            Op::Prim { prim, args, signature: None, .. } => {
                prim.is_comparison() && function.type_of(args[0], &module.constants) != Types::STRING
            }
            _ => false,
        };
        found[id] = start_of(id, function, is_cheap);
    }
    found
}

/// The function's blocks are in order.
fn start_of(id: FuncId, function: &Function, is_cheap: impl Fn(&Op) -> bool) -> Option<Function> {
    let args = function.params().iter().copied().map(Atom::Var).collect();
    let whole = Block {
        exit: Exit::Tail(Call { callee: Callee::Direct(id), args, span: function.span }),
        ..Block::default()
    };
    let edges = function.edge_counts(&function.block_order());
    let mut start = Function { vars: function.vars.clone(), ..function.blank() };
    let mut room = LARGEST;
    let entry = keep(function, Function::ENTRY, &mut start, &mut room, &whole, &|block| {
        edges[block] <= 1 && function.blocks[block].stmts.iter().all(|stmt| is_cheap(&stmt.op))
    })?;
    start.blocks[Function::ENTRY] = entry;
    Some(start)
}

/// A copy of the block, if it leads to a return within `room`. Its other branches call the whole function.
fn keep(
    function: &Function,
    id: BlockId,
    start: &mut Function,
    room: &mut usize,
    whole: &Block,
    is_cheap: &impl Fn(BlockId) -> bool,
) -> Option<Block> {
    let (before, block) = (*room, &function.blocks[id]);
    let left = before.checked_sub(block.stmts.len() + 1).filter(|_| is_cheap(id))?;
    let mut copy = block.clone();
    *room = left;
    let mut returns = matches!(copy.exit, Exit::Return(_));
    if let Exit::Switch(_) = copy.exit {
        let mut otherwise = None;
        for next in copy.exit.successors_mut() {
            *next = match keep(function, *next, start, room, whole, is_cheap) {
                Some(kept) => {
                    returns = true;
                    start.blocks.push(kept)
                }
                None => *otherwise.get_or_insert_with(|| start.blocks.push(whole.clone())),
            };
        }
    }
    *room = if returns { *room } else { before };
    returns.then_some(copy)
}
