//! One function: its heading, blocks, statements and exits.

use cranelift_entity::{EntityRef, PrimaryMap};
use rpcc_abi::Prim;
use rpcc_frontend::FileId;
use rpcc_mono::ir::{InstanceId, VarId};
use rpcc_mono::types::{Head, Ty, Types};
use rustc_hash::FxHashMap;

use super::declarations::Declarations;
use super::error::{Cause, ParseError, Parsed};
use super::line::{Line, ROUND, SQUARE, Scope};
use crate::text::lexer::Token;
use crate::text::names::without_number;
use crate::{Atom, Atoms, BlockId, Call, Callee, Exit, Function, Op, Span, Stmt, Switch, Var, VarInfo};

/// What stands before a function's name.
pub(super) struct Heading {
    library: bool,
    startup: bool,
    suspends: bool,
}

impl Heading {
    /// Takes it, if the line starts a function.
    pub fn read(line: &mut Line) -> Option<Heading> {
        let mut rest = *line;
        let heading =
            Heading { library: rest.eat("library"), startup: rest.eat("startup"), suspends: rest.eat("cps") };
        let [Token::Name("fun"), Token::Name(_), ..] = rest.tokens else { return None };
        rest.skip(1);
        *line = rest;
        Some(heading)
    }
}

struct FunctionParser<'p, 'a> {
    declared: &'p mut Declarations<'a>,
    names: &'p mut PrimaryMap<VarId, String>,
    function: Function,
    variables: Scope<'a, Var>,
    /// With the line that first names each.
    labels: FxHashMap<&'a str, (BlockId, usize)>,
    blocks: Scope<'a, ()>,
}

/// `line` is past the heading, and `body` has the lines up to the next function.
pub(super) fn function<'a>(
    declared: &mut Declarations<'a>,
    names: &mut PrimaryMap<VarId, String>,
    (Heading { library, startup, suspends }, mut line): (Heading, Line<'a>),
    body: &[Line<'a>],
) -> Parsed<Function> {
    // The optimiser tells the library's code by its file, and the brief form keeps the order of spans.
    let span = Span { file: FileId::new(library.into()), start: line.number as u32, end: line.number as u32 };
    let name = without_number(line.name()?);
    let owner = (!startup).then(|| InstanceId::new(0));
    let function = Function { library, suspends, ..Function::new(name.into(), owner, span, Types::UNIT) };
    let (variables, labels, blocks) = (Scope::new("variable"), FxHashMap::default(), Scope::new("block"));
    let mut parser = FunctionParser { declared, names, function, variables, labels, blocks };
    parser.function.blocks[Function::ENTRY].params = parser.params(&mut line)?;
    line.expect(":")?;
    parser.function.results = line.separated(",", |line| parser.declared.types.ty(line))?.into();
    line.end()?;
    parser.body(line, body)?;
    let undefined = parser.labels.iter().filter(|(name, _)| !parser.blocks.entries.contains_key(*name));
    match undefined.map(|(&name, &(block, line))| (block, line, name)).min() {
        Some((_, line, name)) => {
            Err(ParseError { line, cause: Cause::Undefined { sort: "block", name: name.into() } })
        }
        None => Ok(parser.function),
    }
}

/// The index and the slot that follow a dot.
fn field(line: &mut Line) -> Parsed<(u32, u32)> {
    let index = line.count(1)? - 1;
    Ok((index, if line.eat("@") { line.count(1)? - 1 } else { index }))
}

impl<'a> FunctionParser<'_, 'a> {
    fn body(&mut self, heading: Line<'a>, lines: &[Line<'a>]) -> Parsed<()> {
        // The block that has no exit yet, and its first line.
        let mut open = Some((Function::ENTRY, heading));
        for mut line in lines.iter().copied() {
            match (open, line.tokens.last() == Some(&Token::Symbol(":"))) {
                (Some(_), true) => break,
                (Some((block, _)), false) => match self.exit(&mut line)? {
                    Some(exit) => (self.function.blocks[block].exit, open) = (exit, None),
                    None => {
                        let stmt = self.stmt(&mut line)?;
                        self.function.blocks[block].stmts.push(stmt);
                    }
                },
                (None, true) => {
                    self.blocks.define(&line, { line }.name()?, ())?;
                    let block = self.label(&mut line)?;
                    if line.is_at("(") {
                        self.function.blocks[block].params = self.params(&mut line)?;
                    }
                    line.expect(":")?;
                    open = Some((block, line));
                }
                (None, false) => return Err(line.expected("a label or a function")),
            }
            line.end()?;
        }
        open.map_or(Ok(()), |(_, line)| Err(line.error(Cause::NoExit)))
    }

    fn label(&mut self, line: &mut Line<'a>) -> Parsed<BlockId> {
        Ok(self.labels.entry(line.name()?).or_insert_with(|| (self.function.new_block(), line.number)).0)
    }

    /// `name : Type`. The variable is not yet in scope.
    fn typed(&mut self, line: &mut Line<'a>) -> Parsed<(&'a str, Ty)> {
        let name = line.name()?;
        line.expect(":")?;
        Ok((name, self.declared.types.ty(line)?))
    }

    fn define(&mut self, line: &Line, (text, ty): (&'a str, Ty)) -> Parsed<Var> {
        let stem = text.rsplit_once('%').map_or(text, |(stem, _)| stem);
        let name = (!stem.is_empty()).then(|| self.names.push(stem.into()));
        let var = self.function.vars.push(VarInfo { ty, name });
        self.variables.define(line, text, var).map(|()| var)
    }

    fn params(&mut self, line: &mut Line<'a>) -> Parsed<Vec<Var>> {
        line.between(ROUND, |line| self.typed(line).and_then(|typed| self.define(line, typed)))
    }

    fn atom(&mut self, line: &mut Line<'a>) -> Parsed<Atom> {
        match line.tokens {
            [Token::Name(name), ..]
                if !name.starts_with('$') && !["client", "server", "False", "True"].contains(name) =>
            {
                self.variables.read(line).map(Atom::Var)
            }
            _ => self.declared.constant(line).map(Atom::Const),
        }
    }

    fn atoms(&mut self, line: &mut Line<'a>, brackets: [&str; 2]) -> Parsed<Atoms> {
        line.between(brackets, |line| self.atom(line)).map(Atoms::from_vec)
    }

    fn exactly<const N: usize>(&mut self, line: &mut Line<'a>) -> Parsed<[Atom; N]> {
        let atoms = self.atoms(line, ROUND)?;
        let (wanted, found) = (format!("{N} operands"), atoms.len().to_string());
        atoms[..].try_into().map_err(|_| line.error(Cause::Expected { wanted, found }))
    }

    /// `(first, rest...)`
    fn first_and_rest(&mut self, line: &mut Line<'a>) -> Parsed<(Atom, Atoms)> {
        line.expect("(")?;
        let atoms = line.separated(",", |line| self.atom(line))?;
        line.expect(")").map(|()| (atoms[0], Atoms::from_slice(&atoms[1..])))
    }

    fn stmt(&mut self, line: &mut Line<'a>) -> Parsed<Stmt> {
        let effect = if line.eat("push") {
            Op::Push(self.atom(line)?)
        } else if line.eat("computed") {
            let slot = self.declared.computed.read(line)?;
            line.expect(":=")?;
            Op::SetComputed(slot, self.atom(line)?)
        } else if let [_, Token::Symbol("."), ..] = line.tokens {
            let object = self.atom(line)?;
            let (index, slot) = line.expect(".").and_then(|()| field(line))?;
            line.expect(":=")?;
            Op::Fill { object, index, slot, value: self.atom(line)? }
        } else {
            let results = line.separated(",", |line| self.typed(line))?;
            line.expect("=")?;
            let op = self.op(line, results[0].1)?;
            let results = results.into_iter().map(|typed| self.define(line, typed)).collect::<Parsed<_>>()?;
            return Ok(Stmt { results, op });
        };
        Ok(Stmt::new(self.function.temporary(Types::UNIT), effect))
    }

    fn op(&mut self, line: &mut Line<'a>, ty: Ty) -> Parsed<Op> {
        let span = self.function.span;
        Ok(match line.tokens {
            [Token::Name(keyword @ ("closure" | "computed" | "server" | "store")), Token::Name(_), ..] => {
                line.skip(1);
                match *keyword {
                    "closure" => Op::Closure {
                        code: self.declared.codes.read(line)?,
                        captures: self.atoms(line, SQUARE)?,
                    },
                    "computed" => Op::Computed(self.declared.computed.read(line)?),
                    "server" => Op::Server(self.declared.globals.read(line)?),
                    _ => Op::Store(self.declared.globals.read(line)?),
                }
            }
            [Token::Name("unchecked"), Token::Name(name), ..] => {
                let prim = name.strip_prefix('%').and_then(Prim::from_name);
                let prim = prim.ok_or_else(|| {
                    line.error(Cause::Undefined { sort: "primitive", name: name.to_string() })
                })?;
                line.skip(2);
                Op::Unchecked { prim, args: self.atoms(line, ROUND)? }
            }
            [Token::Name("partial"), ..] => {
                line.skip(1);
                let [function, argument] = self.exactly(line)?;
                Op::Partial { function, argument }
            }
            [Token::Name("select"), ..] => {
                line.skip(1);
                let [condition, yes, no] = self.exactly(line)?;
                Op::Select { condition, values: [no, yes] }
            }
            [Token::Name(name), Token::Symbol("("), ..]
                if name.starts_with('%') && !self.variables.entries.contains_key(name) =>
            {
                let undefined = || line.error(Cause::Undefined { sort: "primitive", name: name.to_string() });
                let (stem, signature) = match name.split_once('#') {
                    Some((stem, signature)) => (stem, Some(signature.parse().map_err(|_| undefined())?)),
                    None => (*name, None),
                };
                let prim = Prim::from_name(&stem[1..]).ok_or_else(undefined)?;
                line.skip(1);
                Op::Prim { prim, args: self.atoms(line, ROUND)?, signature, span }
            }
            [Token::Name(name), Token::Symbol("("), ..] if !self.constructs(name, ty) => {
                Op::Call(self.call(line)?)
            }
            [Token::Name(_), Token::Symbol("("), ..] | [Token::Symbol("("), ..]
                if !matches!(line.tokens, [_, Token::Symbol(")"), ..]) =>
            {
                Op::Construct { tag: self.declared.tag(line, ty)?, fields: self.atoms(line, ROUND)? }
            }
            _ => {
                let left = self.atom(line)?;
                if line.eat(".") {
                    let (index, slot) = field(line)?;
                    return Ok(Op::Field { of: left, index, slot });
                }
                let prim =
                    Prim::ALL.iter().find(|prim| prim.operator().is_some_and(|symbol| line.eat(symbol)));
                let prim = *prim.ok_or_else(|| line.expected("an operator or a field"))?;
                Op::Prim { prim, args: [left, self.atom(line)?].into(), signature: None, span }
            }
        })
    }

    /// Whether `name(...)` makes a value of this type.
    fn constructs(&self, name: &str, ty: Ty) -> bool {
        let types = &self.declared.types.types;
        match types.head(ty) {
            Head::Data(data) => {
                types.datas[data].constructors.iter().any(|constructor| constructor.name == name)
            }
            _ => name.starts_with('#'),
        }
    }

    fn call(&mut self, line: &mut Line<'a>) -> Parsed<Call> {
        let (callee, args) = if line.eat("req") || line.eat("call") {
            self.first_and_rest(line).map(|(closure, args)| (Callee::Remote(closure), args))?
        } else if line.eat("gen") {
            let (loc, rest) = self.first_and_rest(line)?;
            let (&function, args) =
                rest.split_first().ok_or_else(|| line.expected("a closure after the location"))?;
            (Callee::Gen { loc, function }, args.into())
        } else {
            let callee = match line.tokens {
                [Token::Name(name), ..]
                    if !name.starts_with('$') && !self.variables.entries.contains_key(name) =>
                {
                    Callee::Direct(self.declared.functions.read(line)?)
                }
                _ => Callee::Apply(self.atom(line)?),
            };
            (callee, self.atoms(line, ROUND)?)
        };
        Ok(Call { callee, args, span: self.function.span })
    }

    /// `None` if the line is a statement.
    fn exit(&mut self, line: &mut Line<'a>) -> Parsed<Option<Exit>> {
        Ok(Some(if line.eat("return") {
            Exit::Return(line.separated(",", |line| self.atom(line))?.into())
        } else if line.eat("tail") {
            Exit::Tail(self.call(line)?)
        } else if line.eat("jump") {
            Exit::Jump(
                self.label(line)?,
                if line.is_at("(") { self.atoms(line, ROUND)? } else { Atoms::new() },
            )
        } else if line.eat("case") {
            Exit::Switch(self.switch(line)?)
        } else if line.eat("fail") {
            Exit::Fail { message: self.atom(line)?, span: self.function.span }
        } else if line.eat("unreachable") {
            Exit::Unreachable
        } else {
            return Ok(None);
        }))
    }

    fn switch(&mut self, line: &mut Line<'a>) -> Parsed<Switch> {
        let on = self.atom(line)?;
        let (ty, parser) = (self.function.type_of(on, &self.declared.module.constants), &self.declared.types);
        let data = match parser.types.head(ty) {
            _ if line.eat("as") => Some(parser.datas.read(line)?),
            Head::Data(data) if parser.types.is_boxed(ty) => Some(data),
            _ => None,
        };
        let mut switch = Switch { on, data, cases: Vec::new(), default: None };
        line.expect("{")?;
        while !line.is_at("}") && switch.default.is_none() {
            let case = if line.eat("_") { None } else { Some(self.declared.word(line, ty)?) };
            line.expect("=>")?;
            match (case, self.label(line)?) {
                (Some(case), target) => switch.cases.push((case, target)),
                (None, target) => switch.default = Some(target),
            }
            if !line.eat(";") {
                break;
            }
        }
        line.expect("}").map(|()| switch)
    }
}
