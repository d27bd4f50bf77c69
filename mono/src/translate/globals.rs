//! Instances of top-level bindings.

use rpcc_frontend::Span;
use rpcc_frontend::core::{self, Binder, Definition, GlobalId, Tier};

use super::budget::Subject;
use super::keys::{Key, tested};
use super::scope::ScopeId;
use super::{Pending, Task, Translator, given, prefix};
use crate::ir::{ExprId, ExprKind, Instance, InstanceId, InstanceKind};
use crate::options::Dispatch;
use crate::types::{Arg, Head, Loc, Sort, Ty};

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
        let value = self.constant(global);
        let is_lambda = value.is_some_and(|value| matches!(value.erased().kind, core::ExprKind::Lam { .. }));
        if let Some(value) = value
            && !is_lambda
            && self.scopes[scope].lifting.is_some()
            && self.makes_closures(global)
        {
            // Its lambdas must be lifted one by one.
            return match self.count(self.scopes[scope].owner, 1) {
                true => self.applied(value, args.to_vec(), ty, scope),
                false => self.push(ExprKind::Tuple(Vec::new()), ty, span),
            };
        }
        let lift = |this: &mut Self, value| if is_lambda { this.lifted(value, scope, span) } else { value };
        let written = self.written_kinds(global).zip(args).map(|((binder, kind), &arg)| (binder, kind, arg));
        let written: Vec<_> = written.collect();
        let subject = Subject::Global(global);
        let passing =
            value.map_or(Vec::new(), |value| self.passing(subject, value, Vec::new(), written.into_iter()));
        if self.options.dispatch == Dispatch::MonoEager {
            let locs: Vec<Arg> = args.iter().copied().filter(|arg| arg.sort() == Sort::Location).collect();
            let (types, passing): (Vec<Arg>, Vec<_>) =
                args.iter().zip(passing).filter(|(arg, _)| arg.sort() == Sort::Type).unzip();
            let key = self.key(&types, &passing, |_| false);
            let (passed, instance) = (key.passed.clone(), self.instance(global, key));
            let Instance { ty: general, ref params, .. } = self.out.instances[instance];
            let argument = |var| params.iter().position(|&param| param == var).map(|index| passed[index]);
            let pairs_ty = self.out.types.substitute(general, argument);
            let pairs = self.push(ExprKind::Instance(instance, passed), pairs_ty, span);
            let leaf = self.project(pairs, &locs, ty, scope, span);
            return lift(self, leaf);
        }
        self.by_cases(&tested(args, &passing), args, ty, scope, span, &mut |this, args, ty| {
            let key = this.key(args, &passing, |_| false);
            let (passed, instance) = (key.passed.clone(), this.instance(global, key));
            let mention = this.push(ExprKind::Instance(instance, passed), ty, span);
            lift(this, mention)
        })
    }

    /// Each binder of a binding's type, with the kind that is written there or on its abstraction.
    fn written_kinds(
        &self,
        global: GlobalId,
    ) -> impl Iterator<Item = (Binder, Option<core::LocKind>)> + use<'a> {
        let core = self.core;
        let abstractions =
            std::iter::successors(self.constant(global).and_then(super::expr::abstraction), |(_, body)| {
                super::expr::abstraction(body)
            });
        let inner = abstractions.map(|(binder, _)| Some(binder)).chain(std::iter::repeat(None));
        let kind = |binder| if let Binder::Loc(var) = binder { core.loc_vars[var].kind } else { None };
        let binders = prefix(&core.globals[global].ty).zip(inner);
        binders.map(move |(binder, inner)| (binder, kind(binder).or(inner.and_then(kind))))
    }

    /// The instance with this key, which is queued if it is new.
    pub(super) fn instance(&mut self, origin: GlobalId, key: Key) -> InstanceId {
        let name = (origin, key.args.clone());
        if let Some(&known) = self.instances.get(&name) {
            return known;
        }
        let global = &self.core.globals[origin];
        let binders = self.binders(origin);
        let eager = self.options.dispatch == Dispatch::MonoEager;
        let in_key: Vec<Binder> =
            binders.iter().copied().filter(|binder| !eager || !binder.is_loc()).collect();
        let (params, args) = self.name_holes(&key, &in_key);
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
            namesakes: 0,
            params,
            ty,
            kind: match global.definition {
                Definition::Constant(_) => InstanceKind::Constant,
                Definition::Computed(_) => InstanceKind::Computed,
                Definition::Server(_) => InstanceKind::Server,
                Definition::StoreRef(_) => InstanceKind::StoreRef,
                Definition::StoreTable => InstanceKind::StoreTable,
                Definition::StoreManaged(_) => {
                    InstanceKind::StoreManaged { fingerprint: core::fingerprint(self.core, origin) }
                }
            },
            body: None,
            library: global.library,
            host: global.host,
            span: global.span,
        });
        self.instances.insert(name, instance);
        self.tasks.push_back(Task::Instance(instance, pending));
        instance
    }

    /// The type of a polymorphic value after these arguments.
    pub(super) fn applied_type(&mut self, ty: Ty, args: &[Pending]) -> Ty {
        match (args.split_first(), self.out.types.head(ty)) {
            (Some((Pending::Given(arg), rest)), _) => {
                let body = self.out.types.instantiate(ty, &[*arg]);
                self.applied_type(body, rest)
            }
            (Some((Pending::Both, rest)), Head::Forall(class)) => {
                let var = self.out.types.new_variable(String::new(), Sort::Location);
                let body = self.out.types.instantiate(ty, &[Arg::Loc(Loc::Var(var))]);
                let body = self.applied_type(body, rest);
                self.out.types.generalise(class, &[var], body)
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
        let (Some(index), Head::Forall(class)) = (both, self.out.types.head(ty)) else {
            let args =
                args.iter().filter_map(|arg| if let Pending::Given(arg) = arg { Some(*arg) } else { None });
            return self.applied(expr, args.collect(), ty, scope);
        };
        let halves = Tier::BOTH.map(|tier| {
            let arg = Arg::Loc(Loc::Tier(tier));
            let mut args = args.clone();
            args[index] = Pending::Given(arg);
            let half = self.out.types.instantiate(ty, &[arg]);
            self.leaves(expr, args, half, scope)
        });
        self.push(ExprKind::Product(class, halves.into()), ty, expr.span)
    }
}
