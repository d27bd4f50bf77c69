//! Core types, in the locally nameless form: free variables have names, and bound ones are de Bruijn
//! indices, so that substitution cannot capture. Both sorts of quantifier count towards one index.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Data, DataId, LocVar, Tier, TyVar};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Loc {
    Tier(Tier),
    Var(LocVar),
    /// Only inside a type, under its quantifier.
    Bound(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Unit,
    Int,
    Float,
    String,
    /// One location and one type.
    Ref,
    Array,
    Sealed,
    Table,
    /// Only the library can name it, so it is not among [`Builtin::ALL`].
    MutableArray,
}

impl Builtin {
    pub const ALL: [Builtin; 8] = {
        use Builtin::*;
        [Unit, Int, Float, String, Ref, Array, Sealed, Table]
    };

    pub fn name(self) -> &'static str {
        match self {
            Builtin::Unit => "Unit",
            Builtin::Int => "Int",
            Builtin::Float => "Float",
            Builtin::String => "String",
            Builtin::Ref => "Ref",
            Builtin::Array => "Array",
            Builtin::Sealed => "Sealed",
            Builtin::Table => "Table",
            Builtin::MutableArray => "MutableArray",
        }
    }

    pub fn from_name(name: &str) -> Option<Builtin> {
        Builtin::ALL.into_iter().chain([Builtin::MutableArray]).find(|builtin| builtin.name() == name)
    }

    /// How many locations and how many types it takes.
    pub fn arity(self) -> (usize, usize) {
        match self {
            Builtin::Unit | Builtin::Int | Builtin::Float | Builtin::String => (0, 0),
            Builtin::Ref => (1, 1),
            Builtin::Array | Builtin::MutableArray | Builtin::Sealed => (0, 1),
            Builtin::Table => (0, 2),
        }
    }
}

/// The variable that a quantifier was written with. It has no bearing on equality.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    Loc(LocVar),
    Type(TyVar),
}

impl Binder {
    pub fn is_loc(self) -> bool {
        matches!(self, Binder::Loc(_))
    }
}

/// What a quantifier is instantiated with.
#[derive(Clone, Debug)]
pub enum Arg {
    Loc(Loc),
    Type(Type),
}

#[derive(Clone, Debug)]
pub struct Type(Arc<TypeKind>);

#[derive(Debug)]
pub enum TypeKind {
    Var(TyVar),
    Bound(u32),
    Builtin(Builtin, Vec<Loc>, Vec<Type>),
    Data(DataId, Vec<Loc>, Vec<Type>),
    Tuple(Vec<Type>),
    Fun(Type, Loc, Type),
    Forall(Binder, Type),
}

impl Type {
    /// The checker refuses a program with a type of more nodes than this, counted as a tree.
    pub const MAX_SIZE: usize = 500_000;
    /// The checker refuses a program with a deeper type.
    pub const MAX_DEPTH: usize = 4_000;

    pub fn new(kind: TypeKind) -> Type {
        Type(Arc::new(kind))
    }

    pub fn kind(&self) -> &TypeKind {
        &self.0
    }

    /// Equal for clones of one type, and so a key for caches that must not outlive it.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// The types directly inside this one.
    pub fn children(&self) -> impl Iterator<Item = &Type> {
        let (list, pair): (&[Type], _) = match self.kind() {
            TypeKind::Var(_) | TypeKind::Bound(_) => (&[], [None, None]),
            TypeKind::Builtin(_, _, args) | TypeKind::Data(_, _, args) | TypeKind::Tuple(args) => {
                (args, [None, None])
            }
            TypeKind::Fun(param, _, result) => (&[], [Some(param), Some(result)]),
            TypeKind::Forall(_, body) => (&[], [Some(body), None]),
        };
        list.iter().chain(pair.into_iter().flatten())
    }

    /// Quantifies over a free variable.
    pub fn forall(binder: Binder, body: &Type) -> Type {
        let closed = body.rewrite(
            0,
            &|loc, depth| {
                if matches!(loc, Loc::Var(v) if Binder::Loc(v) == binder) { Loc::Bound(depth) } else { loc }
            },
            &|leaf, depth| {
                matches!(leaf, TypeKind::Var(v) if Binder::Type(*v) == binder)
                    .then(|| Type::new(TypeKind::Bound(depth)))
            },
        );
        Type::new(TypeKind::Forall(binder, closed))
    }

    /// The body of a quantified type at `arg`, unless this is no quantifier of that sort.
    pub fn instantiate(&self, arg: &Arg) -> Option<Type> {
        match (self.kind(), arg) {
            (TypeKind::Forall(Binder::Loc(_), body), &Arg::Loc(arg)) => Some(body.rewrite(
                0,
                &|loc, depth| if loc == Loc::Bound(depth) { arg } else { loc },
                &|_, _| None,
            )),
            (TypeKind::Forall(Binder::Type(_), body), Arg::Type(arg)) => {
                Some(body.rewrite(0, &|loc, _| loc, &|leaf, depth| {
                    matches!(leaf, TypeKind::Bound(i) if *i == depth).then(|| arg.clone())
                }))
            }
            _ => None,
        }
    }

    /// The type with its locations and variables replaced. Each is given with its binder depth. The parts
    /// in which nothing is replaced stay shared.
    fn rewrite(
        &self,
        depth: u32,
        loc: &impl Fn(Loc, u32) -> Loc,
        leaf: &impl Fn(&TypeKind, u32) -> Option<Type>,
    ) -> Type {
        let (old_locs, inner_depth) = match self.kind() {
            kind @ (TypeKind::Var(_) | TypeKind::Bound(_)) => {
                return leaf(kind, depth).unwrap_or_else(|| self.clone());
            }
            TypeKind::Builtin(_, locs, _) | TypeKind::Data(_, locs, _) => (&locs[..], depth),
            TypeKind::Fun(_, at, _) => (std::slice::from_ref(at), depth),
            TypeKind::Tuple(_) => (&[][..], depth),
            TypeKind::Forall(..) => (&[][..], depth + 1),
        };
        let locs: SmallVec<[Loc; 2]> = old_locs.iter().map(|&old| loc(old, depth)).collect();
        let parts: SmallVec<[Type; 2]> =
            self.children().map(|part| part.rewrite(inner_depth, loc, leaf)).collect();
        if *locs == *old_locs && parts.iter().map(Type::address).eq(self.children().map(Type::address)) {
            return self.clone();
        }
        Type::new(match self.kind() {
            TypeKind::Builtin(builtin, ..) => TypeKind::Builtin(*builtin, locs.to_vec(), parts.to_vec()),
            TypeKind::Data(data, ..) => TypeKind::Data(*data, locs.to_vec(), parts.to_vec()),
            TypeKind::Fun(..) => TypeKind::Fun(parts[0].clone(), locs[0], parts[1].clone()),
            TypeKind::Forall(binder, _) => TypeKind::Forall(*binder, parts[0].clone()),
            _ => TypeKind::Tuple(parts.to_vec()),
        })
    }
}

/// Equality up to the names of bound variables.
impl PartialEq for Type {
    fn eq(&self, other: &Type) -> bool {
        use TypeKind::*;
        Arc::ptr_eq(&self.0, &other.0)
            || match (self.kind(), other.kind()) {
                (Var(a), Var(b)) => a == b,
                (Bound(a), Bound(b)) => a == b,
                (Builtin(a, l, s), Builtin(b, m, t)) => a == b && l == m && s == t,
                (Data(a, l, s), Data(b, m, t)) => a == b && l == m && s == t,
                (Tuple(s), Tuple(t)) => s == t,
                (Fun(a, l, r), Fun(b, m, s)) => l == m && a == b && r == s,
                (Forall(Binder::Loc(_), s), Forall(Binder::Loc(_), t))
                | (Forall(Binder::Type(_), s), Forall(Binder::Type(_), t)) => s == t,
                _ => false,
            }
    }
}

impl Data {
    /// The types of a constructor's fields when the data type has these arguments.
    pub fn fields(&self, tag: u32, locs: &[Loc], args: &[Type]) -> Vec<Type> {
        let count = self.constructors[tag as usize].fields.len();
        (0..count).map(|index| self.field(tag, index, locs, args)).collect()
    }

    /// Just one of those.
    pub fn field(&self, tag: u32, index: usize, locs: &[Loc], args: &[Type]) -> Type {
        let loc =
            |loc: Loc, _| self.loc_params.iter().position(|&p| Loc::Var(p) == loc).map_or(loc, |i| locs[i]);
        let leaf = |leaf: &TypeKind, _| match leaf {
            TypeKind::Var(var) => self.ty_params.iter().position(|p| p == var).map(|i| args[i].clone()),
            _ => None,
        };
        self.constructors[tag as usize].fields[index].rewrite(0, &loc, &leaf)
    }
}
