//! Which arguments of a call are evaluated before the function is applied to any, and so can share one message.
//!
//! The evaluator and the executables both follow this rule, so they make the same round trips.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::{
    Builtin, Data, DataId, Definition, Expr, ExprKind, Literal, LocalId, Pattern, PatternKind, Prim, Program,
    Stmt, Type, TypeKind,
};

pub struct Calls<'a> {
    program: &'a Program,
    /// How many directly nested parameters each local is known to have.
    parameters: SecondaryMap<LocalId, usize>,
}

impl<'a> Calls<'a> {
    pub fn of(program: &'a Program) -> Calls<'a> {
        let mut calls = Calls { program, parameters: SecondaryMap::new() };
        program
            .globals
            .values()
            .filter_map(|global| global.definition.expr())
            .for_each(|body| calls.note(body));
        calls
    }

    fn note(&mut self, expr: &Expr) {
        if let ExprKind::Block(stmts, _) = &expr.kind {
            for stmt in stmts {
                if let Stmt::Rec(local, value)
                | Stmt::Let(Pattern { kind: PatternKind::Bind(local), .. }, value) = stmt
                {
                    self.parameters[*local] = nested_parameters(value);
                }
            }
        }
        expr.for_each_child(|child| self.note(child));
    }

    /// For each argument, whether the function must have been applied to the earlier ones before it is evaluated.
    pub fn waits(&self, function: &Expr, args: &[Expr]) -> Vec<bool> {
        let known = self.known(function, args);
        let waits = |(index, arg)| index >= known.max(1) && !is_pure(&self.program.datas, arg);
        args.iter().enumerate().map(waits).collect()
    }

    /// How many arguments the function is known to take before it does anything.
    fn known(&self, function: &Expr, args: &[Expr]) -> usize {
        let own = self.parameters(function);
        if passes_on(function) { own.max(1 + self.parameters(&args[0])) } else { own }
    }

    fn parameters(&self, function: &Expr) -> usize {
        match &function.erased().kind {
            ExprKind::Global(global) => match &self.program.globals[*global].definition {
                Definition::Constant(value) => nested_parameters(value),
                _ => 0,
            },
            ExprKind::Local(local) => self.parameters[*local],
            ExprKind::App(function, args) => self.known(function, args).saturating_sub(args.len()),
            _ => nested_parameters(function),
        }
    }
}

impl Expr {
    /// The expression without its outer abstractions and instantiations.
    pub fn erased(&self) -> &Expr {
        let mut expr = self;
        while let ExprKind::LocAbs(_, inner)
        | ExprKind::TyAbs(_, inner)
        | ExprKind::LocApp(inner, _)
        | ExprKind::TyApp(inner, _) = &expr.kind
        {
            expr = inner;
        }
        expr
    }
}

/// Whether it is `\f x y. f x y`, perhaps with instantiations around the body.
fn passes_on(function: &Expr) -> bool {
    let ExprKind::Lam { params, body, .. } = &function.kind else { return false };
    let ExprKind::App(callee, args) = &body.erased().kind else { return false };
    let local = |expr: &Expr| if let ExprKind::Local(local) = expr.kind { Some(local) } else { None };
    std::iter::once(&**callee).chain(args).map(local).eq(params.iter().copied().map(Some))
}

fn nested_parameters(expr: &Expr) -> usize {
    match &expr.erased().kind {
        ExprKind::Lam { params, body, .. } => params.len() + nested_parameters(body),
        _ => 0,
    }
}

/// Whether to evaluate it earlier can make no difference.
pub(crate) fn is_pure(datas: &PrimaryMap<DataId, Data>, expr: &Expr) -> bool {
    let mut pure = match &expr.kind {
        ExprKind::Lam { .. } | ExprKind::LocAbs(..) | ExprKind::TyAbs(..) => return true,
        ExprKind::App(..) | ExprKind::Case(..) => false,
        ExprKind::Block(stmts, _) => stmts.iter().all(|stmt| match stmt {
            Stmt::Let(pattern, _) => matches!(pattern.kind, PatternKind::Bind(_) | PatternKind::Wildcard),
            Stmt::Rec(..) => true,
        }),
        ExprKind::Prim(Prim::Div | Prim::Rem, args) => {
            matches!(args[1].kind, ExprKind::Literal(Literal::Int(1..) | Literal::Float(_)))
        }
        ExprKind::Prim(prim, args) if prim.is_comparison() => is_scalar(datas, &args[0].ty),
        ExprKind::Prim(prim, _) => prim.is_pure(),
        _ => true,
    };
    expr.for_each_child(|child| pure = pure && is_pure(datas, child));
    pure
}

fn is_scalar(datas: &PrimaryMap<DataId, Data>, ty: &Type) -> bool {
    match ty.kind() {
        TypeKind::Builtin(builtin, ..) => matches!(builtin, Builtin::Unit | Builtin::Int | Builtin::Float),
        TypeKind::Data(data, _, args) => {
            args.is_empty()
                && datas[*data].constructors.iter().all(|constructor| constructor.fields.is_empty())
        }
        _ => false,
    }
}
