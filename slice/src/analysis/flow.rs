//! The flow analysis: what code each tier can run, with which locations, and what a client may build.
//!
//! It interprets the program from its roots, knowing for each dynamic location a set of tiers. A *unit* is
//! a lambda, or the body of a constant or a computed binding. It is visited once for each tier and each list
//! of such sets that no earlier visit covers. Past [`MAX_VISITS`] the lists are merged, which bounds the work.

use rpcc_abi::{PrimClass, Tier, TierSet};
use rpcc_frontend::Span;
use rpcc_mono::ir::{ExprId, ExprKind, GroupId, InstanceId, InstanceKind, Program, Stmt, VarId};
use rpcc_mono::types::{ClassId, Loc};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::analysis::resolve::{Target, resolve};

const MAX_VISITS: usize = 64;

/// A set of tiers for each parameter of an instance.
pub(crate) type Sets = SmallVec<[TierSet; 16]>;

/// Parts of the program that exist only if live code asks for them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    Component(ClassId, u32),
    Local(VarId),
}

#[derive(Default)]
pub(crate) struct Unit {
    /// Absent for the program's last expression.
    pub instance: Option<InstanceId>,
    /// For each tier that runs it, the lists it has been visited with.
    visits: [Vec<Sets>; 2],
    /// The locations with which a client may build it for the server.
    pub entry: Option<Sets>,
    /// Whether the server may build it for the client.
    pub is_callback: bool,
}

impl Unit {
    /// The tiers that each parameter can have when it runs on `tier`, if it ever does.
    pub fn sets(&self, tier: Tier) -> Option<Sets> {
        self.visits[tier as usize].iter().cloned().reduce(|a, b| merged(&a, &b))
    }
}

/// An expression that a later check may reject, with the place in the user's code that led to it.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub expr: ExprId,
    pub tier: Tier,
    pub instance: Option<InstanceId>,
    pub blame: Span,
}

#[derive(Default)]
pub(crate) struct Flow {
    pub units: FxHashMap<ExprId, Unit>,
    pub open: FxHashSet<Gate>,
    /// Branches of a `LocCase` that a tier can take.
    pub branches: FxHashSet<(ExprId, Tier)>,
    /// For an application with a dynamic arrow, on a tier: where each argument may go.
    pub arrows: FxHashMap<(ExprId, Tier), Sets>,
    /// Applications that may send a message, with the index of an argument that crosses.
    pub crossings: Vec<(Site, usize)>,
    pub prims: Vec<Site>,
    /// Host functions that the client builds for the server.
    pub host_entries: Vec<(InstanceId, Span)>,
}

impl Flow {
    pub fn of(program: &Program) -> Flow {
        let mut walk = Walk::new(program, true);
        program.order.iter().for_each(|&instance| walk.root(instance));
        let blame = program.exprs[program.finish].span;
        walk.run(program.finish, Place { tier: Tier::Client, instance: None, sets: Sets::new(), blame });
        walk.finish()
    }

    /// Each `server` or `store` binding that is known to call the client, with a place where it does. The
    /// closures that it only builds are left aside.
    pub fn calls_at_start(program: &Program) -> Vec<(InstanceId, Site)> {
        let mut walk = Walk::new(program, false);
        let globals =
            program.order.iter().filter(|&&id| program.instances[id].kind != InstanceKind::Computed);
        let call = |&binding: &InstanceId| {
            walk.root(binding);
            Some((binding, walk.finish().crossings.first()?.0))
        };
        globals.filter_map(call).collect()
    }
}

fn merged(a: &Sets, b: &Sets) -> Sets {
    a.iter().zip(b).map(|(a, b)| a.union(*b)).collect()
}

/// Where an expression is evaluated.
#[derive(Clone)]
struct Place {
    tier: Tier,
    instance: Option<InstanceId>,
    sets: Sets,
    /// In the library, the user's code that led here.
    blame: Span,
}

struct Walk<'a> {
    program: &'a Program,
    follow_closures: bool,
    flow: Flow,
    work: Vec<(ExprId, Place)>,
    waiting: FxHashMap<Gate, Vec<(ExprId, Place)>>,
    /// Lambdas that may rebuild other instances of their recursive binding.
    siblings: FxHashMap<ExprId, GroupId>,
}

impl<'a> Walk<'a> {
    fn new(program: &'a Program, follow_closures: bool) -> Walk<'a> {
        let groups = program.groups.iter().filter(|(_, group)| group.recursive && group.bindings.len() > 1);
        let siblings =
            groups.flat_map(|(id, group)| group.bindings.iter().map(move |&(_, lambda)| (lambda, id)));
        let (flow, work, waiting) = Default::default();
        Walk { program, follow_closures, flow, work, waiting, siblings: siblings.collect() }
    }

    fn root(&mut self, id: InstanceId) {
        let instance = &self.program.instances[id];
        let tier = if instance.kind == InstanceKind::Computed { Tier::Client } else { Tier::Server };
        if let Some(body) = instance.body {
            self.run(body, Place { tier, instance: Some(id), sets: Sets::new(), blame: instance.span });
        }
    }

    /// Does all the work that the roots lead to, and leaves the walk ready for other roots.
    fn finish(&mut self) -> Flow {
        while let Some((expr, place)) = self.work.pop() {
            self.visit(expr, &place);
        }
        self.waiting.clear();
        std::mem::take(&mut self.flow)
    }

    fn parameter(&self, loc: Loc, place: &Place) -> Option<usize> {
        self.program.instances[place.instance?].params.iter().position(|&param| Loc::Var(param) == loc)
    }

    fn tiers(&self, loc: Loc, place: &Place) -> TierSet {
        match loc {
            Loc::Tier(tier) => TierSet::of(tier),
            _ => self.parameter(loc, place).map_or(TierSet::BOTH, |index| place.sets[index]),
        }
    }

    /// `place` once for each tier that `loc` can be, knowing that it is.
    fn cases(&self, loc: Loc, place: &Place) -> SmallVec<[(Tier, Place); 2]> {
        let case = |tier| {
            let mut place = place.clone();
            if let Some(index) = self.parameter(loc, &place) {
                place.sets[index] = TierSet::of(tier);
            }
            (tier, place)
        };
        self.tiers(loc, place).iter().map(case).collect()
    }

    fn blame(&self, expr: ExprId, place: &Place) -> Span {
        let in_library = place.instance.is_some_and(|instance| self.program.instances[instance].library);
        if in_library { place.blame } else { self.program.exprs[expr].span }
    }

    fn site(&self, expr: ExprId, place: &Place) -> Site {
        Site { expr, tier: place.tier, instance: place.instance, blame: self.blame(expr, place) }
    }

    fn unit(&mut self, unit: ExprId, instance: Option<InstanceId>) -> &mut Unit {
        self.flow.units.entry(unit).or_insert_with(|| Unit { instance, ..Unit::default() })
    }

    /// Notes that `place.tier` evaluates the value `unit`.
    fn run(&mut self, unit: ExprId, mut place: Place) {
        // A binding may be a bare lambda, and then that expression is the unit of its own body.
        if matches!(self.program.exprs[unit].kind, ExprKind::Lam { .. })
            || self.is_new_visit(unit, &mut place)
        {
            self.work.push((unit, place));
        }
    }

    /// Notes that `place.tier` runs the body of `lambda`.
    fn enter(&mut self, lambda: ExprId, mut place: Place) {
        let ExprKind::Lam { body, .. } = self.program.exprs[lambda].kind else { return };
        if !self.is_new_visit(lambda, &mut place) {
            return;
        }
        if let Some(&group) = self.siblings.get(&lambda) {
            for &(var, sibling) in &self.program.groups[group].bindings {
                if mentions(self.program, body, var) {
                    self.behind(Gate::Local(var), sibling, &place);
                }
            }
        }
        self.work.push((body, place));
    }

    fn is_new_visit(&mut self, unit: ExprId, place: &mut Place) -> bool {
        let visits = &mut self.unit(unit, place.instance).visits[place.tier as usize];
        if visits.iter().any(|earlier| merged(earlier, &place.sets) == *earlier) {
            return false;
        }
        if visits.len() >= MAX_VISITS {
            place.sets = visits.iter().fold(place.sets.clone(), |all, earlier| merged(&all, earlier));
        }
        visits.push(place.sets.clone());
        true
    }

    /// Notes that `builder.tier` makes a closure of `lambda`, which is at `loc`.
    fn build(&mut self, lambda: ExprId, loc: Loc, builder: &Place) {
        if !self.follow_closures {
            return;
        }
        for (tier, mut place) in self.cases(loc, builder) {
            if (builder.tier, tier) == (Tier::Client, Tier::Server) {
                // The server checks each location against its own set, so any combination may come.
                let entry = &mut self.unit(lambda, place.instance).entry;
                place.sets = entry.as_ref().map_or(place.sets.clone(), |known| merged(known, &place.sets));
                *entry = Some(place.sets.clone());
                if let Some(instance) =
                    place.instance.filter(|&instance| self.program.instances[instance].host)
                {
                    self.flow.host_entries.push((instance, place.blame));
                }
            }
            self.unit(lambda, place.instance).is_callback |=
                (builder.tier, tier) == (Tier::Server, Tier::Client);
            self.enter(lambda, Place { tier, ..place });
        }
    }

    fn behind(&mut self, gate: Gate, expr: ExprId, place: &Place) {
        let queue = if self.flow.open.contains(&gate) {
            &mut self.work
        } else {
            self.waiting.entry(gate).or_default()
        };
        queue.push((expr, place.clone()));
    }

    fn open(&mut self, gate: Gate) {
        if self.flow.open.insert(gate) {
            self.work.extend(self.waiting.remove(&gate).unwrap_or_default());
        }
    }

    /// The place inside a constant that `user` names at `place`.
    fn inside(&self, target: &Target, user: ExprId, place: &Place) -> Place {
        let sets = target.locs.iter().map(|&loc| self.tiers(loc, place)).collect();
        Place { tier: place.tier, instance: Some(target.instance), sets, blame: self.blame(user, place) }
    }

    /// A constant that is used as a value, or if `called`, applied to all its parameters.
    fn constant(&mut self, target: &Target, user: ExprId, place: &Place, called: bool) {
        let ExprKind::Lam { loc, .. } = self.program.exprs[target.value].kind else {
            return self.run(target.value, self.inside(target, user, place));
        };
        // Splitting here, outside, keeps parameters that are passed the same variable in step.
        for (tier, place) in self.cases(target.outside(self.program, loc), place) {
            let inside = self.inside(target, user, &place);
            if called && tier == place.tier {
                self.enter(target.value, inside);
            } else {
                self.build(target.value, loc, &inside);
            }
        }
    }

    fn application(&mut self, expr: ExprId, function: ExprId, args: &[ExprId], place: &Place) {
        let program = self.program;
        let target = resolve(program, function);
        let arity = match &program.exprs[target.as_ref().map_or(function, |target| target.value)].kind {
            ExprKind::Lam { params, .. } => params.len(),
            _ => 1,
        };
        match target {
            Some(target) => self.constant(&target, function, place, args.len() >= arity),
            None => self.visit(function, place),
        }
        let arrows = program.types.arrows(program.exprs[function].ty);
        let locs: SmallVec<[Loc; 4]> = arrows.take(args.len()).map(|(_, loc, _)| loc).collect();
        let sets: Sets = locs.iter().map(|&loc| self.tiers(loc, place)).collect();
        let site = self.site(expr, place);
        let crossing =
            (0..sets.len()).filter(|&index| args.len() >= arity && sets[index].contains(place.tier.other()));
        self.flow.crossings.extend(crossing.map(|index| (site, index)));
        if locs.iter().any(|loc| matches!(loc, Loc::Var(_))) {
            self.flow
                .arrows
                .entry((expr, place.tier))
                .and_modify(|known| *known = merged(known, &sets))
                .or_insert(sets);
        }
        args.iter().for_each(|&arg| self.visit(arg, place));
    }

    fn visit(&mut self, expr: ExprId, place: &Place) {
        let program = self.program;
        if let Some(target) = resolve(program, expr) {
            return self.constant(&target, expr, place, false);
        }
        match &program.exprs[expr].kind {
            ExprKind::Var(var) => self.open(Gate::Local(*var)),
            ExprKind::Lam { loc, .. } => self.build(expr, *loc, place),
            ExprKind::App { function, args, .. } => self.application(expr, *function, args, place),
            ExprKind::Product(class, components) => {
                for (index, &component) in (0..).zip(components) {
                    self.behind(Gate::Component(*class, index), component, place);
                }
            }
            ExprKind::Project(product, class, index) => {
                self.open(Gate::Component(*class, *index));
                self.visit(*product, place);
            }
            ExprKind::LocCase(var, branches) => {
                for (tier, place) in self.cases(Loc::Var(*var), place) {
                    self.flow.branches.insert((branches[tier as usize], place.tier));
                    self.visit(branches[tier as usize], &place);
                }
            }
            ExprKind::Block(stmts, result) => {
                for stmt in stmts {
                    match stmt {
                        Stmt::Let(_, value) => self.visit(*value, place),
                        Stmt::Group(group) => {
                            for &(var, value) in &program.groups[*group].bindings {
                                self.behind(Gate::Local(var), value, place);
                            }
                        }
                    }
                }
                self.visit(*result, place);
            }
            kind => {
                if matches!(kind, ExprKind::Prim(prim, _) if prim.class() == PrimClass::Typed) {
                    self.flow.prims.push(self.site(expr, place));
                }
                program.for_each_child(expr, |child| self.visit(child, place));
            }
        }
    }
}

fn mentions(program: &Program, expr: ExprId, var: VarId) -> bool {
    let mut found = matches!(program.exprs[expr].kind, ExprKind::Var(named) if named == var);
    program.for_each_child(expr, |child| found = found || mentions(program, child, var));
    found
}
