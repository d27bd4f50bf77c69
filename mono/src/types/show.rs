//! Ground types and the arguments of instances as text.

use std::fmt::Write;

use rpcc_frontend::core::Builtin;
use rpcc_frontend::library::reference_type;

use super::{Arg, ClassId, Head, Loc, Selector, Sort, Ty, Types};

/// A type with much sharing can be far too long to write out, so the text stops near this many bytes.
const LONGEST: usize = 400;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Context {
    Alone,
    Parameter,
    Argument,
}

/// What a bound variable is written as.
enum Binding {
    Name(String),
    Arg(Arg),
}

struct Writer<'a> {
    types: &'a Types,
    /// Whether a polymorphic type shows its components, or its quantifier as the source has it.
    components: bool,
    out: String,
    /// Innermost last.
    bound: Vec<Binding>,
}

impl Types {
    fn text(&self, components: bool, write: impl FnOnce(&mut Writer)) -> String {
        let mut writer = Writer { types: self, components, out: String::new(), bound: Vec::new() };
        write(&mut writer);
        writer.out
    }

    /// As the source would have it, so the same whatever else the program has.
    pub fn show(&self, ty: Ty) -> String {
        self.text(false, |writer| writer.ty(ty, Context::Alone))
    }

    /// With `(A × B)` for a pair over locations, and `⟦@Int: A, @String: B⟧` for a product over types.
    pub fn show_components(&self, ty: Ty) -> String {
        self.text(true, |writer| writer.ty(ty, Context::Alone))
    }

    pub fn show_loc(&self, loc: Loc) -> String {
        self.text(false, |writer| writer.loc(loc))
    }

    /// Arguments as they follow a name: ` {server} @Int @String`.
    pub fn show_args(&self, args: &[Arg]) -> String {
        self.text(false, |writer| writer.args(args))
    }

    /// What tells a component from the others, after a space.
    pub fn show_selector(&self, selector: Selector) -> String {
        match selector {
            Selector::Instance(arg) => self.show_args(&[arg]),
            Selector::Described(_) => " @?".to_owned(),
            Selector::Factory(tier) => format!(" on {tier}"),
        }
    }
}

impl Writer<'_> {
    fn args(&mut self, args: &[Arg]) {
        for group in args.chunk_by(|a, b| matches!((a, b), (Arg::Loc(_), Arg::Loc(_)))) {
            if let [Arg::Type(ty)] = group {
                self.out.push_str(" @");
                self.ty(*ty, Context::Argument);
            } else {
                self.locs(
                    group.iter().filter_map(|arg| if let Arg::Loc(loc) = arg { Some(*loc) } else { None }),
                );
            }
        }
    }

    fn locs(&mut self, locs: impl Iterator<Item = Loc>) {
        for (index, loc) in locs.enumerate() {
            self.out.push_str(if index == 0 { " {" } else { " " });
            self.loc(loc);
        }
        self.out.push('}');
    }

    fn loc(&mut self, loc: Loc) {
        match loc {
            Loc::Tier(tier) => self.out.push_str(tier.name()),
            Loc::Var(var) => self.out.push_str(&self.types.loc_names[var]),
            Loc::Bound(index) => self.bound(index, Context::Alone),
            Loc::Param(index) => _ = write!(self.out, "#{index}"),
        }
    }

    fn bound(&mut self, index: u32, context: Context) {
        match self.bound.iter().rev().nth(index as usize) {
            Some(Binding::Name(name)) => self.out.push_str(name),
            Some(&Binding::Arg(Arg::Loc(loc))) => self.loc(loc),
            Some(&Binding::Arg(Arg::Type(ty))) => self.ty(ty, context),
            None => _ = write!(self.out, "#{index}"),
        }
    }

    fn reference_type(&self, contents: Ty) -> Option<&'static str> {
        match self.types.head(contents) {
            Head::Builtin(builtin) => reference_type("", builtin.name()),
            Head::Data(data) if !self.types.datas[data].module.is_empty() => {
                reference_type(&self.types.datas[data].module, &self.types.datas[data].name)
            }
            _ => None,
        }
    }

    fn ty(&mut self, ty: Ty, context: Context) {
        if self.out.len() > LONGEST {
            return self.out.push('…');
        }
        let node = self.types.node(ty);
        let mut args = &node.args;
        let name = match node.head {
            Head::Builtin(Builtin::Ref) if let Some(name) = self.reference_type(node.args[0]) => {
                args = &self.types.node(node.args[0]).args;
                name
            }
            Head::Builtin(builtin) => builtin.name(),
            Head::Data(data) => match &self.types.datas[data] {
                data if data.module.is_empty() => &data.name,
                namesake if self.types.namesakes.contains(&data) => {
                    &format!("{}.{}", namesake.module, namesake.name)
                }
                data => &data.name,
            },
            Head::Opaque => {
                return match self.types.as_variable(ty) {
                    Some(name) => self.loc(name),
                    None => self.out.push('?'),
                };
            }
            Head::Location => "Loc",
            Head::Param(index) => return self.loc(Loc::Param(index)),
            Head::Bound(index) => return self.bound(index, context),
            Head::Tuple => {
                return self.list(["(", ", ", ")"], &node.args, |this, &item| this.ty(item, Context::Alone));
            }
            Head::Forall(class) if self.components && !self.types.classes[class].dynamic => {
                return self.product(class, node.args[0]);
            }
            Head::Forall(class) => {
                return self
                    .parenthesised(context > Context::Alone, |this| this.quantified(class, node.args[0]));
            }
            Head::Fun => {
                return self.parenthesised(context > Context::Alone, |this| {
                    this.ty(node.args[0], Context::Parameter);
                    this.out.push_str(" -");
                    this.loc(node.locs[0]);
                    this.out.push_str("-> ");
                    this.ty(node.args[1], Context::Alone);
                });
            }
        };
        let applied = !node.locs.is_empty() || !args.is_empty();
        self.parenthesised(applied && context == Context::Argument, |this| {
            this.out.push_str(name);
            if !node.locs.is_empty() {
                this.locs(node.locs.iter().copied());
            }
            for &arg in args {
                this.out.push(' ');
                this.ty(arg, Context::Argument);
            }
        });
    }

    fn quantified(&mut self, class: ClassId, body: Ty) {
        let (outer, class) = (self.bound.len(), &self.types.classes[class]);
        let kind = if self.components { ":dynamic" } else { "" };
        for (number, sort) in (outer + 1..).zip(&class.variables) {
            let (name, _) = match sort {
                Sort::Location => (format!("l{number}"), write!(self.out, "{{l{number}{kind}}}. ")),
                Sort::Type => (format!("t{number}"), write!(self.out, "forall t{number}. ")),
            };
            // The first variable has the lowest index.
            self.bound.insert(outer, Binding::Name(name));
        }
        self.ty(body, Context::Alone);
        self.bound.truncate(outer);
    }

    fn product(&mut self, class: ClassId, body: Ty) {
        let class = &self.types.classes[class];
        let (notation, context) = match class.variables[0] {
            Sort::Location => (["(", " × ", ")"], Context::Parameter),
            Sort::Type => (["⟦", ", ", "⟧"], Context::Alone),
        };
        let is_pair = class.variables[0] == Sort::Location;
        let selectors: Vec<_> = class.components.iter().map(|component| component.selector).collect();
        let selectors: Vec<_> =
            selectors.into_iter().filter(|selector| is_pair || selector.is_some()).collect();
        self.list(notation, &selectors, |this, &selector| {
            let Some(selector) = selector else { return this.out.push_str("Unit") };
            if !is_pair {
                _ = write!(this.out, "{}: ", this.types.show_selector(selector).trim_start());
            }
            match selector {
                Selector::Instance(arg) => {
                    this.bound.push(Binding::Arg(arg));
                    this.ty(body, context);
                    this.bound.pop();
                }
                Selector::Described(class) => this.quantified(class, body),
                Selector::Factory(_) => unreachable!("only a dynamic class has factories"),
            }
        });
    }

    fn parenthesised(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        self.out.extend(needed.then_some('('));
        inside(self);
        self.out.extend(needed.then_some(')'));
    }

    fn list<T>(
        &mut self,
        [open, separator, close]: [&str; 3],
        items: &[T],
        mut item: impl FnMut(&mut Self, &T),
    ) {
        self.out.push_str(open);
        for (index, each) in items.iter().enumerate() {
            self.out.push_str(if index == 0 { "" } else { separator });
            item(self, each);
            if self.out.ends_with('…') {
                break;
            }
        }
        self.out.push_str(close);
    }
}
