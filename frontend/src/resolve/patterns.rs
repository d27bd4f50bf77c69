//! Binds the variables of patterns. All the alternatives of an or-pattern bind the locals of its first.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use super::error::ResolveError;
use super::{Namespace, Resolution, Resolver};
use crate::Span;
use crate::core::LocalId;
use crate::syntax::ast::{Name, Pattern, PatternKind};

/// The state of the walk through one alternative, or through a whole pattern.
struct Variables {
    names: Vec<Name>,
    /// The first local of the whole pattern.
    first: LocalId,
    /// An earlier alternative has bound the names already.
    are_bound: bool,
}

impl Resolver<'_, '_> {
    pub(super) fn whole_pattern(&mut self, pattern: &Pattern) {
        let first = LocalId::new(self.program.locals.len());
        let mut variables = Variables { names: Vec::new(), first, are_bound: false };
        self.pattern(pattern, &mut variables);
        self.require_distinct(variables.names.into_iter());
    }

    fn pattern(&mut self, pattern: &Pattern, variables: &mut Variables) {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Literal(_) => {}
            PatternKind::Bind(name) => drop(self.pattern_variable(*name, variables)),
            PatternKind::Named(name, inner) => {
                self.pattern_variable(*name, variables);
                self.pattern(inner, variables);
            }
            PatternKind::Or(alternatives) => self.alternatives(alternatives, variables),
            PatternKind::Tuple(items) => items.iter().for_each(|item| self.pattern(item, variables)),
            PatternKind::Constructor(path, fields) => {
                self.lookup(Namespace::Constructor, path);
                fields.iter().for_each(|field| self.pattern(field, variables));
            }
            PatternKind::Record(path, fields) => {
                self.lookup(Namespace::Constructor, path);
                self.require_distinct(fields.iter().map(|(label, _)| *label));
                for (label, field) in fields {
                    match field.kind {
                        PatternKind::Bind(name) if name.span == label.span => {
                            let local = self.pattern_variable(name, variables);
                            self.program.locals[local].is_field |= !variables.are_bound;
                        }
                        _ => self.pattern(field, variables),
                    }
                }
            }
            PatternKind::List(items, tail) => {
                items.iter().chain(tail.as_deref()).for_each(|item| self.pattern(item, variables))
            }
            PatternKind::Annotated(inner, ty) => {
                self.pattern(inner, variables);
                self.ty(ty);
            }
        }
    }

    fn pattern_variable(&mut self, name: Name, variables: &mut Variables) -> LocalId {
        variables.names.extend((self.program.text(name) != "_").then_some(name));
        match self.body.local(name) {
            Some(local) if variables.are_bound && local >= variables.first => {
                self.program.resolutions[name.id] = Resolution::Local(local);
                local
            }
            _ => self.bind(name),
        }
    }

    fn alternatives(&mut self, alternatives: &[Pattern], variables: &mut Variables) {
        let (first, start) = (&alternatives[0], variables.names.len());
        self.pattern(first, variables);
        let wanted = &variables.names[start..];
        for alternative in &alternatives[1..] {
            let mut own = Variables { names: Vec::new(), first: variables.first, are_bound: true };
            self.pattern(alternative, &mut own);
            self.require_bound(wanted, &own.names, alternative.span);
            self.require_bound(&own.names, wanted, first.span);
            self.require_distinct(own.names.into_iter());
        }
    }

    fn require_bound(&mut self, wanted: &[Name], bound: &[Name], alternative: Span) {
        let bound: FxHashSet<_> = bound.iter().map(|name| name.symbol).collect();
        if let Some(&name) = wanted.iter().find(|name| !bound.contains(&name.symbol)) {
            self.report(
                ResolveError::NotInAlternative { name: self.text(name), bound: name.span },
                alternative,
            );
        }
    }
}
