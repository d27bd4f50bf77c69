//! Types in a message. Each is written once, after its parts, so the bytes are linear in what a type shares.

use rpcc_abi::Tier;
use rustc_hash::FxHashMap;

use super::{Reader, Refusal, Writer};
use crate::machine::Context;
use crate::value::environment;
use crate::value::failure::Outcome;
use crate::value::program::Program;
use crate::value::types::{Locs, Type};

/// The number of each type that has been written.
#[derive(Default)]
pub struct TypeWriter(FxHashMap<Type, usize>);

impl TypeWriter {
    /// Writes the definitions that are still needed, and then the numbers of the types in `locs`.
    pub fn write(&mut self, bytes: &mut Vec<u8>, program: &Program, locs: Locs) {
        let (mut work, mut defined) = (Vec::from_iter(locs.types()), Vec::new());
        while let Some(&ty) = work.last() {
            let waiting = work.len();
            work.extend(ty.locs.types().filter(|part| !self.0.contains_key(part)));
            if work.len() == waiting {
                work.pop();
                let next = self.0.len();
                defined.extend((*self.0.entry(ty).or_insert(next) == next).then_some(ty));
            }
        }
        bytes.number(defined.len() as u64);
        for ty in defined {
            bytes.extend(program.descriptor.shapes[ty.shape as usize].hash.to_le_bytes());
            bytes.sized(&Vec::from_iter(ty.locs.tiers().map(|tier| tier as u8)));
            self.numbers(bytes, ty.locs);
        }
        self.numbers(bytes, locs);
    }

    fn numbers(&self, bytes: &mut Vec<u8>, locs: Locs) {
        bytes.number(locs.types().len() as u64);
        locs.types().for_each(|ty| bytes.number(self.0[&ty] as u64));
    }
}

/// The types that have been read, by their numbers.
#[derive(Default)]
pub struct TypeReader(Vec<Type>);

impl TypeReader {
    /// Unless it is `trusted`, the writer may use only the shapes that the program itself describes.
    pub fn read(&mut self, cx: &Context, reader: &mut Reader<'_>, trusted: bool) -> Outcome<Vec<Type>> {
        let program = cx.program();
        for _ in 0..reader.number()? {
            let unknown =
                if trusted { Refusal::StaleSeal } else { Refusal::IllTyped("the description of a type") };
            let shape = program.shape_by_hash(u64::from_le_bytes(reader.array()?));
            let (tiers, parts) = (reader.sized()?, self.numbers(reader)?);
            let mut allowed = program.descriptor.describable.iter();
            let fits = |&shape: &u32| {
                trusted
                    || allowed.any(|each| {
                        each.shape == shape
                            && tiers.len() <= each.locs as usize
                            && parts.len() == each.types as usize
                    })
            };
            let shape = shape.filter(fits).ok_or(unknown)?;
            let tiers: Option<Locs> =
                tiers.iter().map(|&tier| Tier::BOTH.get(usize::from(tier)).copied()).collect();
            let locs = tiers.ok_or(Refusal::Malformed("an unknown location"))?.with_types(parts);
            self.0.push(Type { shape, locs });
            cx.check(environment::footprint() + size_of_val(&*self.0))?;
        }
        Ok(self.numbers(reader)?)
    }

    fn numbers(&self, reader: &mut Reader<'_>) -> Result<Vec<Type>, Refusal> {
        let undefined = || Refusal::Malformed("a type that has not been described");
        (0..reader.number()?)
            .map(|_| self.0.get(reader.number()? as usize).copied().ok_or_else(undefined))
            .collect()
    }
}
