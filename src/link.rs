//! Links objects with the runtime, through the system's C compiler.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::{fmt, fs, io};

use rpcc_backend::{Object, Triple};
use rpcc_project::{CSettings, Package};

use crate::error::{self, Result};
use crate::terminal;

/// For each tier, an object or an archive: the linker tells which by the content. See `build.rs`.
static RUNTIMES: [&[u8]; 2] =
    [include_bytes!(env!("RPCC_CLIENT_RUNTIME")), include_bytes!(env!("RPCC_SERVER_RUNTIME"))];

#[derive(Debug)]
pub enum Error {
    NoLinker { command: OsString, error: io::Error },
    NoRuntime { target: String },
    Failed { command: OsString, status: ExitStatus, output: String },
    BadSource { path: PathBuf, output: String },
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
            Error::BadSource { path, output } => {
                write!(f, "cannot compile `{}`:\n{}", path.display(), output.trim_end())
            }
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

    /// Makes an executable in `folder`, named after its tier, from the object and the C code of these packages. It uses
    /// `folder` for scratch.
    pub fn link(&self, object: &Object, packages: &[&Package], debug: bool, folder: &Path) -> Result<()> {
        let tier = object.tier;
        let mut inputs: Vec<OsString> = vec![write(folder.join(format!("{tier}.o")), &object.bytes)?.into()];
        let settings =
            || packages.iter().filter_map(|package| Some((&*package.folder, package.manifest.c.as_ref()?)));
        for (home, c) in settings() {
            for source in &c.sources {
                let compiled = folder.join(format!("{tier}-{}.o", inputs.len()));
                self.compile_c(home, source, c, debug, &compiled)?;
                inputs.push(compiled.into());
            }
        }
        inputs.push(match self.runtime {
            Some(path) => std::path::absolute(path).map_err(error::io("find", path))?.into(),
            None => write(folder.join(format!("{tier}-runtime.a")), RUNTIMES[tier as usize])?.into(),
        });
        let mut libraries: Vec<OsString> = Vec::new();
        for (home, c) in settings() {
            libraries
                .extend(c.library_paths.iter().map(|path| flag("-L", &Path::new(".").join(home).join(path))));
            libraries.extend(c.libraries.iter().map(|name| format!("-l{name}").into()));
        }
        self.run(&inputs, &libraries, &folder.join(tier.name()))
    }

    /// It runs in the package's folder, so that the paths in the object do not depend on where that is.
    fn compile_c(&self, home: &Path, source: &str, c: &CSettings, debug: bool, object: &Path) -> Result<()> {
        let (command, real_home) = (self.command(), rpcc_project::openable(home).canonicalize());
        let real_home = real_home.map_err(error::io("find", home))?;
        let mut compiler = invocation(&command);
        compiler.current_dir(&real_home).env("PWD", &real_home).stdin(Stdio::null());
        // With a section for each, the link drops what only the other tier uses.
        compiler.args(["-c", "-fPIC", "-ffunction-sections", "-fdata-sections", "-fno-omit-frame-pointer"]);
        match debug {
            true => compiler.args(["-g", "-Og", &format!("-fdebug-prefix-map={}=.", real_home.display())]),
            false => compiler.arg("-O2"),
        };
        compiler.args((self.is_darwin() && !self.is_native()).then(|| format!("--target={}", self.target)));
        compiler.args(c.include_paths.iter().map(|path| flag("-I", &Path::new(".").join(path))));
        compiler.arg(Path::new(".").join(source)).arg("-o");
        let compiled = compiler.arg(std::path::absolute(object).map_err(error::io("find", object))?).output();
        let compiled = compiled.map_err(|error| error::Error::Link(Error::NoLinker { command, error }))?;
        let output = String::from_utf8_lossy(&compiled.stderr).into_owned();
        if !compiled.status.success() {
            return Err(error::Error::Link(Error::BadSource { path: home.join(source), output }));
        }
        terminal::note(output);
        Ok(())
    }

    fn run(&self, inputs: &[OsString], libraries: &[OsString], executable: &Path) -> Result<()> {
        let command = self.command();
        let mut linker = invocation(&command);
        // Its messages are searched for missing symbols.
        linker.env("LC_ALL", "C").stdin(Stdio::null()).args(inputs).arg("-o").arg(executable);
        if self.is_darwin() {
            linker.args(
                ["Security", "CoreFoundation", "SystemConfiguration"]
                    .iter()
                    .flat_map(|name| ["-framework", name]),
            );
            linker
                .args(libraries)
                .arg("-Wl,-dead_strip")
                .args((!self.is_native()).then(|| format!("--target={}", self.target)));
        } else {
            linker
                .args(["-Wl,--gc-sections", "-Wl,--as-needed"])
                .args(libraries)
                .args(["-lm", "-lpthread", "-ldl"])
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
    // A relative path must hold in another folder too.
    let program = |name: &OsStr| {
        let is_path = name.as_encoded_bytes().contains(&b'/');
        Command::new(std::path::absolute(name).ok().filter(|_| is_path).unwrap_or(name.into()))
    };
    let Some([first, args @ ..]) = words.as_deref() else { return program(command) };
    let mut invocation = program(first.as_ref());
    invocation.args(args);
    invocation
}

fn flag(name: &str, path: &Path) -> OsString {
    [name.as_ref(), path.as_os_str()].into_iter().collect()
}

fn write(path: PathBuf, bytes: &[u8]) -> Result<PathBuf> {
    fs::write(&path, bytes).map_err(error::io("write", &path))?;
    Ok(path)
}
