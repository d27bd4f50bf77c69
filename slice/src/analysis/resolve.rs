//! Sees through names of constants, and projections of the eager translation's pairs, to the value meant.

use rpcc_mono::ir::{ExprId, ExprKind, InstanceId, InstanceKind, Program};
use rpcc_mono::types::{Arg, Loc, LocVar, Sort};

/// A closed value that is written in a constant.
pub(crate) struct Target {
    pub instance: InstanceId,
    pub value: ExprId,
    /// What the user of the value passes for each of that instance's parameters.
    pub args: Vec<Arg>,
}

impl Target {
    pub fn argument(&self, program: &Program, var: LocVar) -> Option<Arg> {
        Some(self.args[program.instances[self.instance].params.iter().position(|&param| param == var)?])
    }

    /// What a location of the value is to its user.
    pub fn outside(&self, program: &Program, loc: Loc) -> Loc {
        match loc {
            Loc::Var(var) if let Some(Arg::Loc(passed)) = self.argument(program, var) => passed,
            _ => loc,
        }
    }
}

pub(crate) fn resolve(program: &Program, expr: ExprId) -> Option<Target> {
    let target = match &program.exprs[expr].kind {
        ExprKind::Instance(instance, args) if program.instances[*instance].kind == InstanceKind::Constant => {
            Target { instance: *instance, value: program.instances[*instance].body?, args: args.clone() }
        }
        ExprKind::Project(product, _, index) => {
            let target = resolve(program, *product)?;
            let ExprKind::Product(_, components) = &program.exprs[target.value].kind else { return None };
            Target { value: components[*index as usize], ..target }
        }
        _ => return None,
    };
    // A constant that names another at a described type is left to work out that description.
    let alias = resolve(program, target.value)
        .filter(|alias| alias.args.iter().all(|arg| arg.sort() == Sort::Location));
    let Some(alias) = alias else { return Some(target) };
    let outside = |&arg| if let Arg::Loc(loc) = arg { Arg::Loc(target.outside(program, loc)) } else { arg };
    Some(Target { args: alias.args.iter().map(outside).collect(), ..alias })
}

/// A lambda that an expression is or names, with its location as that expression sees it.
pub(crate) fn as_lambda(program: &Program, expr: ExprId) -> Option<(ExprId, Loc)> {
    let target = resolve(program, expr);
    let lambda = target.as_ref().map_or(expr, |target| target.value);
    let ExprKind::Lam { loc, .. } = program.exprs[lambda].kind else { return None };
    Some((lambda, target.map_or(loc, |target| target.outside(program, loc))))
}

/// The number of a lambda's parameters, and 0 for any other expression.
pub(crate) fn arity(program: &Program, lambda: ExprId) -> usize {
    if let ExprKind::Lam { params, .. } = &program.exprs[lambda].kind { params.len() } else { 0 }
}

/// The variables and the body of what must be an abstraction.
pub(crate) fn abstraction(program: &Program, expr: ExprId) -> (&[LocVar], ExprId) {
    let ExprKind::Abstract(params, body) = &program.exprs[expr].kind else {
        unreachable!("it is an abstraction")
    };
    (params, *body)
}

pub(crate) fn is_constructor(program: &Program, lambda: ExprId) -> bool {
    matches!(program.exprs[lambda].kind, ExprKind::Lam { constructor: true, .. })
}
