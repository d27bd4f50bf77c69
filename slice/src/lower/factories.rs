//! The code that instantiates an abstraction.
//!
//! Each tier that instantiates an abstraction has a factory in it: a closure of that tier, which makes the instance.
//! The server's factory is sealed like any server closure, and the client's has only what the client's instances
//! capture. So where the server has built the abstraction of a lambda, the client's factory cannot make a server's
//! instance. It makes a *forwarder*, which holds the arguments and the sealed factory, and runs that when called.

use rpcc_abi::{Tier, TierSet};
use rpcc_ir::{Atom, Atoms, BlockId, Callee, Exit, Switch};
use rpcc_mono::ir::ExprId;
use rpcc_mono::types::{Loc, LocVar, Selector, Sort, Ty, Types};

use super::body::{Body, Destination};
use super::draft::{Facts, Heading, Source};
use crate::analysis::captures::{display_name, in_order};
use crate::analysis::flow::{Factory, Sets};
use crate::analysis::resolve::{abstraction, as_lambda};

/// What a factory's closure holds beside its variables.
struct Holds {
    captures: bool,
    server_factory: bool,
}

fn holds(facts: Facts, factory: Factory) -> Holds {
    let makes = facts.flow.factories[&factory].makes;
    let forwards =
        (factory.builder, factory.runner) == (Tier::Server, Tier::Client) && makes.contains(Tier::Server);
    Holds { captures: !forwards || makes.contains(Tier::Client), server_factory: forwards }
}

/// The code that the other tier may make closures of for `tier`.
pub(super) fn imports(facts: Facts, tier: Tier) -> impl Iterator<Item = Source> {
    facts.flow.factories.keys().filter_map(move |&factory| {
        match (factory.builder == tier, factory.runner == tier) {
            (false, true) => Some(Source::Factory(factory)),
            (true, false) if holds(facts, factory).server_factory => {
                Some(Source::Forwarder(factory.abstraction))
            }
            _ => None,
        }
    })
}

fn factory_type(facts: Facts, types: &mut Types, abstraction: ExprId, runner: Tier) -> Ty {
    types.component(facts.program.exprs[abstraction].ty, Selector::Factory(runner))
}

/// Of a factory or a forwarder.
pub(crate) fn heading(facts: Facts, types: &mut Types, source: Source) -> Heading {
    let Facts { program, flow, functions, .. } = facts;
    let (Source::Factory(Factory { abstraction: id, .. }) | Source::Forwarder(id) | Source::Lambda(id)) =
        source;
    let ((params, body), info) = (abstraction(program, id), &functions[&id]);
    let (name, lambda) = (display_name(program, flow.instance_of(id), info), as_lambda(program, body));
    let server_factory = factory_type(facts, types, id, Tier::Server);
    // The server's factory checks the locations itself.
    let allowed = |locs: &[LocVar], sets: Sets| {
        let locations = locs.iter().filter(|&&var| program.types.sort(var) == Sort::Location);
        locations.map(|&var| sets.get(var)).collect()
    };
    let Source::Factory(factory) = source else {
        let (locs, loc) =
            (in_order(program, info.locs.iter().chain(params).copied()), lambda.map(|(_, loc)| loc));
        let loc = loc.expect("only the abstraction of a lambda has a forwarder");
        return Heading {
            captures: vec![server_factory],
            arity: source.arity(program),
            entry: Some(allowed(&locs, Sets::default().with(loc, TierSet::of(Tier::Server)))),
            locs,
            library: true,
            ..Heading::local(name + ".forward", info.fingerprint, loc, program.exprs[body].ty)
        };
    };
    let (holds, makes) = (holds(facts, factory), flow.factories[&factory].makes);
    let captures = info.captures.iter().filter(|_| holds.captures).map(|&var| program.vars[var].ty);
    let author = lambda.and_then(|(lambda, _)| flow.instance_of(lambda)).map(|id| &program.instances[id]);
    let (name, ty) = (
        format!("{name}.factory.{}.{}", factory.builder, factory.runner),
        factory_type(facts, types, id, factory.runner),
    );
    let is_entry = (factory.builder, factory.runner) == (Tier::Client, Tier::Server);
    Heading {
        locs: info.locs.clone(),
        captures: captures.chain(holds.server_factory.then_some(server_factory)).collect(),
        entry: is_entry.then(|| allowed(&info.locs, Sets::default())),
        // It may leave the server if and only if the closures that it makes may.
        host: makes.contains(Tier::Server) && author.is_some_and(|instance| instance.host),
        library: !makes.contains(Tier::Server) || author.is_none_or(|instance| instance.library),
        ..Heading::local(name, info.fingerprint, Loc::Tier(factory.runner), ty)
    }
}

/// The same combinations of tiers for `variables` in fewer cases: two that differ in one variable become one.
fn simplified(cases: &[Sets], variables: &[LocVar]) -> Vec<Vec<TierSet>> {
    let mut done: Vec<Vec<TierSet>> = Vec::new();
    for sets in cases {
        let mut case: Vec<TierSet> = variables.iter().map(|&var| sets.get(var)).collect();
        let covers =
            |wide: &[TierSet], narrow: &[TierSet]| wide.iter().zip(narrow).all(|(a, b)| a.union(*b) == *a);
        let differences = |a: &[TierSet], b: &[TierSet]| a.iter().zip(b).filter(|(a, b)| a != b).count();
        while let Some(index) = done
            .iter()
            .position(|other| differences(other, &case) == 1 || covers(other, &case) || covers(&case, other))
        {
            case = done.swap_remove(index).into_iter().zip(case).map(|(a, b)| a.union(b)).collect();
        }
        done.push(case);
    }
    done
}

impl Body<'_, '_> {
    pub fn factory_closure(&mut self, factory: Factory) -> Atom {
        let facts = self.lowerer.facts;
        let holds = holds(facts, factory);
        let mut captures = self.captures(factory.abstraction, |_| None);
        if !holds.captures {
            captures.truncate(facts.functions[&factory.abstraction].locs.len());
        }
        captures.extend(
            holds.server_factory.then(|| self.factory_closure(Factory { runner: Tier::Server, ..factory })),
        );
        let ty = factory_type(facts, self.lowerer.types, factory.abstraction, factory.runner);
        self.closure(Source::Factory(factory), captures, ty)
    }

    pub fn factory(&mut self, factory: Factory) {
        let (facts, id) = (self.lowerer.facts, factory.abstraction);
        let ((params, body), info, holds) =
            (abstraction(facts.program, id), &facts.functions[&id], holds(facts, factory));
        self.take_variables(&info.locs);
        info.captures.iter().filter(|_| holds.captures).for_each(|&var| self.bind_parameter(var));
        let sealed_ty = factory_type(facts, self.lowerer.types, id, Tier::Server);
        let sealed = holds.server_factory.then(|| self.parameter(sealed_ty, None));
        self.take_arguments(params);
        let variables = in_order(facts.program, info.locs.iter().chain(params).copied());
        if factory.runner == Tier::Server {
            // A client can bring a factory to any instantiation of its type, and the code is right only for these.
            let allowed = self.test_locations(&facts.flow.factories[&factory].cases, &variables);
            self.lacks_instance(self.function.span);
            self.block = allowed;
        }
        let (Some(sealed), Some((_, loc))) = (sealed, as_lambda(facts.program, body)) else {
            return self.expr(body, Destination::Return);
        };
        if holds.captures {
            let (blocks, on) = ([(); 2].map(|()| self.function.new_block()), self.loc(loc));
            self.exit(Exit::Switch(Switch::binary(on, blocks)));
            self.block = blocks[Tier::Client as usize];
            self.expr(body, Destination::Return);
            self.block = blocks[Tier::Server as usize];
        }
        let captures = variables.iter().map(|var| self.locs[var]).chain([sealed]).collect();
        let forwarder = self.closure(Source::Forwarder(id), captures, facts.program.exprs[body].ty);
        self.deliver(forwarder, Destination::Return);
    }

    /// Gives the block that is reached if the variables are as in one of the `cases`, and goes on where they are not.
    pub fn test_locations(&mut self, cases: &[Sets], variables: &[LocVar]) -> BlockId {
        let allowed = self.function.new_block();
        for case in simplified(cases, variables) {
            let next_case = self.function.new_block();
            for (var, tier) in
                variables.iter().zip(case).filter_map(|(var, tiers)| Some((var, tiers.single()?)))
            {
                let mut targets = [next_case; 2];
                targets[tier as usize] = self.function.new_block();
                self.exit(Exit::Switch(Switch::binary(self.locs[var], targets)));
                self.block = targets[tier as usize];
            }
            self.exit(Exit::Jump(allowed, Atoms::new()));
            self.block = next_case;
        }
        allowed
    }

    pub fn forwarder(&mut self, id: ExprId) {
        let (facts, span) = (self.lowerer.facts, self.function.span);
        let Heading { locs, captures, ty, arity, .. } =
            heading(facts, self.lowerer.types, Source::Forwarder(id));
        self.take_variables(&locs);
        let factory = self.parameter(captures[0], None);
        let types: Vec<Ty> = self.lowerer.types.arrows(ty).take(arity).map(|(param, _, _)| param).collect();
        let args = types.into_iter().map(|ty| self.parameter(ty, None)).collect();
        let variables = abstraction(facts.program, id).0.iter().map(|var| self.locs[var]).collect();
        let instance = self.run_factory(factory, variables, ty, span);
        self.call(Callee::Apply(instance), args, self.function.results[0], span, Destination::Return);
    }
}
