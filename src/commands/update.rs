//! `rpcc update`

use std::io::ErrorKind;

use rpcc_project::{MANIFEST, Pin, Policy};

use crate::error::{self, Result};
use crate::{project, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// The packages to update [default: all]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
}

pub fn run(args: &Args) -> Result<()> {
    let root = rpcc_project::enclosing_project();
    let root = root.ok_or_else(|| error::io("find", MANIFEST)(ErrorKind::NotFound.into()))?;
    let mut resolver = project::resolver(Policy::Update(&args.names));
    resolver.resolve(&root)?;
    for Pin { name, commit, .. } in resolver.pins.iter().filter(|pin| !resolver.earlier.contains(pin)) {
        terminal::note(format_args!("updated {name} to the commit {commit}\n"));
    }
    Ok(())
}
