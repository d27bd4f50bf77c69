//! Which constructors a value can have inside a branch of a `case`, so that to use one of their fields there draws
//! no warning.

use super::Lowerer;
use crate::check::term::{Term, TermKind};
use crate::core::{LocalId, Pattern, PatternKind};
use crate::symbol::Symbol;

/// A local, or a field of one, as in `model.session`.
#[derive(Clone, PartialEq)]
pub struct Subject(LocalId, Vec<Symbol>);

/// The constructors that a subject has one of, or else has none of.
pub struct Fact {
    subject: Subject,
    tags: Vec<u32>,
    has_one: bool,
}

/// What a `case` takes apart: one value, or the items of a tuple that is written in place.
pub enum Scrutinee {
    Whole(Option<Subject>),
    Items(Vec<Option<Subject>>),
}

impl Subject {
    pub fn of(term: &Term) -> Option<Subject> {
        match &term.kind {
            TermKind::Local(local) => Some(Subject(*local, Vec::new())),
            TermKind::Field(record, label) => {
                let mut subject = Subject::of(record)?;
                subject.1.push(*label);
                Some(subject)
            }
            _ => None,
        }
    }
}

impl Scrutinee {
    pub fn of(term: &Term) -> Scrutinee {
        match &term.kind {
            TermKind::Tuple(items) => Scrutinee::Items(items.iter().map(Subject::of).collect()),
            _ => Scrutinee::Whole(Subject::of(term)),
        }
    }
}

/// The constructors that the pattern can match, unless it can match any.
fn possible(pattern: &Pattern) -> Option<Vec<u32>> {
    match &pattern.kind {
        PatternKind::Construct { tag, .. } => Some(vec![*tag]),
        PatternKind::Named(both) => possible(&both[1]),
        PatternKind::Or(all) => {
            all.iter().map(possible).collect::<Option<Vec<_>>>().map(|tags| tags.concat())
        }
        _ => None,
    }
}

/// The constructors of which the pattern matches every value.
pub fn exhausted(pattern: &Pattern) -> Vec<u32> {
    let is_wild = |field: &Pattern| matches!(field.kind, PatternKind::Wildcard | PatternKind::Bind(_));
    match &pattern.kind {
        PatternKind::Construct { tag, fields } if fields.iter().all(is_wild) => vec![*tag],
        PatternKind::Named(_) | PatternKind::Or(_) => pattern.parts().iter().flat_map(exhausted).collect(),
        _ => Vec::new(),
    }
}

impl Lowerer<'_> {
    /// Adds what holds in a branch with this pattern, after branches that have exhausted these constructors.
    pub(super) fn narrow(&mut self, scrutinee: &Scrutinee, pattern: &Pattern, exhausted: &[u32]) {
        self.narrow_names(pattern);
        match (scrutinee, &pattern.kind) {
            (Scrutinee::Items(items), PatternKind::Tuple(parts)) => {
                items.iter().zip(parts).for_each(|(item, part)| self.narrow_to(item.clone(), part));
            }
            (Scrutinee::Whole(subject), PatternKind::Wildcard | PatternKind::Bind(_)) => {
                let name = if let PatternKind::Bind(local) = pattern.kind {
                    Some(Subject(local, Vec::new()))
                } else {
                    None
                };
                let fact = |subject| Fact { subject, tags: exhausted.to_vec(), has_one: false };
                self.facts.extend(subject.clone().into_iter().chain(name).map(fact));
            }
            (Scrutinee::Whole(subject), _) => self.narrow_to(subject.clone(), pattern),
            (Scrutinee::Items(_), _) => {}
        }
    }

    fn narrow_to(&mut self, subject: Option<Subject>, pattern: &Pattern) {
        self.facts.extend(subject.zip(possible(pattern)).map(|(subject, tags)| Fact {
            subject,
            tags,
            has_one: true,
        }));
    }

    /// In `user @ Member _`, `user` is a `Member`. Another alternative could bind the name to anything.
    fn narrow_names(&mut self, pattern: &Pattern) {
        if let PatternKind::Named(both) = &pattern.kind
            && let PatternKind::Bind(local) = both[0].kind
        {
            self.narrow_to(Some(Subject(local, Vec::new())), &both[1]);
        }
        if !matches!(pattern.kind, PatternKind::Or(_)) {
            pattern.parts().iter().for_each(|part| self.narrow_names(part));
        }
    }

    pub(super) fn may_have(&self, subject: Option<&Subject>, tag: u32) -> bool {
        let mut facts = self.facts.iter().filter(|fact| Some(&fact.subject) == subject);
        facts.all(|fact| fact.tags.contains(&tag) == fact.has_one)
    }
}
