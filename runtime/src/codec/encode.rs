//! From values to bytes.

use rpcc_abi::Tier;
use rpcc_abi::descriptor::DataRole;
use rpcc_abi::object::closure;

use super::visited::Visited;
use super::{Boundary, Channel, Reads, TypeWriter, Writer, marker};
use crate::machine::{Context, Value};
use crate::value::failure::{Failure, Limit, Outcome};
use crate::value::function::{self, Closure};
use crate::value::map::Entries;
use crate::value::types::{DataType, Kind, Parts, Type, Typed};

/// What a private channel has written in clear, and a client would get only under a seal.
#[derive(Clone, Copy, Default)]
pub struct Hidden {
    pub any: bool,
    /// A seal that has left the server before, and so keeps its expiry.
    pub dated: bool,
}

pub struct Encoder<'h, 'b> {
    cx: &'h Context,
    boundary: &'b dyn Boundary,
    channel: Channel,
    pub bytes: Vec<u8>,
    /// The boundary's, unless these bytes will not travel.
    pub limit: (usize, Limit),
    /// Whether equal values must have equal bytes, which nobody will decode. They then have no back-reference, no
    /// tree of a map and no expiry of a seal.
    pub is_canonical: bool,
    pub hidden: Hidden,
    visited: Visited,
    reads: Reads,
    types: TypeWriter,
    /// What is left of the objects around the one that is being written, innermost last.
    outer: Vec<Parts<'h>>,
    /// The arguments of a partial application that has just been started, which follow its function.
    spliced: Vec<Parts<'h>>,
}

impl<'h, 'b> Encoder<'h, 'b> {
    /// It will write after `bytes`.
    pub fn new(cx: &'h Context, boundary: &'b dyn Boundary, channel: Channel, bytes: Vec<u8>) -> Self {
        Encoder {
            cx,
            boundary,
            channel,
            bytes,
            limit: boundary.limit(),
            is_canonical: false,
            hidden: Hidden::default(),
            visited: Visited::default(),
            reads: Reads::default(),
            types: TypeWriter::default(),
            outer: Vec::new(),
            spliced: Vec::new(),
        }
    }

    pub fn value(&mut self, value: Typed<'h>) -> Outcome<()> {
        let Some(mut parts) = self.start(value)? else { return self.check() };
        self.splice();
        loop {
            while let Some(part) = parts.next() {
                if let Some(inner) = self.start(part)? {
                    // Nothing is kept of an object whose last part this is, so a list needs no depth.
                    if parts.len() > 0 {
                        self.outer.push(parts);
                    }
                    self.splice();
                    parts = inner;
                }
                self.check()?;
            }
            let Some(outer) = self.outer.pop() else { return Ok(()) };
            parts = outer;
        }
    }

    #[inline(always)]
    fn splice(&mut self) {
        if !self.spliced.is_empty() {
            self.outer.extend(self.spliced.drain(..).rev());
        }
    }

    #[inline(always)]
    fn check(&self) -> Outcome<()> {
        if self.bytes.len() > self.limit.0 { Err(self.limit.1.into()) } else { self.cx.check(0) }
    }

    /// A function whose type the reader will learn from the function itself.
    pub fn function(&mut self, function: Value<'h>) -> Outcome<()> {
        let (base, links) = function::flatten(function);
        let program = self.cx.program();
        self.value(Typed {
            value: function,
            ty: program.applied(Closure::of(program, base).ty(), links.len()),
        })
    }

    /// A frame of the server's continuation.
    pub fn frame(&mut self, frame: Value<'h>) -> Outcome<()> {
        if frame.is_object() {
            return self.function(frame);
        }
        self.bytes.number(marker::HANDLER);
        Ok(())
    }

    /// A chain of partial applications that the reader will run. Returns the type of its result.
    pub fn application(&mut self, application: Value<'h>) -> Outcome<Type> {
        let (base, links) = function::flatten(application);
        let ty = Closure::of(self.cx.program(), base).ty();
        self.value(Typed { value: base, ty })?;
        self.arguments(ty, links.iter().map(|link| link.slot(closure::PARTIAL_ARGUMENT)))
    }

    /// Arguments for a function of type `ty`, after their count. Returns the type of the result.
    pub fn arguments(
        &mut self,
        ty: Type,
        arguments: impl ExactSizeIterator<Item = Value<'h>>,
    ) -> Outcome<Type> {
        self.bytes.number(arguments.len() as u64);
        arguments.zip(self.cx.program().arrows(ty)).try_fold(ty, |_, (value, arrow)| {
            self.value(Typed { value, ty: arrow.param }).map(|()| arrow.result)
        })
    }

    /// Ends with the computed bindings that the server closures may read.
    pub fn finish(mut self) -> Outcome<Vec<u8>> {
        self.bindings().map(|()| self.bytes)
    }

    pub fn bindings(&mut self) -> Outcome<()> {
        while let Some(slot) = self.reads.queue.pop_front() {
            let name = &self.cx.program().descriptor.computed[slot as usize].name;
            let missing =
                || Failure::new(format!("a function that reads `{name}` was sent before that was computed"));
            self.value(self.cx.computed(slot).ok_or_else(missing)?)?;
        }
        Ok(())
    }

    /// Writes the value's own bytes, and returns its parts if it may have any.
    #[inline(always)]
    fn start(&mut self, typed: Typed<'h>) -> Outcome<Option<Parts<'h>>> {
        let Typed { value, ty } = typed;
        if value.is_object()
            && !self.is_canonical
            && let Some(number) = self.visited.visit(typed)
        {
            self.bytes.number(marker::BACK_REFERENCE);
            self.bytes.number(number.into());
            return Ok(None);
        }
        match self.cx.kind(ty) {
            // A byte for nothing, so that the size of a message bounds the work of decoding it.
            Kind::Unit => self.bytes.push(0),
            Kind::Int => self.bytes.number((value.int() << 1 ^ value.int() >> 63) as u64),
            Kind::Float => self.bytes.extend_from_slice(&value.word().to_le_bytes()),
            Kind::String => self.raw(value.bytes()),
            Kind::Tuple(fields) | Kind::Forall(fields) => {
                self.bytes.number(marker::OBJECT);
                return Ok(Some(fields.of(value)));
            }
            Kind::Data(data) if self.is_canonical && data.role() == DataRole::Map => {
                return self.start_entries(data, value);
            }
            Kind::Data(data) => {
                let tag = value.tag();
                self.bytes.number(u64::from(tag) + 1);
                return Ok(value.is_object().then(|| data.fields(tag).of(value)));
            }
            _ => return self.start_rare(typed),
        }
        Ok(None)
    }

    #[inline(never)]
    fn start_entries(&mut self, data: DataType, map: Value<'h>) -> Outcome<Option<Parts<'h>>> {
        let mut entries = Entries::of_map(data, map);
        let first = entries.next();
        for entry in entries {
            // Sharing lets a small tree from a client have any number of entries.
            self.cx.check(size_of_val(&self.spliced[..]))?;
            self.spliced.push(entry);
        }
        self.bytes.number(self.spliced.len() as u64 + u64::from(first.is_some()));
        Ok(first)
    }

    #[inline(never)]
    fn start_rare(&mut self, typed: Typed<'h>) -> Outcome<Option<Parts<'h>>> {
        let Typed { value, ty } = typed;
        match self.cx.kind(ty) {
            Kind::Array(element) => {
                self.bytes.number(value.length() as u64 + 1);
                Ok(Some(Parts::elements(value, element)))
            }
            // The empty constant is no object, but the reader numbers all bytes.
            Kind::Bytes => {
                if !value.is_object() {
                    self.visited.skip();
                }
                self.raw(value.byte_slice());
                Ok(None)
            }
            Kind::Function { loc: Tier::Server, .. } if self.channel == Channel::Reply => {
                self.sealed_function(value, &self.boundary.export(self.cx, self.channel, typed)?);
                Ok(None)
            }
            Kind::Function { loc, .. } => {
                self.hidden.any |= loc == Tier::Server;
                Ok(self.start_function(value))
            }
            Kind::Sealed(content) if self.channel.is_private() => {
                // What is stored gets a new lease of life when it next leaves.
                let expiry = if self.channel == Channel::Seal { value.slot(0).word() } else { 0 };
                self.hidden = Hidden { any: true, dated: self.hidden.dated || expiry != 0 };
                self.bytes.number(marker::OBJECT);
                self.bytes.number(if self.is_canonical { 0 } else { expiry });
                Ok(Some(Parts::slot(value, 1, content)))
            }
            Kind::Ref { .. } | Kind::Table { .. } | Kind::Sealed(_) => {
                self.raw(&self.boundary.export(self.cx, self.channel, typed)?);
                Ok(None)
            }
            _ => Err(Failure::new("cannot send a value whose type is not known")),
        }
    }

    #[inline]
    fn raw(&mut self, bytes: &[u8]) {
        self.bytes.number(bytes.len() as u64 + 1);
        self.bytes.extend_from_slice(bytes);
    }

    fn start_function(&mut self, function: Value<'h>) -> Option<Parts<'h>> {
        let program = self.cx.program();
        let (base, links) = function::flatten(function);
        match Closure::of(program, base) {
            closure if !links.is_empty() => {
                self.bytes.number(marker::PARTIAL_APPLICATION);
                self.bytes.number(links.len() as u64);
                let arguments = links.iter().zip(program.arrows(closure.ty()));
                self.spliced = arguments
                    .map(|(&link, arrow)| Parts::slot(link, closure::PARTIAL_ARGUMENT, arrow.param))
                    .collect();
                Some(Parts::slot(links[0], closure::PARTIAL_FUNCTION, closure.ty()))
            }
            Closure::Sealed { bytes, .. } => {
                self.sealed_function(base, bytes);
                None
            }
            Closure::Open(instance) => {
                self.reads.add(instance);
                self.bytes.number(marker::OBJECT);
                self.bytes.extend(instance.info.code.hash.to_le_bytes());
                self.bytes.extend(instance.tiers().map(|tier| tier as u8));
                if instance.info.code.type_params > 0 {
                    self.types.write(&mut self.bytes, program, instance.locs);
                }
                Some(instance.captures().of(base))
            }
        }
    }

    fn sealed_function(&mut self, function: Value<'h>, seal: &[u8]) {
        self.bytes.number(marker::SEALED_FUNCTION);
        self.bytes.number(function::arity(function) as u64);
        self.bytes.sized(seal);
    }
}
