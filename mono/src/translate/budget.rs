//! Selective dispatch: which abstractions have too many location instances to be static.

use rpcc_frontend::core::{Expr, GlobalId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::types::Loc;

/// An abstraction may always have this many location instances: all those of two variables.
const FREE_INSTANCES: usize = 4;
/// Past that, its instances may add up to this many core nodes.
const NODE_BUDGET: usize = 2_000;

/// What is static or dynamic as a whole.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Global(GlobalId),
    /// A local value, by the address of its expression.
    Local(*const Expr),
    /// First-class values, by the number of their quantifier's class.
    Class(usize),
}

/// The subjects whose unmarked location variables are dynamic.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Budget {
    over: FxHashSet<Subject>,
    exhausted: bool,
}

/// An abstraction's size, and the lists of locations at which it has been used.
type Uses = (Option<usize>, FxHashSet<Vec<Loc>>);

#[derive(Default)]
pub(super) struct Tally {
    uses: FxHashMap<(Subject, *const Expr), Uses>,
    /// Whether a class has gone over its budget. Its types are fixed for the round, so the round is given up.
    pub outdated: bool,
}

impl Budget {
    /// Makes every unmarked variable dynamic.
    pub(crate) fn exhaust(&mut self) {
        self.exhausted = true;
    }

    pub(super) fn is_spent(&self, subject: Subject) -> bool {
        self.exhausted || self.over.contains(&subject)
    }

    /// Notes a copy of `body` at `locs`, and says whether the subject may still be static.
    pub(super) fn admits(
        &mut self,
        tally: &mut Tally,
        subject: Subject,
        body: &Expr,
        locs: Vec<Loc>,
    ) -> bool {
        if self.is_spent(subject) {
            return false;
        }
        let (size, seen) = tally.uses.entry((subject, body)).or_default();
        seen.insert(
            locs.into_iter().map(|loc| if let Loc::Tier(_) = loc { loc } else { Loc::Param(0) }).collect(),
        );
        let fits = seen.len() <= FREE_INSTANCES
            || seen.len() * *size.get_or_insert_with(|| nodes(body)) <= NODE_BUDGET;
        if !fits {
            self.over.insert(subject);
            tally.outdated |= matches!(subject, Subject::Class(_));
        }
        fits
    }
}

fn nodes(expr: &Expr) -> usize {
    let mut count = 1;
    expr.for_each_child(|child| count += nodes(child));
    count
}
