//! `rpcc ir`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rpcc_abi::Tier;
use rpcc_backend::{Listing, Triple};
use rpcc_frontend::core::Global;
use rpcc_frontend::report::suggest;

use super::explorer;
use crate::error::{self, Error, Result};
use crate::pipeline::{self, Compilation};
use crate::settings::Settings;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  rpcc ir app.rl --stage server            read the server's half
  rpcc ir app.rl --stage mono --only map   read the instances of one function
  rpcc ir app.rl --html -o app.html        see all stages beside the source";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group(clap::ArgGroup::new("form").required(true).args(["stage", "html"])))]
pub struct Args {
    /// Print this stage
    #[arg(long, value_enum)]
    stage: Option<Stage>,
    /// Write one page that shows the source beside core, mono, client and server
    #[arg(long, conflicts_with = "only")]
    html: bool,
    /// Where to write [default: standard output, or build/<name>/ir.html for a page if that is a terminal]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print only this top-level binding: its instances, and the lambdas and continuations in it
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// Print the client or the server as the optimiser leaves it
    #[arg(long)]
    optimised: bool,
    /// Print the client or the server with all declarations and types, in the form that the compiler's tests read
    #[arg(long, conflicts_with_all = ["only", "html"])]
    complete: bool,
    #[command(flatten)]
    settings: Settings,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Stage {
    /// The checked program, with all types and locations written out
    Core,
    /// Its instances, under the dispatch mode
    Mono,
    /// The client's half, in λcs
    Client,
    /// The server's half, in λcs
    Server,
    /// Both halves in Cranelift's IR
    Clif,
    /// Both halves as machine instructions
    Asm,
}

pub fn run(args: &Args) -> Result<()> {
    let mut record = pipeline::Record::default();
    let text = pipeline::compile_noting(&args.settings, &mut record, |compilation| match args.stage {
        Some(chosen) => stage(args, chosen, compilation),
        None => explorer::page(compilation, args.optimised),
    })?;
    if let (Some(name), "") = (&args.only, text.trim()) {
        terminal::note(format_args!(
            "note: this stage has nothing of `{name}`: it is unused, on the other tier, or inlined (see -O0)\n"
        ));
    }
    let path = match &args.output {
        Some(path) => path.clone(),
        None if args.html && io::stdout().is_terminal() => {
            let folder = args.settings.output_folder();
            std::fs::create_dir_all(&folder).map_err(error::io("create", &folder))?;
            terminal::note(format_args!("writing {}\n", folder.join("ir.html").display()));
            folder.join("ir.html")
        }
        None => return terminal::output(&text),
    };
    if record.files.iter().any(|source| same_file::is_same_file(source, &path).unwrap_or(false)) {
        return Err(error::io("write", &path)(io::Error::other("it is one of the program's own files")));
    }
    std::fs::write(&path, text).map_err(error::io("write", &path))
}

fn stage(args: &Args, stage: Stage, compilation: &Compilation) -> Result<String> {
    let wanted = |name: &str| args.only.as_deref().is_none_or(|only| only == name);
    if let Some(only) = &args.only {
        let names: Vec<String> = compilation.core.globals.values().map(Global::qualified_name).collect();
        if !names.contains(only) {
            let closest = suggest::closest(only, names.iter().map(String::as_str));
            return Err(Error::UnknownBinding { name: only.clone(), closest });
        }
    }
    match stage {
        Stage::Core => Ok(core(compilation, args.only.as_deref())),
        Stage::Mono => mono(compilation, &wanted),
        Stage::Client => half(compilation, Tier::Client, args, &wanted),
        Stage::Server => half(compilation, Tier::Server, args, &wanted),
        Stage::Clif => machine_code(compilation, Listing::Clif, &wanted),
        Stage::Asm => machine_code(compilation, Listing::Assembly, &wanted),
    }
}

/// Each first-class value has only the instances that it is used at. The paper's translation keeps them all, and so
/// does a program that the flow analysis refuses.
fn mono(compilation: &Compilation, wanted: &dyn Fn(&str) -> bool) -> Result<String> {
    let mono = compilation.mono()?;
    let is_eager = compilation.settings.dispatch == rpcc_mono::Dispatch::MonoEager;
    let analysed = (!is_eager).then(|| compilation.flow(mono.clone()).ok()).flatten();
    Ok(rpcc_mono::print::print(analysed.as_ref().map_or(&mono, |analysed| analysed.program()), wanted))
}

fn half(compilation: &Compilation, tier: Tier, args: &Args, wanted: &dyn Fn(&str) -> bool) -> Result<String> {
    let analysed = compilation.analysed()?;
    let mut sliced = compilation.slice(&analysed)?;
    if args.optimised {
        sliced = compilation.optimise(sliced)?;
    }
    if args.complete {
        return Ok(rpcc_ir::print_complete(&sliced, tier));
    }
    Ok(rpcc_ir::print(&sliced, tier, &|function| wanted(analysed.binding_of(function).unwrap_or(""))))
}

fn machine_code(
    compilation: &Compilation,
    listing: Listing,
    wanted: &dyn Fn(&str) -> bool,
) -> Result<String> {
    let analysed = compilation.analysed()?;
    let sliced = compilation.optimise(compilation.slice(&analysed)?)?;
    let modules = [sliced.client.clone(), sliced.server.clone()];
    let mut text = String::new();
    for object in compilation.backend(modules, &sliced.types, &Triple::host(), Some(listing))? {
        for report in object.functions {
            let function = &sliced.module(object.tier).functions[report.function];
            if wanted(analysed.binding_of(function).unwrap_or("")) {
                text += &format!("; {}: {}\n{}\n", object.tier, function.name, report.listing);
            }
        }
    }
    Ok(text)
}

fn core(compilation: &Compilation, only: Option<&str>) -> String {
    match only {
        Some(name) => rpcc_frontend::core::print_only(&compilation.core, name),
        None => rpcc_frontend::core::print(&compilation.core),
    }
}
