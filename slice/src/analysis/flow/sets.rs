//! What is known of the dynamic locations at one point.

use rpcc_abi::TierSet;
use rpcc_mono::types::{Loc, LocVar};
use smallvec::SmallVec;

/// The tiers that each variable can be, sorted by variable.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Sets(SmallVec<[(LocVar, TierSet); 4]>);

impl Sets {
    fn find(&self, var: LocVar) -> Result<usize, usize> {
        self.0.binary_search_by_key(&var, |&(var, _)| var)
    }

    pub fn get(&self, var: LocVar) -> TierSet {
        self.find(var).map_or(TierSet::BOTH, |index| self.0[index].1)
    }

    pub fn tiers(&self, loc: Loc) -> TierSet {
        match loc {
            Loc::Tier(tier) => TierSet::of(tier),
            Loc::Var(var) => self.get(var),
            Loc::Bound(_) | Loc::Param(_) => unreachable!("expressions have no placeholders"),
        }
    }

    pub fn set(&mut self, var: LocVar, tiers: TierSet) {
        match self.find(var) {
            Ok(index) => self.0[index].1 = tiers,
            Err(index) => self.0.insert(index, (var, tiers)),
        }
    }

    /// Knowing that `loc` is one of `tiers`.
    pub fn with(mut self, loc: Loc, tiers: TierSet) -> Sets {
        if let Loc::Var(var) = loc {
            self.set(var, tiers);
        }
        self
    }

    pub fn retain(&mut self, keep: impl Fn(LocVar) -> bool) {
        self.0.retain(|&mut (var, _)| keep(var));
    }

    pub fn union(&self, other: &Sets) -> Sets {
        let both = self.0.iter().filter(|&&(var, _)| other.find(var).is_ok());
        Sets(both.map(|&(var, tiers)| (var, tiers.union(other.get(var)))).collect())
    }

    pub fn overlaps(&self, other: &Sets) -> bool {
        self.0.iter().all(|&(var, tiers)| tiers.iter().any(|tier| other.get(var).contains(tier)))
    }

    pub fn covers(&self, other: &Sets) -> bool {
        self.0.iter().all(|&(var, tiers)| tiers.union(other.get(var)) == tiers)
    }
}
