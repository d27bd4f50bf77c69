//! What the passes that look across functions share.

use cranelift_entity::SecondaryMap;
use rpcc_ir::types::Types;
use rpcc_ir::{FuncId, Module};

use crate::call_graph::CallGraph;

pub(crate) struct Context<'a> {
    pub module: &'a mut Module,
    pub types: &'a Types,
    pub call_graph: CallGraph,
    /// Functions that only adapt their arguments and results for a worker, and are always inlined.
    pub wrappers: SecondaryMap<FuncId, bool>,
}
