//! Warns where the use of a first-class value takes location-polymorphic code across the boundary with something
//! that is the server's. Any flow analysis merges values somewhere, so the user is told what this one has found.
//!
//! It also warns of a location-polymorphic function that a client names at `server`, if nothing but more such code stands
//! between that function and a host function.

use rpcc_abi::Tier;
use rpcc_frontend::Span;
use rpcc_mono::ir::{ExprId, ExprKind, InstanceId, InstanceKind, Pattern, PatternKind, Program, Stmt, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::captures::{Functions, display_name};
use crate::analysis::flow::{Crossing, Flow};
use crate::analysis::resolve::resolve;
use crate::warning::{Exposure, Warning};

/// Whether the values of `server` bindings must be followed, which takes a second and dearer analysis.
pub(crate) fn may_show_secrets(program: &Program, flow: &Flow, functions: &Functions) -> bool {
    let captures = |crossing: &Crossing| !functions[&crossing.lambda].captures.is_empty();
    program.order.iter().any(|&id| program.instances[id].kind == InstanceKind::Server)
        && flow.first_class.iter().any(|crossing| crossing.tier == Tier::Client && captures(crossing))
}

pub(crate) fn warnings(
    program: &Program,
    flow: &Flow,
    functions: &Functions,
    crossings: &[Crossing],
) -> Vec<Warning> {
    let named = named_entries(program, flow, crossings);
    let definitions =
        if crossings.is_empty() && named.is_empty() { FxHashMap::default() } else { definitions(program) };
    let warning = |crossing: &Crossing, is_named: bool| {
        let info = functions.get(&crossing.lambda)?;
        let exposure = match crossing.tier {
            Tier::Server => {
                let (reached, span) = reached(program, flow, &definitions, crossing.lambda, is_named)?;
                let (name, is_store) =
                    (program.instances[reached].name.clone(), !program.instances[reached].host);
                let entry = display_name(program, flow.instance_of(crossing.lambda), info);
                Exposure::Entry { entry, name, is_store, span }
            }
            Tier::Client => {
                let &(var, binding) = crossing.secrets.iter().find(|(var, _)| info.captures.contains(var))?;
                let binding = &program.instances[binding];
                Exposure::Secret {
                    name: binding.name.clone(),
                    variable: program.vars[var].name.clone(),
                    span: binding.span,
                }
            }
        };
        Some(Warning { exposure, path: crossing.path.clone() })
    };
    let mut warnings: Vec<Warning> = crossings.iter().filter_map(|each| warning(each, false)).collect();
    warnings.extend(named.iter().filter_map(|each| warning(each, true)));
    warnings.sort_by_key(Warning::key);
    warnings.dedup_by_key(|warning| warning.key());
    warnings
}

/// The user's location-polymorphic lambdas that are entry points by name, and not through a first-class value too.
fn named_entries(program: &Program, flow: &Flow, first_class: &[Crossing]) -> Vec<Crossing> {
    let mut named = Vec::new();
    for (&lambda, function) in &flow.functions {
        if let Some(site) = function.named_at
            && function.instance.is_none_or(|id| !program.instances[id].library)
            && !first_class.iter().any(|other| other.lambda == lambda && other.tier == Tier::Server)
        {
            let path = vec![program.exprs[lambda].span, site];
            named.push(Crossing { lambda, tier: Tier::Server, path, secrets: Vec::new() });
        }
    }
    named
}

/// The value of each variable that a `let` binds by itself.
fn definitions(program: &Program) -> FxHashMap<VarId, ExprId> {
    let mut values: FxHashMap<_, _> =
        program.groups.values().flat_map(|group| group.bindings.iter().copied()).collect();
    for expr in program.exprs.values() {
        let ExprKind::Block(stmts, _) = &expr.kind else { continue };
        for stmt in stmts {
            if let Stmt::Let(Pattern { kind: PatternKind::Bind(var), .. }, value) = stmt {
                values.insert(*var, *value);
            }
        }
    }
    values
}

/// A host function or a store that the server's copy of `lambda` names, or that something which it names does.
/// With `is_named` it does not look into a function that names its tier, which is taken to decide what to allow.
fn reached(
    program: &Program,
    flow: &Flow,
    definitions: &FxHashMap<VarId, ExprId>,
    lambda: ExprId,
    is_named: bool,
) -> Option<(InstanceId, Option<Span>)> {
    let is_users =
        |function: ExprId| flow.instance_of(function).is_none_or(|id| !program.instances[id].library);
    let (mut seen, mut work) = (FxHashSet::default(), vec![(lambda, is_users(lambda), None)]);
    while let Some((id, in_user_code, last_mention)) = work.pop() {
        let expr = &program.exprs[id];
        let mention = if in_user_code { Some(expr.span) } else { last_mention };
        let function = flow.functions.get(&id);
        let is_lambda = matches!(expr.kind, ExprKind::Lam { .. });
        if !seen.insert(id)
            || (is_lambda && function.is_none_or(|function| function.sets(Tier::Server).is_none()))
        {
            continue;
        }
        if let Some(host) =
            function.and_then(|function| function.instance).filter(|&id| program.instances[id].host)
        {
            return Some((host, mention));
        }
        if is_named && matches!(expr.kind, ExprKind::Lam { polymorphic: false, .. }) {
            continue;
        }
        if let Some(target) = resolve(program, id) {
            work.push((target.value, !program.instances[target.instance].library, mention));
            continue;
        }
        match expr.kind {
            ExprKind::Instance(instance, _) => match &program.instances[instance] {
                store
                    if matches!(
                        store.kind,
                        InstanceKind::StoreRef | InstanceKind::StoreTable | InstanceKind::StoreManaged { .. }
                    ) =>
                {
                    return Some((instance, mention));
                }
                binding => work.extend(
                    binding.body.filter(|&body| is_function(program, body)).map(|body| (body, true, mention)),
                ),
            },
            ExprKind::Var(var) => {
                let value = definitions.get(&var).filter(|&&value| is_function(program, value));
                work.extend(value.map(|&value| (value, in_user_code, mention)));
            }
            _ => program.for_each_child(id, |child| work.push((child, in_user_code, mention))),
        }
    }
    None
}

/// Whether it is code that runs when it is called, and not what was computed where it was bound.
fn is_function(program: &Program, expr: ExprId) -> bool {
    resolve(program, expr).is_some()
        || matches!(
            program.exprs[expr].kind,
            ExprKind::Lam { .. } | ExprKind::Abstract(..) | ExprKind::Product(..)
        )
}
