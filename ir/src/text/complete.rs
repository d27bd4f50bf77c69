//! The complete form: one module with every declaration and type that its code needs.
//!
//! Types and constants share their parts, and can be exponentially long when written out. So a long type is
//! named once, and so is each constant that is no literal.

use std::collections::VecDeque;

use cranelift_entity::SecondaryMap;
use rpcc_abi::Tier;
use rpcc_frontend::core::Builtin;
use rpcc_mono::types::{Arg, ClassId, Component, Head, Loc, LocVar, Selector, Ty, Types};
use rustc_hash::FxHashMap;

use super::lexer::quoted;
use super::names::{KEYWORDS, Namespace, ROLES};
use super::print::{self, Named, Spelling, list};
use crate::{ConstId, DataId, Module, Program, Value};

const LONGEST_TYPE: usize = 72;

pub fn print_complete(program: &Program, tier: Tier) -> String {
    let (types, module) = (&program.types, program.module(tier));
    let mut complete = Complete::new(types, module);
    let mut declarations = String::new();
    for slot in 0..module.descriptor.computed.len() as u32 {
        declarations += &format!("binding computed {}\n", complete.name(Named::Computed(slot)));
    }
    for slot in 0..module.descriptor.globals.len() as u32 {
        declarations += &format!("binding server {}\n", complete.name(Named::Global(slot)));
    }
    for ((id, code), described) in module.codes.iter().zip(&module.descriptor.codes) {
        declarations += &format!(
            "code {} captures {} arity {}{}{}{}\n",
            complete.name(Named::Code(id)),
            described.loc_params as usize + described.captures.len(),
            code.arity,
            if described.entry.is_some() { " entry" } else { "" },
            if code.imported { " imported" } else { "" },
            code.function.map_or(String::new(), |id| format!(" = {}", complete.name(Named::Function(id)))),
        );
    }
    let mut functions = String::new();
    for initializer in &module.initializers {
        functions +=
            &format!("init {}\n", initializer.map_or("_".into(), |closure| complete.constant(closure)));
    }
    functions += "\n";
    for (id, function) in module.functions.iter() {
        functions += if function.library { "library " } else { "" };
        functions += if function.owner.is_none() { "startup " } else { "" };
        functions += &print::function(program, module, id, &mut complete);
    }
    let mut definitions = String::new();
    while let Some(head) = complete.undefined.pop_front() {
        definitions += &complete.definition(head);
    }
    let Complete { aliases, constant_lines, .. } = complete;
    format!(
        "tier {tier}\n{}{definitions}{declarations}{}{functions}",
        aliases.concat(),
        constant_lines.concat()
    )
}

/// Where a type's text can stand without brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Alone,
    Parameter,
    Argument,
}

struct Complete<'a> {
    types: &'a Types,
    module: &'a Module,
    names: FxHashMap<Named, String>,
    functions: Namespace,
    codes: Namespace,
    bindings: Namespace,
    datas: Namespace,
    locs: Namespace,
    loc_names: FxHashMap<LocVar, String>,
    classes: FxHashMap<ClassId, usize>,
    /// The data types and classes that have been named, and have no line yet.
    undefined: VecDeque<Head>,
    type_texts: FxHashMap<Ty, (String, Place)>,
    aliases: Vec<String>,
    constant_texts: SecondaryMap<ConstId, Option<String>>,
    constant_lines: Vec<String>,
}

impl<'a> Complete<'a> {
    fn new(types: &'a Types, module: &'a Module) -> Complete<'a> {
        let builtins = Builtin::ALL.map(Builtin::name);
        let mut complete = Complete {
            types,
            module,
            names: FxHashMap::default(),
            functions: Namespace::without(KEYWORDS.iter().copied()),
            codes: Namespace::default(),
            bindings: Namespace::default(),
            datas: Namespace::without(builtins.into_iter().chain([
                "Bool",
                "Loc",
                "forall",
                "optional",
                "described",
                "factory",
            ])),
            locs: Namespace::without(Tier::BOTH.map(Tier::name)),
            loc_names: FxHashMap::default(),
            classes: FxHashMap::default(),
            undefined: VecDeque::new(),
            type_texts: FxHashMap::default(),
            aliases: Vec::new(),
            constant_texts: SecondaryMap::new(),
            constant_lines: Vec::new(),
        };
        if let Head::Data(data) = types.head(types.bool) {
            complete.names.insert(Named::Data(data), "Bool".into());
        }
        // Variables keep clear of the functions' names, so those come first.
        module.functions.keys().for_each(|id| _ = complete.name(Named::Function(id)));
        complete
    }

    fn definition(&mut self, head: Head) -> String {
        match head {
            Head::Data(data) => self.data(data),
            Head::Forall(id) => {
                let class = &self.types.classes[id];
                let components = list(&class.components, |&component| self.component(component));
                let variables =
                    if class.dynamic { format!("dynamic {} ", class.variables.len()) } else { String::new() };
                format!("class c{} = {variables}({components})\n", self.classes[&id])
            }
            _ => unreachable!("no other type has a definition"),
        }
    }

    fn component(&mut self, component: Component) -> String {
        let selector = match component.selector {
            None => "_".into(),
            Some(Selector::Instance(Arg::Loc(loc))) => format!("{{{}}}", self.loc(loc)),
            Some(Selector::Instance(Arg::Type(ty))) => self.ty(ty),
            Some(Selector::Described(class)) => format!("described {}", self.class(class)),
            Some(Selector::Factory(tier)) => format!("factory {tier}"),
        };
        match self.types.optional.filter(|_| component.optional) {
            Some(data) => format!("optional {} {selector}", self.name(Named::Data(data))),
            None => selector,
        }
    }

    fn class(&mut self, class: ClassId) -> String {
        let next = self.classes.len() + 1;
        let number = *self.classes.entry(class).or_insert(next);
        self.undefined.extend((number == next).then_some(Head::Forall(class)));
        format!("c{number}")
    }

    fn data(&mut self, id: DataId) -> String {
        let data = &self.types.datas[id];
        let constructors = data.constructors.iter().map(|constructor| match constructor.fields.as_slice() {
            [] => quoted(&constructor.name),
            fields => format!("{}({})", quoted(&constructor.name), list(fields, |&field| self.ty(field))),
        });
        let constructors = constructors.collect::<Vec<_>>().join(" | ");
        let role = ROLES
            .iter()
            .find(|(role, _)| *role == data.role)
            .map_or(String::new(), |(_, name)| format!(" as {name}"));
        format!(
            "{} {}{role} = {constructors}\n",
            if data.boxed { "data" } else { "enum" },
            self.name(Named::Data(id))
        )
    }

    fn loc(&mut self, loc: Loc) -> String {
        match loc {
            Loc::Tier(tier) => tier.to_string(),
            Loc::Var(var) => self
                .loc_names
                .entry(var)
                .or_insert_with(|| self.locs.take(&self.types.loc_names[var]))
                .clone(),
            Loc::Bound(index) => format!("^{index}"),
            Loc::Param(index) => format!("#{index}"),
        }
    }

    fn ty_at(&mut self, ty: Ty, place: Place) -> String {
        if !self.type_texts.contains_key(&ty) {
            let mut spelt = self.spell(ty);
            if spelt.0.len() > LONGEST_TYPE {
                let alias = format!("$t{}", self.aliases.len() + 1);
                self.aliases.push(format!("type {alias} = {}\n", spelt.0));
                spelt = (alias, Place::Argument);
            }
            self.type_texts.insert(ty, spelt);
        }
        let (text, fits) = &self.type_texts[&ty];
        if place <= *fits { text.clone() } else { format!("({text})") }
    }

    fn spell(&mut self, ty: Ty) -> (String, Place) {
        let node = self.types.node(ty);
        let mut text = match node.head {
            Head::Builtin(builtin) => builtin.name().into(),
            Head::Data(data) => self.name(Named::Data(data)),
            Head::Opaque => "?".into(),
            Head::Location => "Loc".into(),
            Head::Bound(index) => format!("^{index}"),
            Head::Param(index) => format!("#{index}"),
            Head::Tuple => {
                return (format!("({})", list(&node.args, |&item| self.ty(item))), Place::Argument);
            }
            Head::Fun => {
                let (param, loc) = (self.ty_at(node.args[0], Place::Parameter), self.loc(node.locs[0]));
                return (format!("{param} -{loc}-> {}", self.ty(node.args[1])), Place::Alone);
            }
            Head::Forall(class) => {
                return (format!("forall {}. {}", self.class(class), self.ty(node.args[0])), Place::Alone);
            }
        };
        if !node.locs.is_empty() {
            text +=
                &format!(" {{{}}}", node.locs.iter().map(|&loc| self.loc(loc)).collect::<Vec<_>>().join(" "));
        }
        for &arg in &node.args {
            text += &format!(" {}", self.ty_at(arg, Place::Argument));
        }
        (text, if node.locs.is_empty() && node.args.is_empty() { Place::Argument } else { Place::Parameter })
    }

    /// Its parts have their texts.
    fn define_constant(&mut self, id: ConstId) -> String {
        let (types, ty, value) = (self.types, self.module.constants[id].ty, &self.module.constants[id].value);
        let parts = list(value.parts(), |&part| self.constant(part));
        let (text, is_literal) = match *value {
            Value::Scalar(word) if types.is_boxed(ty) => ((word as i64).to_string(), false),
            Value::Scalar(word) => (
                self.word(types, ty, word),
                [Types::UNIT, Types::INT, Types::LOCATION, types.bool].contains(&ty)
                    || (ty == Types::FLOAT && f64::from_bits(word).is_finite()),
            ),
            Value::String(ref text) => (format!("{text:?}"), ty == Types::STRING),
            Value::Immediate(tag) if matches!(types.head(ty), Head::Data(_)) => {
                (self.constructor(types, ty, tag), false)
            }
            Value::Immediate(tag) => (format!("#{tag}"), false),
            Value::Object { tag, .. } => (format!("{}({parts})", self.constructor(types, ty, tag)), false),
            Value::Closure { code, .. } => {
                (format!("closure {}[{parts}]", self.name(Named::Code(code))), false)
            }
        };
        if is_literal {
            return text;
        }
        let (name, ty) = (format!("${}", self.constant_lines.len() + 1), self.ty(ty));
        self.constant_lines.push(format!("const {name} : {ty} = {text}\n"));
        name
    }
}

impl Spelling for Complete<'_> {
    const IS_COMPLETE: bool = true;

    fn name(&mut self, named: Named) -> String {
        if let Some(known) = self.names.get(&named) {
            return known.clone();
        }
        let text = named.text(self.module, self.types);
        let name = match named {
            Named::Function(_) => self.functions.take(text),
            Named::Code(_) => self.codes.take(text),
            Named::Computed(_) | Named::Global(_) => self.bindings.take(text),
            Named::Data(data) => {
                self.undefined.push_back(Head::Data(data));
                self.datas.take(text)
            }
            Named::Constructor(..) => quoted(text),
        };
        self.names.insert(named, name.clone());
        name
    }

    fn variable(&self, name: &str, count: usize) -> String {
        let is_plain = count == 1 && !name.is_empty() && !self.functions.has(name);
        quoted(&if is_plain { name.into() } else { format!("{name}%{count}") })
    }

    fn ty(&mut self, ty: Ty) -> String {
        self.ty_at(ty, Place::Alone)
    }

    /// With a stack of its own, since a constant list can be as long as the source.
    fn constant(&mut self, constant: ConstId) -> String {
        let mut stack = vec![(constant, false)];
        while let Some((id, has_parts)) = stack.pop() {
            match self.constant_texts[id] {
                Some(_) => {}
                None if has_parts => self.constant_texts[id] = Some(self.define_constant(id)),
                None => {
                    stack.push((id, true));
                    stack.extend(
                        self.module.constants[id].value.parts().iter().rev().map(|&part| (part, false)),
                    );
                }
            }
        }
        self.constant_texts[constant].clone().unwrap_or_default()
    }
}
