//! Values known at compile time, interned. The boxed ones are laid out in the executable.

use std::sync::Arc;

use cranelift_entity::{EntityRef, PrimaryMap};
use rpcc_abi::Tier;
use rpcc_mono::types::{Ty, Types};
use rustc_hash::FxHashMap;

use crate::{Atom, CodeId, ConstId};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Constant {
    pub ty: Ty,
    pub value: Value,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Scalar(u64),
    /// A constructor without fields, of a boxed type.
    Immediate(u32),
    String(Arc<str>),
    Object {
        tag: u32,
        fields: Arc<[ConstId]>,
    },
    Closure {
        code: CodeId,
        captures: Arc<[ConstId]>,
    },
}

impl Value {
    /// The constants inside, which all have smaller ids.
    pub fn parts(&self) -> &[ConstId] {
        match self {
            Value::Object { fields: parts, .. } | Value::Closure { captures: parts, .. } => parts,
            _ => &[],
        }
    }

    /// What a `Switch` sees.
    pub fn case(&self) -> Option<u64> {
        match *self {
            Value::Scalar(word) => Some(word),
            Value::Immediate(tag) | Value::Object { tag, .. } => Some(tag.into()),
            _ => None,
        }
    }
}

#[derive(Clone, Default)]
pub struct Constants {
    constants: PrimaryMap<ConstId, Constant>,
    ids: FxHashMap<Constant, ConstId>,
}

impl Constants {
    pub fn intern(&mut self, ty: Ty, value: Value) -> ConstId {
        *self
            .ids
            .entry(Constant { ty, value })
            .or_insert_with_key(|constant| self.constants.push(constant.clone()))
    }

    pub fn atom(&mut self, ty: Ty, value: Value) -> Atom {
        Atom::Const(self.intern(ty, value))
    }

    pub fn scalar(&mut self, ty: Ty, word: u64) -> Atom {
        self.atom(ty, Value::Scalar(word))
    }

    pub fn unit(&mut self) -> Atom {
        self.scalar(Types::UNIT, 0)
    }

    pub fn tier(&mut self, tier: Tier) -> Atom {
        self.scalar(Types::LOCATION, tier as u64)
    }

    pub fn string(&mut self, text: &str) -> Atom {
        self.atom(Types::STRING, Value::String(text.into()))
    }

    /// The constant `Construct` of these fields, if they are all constant.
    pub fn object(&mut self, ty: Ty, tag: u32, fields: &[Atom]) -> Option<Atom> {
        Some(self.atom(ty, Value::Object { tag, fields: all_constant(fields)? }))
    }

    /// The constant `Closure` over these captures, if they are all constant.
    pub fn closure(&mut self, ty: Ty, code: CodeId, captures: &[Atom]) -> Option<Atom> {
        Some(self.atom(ty, Value::Closure { code, captures: all_constant(captures)? }))
    }

    pub fn value(&self, atom: Atom) -> Option<&Value> {
        match atom {
            Atom::Const(constant) => Some(&self.constants[constant].value),
            Atom::Var(_) => None,
        }
    }

    pub fn word(&self, atom: Atom) -> Option<u64> {
        if let Some(&Value::Scalar(word)) = self.value(atom) { Some(word) } else { None }
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = ConstId> + ExactSizeIterator + use<> {
        (0..self.constants.len()).map(ConstId::new)
    }
}

impl std::ops::Index<ConstId> for Constants {
    type Output = Constant;

    fn index(&self, id: ConstId) -> &Constant {
        &self.constants[id]
    }
}

fn all_constant(atoms: &[Atom]) -> Option<Arc<[ConstId]>> {
    atoms.iter().map(|atom| atom.as_constant()).collect()
}
