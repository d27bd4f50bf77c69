//! Unification. One that fails changes nothing, so a caller may try one and then something else.

use std::ops::ControlFlow::{self, Break, Continue};

use cranelift_entity::{EntityRef, SecondaryMap};

use super::{Head, Instance, Level, Location, LocationNode, Node, Occurrence, Ty, Types};
use crate::core::{Binder, Builtin, Loc};

/// Why two types differ. Each pair has the part that was found, then the part that was expected.
#[derive(Clone, Copy)]
pub enum Conflict {
    Shapes(Ty, Ty),
    Locations(Location, Location),
    NotNumber,
    Infinite,
    /// An unknown would have to be a type with a quantifier in it.
    Polymorphic,
    /// An unknown from outside this variable's quantifier would have to mention it.
    Escapes(Binder),
}

pub(super) enum Undo {
    Ty(Ty, Node),
    Location(Location, LocationNode),
}

/// Of two unknowns being joined, the one to stay a root and the one to link to it, so that chains stay short.
fn by_rank<Id: EntityRef>(ranks: &mut SecondaryMap<Id, u8>, one: Id, other: Id) -> (Id, Id) {
    let (root, linked) = if ranks[one] > ranks[other] { (one, other) } else { (other, one) };
    ranks[root] = ranks[root].max(ranks[linked].saturating_add(1));
    (root, linked)
}

impl Types {
    pub fn unify(&mut self, found: Ty, expected: Ty) -> Result<(), Conflict> {
        self.transaction(|types| types.unify_at(found, expected, 0))
    }

    pub fn unify_locations(&mut self, found: Location, expected: Location) -> Result<(), Conflict> {
        self.transaction(|types| types.unify_location_roots(found, expected))
    }

    fn transaction(
        &mut self,
        attempt: impl FnOnce(&mut Types) -> ControlFlow<Conflict>,
    ) -> Result<(), Conflict> {
        self.trail.clear();
        self.begin_walk();
        let Break(conflict) = attempt(self) else { return Ok(()) };
        while let Some(undo) = self.trail.pop() {
            match undo {
                Undo::Ty(ty, node) => self.nodes[ty] = node,
                Undo::Location(location, node) => self.locations[location] = node,
            }
        }
        Err(conflict)
    }

    /// Overwrites a root, with no check.
    pub fn set(&mut self, ty: Ty, node: Node) {
        self.trail.push(Undo::Ty(ty, std::mem::replace(&mut self.nodes[ty], node)));
    }

    /// Overwrites a root, with no check.
    pub fn set_location(&mut self, location: Location, node: LocationNode) {
        self.trail.push(Undo::Location(location, std::mem::replace(&mut self.locations[location], node)));
    }

    pub(super) fn lower_level(&mut self, part: Instance, target: Level) {
        match part {
            Instance::Ty(ty) => match self.nodes[ty] {
                Node::Unknown { level, numeric } if level > target => {
                    self.set(ty, Node::Unknown { level: target, numeric });
                }
                _ => {}
            },
            Instance::Location(location) => match self.locations[location] {
                LocationNode::Unknown { level, first } if level > target => {
                    self.set_location(location, LocationNode::Unknown { level: target, first });
                }
                _ => {}
            },
        }
    }

    fn unify_at(&mut self, found: Ty, expected: Ty, depth: usize) -> ControlFlow<Conflict> {
        let (found, expected) = (self.root(found), self.root(expected));
        if found == expected || !self.step(depth) {
            return Continue(());
        }
        match (self.nodes[found], self.nodes[expected]) {
            (Node::Unknown { level: one, numeric: a }, Node::Unknown { level: other, numeric: b }) => {
                let (root, linked) = by_rank(&mut self.ranks, found, expected);
                self.set(root, Node::Unknown { level: one.min(other), numeric: a || b });
                self.set(linked, Node::Link(root));
                Continue(())
            }
            (Node::Unknown { level, numeric }, _) => self.solve(found, level, numeric, expected),
            (_, Node::Unknown { level, numeric }) => self.solve(expected, level, numeric, found),
            (Node::Error, _) | (_, Node::Error) => Continue(()),
            (Node::Var(one), Node::Var(other)) if one == other => Continue(()),
            (
                Node::Applied(head, locations, arguments),
                Node::Applied(other, other_locations, other_arguments),
            ) if head == other && arguments.len(&self.ty_pool) == other_arguments.len(&self.ty_pool) => {
                for index in 0..locations.len(&self.location_pool) {
                    let [found, expected] =
                        [locations, other_locations].map(|list| list.as_slice(&self.location_pool)[index]);
                    self.unify_location_roots(found, expected)?;
                }
                (0..arguments.len(&self.ty_pool)).try_for_each(|index| {
                    let [found, expected] =
                        [arguments, other_arguments].map(|list| list.as_slice(&self.ty_pool)[index]);
                    self.unify_at(found, expected, depth + 1)
                })
            }
            (Node::Forall(binder, body), Node::Forall(other, other_body))
                if binder.is_loc() == other.is_loc() =>
            {
                let rigid = self.copy_binder(other, Level::MAX);
                let rigid = self.mention(rigid);
                let steps = self.steps;
                let [body, other_body] = [(binder, body), (other, other_body)]
                    .map(|(binder, body)| self.substitute(body, &[(binder, rigid)]));
                self.steps += steps;
                self.unify_at(body, other_body, depth + 1)
            }
            _ => Break(Conflict::Shapes(found, expected)),
        }
    }

    fn solve(&mut self, unknown: Ty, level: Level, numeric: bool, solution: Ty) -> ControlFlow<Conflict> {
        let is_number = matches!(self.head(solution), Some(Head::Builtin(Builtin::Int | Builtin::Float)));
        if numeric && !is_number && !self.is_error(solution) {
            return Break(Conflict::NotNumber);
        }
        self.walk(solution, 0, &mut |types, part| {
            types.lower_level(part, level);
            match part {
                Instance::Ty(ty) if ty == unknown => Break(Conflict::Infinite),
                Instance::Ty(ty) => match types.nodes[ty] {
                    Node::Forall(..) => Break(Conflict::Polymorphic),
                    Node::Var(var) => types.require_in_scope(Binder::Type(var), level),
                    _ => Continue(()),
                },
                Instance::Location(location) => types.require_location_in_scope(location, level),
            }
        })?;
        // After an overflow the occurs check is incomplete, and a link might close a cycle.
        self.set(unknown, if self.overflowed { Node::Error } else { Node::Link(solution) });
        Continue(())
    }

    fn require_in_scope(&self, binder: Binder, level: Level) -> ControlFlow<Conflict> {
        if self.variable(binder).level > level { Break(Conflict::Escapes(binder)) } else { Continue(()) }
    }

    pub(super) fn require_location_in_scope(
        &self,
        location: Location,
        level: Level,
    ) -> ControlFlow<Conflict> {
        match self.known_loc(location) {
            Some((Loc::Var(var), _)) => self.require_in_scope(Binder::Loc(var), level),
            _ => Continue(()),
        }
    }

    fn unify_location_roots(&mut self, found: Location, expected: Location) -> ControlFlow<Conflict> {
        let (found, expected) = (self.location_root(found), self.location_root(expected));
        match (self.locations[found], self.locations[expected]) {
            _ if found == expected => {}
            (
                LocationNode::Unknown { level: one, first: a },
                LocationNode::Unknown { level: other, first: b },
            ) => {
                let (root, linked) = by_rank(&mut self.location_ranks, found, expected);
                let first = if b.offset < a.offset { b } else { a };
                self.set_location(root, LocationNode::Unknown { level: one.min(other), first });
                self.set_location(linked, LocationNode::Link(root));
            }
            (LocationNode::Unknown { level, .. }, _) => {
                self.require_location_in_scope(expected, level)?;
                self.set_location(found, LocationNode::Link(expected));
            }
            (_, LocationNode::Unknown { .. }) => return self.unify_location_roots(expected, found),
            (LocationNode::Known(one, _), LocationNode::Known(other, _)) if one == other => {}
            _ => return Break(Conflict::Locations(found, expected)),
        }
        Continue(())
    }

    /// Notes that a location, if still unknown, also occurs here.
    pub fn note_occurrence(&mut self, location: Location, occurrence: Occurrence) {
        let location = self.location_root(location);
        if let LocationNode::Unknown { first, .. } = &mut self.locations[location]
            && occurrence.offset < first.offset
        {
            *first = occurrence;
        }
    }
}
