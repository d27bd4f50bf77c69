//! Prints expressions and patterns, with every type and location written out.

use super::Precedence::{self, Anything, Application, Atom};
use super::Printer;
use crate::core::{
    Arm, Binder, Expr, ExprKind, Literal, Loc, LocalId, Pattern, PatternKind, Prim, Stmt, Type, TypeKind,
};
use crate::library;

fn operator(prim: Prim) -> Option<&'static str> {
    Some(match prim {
        Prim::Add => " + ",
        Prim::Sub => " - ",
        Prim::Mul => " * ",
        Prim::Div => " / ",
        Prim::Rem => " % ",
        Prim::Eq => " == ",
        Prim::Ne => " != ",
        Prim::Lt => " < ",
        Prim::Le => " <= ",
        Prim::Gt => " > ",
        Prim::Ge => " >= ",
        Prim::Concat => " ++ ",
        _ => return None,
    })
}

fn has_quantifier(ty: &Type) -> bool {
    matches!(ty.kind(), TypeKind::Forall(..)) || ty.children().any(has_quantifier)
}

impl Printer<'_> {
    pub(super) fn expr(&mut self, expr: &Expr, context: Precedence) {
        let loose = context > Anything;
        match &expr.kind {
            ExprKind::Local(local) => self.text += &self.names.local(*local),
            ExprKind::Global(global) => self.text += &self.names.global(*global),
            ExprKind::Literal(literal) => self.literal(literal, context),
            ExprKind::Lam { loc, params, body } => {
                self.parenthesised_if(loose, |printer| printer.lambda(*loc, params, body))
            }
            ExprKind::LocAbs(..) | ExprKind::TyAbs(..) => {
                self.parenthesised_if(loose, |printer| printer.abstraction(expr))
            }
            ExprKind::App(function, arguments) => self.application(function, arguments, context),
            ExprKind::LocApp(..) | ExprKind::TyApp(..) => {
                self.parenthesised_if(context == Atom, |printer| printer.instance(expr))
            }
            ExprKind::Construct { tag, fields } => {
                let is_bare = fields.is_empty()
                    && matches!(expr.ty.kind(), TypeKind::Data(_, locs, args) if locs.len() + args.len() == 0);
                self.parenthesised_if(context == Atom && !is_bare, |printer| {
                    printer.constructor(&expr.ty, *tag);
                    printer.arguments(fields);
                });
            }
            ExprKind::Chain { tag, items, tail } => {
                self.parenthesised_if(loose, |printer| printer.chain(*tag, items, tail))
            }
            ExprKind::Tuple(items) => self.parenthesised_if(true, |printer| {
                printer.separated(items, ", ", |printer, item| printer.expr(item, Anything));
            }),
            ExprKind::Block(stmts, result) => {
                self.parenthesised_if(loose, |printer| printer.block(stmts, result))
            }
            ExprKind::If(_) => self.parenthesised_if(loose, |printer| printer.conditional(expr)),
            ExprKind::Case(scrutinee, arms) => {
                self.parenthesised_if(loose, |printer| printer.case(scrutinee, arms))
            }
            ExprKind::Prim(prim, arguments) => {
                self.parenthesised_if(loose, |printer| printer.primitive(*prim, arguments, &expr.ty))
            }
        }
    }

    /// For a place where the checker has no type to expect, and would lose quantifiers without help.
    fn inferred(&mut self, expr: &Expr, context: Precedence) {
        let keeps_its_type = matches!(
            expr.kind,
            ExprKind::Local(_)
                | ExprKind::Global(_)
                | ExprKind::App(..)
                | ExprKind::LocApp(..)
                | ExprKind::TyApp(..)
        );
        if keeps_its_type || !has_quantifier(&expr.ty) {
            return self.expr(expr, context);
        }
        self.parenthesised_if(true, |printer| {
            printer.expr(expr, Anything);
            printer.put(" : ");
            printer.ty(&expr.ty, Anything);
        });
    }

    pub(super) fn literal(&mut self, literal: &Literal, context: Precedence) {
        let text = match literal {
            Literal::Unit => "()".to_owned(),
            Literal::Int(value) => value.to_string(),
            Literal::Float(value) => format!("{value:?}"),
            Literal::String(value) => {
                let escape = |character: char| match character {
                    '\n' | '\r' | '\t' | '\\' | '"' => character.escape_default().to_string(),
                    _ if character.is_control() => character.escape_unicode().to_string(),
                    _ => character.to_string(),
                };
                format!("\"{}\"", value.chars().map(escape).collect::<String>())
            }
        };
        self.parenthesised_if(context > Anything && text.starts_with('-'), |printer| printer.put(&text));
    }

    fn typed_name(&mut self, local: LocalId, ty: &Type) {
        self.text += &format!("{} : ", self.names.local(local));
        self.ty(ty, Anything);
    }

    fn lambda(&mut self, loc: Loc, params: &[LocalId], body: &Expr) {
        self.put("\\");
        self.loc(loc);
        self.put(": ");
        self.separated(params, " ", |printer, &param| {
            printer.parenthesised_if(true, |printer| {
                printer.typed_name(param, &printer.program.locals[param].ty)
            });
        });
        self.put(". ");
        self.expr(body, Anything);
    }

    fn abstraction(&mut self, mut expr: &Expr) {
        let mut binders = Vec::new();
        loop {
            let (binder, body) = match &expr.kind {
                ExprKind::LocAbs(var, body) => (Binder::Loc(*var), body),
                ExprKind::TyAbs(var, body) => (Binder::Type(*var), body),
                _ => break,
            };
            binders.push(binder);
            expr = body;
        }
        self.binders(&binders, true);
        self.expr(expr, Anything);
    }

    fn instance(&mut self, expr: &Expr) {
        let (mut head, mut locs) = (expr, Vec::new());
        while let ExprKind::LocApp(inner, loc) = &head.kind {
            locs.insert(0, *loc);
            head = inner;
        }
        match &head.kind {
            ExprKind::TyApp(inner, argument) => {
                self.inferred(inner, Application);
                self.type_arguments(" @", std::slice::from_ref(argument));
            }
            _ => self.inferred(head, Application),
        }
        self.locs(&locs);
    }

    fn arguments(&mut self, arguments: &[Expr]) {
        for argument in arguments {
            self.put(" ");
            self.expr(argument, Atom);
        }
    }

    /// The name of the prelude's function of which this is an instance.
    fn predefined_name(&self, mut function: &Expr) -> Option<&str> {
        while let ExprKind::LocApp(inner, _) | ExprKind::TyApp(inner, _) = &function.kind {
            function = inner;
        }
        let ExprKind::Global(global) = function.kind else { return None };
        let global = &self.program.globals[global];
        (global.library && global.module == library::PRELUDE).then_some(&global.name)
    }

    fn application(&mut self, function: &Expr, arguments: &[Expr], context: Precedence) {
        match (self.predefined_name(function), arguments) {
            (Some(library::DEREFERENCE), [reference, rest @ ..]) => {
                self.parenthesised_if(context == Atom, |printer| {
                    printer.put("!");
                    printer.expr(reference, Atom);
                    printer.arguments(rest);
                })
            }
            (Some(name @ (library::ASSIGN | library::APPEND)), [_, _]) => {
                let operator = if name == library::ASSIGN { " := " } else { " ++ " };
                self.parenthesised_if(context > Anything, |printer| {
                    printer.separated(arguments, operator, |printer, operand| {
                        printer.expr(operand, Application)
                    });
                })
            }
            _ => self.parenthesised_if(context == Atom, |printer| {
                printer.inferred(function, Application);
                printer.arguments(arguments);
            }),
        }
    }

    fn constructor(&mut self, ty: &Type, tag: u32) {
        let TypeKind::Data(data, locs, arguments) = ty.kind() else { return };
        self.text += &self.names.constructor(*data, tag);
        self.locs(locs);
        self.type_arguments(" @", arguments);
    }

    /// `::` serves only if this is the `Cons` in scope.
    fn chain(&mut self, tag: u32, items: &[Expr], tail: &Expr) {
        if matches!(tail.ty.kind(), TypeKind::Data(data, ..) if self.names.constructor(*data, tag) == "Cons")
        {
            return self.separated(items.iter().chain([tail]), " :: ", |printer, item| {
                printer.expr(item, Application)
            });
        }
        for item in items {
            self.constructor(&tail.ty, tag);
            self.arguments(std::slice::from_ref(item));
            self.put(" (");
        }
        self.expr(tail, Anything);
        self.put(&")".repeat(items.len()));
    }

    fn block(&mut self, stmts: &[Stmt], result: &Expr) {
        self.put("do {");
        self.indented(|printer| {
            for stmt in stmts {
                printer.new_line();
                printer.statement(stmt);
                printer.put(";");
            }
            printer.new_line();
            printer.expr(result, Anything);
        });
        self.new_line();
        self.put("}");
    }

    fn statement(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Let(Pattern { kind: PatternKind::Wildcard, .. }, effect) => self.inferred(effect, Anything),
            Stmt::Rec(local, value) | Stmt::Let(Pattern { kind: PatternKind::Bind(local), .. }, value) => {
                self.put("let ");
                self.typed_name(*local, &value.ty);
                self.put(" = ");
                self.expr(value, Anything);
            }
            Stmt::Let(pattern, value) => {
                self.put("let ");
                self.pattern(pattern, &value.ty, Anything);
                self.put(" = ");
                self.inferred(value, Anything);
            }
        }
    }

    fn conditional(&mut self, mut expr: &Expr) {
        self.indented(|printer| {
            while let ExprKind::If(parts) = &expr.kind {
                printer.put("if ");
                printer.expr(&parts[0], Anything);
                printer.put(" then ");
                printer.expr(&parts[1], Anything);
                printer.new_line();
                printer.put("else ");
                expr = &parts[2];
            }
            printer.expr(expr, Anything);
        });
    }

    fn case(&mut self, scrutinee: &Expr, arms: &[Arm]) {
        self.put("case ");
        self.inferred(scrutinee, Application);
        self.put(" {");
        self.indented(|printer| {
            printer.separated(arms, ";", |printer, arm| {
                printer.new_line();
                printer.pattern(&arm.pattern, &scrutinee.ty, Anything);
                if let Some(guard) = &arm.guard {
                    printer.put(" if ");
                    printer.expr(guard, Anything);
                }
                printer.put(" => ");
                printer.expr(&arm.body, Anything);
            });
        });
        self.new_line();
        self.put("}");
    }

    fn primitive(&mut self, prim: Prim, arguments: &[Expr], ty: &Type) {
        if let Some(operator) = operator(prim) {
            return self
                .separated(arguments, operator, |printer, operand| printer.inferred(operand, Application));
        }
        match prim {
            Prim::Neg => {
                self.put("-");
                return self.parenthesised_if(true, |printer| printer.expr(&arguments[0], Anything));
            }
            Prim::Fail => {
                self.text += &self.names.predefined("fail");
                self.type_arguments(" @", std::slice::from_ref(ty));
            }
            Prim::Show => {
                self.text += &self.names.predefined("show");
                self.type_arguments(" @", std::slice::from_ref(&arguments[0].ty));
            }
            // Only the library's code has any other.
            _ => self.text += &format!("%{}", prim.name()),
        }
        self.arguments(arguments);
    }

    fn pattern(&mut self, pattern: &Pattern, ty: &Type, context: Precedence) {
        match (&pattern.kind, ty.kind()) {
            (PatternKind::Bind(local), _) => self.text += &self.names.local(*local),
            (PatternKind::Literal(literal), _) => self.literal(literal, context),
            (PatternKind::Tuple(items), _) => self.parenthesised_if(true, |printer| {
                printer.separated(items.iter().zip(ty.children()), ", ", |printer, (item, ty)| {
                    printer.pattern(item, ty, Anything)
                });
            }),
            (PatternKind::Construct { tag, fields }, TypeKind::Data(data, ..)) => {
                self.parenthesised_if(context == Atom && !fields.is_empty(), |printer| {
                    printer.text += &printer.names.constructor(*data, *tag);
                    for (field, ty) in fields.iter().zip(printer.program.parts(ty, *tag)) {
                        printer.put(" ");
                        printer.pattern(field, &ty, Atom);
                    }
                });
            }
            (PatternKind::Or(alternatives), _) => self.parenthesised_if(context > Anything, |printer| {
                printer.separated(alternatives, " | ", |printer, each| printer.pattern(each, ty, Anything));
            }),
            (PatternKind::Named(both), _) => self.parenthesised_if(context > Anything, |printer| {
                printer.separated(&**both, " @ ", |printer, part| printer.pattern(part, ty, Application));
            }),
            (PatternKind::Wildcard | PatternKind::Construct { .. }, _) => self.put("_"),
        }
    }
}
