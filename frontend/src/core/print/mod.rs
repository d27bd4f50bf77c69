//! Prints core as one source file that checks again and means the same. The user's modules are flattened
//! into it, and the library is only referred to.

mod expressions;
mod names;

use rpcc_abi::descriptor::SERVE;

use self::names::Names;
use super::{Binder, DataId, Definition, Global, GlobalId, Literal, Loc, LocKind, Program, Type, TypeKind};

pub fn print(program: &Program) -> String {
    let mut printer = Printer::new(program);
    program.datas.iter().filter(|(_, data)| !data.library).for_each(|(id, _)| printer.data(id));
    program.globals.iter().filter(|(_, global)| !global.library).for_each(|(id, _)| printer.global(id));
    printer.text.pop();
    printer.text
}

/// Each binding by itself, the library's last.
pub fn print_globals(program: &Program) -> impl Iterator<Item = (&Global, String)> {
    let mut printer = Printer::new(program);
    let of_library =
        move |library| program.globals.iter().filter(move |(_, global)| global.library == library);
    // The checker makes the binding for `serve` again, and would not read its name.
    of_library(false).chain(of_library(true).filter(|(_, global)| global.name != SERVE)).map(
        move |(id, global)| {
            printer.global(id);
            printer.text.pop();
            (global, std::mem::take(&mut printer.text))
        },
    )
}

/// The bindings that have this [`Global::qualified_name`].
pub fn print_only(program: &Program, name: &str) -> String {
    print_globals(program)
        .filter(|(global, _)| global.qualified_name() == name)
        .map(|(_, text)| text)
        .collect()
}

struct Printer<'a> {
    program: &'a Program,
    names: Names<'a>,
    text: String,
    indent: usize,
    /// The quantifiers around the part of a type being printed.
    bound: Vec<Binder>,
}

/// What may stand at a place without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Anything,
    Application,
    Atom,
}

impl Printer<'_> {
    fn new(program: &Program) -> Printer<'_> {
        Printer { program, names: Names::new(program), text: String::new(), indent: 0, bound: Vec::new() }
    }

    fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn new_line(&mut self) {
        const MAX_INDENT: usize = 40;
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n("  ", self.indent.min(MAX_INDENT)));
    }

    fn indented(&mut self, inside: impl FnOnce(&mut Self)) {
        self.indent += 1;
        inside(self);
        self.indent -= 1;
    }

    fn parenthesised_if(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        self.put(if needed { "(" } else { "" });
        inside(self);
        self.put(if needed { ")" } else { "" });
    }

    fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut each: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            self.put(if index > 0 { separator } else { "" });
            each(self, item);
        }
    }

    fn data(&mut self, id: DataId) {
        let data = &self.program.datas[id];
        self.names.begin_item();
        self.text += &format!("data {}", self.names.data(id));
        self.locs(&Vec::from_iter(data.loc_params.iter().map(|&var| Loc::Var(var))));
        for &var in &data.ty_params {
            self.text += &format!(" {}", self.names.variable(Binder::Type(var)));
        }
        self.put(" = ");
        self.separated((0..).zip(&data.constructors), " | ", |printer, (tag, constructor)| {
            printer.text += &printer.names.constructor(id, tag);
            printer.json_name(&constructor.name, &constructor.json_name);
            if constructor.labels.is_empty() {
                return printer.type_arguments(" ", &constructor.fields);
            }
            printer.put(" { ");
            printer.separated(
                constructor.labels.iter().zip(&constructor.json_labels).zip(&constructor.fields),
                ", ",
                |printer, ((label, json), field)| {
                    printer.put(label);
                    printer.json_name(label, json);
                    printer.put(" : ");
                    printer.ty(field, Precedence::Anything);
                },
            );
            printer.put(" }");
        });
        self.put(";\n\n");
    }

    fn json_name(&mut self, name: &str, json: &str) {
        if name != json {
            self.put(" ");
            self.literal(&Literal::String(json.into()), Precedence::Atom);
        }
    }

    fn global(&mut self, id: GlobalId) {
        let global = &self.program.globals[id];
        self.names.begin_item();
        if let Some(foreign) = &global.foreign {
            self.text += &format!("foreign {} : ", self.names.global(id));
            self.ty(&global.ty, Precedence::Anything);
            return self.put(&format!(" = {foreign};\n\n"));
        }
        let migration = self.program.migration(id);
        self.put(match global.definition {
            _ if migration.is_some() => "migrate ",
            Definition::Constant(_) | Definition::Computed(_) => "",
            Definition::Server(_) => "server ",
            Definition::StoreRef(_) | Definition::StoreTable | Definition::StoreManaged(_) => "store ",
        });
        // The body's type is the same, but names its variables as the body does.
        let own_type = global.definition.expr().map_or(&global.ty, |body| &body.ty);
        let (named, ty) = migration.as_ref().map_or((id, own_type), |(store, old)| (*store, old));
        self.text += &format!("{} : ", self.names.global(named));
        self.ty(ty, Precedence::Anything);
        if let Some(body) = global.definition.expr() {
            self.put(" =");
            self.indented(|printer| {
                printer.new_line();
                printer.expr(body, Precedence::Anything);
            });
        }
        self.put(";\n\n");
    }

    fn variable_at(&self, index: u32) -> Binder {
        self.bound[self.bound.len() - 1 - index as usize]
    }

    fn loc(&mut self, loc: Loc) {
        self.text += &match loc {
            Loc::Tier(tier) => tier.name().to_owned(),
            Loc::Var(var) => self.names.variable(Binder::Loc(var)),
            Loc::Bound(index) => self.names.variable(self.variable_at(index)),
        };
    }

    /// ` {client l}`, or nothing.
    fn locs(&mut self, locs: &[Loc]) {
        if !locs.is_empty() {
            self.put(" {");
            self.separated(locs, " ", |printer, &loc| printer.loc(loc));
            self.put("}");
        }
    }

    fn type_arguments(&mut self, prefix: &str, arguments: &[Type]) {
        for argument in arguments {
            self.put(prefix);
            self.ty(argument, Precedence::Atom);
        }
    }

    /// `{l:static k}. forall a b. `, or for a term `{l:static k}. @a @b. `
    fn binders(&mut self, binders: &[Binder], of_term: bool) {
        for run in binders.chunk_by(|one, other| one.is_loc() == other.is_loc()) {
            let (open, separator, close) = match (run[0].is_loc(), of_term) {
                (true, _) => ("{", " ", "}. "),
                (false, true) => ("@", " @", ". "),
                (false, false) => ("forall ", " ", ". "),
            };
            self.put(open);
            self.separated(run, separator, |printer, &binder| {
                printer.text += &printer.names.variable(binder);
                let Binder::Loc(var) = binder else { return };
                printer.put(match printer.program.loc_vars[var].kind {
                    Some(LocKind::Static) => ":static",
                    Some(LocKind::Dynamic) => ":dynamic",
                    None => "",
                });
            });
            self.put(close);
        }
    }

    fn named_type(&mut self, name: &str, locs: &[Loc], arguments: &[Type], context: Precedence) {
        self.parenthesised_if(context == Precedence::Atom && locs.len() + arguments.len() > 0, |printer| {
            printer.put(name);
            printer.locs(locs);
            printer.type_arguments(" ", arguments);
        });
    }

    fn ty(&mut self, mut ty: &Type, context: Precedence) {
        match ty.kind() {
            TypeKind::Var(var) => self.text += &self.names.variable(Binder::Type(*var)),
            TypeKind::Bound(index) => self.text += &self.names.variable(self.variable_at(*index)),
            TypeKind::Builtin(super::Builtin::Ref, locs, contents)
                if let Some(name) = self.names.reference_type(&contents[0]) =>
            {
                self.named_type(&name, locs, &contents[0].children().cloned().collect::<Vec<_>>(), context)
            }
            TypeKind::Builtin(builtin, locs, arguments) => {
                self.named_type(builtin.name(), locs, arguments, context)
            }
            TypeKind::Data(data, locs, arguments) => {
                let name = self.names.data(*data);
                self.named_type(&name, locs, arguments, context);
            }
            TypeKind::Tuple(items) => self.parenthesised_if(true, |printer| {
                printer.separated(items, ", ", |printer, item| printer.ty(item, Precedence::Anything));
            }),
            TypeKind::Fun(param, loc, result) => {
                self.parenthesised_if(context > Precedence::Anything, |printer| {
                    printer.ty(param, Precedence::Application);
                    printer.put(" -");
                    printer.loc(*loc);
                    printer.put("-> ");
                    printer.ty(result, Precedence::Anything);
                })
            }
            TypeKind::Forall(..) => self.parenthesised_if(context > Precedence::Anything, |printer| {
                let mut binders = Vec::new();
                while let TypeKind::Forall(binder, body) = ty.kind() {
                    binders.push(*binder);
                    ty = body;
                }
                printer.binders(&binders, false);
                printer.bound.extend(&binders);
                printer.ty(ty, Precedence::Anything);
                printer.bound.truncate(printer.bound.len() - binders.len());
            }),
        }
    }
}
