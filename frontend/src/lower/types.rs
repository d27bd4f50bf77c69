//! Makes core types of inferred ones, settling what is still unknown. Equal types come out shared.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::core::{Arg, Builtin, Data, DataId, Loc, Type, TypeKind};
use crate::types::{Head, Location, Node, Ty, Types};

/// A head, its locations, and the addresses of its arguments.
type AppliedKey = (Head, SmallVec<[Loc; 1]>, SmallVec<[usize; 2]>);

/// The address of a quantified type, then a location or else the address of a type.
type InstanceKey = (usize, Option<Loc>, usize);

pub struct TypeLowerer<'a> {
    pub types: &'a mut Types,
    lowered: SecondaryMap<Ty, Option<Measured>>,
    shared: FxHashMap<AppliedKey, Type>,
    /// The value has the quantified type and the argument too, to keep their addresses in use.
    instances: FxHashMap<InstanceKey, (Type, Arg, Type)>,
    /// The declarations of the types that stand for their only field.
    pub reference_types: FxHashMap<DataId, Data>,
    /// The worst that was met since this was last cleared.
    pub fault: Option<Fault>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// It has been reported, and `Unit` stands in for it.
    Error,
    TooLarge,
}

#[derive(Clone)]
struct Measured {
    ty: Type,
    size: usize,
    depth: usize,
    fault: Option<Fault>,
}

impl<'a> TypeLowerer<'a> {
    pub fn new(types: &'a mut Types) -> TypeLowerer<'a> {
        let (shared, instances, reference_types) = Default::default();
        TypeLowerer { types, lowered: SecondaryMap::new(), shared, instances, reference_types, fault: None }
    }

    pub fn loc(&mut self, location: Location) -> Loc {
        self.types.settle(location)
    }

    pub fn ty(&mut self, ty: Ty) -> Type {
        let measured = self.measured(ty, 0);
        self.fault = self.fault.max(measured.fault);
        measured.ty
    }

    pub fn instantiate(&mut self, ty: &Type, arg: &Arg) -> Type {
        let key = match arg {
            Arg::Loc(loc) => (ty.address(), Some(*loc), 0),
            Arg::Type(arg) => (ty.address(), None, arg.address()),
        };
        let instance = || (ty.clone(), arg.clone(), ty.instantiate(arg).unwrap_or_else(|| ty.clone()));
        self.instances.entry(key).or_insert_with(instance).2.clone()
    }

    fn stand_in(&mut self, fault: Fault) -> Measured {
        Measured { fault: Some(fault), ..self.measured(Ty::UNIT, 0) }
    }

    fn measured(&mut self, ty: Ty, depth: usize) -> Measured {
        let ty = self.types.root(ty);
        if let Some(measured) = &self.lowered[ty] {
            return measured.clone();
        }
        let measured = match self.types.node(ty) {
            _ if depth > Type::MAX_DEPTH => self.stand_in(Fault::TooLarge),
            Node::Error | Node::Link(_) => self.stand_in(Fault::Error),
            Node::Unknown { numeric, .. } => self.measured(if numeric { Ty::INT } else { Ty::UNIT }, 0),
            Node::Var(var) => Measured { ty: Type::new(TypeKind::Var(var)), size: 1, depth: 1, fault: None },
            Node::Forall(binder, body) => {
                let body = self.measured(body, depth + 1);
                Measured {
                    ty: Type::forall(binder, &body.ty),
                    size: body.size + 1,
                    depth: body.depth + 1,
                    ..body
                }
            }
            Node::Applied(..) => self.applied(ty, depth),
        };
        let fits = measured.size <= Type::MAX_SIZE && measured.depth <= Type::MAX_DEPTH;
        let measured = if fits { measured } else { self.stand_in(Fault::TooLarge) };
        self.lowered[ty] = Some(measured.clone());
        measured
    }

    fn applied(&mut self, ty: Ty, depth: usize) -> Measured {
        let (head, locations, arguments) =
            self.types.as_applied(ty).unwrap_or((Head::Builtin(Builtin::Unit), &[], &[]));
        let (locations, arguments) =
            (SmallVec::<[Location; 2]>::from(locations), SmallVec::<[Ty; 4]>::from(arguments));
        let locs: SmallVec<[Loc; 1]> = locations.into_iter().map(|location| self.loc(location)).collect();
        let parts: SmallVec<[Measured; 2]> =
            arguments.into_iter().map(|part| self.measured(part, depth + 1)).collect();
        let build = || {
            let arguments = || parts.iter().map(|part| part.ty.clone()).collect::<Vec<_>>();
            if let Head::Data(id) = head
                && let Some(data) = self.reference_types.get(&id)
            {
                return data.fields(0, &locs, &arguments()).remove(0);
            }
            Type::new(match head {
                Head::Builtin(builtin) => TypeKind::Builtin(builtin, locs.to_vec(), arguments()),
                Head::Data(data) => TypeKind::Data(data, locs.to_vec(), arguments()),
                Head::Tuple => TypeKind::Tuple(arguments()),
                Head::Function => TypeKind::Fun(parts[0].ty.clone(), locs[0], parts[1].ty.clone()),
            })
        };
        let key = (head, locs.clone(), parts.iter().map(|part| part.ty.address()).collect());
        Measured {
            ty: self.shared.entry(key).or_insert_with(build).clone(),
            size: 1 + parts.iter().map(|part| part.size).sum::<usize>(),
            depth: 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0),
            fault: parts.iter().filter_map(|part| part.fault).max(),
        }
    }
}
