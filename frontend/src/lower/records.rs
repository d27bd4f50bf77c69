//! Field access and update become a `case` over the constructors that have the fields.

use super::Lowerer;
use super::error::LowerError;
use super::expressions::binding;
use super::narrowing::Subject;
use crate::Span;
use crate::check::term::Term;
use crate::core::{Arm, Expr, ExprKind, Pattern, PatternKind, Type, TypeKind};
use crate::symbol::Symbol;

impl Lowerer<'_> {
    /// The tags of the constructors that have all these fields.
    fn variants_with(
        &mut self,
        record: &Type,
        subject: Option<Subject>,
        labels: &[Symbol],
        span: Span,
    ) -> Vec<u32> {
        let TypeKind::Data(data, ..) = record.kind() else { return Vec::new() };
        let (mut variants, mut lacking) = (Vec::new(), None);
        for (tag, constructor) in (0..).zip(self.program.datas[*data].constructors) {
            let own = || constructor.labels.iter().map(|label| label.symbol);
            match labels.iter().find(|&&label| own().all(|own| own != label)) {
                None => variants.push(tag),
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

    fn labels(&self, record: &Type, tag: u32) -> Vec<Symbol> {
        let TypeKind::Data(data, ..) = record.kind() else { return Vec::new() };
        self.program.datas[*data].constructors[tag as usize].labels.iter().map(|label| label.symbol).collect()
    }

    /// A pattern that binds a field, and the mention of it.
    fn bind_field(
        &mut self,
        record: &Type,
        tag: u32,
        (index, label): (usize, Symbol),
        span: Span,
    ) -> (Pattern, Expr) {
        let TypeKind::Data(data, locs, args) = record.kind() else {
            unreachable!("a constructor has a data type")
        };
        let ty = self.datas[*data].field(tag, index, locs, args);
        let (local, mention) = self.temporary(&self.program.symbols[label], ty, span);
        (Pattern { kind: PatternKind::Bind(local), span }, mention)
    }

    pub(super) fn field(&mut self, record: Term, label: Symbol, span: Span) -> ExprKind {
        let (subject, record) = (Subject::of(&record), self.expr(record, false));
        let variants = self.variants_with(&record.ty, subject, &[label], span);
        let arm = |tag| {
            let labels = self.labels(&record.ty, tag);
            let position = labels.iter().position(|&own| own == label)?;
            let (bound, body) = self.bind_field(&record.ty, tag, (position, label), span);
            let mut fields = vec![Pattern { kind: PatternKind::Wildcard, span }; labels.len()];
            fields[position] = bound;
            Some(Arm {
                pattern: Pattern { kind: PatternKind::Construct { tag, fields }, span },
                guard: None,
                body,
            })
        };
        let arms = variants.into_iter().filter_map(arm).collect();
        ExprKind::Case(Box::new(record), arms)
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
        let arm = |tag| {
            let own = self.labels(&old.ty, tag);
            let field = |(position, label)| match labels.iter().position(|&changed| changed == label) {
                Some(index) => (Pattern { kind: PatternKind::Wildcard, span }, values[index].clone()),
                None => self.bind_field(&old.ty, tag, (position, label), span),
            };
            let (patterns, fields) = own.into_iter().enumerate().map(field).unzip();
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
