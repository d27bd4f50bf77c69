//! `rpcc build`

use std::fs;
use std::path::{Path, PathBuf};

use rpcc_abi::Tier;
use rpcc_backend::Triple;

use crate::error::{self, Result};
use crate::link::Linker;
use crate::pipeline::{self, Settings};
use crate::web;

#[derive(clap::Args)]
pub struct Args {
    /// Where to write [default: build/<name>]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The machine to compile for: x86_64 or aarch64, on Linux or macOS
    #[arg(long, value_name = "TRIPLE", value_parser = target)]
    target: Option<Triple>,
    #[arg(long, value_enum, value_name = "KIND", default_value_t)]
    emit: Emit,
    /// The runtime's static library for the target
    #[arg(long, value_name = "ARCHIVE")]
    runtime: Option<PathBuf>,
    /// Keep the names of functions in the executables, for a profiler or a debugger
    #[arg(long)]
    symbols: bool,
    /// Make the client a page for browsers, which the server holds and serves
    #[arg(long)]
    web: bool,
    #[command(flatten)]
    settings: Settings,
}

#[derive(clap::ValueEnum, Clone, Copy, Default, PartialEq)]
enum Emit {
    /// The executables `client` and `server`
    #[default]
    Exe,
    /// The objects `client.o` and `server.o`
    Obj,
}

fn target(text: &str) -> std::result::Result<Triple, String> {
    rpcc_backend::parse_target(text).map_err(|error| error.to_string())
}

pub fn run(args: &Args) -> Result<()> {
    let target = args.target.clone().unwrap_or(Triple::host());
    let linker = Linker { target: &target, runtime: args.runtime.as_deref(), keep_symbols: args.symbols };
    if args.emit == Emit::Exe {
        linker.check()?;
    }
    let default = || Path::new("build").join(args.settings.file.file_stem().unwrap_or_default());
    let output = args.output.clone().unwrap_or_else(default);
    pipeline::compile(&args.settings, |compilation| {
        let built: Vec<_> = if args.web {
            vec![(Tier::Server, web::server_object(compilation, &target)?)]
        } else {
            Tier::BOTH
                .into_iter()
                .zip(compilation.objects(compilation.optimised()?, &target, None)?)
                .collect()
        };
        let objects: Vec<_> = built.iter().map(|(tier, object)| (*tier, &object.bytes[..])).collect();
        // Both results are finished beside their places, so a failure leaves the earlier ones whole.
        fs::create_dir_all(&output).map_err(error::io("create the output folder", &output))?;
        let scratch = tempfile::Builder::new()
            .prefix(".rpcc")
            .tempdir_in(&output)
            .map_err(error::io("write to", &output))?;
        let suffix = if args.emit == Emit::Obj { ".o" } else { "" };
        let names: Vec<_> = objects.iter().map(|(tier, _)| format!("{tier}{suffix}")).collect();
        match args.emit {
            Emit::Exe => compilation.pass("link", || linker.link(&objects, scratch.path()))?,
            Emit::Obj => {
                for (name, (_, bytes)) in names.iter().zip(objects) {
                    fs::write(scratch.path().join(name), bytes).map_err(error::io("write to", &output))?;
                }
            }
        }
        if let Some(taken) = names.iter().map(|name| output.join(name)).find(|path| path.is_dir()) {
            return Err(error::io("replace", taken)(std::io::ErrorKind::IsADirectory.into()));
        }
        names.iter().try_for_each(|name| {
            fs::rename(scratch.path().join(name), output.join(name))
                .map_err(error::io("replace", output.join(name)))
        })
    })
}
