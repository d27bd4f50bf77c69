//! What a module declares outside its functions: bindings, codes and constants.

use rpcc_abi::Tier;
use rpcc_abi::descriptor::{self, Binding, Descriptor, Global, GlobalKind, LocRef, TypeRef};
use rpcc_mono::types::{Head, Ty, Types};

use super::error::{Cause, Parsed};
use super::line::{Line, ROUND, SQUARE, Scope};
use super::types::TypeParser;
use crate::text::lexer::Token;
use crate::{Code, CodeId, ConstId, FuncId, Module, Value};

pub(super) struct Declarations<'a> {
    pub module: Module,
    pub types: TypeParser<'a>,
    pub functions: Scope<'a, FuncId>,
    pub codes: Scope<'a, CodeId>,
    pub computed: Scope<'a, u32>,
    pub globals: Scope<'a, u32>,
    constants: Scope<'a, ConstId>,
}

pub(super) fn empty_module(tier: Tier) -> Module {
    let (functions, codes, constants, initializers) = Default::default();
    Module { tier, functions, codes, constants, initializers, descriptor: Descriptor::default(), trace: None }
}

/// The text has no shapes, which only the runtime reads.
fn no_shape() -> TypeRef {
    TypeRef::new(0, Vec::new())
}

impl<'a> Declarations<'a> {
    pub fn new(tier: Tier) -> Self {
        Declarations {
            module: empty_module(tier),
            types: TypeParser::new(),
            functions: Scope::new("function"),
            codes: Scope::new("code"),
            computed: Scope::new("computed binding"),
            globals: Scope::new("server binding"),
            constants: Scope::new("constant"),
        }
    }

    pub fn binding(&mut self, line: &mut Line<'a>) -> Parsed<()> {
        let is_computed = line.eat("computed");
        if !is_computed {
            line.expect("server")?;
        }
        let (name, descriptor) = (line.name()?, &mut self.module.descriptor);
        let binding = Binding { name: name.into(), ty: no_shape() };
        if is_computed {
            descriptor.computed.push(binding);
            self.computed.define(line, name, descriptor.computed.len() as u32 - 1)
        } else {
            descriptor.globals.push(Global { binding, kind: GlobalKind::Server, position: 0 });
            self.globals.define(line, name, descriptor.globals.len() as u32 - 1)
        }
    }

    pub fn code(&mut self, line: &mut Line<'a>) -> Parsed<()> {
        let name = line.name()?;
        let captures = line.expect("captures").and_then(|()| line.count(0))?;
        let arity = line.expect("arity").and_then(|()| line.count(1))?;
        let (is_entry, imported) = (line.eat("entry"), line.eat("imported"));
        let function = if line.eat("=") { Some(self.functions.read(line)?) } else { None };
        self.module.descriptor.codes.push(descriptor::Code {
            hash: 0,
            name: name.into(),
            loc: LocRef::Tier(self.module.tier),
            // To the passes over λcs a location is one more capture, so one count stands for both.
            loc_params: captures,
            type_params: 0,
            captures: Vec::new(),
            ty: no_shape(),
            arity,
            reads: Vec::new(),
            entry: is_entry.then(Vec::new),
            host: false,
            library: false,
            constructor: false,
        });
        self.codes.define(
            line,
            name,
            self.module.codes.push(Code { function, arity: arity as usize, imported }),
        )
    }

    pub fn initializer(&mut self, line: &mut Line<'a>) -> Parsed<()> {
        let closure = if line.eat("_") { None } else { Some(self.constant(line)?) };
        self.module.initializers.push(closure);
        Ok(())
    }

    pub fn define_constant(&mut self, line: &mut Line<'a>) -> Parsed<()> {
        let name = line.name()?;
        line.expect(":")?;
        let ty = self.types.ty(line)?;
        line.expect("=")?;
        let value = match line.tokens {
            [Token::String(text), ..] => {
                line.skip(1);
                Value::String(text.as_str().into())
            }
            [Token::Name("closure"), ..] => {
                line.skip(1);
                let code = self.codes.read(line)?;
                Value::Closure { code, captures: line.between(SQUARE, |line| self.constant(line))?.into() }
            }
            [Token::Int(_), ..] => Value::Scalar(self.word(line, ty)?),
            _ if !self.types.types.is_boxed(ty) => Value::Scalar(self.word(line, ty)?),
            _ => match (self.tag(line, ty)?, line.is_at("(")) {
                (tag, true) => {
                    Value::Object { tag, fields: line.between(ROUND, |line| self.constant(line))?.into() }
                }
                (tag, false) => Value::Immediate(tag),
            },
        };
        self.constants.define(line, name, self.module.constants.intern(ty, value))
    }

    /// A literal, or the name of a `const`.
    pub fn constant(&mut self, line: &mut Line<'a>) -> Parsed<ConstId> {
        let ty = match line.tokens {
            [Token::String(text), ..] => {
                line.skip(1);
                return Ok(self.module.constants.intern(Types::STRING, Value::String(text.as_str().into())));
            }
            [Token::Int(_), ..] => Types::INT,
            [Token::Float(_), ..] => Types::FLOAT,
            [Token::Symbol("("), Token::Symbol(")"), ..] => Types::UNIT,
            [Token::Name("client" | "server"), ..] => Types::LOCATION,
            [Token::Name("False" | "True"), ..] => self.types.types.bool,
            [Token::Name(_), ..] => return self.constants.read(line),
            _ => return Err(line.expected("a value")),
        };
        let word = self.word(line, ty)?;
        Ok(self.module.constants.intern(ty, Value::Scalar(word)))
    }

    /// A scalar or a tag of this type. A whole number stands for those bits, in any type.
    pub fn word(&self, line: &mut Line<'a>, ty: Ty) -> Parsed<u64> {
        let (word, length) = match (line.tokens, ty) {
            ([Token::Int(word), ..], _) => (*word as u64, 1),
            ([Token::Float(value), ..], Types::FLOAT) => (value.to_bits(), 1),
            ([Token::Symbol("("), Token::Symbol(")"), ..], Types::UNIT) => (0, 2),
            ([Token::Name("client"), ..], Types::LOCATION) => (Tier::Client as u64, 1),
            ([Token::Name("server"), ..], Types::LOCATION) => (Tier::Server as u64, 1),
            _ if matches!(self.types.types.head(ty), Head::Data(_)) => {
                return self.tag(line, ty).map(u64::from);
            }
            _ => return Err(line.expected("a value of this type")),
        };
        line.skip(length);
        Ok(word)
    }

    /// What stands before an object's fields.
    pub fn tag(&self, line: &mut Line<'a>, ty: Ty) -> Parsed<u32> {
        let Head::Data(data) = self.types.types.head(ty) else {
            return if line.is_at("(") {
                Ok(0)
            } else {
                line.numbered('#').ok_or_else(|| line.expected("`(`"))
            };
        };
        let name = line.name()?;
        let tag = self.types.types.datas[data].constructors.iter().position(|each| each.name == name);
        tag.map(|tag| tag as u32)
            .ok_or_else(|| line.error(Cause::Undefined { sort: "constructor", name: name.into() }))
    }
}
