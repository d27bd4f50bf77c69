//! The tiers that the program's code gives each location variable, and those that name each constant.
//!
//! This serves warnings only: it does not follow an abstraction that is passed as a value.

use rustc_hash::{FxHashMap, FxHashSet};

use super::walk::{CLIENT, Context, Instantiations, named_global, user_globals, walk};
use crate::core::{Binder, Definition, ExprKind, GlobalId, Loc, Program, Tier};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Loc(Loc),
    Global(GlobalId),
}

pub struct Tiers(FxHashSet<(Node, Tier)>);

impl Tiers {
    pub fn of(program: &Program) -> Tiers {
        let mut edges = FxHashMap::<Node, Vec<Node>>::default();
        edges.insert(Node::Loc(CLIENT), program.main().map(Node::Global).into_iter().collect());
        let mut instantiations = Instantiations::new(program);
        for (id, global) in user_globals(program) {
            walk(program, id, &mut |expr, Context { loc, lambda, .. }| {
                for (instantiation, binder) in instantiations.of(expr) {
                    if let (ExprKind::LocApp(_, given), Some(Binder::Loc(var))) =
                        (&instantiation.kind, binder)
                    {
                        edges.entry(Node::Loc(*given)).or_default().push(Node::Loc(Loc::Var(var)));
                    }
                }
                let is_part = lambda.is_none() && matches!(global.definition, Definition::Constant(_));
                if let Some(named) = named_global(expr) {
                    let user = if is_part { Node::Global(id) } else { Node::Loc(loc) };
                    edges.entry(user).or_default().push(Node::Global(named));
                }
            });
        }
        let mut pending = Vec::from(Tier::BOTH.map(|tier| (Node::Loc(Loc::Tier(tier)), tier)));
        let mut reached = FxHashSet::default();
        while let Some((node, tier)) = pending.pop() {
            if reached.insert((node, tier)) {
                pending.extend(edges.get(&node).into_iter().flatten().map(|&next| (next, tier)));
            }
        }
        Tiers(reached)
    }

    pub fn may_be(&self, loc: Loc, tier: Tier) -> bool {
        self.0.contains(&(Node::Loc(loc), tier))
    }

    pub fn is_named_on(&self, global: GlobalId, tier: Tier) -> bool {
        self.0.contains(&(Node::Global(global), tier))
    }
}
