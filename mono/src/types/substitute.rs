//! Substitution for the variables and holes of a type.

use super::{Arg, ClassId, Head, Loc, LocVar, Mentions, Node, Ty, Types};

impl Types {
    /// The body of a quantified type at an argument for each of its variables.
    pub fn instantiate(&mut self, forall: Ty, args: &[Arg]) -> Ty {
        let replace = |name, depth| match name {
            Loc::Bound(index) if index >= depth => Some(args[(index - depth) as usize]),
            _ => None,
        };
        self.rewrite(self.node(forall).args[0], 0, &|mentions, depth| mentions.depth > depth, &mut {
            replace
        })
    }

    /// The quantified type whose body at `vars` is `body`.
    pub(crate) fn generalise(&mut self, class: ClassId, vars: &[LocVar], body: Ty) -> Ty {
        let mut close = |name, depth| {
            let index = vars.iter().position(|&var| name == Loc::Var(var))?;
            Some(Arg::Loc(Loc::Bound(depth + index as u32)))
        };
        let body = self.rewrite(body, 0, &|mentions, _| mentions.variables, &mut close);
        self.make(Head::Forall(class), [], [body])
    }

    /// A field of a data type's declaration, at that type's arguments.
    pub fn fill(&mut self, ty: Ty, locs: &[Loc], args: &[Ty]) -> Ty {
        if !self.nodes[ty].1.placeholders {
            return ty;
        }
        let Node { head, locs: mut own, args: mut parts } = self.node(ty).clone();
        if let Head::Param(index) = head {
            return args[index as usize];
        }
        for loc in &mut own {
            if let Loc::Param(index) = *loc {
                *loc = locs[index as usize];
            }
        }
        parts.iter_mut().for_each(|part| *part = self.fill(*part, locs, args));
        self.make(head, own, parts)
    }

    /// The argument with `args` in its holes.
    pub(crate) fn fill_holes(&mut self, arg: Arg, args: &[Arg]) -> Arg {
        let mut replace =
            |name, _| if let Loc::Param(index) = name { Some(args[index as usize]) } else { None };
        match arg {
            Arg::Loc(loc) => replace(loc, 0).unwrap_or(arg),
            Arg::Type(ty) => {
                Arg::Type(self.rewrite(ty, 0, &|mentions, _| mentions.placeholders, &mut replace))
            }
        }
    }

    /// Replaces the variables for which `replace` gives something, from left to right. A location in place of a
    /// type variable only renames it.
    pub fn substitute(&mut self, ty: Ty, mut replace: impl FnMut(LocVar) -> Option<Arg>) -> Ty {
        let mut replace = |name, _| if let Loc::Var(var) = name { replace(var) } else { None };
        self.rewrite(ty, 0, &|mentions, _| mentions.variables, &mut replace)
    }

    pub fn substitute_arg(&mut self, arg: Arg, mut replace: impl FnMut(LocVar) -> Option<Arg>) -> Arg {
        match arg {
            Arg::Loc(Loc::Var(var)) => replace(var).unwrap_or(arg),
            Arg::Loc(_) => arg,
            Arg::Type(ty) => Arg::Type(self.substitute(ty, replace)),
        }
    }

    /// The type with one hole for all its free locations, and no names for its opaque parts.
    pub fn erase(&mut self, ty: Ty) -> Ty {
        let mut blank = |name, _| (!matches!(name, Loc::Bound(_))).then_some(Arg::Loc(Loc::Param(0)));
        self.rewrite(ty, 0, &|mentions, _| mentions.places > 0, &mut blank)
    }

    /// `replace` is asked about each location and bound type, with the number of variables bound around it.
    fn rewrite(
        &mut self,
        ty: Ty,
        depth: u32,
        enter: &impl Fn(Mentions, u32) -> bool,
        replace: &mut impl FnMut(Loc, u32) -> Option<Arg>,
    ) -> Ty {
        if !enter(self.nodes[ty].1, depth) {
            return ty;
        }
        let Node { head, mut locs, mut args } = self.node(ty).clone();
        if let Head::Bound(index) = head
            && let Some(Arg::Type(replacement)) = replace(Loc::Bound(index), depth)
        {
            return replacement;
        }
        for loc in &mut locs {
            match replace(*loc, depth) {
                Some(Arg::Type(replacement)) => return replacement,
                Some(Arg::Loc(replacement)) => *loc = replacement,
                None => {}
            }
        }
        let depth = depth + self.binders(head);
        args.iter_mut().for_each(|arg| *arg = self.rewrite(*arg, depth, enter, replace));
        self.make(head, locs, args)
    }
}
