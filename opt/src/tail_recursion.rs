//! Turns a function's tail calls of itself into a loop.
//!
//! In a sum of several recursive calls the last one counts as a tail call too, with the rest of the sum
//! carried along: addition on `Int` wraps, so it is associative. A function that calls itself once a
//! round is left alone, so that a recursion without end still meets the stack limit and is reported.

use rpcc_abi::Prim;
use rpcc_ir::types::Types;
use rpcc_ir::{Atom, Atoms, Block, BlockId, Call, Callee, Constants, Exit, FuncId, Function, Op, Stmt};

pub(crate) fn to_loop(id: FuncId, function: &mut Function, constants: &mut Constants) -> bool {
    let is_own = |call: &Call| call.callee == Callee::Direct(id);
    let tail_calls = || {
        function
            .blocks
            .values()
            .filter_map(|block| if let Exit::Tail(call) = &block.exit { Some(call) } else { None })
    };
    let can_carry = function.results[..] == [Types::INT] && !function.suspends && tail_calls().all(is_own);
    let is_followed = |block: &Block| {
        block.calls().filter(|call| is_own(call)).count()
            > usize::from(block.exit.successors().next().is_none())
    };
    let carries = can_carry
        && function.blocks.values().any(is_followed)
        && function.blocks.values().any(|block| last_summand(id, block).is_some());
    if !carries && !tail_calls().any(is_own) {
        return false;
    }

    let body = std::mem::take(&mut function.blocks[Function::ENTRY]);
    let params: Vec<_> = body.params.iter().map(|&param| function.vars.push(function.vars[param])).collect();
    let head = function.blocks.push(body);
    let sum = carries.then(|| function.temporary(Types::INT));
    function.blocks[head].params.extend(sum);
    for block in function.blocks.keys() {
        match (
            sum.and_then(|sum| Some((sum, last_summand(id, &function.blocks[block])?))),
            function.blocks[block].exit.clone(),
        ) {
            (Some((sum, (mut args, rest))), _) => {
                let stmts = &mut function.blocks[block].stmts;
                stmts.truncate(stmts.len() - 2);
                args.push(add(function, block, Atom::Var(sum), rest));
                function.blocks[block].exit = Exit::Jump(head, args);
            }
            (_, Exit::Tail(call)) if is_own(&call) => {
                function.blocks[block].exit =
                    Exit::Jump(head, call.args.into_iter().chain(sum.map(Atom::Var)).collect());
            }
            (_, Exit::Return(mut values)) => {
                if let Some(sum) = sum {
                    values[0] = add(function, block, Atom::Var(sum), values[0]);
                }
                function.blocks[block].exit = Exit::Return(values);
            }
            _ => {}
        }
    }
    let first = params.iter().copied().map(Atom::Var).chain(sum.map(|_| constants.scalar(Types::INT, 0)));
    function.blocks[Function::ENTRY] =
        Block { exit: Exit::Jump(head, first.collect()), params, stmts: Vec::new() };
    true
}

/// If a block ends in `return rest + f(args)`, gives `args` and `rest`.
fn last_summand(id: FuncId, block: &Block) -> Option<(Atoms, Atom)> {
    let is_own = |stmt: &Stmt| matches!(&stmt.op, Op::Call(call) if call.callee == Callee::Direct(id));
    let ([.., last, total], Exit::Return(returned)) = (block.stmts.as_slice(), &block.exit) else {
        return None;
    };
    let (Op::Call(call), Op::Prim { prim: Prim::Add, args: summands, .. }) = (&last.op, &total.op) else {
        return None;
    };
    let result = Atom::Var(last.results[0]);
    let rest =
        summands.iter().copied().find(|&summand| summand != result).filter(|_| summands.contains(&result))?;
    (returned[0] == Atom::Var(total.results[0]) && is_own(last)).then(|| (call.args.clone(), rest))
}

fn add(function: &mut Function, block: BlockId, left: Atom, right: Atom) -> Atom {
    let (result, span) = (function.temporary(Types::INT), function.span);
    let op = Op::Prim { prim: Prim::Add, args: [left, right].into(), signature: None, span };
    function.blocks[block].stmts.push(Stmt::new(result, op));
    Atom::Var(result)
}
