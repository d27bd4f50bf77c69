//! One function in the making: its variables, and the means to add statements and blocks.

use rpcc_abi::object::slots;
use rpcc_frontend::Span;
use rpcc_mono::ir::{ExprId, ExprKind, VarId};
use rpcc_mono::types::{Loc, LocVar, Ty, Types};
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::Lowerer;
use crate::analysis::flow::Gate;
use rpcc_ir::{Atom, Atoms, BlockId, Call, Callee, Constants, Exit, Function, Op, Stmt, Value, VarInfo};

/// Where an expression's value goes.
#[derive(Clone, Copy)]
pub(super) enum Destination {
    Return,
    /// To this block's only parameter.
    Join(BlockId),
}

pub(super) struct Body<'l, 'a> {
    pub lowerer: &'l mut Lowerer<'a>,
    pub function: Function,
    pub block: BlockId,
    pub variables: FxHashMap<VarId, Atom>,
    locs: FxHashMap<LocVar, Atom>,
    /// Closures that were made in this function, each with its lambda and captures.
    pub closures: FxHashMap<Atom, (ExprId, Atoms)>,
}

impl<'l, 'a> Body<'l, 'a> {
    pub fn new(lowerer: &'l mut Lowerer<'a>, function: Function) -> Self {
        let (variables, locs, closures) = Default::default();
        Body { lowerer, function, block: Function::ENTRY, variables, locs, closures }
    }

    pub fn finish(mut self) -> Function {
        self.function.remove_dead_code();
        self.function
    }

    /// Adds a parameter to the current block.
    pub fn parameter(&mut self, ty: Ty, name: Option<VarId>) -> Atom {
        let var = self.function.vars.push(VarInfo { ty, name });
        self.function.blocks[self.block].params.push(var);
        Atom::Var(var)
    }

    pub fn bind_parameter(&mut self, var: VarId) {
        let atom = self.parameter(self.lowerer.facts.program.vars[var].ty, Some(var));
        self.variables.insert(var, atom);
    }

    pub fn bind(&mut self, var: VarId, atom: Atom) {
        if let Atom::Var(holder) = atom {
            self.function.vars[holder].name.get_or_insert(var);
        }
        self.variables.insert(var, atom);
    }

    /// Writes a unit's function: its locations, its captures, its own parameters, and its body.
    pub fn unit(&mut self, unit: ExprId) {
        let facts = self.lowerer.facts;
        let (info, seen) = (&facts.units[&unit], &facts.flow.units[&unit]);
        let sets = seen.sets(self.lowerer.tier);
        let all_locs = seen.instance.map_or(&[][..], |instance| &facts.program.instances[instance].params);
        for &var in &info.locs {
            let passed = self.parameter(Types::LOCATION, None);
            let index = all_locs.iter().position(|&param| param == var);
            let known = index.zip(sets.as_ref()).and_then(|(index, sets)| sets[index].single());
            let atom = known.map_or(passed, |tier| self.constants().tier(tier));
            self.locs.insert(var, atom);
        }
        self.function.loc_params = info.locs.clone();
        info.captures.iter().for_each(|&var| self.bind_parameter(var));
        let body = match &facts.program.exprs[unit].kind {
            ExprKind::Lam { params, body, .. } => {
                params.iter().for_each(|&var| self.bind_parameter(var));
                *body
            }
            _ => unit,
        };
        // The analysis may know that this never runs here, though a caller's code cannot show it.
        if sets.is_some() {
            if let Some(group) = info.group {
                self.group(group);
            }
            self.expr(body, Destination::Return);
        }
    }

    pub fn is_open(&self, gate: Gate) -> bool {
        self.lowerer.facts.flow.open.contains(&gate)
    }

    pub fn constants(&mut self) -> &mut Constants {
        &mut self.lowerer.draft.module.constants
    }

    pub fn loc(&mut self, loc: Loc) -> Atom {
        match loc {
            Loc::Tier(tier) => self.constants().tier(tier),
            Loc::Var(var) => self.locs[&var],
            Loc::Bound(_) | Loc::Param(_) => unreachable!("expressions have no placeholders"),
        }
    }

    pub fn emit(&mut self, op: Op, ty: Ty) -> Atom {
        let result = self.function.temporary(ty);
        self.function.blocks[self.block].stmts.push(Stmt::new(result, op));
        Atom::Var(result)
    }

    pub fn exit(&mut self, exit: Exit) {
        self.function.blocks[self.block].exit = exit;
    }

    pub fn deliver(&mut self, atom: Atom, destination: Destination) {
        self.exit(match destination {
            Destination::Return => Exit::Return(smallvec![atom]),
            Destination::Join(block) => Exit::Jump(block, smallvec![atom]),
        });
    }

    /// Gives `branches` a block to end in, and goes on there with their value.
    pub fn joined(&mut self, ty: Ty, branches: impl FnOnce(&mut Self, Destination)) -> Atom {
        let join = self.function.new_block();
        branches(self, Destination::Join(join));
        self.block = join;
        self.parameter(ty, None)
    }

    pub fn call_value(&mut self, callee: Callee, args: Atoms, ty: Ty, span: Span) -> Atom {
        self.emit(Op::Call(Call { callee, args, span }), ty)
    }

    pub fn call(&mut self, callee: Callee, args: Atoms, ty: Ty, span: Span, destination: Destination) {
        if let Destination::Return = destination {
            return self.exit(Exit::Tail(Call { callee, args, span }));
        }
        let result = self.call_value(callee, args, ty, span);
        self.deliver(result, destination);
    }

    pub fn construct(&mut self, ty: Ty, tag: u32, fields: Atoms) -> Atom {
        if !self.lowerer.types.is_boxed(ty) {
            self.constants().scalar(ty, tag.into())
        } else if fields.is_empty() {
            self.constants().atom(ty, Value::Immediate(tag))
        } else {
            self.object(ty, tag, fields)
        }
    }

    pub fn object(&mut self, ty: Ty, tag: u32, fields: Atoms) -> Atom {
        self.constants()
            .object(ty, tag, &fields)
            .unwrap_or_else(|| self.emit(Op::Construct { tag, fields }, ty))
    }

    /// For each of these field types, where the field lies.
    pub fn slots(&self, fields: impl Iterator<Item = Ty> + Clone) -> Vec<u32> {
        slots(fields.map(|field| self.lowerer.types.is_boxed(field))).map(|slot| slot as u32).collect()
    }

    /// What a unit's function takes before its own parameters. `outside` translates its locations.
    pub fn captures(&mut self, unit: ExprId, outside: impl Fn(Loc) -> Loc) -> Atoms {
        let info = &self.lowerer.facts.units[&unit];
        let mut captures: Atoms = info.locs.iter().map(|&var| self.loc(outside(Loc::Var(var)))).collect();
        captures.extend(info.captures.iter().map(|var| self.variables[var]));
        captures
    }

    pub fn closure(&mut self, lambda: ExprId, captures: Atoms, ty: Ty) -> Atom {
        let code = self.lowerer.code(lambda);
        let closure = match self.constants().closure(ty, code, &captures) {
            Some(constant) => constant,
            None => self.emit(Op::Closure { code, captures: captures.clone() }, ty),
        };
        self.closures.insert(closure, (lambda, captures));
        closure
    }
}
