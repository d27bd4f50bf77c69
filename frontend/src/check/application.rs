//! Applications to values, locations and types.
//!
//! The function's type is followed to its result before any argument is checked. So the expected result
//! informs the arguments, and a mistake is blamed on the argument that makes it.

use super::Checker;
use super::annotations::Unbound;
use super::error::TypeError;
use super::term::{Term, TermKind};
use crate::Span;
use crate::syntax::ast::{Argument, Expr, ExprKind};
use crate::types::{Function, Instance, Node, Ty};

pub(super) enum Input<'e> {
    Written(&'e Argument),
    Value(&'e Expr),
    /// The mention of a temporary that holds an argument which had to be evaluated earlier.
    Evaluated(Term),
}

pub(super) enum Step<'e> {
    /// With the type that results.
    Instantiate(Vec<Instance>, Ty),
    Pass(Input<'e>, Function),
}

impl Input<'_> {
    fn span(&self) -> Span {
        match self {
            Input::Written(argument) => argument.span(),
            Input::Value(expr) => expr.span,
            Input::Evaluated(term) => term.span,
        }
    }
}

impl Checker<'_> {
    /// `last` is a further argument, from the left of a `|>`.
    pub(super) fn application<'e>(
        &mut self,
        expr: &'e Expr,
        last: Option<Input<'e>>,
        expected: Option<Ty>,
    ) -> Term {
        let (mut head, mut groups) = (expr.without_parens(), Vec::new());
        while let ExprKind::Apply(inner, arguments) = &head.kind {
            groups.push(arguments);
            head = inner.without_parens();
        }
        let written = groups.into_iter().rev().flatten().map(|argument| match argument {
            Argument::Value(value) => Input::Value(value),
            other => Input::Written(other),
        });
        let inputs: Vec<Input> = written.chain(last).collect();
        if let ExprKind::Constructor(path) = &head.kind {
            return self.constructor_application(path, inputs, expected, expr.span);
        }
        let function = self.elaborate(head, None);
        self.apply(function, inputs, expected, expr.span)
    }

    pub(super) fn apply(
        &mut self,
        function: Term,
        inputs: Vec<Input>,
        expected: Option<Ty>,
        span: Span,
    ) -> Term {
        let callee = function.span;
        let (steps, ty) = self.follow(function.ty, inputs, expected, callee, expected.is_some());
        let mut term = function;
        for step in steps {
            term = match step {
                Step::Instantiate(instances, ty) => term.instantiated(instances, ty),
                Step::Pass(input, function) => {
                    if let Some(notes) = &mut self.notes {
                        notes.calls.push((callee, function.location, self.region));
                    }
                    term.applied(self.argument(input, function.param), function.result, span)
                }
            };
        }
        if self.types.is_error(ty) { Term::error(span) } else { Term { span, ..term } }
    }

    pub(super) fn argument(&mut self, input: Input, param: Ty) -> Term {
        match input {
            Input::Value(expr) => self.check(expr, param),
            Input::Evaluated(term) if self.types.is_quantified(param) => {
                self.introduce_for(param, |checker, param| checker.fit(term, param))
            }
            Input::Evaluated(term) => self.fit(term, param),
            Input::Written(other) => Term::error(other.span()),
        }
    }

    /// The steps that take a function of this type through its inputs, and the type that results.
    pub(super) fn follow<'e>(
        &mut self,
        whole: Ty,
        inputs: Vec<Input<'e>>,
        expected: Option<Ty>,
        callee: Span,
        instantiate_result: bool,
    ) -> (Vec<Step<'e>>, Ty) {
        let (mut ty, mut steps, mut passed) = (whole, Vec::new(), 0);
        for input in inputs {
            let mut instances = Vec::new();
            if let Input::Written(argument) = input {
                ty = self.explicit_instance(ty, argument, callee, &mut instances);
                steps.push(Step::Instantiate(instances, ty));
                continue;
            }
            ty = self.instantiate_some(ty, usize::MAX, callee, &mut instances);
            steps.push(Step::Instantiate(instances, ty));
            let function = self.expect_function(ty, callee).unwrap_or_else(|| {
                if !self.types.is_error(ty) {
                    self.not_a_function(whole, passed, callee, input.span());
                }
                Function {
                    param: Ty::ERROR,
                    location: self.types.location_of(self.region),
                    result: Ty::ERROR,
                }
            });
            steps.push(Step::Pass(input, function));
            (ty, passed) = (function.result, passed + 1);
        }
        if instantiate_result {
            let mut instances = Vec::new();
            ty = self.instantiate_some(ty, usize::MAX, callee, &mut instances);
            steps.push(Step::Instantiate(instances, ty));
        }
        if let Some(expected) = expected {
            self.types.unify(ty, expected).ok();
        }
        (steps, ty)
    }

    fn expect_function(&mut self, ty: Ty, span: Span) -> Option<Function> {
        if let Node::Unknown { .. } = self.types.node(ty) {
            let (param, location, result) = (self.unknown(), self.unknown_location(span), self.unknown());
            let function = self.types.function(param, location, result);
            self.types.unify(ty, function).ok()?;
        }
        self.types.as_function(ty)
    }

    fn not_a_function(&mut self, ty: Ty, takes: usize, callee: Span, argument: Span) {
        let before = &self.sources.text(argument.file)[..argument.start as usize];
        let starts_line = before.trim_end_matches([' ', '\t']).ends_with('\n');
        let separator = Span { end: before.trim_end().len() as u32, ..argument }.after();
        let semicolon = (starts_line && callee.start < argument.start).then_some(separator);
        let advice = self.argument_advice(callee, argument).filter(|_| takes == 0 && semicolon.is_none());
        self.report(
            TypeError::NotAFunction { ty: self.show(ty), takes, argument, semicolon, advice },
            callee,
        );
    }

    /// `{loc}` or `@T` instantiates the first quantifier of its sort. Those before it are inferred.
    fn explicit_instance(
        &mut self,
        ty: Ty,
        argument: &Argument,
        callee: Span,
        instances: &mut Vec<Instance>,
    ) -> Ty {
        let instance = match argument {
            Argument::Loc(loc) => Instance::Location(self.location(loc)),
            Argument::Type(written) => Instance::Ty(self.written_type(written, Unbound::Reject)),
            Argument::Value(_) => return ty,
        };
        let is_loc = matches!(instance, Instance::Location(_));
        let Some(skipped) = self.types.quantifiers(ty).position(|(binder, _)| binder.is_loc() == is_loc)
        else {
            if !self.types.is_error(ty) {
                self.report(TypeError::NoQuantifier { is_loc, ty: self.show(ty), callee }, argument.span());
            }
            return Ty::ERROR;
        };
        let ty = self.instantiate_some(ty, skipped, callee, instances);
        let Node::Forall(binder, body) = self.types.node(ty) else { return Ty::ERROR };
        instances.push(instance);
        self.types.substitute(body, &[(binder, instance)])
    }

    /// A private function of the prelude, for the operator at `span`.
    pub(super) fn operator_function(&self, name: &str, span: Span) -> Term {
        match self.program.predefined.get(name) {
            Some(&global) => Term::new(TermKind::Global(global), self.global_types[global], span),
            None => Term::error(span),
        }
    }
}
