//! Random values of the sample program, as its server might make them, and random damage to their bytes.

use rpcc_abi::Tier;

use super::sample;
use crate::machine::{Context, Value};
use crate::value::failure::Outcome;
use crate::value::function::Instance;
use crate::value::types::{Fields, Kind, Type, Typed};

/// Knuth's linear congruential generator, from a seed.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    pub fn mutate(&mut self, bytes: &mut Vec<u8>) {
        for _ in 0..=self.below(3) {
            let at = self.below(bytes.len());
            match self.below(6) {
                0 => bytes[at] ^= 1 << self.below(8),
                1 => bytes[at] = self.below(10) as u8,
                2 => bytes.insert(at, self.below(256) as u8),
                3 if bytes.len() > 1 => _ = bytes.remove(at),
                4 => _ = bytes.splice(at..=at, [0, self.below(12) as u8]),
                _ => {
                    let piece: Vec<u8> =
                        bytes[self.below(bytes.len())..].iter().copied().take(self.below(24)).collect();
                    bytes.splice(at..at, piece);
                }
            }
        }
    }
}

struct Generator<'h, 'r> {
    cx: &'h Context,
    random: &'r mut Random,
    fuel: usize,
    /// Earlier values, to share.
    made: Vec<Typed<'h>>,
}

pub fn value<'h>(cx: &'h Context, random: &mut Random, ty: Type) -> Outcome<Value<'h>> {
    cx.receive_computed(0, Value::scalar(7));
    Generator { cx, random, fuel: 24, made: Vec::new() }.value(ty)
}

impl<'h> Generator<'h, '_> {
    fn value(&mut self, ty: Type) -> Outcome<Value<'h>> {
        if let Some(earlier) =
            self.made.iter().rfind(|earlier| earlier.ty == ty).filter(|_| self.random.below(4) == 0)
        {
            return Ok(earlier.value);
        }
        let cx = self.cx;
        self.fuel = self.fuel.saturating_sub(1);
        let value = match cx.kind(ty) {
            Kind::Int | Kind::Float => {
                Value::scalar((self.random.below(300) as u64).wrapping_sub(9) << self.random.below(64))
            }
            Kind::String => cx.string(["", "eight by", "é\u{1d56c}"][self.random.below(3)])?,
            Kind::Bytes if self.random.below(3) == 0 => Value::immediate(0),
            Kind::Bytes => cx.bytes(&[0xff, 0, 1][self.random.below(3)..])?,
            Kind::Tuple(fields) => cx.object(0, &self.fields(fields)?)?,
            Kind::Data(data) => {
                // The last constructor of the large type holds a reference of the client, which only that can make.
                let choices = data.constructors().len() - usize::from(cx.program().is_boxed(ty));
                let tag = if self.fuel == 0 { 0 } else { self.random.below(choices) as u32 };
                match &self.fields(data.fields(tag))?[..] {
                    [] => data.constant(tag),
                    fields => cx.object(tag, fields)?,
                }
            }
            Kind::Array(element) => cx.array(
                ty,
                &(0..self.random.below(5)).map(|_| self.value(element)).collect::<Outcome<Vec<_>>>()?,
            )?,
            Kind::Function { loc, .. } => self.function(loc)?,
            Kind::Ref { content, .. } => cx.reference(0, 0, self.value(content)?)?,
            Kind::Sealed(content) => cx.object(0, &[Value::scalar(0), self.value(content)?])?,
            _ => Value::UNIT,
        };
        self.made.push(Typed { value, ty });
        Ok(value)
    }

    fn fields(&mut self, fields: Fields) -> Outcome<Vec<Value<'h>>> {
        fields.map(|field| self.value(field)).collect()
    }

    fn function(&mut self, loc: Tier) -> Outcome<Value<'h>> {
        let hash = [sample::ENTRY, sample::PRIVATE, sample::BINARY, sample::READS][self.random.below(4)];
        let instance = instance(self.cx, hash, loc);
        let closure = closure(self.cx, instance, self.fields(instance.captures())?)?;
        match self.cx.kind(instance.ty()) {
            Kind::Function { param, .. } if hash == sample::BINARY => {
                self.cx.partial(closure, self.value(param)?)
            }
            _ => Ok(closure),
        }
    }
}

fn instance(cx: &Context, hash: u64, loc: Tier) -> Instance {
    let index = cx.program().code_by_hash(hash).expect("the sample has this code");
    Instance { info: cx.program().code(index), locs: [loc].into_iter().collect() }
}

fn closure<'h>(cx: &'h Context, instance: Instance, captures: Vec<Value<'h>>) -> Outcome<Value<'h>> {
    cx.object(0, &instance.prefix(cx.program()).chain(captures).collect::<Vec<_>>())
}
