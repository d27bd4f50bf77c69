//! Warnings about tests that would pass without testing anything.

use super::error::RuleError;
use super::walk::{named_global, walk};
use crate::core::{Builtin, Expr, ExprKind, Program, Stmt, Type, TypeKind};
use crate::library;
use crate::report::Reports;

pub fn check(program: &Program, reports: &mut Reports) {
    for (id, test) in program.globals.iter().filter(|(_, global)| global.test.is_some()) {
        if let Some(body) = test.definition.expr().and_then(last_statement)
            && matches!(body.ty.kind(), TypeKind::Data(data, ..) if *data == program.bool_data)
        {
            reports.push(RuleError::UncheckedCondition.at(body.span));
        }
        walk(program, id, &mut |expr, _| {
            if let Some(named) = named_global(expr).map(|named| &program.globals[named])
                && named.library
                && (named.module.as_str(), named.name.as_str()) == (library::TEST, "forAll")
                && let ExprKind::TyApp(_, values) = &expr.kind
                && has_unit(values)
            {
                reports.push(RuleError::PropertyOverUnit.at(expr.span));
            }
        });
    }
}

/// The `e` of `\_. do { e; () }`.
fn last_statement(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Lam { body, .. } => last_statement(body),
        ExprKind::Block(stmts, result) => last_statement(result).or(match stmts.last()? {
            Stmt::Let(_, value) | Stmt::Rec(_, value) => Some(value),
        }),
        _ => None,
    }
}

fn has_unit(ty: &Type) -> bool {
    matches!(ty.kind(), TypeKind::Builtin(Builtin::Unit, ..)) || ty.children().any(has_unit)
}
