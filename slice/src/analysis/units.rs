//! What closure conversion needs of each live unit: its name, and the variables and locations it uses.

use rpcc_abi::Tier;
use rpcc_mono::ir::{ExprId, ExprKind, GroupId, InstanceId, Pattern, PatternKind, Program, Stmt, VarId};
use rpcc_mono::print;
use rpcc_mono::types::{Loc, LocVar, Ty};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::flow::{Flow, Gate};
use crate::analysis::resolve::resolve;
use crate::describe::digest::Digest;

#[derive(Clone, Default)]
pub(crate) struct UnitInfo {
    /// Its name within its instance: empty for the instance's own value, and `λ` if it has none.
    pub path: String,
    pub is_anonymous: bool,
    /// In the order of their definition, as are `locs`.
    pub captures: Vec<VarId>,
    pub locs: Vec<LocVar>,
    /// The recursive binding that it is an instance of.
    pub group: Option<GroupId>,
    /// A digest of its text, which tells anonymous code from what stood in its place in another build.
    pub fingerprint: u64,
}

pub(crate) type Units = FxHashMap<ExprId, UnitInfo>;

pub(crate) fn analyse(program: &Program, flow: &Flow) -> Units {
    let mut walk = Walk { program, flow, units: Units::default() };
    for body in program.instances.values().filter_map(|instance| instance.body).chain([program.finish]) {
        walk.top_level(body, String::new());
    }
    walk.units
}

pub(crate) fn display_name(program: &Program, instance: Option<InstanceId>, path: &str) -> String {
    let owner = instance
        .map_or("(finish)".into(), |instance| program.types.show_instance(&program.instances[instance]));
    owner + path
}

#[derive(Default)]
struct Uses {
    variables: FxHashSet<VarId>,
    locs: FxHashSet<LocVar>,
    text: Digest,
}

struct Walk<'a> {
    program: &'a Program,
    flow: &'a Flow,
    units: Units,
}

impl Walk<'_> {
    /// An instance's value. Each half of an eager pair is a value of its own.
    fn top_level(&mut self, value: ExprId, path: String) {
        match &self.program.exprs[value].kind {
            ExprKind::Product(_, halves) if !self.flow.units.contains_key(&value) => {
                for (index, &half) in halves.iter().enumerate() {
                    self.top_level(half, format!("{path}.π{}", index + 1));
                }
            }
            _ if self.flow.units.contains_key(&value) => _ = self.unit(value, path, false),
            _ => {}
        }
    }

    fn unit(&mut self, unit: ExprId, path: String, is_anonymous: bool) -> Uses {
        let program = self.program;
        let mut uses = Uses::default();
        self.note_type(program.exprs[unit].ty, &mut uses);
        match &program.exprs[unit].kind {
            ExprKind::Lam { params, body, .. } => {
                params.iter().for_each(|&param| _ = uses.text.text(&program.vars[param].name));
                self.expr(*body, &path, &mut uses);
                params.iter().for_each(|param| _ = uses.variables.remove(param));
            }
            _ => self.expr(unit, &path, &mut uses),
        }
        let (captures, locs) = (sorted(&uses.variables), sorted(&uses.locs));
        let info =
            UnitInfo { path, is_anonymous, captures, locs, group: None, fingerprint: uses.text.finish() };
        self.units.insert(unit, info);
        uses
    }

    fn note_type(&self, ty: Ty, uses: &mut Uses) {
        self.program.types.for_each_variable(ty, &mut |var| _ = uses.locs.insert(var));
    }

    /// The value of a binding: a lambda takes the variable's name.
    fn named(&mut self, name: Option<VarId>, value: ExprId, path: &str, uses: &mut Uses) {
        if !matches!(self.program.exprs[value].kind, ExprKind::Lam { .. }) {
            return self.expr(value, path, uses);
        }
        let own = name.map_or("λ", |var| &self.program.vars[var].name);
        let inner = self.unit(value, format!("{path}.{own}"), name.is_none());
        uses.text.number(inner.text.finish());
        uses.variables.extend(inner.variables);
        uses.locs.extend(inner.locs);
    }

    fn expr(&mut self, id: ExprId, path: &str, uses: &mut Uses) {
        let program = self.program;
        let expr = &program.exprs[id];
        self.note_type(expr.ty, uses);
        uses.text.text("(");
        if let Some(target) = resolve(program, id) {
            uses.text.text(&program.instances[target.instance].name);
            uses.locs.extend(
                target.locs.iter().filter_map(|loc| if let Loc::Var(var) = loc { Some(var) } else { None }),
            );
            return;
        }
        match &expr.kind {
            ExprKind::Var(var) => {
                uses.text.text(&program.vars[*var].name);
                uses.variables.insert(*var);
                self.note_type(program.vars[*var].ty, uses);
            }
            ExprKind::Lam { .. } => self.named(None, id, path, uses),
            ExprKind::Product(class, components) => {
                for (index, &component) in (0..).zip(components) {
                    if self.flow.open.contains(&Gate::Component(*class, index)) {
                        self.expr(component, path, uses);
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

    fn stmt(&mut self, stmt: &Stmt, path: &str, uses: &mut Uses) {
        let id = match stmt {
            Stmt::Let(Pattern { kind: PatternKind::Bind(var), .. }, value) => {
                return self.named(Some(*var), *value, path, uses);
            }
            Stmt::Let(_, value) => return self.expr(*value, path, uses),
            Stmt::Group(id) => *id,
        };
        let group = &self.program.groups[id];
        let live: Vec<_> =
            group.bindings.iter().filter(|(var, _)| self.flow.open.contains(&Gate::Local(*var))).collect();
        let mut shared = Uses::default();
        live.iter().for_each(|&&(var, value)| self.named(Some(var), value, path, &mut shared));
        if group.recursive {
            // Each instance can rebuild the others from its own captures, so no closure is cyclic.
            group.bindings.iter().for_each(|(var, _)| _ = shared.variables.remove(var));
            for (_, lambda) in live {
                self.units.entry(*lambda).and_modify(|info| {
                    (info.captures, info.locs, info.group) =
                        (sorted(&shared.variables), sorted(&shared.locs), Some(id));
                });
            }
        }
        uses.text.number(shared.text.finish());
        uses.variables.extend(shared.variables);
        uses.locs.extend(shared.locs);
    }
}

fn sorted<T: Copy + Ord>(set: &FxHashSet<T>) -> Vec<T> {
    let mut items: Vec<T> = set.iter().copied().collect();
    items.sort();
    items
}
