//! Warns of client code that asks the server for a verdict, and on the strength of it calls a server function that
//! makes no such check itself. That function is an entry point, so a client can skip the question.
//!
//! A *check* is a call that uses the server and changes nothing, and that authenticates or gives only a verdict. It
//! guards the branches that depend on its result, and if it can fail, all that follows it.
//!
//! A function with no written location may be on the client without its author having noticed. There, any branch
//! that refuses is a check too.
//!
//! A function that makes a check and then uses a function parameter guards each argument for that parameter.

mod summary;

use rustc_hash::FxHashMap;

use self::summary::{Summaries, Summary};
use super::error::RuleError;
use super::tiers::Tiers;
use super::walk::{
    CLIENT, Context, SERVER, arrows, local_definition, unabstracted, uninstantiated, user_globals,
};
use crate::Span;
use crate::core::{
    Builtin, DataRole, Definition, Expr, ExprKind, GlobalId, Loc, LocalId, Pattern, PatternKind, Prim,
    Program, Stmt, Tier, Type, TypeKind,
};
use crate::report::Reports;

#[derive(Clone, Copy)]
struct Function {
    global: Option<GlobalId>,
    summary: Summary,
    span: Span,
}

#[derive(Clone, Copy)]
struct Check {
    function: Function,
    verdict: Verdict,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    /// It fails, or else lets the code go on.
    Failure,
    /// Yes or no.
    Bool,
    /// Anything else, such as a user's name or role.
    Data,
}

struct Search<'a> {
    program: &'a Program,
    tiers: &'a Tiers,
    summaries: &'a Summaries<'a>,
    /// The locals whose values depend on a check.
    verdicts: FxHashMap<LocalId, Check>,
    server_functions: FxHashMap<LocalId, Summary>,
    /// The locals of all bindings that are functions, and are used behind a check on the server.
    guarded: &'a mut FxHashMap<LocalId, Check>,
    /// The first check in the binding that can be skipped, and the entry point behind it.
    found: Option<(Check, Function)>,
}

pub fn check(program: &Program, tiers: &Tiers, reports: &mut Reports) {
    let summaries = &Summaries::new(program);
    let guarded = &mut FxHashMap::default();
    // A function comes before those that name it, so its guarded parameters are known at each call.
    let mut found = FxHashMap::default();
    for &owner in &summaries.order {
        let global = &program.globals[owner];
        let (Definition::Constant(body) | Definition::Computed(body)) = &global.definition else { continue };
        let (verdicts, server_functions) = Default::default();
        let mut search =
            Search { program, tiers, summaries, verdicts, server_functions, guarded, found: None };
        search.expr(body, Context { owner, loc: CLIENT, lambda: None }, &mut None);
        found.extend(search.found.map(|skippable| (owner, (body, skippable))));
    }
    for (owner, global) in user_globals(program) {
        if let Some(&(body, (check, entry))) = found.get(&owner) {
            let error = RuleError::CheckOnClient {
                name: global.name.clone(),
                is_function: matches!(unabstracted(body).kind, ExprKind::Lam { .. }),
                check: check.function.span,
                entry_point: entry.global.map(|entry| program.globals[entry].qualified_name()),
                call: entry.span,
            };
            reports.push(error.at(global.span));
        }
    }
}

impl Search<'_> {
    /// Gives the check that the value depends on. `guard` is the one that has let the code get this far.
    fn expr(&mut self, expr: &Expr, context: Context, guard: &mut Option<Check>) -> Option<Check> {
        if let Some(function) = self.function(expr, context) {
            self.require_own_check(function, &expr.ty, *guard);
            return None;
        }
        match &expr.kind {
            ExprKind::Local(local) => {
                let is_function = !arrows(&expr.ty).0.is_empty();
                let check = guard.filter(|check| is_function && check.function.summary.is_privileged);
                self.guarded.extend(check.map(|check| (*local, check)));
                self.verdicts.get(local).copied()
            }
            ExprKind::Lam { loc, body, .. } => {
                if self.tiers.may_be(*loc, Tier::Client) {
                    self.expr(body, Context { loc: *loc, ..context }, &mut guard.clone());
                }
                None
            }
            ExprKind::App(function, arguments) => self.call(function, arguments, &expr.ty, context, guard),
            ExprKind::Block(stmts, result) => {
                stmts.iter().for_each(|stmt| self.statement(stmt, context, guard));
                self.expr(result, context, guard)
            }
            ExprKind::If(parts) => {
                let verdict = self.expr(&parts[0], context, guard);
                self.branches(verdict, parts[0].span, &[&parts[1], &parts[2]], context, guard)
            }
            ExprKind::Case(value, arms) => {
                let mut verdict = self.expr(value, context, guard);
                for arm in arms {
                    self.bind(&arm.pattern, verdict);
                    verdict = verdict.or(arm.guard.as_ref().and_then(|test| self.expr(test, context, guard)));
                }
                let bodies: Vec<&Expr> = arms.iter().map(|arm| &arm.body).collect();
                self.branches(verdict, value.span, &bodies, context, guard)
            }
            _ => {
                let mut verdict = None;
                expr.for_each_child(|child| verdict = verdict.or(self.expr(child, context, guard)));
                verdict
            }
        }
    }

    /// The expression as a top-level function, or as a lambda at `server`.
    fn function(&self, expr: &Expr, context: Context) -> Option<Function> {
        let (global, summary) = match uninstantiated(expr).kind {
            ExprKind::Global(global) => (Some(global), self.summaries.of_global(global)),
            ExprKind::Local(local) => (None, *self.server_functions.get(&local)?),
            ExprKind::Lam { loc: SERVER, .. } => (None, self.summaries.of_expr(expr, context)),
            _ => return None,
        };
        Some(Function { global, summary, span: expr.span })
    }

    fn statement(&mut self, stmt: &Stmt, context: Context, guard: &mut Option<Check>) {
        if let Some((local, value)) = local_definition(stmt)
            && matches!(unabstracted(value).kind, ExprKind::Lam { loc: SERVER, .. })
        {
            self.server_functions.insert(local, self.summaries.of_expr(value, context));
            return;
        }
        let (Stmt::Let(_, value) | Stmt::Rec(_, value)) = stmt;
        if let (verdict, Stmt::Let(pattern, _)) = (self.expr(value, context, guard), stmt) {
            self.bind(pattern, verdict);
        }
    }

    fn bind(&mut self, pattern: &Pattern, verdict: Option<Check>) {
        match (&pattern.kind, verdict) {
            (_, None) => {}
            (PatternKind::Bind(local), Some(check)) => drop(self.verdicts.insert(*local, check)),
            _ => pattern.parts().iter().for_each(|part| self.bind(part, verdict)),
        }
    }

    fn branches(
        &mut self,
        verdict: Option<Check>,
        condition: Span,
        branches: &[&Expr],
        context: Context,
        guard: &mut Option<Check>,
    ) -> Option<Check> {
        let refuses = context.loc != CLIENT && branches.iter().any(|branch| self.refuses(branch));
        let function = Function { global: None, summary: Summary::default(), span: condition };
        let check = verdict.or(refuses.then_some(Check { function, verdict: Verdict::Bool }));
        let (inside, mut result) = (stronger(*guard, check), verdict);
        for branch in branches {
            result = result.or(self.expr(branch, context, &mut inside.clone()));
        }
        if branches.iter().any(|branch| matches!(tail(branch).kind, ExprKind::Prim(Prim::Fail, _))) {
            *guard = inside;
        }
        result
    }

    /// Whether it ends in `fail`, or in an `Err` that is not merely passed on.
    fn refuses(&self, branch: &Expr) -> bool {
        match &tail(branch).kind {
            ExprKind::Construct { tag: 1, fields } if self.role(&branch.ty) == Some(DataRole::Result) => {
                !matches!(fields[0].kind, ExprKind::Local(_))
            }
            kind => matches!(kind, ExprKind::Prim(Prim::Fail, _)),
        }
    }

    fn role(&self, ty: &Type) -> Option<DataRole> {
        if let TypeKind::Data(data, ..) = *ty.kind() { Some(self.program.datas[data].role) } else { None }
    }

    fn call(
        &mut self,
        callee: &Expr,
        arguments: &[Expr],
        result: &Type,
        context: Context,
        guard: &mut Option<Check>,
    ) -> Option<Check> {
        let function = self.function(callee, context);
        let mut input = if function.is_none() { self.expr(callee, context, guard) } else { None };
        let definition =
            function.and_then(|function| self.program.globals[function.global?].definition.expr());
        let parameters = definition.map_or(Vec::new(), parameters);
        for (index, argument) in arguments.iter().enumerate() {
            input = input.or(match parameters.get(index).and_then(|parameter| self.guarded.get(parameter)) {
                Some(&check) => self.expr(argument, context, &mut stronger(*guard, Some(check))),
                None => self.expr(argument, context, guard),
            });
        }
        let Some(function) = function else { return input };
        self.require_own_check(function, &callee.ty, stronger(*guard, input));
        let check = self.as_check(function, &callee.ty, result, context.loc);
        let can_fail = |check: &Check| function.summary.refuses || check.verdict == Verdict::Failure;
        *guard = stronger(*guard, check.or(input.filter(|_| function.summary.refuses)).filter(can_fail));
        check.or(input)
    }

    fn as_check(&self, function: Function, ty: &Type, result: &Type, caller: Loc) -> Option<Check> {
        let Summary { authenticates, knows_secret, is_privileged, acts, refuses, uses_server, .. } =
            function.summary;
        let is_remote = uses_server || arrows(ty).0.contains(&SERVER);
        let (verdict, is_check) = match *result.kind() {
            TypeKind::Fun(..) => return None,
            TypeKind::Builtin(Builtin::Unit, ..) if is_remote => (Verdict::Failure, refuses),
            TypeKind::Builtin(Builtin::Unit, ..) => (Verdict::Bool, refuses && caller != CLIENT),
            // Any question to the store counts, unless the program says outright that the caller is on the client.
            TypeKind::Data(data, ..) if data == self.program.bool_data => {
                (Verdict::Bool, is_remote && (knows_secret || is_privileged && caller != CLIENT))
            }
            _ => (Verdict::Data, false),
        };
        (!acts && (is_remote && authenticates || is_check)).then_some(Check { function, verdict })
    }

    /// Notes the function if it is an entry point, or leads to one, that relies on the guard.
    fn require_own_check(&mut self, function: Function, ty: &Type, guard: Option<Check>) {
        let (Some(check), None) = (guard, self.found) else { return };
        let entry = match function.summary.entry_point {
            _ if arrows(ty).0.contains(&SERVER) => function,
            Some(entry) => {
                Function { global: Some(entry), summary: self.summaries.of_global(entry), ..function }
            }
            None => return,
        };
        let (asked, own) = (check.function.summary, entry.summary);
        let is_strong = asked.authenticates || asked.knows_secret;
        let guards_reads = check.verdict == Verdict::Failure || check.verdict == Verdict::Bool && is_strong;
        let gives_verdict =
            matches!(self.role(arrows(ty).1), Some(DataRole::Bool | DataRole::Option | DataRole::Result));
        let checks_again = match check.verdict {
            _ if asked.knows_secret && !asked.authenticates => own.knows_secret,
            Verdict::Failure if is_strong => own.authenticates && (own.refuses || !asked.refuses),
            _ if is_strong => own.authenticates,
            Verdict::Failure => own.authenticates || own.refuses,
            _ => own.authenticates || own.refuses || gives_verdict,
        };
        let repeats = || {
            entry.global.zip(check.function.global).is_some_and(|(from, to)| self.summaries.reaches(from, to))
        };
        if own.is_privileged && (own.acts || guards_reads) && !checks_again && !repeats() {
            self.found = Some((check, entry));
        }
    }
}

/// One that authenticates says more about what the code behind it needs.
fn stronger(earlier: Option<Check>, later: Option<Check>) -> Option<Check> {
    let authenticating = |check: Option<Check>| check.filter(|check| check.function.summary.authenticates);
    authenticating(earlier).or(authenticating(later)).or(earlier).or(later)
}

fn parameters(mut function: &Expr) -> Vec<LocalId> {
    let mut all = Vec::new();
    while let ExprKind::Lam { params, body, .. } = &unabstracted(function).kind {
        all.extend(params);
        function = body;
    }
    all
}

fn tail(expr: &Expr) -> &Expr {
    if let ExprKind::Block(_, result) = &expr.kind { tail(result) } else { expr }
}
