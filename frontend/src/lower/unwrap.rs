//! `let? p = e; rest` becomes `case e { Ok p => rest; Err error => Err error }`, or the same for an `Option`.

use super::Lowerer;
use crate::core::{Arm, Expr, ExprKind, Pattern, PatternKind, TypeKind};

impl Lowerer<'_> {
    pub(super) fn unwrap(&mut self, pattern: Pattern, value: Expr, rest: Expr) -> Expr {
        let (span, ty) = (pattern.span, rest.ty.clone());
        let TypeKind::Data(_, _, arguments) = value.ty.kind() else { return rest };
        self.check_irrefutable(&pattern, &arguments[0]);
        let error = arguments.get(1).map(|error| self.temporary("error", error.clone(), span));
        // The prelude declares `None | Some a` and `Ok a | Err e`.
        let (success, failure) = if error.is_some() { (0, 1) } else { (1, 0) };
        let (bound, passed_on) = error
            .map(|(local, mention)| (Pattern { kind: PatternKind::Bind(local), span }, mention))
            .into_iter()
            .unzip();
        let left_with =
            Expr { kind: ExprKind::Construct { tag: failure, fields: passed_on }, ty: ty.clone(), span };
        let arm = |tag, fields, body| Arm {
            pattern: Pattern { kind: PatternKind::Construct { tag, fields }, span },
            guard: None,
            body,
        };
        let arms = vec![arm(success, vec![pattern], rest), arm(failure, bound, left_with)];
        Expr { kind: ExprKind::Case(Box::new(value), arms), ty, span }
    }
}
