//! What compiled code and the runtime agree on, defined once.
//!
//! Guarantees: every layout, table and symbol that the backend writes and the runtime reads is here.
//! Must not know: how programs are checked or compiled, or how the runtime does its work.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

pub mod descriptor;
pub mod foreign;
pub mod hash;
pub mod image;
pub mod object;
mod prim;
pub mod schema;

pub use prim::{Access, Browser, Effect, Prim, PrimClass, PrimType, TypeUse};

use serde::{Deserialize, Serialize};

/// A location constant. As a run-time value it is its discriminant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Tier {
    Client = 0,
    Server = 1,
}

impl Tier {
    pub const BOTH: [Tier; 2] = [Tier::Client, Tier::Server];

    pub fn other(self) -> Tier {
        match self {
            Tier::Client => Tier::Server,
            Tier::Server => Tier::Client,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Tier::Client => "client",
            Tier::Server => "server",
        }
    }
}

impl std::fmt::Display for Tier {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

/// The tiers that a location may stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TierSet(u8);

impl TierSet {
    pub const BOTH: TierSet = TierSet(3);

    pub fn of(tier: Tier) -> TierSet {
        TierSet(1 << tier as u8)
    }

    pub fn contains(self, tier: Tier) -> bool {
        self.0 & TierSet::of(tier).0 != 0
    }

    pub fn union(self, other: TierSet) -> TierSet {
        TierSet(self.0 | other.0)
    }

    pub fn iter(self) -> impl Iterator<Item = Tier> {
        Tier::BOTH.into_iter().filter(move |&tier| self.contains(tier))
    }

    /// The only member, if there is exactly one.
    pub fn single(self) -> Option<Tier> {
        Tier::BOTH.into_iter().find(|&tier| self == TierSet::of(tier))
    }
}
