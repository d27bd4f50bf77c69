//! A binding may need only what is computed before it. It needs what it mentions, and all that the
//! constants among those mention in turn.

use cranelift_entity::SecondaryMap;

use super::error::RuleError;
use crate::core::GlobalId;
use crate::graph;
use crate::report::Reports;
use crate::resolve::{Resolved, Use};
use crate::syntax::ast::{ExprKind, Residence};

/// The bindings that are not constants: the library's, the user's in source order, and then `main`.
pub fn computation_order(program: &Resolved) -> Vec<GlobalId> {
    let mut order: Vec<GlobalId> =
        program.globals.keys().filter(|&id| !program.globals[id].constant).collect();
    order.sort_by_key(|&id| (!program.modules[program.globals[id].module].library, Some(id) == program.main));
    order
}

/// A constant is laid out whole, so it cannot contain itself.
pub fn check_cycles(program: &Resolved, reports: &mut Reports) {
    let parts = |id: GlobalId| {
        let global = &program.globals[id];
        global.uses.iter().filter(|mention| global.constant && !mention.under_lambda)
    };
    for mut group in graph::components(program.globals.keys(), |id| parts(id).map(|mention| mention.target)) {
        group.sort_unstable();
        if let Some(mention) = parts(group[0]).find(|mention| group.binary_search(&mention.target).is_ok())
            && !program.globals[group[0]].item.broken
        {
            let names = group.iter().map(|&id| program.global_name(id).to_owned()).collect();
            reports.push(RuleError::CyclicConstants(names).at(mention.span));
        }
    }
}

/// The mention, with its rank in the order, of the last binding needed on the client and on the server.
#[derive(Clone, Copy, Default)]
struct Needs {
    client: Option<(usize, Use)>,
    server: Option<(usize, Use)>,
}

impl Needs {
    fn join(self, other: Needs) -> Needs {
        let later = |one: Option<(usize, Use)>, other: Option<(usize, Use)>| {
            if other.map(|need| need.0) > one.map(|need| need.0) { other } else { one }
        };
        Needs { client: later(self.client, other.client), server: later(self.server, other.server) }
    }
}

pub fn check_needs(program: &Resolved, order: &[GlobalId], reports: &mut Reports) {
    let globals = &program.globals;
    let mut ranks = SecondaryMap::new();
    order.iter().enumerate().for_each(|(rank, &id)| ranks[id] = rank);
    let needs_of = |mention: &Use, of_constants: &SecondaryMap<GlobalId, Needs>| {
        let (target, need) = (&globals[mention.target], Some((ranks[mention.target], *mention)));
        match target.residence {
            _ if target.constant => of_constants[mention.target],
            _ if target.item.broken || matches!(target.binding.value.kind, ExprKind::NewTable) => {
                Needs::default()
            }
            Residence::Plain => Needs { client: need, server: None },
            Residence::Server | Residence::Store => Needs { client: None, server: need },
        }
    };
    let mut of_constants = SecondaryMap::new();
    let constants_in = |id: GlobalId| {
        globals[id].uses.iter().map(|mention| mention.target).filter(|&used| globals[used].constant)
    };
    for group in graph::components(globals.keys().filter(|&id| globals[id].constant), constants_in) {
        let mentions = group.iter().flat_map(|&id| &globals[id].uses);
        let needs =
            mentions.map(|mention| needs_of(mention, &of_constants)).fold(Needs::default(), Needs::join);
        group.iter().for_each(|&id| of_constants[id] = needs);
    }
    for &id in order.iter().filter(|&&id| !globals[id].item.broken) {
        let on_server = globals[id].residence != Residence::Plain;
        let fault = |mention: &Use| {
            let needs = needs_of(mention, &of_constants);
            let too_late = |need: &(usize, Use)| need.0 >= ranks[id];
            let (_, need) = if on_server {
                needs.client.or(needs.server.filter(too_late))
            } else {
                needs.client.filter(too_late)
            }?;
            let (user, needed) =
                (program.global_name(id).to_owned(), program.global_name(need.target).to_owned());
            let (definition, through) = (
                globals[need.target].binding.name.span,
                Some(need.span).filter(|&span| span != mention.span),
            );
            let error = match on_server && needs.client.is_some() {
                true => RuleError::ServerNeedsComputed { user, needed, definition, through },
                false => RuleError::NeededEarly {
                    user,
                    needed,
                    definition,
                    through,
                    is_main: Some(need.target) == program.main,
                },
            };
            Some(error.at(mention.span))
        };
        if let Some(report) = globals[id].uses.iter().find_map(fault) {
            reports.push(report);
        }
    }
}
