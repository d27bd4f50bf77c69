//! The function of an index or a migration depends on its arguments alone, since it runs again at other times and
//! on other replicas. The rule goes by what the function mentions, and what the constants among those mention.

use cranelift_entity::EntitySet;

use super::error::{Impurity, RuleError};
use super::managed_stores::defines_store;
use super::walk::{CLIENT, Context, arrows, named_global, uninstantiated, walk};
use crate::core::{Definition, Expr, ExprKind, GlobalId, Program};
use crate::report::Reports;

/// Checks all of a binding's right side. `what` starts the message, as in "the function of `byOwner`".
pub fn check(program: &Program, binding: GlobalId, what: &str, reports: &mut Reports) {
    // Each has the mention in the binding that leads to it.
    let (mut pending, mut seen, mut found) = (vec![(binding, None)], EntitySet::new(), None);
    while found.is_none()
        && let Some((id, origin)) = pending.pop()
    {
        walk(program, id, &mut |expr, context| {
            // A client function does nothing until it is called, and it is the call that is refused.
            if found.is_some() || (context.loc == CLIENT && context.lambda.is_some()) {
                return;
            }
            let span = uninstantiated(expr).span;
            if let Some(reached) = impurity(program, expr, context) {
                let error =
                    RuleError::Impure { what: what.to_owned(), reached, through: origin.and(Some(span)) };
                found = Some(error.at(origin.unwrap_or(span)));
            } else if let Some(named) = named_global(expr)
                && !program.globals[named].library
                && seen.insert(named)
            {
                pending.push((named, origin.or(Some(span))));
            }
        });
    }
    found.into_iter().for_each(|report| reports.push(report));
}

fn impurity(program: &Program, expr: &Expr, context: Context) -> Option<Impurity> {
    if calls_client(expr) {
        return Some(Impurity::Client);
    }
    let global = &program.globals[named_global(expr)?];
    let name = global.qualified_name();
    match global.definition {
        Definition::Constant(_) if global.host && !defines_store(program, global) => {
            Some(Impurity::HostFunction(name))
        }
        Definition::Constant(_) => None,
        Definition::Computed(_) => Some(Impurity::ComputedBinding(name)),
        Definition::Server(_) => Some(Impurity::ServerBinding(name)),
        // The table of an index. To read it would take a host function.
        Definition::StoreTable if context.lambda.is_none() => None,
        Definition::StoreRef(_) | Definition::StoreTable | Definition::StoreManaged(_) => {
            Some(Impurity::Store(name))
        }
    }
}

/// Whether it applies a client function, or puts polymorphic code at the client.
fn calls_client(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::App(function, args) => {
            arrows(&function.ty).0.iter().take(args.len()).any(|&loc| loc == CLIENT)
        }
        ExprKind::LocApp(inner, loc) => *loc == CLIENT || calls_client(inner),
        ExprKind::TyApp(inner, _) => calls_client(inner),
        _ => false,
    }
}
