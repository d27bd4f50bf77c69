//! First-class polymorphic values, and the instances that they are asked for.

use rpcc_abi::{Tier, TierSet};
use rpcc_mono::ir::{ExprId, ExprKind, InstanceId};
use rpcc_mono::types::{Arg, ClassId, Head, Selector};
use rustc_hash::FxHashSet;

use super::closures::{add_case, add_exact_case, named_variables};
use super::facts::{Crossing, Factory};
use super::frames::{CauseId, Context, Frame, Frames};
use super::graph::{Arrival, NodeId, Use, Value, ValueId};
use super::sets::Sets;
use super::tracking::{Mentions, Surroundings, mentions};
use super::walk::Walk;
use crate::analysis::resolve::{abstraction, as_lambda, resolve};

/// The values that one tier builds of one product or abstraction, and what is asked of any of them.
#[derive(Default)]
pub(super) struct Origin {
    values: Vec<ValueId>,
    demands: Vec<Demand>,
}

/// A component or the client's factory, the locations at which it is made, and the instantiations that have asked for it.
#[derive(Clone)]
struct Demand {
    /// Absent for the factory.
    component: Option<u32>,
    sets: Sets,
    causes: [Option<CauseId>; 2],
}

impl Walk<'_> {
    pub fn polymorphic_value(&mut self, expr: ExprId, context: &Context) -> Option<NodeId> {
        add_exact_case(self.flow.built.entry((expr, context.tier)).or_default(), &context.sets);
        if !self.follows_closures {
            return None;
        }
        let context = self.narrowed(expr, context.clone());
        let key = (expr, context.frame, context.tier, context.sets.clone());
        if let Some(&known) = self.polymorphic_values.get(&key) {
            return Some(known);
        }
        let (node, tier) = (self.graph.node(), context.tier);
        let value = self.graph.values.push(Value::Polymorphic { expr, context });
        self.graph.add(node, value);
        self.polymorphic_values.insert(key, node);
        let origin = self.origins.entry((expr, tier)).or_default();
        origin.values.push(value);
        origin.demands.clone().iter().for_each(|demand| self.supply(value, demand));
        Some(node)
    }

    /// Notes that the code which builds a polymorphic value puts in what one instantiation asks for.
    fn demand(&mut self, expr: ExprId, tier: Tier, demand: Demand) {
        let origin = self.origins.entry((expr, tier)).or_default();
        if !origin
            .demands
            .iter()
            .any(|known| known.component == demand.component && known.sets.covers(&demand.sets))
        {
            origin.demands.push(demand.clone());
            origin.values.clone().into_iter().for_each(|value| self.supply(value, &demand));
        }
    }

    /// That code cannot tell its callers apart, so it does the same for each of their values.
    fn supply(&mut self, value: ValueId, demand: &Demand) {
        let Value::Polymorphic { expr, ref context } = self.graph.values[value] else { return };
        let mut context = Context { causes: demand.causes, ..context.clone() };
        match (&self.program.exprs[expr].kind, demand.component) {
            _ if !context.sets.overlaps(&demand.sets) => {}
            (ExprKind::Product(_, components), Some(index)) => {
                self.component(value, index, components[index as usize], context);
            }
            (ExprKind::Abstract(params, _), None) => {
                params.iter().for_each(|&param| context.sets.set(param, demand.sets.get(param)));
                self.instantiate(
                    Factory { abstraction: expr, builder: context.tier, runner: Tier::Client },
                    context,
                );
            }
            _ => {}
        }
    }

    /// The context without what an abstraction does not use, so that nested ones are not visited for each
    /// combination of the locations around them.
    fn narrowed(&mut self, expr: ExprId, mut context: Context) -> Context {
        let program = self.program;
        let ExprKind::Abstract(_, body) = program.exprs[expr].kind else { return context };
        if !self.surroundings.contains_key(&expr) {
            let group = self
                .recursion
                .get(&body)
                .map_or(&[][..], |recursion| &program.groups[recursion.group].bindings);
            let Mentions { mut locs, mut variables } =
                mentions(program, group.iter().map(|&(_, value)| value).chain([expr]));
            group.iter().for_each(|(var, _)| _ = variables.remove(var));
            for value in group.iter().map(|&(_, value)| value).chain([expr]) {
                if let ExprKind::Abstract(params, _) = &program.exprs[value].kind {
                    params.iter().for_each(|param| _ = locs.remove(param));
                }
            }
            let needs_frame = variables.iter().any(|&var| self.follows(program.vars[var].ty));
            self.surroundings.insert(expr, Surroundings { locs, needs_frame, cases: Default::default() });
        }
        let surroundings = self.surroundings.get_mut(&expr).expect("it was added above");
        context.sets.retain(|var| surroundings.locs.contains(&var));
        add_case(&mut surroundings.cases[context.tier as usize], &mut context.sets);
        Context { frame: if surroundings.needs_frame { context.frame } else { Frames::SHARED }, ..context }
    }

    /// A projection or an instantiation of `value`.
    pub fn selection(&mut self, site: ExprId, value: ExprId, context: &Context) -> Option<NodeId> {
        if let ExprKind::Project(_, class, index) = self.program.exprs[site].kind {
            self.flow.selected.insert((class, index));
        }
        let (value, to) = (self.visit(value, context)?, self.node(self.program.exprs[site].ty));
        self.graph.watch(value, Use::Select { site, context: context.clone(), to });
        to
    }

    fn class(&self, expr: ExprId) -> Option<ClassId> {
        if let Head::Forall(class) = self.program.types.head(self.program.exprs[expr].ty) {
            Some(class)
        } else {
            None
        }
    }

    /// `value`, built in its context, has reached `site`.
    pub fn select(
        &mut self,
        arrival: Arrival,
        (value, mut context): (ExprId, Context),
        (site, user): (ExprId, Context),
        to: Option<NodeId>,
    ) {
        let program = self.program;
        let (ExprKind::Project(operand, ..) | ExprKind::Instantiate(operand, _)) = program.exprs[site].kind
        else {
            return;
        };
        let Some(class) = self.class(value).filter(|&class| Some(class) == self.class(operand)) else {
            return;
        };
        let class = &program.types.classes[class];
        let argument = match &program.exprs[site].kind {
            ExprKind::Instantiate(_, args) => Some(args[0]),
            ExprKind::Project(_, _, index) => match class.components[*index as usize].selector {
                Some(Selector::Instance(arg)) => Some(arg),
                _ => None,
            },
            _ => None,
        };
        if !class.first_class {
            context.causes = [0, 1].map(|tier| user.causes[tier].or(context.causes[tier]));
        } else if let Some(Arg::Loc(loc)) = argument {
            let cause = self.causes.push((arrival, self.blame(site, &user)));
            user.sets.tiers(loc).iter().for_each(|tier| context.causes[tier as usize] = Some(cause));
        }
        let instance = match (&program.exprs[value].kind, &program.exprs[site].kind) {
            (ExprKind::Product(_, components), &ExprKind::Project(_, _, index)) => {
                let cases = self.flow.components.entry((value, context.tier, index)).or_default();
                add_exact_case(cases, &context.sets);
                let node = self.component(arrival.1, index, components[index as usize], context.clone());
                self.demand(
                    value,
                    context.tier,
                    Demand { component: Some(index), sets: context.sets, causes: context.causes },
                );
                node
            }
            (ExprKind::Abstract(params, _), ExprKind::Instantiate(_, args)) => {
                for (&param, arg) in params.iter().zip(args) {
                    if let Arg::Loc(loc) = *arg {
                        context.sets.set(param, user.sets.tiers(loc));
                    }
                }
                let factory = Factory { abstraction: value, builder: context.tier, runner: user.tier };
                let node = self.instantiate(factory, context.clone());
                // The client's factory shows what it captures, whether or not it ever runs.
                if (factory.builder, factory.runner) == (Tier::Server, Tier::Client) {
                    self.demand(
                        value,
                        context.tier,
                        Demand { component: None, sets: context.sets, causes: context.causes },
                    );
                }
                node
            }
            _ => None,
        };
        if let (Some(instance), Some(to)) = (instance, to) {
            self.graph.extract(instance, to, Some(arrival));
        }
    }

    fn component(&mut self, product: ValueId, index: u32, expr: ExprId, context: Context) -> Option<NodeId> {
        if let Some(&known) = self.components.get(&(product, index)) {
            return known;
        }
        let node = self.node(self.program.exprs[expr].ty);
        self.components.insert((product, index), node);
        self.work.push((expr, context, node));
        node
    }

    /// Notes that a factory runs, where `context` is the abstraction's with its own variables added.
    fn instantiate(&mut self, factory: Factory, mut context: Context) -> Option<NodeId> {
        let Factory { abstraction: code, builder, runner } = factory;
        let (_, body) = abstraction(self.program, code);
        let known = self.flow.factories.entry(factory).or_default();
        known.instance = context.instance;
        add_case(&mut known.cases, &mut context.sets);
        let lambda = as_lambda(self.program, body);
        let makes = lambda.map_or(TierSet::default(), |(_, loc)| context.sets.tiers(loc));
        known.makes = known.makes.union(makes);
        if let Some((lambda, loc)) = lambda {
            // The client cannot build a server's closure, so it has the server's factory do that at the call.
            if (builder, runner) == (Tier::Server, Tier::Client) && makes.contains(Tier::Server) {
                let sets = context.sets.clone().with(loc, TierSet::of(Tier::Server));
                self.instantiate(
                    Factory { runner: Tier::Server, ..factory },
                    Context { sets, ..context.clone() },
                );
            }
            if runner == Tier::Server && makes.contains(Tier::Client) {
                let instance = self.written_in(body).or(context.instance);
                self.function(lambda, instance).is_sent_to_client = true;
            }
        }
        // A lambda counts as built with its abstraction. Anything else only puts values together where it runs.
        context.tier = if lambda.is_some() { builder } else { runner };
        let frame = Frame {
            code,
            tier: context.tier,
            sets: context.sets.clone(),
            parent: Some(context.frame),
            caller: None,
        };
        context.frame = self.frames.bounded(frame);
        let result = self.result(context.frame, body, self.program.exprs[body].ty);
        let key = (code, context.frame, [builder, runner]);
        if !self.is_covered(key, &context.sets) {
            self.visits.entry(key).or_default().push(context.sets.clone());
            self.work.push((body, context, result));
        }
        result
    }

    fn written_in(&self, expr: ExprId) -> Option<InstanceId> {
        resolve(self.program, expr).map(|target| target.instance)
    }

    /// Once all values have arrived, gives each lambda that a first-class value takes across its path.
    pub fn explain_causes(&mut self) {
        let mut seen = FxHashSet::default();
        for (lambda, tier, frame, cause) in std::mem::take(&mut self.caused) {
            let named = if self.secrets { named_variables(self.program, lambda) } else { Vec::new() };
            let (arrival, site) = self.causes[cause];
            let holder = self.server_binding_with(arrival.1);
            // What a part of a binding captures is a part too. A function hides its own captures.
            let is_data = |var| {
                !matches!(self.program.types.head(self.program.vars[var].ty), Head::Fun | Head::Forall(_))
            };
            let secret = |var| {
                let held = self.secret_in(self.find_variable(frame, var)?);
                Some((var, held.or(holder.filter(|_| is_data(var)))?))
            };
            let secrets: Vec<_> = named.into_iter().filter_map(secret).collect();
            if !seen.insert((lambda, tier, secrets.clone())) {
                continue;
            }
            let Value::Polymorphic { expr, context } = &self.graph.values[arrival.1] else { continue };
            let mut path = vec![self.blame(*expr, context)];
            path.extend(self.graph.path(arrival).into_iter().chain([site]));
            self.flow.first_class.push(Crossing { lambda, tier, path, secrets });
        }
    }

    /// A `server` binding that a value of this node may show.
    fn secret_in(&self, node: NodeId) -> Option<InstanceId> {
        self.parts(node).into_iter().find_map(|part| match self.graph.values[part] {
            Value::Secret(binding) => Some(binding),
            _ => None,
        })
    }

    fn server_binding_with(&self, part: ValueId) -> Option<InstanceId> {
        let mut bindings = self.server_values.iter();
        bindings.find(|&&(_, node)| self.parts(node).contains(&part)).map(|&(binding, _)| binding)
    }

    /// The values of a node, and those that travel inside them.
    fn parts(&self, node: NodeId) -> Vec<ValueId> {
        let (mut seen, mut parts, mut work) = (FxHashSet::default(), Vec::new(), vec![node]);
        while let Some(node) = work.pop() {
            for &value in self.graph.values_of(node).iter().filter(|&&value| seen.insert(value)) {
                parts.push(value);
                if let Value::Record { fields, .. } = &self.graph.values[value] {
                    work.extend(fields.iter().flatten());
                }
            }
        }
        parts
    }
}
