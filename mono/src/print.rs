//! λrpc as text, in the source's notation where it has one. A pair over locations is `⟨a, b⟩`, with the
//! projections `π1` and `π2`. A product over types is `⟦@Int: a, @String: b⟧`, with projections such as `π@Int`.

use rpcc_frontend::core::Literal;

use crate::ir::{ExprId, ExprKind, Instance, InstanceKind, Pattern, PatternKind, Program, Stmt, VarId};
use crate::types::{Arg, ClassId, Head, LocVar, Sort, Ty};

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
            InstanceKind::StoreRef | InstanceKind::StoreTable | InstanceKind::StoreManaged { .. } => "store ",
        };
        let (name, quantifier) =
            (self.program.show_instance(instance), self.binders(&instance.params, "forall "));
        self.text(format!("{keyword}{name} : {quantifier}{}", types.show_components(instance.ty)));
        if let Some(body) = instance.body {
            self.text(" =");
            self.indented(|this| this.expr(body));
        }
        self.text(";\n\n");
    }

    /// Variables that are passed as values. `for_type` is what binds one for a type.
    fn binders(&self, params: &[LocVar], for_type: &str) -> String {
        let types = &self.program.types;
        let group = |vars: &[LocVar]| {
            let names =
                |suffix| vars.iter().map(|&var| types.loc_names[var].clone() + suffix).collect::<Vec<_>>();
            match types.sort(vars[0]) {
                Sort::Location => format!("{{{}}}. ", names(":dynamic").join(" ")),
                Sort::Type => names("").iter().map(|name| format!("{for_type}{name}. ")).collect(),
            }
        };
        params.chunk_by(|&a, &b| types.sort(a) == types.sort(b)).map(group).collect()
    }

    fn var(&mut self, var: VarId) {
        self.text(self.program.show_var(var));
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
            ExprKind::Literal(_) | ExprKind::Tuple(_) | ExprKind::Product(..) => true,
            ExprKind::Var(var) => self.program.vars[*var].args.is_empty(),
            ExprKind::Instance(instance, _) => self.program.instances[*instance].args.is_empty(),
            ExprKind::Construct { fields, .. } => fields.is_empty(),
            _ => false,
        };
        self.text(if is_atom { "" } else { "(" });
        self.expr(expr);
        self.text(if is_atom { "" } else { ")" });
    }

    /// What is passed for the parameters of an instance or an abstraction.
    fn passed(&mut self, params: Option<&[LocVar]>, args: &[Arg]) {
        let types = &self.program.types;
        let passed: Vec<_> = args.iter().enumerate().collect();
        if !passed.is_empty() {
            self.list([" [", "]"], &passed, |this, &(index, arg)| {
                this.text(
                    params.map_or(String::new(), |params| format!("{} = ", types.loc_names[params[index]])),
                );
                this.text(match *arg {
                    Arg::Loc(loc) => types.show_loc(loc),
                    Arg::Type(ty) => types.show(ty),
                });
            });
        }
    }

    /// What stands for a component of a product over types.
    fn label(&self, class: ClassId, index: usize) -> Option<String> {
        let types = &self.program.types;
        let selector = types.classes[class].components[index].selector;
        let selector = selector.filter(|_| types.classes[class].variables[0] == Sort::Type)?;
        Some(types.show_selector(selector).trim_start().to_owned())
    }

    fn expr(&mut self, id: ExprId) {
        let program = self.program;
        let expr = &program.exprs[id];
        match &expr.kind {
            ExprKind::Var(var) => self.var(*var),
            ExprKind::Instance(instance, args) => {
                self.text(program.show_instance(&program.instances[*instance]));
                self.passed(Some(&program.instances[*instance].params), args);
            }
            ExprKind::Abstract(params, body) => {
                self.text(self.binders(params, "@"));
                self.expr(*body);
            }
            ExprKind::Instantiate(abstraction, args) => {
                self.atom(*abstraction);
                self.passed(None, args);
            }
            ExprKind::Literal(value) => self.text(literal(value)),
            ExprKind::Lam { loc, params, body, .. } => {
                let names: Vec<_> = params.iter().map(|&param| program.vars[param].name.as_str()).collect();
                self.text(format!("\\{}: {}. ", program.types.show_loc(*loc), names.join(" ")));
                self.expr(*body);
            }
            ExprKind::App { function, args, .. } => {
                match program.exprs[*function].kind {
                    ExprKind::Instance(..) | ExprKind::Var(_) => self.expr(*function),
                    _ => self.atom(*function),
                }
                self.arguments(args);
            }
            ExprKind::Product(class, components) => self.product(*class, components),
            ExprKind::Project(product, class, index) => {
                self.text(format!(
                    "π{}",
                    self.label(*class, *index as usize).unwrap_or((index + 1).to_string())
                ));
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

    fn product(&mut self, class: ClassId, components: &[ExprId]) {
        let is_pair = self.program.types.classes[class].variables[0] == Sort::Location;
        // A component that the flow analysis has dropped is `()`, and has no place of its own among types.
        let is_dropped = |&(index, &component): &(usize, &ExprId)| {
            !is_pair
                && (self.label(class, index).is_none()
                    || matches!(self.program.exprs[component].kind, ExprKind::Literal(Literal::Unit)))
        };
        let components: Vec<_> = components.iter().enumerate().filter(|each| !is_dropped(each)).collect();
        self.text(if is_pair { "⟨ " } else { "⟦ " });
        for (position, (index, &component)) in components.into_iter().enumerate() {
            if position > 0 {
                self.newline();
                self.text(", ");
            }
            self.text(self.label(class, index).map_or(String::new(), |label| label + ": "));
            self.indent += 1;
            self.expr(component);
            self.indent -= 1;
        }
        self.text(if is_pair { " ⟩" } else { " ⟧" });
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
                    let ty = program.types.show_components(program.vars[var].ty);
                    self.text(format!("let {} : {ty} = ", program.show_var(var)));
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
