//! Writes types as a user would: an unknown location is a plain arrow, and an unknown type is a variable.

use super::{Head, Location, Node, Ty, Types};
use crate::core::{Binder, DataId, Loc};
use crate::library::PRELUDE;
use crate::resolve::Resolved;

/// A message gains nothing from more nodes of a type than this.
const MAX_NODES: usize = 80;

/// The types of one message, which agree on the names of their unknowns.
pub struct Printer<'a> {
    types: &'a Types,
    program: &'a Resolved<'a>,
    unknowns: Vec<(Ty, String)>,
    variables: Vec<(Binder, String)>,
    datas: Vec<DataId>,
    budget: usize,
    /// The variables of the plain arrows of the signatures being written.
    plain: Vec<Binder>,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Loose,
    LeftOfArrow,
    Argument,
}

impl<'a> Printer<'a> {
    /// Looks through all the message's types first, to keep different things from sharing a name.
    pub fn new(types: &'a Types, program: &'a Resolved<'a>, shown: &[Ty]) -> Printer<'a> {
        let mut printer = Printer {
            types,
            program,
            unknowns: Vec::new(),
            variables: Vec::new(),
            datas: Vec::new(),
            budget: 0,
            plain: Vec::new(),
        };
        shown.iter().for_each(|&ty| drop(printer.ty(ty)));
        printer.unknowns.clear();
        printer
    }

    pub fn ty(&mut self, ty: Ty) -> String {
        self.budget = MAX_NODES;
        self.at(ty, Position::Loose)
    }

    pub fn location(&mut self, location: Location) -> Option<String> {
        Some(match self.types.known_loc(location)?.0 {
            Loc::Tier(tier) => tier.name().to_owned(),
            Loc::Var(var) => self.variable(Binder::Loc(var)),
            Loc::Bound(_) => return None,
        })
    }

    pub fn variable(&mut self, binder: Binder) -> String {
        if let Some((_, name)) = self.variables.iter().find(|known| known.0 == binder) {
            return name.clone();
        }
        let mut name = self.types.name(binder).to_owned();
        while self.variables.iter().any(|known| known.1 == name) {
            name.push('\'');
        }
        self.variables.push((binder, name.clone()));
        name
    }

    fn unknown(&mut self, ty: Ty) -> String {
        if let Some((_, name)) = self.unknowns.iter().find(|known| known.0 == ty) {
            return name.clone();
        }
        let is_free = |name: &String| {
            self.unknowns.iter().all(|known| known.1 != *name)
                && self.variables.iter().all(|known| known.1 != *name)
        };
        let name = (0..).map(Printer::nth_name).find(is_free).unwrap_or_default();
        self.unknowns.push((ty, name.clone()));
        name
    }

    /// `a`, `b`, and so on.
    pub fn nth_name(index: usize) -> String {
        ('a'..='k').nth(index).map_or_else(|| format!("t{index}"), String::from)
    }

    fn data_name(&self, data: DataId) -> &str {
        self.program.text(self.program.datas[data].header.name)
    }

    fn data(&mut self, data: DataId) -> String {
        let declared = &self.program.datas[data];
        if !self.datas.contains(&data) {
            self.datas.push(data);
        }
        let symbol = declared.header.name.symbol;
        let namesakes =
            self.datas.iter().filter(|&&other| self.program.datas[other].header.name.symbol == symbol);
        match &self.program.modules[declared.module].name {
            module if namesakes.count() > 1 && !module.is_empty() => {
                format!("{module}.{}", &self.program.symbols[symbol])
            }
            _ => self.program.symbols[symbol].to_owned(),
        }
    }

    fn at(&mut self, ty: Ty, position: Position) -> String {
        let Some(budget) = self.budget.checked_sub(1) else { return "...".to_owned() };
        self.budget = budget;
        let (text, tightest) = match self.types.node(ty) {
            Node::Error | Node::Link(_) => return "_".to_owned(),
            Node::Unknown { numeric: true, .. } => return "Int".to_owned(),
            Node::Unknown { .. } => return self.unknown(self.types.root(ty)),
            Node::Var(var) => return self.variable(Binder::Type(var)),
            Node::Forall(..) => (self.quantified(ty, position), Position::Loose),
            Node::Applied(..) => self.applied(ty),
        };
        if position > tightest { format!("({text})") } else { text }
    }

    fn applied(&mut self, ty: Ty) -> (String, Position) {
        let types = self.types;
        let Some((head, locations, arguments)) = types.as_applied(ty) else {
            return (String::new(), Position::Argument);
        };
        let arguments = &arguments[..arguments.len().min(MAX_NODES + 1)];
        let mut text = match head {
            Head::Builtin(builtin)
                if self.datas.iter().any(|&data| self.data_name(data) == builtin.name()) =>
            {
                format!("{PRELUDE}.{}", builtin.name())
            }
            Head::Builtin(builtin) => builtin.name().to_owned(),
            Head::Data(data) => self.data(data),
            Head::Tuple => {
                let items: Vec<String> =
                    arguments.iter().map(|&item| self.at(item, Position::Loose)).collect();
                return (format!("({})", items.join(", ")), Position::Argument);
            }
            Head::Function => {
                let param = self.at(arguments[0], Position::LeftOfArrow);
                let is_plain = match types.known_loc(locations[0]) {
                    Some((Loc::Var(var), _)) => self.plain.contains(&Binder::Loc(var)),
                    _ => false,
                };
                let loc = if is_plain { None } else { self.location(locations[0]) };
                let arrow = loc.map_or("->".to_owned(), |loc| format!("-{loc}->"));
                return (
                    format!("{param} {arrow} {}", self.at(arguments[1], Position::Loose)),
                    Position::Loose,
                );
            }
        };
        if !locations.is_empty() {
            let names: Vec<String> =
                locations.iter().map(|&location| self.location(location).unwrap_or("_".to_owned())).collect();
            text += &format!(" {{{}}}", names.join(" "));
        }
        for &argument in arguments {
            text += &format!(" {}", self.at(argument, Position::Argument));
        }
        (
            text,
            if locations.is_empty() && arguments.is_empty() {
                Position::Argument
            } else {
                Position::LeftOfArrow
            },
        )
    }

    fn quantified(&mut self, ty: Ty, position: Position) -> String {
        let mut quantifiers: Vec<(Binder, Ty)> = self.types.quantifiers(ty).take(MAX_NODES).collect();
        let body = quantifiers.last().map_or(ty, |&(_, body)| body);
        if position == Position::Loose && self.types.variable(quantifiers[0].0).plain.is_some() {
            self.plain.push(quantifiers.remove(0).0);
        }
        let mut text = String::new();
        for run in quantifiers.chunk_by(|one, other| one.0.is_loc() == other.0.is_loc()) {
            let names = run.iter().map(|&(binder, _)| self.variable(binder)).collect::<Vec<_>>().join(" ");
            text += &if run[0].0.is_loc() { format!("{{{names}}}. ") } else { format!("forall {names}. ") };
        }
        text + &self.at(body, Position::Loose)
    }
}
