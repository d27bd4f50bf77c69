//! The descriptor of a small program whose one data type reaches every kind of value that can travel.

use std::sync::LazyLock;

use rpcc_abi::descriptor::{
    Binding, Code, Constructor, Data, DataRole, Descriptor, LocRef, Shape, ShapeKind, TypeRef,
};
use rpcc_abi::{Tier, TierSet};

use crate::machine::Compiled;
use crate::value::program::Program;

const CLIENT: LocRef = LocRef::Tier(Tier::Client);
const SERVER: LocRef = LocRef::Tier(Tier::Server);
const FIRST: LocRef = LocRef::Param(0);

/// In the order of the descriptor's shapes.
#[derive(Clone, Copy)]
enum Name {
    Unit,
    Int,
    Float,
    String,
    Bool,
    Everything,
    Pair,
    Units,
    Many,
    /// `Int -l-> Int`
    Unary,
    /// `Everything -l-> Int -m-> Int`
    Binary,
    Ref,
    Sealed,
    Bytes,
}

/// Codes, by their hashes.
pub const ENTRY: u64 = 100;
pub const PRIVATE: u64 = 101;
pub const CLIENT_ONLY: u64 = 102;
pub const BINARY: u64 = 103;
pub const READS: u64 = 104;
pub const HOST: u64 = 105;

fn at(name: Name, locs: &[LocRef]) -> TypeRef {
    TypeRef::new(name as u32, locs.to_vec())
}

fn plain(name: Name) -> TypeRef {
    at(name, &[])
}

pub fn everything() -> TypeRef {
    plain(Name::Everything)
}

fn data(name: &str, boxed: bool, constructors: Vec<(&str, Vec<TypeRef>)>) -> ShapeKind {
    let constructor = |(name, fields): (&str, _)| Constructor {
        name: name.to_owned(),
        fields,
        labels: vec![],
        json_name: name.to_owned(),
        json_labels: vec![],
    };
    let constructors = constructors.into_iter().map(constructor).collect();
    ShapeKind::Data(Data {
        name: name.to_owned(),
        args: vec![],
        role: DataRole::Plain,
        boxed,
        nested: false,
        constructors,
    })
}

fn shapes() -> Vec<ShapeKind> {
    let constructors = vec![
        ("Leaf", vec![]),
        ("Node", vec![everything(), plain(Name::Int), everything()]),
        ("Scalars", vec![plain(Name::Pair), plain(Name::Bool), plain(Name::Units), plain(Name::Bytes)]),
        ("Many", vec![plain(Name::Many)]),
        ("OnClient", vec![at(Name::Unary, &[CLIENT])]),
        ("OnServer", vec![at(Name::Unary, &[SERVER])]),
        ("Handle", vec![at(Name::Ref, &[SERVER])]),
        ("Secret", vec![plain(Name::Sealed)]),
        ("ClientHandle", vec![at(Name::Ref, &[CLIENT])]),
    ];
    vec![
        ShapeKind::Unit,
        ShapeKind::Int,
        ShapeKind::Float,
        ShapeKind::String,
        data("Bool", false, vec![("False", vec![]), ("True", vec![])]),
        data("Everything", true, constructors),
        ShapeKind::Tuple(vec![plain(Name::String), plain(Name::Float)]),
        ShapeKind::Array(plain(Name::Unit)),
        ShapeKind::Array(everything()),
        ShapeKind::Function { param: plain(Name::Int), loc: FIRST, result: plain(Name::Int) },
        ShapeKind::Function { param: everything(), loc: FIRST, result: at(Name::Unary, &[LocRef::Param(1)]) },
        ShapeKind::Ref { loc: FIRST, content: plain(Name::Int) },
        ShapeKind::Sealed(everything()),
        ShapeKind::Bytes,
    ]
}

fn codes() -> Vec<Code> {
    let code = |hash, entry: Option<TierSet>| Code {
        hash,
        name: format!("code{hash}"),
        loc: FIRST,
        loc_params: 1,
        type_params: 0,
        captures: vec![],
        ty: at(Name::Unary, &[FIRST]),
        arity: 1,
        reads: vec![],
        entry: entry.map(|tiers| vec![tiers]),
        host: false,
        library: false,
        constructor: false,
    };
    vec![
        Code { captures: vec![everything(), plain(Name::Int)], ..code(ENTRY, Some(TierSet::BOTH)) },
        code(PRIVATE, None),
        code(CLIENT_ONLY, Some(TierSet::of(Tier::Client))),
        Code { ty: at(Name::Binary, &[FIRST, FIRST]), arity: 2, ..code(BINARY, Some(TierSet::BOTH)) },
        Code { reads: vec![0], ..code(READS, Some(TierSet::BOTH)) },
        Code { host: true, ..code(HOST, None) },
    ]
}

pub fn program(tier: Tier) -> &'static Program {
    static PROGRAMS: LazyLock<[&'static Program; 2]> = LazyLock::new(|| {
        let descriptor = Descriptor {
            shapes: shapes().into_iter().zip(0..).map(|(kind, hash)| Shape { hash, kind }).collect(),
            codes: codes(),
            computed: vec![Binding { name: "setting".to_owned(), ty: plain(Name::Int) }],
            ..Descriptor::default()
        };
        Tier::BOTH.map(|tier| Program::new(tier, descriptor.clone(), Compiled::default()))
    });
    PROGRAMS[tier as usize]
}
