//! Sees through names of constants, and projections of the eager translation's pairs, to the value meant.

use rpcc_mono::ir::{ExprId, ExprKind, InstanceId, InstanceKind, Program};
use rpcc_mono::types::Loc;

/// A closed value that is written in a constant.
pub(crate) struct Target {
    pub instance: InstanceId,
    pub value: ExprId,
    /// What the user of the value passes for each of that instance's parameters.
    pub locs: Vec<Loc>,
}

impl Target {
    /// What a location of the value is to its user.
    pub fn outside(&self, program: &Program, loc: Loc) -> Loc {
        let params = &program.instances[self.instance].params;
        params.iter().position(|&param| Loc::Var(param) == loc).map_or(loc, |index| self.locs[index])
    }
}

pub(crate) fn resolve(program: &Program, expr: ExprId) -> Option<Target> {
    let target = match &program.exprs[expr].kind {
        ExprKind::Instance(instance, locs) if program.instances[*instance].kind == InstanceKind::Constant => {
            Target { instance: *instance, value: program.instances[*instance].body?, locs: locs.clone() }
        }
        ExprKind::Project(product, _, index) => {
            let target = resolve(program, *product)?;
            let ExprKind::Product(_, components) = &program.exprs[target.value].kind else { return None };
            Target { value: components[*index as usize], ..target }
        }
        _ => return None,
    };
    Some(match resolve(program, target.value) {
        Some(alias) => {
            Target { locs: alias.locs.iter().map(|&loc| target.outside(program, loc)).collect(), ..alias }
        }
        None => target,
    })
}
