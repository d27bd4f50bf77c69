//! Follows a project's dependencies, and theirs, to one folder for each name.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use rpcc_frontend::report::suggest::closest;

use crate::error::{self, Fault, Result};
use crate::git::{self, Repository};
use crate::lock::{self, LOCK, Pin};
use crate::manifest::{Dependency, MANIFEST, Manifest, Revision, Source};

/// The project itself, or something that it depends on.
#[derive(Clone, Debug, Default)]
pub struct Package {
    pub folder: PathBuf,
    pub manifest: Manifest,
    /// The commit's folder in the cache, if the package is in one.
    pub checkout: Option<PathBuf>,
}

#[derive(Clone, Debug, Default)]
pub struct Packages {
    pub project: Package,
    pub dependencies: BTreeMap<String, Package>,
}

/// How far a resolution may go.
#[derive(Clone, Copy, PartialEq)]
pub enum Policy<'a> {
    /// It fetches what the cache lacks, and keeps the lock file up to date.
    Fetch,
    /// The same, but it looks afresh at the revisions of these packages, or of all if there are no names.
    Update(&'a [String]),
    /// It fetches only what the lock file pins, and fails if that file would change.
    Locked,
    /// It neither fetches nor writes.
    Offline,
}

pub struct Resolver<'a> {
    policy: Policy<'a>,
    /// Is told of each fetch before it starts.
    announce: &'a dyn Fn(&Dependency),
    /// Every file that the result depends on, found or not.
    pub asked: Vec<PathBuf>,
    /// The commits that the lock file had.
    pub earlier: Vec<Pin>,
    pub pins: Vec<Pin>,
    found: BTreeMap<String, Package>,
    /// For each package, who first asked for it and how.
    wishes: BTreeMap<String, String>,
    /// The packages being followed, each a dependency of the one before, with their real folders.
    path: Vec<(String, PathBuf)>,
}

impl<'a> Resolver<'a> {
    pub fn new(policy: Policy<'a>, announce: &'a dyn Fn(&Dependency)) -> Resolver<'a> {
        let (asked, earlier, pins, found, wishes, path) = Default::default();
        Resolver { policy, announce, asked, earlier, pins, found, wishes, path }
    }

    /// The packages of the project in `root`.
    pub fn resolve(&mut self, root: &Path) -> Result<Packages> {
        self.asked.push(root.join(MANIFEST));
        let manifest = Manifest::read(root)?;
        if !root.join(MANIFEST).exists() {
            return Ok(Packages {
                project: Package { folder: root.into(), ..Package::default() },
                ..Packages::default()
            });
        }
        self.resolve_with(root, manifest)
    }

    /// The same, for a manifest that is not saved yet.
    pub fn resolve_with(&mut self, root: &Path, manifest: Manifest) -> Result<Packages> {
        self.earlier = lock::read(root)?;
        let project = Package { folder: root.into(), manifest, checkout: None };
        self.follow("the project", &project)?;
        self.pins.sort();
        match self.policy {
            Policy::Update(names)
                if let Some(name) =
                    names.iter().find(|&name| self.pins.iter().all(|pin| pin.name != *name)) =>
            {
                return Err(Fault::NoSuchDependency(name.clone()).into());
            }
            _ if self.pins == self.earlier => self.asked.push(root.join(LOCK)),
            Policy::Offline => self.asked.push(root.join(LOCK)),
            Policy::Locked => return Err(Fault::StaleLock.into()),
            Policy::Fetch | Policy::Update(_) => lock::write(root, &self.pins)?,
        }
        Ok(Packages { project, dependencies: std::mem::take(&mut self.found) })
    }

    fn follow(&mut self, name: &str, package: &Package) -> Result<()> {
        if let Some(c) = &package.manifest.c {
            for path in c.sources.iter().chain(&c.include_paths).chain(&c.library_paths) {
                let found = package.inside(name, path).map_err(|fault| fault.at(&c.place))?;
                self.asked.extend(c.sources.contains(path).then(|| found.clone()));
                crate::openable(&found)
                    .metadata()
                    .map_err(|error| error::io("find", &found)(error).at(&c.place))?;
            }
        }
        self.path.push((name.to_owned(), real(&package.folder)));
        for dependency in &package.manifest.dependencies {
            let found =
                self.locate(name, package, dependency).map_err(|fault| fault.at(&dependency.place))?;
            if let Some(found) = found {
                self.asked.push(found.folder.join(MANIFEST));
                let found = Package { manifest: Manifest::read(&found.folder)?, ..found };
                self.found.insert(dependency.name.clone(), found.clone());
                self.follow(&dependency.name, &found)?;
            }
        }
        self.path.pop();
        Ok(())
    }

    /// Where the dependency is, unless it has been found before.
    fn locate(
        &mut self,
        user_name: &str,
        user: &Package,
        dependency: &Dependency,
    ) -> std::result::Result<Option<Package>, Fault> {
        let name = &dependency.name;
        let (folder, checkout) = match &dependency.source {
            Source::Path(path) => (user.inside(user_name, path)?, user.checkout.clone()),
            Source::Git { url, revision } => {
                let folder = git::cache()?.join(self.commit(dependency, url, revision, &user.folder)?);
                (folder.clone(), Some(folder))
            }
        };
        if !crate::openable(&folder).is_dir() {
            return Err(Fault::NoFolder(folder));
        }
        let real_folder = real(&folder);
        if let Some(start) = self.path.iter().position(|(_, folder)| *folder == real_folder) {
            let between = self.path[start + 1..].iter().map(|(name, _)| name);
            return Err(Fault::Cycle([name].into_iter().chain(between).chain([name]).cloned().collect()));
        }
        let wish = format!("{user_name} asks for {}", dependency.source);
        match self.found.get(name) {
            Some(earlier) if real(&earlier.folder) == real_folder => Ok(None),
            Some(_) => {
                Err(Fault::TwoSources { name: name.clone(), wishes: [self.wishes[name].clone(), wish] })
            }
            None if !folder.join(format!("{name}.rl")).is_file() && !folder.join(name).is_dir() => {
                let names = crate::source_names(&folder);
                let mut modules = names.iter().filter_map(|name| name.strip_suffix(".rl"));
                let suggestion = closest(name, modules.clone())
                    .or_else(|| modules.find(|name| name.starts_with(char::is_uppercase)).map(str::to_owned));
                Err(Fault::NoModule { name: name.clone(), folder, suggestion })
            }
            None => {
                self.wishes.insert(name.clone(), wish);
                Ok(Some(Package { folder, manifest: Manifest::default(), checkout }))
            }
        }
    }

    /// The commit that a revision stands for, once it is in the cache.
    fn commit(
        &mut self,
        dependency: &Dependency,
        url: &str,
        revision: &Revision,
        base: &Path,
    ) -> std::result::Result<String, Fault> {
        let (name, cache) = (dependency.name.clone(), git::cache()?);
        let is_wanted = |pin: &&Pin| (&pin.name, &*pin.url, &pin.revision) == (&name, url, revision);
        if let Some(pin) = self.pins.iter().find(is_wanted) {
            return Ok(pin.commit.clone());
        }
        let is_updated =
            matches!(self.policy, Policy::Update(names) if names.is_empty() || names.contains(&name));
        let locked =
            self.earlier.iter().find(is_wanted).filter(|_| !is_updated).map(|pin| pin.commit.clone());
        let commit = match (locked, self.policy) {
            (Some(commit), _) if cache.join(&commit).is_dir() => commit,
            (_, Policy::Offline) => return Err(Fault::NotFetched(name)),
            (None, Policy::Locked) => return Err(Fault::StaleLock),
            (locked, _) => {
                (self.announce)(dependency);
                let repository = Repository::fetch(url, base, &cache)?;
                let commit = choose(&repository, &name, url, revision, locked)?;
                repository.unpack(&commit)?;
                commit
            }
        };
        self.pins.push(Pin { name, url: url.to_owned(), revision: revision.clone(), commit: commit.clone() });
        Ok(commit)
    }
}

/// A branch is meant to move on from its locked commit, and a tag is not.
fn choose(
    repository: &Repository,
    name: &str,
    url: &str,
    revision: &Revision,
    locked: Option<String>,
) -> std::result::Result<String, Fault> {
    let (name, url) = (name.to_owned(), url.to_owned());
    match (locked, repository.find(revision), revision) {
        (Some(locked), Some(now), Revision::Tag(tag)) if locked != now => {
            Err(Fault::MovedTag { name, tag: tag.clone(), locked, now })
        }
        (Some(commit), ..) => repository
            .find(&Revision::Commit(commit.clone()))
            .ok_or(Fault::LockedCommitGone { name, url, commit }),
        (None, Some(commit), _) => Ok(commit),
        (None, None, _) => {
            Err(Fault::NoRevision { url, revision: revision.clone(), tags: repository.latest_tags() })
        }
    }
}

fn real(folder: &Path) -> PathBuf {
    crate::openable(folder).canonicalize().unwrap_or_else(|_| folder.into())
}

impl Package {
    /// What a path in the package names. What comes from git may not reach the other files of the user's machine.
    pub fn inside(&self, name: &str, path: &str) -> std::result::Result<PathBuf, Fault> {
        let (joined, mut plain) = (self.folder.join(path), PathBuf::new());
        for part in joined.components().filter(|&part| part != Component::CurDir) {
            match (part, plain.components().next_back()) {
                (Component::ParentDir, Some(Component::Normal(_))) => _ = plain.pop(),
                _ => plain.push(part),
            }
        }
        match &self.checkout {
            Some(checkout) if plain.starts_with(checkout) => Ok(plain),
            Some(_) => Err(Fault::Outside { path: path.to_owned(), package: name.to_owned() }),
            // After a symbolic link, `..` does not undo the step before it.
            None if joined.exists() && real(&joined) != real(&plain) => Ok(real(&joined)),
            None => Ok(plain),
        }
    }
}

impl Packages {
    /// The dependency of this name, or with no name the project.
    pub fn get(&self, name: Option<&str>) -> &Package {
        name.and_then(|name| self.dependencies.get(name)).unwrap_or(&self.project)
    }
}
