//! Finds the file that an ES module imports, as a bundler for browsers would: by its path, or in `node_modules`.

use std::fmt;
use std::path::{Path, PathBuf};

use serde_json::Value;

/// The conditions in a `package.json` that hold for a page, best first.
const CONDITIONS: [&str; 4] = ["browser", "import", "module", "default"];

pub struct Resolver<'a> {
    /// Its `node_modules` also serves the project's packages.
    pub project: &'a Path,
    /// The folder that the files of a package from git may not leave.
    pub checkout: Option<&'a Path>,
}

#[derive(Debug)]
pub enum Unresolved {
    NoFile(PathBuf),
    NotInstalled(String),
    NotExported { specifier: String, manifest: PathBuf },
    Outside(String),
}

type Result<T> = std::result::Result<T, Unresolved>;

impl Resolver<'_> {
    /// What a `foreign` item in `source` names: a file beside it, or else a package. Paths tried go into `asked`.
    pub fn beside(&self, source: &Path, name: &str, asked: &mut Vec<PathBuf>) -> Result<PathBuf> {
        let folder = source.parent().unwrap_or(source);
        let is_path = name.starts_with(['.', '/']) || name.ends_with(".js") || name.ends_with(".mjs");
        self.relative(folder, name, asked).or_else(|absence| match absence {
            Unresolved::NoFile(_) => {
                self.installed(folder, name, asked).map_err(|other| if is_path { absence } else { other })
            }
            _ => Err(absence),
        })
    }

    /// Nothing for a URL, which is left to the browser.
    pub fn imported(
        &self,
        importer: &Path,
        specifier: &str,
        asked: &mut Vec<PathBuf>,
    ) -> Result<Option<PathBuf>> {
        // A linked package has its dependencies beside its real folder.
        let real = importer.canonicalize().ok().filter(|_| importer.ancestors().any(Path::is_symlink));
        let folder = real.as_deref().unwrap_or(importer).parent().unwrap_or(importer);
        match specifier {
            _ if ["/", "https:", "http:", "data:"].iter().any(|start| specifier.starts_with(start)) => {
                Ok(None)
            }
            _ if specifier.starts_with('.') => self.relative(folder, specifier, asked).map(Some),
            _ if specifier.starts_with('#') => private(folder, specifier, asked).map(Some),
            _ => self.installed(folder, specifier, asked).map(Some),
        }
    }

    fn relative(&self, folder: &Path, path: &str, asked: &mut Vec<PathBuf>) -> Result<PathBuf> {
        let found = file(&folder.join(path.trim_start_matches("./")), asked)?;
        let is_in = |path: &Path, checkout: &Path| {
            path.canonicalize().is_ok_and(|path| checkout.canonicalize().is_ok_and(|it| path.starts_with(it)))
        };
        match self.checkout {
            Some(checkout) if is_in(folder, checkout) && !is_in(&found, checkout) => {
                Err(Unresolved::Outside(path.into()))
            }
            _ => Ok(found),
        }
    }

    fn installed(&self, folder: &Path, specifier: &str, asked: &mut Vec<PathBuf>) -> Result<PathBuf> {
        let parts: Vec<&str> = specifier.split('/').collect();
        if parts.iter().any(|part| matches!(*part, "" | "." | "..")) {
            return Err(Unresolved::NotInstalled(specifier.into()));
        }
        let (name, rest) = parts.split_at(parts.len().min(if specifier.starts_with('@') { 2 } else { 1 }));
        let (name, subpath) = (name.join("/"), [&["."], rest].concat().join("/"));
        let starts =
            [folder, self.project].map(|start| crate::openable(start).canonicalize().unwrap_or_default());
        let mut homes = starts
            .iter()
            .flat_map(|start| start.ancestors())
            .map(|above| above.join("node_modules").join(&name));
        asked.push(self.project.join("node_modules").join(&name));
        let home = homes.find(|home| home.is_dir()).ok_or(Unresolved::NotInstalled(name))?;
        let about = package_json(&home);
        let target = match &about["exports"] {
            Value::Null if subpath == "." => {
                let main = ["module", "browser", "main"].into_iter().find_map(|key| about[key].as_str());
                Some(main.unwrap_or("index.js").to_owned())
            }
            Value::Null => Some(subpath),
            Value::Object(map) if map.keys().any(|key| key.starts_with('.')) => {
                mapped(&about["exports"], &subpath)
            }
            only => conditional(only).filter(|_| subpath == ".").map(str::to_owned),
        };
        target_file(&home, target, specifier, asked)
    }
}

/// A name such as `#platform`, which the nearest `package.json` maps.
fn private(folder: &Path, specifier: &str, asked: &mut Vec<PathBuf>) -> Result<PathBuf> {
    let home = folder.ancestors().find(|above| above.join("package.json").is_file()).unwrap_or(folder);
    target_file(home, mapped(&package_json(home)["imports"], specifier), specifier, asked)
}

fn package_json(home: &Path) -> Value {
    let text = std::fs::read_to_string(home.join("package.json")).unwrap_or_default();
    text.trim_start_matches('\u{feff}').parse().unwrap_or_default()
}

fn target_file(
    home: &Path,
    target: Option<String>,
    specifier: &str,
    asked: &mut Vec<PathBuf>,
) -> Result<PathBuf> {
    let is_inside = |target: &String| !target.starts_with('/') && target.split('/').all(|part| part != "..");
    let manifest = home.join("package.json");
    let target =
        target.filter(is_inside).ok_or(Unresolved::NotExported { specifier: specifier.into(), manifest })?;
    file(&home.join(target.trim_start_matches("./")), asked)
}

/// The target of a key, or of the pattern with a `*` that fits it best.
fn mapped(map: &Value, key: &str) -> Option<String> {
    if let Some(exact) = map.get(key) {
        return conditional(exact).map(str::to_owned);
    }
    let fitting = map.as_object()?.iter().filter_map(|(pattern, target)| {
        let (before, after) = pattern.split_once('*')?;
        Some(((before.len(), after.len()), key.strip_prefix(before)?.strip_suffix(after)?, target))
    });
    let (_, star, target) = fitting.max_by_key(|fit| fit.0)?;
    Some(conditional(target)?.replace('*', star))
}

fn conditional(target: &Value) -> Option<&str> {
    match target {
        Value::Array(choices) => choices.iter().find_map(conditional),
        Value::Object(cases) => CONDITIONS.iter().find_map(|&condition| conditional(cases.get(condition)?)),
        other => other.as_str(),
    }
}

/// Code that was written for a bundler leaves out `.js` and `/index.js`.
fn file(path: &Path, asked: &mut Vec<PathBuf>) -> Result<PathBuf> {
    let with =
        |end: &str| PathBuf::from([path.as_os_str(), end.as_ref()].join("".as_ref() as &std::ffi::OsStr));
    let found = ["", ".js", ".mjs", "/index.js"].into_iter().map(with).find(|path| path.is_file());
    asked.push(found.clone().unwrap_or(path.into()));
    found.ok_or(Unresolved::NoFile(path.into()))
}

impl fmt::Display for Unresolved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoFile(path) => write!(f, "there is no file `{}`", path.display()),
            Self::NotInstalled(name) if name.starts_with("node:") => write!(f, "a browser has no `{name}`"),
            Self::NotInstalled(name) => {
                write!(f, "`{name}` is in no `node_modules` folder; run `npm install`")
            }
            Self::NotExported { specifier, manifest } => {
                write!(f, "`{}` offers a browser no `{specifier}`", manifest.display())
            }
            Self::Outside(path) => write!(f, "`{path}` is outside its package"),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn exports_go_by_the_best_key_and_then_by_the_browsers_conditions() {
        let exports = json!({
            ".": { "require": "./a.cjs", "import": { "types": "./a.d.ts", "default": "./a.js" }, "default": "./b.js" },
            "./*": [{ "node": "./node/*.js" }, { "browser": "./web/*.js" }],
            "./hidden/*": null,
        });
        let found = [".", "./x/y", "./hidden/z"].map(|key| mapped(&exports, key));
        assert_eq!(found, [Some("./a.js".to_owned()), Some("./web/x/y.js".to_owned()), None]);
    }
}
