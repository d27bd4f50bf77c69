//! Locations and descriptions of types as values.
//!
//! A description is a word that only this process understands. A closure holds it among its variables, which the
//! runtime knows how to send. So one that code has just made goes into a closure or a call at once, and is never
//! left for a continuation to capture as a number.

use rpcc_abi::{Prim, Tier, TypeUse};
use rpcc_frontend::Span;
use rpcc_ir::{Atom, Atoms, Op, Value};
use rpcc_mono::ir::ExprId;
use rpcc_mono::types::{Arg, Loc, LocVar, Sort, Ty, Types};
use smallvec::smallvec;

use super::body::Body;
use super::draft::Signature;
use crate::analysis::captures::in_order;

/// The type of the value that stands for a variable.
pub(super) fn word_type(sort: Sort) -> Ty {
    match sort {
        Sort::Location => Types::LOCATION,
        Sort::Type => Types::INT,
    }
}

impl Body<'_, '_> {
    /// Adds the parameters that a function takes first.
    pub fn take_variables(&mut self, variables: &[LocVar]) {
        for &var in variables {
            let passed = self.parameter(word_type(self.lowerer.types.sort(var)), None);
            self.locs.insert(var, passed);
        }
        self.function.loc_params = variables.to_vec();
    }

    pub fn loc(&mut self, loc: Loc) -> Atom {
        match loc {
            Loc::Tier(tier) => self.constants().tier(tier),
            Loc::Var(var) => self.locs[&var],
            Loc::Bound(_) | Loc::Param(_) => unreachable!("expressions have no placeholders"),
        }
    }

    pub fn argument(&mut self, arg: Arg) -> Atom {
        match arg {
            Arg::Loc(loc) => self.loc(loc),
            Arg::Type(ty) if let Some(var) = self.lowerer.types.as_variable(ty) => self.loc(var),
            Arg::Type(ty) => {
                self.lowerer.draft.described.push(ty);
                // The primitive looks only at the type that its signature gives this.
                let stand_in = self.constants().atom(Types::OPAQUE, Value::Immediate(0));
                self.typed_prim(Prim::Describe, smallvec![stand_in], vec![ty], Types::INT, self.function.span)
            }
        }
    }

    /// What a function takes before its own parameters. `passed` has the arguments for variables that are not ours.
    pub fn captures(&mut self, function: ExprId, passed: impl Fn(LocVar) -> Option<Arg>) -> Atoms {
        let info = &self.lowerer.facts.functions[&function];
        let variable = |&var: &LocVar| match passed(var) {
            Some(arg) => self.argument(arg),
            None => self.locs[&var],
        };
        let mut captures: Atoms = info.locs.iter().map(variable).collect();
        captures.extend(info.captures.iter().map(|var| self.variables[var]));
        captures
    }

    /// Whether these captures of a lambda may be used later, since none is a description that was made here.
    pub fn may_keep(&self, lambda: ExprId, captures: &[Atom]) -> bool {
        let mut variables = self.lowerer.facts.functions[&lambda].locs.iter().zip(captures);
        variables.all(|(&var, atom)| {
            self.lowerer.types.sort(var) == Sort::Location || self.locs.values().any(|held| held == atom)
        })
    }

    /// A primitive that is told its types.
    pub fn typed_prim(
        &mut self,
        prim: Prim,
        mut args: Atoms,
        params: Vec<Ty>,
        result: Ty,
        span: Span,
    ) -> Atom {
        let signature = self.signature(prim, params, result);
        let mut variables: Atoms = signature.locs.iter().map(|var| self.locs[var]).collect();
        if signature.locs.iter().any(|&var| self.lowerer.types.sort(var) == Sort::Type) {
            // A description does not fit in a bit, so the runtime gathers all variables into one word.
            let mut gathered = self.constants().scalar(Types::INT, 0);
            for (index, variable) in (0..).zip(variables) {
                let args = smallvec![gathered, self.constants().scalar(Types::INT, index), variable];
                gathered =
                    self.emit(Op::Prim { prim: Prim::BindVariable, args, signature: None, span }, Types::INT);
            }
            variables = smallvec![gathered];
        }
        args.extend(variables);
        let signature = Some(self.lowerer.signature(signature));
        self.emit(Op::Prim { prim, args, signature, span }, result)
    }

    /// Only a seal and a description depend on dynamic locations. For other primitives any constant will do.
    fn signature(&mut self, prim: Prim, mut params: Vec<Ty>, mut result: Ty) -> Signature {
        let program = self.lowerer.facts.program;
        let needs_locations = prim.type_use() == TypeUse::Sealed || prim == Prim::Describe;
        let mut locs = Vec::new();
        for ty in params.iter_mut().chain([&mut result]) {
            *ty = self.lowerer.types.substitute(*ty, |var| match program.types.sort(var) {
                Sort::Location if !needs_locations => Some(Arg::Loc(Loc::Tier(Tier::Client))),
                Sort::Type if prim.type_use() == TypeUse::Any => Some(Arg::Type(Types::OPAQUE)),
                _ => {
                    locs.push(var);
                    None
                }
            });
        }
        Signature { locs: in_order(program, locs), params, result }
    }
}
