//! From a value to JSON text, without recursion.

use std::fmt::Write;

use rpcc_abi::descriptor::DataRole;

use super::{Form, Leaf, Model, NO_FORM, Typed, any, is_nullable, maps};
use crate::{bytes, text, time};

/// What is left to write of a value that has been started.
enum Rest<'m, M: Model> {
    Text(&'static str),
    Value(Typed<M>),
    /// Parts, each after its label if there are any, and the closing bracket.
    Parts(M::Parts, &'m [String], &'static str),
    /// A list, and the type of its items.
    List(M::Value, M::Type),
    Entries(std::vec::IntoIter<[Typed<M>; 2]>, Entry),
}

/// How a key and its value are written.
#[derive(Clone, Copy)]
enum Entry {
    Member,
    Pair,
    KeyOnly,
}

struct Encoder<'m, M: Model> {
    model: &'m M,
    text: String,
    /// Innermost last.
    rest: Vec<Rest<'m, M>>,
}

pub fn encode<M: Model>(model: &M, ty: M::Type, value: M::Value) -> Result<String, M::Failure> {
    let mut encoder = Encoder { model, text: String::new(), rest: Vec::new() };
    encoder.start((value, ty))?;
    while !encoder.rest.is_empty() {
        // Sharing lets a small value have a text of any length.
        model.check(encoder.text.len())?;
        if let Some(part) = encoder.advance() {
            encoder.start(part)?;
        }
    }
    Ok(encoder.text)
}

impl<'m, M: Model> Encoder<'m, M> {
    /// Writes up to the innermost value's next part and gives that, or else ends that value.
    #[inline]
    fn advance(&mut self) -> Option<Typed<M>> {
        let (model, text) = (self.model, &mut self.text);
        let close = match self.rest.last_mut()? {
            Rest::Text(last) => *last,
            Rest::Value(value) => {
                let value = value.clone();
                self.rest.pop();
                return Some(value);
            }
            Rest::Parts(parts, labels, close) => match parts.next() {
                None => *close,
                Some(part) => return separate_part(model, text, part.into(), labels.split_off_first()),
            },
            Rest::List(list, ty) => match model.uncons(list) {
                None => "]",
                Some((item, rest)) => {
                    *list = rest;
                    comma(text);
                    return Some((item, ty.clone()));
                }
            },
            Rest::Entries(entries, entry) => match (entries.next(), *entry) {
                (None, Entry::Member) => "}",
                (None, _) => "]",
                (Some([key, value]), entry) => {
                    comma(text);
                    match entry {
                        Entry::Member => self.rest.extend([Rest::Value(value), Rest::Text(":")]),
                        Entry::Pair => {
                            self.open("[", Rest::Text("]"));
                            self.rest.extend([Rest::Value(value), Rest::Text(",")]);
                        }
                        Entry::KeyOnly => {}
                    }
                    return Some(key);
                }
            },
        };
        text.push_str(close);
        self.rest.pop();
        None
    }

    /// Writes a value that has no parts, or starts one that has.
    fn start(&mut self, (value, ty): Typed<M>) -> Result<(), M::Failure> {
        let form = self.model.form(&ty);
        match (self.model.read(form, &value), form) {
            (Some(Leaf::Unit), _) => self.text.push_str("null"),
            (Some(Leaf::Int(number)), _) => self.text.push_str(itoa::Buffer::new().format(number)),
            (Some(Leaf::Float(number)), _) if number.is_finite() => self.text += &text::from_float(number),
            (Some(Leaf::Float(number)), _) => {
                return Err(M::failure(format!("JSON has no form for {}", text::from_float(number))));
            }
            (Some(Leaf::String(string)), _) => quote(&mut self.text, string),
            (Some(Leaf::Bytes(content)), _) => quote(&mut self.text, &bytes::to_base64(content)),
            (None, Form::Tuple | Form::Array) => self.open_parts(&ty, &value, &[]),
            (None, Form::Data(role)) => return self.start_data(role, (value, ty)),
            (None, _) => return Err(M::failure(NO_FORM.to_owned())),
        }
        Ok(())
    }

    fn start_data(&mut self, role: DataRole, whole: Typed<M>) -> Result<(), M::Failure> {
        let (model, (value, ty)) = (self.model, &whole);
        let tag = model.tag(value);
        let is_wrapper = !matches!(role, DataRole::Plain | DataRole::Bool | DataRole::List);
        match (role, if is_wrapper { model.part(ty, value, 0) } else { None }) {
            (DataRole::Bool, _) => self.text.push_str(if tag == 1 { "true" } else { "false" }),
            (DataRole::List, _) => self.open("[", Rest::List(value.clone(), model.argument(ty, 0))),
            (DataRole::Option | DataRole::JsonField | DataRole::JsonValue, None) => {
                self.text.push_str("null")
            }
            (DataRole::Option | DataRole::JsonField, Some(content))
                if is_nullable(model.form(&content.1)) =>
            {
                self.open_parts(ty, value, &[])
            }
            (DataRole::JsonValue, Some((list, list_type))) if tag == any::MEMBERS => {
                let ty = model.argument(&list_type, 0);
                let cells = std::iter::successors(model.uncons(&list), |(_, rest)| model.uncons(rest));
                let members = cells
                    .filter_map(|(pair, _)| Some([model.part(&ty, &pair, 0)?, model.part(&ty, &pair, 1)?]));
                self.open_entries(members.collect(), Entry::Member);
            }
            // The content is neither of its holder's kind nor an `Option`, so this recursion is shallow.
            (DataRole::Option | DataRole::JsonField | DataRole::JsonValue, Some(content)) => {
                self.start(content)?
            }
            (DataRole::Time, Some((millis, _)))
                if let Some(Leaf::Int(millis)) = model.read(Form::Int, &millis) =>
            {
                quote(&mut self.text, &time::to_iso(millis))
            }
            (DataRole::Set, Some(map)) => self.open_entries(maps::entries(model, map)?, Entry::KeyOnly),
            (DataRole::Map, _) => {
                let has_names = model.form(&model.argument(ty, 0)) == Form::String;
                self.open_entries(
                    maps::entries(model, whole)?,
                    if has_names { Entry::Member } else { Entry::Pair },
                );
            }
            _ => self.start_constructor(tag, whole)?,
        }
        Ok(())
    }

    fn start_constructor(&mut self, tag: u32, whole: Typed<M>) -> Result<(), M::Failure> {
        let model = self.model;
        let constructor = model.constructor(&whole.1, tag).ok_or_else(|| M::failure(NO_FORM.to_owned()))?;
        if constructor.arity == 0 {
            quote(&mut self.text, constructor.name);
            return Ok(());
        }
        let is_record = !constructor.labels.is_empty();
        if !is_record || model.constructor(&whole.1, 1).is_some() {
            self.open("{", Rest::Text("}"));
            quote(&mut self.text, constructor.name);
            self.text.push(':');
        }
        self.open_parts(&whole.1, &whole.0, constructor.labels);
        Ok(())
    }

    #[inline]
    fn open_parts(&mut self, ty: &M::Type, value: &M::Value, labels: &'m [String]) {
        let (open, close) = if labels.is_empty() { ("[", "]") } else { ("{", "}") };
        self.open(open, Rest::Parts(self.model.parts(ty, value), labels, close));
    }

    fn open_entries(&mut self, entries: Vec<[Typed<M>; 2]>, entry: Entry) {
        let bracket = if matches!(entry, Entry::Member) { "{" } else { "[" };
        self.open(bracket, Rest::Entries(entries.into_iter(), entry));
    }

    #[inline]
    fn open(&mut self, bracket: &str, rest: Rest<'m, M>) {
        self.text.push_str(bracket);
        self.rest.push(rest);
    }
}

/// Writes what stands before a part, and gives what to write for it. A record leaves out an `Absent` field.
#[inline]
fn separate_part<M: Model>(
    model: &M,
    text: &mut String,
    part: Typed<M>,
    label: Option<&String>,
) -> Option<Typed<M>> {
    let is_field = label.is_some() && model.form(&part.1) == Form::Data(DataRole::JsonField);
    let part = if is_field { model.part(&part.1, &part.0, 0)? } else { part };
    comma(text);
    if let Some(label) = label {
        quote(text, label);
        text.push(':');
    }
    Some(part)
}

/// No value ends in an opening bracket, so one means that its container is still empty.
#[inline]
fn comma(text: &mut String) {
    if !matches!(text.as_bytes().last(), Some(b'[' | b'{')) {
        text.push(',');
    }
}

#[inline]
fn quote(out: &mut String, string: &str) {
    text::quote(out, string, |out, character| match character {
        ..' ' => _ = write!(out, "\\u{:04x}", u32::from(character)),
        _ => out.push(character),
    });
}
