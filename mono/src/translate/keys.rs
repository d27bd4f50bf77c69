//! Which arguments of a named value choose its instance, and which are passed to that instance at run time.

use rpcc_frontend::core::{self, Binder, LocKind};
use rustc_hash::FxHashMap;

use super::Translator;
use super::budget::Subject;
use crate::types::{Arg, Loc, LocVar};

#[derive(Default)]
pub(super) struct Key {
    /// With a hole for each that is passed, and for each such variable in a type.
    pub args: Vec<Arg>,
    /// By the numbers of their holes.
    pub passed: Vec<Arg>,
}

/// How one argument reaches an instance.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passing {
    /// A constant chooses the instance, and a variable is passed on.
    AsGiven,
    /// A variable is tested, to choose between two instances.
    Static,
    Dynamic,
}

impl Translator<'_> {
    /// For each argument of `body`, with its binder and the kind written on that. `around` has the locations
    /// for which `body` has been copied already.
    pub(super) fn passing(
        &mut self,
        subject: Subject,
        body: &core::Expr,
        mut around: Vec<Loc>,
        args: impl Iterator<Item = (Binder, Option<LocKind>, Arg)>,
    ) -> Vec<Passing> {
        let (mut passing, mut unmarked) = (Vec::new(), Vec::new());
        for (binder, written, arg) in args {
            passing.push(match (arg, self.kind(written)) {
                (Arg::Type(ty), _) if self.quantifiers.grows(binder) && self.out.types.is_describable(ty) => {
                    Passing::Dynamic
                }
                (Arg::Type(_), _) => Passing::AsGiven,
                (Arg::Loc(_), Some(LocKind::Static)) => Passing::Static,
                (Arg::Loc(_), Some(LocKind::Dynamic)) => Passing::Dynamic,
                (Arg::Loc(loc), None) => {
                    unmarked.push(passing.len());
                    around.push(loc);
                    Passing::AsGiven
                }
            });
        }
        if !unmarked.is_empty() && !self.budget.admits(&mut self.location_lists, subject, body, around) {
            unmarked.into_iter().for_each(|index| passing[index] = Passing::Dynamic);
        }
        passing
    }

    /// The instance can see the variables for which `visible` holds, so those need not be passed.
    pub(super) fn key(&mut self, args: &[Arg], passing: &[Passing], visible: impl Fn(LocVar) -> bool) -> Key {
        let types = &mut self.out.types;
        let (mut key, mut in_types) = (Key::default(), FxHashMap::default());
        for (&arg, &passing) in args.iter().zip(passing) {
            let is_hidden = |name| matches!(name, Some(Loc::Var(var)) if !visible(var));
            let hole = Loc::Param(key.passed.len() as u32);
            key.args.push(match arg {
                Arg::Loc(loc) if passing != Passing::Dynamic && !is_hidden(Some(loc)) => arg,
                Arg::Type(ty) if passing != Passing::Dynamic && !is_hidden(types.as_variable(ty)) => {
                    let mut hidden = Vec::new();
                    types.for_each_variable(ty, &mut |var| hidden.extend((!visible(var)).then_some(var)));
                    for var in hidden {
                        in_types.entry(var).or_insert_with(|| {
                            key.passed.push(types.mention(var));
                            Arg::Loc(Loc::Param(key.passed.len() as u32 - 1))
                        });
                    }
                    Arg::Type(types.substitute(ty, |var| in_types.get(&var).copied()))
                }
                _ => {
                    key.passed.push(arg);
                    types.stand_in(hole, arg.sort())
                }
            });
        }
        key
    }

    /// Makes a variable for each hole of a key, and fills the key with them.
    pub(super) fn name_holes(&mut self, key: &Key, binders: &[Binder]) -> (Vec<LocVar>, Vec<Arg>) {
        let mut params = Vec::with_capacity(key.passed.len());
        for (number, passed) in (0..).zip(&key.passed) {
            let hole = self.out.types.stand_in(Loc::Param(number), passed.sort());
            let binder = key.args.iter().position(|&arg| arg == hole).map(|index| binders[index]);
            let name = binder.map_or_else(|| format!("m{}", number + 1), |binder| self.name(binder));
            params.push(self.out.types.new_variable(name, passed.sort()));
        }
        let mentions = self.mentions(&params);
        (params, key.args.iter().map(|&arg| self.out.types.fill_holes(arg, &mentions)).collect())
    }

    pub(super) fn name(&self, binder: Binder) -> String {
        match binder {
            Binder::Loc(var) => self.core.loc_vars[var].name.clone(),
            Binder::Type(var) => self.core.ty_vars[var].name.clone(),
        }
    }

    pub(super) fn mentions(&mut self, vars: &[LocVar]) -> Vec<Arg> {
        vars.iter().map(|&var| self.out.types.mention(var)).collect()
    }
}

/// The dynamic locations that must be tested.
pub(super) fn tested(args: &[Arg], passing: &[Passing]) -> Vec<LocVar> {
    let variable =
        |pair| if let (&Arg::Loc(Loc::Var(var)), Passing::Static) = pair { Some(var) } else { None };
    args.iter().zip(passing.iter().copied()).filter_map(variable).collect()
}
