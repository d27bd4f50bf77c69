//! Field access and update become a `case` over the constructors that have the fields.

use super::Lowerer;
use super::error::LowerError;
use super::expressions::binding;
use super::narrowing::Subject;
use crate::Span;
use crate::check::term::Term;
use crate::core::{Arm, Expr, ExprKind, Pattern, PatternKind, Type, TypeKind};
use crate::symbol::Symbol;

/// A constructor that has all the fields in question.
struct Variant {
    tag: u32,
    /// The name and the type of each of its fields.
    fields: Vec<(Symbol, Type)>,
}

impl Lowerer<'_> {
    fn variants_with(
        &mut self,
        record: &Type,
        subject: Option<Subject>,
        labels: &[Symbol],
        span: Span,
    ) -> Vec<Variant> {
        let TypeKind::Data(data, locs, args) = record.kind() else { return Vec::new() };
        let (mut variants, mut lacking) = (Vec::new(), None);
        for (tag, constructor) in (0..).zip(self.program.datas[*data].constructors) {
            let own = || constructor.labels.iter().map(|label| label.symbol);
            match labels.iter().find(|&&label| own().all(|own| own != label)) {
                None => variants.push(Variant {
                    tag,
                    fields: own().zip(self.datas[*data].fields(tag, locs, args)).collect(),
                }),
                Some(_) if !self.may_have(subject.as_ref(), tag) => {}
                Some(&label) => lacking = lacking.or(Some((constructor.name, label))),
            }
        }
        if let Some((constructor, label)) = lacking {
            let [constructor, label] =
                [constructor.symbol, label].map(|name| self.program.symbols[name].to_owned());
            self.warn(LowerError::PartialField { constructor, label }, span);
        }
        variants
    }

    /// A pattern that binds a field, and the mention of it.
    fn bind_field(&mut self, label: Symbol, ty: Type, span: Span) -> (Pattern, Expr) {
        let (local, mention) = self.temporary(&self.program.symbols[label], ty, span);
        (Pattern { kind: PatternKind::Bind(local), span }, mention)
    }

    pub(super) fn field(&mut self, record: Term, label: Symbol, span: Span) -> ExprKind {
        let (subject, record) = (Subject::of(&record), self.expr(record, false));
        let variants = self.variants_with(&record.ty, subject, &[label], span);
        let arm = |Variant { tag, fields }| {
            let position = fields.iter().position(|field| field.0 == label)?;
            let (bound, body) = self.bind_field(label, fields[position].1.clone(), span);
            let mut fields = vec![Pattern { kind: PatternKind::Wildcard, span }; fields.len()];
            fields[position] = bound;
            Some(Arm {
                pattern: Pattern { kind: PatternKind::Construct { tag, fields }, span },
                guard: None,
                body,
            })
        };
        ExprKind::Case(Box::new(record), variants.into_iter().filter_map(arm).collect())
    }

    pub(super) fn update(&mut self, record: Term, changes: Vec<(Symbol, Term)>, span: Span) -> ExprKind {
        let (subject, record) = (Subject::of(&record), self.expr(record, false));
        let (local, old) = self.temporary("record", record.ty.clone(), record.span);
        let (mut stmts, mut labels, mut values) = (vec![binding(local, record)], Vec::new(), Vec::new());
        for (label, term) in changes {
            let value = self.expr(term, false);
            let (local, mention) = self.temporary(&self.program.symbols[label], value.ty.clone(), value.span);
            stmts.push(binding(local, value));
            labels.push(label);
            values.push(mention);
        }
        let variants = self.variants_with(&old.ty, subject, &labels, span);
        let arm = |Variant { tag, fields }| {
            let field = |(label, ty)| match labels.iter().position(|&changed| changed == label) {
                Some(index) => (Pattern { kind: PatternKind::Wildcard, span }, values[index].clone()),
                None => self.bind_field(label, ty, span),
            };
            let (patterns, fields) = fields.into_iter().map(field).unzip();
            let pattern = Pattern { kind: PatternKind::Construct { tag, fields: patterns }, span };
            Arm {
                pattern,
                guard: None,
                body: Expr { kind: ExprKind::Construct { tag, fields }, ty: old.ty.clone(), span },
            }
        };
        let arms = variants.into_iter().map(arm).collect();
        ExprKind::Block(
            stmts,
            Box::new(Expr { ty: old.ty.clone(), kind: ExprKind::Case(Box::new(old), arms), span }),
        )
    }
}
