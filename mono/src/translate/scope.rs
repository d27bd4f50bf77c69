//! What the core's variables stand for inside one instance, and the translation of types under that.

use rpcc_frontend::core::{self, Binder, DataRole, GlobalId, LocalId, TypeKind};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Translator;
use super::locals::SchemeId;
use crate::ir::VarId;
use crate::types::{Arg, Constructor, Data, Head, Loc, Ty, Types};

rpcc_frontend::ids! { pub(super) ScopeId "scope" }

/// One translation of an abstraction's body. Scopes outlive the walk, since instances are made later.
pub(super) struct Scope {
    parent: Option<ScopeId>,
    pub owner: Option<GlobalId>,
    args: Vec<(Binder, Arg)>,
    locals: FxHashMap<LocalId, Meaning>,
    /// Translated types by their address.
    cache: FxHashMap<usize, Ty>,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// With the number of directly nested parameters that its value is known to have.
    Var(VarId, usize),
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

    /// Translates the outermost constructor of a type, leaving its children to `child`.
    fn build(
        &mut self,
        ty: &core::Type,
        scope: ScopeId,
        mut child: impl FnMut(&mut Self, &core::Type, ScopeId) -> Ty,
    ) -> Ty {
        let (head, locs) = match ty.kind() {
            TypeKind::Var(var) => match self.argument(scope, Binder::Type(*var)) {
                Arg::Type(ty) => return ty,
                Arg::Loc(_) => unreachable!("a type variable is given a type"),
            },
            TypeKind::Bound(index) => (Head::Bound(*index), &[][..]),
            TypeKind::Builtin(builtin, locs, _) => (Head::Builtin(*builtin), &locs[..]),
            TypeKind::Data(data, locs, _) => (Head::Data(*data), &locs[..]),
            TypeKind::Tuple(_) => (Head::Tuple, &[][..]),
            TypeKind::Fun(_, loc, _) => (Head::Fun, std::slice::from_ref(loc)),
            TypeKind::Forall(binder, _) => (Head::Family(self.class(*binder)), &[][..]),
        };
        let locs: SmallVec<[Loc; 2]> = locs.iter().map(|&loc| self.loc(loc, scope)).collect();
        let args: SmallVec<[Ty; 4]> = ty.children().map(|ty| child(self, ty, scope)).collect();
        self.out.types.make(head, locs, args)
    }

    /// A field's type, in which the arguments that would make a nested data type grow are opaque.
    fn field(&mut self, ty: &core::Type, scope: ScopeId) -> Ty {
        let core = self.core;
        let mut params = match ty.kind() {
            TypeKind::Data(data, ..) => core.datas[*data].ty_params.iter(),
            _ => [].iter(),
        };
        self.build(ty, scope, |this, child, scope| match params.next() {
            Some(&param) if this.quantifiers.grows(param, child) => Types::OPAQUE,
            _ => this.field(child, scope),
        })
    }

    pub(super) fn declare_datas(&mut self) {
        for data in self.core.datas.values() {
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
                fields: constructor.fields.iter().map(|field| self.field(field, scope)).collect(),
            });
            let constructors: Vec<_> = constructors.collect();
            let boxed = data.role == DataRole::Bytes
                || !data.ty_params.is_empty()
                || constructors.iter().any(|c| !c.fields.is_empty());
            self.out.types.datas.push(Data {
                name: data.name.clone(),
                module: data.module.clone(),
                role: data.role,
                boxed,
                constructors,
            });
        }
    }
}
