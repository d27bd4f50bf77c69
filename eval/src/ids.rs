//! How terms and values both name a program's data types, constructors, globals and lambdas.

use rpcc_abi::descriptor::DataRole;
use rpcc_frontend::core::Builtin;

rpcc_frontend::ids! { pub DataId "data", pub GlobalId "global", pub LambdaId "lambda" }

/// A constructor of a data type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variant {
    pub owner: Owner,
    pub tag: u32,
}

/// Primitives make values of the predefined types without knowing their ids, so those go by role.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Predefined(DataRole),
    Declared(DataId),
}

impl Owner {
    pub fn of(data: DataId, role: DataRole) -> Owner {
        match role {
            // Only the JSON codec makes the last two, and it has their types.
            DataRole::Plain | DataRole::JsonValue | DataRole::JsonField => Owner::Declared(data),
            _ => Owner::Predefined(role),
        }
    }
}

/// The outermost part of a type. Its arguments have their locations first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Former {
    Builtin(Builtin),
    Tuple,
    Data(DataId),
    /// The location, the parameter and the result.
    Function,
    Forall,
    /// The variable of a `Forall`, as a de Bruijn index.
    Bound(u32),
    /// A type that the translation did not keep.
    Erased,
}
