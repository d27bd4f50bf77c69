//! Constructors and lists. To apply a constructor in place is never a call, so it is never remote.

use std::slice::SliceIndex;

use super::Checker;
use super::application::{Input, Step};
use super::error::TypeError;
use super::term::{Term, TermKind};
use crate::Span;
use crate::core::{Binder, DataId};
use crate::resolve::Resolution;
use crate::syntax::ast::{Expr, ExprKind, Path};
use crate::types::{Head, Instance, Ty};

impl Checker<'_> {
    fn data_at(&mut self, data: DataId, instances: &[Instance]) -> Ty {
        let (mut locations, mut arguments) = (Vec::new(), Vec::new());
        for instance in instances {
            match *instance {
                Instance::Location(location) => locations.push(location),
                Instance::Ty(ty) => arguments.push(ty),
            }
        }
        self.types.applied(Head::Data(data), &locations, &arguments)
    }

    /// The data type at its own parameters.
    fn generic_instance(&mut self, data: DataId) -> Ty {
        let instances: Vec<Instance> =
            self.datas[data].params.iter().map(|&param| self.types.mention(param)).collect();
        self.data_at(data, &instances)
    }

    /// The data type with unknowns for all its parameters.
    pub(super) fn unknown_instance(&mut self, data: DataId, span: Span) -> Ty {
        let params = self.datas[data].params.clone();
        let instances: Vec<Instance> =
            params.into_iter().map(|param| self.unknown_for(param, span)).collect();
        self.data_at(data, &instances)
    }

    /// The types of a constructor's fields, where `ty` is an instance of its data type.
    pub(super) fn field_types(&mut self, ty: Ty, tag: u32) -> Vec<Ty> {
        self.field_types_in(ty, tag, ..)
    }

    /// Only those in a range.
    pub(super) fn field_types_in(
        &mut self,
        ty: Ty,
        tag: u32,
        range: impl SliceIndex<[Ty], Output = [Ty]>,
    ) -> Vec<Ty> {
        let Some((Head::Data(data), locations, arguments)) = self.types.as_applied(ty) else {
            return Vec::new();
        };
        let instances = locations.iter().map(|&location| Instance::Location(location));
        let instances = instances.chain(arguments.iter().map(|&argument| Instance::Ty(argument)));
        let data = &self.datas[data];
        let replacements: Vec<(Binder, Instance)> = data.params.iter().copied().zip(instances).collect();
        data.fields[tag as usize][range]
            .iter()
            .map(|&field| self.types.substitute(field, &replacements))
            .collect()
    }

    /// A curried function, whose every arrow may take any location.
    fn constructor_type(&mut self, data: DataId, tag: u32, span: Span) -> Ty {
        let mut ty = self.generic_instance(data);
        for index in (0..self.datas[data].fields[tag as usize].len()).rev() {
            let location = self.unknown_location(span);
            ty = self.types.function(self.datas[data].fields[tag as usize][index], location, ty);
        }
        self.types.quantified(&self.datas[data].params, ty)
    }

    pub(super) fn constructor_application(
        &mut self,
        path: &Path,
        inputs: Vec<Input>,
        expected: Option<Ty>,
        span: Span,
    ) -> Term {
        let Resolution::Constructor(data, tag) = self.program.resolution(path) else {
            return self.apply(Term::error(path.span()), inputs, None, span);
        };
        let whole = self.constructor_type(data, tag, path.span());
        self.note_name(path.name.span, whole);
        let (steps, ty) = self.follow(whole, inputs, expected, path.span(), true);
        let given = steps.into_iter().filter_map(|step| match step {
            Step::Pass(input, function) => Some(self.argument(input, function.param)),
            Step::Instantiate(..) => None,
        });
        let given: Vec<Term> = given.collect();
        match self.types.head(ty) {
            Some(Head::Data(_)) => Term::new(TermKind::Construct(tag, given), ty, span),
            Some(Head::Function) => self.partial_constructor(tag, given, ty, span),
            _ => Term::error(span),
        }
    }

    fn partial_constructor(&mut self, tag: u32, given: Vec<Term>, ty: Ty, span: Span) -> Term {
        let (mut captured, mut params, mut fields) = (Vec::new(), Vec::new(), Vec::new());
        for term in given {
            let (local, mention) = self.temporary(term.ty, term.span);
            captured.push((local, term));
            fields.push(mention);
        }
        let mut result = ty;
        while let Some(function) = self.types.as_function(result) {
            self.types.overflowed |= params.len() > crate::core::Type::MAX_DEPTH;
            if self.types.overflowed {
                return Term::error(span);
            }
            let (param, mention) = self.temporary(function.param, span);
            params.push((function.location, param));
            fields.push(mention);
            result = function.result;
        }
        let body = Term::new(TermKind::Construct(tag, fields), result, span);
        let lambda =
            params.into_iter().rfold(body, |body, (location, param)| self.lambda_term(location, param, body));
        Term::new(TermKind::Closure(captured, Box::new(lambda)), ty, span)
    }

    /// The `Cons` or `Nil` that is in scope, if it has the number of fields that list syntax gives it.
    pub(super) fn list_constructor(&mut self, is_cons: bool, span: Span) -> Option<(DataId, u32)> {
        let module = &self.program.modules[self.module];
        let (resolution, name, wanted) =
            if is_cons { (module.cons, "Cons", 2) } else { (module.nil, "Nil", 0) };
        let Resolution::Constructor(data, tag) = resolution else {
            self.failed = true;
            return None;
        };
        if self.datas[data].fields[tag as usize].len() != wanted {
            let declaration = self.program.datas[data].constructors[tag as usize].name.span;
            self.report(TypeError::ListConstructor { name, wanted, declaration }, span);
            return None;
        }
        Some((data, tag))
    }

    /// `[a, b]` with no tail, and `a :: b :: tail` with one.
    pub(super) fn list(
        &mut self,
        items: &[&Expr],
        tail: Option<&Expr>,
        expected: Option<Ty>,
        span: Span,
    ) -> Term {
        let Some((data, tag)) = self.list_constructor(!items.is_empty(), span) else {
            return Term::error(span);
        };
        // No polymorphic type is inferred for the items, so it comes from what is expected, or from the tail.
        let is_regular = items.is_empty() || self.is_regular(data, tag);
        let expects_list = expected.is_some_and(|expected| self.types.head(expected).is_some());
        let early_tail = tail.filter(|tail| is_regular && !expects_list && has_own_type(tail));
        let early_tail = early_tail.map(|tail| self.infer(tail));
        let ty = match early_tail.as_ref().map(|tail| tail.ty).or(expected) {
            Some(ty) if self.types.head(ty) == Some(Head::Data(data)) && self.types.has_quantifier(ty) => ty,
            _ => self.unknown_instance(data, span),
        };
        if let Some(expected) = expected {
            self.types.unify(ty, expected).ok();
        }
        let &[item_ty, rest_ty] = &self.field_types(ty, tag)[..] else {
            return Term::new(TermKind::Construct(tag, Vec::new()), ty, span);
        };
        // A `Cons` whose second field is of another type, as a lazy one's is, takes one item at a time.
        if !is_regular && items.len() > self.options.max_nesting {
            return self.fail(TypeError::IrregularListTooLong, span);
        }
        let (taken, left) = items.split_at(if is_regular { items.len() } else { 1 });
        let mut terms: Vec<Term> = taken.iter().map(|item| self.check(item, item_ty)).collect();
        let rest = match (early_tail, tail) {
            (Some(tail), _) => self.fit(tail, rest_ty),
            (_, Some(tail)) if left.is_empty() => self.check(tail, rest_ty),
            _ => {
                let rest = self.list(left, tail, Some(rest_ty), span);
                self.fit(rest, rest_ty)
            }
        };
        if is_regular {
            return Term::new(TermKind::Chain(tag, terms, Box::new(rest)), ty, span);
        }
        terms.push(rest);
        Term::new(TermKind::Construct(tag, terms), ty, span)
    }

    /// Whether the constructor's second field is its own data type at the same parameters.
    fn is_regular(&mut self, data: DataId, tag: u32) -> bool {
        let itself = self.generic_instance(data);
        self.types.unify(self.datas[data].fields[tag as usize][1], itself).is_ok()
    }
}

/// Whether the expression's type is known without what is expected of it, or that of its function is.
fn has_own_type(expr: &Expr) -> bool {
    match &expr.without_parens().kind {
        ExprKind::Var(_) | ExprKind::Annotated(..) | ExprKind::Deref(_) | ExprKind::Field(..) => true,
        ExprKind::Apply(function, _) => has_own_type(function),
        _ => false,
    }
}
