//! Names that only the code of one tier may mention, and computed bindings that the server reads.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::error::RuleError;
use crate::Span;
use crate::core::{
    Builtin, Definition, Expr, ExprKind, GlobalId, Loc, LocVar, Program, Tier, Type, TypeKind,
};
use crate::report::Reports;
use crate::resolve::Resolved;

const CLIENT: Loc = Loc::Tier(Tier::Client);
const SERVER: Loc = Loc::Tier(Tier::Server);

struct Placement<'a> {
    resolved: &'a Resolved<'a>,
    program: &'a Program,
    reports: &'a mut Reports,
    /// Each mention of a computed binding by code that is not at `client`.
    reads: Vec<(GlobalId, Loc, Span)>,
    /// The variables that are instantiated with `server`, and with each variable.
    from_server: Vec<LocVar>,
    from_variable: SecondaryMap<LocVar, Vec<LocVar>>,
}

/// The code around an expression.
#[derive(Clone, Copy)]
struct Around {
    loc: Loc,
    /// The start of the nearest lambda, if there is one.
    lambda: Option<Span>,
}

pub fn check(resolved: &Resolved, program: &Program, reports: &mut Reports) {
    let mut placement = Placement {
        resolved,
        program,
        reports,
        reads: Vec::new(),
        from_server: Vec::new(),
        from_variable: SecondaryMap::new(),
    };
    for global in program.globals.values().filter(|global| !global.library) {
        match &global.definition {
            Definition::Constant(body) | Definition::Computed(body) => {
                placement.expr(body, Around { loc: CLIENT, lambda: None })
            }
            Definition::Server(body) | Definition::StoreRef(body) => {
                placement.expr(body, Around { loc: SERVER, lambda: None })
            }
            Definition::StoreTable => {}
        }
    }
    if let Some(main) = resolved.main.map(|main| &program.globals[main])
        && !matches!(main.definition, Definition::Constant(_) | Definition::Computed(_))
    {
        placement.reports.push(RuleError::MainOnServer.at(main.span));
    }
    placement.warn_of_server_reads();
}

impl Placement<'_> {
    fn expr(&mut self, expr: &Expr, around: Around) {
        let (mut head, mut instances) = (expr, Vec::new());
        while let ExprKind::LocApp(inner, _) | ExprKind::TyApp(inner, _) = &head.kind {
            instances.push(if let ExprKind::LocApp(_, loc) = head.kind { Some(loc) } else { None });
            head = inner;
        }
        match &head.kind {
            ExprKind::Global(global) => {
                self.mention(*global, &expr.ty, head.span, around);
                self.note_instances(*global, instances.into_iter().rev());
            }
            ExprKind::Lam { loc, body, .. } => {
                self.expr(
                    body,
                    Around { loc: *loc, lambda: Some(Span { end: head.span.start + 1, ..head.span }) },
                );
            }
            _ => head.for_each_child(|child| self.expr(child, around)),
        }
    }

    fn mention(&mut self, id: GlobalId, ty: &Type, span: Span, around: Around) {
        let global = &self.program.globals[id];
        let name = || global.name.clone();
        let (tier, lambda) =
            (if let Loc::Tier(tier) = around.loc { Some(tier) } else { None }, around.lambda);
        let error = match global.definition {
            Definition::Computed(_) => {
                return self.reads.extend((around.loc != CLIENT).then_some((id, around.loc, span)));
            }
            Definition::Constant(_) if global.host && around.loc != SERVER && runs_on_server(ty) => {
                RuleError::HostFunction { name: name(), tier, lambda }
            }
            Definition::Constant(_) if around.loc != CLIENT && self.resolved.is_predefined(id, "try") => {
                RuleError::TryOffClient { tier, lambda }
            }
            Definition::Server(_) | Definition::StoreRef(_) | Definition::StoreTable
                if around.loc != SERVER =>
            {
                let is_store = !matches!(global.definition, Definition::Server(_));
                RuleError::ServerName { name: name(), is_store, definition: global.span, tier, lambda }
            }
            _ => return,
        };
        self.reports.push(error.at(span));
    }

    fn note_instances(&mut self, global: GlobalId, instances: impl Iterator<Item = Option<Loc>>) {
        let Some(mut body) = self.program.globals[global].definition.expr() else { return };
        for instance in instances {
            match (&body.kind, instance) {
                (&ExprKind::LocAbs(var, _), Some(SERVER)) => self.from_server.push(var),
                (&ExprKind::LocAbs(var, _), Some(Loc::Var(source))) => self.from_variable[source].push(var),
                _ => {}
            }
            let (ExprKind::LocAbs(_, inner) | ExprKind::TyAbs(_, inner)) = &body.kind else { return };
            body = inner;
        }
    }

    /// One warning for each binding, at the first place where code that runs on the server reads it.
    fn warn_of_server_reads(mut self) {
        let (mut on_server, mut warned) = (EntitySet::new(), EntitySet::new());
        while let Some(var) = self.from_server.pop() {
            if on_server.insert(var) {
                self.from_server.extend(&self.from_variable[var]);
            }
        }
        for (id, loc, span) in self.reads {
            if (loc == SERVER || matches!(loc, Loc::Var(var) if on_server.contains(var))) && warned.insert(id)
            {
                let global = &self.program.globals[id];
                self.reports.push(
                    RuleError::ServerReadsComputed {
                        is_reference: matches!(global.ty.kind(), TypeKind::Builtin(Builtin::Ref, ..)),
                        name: global.name.clone(),
                        definition: global.span,
                    }
                    .at(span),
                );
            }
        }
    }
}

fn runs_on_server(ty: &Type) -> bool {
    match ty.kind() {
        TypeKind::Fun(_, loc, _) => *loc == SERVER,
        TypeKind::Forall(_, body) => runs_on_server(body),
        _ => false,
    }
}
