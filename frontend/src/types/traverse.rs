//! Walks over types. Sharing lets a short program build a type of astronomical size, so each walk is
//! bounded, and one that runs out marks the whole arena as overflowed.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::{Instance, Level, Location, LocationNode, Node, Ty, Types};
use crate::core::{Binder, Loc, Type};

/// The unknowns of a type, in order of first occurrence.
#[derive(Default)]
pub struct Unknowns {
    pub locations: Vec<Location>,
    pub types: Vec<Ty>,
}

impl Types {
    pub(super) fn begin_walk(&mut self) {
        self.steps = 0;
    }

    /// Whether the walk may go on.
    pub(super) fn step(&mut self, depth: usize) -> bool {
        self.steps += 1;
        self.overflowed |= self.steps > Type::MAX_SIZE || depth > Type::MAX_DEPTH;
        !self.overflowed
    }

    /// Visits the root of every type and location inside `ty`, itself included.
    pub(super) fn walk<Stop>(
        &mut self,
        ty: Ty,
        depth: usize,
        visit: &mut impl FnMut(&mut Types, Instance) -> ControlFlow<Stop>,
    ) -> ControlFlow<Stop> {
        if !self.step(depth) {
            return ControlFlow::Continue(());
        }
        let ty = self.root(ty);
        visit(self, Instance::Ty(ty))?;
        match self.nodes[ty] {
            Node::Applied(_, locations, arguments) => {
                for index in 0..locations.len(&self.location_pool) {
                    let location = self.location_root(locations.as_slice(&self.location_pool)[index]);
                    visit(self, Instance::Location(location))?;
                }
                (0..arguments.len(&self.ty_pool)).try_for_each(|index| {
                    self.walk(arguments.as_slice(&self.ty_pool)[index], depth + 1, visit)
                })
            }
            Node::Forall(_, body) => self.walk(body, depth + 1, visit),
            _ => ControlFlow::Continue(()),
        }
    }

    fn for_each_part(&mut self, ty: Ty, mut visit: impl FnMut(&mut Types, Instance)) {
        self.begin_walk();
        let ControlFlow::<std::convert::Infallible>::Continue(()) = self.walk(ty, 0, &mut |types, part| {
            visit(types, part);
            ControlFlow::Continue(())
        });
    }

    /// Those of at least this level.
    pub fn unknowns(&mut self, ty: Ty, floor: Level) -> Unknowns {
        let mut found = Unknowns::default();
        let (mut seen_types, mut seen_locations) = (FxHashSet::default(), FxHashSet::default());
        self.for_each_part(ty, |types, part| match part {
            Instance::Ty(ty) => {
                if matches!(types.nodes[ty], Node::Unknown { level, .. } if level >= floor)
                    && seen_types.insert(ty)
                {
                    found.types.push(ty);
                }
            }
            Instance::Location(location) => {
                if matches!(types.locations[location], LocationNode::Unknown { level, .. } if level >= floor)
                    && seen_locations.insert(location)
                {
                    found.locations.push(location);
                }
            }
        });
        found
    }

    /// Makes the unknowns of `ty` belong to the scope at this level, or to one further out.
    pub fn move_out(&mut self, ty: Ty, target: Level) {
        self.for_each_part(ty, |types, part| types.lower_level(part, target));
    }

    pub fn has_quantifier(&mut self, ty: Ty) -> bool {
        let mut found = false;
        self.for_each_part(ty, |types, part| {
            found |= matches!(part, Instance::Ty(ty) if matches!(types.nodes[ty], Node::Forall(..)));
        });
        found
    }

    /// The type with a binder of its own for each quantifier, as if it had been written out. Later passes tell
    /// quantifiers apart by their binders.
    pub fn with_fresh_binders(&mut self, ty: Ty) -> Ty {
        if !self.has_quantifier(ty) || self.overflowed {
            return ty;
        }
        match self.node(ty) {
            Node::Applied(head, locations, arguments) => {
                let locations = SmallList::from_slice(locations.as_slice(&self.location_pool));
                let mut arguments = SmallList::from_slice(arguments.as_slice(&self.ty_pool));
                arguments.iter_mut().for_each(|argument| *argument = self.with_fresh_binders(*argument));
                self.applied(head, &locations, &arguments)
            }
            Node::Forall(binder, body) => {
                let copy = self.copy_binder(binder, self.variable(binder).level);
                let (mention, body) = (self.mention(copy), self.with_fresh_binders(body));
                let body = self.substitute(body, &[(binder, mention)]);
                self.add(Node::Forall(copy, body))
            }
            _ => ty,
        }
    }

    /// The same type if nothing in it is replaced.
    pub fn substitute(&mut self, ty: Ty, replacements: &[(Binder, Instance)]) -> Ty {
        if replacements.is_empty() {
            return ty;
        }
        self.begin_walk();
        self.substitute_at(ty, replacements, 0)
    }

    fn substitute_at(&mut self, ty: Ty, replacements: &[(Binder, Instance)], depth: usize) -> Ty {
        let find = |binder: Binder| replacements.iter().rfind(|pair| pair.0 == binder).map(|pair| pair.1);
        if !self.step(depth) {
            return Ty::ERROR;
        }
        match self.node(ty) {
            Node::Error | Node::Unknown { .. } | Node::Link(_) => ty,
            Node::Var(var) => match find(Binder::Type(var)) {
                Some(Instance::Ty(replacement)) => replacement,
                _ => ty,
            },
            Node::Applied(head, old_locations, old_arguments) => {
                let replace = |&location: &Location| match self.known_loc(location) {
                    Some((Loc::Var(var), _))
                        if let Some(Instance::Location(new)) = find(Binder::Loc(var)) =>
                    {
                        new
                    }
                    _ => location,
                };
                let locations: SmallList<Location> =
                    old_locations.as_slice(&self.location_pool).iter().map(replace).collect();
                let mut arguments = SmallList::from_slice(old_arguments.as_slice(&self.ty_pool));
                for argument in &mut arguments {
                    *argument = self.substitute_at(*argument, replacements, depth + 1);
                }
                let same = *locations == *old_locations.as_slice(&self.location_pool)
                    && *arguments == *old_arguments.as_slice(&self.ty_pool);
                if same { ty } else { self.applied(head, &locations, &arguments) }
            }
            Node::Forall(binder, body) => {
                let unshadowed: Vec<_> =
                    replacements.iter().copied().filter(|pair| pair.0 != binder).collect();
                let replaced = self.substitute_at(body, &unshadowed, depth + 1);
                if replaced == body { ty } else { self.add(Node::Forall(binder, replaced)) }
            }
        }
    }
}

type SmallList<T> = smallvec::SmallVec<[T; 4]>;
