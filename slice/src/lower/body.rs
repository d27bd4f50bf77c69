//! One function in the making: its variables, and the means to add statements and blocks.

use rpcc_abi::object::slots;
use rpcc_frontend::Span;
use rpcc_mono::ir::{ExprId, ExprKind, VarId};
use rpcc_mono::types::{LocVar, Ty};
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::draft::Source;
use super::module::Lowerer;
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
    /// The dynamic locations, and the descriptions of types.
    pub locs: FxHashMap<LocVar, Atom>,
    /// Closures that were made in this function, each with its lambda and captures.
    pub closures: FxHashMap<Atom, (ExprId, Atoms)>,
    /// Abstractions that were made in this function.
    pub abstractions: FxHashMap<Atom, ExprId>,
}

impl<'l, 'a> Body<'l, 'a> {
    pub fn new(lowerer: &'l mut Lowerer<'a>, function: Function) -> Self {
        let (variables, locs, closures, abstractions) = Default::default();
        Body { lowerer, function, block: Function::ENTRY, variables, locs, closures, abstractions }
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

    /// Writes the function of a lambda or a constant: its locations, its captures, its own parameters, and its body.
    pub fn lambda(&mut self, lambda: ExprId) {
        let facts = self.lowerer.facts;
        let (info, sets) = (&facts.functions[&lambda], facts.flow.functions[&lambda].sets(self.lowerer.tier));
        self.take_variables(&info.locs);
        for &var in &info.locs {
            if let Some(tier) = sets.as_ref().and_then(|sets| sets.get(var).single()) {
                let known = self.constants().tier(tier);
                self.locs.insert(var, known);
            }
        }
        info.captures.iter().for_each(|&var| self.bind_parameter(var));
        let body = match &facts.program.exprs[lambda].kind {
            ExprKind::Lam { params, body, .. } => {
                params.iter().for_each(|&var| self.bind_parameter(var));
                *body
            }
            _ => lambda,
        };
        // The analysis may know that this never runs here, though a caller's code cannot show it.
        if sets.is_some() {
            self.bind_all(&info.rebuilt);
            self.expr(body, Destination::Return);
        }
    }

    pub fn constants(&mut self) -> &mut Constants {
        &mut self.lowerer.draft.module.constants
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

    pub fn closure(&mut self, source: Source, captures: Atoms, ty: Ty) -> Atom {
        let code = self.lowerer.code(source);
        let closure = match self.constants().closure(ty, code, &captures) {
            Some(constant) => constant,
            None => self.emit(Op::Closure { code, captures: captures.clone() }, ty),
        };
        if let Source::Lambda(lambda) = source
            && self.may_keep(lambda, &captures)
        {
            self.closures.insert(closure, (lambda, captures));
        }
        closure
    }
}
