//! What is too large for the machine. The program's types have been checked already, so this is about what
//! the compiler itself builds: closures, products, and the pieces of a long function.

use rpcc_abi::object::MAX_UNBOXED_FIELDS;
use rpcc_ir::{Atom, Op};

use crate::error::Error;
use crate::prepare::Prepared;

/// Cranelift numbers a block's parameters in 16 bits, and only its debug builds notice an overflow.
const MAX_PARAMETERS: usize = u16::MAX as usize;

pub(crate) fn check(prepared: &Prepared) -> Result<(), Error> {
    let (module, types) = (&prepared.module, prepared.types);
    let too_wide = |place: String| Error::TooMany {
        what: "unboxed fields in one value",
        limit: MAX_UNBOXED_FIELDS,
        place,
    };
    for function in module.functions.values() {
        if function.blocks.values().any(|block| block.params.len() > MAX_PARAMETERS) {
            let place = function.name.clone();
            return Err(Error::TooMany { what: "values in use at once", limit: MAX_PARAMETERS, place });
        }
        let is_unboxed = |field: &&Atom| !prepared.is_boxed(function, **field);
        for op in function.ops() {
            if let Op::Construct { fields, .. } | Op::Closure { captures: fields, .. } = op
                && fields.iter().filter(is_unboxed).count() > MAX_UNBOXED_FIELDS
            {
                return Err(too_wide(function.name.clone()));
            }
        }
    }
    for constant in prepared.reached.constants.iter().map(|id| &module.constants[id]) {
        let unboxed =
            constant.value.parts().iter().filter(|&&part| !types.is_boxed(module.constants[part].ty));
        if unboxed.count() > MAX_UNBOXED_FIELDS {
            return Err(too_wide(types.show(constant.ty)));
        }
    }
    Ok(())
}
