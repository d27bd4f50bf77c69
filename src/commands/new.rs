//! `rpcc new`

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::error::{self, Result};
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// The folder to make, or an empty one to fill
    name: PathBuf,
    /// Make a page for the browser, not a program for the terminal
    #[arg(long)]
    web: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let mut files =
        vec![("Visits.rl", include_str!("templates/Visits.rl")), (".gitignore", "/build/\n*.sqlite*\n")];
    files.push((rpcc_project::MANIFEST, include_str!("templates/manifest.toml")));
    if args.web {
        files.push(("main.rl", include_str!("templates/page.rl")));
        files.push(("main.css", include_str!("templates/page.css")));
    } else {
        files.push(("main.rl", include_str!("templates/console.rl")));
    }
    let flag = if args.web { " --web" } else { "" };
    create(&args.name, &files).map_err(error::io("create", &args.name))?;
    terminal::output(&format!(
        "Created `{}`. In that folder, run it and test it with:\n\n  rpcc run main.rl{flag}\n  rpcc test main.rl\n",
        args.name.display()
    ))
}

fn create(folder: &Path, files: &[(&str, &str)]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    if fs::read_dir(folder)?.next().is_some() {
        return Err(io::Error::new(ErrorKind::AlreadyExists, "it exists already, and is not empty"));
    }
    files.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))
}
