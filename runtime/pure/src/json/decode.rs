//! From JSON text to a value of a given type, without recursion.

use std::fmt::Write;

use rpcc_abi::descriptor::DataRole;

use super::tokens::{Token, Tokens};
use super::values::{build, float, int, tag_in_any};
use super::{Constructor, Form, Leaf, Model, NO_FORM, any, is_nullable, maps, scanner};
use crate::{bytes, time};

/// What becomes of a member that would be lost, since its record has no such field or its name or key is repeated.
#[derive(Clone, Copy, PartialEq)]
pub enum ExtraMembers {
    Ignore,
    Refuse,
}

enum Rejection<F> {
    /// What is wrong with the text.
    Text(String),
    Failure(F),
}

impl<F> From<String> for Rejection<F> {
    fn from(problem: String) -> Self {
        Rejection::Text(problem)
    }
}

type Decoded<T, M> = Result<T, Rejection<<M as Model>::Failure>>;

/// A value whose parts are being decoded.
struct Open<'t, T> {
    ty: T,
    tag: u32,
    source: Source<'t, T>,
    /// The token of the next part.
    token: usize,
    /// Where its parts start among the finished values.
    base: usize,
    /// The constructor's name, if the text has it around the fields.
    constructor: Option<&'t str>,
    /// How the path goes on to the part under way.
    step: Step<'t>,
}

enum Source<'t, T> {
    /// This many items of one type.
    Items(usize, T),
    /// This many fields, in an array.
    Positions(usize),
    Record(&'t [String]),
    /// This many members of an object, each as its name and a value of the type.
    Members(usize, T),
    /// The tokens of a map's keys and values, in turn.
    Entries(Vec<usize>),
    /// The same token again, as the only field.
    Content,
}

#[derive(Clone, Copy)]
enum Step<'t> {
    None,
    Index(usize),
    Name(&'t str),
    /// An index among keys and values.
    Entry(usize),
}

struct Decoder<'t, M: Model> {
    model: &'t M,
    extra: ExtraMembers,
    tokens: &'t Tokens<'t>,
    open: Vec<Open<'t, M::Type>>,
    values: Vec<M::Value>,
    /// The token of each field that the open records have yet to decode, the next last. `None` if it is absent.
    fields: Vec<Option<usize>>,
}

/// The inner error says what is wrong with the text, and where.
pub fn decode<M: Model>(
    model: &M,
    ty: M::Type,
    text: &str,
    extra: ExtraMembers,
) -> Result<Result<M::Value, String>, M::Failure> {
    model.check(scanner::size_bound(text))?;
    let tokens = match scanner::scan(text) {
        Ok(tokens) => tokens,
        Err(error) => return Ok(Err(error.to_string())),
    };
    let mut decoder =
        Decoder { model, extra, tokens: &tokens, open: Vec::new(), values: Vec::new(), fields: Vec::new() };
    match decoder.run(ty) {
        Ok(value) => Ok(Ok(value)),
        Err(Rejection::Text(problem)) => Ok(Err(format!("at {}: {problem}", decoder.path()))),
        Err(Rejection::Failure(failure)) => Err(failure),
    }
}

impl<'t, M: Model> Decoder<'t, M> {
    fn run(&mut self, ty: M::Type) -> Decoded<M::Value, M> {
        self.start(0, ty)?;
        while !self.open.is_empty() {
            self.model.check(size_of_val(&self.open[..])).map_err(Rejection::Failure)?;
            match self.next_part().map_err(Rejection::Failure)? {
                Some((token, ty)) => self.start(token, ty)?,
                None => self.finish()?,
            }
        }
        Ok(self.values.swap_remove(0))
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
                Step::Entry(index) => _ = write!(path, "[{}][{}]", index / 2, index % 2),
            }
        }
        path
    }

    /// Decodes a value that has no parts, or opens one that has.
    fn start(&mut self, token: usize, ty: M::Type) -> Decoded<(), M> {
        let (model, tokens) = (self.model, self.tokens);
        let value = match (model.form(&ty), &tokens[token]) {
            (Form::Unit, Token::Null) => model.leaf(Leaf::Unit),
            (Form::Unit, _) => return Err(tokens.mismatch("null", token).into()),
            (Form::Int, Token::Number(digits)) => model.leaf(Leaf::Int(int(digits)?)),
            (Form::Float, Token::Number(digits)) => model.leaf(Leaf::Float(float(digits)?)),
            (Form::Int | Form::Float, _) => return Err(tokens.mismatch("a number", token).into()),
            (Form::String, Token::String(text)) => model.leaf(Leaf::String(text)),
            (Form::Bytes, Token::String(text)) => {
                let content =
                    bytes::from_base64(text).ok_or_else(|| "the string is not Base64".to_owned())?;
                model.leaf(Leaf::Bytes(&content))
            }
            (Form::Data(DataRole::Time), Token::String(text)) => {
                let problem = || "the string is not a time such as 2026-01-31T09:05:00Z".to_owned();
                let millis = model.leaf(Leaf::Int(time::from_iso(text).ok_or_else(problem)?));
                millis.and_then(|millis| model.object(&ty, 0, &[millis]))
            }
            (Form::String | Form::Bytes | Form::Data(DataRole::Time), _) => {
                return Err(tokens.mismatch("a string", token).into());
            }
            (Form::Tuple, _) => return Ok(self.open_fields(ty, 0, token, None)?),
            (Form::Array, _) => return Ok(self.open_items(ty, token)?),
            (Form::Data(role), _) => match self.start_data(role, ty.clone(), token)? {
                Some(tag) => model.object(&ty, tag, &[]),
                None => return Ok(()),
            },
            (Form::Other, _) => Err(M::failure(NO_FORM.to_owned())),
        };
        self.values.push(value.map_err(Rejection::Failure)?);
        Ok(())
    }

    /// Gives the tag of a constructor without fields, or opens another.
    fn start_data(&mut self, role: DataRole, ty: M::Type, token: usize) -> Result<Option<u32>, String> {
        let (model, tokens) = (self.model, self.tokens);
        match (role, &tokens[token]) {
            (DataRole::Bool, Token::Bool(truth)) => return Ok(Some((*truth).into())),
            (DataRole::Bool, _) => return Err(tokens.mismatch("a boolean", token)),
            (DataRole::List, Token::Object(extent)) if let Some(value) = self.named_value(&ty) => {
                self.push(ty, 0, Source::Members(extent.members, value), token + 1, None);
            }
            (DataRole::List | DataRole::Set, _) => self.open_items(ty, token)?,
            (DataRole::Map, _) => self.open_map(ty, token)?,
            (DataRole::Option | DataRole::JsonField, Token::Null) => return Ok(Some(0)),
            (DataRole::Option | DataRole::JsonField, _)
                if is_nullable(model.form(&model.argument(&ty, 0))) =>
            {
                self.open_fields(ty, 1, token, None)?
            }
            (DataRole::Option | DataRole::JsonField, _) => self.push(ty, 1, Source::Content, token, None),
            (DataRole::JsonValue, found) => match tag_in_any(found) {
                any::NULL => return Ok(Some(any::NULL)),
                tag => self.push(ty, tag, Source::Content, token, None),
            },
            _ if model.constructor(&ty, 1).is_none() && !self.constructor(&ty, 0).labels.is_empty() => {
                self.open_fields(ty, 0, token, None)?
            }
            (_, Token::String(name)) => return self.tag_of(&ty, name, false).map(Some),
            (_, Token::Object(extent)) if extent.members == 1 => {
                let name = tokens.name(token + 1);
                let tag = self.tag_of(&ty, name, true)?;
                self.open_fields(ty, tag, token + 2, Some(name))
                    .map_err(|problem| format!("in {name}, {problem}"))?;
            }
            _ => return Err(tokens.mismatch("a constructor", token)),
        }
        Ok(None)
    }

    fn constructor(&self, ty: &M::Type, tag: u32) -> Constructor<'t> {
        self.model.constructor(ty, tag).expect("the type has this constructor")
    }

    fn tag_of(&self, ty: &M::Type, name: &str, has_fields: bool) -> Result<u32, String> {
        let mut constructors = (0..).map_while(|tag| self.model.constructor(ty, tag));
        let tag = constructors.position(|each| each.name == name && (each.arity > 0) == has_fields);
        let with = if has_fields { "with" } else { "without" };
        tag.map(|tag| tag as u32).ok_or_else(|| format!("\"{name}\" is not a constructor {with} fields"))
    }

    /// `a`, if the type is `List (String, a)`.
    fn named_value(&self, list: &M::Type) -> Option<M::Type> {
        let (model, item) = (self.model, self.model.argument(list, 0));
        let is_pair = model.form(&item) == Form::Tuple && self.constructor(&item, 0).arity == 2;
        (is_pair && model.form(&model.field_type(&item, 0, 0)) == Form::String)
            .then(|| model.field_type(&item, 0, 1))
    }

    fn open_items(&mut self, ty: M::Type, token: usize) -> Result<(), String> {
        let Token::Array(extent) = self.tokens[token] else {
            return Err(self.tokens.mismatch("an array", token));
        };
        let source = Source::Items(extent.members, self.model.argument(&ty, 0));
        self.push(ty, 0, source, token + 1, None);
        Ok(())
    }

    fn open_map(&mut self, ty: M::Type, token: usize) -> Result<(), String> {
        let (model, tokens) = (self.model, self.tokens);
        let has_names = model.form(&model.argument(&ty, 0)) == Form::String;
        let source = match (maps::released_tree(model, &ty, tokens, token), &tokens[token]) {
            (Some(parts), _) => Source::Entries(parts),
            (_, Token::Object(extent)) if has_names => {
                Source::Members(extent.members, model.argument(&ty, 1))
            }
            _ if has_names => return Err(tokens.mismatch("an object", token)),
            _ => Source::Entries(maps::pairs(tokens, token)?),
        };
        self.push(ty, 0, source, token + 1, None);
        Ok(())
    }

    fn open_fields(
        &mut self,
        ty: M::Type,
        tag: u32,
        token: usize,
        name: Option<&'t str>,
    ) -> Result<(), String> {
        let (model, tokens) = (self.model, self.tokens);
        let Constructor { labels, arity, .. } = self.constructor(&ty, tag);
        match (&tokens[token], labels) {
            (Token::Array(extent), []) if extent.members == arity => {
                self.push(ty, tag, Source::Positions(arity), token + 1, name);
            }
            (Token::Array(extent), []) => {
                return Err(format!("expected an array of {arity}, found one of {}", extent.members));
            }
            (_, []) => return Err(tokens.mismatch("an array", token)),
            (Token::Object(_), _) => {
                let base = self.fields.len();
                self.find_fields(token, labels)?;
                let is_optional = |index| {
                    let form = model.form(&model.field_type(&ty, tag, index));
                    matches!(form, Form::Data(DataRole::Option | DataRole::JsonField))
                };
                let is_missing = |&index: &usize| self.fields[base + index].is_none() && !is_optional(index);
                if let Some(index) = (0..arity).find(is_missing) {
                    return Err(format!("the field \"{}\" is missing", labels[index]));
                }
                self.fields[base..].reverse();
                self.push(ty, tag, Source::Record(labels), token, name);
            }
            _ => return Err(tokens.mismatch("an object", token)),
        }
        Ok(())
    }

    /// Adds to `fields`, for each label, the value of the object's last member with that name.
    fn find_fields(&mut self, object: usize, labels: &[String]) -> Result<(), String> {
        let base = self.fields.len();
        self.fields.resize(base + labels.len(), None);
        for (position, (name, value)) in self.tokens.members(object).enumerate() {
            let is_named = |&index: &usize| labels.get(index).is_some_and(|label| label == name);
            // Most texts have the fields in their order.
            let index = Some(position).filter(is_named).or_else(|| (0..labels.len()).find(is_named));
            match index.map(|index| self.fields[base + index].replace(value)) {
                _ if self.extra == ExtraMembers::Ignore => {}
                None => {
                    return Err(format!("there is no field {name:?}; the fields are {}", labels.join(", ")));
                }
                Some(Some(_)) => return Err(format!("the field {name:?} is given twice")),
                Some(None) => {}
            }
        }
        Ok(())
    }

    #[inline]
    fn push(
        &mut self,
        ty: M::Type,
        tag: u32,
        source: Source<'t, M::Type>,
        token: usize,
        name: Option<&'t str>,
    ) {
        let base = self.values.len();
        self.open.push(Open { ty, tag, source, token, base, constructor: name, step: Step::None });
    }

    /// The token and the type of the innermost open value's next part.
    #[inline]
    fn next_part(&mut self) -> Result<Option<(usize, M::Type)>, M::Failure> {
        let (model, tokens) = (self.model, self.tokens);
        let Some(open) = self.open.last_mut() else { return Ok(None) };
        let done = self.values.len() - open.base;
        let ty = match &open.source {
            Source::Content => {
                return Ok((done == 0).then(|| (open.token, model.field_type(&open.ty, open.tag, 0))));
            }
            Source::Record(labels) => {
                for (index, label) in labels.iter().enumerate().skip(done) {
                    let ty = model.field_type(&open.ty, open.tag, index);
                    let Some(token) = self.fields.pop().flatten() else {
                        self.values.push(model.object(&ty, 0, &[])?);
                        continue;
                    };
                    open.step = Step::Name(label);
                    if model.form(&ty) != Form::Data(DataRole::JsonField) {
                        return Ok(Some((token, ty)));
                    }
                    // A member that is there is `Present`, even if it is `null`.
                    let content = model.argument(&ty, 0);
                    self.push(ty, 1, Source::Content, token, None);
                    return Ok(Some((token, content)));
                }
                None
            }
            Source::Members(count, ty) if done < 2 * *count => {
                let (name, token) = (tokens.name(open.token), open.token + 1);
                self.values.push(model.leaf(Leaf::String(name))?);
                (open.step, open.token) = (Step::Name(name), tokens.after(token));
                return Ok(Some((token, ty.clone())));
            }
            Source::Members(..) => None,
            Source::Entries(parts) => {
                open.step = Step::Entry(done);
                return Ok(parts.get(done).map(|&token| (token, model.argument(&open.ty, done % 2))));
            }
            Source::Items(count, ty) => (done < *count).then(|| ty.clone()),
            Source::Positions(count) => (done < *count).then(|| model.field_type(&open.ty, open.tag, done)),
        };
        open.step = Step::Index(done);
        Ok(ty.map(|ty| {
            let next = tokens.after(open.token);
            (std::mem::replace(&mut open.token, next), ty)
        }))
    }

    fn finish(&mut self) -> Decoded<(), M> {
        let Some(open) = self.open.pop() else { return Ok(()) };
        let (model, parts) = (self.model, &self.values[open.base..]);
        let has_pairs = matches!(open.source, Source::Members(..));
        let value = build(model, &open.ty, open.tag, parts, has_pairs).map_err(Rejection::Failure)?;
        if self.extra == ExtraMembers::Refuse
            && model.form(&open.ty) == Form::Data(DataRole::Map)
            && maps::size(model, &open.ty, &value) != parts.len() / 2
        {
            return Err("a key is given twice".to_owned().into());
        }
        self.values.truncate(open.base);
        self.values.push(value);
        Ok(())
    }
}
