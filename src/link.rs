//! Links objects with the runtime, through the system's C compiler.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::{fmt, fs, io};

use rayon::prelude::*;
use rpcc_backend::{Object, Triple};

use crate::error::{self, Result};

/// For each tier, an object or an archive: the linker tells which by the content. See `build.rs`.
static RUNTIMES: [&[u8]; 2] =
    [include_bytes!(env!("RPCC_CLIENT_RUNTIME")), include_bytes!(env!("RPCC_SERVER_RUNTIME"))];

#[derive(Debug)]
pub enum Error {
    NoLinker { command: OsString, error: io::Error },
    NoRuntime { target: String },
    Failed { command: OsString, status: ExitStatus, output: String },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::NoLinker { command, error } => write!(
                f,
                "cannot run the linker `{}`: {error}\n\
                 rpcc links with a C compiler: install gcc or clang for the target, or name one in CC",
                command.display()
            ),
            Error::NoRuntime { target } => write!(
                f,
                "this rpcc has no runtime for `{target}`\n\
                 To link for it, install a C compiler for it, and build its runtime in a checkout of rpcc:\n  \
                 rustup target add {target}\n  \
                 cargo rustc -p rpcc-runtime --crate-type staticlib --profile runtime --target {target}\n\
                 Then pass `--runtime target/{target}/runtime/librpcc_runtime.a`. `--emit obj` needs neither."
            ),
            Error::Failed { command, status, output } => {
                write!(f, "the linker `{}` failed ({status}):\n{}", command.display(), output.trim_end())
            }
        }
    }
}

pub struct Linker<'a> {
    pub target: &'a Triple,
    /// An archive to use in place of the embedded one.
    pub runtime: Option<&'a Path>,
    pub keep_symbols: bool,
}

impl Linker<'_> {
    fn is_native(&self) -> bool {
        let host = Triple::host();
        (self.target.architecture, self.is_darwin())
            == (host.architecture, host.operating_system.is_like_darwin())
            && (self.is_darwin() || self.target.environment == host.environment)
    }

    fn is_darwin(&self) -> bool {
        self.target.operating_system.is_like_darwin()
    }

    /// Says what is missing before any time goes into compiling.
    pub fn check(&self) -> Result<()> {
        if self.is_native() || self.runtime.is_some() {
            return Ok(());
        }
        Err(error::Error::Link(Error::NoRuntime { target: self.target.to_string() }))
    }

    fn command(&self) -> OsString {
        std::env::var_os("CC").filter(|command| !command.is_empty()).unwrap_or_else(|| {
            match self.is_native() {
                true => "cc".into(),
                false if self.is_darwin() => "clang".into(),
                false => format!("{}-linux-{}-gcc", self.target.architecture, self.target.environment).into(),
            }
        })
    }

    /// Makes an executable in `folder`, named after its tier, from each object. It uses `folder` for scratch.
    pub fn link(&self, objects: &[Object], folder: &Path) -> Result<()> {
        objects.par_iter().try_for_each(|&Object { tier, ref bytes, .. }| {
            let object = write(folder.join(format!("{tier}.o")), bytes)?;
            let runtime = match self.runtime {
                Some(path) => std::path::absolute(path).map_err(error::io("find", path))?,
                None => write(folder.join(format!("{tier}-runtime.a")), RUNTIMES[tier as usize])?,
            };
            self.run(&[&object, &runtime], &folder.join(tier.name()))
        })
    }

    fn run(&self, inputs: &[&Path], executable: &Path) -> Result<()> {
        let command = self.command();
        let mut linker = invocation(&command);
        linker.stdin(Stdio::null()).args(inputs).arg("-o").arg(executable);
        if self.is_darwin() {
            linker.args(
                ["Security", "CoreFoundation", "SystemConfiguration"]
                    .iter()
                    .flat_map(|name| ["-framework", name]),
            );
            linker
                .arg("-Wl,-dead_strip")
                .args((!self.is_native()).then(|| format!("--target={}", self.target)));
        } else {
            linker
                .args(["-Wl,--gc-sections", "-Wl,--as-needed", "-lm", "-lpthread", "-ldl"])
                .args((!self.keep_symbols).then_some("-s"));
        }
        let error = match linker.output() {
            Ok(output) if output.status.success() => return Ok(()),
            Ok(output) => Error::Failed {
                command,
                status: output.status,
                output: String::from_utf8_lossy(&output.stderr).into(),
            },
            Err(error) => Error::NoLinker { command, error },
        };
        Err(error::Error::Link(error))
    }
}

/// As in `make`, a command may have arguments: `ccache gcc`. A file's own name may have spaces too.
fn invocation(command: &OsStr) -> Command {
    let words = command.to_str().filter(|_| !Path::new(command).is_file()).and_then(shlex::split);
    let Some([program, args @ ..]) = words.as_deref() else { return Command::new(command) };
    let mut invocation = Command::new(program);
    invocation.args(args);
    invocation
}

fn write(path: PathBuf, bytes: &[u8]) -> Result<PathBuf> {
    fs::write(&path, bytes).map_err(error::io("write", &path))?;
    Ok(path)
}
