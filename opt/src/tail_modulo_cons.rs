//! Tail recursion modulo cons: `x :: f(rest)` makes its cell first, with a hole that the next round fills.
//!
//! The loop starts from a spare cell, so that the first round is like the others. The cells are written after they
//! are made, which the other passes do not expect, so this one comes after them.

use rpcc_abi::object::slots;
use rpcc_ir::types::{Head, Ty, Types};
use rpcc_ir::{Atom, Atoms, Block, BlockId, Callee, Constants, Exit, FuncId, Function, Op, Stmt};

/// The constructor that goes round the recursive call, and which of its fields that call gives.
#[derive(Clone, Copy, PartialEq)]
struct Hole {
    tag: u32,
    index: usize,
}

/// Finds `rest = f(...); cell = C(..., rest); return cell` at the end of a block.
fn hole(id: FuncId, block: &Block) -> Option<Hole> {
    let ([.., rest, cell], Exit::Return(returned)) = (block.stmts.as_slice(), &block.exit) else {
        return None;
    };
    let (Op::Call(call), Op::Construct { tag, fields }) = (&rest.op, &cell.op) else { return None };
    let is_rest = |field: &Atom| *field == Atom::Var(rest.results[0]);
    let index =
        fields.iter().position(is_rest).filter(|&index| fields.iter().rposition(is_rest) == Some(index))?;
    (call.callee == Callee::Direct(id) && returned[..] == [Atom::Var(cell.results[0])])
        .then_some(Hole { tag: *tag, index })
}

/// The blocks that end so, if all have one hole and the function then has no other recursion. A tail call would
/// have to return in order to fill the hole, so there must be none.
fn sites(id: FuncId, function: &Function, types: &Types) -> Option<(Hole, Vec<BlockId>)> {
    let found = function.blocks.iter().filter_map(|(block, body)| Some((hole(id, body)?, block)));
    let (holes, blocks): (Vec<Hole>, Vec<BlockId>) = found.unzip();
    let first = *holes.first()?;
    (holes.iter().all(|&hole| hole == first)
        && !function.suspends
        && types.head(function.results[0]) != Head::Opaque
        && function.calls().filter(|call| call.callee == Callee::Direct(id)).count() == blocks.len()
        && !function.blocks.values().any(|block| matches!(block.exit, Exit::Tail(_))))
    .then_some((first, blocks))
}

pub(crate) fn applies(id: FuncId, function: &Function, types: &Types) -> bool {
    sites(id, function, types).is_some()
}

pub(crate) fn to_loop(id: FuncId, function: &mut Function, constants: &mut Constants, types: &Types) -> bool {
    let Some((Hole { tag, index }, sites)) = sites(id, function, types) else { return false };
    let (ty, head) = (function.results[0], function.new_block());
    let last = function.temporary(ty);
    let mut fields: Vec<Ty> = Vec::new();
    let mut rounds = Vec::new();
    for &block in &sites {
        let stmts = &mut function.blocks[block].stmts;
        let (Some(mut cell), Some(Stmt { op: Op::Call(call), .. })) = (stmts.pop(), stmts.pop()) else {
            unreachable!("a site ends in these two")
        };
        if let Op::Construct { fields: atoms, .. } = &mut cell.op {
            atoms[index] = constants.scalar(ty, 0);
            fields = atoms.iter().map(|&atom| function.type_of(atom, constants)).collect();
        }
        rounds.push((block, cell, call.args));
    }
    let slot = slots(fields.iter().map(|&field| types.is_boxed(field))).nth(index).unwrap_or_default() as u32;
    let fill = |function: &mut Function, block: BlockId, value: Atom| {
        let op = Op::Fill { object: Atom::Var(last), index: index as u32, slot, value };
        let done = function.temporary(Types::UNIT);
        function.blocks[block].stmts.push(Stmt::new(done, op));
    };
    for (block, cell, mut args) in rounds {
        let made = Atom::Var(cell.results[0]);
        function.blocks[block].stmts.push(cell);
        fill(function, block, made);
        args.push(made);
        function.blocks[block].exit = Exit::Jump(head, args);
    }
    let spare = function.temporary(ty);
    for block in function.blocks.keys() {
        if let Exit::Return(values) = function.blocks[block].exit.clone() {
            fill(function, block, values[0]);
            let whole = function.temporary(ty);
            let first = Op::Field { of: Atom::Var(spare), index: index as u32, slot };
            function.blocks[block].stmts.push(Stmt::new(whole, first));
            function.blocks[block].exit = Exit::Return(Atoms::from_slice(&[Atom::Var(whole)]));
        }
    }

    let mut body = std::mem::take(&mut function.blocks[Function::ENTRY]);
    let params: Vec<_> = body.params.iter().map(|&param| function.vars.push(function.vars[param])).collect();
    body.params.push(last);
    function.blocks[head] = body;
    let blank =
        Op::Construct { tag, fields: fields.iter().map(|&field| constants.scalar(field, 0)).collect() };
    let exit = Exit::Jump(head, params.iter().copied().chain([spare]).map(Atom::Var).collect());
    function.blocks[Function::ENTRY] = Block { params, stmts: vec![Stmt::new(spare, blank)], exit };
    true
}
