//! Exact types at run time: a shape of the descriptor, with a tier or a type for each of its parameters.

use std::sync::{Arc, LazyLock, Mutex, MutexGuard};

use rpcc_abi::Tier;
use rpcc_abi::descriptor::{Constructor, Data, DataRole, LocRef, TypeRef};
use rpcc_abi::object::array::PREFIX;
use rustc_hash::FxHashMap;

use crate::machine::Value;
use crate::store::pool::lock;
use crate::value::environment;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    pub shape: u32,
    pub locs: Locs,
}

impl Type {
    /// Holds the place of a type that is not known yet.
    pub const PENDING: Type = Type { shape: u32::MAX, locs: Locs(0) };

    /// Its description, as compiled code holds it. No tier has the same word.
    pub fn word(self) -> u64 {
        (u64::from(self.shape) + 1) << 32 | u64::from(self.locs.0)
    }

    pub fn from_word(word: u64) -> Type {
        Type { shape: (word >> 32) as u32 - 1, locs: Locs(word as u32) }
    }
}

/// A value with its exact type.
#[derive(Clone, Copy)]
pub struct Typed<'h> {
    pub value: Value<'h>,
    pub ty: Type,
}

/// A sequence of tiers, with `Client` from its end on. It is a set of bits if that fits, and else the
/// number of an interned sequence, so equal sequences are equal words. It may also have a sequence of types.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Locs(u32);

/// For each long sequence, the indices at which it has `Server`.
#[derive(Default)]
struct LongLocs {
    sequences: Vec<Vec<usize>>,
    numbers: FxHashMap<Vec<usize>, u32>,
}

fn long_locs() -> MutexGuard<'static, LongLocs> {
    static TABLE: LazyLock<Mutex<LongLocs>> = LazyLock::new(Mutex::default);
    lock(&TABLE)
}

impl Locs {
    const BITS: usize = 31;
    const INTERNED: u32 = 1 << Self::BITS;
    const WITH_TYPES: u32 = Self::INTERNED | 1 << 30;

    fn entry(self) -> Option<Arc<[u64]>> {
        (self.0 & Self::WITH_TYPES == Self::WITH_TYPES).then(|| environment::entry(self.0 ^ Self::WITH_TYPES))
    }

    fn without_types(self) -> Locs {
        self.entry().map_or(self, |words| Locs(words[0] as u32))
    }

    /// The same tiers with these types.
    pub fn with_types(self, types: impl IntoIterator<Item = Type>) -> Locs {
        let mut types = types.into_iter().peekable();
        if types.peek().is_none() {
            return self.without_types();
        }
        let words: Vec<u64> =
            [self.without_types().0.into()].into_iter().chain(types.map(Type::word)).collect();
        Locs(environment::intern(&words) | Self::WITH_TYPES)
    }

    pub fn types(self) -> impl ExactSizeIterator<Item = Type> {
        let words = self.entry();
        let count = words.as_ref().map_or(1, |words| words.len());
        (1..count).map(move |index| Type::from_word(words.as_ref().map_or(0, |words| words[index])))
    }

    pub fn get(self, index: usize) -> Tier {
        let on_server = if self.0 & Self::INTERNED == 0 {
            index < Self::BITS && self.0 >> index & 1 == 1
        } else if self.0 & Self::WITH_TYPES == Self::WITH_TYPES {
            return self.without_types().get(index);
        } else {
            long_locs().sequences[(self.0 ^ Self::INTERNED) as usize].binary_search(&index).is_ok()
        };
        if on_server { Tier::Server } else { Tier::Client }
    }

    /// What stands for it in this process.
    pub fn number(self) -> u32 {
        self.0
    }

    pub fn from_number(number: u32) -> Locs {
        Locs(number)
    }

    pub fn from_bits(bits: u64) -> Locs {
        (0..u64::BITS - bits.leading_zeros()).map(|index| Tier::BOTH[(bits >> index & 1) as usize]).collect()
    }

    /// The tiers up to the last `Server`.
    pub fn tiers(self) -> impl ExactSizeIterator<Item = Tier> {
        let tiers = self.without_types();
        let length = if tiers.0 & Self::INTERNED == 0 {
            (u32::BITS - tiers.0.leading_zeros()) as usize
        } else {
            long_locs().sequences[(tiers.0 ^ Self::INTERNED) as usize].last().map_or(0, |last| last + 1)
        };
        (0..length).map(move |index| tiers.get(index))
    }

    pub fn tier(self, loc: LocRef) -> Tier {
        match loc {
            LocRef::Tier(tier) => tier,
            LocRef::Param(index) => self.get(index as usize),
        }
    }

    /// `ty`, with these tiers and types for the parameters that it mentions.
    #[inline]
    pub fn instantiate(self, ty: &TypeRef) -> Type {
        if has_types(ty) {
            self.instantiate_types(ty)
        } else {
            Type { shape: ty.shape, locs: self.select(&ty.locs) }
        }
    }

    #[cold]
    fn instantiate_types(self, ty: &TypeRef) -> Type {
        if let Some(index) = ty.variable {
            return self
                .types()
                .nth(index as usize)
                .expect("a type has all the parameters that its shape mentions");
        }
        let types = ty.types.iter().map(|part| self.instantiate(part));
        Type { shape: ty.shape, locs: self.select(&ty.locs).with_types(types) }
    }

    #[inline(always)]
    fn select(self, locs: &[LocRef]) -> Locs {
        if locs.is_empty() { Locs(0) } else { locs.iter().map(|&loc| self.tier(loc)).collect() }
    }
}

#[inline(always)]
fn has_types(ty: &TypeRef) -> bool {
    ty.variable.is_some() || !ty.types.is_empty()
}

impl FromIterator<Tier> for Locs {
    #[inline(never)]
    fn from_iter<I: IntoIterator<Item = Tier>>(tiers: I) -> Locs {
        let mut bits = 0;
        let mut beyond = Vec::new();
        for (index, _) in tiers.into_iter().enumerate().filter(|&(_, tier)| tier == Tier::Server) {
            if index < Self::BITS {
                bits |= 1 << index;
            } else {
                beyond.push(index);
            }
        }
        if beyond.is_empty() {
            return Locs(bits);
        }
        let servers: Vec<usize> =
            (0..Self::BITS).filter(|index| bits >> index & 1 == 1).chain(beyond).collect();
        let LongLocs { sequences, numbers } = &mut *long_locs();
        let number = numbers.entry(servers).or_insert_with_key(|servers| {
            sequences.push(servers.clone());
            sequences.len() as u32 - 1
        });
        Locs(*number | Self::INTERNED)
    }
}

/// The outermost layer of a [`Type`].
#[derive(Clone, Copy)]
pub enum Kind {
    Unit,
    Int,
    Float,
    String,
    Bytes,
    Opaque,
    Tuple(Fields),
    Forall(Fields),
    Data(DataType),
    Function { param: Type, loc: Tier, result: Type },
    Ref { loc: Tier, content: Type },
    Array(Type),
    Sealed(Type),
    Table { key: Type, value: Type },
}

/// A field of an object: its type, and its index among the words after the header.
pub struct Field {
    shape: u32,
    /// Absent if the shape has no parameters.
    reference: Option<&'static TypeRef>,
    slot: u32,
}

impl Field {
    pub fn new(ty: &'static TypeRef, slot: usize) -> Field {
        Field {
            shape: ty.shape,
            reference: (has_types(ty) || !ty.locs.is_empty()).then_some(ty),
            slot: slot as u32,
        }
    }

    #[inline(always)]
    pub fn ty(&self, parameters: Locs) -> Type {
        self.reference.map_or(Type { shape: self.shape, locs: Locs(0) }, |ty| parameters.instantiate(ty))
    }
}

/// The types of an object's fields, in source order.
#[derive(Clone, Copy)]
pub struct Fields {
    pub fields: &'static [Field],
    pub locs: Locs,
}

impl Fields {
    /// These fields of `object`.
    pub fn of(self, object: Value<'_>) -> Parts<'_> {
        Parts::Fields { object, fields: self }
    }
}

impl Iterator for Fields {
    type Item = Type;

    #[inline]
    fn next(&mut self) -> Option<Type> {
        let field = self.fields.split_off_first()?;
        Some(field.ty(self.locs))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.fields.len(), Some(self.fields.len()))
    }
}

impl ExactSizeIterator for Fields {}

/// The fields or the elements of a value, in source order.
#[derive(Clone, Copy)]
pub enum Parts<'h> {
    Fields { object: Value<'h>, fields: Fields },
    Elements { array: Value<'h>, element: Type, next: usize, end: usize },
}

impl<'h> Parts<'h> {
    pub fn elements(array: Value<'h>, element: Type) -> Parts<'h> {
        Parts::Elements { array, element, next: PREFIX, end: PREFIX + array.length() }
    }

    /// Just one field of an object.
    pub fn slot(object: Value<'h>, slot: usize, ty: Type) -> Parts<'h> {
        Parts::Elements { array: object, element: ty, next: slot, end: slot + 1 }
    }
}

impl<'h> Iterator for Parts<'h> {
    type Item = Typed<'h>;

    #[inline(always)]
    fn next(&mut self) -> Option<Typed<'h>> {
        match self {
            Parts::Fields { object, fields } => {
                let field = fields.fields.split_off_first()?;
                Some(Typed { value: object.slot(field.slot as usize), ty: field.ty(fields.locs) })
            }
            Parts::Elements { array, element, next, end } => (next < end).then(|| {
                *next += 1;
                Typed { value: array.part(*next - 1), ty: *element }
            }),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let length = match self {
            Parts::Fields { fields, .. } => fields.len(),
            Parts::Elements { next, end, .. } => end - next,
        };
        (length, Some(length))
    }
}

impl ExactSizeIterator for Parts<'_> {}

#[derive(Clone, Copy)]
pub struct DataType {
    pub data: &'static Data,
    pub layouts: &'static [Box<[Field]>],
    pub locs: Locs,
}

impl DataType {
    pub fn name(self) -> &'static str {
        &self.data.name
    }

    pub fn role(self) -> DataRole {
        self.data.role
    }

    pub fn arguments(self) -> impl Iterator<Item = Type> {
        self.data.args.iter().map(move |argument| self.locs.instantiate(argument))
    }

    /// In the order of their tags.
    pub fn constructors(self) -> &'static [Constructor] {
        &self.data.constructors
    }

    #[inline]
    pub fn fields(self, tag: u32) -> Fields {
        Fields { fields: &self.layouts[tag as usize], locs: self.locs }
    }

    /// The value of a constructor that has no fields.
    pub fn constant(self, tag: u32) -> Value<'static> {
        if self.data.boxed { Value::immediate(tag) } else { Value::scalar(tag.into()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_of_any_length_keep_their_tiers_and_their_identity() {
        for length in [0, 1, 31, 32, 200] {
            let tiers = || (0..length).map(|index| Tier::BOTH[usize::from(index % 3 != 2)]);
            let locs: Locs = tiers().collect();
            assert!(tiers().enumerate().all(|(index, tier)| locs.get(index) == tier));
            assert_eq!(locs.get(length), Tier::Client);
            assert_eq!(locs, locs.tiers().collect());
            assert_eq!(locs, tiers().chain([Tier::Client; 40]).collect());
            assert_ne!(locs, tiers().chain([Tier::Server]).collect());
        }
    }
}
