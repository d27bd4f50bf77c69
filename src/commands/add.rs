//! `rpcc add`

use std::path::{Path, PathBuf};

use rpcc_project::{MANIFEST, Manifest, Policy, Revision, Source};

use crate::error::{self, Result};
use crate::{project, terminal};

const EXAMPLES: &str = "\
Examples:
  rpcc add Money --path ../money
  rpcc add Markdown --git https://example.com/markdown.git --tag v1.2.0";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("source").required(true))]
#[command(group = clap::ArgGroup::new("revision").conflicts_with("path"))]
pub struct Args {
    /// The name of the package, which is that of its module
    name: String,
    /// The package's folder
    #[arg(long, value_name = "DIR", group = "source")]
    path: Option<String>,
    /// The package's repository; with no revision, its default branch
    #[arg(long, value_name = "URL", group = "source")]
    git: Option<String>,
    #[arg(long, group = "revision")]
    tag: Option<String>,
    #[arg(long, group = "revision")]
    branch: Option<String>,
    /// The hash of a commit
    #[arg(long, value_name = "HASH", group = "revision")]
    rev: Option<String>,
}

/// The manifest changes only once the package has been found.
pub fn run(args: Args) -> Result<()> {
    let root = rpcc_project::enclosing_project().unwrap_or_default();
    let revision =
        args.tag.map(Revision::Tag).or(args.branch.map(Revision::Branch)).or(args.rev.map(Revision::Commit));
    let source = match args.git {
        Some(url) => {
            let url = if Path::new(&url).exists() { seen_from(&root, url) } else { url };
            Source::Git { url, revision: revision.unwrap_or(Revision::DefaultBranch) }
        }
        None => Source::Path(seen_from(&root, args.path.unwrap_or_default())),
    };
    let (path, text) = (root.join(MANIFEST), Manifest::text_with(&root, &args.name, &source)?);
    project::resolver(Policy::Fetch).resolve_with(&root, Manifest::parse(&path, &text)?)?;
    rpcc_project::replace(&path, &text).map_err(error::io("write", &path))?;
    terminal::note(format_args!("added {} to {}: {source}\n", args.name, path.display()));
    Ok(())
}

/// A path as the manifest must have it, where `root` is the way up from the current folder.
fn seen_from(root: &Path, path: String) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let below: Vec<_> = here.iter().rev().take(root.iter().count()).collect();
    let (mut way, mut rest) = (below.into_iter().rev().collect::<PathBuf>(), Path::new(&path));
    while let Ok(after) = rest.strip_prefix("..")
        && way.pop()
    {
        rest = after;
    }
    way.join(rest).display().to_string()
}
