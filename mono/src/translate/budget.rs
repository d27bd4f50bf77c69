//! Selective dispatch: which functions have too many location instances to be static.

use rpcc_frontend::core::{Expr, GlobalId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::types::Loc;

/// A function may always have this many location instances: all those of two variables.
const FREE_INSTANCES: usize = 4;
/// Past that, its instances may add up to this many core nodes.
const NODE_BUDGET: usize = 2_000;

/// The functions whose unmarked location variables are dynamic.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Budget {
    over: FxHashSet<GlobalId>,
    exhausted: bool,
}

/// For each function, its size and the lists of locations at which it has been used.
#[derive(Default)]
pub(super) struct Tally(FxHashMap<GlobalId, (Option<usize>, FxHashSet<Vec<Loc>>)>);

impl Budget {
    /// Makes every unmarked variable dynamic.
    pub(crate) fn exhaust(&mut self) {
        self.exhausted = true;
    }

    /// Notes a use of `global` at `locs`, and says whether it may still be static.
    pub(super) fn admits(
        &mut self,
        tally: &mut Tally,
        global: GlobalId,
        body: &Expr,
        locs: Vec<Loc>,
    ) -> bool {
        if self.exhausted || self.over.contains(&global) {
            return false;
        }
        let (size, seen) = tally.0.entry(global).or_default();
        seen.insert(locs);
        let fits = seen.len() <= FREE_INSTANCES
            || seen.len() * *size.get_or_insert_with(|| nodes(body)) <= NODE_BUDGET;
        if !fits {
            self.over.insert(global);
        }
        fits
    }
}

fn nodes(expr: &Expr) -> usize {
    let mut count = 1;
    expr.for_each_child(|child| count += nodes(child));
    count
}
