//! Splits live ranges where Cranelift's register allocator would not.
//!
//! The allocator splits a value's range twice at most, and then moves or reloads the value for each use. So a value that
//! outlives some calls, or that a failure passes in a fixed register, is slow in the loop that matters. Such a loop, and
//! a cold call, therefore get copies of their own. A copy goes through memory, since Cranelift sees through any other.

use std::mem::offset_of;

use cranelift::codegen::Context;
use cranelift::codegen::cursor::{Cursor, FuncCursor};
use cranelift::codegen::ir::{Function, Inst, ValueDef};
use cranelift::codegen::loop_analysis::Loop;
use cranelift::prelude::*;
use cranelift_entity::{EntitySet, SecondaryMap};
use rpcc_abi::image::Registers;
use rustc_hash::FxHashMap;

use crate::emitter::WORD;

/// A longer loop has more values than there are registers.
const LONGEST_LOOP: usize = 400;

pub(crate) fn split(context: &mut Context) {
    context.func.dfg.resolve_all_aliases();
    context.flowgraph();
    context.compute_loop_analysis();
    let Context { func, domtree, loop_analysis: loops, .. } = context;
    if loops.loops().next().is_none() {
        return;
    }
    let mut bodies: SecondaryMap<Loop, Vec<Inst>> = SecondaryMap::new();
    let (mut outer, mut cold_calls, mut has_calls) = (EntitySet::new(), Vec::new(), false);
    outer.extend(loops.loops().filter_map(|inner| loops.loop_parent(inner)));
    for block in func.layout.blocks() {
        let calls = || func.layout.block_insts(block).filter(|&inst| is_call(func, inst));
        if func.layout.is_cold(block) {
            cold_calls.extend(calls().map(|call| (block, call)));
        } else if calls().next().is_some() {
            has_calls = true;
            outer.extend(loops.innermost_loop(block));
        }
        if let Some(innermost) = loops.innermost_loop(block) {
            bodies[innermost].extend(func.layout.block_insts(block));
        }
    }
    let is_crowded = has_calls || loops.loops().count() > 1;
    for each in loops.loops().filter(|&each| !outer.contains(each) && bodies[each].len() <= LONGEST_LOOP) {
        let before = domtree.idom(loops.loop_header(each)).and_then(|block| func.layout.last_inst(block));
        if let Some(before) = before.filter(|_| is_crowded) {
            copy_operands(func, &bodies[each], before, |home| !loops.is_in_loop(home, each));
        }
    }
    for (block, call) in cold_calls {
        if let Some(first) = func.layout.first_inst(block) {
            copy_operands(func, &[call], first, |home| home != block);
        }
    }
}

fn is_call(func: &Function, inst: Inst) -> bool {
    let opcode = func.dfg.insts[inst].opcode();
    opcode.is_call() && !opcode.is_return()
}

/// Makes `users` use copies, made just ahead of `before`, of the values from the blocks that `is_outside` accepts.
fn copy_operands(func: &mut Function, users: &[Inst], before: Inst, is_outside: impl Fn(Block) -> bool) {
    const SCRATCH: i32 = offset_of!(Registers, scratch) as i32;
    let (mut copies, mut bases) = (FxHashMap::default(), None);
    for &user in users {
        for value in func.dfg.inst_values(user).collect::<Vec<_>>() {
            if copies.contains_key(&value) || !home(func, value).is_some_and(&is_outside) {
                continue;
            }
            let (ty, mut cursor) = (func.dfg.value_type(value), FuncCursor::new(func).at_inst(before));
            // Cranelift does not know that two readings of the pinned register are the same.
            let [written, read] =
                *bases.get_or_insert_with(|| [(); 2].map(|()| cursor.ins().get_pinned_reg(WORD)));
            cursor.ins().store(MemFlagsData::trusted(), value, written, SCRATCH);
            copies.insert(value, cursor.ins().load(ty, MemFlagsData::trusted(), read, SCRATCH));
        }
        func.dfg.map_inst_values(user, |value| copies.get(&value).copied().unwrap_or(value));
    }
}

/// The block that defines the value, unless it is a constant.
fn home(func: &Function, value: Value) -> Option<Block> {
    match func.dfg.value_def(value) {
        ValueDef::Param(block, _) => Some(block),
        ValueDef::Result(inst, _) if !func.dfg.inst_args(inst).is_empty() || is_call(func, inst) => {
            func.layout.inst_block(inst)
        }
        _ => None,
    }
}
