//! Expressions.

use rpcc_frontend::syntax::TokenKind;
use rpcc_frontend::syntax::ast::{Argument, Arm, Expr, ExprKind, Name, Operation, Operator, Statement};

use crate::cursor::{Formatter, ListStyle};
use crate::runs::Run;

/// A block or a `case` with more parts than this has one on each line, even if all would fit on one.
const MAX_INLINE_PARTS: usize = 2;

/// Whether it breaks well inside itself, and so can start on the line of whatever precedes it.
fn hangs(expr: &Expr) -> bool {
    use ExprKind::*;
    match &expr.without_parens().kind {
        _ if is_section(expr) => false,
        Lambda(..) | LocAbs(..) | TyAbs(..) | Block(..) | Case(..) | List(_) | Tuple(_) | Record(..) => true,
        With(record, _) => is_simple(record),
        _ => false,
    }
}

/// Whether it is `(+)` or `(.name)`: a lambda that is all body.
fn is_section(expr: &Expr) -> bool {
    matches!(&expr.without_parens().kind, ExprKind::Lambda(_, _, body) if body.span == expr.without_parens().span)
}

fn is_simple(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Var(_) | ExprKind::Constructor(_) | ExprKind::Literal(_) | ExprKind::Interpolation(_) => {
            true
        }
        ExprKind::Parens(_) => is_section(expr),
        ExprKind::Field(inner, _) | ExprKind::Deref(inner) => is_simple(inner),
        ExprKind::List(items) => items.is_empty(),
        _ => false,
    }
}

fn style_of<T>(parts: &[T]) -> ListStyle {
    if parts.len() > MAX_INLINE_PARTS { ListStyle::Tall } else { ListStyle::Fitted }
}

impl Formatter<'_> {
    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Error | ExprKind::NewTable => {}
            ExprKind::Var(_) | ExprKind::Constructor(_) | ExprKind::Literal(_) | ExprKind::Primitive(_) => {
                self.tokens_until(expr.span.end);
            }
            ExprKind::Foreign(..) => self.run(Run::Type, expr.span.end),
            // A line break inside would read as a part of the text.
            ExprKind::Interpolation(_) => self.verbatim(expr.span),
            ExprKind::Lambda(..) if is_section(expr) => self.tokens_until(expr.span.end),
            ExprKind::Parens(inner) | ExprKind::Deref(inner) | ExprKind::Field(inner, _) => {
                self.tokens_until(inner.span.start);
                self.expr(inner);
                self.tokens_until(expr.span.end);
            }
            ExprKind::Negate(inner) => {
                self.token();
                if self.at(TokenKind::Minus) {
                    self.space();
                }
                self.expr(inner);
            }
            ExprKind::Annotated(inner, ty) => {
                self.token();
                self.expr(inner);
                self.spaced_token();
                self.ty(ty);
                self.token();
            }
            ExprKind::Tuple(items) => self.bracketed(items, ListStyle::Fitted, Self::expr),
            ExprKind::List(items) => {
                let are_literals = items.iter().all(|item| matches!(item.kind, ExprKind::Literal(_)));
                self.bracketed(
                    items,
                    if are_literals { ListStyle::Filled } else { ListStyle::Fitted },
                    Self::expr,
                );
            }
            ExprKind::Lambda(loc, _, body) => {
                self.token();
                if loc.is_some() {
                    self.token();
                    self.token();
                    self.space();
                }
                self.run_before_mark(Run::Pattern, body.span.start);
                self.token();
                self.body(body);
            }
            ExprKind::LocAbs(_, body) | ExprKind::TyAbs(_, body) => {
                self.run(Run::Type, body.span.start);
                self.body(body);
            }
            ExprKind::Apply(head, arguments) => self.application(head, arguments),
            ExprKind::Block(statements, result) if self.at(TokenKind::Let) => {
                self.let_block(statements, result)
            }
            ExprKind::Block(statements, result) => self.do_block(statements, result),
            ExprKind::If(branches, otherwise) => self.conditional(branches, otherwise.as_deref()),
            ExprKind::Case(scrutinee, arms) => {
                self.token();
                self.space();
                self.indented(|formatter| formatter.expr(scrutinee));
                self.space();
                self.bracketed(arms, style_of(arms), Self::arm);
            }
            ExprKind::Operators(first, rest) => self.operators(first, rest),
            ExprKind::Record(path, fields) => {
                self.tokens_until(path.span().end);
                self.fields(fields);
            }
            ExprKind::With(record, fields) => {
                self.expr(record);
                self.spaced_token();
                self.fields(fields);
            }
        }
    }

    /// What follows a `=`, `=>`, `.`, `then` or `else`.
    fn body(&mut self, body: &Expr) {
        // The body of a `let` stands outside its braces, so it needs the `let` at the start of a line.
        if hangs(body) && !self.at(TokenKind::Let) {
            return self.hanging(|formatter| formatter.expr(body));
        }
        self.indented(|formatter| {
            formatter.group(|formatter| {
                formatter.line();
                formatter.expr(body);
            });
        });
    }

    /// The mark that comes next, and then the body.
    pub fn marked_body(&mut self, body: &Expr) {
        self.space();
        self.token();
        self.body(body);
    }

    fn fields(&mut self, fields: &[(Name, Expr)]) {
        self.space();
        self.bracketed(fields, ListStyle::Fitted, |formatter, (label, value)| {
            formatter.token();
            if label.span != value.span {
                formatter.marked_body(value);
            }
        });
    }

    fn application(&mut self, head: &Expr, arguments: &[Argument]) {
        let values = arguments
            .iter()
            .filter_map(|argument| if let Argument::Value(value) = argument { Some(value) } else { None });
        let large: Vec<&Expr> = values.filter(|value| !is_simple(value)).collect();
        if matches!(large[..], [only] if hangs(only)) && is_simple(head) {
            self.expr(head);
            return arguments.iter().for_each(|argument| self.argument(argument, Self::space));
        }
        self.group(|formatter| {
            formatter.expr(head);
            formatter.indented(|formatter| {
                arguments.iter().for_each(|argument| formatter.argument(argument, Self::line))
            });
        });
    }

    fn argument(&mut self, argument: &Argument, before_value: fn(&mut Self)) {
        match argument {
            Argument::Value(value) => {
                before_value(self);
                self.expr(value);
            }
            Argument::Type(ty) => {
                self.space();
                self.ty(ty);
            }
            Argument::Loc(loc) => {
                self.space();
                self.tokens_until(loc.span().end);
                if self.at(TokenKind::CloseBrace) {
                    self.token();
                }
            }
        }
    }

    fn operators(&mut self, first: &Expr, rest: &[Operation]) {
        if let [Operation { operator: Operator::Assign, operand, .. }] = rest {
            self.expr(first);
            return self.marked_body(operand);
        }
        self.group(|formatter| {
            formatter.expr(first);
            formatter.indented(|formatter| {
                for next in rest {
                    formatter.line();
                    formatter.spaced_token();
                    formatter.expr(&next.operand);
                }
            });
        });
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Binding(binding) => self.binding(binding),
            Statement::Destructure(_, value) | Statement::Unwrap(_, value) => {
                self.run_before_mark(Run::Pattern, value.span.start);
                self.marked_body(value);
            }
            Statement::Effect(effect) => self.expr(effect),
        }
    }

    fn let_block(&mut self, statements: &[Statement], result: &Expr) {
        self.token();
        self.space();
        self.bracketed(statements, style_of(statements), Self::statement);
        self.group(|formatter| {
            formatter.indented(|formatter| {
                formatter.line();
                formatter.expr(result);
            });
            formatter.line();
            formatter.token();
        });
    }

    fn do_block(&mut self, statements: &[Statement], result: &Expr) {
        let parts: Vec<Option<&Statement>> = statements.iter().map(Some).chain([None]).collect();
        self.token();
        self.space();
        self.bracketed(&parts, style_of(&parts), |formatter, part| match part {
            Some(statement) => formatter.statement(statement),
            None => formatter.expr(result),
        });
    }

    fn conditional(&mut self, branches: &[(Expr, Expr)], otherwise: Option<&Expr>) {
        self.group(|formatter| {
            for (index, (condition, result)) in branches.iter().enumerate() {
                formatter.token();
                formatter.space();
                formatter.indented(|formatter| formatter.expr(condition));
                formatter.marked_body(result);
                if otherwise.is_some() || index + 1 < branches.len() {
                    formatter.line();
                    formatter.token();
                    formatter.space();
                }
            }
            otherwise.into_iter().for_each(|otherwise| formatter.body(otherwise));
        });
    }

    fn arm(&mut self, arm: &Arm) {
        self.run_before_mark(Run::Pattern, arm.guard.as_ref().unwrap_or(&arm.body).span.start);
        if let Some(guard) = &arm.guard {
            self.spaced_token();
            self.indented(|formatter| formatter.expr(guard));
        }
        self.marked_body(&arm.body);
    }
}
