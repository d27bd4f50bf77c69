//! A call with a quantifier between its arguments, which is to make one round trip like any other.
//!
//! `f a {l} b` becomes `(\loc: g x. g x {l}) f a b`, where `loc` is the location of `f`. That is a plain call with
//! three arguments, and the instantiation happens where `f` has run.

use super::Lowerer;
use crate::core::{Arg, Expr, ExprKind, Loc, Type, TypeKind, is_pure};

impl Lowerer<'_> {
    /// `function` applied to `arguments`, as one call if the function is an instance of a call's result.
    pub(super) fn across_quantifiers(&mut self, function: Expr, arguments: Vec<Expr>) -> ExprKind {
        let Some((loc, count)) = self.shared_message(&function, &arguments) else {
            return ExprKind::App(Box::new(function), arguments);
        };
        let (result, span) = (function.ty.clone(), function.span);
        let (call, instances) = split_instances(function);
        let ExprKind::App(callee, mut earlier) = call.kind else {
            unreachable!("only a call shares a message")
        };
        let sent = earlier.split_off(earlier.len() - count);
        let callee = match arrows(&callee.ty).take(earlier.len()).last() {
            Some((_, ty)) => Expr { ty: ty.clone(), kind: ExprKind::App(callee, earlier), span },
            None => *callee,
        };
        let operands: Vec<Expr> = std::iter::once(callee).chain(sent).collect();
        let names = std::iter::once("function").chain(std::iter::repeat("argument"));
        let (params, mut mentions): (Vec<_>, Vec<_>) = operands
            .iter()
            .zip(names)
            .map(|(operand, name)| self.temporary(name, operand.ty.clone(), span))
            .unzip();
        let call = Expr { kind: ExprKind::App(Box::new(mentions.remove(0)), mentions), ..call };
        let body = instances.into_iter().rfold(call, |inner, (arg, ty)| {
            let kind = match arg {
                Arg::Loc(loc) => ExprKind::LocApp(Box::new(inner), loc),
                Arg::Type(arg) => ExprKind::TyApp(Box::new(inner), arg),
            };
            Expr { kind, ty, span }
        });
        let arrow = |result, operand: &Expr| Type::new(TypeKind::Fun(operand.ty.clone(), loc, result));
        let ty = operands.iter().rfold(result, arrow);
        let wrapper = Expr { kind: ExprKind::Lam { loc, params, body: Box::new(body) }, ty, span };
        ExprKind::App(Box::new(wrapper), operands.into_iter().chain(arguments).collect())
    }

    /// If the next argument may go where the last one before the quantifier did: that location, and how many of
    /// the earlier arguments go there together.
    fn shared_message(&self, function: &Expr, arguments: &[Expr]) -> Option<(Loc, usize)> {
        let mut call = function;
        while let ExprKind::LocApp(inner, _) | ExprKind::TyApp(inner, _) = &call.kind {
            call = inner;
        }
        let ExprKind::App(callee, earlier) = &call.kind else { return None };
        let locs: Vec<Loc> = arrows(&callee.ty).take(earlier.len()).map(|(loc, _)| loc).collect();
        let (loc, next) = (*locs.get(earlier.len() - 1)?, arrows(&function.ty).next()?.0);
        let differ = matches!((loc, next), (Loc::Tier(one), Loc::Tier(other)) if one != other);
        // An argument with an effect can go early only if the function is known to do nothing before it has that one.
        let may_be_known =
            matches!(callee.erased().kind, ExprKind::Global(_) | ExprKind::Local(_) | ExprKind::Lam { .. });
        if loc == self.here || differ || !(may_be_known || is_pure(&self.datas, arguments.first()?)) {
            return None;
        }
        let joins = |&index: &usize| locs[index - 1] == loc && is_pure(&self.datas, &earlier[index]);
        Some((loc, 1 + (1..earlier.len()).rev().take_while(joins).count()))
    }
}

/// The location and the result of each arrow of a curried function.
fn arrows(mut ty: &Type) -> impl Iterator<Item = (Loc, &Type)> {
    std::iter::from_fn(move || {
        let TypeKind::Fun(_, loc, result) = ty.kind() else { return None };
        ty = result;
        Some((*loc, result))
    })
}

/// What is instantiated, and each argument with the type that it leaves, outermost first.
fn split_instances(mut expr: Expr) -> (Expr, Vec<(Arg, Type)>) {
    let mut instances = Vec::new();
    loop {
        let (inner, arg) = match expr.kind {
            ExprKind::LocApp(inner, loc) => (inner, Arg::Loc(loc)),
            ExprKind::TyApp(inner, ty) => (inner, Arg::Type(ty)),
            _ => return (expr, instances),
        };
        instances.push((arg, expr.ty));
        expr = *inner;
    }
}
