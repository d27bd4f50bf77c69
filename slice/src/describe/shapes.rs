//! Types as the runtime sees them, and their identities on the wire.

use rpcc_abi::descriptor::{Constructor, Data, Descriptor, LocRef, Shape, ShapeKind, TypeRef};
use rpcc_frontend::core::Builtin;
use rpcc_mono::graph::components;
use rpcc_mono::types::{Head, Loc, LocVar, Ty, Types};
use rustc_hash::FxHashMap;

use crate::describe::digest::Digest;

/// The shapes of one descriptor.
#[derive(Default)]
pub(super) struct Shapes {
    indices: FxHashMap<Ty, u32>,
    shapes: Vec<Ty>,
}

impl Shapes {
    /// `params` are the dynamic locations that the type may mention.
    pub fn reference(&mut self, types: &mut Types, ty: Ty, params: &[LocVar]) -> TypeRef {
        let (shape, locs) = types.shape(ty);
        let index = *self.indices.entry(shape).or_insert_with(|| {
            self.shapes.push(shape);
            self.shapes.len() as u32 - 1
        });
        TypeRef { shape: index, locs: locs.into_iter().map(|loc| loc_ref(loc, params)).collect() }
    }

    /// Describes every shape referred to so far, and those inside them.
    pub fn finish(mut self, types: &mut Types) -> Vec<Shape> {
        let mut kinds = Vec::new();
        while let Some(&shape) = self.shapes.get(kinds.len()) {
            kinds.push(self.kind(types, shape));
        }
        let modules = self.shapes.iter().map(|&shape| match types.head(shape) {
            Head::Data(data) => types.datas[data].module.as_str(),
            // A handle to a `Vector` must not pass for one to a reference that holds an `Array`.
            Head::Builtin(Builtin::MutableArray) => "Vector",
            _ => "",
        });
        let hashes = hashes(&mut kinds, &modules.collect::<Vec<_>>());
        hashes.into_iter().zip(kinds).map(|(hash, kind)| Shape { hash, kind }).collect()
    }

    fn references(&mut self, types: &mut Types, all: &[Ty]) -> Vec<TypeRef> {
        all.iter().map(|&ty| self.reference(types, ty, &[])).collect()
    }

    fn kind(&mut self, types: &mut Types, shape: Ty) -> ShapeKind {
        let node = types.node(shape).clone();
        if let Head::Family(_) = node.head {
            let fields = types.fields(shape, 0);
            return ShapeKind::Family(self.references(types, &fields));
        }
        let args = self.references(types, &node.args);
        let (arg, loc) = (|index: usize| args[index].clone(), || loc_ref(node.locs[0], &[]));
        match node.head {
            Head::Builtin(Builtin::Unit) => ShapeKind::Unit,
            Head::Builtin(Builtin::Int) | Head::Location => ShapeKind::Int,
            Head::Builtin(Builtin::Float) => ShapeKind::Float,
            Head::Builtin(Builtin::String) => ShapeKind::String,
            Head::Builtin(Builtin::Ref) => ShapeKind::Ref { loc: loc(), content: arg(0) },
            Head::Builtin(Builtin::Array | Builtin::MutableArray) => ShapeKind::Array(arg(0)),
            Head::Builtin(Builtin::Sealed) => ShapeKind::Sealed(arg(0)),
            Head::Builtin(Builtin::Table) => ShapeKind::Table { key: arg(0), value: arg(1) },
            Head::Fun => ShapeKind::Function { param: arg(0), loc: loc(), result: arg(1) },
            Head::Tuple => ShapeKind::Tuple(args),
            Head::Data(_) if types.is_bytes(shape) => ShapeKind::Bytes,
            Head::Data(data) => {
                let declared = types.datas[data].clone();
                let constructors = (0..).zip(declared.constructors).map(|(tag, constructor)| {
                    let fields = types.fields(shape, tag);
                    Constructor {
                        name: constructor.name,
                        labels: constructor.labels,
                        json_name: constructor.json_name,
                        json_labels: constructor.json_labels,
                        fields: self.references(types, &fields),
                    }
                });
                let constructors = constructors.collect();
                ShapeKind::Data(Data {
                    name: declared.name,
                    args,
                    role: declared.role,
                    boxed: declared.boxed,
                    constructors,
                })
            }
            Head::Opaque | Head::Family(_) | Head::Bound(_) | Head::Param(_) => ShapeKind::Opaque,
        }
    }
}

pub(super) fn loc_ref(loc: Loc, params: &[LocVar]) -> LocRef {
    match loc {
        Loc::Tier(tier) => LocRef::Tier(tier),
        Loc::Param(index) => LocRef::Param(index),
        _ => {
            let index = params.iter().position(|&param| Loc::Var(param) == loc);
            LocRef::Param(index.expect("code holds each location that its types mention") as u32)
        }
    }
}

/// Gives shapes that have one hash one index too. Quantifiers of different classes can come out alike.
pub(super) fn merge_equal(descriptor: &mut Descriptor) {
    let mut indices = FxHashMap::default();
    let mut renamed = Vec::new();
    descriptor.shapes.retain(|shape| {
        let next = indices.len() as u32;
        renamed.push(*indices.entry(shape.hash).or_insert(next));
        indices.len() as u32 > next
    });
    let Descriptor { shapes, codes, signatures, computed, globals, .. } = descriptor;
    let in_shapes = shapes.iter_mut().flat_map(|shape| parts(&mut shape.kind));
    let in_codes = codes.iter_mut().flat_map(|code| code.captures.iter_mut().chain([&mut code.ty]));
    let in_signatures = signatures
        .iter_mut()
        .flat_map(|signature| signature.params.iter_mut().chain([&mut signature.result]));
    let in_bindings = computed
        .iter_mut()
        .chain(globals.iter_mut().map(|global| &mut global.binding))
        .map(|binding| &mut binding.ty);
    in_shapes
        .chain(in_codes)
        .chain(in_signatures)
        .chain(in_bindings)
        .for_each(|ty| ty.shape = renamed[ty.shape as usize]);
}

fn parts(kind: &mut ShapeKind) -> Vec<&mut TypeRef> {
    match kind {
        ShapeKind::Unit
        | ShapeKind::Int
        | ShapeKind::Float
        | ShapeKind::String
        | ShapeKind::Bytes
        | ShapeKind::Opaque => Vec::new(),
        ShapeKind::Tuple(parts) | ShapeKind::Family(parts) => parts.iter_mut().collect(),
        ShapeKind::Data(data) => {
            data.args.iter_mut().chain(data.constructors.iter_mut().flat_map(|c| &mut c.fields)).collect()
        }
        ShapeKind::Function { param: first, result: second, .. }
        | ShapeKind::Table { key: first, value: second } => {
            vec![first, second]
        }
        ShapeKind::Ref { content: part, .. } | ShapeKind::Array(part) | ShapeKind::Sealed(part) => vec![part],
    }
}

/// Everything about a shape but which shapes its parts are.
fn label(kind: &mut ShapeKind, module: &str) -> u64 {
    let mut digest = Digest::default();
    let (sort, loc) = match kind {
        ShapeKind::Unit => ("unit", None),
        ShapeKind::Int => ("int", None),
        ShapeKind::Float => ("float", None),
        ShapeKind::String => ("string", None),
        ShapeKind::Bytes => ("bytes", None),
        ShapeKind::Opaque => ("opaque", None),
        ShapeKind::Tuple(_) => ("tuple", None),
        ShapeKind::Family(_) => ("family", None),
        ShapeKind::Function { loc, .. } => ("function", Some(*loc)),
        ShapeKind::Ref { loc, .. } => ("ref", Some(*loc)),
        ShapeKind::Array(_) if !module.is_empty() => ("mutable array", None),
        ShapeKind::Array(_) => ("array", None),
        ShapeKind::Sealed(_) => ("sealed", None),
        ShapeKind::Table { .. } => ("table", None),
        ShapeKind::Data(data) => {
            digest.text(module).text(&data.name);
            for constructor in &data.constructors {
                digest.text(&constructor.name).number(constructor.fields.len() as u64);
                constructor.labels.iter().for_each(|label| _ = digest.text(label));
            }
            ("data", None)
        }
    };
    digest.text(sort).locs(loc.as_slice());
    parts(kind).into_iter().for_each(|part| _ = digest.locs(&part.locs));
    digest.finish()
}

/// A shape's hash covers all that it can reach. Within a cycle, it covers the cycle as it is met when
/// walked from that shape, so it does not depend on what else the program has.
fn hashes(kinds: &mut [ShapeKind], modules: &[&str]) -> Vec<u64> {
    let successors: Vec<Vec<usize>> = kinds
        .iter_mut()
        .map(|kind| parts(kind).into_iter().map(|part| part.shape as usize).collect())
        .collect();
    let labels: Vec<u64> = kinds.iter_mut().zip(modules).map(|(kind, module)| label(kind, module)).collect();
    let cycle = components(&successors);
    let mut order: Vec<usize> = (0..kinds.len()).collect();
    order.sort_by_key(|&shape| cycle[shape]);
    let mut hashes = vec![0; kinds.len()];
    for start in order {
        let mut digest = Digest::default();
        let (mut met, mut numbers) = (vec![start], FxHashMap::from_iter([(start, 0)]));
        let mut next = 0;
        while let Some(&shape) = met.get(next) {
            digest.number(labels[shape]);
            for &part in &successors[shape] {
                digest.number(match cycle[part] == cycle[start] {
                    false => hashes[part],
                    true => *numbers.entry(part).or_insert_with(|| {
                        met.push(part);
                        met.len() as u64 - 1
                    }),
                });
            }
            next += 1;
        }
        hashes[start] = digest.finish();
    }
    hashes
}
