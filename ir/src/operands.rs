//! Visits the atoms that code uses.

use crate::{Atom, Block, Call, Callee, Exit, Op, Var};

/// Defines a visitor of operands twice, for shared and for mutable borrows.
macro_rules! operands {
    ($name:ident $(, $mutable:tt)?) => {
        impl Call {
            pub fn $name(&$($mutable)? self, mut visit: impl FnMut(&$($mutable)? Atom)) {
                match &$($mutable)? self.callee {
                    Callee::Direct(_) => {}
                    Callee::Apply(function) | Callee::Remote(function) => visit(function),
                    Callee::Gen { loc, function } => [loc, function].into_iter().for_each(&mut visit),
                }
                (&$($mutable)? self.args).into_iter().for_each(visit);
            }
        }

        impl Op {
            pub fn $name(&$($mutable)? self, mut visit: impl FnMut(&$($mutable)? Atom)) {
                match self {
                    Op::Prim { args: atoms, .. }
                    | Op::Unchecked { args: atoms, .. }
                    | Op::Construct { fields: atoms, .. }
                    | Op::Closure { captures: atoms, .. } => atoms.into_iter().for_each(visit),
                    Op::Field { of: atom, .. } | Op::Push(atom) | Op::SetComputed(_, atom) => visit(atom),
                    Op::Partial { function, argument } => [function, argument].into_iter().for_each(visit),
                    Op::Select { condition, values: [no, yes] } => [condition, no, yes].into_iter().for_each(visit),
                    Op::Fill { object, value, .. } => [object, value].into_iter().for_each(visit),
                    Op::Call(call) => call.$name(visit),
                    Op::Computed(_) | Op::Server(_) | Op::Store(_) => {}
                }
            }
        }

        impl Exit {
            pub fn $name(&$($mutable)? self, mut visit: impl FnMut(&$($mutable)? Atom)) {
                match self {
                    Exit::Return(atoms) | Exit::Jump(_, atoms) => atoms.into_iter().for_each(visit),
                    Exit::Tail(call) => call.$name(visit),
                    Exit::Switch(switch) => visit(&$($mutable)? switch.on),
                    Exit::Fail { message, .. } => visit(message),
                    Exit::Unreachable => {}
                }
            }
        }

        impl Block {
            pub fn $name(&$($mutable)? self, mut visit: impl FnMut(&$($mutable)? Atom)) {
                for stmt in &$($mutable)? self.stmts {
                    stmt.op.$name(&mut visit);
                }
                self.exit.$name(visit);
            }
        }
    };
}

operands!(operands);
operands!(operands_mut, mut);

impl Block {
    /// Visits each variable that the block defines or uses.
    pub fn variables_mut(&mut self, mut visit: impl FnMut(&mut Var)) {
        let results = self.stmts.iter_mut().flat_map(|stmt| &mut stmt.results);
        self.params.iter_mut().chain(results).for_each(&mut visit);
        self.operands_mut(|atom| {
            if let Atom::Var(var) = atom {
                visit(var);
            }
        });
    }
}
