//! Expressions other than operators.

use super::{Parsed, Parser, trimmed};
use crate::Span;
use crate::core::{Literal, Prim};
use crate::syntax::ast::{Argument, Arm, Binding, BindingKind, Expr, ExprKind, Statement};
use crate::syntax::error::{CommonMistake, SyntaxError};
use crate::syntax::token::TokenKind::*;

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        let kind = match self.peek(0) {
            Backslash => self.restoring_depth(Self::lambda)?,
            OpenBrace if !self.at_location_binders() => return Err(self.mistake(CommonMistake::BareBlock)),
            OpenBrace => ExprKind::LocAbs(self.location_binders()?, self.inner_expr()?),
            At => self.type_abstraction()?,
            Let => self.let_block()?,
            LetOrReturn => return Err(self.mistake(CommonMistake::ReturnOutsideDo)),
            Do => self.do_block()?,
            If => self.restoring_depth(Self::conditional)?,
            Case => self.case()?,
            Percent if self.library => self.primitive()?,
            _ => return self.restoring_depth(Self::application),
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    fn inner_expr(&mut self) -> Parsed<Box<Expr>> {
        self.nested(Self::expr).map(Box::new)
    }

    fn at_location_binders(&self) -> bool {
        let inside = (1..)
            .take_while(|&ahead| self.peek(ahead).is_location() || matches!(self.peek(ahead), Colon | Comma))
            .count();
        self.peek(inside + 1) == CloseBrace && self.peek(inside + 2) == Dot
    }

    fn lambda(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let loc = self.location_prefix();
        let mut params = Vec::new();
        while params.is_empty() || !self.eat(Dot) {
            match self.peek(0) {
                Lower | OpenParen | OpenBracket => params.push(self.pattern_atom()?),
                Arrow | FatArrow => return Err(self.mistake(CommonMistake::LambdaArrow)),
                Colon => return Err(self.mistake(CommonMistake::BareParamType)),
                Upper if params.is_empty() && loc.is_some() => {
                    return Err(self.mistake(CommonMistake::BareParamType));
                }
                _ if params.is_empty() => return Err(self.not_a_name("a parameter")),
                _ => return Err(self.not_a_name("`.` or another parameter")),
            }
            self.deepen()?;
        }
        Ok(ExprKind::Lambda(loc, trimmed(params), Box::new(self.expr()?)))
    }

    fn type_abstraction(&mut self) -> Parsed<ExprKind> {
        let mut names = Vec::new();
        while self.eat(At) {
            names.push(self.name(Lower, "a type variable")?);
        }
        self.expect(Dot)?;
        Ok(ExprKind::TyAbs(names, self.inner_expr()?))
    }

    fn let_block(&mut self) -> Parsed<ExprKind> {
        if self.peek(1) != OpenBrace {
            return Err(self.mistake(CommonMistake::LetIn));
        }
        self.enclosed(End, |parser| {
            // The braces are not a second level inside `let` and `end`.
            parser.depth.nesting -= 1;
            let locals = parser.statements(Self::local)?;
            parser.depth.nesting += 1;
            Ok(ExprKind::Block(locals, Box::new(parser.expr()?)))
        })
    }

    fn do_block(&mut self) -> Parsed<ExprKind> {
        let start = self.advance();
        let mut statements = self.statements(|parser| {
            if parser.peek(1) != OpenBrace && parser.eat(Let) {
                return parser.local();
            }
            if parser.eat(LetOrReturn) {
                return parser.unwrap();
            }
            parser.expr().map(Statement::Effect)
        })?;
        let result = match statements.pop() {
            Some(Statement::Effect(result)) => result,
            last => {
                let closer = self.tokens[self.position - 1].span;
                if !self.item.broken {
                    self.fail(SyntaxError::CommonMistake(CommonMistake::EndsInLet), closer);
                }
                statements.extend(last);
                Expr { kind: ExprKind::Error, span: start.to(closer) }
            }
        };
        Ok(ExprKind::Block(statements, Box::new(result)))
    }

    fn local(&mut self) -> Parsed<Statement> {
        if self.at(LetOrReturn) {
            return Err(self.mistake(CommonMistake::ReturnOutsideDo));
        }
        if self.at(Lower) && !matches!(self.peek(1), ColonColon | At | Bar) {
            let name = self.take_name();
            let mut binding =
                Binding { name, signature: None, value: Expr { kind: ExprKind::Error, span: name.span } };
            self.binding_after_name(&mut binding, BindingKind::Plain)?;
            return Ok(Statement::Binding(Box::new(binding)));
        }
        let pattern = self.pattern()?;
        self.expect(Equal)?;
        Ok(Statement::Destructure(pattern, self.expr()?))
    }

    /// What follows a `let?`. The rest of the block nests inside it, and so it counts as a link.
    fn unwrap(&mut self) -> Parsed<Statement> {
        self.lengthen()?;
        let pattern = self.annotated_pattern()?;
        self.expect(Equal)?;
        Ok(Statement::Unwrap(pattern, self.expr()?))
    }

    fn conditional(&mut self) -> Parsed<ExprKind> {
        let mut branches = Vec::new();
        while self.at(If) {
            self.lengthen()?;
            self.advance();
            let condition = self.expr()?;
            if self.at(Equal) {
                return Err(self.mistake(CommonMistake::EqualForComparison));
            }
            self.expect(Then)?;
            branches.push((condition, self.expr()?));
            if self.at(Semicolon) && self.peek(1) == Else {
                self.mistake(CommonMistake::SemicolonBeforeElse);
                self.advance();
            }
            if !self.eat(Else) {
                return Ok(ExprKind::If(trimmed(branches), None));
            }
        }
        Ok(ExprKind::If(trimmed(branches), Some(Box::new(self.expr()?))))
    }

    fn case(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let scrutinee = Box::new(self.linked(Self::expr)?);
        if self.at(OpenBrace) && self.peek(1) == CloseBrace {
            self.advance();
            return Err(self.unexpected("a branch, such as `None => 0`"));
        }
        Ok(ExprKind::Case(scrutinee, self.statements(Self::arm)?))
    }

    fn arm(&mut self) -> Parsed<Arm> {
        if self.at(Bar) {
            return Err(self.mistake(CommonMistake::LeadingBar));
        }
        let pattern = self.pattern()?;
        let guard = if self.eat(If) { Some(self.expr()?) } else { None };
        if self.at(Arrow) {
            return Err(self.mistake(CommonMistake::ArmArrow));
        }
        self.expect(FatArrow)?;
        Ok(Arm { pattern, guard, body: self.expr()? })
    }

    fn primitive(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let prim = Prim::from_name(self.text_at(self.position))
            .ok_or_else(|| self.unexpected("a primitive's name"))?;
        self.advance();
        Ok(ExprKind::Primitive(prim))
    }

    fn at_argument(&self) -> bool {
        matches!(
            self.peek(0),
            Lower | Upper | Int | Float | String | StringStart | OpenParen | OpenBracket | Bang
        )
    }

    fn application(&mut self) -> Parsed<Expr> {
        let mut head = self.argument()?;
        let start = head.span;
        loop {
            let mut arguments = Vec::new();
            loop {
                if self.at_argument() {
                    arguments.push(Argument::Value(self.argument()?));
                } else if let Some(locs) = self.location_arguments() {
                    arguments.extend(locs.into_iter().map(Argument::Loc));
                } else if self.eat(At) {
                    arguments.push(Argument::Type(Box::new(self.type_atom()?)));
                } else {
                    break;
                }
            }
            if !arguments.is_empty() {
                head = Expr {
                    kind: ExprKind::Apply(Box::new(head), trimmed(arguments)),
                    span: self.since(start),
                };
            }
            if !self.at(With) {
                return Ok(head);
            }
            if self.peek(1) != OpenBrace {
                return Err(self.unexpected("fields to update, as in `user with { age = 37 }`"));
            }
            self.advance();
            self.lengthen()?;
            head =
                Expr { kind: ExprKind::With(Box::new(head), self.field_values()?), span: self.since(start) };
        }
    }

    fn argument(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        if self.eat(Bang) {
            let kind = ExprKind::Deref(Box::new(self.linked(Self::argument)?));
            return Ok(Expr { kind, span: self.since(start) });
        }
        let mut expr = Expr { kind: self.atom()?, span: self.since(start) };
        self.restoring_depth(|parser| {
            while parser.at_tight_dot(Lower) {
                parser.lengthen()?;
                parser.advance();
                expr = Expr {
                    kind: ExprKind::Field(Box::new(expr), parser.take_name()),
                    span: parser.since(start),
                };
            }
            Ok(expr)
        })
    }

    fn atom(&mut self) -> Parsed<ExprKind> {
        match self.peek(0) {
            Lower | Upper => Ok(match self.path(true) {
                (path, Lower) => ExprKind::Var(path),
                (path, _) if self.at_fields() => ExprKind::Record(path, self.field_values()?),
                (path, _) => ExprKind::Constructor(path),
            }),
            Int | Float | String => self.literal(false).map(ExprKind::Literal),
            StringStart => self.nested(Self::interpolation),
            OpenBracket => self.comma_list(CloseBracket, Self::expr).map(ExprKind::List),
            OpenParen => self.enclosed(CloseParen, Self::parenthesised),
            _ => Err(self.unexpected("an expression")),
        }
    }

    fn interpolation(&mut self) -> Parsed<ExprKind> {
        let mut parts = Vec::new();
        loop {
            let (token, text) = (self.token(), self.literal(false)?);
            if text != Literal::String("".into()) {
                parts.push(Expr { kind: ExprKind::Literal(text), span: token.span });
            }
            if token.kind == StringEnd {
                return Ok(ExprKind::Interpolation(trimmed(parts)));
            }
            if matches!(self.peek(0), StringMiddle | StringEnd) {
                let braces =
                    Span { start: token.span.end - 2, end: self.token().span.start + 1, ..token.span };
                return Err(self.fail(SyntaxError::EmptyInterpolation, braces));
            }
            parts.push(self.expr()?);
            if !matches!(self.peek(0), StringMiddle | StringEnd) {
                return Err(self.unexpected(r"the `}` that closes `\{`"));
            }
        }
    }

    fn parenthesised(&mut self) -> Parsed<ExprKind> {
        if self.at(CloseParen) {
            return Ok(ExprKind::Literal(Literal::Unit));
        }
        if let Some(function) = self.section()? {
            return Ok(ExprKind::Parens(Box::new(function)));
        }
        let first = self.expr()?;
        if self.eat(Colon) {
            return Ok(ExprKind::Annotated(Box::new(first), Box::new(self.ty()?)));
        }
        if !self.at(Comma) {
            return Ok(ExprKind::Parens(Box::new(first)));
        }
        let mut items = vec![first];
        while self.eat(Comma) {
            items.push(self.expr()?);
        }
        Ok(ExprKind::Tuple(trimmed(items)))
    }
}
