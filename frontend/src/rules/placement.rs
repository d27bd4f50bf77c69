//! Names that only the code of one tier may mention, and computed bindings that the server reads.

use cranelift_entity::EntitySet;

use super::error::{Misplaced, RuleError};
use super::tiers::Tiers;
use super::walk::{CLIENT, Context, SERVER, arrows, named_global, unabstracted, uninstantiated, walk};
use crate::core::{Builtin, Definition, ExprKind, GlobalId, Loc, Program, Tier, Type, TypeKind};
use crate::report::Reports;
use crate::resolve::Resolved;

pub fn check(resolved: &Resolved, program: &Program, tiers: &Tiers, reports: &mut Reports) {
    let mut placement = Placement { resolved, program, tiers, warned: EntitySet::new() };
    for (id, _) in program.globals.iter().filter(|(_, global)| !global.library) {
        walk(program, id, &mut |expr, context| {
            if let Some(error) =
                named_global(expr).and_then(|named| placement.fault(named, &expr.ty, context))
            {
                reports.push(error.at(uninstantiated(expr).span));
            }
        });
    }
    if let Some(main) = resolved.main.map(|main| &program.globals[main])
        && !matches!(main.definition, Definition::Constant(_) | Definition::Computed(_))
    {
        reports.push(RuleError::MainOnServer.at(main.span));
    }
}

struct Placement<'a> {
    resolved: &'a Resolved<'a>,
    program: &'a Program,
    tiers: &'a Tiers,
    /// A computed binding has one warning, at the first place where the server reads it.
    warned: EntitySet<GlobalId>,
}

impl Placement<'_> {
    /// What is wrong with a mention of the global at this type.
    fn fault(&mut self, id: GlobalId, ty: &Type, context: Context) -> Option<RuleError> {
        let (global, loc) = (&self.program.globals[id], context.loc);
        let (name, definition) = (|| global.name.clone(), global.span);
        Some(match global.definition {
            Definition::Computed(_) if self.program.globals[context.owner].test.is_some() => return None,
            Definition::Computed(_) if self.tiers.may_be(loc, Tier::Server) && self.warned.insert(id) => {
                let is_reference = matches!(global.ty.kind(), TypeKind::Builtin(Builtin::Ref, ..));
                RuleError::ServerReadsComputed { is_reference, name: name(), definition }
            }
            Definition::Constant(_)
                if global.host && loc != SERVER && arrows(ty).0.first() == Some(&SERVER) =>
            {
                RuleError::HostFunction { name: name(), code: self.misplaced(context) }
            }
            Definition::Constant(_) if loc != CLIENT && self.resolved.is_predefined(id, "try") => {
                RuleError::TryOffClient(self.misplaced(context))
            }
            Definition::Server(_)
            | Definition::StoreRef(_)
            | Definition::StoreTable
            | Definition::StoreManaged(_)
                if loc != SERVER =>
            {
                let is_store = !matches!(global.definition, Definition::Server(_));
                RuleError::ServerName { name: name(), is_store, definition, code: self.misplaced(context) }
            }
            _ => return None,
        })
    }

    fn misplaced(&self, Context { owner, loc, lambda }: Context) -> Misplaced {
        let global = &self.program.globals[owner];
        let is_helper = self.resolved.main != Some(owner)
            && global.test.is_none()
            && matches!(&global.definition, Definition::Constant(value)
                if matches!(unabstracted(value).kind, ExprKind::Lam { .. }));
        let tier = if let Loc::Tier(tier) = loc { Some(tier) } else { None };
        Misplaced {
            tier,
            lambda,
            function: is_helper.then(|| global.name.clone()),
            is_test: global.test.is_some(),
        }
    }
}
