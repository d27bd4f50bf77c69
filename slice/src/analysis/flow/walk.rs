//! The walk over expressions. Each visit gives the node of the expression's values, if they are followed.

use cranelift_entity::PrimaryMap;
use rpcc_abi::{Prim, Tier, TierSet, TypeUse};
use rpcc_frontend::Span;
use rpcc_mono::ir::{ExprId, ExprKind, InstanceId, InstanceKind, Pattern, PatternKind, Program, Stmt, VarId};
use rpcc_mono::types::{Head, Loc, Ty};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::closures::{Recursion, recursion};
use super::facts::{Flow, Site};
use super::frames::{CauseId, Context, FRAME_LIMITS, FrameId, Frames};
use super::graph::{Arrival, Graph, NodeId, Use, Value, ValueId};
use super::instances::Origin;
use super::sets::Sets;
use super::tracking::{Surroundings, polymorphic_types};
use crate::analysis::resolve::resolve;

/// The steps that a try of the analysis may take, and how many more it gets for each expression.
const STEP_BUDGET: (usize, usize) = (2_000_000, 100);

/// The work can grow with the cube of the frames, so a try that takes too long gives way to one with fewer.
fn within_budget<'a>(program: &'a Program, start: impl Fn(Walk<'a>) -> Walk<'a>) -> Flow {
    let [finer @ .., coarsest] = FRAME_LIMITS;
    let budget = STEP_BUDGET.0 + STEP_BUDGET.1 * program.exprs.len();
    let attempt = |limit| {
        let mut walk = start(Walk::new(program, limit));
        walk.propagate(budget).then_some(walk)
    };
    finer.into_iter().find_map(attempt).unwrap_or_else(|| start(Walk::new(program, coarsest))).finish()
}

/// With `secrets`, it follows every value, to find where those of `server` bindings go.
pub(crate) fn flow(program: &mut Program, secrets: bool) -> Flow {
    let polymorphic = polymorphic_types(program);
    within_budget(program, |walk| {
        let mut walk = Walk { secrets, polymorphic: polymorphic.clone(), ..walk };
        program.order.iter().for_each(|&instance| walk.root(instance));
        let context = Walk::start(Tier::Client, None, program.exprs[program.finish].span);
        walk.run(program.finish, context, None);
        walk
    })
}

/// Each `server` or `store` binding that is known to call the client, with a place where it does. The closures
/// that it only builds are left aside.
pub(crate) fn calls_at_start(program: &Program) -> Vec<(InstanceId, Site)> {
    let mut walk = Walk { follows_closures: false, ..Walk::new(program, FRAME_LIMITS[0]) };
    let globals = program.order.iter().filter(|&&id| program.instances[id].kind != InstanceKind::Computed);
    let call = |&binding: &InstanceId| {
        walk.root(binding);
        Some((binding, walk.finish().crossings.first()?.0))
    };
    globals.filter_map(call).collect()
}

/// What the server can run from one binding, by the closures that it builds and the `server` bindings that it names.
pub(crate) fn without_client(program: &mut Program, binding: InstanceId) -> Flow {
    let polymorphic = polymorphic_types(program);
    within_budget(program, |walk| {
        let mut walk = Walk { has_client: false, polymorphic: polymorphic.clone(), ..walk };
        walk.root(binding);
        walk
    })
}

/// An expression to visit, and the node that is to have its values.
pub(super) type Task = (ExprId, Context, Option<NodeId>);

pub(super) struct Walk<'a> {
    pub program: &'a Program,
    pub follows_closures: bool,
    pub has_client: bool,
    pub secrets: bool,
    pub polymorphic: FxHashSet<Ty>,
    pub recursion: FxHashMap<ExprId, Recursion>,
    pub flow: Flow,
    pub work: Vec<Task>,
    /// The values of local instances that nothing has named yet.
    waiting: FxHashMap<VarId, Vec<Task>>,
    /// The causes in force where each live local instance was first named.
    named_by: FxHashMap<VarId, [Option<CauseId>; 2]>,
    /// The locations with which some code has been visited, by the tiers of its builder and its runner.
    pub visits: FxHashMap<(ExprId, FrameId, [Tier; 2]), Vec<Sets>>,
    pub frames: Frames,
    /// Whether a constant has any part that is followed.
    pub needs_frame: FxHashMap<ExprId, bool>,
    pub surroundings: FxHashMap<ExprId, Surroundings>,
    pub graph: Graph,
    variables: FxHashMap<(FrameId, VarId), NodeId>,
    /// What a function or an abstraction gives.
    results: FxHashMap<(FrameId, ExprId), NodeId>,
    pub components: FxHashMap<(ValueId, u32), Option<NodeId>>,
    pub origins: FxHashMap<(ExprId, Tier), Origin>,
    pub closures: FxHashMap<(ExprId, FrameId, usize), ValueId>,
    pub polymorphic_values: FxHashMap<(ExprId, FrameId, Tier, Sets), NodeId>,
    /// Each first-class value that has met an instantiation, and that instantiation's place.
    pub causes: PrimaryMap<CauseId, (Arrival, Span)>,
    pub caused: Vec<(ExprId, Tier, FrameId, CauseId)>,
    /// The value of each `server` binding that is not a function, if secrets are followed.
    pub server_values: Vec<(InstanceId, NodeId)>,
    /// The messages that any `fail` is given.
    pub failures: NodeId,
}

impl<'a> Walk<'a> {
    fn new(program: &'a Program, frame_limit: usize) -> Walk<'a> {
        let mut graph = Graph::default();
        Walk {
            program,
            follows_closures: true,
            has_client: true,
            secrets: false,
            polymorphic: FxHashSet::default(),
            recursion: recursion(program),
            flow: Flow::default(),
            work: Vec::new(),
            waiting: FxHashMap::default(),
            named_by: FxHashMap::default(),
            visits: FxHashMap::default(),
            frames: Frames::new(frame_limit),
            needs_frame: FxHashMap::default(),
            surroundings: FxHashMap::default(),
            failures: graph.node(),
            graph,
            variables: FxHashMap::default(),
            results: FxHashMap::default(),
            components: FxHashMap::default(),
            origins: FxHashMap::default(),
            closures: FxHashMap::default(),
            polymorphic_values: FxHashMap::default(),
            causes: PrimaryMap::new(),
            caused: Vec::new(),
            server_values: Vec::new(),
        }
    }

    fn start(tier: Tier, instance: Option<InstanceId>, blame: Span) -> Context {
        Context { tier, instance, sets: Sets::default(), frame: Frames::SHARED, blame, causes: [None; 2] }
    }

    fn root(&mut self, id: InstanceId) {
        let instance = &self.program.instances[id];
        let tier = if instance.kind == InstanceKind::Computed { Tier::Client } else { Tier::Server };
        let Some(body) = instance.body else { return };
        let node = self.result(Frames::SHARED, body, instance.ty);
        if let Some(node) = node
            && self.secrets
            && instance.kind == InstanceKind::Server
            && self.program.types.head(instance.ty) != Head::Fun
        {
            let secret = self.graph.values.push(Value::Secret(id));
            self.graph.add(node, secret);
            self.server_values.push((id, node));
        }
        self.run(body, Self::start(tier, Some(id), instance.span), node);
    }

    /// Does the work that the roots lead to, and says whether that has ended within so many steps.
    fn propagate(&mut self, budget: usize) -> bool {
        while self.graph.steps <= budget {
            if let Some((expr, context, to)) = self.work.pop() {
                let node = self.visit(expr, &context);
                self.graph.connect(node, to);
            } else if let Some((arrival, usage)) = self.graph.next() {
                self.meet(arrival, usage);
            } else {
                return true;
            }
        }
        false
    }

    /// Does all that work, and leaves the walk ready for other roots.
    fn finish(&mut self) -> Flow {
        self.propagate(usize::MAX);
        self.explain_causes();
        self.waiting.clear();
        self.named_by.clear();
        self.visits.clear();
        std::mem::take(&mut self.flow)
    }

    pub fn follows(&self, ty: Ty) -> bool {
        self.secrets || self.polymorphic.contains(&ty)
    }

    pub fn node(&mut self, ty: Ty) -> Option<NodeId> {
        self.follows(ty).then(|| self.graph.node())
    }

    pub fn variable(&mut self, frame: FrameId, var: VarId) -> Option<NodeId> {
        let follows = self.follows(self.program.vars[var].ty);
        follows.then(|| *self.variables.entry((frame, var)).or_insert_with(|| self.graph.node()))
    }

    pub fn find_variable(&self, frame: FrameId, var: VarId) -> Option<NodeId> {
        self.frames.enclosing(frame).find_map(|frame| self.variables.get(&(frame, var)).copied())
    }

    /// The node for what `code` gives, which has the type `ty`.
    pub fn result(&mut self, frame: FrameId, code: ExprId, ty: Ty) -> Option<NodeId> {
        self.follows(ty).then(|| *self.results.entry((frame, code)).or_insert_with(|| self.graph.node()))
    }

    /// The context once for each tier that `loc` can be, knowing that it is.
    pub fn cases(&self, loc: Loc, context: &Context) -> SmallVec<[(Tier, Context); 2]> {
        let case =
            |tier| (tier, Context { sets: context.sets.clone().with(loc, TierSet::of(tier)), ..*context });
        context.sets.tiers(loc).iter().map(case).collect()
    }

    fn in_library(&self, context: &Context) -> bool {
        context.instance.is_some_and(|instance| self.program.instances[instance].library)
    }

    pub fn blame(&self, expr: ExprId, context: &Context) -> Span {
        if self.in_library(context) { context.blame } else { self.program.exprs[expr].span }
    }

    pub fn site(&self, expr: ExprId, context: &Context) -> Site {
        Site { expr, tier: context.tier, instance: context.instance, blame: self.blame(expr, context) }
    }

    fn mention(&mut self, node: Option<NodeId>, expr: ExprId, context: &Context) -> Option<NodeId> {
        if self.in_library(context) {
            node
        } else {
            Some(self.graph.mention(node?, self.program.exprs[expr].span))
        }
    }

    /// The value of a local instance is visited only once live code names it.
    pub fn once_named(&mut self, var: VarId, mut task: Task) {
        let Some(causes) = self.named_by.get(&var) else {
            return self.waiting.entry(var).or_default().push(task);
        };
        task.1.causes = [0, 1].map(|tier| causes[tier].or(task.1.causes[tier]));
        self.work.push(task);
    }

    fn name(&mut self, var: VarId, context: &Context) {
        if self.flow.locals.insert(var) {
            self.named_by.insert(var, context.causes);
            self.waiting.remove(&var).into_iter().flatten().for_each(|task| self.once_named(var, task));
        }
    }

    fn bind(&mut self, pattern: &Pattern, value: Option<NodeId>, frame: FrameId) {
        let tag = match pattern.kind {
            PatternKind::Bind(var) => {
                let variable = self.variable(frame, var);
                return self.graph.connect(value, variable);
            }
            PatternKind::Wildcard | PatternKind::Literal(_) => return,
            PatternKind::Or(_) | PatternKind::Named(_) => {
                return pattern.parts().iter().for_each(|part| self.bind(part, value, frame));
            }
            PatternKind::Tuple(_) => 0,
            PatternKind::Construct { tag, .. } => tag,
        };
        let Some(value) = value else { return };
        for (index, part) in
            pattern.parts().iter().enumerate().filter(|(_, part)| !matches!(part.kind, PatternKind::Wildcard))
        {
            let to = self.graph.node();
            self.graph.watch(value, Use::Field { tag, index, to });
            self.bind(part, Some(to), frame);
        }
    }

    fn visit_into(&mut self, expr: ExprId, context: &Context, to: Option<NodeId>) {
        let node = self.visit(expr, context);
        self.graph.connect(node, to);
    }

    fn record(&mut self, ty: Ty, tag: u32, fields: &[ExprId], context: &Context) -> Option<NodeId> {
        let fields = fields.iter().map(|&field| self.visit(field, context)).collect();
        self.follows(ty).then(|| self.graph.holding(Value::Record { tag, fields }))
    }

    pub fn visit(&mut self, expr: ExprId, context: &Context) -> Option<NodeId> {
        let program = self.program;
        let ty = program.exprs[expr].ty;
        if let Some(target) = resolve(program, expr) {
            let node = self.constant(&target, expr, context, false);
            return self.mention(node, expr, context);
        }
        match &program.exprs[expr].kind {
            ExprKind::Literal(_) => None,
            ExprKind::Var(var) => {
                self.name(*var, context);
                self.mention(self.find_variable(context.frame, *var), expr, context)
            }
            ExprKind::Instance(instance, _) => {
                match program.instances[*instance].kind {
                    _ if self.has_client => {}
                    InstanceKind::Computed => {
                        self.flow.computed_reads.push((*instance, self.blame(expr, context)))
                    }
                    InstanceKind::Server => self.root(*instance),
                    _ => {}
                }
                let node = self.binding(*instance);
                self.mention(node, expr, context)
            }
            ExprKind::Lam { .. } => self.build(expr, context),
            ExprKind::App { function, args, .. } => self.application(expr, *function, args, context),
            ExprKind::Product(..) | ExprKind::Abstract(..) => self.polymorphic_value(expr, context),
            ExprKind::Project(value, ..) | ExprKind::Instantiate(value, _) => {
                self.selection(expr, *value, context)
            }
            ExprKind::LocCase(var, branches) => {
                let to = self.node(ty);
                for (tier, context) in self.cases(Loc::Var(*var), context) {
                    self.flow.branches.insert((branches[tier as usize], context.tier));
                    self.visit_into(branches[tier as usize], &context, to);
                }
                to
            }
            ExprKind::Construct { tag, fields } => self.record(ty, *tag, fields, context),
            ExprKind::Tuple(items) => self.record(ty, 0, items, context),
            ExprKind::Chain { tag, items, tail } => {
                let (item, list) = (self.node(ty), self.node(ty));
                items.iter().for_each(|&each| self.visit_into(each, context, item));
                self.visit_into(*tail, context, list);
                let link = self.graph.holding(Value::Record { tag: *tag, fields: vec![item, Some(list?)] });
                self.graph.connect(Some(link), list);
                Some(link)
            }
            ExprKind::Block(stmts, result) => {
                stmts.iter().for_each(|stmt| self.stmt(stmt, context));
                self.visit(*result, context)
            }
            ExprKind::If([condition, branches @ ..]) => {
                let to = self.node(ty);
                self.visit(*condition, context);
                branches.iter().for_each(|&branch| self.visit_into(branch, context, to));
                to
            }
            ExprKind::Case(scrutinee, arms) => {
                let (value, to) = (self.visit(*scrutinee, context), self.node(ty));
                for arm in arms {
                    self.bind(&arm.pattern, value, context.frame);
                    arm.guard.into_iter().for_each(|guard| _ = self.visit(guard, context));
                    self.visit_into(arm.body, context, to);
                }
                to
            }
            ExprKind::Prim(prim, args) => {
                if prim.type_use() != TypeUse::Any {
                    self.flow.prims.push(self.site(expr, context));
                }
                if matches!(prim, Prim::WatchNext | Prim::WatchSource) {
                    self.flow.watches.push(self.site(expr, context));
                }
                let nodes: SmallVec<[_; 3]> = args.iter().map(|&arg| self.visit(arg, context)).collect();
                self.primitive(*prim, expr, &nodes)
            }
        }
    }

    fn stmt(&mut self, stmt: &Stmt, context: &Context) {
        match stmt {
            Stmt::Let(pattern, value) => {
                let value = self.visit(*value, context);
                self.bind(pattern, value, context.frame);
            }
            Stmt::Group(group) => {
                for &(var, value) in &self.program.groups[*group].bindings {
                    let variable = self.variable(context.frame, var);
                    self.once_named(var, (value, context.clone(), variable));
                }
            }
        }
    }

    /// The value of a binding that is not a constant.
    fn binding(&mut self, id: InstanceId) -> Option<NodeId> {
        let instance = &self.program.instances[id];
        // A table has no expression, so all tables share the node of one that no binding has.
        let is_new = !self.results.contains_key(&(Frames::SHARED, self.program.finish));
        let node = self.result(Frames::SHARED, instance.body.unwrap_or(self.program.finish), instance.ty)?;
        if instance.body.is_none() && is_new {
            self.open_up(node);
        }
        Some(node)
    }
}
