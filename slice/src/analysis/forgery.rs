//! Warns of a value of an opaque type that comes from a client unsealed. A client can send any value of the type,
//! whatever the type's module promises.

use rpcc_abi::Tier;
use rpcc_frontend::report::primary;
use rpcc_frontend::{Diagnostic, Span};
use rpcc_mono::ir::ExprKind;
use rpcc_mono::types::{Head, Ty};
use rustc_hash::FxHashSet;

use crate::Analysed;
use crate::analysis::check::find_part;

/// In the order in which they are reported.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Route {
    EntryPoint,
    Result,
    /// Most calls go to an entry point, which has its warning already.
    Argument,
}

pub(crate) fn warnings(analysed: &Analysed) -> Vec<Diagnostic> {
    let datas = &analysed.program.types.datas;
    if !datas.values().any(|data| data.has_invariant) {
        return Vec::new();
    }
    let (mut types, mut warnings) = (analysed.program.types.clone(), Vec::new());
    let (mut places, mut warned) = (FxHashSet::default(), FxHashSet::default());
    for (route, span, ty) in from_client(analysed) {
        let found =
            find_part(&mut types, ty, |head| matches!(head, Head::Data(data) if datas[data].has_invariant));
        let Some(Head::Data(data)) = found.map(|part| types.head(part)) else { continue };
        if !warned.insert(data) && route == Route::Argument || !places.insert(span) {
            continue;
        }
        let (name, module) = (&datas[data].name, &datas[data].module);
        let label = match route {
            Route::EntryPoint => "this entry point takes one from the client",
            Route::Result => "this call gets one back from the client",
            Route::Argument => "this call sends one to the server",
        };
        warnings.push(
            Diagnostic::warning()
                .with_message(format!(
                    "a client can forge a value of the opaque type `{name}`, which comes unsealed"
                ))
                .with_label(primary(span, label))
                .with_note(format!(
                    "a client can send any bytes, so the value may never have been through `{module}`"
                ))
                .with_note(format!(
                    "help: send plain data and check it on the server, or send a `Sealed {name}`"
                )),
        );
    }
    warnings
}

fn from_client(Analysed { program, flow, functions, .. }: &Analysed) -> Vec<(Route, Span, Ty)> {
    let mut values = Vec::new();
    for (&lambda, function) in flow.functions.iter().filter(|(_, function)| function.entry.is_some()) {
        let (expr, instance) = (&program.exprs[lambda], function.instance.map(|id| &program.instances[id]));
        if let (ExprKind::Lam { params, .. }, false) = (&expr.kind, instance.is_some_and(|it| it.library)) {
            let span = instance.filter(|it| it.body == Some(lambda)).map_or(expr.span, |it| it.span);
            let variables = params.iter().chain(&functions[&lambda].captures);
            values.extend(variables.map(|&var| (Route::EntryPoint, span, program.vars[var].ty)));
        }
    }
    for &(site, index) in &flow.crossings {
        if let ExprKind::App { function, .. } = program.exprs[site.expr].kind
            && let Some((param, _, result)) = program.types.arrows(program.exprs[function].ty).nth(index)
        {
            values.push(match site.tier {
                Tier::Client => (Route::Argument, site.blame, param),
                Tier::Server => (Route::Result, site.blame, result),
            });
        }
    }
    values.sort_by_key(|&(route, span, _)| (route, span));
    values
}
