//! Instances of local polymorphic and recursive values.
//!
//! Each instance is built where the value is written, since a closure is sealed or not by where it was made. An
//! instance that takes arguments at run time is an abstraction.

use rpcc_frontend::Span;
use rpcc_frontend::core::{self, Binder, LocalId};
use rustc_hash::FxHashMap;

use super::budget::Subject;
use super::keys::{Key, tested};
use super::scope::{Lifting, Meaning, ScopeId};
use super::{Task, Translator, given};
use crate::ir::{ExprId, ExprKind, Group, GroupId, Stmt, Var, VarId};
use crate::options::Dispatch;
use crate::types::{Arg, Loc, LocVar, Ty};

rpcc_frontend::ids! { pub(super) SchemeId "scheme" }

pub(super) struct Scheme<'a> {
    local: LocalId,
    value: &'a core::Expr,
    pub binders: Vec<Binder>,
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
        let mut binders = Vec::new();
        let mut inner = value;
        while let Some((binder, body)) = super::expr::abstraction(inner) {
            binders.push(binder);
            inner = body;
        }
        let group = self.out.groups.push(Group { recursive, bindings: Vec::new() });
        let instances = FxHashMap::default();
        let scheme = self.schemes.push(Scheme { local, value, binders, scope, group, instances });
        self.define(scope, local, Meaning::Scheme(scheme));
        group
    }

    /// A local value at an argument for each of its binders.
    pub(super) fn local(
        &mut self,
        scheme: SchemeId,
        args: &[Arg],
        ty: Ty,
        scope: ScopeId,
        span: Span,
    ) -> ExprId {
        let Scheme { value, scope: home, ref binders, .. } = self.schemes[scheme];
        let written =
            binders.iter().zip(args).map(|(&binder, &arg)| (binder, self.quantifiers.kind(binder), arg));
        let written: Vec<_> = written.collect();
        let passing = self.passing(Subject::Local(value), value, self.locations(home), written.into_iter());
        let hidden = self.bound_between(scope, home);
        self.by_cases(&tested(args, &passing), args, ty, scope, span, &mut |this, args, ty| {
            let key = this.key(args, &passing, |var| !hidden.contains(&var));
            let var = this.local_instance(scheme, &key);
            if key.passed.is_empty() {
                return this.push(ExprKind::Var(var), ty, span);
            }
            let abstraction = this.push(ExprKind::Var(var), this.out.vars[var].ty, span);
            this.push(ExprKind::Instantiate(abstraction, key.passed), ty, span)
        })
    }

    fn local_instance(&mut self, scheme: SchemeId, key: &Key) -> VarId {
        if let Some(&known) = self.schemes[scheme].instances.get(&key.args) {
            return known;
        }
        let Scheme { local, value, scope, group, .. } = self.schemes[scheme];
        let (params, args) = self.name_holes(key, &self.schemes[scheme].binders.clone());
        let general = self.ty(&value.ty, scope);
        let mut ty = self.applied_type(general, &given(&args));
        if !params.is_empty() {
            ty = self.dynamic_type(&params, ty);
        }
        let var =
            self.out.vars.push(Var { name: self.core.locals[local].name.clone(), args: args.clone(), ty });
        let slot = self.unit(value.span);
        self.out.exprs[slot].ty = ty;
        self.out.groups[group].bindings.push((var, slot));
        self.schemes[scheme].instances.insert(key.args.clone(), var);
        if self.count(self.scopes[scope].owner, usize::from(!args.is_empty())) {
            self.tasks.push_back(Task::Local { scheme, args, params, slot });
        }
        var
    }

    pub(super) fn local_body(&mut self, scheme: SchemeId, args: Vec<Arg>, params: Vec<LocVar>, slot: ExprId) {
        let Scheme { value, scope, .. } = self.schemes[scheme];
        let ty = self.out.exprs[slot].ty;
        if params.is_empty() {
            if self.options.dispatch == Dispatch::MonoEager {
                self.ask_for_neighbours(scheme, &args);
            }
            let body = self.applied(value, args, ty, scope);
            self.out.exprs[slot].kind = self.out.exprs[body].kind.clone();
            return;
        }
        let is_lambda = matches!(value.erased().kind, core::ExprKind::Lam { .. });
        let group =
            (!is_lambda).then(|| self.out.groups.push(Group { recursive: false, bindings: Vec::new() }));
        let lifting = group.map(|group| Lifting { group, variables: params.clone() });
        let inner = self.abstraction_scope(scope, params.clone(), lifting);
        let mentions = self.mentions(&params);
        let body_ty = self.out.types.instantiate(ty, &mentions);
        let abstraction = ExprKind::Abstract(params, self.applied(value, args, body_ty, inner));
        self.leave(inner);
        self.out.exprs[slot].kind = match group {
            Some(group) => ExprKind::Block(vec![Stmt::Group(group)], self.push(abstraction, ty, value.span)),
            None => abstraction,
        };
    }

    /// Asks for each instance that differs in one location, and so in the end for all.
    fn ask_for_neighbours(&mut self, scheme: SchemeId, args: &[Arg]) {
        for (index, arg) in args.iter().enumerate() {
            if let Arg::Loc(Loc::Tier(tier)) = arg {
                let mut neighbour = Key { args: args.to_vec(), passed: Vec::new() };
                neighbour.args[index] = Arg::Loc(Loc::Tier(tier.other()));
                self.local_instance(scheme, &neighbour);
            }
        }
    }
}
