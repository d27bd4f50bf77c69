//! Handles and seals on the server: what a client may hold, and what it must prove to hand it back.

use std::borrow::Cow;

use rpcc_abi::Tier;

use crate::codec::{
    Boundary, Channel, Decoder, Encoder, Identity, Reader, Refusal, TypeReader, TypeWriter, Writer, unshare,
};
use crate::machine::{Context, Value};
use crate::server::sealing::hosts;
use crate::server::sealing::keys::Purpose;
use crate::server::step::Step;
use crate::server::step::cells::Home;
use crate::store::{Place, StoreError, Time};
use crate::value::failure::{Cause, Failure, Limit, Outcome};
use crate::value::program::Program;
use crate::value::types::{Kind, Locs, Type, Typed};

pub const MESSAGE: Limit = Limit { problem: "the message is too large", setting: "--max-message" };

/// How a reference or table of the server starts, where only the server can read it.
const BY_IDENTITY: u8 = 0;
const BY_NAME: u8 = 1;

/// Ends the tiers of a type that also has types for parameters.
const TYPES_FOLLOW: u8 = 2;

export!(typed seal(content));
/// On the server a `Sealed` is its expiry, 0 until it has left, and its content. Only the wire encrypts it.
fn seal<'h>(cx: &'h Context, _: Type, content: Typed<'h>) -> Outcome<Value<'h>> {
    Step::of(cx)?;
    cx.object(0, &[Value::scalar(0), content.value])
}

export!(typed unseal(sealed));
fn unseal<'h>(cx: &'h Context, _: Type, sealed: Value<'h>) -> Outcome<Value<'h>> {
    Step::of(cx)?;
    Ok(sealed.slot(1))
}

export!(typed seal_to_bytes(sealed));
fn seal_to_bytes<'h>(cx: &'h Context, _: Type, sealed: Typed<'h>) -> Outcome<Value<'h>> {
    cx.bytes(&Step::of(cx)?.export(cx, Channel::Reply, sealed)?)
}

export!(typed seal_from_bytes(bytes));
fn seal_from_bytes<'h>(cx: &'h Context, result: Type, bytes: &[u8]) -> Outcome<Option<Value<'h>>> {
    let Kind::Data(option) = cx.kind(result) else { unreachable!("the primitive gives an option") };
    let sealed = option.arguments().next().expect("an option has an argument");
    match Step::of(cx)?.import(cx, Channel::Request, sealed, bytes) {
        Err(failure) if matches!(failure.cause(), Cause::Refused(_)) => Ok(None),
        opened => opened.map(Some),
    }
}

/// Names a type in a way that every build with that type understands.
pub fn write_type(bytes: &mut Vec<u8>, program: &Program, ty: Type) {
    bytes.extend(program.descriptor.shapes[ty.shape as usize].hash.to_le_bytes());
    let has_types = ty.locs.types().len() > 0;
    bytes.sized(&Vec::from_iter(
        ty.locs.tiers().map(|tier| tier as u8).chain(has_types.then_some(TYPES_FOLLOW)),
    ));
    if has_types {
        TypeWriter::default().write(bytes, program, ty.locs);
    }
}

/// Only for bytes that the server wrote itself.
pub fn read_type(reader: &mut Reader<'_>, cx: &Context) -> Outcome<Type> {
    let shape = cx.program().shape_by_hash(u64::from_le_bytes(reader.array()?)).ok_or(Refusal::StaleSeal)?;
    let (tiers, types) = match reader.sized()? {
        [tiers @ .., TYPES_FOLLOW] => (tiers, TypeReader::default().read(cx, reader, true)?),
        tiers => (tiers, Vec::new()),
    };
    let tiers: Locs = tiers.iter().map(|&tier| Tier::BOTH[usize::from(tier & 1)]).collect();
    Ok(Type { shape, locs: tiers.with_types(types) })
}

pub fn type_after(prefix: &[u8], program: &Program, ty: Type) -> Vec<u8> {
    let mut bytes = prefix.to_vec();
    write_type(&mut bytes, program, ty);
    bytes
}

/// A store's name in a seal. An index adds its identity, since a cursor means nothing under other keys.
fn sealed_name(program: &Program, index: usize) -> Vec<u8> {
    let identity = program.index_identity(index).into_iter().flat_map(u64::to_le_bytes);
    program.global_name(index).bytes().chain(identity).collect()
}

impl Step {
    /// One value, after `bytes`.
    pub fn encode<'h>(
        &self,
        cx: &'h Context,
        channel: Channel,
        bytes: Vec<u8>,
        value: Typed<'h>,
    ) -> Outcome<Vec<u8>> {
        let mut encoder = Encoder::new(cx, self, channel, bytes);
        encoder.value(value)?;
        encoder.finish()
    }

    pub fn decode<'h>(
        &self,
        cx: &'h Context,
        channel: Channel,
        bytes: &[u8],
        ty: Type,
    ) -> Outcome<Value<'h>> {
        let mut decoder = Decoder::new(cx, self, channel, Reader(bytes));
        let value = decoder.value(ty)?;
        decoder.finish()?;
        Ok(value)
    }

    /// A stored value that does not decode is the store's fault, and not the client's.
    pub fn decode_stored<'h>(
        &self,
        cx: &'h Context,
        bytes: &[u8],
        ty: Type,
        place: impl FnOnce() -> Place,
    ) -> Outcome<Value<'h>> {
        let decoded = self.decode(cx, Channel::Store, bytes, ty).or_else(|failure| match failure.cause() {
            Cause::Refused(Refusal::IllTyped(_)) => {
                self.decode(cx, Channel::Store, &unshare(cx, bytes, ty)?, ty)
            }
            _ => Err(failure),
        });
        decoded.map_err(|failure| match failure.cause() {
            Cause::Refused(refusal) if *refusal != Refusal::StaleSeal => StoreError::Damaged(place()).into(),
            _ => failure,
        })
    }

    /// The content of a seal, and when it expires.
    pub fn open_seal(
        &self,
        purpose: Purpose,
        context: &[u8],
        seal: &[u8],
    ) -> Result<(Vec<u8>, Time), Refusal> {
        let (content, expires) = self.server.keys.open(purpose, context, seal)?;
        self.expires.set(Some(self.expires.get().map_or(expires, |earlier| earlier.min(expires))));
        Ok((content, expires))
    }

    fn seal_expiry(&self) -> Time {
        Time::now().after(self.server.options.limits.max_seal_age)
    }

    fn seal_function<'h>(&self, cx: &'h Context, function: Typed<'h>) -> Outcome<Vec<u8>> {
        hosts::check_departure(cx, function)?;
        let content = self.encode(cx, Channel::Seal, Vec::new(), function)?;
        Ok(self.server.keys.seal(Purpose::Function, &[], self.seal_expiry(), &content))
    }

    /// A value that comes back keeps its expiry, so a client cannot renew a login by having it echoed.
    fn seal_value<'h>(&self, cx: &'h Context, sealed: Value<'h>, ty: Type) -> Outcome<Vec<u8>> {
        let expires =
            Some(Time(sealed.slot(0).word())).filter(|at| at.0 != 0).unwrap_or_else(|| self.seal_expiry());
        let content = self.encode(cx, Channel::Seal, Vec::new(), Typed { value: sealed.slot(1), ty })?;
        Ok(self.server.keys.seal(Purpose::Value, &type_after(&[], cx.program(), ty), expires, &content))
    }

    fn export_home(&self, cx: &Context, channel: Channel, home: Home, ty: Type) -> Outcome<Vec<u8>> {
        match (home, channel) {
            // The reference itself expires, by disuse, so its handle need not.
            (Home::Cell(identity), Channel::Reply) => {
                let context = type_after(&identity, cx.program(), ty);
                Ok([&identity[..], &self.server.keys.seal(Purpose::Handle, &context, Time(u64::MAX), &[])]
                    .concat())
            }
            (Home::Store(_), Channel::Reply) => Err(Failure::new("a store may not leave the server")),
            (Home::Cell(identity), _) => Ok([&[BY_IDENTITY], &identity[..]].concat()),
            (Home::Store(index), _) => Ok([vec![BY_NAME], sealed_name(cx.program(), index)].concat()),
        }
    }

    fn import_home(
        &self,
        program: &'static Program,
        channel: Channel,
        ty: Type,
        bytes: &[u8],
    ) -> Result<Home, Refusal> {
        let mut reader = Reader(bytes);
        if channel == Channel::Request {
            let identity: Identity = reader.array()?;
            self.server.keys.open(Purpose::Handle, &type_after(&identity, program, ty), reader.0)?;
            return Ok(Home::Cell(identity));
        }
        if reader.byte()? == BY_IDENTITY {
            return Ok(Home::Cell(reader.array()?));
        }
        let mut bindings = 0..program.descriptor.globals.len();
        let index =
            bindings.find(|&each| program.store_type(each) == ty && sealed_name(program, each) == reader.0);
        index.map(Home::Store).ok_or(Refusal::StaleSeal)
    }
}

impl Boundary for Step {
    fn limit(&self) -> (usize, Limit) {
        (self.server.options.limits.max_message, MESSAGE)
    }

    fn export<'h>(
        &self,
        cx: &'h Context,
        channel: Channel,
        Typed { value, ty }: Typed<'h>,
    ) -> Outcome<Cow<'h, [u8]>> {
        Ok(match cx.kind(ty) {
            Kind::Ref { loc: Tier::Client, .. } => value.bytes().into(),
            Kind::Function { .. } => self.seal_function(cx, Typed { value, ty })?.into(),
            Kind::Sealed(content) => self.seal_value(cx, value, content)?.into(),
            _ => self.export_home(cx, channel, self.home_of(cx, Typed { value, ty }), ty)?.into(),
        })
    }

    fn import<'h>(&self, cx: &'h Context, channel: Channel, ty: Type, bytes: &[u8]) -> Outcome<Value<'h>> {
        match cx.kind(ty) {
            Kind::Ref { loc: Tier::Client, .. } if bytes.len() == size_of::<Identity>() => cx.bytes(bytes),
            Kind::Ref { loc: Tier::Client, .. } => {
                Err(Refusal::Malformed("a handle of the wrong length").into())
            }
            Kind::Sealed(content) => {
                let context = type_after(&[], cx.program(), content);
                let (bytes, expires) = self.open_seal(Purpose::Value, &context, bytes)?;
                cx.object(0, &[Value::scalar(expires.0), self.decode(cx, Channel::Seal, &bytes, content)?])
            }
            _ => match self.import_home(cx.program(), channel, ty, bytes)? {
                Home::Store(index) => self.store_binding(cx, index),
                home => self.reference_at(cx, home, ty),
            },
        }
    }

    fn import_function<'h>(
        &self,
        cx: &'h Context,
        _: Option<Type>,
        _: u64,
        seal: &[u8],
    ) -> Outcome<Typed<'h>> {
        let (bytes, _) = self.open_seal(Purpose::Function, &[], seal)?;
        let mut decoder = Decoder::new(cx, self, Channel::Seal, Reader(&bytes));
        let function = decoder.function()?;
        decoder.finish()?;
        Ok(function)
    }
}
