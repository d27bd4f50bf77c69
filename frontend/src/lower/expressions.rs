//! Lowers terms, and puts lambdas and calls in the form that decides the number of round trips.

use super::Lowerer;
use super::narrowing::{Scrutinee, exhausted};
use super::types::Fault;
use crate::Span;
use crate::check::term::{self, Statement, Term, TermKind};
use crate::core::{
    Arg, Arm, Binder, Expr, ExprKind, Loc, LocalId, Pattern, PatternKind, Prim, Stmt, Type, TypeKind,
};
use crate::types::{Instance, Location, Ty};

impl Lowerer<'_> {
    /// With `as_value`, the term is a value in the source and must stay one.
    pub(super) fn expr(&mut self, term: Term, as_value: bool) -> Expr {
        let (ty, span) = (self.types.ty(term.ty), term.span);
        let kind = match term.kind {
            TermKind::Error => {
                self.types.fault = self.types.fault.max(Some(Fault::Error));
                return self.unit(span);
            }
            TermKind::Local(local) => match self.inlined.remove(&local) {
                Some(value) => return value,
                None => ExprKind::Local(local),
            },
            TermKind::Itself(local) => return self.itself(local, term.ty, span),
            TermKind::Global(global) => ExprKind::Global(global),
            TermKind::Literal(literal) => ExprKind::Literal(literal),
            TermKind::Lambda(location, param, body) => self.lambda(location, param, *body, &ty),
            TermKind::Closure(captured, lambda) => return self.closure(captured, *lambda, as_value),
            TermKind::Apply(function, arguments) => self.application(*function, arguments),
            TermKind::Abstract(binders, body) => return self.abstraction(&binders, *body, span),
            TermKind::Instantiate(inner, instances) => {
                return self.instantiation(*inner, &instances, ty, as_value);
            }
            TermKind::Construct(tag, fields) => {
                ExprKind::Construct { tag, fields: self.all(fields, as_value) }
            }
            TermKind::Chain(tag, items, tail) => ExprKind::Chain {
                tag,
                items: self.all(items, as_value),
                tail: Box::new(self.expr(*tail, as_value)),
            },
            TermKind::Tuple(items) => ExprKind::Tuple(self.all(items, as_value)),
            TermKind::Block(statements, result) => return self.block(statements, *result, span),
            TermKind::If(branches, otherwise) => return self.conditional(branches, *otherwise, span),
            TermKind::Case(scrutinee, arms) => self.case(*scrutinee, arms, span),
            TermKind::Prim(prim, arguments) => ExprKind::Prim(prim, self.all(arguments, false)),
            TermKind::Append(operands) => self.append(*operands, &ty, span),
            TermKind::Interpolated(value) => return self.interpolated(*value, ty),
            TermKind::Field(record, label) => self.field(*record, label, span),
            TermKind::Update(record, fields) => self.update(*record, fields, span),
        };
        Expr { kind, ty, span }
    }

    fn all(&mut self, terms: Vec<Term>, as_value: bool) -> Vec<Expr> {
        terms.into_iter().map(|term| self.expr(term, as_value)).collect()
    }

    /// All that follows a `let?` becomes a branch of a `case`.
    fn block(&mut self, statements: Vec<Statement>, result: Term, span: Span) -> Expr {
        let (mut stmts, mut unwraps) = (Vec::new(), Vec::new());
        for statement in statements {
            match statement {
                Statement::Rec(local, function) => stmts.push(Stmt::Rec(local, self.expr(function, true))),
                Statement::Let(pattern, value) => {
                    let value = self.expr(value, false);
                    self.check_irrefutable(&pattern, &value.ty);
                    stmts.push(Stmt::Let(pattern, value));
                }
                Statement::Unwrap(pattern, value) => {
                    unwraps.push((std::mem::take(&mut stmts), pattern, self.expr(value, false)));
                }
            }
        }
        let after = |stmts: Vec<Stmt>, result: Expr| match stmts.is_empty() {
            true => result,
            false => Expr { ty: result.ty.clone(), kind: ExprKind::Block(stmts, Box::new(result)), span },
        };
        let last = after(stmts, self.expr(result, false));
        unwraps
            .into_iter()
            .rfold(last, |rest, (stmts, pattern, value)| after(stmts, self.unwrap(pattern, value, rest)))
    }

    fn conditional(&mut self, branches: Vec<(Term, Term)>, otherwise: Term, span: Span) -> Expr {
        let lower = |(condition, result)| (self.expr(condition, false), self.expr(result, false));
        let branches: Vec<(Expr, Expr)> = branches.into_iter().map(lower).collect();
        branches.into_iter().rfold(self.expr(otherwise, false), |otherwise, (condition, result)| Expr {
            ty: result.ty.clone(),
            kind: ExprKind::If(Box::new([condition, result, otherwise])),
            span,
        })
    }

    fn case(&mut self, scrutinee: Term, arms: Vec<term::Arm>, span: Span) -> ExprKind {
        let (subjects, scrutinee) = (Scrutinee::of(&scrutinee), self.expr(scrutinee, false));
        let (outer, mut earlier) = (self.facts.len(), Vec::new());
        let arm = |term::Arm { pattern, guard, body }| {
            self.narrow(&subjects, &pattern, &earlier);
            let (guard, body) = (guard.map(|guard| self.expr(guard, false)), self.expr(body, false));
            self.facts.truncate(outer);
            earlier.extend(exhausted(&pattern).into_iter().filter(|_| guard.is_none()));
            Arm { pattern, guard, body }
        };
        let arms: Vec<Arm> = arms.into_iter().map(arm).collect();
        self.check_exhaustive(&arms, &scrutinee.ty, span.to(scrutinee.span));
        ExprKind::Case(Box::new(scrutinee), arms)
    }

    /// Joins directly nested lambdas of one location. A pattern that cannot fail moves past the later
    /// parameters; one that can is an effect, and ends the lambda.
    fn lambda(&mut self, location: Location, pattern: Pattern, body: Term, ty: &Type) -> ExprKind {
        let loc = self.types.loc(location);
        let outer = std::mem::replace(&mut self.here, loc);
        let body = self.expr(body, false);
        self.here = outer;
        let param_ty = ty.children().next().unwrap_or(ty);
        let always_matches = self.check_irrefutable(&pattern, param_ty);
        let (param, unpacking) = match pattern.kind {
            PatternKind::Bind(local) => (local, None),
            PatternKind::Wildcard | PatternKind::Literal(crate::core::Literal::Unit) => {
                (self.temporary("unused", param_ty.clone(), pattern.span).0, None)
            }
            _ => {
                let (param, mention) = self.temporary("argument", param_ty.clone(), pattern.span);
                (param, Some(Stmt::Let(pattern, mention)))
            }
        };
        let (mut params, body) = match body.kind {
            ExprKind::Lam { loc: inner, params, body } if inner == loc && always_matches => (params, *body),
            _ => (Vec::with_capacity(1), body),
        };
        params.insert(0, param);
        ExprKind::Lam { loc, params, body: Box::new(preceded(Vec::from_iter(unpacking), body)) }
    }

    /// What it captures is evaluated outside the lambda, so that it does not move to another tier. A value
    /// cannot start with statements, but then what it captures are values too, and go inside.
    fn closure(&mut self, captured: Vec<(LocalId, Term)>, lambda: Term, as_value: bool) -> Expr {
        let mut stmts = Vec::new();
        for (local, term) in captured {
            let value = self.expr(term, as_value);
            if as_value || matches!(value.kind, ExprKind::Local(_)) {
                self.inlined.insert(local, value);
            } else {
                stmts.push(binding(local, value));
            }
        }
        preceded(stmts, self.expr(lambda, false))
    }

    fn is_fail(&self, term: &Term) -> bool {
        matches!(term.kind, TermKind::Global(global) if self.program.is_predefined(global, "fail"))
    }

    fn application(&mut self, function: Term, arguments: Vec<Term>) -> ExprKind {
        let fails = matches!(&function.kind, TermKind::Instantiate(inner, _) if self.is_fail(inner));
        let function = self.expr(function, false);
        let mut arguments = self.all(arguments, false);
        match function.kind {
            ExprKind::Lam { loc, body, .. } if fails && loc == self.here => {
                let failure = ExprKind::Prim(Prim::Fail, vec![arguments.remove(0)]);
                if arguments.is_empty() {
                    failure
                } else {
                    ExprKind::App(Box::new(Expr { kind: failure, ..*body }), arguments)
                }
            }
            _ => self.across_quantifiers(function, arguments),
        }
    }

    fn abstraction(&mut self, binders: &[Binder], body: Term, span: Span) -> Expr {
        let abstraction = binders.iter().rfold(self.expr(body, true), |body, &binder| Expr {
            ty: Type::forall(binder, &body.ty),
            kind: match binder {
                Binder::Loc(var) => ExprKind::LocAbs(var, Box::new(body)),
                Binder::Type(var) => ExprKind::TyAbs(var, Box::new(body)),
            },
            span,
        });
        passed_on(&abstraction, binders).cloned().unwrap_or(abstraction)
    }

    /// `fail` becomes a lambda at each mention, so that a failure has the position of that mention.
    fn instantiation(&mut self, inner: Term, instances: &[Instance], ty: Type, as_value: bool) -> Expr {
        if self.is_fail(&inner)
            && let TypeKind::Fun(param, loc, result) = ty.kind()
        {
            let span = inner.span;
            let (message, mention) = self.temporary("message", param.clone(), span);
            let body =
                Box::new(Expr { kind: ExprKind::Prim(Prim::Fail, vec![mention]), ty: result.clone(), span });
            return Expr { kind: ExprKind::Lam { loc: *loc, params: vec![message], body }, ty, span };
        }
        let mut expr = self.expr(inner, as_value);
        for (index, instance) in instances.iter().enumerate() {
            let arg = match *instance {
                Instance::Location(location) => Arg::Loc(self.types.loc(location)),
                Instance::Ty(ty) => Arg::Type(self.types.ty(ty)),
            };
            expr = self.instantiate(expr, arg, (index + 1 == instances.len()).then(|| ty.clone()));
        }
        expr
    }

    /// `ty` is the type that results, if the caller has it.
    pub(super) fn instantiate(&mut self, expr: Expr, arg: Arg, ty: Option<Type>) -> Expr {
        let (span, ty) = (expr.span, ty.unwrap_or_else(|| self.types.instantiate(&expr.ty, &arg)));
        let kind = match arg {
            Arg::Loc(loc) => ExprKind::LocApp(Box::new(expr), loc),
            Arg::Type(arg) => ExprKind::TyApp(Box::new(expr), arg),
        };
        Expr { kind, ty, span }
    }

    /// A local function in its own body is at the very variables that it was then generalised over.
    fn itself(&mut self, local: LocalId, inferred: Ty, span: Span) -> Expr {
        let types = &self.types.types;
        let count =
            types.quantifiers(self.typed_locals[local].ty).count() - types.quantifiers(inferred).count();
        let binders: Vec<Binder> =
            types.quantifiers(self.typed_locals[local].ty).take(count).map(|pair| pair.0).collect();
        let mention = Expr { kind: ExprKind::Local(local), ty: self.locals[local].ty.clone(), span };
        binders.into_iter().fold(mention, |expr, binder| {
            let arg = match binder {
                Binder::Loc(var) => Arg::Loc(Loc::Var(var)),
                Binder::Type(var) => Arg::Type(Type::new(TypeKind::Var(var))),
            };
            self.instantiate(expr, arg, None)
        })
    }
}

pub(super) fn binding(local: LocalId, value: Expr) -> Stmt {
    Stmt::Let(Pattern { kind: PatternKind::Bind(local), span: value.span }, value)
}

/// The expression with these statements before it.
fn preceded(mut stmts: Vec<Stmt>, expr: Expr) -> Expr {
    if stmts.is_empty() {
        return expr;
    }
    let (ty, span) = (expr.ty.clone(), expr.span);
    let result = match expr.kind {
        ExprKind::Block(later, result) => {
            stmts.extend(later);
            result
        }
        _ => Box::new(expr),
    };
    Expr { kind: ExprKind::Block(stmts, result), ty, span }
}

/// The variable that `{l}. @a. x {l} @a` only passes on. As a value of its own, the abstraction would give all that
/// pass through it each other's instances.
fn passed_on<'e>(abstraction: &'e Expr, binders: &[Binder]) -> Option<&'e Expr> {
    let mut expr = abstraction;
    while let ExprKind::LocAbs(_, body) | ExprKind::TyAbs(_, body) = &expr.kind {
        expr = body;
    }
    for &binder in binders.iter().rev() {
        expr = match (&expr.kind, binder) {
            (ExprKind::LocApp(inner, loc), Binder::Loc(var)) if *loc == Loc::Var(var) => inner,
            (ExprKind::TyApp(inner, ty), Binder::Type(var)) if matches!(ty.kind(), TypeKind::Var(it) if *it == var) => {
                inner
            }
            _ => return None,
        };
    }
    (matches!(expr.kind, ExprKind::Local(_)) && expr.ty == abstraction.ty).then_some(expr)
}
