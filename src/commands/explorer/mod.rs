//! `rpcc ir --html`: one page, with no outside part, that shows a program's source beside each stage.

mod source;

use std::collections::BTreeSet;
use std::fmt::Write;

use rpcc_abi::Tier;
use rpcc_frontend::core;
use rpcc_mono::Dispatch;

use super::size::{self, Row};
use crate::error::Result;
use crate::pipeline::Compilation;

/// The sorts of application that leave the tier, or may.
const CROSSINGS: [&str; 3] = ["req", "call", "gen"];

/// What one stage has for each top-level binding, by the binding's qualified name.
type Listing = Vec<(String, String)>;

pub fn page(compilation: &mut Compilation, optimised: bool) -> Result<String> {
    let stages = stages(compilation, optimised)?;
    let chart = chart(&size::all_modes(compilation)?);
    let title = escape(&compilation.settings.file.display().to_string());
    let mut globals: Vec<&core::Global> = compilation.core.globals.values().collect();
    globals.sort_by_key(|global| global.library);
    let choices: String = globals
        .iter()
        .map(|global| format!("<option>{}</option>", escape(&global.qualified_name())))
        .collect();
    let panes: String = stages.iter().map(|(stage, listing)| pane(stage, listing)).collect();
    Ok(format!(
        include_str!("page.html"),
        title = title,
        mode = compilation.settings.dispatch.name(),
        style = include_str!("style.css"),
        script = include_str!("choose.js"),
        choices = choices,
        chart = chart,
        source = source::coloured(compilation),
        panes = panes,
    ))
}

fn stages(compilation: &Compilation, optimised: bool) -> Result<[(&'static str, Listing); 4]> {
    let analysed = compilation.analysed()?;
    let (mono, mut sliced) = (analysed.program(), compilation.slice(&analysed)?);
    if optimised {
        sliced = compilation.optimise(sliced)?;
    }
    let mut instances: Vec<_> = mono.instances.values().collect();
    instances.sort_by_key(|instance| (instance.library, instance.span));
    let mut seen = BTreeSet::new();
    // The empty name is for what belongs to no binding, such as the client's start.
    let names: Vec<&str> = instances
        .iter()
        .map(|instance| instance.name.as_str())
        .chain([""])
        .filter(|name| seen.insert(*name))
        .collect();
    let listing =
        |print: &dyn Fn(&str) -> String| names.iter().map(|&name| (name.to_owned(), print(name))).collect();
    let half = |tier: Tier| {
        listing(&|name| {
            rpcc_ir::print(&sliced, tier, &|function| analysed.binding_of(function).unwrap_or("") == name)
        })
    };
    let core = core::print_globals(&compilation.core).map(|(global, text)| (global.qualified_name(), text));
    Ok([
        ("core", core.collect()),
        ("mono", listing(&|name| rpcc_mono::print::print(mono, &|other| other == name))),
        ("client", half(Tier::Client)),
        ("server", half(Tier::Server)),
    ])
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn pane(stage: &str, listing: &Listing) -> String {
    let is_sliced = Tier::BOTH.iter().any(|tier| tier.name() == stage);
    let mut html = format!("<section id=\"{stage}\" class=\"stage\"><h2>{stage}</h2><div class=\"scroll\">");
    for (name, text) in listing.iter().filter(|(_, text)| !text.is_empty()) {
        let text = if is_sliced { marked(text.trim_end()) } else { escape(text.trim_end()) };
        let _ = write!(html, "<pre data-name=\"{}\">{text}</pre>", escape(name));
    }
    html + "<p class=\"absent\">Nothing at this stage.</p></div></section>\n"
}

/// Escapes λcs, and marks the crossings that are not inside a string.
fn marked(text: &str) -> String {
    let (mut html, mut copied, mut in_string, mut previous) = (String::new(), 0, false, ' ');
    for (at, character) in text.char_indices() {
        let starts_here =
            |word: &&str| text[at..].strip_prefix(word).is_some_and(|rest| rest.starts_with('('));
        if !in_string
            && previous == ' '
            && let Some(word) = CROSSINGS.into_iter().find(starts_here)
        {
            let _ = write!(html, "{}<mark class=\"{word}\">{word}</mark>", escape(&text[copied..at]));
            copied = at + word.len();
        }
        in_string = character != '\n' && in_string != (character == '"' && previous != '\\');
        previous = if previous == '\\' { '_' } else { character };
    }
    html + &escape(&text[copied..])
}

fn chart(rows: &[(Dispatch, Row)]) -> String {
    let bytes = |row: &Row| match row {
        Row::Measured { total, .. } => total.client_code_bytes + total.server_code_bytes,
        Row::PastLimit { .. } => 0,
    };
    let largest = rows.iter().map(|(_, row)| bytes(row)).max().unwrap_or(0).max(1);
    let bar = |tier: Tier, bytes: usize| {
        let width = 100.0 * bytes as f64 / largest as f64;
        format!(
            "<span class=\"bar {tier}\" style=\"width:{width:.1}%\" title=\"{tier}: {bytes} bytes\"></span>"
        )
    };
    let line = |(mode, row): &(Dispatch, Row)| {
        let cells = match row {
            Row::PastLimit { error } => format!("<td colspan=\"5\" class=\"limit\">{}</td>", escape(error)),
            Row::Measured { total, .. } => {
                let (client, server) = (total.client_code_bytes, total.server_code_bytes);
                let numbers = [client, server, total.instances, total.gen_sites]
                    .map(|number| format!("<td>{number}</td>"));
                format!(
                    "<td class=\"bars\">{}{}</td>{}",
                    bar(Tier::Client, client),
                    bar(Tier::Server, server),
                    numbers.concat()
                )
            }
        };
        format!("<tr><th scope=\"row\">{}</th>{cells}</tr>\n", mode.name())
    };
    rows.iter().map(line).collect()
}
