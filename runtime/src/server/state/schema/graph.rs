//! From a program's types to a schema, and from a schema to a program without code that can read its values.

use rpcc_abi::Tier;
use rpcc_abi::descriptor::{self, Data, Descriptor, Shape, ShapeKind, TypeRef};
use rpcc_abi::schema::{Constructor, Head, Node, Schema};
use rustc_hash::FxHashMap;

use super::generalise::unfold;
use crate::machine::Compiled;
use crate::value::program::Program;
use crate::value::types::{Kind, Locs, Type};

/// How many further types a nested type is followed through. Most such types double with each.
const UNFOLDED: usize = 4096;

/// The schema of a reference or a table with these arguments.
pub fn of(program: &'static Program, head: Head, arguments: &[Type]) -> Schema {
    // The whole has no type of its own, so the node of `types[i]` is `i + 1`.
    let (mut types, mut indices) = (Vec::new(), FxHashMap::default());
    let mut index = |types: &mut Vec<Type>, ty: Type| {
        *indices.entry(ty).or_insert_with(|| {
            types.push(ty);
            types.len()
        })
    };
    let args = arguments.iter().map(|&ty| index(&mut types, ty)).collect();
    let mut nodes = vec![Node { head, args, constructors: Vec::new() }];
    while let Some(&ty) = types.get(nodes.len() - 1) {
        let (head, arguments) = match program.kind(ty) {
            Kind::Unit => (Head::Unit, vec![]),
            Kind::Int => (Head::Int, vec![]),
            Kind::Float => (Head::Float, vec![]),
            Kind::String => (Head::String, vec![]),
            Kind::Bytes => (Head::Bytes, vec![]),
            Kind::Tuple(fields) => (Head::Tuple, fields.collect()),
            Kind::Data(data) => (Head::Data(data.name().to_owned(), data.role()), data.arguments().collect()),
            Kind::Ref { content, .. } => (Head::Ref, vec![content]),
            Kind::Array(element) => (Head::Array, vec![element]),
            Kind::Sealed(content) => (Head::Sealed, vec![content]),
            Kind::Table { key, value } => (Head::Table, vec![key, value]),
            Kind::Opaque | Kind::Forall(_) | Kind::Function { .. } => (Head::Phantom, vec![]),
        };
        let args = arguments.into_iter().map(|ty| index(&mut types, ty)).collect();
        let mut constructors = Vec::new();
        if let Kind::Data(data) = program.kind(ty)
            && !(data.data.nested && types[..nodes.len() - 1].iter().any(|earlier| earlier.shape == ty.shape))
        {
            constructors.extend(data.constructors().iter().zip(0..).map(|(each, tag)| Constructor {
                name: each.name.clone(),
                fields: data.fields(tag).map(|ty| index(&mut types, ty)).collect(),
                labels: each.labels.clone(),
                json_name: each.json_name.clone(),
                json_labels: each.json_labels.clone(),
            }));
        }
        nodes.push(Node { head, args, constructors });
    }
    Schema { nodes }
}

/// A program whose types are the schema's nodes, and the arguments of the whole as types of that program.
pub fn program(schema: &Schema) -> (&'static Program, Vec<Type>) {
    let shapes = unfold(schema, UNFOLDED).nodes.into_iter().zip(0..);
    let shapes = shapes.map(|(node, hash)| Shape { hash, kind: shape(node) }).collect();
    let program =
        Program::new(Tier::Server, Descriptor { shapes, ..Descriptor::default() }, Compiled::default());
    let ty = |&node: &usize| Type { shape: node as u32, locs: Locs::default() };
    (program, schema.root().args.iter().map(ty).collect())
}

fn shape(Node { head, args, constructors }: Node) -> ShapeKind {
    let references = |nodes: Vec<usize>| -> Vec<TypeRef> {
        nodes.into_iter().map(|node| TypeRef::new(node as u32, Vec::new())).collect()
    };
    let args = references(args);
    match (head, args.first().cloned()) {
        (Head::Unit, _) => ShapeKind::Unit,
        (Head::Int, _) => ShapeKind::Int,
        (Head::Float, _) => ShapeKind::Float,
        (Head::String, _) => ShapeKind::String,
        (Head::Bytes, _) => ShapeKind::Bytes,
        (Head::Tuple, _) => ShapeKind::Tuple(args),
        (Head::Array, Some(element)) => ShapeKind::Array(element),
        (Head::Sealed, Some(content)) => ShapeKind::Sealed(content),
        (Head::Data(name, role), _) if !constructors.is_empty() => {
            let boxed = constructors.iter().any(|each| !each.fields.is_empty());
            let constructor = |Constructor { name, fields, labels, json_name, json_labels }| {
                descriptor::Constructor { name, fields: references(fields), labels, json_name, json_labels }
            };
            let constructors = constructors.into_iter().map(constructor).collect();
            ShapeKind::Data(Data { name, args, role, boxed, nested: false, constructors })
        }
        _ => ShapeKind::Opaque,
    }
}
