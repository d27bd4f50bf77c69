//! Which operations can change what another has read. Two places can be the same only if their types agree.

use rpcc_abi::Prim;
use rpcc_ir::types::{Ty, Types};
use rpcc_ir::{Constants, Function, Op};

use crate::local_references::Watched;

/// Mutable memory, by the type of the reference or array that holds it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Content(Ty),
    Elements(Ty),
    Length(Ty),
}

#[derive(Clone, Copy)]
pub(crate) struct Memory<'a> {
    pub watched: &'a Watched,
    pub constants: &'a Constants,
    pub types: &'a Types,
}

impl Memory<'_> {
    pub fn read_by(self, op: &Op, function: &Function) -> Option<Place> {
        let Op::Prim { prim, args, .. } = op else { return None };
        let holder = function.type_of(*args.last()?, self.constants);
        match prim {
            Prim::RefGet | Prim::RefEdit => Some(Place::Content(holder)),
            Prim::MutableAt => Some(Place::Elements(holder)),
            Prim::MutableLength => Some(Place::Length(holder)),
            _ => None,
        }
    }

    /// What an operation writes, unless it [`leaves`] the function.
    pub fn written_by(self, op: &Op, function: &Function) -> impl Iterator<Item = Place> + use<> {
        let places = match op {
            Op::Prim { prim, args, .. } => {
                let holder = |index: usize| function.type_of(args[index], self.constants);
                match prim {
                    Prim::RefSet => [Some(Place::Content(holder(0))), None],
                    Prim::MutableSet => [Some(Place::Elements(holder(2))), None],
                    Prim::MutablePush => [Some(Place::Length(holder(1))), None],
                    Prim::MutablePop => [Place::Length(holder(0)), Place::Elements(holder(0))].map(Some),
                    _ => [None; 2],
                }
            }
            _ => [None; 2],
        };
        places.into_iter().flatten()
    }

    pub fn may_overlap(self, one: Place, other: Place) -> bool {
        match (one, other) {
            (Place::Content(a), Place::Content(b))
            | (Place::Elements(a), Place::Elements(b))
            | (Place::Length(a), Place::Length(b)) => self.types.agree(a, b, &|_, _| true),
            _ => false,
        }
    }
}

/// Whether an operation runs other code, or writes in a way that is not known here. That may change any place,
/// and a value that is kept across a call costs a spill, so nothing is.
pub(crate) fn leaves(op: &Op) -> bool {
    use Prim::*;
    match op {
        Op::Prim { prim: ArrayAt | Div | Rem | RefEdit | RefGet | RefSet, .. }
        | Op::Prim { prim: MutableAt | MutablePop | MutablePush | MutableSet, .. }
        // Only `BufferSize` reads what these write, and nothing remembers it.
        | Op::Prim { prim: BufferAdd | BufferAddCode, .. } => false,
        Op::Prim { prim, signature: None, .. } if prim.compares() || *prim == Prim::Hash => false,
        Op::Prim { prim, .. } => prim.is_in_runtime() || !op.is_removable(),
        Op::Call(_) | Op::Store(_) | Op::SetComputed(..) | Op::Fill { .. } | Op::Unchecked { .. } => true,
        _ => false,
    }
}
