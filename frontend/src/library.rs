//! The source of the standard library, and the few things that the checker knows about it.

use rpcc_abi::descriptor::IndexKind;
pub use rpcc_std::MODULES;

/// The module of the predefined names.
pub const PRELUDE: &str = "Prelude";

/// The private function of the prelude that `!` applies.
pub const DEREFERENCE: &str = "dereference";

/// The private function of the prelude that `:=` applies.
pub const ASSIGN: &str = "assign";

/// The private function of the prelude that `++` applies to lists.
pub const APPEND: &str = "appendLists";

/// The opaque types that mean a reference to their contents. Each has one field, which is that reference, and in the
/// core it is that field's type. So its module never uses its constructor, and applies the primitives of `Ref` to it.
pub(crate) const REFERENCE_TYPES: [&str; 3] = ["Vector", "HashMap", "Buffer"];

/// The one of those that a reference to this type is. The two types take the same arguments.
pub fn reference_type(module: &str, contents: &str) -> Option<&'static str> {
    let all = [("", "MutableArray"), ("HashMap", "Entries"), ("Buffer", "Pieces")];
    all.iter().position(|&known| known == (module, contents)).map(|index| REFERENCE_TYPES[index])
}

/// The types of the stores that have code, which the runtime runs. The first constructor of each holds a table, and
/// is what the store's name stands for. The store's initialiser gives one of the others, with the code.
pub(crate) const MANAGED_STORES: [&str; 3] = [IndexKind::TYPE, "Queue", SCHEDULE];

/// A module, and its type.
pub(crate) const SCHEDULE: &str = "Schedule";

/// The module of the type `App`, and of the two private functions below.
pub const APP: &str = "App";

/// What a page does with a `main` that is an `App`.
pub const START_APP: &str = "startApp";

/// What a page does with the fields of a `main` that is a `Page`.
pub const START_PAGE: &str = "startPage";

/// The module of the types that `serve` takes and gives.
pub const HTTP: &str = "Http";

/// The module of the private function below.
pub const TEST: &str = "Test";

/// What a client that runs tests does with the list of them.
pub const RUN_TEST: &str = "runChosen";

/// The private function of `Http` that every request goes through. In tests, its namesake in `Test` takes its place.
pub const EXCHANGE: &str = "exchange";

/// The module of the type `Sub`, and of the private function below.
pub const SUB: &str = "Sub";

/// What makes a subscription of the source that a `foreign` item names.
pub const FOREIGN_SUB: &str = "fromForeign";

pub fn source(module: &str) -> Option<&'static str> {
    MODULES.iter().find(|(name, _)| *name == module).map(|(_, text)| *text)
}
