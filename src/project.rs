//! What commands share of a project with a manifest: its main file, and the fetching of its packages.

use std::path::{Path, PathBuf};

use clap::{ArgMatches, Command};
use rpcc_project::{Dependency, Manifest, Policy, Resolver};

use crate::error::Result;
use crate::terminal;

/// Parses the command line. A command that compiles and is given no file gets the nearest project's.
pub fn parse_with_main_file(command: fn() -> Command) -> Result<ArgMatches> {
    let matches = command().get_matches();
    let Some((name, flags)) = matches.subcommand() else { return Ok(matches) };
    let has = |id: &str| {
        command().find_subcommand(name).is_some_and(|it| it.get_arguments().any(|arg| arg.get_id() == id))
    };
    if !has("file") || !has("locked") || flags.get_one::<PathBuf>("file").is_some() {
        return Ok(matches);
    }
    let main = match rpcc_project::enclosing_project() {
        // Without its feature `string`, clap keeps only static text.
        Some(root) => Some(&*default_file(name, &root)?.into_os_string().leak()),
        None => None,
    };
    let complete = |file: clap::Arg| match main {
        Some(main) => file.default_value(main),
        None => file.required(true),
    };
    let is_file = |arg: &clap::Arg| arg.get_id() == "file";
    let with_file = |own: Command| own.mut_args(|arg| if is_file(&arg) { complete(arg) } else { arg });
    Ok(command().mut_subcommand(name, with_file).get_matches())
}

/// A package may have no main file. `rpcc doc` reads all modules, so it can start from any.
fn default_file(command: &str, root: &Path) -> Result<PathBuf> {
    let main = Manifest::read(root)?.main_file(root);
    if main.is_err() && command == "doc" {
        let mut files = rpcc_project::source_files(root).into_iter();
        if let Some(module) = files.find(|file| rpcc_project::is_importable(file)) {
            return Ok(module);
        }
    }
    Ok(main?)
}

/// It says what it fetches.
pub fn resolver(policy: Policy) -> Resolver {
    Resolver::new(policy, &announce)
}

fn announce(Dependency { name, source, .. }: &Dependency) {
    terminal::note(format_args!("fetching {name}: {source}\n"));
}
