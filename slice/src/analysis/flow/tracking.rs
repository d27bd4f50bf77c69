//! Which values the flow analysis follows: those that can hold a polymorphic one, or be given one.

use rpcc_mono::ir::{ExprId, ExprKind, Program, Stmt, VarId};
use rpcc_mono::types::{Head, LocVar, Ty};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sets::Sets;
use crate::analysis::resolve::resolve;

/// The types of such values. There are none in a program with no polymorphic value.
pub(super) fn polymorphic_types(program: &mut Program) -> FxHashSet<Ty> {
    let Program { types, exprs, vars, .. } = program;
    if !exprs.values().any(|expr| matches!(expr.kind, ExprKind::Product(..) | ExprKind::Abstract(..))) {
        return FxHashSet::default();
    }
    let mut seen: FxHashSet<Ty> =
        exprs.values().map(|expr| expr.ty).chain(vars.values().map(|var| var.ty)).collect();
    let mut work: Vec<Ty> = seen.iter().copied().collect();
    let (mut holders, mut found): (FxHashMap<Ty, Vec<Ty>>, Vec<Ty>) = Default::default();
    while let Some(ty) = work.pop() {
        let parts = match types.head(ty) {
            Head::Forall(_) | Head::Opaque => {
                found.push(ty);
                continue;
            }
            Head::Data(_) => types.all_fields(ty),
            _ => types.node(ty).args.to_vec(),
        };
        for part in parts {
            holders.entry(part).or_default().push(ty);
            work.extend(seen.insert(part).then_some(part));
        }
    }
    let mut polymorphic = FxHashSet::default();
    while let Some(ty) = found.pop() {
        polymorphic.insert(ty);
        found.extend(holders.remove(&ty).unwrap_or_default());
    }
    polymorphic
}

/// What an abstraction needs to know of the place where it is built.
pub(super) struct Surroundings {
    pub locs: FxHashSet<LocVar>,
    /// Whether it names a variable whose values are followed.
    pub needs_frame: bool,
    /// For each tier, the locations with which that has built it.
    pub cases: [Vec<Sets>; 2],
}

/// What some values use of the code around them.
#[derive(Default)]
pub(super) struct Mentions {
    /// Perhaps with some that they bind themselves.
    pub locs: FxHashSet<LocVar>,
    pub variables: FxHashSet<VarId>,
}

pub(super) fn mentions(program: &Program, values: impl Iterator<Item = ExprId>) -> Mentions {
    let (mut found, mut bound, mut work) = (Mentions::default(), Vec::new(), Vec::from_iter(values));
    while let Some(id) = work.pop() {
        let (expr, note) = (&program.exprs[id], &mut |var| _ = found.locs.insert(var));
        program.types.for_each_variable(expr.ty, note);
        match &expr.kind {
            ExprKind::Var(var) => _ = found.variables.insert(*var),
            ExprKind::Instance(_, args) | ExprKind::Instantiate(_, args) => {
                args.iter().for_each(|&arg| program.types.for_each_variable_of(arg, note))
            }
            ExprKind::LocCase(var, _) => note(*var),
            ExprKind::Lam { params, .. } => bound.extend(params),
            ExprKind::Case(_, arms) => {
                arms.iter().for_each(|arm| arm.pattern.for_each_var(&mut |var| bound.push(var)))
            }
            ExprKind::Block(stmts, _) => stmts.iter().for_each(|stmt| match stmt {
                Stmt::Let(pattern, _) => pattern.for_each_var(&mut |var| bound.push(var)),
                Stmt::Group(group) => {
                    bound.extend(program.groups[*group].bindings.iter().map(|&(var, _)| var))
                }
            }),
            _ => {}
        }
        program.for_each_child(id, |child| work.push(child));
    }
    bound.iter().for_each(|var| _ = found.variables.remove(var));
    found
}

/// Whether any part of the expression has one of these types.
pub(super) fn has_part(program: &Program, types: &FxHashSet<Ty>, expr: ExprId) -> bool {
    let mut found = types.contains(&program.exprs[expr].ty);
    if !types.is_empty() && resolve(program, expr).is_none() {
        program.for_each_child(expr, |child| found = found || has_part(program, types, child));
    }
    found
}
