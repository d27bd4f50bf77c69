//! `rpcc ir`

use rpcc_abi::Tier;
use rpcc_backend::{Listing, Triple};
use rpcc_slice::ir::Function;

use crate::error::{Error, Result};
use crate::pipeline::{self, Compilation, Settings};
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_enum)]
    stage: Stage,
    /// Print only this top-level binding: its instances, and the lambdas and continuations in it
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// Print the client or the server as the optimiser leaves it
    #[arg(long)]
    optimised: bool,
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
    let text = pipeline::compile(&args.settings, |compilation| stage(args, compilation))?;
    terminal::output(&text)
}

fn stage(args: &Args, compilation: &Compilation) -> Result<String> {
    let wanted = |name: &str| args.only.as_deref().is_none_or(|only| only == name);
    if let Some(only) = &args.only
        && !compilation.core.globals.values().any(|global| wanted(&global.qualified_name()))
    {
        return Err(Error::Usage(format!("the program has no top-level binding `{only}`")));
    }
    let (tier, listing) = match args.stage {
        Stage::Core => return Ok(core(compilation, args.only.as_deref())),
        Stage::Mono => return Ok(rpcc_mono::print::print(&compilation.mono()?, &wanted)),
        Stage::Client => (Tier::Client, None),
        Stage::Server => (Tier::Server, None),
        Stage::Clif => (Tier::Client, Some(Listing::Clif)),
        Stage::Asm => (Tier::Client, Some(Listing::Assembly)),
    };
    let analysed = compilation.analysed()?;
    let instances = &analysed.program().instances;
    let in_wanted = |function: &Function| wanted(function.owner.map_or("", |owner| &instances[owner].name));
    let mut sliced = compilation.slice(&analysed)?;
    if args.optimised || listing.is_some() {
        sliced = compilation.optimise(sliced)?;
    }
    if listing.is_none() {
        return Ok(rpcc_slice::print(&sliced, tier, &in_wanted));
    }
    let mut text = String::new();
    for (tier, object) in
        Tier::BOTH.into_iter().zip(compilation.objects(sliced.clone(), &Triple::host(), listing)?)
    {
        for report in object.functions {
            let function = &sliced.module(tier).functions[report.function];
            if in_wanted(function) {
                text += &format!("; {tier}: {}\n{}\n", function.name, report.listing);
            }
        }
    }
    Ok(text)
}

fn core(compilation: &Compilation, _only: Option<&str>) -> String {
    rpcc_frontend::core::print(&compilation.core)
}
