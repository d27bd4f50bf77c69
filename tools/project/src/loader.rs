//! Gives the frontend the module that an import means, in the project or in one of its packages.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use rpcc_frontend::{Loaded, Loader};

use crate::error::Error;
use crate::packages::{Packages, Policy, Resolver};

type Reader<'a> = dyn Fn(&Path) -> io::Result<Vec<u8>> + 'a;

pub struct Project<'a> {
    pub packages: Packages,
    /// Why there are no dependencies. An editor shows it at each import that is not found.
    fault: Option<Error>,
    read: Box<Reader<'a>>,
    /// Every path that was asked for, found or not.
    pub asked: Vec<PathBuf>,
}

impl<'a> Project<'a> {
    /// A project as it is saved.
    pub fn on_disk(packages: Packages, limit: usize) -> Project<'a> {
        Project::new(packages, move |path| crate::read(path, limit))
    }

    /// A project whose files come from `read`, which lets an editor give those that it has not saved.
    pub fn new(packages: Packages, read: impl Fn(&Path) -> io::Result<Vec<u8>> + 'a) -> Project<'a> {
        Project { packages, fault: None, read: Box::new(read), asked: Vec::new() }
    }

    /// The same for the project in `root`, with the packages that have been fetched already.
    pub fn offline(root: &Path, read: impl Fn(&Path) -> io::Result<Vec<u8>> + 'a) -> Project<'a> {
        let mut resolver = Resolver::new(Policy::Offline, &|_| {});
        let mut project = Project::new(Packages::default(), read);
        project.packages.project.folder = root.into();
        match resolver.resolve(root) {
            Ok(packages) => project.packages = packages,
            Err(error) => project.fault = Some(error),
        }
        Project { asked: resolver.asked, ..project }
    }

    fn read(&mut self, package: Option<&str>, relative_path: &str) -> io::Result<Loaded> {
        let path = self.packages.get(package).folder.join(relative_path);
        self.asked.push(path.clone());
        let bytes = (self.read)(&path)?;
        Ok(Loaded { path: path.display().to_string(), bytes, package: package.map(str::to_owned) })
    }

    /// Why a file that `importer` looks for among its own is not there, if packages have a part in that.
    fn explain_absence(&self, importer: Option<&str>, first: &str, relative_path: &str) -> Option<String> {
        if self.packages.dependencies.contains_key(first) && importer != Some(first) {
            let whose = importer.map_or("the project".to_owned(), |name| format!("the package `{name}`"));
            return Some(format!("`{first}` is a package, but the `rpcc.toml` of {whose} does not list it"));
        }
        let in_package = importer.map(|name| format!("the package `{name}` has no file `{relative_path}`"));
        in_package.or(self.fault.as_ref().map(Error::to_string))
    }
}

impl Loader for Project<'_> {
    fn load(&mut self, importer: Option<&str>, relative_path: &str) -> io::Result<Loaded> {
        let first = relative_path.split(['/', '.']).next().unwrap_or_default();
        let is_listed =
            self.packages.get(importer).manifest.dependencies.iter().any(|each| each.name == first);
        let package = if is_listed { Some(first) } else { importer };
        // A module's name is its identity in stores and on the wire, so no two modules may share one.
        if package == Some(first)
            && let Ok(own) = self.read(None, relative_path)
        {
            let clash = format!("it is both the project's `{}` and in the package `{first}`", own.path);
            return Err(io::Error::other(clash + "; rename the project's module"));
        }
        self.read(package, relative_path).map_err(|error| match error.kind() {
            ErrorKind::NotFound if is_listed => {
                let folder = self.packages.get(package).folder.display();
                io::Error::other(format!("the package `{first}`, in `{folder}`, has no such file"))
            }
            ErrorKind::NotFound => self
                .explain_absence(importer, first, relative_path)
                .map_or(error, |reason| io::Error::new(ErrorKind::NotFound, reason)),
            _ => error,
        })
    }
}
