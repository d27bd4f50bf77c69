//! Common subexpressions and redundant loads: an operation whose result is at hand on every path is not done again.

use cranelift_entity::SecondaryMap;
use rpcc_abi::Prim;
use rpcc_ir::{Atom, BlockId, Function, Op, Stmt, Var};

use crate::memory::{Memory, Place, leaves};

/// Only the latest results are remembered, which keeps the pass linear.
const MOST_AVAILABLE: usize = 48;

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Prim(Prim, Atom, Atom),
    Field(Atom, u32, u32),
    Computed(u32),
    Server(u32),
}

#[derive(Clone, Copy, PartialEq)]
struct Available {
    key: Key,
    value: Atom,
    place: Option<Place>,
}

fn key(op: &Op) -> Option<Key> {
    use Prim::{ArrayAt, Div, MutableAt, MutableLength, RefEdit, RefGet, Rem};
    Some(match *op {
        // What has not failed once does not fail the second time.
        Op::Prim { prim, ref args, signature: None, .. }
            if args.len() <= 2
                && (prim.is_pure()
                    || prim.compares()
                    || matches!(
                        prim,
                        ArrayAt | Div | Rem | MutableAt | MutableLength | RefEdit | RefGet
                    )) =>
        {
            Key::Prim(prim, args[0], args[args.len() - 1])
        }
        Op::Field { of, index, slot } => Key::Field(of, index, slot),
        Op::Computed(slot) => Key::Computed(slot),
        Op::Server(slot) => Key::Server(slot),
        _ => return None,
    })
}

/// The function's blocks are in order.
pub(crate) fn eliminate(function: &mut Function, memory: Memory) -> bool {
    let order: Vec<BlockId> = function.blocks.keys().collect();
    let mut loops = function.loops(&order).into_iter().peekable();
    let mut eliminator =
        Eliminator { memory, available: Vec::new(), replaced: SecondaryMap::new(), changed: false };
    let mut on_entry: SecondaryMap<BlockId, Option<Vec<Available>>> = SecondaryMap::new();
    for id in order {
        eliminator.available = on_entry[id].take().unwrap_or_default();
        for block in loops.next_if(|found| found.blocks[0] == id).into_iter().flat_map(|found| found.blocks) {
            function.blocks[block].stmts.iter().for_each(|stmt| eliminator.forget(&stmt.op, function));
        }
        let mut stmts = std::mem::take(&mut function.blocks[id].stmts);
        stmts.retain_mut(|stmt| eliminator.keeps(stmt, function));
        function.blocks[id].stmts = stmts;
        function.blocks[id].exit.operands_mut(|atom| eliminator.substitute(atom));
        for next in function.blocks[id].exit.successors().filter(|&next| next > id) {
            match &mut on_entry[next] {
                Some(known) => known.retain(|each| eliminator.available.contains(each)),
                unreached => *unreached = Some(eliminator.available.clone()),
            }
        }
    }
    eliminator.changed
}

struct Eliminator<'a> {
    memory: Memory<'a>,
    available: Vec<Available>,
    replaced: SecondaryMap<Var, Option<Atom>>,
    changed: bool,
}

impl Eliminator<'_> {
    fn substitute(&self, atom: &mut Atom) {
        *atom = atom.as_var().and_then(|var| self.replaced[var]).unwrap_or(*atom);
    }

    fn find(&self, key: Key) -> Option<Atom> {
        self.available.iter().find(|each| each.key == key).map(|each| each.value)
    }

    fn forget(&mut self, op: &Op, function: &Function) {
        let memory = self.memory;
        if leaves(op) {
            self.available.clear();
        }
        for written in memory.written_by(op, function) {
            self.available.retain(|each| each.place.is_none_or(|place| !memory.may_overlap(place, written)));
        }
    }

    fn remember(&mut self, key: Key, value: Atom, place: Option<Place>) {
        if self.available.len() == MOST_AVAILABLE {
            self.available.remove(0);
        }
        self.available.push(Available { key, value, place });
    }

    fn keeps(&mut self, stmt: &mut Stmt, function: &Function) -> bool {
        stmt.op.operands_mut(|atom| self.substitute(atom));
        let (key, result) = (key(&stmt.op), stmt.results[0]);
        if let Some(known) = key.and_then(|key| self.find(key)) {
            (self.replaced[result], self.changed) = (Some(known), true);
            return false;
        }
        self.forget(&stmt.op, function);
        let read = self.memory.read_by(&stmt.op, function);
        let written = self.memory.written_by(&stmt.op, function).next();
        match (key, &stmt.op) {
            // It must still report the write, but what it gives is what a read gives.
            (Some(key @ Key::Prim(Prim::RefEdit, cell, _)), _) => {
                let as_read = Key::Prim(Prim::RefGet, cell, cell);
                self.replaced[result] = self.find(as_read);
                let content = self.replaced[result].unwrap_or(Atom::Var(result));
                self.remember(key, content, read);
                self.remember(as_read, content, read);
            }
            (Some(key), _) => self.remember(key, Atom::Var(result), read),
            (_, Op::Prim { prim: Prim::RefSet, args, .. }) => {
                self.remember(Key::Prim(Prim::RefGet, args[0], args[0]), args[1], written)
            }
            (_, Op::Prim { prim: Prim::MutableSet, args, .. }) => {
                self.remember(Key::Prim(Prim::MutableAt, args[0], args[2]), args[1], written)
            }
            _ => {}
        }
        true
    }
}
