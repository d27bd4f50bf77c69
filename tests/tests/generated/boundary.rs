//! Nothing crosses the boundary by accident. Seeds rotate through the dispatch modes.

use std::collections::BTreeSet;

use rpcc_generate::{Program, SERVER_LITERAL, UNRELATED};
use rpcc_ir::{Module, Value};
use rpcc_mono::Dispatch;
use rpcc_slice::Analysed;
use rpcc_slice::audit::Route;

use crate::sample::{Fault, hold};
use crate::stages::{Verdict, analyse, check, reference};

const ATTEMPTS: usize = 600;

fn dispatch(seed: u64) -> Dispatch {
    Dispatch::ALL[seed as usize % Dispatch::ALL.len()]
}

fn analysed(program: &Program, seed: u64) -> Result<Verdict, Fault> {
    analyse(&check(program)?, dispatch(seed))
}

/// The audit without its positions. Each line starts with the name of a function.
fn audit(analysed: &Analysed) -> Vec<String> {
    let audit = analysed.audit(&|_| String::new());
    let entries = audit.entries.iter().map(|entry| {
        let captures: Vec<_> = entry.captures.iter().map(|capture| (&capture.name, &capture.ty)).collect();
        format!("{} : {} {captures:?} {:?} {:?}", entry.name, entry.ty, entry.computed, entry.locations)
    });
    let disclosures = audit.disclosures.iter().map(|disclosure| {
        format!("{} {} : {}", disclosure.function, route(&disclosure.route), disclosure.ty)
    });
    entries.chain(disclosures).collect()
}

/// The audit by places in the source, which is the same however each abstraction is dispatched.
fn audit_by_place(analysed: &Analysed) -> Vec<String> {
    let audit = analysed.audit(&|_| String::new());
    let binding = |name: &str| name.split([' ', '.', '{']).next().unwrap_or_default().to_owned();
    let entries = audit.entries.iter().map(|entry| format!("{} {:?}", binding(&entry.name), entry.span));
    let disclosures = audit.disclosures.iter().map(|disclosure| {
        format!("{} {:?} {}", binding(&disclosure.function), disclosure.span, route(&disclosure.route))
    });
    entries.chain(disclosures).collect()
}

fn route(route: &Route) -> &str {
    match route {
        Route::Result => "returns",
        Route::Argument => "passes",
        Route::Capture(name) => name,
    }
}

fn dynamic_variables(analysed: &Analysed) -> BTreeSet<&String> {
    analysed.program().types.loc_names.values().collect()
}

fn same_lines(claim: &str, before: &[String], after: &[String]) -> Result<(), Fault> {
    let only_in = |lines: &[String], others: &[String]| {
        lines.iter().filter(|line| !others.contains(line)).cloned().collect::<Vec<_>>()
    };
    let (lost, gained) = (only_in(before, after), only_in(after, before));
    if lost.is_empty() && gained.is_empty() {
        return Ok(());
    }
    Err(Fault::new(claim, format!("lost {lost:#?}\ngained {gained:#?}")))
}

fn has_server_literal(module: &Module) -> bool {
    module
        .constants
        .ids()
        .any(|id| matches!(&module.constants[id].value, Value::String(text) if text.contains(SERVER_LITERAL)))
}

#[test]
fn expanding_an_alias_changes_nothing() {
    let tally = hold(0..60, ATTEMPTS, |program, seed| {
        let Some(expanded) = program.without_aliases() else { return Ok(Vec::new()) };
        if let Some(run) = reference(&check(program)?)? {
            let expanded = check(&expanded)?;
            run.agrees("an alias keeps the meaning", |host, options| {
                rpcc_eval::run_core(&expanded, host, options)
            })?;
        }
        match (analysed(program, seed)?, analysed(&expanded, seed)?) {
            (Verdict::Accepted(short), Verdict::Accepted(long)) => {
                same_lines("an alias keeps the audit", &audit(&short), &audit(&long))?;
                Ok(vec!["were compared"])
            }
            (short, long) if short.name() == long.name() => Ok(vec![short.name()]),
            (short, long) => {
                Err(Fault::new("an alias keeps the verdict", format!("{:?}", [short.name(), long.name()])))
            }
        }
    });
    tally.expect("were compared", 50);
}

#[test]
fn an_unrelated_use_changes_no_other_line_of_the_audit() {
    let tally = hold(0..60, ATTEMPTS, |program, seed| {
        let Some(larger) = program.with_unrelated_use() else { return Ok(Vec::new()) };
        match (analysed(program, seed)?, analysed(&larger, seed)?) {
            (Verdict::Accepted(before), Verdict::Accepted(after)) => {
                let passed_budget = dispatch(seed) == Dispatch::Selective
                    && dynamic_variables(&before) != dynamic_variables(&after);
                let lines = if passed_budget { audit_by_place } else { audit };
                let (before, mut after) = (lines(&before), lines(&after));
                // The added code may itself make a server's reference, for an argument.
                let is_added = |line: &String| line.starts_with(UNRELATED) || line.starts_with("ref ");
                after.retain(|line| !is_added(line) || before.contains(line));
                same_lines("an unrelated use keeps the audit", &before, &after)?;
                Ok(vec![if passed_budget { "were compared by place" } else { "were compared" }])
            }
            (Verdict::Accepted(_), Verdict::Unsafe) => Err(Fault::new("an unrelated use is safe", "")),
            (before, _) => Ok(vec![before.name()]),
        }
    });
    tally.expect("were compared", 50);
}

/// The optimiser sees one tier, so what slicing has left out of the client stays out.
#[test]
fn a_literal_that_only_the_server_can_reach_is_not_in_the_client() {
    let tally = hold(0..60, ATTEMPTS, |program, seed| {
        let analysed = match analysed(program, seed)? {
            Verdict::Accepted(analysed) => analysed,
            other => return Ok(vec![other.name()]),
        };
        let sliced = analysed.slice(&|_| String::new());
        if has_server_literal(&sliced.client) {
            return Err(Fault::new("the client lacks the server's literal", ""));
        }
        Ok(if has_server_literal(&sliced.server) { vec!["had one in the server"] } else { Vec::new() })
    });
    tally.expect("had one in the server", 50);
}
