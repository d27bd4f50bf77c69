//! What the rules share: a walk over core that knows where each expression is located, and the definitions
//! behind instantiated names.

use rustc_hash::FxHashMap;

use crate::Span;
use crate::core::{
    Binder, Definition, Expr, ExprKind, Global, GlobalId, Loc, LocalId, Pattern, PatternKind, Program, Stmt,
    Tier, Type, TypeKind,
};

pub const CLIENT: Loc = Loc::Tier(Tier::Client);
pub const SERVER: Loc = Loc::Tier(Tier::Server);

/// The code around an expression.
#[derive(Clone, Copy)]
pub struct Context {
    pub owner: GlobalId,
    pub loc: Loc,
    /// The start of the nearest lambda, if there is one.
    pub lambda: Option<Span>,
}

/// Tests are left out, since they are in no build and so say nothing about its boundary.
pub fn user_globals(program: &Program) -> impl Iterator<Item = (GlobalId, &Global)> {
    program.globals.iter().filter(|(_, global)| !global.library && global.test.is_none())
}

/// Visits each expression of a binding, outermost first. A run of instantiations counts as one expression, and
/// what it instantiates is visited only if that is not a name.
pub fn walk<'p>(program: &'p Program, owner: GlobalId, visit: &mut impl FnMut(&'p Expr, Context)) {
    let definition = &program.globals[owner].definition;
    let loc =
        if matches!(definition, Definition::Constant(_) | Definition::Computed(_)) { CLIENT } else { SERVER };
    definition
        .expr()
        .into_iter()
        .for_each(|body| walk_from(body, Context { owner, loc, lambda: None }, visit));
}

pub fn walk_from<'p>(expr: &'p Expr, context: Context, visit: &mut impl FnMut(&'p Expr, Context)) {
    visit(expr, context);
    let head = uninstantiated(expr);
    match &head.kind {
        ExprKind::Global(_) | ExprKind::Local(_) => {}
        _ if !std::ptr::eq(head, expr) => walk_from(head, context, visit),
        ExprKind::Lam { loc, body, .. } => {
            let lambda = Some(Span { end: head.span.start + 1, ..head.span });
            walk_from(body, Context { loc: *loc, lambda, ..context }, visit);
        }
        _ => head.for_each_child(|child| walk_from(child, context, visit)),
    }
}

pub fn uninstantiated(mut expr: &Expr) -> &Expr {
    while let ExprKind::LocApp(inner, _) | ExprKind::TyApp(inner, _) = &expr.kind {
        expr = inner;
    }
    expr
}

pub fn unabstracted(mut expr: &Expr) -> &Expr {
    while let ExprKind::LocAbs(_, body) | ExprKind::TyAbs(_, body) = &expr.kind {
        expr = body;
    }
    expr
}

/// The global that the expression names, at any instance.
pub fn named_global(expr: &Expr) -> Option<GlobalId> {
    if let ExprKind::Global(global) = uninstantiated(expr).kind { Some(global) } else { None }
}

/// The locations of a curried function's arrows, and its last result.
pub fn arrows(mut ty: &Type) -> (Vec<Loc>, &Type) {
    let mut locs = Vec::new();
    loop {
        match ty.kind() {
            TypeKind::Fun(_, loc, result) => {
                locs.push(*loc);
                ty = result;
            }
            TypeKind::Forall(_, body) => ty = body,
            _ => return (locs, ty),
        }
    }
}

/// The name that a statement binds by itself, and its value.
pub fn local_definition(stmt: &Stmt) -> Option<(LocalId, &Expr)> {
    match stmt {
        Stmt::Rec(local, value) | Stmt::Let(Pattern { kind: PatternKind::Bind(local), .. }, value) => {
            Some((*local, value))
        }
        Stmt::Let(..) => None,
    }
}

/// Finds which variable each instantiation gives a value to.
pub struct Instantiations<'p> {
    program: &'p Program,
    locals: FxHashMap<LocalId, &'p Expr>,
}

impl<'p> Instantiations<'p> {
    pub fn new(program: &'p Program) -> Instantiations<'p> {
        Instantiations { program, locals: FxHashMap::default() }
    }

    /// The `LocApp`s and `TyApp`s of a run, each with its binder, unless the abstraction is a first-class value.
    /// It must be given every expression of a [`walk`], from which it learns the local definitions.
    pub fn of(&mut self, expr: &'p Expr) -> Vec<(&'p Expr, Option<Binder>)> {
        if let ExprKind::Block(stmts, _) = &expr.kind {
            self.locals.extend(stmts.iter().filter_map(local_definition));
        }
        let (mut head, mut run) = (expr, Vec::new());
        while let ExprKind::LocApp(inner, _) | ExprKind::TyApp(inner, _) = &head.kind {
            run.push((head, None));
            head = inner;
        }
        let mut definition = match head.kind {
            ExprKind::Global(global) => self.program.globals[global].definition.expr(),
            ExprKind::Local(local) => self.locals.get(&local).copied(),
            _ => Some(head),
        };
        for (_, binder) in run.iter_mut().rev() {
            (*binder, definition) = match definition.map(|definition| &definition.kind) {
                Some(ExprKind::LocAbs(var, body)) => (Some(Binder::Loc(*var)), Some(&**body)),
                Some(ExprKind::TyAbs(var, body)) => (Some(Binder::Type(*var)), Some(&**body)),
                _ => break,
            };
        }
        run
    }
}
