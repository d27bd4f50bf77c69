//! How the runtime calls a C function, whose signature only the backend knows.

use crate::object::Word;

/// How a value passes to C and back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CType {
    /// No argument, and no result.
    Void,
    Bool,
    /// `int64_t`
    Int,
    Double,
    /// A pointer and a length: two arguments, or as a result a structure of the two.
    Slice,
}

/// The way to the C function of one `foreign` item.
#[repr(C)]
pub struct ForeignCall {
    /// The number that `Prim::Foreign` is given.
    pub item: Word,
    /// Reads a word for each argument of the C function, calls it, and writes a word for each part of its result.
    pub call: unsafe extern "C" fn(arguments: *const Word, result: *mut [Word; 2]),
}
