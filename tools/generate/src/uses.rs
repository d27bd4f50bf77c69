//! The forms that use what is in scope: variables, instantiations and applications.

use crate::scope::{Generator, Origin, Variable};
use crate::types::{Binder, Substitution, Type};

/// A way to use a variable: how many quantifiers and arrows to pass, and what the wanted type says of the former.
#[derive(Clone)]
struct Spine {
    head: Variable,
    length: usize,
    solved: Substitution,
}

impl Generator {
    pub fn variable(&mut self, ty: &Type) -> Option<String> {
        self.pick_near(&self.own(|other| other == ty)).map(|variable| variable.name)
    }

    /// A variable applied to whatever makes its result the wanted type.
    pub fn application(&mut self, wanted: &Type, size: usize, from_library: bool) -> Option<String> {
        let is_library = |variable: &&Variable| matches!(variable.origin, Origin::Library | Origin::Inferred);
        let heads = if from_library {
            self.variables.iter().filter(is_library).cloned().collect()
        } else {
            self.own(|_| true)
        };
        let spines: Vec<Spine> = heads.into_iter().flat_map(|head| spines(head, wanted)).collect();
        let spine = if from_library { self.choices.try_pick(&spines) } else { self.pick_near(&spines) }?;
        self.apply(spine, size).map(|(text, _)| text)
    }

    /// Some function of the program's own, most often with all its arguments, and the type of the result.
    pub fn any_application(&mut self, size: usize) -> Option<(String, Type)> {
        let head = self.pick_near(&self.own(|ty| matches!(ty, Type::Fun(..) | Type::Forall(..))))?;
        let all = results(&head.ty).count() - 1;
        let length = if self.choices.one_in(5) { 1 + self.choices.below(all) } else { all };
        self.apply(Spine { head, length, solved: Vec::new() }, size)
    }

    /// The variable with all its arguments, and the type of the result.
    pub fn full_application(&mut self, name: &str, ty: &Type, size: usize) -> Option<(String, Type)> {
        let head = Variable { name: name.to_owned(), ty: ty.clone(), origin: Origin::Declared };
        self.apply(Spine { length: results(ty).count() - 1, head, solved: Vec::new() }, size)
    }

    fn apply(&mut self, Spine { head, length, mut solved }: Spine, size: usize) -> Option<(String, Type)> {
        let may_infer = head.origin == Origin::Inferred || !self.stays_on_server && self.choices.one_in(3);
        let (mut ty, mut is_inferable) = (head.ty.clone(), true);
        let (mut explicit, mut implicit) = (head.name.clone(), head.name.clone());
        for _ in 0..length {
            ty = match ty {
                Type::Forall(binder, body) => {
                    let known = solved.iter().position(|(number, _)| *number == binder.number());
                    let argument =
                        known.map_or_else(|| self.argument(binder), |index| solved.remove(index).1);
                    is_inferable &= !argument.is_polymorphic();
                    explicit += &argument.as_argument();
                    body.substitute(&[(binder.number(), argument)])
                }
                Type::Fun(param, _, result) => {
                    let argument = self.expression(&param, size / 3);
                    explicit += &format!(" {argument}");
                    implicit += &format!(" ({argument} : {param})");
                    *result
                }
                _ => unreachable!("a spine is no longer than its head's type"),
            };
        }
        if may_infer && is_inferable && !ty.is_polymorphic() {
            return Some((format!("({implicit} : {ty})"), ty));
        }
        (head.origin != Origin::Inferred).then(|| (format!("({explicit})"), ty))
    }
}

/// The type, and what is left of it after each argument.
fn results(ty: &Type) -> impl Iterator<Item = &Type> {
    std::iter::successors(Some(ty), |ty| match ty {
        Type::Forall(_, rest) | Type::Fun(_, _, rest) => Some(&**rest),
        _ => None,
    })
}

fn spines(head: Variable, wanted: &Type) -> Vec<Spine> {
    let mut open: Vec<Binder> = Vec::new();
    let mut found = Vec::new();
    for (length, result) in results(&head.ty).enumerate() {
        let mut solved = Vec::new();
        if length > 0 && result.matches(wanted, &open, &mut solved) {
            found.push(Spine { head: head.clone(), length, solved });
        }
        match result {
            // Past a second copy of one binder, a solution could not tell which it is for.
            Type::Forall(binder, _) if open.contains(binder) => break,
            Type::Forall(binder, _) => open.push(*binder),
            _ => {}
        }
    }
    found
}
