//! What the core's variables stand for inside one instance, and the translation of types under that.

use rpcc_frontend::core::{self, Binder, DataRole, GlobalId, LocalId, TypeKind};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Translator;
use super::locals::SchemeId;
use crate::ir::{GroupId, VarId};
use crate::types::{Arg, Constructor, Data, Head, Loc, LocVar, Ty};

rpcc_frontend::ids! { pub(super) ScopeId "scope" }

/// One translation of an abstraction's body. Scopes outlive the walk, since instances are made later.
pub(super) struct Scope {
    parent: Option<ScopeId>,
    pub owner: Option<GlobalId>,
    args: Vec<(Binder, Arg)>,
    /// The variables that an abstraction binds for it.
    variables: Vec<LocVar>,
    /// Present in the body of an abstraction, outside its lambdas.
    pub lifting: Option<Lifting>,
    locals: FxHashMap<LocalId, Meaning>,
    /// Translated types by their address.
    cache: FxHashMap<usize, Ty>,
}

/// Where lambdas are lifted to, and the variables of the abstractions that they leave.
#[derive(Clone)]
pub(super) struct Lifting {
    pub group: GroupId,
    pub variables: Vec<LocVar>,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Var(VarId),
    Scheme(SchemeId),
}

impl Translator<'_> {
    fn scope(
        &mut self,
        parent: Option<ScopeId>,
        owner: Option<GlobalId>,
        args: Vec<(Binder, Arg)>,
    ) -> ScopeId {
        self.scopes.push(Scope {
            parent,
            owner,
            args,
            variables: Vec::new(),
            lifting: parent.and_then(|parent| self.scopes[parent].lifting.clone()),
            locals: FxHashMap::default(),
            cache: FxHashMap::default(),
        })
    }

    pub(super) fn root_scope(&mut self, owner: Option<GlobalId>) -> ScopeId {
        self.scope(None, owner, Vec::new())
    }

    pub(super) fn inner_scope(&mut self, parent: ScopeId, args: Vec<(Binder, Arg)>) -> ScopeId {
        self.scope(Some(parent), self.scopes[parent].owner, args)
    }

    pub(super) fn abstraction_scope(
        &mut self,
        parent: ScopeId,
        variables: Vec<LocVar>,
        lifting: Option<Lifting>,
    ) -> ScopeId {
        let scope = self.inner_scope(parent, Vec::new());
        (self.scopes[scope].variables, self.scopes[scope].lifting) = (variables, lifting);
        scope
    }

    /// The variables that `inner` can see, but not the scope `outer` around it.
    pub(super) fn bound_between(&self, inner: ScopeId, outer: ScopeId) -> Vec<LocVar> {
        let between = self.enclosing(inner).take_while(|scope| !std::ptr::eq(*scope, &self.scopes[outer]));
        between.flat_map(|scope| scope.variables.iter().copied()).collect()
    }

    /// The locations for which the code in `scope` is a copy.
    pub(super) fn locations(&self, scope: ScopeId) -> Vec<Loc> {
        let args = self.enclosing(scope).flat_map(|scope| &scope.args);
        args.filter_map(|(_, arg)| if let Arg::Loc(loc) = arg { Some(*loc) } else { None }).collect()
    }

    pub(super) fn define(&mut self, scope: ScopeId, local: LocalId, meaning: Meaning) {
        self.scopes[scope].locals.insert(local, meaning);
    }

    /// Frees what only a walk in progress needs.
    pub(super) fn leave(&mut self, scope: ScopeId) {
        self.scopes[scope].cache = FxHashMap::default();
    }

    fn enclosing(&self, scope: ScopeId) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(&self.scopes[scope]), |scope| {
            scope.parent.map(|parent| &self.scopes[parent])
        })
    }

    pub(super) fn meaning(&self, scope: ScopeId, local: LocalId) -> Meaning {
        let found = self.enclosing(scope).find_map(|scope| scope.locals.get(&local));
        *found.expect("the core is closed")
    }

    fn argument(&self, scope: ScopeId, binder: Binder) -> Arg {
        let found = self.enclosing(scope).flat_map(|scope| &scope.args).find(|(bound, _)| *bound == binder);
        found.expect("the core is closed").1
    }

    pub(super) fn loc(&self, loc: core::Loc, scope: ScopeId) -> Loc {
        match loc {
            core::Loc::Tier(tier) => Loc::Tier(tier),
            core::Loc::Bound(index) => Loc::Bound(index),
            core::Loc::Var(var) => match self.argument(scope, Binder::Loc(var)) {
                Arg::Loc(loc) => loc,
                Arg::Type(_) => unreachable!("a location variable is given a location"),
            },
        }
    }

    pub(super) fn ty(&mut self, ty: &core::Type, scope: ScopeId) -> Ty {
        if let Some(&known) = self.scopes[scope].cache.get(&ty.address()) {
            return known;
        }
        let translated = self.build(ty, scope, Self::ty);
        if ty.children().next().is_some() {
            self.scopes[scope].cache.insert(ty.address(), translated);
        }
        translated
    }

    /// Translates a type that is not part of the program, whose address may be reused.
    pub(super) fn passing_ty(&mut self, ty: &core::Type, scope: ScopeId) -> Ty {
        match self.scopes[scope].cache.get(&ty.address()) {
            Some(&known) => known,
            None => self.build(ty, scope, Self::passing_ty),
        }
    }

    pub(super) fn head(&mut self, ty: &core::Type) -> Head {
        match ty.kind() {
            TypeKind::Var(_) => Head::Opaque,
            TypeKind::Bound(index) => Head::Bound(*index),
            TypeKind::Builtin(builtin, ..) => Head::Builtin(*builtin),
            TypeKind::Data(data, ..) => Head::Data(*data),
            TypeKind::Tuple(_) => Head::Tuple,
            TypeKind::Fun(..) => Head::Fun,
            TypeKind::Forall(binder, _) => Head::Forall(self.class(*binder)),
        }
    }

    /// Translates the outermost constructor of a type, leaving its children to `child`.
    fn build(
        &mut self,
        ty: &core::Type,
        scope: ScopeId,
        mut child: impl FnMut(&mut Self, &core::Type, ScopeId) -> Ty,
    ) -> Ty {
        let locs = match ty.kind() {
            TypeKind::Var(var) => match self.argument(scope, Binder::Type(*var)) {
                Arg::Type(ty) => return ty,
                Arg::Loc(_) => unreachable!("a type variable is given a type"),
            },
            TypeKind::Builtin(_, locs, _) | TypeKind::Data(_, locs, _) => &locs[..],
            TypeKind::Fun(_, loc, _) => std::slice::from_ref(loc),
            TypeKind::Bound(_) | TypeKind::Tuple(_) | TypeKind::Forall(..) => &[],
        };
        let head = self.head(ty);
        let locs: SmallVec<[Loc; 2]> = locs.iter().map(|&loc| self.loc(loc, scope)).collect();
        let args: SmallVec<[Ty; 4]> = ty.children().map(|ty| child(self, ty, scope)).collect();
        self.out.types.make(head, locs, args)
    }

    pub(super) fn declare_datas(&mut self) {
        let mut by_name = FxHashMap::default();
        for (id, data) in &self.core.datas {
            if let Some(namesake) = by_name.insert(&data.name, id) {
                self.out.types.namesakes.extend([id, namesake]);
            }
            let locs =
                (0..).zip(&data.loc_params).map(|(i, &var)| (Binder::Loc(var), Arg::Loc(Loc::Param(i))));
            let mut holes: Vec<_> = locs.collect();
            for (i, &var) in (0..).zip(&data.ty_params) {
                holes.push((Binder::Type(var), Arg::Type(self.out.types.make(Head::Param(i), [], []))));
            }
            let scope = self.scope(None, None, holes);
            let constructors = data.constructors.iter().map(|constructor| Constructor {
                name: constructor.name.clone(),
                labels: constructor.labels.clone(),
                json_name: constructor.json_name.clone(),
                json_labels: constructor.json_labels.clone(),
                fields: constructor.fields.iter().map(|field| self.ty(field, scope)).collect(),
            });
            let constructors: Vec<_> = constructors.collect();
            let boxed = data.role == DataRole::Bytes
                || !data.ty_params.is_empty()
                || constructors.iter().any(|c| !c.fields.is_empty());
            self.out.types.datas.push(Data {
                name: data.name.clone(),
                module: data.module.clone(),
                role: data.role,
                has_invariant: data.opaque && !data.library,
                boxed,
                nested: data.ty_params.iter().any(|&param| self.quantifiers.grows(Binder::Type(param))),
                constructors,
            });
        }
    }
}
