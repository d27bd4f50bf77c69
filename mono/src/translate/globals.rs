//! Instances of top-level bindings. Only these take dynamic locations as parameters.

use rpcc_frontend::Span;
use rpcc_frontend::core::{self, Binder, Definition, GlobalId, LocKind, Tier};
use rustc_hash::FxHashMap;

use super::scope::ScopeId;
use super::{Pending, Task, Translator, given, prefix};
use crate::Dispatch;
use crate::ir::{ExprId, ExprKind, Instance, InstanceId, InstanceKind};
use crate::types::{Arg, Head, Loc, LocVar, Ty};

impl<'a> Translator<'a> {
    /// The quantifiers that an instance fixes. A binding that is computed has just one instance.
    pub(super) fn binders(&self, global: GlobalId) -> Vec<Binder> {
        match &self.core.globals[global] {
            core::Global { definition: Definition::Constant(_), ty, .. } => prefix(ty).collect(),
            _ => Vec::new(),
        }
    }

    /// `global` at an argument for each of its binders.
    pub(super) fn global(
        &mut self,
        global: GlobalId,
        args: &[Arg],
        ty: Ty,
        scope: ScopeId,
        span: Span,
    ) -> ExprId {
        if self.options.dispatch == Dispatch::MonoEager {
            let (locs, types): (Vec<_>, _) = args.iter().partition(|arg| matches!(arg, Arg::Loc(_)));
            let instance = self.instance(global, types);
            let pairs =
                self.push(ExprKind::Instance(instance, Vec::new()), self.out.instances[instance].ty, span);
            return self.project(pairs, &locs, ty, scope, span);
        }
        let kinds = self.kinds(global, args);
        let is_fixed = |(arg, kind): (&Arg, &Option<LocKind>)| match (arg, kind) {
            (Arg::Loc(Loc::Var(var)), Some(LocKind::Static)) => Some(*var),
            _ => None,
        };
        let tested: Vec<LocVar> = args.iter().zip(&kinds).filter_map(is_fixed).collect();
        self.by_cases(&tested, args, ty, scope, span, &mut |this, args, ty| {
            let (key, passed) = this.split(args, &kinds);
            let instance = this.instance(global, key);
            this.push(ExprKind::Instance(instance, passed), ty, span)
        })
    }

    /// For each argument, its kind if it is a location that does not simply follow the caller's.
    fn kinds(&mut self, global: GlobalId, args: &[Arg]) -> Vec<Option<LocKind>> {
        let core = self.core;
        let Some(body) = core.globals[global].definition.expr() else { return Vec::new() };
        let mut abstraction = Some(body);
        let mut kinds = Vec::with_capacity(args.len());
        let mut unmarked = Vec::new();
        for (binder, arg) in prefix(&core.globals[global].ty).zip(args) {
            let mut on_abstraction = None;
            abstraction = abstraction.and_then(|expr| match &expr.kind {
                core::ExprKind::LocAbs(var, body) => {
                    on_abstraction = core.loc_vars[*var].kind;
                    Some(&**body)
                }
                core::ExprKind::TyAbs(_, body) => Some(&**body),
                _ => None,
            });
            let (Binder::Loc(var), Arg::Loc(loc)) = (binder, arg) else {
                kinds.push(None);
                continue;
            };
            let kind = self.kind(core.loc_vars[var].kind.or(on_abstraction));
            if kind.is_none() {
                unmarked.push((kinds.len(), if matches!(loc, Loc::Tier(_)) { *loc } else { Loc::Param(0) }));
            }
            kinds.push(kind);
        }
        let locs = unmarked.iter().map(|&(_, loc)| loc).collect();
        if !unmarked.is_empty() && !self.budget.admits(&mut self.location_lists, global, body, locs) {
            unmarked.iter().for_each(|&(index, _)| kinds[index] = Some(LocKind::Dynamic));
        }
        kinds
    }

    /// Splits arguments into an instance's key, with a hole for each dynamic location, and those locations.
    fn split(&mut self, args: &[Arg], kinds: &[Option<LocKind>]) -> (Vec<Arg>, Vec<Loc>) {
        let mut passed = Vec::new();
        let mut in_types: FxHashMap<LocVar, Loc> = FxHashMap::default();
        let mut pass = |loc| {
            passed.push(loc);
            Loc::Param(passed.len() as u32 - 1)
        };
        let key = args.iter().zip(kinds).map(|(&arg, &kind)| match arg {
            Arg::Loc(Loc::Tier(_)) if kind != Some(LocKind::Dynamic) => arg,
            Arg::Loc(loc) => Arg::Loc(pass(loc)),
            Arg::Type(ty) => Arg::Type(
                self.out
                    .types
                    .substitute(ty, |var| *in_types.entry(var).or_insert_with(|| pass(Loc::Var(var)))),
            ),
        });
        (key.collect(), passed)
    }

    /// The instance with this key, which is queued if it is new.
    pub(super) fn instance(&mut self, origin: GlobalId, key: Vec<Arg>) -> InstanceId {
        let key = (origin, key);
        if let Some(&known) = self.instances.get(&key) {
            return known;
        }
        let global = &self.core.globals[origin];
        let binders = self.binders(origin);
        let eager = self.options.dispatch == Dispatch::MonoEager;
        let (params, args) = self.name_holes(&key.1, &binders);
        let mut pending = given(&args);
        if eager {
            let mut types = pending.into_iter();
            let of = |binder: &Binder| match binder {
                Binder::Loc(_) => Some(Pending::Both),
                Binder::Type(_) => types.next(),
            };
            pending = binders.iter().filter_map(of).collect();
        }
        let pairs = pending.iter().filter(|&&arg| arg == Pending::Both).count();
        self.count(Some(origin), 2usize.saturating_pow(pairs as u32));

        let scope = self.root_scope(Some(origin));
        let scheme = self.ty(&global.ty, scope);
        self.leave(scope);
        let ty = self.applied_type(scheme, &pending);
        let instance = self.out.instances.push(Instance {
            origin,
            name: global.qualified_name(),
            args,
            params,
            ty,
            kind: match global.definition {
                Definition::Constant(_) => InstanceKind::Constant,
                Definition::Computed(_) => InstanceKind::Computed,
                Definition::Server(_) => InstanceKind::Server,
                Definition::StoreRef(_) => InstanceKind::StoreRef,
                Definition::StoreTable => InstanceKind::StoreTable,
            },
            body: None,
            library: global.library,
            host: global.host,
            span: global.span,
        });
        self.instances.insert(key, instance);
        self.tasks.push_back(Task::Instance(instance, pending));
        instance
    }

    /// Makes a variable for each hole of a key, and fills the key with them.
    fn name_holes(&mut self, key: &[Arg], binders: &[Binder]) -> (Vec<LocVar>, Vec<Arg>) {
        let mut params = Vec::new();
        let mut args = Vec::with_capacity(key.len());
        for (index, &arg) in key.iter().enumerate() {
            args.push(match (arg, binders[index]) {
                (Arg::Loc(Loc::Param(_)), Binder::Loc(var)) => {
                    params.push(self.out.types.loc_names.push(self.core.loc_vars[var].name.clone()));
                    Arg::Loc(Loc::Var(params[params.len() - 1]))
                }
                (Arg::Type(ty), _) => {
                    while params.len() < self.out.types.loc_holes(ty) {
                        params.push(self.out.types.loc_names.push(format!("m{}", params.len() + 1)));
                    }
                    let locs: Vec<Loc> = params.iter().copied().map(Loc::Var).collect();
                    Arg::Type(self.out.types.fill(ty, &locs, &[]))
                }
                _ => arg,
            });
        }
        (params, args)
    }

    /// The type of a polymorphic value after these arguments.
    pub(super) fn applied_type(&mut self, ty: Ty, args: &[Pending]) -> Ty {
        match (args.split_first(), self.out.types.head(ty)) {
            (Some((Pending::Given(arg), rest)), _) => {
                let body = self.out.types.instantiate(ty, *arg);
                self.applied_type(body, rest)
            }
            (Some((Pending::Both, rest)), Head::Family(class)) => {
                let var = self.out.types.loc_names.push(String::new());
                let body = self.out.types.instantiate(ty, Arg::Loc(Loc::Var(var)));
                let body = self.applied_type(body, rest);
                self.out.types.generalise(class, var, body)
            }
            _ => ty,
        }
    }

    pub(super) fn instance_body(&mut self, instance: InstanceId, args: Vec<Pending>) {
        let Instance { origin, ty, .. } = self.out.instances[instance];
        if let Some(expr) = self.core.globals[origin].definition.expr() {
            let scope = self.root_scope(Some(origin));
            self.out.instances[instance].body = Some(self.leaves(expr, args, ty, scope));
            self.leave(scope);
        }
    }

    /// `expr` at `args`, with a pair in place of each that is [`Pending::Both`].
    fn leaves(&mut self, expr: &'a core::Expr, args: Vec<Pending>, ty: Ty, scope: ScopeId) -> ExprId {
        let both = args.iter().position(|&arg| arg == Pending::Both);
        let (Some(index), Head::Family(class)) = (both, self.out.types.head(ty)) else {
            let args =
                args.iter().filter_map(|arg| if let Pending::Given(arg) = arg { Some(*arg) } else { None });
            return self.applied(expr, args.collect(), ty, scope);
        };
        let halves = Tier::BOTH.map(|tier| {
            let arg = Arg::Loc(Loc::Tier(tier));
            let mut args = args.clone();
            args[index] = Pending::Given(arg);
            let half = self.out.types.instantiate(ty, arg);
            self.leaves(expr, args, half, scope)
        });
        self.push(ExprKind::Product(class, halves.into()), ty, expr.span)
    }
}
