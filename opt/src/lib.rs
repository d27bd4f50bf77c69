//! The optimiser.

use rpcc_mono::types::Types;
use rpcc_slice::ir::Module;

pub fn optimise(module: &mut Module, _types: &Types) {
    module.prune();
}
