//! Blocks and their bindings. A local value with no signature is generalised over types only.

use super::Checker;
use super::error::TypeError;
use super::term::{Statement, Term};
use crate::Span;
use crate::core::{Binder, LocalId, Pattern, PatternKind};
use crate::resolve::Resolution;
use crate::syntax::ast::{self, Binding, Expr, ExprKind};
use crate::types::{Node, Printer, Ty, Variable};

impl Checker<'_> {
    pub(super) fn block(
        &mut self,
        statements: &[ast::Statement],
        result: &Expr,
        expected: Option<Ty>,
        span: Span,
    ) -> Term {
        self.scoped(|checker| {
            let can_leave =
                statements.iter().any(|statement| matches!(statement, ast::Statement::Unwrap(..)));
            let expected = expected.or_else(|| can_leave.then(|| checker.unknown()));
            let statement = |statement| checker.statement(statement, expected.unwrap_or_default());
            let statements = statements.iter().map(statement).collect();
            let result = match expected {
                Some(expected) => checker.check(result, expected),
                None => checker.elaborate(result, None),
            };
            Term::block(statements, result, span)
        })
    }

    fn statement(&mut self, statement: &ast::Statement, block: Ty) -> Statement {
        match statement {
            ast::Statement::Binding(binding) => self.local_binding(binding),
            ast::Statement::Destructure(pattern, value) => {
                let value = self.infer(value);
                Statement::Let(self.pattern(pattern, value.ty), value)
            }
            ast::Statement::Unwrap(pattern, value) => self.unwrap(pattern, value, block),
            ast::Statement::Effect(effect) => {
                let effect = self.infer(effect);
                self.warn_if_unapplied(&effect);
                Statement::Let(Pattern { kind: PatternKind::Wildcard, span: effect.span }, effect)
            }
        }
    }

    fn warn_if_unapplied(&mut self, effect: &Term) {
        if self.types.as_function(effect.ty).is_some() {
            self.report(TypeError::DiscardedFunction(self.show(effect.ty)), effect.span);
        }
    }

    fn local_binding(&mut self, binding: &Binding) -> Statement {
        let span = binding.name.span;
        let Resolution::Local(local) = self.program.resolutions[binding.name.id] else {
            return Statement::Let(Pattern { kind: PatternKind::Wildcard, span }, Term::error(span));
        };
        let is_value = self.is_value(&binding.value);
        let value = match &binding.signature {
            Some(signature) => {
                let ty = self.signature(signature, binding, is_value);
                self.locals[local].ty = ty;
                self.check_against_signature(&binding.value, ty, signature.span)
            }
            None if is_value => self.generalised_local(local, &binding.value),
            None => self.elaborate(&binding.value, None),
        };
        let kind = self.bind_local(binding.name, value.ty);
        match self.program.locals[local].recursive {
            true => Statement::Rec(local, value),
            false => Statement::Let(Pattern { kind, span }, value),
        }
    }

    fn generalised_local(&mut self, local: LocalId, value: &Expr) -> Term {
        let earlier = self.pending.len();
        let term = self.deeper(|checker| {
            let term = if checker.program.locals[local].recursive {
                let skeleton = checker.skeleton(value);
                checker.locals[local].ty = skeleton;
                checker.inferring.push(local);
                let term = checker.check(value, skeleton);
                checker.inferring.pop();
                term
            } else {
                checker.infer_as_written(value)
            };
            checker.retry_constraints(earlier);
            term
        });
        self.keep_monomorphic(earlier);
        let mut unknowns = self.types.unknowns(term.ty, self.level + 1).types;
        // A later use may still say which number is meant, and `@T` must reach a written `@a.` first.
        let is_explicit = matches!(value.without_parens().kind, ExprKind::TyAbs(..));
        unknowns.retain(|&ty| !is_explicit && self.is_unknown(ty));
        let binders: Vec<Binder> =
            unknowns.into_iter().enumerate().map(|(index, ty)| self.generalise_type(ty, index)).collect();
        self.types.move_out(term.ty, self.level);
        let ty = self.types.quantified(&binders, term.ty);
        term.abstracted(binders, ty)
    }

    /// Makes an unknown, the `index`th of its binding, a variable that is bound just inside this level.
    pub(super) fn generalise_type(&mut self, unknown: Ty, index: usize) -> Binder {
        let variable = Variable { level: self.level + 1, ..Variable::default() };
        let var = self.types.add_ty_var(Printer::nth_name(index), variable);
        self.types.set(unknown, Node::Var(var));
        Binder::Type(var)
    }
}
