//! A binding may need only what is computed before it. It needs what it mentions, and all that the
//! constants and `server` functions among those mention in turn.

use cranelift_entity::SecondaryMap;

use super::error::RuleError;
use crate::core::{Definition, GlobalId, Program};
use crate::graph;
use crate::report::Reports;
use crate::resolve::{Global, Resolved, Use};
use crate::syntax::ast::{BindingKind, ExprKind};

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

/// Such a binding is computed, but needs nothing of the server's until it is called, and so may be recursive.
fn is_server_function(global: &Global) -> bool {
    global.binding_kind == BindingKind::Server && global.binding.value.is_function()
}

/// What it takes to use each binding.
struct NeedsTable<'a> {
    program: &'a Resolved<'a>,
    core: &'a Program,
    ranks: SecondaryMap<GlobalId, usize>,
    /// For constants and `server` functions, which pass their needs on to their users.
    passed_on: SecondaryMap<GlobalId, Needs>,
}

impl<'a> NeedsTable<'a> {
    fn new(program: &'a Resolved<'a>, core: &'a Program) -> NeedsTable<'a> {
        let globals = &program.globals;
        let mut table =
            NeedsTable { program, core, ranks: SecondaryMap::new(), passed_on: SecondaryMap::new() };
        core.order.iter().enumerate().for_each(|(rank, &id)| table.ranks[id] = rank);
        let passes_on = |id: &GlobalId| globals[*id].constant || is_server_function(&globals[*id]);
        let successors =
            |id: GlobalId| globals[id].uses.iter().map(|mention| mention.target).filter(passes_on);
        for group in graph::components(globals.keys().filter(passes_on), successors) {
            let mentions = group.iter().flat_map(|&id| &globals[id].uses);
            let needs = mentions.map(|mention| table.of(mention)).fold(Needs::default(), Needs::join);
            group.iter().for_each(|&id| table.passed_on[id] = needs);
        }
        table
    }

    fn of(&self, mention: &Use) -> Needs {
        let (target, passed_on) = (&self.program.globals[mention.target], self.passed_on[mention.target]);
        let itself = Some((self.ranks[mention.target], *mention));
        match target.binding_kind {
            _ if target.constant => passed_on,
            _ if target.item.broken || matches!(target.binding.value.kind, ExprKind::NewTable) => {
                Needs::default()
            }
            _ if matches!(self.core.globals[mention.target].definition, Definition::StoreManaged(_)) => {
                Needs::default()
            }
            BindingKind::Plain | BindingKind::Test => Needs { client: itself, server: None },
            // What it needs of the client is its own error.
            BindingKind::Server | BindingKind::Store | BindingKind::Migrate => {
                Needs { client: None, server: itself }.join(Needs { client: None, ..passed_on })
            }
        }
    }

    /// What is wrong with this mention in a binding that is not a constant.
    fn fault(&self, id: GlobalId, mention: &Use) -> Option<RuleError> {
        let (program, global, needs) = (self.program, &self.program.globals[id], self.of(mention));
        if global.binding_kind == BindingKind::Migrate {
            // It may need nothing at all, which a rule of its own explains.
            return None;
        }
        let too_late = |need: &(usize, Use)| need.0 >= self.ranks[id];
        let on_server = global.binding_kind != BindingKind::Plain;
        let (_, need) = match on_server {
            false => needs.client.filter(too_late),
            true if is_server_function(global) => needs.client,
            true => needs.client.or(needs.server.filter(too_late)),
        }?;
        let [user, needed] = [id, need.target].map(|id| program.global_name(id).to_owned());
        let definition = program.globals[need.target].binding.name.span;
        let through = Some(need.span).filter(|&span| span != mention.span);
        Some(if on_server && needs.client.is_some() {
            RuleError::ServerNeedsComputed { user, needed, definition, through }
        } else {
            let is_main = Some(need.target) == program.main;
            RuleError::NeededEarly { user, needed, definition, through, is_main }
        })
    }
}

pub fn check_needs(program: &Resolved, core: &Program, reports: &mut Reports) {
    let table = NeedsTable::new(program, core);
    // An index may need nothing at all, which a rule of its own explains.
    let is_checked =
        |id: GlobalId| !program.globals[id].item.broken && !core.globals[id].is_index(&core.datas);
    for &id in core.order.iter().filter(|&&id| is_checked(id)) {
        let fault = |mention: &Use| Some(table.fault(id, mention)?.at(mention.span));
        if let Some(report) = program.globals[id].uses.iter().find_map(fault) {
            reports.push(report);
        }
    }
}
