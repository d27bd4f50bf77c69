//! Ground types and instance names as text.

use std::fmt::Write;

use rpcc_frontend::core::Builtin;
use rpcc_frontend::library::reference_type;

use crate::ir::Instance;
use crate::types::{Arg, Head, Loc, Ty, Types};

/// A type with much sharing can be far too long to write out, so the text stops near this many bytes.
const LONGEST: usize = 400;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Context {
    Alone,
    Parameter,
    Argument,
}

impl Types {
    pub fn show(&self, ty: Ty) -> String {
        let mut out = String::new();
        self.write(&mut out, ty, Context::Alone, &mut Vec::new());
        out
    }

    pub fn show_loc(&self, loc: Loc) -> String {
        match loc {
            Loc::Tier(tier) => tier.to_string(),
            Loc::Var(var) => self.loc_names[var].clone(),
            Loc::Bound(index) | Loc::Param(index) => format!("#{index}"),
        }
    }

    /// An instance as its use would be written: `map {server} @Int @String`.
    pub fn show_instance(&self, instance: &Instance) -> String {
        let mut out = instance.name.clone();
        for group in instance.args.chunk_by(|a, b| matches!((a, b), (Arg::Loc(_), Arg::Loc(_)))) {
            if let [Arg::Type(ty)] = group {
                out.push_str(" @");
                self.write(&mut out, *ty, Context::Argument, &mut Vec::new());
            } else {
                let locs =
                    group.iter().filter_map(|arg| if let Arg::Loc(loc) = arg { Some(*loc) } else { None });
                self.write_locs(&mut out, locs, &[]);
            }
        }
        out
    }

    fn bound_loc(&self, loc: Loc, bound: &[Arg]) -> Loc {
        match loc {
            Loc::Bound(index) => match bound.iter().rev().nth(index as usize) {
                Some(Arg::Loc(loc)) => *loc,
                _ => loc,
            },
            _ => loc,
        }
    }

    fn write_locs(&self, out: &mut String, locs: impl Iterator<Item = Loc>, bound: &[Arg]) {
        let names: Vec<String> = locs.map(|loc| self.show_loc(self.bound_loc(loc, bound))).collect();
        let _ = write!(out, " {{{}}}", names.join(" "));
    }

    fn reference_type(&self, contents: Ty) -> Option<&'static str> {
        match self.head(contents) {
            Head::Builtin(builtin) => reference_type("", builtin.name()),
            Head::Data(data) if !self.datas[data].module.is_empty() => {
                reference_type(&self.datas[data].module, &self.datas[data].name)
            }
            _ => None,
        }
    }

    /// `bound` has the argument of each enclosing family's component.
    fn write(&self, out: &mut String, ty: Ty, context: Context, bound: &mut Vec<Arg>) {
        if out.len() > LONGEST {
            return out.push('…');
        }
        let node = self.node(ty);
        let mut args = &node.args;
        let name = match node.head {
            Head::Builtin(Builtin::Ref) if let Some(name) = self.reference_type(node.args[0]) => {
                args = &self.node(node.args[0]).args;
                name
            }
            Head::Builtin(builtin) => builtin.name(),
            Head::Data(data) => &self.datas[data].name,
            Head::Opaque => "?",
            Head::Location => "Loc",
            Head::Param(index) => return out.push_str(&format!("#{index}")),
            Head::Bound(index) => {
                return match bound.iter().rev().nth(index as usize) {
                    Some(&Arg::Type(arg)) => self.write(out, arg, context, &mut Vec::new()),
                    _ => out.push_str(&format!("#{index}")),
                };
            }
            Head::Tuple => {
                return separated(out, ", ", &node.args, |out, &item| {
                    self.write(out, item, Context::Alone, bound)
                });
            }
            Head::Family(class) => {
                return separated(out, " × ", &self.classes[class], |out, arg| match arg {
                    None => out.push_str("Unit"),
                    Some(arg) => {
                        bound.push(*arg);
                        self.write(out, node.args[0], Context::Parameter, bound);
                        bound.pop();
                    }
                });
            }
            Head::Fun => {
                return parenthesised(out, context > Context::Alone, |out| {
                    self.write(out, node.args[0], Context::Parameter, bound);
                    let _ = write!(out, " -{}-> ", self.show_loc(self.bound_loc(node.locs[0], bound)));
                    self.write(out, node.args[1], Context::Alone, bound);
                });
            }
        };
        let applied = !node.locs.is_empty() || !args.is_empty();
        parenthesised(out, applied && context == Context::Argument, |out| {
            out.push_str(name);
            if !node.locs.is_empty() {
                self.write_locs(out, node.locs.iter().copied(), bound);
            }
            for &arg in args {
                out.push(' ');
                self.write(out, arg, Context::Argument, bound);
            }
        });
    }
}

fn parenthesised(out: &mut String, needed: bool, inside: impl FnOnce(&mut String)) {
    out.extend(needed.then_some('('));
    inside(out);
    out.extend(needed.then_some(')'));
}

fn separated<T>(out: &mut String, separator: &str, items: &[T], mut item: impl FnMut(&mut String, &T)) {
    parenthesised(out, true, |out| {
        for (index, each) in items.iter().enumerate() {
            out.push_str(if index == 0 { "" } else { separator });
            item(out, each);
            if out.ends_with('…') {
                break;
            }
        }
    });
}
