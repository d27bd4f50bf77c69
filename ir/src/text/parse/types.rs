//! Types, and the lines that define them.

use cranelift_entity::{EntityRef, SecondaryMap};
use rpcc_abi::Tier;
use rpcc_frontend::core::{Builtin, DataRole};
use rpcc_mono::types::{
    Arg, Class, ClassId, Component, Constructor, Data, Head, Loc, LocVar, Selector, Sort, Ty, Types,
};
use rustc_hash::FxHashMap;

use super::error::{Cause, ParseError, Parsed};
use super::line::{Line, ROUND, Scope};
use crate::DataId;
use crate::text::lexer::Token;
use crate::text::names::{ROLES, without_number};

/// The printer names a long type, so it never comes near this.
const DEEPEST: usize = 100;

pub(super) struct TypeParser<'a> {
    pub types: Types,
    pub datas: Scope<'a, DataId>,
    classes: Scope<'a, ClassId>,
    aliases: Scope<'a, Ty>,
    locs: FxHashMap<&'a str, LocVar>,
    /// Each use of a data type: its line, and how many locations and types it is given.
    uses: Vec<(usize, DataId, [usize; 2])>,
}

fn data(name: &str, boxed: bool) -> Data {
    Data {
        name: name.into(),
        module: String::new(),
        role: DataRole::Plain,
        has_invariant: false,
        boxed,
        nested: false,
        constructors: Vec::new(),
    }
}

fn constructor(name: &str, fields: Vec<Ty>) -> Constructor {
    Constructor {
        name: name.into(),
        labels: Vec::new(),
        json_name: name.into(),
        json_labels: Vec::new(),
        fields,
    }
}

impl<'a> TypeParser<'a> {
    pub fn new() -> Self {
        let (mut types, mut datas) = (Types::new(DataId::new(0)), Scope::new("type"));
        let constructors = ["False", "True"].map(|name| constructor(name, Vec::new())).into();
        datas.entries.insert(
            "Bool",
            types.datas.push(Data { role: DataRole::Bool, constructors, ..data("Bool", false) }),
        );
        let (classes, aliases) = (Scope::new("class"), Scope::new("type"));
        TypeParser { types, datas, classes, aliases, locs: FxHashMap::default(), uses: Vec::new() }
    }

    /// Notes the name that a line defines, if it may be used before that line.
    pub fn declare(&mut self, keyword: &str, line: &mut Line<'a>) -> Parsed<()> {
        let name = line.name()?;
        match keyword {
            "class" => {
                let class = self.class(&mut { *line })?;
                self.classes.define(line, name, self.types.classes.push(class))
            }
            _ => self.datas.define(
                line,
                name,
                self.types.datas.push(data(without_number(name), keyword == "data")),
            ),
        }
    }

    pub fn define(&mut self, keyword: &str, line: &mut Line<'a>) -> Parsed<()> {
        let mut head = *line;
        let name = line.name()?;
        if keyword == "data" && line.eat("as") {
            let role = ROLES.iter().find(|(_, name)| line.eat(name));
            self.types.datas[self.datas.read(&mut { head })?].role =
                role.ok_or_else(|| line.expected("a role"))?.0;
        }
        line.expect("=")?;
        match keyword {
            "type" => {
                let ty = self.ty(line)?;
                self.aliases.define(line, name, ty)?;
            }
            "class" => {
                self.variables(line)?;
                let components = line.between(ROUND, |line| self.component(line))?;
                self.types.classes[self.classes.read(&mut head)?].components = components;
            }
            _ if line.tokens.is_empty() => {}
            _ => {
                let constructors = line.separated("|", |line| {
                    let (name, has_fields) = (line.name()?, keyword == "data" && line.is_at("("));
                    Ok(constructor(
                        name,
                        if has_fields { line.between(ROUND, |line| self.ty(line))? } else { Vec::new() },
                    ))
                })?;
                self.types.datas[self.datas.read(&mut head)?].constructors = constructors;
            }
        }
        Ok(())
    }

    /// A class with no components yet. Nothing in λcs depends on the sorts of its variables.
    fn class(&self, line: &mut Line<'a>) -> Parsed<Class> {
        line.expect("=")?;
        let static_class = || Class::product(Sort::Type, Vec::new());
        Ok(self
            .variables(line)?
            .map_or_else(static_class, |count| Class::dynamic(vec![Sort::Type; count as usize])))
    }

    /// How many variables a class has, if it is dynamic.
    fn variables(&self, line: &mut Line<'a>) -> Parsed<Option<u32>> {
        if line.eat("dynamic") { line.count(1).map(Some) } else { Ok(None) }
    }

    fn component(&mut self, line: &mut Line<'a>) -> Parsed<Component> {
        if line.eat("_") {
            return Ok(Component::UNUSED);
        }
        let optional = line.eat("optional");
        if optional {
            self.types.optional = Some(self.datas.read(line)?);
        }
        let selector = if line.eat("{") {
            let loc = self.loc(line)?;
            line.expect("}")?;
            Selector::Instance(Arg::Loc(loc))
        } else if line.eat("described") {
            Selector::Described(self.classes.read(line)?)
        } else if line.eat("factory") {
            let Loc::Tier(tier) = self.loc(line)? else { return Err(line.expected("a tier")) };
            Selector::Factory(tier)
        } else {
            Selector::Instance(Arg::Type(self.ty(line)?))
        };
        Ok(Component { selector: Some(selector), optional })
    }

    /// Checks that each use of a data type fills the holes in its fields.
    pub fn finish(self) -> Parsed<Types> {
        // A type is made after its parts, so one pass in that order finds the holes of all.
        let mut holes: SecondaryMap<Ty, [usize; 2]> = SecondaryMap::new();
        let fields = |data: DataId| self.types.datas[data].constructors.iter().flat_map(|each| &each.fields);
        let most = |a: [usize; 2], b: [usize; 2]| [a[0].max(b[0]), a[1].max(b[1])];
        let last = self.types.datas.keys().flat_map(fields).max().map_or(0, |ty| ty.index());
        for ty in (0..=last).map(Ty::new) {
            let node = self.types.node(ty);
            let locs =
                node.locs.iter().map(|loc| if let Loc::Param(index) = loc { *index as usize + 1 } else { 0 });
            let own = if let Head::Param(index) = node.head { index as usize + 1 } else { 0 };
            holes[ty] = node.args.iter().map(|&arg| holes[arg]).fold([locs.max().unwrap_or(0), own], most);
        }
        let needs = |data| fields(data).map(|&field| holes[field]).fold([0; 2], most);
        let needs: Vec<_> = self.types.datas.keys().map(needs).collect();
        match self.uses.iter().find(|&&(_, data, given)| most(needs[data.index()], given) != given) {
            Some(&(line, data, _)) => {
                Err(ParseError { line, cause: Cause::Arguments(self.types.datas[data].name.clone()) })
            }
            None => Ok(self.types),
        }
    }

    fn loc(&mut self, line: &mut Line<'a>) -> Parsed<Loc> {
        if let Some(loc) = line.numbered('^').map(Loc::Bound).or_else(|| line.numbered('#').map(Loc::Param)) {
            return Ok(loc);
        }
        let name = line.name()?;
        Ok(match Tier::BOTH.into_iter().find(|tier| tier.name() == name) {
            Some(tier) => Loc::Tier(tier),
            None => Loc::Var(
                *self
                    .locs
                    .entry(name)
                    .or_insert_with(|| self.types.loc_names.push(without_number(name).into())),
            ),
        })
    }

    pub fn ty(&mut self, line: &mut Line<'a>) -> Parsed<Ty> {
        self.arrow(line, 0)
    }

    fn arrow(&mut self, line: &mut Line<'a>, depth: usize) -> Parsed<Ty> {
        if depth > DEEPEST {
            return Err(line.error(Cause::TooDeep));
        }
        if line.eat("forall") {
            let class = self.classes.read(line)?;
            line.expect(".")?;
            let body = self.arrow(line, depth + 1)?;
            return Ok(self.types.make(Head::Forall(class), [], [body]));
        }
        let param = self.applied(line, depth, true)?;
        if !line.eat("-") {
            return Ok(param);
        }
        let loc = self.loc(line)?;
        line.expect("->")?;
        let result = self.arrow(line, depth + 1)?;
        Ok(self.types.fun(param, loc, result))
    }

    fn applied(&mut self, line: &mut Line<'a>, depth: usize, takes_arguments: bool) -> Parsed<Ty> {
        if let Some(head) =
            line.numbered('^').map(Head::Bound).or_else(|| line.numbered('#').map(Head::Param))
        {
            return Ok(self.types.make(head, [], []));
        }
        let name = match line.tokens {
            [Token::Symbol("("), ..] => {
                let items = line.between(ROUND, |line| self.arrow(line, depth + 1))?;
                return Ok(if let [only] = items[..] {
                    only
                } else {
                    self.types.make(Head::Tuple, [], items)
                });
            }
            [Token::Symbol("?"), ..] => "?",
            [Token::Name("Loc"), ..] => return line.expect("Loc").map(|()| Types::LOCATION),
            [Token::Name(name), ..] if name.starts_with('$') => return self.aliases.read(line),
            [Token::Name(name), ..] => *name,
            _ => return Err(line.expected("a type")),
        };
        let head = match Builtin::from_name(name) {
            Some(builtin) => line.name().map(|_| Head::Builtin(builtin))?,
            None if line.eat("?") => Head::Opaque,
            None => Head::Data(self.datas.read(line)?),
        };
        let (mut locs, mut args) = (Vec::new(), Vec::new());
        if takes_arguments && line.eat("{") {
            while !line.eat("}") {
                locs.push(self.loc(line)?);
            }
        }
        while takes_arguments && matches!(line.tokens, [Token::Name(_) | Token::Symbol("(" | "?"), ..]) {
            args.push(self.applied(line, depth, false)?);
        }
        match head {
            Head::Data(data) => self.uses.push((line.number, data, [locs.len(), args.len()])),
            Head::Builtin(builtin) if builtin.arity() == (locs.len(), args.len()) => {}
            Head::Opaque => {}
            _ => return Err(line.error(Cause::Arguments(name.into()))),
        }
        Ok(self.types.make(head, locs, args))
    }
}
