//! The descriptor of one module, but for the identities of its codes.

use rpcc_abi::Tier;
use rpcc_abi::descriptor::{Binding, Code, Descriptor, Global, GlobalKind, Signature, TypeRef};
use rpcc_mono::ir::{ExprId, ExprKind, InstanceKind};
use rpcc_mono::types::{Arg, Holes, Loc, LocVar, Sort, Ty, Types};

use super::shapes::{Shapes, loc_ref};
use crate::analysis::captures::display_name;
use crate::digest::Digest;
use crate::lower::{Draft, Facts, Heading, Origin, Source, heading};

/// What goes into a code's hash beside its descriptor.
#[derive(Default)]
pub(super) struct Identity {
    pub digest: Digest,
    pub types: Vec<TypeRef>,
}

/// `described` has the types that either tier makes descriptions of.
pub(super) fn module(
    facts: Facts,
    types: &mut Types,
    draft: &Draft,
    described: &[Ty],
    holes: Holes,
) -> (Descriptor, Vec<Identity>) {
    Describer { facts, types, shapes: Shapes::new(holes) }.module(draft, described)
}

struct Describer<'a> {
    facts: Facts<'a>,
    types: &'a mut Types,
    shapes: Shapes,
}

impl Describer<'_> {
    fn module(mut self, draft: &Draft, described: &[Ty]) -> (Descriptor, Vec<Identity>) {
        let tier = draft.module.tier;
        let (codes, identities) = draft.origins.values().map(|origin| self.code(origin, tier)).unzip();
        let mut descriptor = Descriptor { codes, ..Descriptor::default() };
        for signature in &draft.signatures {
            let described = self.type_variables(&signature.locs) > 0;
            let mut reference = |ty| self.shapes.reference(self.types, ty, &signature.locs);
            let params = signature.params.iter().map(|&ty| reference(ty)).collect();
            descriptor.signatures.push(Signature { params, result: reference(signature.result), described });
        }
        for instance in self.facts.program.order.iter().map(|&id| &self.facts.program.instances[id]) {
            let kind = match instance.kind {
                InstanceKind::Constant | InstanceKind::Computed => None,
                _ if tier == Tier::Client => continue,
                InstanceKind::Server => Some(GlobalKind::Server),
                InstanceKind::StoreRef => Some(GlobalKind::StoreRef),
                InstanceKind::StoreTable => Some(GlobalKind::StoreTable),
                InstanceKind::StoreManaged { fingerprint } => Some(GlobalKind::StoreManaged { fingerprint }),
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
        descriptor.describable = self.shapes.describable(self.types, described);
        descriptor.shapes = self.shapes.finish(self.types);
        (descriptor, identities)
    }

    fn type_variables(&self, variables: &[LocVar]) -> u32 {
        variables.iter().filter(|&&var| self.types.sort(var) == Sort::Type).count() as u32
    }

    fn code(&mut self, origin: &Origin, tier: Tier) -> (Code, Identity) {
        let heading = match *origin {
            Origin::Shared(Source::Lambda(lambda)) => return self.lambda(lambda, tier),
            Origin::Shared(source) => heading(self.facts, self.types, source),
            Origin::Made(ref heading) => heading.clone(),
        };
        let mut identity = Identity::default();
        identity.digest.text(&heading.name).number(heading.fingerprint).number(heading.locs.len() as u64);
        (self.described(heading), identity)
    }

    fn described(&mut self, heading: Heading) -> Code {
        let Heading { name, loc, locs, captures, ty, arity, entry, host, library, .. } = heading;
        Code {
            hash: 0,
            name,
            loc: loc_ref(loc, &locs),
            loc_params: locs.len() as u32,
            type_params: self.type_variables(&locs),
            captures: captures.iter().map(|&ty| self.shapes.reference(self.types, ty, &locs)).collect(),
            ty: self.shapes.reference(self.types, ty, &locs),
            arity: arity as u32,
            reads: Vec::new(),
            entry,
            host,
            library,
            constructor: false,
        }
    }

    fn lambda(&mut self, lambda: ExprId, tier: Tier) -> (Code, Identity) {
        let Facts { program, flow, functions, .. } = self.facts;
        let (info, function, expr) = (&functions[&lambda], &flow.functions[&lambda], &program.exprs[lambda]);
        let ExprKind::Lam { loc, params, constructor, .. } = &expr.kind else {
            unreachable!("only a lambda is a code")
        };
        let instance = function.instance.map(|instance| &program.instances[instance]);
        let mut in_scope = instance.map_or(Vec::new(), |instance| instance.params.clone());
        in_scope.extend(
            info.locs.iter().filter(|var| instance.is_none_or(|instance| !instance.params.contains(var))),
        );

        let mut identity = Identity::default();
        identity.digest.text(instance.map_or("", |instance| &instance.name)).text(&info.path.names);
        let fingerprint = if info.is_anonymous { info.fingerprint } else { 0 };
        let locs: Vec<_> = info.locs.iter().map(|&var| loc_ref(Loc::Var(var), &in_scope)).collect();
        identity.digest.number(params.len() as u64).number(fingerprint).locs(&locs);
        info.captures.iter().for_each(|&var| _ = identity.digest.text(&program.vars[var].name));
        // Hashes are made on the server's side alone, and a client needs no shapes for them.
        for arg in instance.iter().filter(|_| tier == Tier::Server).flat_map(|instance| &instance.args) {
            match *arg {
                Arg::Loc(loc) => _ = identity.digest.locs(&[loc_ref(loc, &in_scope)]),
                Arg::Type(ty) => identity.types.push(self.shapes.reference(self.types, ty, &in_scope)),
            }
        }
        let locations = || info.locs.iter().filter(|&&var| program.types.sort(var) == Sort::Location);
        let heading = Heading {
            locs: info.locs.clone(),
            captures: info.captures.iter().map(|&var| program.vars[var].ty).collect(),
            arity: params.len(),
            entry: function.entry.as_ref().map(|sets| locations().map(|&var| sets.get(var)).collect()),
            host: instance.is_some_and(|instance| instance.host),
            library: instance.is_none_or(|instance| instance.library),
            ..Heading::local(display_name(program, function.instance, info), fingerprint, *loc, expr.ty)
        };
        (Code { constructor: *constructor, ..self.described(heading) }, identity)
    }
}
