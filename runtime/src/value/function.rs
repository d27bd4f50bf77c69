//! Function values: closures, partial applications, and sealed closures as a client holds them.

use rpcc_abi::Tier;
use rpcc_abi::object::{Word, closure};

use crate::machine::{Context, Value};
use crate::value::failure::Outcome;
use crate::value::program::{CodeInfo, Program};
use crate::value::types::{Fields, Locs, Type, Typed};

/// The fields of a sealed closure after the entry and the info.
const SEALED_SHAPE: usize = closure::PREFIX;
const SEALED_LOCS: usize = closure::PREFIX + 1;
const SEALED_BYTES: usize = closure::PREFIX + 2;

/// How many more arguments `function` takes before it runs.
pub fn arity(function: Value<'_>) -> i32 {
    closure::arity(function.slot(closure::INFO).word())
}

/// The links of a chain of partial applications, last argument first.
pub fn links(function: Value<'_>) -> impl Iterator<Item = Value<'_>> {
    let is_partial =
        |function: &Value<'_>| closure::code(function.slot(closure::INFO).word()) == closure::PARTIAL;
    let first = Some(function).filter(is_partial);
    std::iter::successors(first, move |link| Some(link.slot(closure::PARTIAL_FUNCTION)).filter(is_partial))
}

/// Splits such a chain into the closure at its end and the links, first argument first.
pub fn flatten(function: Value<'_>) -> (Value<'_>, Vec<Value<'_>>) {
    let mut links: Vec<_> = links(function).collect();
    let function = links.last().map_or(function, |link| link.slot(closure::PARTIAL_FUNCTION));
    links.reverse();
    (function, links)
}

/// The arguments that `links` give to a function of type `ty`.
pub fn arguments<'h>(
    program: &'static Program,
    ty: Type,
    links: &[Value<'h>],
) -> impl Iterator<Item = Typed<'h>> {
    let arguments = links.iter().map(|link| link.slot(closure::PARTIAL_ARGUMENT));
    arguments.zip(program.arrows(ty)).map(|(value, arrow)| Typed { value, ty: arrow.param })
}

/// A function value that is not a partial application.
pub enum Closure<'h> {
    Open(Instance),
    Sealed { ty: Type, bytes: &'h [u8] },
}

/// A code, with a tier or a type for each of its parameters.
#[derive(Clone, Copy)]
pub struct Instance {
    pub info: &'static CodeInfo,
    pub locs: Locs,
}

impl Instance {
    pub fn ty(self) -> Type {
        self.locs.instantiate(&self.info.code.ty)
    }

    pub fn tier(self) -> Tier {
        self.locs.tier(self.info.code.loc)
    }

    pub fn tiers(self) -> impl Iterator<Item = Tier> {
        (0..self.info.locations()).map(move |index| self.locs.get(index))
    }

    pub fn captures(self) -> Fields {
        Fields { fields: &self.info.captures, locs: self.locs }
    }

    /// The fields of its closures that come before the captures.
    pub fn prefix<'h>(self, program: &Program) -> impl Iterator<Item = Value<'h>> + use<'h> {
        let CodeInfo { index, code, .. } = self.info;
        let words = [program.compiled.entry(*index), closure::info(*index, code.arity as i32)];
        words
            .into_iter()
            .chain(self.tiers().map(|tier| tier as Word))
            .chain(self.locs.types().map(Type::word))
            .map(|word| -> Value<'h> { Value::scalar(word) })
    }
}

impl<'h> Closure<'h> {
    pub fn of(program: &'static Program, value: Value<'h>) -> Closure<'h> {
        match closure::code(value.slot(closure::INFO).word()) {
            closure::SEALED => {
                let shape = value.slot(SEALED_SHAPE).word() as u32;
                let locs = Locs::from_number(value.slot(SEALED_LOCS).word() as u32);
                Closure::Sealed { ty: Type { shape, locs }, bytes: value.slot(SEALED_BYTES).bytes() }
            }
            index => {
                let info = program.code(index);
                let word = |index| value.slot(closure::PREFIX + index).word();
                let tiers: Locs =
                    (0..info.locations()).map(|index| Tier::BOTH[word(index) as usize]).collect();
                let types = (info.locations()..info.code.loc_params as usize)
                    .map(|index| Type::from_word(word(index)));
                let locs = tiers.with_types(types);
                Closure::Open(Instance { info, locs })
            }
        }
    }

    pub fn ty(&self) -> Type {
        match self {
            Closure::Open(instance) => instance.ty(),
            Closure::Sealed { ty, .. } => *ty,
        }
    }
}

impl Context {
    /// `function` applied to `argument`, without running it.
    pub fn partial<'h>(&'h self, function: Value<'h>, argument: Value<'h>) -> Outcome<Value<'h>> {
        let arity = arity(function) - 1;
        let entry = Value::scalar(self.program().compiled.partial_entry(arity));
        self.object(0, &[entry, Value::scalar(closure::info(closure::PARTIAL, arity)), argument, function])
    }

    pub fn sealed_closure(&self, ty: Type, arity: i32, bytes: &[u8]) -> Outcome<Value<'_>> {
        let words = [0, closure::info(closure::SEALED, arity), ty.shape.into(), ty.locs.number().into()];
        let [entry, info, shape, locs] = words.map(Value::scalar);
        self.object(0, &[entry, info, shape, locs, self.bytes(bytes)?])
    }
}
