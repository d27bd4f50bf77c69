//! How functions are built, named and applied.
//!
//! A function is visited once for each tier, frame and list of sets that no earlier visit covers. Past
//! [`MAX_CASES`] the lists are merged, which bounds the work.

use rpcc_abi::{Tier, TierSet};
use rpcc_mono::ir::{ExprId, ExprKind, GroupId, InstanceId, Program, VarId};
use rpcc_mono::types::{Arg, Loc};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::facts::FunctionFlow;
use super::frames::{Context, Frame, FrameId, Frames};
use super::graph::{NodeId, Use, Value, ValueId};
use super::sets::Sets;
use super::tracking::has_part;
use super::walk::Walk;
use crate::analysis::resolve::{Target, arity, resolve};

const MAX_CASES: usize = 64;

/// A lambda of a recursive binding builds again each instance that it names, so that no closure is cyclic.
#[derive(Clone)]
pub(super) struct Recursion {
    pub group: GroupId,
    /// The abstraction that it is the body of.
    abstraction: Option<ExprId>,
    rebuilt: Vec<(VarId, ExprId)>,
}

pub(super) fn recursion(program: &Program) -> FxHashMap<ExprId, Recursion> {
    let mut all = FxHashMap::default();
    for (id, group) in program.groups.iter().filter(|(_, group)| group.recursive) {
        let values: FxHashMap<VarId, ExprId> = group.bindings.iter().copied().collect();
        for &(_, value) in &group.bindings {
            let (abstraction, lambda) = match program.exprs[value].kind {
                ExprKind::Abstract(_, lambda) => (Some(value), lambda),
                _ if group.bindings.len() == 1 => continue,
                _ => (None, value),
            };
            let rebuilt = named_variables(program, lambda)
                .into_iter()
                .filter_map(|var| Some((var, *values.get(&var)?)));
            all.insert(lambda, Recursion { group: id, abstraction, rebuilt: rebuilt.collect() });
        }
    }
    all
}

/// In the order of their first mentions.
pub(super) fn named_variables(program: &Program, expr: ExprId) -> Vec<VarId> {
    let (mut seen, mut named, mut work) = (FxHashSet::default(), Vec::new(), vec![expr]);
    while let Some(expr) = work.pop() {
        match program.exprs[expr].kind {
            ExprKind::Var(var) => named.extend(seen.insert(var).then_some(var)),
            _ => program.for_each_child(expr, |child| work.push(child)),
        }
    }
    named
}

/// Adds `sets` to the cases of some code. Once those are many, `sets` becomes one that covers them all.
pub(super) fn add_case(cases: &mut Vec<Sets>, sets: &mut Sets) {
    if cases.len() >= MAX_CASES {
        // Each case past the limit covers all before it.
        let widest = if cases.len() > MAX_CASES { cases.len() - 1 } else { 0 };
        *sets = cases[widest..].iter().fold(sets.clone(), |all, case| all.union(case));
    }
    add_exact_case(cases, sets);
}

pub(super) fn add_exact_case(cases: &mut Vec<Sets>, sets: &Sets) {
    if !cases.iter().rev().any(|case| case.covers(sets)) {
        cases.push(sets.clone());
    }
}

impl Walk<'_> {
    pub fn function(&mut self, function: ExprId, instance: Option<InstanceId>) -> &mut FunctionFlow {
        self.flow
            .functions
            .entry(function)
            .or_insert_with(|| FunctionFlow { instance, ..FunctionFlow::default() })
    }

    pub fn is_covered(&self, key: (ExprId, FrameId, [Tier; 2]), sets: &Sets) -> bool {
        self.visits.get(&key).is_some_and(|visits| visits.iter().rev().any(|earlier| earlier.covers(sets)))
    }

    fn is_new_visit(&mut self, function: ExprId, context: &mut Context) -> bool {
        let key = (function, context.frame, [context.tier; 2]);
        if self.is_covered(key, &context.sets) {
            return false;
        }
        add_case(
            &mut self.function(function, context.instance).cases[context.tier as usize],
            &mut context.sets,
        );
        self.visits.entry(key).or_default().push(context.sets.clone());
        true
    }

    /// Notes that `context.tier` evaluates the body of a binding.
    pub fn run(&mut self, body: ExprId, mut context: Context, to: Option<NodeId>) {
        // A binding may be a bare lambda, and then that expression is the function of its own body.
        if matches!(self.program.exprs[body].kind, ExprKind::Lam { .. })
            || self.is_new_visit(body, &mut context)
        {
            self.work.push((body, context, to));
        }
    }

    /// The node for what a lambda gives. A binding that is a bare lambda has its own under the lambda itself.
    pub fn lambda_result(&mut self, frame: FrameId, lambda: ExprId) -> Option<NodeId> {
        let ExprKind::Lam { body, .. } = self.program.exprs[lambda].kind else { return None };
        self.result(frame, body, self.program.exprs[body].ty)
    }

    /// Notes that `context.tier` runs the body of `lambda`.
    fn enter(&mut self, lambda: ExprId, mut context: Context) {
        let ExprKind::Lam { params, body, .. } = &self.program.exprs[lambda].kind else { return };
        if !self.has_client && context.tier == Tier::Client || !self.is_new_visit(lambda, &mut context) {
            return;
        }
        params.iter().for_each(|&param| _ = self.variable(context.frame, param));
        let to = self.lambda_result(context.frame, lambda);
        if let Some(recursion) = self.recursion.get(&lambda).cloned() {
            context.frame = self.rebuild(lambda, &recursion, &context);
        }
        self.work.push((*body, context, to));
    }

    /// Gives a frame in which the binding's names stand for the instances that `lambda` has built again.
    fn rebuild(&mut self, lambda: ExprId, recursion: &Recursion, context: &Context) -> FrameId {
        let of_abstraction =
            self.frames.get(context.frame).filter(|frame| Some(frame.code) == recursion.abstraction);
        let home = of_abstraction.and_then(|frame| frame.parent).unwrap_or(context.frame);
        let (tier, parent) = (context.tier, Some(context.frame));
        let frame = match recursion.rebuilt.iter().any(|&(var, _)| self.follows(self.program.vars[var].ty)) {
            true => {
                self.frames.exact(Frame { code: lambda, tier, sets: Sets::default(), parent, caller: None })
            }
            false => context.frame,
        };
        for &(var, value) in &recursion.rebuilt {
            let variable = self.variable(frame, var);
            self.once_named(var, (value, Context { frame: home, ..context.clone() }, variable));
        }
        frame
    }

    pub fn closure(&mut self, lambda: ExprId, frame: FrameId, given: usize) -> ValueId {
        let value = || self.graph.values.push(Value::Closure { lambda, frame, given });
        *self.closures.entry((lambda, frame, given)).or_insert_with(value)
    }

    fn closure_node(&mut self, lambda: ExprId, frame: FrameId) -> Option<NodeId> {
        let (node, closure) = (self.node(self.program.exprs[lambda].ty)?, self.closure(lambda, frame, 0));
        self.graph.add(node, closure);
        Some(node)
    }

    /// Notes that `builder.tier` makes a closure of `lambda`.
    pub fn build(&mut self, lambda: ExprId, builder: &Context) -> Option<NodeId> {
        let ExprKind::Lam { loc, polymorphic, constructor, .. } = self.program.exprs[lambda].kind else {
            return None;
        };
        if !self.follows_closures {
            return None;
        }
        for (tier, mut context) in self.cases(loc, builder) {
            let function = self.function(lambda, context.instance);
            match (builder.tier, tier) {
                (Tier::Client, Tier::Server) => {
                    // The server checks each location against its own set, so any combination may come.
                    context.sets = function.entry.iter().fold(context.sets, |all, known| all.union(known));
                    function.entry = Some(context.sets.clone());
                    if polymorphic && context.causes[tier as usize].is_none() {
                        function.named_at.get_or_insert(context.blame);
                    }
                    let host = context.instance.filter(|&instance| self.program.instances[instance].host);
                    self.flow.host_entries.extend(host.map(|instance| (instance, context.blame)));
                }
                (Tier::Server, Tier::Client) => {
                    (function.is_callback, function.is_sent_to_client) = (true, true)
                }
                (Tier::Server, Tier::Server) => function.is_server_value = true,
                (Tier::Client, Tier::Client) => {}
            }
            if let Some(cause) = context.causes[tier as usize].filter(|_| polymorphic && tier != builder.tier)
            {
                self.caused.push((lambda, tier, context.frame, cause));
            }
            // What the server builds for itself reaches a client only under a seal.
            if constructor && (builder.tier, tier) != (Tier::Server, Tier::Server) {
                self.enter(lambda, Context { tier: tier.other(), ..context.clone() });
            }
            self.enter(lambda, Context { tier, ..context });
        }
        self.closure_node(lambda, builder.frame)
    }

    /// The context inside a constant that `user` names.
    fn inside(&mut self, target: &Target, user: ExprId, context: &Context) -> Context {
        let (program, code) = (self.program, target.value);
        let instance = &program.instances[target.instance];
        let mut sets = Sets::default();
        for (&param, arg) in instance.params.iter().zip(&target.args) {
            if let Arg::Loc(loc) = *arg {
                sets.set(param, context.sets.tiers(loc));
            }
        }
        // Only through its type can one use of a constant hand a value to another.
        let by_mention =
            self.polymorphic.contains(&program.exprs[code].ty) || (self.secrets && instance.library);
        let needs_frame = by_mention
            || *self.needs_frame.entry(code).or_insert_with(|| has_part(program, &self.polymorphic, code));
        let (tier, caller) = (context.tier, by_mention.then_some((user, context.frame)));
        let frame = match needs_frame {
            true => self.frames.bounded(Frame { code, tier, sets: sets.clone(), parent: None, caller }),
            false => Frames::SHARED,
        };
        let (instance, blame) = (Some(target.instance), self.blame(user, context));
        Context { tier, instance, sets, frame, blame, causes: context.causes }
    }

    /// A constant that is used as a value, or if `called`, applied to all its parameters.
    pub fn constant(
        &mut self,
        target: &Target,
        user: ExprId,
        context: &Context,
        called: bool,
    ) -> Option<NodeId> {
        let value = &self.program.exprs[target.value];
        let ExprKind::Lam { loc, .. } = value.kind else {
            let inside = self.inside(target, user, context);
            let result = self.result(inside.frame, target.value, value.ty);
            self.run(target.value, inside, result);
            return result;
        };
        let to = self.node(value.ty);
        // Splitting here, outside, keeps parameters that are passed the same variable in step.
        for (tier, context) in self.cases(target.outside(self.program, loc), context) {
            let inside = self.inside(target, user, &context);
            let closure = if called && tier == context.tier {
                let frame = inside.frame;
                self.enter(target.value, inside);
                self.closure_node(target.value, frame)
            } else {
                self.build(target.value, &inside)
            };
            self.graph.connect(closure, to);
        }
        to
    }

    pub fn application(
        &mut self,
        expr: ExprId,
        function: ExprId,
        args: &[ExprId],
        context: &Context,
    ) -> Option<NodeId> {
        let program = self.program;
        let target = resolve(program, function);
        let called = args.len() >= arity(program, target.as_ref().map_or(function, |target| target.value));
        let mut value = match target {
            Some(target) => self.constant(&target, function, context, called),
            None => self.visit(function, context),
        };
        let arrows: SmallVec<[_; 4]> =
            program.types.arrows(program.exprs[function].ty).take(args.len()).collect();
        let sets: SmallVec<[TierSet; 8]> =
            arrows.iter().map(|&(_, loc, _)| context.sets.tiers(loc)).collect();
        let site = self.site(expr, context);
        let crossing = (0..sets.len()).filter(|&index| called && sets[index].contains(context.tier.other()));
        self.flow.crossings.extend(crossing.map(|index| (site, index)));
        if arrows.iter().any(|(_, loc, _)| matches!(loc, Loc::Var(_))) {
            let known = self.flow.arrows.entry((expr, context.tier)).or_insert_with(|| sets.clone());
            known.iter_mut().zip(sets).for_each(|(known, set)| *known = known.union(set));
        }
        for (&arg, &(_, _, result)) in args.iter().zip(&arrows) {
            let (argument, to) = (self.visit(arg, context), value.and_then(|_| self.node(result)));
            value.into_iter().for_each(|function| self.graph.watch(function, Use::Apply { argument, to }));
            value = to;
        }
        value
    }
}
