//! The typing rules of λrpc. A program that passes shows the type correctness of its translation.

use cranelift_entity::SecondaryMap;
use rpcc_frontend::Span;
use rpcc_frontend::core::{Literal, Tier};

use crate::ir::{ExprId, ExprKind, InstanceKind, Pattern, PatternKind, Program, Stmt, VarId};
use crate::types::{Arg, Head, Loc, LocVar, Ty, Types};

#[derive(Debug)]
pub struct VerifyError {
    pub span: Span,
    pub problem: Problem,
}

#[derive(Debug)]
pub enum Problem {
    Mismatch {
        expected: String,
        found: String,
    },
    UnboundVariable(String),
    UnboundLocation(String),
    /// The type does not have the form, or the number of parts, that the expression needs.
    WrongForm(String),
}

impl std::fmt::Display for VerifyError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.problem {
            Problem::Mismatch { expected, found } => write!(f, "expected `{expected}`, found `{found}`"),
            Problem::UnboundVariable(name) => write!(f, "the variable `{name}` is unbound"),
            Problem::UnboundLocation(name) => write!(f, "the location `{name}` is unbound"),
            Problem::WrongForm(ty) => write!(f, "the expression does not fit the type `{ty}`"),
        }?;
        write!(f, " at bytes {:?} of {}", self.span.range(), self.span.file)
    }
}

type Checked = Result<(), VerifyError>;

pub fn verify(program: &Program) -> Checked {
    let mut verifier =
        Verifier { program, types: program.types.clone(), in_scope: SecondaryMap::new(), locs: Vec::new() };
    for instance in program.instances.values() {
        verifier.locs = instance.params.iter().map(|&param| (param, None)).collect();
        match instance.body {
            Some(body) => verifier.check(body, instance.ty)?,
            None => verifier.form(instance.kind == InstanceKind::StoreTable, instance.ty, instance.span)?,
        }
    }
    verifier.locs.clear();
    verifier.check(program.finish, Types::UNIT)
}

struct Verifier<'a> {
    program: &'a Program,
    types: Types,
    in_scope: SecondaryMap<VarId, bool>,
    /// The dynamic locations in scope, innermost last, each with its constant if that is known here.
    locs: Vec<(LocVar, Option<Tier>)>,
}

impl Verifier<'_> {
    fn resolve(&self, loc: Loc) -> Loc {
        let known = self.locs.iter().rev().find(|(var, _)| Loc::Var(*var) == loc);
        known.and_then(|(_, tier)| *tier).map_or(loc, Loc::Tier)
    }

    fn bound(&self, loc: Loc, span: Span) -> Checked {
        match loc {
            Loc::Tier(_) => Ok(()),
            Loc::Var(var) if self.locs.iter().any(|(bound, _)| *bound == var) => Ok(()),
            _ => Err(VerifyError { span, problem: Problem::UnboundLocation(self.types.show_loc(loc)) }),
        }
    }

    fn all_bound(&self, args: &[Arg], span: Span) -> Checked {
        let mut variables = Vec::new();
        args.iter().for_each(|&arg| self.types.for_each_variable_of(arg, &mut |var| variables.push(var)));
        variables.into_iter().try_for_each(|var| self.bound(Loc::Var(var), span))
    }

    /// Up to the locations that are known here.
    fn equal(&self, a: Ty, b: Ty) -> bool {
        let (x, y) = (self.types.node(a), self.types.node(b));
        a == b
            || (x.head, x.locs.len(), x.args.len()) == (y.head, y.locs.len(), y.args.len())
                && x.locs.iter().zip(&y.locs).all(|(&l, &m)| self.resolve(l) == self.resolve(m))
                && x.args.iter().zip(&y.args).all(|(&s, &t)| self.equal(s, t))
    }

    fn same(&self, expected: Ty, found: Ty, span: Span) -> Checked {
        if self.equal(expected, found) {
            return Ok(());
        }
        let problem =
            Problem::Mismatch { expected: self.types.show(expected), found: self.types.show(found) };
        Err(VerifyError { span, problem })
    }

    fn form(&self, fits: bool, ty: Ty, span: Span) -> Checked {
        if fits {
            Ok(())
        } else {
            Err(VerifyError { span, problem: Problem::WrongForm(self.types.show(ty)) })
        }
    }

    fn arrow(&self, ty: Ty, span: Span) -> Result<(Ty, Loc, Ty), VerifyError> {
        self.types
            .as_fun(ty)
            .ok_or_else(|| VerifyError { span, problem: Problem::WrongForm(self.types.show(ty)) })
    }

    fn check(&mut self, expr: ExprId, expected: Ty) -> Checked {
        let found = self.expr(expr)?;
        self.same(expected, found, self.program.exprs[expr].span)
    }

    fn check_parts(&mut self, parts: &[ExprId], ty: Ty, tag: u32, span: Span) -> Checked {
        let fields = self.types.fields(ty, tag);
        self.form(fields.len() == parts.len(), ty, span)?;
        parts.iter().zip(fields.iter()).try_for_each(|(&part, &field)| self.check(part, field))
    }

    /// The body of a dynamic class's type at `args`.
    fn instance(&mut self, forall: Ty, args: &[Arg], span: Span) -> Result<Ty, VerifyError> {
        let fits = matches!(self.types.head(forall), Head::Forall(class)
            if self.types.classes[class].dynamic
                && args.iter().map(|arg| arg.sort()).eq(self.types.classes[class].variables.iter().copied()));
        self.form(fits, forall, span)?;
        Ok(self.types.instantiate(forall, args))
    }

    fn knowing(&mut self, var: LocVar, tier: Tier, expr: ExprId, ty: Ty) -> Checked {
        self.locs.push((var, Some(tier)));
        self.check(expr, ty)?;
        self.locs.pop();
        Ok(())
    }

    /// Checks an expression against its own annotation, and gives that.
    fn expr(&mut self, id: ExprId) -> Result<Ty, VerifyError> {
        let program = self.program;
        let (ty, span) = (program.exprs[id].ty, program.exprs[id].span);
        match &program.exprs[id].kind {
            ExprKind::Var(var) => {
                if !self.in_scope[*var] {
                    return Err(VerifyError {
                        span,
                        problem: Problem::UnboundVariable(program.vars[*var].name.clone()),
                    });
                }
                self.same(program.vars[*var].ty, ty, span)?;
            }
            ExprKind::Instance(instance, args) => {
                let instance = &program.instances[*instance];
                let sorts = instance.params.iter().map(|&param| self.types.sort(param));
                self.form(args.iter().map(|arg| arg.sort()).eq(sorts), instance.ty, span)?;
                self.all_bound(args, span)?;
                let passed =
                    |var| instance.params.iter().position(|&param| param == var).map(|index| args[index]);
                let actual = self.types.substitute(instance.ty, passed);
                self.same(actual, ty, span)?;
            }
            ExprKind::Literal(literal) => self.same(literal_type(literal), ty, span)?,
            ExprKind::Lam { loc, params, body, .. } => {
                self.bound(*loc, span)?;
                let mut rest = ty;
                for &param in params {
                    let (from, at, to) = self.arrow(rest, span)?;
                    self.form(self.resolve(at) == self.resolve(*loc), ty, span)?;
                    self.same(from, program.vars[param].ty, span)?;
                    self.in_scope[param] = true;
                    rest = to;
                }
                self.check(*body, rest)?;
                params.iter().for_each(|&param| self.in_scope[param] = false);
            }
            ExprKind::App { function, args, .. } => {
                let mut rest = self.expr(*function)?;
                for &arg in args {
                    let (from, at, to) = self.arrow(rest, span)?;
                    self.bound(at, span)?;
                    self.check(arg, from)?;
                    rest = to;
                }
                self.same(rest, ty, span)?;
            }
            ExprKind::Product(class, components) => {
                self.form(self.types.head(ty) == Head::Forall(*class), ty, span)?;
                self.check_parts(components, ty, 0, span)?;
            }
            ExprKind::Project(product, class, index) => {
                let forall = self.expr(*product)?;
                let component = self.types.fields(forall, 0).get(*index as usize).copied();
                self.form(
                    self.types.head(forall) == Head::Forall(*class) && component.is_some(),
                    forall,
                    span,
                )?;
                self.same(component.unwrap_or(ty), ty, span)?;
            }
            ExprKind::Abstract(params, body) => {
                let args: Vec<Arg> = params.iter().map(|&param| self.types.mention(param)).collect();
                let (expected, outer) = (self.instance(ty, &args, span)?, self.locs.len());
                self.locs.extend(params.iter().map(|&param| (param, None)));
                self.check(*body, expected)?;
                self.locs.truncate(outer);
            }
            ExprKind::Instantiate(abstraction, args) => {
                let forall = self.expr(*abstraction)?;
                self.all_bound(args, span)?;
                let instance = self.instance(forall, args, span)?;
                self.same(instance, ty, span)?;
            }
            ExprKind::LocCase(var, branches) => {
                self.bound(Loc::Var(*var), span)?;
                for (tier, &branch) in Tier::BOTH.into_iter().zip(branches) {
                    self.knowing(*var, tier, branch, ty)?;
                }
            }
            ExprKind::Construct { tag, fields } => self.check_parts(fields, ty, *tag, span)?,
            ExprKind::Chain { tag, items, tail } => {
                let fields = self.types.fields(ty, *tag);
                self.form(fields.len() == 2, ty, span)?;
                self.same(fields[1], ty, span)?;
                items.iter().try_for_each(|&item| self.check(item, fields[0]))?;
                self.check(*tail, ty)?;
            }
            ExprKind::Tuple(items) => self.check_parts(items, ty, 0, span)?,
            ExprKind::Block(stmts, result) => {
                stmts.iter().try_for_each(|stmt| self.stmt(stmt))?;
                self.check(*result, ty)?;
                stmts.iter().for_each(|stmt| self.set_scope(stmt, false));
            }
            ExprKind::If([condition, branches @ ..]) => {
                self.check(*condition, self.types.bool)?;
                branches.iter().try_for_each(|&branch| self.check(branch, ty))?;
            }
            ExprKind::Case(scrutinee, arms) => {
                let matched = self.expr(*scrutinee)?;
                for arm in arms {
                    self.pattern(&arm.pattern, matched)?;
                    arm.pattern.for_each_var(&mut |var| self.in_scope[var] = true);
                    if let Some(guard) = arm.guard {
                        self.check(guard, self.types.bool)?;
                    }
                    self.check(arm.body, ty)?;
                    arm.pattern.for_each_var(&mut |var| self.in_scope[var] = false);
                }
            }
            ExprKind::Prim(prim, args) => {
                self.form(args.len() == prim.arity(), ty, span)?;
                let first = args.first().map(|&arg| program.exprs[arg].ty);
                let operands = first.filter(|_| prim.operator().is_some());
                args.iter()
                    .try_for_each(|&arg| self.check(arg, operands.unwrap_or(program.exprs[arg].ty)))?;
            }
        }
        Ok(ty)
    }

    fn set_scope(&mut self, stmt: &Stmt, inside: bool) {
        match stmt {
            Stmt::Let(pattern, _) => pattern.for_each_var(&mut |var| self.in_scope[var] = inside),
            Stmt::Group(group) => {
                self.program.groups[*group].bindings.iter().for_each(|&(var, _)| self.in_scope[var] = inside)
            }
        }
    }

    fn stmt(&mut self, stmt: &Stmt) -> Checked {
        let program = self.program;
        match stmt {
            Stmt::Let(pattern, value) => {
                let ty = self.expr(*value)?;
                self.pattern(pattern, ty)?;
            }
            Stmt::Group(group) => {
                let group = &program.groups[*group];
                self.set_scope(stmt, group.recursive);
                group
                    .bindings
                    .iter()
                    .try_for_each(|&(var, value)| self.check(value, program.vars[var].ty))?;
            }
        }
        self.set_scope(stmt, true);
        Ok(())
    }

    fn pattern(&mut self, pattern: &Pattern, ty: Ty) -> Checked {
        self.same(ty, pattern.ty, pattern.span)?;
        let tag = match &pattern.kind {
            PatternKind::Wildcard => return Ok(()),
            PatternKind::Bind(var) => return self.same(ty, self.program.vars[*var].ty, pattern.span),
            PatternKind::Literal(literal) => return self.same(ty, literal_type(literal), pattern.span),
            PatternKind::Or(_) | PatternKind::Named(_) => {
                return pattern.parts().iter().try_for_each(|part| self.pattern(part, ty));
            }
            PatternKind::Tuple(_) => 0,
            PatternKind::Construct { tag, .. } => *tag,
        };
        let fields = self.types.fields(pattern.ty, tag);
        self.form(fields.len() == pattern.parts().len(), ty, pattern.span)?;
        pattern.parts().iter().zip(fields.iter()).try_for_each(|(part, &field)| self.pattern(part, field))
    }
}

fn literal_type(literal: &Literal) -> Ty {
    match literal {
        Literal::Unit => Types::UNIT,
        Literal::Int(_) => Types::INT,
        Literal::Float(_) => Types::FLOAT,
        Literal::String(_) => Types::STRING,
    }
}
