//! λrpc as text, in the source's notation where it has one. Products are `⟨…⟩` and projections `π1`, `π2`.

use rpcc_frontend::core::Literal;

use crate::ir::{ExprId, ExprKind, Instance, InstanceKind, Pattern, PatternKind, Program, Stmt, VarId};
use crate::types::{Head, Loc, Ty};

/// Prints the instances whose name `wanted` accepts, those of the library last.
pub fn print(program: &Program, wanted: &dyn Fn(&str) -> bool) -> String {
    let mut printer = Printer { program, out: String::new(), indent: 0 };
    let mut instances: Vec<&Instance> =
        program.instances.values().filter(|instance| wanted(&instance.name)).collect();
    instances.sort_by_key(|instance| (instance.library, instance.span));
    instances.into_iter().for_each(|instance| printer.instance(instance));
    printer.out
}

struct Printer<'a> {
    program: &'a Program,
    out: String,
    indent: usize,
}

/// A literal as the source would have it.
pub fn literal(literal: &Literal) -> String {
    match literal {
        Literal::Unit => "()".into(),
        Literal::Int(value) => value.to_string(),
        Literal::Float(value) => format!("{value:?}"),
        Literal::String(text) => format!("{text:?}"),
    }
}

impl Printer<'_> {
    fn text(&mut self, text: impl AsRef<str>) {
        self.out.push_str(text.as_ref());
    }

    fn newline(&mut self) {
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n("  ", self.indent.min(40)));
    }

    /// Runs `inside` on new lines, one level further in.
    fn indented(&mut self, inside: impl FnOnce(&mut Self)) {
        self.indent += 1;
        self.newline();
        inside(self);
        self.indent -= 1;
    }

    fn instance(&mut self, instance: &Instance) {
        let types = &self.program.types;
        let keyword = match instance.kind {
            InstanceKind::Constant | InstanceKind::Computed => "",
            InstanceKind::Server => "server ",
            InstanceKind::StoreRef | InstanceKind::StoreTable => "store ",
        };
        let params: Vec<_> =
            instance.params.iter().map(|&var| format!("{}:dynamic", types.loc_names[var])).collect();
        let quantifier =
            if params.is_empty() { String::new() } else { format!("{{{}}}. ", params.join(" ")) };
        self.text(format!(
            "{keyword}{} : {quantifier}{}",
            types.show_instance(instance),
            types.show(instance.ty)
        ));
        if let Some(body) = instance.body {
            self.text(" =");
            self.indented(|this| this.expr(body));
        }
        self.text(";\n\n");
    }

    fn var(&mut self, var: VarId) {
        self.out.push_str(&self.program.vars[var].name);
    }

    fn constructor(&mut self, ty: Ty, tag: u32) {
        let types = &self.program.types;
        if let Head::Data(data) = types.head(ty) {
            self.out.push_str(&types.datas[data].constructors[tag as usize].name);
        }
    }

    fn list<T>(&mut self, brackets: [&str; 2], items: &[T], mut item: impl FnMut(&mut Self, &T)) {
        self.text(brackets[0]);
        for (index, each) in items.iter().enumerate() {
            self.text(if index == 0 { "" } else { ", " });
            item(self, each);
        }
        self.text(brackets[1]);
    }

    fn arguments(&mut self, args: &[ExprId]) {
        for &arg in args {
            self.text(" ");
            self.atom(arg);
        }
    }

    fn atom(&mut self, expr: ExprId) {
        let is_atom = match &self.program.exprs[expr].kind {
            ExprKind::Var(_) | ExprKind::Literal(_) | ExprKind::Tuple(_) | ExprKind::Product(..) => true,
            ExprKind::Instance(instance, _) => self.program.instances[*instance].args.is_empty(),
            ExprKind::Construct { fields, .. } => fields.is_empty(),
            _ => false,
        };
        self.text(if is_atom { "" } else { "(" });
        self.expr(expr);
        self.text(if is_atom { "" } else { ")" });
    }

    /// Prints the use of an instance, with the caller's locations in place of its parameters.
    fn instance_use(&mut self, instance: &Instance, locs: &[Loc]) {
        let types = &self.program.types;
        self.text(types.show_instance(instance));
        let passed: Vec<_> = instance.params.iter().zip(locs).collect();
        if !passed.is_empty() {
            self.list([" [", "]"], &passed, |this, &(&param, &loc)| {
                this.text(format!("{} = {}", types.loc_names[param], types.show_loc(loc)))
            });
        }
    }

    fn expr(&mut self, id: ExprId) {
        let program = self.program;
        let expr = &program.exprs[id];
        match &expr.kind {
            ExprKind::Var(var) => self.var(*var),
            ExprKind::Instance(instance, locs) => self.instance_use(&program.instances[*instance], locs),
            ExprKind::Literal(value) => self.text(literal(value)),
            ExprKind::Lam { loc, params, body } => {
                let names: Vec<_> = params.iter().map(|&param| program.vars[param].name.as_str()).collect();
                self.text(format!("\\{}: {}. ", program.types.show_loc(*loc), names.join(" ")));
                self.expr(*body);
            }
            ExprKind::App { function, args, .. } => {
                match program.exprs[*function].kind {
                    ExprKind::Instance(..) => self.expr(*function),
                    _ => self.atom(*function),
                }
                self.arguments(args);
            }
            ExprKind::Product(_, components) => self.product(components),
            ExprKind::Project(product, _, index) => {
                self.text(format!("π{}", index + 1));
                self.arguments(&[*product]);
            }
            ExprKind::LocCase(var, [client, server]) => {
                self.text(format!("case {} {{ client => ", program.types.loc_names[*var]));
                self.expr(*client);
                self.text("; server => ");
                self.expr(*server);
                self.text(" }");
            }
            ExprKind::Construct { tag, fields } => {
                self.constructor(expr.ty, *tag);
                self.arguments(fields);
            }
            ExprKind::Chain { items, tail, .. } => {
                for &item in items {
                    self.atom(item);
                    self.text(" :: ");
                }
                self.atom(*tail);
            }
            ExprKind::Tuple(items) => self.list(["(", ")"], items, |this, &item| this.expr(item)),
            ExprKind::Block(stmts, result) => {
                self.text("do {");
                self.indented(|this| {
                    stmts.iter().for_each(|stmt| this.stmt(stmt));
                    this.expr(*result);
                });
                self.newline();
                self.text("}");
            }
            ExprKind::If([condition, then, otherwise]) => {
                self.text("if ");
                self.expr(*condition);
                for (keyword, branch) in [("then ", then), ("else ", otherwise)] {
                    self.indented(|this| {
                        this.text(keyword);
                        this.expr(*branch);
                    });
                }
            }
            ExprKind::Case(scrutinee, arms) => {
                self.text("case ");
                self.expr(*scrutinee);
                self.text(" {");
                for arm in arms {
                    self.indented(|this| {
                        this.pattern(&arm.pattern, false);
                        if let Some(guard) = arm.guard {
                            this.text(" if ");
                            this.expr(guard);
                        }
                        this.text(" => ");
                        this.expr(arm.body);
                        this.text(";");
                    });
                }
                self.newline();
                self.text("}");
            }
            ExprKind::Prim(prim, args) => match (prim.operator(), args.as_slice()) {
                (Some(symbol), &[left, right]) => {
                    self.atom(left);
                    self.text(format!(" {symbol} "));
                    self.atom(right);
                }
                _ => {
                    self.text(format!("%{}", prim.name()));
                    self.arguments(args);
                }
            },
        }
    }

    fn product(&mut self, components: &[ExprId]) {
        self.text("⟨ ");
        for (index, &component) in components.iter().enumerate() {
            if index > 0 {
                self.newline();
                self.text(", ");
            }
            self.indent += 1;
            self.expr(component);
            self.indent -= 1;
        }
        self.text(" ⟩");
    }

    fn stmt(&mut self, stmt: &Stmt) {
        let program = self.program;
        let finish = |this: &mut Self, value: ExprId| {
            this.expr(value);
            this.text(";");
            this.newline();
        };
        match stmt {
            Stmt::Let(Pattern { kind: PatternKind::Wildcard, .. }, value) => finish(self, *value),
            Stmt::Let(pattern, value) => {
                self.text("let ");
                self.pattern(pattern, false);
                self.text(" = ");
                finish(self, *value);
            }
            Stmt::Group(group) => {
                for &(var, value) in &program.groups[*group].bindings {
                    let var = &program.vars[var];
                    self.text(format!("let {} : {} = ", var.name, program.types.show(var.ty)));
                    finish(self, value);
                }
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern, nested: bool) {
        match &pattern.kind {
            PatternKind::Wildcard => self.text("_"),
            PatternKind::Bind(var) => self.var(*var),
            PatternKind::Literal(value) => self.text(literal(value)),
            PatternKind::Tuple(items) => self.list(["(", ")"], items, |this, item| this.pattern(item, false)),
            PatternKind::Or(_) | PatternKind::Named(_) => {
                let separator = if matches!(pattern.kind, PatternKind::Or(_)) { " | " } else { " @ " };
                for (index, part) in pattern.parts().iter().enumerate() {
                    self.text(if index == 0 { "(" } else { separator });
                    self.pattern(part, false);
                }
                self.text(")");
            }
            PatternKind::Construct { tag, fields } => {
                let brackets = if nested && !fields.is_empty() { ["(", ")"] } else { ["", ""] };
                self.text(brackets[0]);
                self.constructor(pattern.ty, *tag);
                for field in fields {
                    self.text(" ");
                    self.pattern(field, true);
                }
                self.text(brackets[1]);
            }
        }
    }
}
