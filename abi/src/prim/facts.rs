//! What the declaration of a primitive says about it.

use super::PrimType;

pub(super) struct Facts {
    pub name: &'static str,
    /// The parameters, and then the result.
    pub ty: &'static [PrimType],
    pub class: PrimClass,
    pub effect: Effect,
    pub access: Access,
    pub type_use: TypeUse,
    pub browser: Browser,
}

/// How the backend compiles a primitive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrimClass {
    /// The backend emits it.
    Inline,
    /// It calls `rpcc_<name>(registers, position, arguments...)`.
    Runtime,
    /// It calls `rpcc_<name>(registers, position, signature, locations, arguments...)`, where `signature`
    /// is an index into the descriptor's signatures and `locations` has a bit for each of its parameters.
    Typed,
    /// Only a browser has it. In native code and in the evaluator it does nothing, and gives `()` or `None`.
    Skipped,
}

/// What a primitive does besides giving its result. To run into a limit does not count as failing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing, so it can be dropped, repeated or moved.
    Pure,
    /// It sees state or makes some, so it can be dropped but not moved.
    Reads,
    /// It changes state, or the world outside.
    Writes,
    /// It may fail, and may also write.
    Fails,
}

/// Whether a client may have the server run a primitive, with arguments of the client's choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Open,
    /// It may not. Every function of the library that can reach such a primitive is a host function.
    Host,
}

/// Why a primitive needs the exact types of its arguments and its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeUse {
    /// It does not.
    Any,
    Compared,
    Shown,
    Stored,
    /// The types must also have a form in JSON.
    Json,
    /// The locations in the types count too, even the dynamic ones.
    Sealed,
}

impl TypeUse {
    /// What happens to a value of such a type, for a message.
    pub fn verb(self) -> Option<&'static str> {
        match self {
            TypeUse::Any => None,
            TypeUse::Compared => Some("compared"),
            TypeUse::Shown => Some("shown"),
            TypeUse::Stored => Some("stored"),
            TypeUse::Json => Some("written as JSON"),
            TypeUse::Sealed => Some("sealed"),
        }
    }
}

/// How a primitive runs in a browser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Browser {
    /// It gives its result at once.
    Direct,
    /// It may unwind the stack, in order to wait or because it calls a function.
    Suspends,
    /// A page whose client can reach it is a compile error.
    Absent,
}
