//! The walk over one instance of an expression.

use rpcc_frontend::core::{self, Binder, ExprKind as Core, LocalId};
use rustc_hash::FxHashMap;

use super::scope::{Meaning, ScopeId};
use super::{Translator, given};
use crate::ir::{Arm, ExprId, ExprKind, Pattern, PatternKind, Stmt, Var, VarId};
use crate::options::Dispatch;
use crate::types::{Arg, Ty};

pub(super) fn abstraction(expr: &core::Expr) -> Option<(Binder, &core::Expr)> {
    match &expr.kind {
        Core::LocAbs(var, body) => Some((Binder::Loc(*var), body)),
        Core::TyAbs(var, body) => Some((Binder::Type(*var), body)),
        _ => None,
    }
}

impl<'a> Translator<'a> {
    pub(super) fn expr(&mut self, expr: &'a core::Expr, scope: ScopeId) -> ExprId {
        let ty = self.ty(&expr.ty, scope);
        self.applied(expr, Vec::new(), ty, scope)
    }

    /// Translates `expr` instantiated at `args`, which has the type `ty`.
    pub(super) fn applied(
        &mut self,
        mut expr: &'a core::Expr,
        mut args: Vec<Arg>,
        ty: Ty,
        scope: ScopeId,
    ) -> ExprId {
        args.reverse();
        while let Some((function, arg)) = self.instantiation(expr, scope) {
            args.push(arg);
            expr = function;
        }
        args.reverse();

        let (span, taken) = (expr.span, self.quantifiers_taken(expr, scope));
        if args.len() < taken {
            return self.product(expr, args, ty, scope);
        }
        let (own, rest) = args.split_at(taken);
        let own_ty = if rest.is_empty() {
            ty
        } else {
            let general = self.ty(&expr.ty, scope);
            self.applied_type(general, &given(own))
        };
        let value = match &expr.kind {
            Core::Global(global) => self.global(*global, own, own_ty, scope, span),
            Core::Local(local) => match self.meaning(scope, *local) {
                Meaning::Var(var) => self.push(ExprKind::Var(var), own_ty, span),
                Meaning::Scheme(scheme) => self.local(scheme, own, own_ty, scope, span),
            },
            Core::Lam { .. } if self.scopes[scope].lifting.is_some() => {
                let inner = self.abstraction_scope(scope, Vec::new(), None);
                let lambda = self.applied(expr, Vec::new(), own_ty, inner);
                self.leave(inner);
                self.lifted(lambda, scope, span)
            }
            Core::LocAbs(..) | Core::TyAbs(..) => return self.substituted(expr, &args, ty, scope),
            _ => {
                let kind = self.monomorphic(expr, scope);
                self.push(kind, own_ty, span)
            }
        };
        self.project(value, rest, ty, scope, span)
    }

    fn instantiation(&mut self, expr: &'a core::Expr, scope: ScopeId) -> Option<(&'a core::Expr, Arg)> {
        match &expr.kind {
            Core::LocApp(function, loc) => Some((function, Arg::Loc(self.loc(*loc, scope)))),
            Core::TyApp(function, arg) => Some((function, Arg::Type(self.ty(arg, scope)))),
            _ => None,
        }
    }

    /// How many arguments the expression needs before it can be translated without a product.
    fn quantifiers_taken(&self, expr: &core::Expr, scope: ScopeId) -> usize {
        match &expr.kind {
            Core::Global(global) => self.binders(*global).len(),
            Core::Local(local) => match self.meaning(scope, *local) {
                Meaning::Var(_) => 0,
                Meaning::Scheme(scheme) => self.schemes[scheme].binders.len(),
            },
            Core::LocAbs(..) | Core::TyAbs(..) => 1,
            _ => 0,
        }
    }

    /// The body of an abstraction with as many arguments put in as it has binders for.
    fn substituted(&mut self, mut expr: &'a core::Expr, mut args: &[Arg], ty: Ty, scope: ScopeId) -> ExprId {
        let mut bound = Vec::new();
        while let (Some((binder, body)), Some((&arg, rest))) = (abstraction(expr), args.split_first()) {
            bound.push((binder, arg));
            (expr, args) = (body, rest);
        }
        let scope = self.inner_scope(scope, bound);
        let body = self.applied(expr, args.to_vec(), ty, scope);
        self.leave(scope);
        body
    }

    fn all(&mut self, exprs: &'a [core::Expr], scope: ScopeId) -> Vec<ExprId> {
        exprs.iter().map(|expr| self.expr(expr, scope)).collect()
    }

    fn monomorphic(&mut self, expr: &'a core::Expr, scope: ScopeId) -> ExprKind {
        match &expr.kind {
            Core::Literal(literal) => ExprKind::Literal(literal.clone()),
            Core::Lam { loc, params, body } => ExprKind::Lam {
                loc: self.loc(*loc, scope),
                polymorphic: matches!(loc, core::Loc::Var(_)),
                constructor: expr.is_constructor(),
                params: params.iter().map(|&param| self.bind(param, scope)).collect(),
                body: self.expr(body, scope),
            },
            Core::App(function, args) => ExprKind::App {
                waits: self.calls.waits(function, args),
                function: self.expr(function, scope),
                args: self.all(args, scope),
            },
            Core::Construct { tag, fields } => {
                ExprKind::Construct { tag: *tag, fields: self.all(fields, scope) }
            }
            Core::Chain { tag, items, tail } => {
                ExprKind::Chain { tag: *tag, items: self.all(items, scope), tail: self.expr(tail, scope) }
            }
            Core::Tuple(items) => ExprKind::Tuple(self.all(items, scope)),
            Core::Block(stmts, result) => ExprKind::Block(
                stmts.iter().map(|stmt| self.stmt(stmt, scope)).collect(),
                self.expr(result, scope),
            ),
            Core::If(parts) => ExprKind::If(parts.each_ref().map(|part| self.expr(part, scope))),
            Core::Case(scrutinee, arms) => {
                let value = self.expr(scrutinee, scope);
                let ty = self.out.exprs[value].ty;
                let arms = arms.iter().map(|arm| Arm {
                    pattern: self.pattern(&arm.pattern, &scrutinee.ty, ty, scope),
                    guard: arm.guard.as_ref().map(|guard| self.expr(guard, scope)),
                    body: self.expr(&arm.body, scope),
                });
                ExprKind::Case(value, arms.collect())
            }
            Core::Prim(prim, args) => ExprKind::Prim(*prim, self.all(args, scope)),
            Core::Local(_)
            | Core::Global(_)
            | Core::LocAbs(..)
            | Core::TyAbs(..)
            | Core::LocApp(..)
            | Core::TyApp(..) => {
                unreachable!("`applied` handles names and quantifiers")
            }
        }
    }

    fn bind(&mut self, local: LocalId, scope: ScopeId) -> VarId {
        let info = &self.core.locals[local];
        let ty = self.ty(&info.ty, scope);
        let var = self.out.vars.push(Var { name: info.name.clone(), args: Vec::new(), ty });
        self.define(scope, local, Meaning::Var(var));
        var
    }

    fn stmt(&mut self, stmt: &'a core::Stmt, scope: ScopeId) -> Stmt {
        let (pattern, value) = match stmt {
            core::Stmt::Rec(local, value) => {
                return Stmt::Group(self.declare_scheme(*local, value, true, scope));
            }
            core::Stmt::Let(pattern, value) => (pattern, value),
        };
        // The eager translation keeps the paper's pair for a local location abstraction.
        let by_instance = match abstraction(value) {
            Some((Binder::Loc(_), _)) => self.options.dispatch != Dispatch::MonoEager,
            other => other.is_some(),
        };
        if let (core::PatternKind::Bind(local), true) = (&pattern.kind, by_instance) {
            return Stmt::Group(self.declare_scheme(*local, value, false, scope));
        }
        let translated = self.expr(value, scope);
        let ty = self.out.exprs[translated].ty;
        Stmt::Let(self.pattern(pattern, &value.ty, ty, scope), translated)
    }

    fn pattern(&mut self, pattern: &core::Pattern, source: &core::Type, ty: Ty, scope: ScopeId) -> Pattern {
        self.subpattern(pattern, source, ty, scope, &mut FxHashMap::default())
    }

    /// Alternatives share the variables in `bound`.
    fn subpattern(
        &mut self,
        pattern: &core::Pattern,
        source: &core::Type,
        ty: Ty,
        scope: ScopeId,
        bound: &mut FxHashMap<LocalId, VarId>,
    ) -> Pattern {
        let mut parts = |patterns: &[core::Pattern], tag: u32| {
            let types = self.out.types.fields(ty, tag);
            let blank = |(part, &ty): (&core::Pattern, _)| Pattern {
                kind: PatternKind::Wildcard,
                ty,
                span: part.span,
            };
            let mut parts: Vec<Pattern> = patterns.iter().zip(types.iter()).map(blank).collect();
            for (index, part, source) in self.core.met_parts(source, tag, patterns) {
                let ty = self.passing_ty(&source, scope);
                parts[index] = self.subpattern(part, &source, ty, scope, bound);
            }
            parts
        };
        let kind = match &pattern.kind {
            core::PatternKind::Wildcard => PatternKind::Wildcard,
            core::PatternKind::Literal(literal) => PatternKind::Literal(literal.clone()),
            core::PatternKind::Tuple(items) => PatternKind::Tuple(parts(items, 0)),
            core::PatternKind::Construct { tag, fields } => {
                PatternKind::Construct { tag: *tag, fields: parts(fields, *tag) }
            }
            core::PatternKind::Bind(local) => {
                PatternKind::Bind(*bound.entry(*local).or_insert_with(|| self.bind(*local, scope)))
            }
            core::PatternKind::Or(all) => PatternKind::Or(
                all.iter().map(|each| self.subpattern(each, source, ty, scope, bound)).collect(),
            ),
            core::PatternKind::Named(both) => PatternKind::Named(Box::new(
                both.each_ref().map(|part| self.subpattern(part, source, ty, scope, bound)),
            )),
        };
        Pattern { kind, ty, span: pattern.span }
    }
}
