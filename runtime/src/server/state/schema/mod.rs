//! The type of each `store` binding, as text that is recorded beside its data and compared at every start.

mod generalise;
pub mod graph;
mod parse;
pub mod source;

use rustc_hash::FxHashSet;

pub use self::parse::parse;
use crate::value::program::Program;
use crate::value::types::{DataType, Kind, Type};

/// The type on the first line, and then each data type in it, at its arguments, on a line of its own.
pub fn describe(program: &'static Program, ty: Type) -> String {
    let mut writer = Writer { program, seen: FxHashSet::default(), data: Vec::new() };
    let mut lines = vec![writer.name(ty, false)];
    while let Some(&(ty, data)) = writer.data.get(lines.len() - 1) {
        lines.push(writer.definition(ty, data));
    }
    lines.join("\n")
}

/// The lines that only one of two descriptions has, marked as in a diff.
pub fn difference(stored: &str, wanted: &str) -> String {
    let only = |sign: char, text: &str, other: &str| -> String {
        let lines = text.lines().filter(|line| !other.lines().any(|other| other == *line));
        lines.map(|line| format!("\n  {sign} {line}")).collect()
    };
    only('-', stored, wanted) + &only('+', wanted, stored)
}

struct Writer {
    program: &'static Program,
    seen: FxHashSet<Type>,
    /// The data types that have been named, in that order.
    data: Vec<(Type, DataType)>,
}

impl Writer {
    fn name(&mut self, ty: Type, is_argument: bool) -> String {
        let (head, arguments) = match self.program.kind(ty) {
            Kind::Unit => ("Unit", vec![]),
            Kind::Int => ("Int", vec![]),
            Kind::Float => ("Float", vec![]),
            Kind::String => ("String", vec![]),
            Kind::Bytes => ("Bytes", vec![]),
            Kind::Tuple(fields) => {
                return format!(
                    "({})",
                    fields.map(|field| self.name(field, false)).collect::<Vec<_>>().join(", ")
                );
            }
            Kind::Data(data) => {
                // A nested type has ever more instances, which differ only in the parameters of their shape.
                let repeats =
                    data.data.nested && self.data.iter().any(|(earlier, _)| earlier.shape == ty.shape);
                if !repeats && self.seen.insert(ty) {
                    self.data.push((ty, data));
                }
                (data.name(), data.arguments().collect())
            }
            Kind::Ref { content, .. } => ("Ref {server}", vec![content]),
            Kind::Array(element) => ("Array", vec![element]),
            Kind::Sealed(content) => ("Sealed", vec![content]),
            Kind::Table { key, value } => ("Table", vec![key, value]),
            // Only an argument that no constructor uses can be one of these.
            Kind::Opaque | Kind::Forall(_) | Kind::Function { .. } => ("_", vec![]),
        };
        let text = self.applied(head, arguments.iter().copied());
        if is_argument && !arguments.is_empty() { format!("({text})") } else { text }
    }

    fn applied(&mut self, head: &str, arguments: impl Iterator<Item = Type>) -> String {
        arguments.fold(head.to_owned(), |text, argument| text + " " + &self.name(argument, true))
    }

    fn definition(&mut self, ty: Type, data: DataType) -> String {
        let name = self.name(ty, false);
        let constructors = data.constructors().iter().zip(0..).map(|(constructor, tag)| {
            if constructor.labels.is_empty() {
                return self.applied(&constructor.name, data.fields(tag));
            }
            let fields = constructor.labels.iter().zip(data.fields(tag));
            let fields: Vec<_> =
                fields.map(|(label, field)| format!("{label} : {}", self.name(field, false))).collect();
            format!("{} {{ {} }}", constructor.name, fields.join(", "))
        });
        format!("data {name} = {}", constructors.collect::<Vec<_>>().join(" | "))
    }
}
