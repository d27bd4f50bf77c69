//! Which functions take part in unwinding the stack, as `runtime/machine.js` describes it. The others are plain
//! JavaScript functions that pay nothing for it.

use cranelift_entity::{EntityRef, EntitySet};
use rpcc_abi::Browser;
use rpcc_ir::{Callee, Exit, FuncId, Function, Module, Op};
use rpcc_mono::graph::components;

/// A chain of plain functions is no deeper than this, so it fits in what the others leave of the stack.
const MAX_PLAIN_DEPTH: usize = 24;

#[derive(Default)]
pub struct Unwinding {
    functions: EntitySet<FuncId>,
    recursive: EntitySet<FuncId>,
}

impl Unwinding {
    pub fn of(module: &Module) -> Unwinding {
        let callees: Vec<Vec<usize>> =
            module.functions.iter().map(|(id, function)| direct_callees(id, function)).collect();
        let component = components(&callees);
        let mut order: Vec<usize> = (0..callees.len()).collect();
        order.sort_by_key(|&function| component[function]);

        let mut unwinding = Unwinding::default();
        let mut depths = vec![0; callees.len()];
        for index in order {
            let function = &module.functions[FuncId::new(index)];
            depths[index] = 1 + callees[index].iter().map(|&callee| depths[callee]).max().unwrap_or(0);
            if callees[index].iter().any(|&callee| component[callee] == component[index]) {
                unwinding.recursive.insert(FuncId::new(index));
            }
            if depths[index] > MAX_PLAIN_DEPTH
                || unwinding.is_recursive(FuncId::new(index))
                || function.calls().any(|call| unwinding.in_call(call.callee))
                || function.ops().any(|op| unwinding.in_op(op))
            {
                unwinding.functions.insert(FuncId::new(index));
            }
        }
        unwinding
    }

    pub fn includes(&self, function: FuncId) -> bool {
        self.functions.contains(function)
    }

    pub fn is_recursive(&self, function: FuncId) -> bool {
        self.recursive.contains(function)
    }

    /// Whether it may give `undefined` in place of its result.
    pub fn in_op(&self, op: &Op) -> bool {
        match op {
            Op::Call(call) => self.in_call(call.callee),
            Op::Prim { prim, .. } => prim.browser() == Browser::Suspends,
            _ => false,
        }
    }

    fn in_call(&self, callee: Callee) -> bool {
        !matches!(callee, Callee::Direct(function) if !self.includes(function))
    }
}

/// A tail call of the function itself does not count, since it becomes a loop.
fn direct_callees(id: FuncId, function: &Function) -> Vec<usize> {
    let inner =
        function.ops().filter_map(|op| if let Op::Call(call) = op { Some(call.callee) } else { None });
    let last = function.blocks.values().filter_map(|block| match &block.exit {
        Exit::Tail(call) if call.callee != Callee::Direct(id) => Some(call.callee),
        _ => None,
    });
    inner
        .chain(last)
        .filter_map(|callee| if let Callee::Direct(callee) = callee { Some(callee.index()) } else { None })
        .collect()
}
