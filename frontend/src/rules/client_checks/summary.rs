//! What each function may do, as far as it bears on whether the function is a check, or needs one.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::core::{Builtin, Definition, Expr, ExprKind, Global, GlobalId, Prim, Program, TypeKind};
use crate::graph;
use crate::rules::walk::{Context, SERVER, arrows, named_global, user_globals, walk, walk_from};

/// The library's ways to learn who a client is.
const AUTHENTICATING: [&str; 4] = ["Sealed.unseal", "Crypto.verifyPassword", "Crypto.equal", "Cookie.get"];
const FAILING: [&str; 2] = ["Option.expect", "Result.orFail"];

#[derive(Clone, Copy, Default)]
pub struct Summary {
    pub authenticates: bool,
    /// It names a `server` binding that is a text.
    pub knows_secret: bool,
    /// It names a store, a `server` binding or a host function.
    pub is_privileged: bool,
    /// It writes, prints or seals, and so is called for more than its verdict.
    pub acts: bool,
    /// Its own code may call `fail`.
    pub refuses: bool,
    pub uses_server: bool,
    /// A privileged server function that its code off the server names.
    pub entry_point: Option<GlobalId>,
}

impl Summary {
    fn join(self, other: Summary) -> Summary {
        Summary {
            authenticates: self.authenticates || other.authenticates,
            knows_secret: self.knows_secret || other.knows_secret,
            is_privileged: self.is_privileged || other.is_privileged,
            acts: self.acts || other.acts,
            refuses: self.refuses || other.refuses,
            uses_server: self.uses_server || other.uses_server,
            entry_point: self.entry_point.or(other.entry_point),
        }
    }

    /// What the global is, leaving aside its code.
    fn of_name(global: &Global) -> Summary {
        let is =
            |wanted| matches!(arrows(&global.ty).1.kind(), TypeKind::Builtin(found, ..) if *found == wanted);
        let is_state = !matches!(global.definition, Definition::Constant(_) | Definition::Computed(_));
        let name = if global.library { global.qualified_name() } else { String::new() };
        let is_server_value =
            matches!(global.definition, Definition::Server(_)) && arrows(&global.ty).0.is_empty();
        let has_effect = global.host || ["print", "println", crate::library::ASSIGN].contains(&&*name);
        Summary {
            authenticates: AUTHENTICATING.contains(&&*name),
            knows_secret: is_server_value && is(Builtin::String),
            is_privileged: is_state || global.host,
            acts: has_effect && (is(Builtin::Unit) || is(Builtin::Sealed)),
            refuses: FAILING.contains(&&*name),
            ..Summary::default()
        }
    }
}

pub struct Summaries<'p> {
    program: &'p Program,
    of_globals: SecondaryMap<GlobalId, Summary>,
    mentions: SecondaryMap<GlobalId, Vec<GlobalId>>,
    /// The user's bindings: the functions, each after those that it names, and then the others.
    pub order: Vec<GlobalId>,
}

impl<'p> Summaries<'p> {
    pub fn new(program: &'p Program) -> Summaries<'p> {
        let (of_globals, mentions, order) = Default::default();
        let mut all = Summaries { program, of_globals, mentions, order };
        program.globals.iter().for_each(|(id, global)| all.of_globals[id] = Summary::of_name(global));
        // To name a computed value or a store runs none of the code that made it.
        let is_code = |&(_, global): &(GlobalId, &Global)| !arrows(&global.ty).0.is_empty();
        for (id, _) in user_globals(program).filter(is_code) {
            walk(program, id, &mut |expr, _| all.mentions[id].extend(named_global(expr)));
        }
        for group in graph::components(program.globals.keys(), |id| all.mentions[id].iter().copied()) {
            let mut summary = Summary::default();
            for &id in &group {
                summary = summary.join(all.of_globals[id]);
                if !program.globals[id].library && is_code(&(id, &program.globals[id])) {
                    all.order.push(id);
                    walk(program, id, &mut |expr, context| {
                        summary = summary.join(all.of_node(expr, context))
                    });
                }
            }
            group.into_iter().for_each(|id| all.of_globals[id] = summary);
        }
        all.order.extend(user_globals(program).filter(|global| !is_code(global)).map(|(id, _)| id));
        all
    }

    pub fn of_global(&self, global: GlobalId) -> Summary {
        self.of_globals[global]
    }

    pub fn of_expr(&self, expr: &Expr, context: Context) -> Summary {
        let mut summary = Summary::default();
        walk_from(expr, context, &mut |expr, context| summary = summary.join(self.of_node(expr, context)));
        summary
    }

    /// What an expression does, leaving aside those inside it.
    fn of_node(&self, expr: &Expr, context: Context) -> Summary {
        let Some(global) = named_global(expr) else {
            let refuses = matches!(expr.kind, ExprKind::Prim(Prim::Fail, _));
            return Summary { refuses, uses_server: context.loc == SERVER, ..Summary::default() };
        };
        let summary = self.of_globals[global];
        let entry_point = match arrows(&expr.ty).0.contains(&SERVER) {
            _ if context.loc == SERVER => None,
            true => (summary.is_privileged && !summary.authenticates).then_some(global),
            false => summary.entry_point,
        };
        Summary { entry_point, uses_server: summary.uses_server || context.loc == SERVER, ..summary }
    }

    /// Whether the code of one function leads to the other.
    pub fn reaches(&self, from: GlobalId, to: GlobalId) -> bool {
        let (mut pending, mut seen) = (vec![from], EntitySet::new());
        while let Some(next) = pending.pop() {
            if seen.insert(next) && !self.program.globals[next].library {
                pending.extend(&self.mentions[next]);
            }
        }
        seen.contains(to)
    }
}
