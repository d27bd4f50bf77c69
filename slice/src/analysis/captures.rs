//! What closure conversion needs of each live function and abstraction: its name, and the variables that it uses.

use rpcc_abi::Tier;
use rpcc_mono::ir::{ExprId, ExprKind, InstanceId, Pattern, PatternKind, Program, Stmt, Var, VarId};
use rpcc_mono::print;
use rpcc_mono::types::{Arg, LocVar, Ty};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::flow::Flow;
use crate::analysis::resolve::resolve;
use crate::digest::Digest;

#[derive(Clone, Default)]
pub(crate) struct FunctionInfo {
    pub path: Path,
    pub is_anonymous: bool,
    /// In the order of their definition.
    pub captures: Vec<VarId>,
    /// The dynamic locations that it uses, and then the described types.
    pub locs: Vec<LocVar>,
    /// The instances of its own recursive binding that it names, and builds again from its captures.
    pub rebuilt: Vec<(VarId, ExprId)>,
    /// A digest of its text, which tells anonymous code from what stood in its place in another build.
    pub fingerprint: u64,
}

/// A function's name within its instance: empty for the instance's own value, and `.λ` if it has none.
#[derive(Clone, Default)]
pub(crate) struct Path {
    /// Part of its identity on the wire.
    pub names: String,
    /// With the arguments of each local instance and component on the way.
    pub shown: String,
}

impl Path {
    fn then(&self, name: &str, shown: &str) -> Path {
        Path { names: format!("{}{name}", self.names), shown: format!("{}{shown}", self.shown) }
    }
}

pub(crate) type Functions = FxHashMap<ExprId, FunctionInfo>;

pub(crate) fn analyse(program: &Program, flow: &Flow) -> Functions {
    let mut walk = Walk { program, flow, functions: Functions::default() };
    for body in program.instances.values().filter_map(|instance| instance.body).chain([program.finish]) {
        walk.top_level(body, Path::default());
    }
    walk.functions
}

pub(crate) fn instance_name(program: &Program, instance: Option<InstanceId>) -> String {
    instance.map_or("(finish)".into(), |instance| program.show_instance(&program.instances[instance]))
}

pub(crate) fn display_name(program: &Program, instance: Option<InstanceId>, info: &FunctionInfo) -> String {
    instance_name(program, instance) + &info.path.shown
}

/// The order in which a closure holds its variables.
pub(crate) fn in_order(program: &Program, variables: impl IntoIterator<Item = LocVar>) -> Vec<LocVar> {
    let mut variables: Vec<LocVar> = variables.into_iter().collect();
    variables.sort_by_key(|&var| (program.types.sort(var), var));
    variables.dedup();
    variables
}

#[derive(Default)]
struct Uses {
    variables: FxHashSet<VarId>,
    locs: FxHashSet<LocVar>,
    text: Digest,
}

impl Uses {
    fn include(&mut self, inner: Uses) {
        self.text.number(inner.text.finish());
        self.variables.extend(inner.variables);
        self.locs.extend(inner.locs);
    }
}

struct Walk<'a> {
    program: &'a Program,
    flow: &'a Flow,
    functions: Functions,
}

impl Walk<'_> {
    /// An instance's value. Each half of an eager pair is a value of its own.
    fn top_level(&mut self, value: ExprId, path: Path) {
        match &self.program.exprs[value].kind {
            ExprKind::Product(_, halves) if !self.flow.functions.contains_key(&value) => {
                for (index, &half) in halves.iter().enumerate() {
                    let name = format!(".π{}", index + 1);
                    self.top_level(half, path.then(&name, &name));
                }
            }
            _ if self.flow.functions.contains_key(&value) => _ = self.function(value, path, false),
            _ => {}
        }
    }

    fn function(&mut self, function: ExprId, path: Path, is_anonymous: bool) -> Uses {
        let program = self.program;
        let mut uses = Uses::default();
        self.note_type(program.exprs[function].ty, &mut uses);
        match &program.exprs[function].kind {
            ExprKind::Lam { params, body, .. } => {
                params.iter().for_each(|&param| _ = uses.text.text(&program.vars[param].name));
                self.expr(*body, &path, &mut uses);
                params.iter().for_each(|param| _ = uses.variables.remove(param));
            }
            ExprKind::Abstract(params, body) if self.flow.factories_of(function).next().is_some() => {
                match program.exprs[*body].kind {
                    ExprKind::Lam { .. } => uses.include(self.function(*body, path.clone(), is_anonymous)),
                    _ => self.expr(*body, &path, &mut uses),
                }
                params.iter().for_each(|param| _ = uses.locs.remove(param));
            }
            ExprKind::Abstract(..) => {}
            _ => self.expr(function, &path, &mut uses),
        }
        let (captures, locs) = (sorted(&uses.variables), in_order(program, uses.locs.iter().copied()));
        let (rebuilt, fingerprint) = (Vec::new(), uses.text.finish());
        self.functions
            .insert(function, FunctionInfo { path, is_anonymous, captures, locs, rebuilt, fingerprint });
        uses
    }

    fn note_type(&self, ty: Ty, uses: &mut Uses) {
        self.program.types.for_each_variable(ty, &mut |var| _ = uses.locs.insert(var));
    }

    /// The value of a binding: a lambda or an abstraction takes the variable's name.
    fn named(&mut self, var: Option<VarId>, value: ExprId, path: &Path, uses: &mut Uses) {
        let program = self.program;
        if !matches!(program.exprs[value].kind, ExprKind::Lam { .. } | ExprKind::Abstract(..)) {
            let args = var.map_or(String::new(), |var| program.types.show_args(&program.vars[var].args));
            return self.expr(value, &path.then("", &args), uses);
        }
        let name = var.map_or(Var::ANONYMOUS, |var| &program.vars[var].name);
        let shown = var.map_or(name.to_owned(), |var| program.show_var(var));
        let path = path.then(&format!(".{name}"), &format!(".{shown}"));
        uses.include(self.function(value, path, name == Var::ANONYMOUS));
    }

    fn note_args(&self, args: &[Arg], uses: &mut Uses) {
        args.iter().for_each(|&arg| {
            self.program.types.for_each_variable_of(arg, &mut |var| _ = uses.locs.insert(var))
        });
    }

    fn expr(&mut self, id: ExprId, path: &Path, uses: &mut Uses) {
        let program = self.program;
        let expr = &program.exprs[id];
        self.note_type(expr.ty, uses);
        uses.text.text("(");
        if let Some(target) = resolve(program, id) {
            uses.text.text(&program.instances[target.instance].name);
            return self.note_args(&target.args, uses);
        }
        match &expr.kind {
            ExprKind::Var(var) => {
                uses.text.text(&program.vars[*var].name);
                uses.variables.insert(*var);
                self.note_type(program.vars[*var].ty, uses);
            }
            ExprKind::Lam { .. } | ExprKind::Abstract(..) => self.named(None, id, path, uses),
            ExprKind::Product(class, components) => {
                for (index, &component) in (0..).zip(components) {
                    let selector = program.types.classes[*class].components[index as usize].selector;
                    if let Some(selector) = selector.filter(|_| self.flow.has_component(id, index)) {
                        self.expr(component, &path.then("", &program.types.show_selector(selector)), uses);
                    }
                }
            }
            ExprKind::LocCase(var, branches) => {
                uses.locs.insert(*var);
                for &branch in branches {
                    if Tier::BOTH.iter().any(|&tier| self.flow.branches.contains(&(branch, tier))) {
                        self.expr(branch, path, uses);
                    }
                }
            }
            ExprKind::Block(stmts, result) => {
                stmts.iter().for_each(|stmt| self.stmt(stmt, path, uses));
                self.expr(*result, path, uses);
                for stmt in stmts {
                    match stmt {
                        Stmt::Let(pattern, _) => self.unbind(pattern, uses),
                        Stmt::Group(group) => program.groups[*group]
                            .bindings
                            .iter()
                            .for_each(|(var, _)| _ = uses.variables.remove(var)),
                    }
                }
            }
            kind => {
                program.for_each_child(id, |child| self.expr(child, path, uses));
                match kind {
                    ExprKind::Case(_, arms) => arms.iter().for_each(|arm| self.unbind(&arm.pattern, uses)),
                    ExprKind::Instance(instance, _) => _ = uses.text.text(&program.instances[*instance].name),
                    ExprKind::Instantiate(_, args) => self.note_args(args, uses),
                    ExprKind::Literal(literal) => _ = uses.text.text(&print::literal(literal)),
                    ExprKind::Construct { tag, .. } => _ = uses.text.number((*tag).into()),
                    ExprKind::Prim(prim, _) => _ = uses.text.text(prim.name()),
                    _ => _ = uses.text.text(")"),
                }
            }
        }
    }

    fn unbind(&self, pattern: &Pattern, uses: &mut Uses) {
        match &pattern.kind {
            PatternKind::Bind(var) => {
                uses.text.text(&self.program.vars[*var].name);
                uses.variables.remove(var);
            }
            PatternKind::Literal(literal) => _ = uses.text.text(&print::literal(literal)),
            PatternKind::Construct { tag, .. } => _ = uses.text.number((*tag).into()),
            PatternKind::Or(alternatives) => _ = uses.text.text(&"|".repeat(alternatives.len())),
            PatternKind::Named(_) => _ = uses.text.text("@"),
            PatternKind::Wildcard | PatternKind::Tuple(_) => _ = uses.text.text("_"),
        }
        pattern.parts().iter().for_each(|part| self.unbind(part, uses));
    }

    fn stmt(&mut self, stmt: &Stmt, path: &Path, uses: &mut Uses) {
        let id = match stmt {
            Stmt::Let(Pattern { kind: PatternKind::Bind(var), .. }, value) => {
                return self.named(Some(*var), *value, path, uses);
            }
            Stmt::Let(_, value) => return self.expr(*value, path, uses),
            Stmt::Group(id) => *id,
        };
        let group = &self.program.groups[id];
        let live: Vec<_> =
            group.bindings.iter().copied().filter(|(var, _)| self.flow.locals.contains(var)).collect();
        let mut shared = Uses::default();
        live.iter().for_each(|&(var, value)| self.named(Some(var), value, path, &mut shared));
        if group.recursive {
            group.bindings.iter().for_each(|(var, _)| _ = shared.variables.remove(var));
            self.share(&live, &shared);
        }
        uses.include(shared);
    }

    /// Each instance of a recursive binding can rebuild the others from its own captures, so no closure is cyclic.
    fn share(&mut self, bindings: &[(VarId, ExprId)], shared: &Uses) {
        let values: FxHashMap<VarId, ExprId> = bindings.iter().copied().collect();
        for &(_, value) in bindings {
            let lambda = if let ExprKind::Abstract(_, body) = self.program.exprs[value].kind {
                Some(body)
            } else {
                None
            };
            for function in [value].into_iter().chain(lambda) {
                let Some(info) = self.functions.get_mut(&function) else { continue };
                info.rebuilt =
                    info.captures.iter().filter_map(|var| Some((*var, *values.get(var)?))).collect();
                info.captures = sorted(&shared.variables);
                info.locs = in_order(self.program, info.locs.iter().chain(&shared.locs).copied());
            }
        }
    }
}

fn sorted<T: Copy + Ord>(set: &FxHashSet<T>) -> Vec<T> {
    let mut items: Vec<T> = set.iter().copied().collect();
    items.sort();
    items
}
