//! The part of an audit that lists where a program calls out, and what its server runs of its own accord.

use std::collections::BTreeSet;
use std::fmt::Write;

use rpcc_frontend::core::{Definition, Expr, ExprKind, Prim, library_reaching};
use rpcc_frontend::{Sources, Span};
use rpcc_mono::ir::Program;
use serde_json::{Value, json};

use super::origins::{place, placed};
use crate::pipeline::Compilation;

/// Only what the program can reach, by name.
#[derive(Default)]
pub struct OutsideWork {
    /// The binding that a use is in, and the function that it names.
    requests: BTreeSet<(String, String, Span)>,
    /// The queues and schedules, with their types.
    jobs: BTreeSet<(String, String, Span)>,
}

impl OutsideWork {
    pub fn of(Compilation { core, .. }: &Compilation, program: &Program) -> OutsideWork {
        let (mut work, senders) =
            (OutsideWork::default(), library_reaching(&core.globals, |prim| prim == Prim::HttpSend));
        for instance in program.instances.values().filter(|instance| !instance.library) {
            let global = &core.globals[instance.origin];
            if matches!(global.definition, Definition::StoreManaged(_)) && !global.is_index(&core.datas) {
                work.jobs.insert((instance.name.clone(), program.types.show(instance.ty), instance.span));
            }
            let mut exprs: Vec<&Expr> = global.definition.expr().into_iter().collect();
            while let Some(expr) = exprs.pop() {
                if let ExprKind::Global(id) = expr.kind
                    && senders.contains(id)
                {
                    work.requests.insert((
                        global.qualified_name(),
                        core.globals[id].qualified_name(),
                        expr.span,
                    ));
                }
                expr.for_each_child(|child| exprs.push(child));
            }
        }
        work
    }

    /// An empty list is left out in both forms, so that an audit that was saved without the list still matches.
    pub fn write(&self, text: &mut String, all: &mut Value, sources: &Sources) {
        if !self.requests.is_empty() {
            let _ = writeln!(text, "\nThe program sends requests ({}):", self.requests.len());
            let mut items = Vec::new();
            for (user, name, span) in &self.requests {
                let _ = writeln!(text, "  {name} in {user}\n{}", place(sources, *span));
                items.push(placed(json!({ "name": name, "function": user }), sources, *span));
            }
            all["outbound"] = items.into();
        }
        if !self.jobs.is_empty() {
            let _ = writeln!(text, "\nThe server runs the jobs of ({}):", self.jobs.len());
            let mut items = Vec::new();
            for (name, ty, span) in &self.jobs {
                let _ = writeln!(text, "  {name} : {ty}\n{}", place(sources, *span));
                items.push(placed(json!({ "name": name, "type": ty }), sources, *span));
            }
            all["jobs"] = items.into();
        }
    }
}
