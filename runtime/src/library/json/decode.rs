//! From JSON text to a value of a given type.

use std::fmt::Write;

use rpcc_abi::descriptor::DataRole;

use super::tokens::{self, Token};
use super::{is_nullable, is_option, no_form};
use crate::machine::{Context, Value};
use crate::value::failure::Failure;
use crate::value::types::{DataType, Fields, Kind, Type};

/// The first whole number that a `Float` shares with its neighbour.
const FIRST_INEXACT: f64 = (1u64 << 53) as f64;

pub enum Rejection {
    /// What is wrong with the text.
    Text(String),
    Failure(Failure),
}

impl From<Failure> for Rejection {
    fn from(failure: Failure) -> Rejection {
        Rejection::Failure(failure)
    }
}

impl From<String> for Rejection {
    fn from(problem: String) -> Rejection {
        Rejection::Text(problem)
    }
}

/// A value whose parts are being decoded.
struct Open<'t> {
    target: Target,
    source: Source,
    /// The token of the next member, or for a record that of its object.
    token: usize,
    /// Where its parts start among the finished values.
    base: usize,
    /// The constructor's name, if the text has it around the fields.
    constructor: Option<&'t str>,
    /// How the path goes on to the part under way.
    step: Step<'t>,
}

#[derive(Clone, Copy)]
enum Target {
    /// A tuple or a constructor, by its tag.
    Object(u32),
    List,
    Array,
}

enum Source {
    /// This many items of one type.
    Items(usize, Type),
    Positions(Fields),
    Record(Fields, &'static [String]),
    /// This many members of an object, each as a pair of its name and a value of the type.
    Members(usize, Type),
    /// The same token again, as the content of a `Some`.
    Content(Option<Type>),
}

#[derive(Clone, Copy)]
enum Step<'t> {
    None,
    Index(usize),
    Name(&'t str),
}

/// What becomes of a member that no field of its record takes, since its name is unknown or repeated.
#[derive(Clone, Copy, PartialEq)]
pub enum ExtraMembers {
    Ignore,
    Refuse,
}

struct Decoder<'h, 't> {
    cx: &'h Context,
    extra: ExtraMembers,
    tokens: &'t [Token<'t>],
    open: Vec<Open<'t>>,
    values: Vec<Value<'h>>,
}

pub fn decode<'h>(
    cx: &'h Context,
    text: &str,
    ty: Type,
    extra: ExtraMembers,
) -> Result<Value<'h>, Rejection> {
    cx.check(tokens::size_bound(text))?;
    let tokens = tokens::scan(text).map_err(|error| error.to_string())?;
    let mut decoder = Decoder { cx, extra, tokens: &tokens, open: Vec::new(), values: Vec::new() };
    match decoder.run(ty) {
        Err(Rejection::Text(problem)) => Err(format!("at {}: {problem}", decoder.path()).into()),
        result => result,
    }
}

impl<'h, 't> Decoder<'h, 't> {
    fn run(&mut self, ty: Type) -> Result<Value<'h>, Rejection> {
        self.start(0, ty)?;
        while let Some(mut open) = self.open.pop() {
            self.cx.check(size_of_val(&self.open[..]))?;
            match self.next_part(&mut open)? {
                Some((token, ty)) => {
                    self.open.push(open);
                    self.start(token, ty)?;
                }
                None => self.finish(open)?,
            }
        }
        Ok(self.values[0])
    }

    fn path(&self) -> String {
        let mut path = "$".to_owned();
        for step in
            self.open.iter().flat_map(|open| [open.constructor.map_or(Step::None, Step::Name), open.step])
        {
            match step {
                Step::None => {}
                Step::Index(index) => _ = write!(path, "[{index}]"),
                Step::Name(name) => path.extend([".", name]),
            }
        }
        path
    }

    /// Decodes a scalar, or opens anything else.
    fn start(&mut self, token: usize, ty: Type) -> Result<(), Rejection> {
        let value = match (self.cx.kind(ty), &self.tokens[token]) {
            (Kind::Unit, Token::Null) => Value::UNIT,
            (Kind::Unit, _) => return Err(self.mismatch("null", token).into()),
            (Kind::Int, Token::Number(digits)) => Value::scalar(int(digits)? as u64),
            (Kind::Float, Token::Number(digits)) => Value::scalar(float(digits)?.to_bits()),
            (Kind::Int | Kind::Float, _) => return Err(self.mismatch("a number", token).into()),
            (Kind::String, Token::String(text)) => self.cx.string(text)?,
            (Kind::String, _) => return Err(self.mismatch("a string", token).into()),
            (Kind::Tuple(fields), _) => return Ok(self.open_fields(0, fields, &[], token, None)?),
            (Kind::Array(element), _) => return Ok(self.open_items(Target::Array, element, token)?),
            (Kind::Data(data), _) => match self.start_data(data, token)? {
                Some(tag) => data.constant(tag),
                None => return Ok(()),
            },
            _ => return Err(no_form().into()),
        };
        self.values.push(value);
        Ok(())
    }

    /// Gives the tag of a constructor without fields, or opens another.
    fn start_data(&mut self, data: DataType, token: usize) -> Result<Option<u32>, Rejection> {
        let content = || data.arguments().next().ok_or_else(no_form);
        match (data.role(), &self.tokens[token], data.constructors()) {
            (DataRole::Bool, Token::Bool(truth), _) => return Ok(Some((*truth).into())),
            (DataRole::Bool, ..) => return Err(self.mismatch("a boolean", token).into()),
            (DataRole::List, Token::Object(extent), _) if let Some(value) = self.named_value(content()?) => {
                self.push(Target::List, Source::Members(extent.members, value), token + 1, None);
            }
            (DataRole::List, ..) => self.open_items(Target::List, content()?, token)?,
            (DataRole::Option, Token::Null, _) => return Ok(Some(0)),
            (DataRole::Option, ..) if is_nullable(self.cx, content()?) => {
                self.open_fields(1, data.fields(1), &[], token, None)?
            }
            (DataRole::Option, ..) => {
                self.push(Target::Object(1), Source::Content(Some(content()?)), token, None)
            }
            (.., [record]) if !record.labels.is_empty() => {
                self.open_fields(0, data.fields(0), &record.labels, token, None)?
            }
            (_, Token::String(name), _) => return Ok(Some(tag_of(data, name, false)?)),
            (_, Token::Object(extent), constructors) if extent.members == 1 => {
                let name = self.name(token + 1);
                let tag = tag_of(data, name, true)?;
                self.open_fields(
                    tag,
                    data.fields(tag),
                    &constructors[tag as usize].labels,
                    token + 2,
                    Some(name),
                )
                .map_err(|problem| format!("in {name}, {problem}"))?;
            }
            _ => return Err(self.mismatch("a constructor", token).into()),
        }
        Ok(None)
    }

    /// `a`, if the type is `(String, a)`.
    fn named_value(&self, ty: Type) -> Option<Type> {
        let Kind::Tuple(mut fields) = self.cx.kind(ty) else { return None };
        let (name, value) = (fields.next()?, fields.next()?);
        (fields.len() == 0 && matches!(self.cx.kind(name), Kind::String)).then_some(value)
    }

    fn open_items(&mut self, target: Target, element: Type, token: usize) -> Result<(), String> {
        let Token::Array(extent) = self.tokens[token] else { return Err(self.mismatch("an array", token)) };
        self.push(target, Source::Items(extent.members, element), token + 1, None);
        Ok(())
    }

    fn open_fields(
        &mut self,
        tag: u32,
        fields: Fields,
        labels: &'static [String],
        token: usize,
        constructor: Option<&'t str>,
    ) -> Result<(), String> {
        match (&self.tokens[token], labels) {
            (Token::Array(extent), []) if extent.members == fields.len() => {
                self.push(Target::Object(tag), Source::Positions(fields), token + 1, constructor);
            }
            (Token::Array(extent), []) => {
                return Err(format!(
                    "expected an array of {}, found one of {}",
                    fields.len(),
                    extent.members
                ));
            }
            (_, []) => return Err(self.mismatch("an array", token)),
            (Token::Object(_), _) => {
                if self.extra == ExtraMembers::Refuse {
                    self.refuse_extra_members(token, labels)?;
                }
                let is_missing = |&(label, ty): &(&String, Type)| {
                    self.member(token, label).is_none() && !is_option(self.cx, ty)
                };
                if let Some((label, _)) = labels.iter().zip(fields).find(is_missing) {
                    return Err(format!("the field \"{label}\" is missing"));
                }
                self.push(Target::Object(tag), Source::Record(fields, labels), token, constructor);
            }
            _ => return Err(self.mismatch("an object", token)),
        }
        Ok(())
    }

    fn refuse_extra_members(&self, object: usize, labels: &[String]) -> Result<(), String> {
        let mut token = object + 1;
        while token < self.after(object) {
            let name = self.name(token);
            if !labels.iter().any(|label| label == name) {
                return Err(format!("there is no field {name:?}; the fields are {}", labels.join(", ")));
            }
            if self.member(object, name) != Some(token + 1) {
                return Err(format!("the field {name:?} is given twice"));
            }
            token = self.after(token + 1);
        }
        Ok(())
    }

    fn push(&mut self, target: Target, source: Source, token: usize, constructor: Option<&'t str>) {
        self.open.push(Open {
            target,
            source,
            token,
            base: self.values.len(),
            constructor,
            step: Step::None,
        });
    }

    /// The token and the type of the next part that needs decoding.
    fn next_part(&mut self, open: &mut Open<'t>) -> Result<Option<(usize, Type)>, Failure> {
        let done = self.values.len() - open.base;
        let ty = match &mut open.source {
            Source::Content(ty) => return Ok(ty.take().map(|ty| (open.token, ty))),
            Source::Record(fields, labels) => {
                for (ty, label) in fields.zip(&labels[done..]) {
                    if let Some(token) = self.member(open.token, label) {
                        open.step = Step::Name(label);
                        return Ok(Some((token, ty)));
                    }
                    self.values.push(Value::immediate(0));
                }
                None
            }
            Source::Members(count, ty) if done < 2 * *count => {
                let name = self.name(open.token);
                self.values.push(self.cx.string(name)?);
                let token = open.token + 1;
                (open.step, open.token) = (Step::Name(name), self.after(token));
                return Ok(Some((token, *ty)));
            }
            Source::Members(..) => None,
            Source::Items(count, ty) => (done < *count).then_some(*ty),
            Source::Positions(fields) => fields.next(),
        };
        open.step = Step::Index(done);
        Ok(ty.map(|ty| {
            let next = self.after(open.token);
            (std::mem::replace(&mut open.token, next), ty)
        }))
    }

    fn finish(&mut self, open: Open<'t>) -> Result<(), Failure> {
        let parts = &self.values[open.base..];
        let value = match (open.target, open.source) {
            (_, Source::Members(..)) => self.cx.list(parts.chunks(2).map(|pair| (pair[0], pair[1])))?,
            (Target::List, _) => self.cx.list(parts.iter().copied())?,
            (Target::Array, _) => self.cx.array(parts)?,
            (Target::Object(tag), _) => self.cx.object(tag, parts)?,
        };
        self.values.truncate(open.base);
        self.values.push(value);
        Ok(())
    }

    /// The token after the value that starts at `token`.
    fn after(&self, token: usize) -> usize {
        match self.tokens[token] {
            Token::Array(extent) | Token::Object(extent) => extent.end,
            _ => token + 1,
        }
    }

    fn name(&self, token: usize) -> &'t str {
        match &self.tokens[token] {
            Token::String(name) => name,
            _ => unreachable!("a member starts with its name"),
        }
    }

    /// The value of the object's last member with this name.
    fn member(&self, object: usize, wanted: &str) -> Option<usize> {
        let (mut token, mut found) = (object + 1, None);
        while token < self.after(object) {
            if self.name(token) == wanted {
                found = Some(token + 1);
            }
            token = self.after(token + 1);
        }
        found
    }

    fn mismatch(&self, expected: &str, token: usize) -> String {
        let found = match self.tokens[token] {
            Token::Null => "null",
            Token::Bool(_) => "a boolean",
            Token::Number(_) => "a number",
            Token::String(_) => "a string",
            Token::Array(_) => "an array",
            Token::Object(_) => "an object",
        };
        format!("expected {expected}, found {found}")
    }
}

fn tag_of(data: DataType, name: &str, has_fields: bool) -> Result<u32, String> {
    let constructors = data.constructors();
    match constructors.iter().position(|constructor| constructor.name == name) {
        Some(tag) if constructors[tag].fields.is_empty() != has_fields => Ok(tag as u32),
        _ => Err(format!(
            "\"{name}\" is not a constructor {} fields",
            if has_fields { "with" } else { "without" }
        )),
    }
}

fn int(digits: &str) -> Result<i64, String> {
    digits.parse().or_else(|_| match digits.parse::<f64>() {
        Ok(number) if number.trunc() == number && number.abs() < FIRST_INEXACT => Ok(number as i64),
        _ => Err(format!("{digits} is not an Int")),
    })
}

fn float(digits: &str) -> Result<f64, String> {
    let number = digits.parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("{digits} is too large for a Float"))
}
