//! Top-level bindings, in an order that puts each one with no signature before its users.
//!
//! Constants with no signature are generalised over types, and functions over locations too. A recursive
//! group is inferred once and then checked against the types found, as if they had been written. So each
//! call within the group gets locations of its own, and stays local unless something says otherwise.

use rustc_hash::FxHashMap;

use super::error::TypeError;
use super::term::Term;
use super::{Checker, Notes};
use crate::core::{Binder, Builtin, GlobalId, Loc, Tier};
use crate::graph;
use crate::syntax::ast::{BindingKind, ExprKind};
use crate::types::{Head, Location, LocationNode, Node, Region, Ty, Unknowns, Variable};

impl Checker<'_> {
    pub(super) fn globals(&mut self) {
        let globals = &self.program.globals;
        if self.types.overflowed {
            return;
        }
        let is_migration = |id: &GlobalId| globals[*id].binding_kind == BindingKind::Migrate;
        for (id, global) in globals.iter().filter(|(id, _)| !is_migration(id)) {
            let Some(signature) = &global.binding.signature else { continue };
            self.enter(id);
            self.global_types[id] = self.signature(signature, global.binding, global.constant);
            self.types.pin_defaults(self.global_types[id]);
            if self.gave_up(global.binding.name.span) {
                return;
            }
        }
        let inferred_uses = |id: GlobalId| {
            let targets = globals[id].uses.iter().map(|mention| mention.target);
            targets.filter(|&target| globals[target].binding.signature.is_none())
        };
        for mut group in graph::components(globals.keys().filter(|id| !is_migration(id)), inferred_uses) {
            group.sort_unstable();
            let first = group[0];
            match &globals[first].binding.signature {
                Some(_) => self.check_global(first),
                None => self
                    .infer_group(&group, inferred_uses(first).any(|used| group.binary_search(&used).is_ok())),
            }
            for &id in &group {
                self.note_name(globals[id].binding.name.span, self.global_types[id]);
            }
            if self.gave_up(globals[first].binding.name.span) || self.reports.is_full() {
                return;
            }
        }
        for id in globals.keys().filter(is_migration) {
            self.migration(id);
            if self.gave_up(globals[id].binding.name.span) {
                return;
            }
        }
    }

    pub(super) fn enter(&mut self, id: GlobalId) {
        let global = &self.program.globals[id];
        (self.module, self.region) = (global.module, Region::top_level(global.binding_kind.tier()));
        self.item = Some(global.binding.name.span);
        (self.muted, self.failed) = (global.item.broken, global.item.broken);
    }

    /// Checks a binding whose type is settled.
    fn check_global(&mut self, id: GlobalId) {
        self.enter(id);
        let binding = self.program.globals[id].binding;
        let signature = binding.signature.as_ref().map_or(binding.name.span, |signature| signature.span);
        self.require_store_type(id, self.global_types[id]);
        let term = match binding.value.kind {
            ExprKind::NewTable => None,
            _ => Some(self.check_against_signature(&binding.value, self.global_types[id], signature)),
        };
        self.finish_constraints();
        self.try_regions.clear();
        self.bodies.extend(term.filter(|_| !self.failed).map(|term| (id, term)));
    }

    fn require_store_type(&mut self, id: GlobalId, ty: Ty) {
        let global = &self.program.globals[id];
        if global.binding_kind != BindingKind::Store || self.types.is_error(ty) {
            return;
        }
        let is_table = matches!(global.binding.value.kind, ExprKind::NewTable);
        let is_valid = match self.types.as_applied(ty) {
            Some((Head::Builtin(Builtin::Table), ..)) => is_table,
            Some((Head::Data(id), ..)) if self.program.is_managed_store(id) => !is_table,
            Some((head, &[location], _))
                if head == Head::Builtin(Builtin::Ref)
                    || matches!(head, Head::Data(id) if self.program.is_reference_type(id)) =>
            {
                !is_table && self.types.unify_locations(location, self.types.location_of(self.region)).is_ok()
            }
            _ => false,
        };
        if !is_valid {
            self.report(TypeError::StoreType(self.show(ty)), global.binding.name.span);
        }
    }

    fn infer_group(&mut self, group: &[GlobalId], is_recursive: bool) {
        let globals = &self.program.globals;
        // If only the client's start uses `main`, the defaults are all that it would be instantiated with.
        let is_only_run = |id: GlobalId| {
            self.program.main == Some(id)
                && globals.values().flat_map(|user| &user.uses).all(|used| used.target != id)
        };
        let is_general = group.iter().all(|&id| globals[id].constant && !is_only_run(id));
        let earlier_notes = self.notes.as_ref().map(Notes::sizes).unwrap_or_default();
        self.level = u32::from(is_general);
        if is_recursive {
            for &id in group {
                self.enter(id);
                self.global_types[id] = self.skeleton(&globals[id].binding.value);
            }
        }
        let (mut terms, mut failed) = (Vec::new(), false);
        for &id in group {
            terms.push(self.infer_global(id, is_recursive));
            failed |= self.failed;
        }
        self.finish_constraints();
        failed |= self.failed;
        self.level = 0;
        let generalised = self.generalise_group(group);
        let must_check_again = generalised.iter().zip(group).any(|(binders, &id)| {
            !binders.is_empty() && (is_recursive || self.types.is_quantified(self.global_types[id]))
        });
        for ((&id, term), binders) in group.iter().zip(terms).zip(generalised) {
            let ty = self.quantify_inside_written(self.global_types[id], &binders);
            self.global_types[id] = if globals[id].item.broken { Ty::ERROR } else { ty };
            self.types.move_out(ty, 0);
            self.types.pin_defaults(ty);
            if !failed && !must_check_again {
                self.bodies.insert(id, term.abstracted(binders, ty));
            }
        }
        if !failed && must_check_again {
            self.notes.iter_mut().for_each(|notes| notes.truncate(earlier_notes));
            group.iter().for_each(|&id| self.check_global(id));
        }
    }

    fn infer_global(&mut self, id: GlobalId, is_recursive: bool) -> Term {
        self.enter(id);
        let global = &self.program.globals[id];
        let term = self.scoped(|checker| match &global.binding.value {
            value if is_recursive => checker.check(value, checker.global_types[id]),
            value if global.constant => checker.infer_as_written(value),
            value => checker.elaborate(value, None),
        });
        self.global_types[id] = term.ty;
        self.require_store_type(id, term.ty);
        term
    }

    /// Turns the unknowns that belong to the group into variables, and gives each member those in its type.
    fn generalise_group(&mut self, group: &[GlobalId]) -> Vec<Vec<Binder>> {
        let own_unknowns = |&id: &GlobalId| {
            let ty = self.global_types[id];
            let mut unknowns = self.types.unknowns(ty, 1);
            let body = self.types.quantifiers(ty).last().map_or(ty, |(_, body)| body);
            if self.types.as_function(body).is_none() {
                unknowns.locations.clear();
            }
            unknowns
        };
        let members: Vec<Unknowns> = group.iter().map(own_unknowns).collect();
        if !self.try_regions.is_empty() {
            self.keep_try_on_client(
                members.iter().flat_map(|member| member.locations.iter().copied()).collect(),
            );
        }
        let (mut locs, mut types) = (FxHashMap::default(), FxHashMap::default());
        let binders_of = |(member, &id): (Unknowns, &GlobalId)| {
            let mut binders = Vec::new();
            let only = member.locations.len() == 1;
            for (index, location) in member.locations.into_iter().enumerate() {
                let name = if only { "l".to_owned() } else { format!("l{}", index + 1) };
                binders.extend(
                    *locs.entry(location).or_insert_with(|| self.generalise_location(location, name)),
                );
            }
            for (index, ty) in member.types.into_iter().enumerate() {
                binders.extend(*types.entry(ty).or_insert_with(|| match self.types.node(ty) {
                    Node::Unknown { numeric: false, .. } => Some(self.generalise_type(ty, index)),
                    _ => {
                        let int = self.types.applied(Head::Builtin(Builtin::Int), &[], &[]);
                        self.default_ints.insert(int, id);
                        self.types.unify(ty, int).ok().and(None)
                    }
                }));
            }
            binders
        };
        members.into_iter().zip(group).map(binders_of).collect()
    }

    /// Code that names `try` must be at `client`, so a location that it depends on is not generalised.
    fn keep_try_on_client(&mut self, candidates: Vec<Location>) {
        for region in std::mem::take(&mut self.try_regions) {
            if let Some(location) = self.types.deciding_unknown(region, &candidates) {
                self.types.set_location(location, LocationNode::Known(Loc::Tier(Tier::Client), None));
            }
        }
    }

    fn generalise_location(&mut self, location: Location, name: String) -> Option<Binder> {
        self.types.known_loc(location).is_none().then(|| {
            let var = self.types.add_loc_var(name, None, Variable { level: 1, ..Variable::default() });
            self.types.set_location(location, LocationNode::Known(Loc::Var(var), None));
            Binder::Loc(var)
        })
    }

    /// Puts inferred quantifiers after the written ones of their sort, so that `f {client}` and `f @Int`
    /// reach what the user wrote.
    fn quantify_inside_written(&mut self, ty: Ty, inferred: &[Binder]) -> Ty {
        let (written, bodies): (Vec<Binder>, Vec<Ty>) = self.types.quantifiers(ty).unzip();
        let (leading, later) =
            written.split_at(written.iter().rposition(|binder| binder.is_loc()).map_or(0, |last| last + 1));
        let (locs, types) = inferred.split_at(inferred.partition_point(|binder| binder.is_loc()));
        self.types.quantified(&[leading, locs, later, types].concat(), bodies.last().copied().unwrap_or(ty))
    }
}
