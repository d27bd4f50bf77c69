//! Writes schemas as source text: types, and the declarations that they need.

use std::collections::{BTreeMap, BTreeSet};

use rpcc_abi::descriptor::DataRole;
use rpcc_abi::schema::{Head, Node, Schema};

use super::generalise::{self, Template};

/// Names that a declaration would hide from the others.
const STANDARD: &str = "Unit Int Float String Bytes Array Sealed Ref Table Queue HashMap \
    Bool List Option Result Map Set Time";

/// The width from which a declaration takes several lines.
const WIDTH: usize = 96;

/// Declarations under names that do not clash, for any number of schemas.
#[derive(Default)]
pub struct Declarations {
    /// What goes before each name.
    prefix: &'static str,
    /// Whether they are `pub`.
    are_public: bool,
    /// Each name that has been given out, with its type and the schema that this is a part of.
    named: Vec<(String, Schema, usize)>,
    texts: BTreeMap<usize, String>,
}

/// Names that the nodes of one schema have elsewhere, so that they need no declaration.
pub type Given = BTreeMap<usize, String>;

impl Declarations {
    pub fn of_module() -> Declarations {
        Declarations { are_public: true, ..Declarations::default() }
    }

    pub fn with_prefix(prefix: &'static str) -> Declarations {
        Declarations { prefix, ..Declarations::default() }
    }

    /// Each is a whole item, and ends its line.
    pub fn items(&self) -> impl Iterator<Item = &str> {
        self.texts.values().map(String::as_str)
    }

    /// The type of a `store` binding.
    pub fn store_type(&mut self, schema: &Schema, given: &Given) -> String {
        let (head, args) = match (&schema.root().head, &schema.root().args[..]) {
            (Head::Table, [key, job]) if is_ticket(&schema.nodes[*key]) => {
                ("Queue", std::slice::from_ref(job))
            }
            (Head::Ref, [content]) if is_entries(&schema.nodes[*content]) => {
                ("HashMap {server}", &schema.nodes[*content].args[..])
            }
            (Head::Ref, args) => ("Ref {server}", args),
            (_, args) => ("Table", args),
        };
        args.iter().fold(head.to_owned(), |text, &arg| text + " " + &self.ty(schema, given, arg, true))
    }

    fn ty(&mut self, schema: &Schema, given: &Given, node: usize, is_argument: bool) -> String {
        let args = schema.nodes[node].args.iter();
        let is_tuple = schema.nodes[node].head == Head::Tuple;
        let args = args.map(|&arg| self.ty(schema, given, arg, !is_tuple)).collect();
        applied(&self.head(schema, given, node), args, is_argument)
    }

    fn template(&mut self, schema: &Schema, given: &Given, template: &Template, is_argument: bool) -> String {
        match template {
            Template::Parameter(index) => parameter(*index),
            Template::Applied(node, parts) => {
                let is_tuple = schema.nodes[*node].head == Head::Tuple;
                let args = parts.iter().map(|part| self.template(schema, given, part, !is_tuple)).collect();
                applied(&self.head(schema, given, *node), args, is_argument)
            }
        }
    }

    /// The name of a type without its arguments, which is empty for a tuple. It declares the type if need be.
    pub fn head(&mut self, schema: &Schema, given: &Given, node: usize) -> String {
        match &schema.nodes[node].head {
            Head::Tuple => "",
            Head::Unit | Head::Phantom => "Unit",
            Head::Int => "Int",
            Head::Float => "Float",
            Head::String => "String",
            Head::Bytes => "Bytes",
            Head::Array => "Array",
            Head::Sealed => "Sealed",
            Head::Ref => "Ref {server}",
            Head::Table => "Table",
            Head::Data(_, DataRole::JsonValue) => "Json.Value",
            Head::Data(_, DataRole::JsonField) => "Json.Field",
            Head::Data(name, DataRole::Plain) => {
                return given.get(&node).cloned().unwrap_or_else(|| self.declare(schema, given, node, name));
            }
            Head::Data(name, _) => name,
        }
        .to_owned()
    }

    fn declare(&mut self, schema: &Schema, given: &Given, node: usize, name: &str) -> String {
        let instances = generalise::instances(schema, node);
        let first = instances.first().copied().unwrap_or(node);
        let is_known = |(_, other, part): &&(String, Schema, usize)| {
            schema.part_fit(first, other, *part) == rpcc_abi::schema::Fit::Identical
                && (other == schema || schema.nodes[first].args.is_empty())
        };
        if let Some((known, ..)) = self.named.iter().find(is_known) {
            return known.clone();
        }
        let number = |number: u32| if number > 1 { number.to_string() } else { String::new() };
        let mut candidates = (1..).map(|n| format!("{}{name}{}", self.prefix, number(n)));
        let is_free = |name: &String| {
            !STANDARD.split(' ').any(|it| it == name) && self.named.iter().all(|it| it.0 != *name)
        };
        let new_name = candidates.find(is_free).expect("there are ever more candidates");
        let place = self.named.len();
        self.named.push((new_name.clone(), schema.clone(), first));

        let Node { args, constructors, .. } = &schema.nodes[first];
        let mut cases = Vec::new();
        for (each, fields) in constructors.iter().zip(generalise::fields(schema, &instances)) {
            // The name of an only constructor does not count, so it can keep out of the way too.
            let is_free = constructors.len() == 1 && (each.name == name || new_name != name);
            let case = if is_free { &new_name } else { &each.name };
            let is_record = !each.labels.is_empty();
            let fields = fields.iter().map(|field| self.template(schema, given, field, !is_record));
            cases.push(match is_record {
                true => {
                    record(case, each.labels.iter().zip(fields).map(|(a, b)| format!("{a} : {b}")).collect())
                }
                false => applied(case, fields.collect(), false),
            });
        }
        let header = applied(&new_name, (0..args.len()).map(parameter).collect(), false);
        let header = format!("{}data {header}", if self.are_public { "pub " } else { "" });
        let mut text = format!("{header} = {};\n", cases.join(" | "));
        if cases.len() > 1 && text.len() > WIDTH {
            text = format!("{header}\n  = {};\n", cases.join("\n  | "));
        }
        self.texts.insert(place, text);
        new_name
    }
}

/// A record's declaration or value.
pub fn record(constructor: &str, fields: Vec<String>) -> String {
    match format!("{constructor} {{ {} }}", fields.join(", ")) {
        line if line.len() + constructor.len() < WIDTH => line,
        _ => format!("{constructor} {{\n  {}\n}}", fields.join(",\n  ")),
    }
}

fn parameter(index: usize) -> String {
    if index < 26 { char::from(b'a' + index as u8).into() } else { format!("a{index}") }
}

fn applied(head: &str, args: Vec<String>, is_argument: bool) -> String {
    match (head, args.join(if head.is_empty() { ", " } else { " " })) {
        ("", args) => format!("({args})"),
        (_, args) if args.is_empty() => head.to_owned(),
        (_, args) if is_argument => format!("({head} {args})"),
        (_, args) => format!("{head} {args}"),
    }
}

/// Whether it is the key of the table that a `Queue` is.
pub fn is_ticket(key: &Node) -> bool {
    matches!(&key.head, Head::Data(name, _) if name == "Ticket")
        && key.constructors.iter().map(|each| &each.name).eq(["Waiting", "Running", "Failed"])
}

/// Whether a reference to it is a `HashMap`. No program can name this type of the library's.
pub fn is_entries(content: &Node) -> bool {
    matches!((&content.head, &content.constructors[..]), (Head::Data(name, _), [only])
        if name == "Entries" && only.labels == ["seed", "removed", "slots", "hashes", "keys", "values"])
}

/// These nodes, and all that their values can hold or their types mention.
pub fn reach(schema: &Schema, mut pending: Vec<usize>) -> BTreeSet<usize> {
    let mut reached = BTreeSet::new();
    while let Some(node) = pending.pop() {
        if reached.insert(node) {
            let Node { args, constructors, .. } = &schema.nodes[node];
            pending.extend(args.iter().chain(constructors.iter().flat_map(|each| &each.fields)));
        }
    }
    reached
}
