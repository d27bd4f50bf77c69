//! What an executable knows about its own types and closures. It drives the codec, `show`, `==` and JSON.
//!
//! A type is a **shape**, which is the type with its locations left out, and one location for each place
//! so left. Two types are equal exactly when both parts are. This is how a type stays exact under
//! dynamic dispatch, where a location is not known until the program runs.
//!
//! In a program whose types grow without end, a shape also leaves out each part that polymorphic recursion could
//! have built, and a type has another type for each such place.

use serde::{Deserialize, Serialize};

use crate::{Tier, TierSet};

/// The name of the `server` binding that holds the program's `serve`, if it has one. No program can write it.
pub const SERVE: &str = "(serve)";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Descriptor {
    pub shapes: Vec<Shape>,
    pub codes: Vec<Code>,
    /// The types at which the program uses the primitives of class `Typed`.
    pub signatures: Vec<Signature>,
    /// The shapes that the description of a type may have.
    pub describable: Vec<Describable>,
    /// The computed bindings, by their slot in `Registers::computed`.
    pub computed: Vec<Binding>,
    /// The `server` and `store` bindings, in the order in which they start. Empty on the client.
    pub globals: Vec<Global>,
    /// Places in the source, as `file:line:column`.
    pub positions: Vec<String>,
    /// The files that the server offers to browsers. Empty unless the client is a page.
    pub assets: Vec<Asset>,
    /// The files of `public/`, in the order of their paths. Empty on the client.
    pub public: Vec<PublicFile>,
    /// Whether it is the server of a client that can watch a function.
    pub is_watched: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Asset {
    pub path: String,
    pub content_type: String,
    pub body: Vec<u8>,
    pub gzip: Vec<u8>,
    /// Whether it is also the answer for any path that nothing else takes.
    pub is_fallback: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PublicFile {
    /// Its address, with no escapes, such as `/images/logo.png`.
    pub path: String,
    pub content_type: String,
    /// A digest of the body, for its `ETag`.
    pub tag: String,
    pub body: Vec<u8>,
    /// Absent unless that is smaller.
    pub gzip: Option<Vec<u8>>,
}

impl Descriptor {
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_allocvec(self).expect("a descriptor has only sized, serializable parts")
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Descriptor> {
        postcard::from_bytes(bytes).ok()
    }
}

/// A location, perhaps a parameter of the shape, code or signature in which it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum LocRef {
    Tier(Tier),
    Param(u32),
}

/// A shape, by index, with an argument for each of its parameters.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TypeRef {
    pub shape: u32,
    pub locs: Vec<LocRef>,
    pub types: Vec<TypeRef>,
    /// If present, it is that type parameter of the shape, code or signature in which it stands. Its own shape is
    /// then opaque.
    pub variable: Option<u32>,
}

impl TypeRef {
    pub fn new(shape: u32, locs: Vec<LocRef>) -> TypeRef {
        TypeRef { shape, locs, types: Vec::new(), variable: None }
    }

    /// Visits the reference, and then those inside it.
    pub fn for_each(&self, visit: &mut impl FnMut(&TypeRef)) {
        visit(self);
        self.types.iter().for_each(|part| part.for_each(visit));
    }
}

/// A shape, with the number of its parameters of each sort.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Describable {
    pub shape: u32,
    pub locs: u32,
    pub types: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shape {
    /// The same in every build and on both tiers while the type and the data types in it stay the same.
    pub hash: u64,
    pub kind: ShapeKind,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum ShapeKind {
    Unit,
    Int,
    Float,
    String,
    Bytes,
    /// A boxed value of which nothing more is known. No message can hold one.
    Opaque,
    Tuple(Vec<TypeRef>),
    /// The instances of a polymorphic value, laid out as a tuple. It shows and compares as a function.
    Forall(Vec<TypeRef>),
    Data(Data),
    Function {
        param: TypeRef,
        loc: LocRef,
        result: TypeRef,
    },
    Ref {
        loc: LocRef,
        content: TypeRef,
    },
    Array(TypeRef),
    Sealed(TypeRef),
    Table {
        key: TypeRef,
        value: TypeRef,
    },
}

impl ShapeKind {
    pub fn is_boxed(&self) -> bool {
        match self {
            ShapeKind::Unit | ShapeKind::Int | ShapeKind::Float => false,
            ShapeKind::Data(data) => data.boxed,
            _ => true,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Data {
    /// The declared name, without its module.
    pub name: String,
    pub args: Vec<TypeRef>,
    pub role: DataRole,
    /// If not, a value is its constructor's tag.
    pub boxed: bool,
    /// Whether its fields lead to itself at ever larger arguments.
    pub nested: bool,
    pub constructors: Vec<Constructor>,
}

/// Marks the library's data types that the back ends know. A role is no part of a shape's hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum DataRole {
    Plain,
    /// `False | True`
    Bool,
    /// `Nil | Cons a (List a)`
    List,
    /// `None | Some a`
    Option,
    /// `Ok a | Err e`
    Result,
    /// Its one constructor is the empty value. Its shape is [`ShapeKind::Bytes`].
    Bytes,
    /// `Time Int`
    Time,
    /// A tree, as [`crate::object::map`] says. Only its entries count in comparisons, `show` and JSON.
    Map,
    /// `Set (Map a Unit)`
    Set,
    /// `Json.Value`
    JsonValue,
    /// `Absent | Present a`
    JsonField,
}

impl DataRole {
    /// The role of a data type of the standard library.
    pub fn of(module: &str, name: &str) -> DataRole {
        match (module, name) {
            ("Prelude", "Bool") => DataRole::Bool,
            ("Prelude", "List") => DataRole::List,
            ("Prelude", "Option") => DataRole::Option,
            ("Prelude", "Result") => DataRole::Result,
            ("Bytes", "Bytes") | ("Buffer", "Pieces") => DataRole::Bytes,
            ("Time", "Time") => DataRole::Time,
            ("Map", "Map") => DataRole::Map,
            ("Set", "Set") => DataRole::Set,
            ("Json", "Value") => DataRole::JsonValue,
            ("Json", "Field") => DataRole::JsonField,
            _ => DataRole::Plain,
        }
    }
}

/// The constructors of the library's `Index` that define one, which follow the one that stands for the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexKind {
    Plain,
    Unique,
    Counted,
}

impl IndexKind {
    /// The name of the type.
    pub const TYPE: &str = "Index";

    pub fn of_tag(tag: u32) -> Option<IndexKind> {
        [IndexKind::Plain, IndexKind::Unique, IndexKind::Counted].get(tag.checked_sub(1)? as usize).copied()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Constructor {
    pub name: String,
    pub fields: Vec<TypeRef>,
    /// The fields' names if it is a record, else empty.
    pub labels: Vec<String>,
    /// What JSON has for `name` and `labels`. They are no part of the shape's hash, or of a stored type.
    pub json_name: String,
    pub json_labels: Vec<String>,
}

/// The code of a closure. Its types range over its location parameters, whose values the closure holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Code {
    /// Its identity on the wire.
    pub hash: u64,
    /// For traces and logs.
    pub name: String,
    /// Where it runs.
    pub loc: LocRef,
    pub loc_params: u32,
    /// How many of those, at the end, are descriptions of types.
    pub type_params: u32,
    pub captures: Vec<TypeRef>,
    /// The type of the closure: at least `arity` arrows, all at `loc`.
    pub ty: TypeRef,
    pub arity: u32,
    /// The computed bindings that it may read when it runs on the server. They travel with the closure.
    pub reads: Vec<u32>,
    /// Present if the client may build this closure for the server: the tiers allowed for each parameter.
    pub entry: Option<Vec<TierSet>>,
    /// A host function. Located at the server, it may not leave unless a user's lambda holds it.
    pub host: bool,
    /// It is the standard library's, and so no lambda of a user's.
    pub library: bool,
    /// It only applies a constructor, so a tier that holds it in clear runs it and sends no message.
    pub constructor: bool,
}

/// The types of one use of a primitive. Location parameter `i` is bit `i` of a word passed beside it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Signature {
    pub params: Vec<TypeRef>,
    pub result: TypeRef,
    /// Whether it has type parameters. The word is then what `bind_variable` has made of all its parameters.
    pub described: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Binding {
    /// `name` in the main file, else `Module.Path.name`.
    pub name: String,
    pub ty: TypeRef,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Global {
    pub binding: Binding,
    pub kind: GlobalKind,
    pub position: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum GlobalKind {
    /// Its initializer's result is made static and put in its slot of `Registers::globals`.
    Server,
    /// Its initializer gives a fresh reference, whose content is the value before any write.
    StoreRef,
    /// It has no initializer.
    StoreTable,
    /// A store with code that the runtime runs, such as an index. Its value is the first constructor of its type,
    /// around a table. Its initializer gives another constructor, with the code, which is made static as a
    /// `Server`'s result is. The fingerprint changes when that code does.
    StoreManaged { fingerprint: u64 },
}
