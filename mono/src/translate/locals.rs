//! Instances of local polymorphic and recursive values.
//!
//! Each instance is built where the value is written, since a closure is sealed or not by where it was
//! made. So it takes no location parameters: it is made for constants, or for the dynamic locations of the
//! top-level instance around it.

use rpcc_frontend::core::{self, LocalId};
use rustc_hash::FxHashMap;

use super::scope::{Meaning, ScopeId};
use super::{Task, Translator, given};
use crate::Dispatch;
use crate::ir::{ExprId, Group, GroupId, Var, VarId};
use crate::types::{Arg, Loc};

rpcc_frontend::ids! { pub(super) SchemeId "scheme" }

pub(super) struct Scheme<'a> {
    local: LocalId,
    pub value: &'a core::Expr,
    pub binders: usize,
    scope: ScopeId,
    group: GroupId,
    instances: FxHashMap<Vec<Arg>, VarId>,
}

impl<'a> Translator<'a> {
    pub(super) fn declare_scheme(
        &mut self,
        local: LocalId,
        value: &'a core::Expr,
        recursive: bool,
        scope: ScopeId,
    ) -> GroupId {
        let mut binders = 0;
        let mut inner = value;
        while let Some((_, body)) = super::expr::abstraction(inner) {
            binders += 1;
            inner = body;
        }
        let group = self.out.groups.push(Group { recursive, bindings: Vec::new() });
        let instances = FxHashMap::default();
        let scheme = self.schemes.push(Scheme { local, value, binders, scope, group, instances });
        self.define(scope, local, Meaning::Scheme(scheme));
        group
    }

    /// A local value at an argument for each of its binders.
    pub(super) fn local_instance(&mut self, scheme: SchemeId, args: Vec<Arg>) -> VarId {
        if let Some(&known) = self.schemes[scheme].instances.get(&args) {
            return known;
        }
        let Scheme { local, value, scope, group, .. } = self.schemes[scheme];
        let general = self.ty(&value.ty, scope);
        let ty = self.applied_type(general, &given(&args));
        let var = self.out.vars.push(Var { name: self.core.locals[local].name.clone(), ty });
        let place = self.unit(value.span);
        self.out.exprs[place].ty = ty;
        self.out.groups[group].bindings.push((var, place));
        self.schemes[scheme].instances.insert(args.clone(), var);
        if self.count(self.scopes[scope].owner, usize::from(!args.is_empty())) {
            self.tasks.push_back(Task::Local { scheme, args, place });
        }
        var
    }

    pub(super) fn local_body(&mut self, scheme: SchemeId, args: Vec<Arg>, place: ExprId) {
        if self.options.dispatch == Dispatch::MonoEager {
            self.ask_for_neighbours(scheme, &args);
        }
        let Scheme { value, scope, .. } = self.schemes[scheme];
        let body = self.applied(value, args, self.out.exprs[place].ty, scope);
        self.out.exprs[place].kind = self.out.exprs[body].kind.clone();
    }

    /// Asks for each instance that differs in one location, and so in the end for all.
    fn ask_for_neighbours(&mut self, scheme: SchemeId, args: &[Arg]) {
        for (index, arg) in args.iter().enumerate() {
            if let Arg::Loc(Loc::Tier(tier)) = arg {
                let mut neighbour = args.to_vec();
                neighbour[index] = Arg::Loc(Loc::Tier(tier.other()));
                self.local_instance(scheme, neighbour);
            }
        }
    }
}
