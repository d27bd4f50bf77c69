//! The user's files as HTML, coloured by where each part runs.

use std::fmt::Write;

use rpcc_abi::Tier;
use rpcc_frontend::core::{Definition, Expr, ExprKind, GlobalId, Loc, TypeKind};
use rpcc_frontend::{FileId, Span};

use super::escape;
use crate::pipeline::Compilation;

/// How one byte of a file is shown.
#[derive(Clone, Copy, Default, PartialEq)]
struct Paint {
    binding: Option<GlobalId>,
    /// The class for the location of the code around it.
    tier: Option<&'static str>,
    /// The class for the crossing whose function it is part of.
    crossing: Option<&'static str>,
}

struct Canvas {
    file: FileId,
    bytes: Vec<Paint>,
}

pub fn coloured(compilation: &Compilation) -> String {
    let sources = &compilation.sources;
    sources
        .ids()
        .filter(|&file| !sources.is_library(file))
        .map(|file| coloured_file(compilation, file))
        .collect()
}

fn coloured_file(compilation: &Compilation, file: FileId) -> String {
    let (globals, text) = (&compilation.core.globals, compilation.sources.text(file));
    let mut canvas = Canvas { file, bytes: vec![Paint::default(); text.len()] };
    for (id, global) in globals.iter().filter(|(_, global)| global.span.file == file) {
        let extent = global.definition.expr().map_or(global.span, |body| global.span.to(body.span));
        let tier = match global.definition {
            Definition::Constant(_) => None,
            Definition::Computed(_) => Some(Tier::Client),
            Definition::Server(_)
            | Definition::StoreRef(_)
            | Definition::StoreTable
            | Definition::StoreManaged(_) => Some(Tier::Server),
        };
        canvas.paint(extent, |paint| {
            *paint = Paint { binding: Some(id), tier: tier.map(Tier::name), crossing: None }
        });
        if let Some(body) = global.definition.expr() {
            canvas.expr(body, Loc::Tier(tier.unwrap_or(Tier::Client)));
        }
    }
    let (mut html, mut rest) = (format!("<h3>{}</h3><pre>", escape(compilation.sources.path(file))), text);
    for binding in canvas.bytes.chunk_by(|one, other| one.binding == other.binding) {
        let mut inside = String::new();
        for run in binding.chunk_by(Paint::eq) {
            let part;
            (part, rest) = rest.split_at(run.len());
            let part = run[0]
                .crossing
                .map_or(escape(part), |class| format!("<mark class=\"{class}\">{}</mark>", escape(part)));
            inside +=
                &run[0].tier.map_or(part.clone(), |class| format!("<span class=\"{class}\">{part}</span>"));
        }
        let _ = match binding[0].binding {
            Some(id) => {
                write!(html, "<span data-name=\"{}\">{inside}</span>", escape(&globals[id].qualified_name()))
            }
            None => html.write_str(&inside),
        };
    }
    html + "</pre>"
}

impl Canvas {
    fn paint(&mut self, span: Span, change: impl Fn(&mut Paint)) {
        if span.file == self.file
            && let Some(bytes) = self.bytes.get_mut(span.range())
        {
            bytes.iter_mut().for_each(change);
        }
    }

    fn expr(&mut self, expr: &Expr, mut here: Loc) {
        match &expr.kind {
            ExprKind::Lam { loc, .. } => {
                here = *loc;
                let tier = if let Loc::Tier(tier) = here { tier.name() } else { "either" };
                self.paint(expr.span, |paint| paint.tier = Some(tier));
            }
            ExprKind::App(function, arguments) => {
                let arrows = std::iter::successors(Some(&function.ty), |ty| ty.children().nth(1))
                    .take(arguments.len());
                let mut targets = arrows.filter_map(|ty| {
                    if let TypeKind::Fun(_, loc, _) = ty.kind() { Some(*loc) } else { None }
                });
                let crossing = targets.find(|&target| target != here).map(|target| match (here, target) {
                    (Loc::Tier(Tier::Client), Loc::Tier(_)) => "req",
                    (Loc::Tier(Tier::Server), Loc::Tier(_)) => "call",
                    _ => "gen",
                });
                expr.for_each_child(|child| self.expr(child, here));
                return self.paint(function.span, |paint| paint.crossing = paint.crossing.or(crossing));
            }
            _ => {}
        }
        expr.for_each_child(|child| self.expr(child, here));
    }
}
