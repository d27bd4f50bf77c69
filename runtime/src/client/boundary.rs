//! Handles and seals on the client. It keeps the server's as bytes, and names its own references.

use std::borrow::Cow;

use rpcc_abi::Tier;
use rpcc_abi::object::reference;
use rustc_hash::FxHashMap;

use super::Client;
use super::settings::MESSAGE;
use crate::codec::{Boundary, Channel, Identity, Reader, Refusal};
use crate::library::random;
use crate::machine::{Context, Root, Value};
use crate::value::failure::{Limit, Outcome};
use crate::value::types::{Kind, Type, Typed};

/// About what [`Exports`] takes for one reference, with the spare room of its tables.
const EXPORT_BYTES: usize = 128;

/// The references that have gone to the server. They are never freed: a handle may wait in a seal or in the
/// store, and no stateless server can tell that its last copy is gone. They count against the memory limit.
#[derive(Default)]
pub struct Exports {
    /// A reference's `IDENTITY` field is one more than its index here.
    identities: Vec<Identity>,
    references: FxHashMap<Identity, (Root, Type)>,
}

impl Boundary for Client {
    fn limit(&self) -> (usize, Limit) {
        (self.settings.max_message, MESSAGE)
    }

    fn export<'h>(
        &self,
        cx: &'h Context,
        _: Channel,
        Typed { value, ty }: Typed<'h>,
    ) -> Outcome<Cow<'h, [u8]>> {
        if value.is_raw() {
            return Ok(value.bytes().into());
        }
        let exports = &mut *self.exports.borrow_mut();
        if value.slot(reference::IDENTITY).word() == 0 {
            cx.check((exports.identities.len() + 1) * EXPORT_BYTES)?;
            let identity = random::bytes();
            exports.identities.push(identity);
            exports.references.insert(identity, (cx.keep(value), ty));
            cx.set_identity(value, exports.identities.len() as u64);
        }
        Ok(exports.identities[value.slot(reference::IDENTITY).word() as usize - 1].to_vec().into())
    }

    fn import<'h>(&self, cx: &'h Context, _: Channel, ty: Type, bytes: &[u8]) -> Outcome<Value<'h>> {
        match cx.kind(ty) {
            Kind::Ref { loc: Tier::Client, .. } => match self.exports.borrow().references.get(bytes) {
                Some(&(root, exported)) if exported == ty => Ok(cx.kept(root)),
                Some(_) => Err(Refusal::IllTyped("a handle").into()),
                None => Err(Refusal::UnknownHandle.into()),
            },
            Kind::Ref { .. } => {
                let _: Identity = Reader(bytes).array()?;
                cx.bytes(bytes)
            }
            Kind::Sealed(_) => cx.bytes(bytes),
            _ => Err(Refusal::Malformed("a table").into()),
        }
    }

    fn import_function<'h>(
        &self,
        cx: &'h Context,
        ty: Option<Type>,
        arity: u64,
        bytes: &[u8],
    ) -> Outcome<Typed<'h>> {
        let ty = ty.ok_or(Refusal::Malformed("a sealed function where the client's own must stand"))?;
        let arrows = cx.program().arrows(ty).take_while(|arrow| arrow.loc == Tier::Server).count();
        if !(1..=arrows as u64).contains(&arity) {
            return Err(Refusal::IllTyped("a sealed function").into());
        }
        Ok(Typed { value: cx.sealed_closure(ty, arity as i32, bytes)?, ty })
    }
}
