//! Expressions, other than applications, patterns and long lists.

use rpcc_abi::Prim;
use rpcc_frontend::Span;
use rpcc_frontend::core::Literal;
use rpcc_ir::{Atom, Atoms, Callee, Exit, Op, Switch};
use rpcc_mono::ir::{ExprId, ExprKind, InstanceKind, Stmt, VarId};
use rpcc_mono::types::{Head, Loc, Ty, Types};

use super::apply::Last;
use super::body::{Body, Destination};
use super::draft::Source;
use super::module::Global;
use crate::analysis::resolve::{Target, resolve};

impl Body<'_, '_> {
    /// Evaluates an expression and ends the current block.
    pub fn expr(&mut self, id: ExprId, destination: Destination) {
        let expr = &self.lowerer.facts.program.exprs[id];
        match &expr.kind {
            ExprKind::App { .. } => match self.application(id) {
                Last::Call(callee, args) => self.call(callee, args, expr.ty, expr.span, destination),
                Last::Value(value) => self.deliver(value, destination),
            },
            ExprKind::Block(stmts, result) => {
                stmts.iter().for_each(|stmt| self.stmt(stmt));
                self.expr(*result, destination);
            }
            ExprKind::If([condition, then, otherwise]) => {
                let condition = self.value(*condition);
                self.branch(condition, [Some(*otherwise), Some(*then)], destination);
            }
            ExprKind::LocCase(var, branches) => {
                let (loc, flow) = (self.loc(Loc::Var(*var)), self.lowerer.facts.flow);
                let live = branches
                    .map(|branch| flow.branches.contains(&(branch, self.lowerer.tier)).then_some(branch));
                self.branch(loc, live, destination);
            }
            ExprKind::Case(scrutinee, arms) => {
                let value = self.value(*scrutinee);
                self.case(value, arms, expr.span, destination);
            }
            ExprKind::Prim(Prim::Fail, args) => {
                let message = self.value(args[0]);
                self.exit(Exit::Fail { message, span: expr.span });
            }
            _ => {
                let value = self.value(id);
                self.deliver(value, destination);
            }
        }
    }

    fn branch(&mut self, on: Atom, branches: [Option<ExprId>; 2], destination: Destination) {
        if let [Some(only), None] | [None, Some(only)] = branches {
            return self.expr(only, destination);
        }
        let blocks = branches.map(|_| self.function.new_block());
        self.exit(Exit::Switch(Switch::binary(on, blocks)));
        for (block, branch) in blocks.into_iter().zip(branches) {
            self.block = block;
            if let Some(branch) = branch {
                self.expr(branch, destination);
            }
        }
    }

    pub fn values(&mut self, exprs: &[ExprId]) -> Atoms {
        exprs.iter().map(|&expr| self.value(expr)).collect()
    }

    /// Evaluates an expression and stays in a block that has its value.
    pub fn value(&mut self, id: ExprId) -> Atom {
        let facts = self.lowerer.facts;
        let expr = &facts.program.exprs[id];
        let ty = expr.ty;
        if let Some(target) = resolve(facts.program, id) {
            return self.constant(&target, ty, expr.span);
        }
        match &expr.kind {
            ExprKind::Var(var) => self.variables[var],
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::Instance(instance, _) => {
                let slot = facts.slots[instance];
                let op = match facts.program.instances[*instance].kind {
                    InstanceKind::Constant => unreachable!("a constant is resolved above"),
                    InstanceKind::Computed => Op::Computed(slot),
                    InstanceKind::Server => Op::Server(slot),
                    InstanceKind::StoreRef | InstanceKind::StoreTable | InstanceKind::StoreManaged { .. } => {
                        Op::Store(slot)
                    }
                };
                self.emit(op, ty)
            }
            ExprKind::Lam { .. } => {
                let captures = self.captures(id, |_| None);
                self.closure(Source::Lambda(id), captures, ty)
            }
            ExprKind::App { .. } => {
                let last = self.application(id);
                self.finish_call(last, ty, expr.span)
            }
            ExprKind::Product(class, components) => self.product(id, *class, components),
            ExprKind::Project(product, _, index) => {
                let of = self.value(*product);
                self.component(of, facts.program.exprs[*product].ty, *index, ty, expr.span)
            }
            ExprKind::Abstract(..) => self.abstraction(id),
            ExprKind::Instantiate(value, args) => self.instantiate(*value, args, ty, expr.span),
            ExprKind::Construct { tag, fields } => {
                let fields = self.values(fields);
                self.construct(ty, *tag, fields)
            }
            ExprKind::Tuple(items) => {
                let fields = self.values(items);
                self.object(ty, 0, fields)
            }
            ExprKind::Chain { tag, items, tail } => self.chain(ty, *tag, items, *tail, expr.span),
            ExprKind::Block(stmts, result) => {
                stmts.iter().for_each(|stmt| self.stmt(stmt));
                self.value(*result)
            }
            ExprKind::Prim(prim, args) if *prim != Prim::Fail => {
                let params = args.iter().map(|&arg| facts.program.exprs[arg].ty).collect();
                let args = self.values(args);
                self.prim(*prim, args, params, ty, expr.span)
            }
            ExprKind::If(_) | ExprKind::LocCase(..) | ExprKind::Case(..) | ExprKind::Prim(..) => {
                self.joined(ty, |this, join| this.expr(id, join))
            }
        }
    }

    fn constant(&mut self, target: &Target, ty: Ty, span: Span) -> Atom {
        let program = self.lowerer.facts.program;
        let captures = self.captures(target.value, |var| target.argument(program, var));
        if let ExprKind::Lam { .. } = program.exprs[target.value].kind {
            return self.closure(Source::Lambda(target.value), captures, ty);
        }
        match self.lowerer.global(target.value) {
            Global::LaidOut(constant) => constant,
            Global::Made(maker) => self.call_value(Callee::Direct(maker), captures, ty, span),
        }
    }

    pub fn literal(&mut self, literal: &Literal) -> Atom {
        match literal {
            Literal::Unit => self.constants().unit(),
            Literal::Int(value) => self.constants().scalar(Types::INT, *value as u64),
            Literal::Float(value) => self.constants().scalar(Types::FLOAT, value.to_bits()),
            Literal::String(text) => self.constants().string(text),
        }
    }

    pub fn prim(&mut self, prim: Prim, args: Atoms, params: Vec<Ty>, result: Ty, span: Span) -> Atom {
        if prim == Prim::Here {
            let tier = self.lowerer.tier;
            return self.constants().string(tier.name());
        }
        if prim == Prim::Hash && self.is_flat_tuple(params[0]) {
            return self.hash_fields(args[0], params[0], args[1], span);
        }
        // The way into the runtime costs more than these comparisons do. The optimiser expands the total order of floats.
        let in_line = (prim.compares() || prim == Prim::Hash)
            && match params[0] {
                Types::STRING => prim.compares(),
                Types::FLOAT => prim.is_comparison(),
                ty => !self.lowerer.types.is_boxed(ty),
            };
        if prim.is_typed() && !in_line {
            return self.typed_prim(prim, args, params, result, span);
        }
        self.emit(Op::Prim { prim, args, signature: None, span }, result)
    }

    fn is_flat_tuple(&self, ty: Ty) -> bool {
        const MOST_FIELDS: usize = 8;
        let types = &self.lowerer.types;
        let fields = &types.node(ty).args;
        types.head(ty) == Head::Tuple
            && fields.len() <= MOST_FIELDS
            && fields.iter().all(|&field| types.head(field) != Head::Tuple)
    }

    /// A tuple's hash is that of each field in turn, so a key such as `(x, y)` needs no call of the runtime.
    fn hash_fields(&mut self, tuple: Atom, ty: Ty, mut state: Atom, span: Span) -> Atom {
        let fields = self.lowerer.types.fields(ty, 0);
        let slots = self.slots(fields.iter().copied());
        for (index, &field) in fields.iter().enumerate() {
            let value = self.emit(Op::Field { of: tuple, index: index as u32, slot: slots[index] }, field);
            state = self.prim(Prim::Hash, [value, state].into(), vec![field, Types::INT], Types::INT, span);
        }
        state
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Let(pattern, value) => {
                let value = self.value(*value);
                self.destructure(pattern, value);
            }
            Stmt::Group(group) => self.bind_all(&self.lowerer.facts.program.groups[*group].bindings),
        }
    }

    /// Builds those instances of a local value that are ever named.
    pub fn bind_all(&mut self, bindings: &[(VarId, ExprId)]) {
        for &(var, value) in bindings {
            if self.lowerer.facts.flow.locals.contains(&var) {
                let value = self.value(value);
                self.bind(var, value);
            }
        }
    }
}
