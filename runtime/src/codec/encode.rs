//! From values to bytes.

use rpcc_abi::Tier;

use super::visited::Visited;
use super::{Boundary, Medium, Reads, Writer, marker};
use crate::failure::{Failure, Limit, Outcome};
use crate::function::{self, Closure};
use crate::machine::{Context, Value};
use crate::types::{Kind, Parts, Type, Typed};

pub struct Encoder<'h, 'b> {
    cx: &'h Context,
    boundary: &'b dyn Boundary,
    medium: Medium,
    pub bytes: Vec<u8>,
    /// The boundary's, unless these bytes will not travel.
    pub limit: (usize, Limit),
    visited: Visited,
    reads: Reads,
    /// What is still to be written, with the next on top.
    work: Vec<Work<'h>>,
}

enum Work<'h> {
    One(Typed<'h>),
    Parts(Parts<'h>),
}

impl<'h, 'b> Encoder<'h, 'b> {
    /// It will write after `bytes`.
    pub fn new(cx: &'h Context, boundary: &'b dyn Boundary, medium: Medium, bytes: Vec<u8>) -> Self {
        Encoder {
            cx,
            boundary,
            medium,
            bytes,
            limit: boundary.limit(),
            visited: Visited::default(),
            reads: Reads::default(),
            work: Vec::new(),
        }
    }

    pub fn value(&mut self, value: Typed<'h>) -> Outcome<()> {
        let (most, too_large) = self.limit;
        self.start(value)?;
        loop {
            if self.bytes.len() > most {
                return Err(too_large.into());
            }
            self.cx.check(0)?;
            // An entry goes before its last part is opened, so that a list needs no depth.
            let (next, finished) = match self.work.last_mut() {
                None => return Ok(()),
                Some(Work::One(value)) => (Some(*value), true),
                Some(Work::Parts(parts)) => (parts.next(), parts.len() == 0),
            };
            if finished {
                self.work.pop();
            }
            if let Some(next) = next {
                self.start(next)?;
            }
        }
    }

    /// A function whose type the reader will learn from the function itself.
    pub fn function(&mut self, function: Value<'h>) -> Outcome<()> {
        let (base, arguments) = function::flatten(function);
        let (_, ty) = self.type_arguments(Closure::of(self.cx.program(), base).ty(), arguments);
        self.value(Typed { value: function, ty })
    }

    /// A chain of partial applications that the reader will run. Returns the type of its result.
    pub fn application(&mut self, application: Value<'h>) -> Outcome<Type> {
        let (base, arguments) = function::flatten(application);
        let ty = Closure::of(self.cx.program(), base).ty();
        self.value(Typed { value: base, ty })?;
        self.arguments(ty, arguments)
    }

    /// Arguments for a function of type `ty`, after their count. Returns the type of the result.
    pub fn arguments(&mut self, ty: Type, arguments: Vec<Value<'h>>) -> Outcome<Type> {
        let (arguments, result) = self.type_arguments(ty, arguments);
        self.bytes.number(arguments.len() as u64);
        arguments.into_iter().try_for_each(|argument| self.value(argument))?;
        Ok(result)
    }

    /// Ends with the computed bindings that the server closures may read.
    pub fn finish(mut self) -> Outcome<Vec<u8>> {
        while let Some(slot) = self.reads.queue.pop_front() {
            let name = &self.cx.program().descriptor.computed[slot as usize].name;
            let missing =
                || Failure::new(format!("a function that reads `{name}` was sent before that was computed"));
            self.value(self.cx.computed(slot).ok_or_else(missing)?)?;
        }
        Ok(self.bytes)
    }

    fn type_arguments(&self, mut ty: Type, arguments: Vec<Value<'h>>) -> (Vec<Typed<'h>>, Type) {
        let typed = arguments.into_iter().map(|value| {
            let Kind::Function { param, result, .. } = self.cx.kind(ty) else {
                unreachable!("only a function is applied")
            };
            ty = result;
            Typed { value, ty: param }
        });
        (typed.collect(), ty)
    }

    /// Writes the value's own bytes, and leaves its parts as work.
    #[inline]
    fn start(&mut self, typed: Typed<'h>) -> Outcome<()> {
        let Typed { value, ty } = typed;
        if value.is_object()
            && let Some(number) = self.visited.visit(typed)
        {
            self.bytes.number(marker::BACK_REFERENCE);
            self.bytes.number(number.into());
            return Ok(());
        }
        match self.cx.kind(ty) {
            // A byte for nothing, so that the size of a message bounds the work of decoding it.
            Kind::Unit => self.bytes.push(0),
            Kind::Int => self.bytes.number((value.int() << 1 ^ value.int() >> 63) as u64),
            Kind::Float => self.bytes.extend(value.word().to_le_bytes()),
            Kind::String => self.raw(value.bytes()),
            Kind::Tuple(fields) | Kind::Family(fields) => self.open(marker::OBJECT, fields.of(value)),
            Kind::Data(data) => self.open(u64::from(value.tag()) + 1, data.fields(value.tag()).of(value)),
            Kind::Array(element) => self.open(value.slot_count() as u64 + 1, Parts::elements(value, element)),
            Kind::Function { loc, .. } => self.start_function(typed, loc)?,
            Kind::Sealed(content) if self.medium.is_private() => {
                // What is stored gets a new lease of life when it next leaves.
                let expiry = if self.medium == Medium::Seal { value.slot(0).word() } else { 0 };
                self.bytes.number(marker::OBJECT);
                self.bytes.number(expiry);
                self.work.push(Work::One(Typed { value: value.slot(1), ty: content }));
            }
            Kind::Ref { .. } | Kind::Table { .. } | Kind::Sealed(_) => {
                self.raw(&self.boundary.export(self.cx, self.medium, typed)?);
            }
            Kind::Opaque => return Err(Failure::new("cannot send a value whose type is not known")),
        }
        Ok(())
    }

    #[inline]
    fn open(&mut self, marker: u64, parts: Parts<'h>) {
        self.bytes.number(marker);
        if parts.len() > 0 {
            self.work.push(Work::Parts(parts));
        }
    }

    fn raw(&mut self, bytes: &[u8]) {
        self.bytes.number(bytes.len() as u64 + 1);
        self.bytes.extend_from_slice(bytes);
    }

    fn start_function(&mut self, function: Typed<'h>, loc: Tier) -> Outcome<()> {
        if self.medium == Medium::Reply && loc == Tier::Server {
            let seal = self.boundary.export(self.cx, self.medium, function)?;
            self.sealed_function(function.value, &seal);
            return Ok(());
        }
        let (base, arguments) = function::flatten(function.value);
        match Closure::of(self.cx.program(), base) {
            closure if !arguments.is_empty() => {
                self.bytes.number(marker::PARTIAL_APPLICATION);
                self.bytes.number(arguments.len() as u64);
                let (arguments, _) = self.type_arguments(closure.ty(), arguments);
                self.work.extend(arguments.into_iter().rev().map(Work::One));
                self.work.push(Work::One(Typed { value: base, ty: closure.ty() }));
            }
            Closure::Sealed { bytes, .. } => self.sealed_function(base, bytes),
            Closure::Open(instance) => {
                self.reads.add(instance);
                self.open(marker::OBJECT, instance.captures().of(base));
                self.bytes.extend(instance.info.code.hash.to_le_bytes());
                self.bytes.extend(instance.tiers().map(|tier| tier as u8));
            }
        }
        Ok(())
    }

    fn sealed_function(&mut self, function: Value<'h>, seal: &[u8]) {
        self.bytes.number(marker::SEALED_FUNCTION);
        self.bytes.number(function::arity(function) as u64);
        self.bytes.sized(seal);
    }
}
