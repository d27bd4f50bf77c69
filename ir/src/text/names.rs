//! Names that mean one thing each, for the complete form.

use rpcc_abi::descriptor::DataRole;
use rustc_hash::FxHashMap;

use super::lexer::quoted;

/// What no function or variable may be called, since a statement could start with it.
pub(super) const KEYWORDS: &[&str] = &[
    "_",
    "call",
    "case",
    "client",
    "closure",
    "computed",
    "fail",
    "gen",
    "jump",
    "partial",
    "push",
    "req",
    "return",
    "select",
    "server",
    "store",
    "tail",
    "unreachable",
];

/// The data types whose values are not compared constructor by constructor, which the optimiser must know.
pub(super) const ROLES: [(DataRole, &str); 3] =
    [(DataRole::Bytes, "bytes"), (DataRole::Map, "map"), (DataRole::Set, "set")];

/// Gives out each name once: `map`, then `map#2`.
#[derive(Default)]
pub(super) struct Namespace {
    /// With the last number that was tried after each.
    taken: FxHashMap<String, usize>,
}

impl Namespace {
    pub fn without<'a>(reserved: impl IntoIterator<Item = &'a str>) -> Namespace {
        Namespace { taken: reserved.into_iter().map(|name| (name.to_owned(), 1)).collect() }
    }

    pub fn has(&self, name: &str) -> bool {
        self.taken.contains_key(name)
    }

    pub fn take(&mut self, name: &str) -> String {
        let mut free = name.to_owned();
        while self.has(&free) {
            let number = self.taken.entry(name.to_owned()).or_default();
            *number += 1;
            free = format!("{name}#{number}");
        }
        let text = quoted(&free);
        self.taken.insert(free, 1);
        text
    }
}

/// The name that [`Namespace::take`] was asked for.
pub(super) fn without_number(name: &str) -> &str {
    name.rsplit_once('#').filter(|(_, number)| number.parse::<u32>().is_ok()).map_or(name, |(stem, _)| stem)
}
