//! The descriptors of both modules.
//!
//! A code's identity on the wire covers its name and instance, its type, its arity, what it captures and
//! the computed bindings that it reads, but not its body, so a client outlives changes to that. Code with
//! no name of its own, an anonymous lambda or a continuation, is told apart by its text instead.

pub mod digest;
mod reads;
mod shapes;

use rpcc_abi::Tier;
use rpcc_abi::descriptor::{Binding, Code, Descriptor, Global, GlobalKind, Signature, TypeRef};
use rpcc_mono::ir::{ExprId, ExprKind, InstanceKind};
use rpcc_mono::types::{Arg, Loc, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use self::shapes::{Shapes, loc_ref, merge_equal};
use crate::analysis::flow::Sets;
use crate::analysis::units::display_name;
use crate::describe::digest::Digest;
use crate::lower::{Draft, Facts, Origin, arity};

pub(crate) fn describe(facts: Facts, types: &mut Types, client: &mut Draft, server: &mut Draft) {
    // The server checks whatever closures a client may send, those that it never runs too.
    let known: FxHashSet<ExprId> = lambdas(server).map(|(_, lambda)| lambda).collect();
    for (_, lambda) in lambdas(client).filter(|(_, lambda)| !known.contains(lambda)) {
        server.add_code(Origin::Lambda(lambda), None, arity(facts.program, lambda));
    }

    let (mut descriptor, identities) = Describer { facts, types, shapes: Shapes::default() }.module(server);
    let reads = reads::reads(&server.module);
    let mut taken = FxHashSet::default();
    for ((id, code), mut identity) in server.module.codes.keys().zip(&mut descriptor.codes).zip(identities) {
        let computed = |&slot: &u32| &descriptor.computed[slot as usize];
        code.reads = reads[id].clone();
        // By name, since the order of their definitions may change.
        code.reads.sort_by_key(|slot| &computed(slot).name);
        code.reads.iter().for_each(|slot| _ = identity.digest.text(&computed(slot).name));
        let read_types = code.reads.iter().map(|slot| &computed(slot).ty);
        for ty in identity.types.iter().chain(&code.captures).chain([&code.ty]).chain(read_types) {
            identity.digest.number(descriptor.shapes[ty.shape as usize].hash).locs(&ty.locs);
        }
        // Two lambdas can be alike in all this. The later one takes the next hash.
        code.hash = identity.digest.finish();
        while !taken.insert(code.hash) {
            code.hash = identity.digest.number(0).finish();
        }
    }
    merge_equal(&mut descriptor);
    server.module.descriptor = descriptor;

    let (mut descriptor, _) = Describer { facts, types, shapes: Shapes::default() }.module(client);
    let on_server: FxHashMap<ExprId, usize> =
        lambdas(server).map(|(index, lambda)| (lambda, index)).collect();
    for (index, lambda) in lambdas(client) {
        let Code { hash, reads, .. } = &server.module.descriptor.codes[on_server[&lambda]];
        (descriptor.codes[index].hash, descriptor.codes[index].reads) = (*hash, reads.clone());
    }
    merge_equal(&mut descriptor);
    client.module.descriptor = descriptor;
}

/// The entry points of a described server, each with the names of the computed bindings that it reads.
pub(crate) fn entries(server: &Draft) -> Vec<(ExprId, Vec<String>)> {
    let Descriptor { codes, computed, .. } = &server.module.descriptor;
    let names = |code: &Code| code.reads.iter().map(|&slot| computed[slot as usize].name.clone()).collect();
    lambdas(server)
        .filter(|&(index, _)| codes[index].entry.is_some())
        .map(|(index, lambda)| (lambda, names(&codes[index])))
        .collect()
}

/// The codes that come from the source, each with its index.
fn lambdas(draft: &Draft) -> impl Iterator<Item = (usize, ExprId)> {
    draft.origins.values().enumerate().filter_map(|(index, origin)| match origin {
        Origin::Lambda(lambda) => Some((index, *lambda)),
        Origin::Made { .. } => None,
    })
}

/// What goes into a code's hash beside its descriptor.
#[derive(Default)]
struct Identity {
    digest: Digest,
    types: Vec<TypeRef>,
}

struct Describer<'a> {
    facts: Facts<'a>,
    types: &'a mut Types,
    shapes: Shapes,
}

impl Describer<'_> {
    fn module(mut self, draft: &Draft) -> (Descriptor, Vec<Identity>) {
        let tier = draft.module.tier;
        let (codes, identities) = draft.origins.values().map(|origin| self.code(origin, tier)).unzip();
        let mut descriptor = Descriptor { codes, ..Descriptor::default() };
        for signature in &draft.signatures {
            let mut reference = |ty| self.shapes.reference(self.types, ty, &signature.locs);
            let params = signature.params.iter().map(|&ty| reference(ty)).collect();
            descriptor.signatures.push(Signature { params, result: reference(signature.result) });
        }
        for instance in self.facts.program.order.iter().map(|&id| &self.facts.program.instances[id]) {
            let kind = match instance.kind {
                InstanceKind::Constant | InstanceKind::Computed => None,
                _ if tier == Tier::Client => continue,
                InstanceKind::Server => Some(GlobalKind::Server),
                InstanceKind::StoreRef => Some(GlobalKind::StoreRef),
                InstanceKind::StoreTable => Some(GlobalKind::StoreTable),
            };
            let binding = Binding {
                name: instance.name.clone(),
                ty: self.shapes.reference(self.types, instance.ty, &[]),
            };
            match kind {
                None => descriptor.computed.push(binding),
                Some(kind) => {
                    let position = descriptor.positions.len() as u32;
                    descriptor.positions.push((self.facts.position)(instance.span));
                    descriptor.globals.push(Global { binding, kind, position });
                }
            }
        }
        descriptor.shapes = self.shapes.finish(self.types);
        (descriptor, identities)
    }

    fn code(&mut self, origin: &Origin, tier: Tier) -> (Code, Identity) {
        let (name, fingerprint, locs, captures, ty) = match origin {
            Origin::Lambda(lambda) => return self.lambda(*lambda, tier),
            Origin::Made { name, fingerprint, locs, captures, ty } => (name, fingerprint, locs, captures, ty),
        };
        let mut identity = Identity::default();
        identity.digest.text(name).number(*fingerprint).number(locs.len() as u64);
        let code = Code {
            hash: 0,
            name: name.clone(),
            loc: loc_ref(Loc::Tier(tier), &[]),
            loc_params: locs.len() as u32,
            captures: captures.iter().map(|&ty| self.shapes.reference(self.types, ty, locs)).collect(),
            ty: self.shapes.reference(self.types, *ty, locs),
            arity: 1,
            reads: Vec::new(),
            entry: None,
            host: false,
            library: false,
        };
        (code, identity)
    }

    fn lambda(&mut self, lambda: ExprId, tier: Tier) -> (Code, Identity) {
        let Facts { program, flow, units, .. } = self.facts;
        let (info, unit, expr) = (&units[&lambda], &flow.units[&lambda], &program.exprs[lambda]);
        let ExprKind::Lam { loc, params, .. } = &expr.kind else { unreachable!("only a lambda is a code") };
        let instance = unit.instance.map(|instance| &program.instances[instance]);
        let all_locs = instance.map_or(&[][..], |instance| &instance.params);

        let mut identity = Identity::default();
        identity.digest.text(instance.map_or("", |instance| &instance.name)).text(&info.path);
        let fingerprint = if info.is_anonymous { info.fingerprint } else { 0 };
        let locs: Vec<_> = info.locs.iter().map(|&var| loc_ref(Loc::Var(var), all_locs)).collect();
        identity.digest.number(params.len() as u64).number(fingerprint).locs(&locs);
        info.captures.iter().for_each(|&var| _ = identity.digest.text(&program.vars[var].name));
        // Hashes are made on the server's side alone, and a client needs no shapes for them.
        for arg in instance.iter().filter(|_| tier == Tier::Server).flat_map(|instance| &instance.args) {
            match *arg {
                Arg::Loc(loc) => _ = identity.digest.locs(&[loc_ref(loc, all_locs)]),
                Arg::Type(ty) => identity.types.push(self.shapes.reference(self.types, ty, all_locs)),
            }
        }
        let allowed = |sets: &Sets| {
            all_locs
                .iter()
                .zip(sets)
                .filter(|(var, _)| info.locs.contains(var))
                .map(|(_, &set)| set)
                .collect()
        };
        let mut reference = |ty| self.shapes.reference(self.types, ty, &info.locs);
        let code = Code {
            hash: 0,
            name: display_name(program, unit.instance, &info.path),
            loc: loc_ref(*loc, &info.locs),
            loc_params: info.locs.len() as u32,
            captures: info.captures.iter().map(|&var| reference(program.vars[var].ty)).collect(),
            ty: reference(expr.ty),
            arity: params.len() as u32,
            reads: Vec::new(),
            entry: unit.entry.as_ref().map(allowed),
            host: instance.is_some_and(|instance| instance.host),
            library: instance.is_none_or(|instance| instance.library),
        };
        (code, identity)
    }
}
