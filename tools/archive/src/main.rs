//! Writes `rpcc-<version>-<architecture>-<system>.tar.gz`, with the compiler, its manual and its licences.
//!
//! `cargo run -p rpcc-archive -- [FOLDER [EXECUTABLE]]` writes to `FOLDER`, or else to `target/archive`.
//! With no `EXECUTABLE` to pack, it builds one for release.

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

const EXTRAS: [&str; 6] = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs", "tools/editors", "examples"];

fn main() -> io::Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize()?;
    let mut args = env::args_os().skip(1).map(PathBuf::from);
    let folder = std::path::absolute(args.next().unwrap_or(root.join("target/archive")))?;
    let executable = args.next().map_or_else(|| build(&root), Ok)?;

    let name = format!("rpcc-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"));
    let (staging, archive) = (folder.join(&name), folder.join(format!("{name}.tar.gz")));
    fs::create_dir_all(&folder)?;
    fs::create_dir(&staging)?;
    let packed = fill(&staging, &root, &executable).and_then(|()| {
        run(Command::new("tar").arg("-czf").arg(&archive).arg("-C").arg(&folder).arg(&name)).map(drop)
    });
    fs::remove_dir_all(&staging)?;
    packed.map(|()| println!("{}", archive.display()))
}

fn build(root: &Path) -> io::Result<PathBuf> {
    let target = env::var_os("CARGO_TARGET_DIR").map_or(Ok(root.join("target")), std::path::absolute)?;
    let mut cargo = Command::new(env!("CARGO"));
    run(cargo
        .args(["build", "--release", "--locked", "--package", "rpcc", "--target-dir"])
        .arg(&target)
        .current_dir(root))?;
    Ok(target.join("release/rpcc"))
}

/// Only tracked files go in, so that nothing left by a build or an editor does.
fn fill(staging: &Path, root: &Path, executable: &Path) -> io::Result<()> {
    fs::copy(executable, staging.join("rpcc"))?;
    let tracked = run(Command::new("git").args(["ls-files", "-z"]).args(EXTRAS).current_dir(root))?;
    for file in tracked.split_terminator('\0') {
        let copy = staging.join(file.strip_prefix("tools/").unwrap_or(file));
        fs::create_dir_all(copy.parent().unwrap_or(staging))?;
        fs::copy(root.join(file), copy)?;
    }
    Ok(())
}

/// Gives the command's standard output.
fn run(command: &mut Command) -> io::Result<String> {
    let output = command.stderr(io::stderr()).output()?;
    match output.status.success() {
        true => String::from_utf8(output.stdout).map_err(io::Error::other),
        false => Err(io::Error::other(format!("{command:?} failed"))),
    }
}
