//! `rpcc audit`

use std::fmt::Write;
use std::path::{Path, PathBuf};

use rpcc_abi::descriptor::SERVE;
use rpcc_frontend::Sources;
use rpcc_slice::audit::{Audit, Entry, Migration, Route, SharedConstant};
use serde_json::{Map, Value, json};

use super::origins::{Origins, place, placed};
use super::outside_work::OutsideWork;
use crate::error::{self, Error, Result};
use crate::pipeline::{self, Compilation};
use crate::settings::Settings;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  rpcc audit app.rl > audit.txt         save the boundary, once you have read it
  rpcc audit app.rl --check audit.txt   fail if it has changed since";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Write JSON
    #[arg(long)]
    json: bool,
    /// Fail if the audit differs, in more than positions, from a saved one in either format
    #[arg(long, value_name = "FILE")]
    check: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: &Args) -> Result<()> {
    pipeline::compile(&args.settings, |compilation| {
        let analysed = compilation.analysed()?;
        let audit = analysed.audit(&|span| compilation.sources.position(span));
        let (mut text, mut json) = (text(&audit, &compilation.sources), json(&audit, &compilation.sources));
        let origins = Origins::of(compilation, analysed.program());
        origins.write_text(&mut text, &compilation.sources);
        origins.write_json(&mut json, &compilation.sources);
        add_routes(compilation, &mut text, &mut json);
        OutsideWork::of(compilation, analysed.program()).write(&mut text, &mut json, &compilation.sources);
        match &args.check {
            Some(saved) => check(saved, &text, &json),
            None if args.json => terminal::output(&format!("{json:#}\n")),
            None => terminal::output(&text),
        }
    })
}

/// What answers requests that are no remote calls. Its lines and keys are left out where there is nothing, so that an
/// audit that was saved without them still matches.
fn add_routes(compilation: &Compilation, text: &mut String, json: &mut Value) {
    let mut lines = String::new();
    if let Some(serve) = compilation.core.globals.values().find(|global| global.name == SERVE) {
        let position = compilation.sources.position(serve.span);
        let _ = writeln!(lines, "  serve : Http.Request -server-> Http.Response\n    at {position}");
        json["serve"] = json!({ "name": "serve", "position": position });
    }
    if rpcc_project::public::folder(&compilation.settings.file).is_dir() {
        lines += "  the files of public/\n";
        json["public"] = true.into();
    }
    if !lines.is_empty() {
        text.insert_str(0, &format!("Anyone can send requests to:\n{lines}\n"));
    }
}

fn check(path: &Path, text: &str, json: &Value) -> Result<()> {
    let saved = std::fs::read_to_string(path).map_err(error::io("read", path))?;
    let saved = saved.trim_start_matches('\u{feff}');
    let [before, now] = match serde_json::from_str::<Value>(saved) {
        Ok(saved) => [format!("{saved:#}"), format!("{json:#}")],
        Err(_) => [saved.into(), text.into()],
    };
    let [before, now] = [before, now].map(|audit| {
        let is_position =
            |line: &&str| line.starts_with("    at ") || line.trim_start().starts_with("\"position\":");
        audit
            .trim_end()
            .lines()
            .filter(|line| !is_position(line))
            .flat_map(|line| [line, "\n"])
            .collect::<String>()
    });
    if before == now {
        return Ok(());
    }
    terminal::error(format_args!("the audit differs from `{}`", path.display()));
    terminal::note(similar::TextDiff::from_lines(&before, &now).unified_diff().header("saved", "now"));
    Err(Error::Reported)
}

fn text(audit: &Audit, sources: &Sources) -> String {
    let mut out = format!("A client can call ({}):\n", audit.entries.len());
    for Entry { name, span, ty, captures, computed, locations } in &audit.entries {
        let _ = writeln!(out, "  {name} : {ty}\n{}", place(sources, *span));
        for capture in captures {
            let _ = writeln!(out, "    the client supplies the capture {} : {}", capture.name, capture.ty);
        }
        for binding in computed {
            let _ = writeln!(out, "    the client supplies the computed binding {binding}");
        }
        for (location, tiers) in locations {
            let tiers: Vec<_> = tiers.iter().map(|tier| tier.name()).collect();
            let _ = writeln!(out, "    {location} may be {}", tiers.join(" or "));
        }
    }
    let _ = writeln!(out, "\nA client can read ({}):", audit.disclosures.len());
    for disclosure in &audit.disclosures {
        let what = match &disclosure.route {
            Route::Result => "the result of".into(),
            Route::Argument => "an argument to the client in".into(),
            Route::Capture(name) => format!("{name}, captured by"),
        };
        let _ = writeln!(
            out,
            "  {what} {} : {}\n    at {}",
            disclosure.function,
            disclosure.ty,
            sources.position(disclosure.span)
        );
        for stream in &disclosure.streams {
            let _ = writeln!(out, "    the client can read to the end of its {stream}");
        }
    }
    if !audit.shared.is_empty() {
        let _ = writeln!(out, "\nBoth tiers hold, so a client can read all of ({}):", audit.shared.len());
    }
    for SharedConstant { name, ty, span } in &audit.shared {
        let _ = writeln!(out, "  {name} : {ty}\n    at {}", sources.position(*span));
    }
    if !audit.watched.is_empty() {
        let heading = "A client can watch any function of Unit that it can call. This one watches";
        let _ = writeln!(out, "\n{heading} ({}):", audit.watched.len());
    }
    audit.watched.iter().for_each(|ty| _ = writeln!(out, "  {ty}"));
    if !audit.migrations.is_empty() {
        let _ = writeln!(out, "\nA server that starts may convert ({}):", audit.migrations.len());
    }
    for Migration { store, ty, span } in &audit.migrations {
        let _ = writeln!(out, "  {store}, by a function : {ty}\n    at {}", sources.position(*span));
    }
    if !audit.types.is_empty() {
        out += "\nWhere:\n";
    }
    for (name, definition) in &audit.types {
        let _ = writeln!(out, "  {name} = {definition}");
    }
    out
}

fn json(audit: &Audit, sources: &Sources) -> Value {
    let entries = audit.entries.iter().map(|entry| {
        let captures: Vec<_> = entry
            .captures
            .iter()
            .map(|capture| json!({ "name": capture.name, "type": capture.ty }))
            .collect();
        let locations = entry
            .locations
            .iter()
            .map(|(name, tiers)| (name.clone(), tiers.iter().map(|tier| tier.name()).collect()));
        let item = json!({
            "name": entry.name,
            "type": entry.ty,
            "captures": captures,
            "computed": entry.computed,
            "locations": locations.collect::<Map<_, _>>(),
        });
        placed(item, sources, entry.span)
    });
    let unsealed = audit.disclosures.iter().map(|disclosure| {
        let (kind, variable) = match &disclosure.route {
            Route::Result => ("result", None),
            Route::Argument => ("argument", None),
            Route::Capture(name) => ("capture", Some(name)),
        };
        let position = sources.position(disclosure.span);
        let mut item = json!({
            "kind": kind,
            "function": disclosure.function,
            "variable": variable,
            "position": position,
            "type": disclosure.ty,
        });
        if !disclosure.streams.is_empty() {
            item["streams"] = json!(disclosure.streams);
        }
        item
    });
    let mut all = json!({
        "entries": entries.collect::<Value>(),
        "unsealed": unsealed.collect::<Value>(),
        "types": audit.types,
    });
    // An empty list is left out, so that an audit that was saved without the key still matches.
    if !audit.shared.is_empty() {
        let constant = |SharedConstant { name, ty, span }: &SharedConstant| json!({ "name": name, "position": sources.position(*span), "type": ty });
        all["shared"] = audit.shared.iter().map(constant).collect();
    }
    if !audit.watched.is_empty() {
        all["watched"] = json!(audit.watched);
    }
    if !audit.migrations.is_empty() {
        let migration = |Migration { store, ty, span }: &Migration| json!({ "store": store, "position": sources.position(*span), "type": ty });
        all["migrations"] = audit.migrations.iter().map(migration).collect();
    }
    all
}
