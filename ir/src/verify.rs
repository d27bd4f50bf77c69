//! The rules of λcs: scopes, types, tiers, and the discipline of continuation-passing style.
//!
//! Types are compared up to `Opaque` and up to dynamic locations, which the runtime checks on the wire.

use cranelift_entity::{EntityRef, SecondaryMap};
use rpcc_abi::object::slots;
use rpcc_abi::{Prim, Tier};
use rpcc_mono::types::{Head, Loc, Ty, Types};

use crate::{Atom, BlockId, Call, Callee, CodeId, Exit, Function, Module, Op, Program, Value, Var};

#[derive(Debug)]
pub struct VerifyError {
    pub tier: Tier,
    pub function: String,
    pub problem: Problem,
}

#[derive(Debug)]
pub enum Problem {
    OutOfScope(Var),
    Mismatch {
        expected: String,
        found: String,
    },
    Count {
        expected: usize,
        found: usize,
    },
    NotAFunction(String),
    WrongField(u32),
    WrongSwitch(String),
    /// Something that belongs to the other tier, or a remote call that does not cross.
    WrongTier(&'static str),
    /// A `call`, or what may lead to one, outside a tail position of a function that suspends.
    NotInContinuationStyle,
}

impl std::fmt::Display for VerifyError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "in `{}` on the {}: ", self.function, self.tier)?;
        match &self.problem {
            Problem::OutOfScope(var) => write!(f, "a use of {var} is not dominated by its definition"),
            Problem::Mismatch { expected, found } => write!(f, "expected `{expected}`, found `{found}`"),
            Problem::Count { expected, found } => write!(f, "expected {expected} values, found {found}"),
            Problem::NotAFunction(ty) => write!(f, "a value of type `{ty}` is applied"),
            Problem::WrongField(index) => write!(f, "no field {} has this type and slot", index + 1),
            Problem::WrongSwitch(ty) => write!(f, "a `case` mistakes whether `{ty}` is boxed"),
            Problem::WrongTier(what) => write!(f, "{what} is on the wrong tier"),
            Problem::NotInContinuationStyle => {
                f.write_str("only a tail position of a `cps` function may suspend")
            }
        }
    }
}

type Checked = Result<(), Problem>;

pub fn verify(program: &Program) -> Result<(), VerifyError> {
    let mut types = program.types.clone();
    for module in [&program.client, &program.server] {
        for function in module.functions.values() {
            let mut verifier = Verifier { types: &mut types, module, function };
            let failed =
                |problem| VerifyError { tier: module.tier, function: function.name.clone(), problem };
            scopes(function).and_then(|()| verifier.blocks()).map_err(failed)?;
        }
    }
    Ok(())
}

/// Each use of a variable is dominated by its definition.
fn scopes(function: &Function) -> Checked {
    let order = function.block_order();
    let dominators = function.dominator_tree(&order);
    let mut defined_in: SecondaryMap<Var, Option<BlockId>> = SecondaryMap::new();
    for id in order {
        let block = &function.blocks[id];
        let mut stray = None;
        block.params.iter().for_each(|&param| defined_in[param] = Some(id));
        let mut check = |atom: &Atom, defined_in: &SecondaryMap<Var, Option<BlockId>>| match *atom {
            Atom::Var(var) if !defined_in[var].is_some_and(|home| dominators.dominates(home, id)) => {
                stray = Some(var)
            }
            _ => {}
        };
        for stmt in &block.stmts {
            stmt.op.operands(|atom| check(atom, &defined_in));
            stmt.results.iter().for_each(|&result| defined_in[result] = Some(id));
        }
        block.exit.operands(|atom| check(atom, &defined_in));
        if let Some(var) = stray {
            return Err(Problem::OutOfScope(var));
        }
    }
    Ok(())
}

struct Verifier<'a> {
    types: &'a mut Types,
    module: &'a Module,
    function: &'a Function,
}

fn require(holds: bool, problem: Problem) -> Checked {
    if holds { Ok(()) } else { Err(problem) }
}

impl Verifier<'_> {
    fn type_of(&self, atom: Atom) -> Ty {
        self.function.type_of(atom, &self.module.constants)
    }

    fn types_of(&self, atoms: &[Atom]) -> Vec<Ty> {
        atoms.iter().map(|&atom| self.type_of(atom)).collect()
    }

    fn same(&self, expected: &[Ty], found: &[Ty]) -> Checked {
        require(
            expected.len() == found.len(),
            Problem::Count { expected: expected.len(), found: found.len() },
        )?;
        let same_loc = |a, b| a == b || matches!((a, b), (Loc::Var(_), _) | (_, Loc::Var(_)));
        match expected.iter().zip(found).find(|&(&a, &b)| !self.types.agree(a, b, &same_loc)) {
            Some((&a, &b)) => {
                Err(Problem::Mismatch { expected: self.types.show(a), found: self.types.show(b) })
            }
            None => Ok(()),
        }
    }

    fn on(&self, tier: Tier, what: &'static str) -> Checked {
        require(self.module.tier == tier, Problem::WrongTier(what))
    }

    fn blocks(&mut self) -> Checked {
        let function = self.function;
        for block in function.block_order().into_iter().map(|id| &function.blocks[id]) {
            let mut constants = Vec::new();
            block.operands(|&atom| {
                constants.extend(self.module.constants.value(atom).map(|value| (atom, value)))
            });
            for (atom, value) in constants {
                if let Value::Closure { code, captures } = value {
                    let captures: Vec<Atom> = captures.iter().copied().map(Atom::Const).collect();
                    self.closure(*code, &captures, self.type_of(atom))?;
                }
            }
            for stmt in &block.stmts {
                self.op(&stmt.op, &variable_types(function, &stmt.results))?;
            }
            match &block.exit {
                // After a `push`, a value goes to that closure and not to this function's caller.
                Exit::Return(_) if function.suspends => Ok(()),
                Exit::Return(atoms) => self.same(&function.results, &self.types_of(atoms)),
                Exit::Tail(call) => self.call(call, &function.results, true),
                Exit::Jump(target, args) => self
                    .same(&variable_types(function, &function.blocks[*target].params), &self.types_of(args)),
                Exit::Switch(switch) => {
                    let found =
                        block.exit.successors().map(|target| function.blocks[target].params.len()).sum();
                    require(found == 0, Problem::Count { expected: 0, found })?;
                    let ty = self.type_of(switch.on);
                    let mismatch = Problem::WrongSwitch(self.types.show(ty));
                    require(self.types.is_boxed(ty) == switch.data.is_some(), mismatch)
                }
                Exit::Fail { message, .. } => self.same(&[Types::STRING], &[self.type_of(*message)]),
                Exit::Unreachable => Ok(()),
            }?;
        }
        Ok(())
    }

    fn op(&mut self, op: &Op, results: &[Ty]) -> Checked {
        let ty = results[0];
        match op {
            Op::Call(call) => self.call(call, results, false),
            _ if results.len() > 1 => Err(Problem::Count { expected: 1, found: results.len() }),
            Op::Prim { prim: Prim::Try, .. } => self.on(Tier::Client, "try"),
            Op::Prim { prim, args, signature, .. } => {
                let count = Problem::Count { expected: prim.arity(), found: args.len() };
                require(
                    args.len() == prim.arity() || (signature.is_some() && args.len() > prim.arity()),
                    count,
                )?;
                match prim.operator() {
                    Some(_) => self.same(&self.types_of(&args[..1]), &self.types_of(&args[1..prim.arity()])),
                    None => Ok(()),
                }
            }
            Op::Construct { .. } if self.types.head(ty) == Head::Opaque => Ok(()),
            Op::Construct { tag, fields } => {
                let expected = self.types.fields(ty, *tag);
                self.same(&expected, &self.types_of(fields))
            }
            Op::Field { of, index, slot } => self.field(self.type_of(*of), *index, *slot, ty),
            &Op::Select { condition, values: [no, yes] } => {
                self.same(&[self.types.bool, ty, ty], &self.types_of(&[condition, no, yes]))
            }
            &Op::Fill { object, index, slot, value } => {
                self.field(self.type_of(object), index, slot, self.type_of(value))
            }
            Op::Unchecked { prim, args } => {
                require(
                    prim.arity() == args.len(),
                    Problem::Count { expected: prim.arity(), found: args.len() },
                )?;
                match prim {
                    Prim::RefGet | Prim::RefSet => self.on(Tier::Server, "an unchecked reference"),
                    _ => self.same(&[Types::INT], &self.types_of(&args[..1])),
                }
            }
            Op::Closure { code, captures } => self.closure(*code, captures, ty),
            Op::Partial { function, argument } => self.applied(*function, &[*argument], results, None),
            Op::Push(_) => require(self.function.suspends, Problem::NotInContinuationStyle),
            Op::Computed(_) => Ok(()),
            Op::SetComputed(..) => self.on(Tier::Client, "a computed binding's definition"),
            Op::Server(_) | Op::Store(_) => self.on(Tier::Server, "a server or store binding"),
        }
    }

    /// Some constructor of `of` has such a field.
    fn field(&mut self, of: Ty, index: u32, slot: u32, ty: Ty) -> Checked {
        let constructors = match self.types.head(of) {
            Head::Opaque => return Ok(()),
            Head::Data(data) => self.types.datas[data].constructors.len() as u32,
            _ => 1,
        };
        let fits = (0..constructors).any(|tag| {
            let fields = self.types.fields(of, tag);
            let found = slots(fields.iter().map(|&field| self.types.is_boxed(field))).nth(index as usize);
            found == Some(slot as usize) && self.same(&fields[index as usize..][..1], &[ty]).is_ok()
        });
        require(fits, Problem::WrongField(index))
    }

    fn closure(&self, id: CodeId, captures: &[Atom], ty: Ty) -> Checked {
        let (code, described) = (&self.module.codes[id], &self.module.descriptor.codes[id.index()]);
        let expected = described.loc_params as usize + described.captures.len();
        require(expected == captures.len(), Problem::Count { expected, found: captures.len() })?;
        let loc = self.types.as_fun(ty).map(|(_, loc, _)| loc);
        if self.module.tier == Tier::Client && loc == Some(Loc::Tier(Tier::Server)) {
            require(described.entry.is_some(), Problem::WrongTier("a closure that is no entry point"))?;
        }
        let Some(function) = code.function.map(|function| &self.module.functions[function]) else {
            return require(
                loc != Some(Loc::Tier(self.module.tier)),
                Problem::WrongTier("a closure without its code"),
            );
        };
        let params = variable_types(function, function.params());
        require(
            params.len() == expected + code.arity,
            Problem::Count { expected: expected + code.arity, found: params.len() },
        )?;
        self.same(&params[..expected], &self.types_of(captures))?;
        self.arrows(ty, &params[expected..], &function.results, None)
    }

    fn call(&self, call: &Call, results: &[Ty], in_tail: bool) -> Checked {
        let here = self.module.tier;
        let suspends = match call.callee {
            Callee::Direct(callee) => self.module.functions[callee].suspends,
            Callee::Apply(_) => false,
            Callee::Remote(_) | Callee::Gen { .. } => here == Tier::Server,
        };
        require(!suspends || (in_tail && self.function.suspends), Problem::NotInContinuationStyle)?;
        let results = if in_tail && self.function.suspends { &[] } else { results };
        match call.callee {
            Callee::Direct(callee) => {
                let callee = &self.module.functions[callee];
                self.same(&variable_types(callee, callee.params()), &self.types_of(&call.args))?;
                if results.is_empty() { Ok(()) } else { self.same(results, &callee.results) }
            }
            Callee::Apply(closure) => self.applied(closure, &call.args, results, Some(here)),
            Callee::Remote(closure) => self.applied(closure, &call.args, results, Some(here.other())),
            Callee::Gen { loc, function } => {
                self.same(&[Types::LOCATION], &[self.type_of(loc)])?;
                self.applied(function, &call.args, results, None)
            }
        }
    }

    fn applied(&self, function: Atom, args: &[Atom], results: &[Ty], at: Option<Tier>) -> Checked {
        self.arrows(self.type_of(function), &self.types_of(args), results, at)
    }

    /// `ty` is a function from `params` to `results`, if those are given, with its arrows `at` a tier.
    fn arrows(&self, mut ty: Ty, params: &[Ty], results: &[Ty], at: Option<Tier>) -> Checked {
        for &param in params {
            if self.types.head(ty) == Head::Opaque {
                return Ok(());
            }
            let (from, loc, to) =
                self.types.as_fun(ty).ok_or_else(|| Problem::NotAFunction(self.types.show(ty)))?;
            require(
                at.is_none_or(|tier| loc != Loc::Tier(tier.other())),
                Problem::WrongTier("an application"),
            )?;
            self.same(&[from], &[param])?;
            ty = to;
        }
        if results.is_empty() { Ok(()) } else { self.same(results, &[ty]) }
    }
}

fn variable_types(function: &Function, vars: &[Var]) -> Vec<Ty> {
    vars.iter().map(|&var| function.vars[var].ty).collect()
}
