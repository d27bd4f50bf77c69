//! Unification. One that fails changes nothing, so a caller may try one and then something else.

use std::ops::ControlFlow::{self, Break, Continue};

use cranelift_entity::{EntityRef, SecondaryMap};

use super::{Head, Instance, Level, Node, Occurrence, Place, PlaceNode, Ty, Types};
use crate::core::{Binder, Builtin, Loc};

/// Why two types differ. Each pair has the part that was found, then the part that was expected.
#[derive(Clone, Copy)]
pub enum Conflict {
    Shapes(Ty, Ty),
    Places(Place, Place),
    NotNumber,
    Infinite,
    /// An unknown would have to be a type with a quantifier in it.
    Polymorphic,
    /// An unknown from outside this variable's quantifier would have to mention it.
    Escapes(Binder),
}

pub(super) enum Undo {
    Ty(Ty, Node),
    Place(Place, PlaceNode),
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

    pub fn unify_places(&mut self, found: Place, expected: Place) -> Result<(), Conflict> {
        self.transaction(|types| types.unify_place_roots(found, expected))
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
                Undo::Place(place, node) => self.places[place] = node,
            }
        }
        Err(conflict)
    }

    /// Overwrites a root, with no check.
    pub fn set(&mut self, ty: Ty, node: Node) {
        self.trail.push(Undo::Ty(ty, std::mem::replace(&mut self.nodes[ty], node)));
    }

    /// Overwrites a root, with no check.
    pub fn set_place(&mut self, place: Place, node: PlaceNode) {
        self.trail.push(Undo::Place(place, std::mem::replace(&mut self.places[place], node)));
    }

    pub(super) fn lower_level(&mut self, part: Instance, target: Level) {
        match part {
            Instance::Ty(ty) => match self.nodes[ty] {
                Node::Unknown { level, numeric } if level > target => {
                    self.set(ty, Node::Unknown { level: target, numeric });
                }
                _ => {}
            },
            Instance::Place(place) => match self.places[place] {
                PlaceNode::Unknown { level, first } if level > target => {
                    self.set_place(place, PlaceNode::Unknown { level: target, first });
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
            (Node::Applied(head, places, arguments), Node::Applied(other, other_places, other_arguments))
                if head == other && arguments.len(&self.ty_pool) == other_arguments.len(&self.ty_pool) =>
            {
                for index in 0..places.len(&self.place_pool) {
                    let [found, expected] =
                        [places, other_places].map(|list| list.as_slice(&self.place_pool)[index]);
                    self.unify_place_roots(found, expected)?;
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
                Instance::Place(place) => types.require_place_in_scope(place, level),
            }
        })?;
        // After an overflow the occurs check is incomplete, and a link might close a cycle.
        self.set(unknown, if self.overflowed { Node::Error } else { Node::Link(solution) });
        Continue(())
    }

    fn require_in_scope(&self, binder: Binder, level: Level) -> ControlFlow<Conflict> {
        if self.variable(binder).level > level { Break(Conflict::Escapes(binder)) } else { Continue(()) }
    }

    pub(super) fn require_place_in_scope(&self, place: Place, level: Level) -> ControlFlow<Conflict> {
        match self.location(place) {
            Some((Loc::Var(var), _)) => self.require_in_scope(Binder::Loc(var), level),
            _ => Continue(()),
        }
    }

    fn unify_place_roots(&mut self, found: Place, expected: Place) -> ControlFlow<Conflict> {
        let (found, expected) = (self.place_root(found), self.place_root(expected));
        match (self.places[found], self.places[expected]) {
            _ if found == expected => {}
            (PlaceNode::Unknown { level: one, first: a }, PlaceNode::Unknown { level: other, first: b }) => {
                let (root, linked) = by_rank(&mut self.place_ranks, found, expected);
                let first = if b.offset < a.offset { b } else { a };
                self.set_place(root, PlaceNode::Unknown { level: one.min(other), first });
                self.set_place(linked, PlaceNode::Link(root));
            }
            (PlaceNode::Unknown { level, .. }, _) => {
                self.require_place_in_scope(expected, level)?;
                self.set_place(found, PlaceNode::Link(expected));
            }
            (_, PlaceNode::Unknown { .. }) => return self.unify_place_roots(expected, found),
            (PlaceNode::Known(one, _), PlaceNode::Known(other, _)) if one == other => {}
            _ => return Break(Conflict::Places(found, expected)),
        }
        Continue(())
    }

    /// Notes that a location, if still unknown, also occurs here.
    pub fn note_occurrence(&mut self, place: Place, occurrence: Occurrence) {
        let place = self.place_root(place);
        if let PlaceNode::Unknown { first, .. } = &mut self.places[place]
            && occurrence.offset < first.offset
        {
            *first = occurrence;
        }
    }
}
