//! `rpcc build`

use std::fs;
use std::path::{Path, PathBuf};

use rpcc_abi::Tier;
use rpcc_backend::Triple;
use rpcc_project::{Package, Packages};
use tempfile::TempDir;

use crate::error::{self, Result};
use crate::link::Linker;
use crate::pipeline;
use crate::settings::Settings;

const EXAMPLES: &str = "\
Examples:
  rpcc build app.rl                write build/app/client and build/app/server
  rpcc build app.rl --web -o out   write out/server, which serves the client as a page";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("optimisation", |level| level.default_value_if("debug", "true", "0")))]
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
    /// Add the lines of the source too, for a debugger; it means -O0 unless -O1 is given
    #[arg(long)]
    debug: bool,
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
    let linker = Linker {
        target: &target,
        runtime: args.runtime.as_deref(),
        keep_symbols: args.symbols || args.debug,
    };
    if args.emit == Emit::Exe {
        linker.check()?;
    }
    let output = args.output.clone().unwrap_or_else(|| args.settings.output_folder());
    pipeline::compile(&args.settings, |compilation| {
        compilation.portable_sources = Some(compilation.sources.portable());
        compilation.debug = args.debug;
        let objects = compilation.objects(&target, args.web)?;
        // Both results are finished beside their places, so a failure leaves the earlier ones whole.
        fs::create_dir_all(&output).map_err(error::io("create the output folder", &output))?;
        let scratch = TempDir::with_prefix_in(".rpcc", &output).map_err(error::io("write to", &output))?;
        let suffix = if args.emit == Emit::Obj { ".o" } else { "" };
        let names: Vec<_> = objects.iter().map(|object| format!("{}{suffix}", object.tier)).collect();
        match args.emit {
            Emit::Exe => compilation.link(&linker, &objects, scratch.path())?,
            Emit::Obj => {
                for (name, object) in names.iter().zip(&objects) {
                    fs::write(scratch.path().join(name), &object.bytes)
                        .map_err(error::io("write to", &output))?;
                }
            }
        }
        move_all(&names, scratch.path(), &output)?;
        if args.debug {
            let script = output.join("gdbinit");
            fs::write(&script, gdb_script(&compilation.packages)).map_err(error::io("write", &script))?;
        }
        if args.web {
            remove_stale(&output.join(format!("{}{suffix}", Tier::Client)))?;
        }
        Ok(())
    })
}

/// Removes the native client of an earlier build, which would not match the new server. Whatever else has that name
/// is the user's, such as a folder or a script.
fn remove_stale(client: &Path) -> Result<()> {
    const ELF: &[u8] = b"\x7fELF";
    const MACH_O: &[u8] = b"\xcf\xfa\xed\xfe";
    if client.is_file()
        && rpcc_project::read(client, 3).is_ok_and(|start| [ELF, MACH_O].contains(&&start[..]))
    {
        fs::remove_file(client).map_err(error::io("remove", client))?;
    }
    Ok(())
}

/// Tells gdb where the sources are on this machine, which the executables do not say.
fn gdb_script(packages: &Packages) -> String {
    let place = |package: &Package| {
        let folder = rpcc_project::openable(&package.folder);
        let text = folder.canonicalize().unwrap_or(folder.into()).display().to_string();
        // A line break would start another command.
        format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace(['\n', '\r'], " "))
    };
    let mut script = String::new();
    for (name, package) in &packages.dependencies {
        script += &format!("set substitute-path <{name}> {0}\ndirectory {0}\n", place(package));
    }
    script + &format!("directory {}\n", place(&packages.project))
}

fn move_all(names: &[String], from: &Path, to: &Path) -> Result<()> {
    if let Some(taken) = names.iter().map(|name| to.join(name)).find(|path| path.is_dir()) {
        return Err(error::io("replace", taken)(std::io::ErrorKind::IsADirectory.into()));
    }
    for name in names {
        fs::rename(from.join(name), to.join(name)).map_err(error::io("replace", to.join(name)))?;
    }
    Ok(())
}
