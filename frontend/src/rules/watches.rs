//! Warns of a subscription whose function captures a whole record for the sake of some fields.
//!
//! `Sub.watch (\_. posts model.room)` would start again at each change of the model, and share its run with nobody.

use std::collections::BTreeMap;

use super::error::RuleError;
use super::walk::{Context, named_global, user_globals, walk, walk_from};
use crate::Span;
use crate::core::{Arm, Expr, ExprKind, LocalId, Pattern, PatternKind, Program, TypeKind};
use crate::report::Reports;

#[derive(Default)]
struct Uses {
    mentions: usize,
    /// The index of the field in each mention that reads one, and where that is.
    reads: Vec<(usize, Span)>,
}

pub fn check(program: &Program, reports: &mut Reports) {
    for (id, _) in user_globals(program) {
        walk(program, id, &mut |expr, context| {
            if let ExprKind::App(function, arguments) = &expr.kind
                && let Some(named) = named_global(function).map(|named| &program.globals[named])
                && named.library
                && (named.module.as_str(), named.name.as_str()) == ("Sub", "watch")
                && let [query @ Expr { kind: ExprKind::Lam { .. }, .. }, ..] = &arguments[..]
            {
                check_captures(program, query, context, reports);
            }
        });
    }
}

fn check_captures(program: &Program, query: &Expr, context: Context, reports: &mut Reports) {
    let mut uses = BTreeMap::<LocalId, Uses>::new();
    walk_from(query, context, &mut |expr, _| {
        if let ExprKind::Local(local) = expr.kind {
            uses.entry(local).or_default().mentions += 1;
        } else if let Some((local, index)) = field_read(expr) {
            uses.entry(local).or_default().reads.push((index, expr.span));
        }
    });
    for (local, Uses { mentions, reads }) in uses {
        let local = &program.locals[local];
        if let (TypeKind::Data(data, ..), Some(&(index, span))) = (local.ty.kind(), reads.first())
            && let [record] = &program.datas[*data].constructors[..]
            && !query.span.range().contains(&local.span.range().start)
            && mentions == reads.len()
            && (0..record.labels.len()).any(|field| reads.iter().all(|&(read, _)| read != field))
        {
            let (name, field) = (local.name.clone(), record.labels[index].clone());
            reports.push(RuleError::WatchCapturesRecord { name, field }.at(span));
        }
    }
}

/// `x.field` is a `case` of one arm that binds one field.
fn field_read(expr: &Expr) -> Option<(LocalId, usize)> {
    let ExprKind::Case(subject, arms) = &expr.kind else { return None };
    let (
        ExprKind::Local(local),
        [Arm { pattern: Pattern { kind: PatternKind::Construct { fields, .. }, .. }, .. }],
    ) = (&subject.kind, &arms[..])
    else {
        return None;
    };
    let mut read =
        fields.iter().enumerate().filter(|(_, field)| !matches!(field.kind, PatternKind::Wildcard));
    read.next().filter(|_| read.next().is_none()).map(|(index, _)| (*local, index))
}
