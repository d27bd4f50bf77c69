//! Which quantifiers meet, and which instantiations would go on without end.
//!
//! Quantifiers that the typing rules equate form a class. Each type application is then an edge from the
//! variables of its argument to the class it instantiates, and the edge *grows* unless the argument is the
//! variable itself. Instances are finite exactly when no cycle has a growing edge, so the arguments of such
//! edges are passed by description. This follows Lutze, Schuster and Brachthäuser, "The Simple Essence of
//! Monomorphization". It reads only the core, so every dispatch mode gets the same verdict.

use cranelift_entity::EntityRef;
use rpcc_frontend::core::{
    Arg, Binder, Expr, ExprKind, Loc, LocKind, Pattern, PatternKind, Program, Stmt, TyVar, Type, TypeKind,
};

use crate::graph::components;

pub struct Quantifiers {
    /// Type variables come first, then location variables.
    type_variables: usize,
    class: Vec<usize>,
    /// By class: the kind that one of its binders is written with. `static` wins.
    kinds: Vec<Option<LocKind>>,
    /// By class: whether a growing edge of a cycle leads to it.
    growing: Vec<bool>,
    /// The arguments of those edges.
    pub growing_types: Vec<Type>,
}

impl Quantifiers {
    pub fn of(program: &Program) -> Quantifiers {
        let type_variables = program.ty_vars.len();
        let count = type_variables + program.loc_vars.len();
        let mut walk = Walk { program, type_variables, parent: (0..count).collect(), flows: Vec::new() };
        for data in program.datas.values() {
            data.constructors
                .iter()
                .flat_map(|constructor| &constructor.fields)
                .for_each(|ty| walk.field(ty));
        }
        for global in program.globals.values() {
            if let Some(expr) = global.definition.expr() {
                walk.equate(&global.ty, &expr.ty);
                walk.expr(expr);
            }
        }
        walk.expr(&program.finish);

        let class: Vec<usize> = (0..count).map(|binder| walk.find(binder)).collect();
        let mut successors = vec![Vec::new(); type_variables];
        for (arg, target) in &walk.flows {
            for_each_variable(arg, &mut |var| successors[class[var.index()]].push(class[target.index()]));
        }
        let cycles = components(&successors);
        let (mut growing, mut growing_types) = (vec![false; count], Vec::new());
        for (arg, target) in walk.flows.into_iter().filter(|(arg, _)| arg.children().next().is_some()) {
            let (target, mut closes_cycle) = (class[target.index()], false);
            for_each_variable(&arg, &mut |var| closes_cycle |= cycles[class[var.index()]] == cycles[target]);
            if closes_cycle {
                growing[target] = true;
                growing_types.push(arg);
            }
        }
        let mut kinds = vec![None; count];
        for (var, info) in &program.loc_vars {
            let kind = &mut kinds[class[index(Binder::Loc(var), type_variables)]];
            *kind = kind.filter(|&kind| kind == LocKind::Static).or(info.kind).or(*kind);
        }
        Quantifiers { type_variables, class, kinds, growing, growing_types }
    }

    /// The same number for all binders of a class.
    pub fn class(&self, binder: Binder) -> usize {
        self.class[index(binder, self.type_variables)]
    }

    pub fn kind(&self, binder: Binder) -> Option<LocKind> {
        self.kinds[self.class(binder)]
    }

    /// Whether the types that it stands for can grow without end.
    pub fn grows(&self, binder: Binder) -> bool {
        self.growing[self.class(binder)]
    }
}

fn index(binder: Binder, type_variables: usize) -> usize {
    match binder {
        Binder::Type(var) => var.index(),
        Binder::Loc(var) => type_variables + var.index(),
    }
}

fn for_each_variable(ty: &Type, visit: &mut impl FnMut(TyVar)) {
    match ty.kind() {
        TypeKind::Var(var) => visit(*var),
        _ => ty.children().for_each(|child| for_each_variable(child, visit)),
    }
}

fn has_quantifier(ty: &Type) -> bool {
    matches!(ty.kind(), TypeKind::Forall(..)) || ty.children().any(has_quantifier)
}

struct Walk<'a> {
    program: &'a Program,
    type_variables: usize,
    /// A union-find forest over binders.
    parent: Vec<usize>,
    /// Each type argument, with the variable that it is for.
    flows: Vec<(Type, TyVar)>,
}

impl Walk<'_> {
    fn find(&mut self, mut binder: usize) -> usize {
        while self.parent[binder] != binder {
            self.parent[binder] = self.parent[self.parent[binder]];
            binder = self.parent[binder];
        }
        binder
    }

    fn unite(&mut self, a: Binder, b: Binder) {
        let (a, b) = (self.find(index(a, self.type_variables)), self.find(index(b, self.type_variables)));
        self.parent[a.max(b)] = a.min(b);
    }

    fn equate(&mut self, a: &Type, b: &Type) {
        if a.address() == b.address() {
            return;
        }
        if let (TypeKind::Forall(x, _), TypeKind::Forall(y, _)) = (a.kind(), b.kind()) {
            self.unite(*x, *y);
        }
        a.children().zip(b.children()).for_each(|(a, b)| self.equate(a, b));
    }

    fn flow(&mut self, arg: &Type, target: TyVar) {
        self.flows.push((arg.clone(), target));
    }

    /// A data type in a field instantiates that type's parameters, as an application would.
    fn field(&mut self, ty: &Type) {
        if let TypeKind::Data(data, _, args) = ty.kind() {
            args.iter()
                .zip(&self.program.datas[*data].ty_params)
                .for_each(|(arg, &param)| self.flow(arg, param));
        }
        ty.children().for_each(|child| self.field(child));
    }

    /// Equates `quantified`, at the argument that `arg` makes, with `instance`.
    fn instance(&mut self, quantified: &Type, arg: impl FnOnce() -> Arg, instance: &Type) {
        if has_quantifier(instance)
            && let Some(body) = quantified.instantiate(&arg())
        {
            self.equate(&body, instance);
        }
    }

    fn abstraction(&mut self, expr: &Expr, binder: Binder, body: &Expr) {
        if let TypeKind::Forall(label, _) = expr.ty.kind() {
            self.unite(*label, binder);
        }
        let arg = || match binder {
            Binder::Loc(var) => Arg::Loc(Loc::Var(var)),
            Binder::Type(var) => Arg::Type(Type::new(TypeKind::Var(var))),
        };
        self.instance(&expr.ty, arg, &body.ty);
    }

    /// Equates a function type with its parameters and its result.
    fn arrows<'t>(&mut self, mut function: &Type, params: impl Iterator<Item = &'t Type>, result: &Type) {
        for param in params {
            if let TypeKind::Fun(from, _, to) = function.kind() {
                self.equate(from, param);
                function = to;
            }
        }
        self.equate(function, result);
    }

    fn pattern(&mut self, pattern: &Pattern, ty: &Type) {
        let (tag, parts) = match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Literal(_) => return,
            PatternKind::Bind(local) => return self.equate(&self.program.locals[*local].ty, ty),
            PatternKind::Or(_) | PatternKind::Named(_) => {
                return pattern.parts().iter().for_each(|part| self.pattern(part, ty));
            }
            PatternKind::Tuple(items) => (0, items),
            PatternKind::Construct { tag, fields } => (*tag, fields),
        };
        self.program.met_parts(ty, tag, parts).for_each(|(_, part, ty)| self.pattern(part, &ty));
    }

    fn expr(&mut self, expr: &Expr) {
        let program = self.program;
        let ty = &expr.ty;
        match &expr.kind {
            // The library wraps each primitive at type variables, and operators never open a quantifier.
            ExprKind::Literal(_) | ExprKind::Prim(..) => {}
            ExprKind::Local(local) => self.equate(&program.locals[*local].ty, ty),
            ExprKind::Global(global) => self.equate(&program.globals[*global].ty, ty),
            ExprKind::Lam { params, body, .. } => {
                self.arrows(ty, params.iter().map(|&param| &program.locals[param].ty), &body.ty)
            }
            ExprKind::App(function, args) => self.arrows(&function.ty, args.iter().map(|arg| &arg.ty), ty),
            ExprKind::LocAbs(var, body) => self.abstraction(expr, Binder::Loc(*var), body),
            ExprKind::TyAbs(var, body) => self.abstraction(expr, Binder::Type(*var), body),
            ExprKind::LocApp(function, loc) => self.instance(&function.ty, || Arg::Loc(*loc), ty),
            ExprKind::TyApp(function, arg) => {
                if let TypeKind::Forall(Binder::Type(target), _) = function.ty.kind() {
                    self.flow(arg, *target);
                }
                self.instance(&function.ty, || Arg::Type(arg.clone()), ty);
            }
            ExprKind::Construct { tag, fields } => fields
                .iter()
                .zip(self.program.parts(ty, *tag))
                .for_each(|(field, ty)| self.equate(&field.ty, &ty)),
            ExprKind::Chain { tag, items, tail } => {
                let parts = self.program.parts(ty, *tag);
                items.iter().for_each(|item| self.equate(&item.ty, &parts[0]));
                self.equate(ty, &parts[1]);
                self.equate(ty, &tail.ty);
            }
            ExprKind::Tuple(items) => {
                items.iter().zip(ty.children()).for_each(|(item, ty)| self.equate(&item.ty, ty))
            }
            ExprKind::Block(stmts, result) => {
                for stmt in stmts {
                    match stmt {
                        Stmt::Let(pattern, value) => self.pattern(pattern, &value.ty),
                        Stmt::Rec(local, value) => self.equate(&program.locals[*local].ty, &value.ty),
                    }
                }
                self.equate(ty, &result.ty);
            }
            ExprKind::If(parts) => parts[1..].iter().for_each(|branch| self.equate(ty, &branch.ty)),
            ExprKind::Case(scrutinee, arms) => {
                for arm in arms {
                    self.pattern(&arm.pattern, &scrutinee.ty);
                    self.equate(ty, &arm.body.ty);
                }
            }
        }
        expr.for_each_child(|child| self.expr(child));
    }
}
