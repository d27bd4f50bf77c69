//! `++` and interpolation, whose meanings depend on types.

use super::Lowerer;
use super::error::LowerError;
use crate::check::term::Term;
use crate::core::{Arg, Builtin, Expr, ExprKind, Prim, Type, TypeKind};
use crate::{Span, library};

impl Lowerer<'_> {
    pub(super) fn append(&mut self, operands: [Term; 2], ty: &Type, span: Span) -> ExprKind {
        let operands = operands.map(|operand| self.expr(operand, false)).into();
        let (TypeKind::Data(_, _, items), Some(&global)) =
            (ty.kind(), self.program.predefined.get(library::APPEND))
        else {
            return ExprKind::Prim(Prim::Concat, operands);
        };
        let append =
            Expr { kind: ExprKind::Global(global), ty: self.types.ty(self.global_types[global]), span };
        let instances = [Arg::Loc(self.here), Arg::Type(items[0].clone())];
        let append = instances.into_iter().fold(append, |append, arg| self.instantiate(append, arg, None));
        ExprKind::App(Box::new(append), operands)
    }

    pub(super) fn interpolated(&mut self, value: Term, string: Type) -> Expr {
        let value = self.expr(value, false);
        if value.ty == string {
            return value;
        }
        match *value.ty.kind() {
            TypeKind::Var(var) => {
                let name = self.types.types.ty_vars[var].name.clone();
                self.reports.push(LowerError::InterpolatedVariable(name).at(value.span));
            }
            TypeKind::Fun(..) => self.warn(LowerError::InterpolatedFunction, value.span),
            TypeKind::Builtin(Builtin::Ref, ..) => {
                self.warn(LowerError::InterpolatedReference("`!`"), value.span)
            }
            TypeKind::Data(data, ..) if self.program.is_reference_type(data) => self
                .warn(LowerError::InterpolatedReference("its module's `toList` or `toString`"), value.span),
            _ => {}
        }
        Expr { span: value.span, kind: ExprKind::Prim(Prim::Show, vec![value]), ty: string }
    }
}
