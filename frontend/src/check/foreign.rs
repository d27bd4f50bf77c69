//! A `foreign` item is the lambda around `Prim::Foreign`. `rules/foreign.rs` says which types it may have.

use cranelift_entity::EntityRef;

use super::Checker;
use super::term::{Term, TermKind};
use crate::Span;
use crate::core::{Builtin, Literal, Prim};
use crate::library;
use crate::resolve::Resolution;
use crate::syntax::ast::Name;
use crate::types::{Head, Instance, Ty};

impl Checker<'_> {
    pub(super) fn foreign(&mut self, name: Name, expected: Option<Ty>, span: Span) -> Term {
        let (Resolution::Global(id), Some(mut ty)) = (self.program.resolutions[name.id], expected) else {
            return Term::error(span);
        };
        let (mut params, mut arguments) = (Vec::new(), Vec::new());
        while let Some(function) = self.types.as_function(ty) {
            let (param, argument) = self.temporary(function.param, span);
            params.push((function.location, param));
            arguments.push(argument);
            ty = function.result;
        }
        let [int, string] =
            [Builtin::Int, Builtin::String].map(|it| self.types.applied(Head::Builtin(it), &[], &[]));
        let literal = |literal, ty| Term::new(TermKind::Literal(literal), ty, span);
        arguments.push(literal(Literal::Unit, Ty::UNIT));
        let tuple =
            self.types.applied(Head::Tuple, &[], &Vec::from_iter(arguments.iter().map(|each| each.ty)));
        let operands = vec![
            Term::new(TermKind::Tuple(arguments), tuple, span),
            literal(Literal::Int(id.index() as i64), int),
            literal(Literal::String(self.program.text(name).into()), string),
        ];
        let call = |ty| Term::new(TermKind::Prim(Prim::Foreign, operands), ty, span);
        let body = match self.subscription_maker(ty, span) {
            Some(maker) => maker.applied(call(string), ty, span),
            None => call(ty),
        };
        params.into_iter().rfold(body, |body, (location, param)| self.lambda_term(location, param, body))
    }

    /// If the type is a `Sub`, the function that makes one from the name of its source.
    fn subscription_maker(&mut self, ty: Ty, span: Span) -> Option<Term> {
        let (Head::Data(data), _, &[message]) = self.types.as_applied(ty)? else { return None };
        let (maker, data) = (*self.program.predefined.get(library::FOREIGN_SUB)?, &self.program.datas[data]);
        (data.module == self.program.globals[maker].module).then(|| {
            let maker = Term::new(TermKind::Global(maker), self.global_types[maker], span);
            self.instantiate_with(maker, vec![Instance::Ty(message)])
        })
    }
}
