//! `rpcc.lock`: the commit that each git dependency stands for.

use std::path::Path;

use crate::error::{self, Fault, Result};
use crate::manifest::{Revision, Source};
use crate::toml::{self, Table};

pub const LOCK: &str = "rpcc.lock";

const HEADING: &str = "# rpcc writes this file. Commit it, so that every build has the same packages.\n";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pin {
    pub name: String,
    pub url: String,
    pub revision: Revision,
    pub commit: String,
}

/// In order.
pub fn read(root: &Path) -> Result<Vec<Pin>> {
    let path = root.join(LOCK);
    toml::parse(&path, &toml::read(&path)?.unwrap_or_default(), |top| {
        top.allow(&["package"])?;
        let mut pins = top.tables("package")?.iter().map(pin).collect::<Result<Vec<_>>>()?;
        pins.sort();
        Ok(pins)
    })
    .map_err(|mut error| {
        if let Fault::Syntax(message) = &*error.fault {
            let fault = Fault::LockSyntax(message.clone());
            *error.fault = fault;
        }
        error
    })
}

fn pin(table: &Table) -> Result<Pin> {
    table.allow(&["name", "git", "tag", "branch", "rev", "commit"])?;
    // It becomes the name of a folder.
    let is_hash = |hash: &String| hash.len() >= 40 && hash.bytes().all(|byte| byte.is_ascii_hexdigit());
    match (table.string("name")?, table.string("git")?, table.string("commit")?.filter(is_hash)) {
        (Some(name), Some(url), Some(commit)) => {
            Ok(Pin { name, url, revision: Revision::read(table)?, commit })
        }
        _ => Err(Fault::Expected("`name`, `git`, and the whole hash of a `commit`").at(&table.place)),
    }
}

/// A project with nothing to pin has no lock file.
pub fn write(root: &Path, pins: &[Pin]) -> Result<()> {
    let path = root.join(LOCK);
    if pins.is_empty() {
        return Ok(std::fs::remove_file(&path).map_err(error::io("remove", &path))?);
    }
    let mut text = HEADING.to_owned();
    for Pin { name, url, revision, commit } in pins {
        let source = Source::Git { url: url.clone(), revision: revision.clone() };
        text += "\n[[package]]\n";
        for (key, value) in [vec![("name", &**name)], source.keys(), vec![("commit", &**commit)]].concat() {
            text += &format!("{key} = {}\n", toml_edit::Value::from(value));
        }
    }
    Ok(crate::replace(&path, &text).map_err(error::io("write", &path))?)
}
