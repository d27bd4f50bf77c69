//! `rpcc size`

use std::collections::BTreeMap;

use rpcc_abi::Tier;
use rpcc_backend::Triple;
use rpcc_ir::Callee;
use rpcc_mono::Dispatch;
use rpcc_mono::ir::{ExprId, Program};
use serde::Serialize;

use crate::error::{Error, Result};
use crate::pipeline::{self, Compilation};
use crate::settings::Settings;
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// Write JSON
    #[arg(long)]
    json: bool,
    /// Also show what each function adds, the largest first
    #[arg(long)]
    by_function: bool,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct Size {
    /// Copies of top-level bindings, and of the polymorphic values inside them.
    pub instances: usize,
    /// Expressions after monomorphization.
    pub ir_nodes: usize,
    /// In both halves, before optimisation.
    pub gen_sites: usize,
    pub client_code_bytes: usize,
    pub server_code_bytes: usize,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Row {
    Measured {
        #[serde(flatten)]
        total: Size,
        #[serde(skip_serializing_if = "BTreeMap::is_empty")]
        functions: BTreeMap<String, Size>,
    },
    PastLimit {
        error: String,
    },
}

pub fn run(args: &Args) -> Result<()> {
    let mut rows = pipeline::compile(&args.settings, all_modes)?;
    for (_, row) in &mut rows {
        if let (Row::Measured { functions, .. }, false) = (row, args.by_function) {
            functions.clear();
        }
    }
    terminal::output(&match args.json {
        true => {
            let modes: BTreeMap<_, _> = rows.iter().map(|(mode, row)| (mode.name(), row)).collect();
            format!("{:#}\n", serde_json::json!({ "modes": modes }))
        }
        false if args.by_function => format!("{}\n{}", totals(&rows), by_function(&rows)),
        false => totals(&rows),
    })
}

pub fn all_modes(compilation: &mut Compilation) -> Result<Vec<(Dispatch, Row)>> {
    let chosen = compilation.settings.dispatch;
    let mut rows = Vec::new();
    for mode in Dispatch::ALL {
        compilation.settings.dispatch = mode;
        rows.push(match compilation.mono() {
            Err(limit @ Error::Program(_)) => (mode, Row::PastLimit { error: limit.to_string() }),
            mono => (mode, measure(compilation, mono?)?),
        });
    }
    compilation.settings.dispatch = chosen;
    Ok(rows)
}

fn nodes(program: &Program, expr: ExprId) -> usize {
    let mut count = 1;
    program.for_each_child(expr, |child| count += nodes(program, child));
    count
}

fn measure(compilation: &Compilation, mono: Program) -> Result<Row> {
    let analysed = compilation.flow(mono)?;
    let program = analysed.program();
    let mut functions: BTreeMap<String, Size> = BTreeMap::new();
    let mut total = Size::default();
    // What belongs to no function, such as the stubs, counts in the total alone.
    let mut add = |name: Option<&str>, count: usize, field: fn(&mut Size) -> &mut usize| {
        *field(&mut total) += count;
        if let Some(name) = name {
            *field(functions.entry(name.into()).or_default()) += count;
        }
    };
    for &(global, copies) in &program.copies {
        add(Some(&compilation.core.globals[global].qualified_name()), copies, |size| &mut size.instances);
    }
    for instance in program.instances.values() {
        let count = instance.body.map_or(0, |body| nodes(program, body));
        add(Some(&instance.name), count, |size| &mut size.ir_nodes);
    }
    let sliced = compilation.slice(&analysed)?;
    for function in Tier::BOTH.into_iter().flat_map(|tier| sliced.module(tier).functions.values()) {
        let gens = function.calls().filter(|call| matches!(call.callee, Callee::Gen { .. }));
        add(analysed.binding_of(function), gens.count(), |size| &mut size.gen_sites);
    }
    let sliced = compilation.optimise(sliced)?;
    let modules = [sliced.client.clone(), sliced.server.clone()];
    for object in compilation.backend(modules, &sliced.types, &Triple::host(), None)? {
        let field: fn(&mut Size) -> &mut usize = match object.tier {
            Tier::Client => |size| &mut size.client_code_bytes,
            Tier::Server => |size| &mut size.server_code_bytes,
        };
        for report in &object.functions {
            let function = &sliced.module(object.tier).functions[report.function];
            add(analysed.binding_of(function), report.code_bytes, field);
        }
        add(None, object.stub_bytes, field);
    }
    Ok(Row::Measured { total, functions })
}

fn totals(rows: &[(Dispatch, Row)]) -> String {
    let heading = ["mode", "instances", "IR nodes", "gen sites", "client bytes", "server bytes"]
        .map(String::from)
        .to_vec();
    let rows = rows.iter().map(|(mode, row)| {
        let cells = match row {
            Row::PastLimit { error } => vec![error.clone()],
            Row::Measured { total: size, .. } => [
                size.instances,
                size.ir_nodes,
                size.gen_sites,
                size.client_code_bytes,
                size.server_code_bytes,
            ]
            .map(|n| n.to_string())
            .into(),
        };
        [mode.name().into()].into_iter().chain(cells).collect()
    });
    terminal::table(&[heading].into_iter().chain(rows).collect::<Vec<_>>())
}

fn by_function(rows: &[(Dispatch, Row)]) -> String {
    let mut sizes: BTreeMap<&str, [Option<Size>; 4]> = BTreeMap::new();
    for (column, (_, row)) in rows.iter().enumerate() {
        if let Row::Measured { functions, .. } = row {
            functions.iter().for_each(|(name, size)| sizes.entry(name).or_default()[column] = Some(*size));
        }
    }
    let mut sizes: Vec<_> = sizes.into_iter().collect();
    sizes.sort_by_key(|(_, modes)| std::cmp::Reverse(modes.iter().flatten().map(|size| size.ir_nodes).max()));
    let cell = |size: Size| {
        format!(
            "{} / {} / {}",
            size.instances,
            size.ir_nodes,
            size.client_code_bytes + size.server_code_bytes
        )
    };
    let heading = ["instances / nodes / bytes"]
        .into_iter()
        .chain(Dispatch::ALL.map(Dispatch::name))
        .map(String::from)
        .collect();
    let rows = sizes.into_iter().map(|(name, modes)| {
        [name.into()].into_iter().chain(modes.map(|size| size.map_or("-".into(), cell))).collect()
    });
    terminal::table(&[heading].into_iter().chain(rows).collect::<Vec<_>>())
}
