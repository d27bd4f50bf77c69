//! The running executable's descriptor, with the indices and layouts that are worked out from it once.

use rpcc_abi::Tier;
use rpcc_abi::descriptor::{Code, Descriptor, GlobalKind, IndexKind, ShapeKind, TypeRef};
use rpcc_abi::object::{self, closure};
use rustc_hash::FxHashMap;

use crate::machine::Compiled;
use crate::value::types::{DataType, Field, Fields, Kind, Locs, Type};

pub struct Program {
    pub tier: Tier,
    pub descriptor: &'static Descriptor,
    pub compiled: Compiled,
    /// Whether it has a `store` binding, or a reference that might leave a step.
    pub may_have_state: bool,
    shapes: Vec<ShapeInfo>,
    reflexive: Vec<bool>,
    codes: Vec<CodeInfo>,
    shapes_by_hash: FxHashMap<u64, u32>,
    codes_by_hash: FxHashMap<u64, u32>,
}

pub struct Arrow {
    pub param: Type,
    pub loc: Tier,
    pub result: Type,
}

struct ShapeInfo {
    kind: &'static ShapeKind,
    /// One for each constructor, or the only one of a tuple or polymorphic value.
    layouts: Vec<Box<[Field]>>,
}

pub struct CodeInfo {
    pub index: u32,
    pub code: &'static Code,
    pub captures: Box<[Field]>,
    /// `Code::reads` in the order of the bindings' names, on which all builds agree.
    pub reads: Vec<u32>,
}

impl Program {
    /// A program lives as long as its process.
    pub fn new(tier: Tier, descriptor: Descriptor, compiled: Compiled) -> &'static Program {
        let descriptor: &'static Descriptor = Box::leak(Box::new(descriptor));
        let shapes = descriptor.shapes.iter().map(|shape| ShapeInfo::new(descriptor, &shape.kind));
        let codes =
            descriptor.codes.iter().zip(0..).map(|(code, index)| CodeInfo::new(descriptor, code, index));
        Box::leak(Box::new(Program {
            tier,
            descriptor,
            compiled,
            shapes: shapes.collect(),
            may_have_state: descriptor
                .shapes
                .iter()
                .any(|shape| matches!(shape.kind, ShapeKind::Ref { .. } | ShapeKind::Table { .. })),
            reflexive: reflexive_shapes(descriptor),
            codes: codes.collect(),
            shapes_by_hash: descriptor.shapes.iter().map(|shape| shape.hash).zip(0..).collect(),
            codes_by_hash: descriptor.codes.iter().map(|code| code.hash).zip(0..).collect(),
        }))
    }

    #[inline(always)]
    pub fn kind(&'static self, ty: Type) -> Kind {
        let ShapeInfo { kind, layouts } = &self.shapes[ty.shape as usize];
        let locs = ty.locs;
        match kind {
            ShapeKind::Unit => Kind::Unit,
            ShapeKind::Int => Kind::Int,
            ShapeKind::Float => Kind::Float,
            ShapeKind::String => Kind::String,
            ShapeKind::Bytes => Kind::Bytes,
            ShapeKind::Opaque => Kind::Opaque,
            ShapeKind::Tuple(_) => Kind::Tuple(Fields { fields: &layouts[0], locs }),
            ShapeKind::Forall(_) => Kind::Forall(Fields { fields: &layouts[0], locs }),
            ShapeKind::Data(data) => Kind::Data(DataType { data, layouts, locs }),
            ShapeKind::Function { param, loc, result } => Kind::Function {
                param: locs.instantiate(param),
                loc: locs.tier(*loc),
                result: locs.instantiate(result),
            },
            ShapeKind::Ref { loc, content } => {
                Kind::Ref { loc: locs.tier(*loc), content: locs.instantiate(content) }
            }
            ShapeKind::Array(element) => Kind::Array(locs.instantiate(element)),
            ShapeKind::Sealed(content) => Kind::Sealed(locs.instantiate(content)),
            ShapeKind::Table { key, value } => {
                Kind::Table { key: locs.instantiate(key), value: locs.instantiate(value) }
            }
        }
    }

    pub fn is_boxed(&self, ty: Type) -> bool {
        self.shapes[ty.shape as usize].kind.is_boxed()
    }

    /// Whether `x == x` and `x <= x` for every `x` of this type, which a NaN or a function would spoil.
    pub fn equals_itself(&self, ty: Type) -> bool {
        self.reflexive[ty.shape as usize]
    }

    /// The type of a binding, which has no location parameters.
    pub fn closed_type(&self, ty: &TypeRef) -> Type {
        Locs::default().instantiate(ty)
    }

    /// The parameter types and the result type of one use of a primitive.
    #[inline]
    pub fn signature(&self, index: u64, locations: u64) -> (impl Iterator<Item = Type> + use<>, Type) {
        let signature = &self.descriptor.signatures[index as usize];
        let locs = match locations {
            0 => Locs::default(),
            _ if signature.described => Locs::from_number(locations as u32),
            _ => Locs::from_bits(locations),
        };
        (
            signature.params.iter().map(move |param| locs.instantiate(param)),
            locs.instantiate(&signature.result),
        )
    }

    /// The arrows of a curried function type.
    pub fn arrows(&'static self, ty: Type) -> impl Iterator<Item = Arrow> {
        let arrow = |ty| match self.kind(ty) {
            Kind::Function { param, loc, result } => Some(Arrow { param, loc, result }),
            _ => None,
        };
        std::iter::successors(arrow(ty), move |previous| arrow(previous.result))
    }

    /// What a value of type `ty` gives for `count` arguments.
    pub fn applied(&'static self, ty: Type, count: usize) -> Type {
        self.arrows(ty).take(count).last().map_or(ty, |arrow| arrow.result)
    }

    pub fn global_name(&self, index: usize) -> &'static str {
        &self.descriptor.globals[index].binding.name
    }

    /// The type of what a `store` binding keeps, which for a managed store is a table.
    pub fn store_type(&'static self, index: usize) -> Type {
        let global = &self.descriptor.globals[index];
        let ty = self.closed_type(&global.binding.ty);
        match (global.kind, self.kind(ty)) {
            (GlobalKind::StoreManaged { .. }, Kind::Data(data)) => {
                data.fields(0).next().expect("the first constructor holds a table")
            }
            _ => ty,
        }
    }

    /// The fingerprint of a global binding's code, if it is an index.
    pub fn index_identity(&self, index: usize) -> Option<u64> {
        let global = &self.descriptor.globals[index];
        match (global.kind, self.shapes[global.binding.ty.shape as usize].kind) {
            (GlobalKind::StoreManaged { fingerprint }, ShapeKind::Data(data))
                if data.name == IndexKind::TYPE =>
            {
                Some(fingerprint)
            }
            _ => None,
        }
    }

    /// The `store` bindings but for indexes, which have no data of their own: their indices among the global
    /// bindings, their names and their types.
    pub fn stores(&'static self) -> impl Iterator<Item = (usize, &'static str, Type)> {
        let stores = self.descriptor.globals.iter().enumerate().filter(|&(index, global)| {
            global.kind != GlobalKind::Server && self.index_identity(index).is_none()
        });
        stores.map(|(index, _)| (index, self.global_name(index), self.store_type(index)))
    }

    pub fn position(&self, index: u32) -> Option<&'static str> {
        self.descriptor.positions.get(index as usize).map(String::as_str)
    }

    pub fn code(&self, index: u32) -> &CodeInfo {
        &self.codes[index as usize]
    }

    pub fn code_by_hash(&self, hash: u64) -> Option<u32> {
        self.codes_by_hash.get(&hash).copied()
    }

    pub fn shape_by_hash(&self, hash: u64) -> Option<u32> {
        self.shapes_by_hash.get(&hash).copied()
    }
}

impl ShapeInfo {
    fn new(descriptor: &Descriptor, kind: &'static ShapeKind) -> ShapeInfo {
        let layouts = match kind {
            ShapeKind::Tuple(fields) | ShapeKind::Forall(fields) => vec![layout(descriptor, 0, fields)],
            ShapeKind::Data(data) => data
                .constructors
                .iter()
                .map(|constructor| layout(descriptor, 0, &constructor.fields))
                .collect(),
            _ => Vec::new(),
        };
        ShapeInfo { kind, layouts }
    }
}

impl CodeInfo {
    /// How many of its parameters are locations.
    pub fn locations(&self) -> usize {
        (self.code.loc_params - self.code.type_params) as usize
    }

    fn new(descriptor: &Descriptor, code: &'static Code, index: u32) -> CodeInfo {
        let mut reads = code.reads.clone();
        reads.sort_by_key(|&slot| &descriptor.computed[slot as usize].name);
        let captures = layout(descriptor, closure::PREFIX + code.loc_params as usize, &code.captures);
        CodeInfo { index, code, captures, reads }
    }
}

/// Where `fields` lie in an object that has `prefix` scalars before them.
fn layout(descriptor: &Descriptor, prefix: usize, fields: &'static [TypeRef]) -> Box<[Field]> {
    let slots =
        object::slots(fields.iter().map(|field| descriptor.shapes[field.shape as usize].kind.is_boxed()));
    fields.iter().zip(slots).map(|(ty, slot)| Field::new(ty, prefix + slot)).collect()
}

/// Starts from the shapes that may differ from themselves, and spreads that to the shapes that hold them.
fn reflexive_shapes(descriptor: &Descriptor) -> Vec<bool> {
    let mut holders = vec![Vec::new(); descriptor.shapes.len()];
    let mut spoiled = Vec::new();
    for (index, shape) in descriptor.shapes.iter().enumerate() {
        let mut holds = |part: &TypeRef| holders[part.shape as usize].push(index);
        match &shape.kind {
            ShapeKind::Unit | ShapeKind::Int | ShapeKind::String | ShapeKind::Bytes => {}
            ShapeKind::Tuple(fields) => fields.iter().for_each(holds),
            ShapeKind::Data(data) => data.constructors.iter().flat_map(|each| &each.fields).for_each(holds),
            ShapeKind::Array(element) => holds(element),
            _ => spoiled.push(index),
        }
    }
    let mut reflexive = vec![true; holders.len()];
    while let Some(index) = spoiled.pop() {
        reflexive[index] = false;
        spoiled.append(&mut holders[index]);
    }
    reflexive
}
