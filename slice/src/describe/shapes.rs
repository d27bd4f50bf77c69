//! Types as the runtime sees them, and their identities on the wire.

use cranelift_entity::EntityRef;
use rpcc_abi::descriptor::{Constructor, Data, Describable, Descriptor, LocRef, Shape, ShapeKind, TypeRef};
use rpcc_frontend::core::Builtin;
use rpcc_mono::graph::components;
use rpcc_mono::types::{Head, Holes, Loc, LocVar, Sort, Ty, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::digest::Digest;

/// The shapes of one descriptor.
pub(super) struct Shapes {
    holes: Holes,
    indices: FxHashMap<Ty, u32>,
    shapes: Vec<Ty>,
}

impl Shapes {
    pub fn new(holes: Holes) -> Shapes {
        Shapes { holes, indices: FxHashMap::default(), shapes: Vec::new() }
    }

    fn index(&mut self, shape: Ty) -> u32 {
        *self.indices.entry(shape).or_insert_with(|| {
            self.shapes.push(shape);
            self.shapes.len() as u32 - 1
        })
    }

    /// `params` are the dynamic locations and described types that the type may mention.
    pub fn reference(&mut self, types: &mut Types, ty: Ty, params: &[LocVar]) -> TypeRef {
        if let Some(name) = types.as_variable(ty) {
            let described: Vec<LocVar> =
                params.iter().copied().filter(|&var| types.sort(var) == Sort::Type).collect();
            let LocRef::Param(index) = loc_ref(name, &described) else { unreachable!("a type is no tier") };
            return TypeRef { variable: Some(index), ..TypeRef::new(self.index(Types::OPAQUE), Vec::new()) };
        }
        let shape = types.shape(ty, self.holes);
        let outer = TypeRef::new(
            self.index(shape.ty),
            shape.locs.into_iter().map(|loc| loc_ref(loc, params)).collect(),
        );
        TypeRef {
            types: shape.types.into_iter().map(|ty| self.reference(types, ty, params)).collect(),
            ..outer
        }
    }

    /// The shapes that descriptions of these types are made of.
    pub fn describable(&mut self, types: &mut Types, described: &[Ty]) -> Vec<Describable> {
        let (mut work, mut seen, mut all) = (described.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(ty) = work.pop() {
            if types.as_variable(ty).is_none() {
                let shape = types.shape(ty, self.holes);
                let (locs, parts) = (shape.locs.len() as u32, shape.types.len() as u32);
                all.extend(seen.insert(shape.ty).then(|| Describable {
                    shape: self.index(shape.ty),
                    locs,
                    types: parts,
                }));
                work.extend(shape.types);
            }
        }
        all
    }

    /// Describes every shape referred to so far, and those inside them.
    pub fn finish(mut self, types: &mut Types) -> Vec<Shape> {
        let mut kinds = Vec::new();
        while let Some(&shape) = self.shapes.get(kinds.len()) {
            kinds.push(self.kind(types, shape));
        }
        let qualifiers =
            self.shapes.iter().map(|&shape| match (types.head(shape), &types.node(shape).args[..]) {
                (Head::Data(data), _) => types.datas[data].module.clone(),
                (Head::Opaque, &[forall]) => structure(types, forall, &mut FxHashMap::default()).to_string(),
                // A handle to a `Vector` must not pass for one to a reference that holds an `Array`.
                (Head::Builtin(Builtin::MutableArray), _) => "Vector".to_owned(),
                _ => String::new(),
            });
        let hashes = hashes(&mut kinds, &qualifiers.collect::<Vec<_>>());
        hashes.into_iter().zip(kinds).map(|(hash, kind)| Shape { hash, kind }).collect()
    }

    fn references(&mut self, types: &mut Types, all: &[Ty]) -> Vec<TypeRef> {
        all.iter().map(|&ty| self.reference(types, ty, &[])).collect()
    }

    fn kind(&mut self, types: &mut Types, shape: Ty) -> ShapeKind {
        let node = types.node(shape).clone();
        if node.head == Head::Opaque {
            return ShapeKind::Opaque;
        }
        if let Head::Forall(_) = node.head {
            let fields = types.fields(shape, 0);
            return ShapeKind::Forall(self.references(types, &fields));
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
                    nested: declared.nested,
                    constructors,
                })
            }
            Head::Opaque | Head::Forall(_) | Head::Bound(_) | Head::Param(_) => ShapeKind::Opaque,
        }
    }
}

/// A digest of a type that may have bound variables. It keeps the factories of different types apart.
fn structure(types: &Types, ty: Ty, known: &mut FxHashMap<Ty, u64>) -> u64 {
    if let Some(&digest) = known.get(&ty) {
        return digest;
    }
    let (node, mut digest) = (types.node(ty), Digest::default());
    match node.head {
        Head::Builtin(builtin) => digest.text(builtin.name()),
        Head::Data(data) => digest.text(&types.datas[data].module).text(&types.datas[data].name),
        Head::Tuple => digest.text(","),
        Head::Fun => digest.text("->"),
        Head::Forall(class) => digest.text("∀").number(class.index() as u64),
        Head::Opaque | Head::Location | Head::Param(_) => digest.text("?"),
        Head::Bound(index) => digest.text("#").number(index.into()),
    };
    for loc in &node.locs {
        digest.number(if let Loc::Bound(index) = loc { u64::from(*index) + 1 } else { 0 });
    }
    node.args.iter().for_each(|&arg| _ = digest.number(structure(types, arg, known)));
    *known.entry(ty).or_insert(digest.finish())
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
    let Descriptor { shapes, codes, signatures, computed, globals, describable, .. } = descriptor;
    describable.iter_mut().for_each(|each| each.shape = renamed[each.shape as usize]);
    let in_shapes = shapes.iter_mut().flat_map(|shape| parts(&mut shape.kind));
    let in_codes = codes.iter_mut().flat_map(|code| code.captures.iter_mut().chain([&mut code.ty]));
    let in_signatures = signatures
        .iter_mut()
        .flat_map(|signature| signature.params.iter_mut().chain([&mut signature.result]));
    let in_bindings = computed
        .iter_mut()
        .chain(globals.iter_mut().map(|global| &mut global.binding))
        .map(|binding| &mut binding.ty);
    in_shapes.chain(in_codes).chain(in_signatures).chain(in_bindings).for_each(|ty| rename(ty, &renamed));
}

fn rename(ty: &mut TypeRef, renamed: &[u32]) {
    ty.shape = renamed[ty.shape as usize];
    ty.types.iter_mut().for_each(|part| rename(part, renamed));
}

fn parts(kind: &mut ShapeKind) -> Vec<&mut TypeRef> {
    match kind {
        ShapeKind::Unit
        | ShapeKind::Int
        | ShapeKind::Float
        | ShapeKind::String
        | ShapeKind::Bytes
        | ShapeKind::Opaque => Vec::new(),
        ShapeKind::Tuple(parts) | ShapeKind::Forall(parts) => parts.iter_mut().collect(),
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

/// Everything about a shape but which shapes its parts are. `qualifier` is a data type's module, or what an opaque
/// type is for.
fn label(kind: &mut ShapeKind, qualifier: &str) -> u64 {
    let mut digest = Digest::default();
    let (sort, loc) = match kind {
        ShapeKind::Unit => ("unit", None),
        ShapeKind::Int => ("int", None),
        ShapeKind::Float => ("float", None),
        ShapeKind::String => ("string", None),
        ShapeKind::Bytes => ("bytes", None),
        ShapeKind::Opaque => {
            digest.text(qualifier);
            ("opaque", None)
        }
        ShapeKind::Tuple(_) => ("tuple", None),
        ShapeKind::Forall(_) => ("family", None),
        ShapeKind::Function { loc, .. } => ("function", Some(*loc)),
        ShapeKind::Ref { loc, .. } => ("ref", Some(*loc)),
        ShapeKind::Array(_) if !qualifier.is_empty() => ("mutable array", None),
        ShapeKind::Array(_) => ("array", None),
        ShapeKind::Sealed(_) => ("sealed", None),
        ShapeKind::Table { .. } => ("table", None),
        ShapeKind::Data(data) => {
            digest.text(qualifier).text(&data.name);
            for constructor in &data.constructors {
                digest.text(&constructor.name).number(constructor.fields.len() as u64);
                constructor.labels.iter().for_each(|label| _ = digest.text(label));
            }
            ("data", None)
        }
    };
    digest.text(sort).locs(loc.as_slice());
    parts(kind).into_iter().for_each(|part| part.for_each(&mut |part| _ = digest.arguments(part)));
    digest.finish()
}

/// A shape's hash covers all that it can reach. Within a cycle, it covers the cycle as it is met when
/// walked from that shape, so it does not depend on what else the program has.
fn hashes(kinds: &mut [ShapeKind], qualifiers: &[String]) -> Vec<u64> {
    let successors = |kind| {
        let mut shapes = Vec::new();
        parts(kind).into_iter().for_each(|part| part.for_each(&mut |part| shapes.push(part.shape as usize)));
        shapes
    };
    let successors: Vec<Vec<usize>> = kinds.iter_mut().map(successors).collect();
    let labels: Vec<u64> =
        kinds.iter_mut().zip(qualifiers).map(|(kind, qualifier)| label(kind, qualifier)).collect();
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
