//! JSON (RFC 8259), directed by types. The documentation of module `Json` says which text stands for which value.

mod decode;
mod encode;
pub(crate) mod maps;
mod scanner;
mod tokens;
pub(crate) mod values;

use std::cmp::Ordering;

pub use decode::{ExtraMembers, decode};
pub use encode::encode;
use rpcc_abi::descriptor::DataRole;

/// The compiler refuses the types that would lead here.
pub(crate) const NO_FORM: &str = "JSON has no form for this type";

/// The outermost layer of a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Unit,
    Int,
    Float,
    String,
    Bytes,
    Tuple,
    Array,
    Data(DataRole),
    /// One that JSON cannot express.
    Other,
}

/// A value without parts.
pub enum Leaf<'v> {
    Unit,
    Int(i64),
    Float(f64),
    String(&'v str),
    Bytes(&'v [u8]),
}

/// A constructor, by its JSON names. A tuple has one without any.
#[derive(Clone, Copy)]
pub struct Constructor<'m> {
    pub name: &'m str,
    /// Empty unless it is a record.
    pub labels: &'m [String],
    pub arity: usize,
}

pub type Typed<M> = (<M as Model>::Value, <M as Model>::Type);

/// How a back end holds types and values.
pub trait Model {
    type Type: Clone;
    type Value: Clone;
    /// A failure of the program, as opposed to a text that does not fit its type.
    type Failure;
    type Parts: Iterator<Item: Into<Typed<Self>>>;

    fn form(&self, ty: &Self::Type) -> Form;

    fn is_same(&self, one: &Self::Type, other: &Self::Type) -> bool;

    /// A type argument of an array or a data type.
    fn argument(&self, ty: &Self::Type, index: usize) -> Self::Type;

    fn constructor(&self, ty: &Self::Type, tag: u32) -> Option<Constructor<'_>>;

    fn field_type(&self, ty: &Self::Type, tag: u32, index: usize) -> Self::Type;

    fn tag(&self, value: &Self::Value) -> u32;

    /// `None` unless the form is that of a leaf.
    fn read<'v>(&self, form: Form, value: &'v Self::Value) -> Option<Leaf<'v>>;

    /// The fields of a tuple or a constructor, or the elements of an array.
    fn parts(&self, ty: &Self::Type, value: &Self::Value) -> Self::Parts;

    #[inline]
    fn part(&self, ty: &Self::Type, value: &Self::Value, index: usize) -> Option<Typed<Self>> {
        self.parts(ty, value).nth(index).map(Into::into)
    }

    /// The head and the tail of a list.
    fn uncons(&self, list: &Self::Value) -> Option<(Self::Value, Self::Value)>;

    fn leaf(&self, leaf: Leaf<'_>) -> Result<Self::Value, Self::Failure>;

    /// A tuple, an array or a constructor.
    fn object(&self, ty: &Self::Type, tag: u32, parts: &[Self::Value]) -> Result<Self::Value, Self::Failure>;

    /// The order of a `Map`'s keys.
    fn compare(
        &self,
        ty: &Self::Type,
        left: &Self::Value,
        right: &Self::Value,
    ) -> Result<Ordering, Self::Failure>;

    /// Fails if the program is past a limit, with these bytes of scratch memory counted in.
    fn check(&self, scratch: usize) -> Result<(), Self::Failure>;

    fn failure(message: String) -> Self::Failure;
}

/// Whether a value of the form may be `null`, so that `Some` of it needs brackets to differ from `None`.
fn is_nullable(form: Form) -> bool {
    matches!(form, Form::Unit | Form::Data(DataRole::Option | DataRole::JsonField))
}

/// The tags of the constructors of `Json.Value`.
mod any {
    pub const NULL: u32 = 0;
    pub const BOOLEAN: u32 = 1;
    pub const INTEGER: u32 = 2;
    pub const NUMBER: u32 = 3;
    pub const TEXT: u32 = 4;
    pub const ITEMS: u32 = 5;
    pub const MEMBERS: u32 = 6;
}
