//! Patterns. They hold no types, so they go straight to core.

use super::Checker;
use super::annotations::Unbound;
use super::error::TypeError;
use super::expressions::literal_type;
use crate::Span;
use crate::core::{DataId, Pattern, PatternKind};
use crate::resolve::Resolution;
use crate::syntax::ast::{self, Name, Path};
use crate::types::{Head, Printer, Ty};

impl Checker<'_> {
    /// `ty` is the type of the value that the pattern meets.
    pub(super) fn pattern(&mut self, pattern: &ast::Pattern, ty: Ty) -> Pattern {
        let span = pattern.span;
        let kind = match &pattern.kind {
            ast::PatternKind::Wildcard => PatternKind::Wildcard,
            ast::PatternKind::Bind(name) => self.bind_local(*name, ty),
            ast::PatternKind::Literal(literal) => {
                self.require_pattern(literal_type(literal), ty, span);
                PatternKind::Literal(literal.clone())
            }
            ast::PatternKind::Tuple(items) => {
                let types = self.tuple_items(items.len(), ty, span);
                PatternKind::Tuple(items.iter().zip(types).map(|(item, ty)| self.pattern(item, ty)).collect())
            }
            ast::PatternKind::Constructor(path, fields) => self.constructor_pattern(path, fields, ty, span),
            ast::PatternKind::Record(path, fields) => self.record_pattern(path, fields, ty, span),
            ast::PatternKind::List(items, tail) => {
                return self.list_pattern(items, tail.as_deref(), ty, span);
            }
            ast::PatternKind::Or(alternatives) => PatternKind::Or(
                alternatives.iter().map(|alternative| self.pattern(alternative, ty)).collect(),
            ),
            ast::PatternKind::Named(name, inner) => {
                let name = Pattern { kind: self.bind_local(*name, ty), span: name.span };
                PatternKind::Named(Box::new([name, self.pattern(inner, ty)]))
            }
            ast::PatternKind::Annotated(inner, written) => {
                let written = self.written_type(written, Unbound::Infer);
                self.require_pattern(written, ty, span);
                return self.pattern(inner, written);
            }
        };
        Pattern { kind, span }
    }

    pub(super) fn bind_local(&mut self, name: Name, ty: Ty) -> PatternKind {
        let Resolution::Local(local) = self.program.resolutions[name.id] else {
            return PatternKind::Wildcard;
        };
        let (first, first_ty) = (self.program.locals[local].name, self.locals[local].ty);
        if first.id == name.id {
            self.locals[local].ty = ty;
        } else if self.types.unify(ty, first_ty).is_err() {
            let mut printer = Printer::new(&self.types, self.program, &[ty, first_ty]);
            let types = [ty, first_ty].map(|ty| printer.ty(ty));
            let error =
                TypeError::AlternativesDiffer { name: self.text(name.symbol), types, first: first.span };
            self.report(error, name.span);
        }
        self.note_name(name.span, ty);
        PatternKind::Bind(local)
    }

    fn tuple_items(&mut self, count: usize, ty: Ty, span: Span) -> Vec<Ty> {
        if let Some((Head::Tuple, _, items)) = self.types.as_applied(ty)
            && items.len() == count
        {
            return items.to_vec();
        }
        let items: Vec<Ty> = (0..count).map(|_| self.unknown()).collect();
        let tuple = self.types.applied(Head::Tuple, &[], &items);
        if self.require_pattern(tuple, ty, span) { items } else { vec![Ty::ERROR; count] }
    }

    /// The instance of `data` that a pattern of one of its constructors meets, or else the error type.
    fn matched_instance(&mut self, data: DataId, ty: Ty, span: Span) -> Ty {
        if self.types.head(ty) == Some(Head::Data(data)) {
            return ty;
        }
        let instance = self.unknown_instance(data, span);
        if self.require_pattern(instance, ty, span) { instance } else { Ty::ERROR }
    }

    /// The constructor's tag, and the instance of its data type that it meets.
    fn matched_constructor(&mut self, path: &Path, ty: Ty, span: Span) -> (u32, Ty) {
        let Resolution::Constructor(data, tag) = self.program.resolution(path) else {
            self.failed = true;
            return (0, Ty::ERROR);
        };
        (tag, self.matched_instance(data, ty, span))
    }

    fn constructor_pattern(
        &mut self,
        path: &Path,
        fields: &[ast::Pattern],
        ty: Ty,
        span: Span,
    ) -> PatternKind {
        let (tag, instance) = self.matched_constructor(path, ty, span);
        let mut types = self.field_types(instance, tag);
        if types.len() != fields.len() {
            if !self.types.is_error(instance) {
                let name = self.text(path.name.symbol);
                self.report(TypeError::PatternArity { name, wanted: types.len(), given: fields.len() }, span);
            }
            types = vec![Ty::ERROR; fields.len()];
        }
        PatternKind::Construct {
            tag,
            fields: fields.iter().zip(types).map(|(field, ty)| self.pattern(field, ty)).collect(),
        }
    }

    fn record_pattern(
        &mut self,
        path: &Path,
        named: &[(Name, ast::Pattern)],
        ty: Ty,
        span: Span,
    ) -> PatternKind {
        let (tag, instance) = self.matched_constructor(path, ty, span);
        let types = self.field_types(instance, tag);
        let mut fields = vec![Pattern { kind: PatternKind::Wildcard, span }; types.len()];
        let positions = self.field_positions(instance, tag, named.iter().map(|(label, _)| *label));
        for ((_, field), position) in named.iter().zip(positions) {
            match position {
                Some(position) => fields[position] = self.pattern(field, types[position]),
                None => drop(self.pattern(field, Ty::ERROR)),
            }
        }
        PatternKind::Construct { tag, fields }
    }

    fn list_pattern(
        &mut self,
        items: &[ast::Pattern],
        tail: Option<&ast::Pattern>,
        ty: Ty,
        span: Span,
    ) -> Pattern {
        if let ([], Some(tail)) = (items, tail) {
            return self.pattern(tail, ty);
        }
        let (tag, instance) = match self.list_constructor(!items.is_empty(), span) {
            Some((data, tag)) => (tag, self.matched_instance(data, ty, span)),
            None => (0, Ty::ERROR),
        };
        let mut fields = Vec::new();
        if let [first, rest @ ..] = items {
            let [item_ty, rest_ty] = self.field_types(instance, tag).try_into().unwrap_or([Ty::ERROR; 2]);
            fields = vec![self.pattern(first, item_ty), self.list_pattern(rest, tail, rest_ty, span)];
        }
        Pattern { kind: PatternKind::Construct { tag, fields }, span }
    }
}
