//! From JSON text to a value of a given type.

use rpcc_abi::descriptor::DataRole;
use rpcc_frontend::core::Builtin;

use super::parse::{Node, parse};
use crate::term::{Constructor, DataId, Former, Owner, Program, Variant};
use crate::value::{Head, Value};

const NO_FORM: &str = "JSON has no form for this type";

/// A node that must become a value of a type.
struct Part {
    /// How the path to its container goes on to it.
    step: String,
    source: Source,
    ty: Value,
}

enum Source {
    Node(usize),
    /// A member of an object, as a pair of its name and its value.
    Member(String, usize),
    Ready(Value),
}

/// How to make one value: decode the parts, and put them together.
struct Plan {
    shape: Shape,
    parts: Vec<Part>,
}

enum Shape {
    Leaf(Value),
    List,
    Object(Head),
}

/// A plan under way.
struct Open {
    step: String,
    shape: Shape,
    parts: std::vec::IntoIter<Part>,
    done: Vec<Value>,
}

struct Decoder<'a> {
    program: &'a Program,
    nodes: &'a [Node<'a>],
}

pub fn decode(program: &Program, text: &str, ty: &Value) -> Result<Value, String> {
    let decoder = Decoder { program, nodes: &parse(text)? };
    let mut open: Vec<Open> = Vec::new();
    let mut part = Part { step: "$".to_owned(), source: Source::Node(0), ty: ty.clone() };
    loop {
        let Plan { shape, parts } = decoder.plan(part.source, &part.ty).map_err(|problem| {
            let path: String = open.iter().map(|outer| outer.step.as_str()).collect();
            format!("at {path}{}: {problem}", part.step)
        })?;
        let mut top = Open { step: part.step, shape, parts: parts.into_iter(), done: Vec::new() };
        part = loop {
            if let Some(next) = top.parts.next() {
                break next;
            }
            let value = match top.shape {
                Shape::Leaf(value) => value,
                Shape::List => Value::list(top.done),
                Shape::Object(head) => Value::object(head, top.done),
            };
            let Some(outer) = open.pop() else { return Ok(value) };
            top = outer;
            top.done.push(value);
        };
        open.push(top);
    }
}

impl Decoder<'_> {
    fn plan(&self, source: Source, ty: &Value) -> Result<Plan, String> {
        let args = ty.fields();
        let index = match source {
            Source::Node(index) => index,
            Source::Ready(value) => return Ok(leaf(value)),
            Source::Member(name, index) => {
                let sources = [Source::Ready(Value::string(name)), Source::Node(index)];
                let parts = sources.into_iter().zip(args).map(|(source, ty)| Part {
                    step: String::new(),
                    source,
                    ty: ty.clone(),
                });
                return Ok(Plan { shape: Shape::Object(Head::Tuple), parts: parts.collect() });
            }
        };
        let node = &self.nodes[index];
        match former(ty) {
            Former::Builtin(builtin) => builtin_plan(builtin, args, node),
            Former::Tuple => Ok(Plan { shape: Shape::Object(Head::Tuple), parts: exactly(node, args)? }),
            Former::Data(data) => self.data(data, args, index),
            _ => Err(NO_FORM.to_owned()),
        }
    }

    fn data(&self, id: DataId, args: &[Value], index: usize) -> Result<Plan, String> {
        let (data, node) = (&self.program.datas[id], &self.nodes[index]);
        let shape = |tag: usize| {
            Shape::Object(Head::Data(Variant { owner: Owner::of(id, data.role), tag: tag as u32 }))
        };
        let tag_of = |name: &str, has_fields: bool| {
            let fits = |constructor: &Constructor| {
                constructor.name == name && constructor.fields.is_empty() != has_fields
            };
            let with = if has_fields { "with" } else { "without" };
            data.constructors
                .iter()
                .position(fits)
                .ok_or(format!("\"{name}\" is not a constructor {with} fields"))
        };
        let content = || data.constructors[1].field_types(args).swap_remove(0);
        let inner = |step, index| vec![Part { step, source: Source::Node(index), ty: content() }];
        Ok(match (data.role, node, &data.constructors[..]) {
            (DataRole::Bool, Node::Bool(truth), _) => leaf(Value::Bool(*truth)),
            (DataRole::Bool, ..) => return Err(mismatch("a boolean", node)),
            (DataRole::List, Node::Object(members), _) if is_named_pair(&content()) => {
                let member = |(name, index): &(String, usize)| Part {
                    step: format!(".{name}"),
                    source: Source::Member(name.clone(), *index),
                    ty: content(),
                };
                Plan { shape: Shape::List, parts: members.iter().map(member).collect() }
            }
            (DataRole::List, ..) => Plan { shape: Shape::List, parts: each(node, &content())? },
            (DataRole::Option, Node::Null, _) => leaf(Value::option(None)),
            (DataRole::Option, ..)
                if former(&content()) == Former::Builtin(Builtin::Unit) || self.is_option(&content()) =>
            {
                Plan { shape: shape(1), parts: exactly(node, &[content()])? }
            }
            (DataRole::Option, ..) => Plan { shape: shape(1), parts: inner(String::new(), index) },
            (.., [record]) if !record.labels.is_empty() => {
                Plan { shape: shape(0), parts: self.fields(record, args, node)? }
            }
            (_, Node::String(name), _) => Plan { shape: shape(tag_of(name, false)?), parts: Vec::new() },
            (_, Node::Object(members), _) if members.len() == 1 => {
                let (name, index) = &members[0];
                let tag = tag_of(name, true)?;
                let mut parts = self
                    .fields(&data.constructors[tag], args, &self.nodes[*index])
                    .map_err(|problem| format!("in {name}, {problem}"))?;
                parts.iter_mut().for_each(|part| part.step = format!(".{name}{}", part.step));
                Plan { shape: shape(tag), parts }
            }
            _ => return Err(mismatch("a constructor", node)),
        })
    }

    fn fields(&self, constructor: &Constructor, args: &[Value], node: &Node) -> Result<Vec<Part>, String> {
        let types = constructor.field_types(args);
        if constructor.labels.is_empty() {
            return exactly(node, &types);
        }
        let Node::Object(members) = node else { return Err(mismatch("an object", node)) };
        let field = |(label, ty): (&String, Value)| {
            let source = match members.iter().rfind(|(name, _)| name == label) {
                Some((_, index)) => Source::Node(*index),
                None if self.is_option(&ty) => Source::Ready(Value::option(None)),
                None => return Err(format!("the field \"{label}\" is missing")),
            };
            Ok(Part { step: format!(".{label}"), source, ty })
        };
        constructor.labels.iter().zip(types).map(field).collect()
    }

    fn is_option(&self, ty: &Value) -> bool {
        matches!(former(ty), Former::Data(data) if self.program.datas[data].role == DataRole::Option)
    }
}

fn builtin_plan(builtin: Builtin, args: &[Value], node: &Node) -> Result<Plan, String> {
    match (builtin, node) {
        (Builtin::Unit, Node::Null) => Ok(leaf(Value::Unit)),
        (Builtin::Unit, _) => Err(mismatch("null", node)),
        (Builtin::Int, Node::Number(digits)) => match whole_number(digits) {
            Some(number) => Ok(leaf(Value::Int(number))),
            None => Err(format!("{digits} is not an Int")),
        },
        (Builtin::Float, Node::Number(digits)) => match digits.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(leaf(Value::Float(number))),
            _ => Err(format!("{digits} is too large for a Float")),
        },
        (Builtin::Int | Builtin::Float, _) => Err(mismatch("a number", node)),
        (Builtin::String, Node::String(text)) => Ok(leaf(Value::string(text))),
        (Builtin::String, _) => Err(mismatch("a string", node)),
        (Builtin::Array, _) => Ok(Plan { shape: Shape::Object(Head::Array), parts: each(node, &args[0])? }),
        (Builtin::Ref | Builtin::Sealed | Builtin::Table, _) => Err(NO_FORM.to_owned()),
    }
}

fn leaf(value: Value) -> Plan {
    Plan { shape: Shape::Leaf(value), parts: Vec::new() }
}

fn former(ty: &Value) -> Former {
    if let Some(Head::Type(former)) = ty.head() { former } else { Former::Erased }
}

fn is_named_pair(ty: &Value) -> bool {
    former(ty) == Former::Tuple
        && matches!(ty.fields(), [name, _] if former(name) == Former::Builtin(Builtin::String))
}

/// With a fraction or an exponent, a number is taken only where a `Float` holds each whole number exactly.
fn whole_number(digits: &str) -> Option<i64> {
    let is_exact = |number: &f64| number.fract() == 0.0 && number.abs() < 2f64.powi(53);
    digits.parse().ok().or_else(|| digits.parse().ok().filter(is_exact).map(|number| number as i64))
}

fn each(node: &Node, ty: &Value) -> Result<Vec<Part>, String> {
    let Node::Array(items) = node else { return Err(mismatch("an array", node)) };
    Ok(numbered(items, std::iter::repeat(ty)))
}

fn exactly(node: &Node, types: &[Value]) -> Result<Vec<Part>, String> {
    match node {
        Node::Array(items) if items.len() == types.len() => Ok(numbered(items, types.iter())),
        Node::Array(items) => {
            Err(format!("expected an array of {}, found one of {}", types.len(), items.len()))
        }
        _ => Err(mismatch("an array", node)),
    }
}

fn numbered<'a>(items: &[usize], types: impl Iterator<Item = &'a Value>) -> Vec<Part> {
    let part = |(position, (&item, ty)): (usize, (_, &Value))| Part {
        step: format!("[{position}]"),
        source: Source::Node(item),
        ty: ty.clone(),
    };
    items.iter().zip(types).enumerate().map(part).collect()
}

fn mismatch(expected: &str, node: &Node) -> String {
    let found = match node {
        Node::Null => "null",
        Node::Bool(_) => "a boolean",
        Node::Number(_) => "a number",
        Node::String(_) => "a string",
        Node::Array(_) => "an array",
        Node::Object(_) => "an object",
    };
    format!("expected {expected}, found {found}")
}
