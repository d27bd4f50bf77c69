//! Closure conversion of what one tier runs. Each application becomes local, remote or `gen` by its type.

mod apply;
mod body;
mod draft;
mod expr;
mod factories;
mod lists;
mod module;
mod patterns;
mod polymorphic;
mod variables;

pub(crate) use self::draft::{Draft, Facts, Heading, Origin, Source};
pub(crate) use self::factories::heading;
pub(crate) use self::module::lower;
