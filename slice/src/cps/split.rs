//! Cuts a function into several that end in tail calls of one another.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use rpcc_abi::Tier;
use rpcc_mono::types::{Loc, Ty, Types};
use rustc_hash::FxHashMap;

use crate::lower::{Draft, Heading, Origin};
use rpcc_ir::{
    Atom, Atoms, Block, BlockId, Call, Callee, CodeId, Constants, Exit, FuncId, Function, Op, Stmt, Var,
};

/// A piece ends at about this many statements, since register allocation is not linear in a function's size.
const LONGEST: usize = 500;

/// Cuts up each function that is much longer than a piece.
pub(crate) fn shorten(draft: &mut Draft, types: &mut Types) {
    for id in draft.module.functions.keys() {
        if draft.module.functions[id].size() <= 2 * LONGEST {
            continue;
        }
        let mut function = draft.module.functions[id].clone();
        for block in function.blocks.keys() {
            while let Some(kept) =
                function.blocks[block].stmts.len().checked_sub(LONGEST).filter(|&kept| kept > 0)
            {
                let Block { stmts, exit, .. } = &mut function.blocks[block];
                let rest =
                    Block { params: Vec::new(), stmts: stmts.split_off(kept), exit: std::mem::take(exit) };
                function.blocks[block].exit = Exit::Jump(function.blocks.push(rest), Atoms::new());
            }
        }
        Splitter::new(function, FxHashMap::default()).split(id, draft, types);
    }
}

/// A piece starts where a call resumes, where several pieces meet, or where the last has grown too long.
pub(crate) struct Splitter {
    function: Function,
    /// The call before each block that resumes one. For now its predecessor just jumps to it.
    resumes: FxHashMap<BlockId, Call>,
    order: Vec<BlockId>,
    /// The first block of the piece that each block is in.
    piece: SecondaryMap<BlockId, Option<BlockId>>,
    /// For the first block of each later piece, the variables it takes before its own parameters.
    needs: FxHashMap<BlockId, Vec<Var>>,
}

impl Splitter {
    pub fn new(function: Function, resumes: FxHashMap<BlockId, Call>) -> Splitter {
        // Nothing has made a loop yet, so each block comes after all that lead to it.
        let order = function.block_order();
        let mut piece = SecondaryMap::new();
        piece[Function::ENTRY] = Some(Function::ENTRY);
        let mut sizes: SecondaryMap<BlockId, usize> = SecondaryMap::new();
        for &block in &order {
            let first = piece[block].filter(|&first| sizes[first] < LONGEST).unwrap_or(block);
            piece[block] = Some(first);
            sizes[first] += function.blocks[block].stmts.len() + 1;
            for next in function.blocks[block].exit.successors() {
                let stays = !resumes.contains_key(&next)
                    && piece[next].is_none_or(|known| Some(known) == piece[block]);
                piece[next] = if stays { piece[block] } else { Some(next) };
            }
        }
        let mut splitter = Splitter { function, resumes, order, piece, needs: FxHashMap::default() };
        splitter.find_needs();
        splitter
    }

    fn find_needs(&mut self) {
        let mut members: FxHashMap<Option<BlockId>, Vec<BlockId>> = FxHashMap::default();
        self.order.iter().for_each(|&block| members.entry(self.piece[block]).or_default().push(block));
        // Every piece has the locations, since the type of anything it captures may mention them.
        let locs = &self.function.params()[..self.function.loc_params.len()];
        for &first in self.order[1..].iter().rev().filter(|&&block| self.piece[block] == Some(block)) {
            let mut free = BTreeSet::new();
            let blocks = members[&Some(first)].iter().map(|&block| &self.function.blocks[block]);
            for block in blocks.clone() {
                let mut note = |atom: &Atom| free.extend(atom.as_var());
                block.operands(&mut note);
                for next in block.exit.successors() {
                    if let Some(call) = self.resumes.get(&next) {
                        call.operands(&mut note);
                    }
                    self.needs.get(&next).into_iter().flatten().for_each(|&var| note(&Atom::Var(var)));
                }
            }
            for var in blocks.flat_map(Block::definitions) {
                free.remove(&var);
            }
            let others = free.into_iter().filter(|var| !locs.contains(var));
            self.needs.insert(first, locs.iter().copied().chain(others).collect());
        }
    }

    pub fn split(mut self, id: FuncId, draft: &mut Draft, types: &mut Types) {
        let mut departures: FxHashMap<BlockId, Departure> = FxHashMap::default();
        let mut pieces = FxHashMap::from_iter([(Function::ENTRY, Piece::new(id, self.function.blank()))]);
        for (number, &first) in (1..).zip(self.order.iter().filter(|block| self.needs.contains_key(block))) {
            let mut function = self.function.blank();
            let call = self.resumes.remove(&first);
            function.name += &format!(".{}{number}", if call.is_some() { "k" } else { "j" });
            // A continuation stands for the call that it waits for.
            function.span = call.as_ref().map_or(function.span, |call| call.span);
            let (name, fingerprint) = (function.name.clone(), draft.fingerprints[id]);
            let target = draft.add_function(function.clone(), fingerprint);
            pieces.insert(first, Piece::new(target, function));
            let departure = call.map_or(Departure::Join(target), |call| {
                let awaited = self.function.vars[self.function.blocks[first].params[0]].ty;
                let ty = types.fun(awaited, Loc::Tier(Tier::Server), self.function.results[0]);
                let locs = self.function.loc_params.clone();
                let captures =
                    self.needs[&first][locs.len()..].iter().map(|&var| self.function.vars[var].ty).collect();
                let heading = Heading {
                    locs,
                    captures,
                    ..Heading::local(name, fingerprint, Loc::Tier(Tier::Server), ty)
                };
                let code = draft.add_code(Origin::Made(heading), Some(target), 1);
                Departure::Resume { call, code, ty }
            });
            departures.insert(first, departure);
        }
        for block in std::mem::take(&mut self.order) {
            let first = self.piece[block].unwrap_or(Function::ENTRY);
            let mut body = self.function.blocks[block].clone();
            if let Some(needs) = self.needs.get(&block) {
                body.params.splice(0..0, needs.iter().copied());
            }
            let piece = pieces.get_mut(&first).expect("each piece was made above");
            piece.blocks.insert(first, Function::ENTRY);
            match &mut body.exit {
                Exit::Jump(next, args) if departures.contains_key(next) => {
                    let (next, args) = (*next, std::mem::take(args));
                    self.depart(&mut body, next, args, &departures[&next], &mut draft.module.constants);
                }
                exit => {
                    for next in exit.successors_mut() {
                        *next = match departures.get(next) {
                            None => piece.block(*next),
                            Some(departure) => {
                                let mut step = Block::default();
                                self.depart(
                                    &mut step,
                                    *next,
                                    Atoms::new(),
                                    departure,
                                    &mut draft.module.constants,
                                );
                                let step = piece.renamed(step, &self.function);
                                piece.function.blocks.push(step)
                            }
                        };
                    }
                }
            }
            let place = piece.block(block);
            piece.function.blocks[place] = piece.renamed(body, &self.function);
        }
        for piece in pieces.into_values() {
            draft.module.functions[piece.id] = piece.function;
        }
    }

    /// Ends `block` with the way into the piece that starts at `next`.
    fn depart(
        &mut self,
        block: &mut Block,
        next: BlockId,
        args: Atoms,
        departure: &Departure,
        constants: &mut Constants,
    ) {
        let captures: Atoms = self.needs[&next].iter().copied().map(Atom::Var).collect();
        block.exit = Exit::Tail(match departure {
            Departure::Join(target) => Call {
                callee: Callee::Direct(*target),
                args: captures.into_iter().chain(args).collect(),
                span: self.function.span,
            },
            Departure::Resume { call, code, ty } => {
                let closure = constants.closure(*ty, *code, &captures).unwrap_or_else(|| {
                    let closure = self.function.temporary(*ty);
                    block.stmts.push(Stmt::new(closure, Op::Closure { code: *code, captures }));
                    Atom::Var(closure)
                });
                block.stmts.push(Stmt::new(self.function.temporary(Types::UNIT), Op::Push(closure)));
                call.clone()
            }
        });
    }
}

/// How control leaves for another piece.
enum Departure {
    Join(FuncId),
    Resume { call: Call, code: CodeId, ty: Ty },
}

/// A piece's function, with its own names for the blocks and variables of the whole.
struct Piece {
    id: FuncId,
    function: Function,
    blocks: FxHashMap<BlockId, BlockId>,
    vars: FxHashMap<Var, Var>,
}

impl Piece {
    fn new(id: FuncId, function: Function) -> Piece {
        Piece { id, function, blocks: FxHashMap::default(), vars: FxHashMap::default() }
    }

    fn block(&mut self, old: BlockId) -> BlockId {
        *self.blocks.entry(old).or_insert_with(|| self.function.new_block())
    }

    fn renamed(&mut self, mut block: Block, whole: &Function) -> Block {
        block.variables_mut(|var| {
            *var = *self.vars.entry(*var).or_insert_with(|| self.function.vars.push(whole.vars[*var]));
        });
        block
    }
}
