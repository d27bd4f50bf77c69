//! The hash behind identities on the wire and in the store. It takes only numbers and text, in a fixed
//! encoding, so that it is the same on every machine and in every release.

use rpcc_abi::descriptor::{LocRef, TypeRef};
use xxhash_rust::xxh3::xxh3_64;

#[derive(Default)]
pub(crate) struct Digest(Vec<u8>);

impl Digest {
    pub fn number(&mut self, number: u64) -> &mut Digest {
        self.0.extend(number.to_le_bytes());
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Digest {
        self.number(text.len() as u64).0.extend(text.as_bytes());
        self
    }

    pub fn locs(&mut self, locs: &[LocRef]) -> &mut Digest {
        locs.iter().fold(self.number(locs.len() as u64), |digest, loc| match *loc {
            LocRef::Tier(tier) => digest.number(tier as u64),
            LocRef::Param(index) => digest.number(u64::from(index) + 2),
        })
    }

    /// What a reference gives its shape, but for which types.
    pub fn arguments(&mut self, ty: &TypeRef) -> &mut Digest {
        match (ty.variable, ty.types.len()) {
            (Some(index), _) => self.text("variable").number(index.into()),
            (None, 0) => self.locs(&ty.locs),
            (None, count) => self.text("types").number(count as u64).locs(&ty.locs),
        }
    }

    pub fn finish(&self) -> u64 {
        xxh3_64(&self.0)
    }
}
