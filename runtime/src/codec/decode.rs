//! From bytes that anyone may have written to values of exactly the expected type.
//!
//! An object is built only after its parts, so a back-reference can never close a cycle. Every value
//! takes at least a byte, so the work is linear in the length of the message.

use rpcc_abi::Tier;

use super::{Boundary, Channel, Reader, Reads, Refusal, TypeReader, marker};
use crate::machine::{Context, Object, Value};
use crate::value::application::Application;
use crate::value::environment;
use crate::value::failure::Outcome;
use crate::value::function::{self, Instance};
use crate::value::types::{Field, Fields, Kind, Locs, Type, Typed};

/// How many values are started or built between two checks of the limits.
const CHECK_PERIOD: usize = 1024;

pub struct Decoder<'h, 'm> {
    cx: &'h Context,
    boundary: &'m dyn Boundary,
    channel: Channel,
    pub reader: Reader<'m>,
    /// By number. An object is `None` until it has been built.
    objects: Vec<(Option<Object<'h>>, Type)>,
    /// The objects whose parts are being read, innermost last.
    open: Vec<Open>,
    /// Their parts so far.
    values: Vec<Value<'h>>,
    reads: Reads,
    types: TypeReader,
}

#[derive(Clone, Copy)]
struct Open {
    number: u32,
    /// Where its parts start in `values`.
    base: u32,
    rest: Rest,
}

#[derive(Clone, Copy)]
enum Rest {
    Fields { tag: u16, fields: &'static [Field], locs: Locs },
    Elements { element: Type, count: u64 },
    Arguments { function: Type, count: u64 },
}

impl Rest {
    fn fields(tag: u32, Fields { fields, locs }: Fields) -> Rest {
        Rest::Fields { tag: tag as u16, fields, locs }
    }
}

/// A function that is not a partial application, as far as its type is known.
enum Head<'h> {
    Whole(Typed<'h>),
    Closure(Instance),
}

impl<'h, 'm> Decoder<'h, 'm> {
    pub fn new(cx: &'h Context, boundary: &'m dyn Boundary, channel: Channel, reader: Reader<'m>) -> Self {
        let (objects, open, values) = (Vec::new(), Vec::new(), Vec::new());
        Decoder {
            cx,
            boundary,
            channel,
            reader,
            objects,
            open,
            values,
            reads: Reads::default(),
            types: TypeReader::default(),
        }
    }

    pub fn value(&mut self, ty: Type) -> Outcome<Value<'h>> {
        self.start(ty)?;
        self.complete()
    }

    /// A function of any type.
    pub fn function(&mut self) -> Outcome<Typed<'h>> {
        let ty = self.start_function(None)?;
        Ok(Typed { value: self.complete()?, ty })
    }

    /// A frame of the server's continuation.
    pub fn frame(&mut self) -> Outcome<Value<'h>> {
        if self.reader.0.first() == Some(&(marker::HANDLER as u8)) {
            self.reader.byte()?;
            return Ok(Value::HANDLER);
        }
        Ok(self.function()?.value)
    }

    pub fn application(&mut self) -> Outcome<Application<'h>> {
        let function = self.function()?;
        let (arguments, result) = self.arguments(function.ty)?;
        if arguments.is_empty() {
            return Err(Refusal::Malformed("a call without arguments").into());
        }
        Ok(Application { function, arguments, result })
    }

    /// Arguments for a value of type `ty`, and the type of the result.
    pub fn arguments(&mut self, mut ty: Type) -> Outcome<(Vec<Value<'h>>, Type)> {
        let mut arguments = Vec::new();
        for _ in 0..self.reader.number()? {
            let Kind::Function { param, loc, result } = self.cx.kind(ty) else {
                return Err(Refusal::Malformed("more arguments than its function takes").into());
            };
            if loc != self.cx.tier() {
                return Err(Refusal::Malformed("an argument for a function of the other tier").into());
            }
            arguments.push(self.value(param)?);
            ty = result;
        }
        Ok((arguments, ty))
    }

    /// Reads the computed bindings at the end, and gives them to the step.
    pub fn finish(mut self) -> Outcome<()> {
        let program = self.cx.program();
        while let Some(slot) = self.reads.queue.pop_front() {
            let value = self.value(program.closed_type(&program.descriptor.computed[slot as usize].ty))?;
            self.cx.receive_computed(slot, value);
        }
        Ok(self.reader.finish()?)
    }

    /// Reads the parts of all open objects, and returns the outermost value.
    fn complete(&mut self) -> Outcome<Value<'h>> {
        let program = self.cx.program();
        for turn in 1_usize.. {
            if turn.is_multiple_of(CHECK_PERIOD) {
                self.check()?;
            }
            let Some(open) = self.open.last_mut() else { break };
            let next = match &mut open.rest {
                Rest::Fields { fields, locs, .. } => fields.split_off_first().map(|field| field.ty(*locs)),
                Rest::Elements { count: 0, .. } | Rest::Arguments { count: 0, .. } => None,
                Rest::Elements { element, count } => {
                    *count -= 1;
                    Some(*element)
                }
                Rest::Arguments { function, count } => program.arrows(*function).next().map(|arrow| {
                    (*function, *count) = (arrow.result, *count - 1);
                    arrow.param
                }),
            };
            match next {
                Some(ty) => self.start(ty)?,
                None => self.build()?,
            }
        }
        Ok(self.values.pop().expect("a started value ends on the stack"))
    }

    /// Reads a value that has no parts, or opens one that has.
    #[inline(always)]
    fn start(&mut self, ty: Type) -> Outcome<()> {
        let value = match self.cx.kind(ty) {
            Kind::Unit if self.reader.byte()? == 0 => Value::UNIT,
            Kind::Unit => return Err(Refusal::IllTyped("a value").into()),
            Kind::Int => {
                Value::scalar(self.reader.number().map(|zigzag| zigzag >> 1 ^ (zigzag & 1).wrapping_neg())?)
            }
            Kind::Float => Value::scalar(u64::from_le_bytes(self.reader.array()?)),
            Kind::Function { .. } => return self.start_function(Some(ty)).map(drop),
            kind => match (kind, self.reader.number()?.checked_sub(1)) {
                (_, None) => self.back_reference_at(ty)?,
                (Kind::String, Some(length)) => {
                    let value = self.cx.string(self.reader.text(length)?)?;
                    self.objects.push((value.object(), ty));
                    value
                }
                (Kind::Tuple(fields) | Kind::Forall(fields), Some(0)) => {
                    self.push_open(ty, Rest::fields(0, fields));
                    return Ok(());
                }
                (Kind::Data(data), Some(tag)) if tag < data.constructors().len() as u64 => {
                    match data.fields(tag as u32) {
                        fields if fields.len() == 0 => data.constant(tag as u32),
                        fields => {
                            self.push_open(ty, Rest::fields(tag as u32, fields));
                            return Ok(());
                        }
                    }
                }
                (_, Some(count)) => return self.start_rare(ty, count),
            },
        };
        self.values.push(value);
        Ok(())
    }

    #[inline(never)]
    fn start_rare(&mut self, ty: Type, count: u64) -> Outcome<()> {
        match self.cx.kind(ty) {
            Kind::Array(element) => self.push_open(ty, Rest::Elements { element, count }),
            Kind::Bytes => {
                let value = self.cx.bytes(self.reader.take(count)?)?;
                self.objects.push((value.object(), ty));
                self.values.push(value);
            }
            Kind::Sealed(content) if self.channel.is_private() => {
                // Its expiry and its content, which `build` makes an object as it would an array.
                self.push_open(ty, Rest::Elements { element: content, count: 1 });
                self.values.push(Value::scalar(self.reader.number()?));
            }
            Kind::Ref { .. } | Kind::Table { .. } | Kind::Sealed(_) => {
                let value = self.boundary.import(self.cx, self.channel, ty, self.reader.take(count)?)?;
                self.objects.push((value.object(), ty));
                self.values.push(value);
            }
            _ => return Err(Refusal::IllTyped("a constructor").into()),
        }
        Ok(())
    }

    #[inline(always)]
    fn push_open(&mut self, ty: Type, rest: Rest) {
        self.open.push(Open { number: self.objects.len() as u32, base: self.values.len() as u32, rest });
        self.objects.push((None, ty));
    }

    /// The decoder's own tables count against the memory limit. However high that is, their indices fit 32 bits.
    #[inline(never)]
    fn check(&self) -> Outcome<()> {
        let scratch = size_of_val(&*self.objects)
            + size_of_val(&*self.open)
            + size_of_val(&*self.values)
            + environment::footprint();
        self.cx.check(if self.values.len().max(self.objects.len()) < 1 << 31 { scratch } else { usize::MAX })
    }

    #[inline(always)]
    fn build(&mut self) -> Outcome<()> {
        let Some(Open { number, base, rest }) = self.open.pop() else { return Ok(()) };
        let (object, ty) = &mut self.objects[number as usize];
        let parts = &self.values[base as usize..];
        let value = match rest {
            Rest::Fields { tag, .. } => self.cx.object(tag.into(), parts)?,
            Rest::Elements { .. } if matches!(self.cx.kind(*ty), Kind::Sealed(_)) => {
                self.cx.object(0, parts)?
            }
            Rest::Elements { .. } => self.cx.array(*ty, parts)?,
            Rest::Arguments { .. } => parts[1..]
                .iter()
                .try_fold(parts[0], |function, &argument| self.cx.partial(function, argument))?,
        };
        *object = value.object();
        self.values.truncate(base as usize);
        self.values.push(value);
        Ok(())
    }

    fn back_reference(&mut self) -> Result<Typed<'h>, Refusal> {
        match self.objects.get(self.reader.number()? as usize) {
            Some(&(Some(object), ty)) => Ok(Typed { value: object.into(), ty }),
            _ => Err(Refusal::Malformed("a back-reference to an object that is not complete")),
        }
    }

    fn back_reference_at(&mut self, ty: Type) -> Result<Value<'h>, Refusal> {
        let object = self.back_reference()?;
        if object.ty == ty { Ok(object.value) } else { Err(Refusal::IllTyped("a back-reference")) }
    }

    fn start_function(&mut self, expected: Option<Type>) -> Outcome<Type> {
        let marker = self.reader.number()?;
        let ty = if marker == marker::PARTIAL_APPLICATION {
            self.start_partial_application()?
        } else {
            let head = self.head(marker, expected)?;
            self.start_head(head)
        };
        if expected.is_some_and(|expected| expected != ty) {
            return Err(Refusal::IllTyped("a function").into());
        }
        Ok(ty)
    }

    fn start_partial_application(&mut self) -> Outcome<Type> {
        let (count, marker) = (self.reader.number()?, self.reader.number()?);
        // It takes its number before its function does, but its type follows from the function's.
        let (number, base) = (self.objects.len() as u32, self.values.len() as u32);
        self.objects.push((None, Type::PENDING));
        let head = self.head(marker, None)?;
        let (function, arity) = match head {
            Head::Whole(function) => (function.ty, function::arity(function.value) as u64),
            Head::Closure(instance) => (instance.ty(), instance.info.code.arity.into()),
        };
        if !(1..arity).contains(&count) {
            return Err(Refusal::Malformed("a partial application with the wrong number of arguments").into());
        }
        let ty = self.cx.program().applied(function, count as usize);
        self.objects[number as usize].1 = ty;
        self.open.push(Open { number, base, rest: Rest::Arguments { function, count } });
        self.start_head(head);
        Ok(ty)
    }

    fn head(&mut self, marker: u64, expected: Option<Type>) -> Outcome<Head<'h>> {
        match marker {
            marker::BACK_REFERENCE => match self.back_reference()? {
                object if matches!(self.cx.kind(object.ty), Kind::Function { .. }) => Ok(Head::Whole(object)),
                _ => Err(Refusal::IllTyped("a back-reference").into()),
            },
            marker::OBJECT => Ok(Head::Closure(self.instance()?)),
            // A seal never holds another, so this recursion is one level deep.
            marker::SEALED_FUNCTION if !self.channel.is_private() => {
                let (arity, seal) = (self.reader.number()?, self.reader.sized()?);
                let function = self.boundary.import_function(self.cx, expected, arity, seal)?;
                self.objects.push((function.value.object(), function.ty));
                Ok(Head::Whole(function))
            }
            _ => Err(Refusal::Malformed("an unknown kind of function").into()),
        }
    }

    fn start_head(&mut self, head: Head<'h>) -> Type {
        match head {
            Head::Whole(function) => {
                self.values.push(function.value);
                function.ty
            }
            Head::Closure(instance) => {
                self.reads.add(instance);
                self.push_open(instance.ty(), Rest::fields(0, instance.captures()));
                self.values.extend(instance.prefix(self.cx.program()));
                instance.ty()
            }
        }
    }

    /// A code with its locations and types, if the writer may name them.
    fn instance(&mut self) -> Outcome<Instance> {
        let program = self.cx.program();
        let unknown = if self.channel.is_private() { Refusal::StaleSeal } else { Refusal::UnknownCode };
        let info =
            program.code(program.code_by_hash(u64::from_le_bytes(self.reader.array()?)).ok_or(unknown)?);
        let tiers = self.reader.take(info.locations() as u64)?.iter();
        let locs: Option<Locs> = tiers.map(|&tier| Tier::BOTH.get(usize::from(tier)).copied()).collect();
        let mut instance = Instance { info, locs: locs.ok_or(Refusal::Malformed("an unknown location"))? };
        if instance.tier() == Tier::Server && !self.channel.is_private() {
            let allowed = info.code.entry.as_ref().filter(|_| self.channel == Channel::Request);
            if !allowed
                .is_some_and(|sets| sets.iter().zip(instance.tiers()).all(|(set, tier)| set.contains(tier)))
            {
                return Err(Refusal::NotAnEntry.into());
            }
        }
        if instance.tier() == program.tier && !program.compiled.can_run(info.index) {
            return Err(unknown.into());
        }
        if info.code.type_params > 0 {
            let types = self.types.read(self.cx, &mut self.reader, self.channel.is_private())?;
            if types.len() != info.code.type_params as usize {
                return Err(Refusal::Malformed("a function with the wrong number of types").into());
            }
            instance.locs = instance.locs.with_types(types);
        }
        Ok(instance)
    }
}
