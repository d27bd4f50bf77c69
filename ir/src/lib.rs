//! The client-server calculus λcs: closed first-order functions, each a control-flow graph in SSA form.
//!
//! Guarantees: what prints in the complete form parses back. Must not know: expressions of the source or of
//! λrpc. It shares only their ground types and their spans, and hands those on to the passes after it.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

mod blame;
mod cfg;
mod constants;
mod dominator_tree;
mod entities;
mod function;
mod loops;
mod module;
mod operands;
mod reachability;
mod rewrite;
mod text;
mod trace;
mod verify;

pub use rpcc_frontend::Span;
pub use rpcc_frontend::core::{Builtin, DataId};
pub use rpcc_mono::graph::components;
pub use rpcc_mono::types;

pub use self::blame::Blame;
pub use self::constants::{Constant, Constants, Value};
pub use self::dominator_tree::DominatorTree;
pub use self::entities::{Atom, Atoms, BlockId, CodeId, ConstId, FuncId, Var};
pub use self::function::{Block, Call, Callee, Exit, Function, Op, Stmt, Switch, VarInfo};
pub use self::loops::Loop;
pub use self::module::{Code, Module, Program};
pub use self::reachability::{Item, Reachable};
pub use self::text::{Cause, ParseError, parse, print, print_complete};
pub use self::trace::Trace;
pub use self::verify::{Problem, VerifyError, verify};
