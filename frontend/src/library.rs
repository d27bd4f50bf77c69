//! The source of the standard library, and the few things that the checker knows about it.

pub use rpcc_std::MODULES;

/// The module of the predefined names.
pub const PRELUDE: &str = "Prelude";

/// The private function of the prelude that `!` applies.
pub const DEREFERENCE: &str = "dereference";

/// The private function of the prelude that `:=` applies.
pub const ASSIGN: &str = "assign";

/// The private function of the prelude that `++` applies to lists.
pub const APPEND: &str = "appendLists";

pub fn source(module: &str) -> Option<&'static str> {
    MODULES.iter().find(|(name, _)| *name == module).map(|(_, text)| *text)
}
