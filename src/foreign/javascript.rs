//! Gathers the ES modules that a page calls, with all that they import.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};

use rpcc_frontend::Diagnostic;
use rpcc_frontend::core::{Global, JsExport};
use rpcc_frontend::report::suggest::closest;
use rpcc_ir::Module;
use rpcc_project::npm::{self, Unresolved};
use rpcc_web::{EsModule, EsModules, ImportKind, JsFunction, Outline};

use super::{called, error, require_none};
use crate::error::Result;
use crate::pipeline::Compilation;

/// What is wrong with a file.
enum Fault {
    Unresolved(Unresolved),
    Unreadable(PathBuf, String),
    NotAModule(PathBuf),
    /// In what this file imports.
    Imported(PathBuf, Box<Fault>),
}

struct Gatherer<'a> {
    compilation: &'a Compilation,
    modules: Vec<EsModule>,
    /// For each module, what it exports itself, and the modules all of whose exports it passes on.
    exports: Vec<(Vec<String>, Vec<usize>)>,
    /// By real path.
    indices: BTreeMap<PathBuf, usize>,
    asked: &'a mut Vec<PathBuf>,
}

/// Adds each file that it looks for to `asked`.
pub fn gather(compilation: &Compilation, client: &Module, asked: &mut Vec<PathBuf>) -> Result<EsModules> {
    let (modules, exports, indices) = Default::default();
    let mut gatherer = Gatherer { compilation, modules, exports, indices, asked };
    let (mut functions, mut errors) = (Vec::new(), Vec::new());
    for (item, global, foreign) in called(&compilation.core, client) {
        let Some(export) = &foreign.js else {
            let help = "help: call it only from server code, or add `js \"file.js\" \"export\"` to the item";
            let message = format!("the page calls `{}`, which is only in C", global.name);
            errors.push(error(message, global.span).with_note(help));
            continue;
        };
        match gatherer.function(item, global, export) {
            Ok(function) => functions.push(function),
            Err(error) => errors.push(error),
        }
    }
    require_none(errors).map(|()| EsModules { modules: gatherer.modules, functions })
}

impl Gatherer<'_> {
    fn function(
        &mut self,
        item: u32,
        global: &Global,
        export: &JsExport,
    ) -> std::result::Result<JsFunction, Diagnostic> {
        let (JsExport { file, name }, Compilation { core, sources, packages, .. }) =
            (export, self.compilation);
        let resolver = npm::Resolver {
            project: &packages.project.folder,
            checkout: packages.get(sources.package(file.span.file)).checkout.as_deref(),
        };
        let found = resolver.beside(Path::new(sources.path(file.span.file)), &file.text, self.asked);
        let module = found.map_err(Fault::Unresolved).and_then(|path| self.add_all(&resolver, &path));
        let module = module.map_err(|fault| error(fault, file.span))?;
        let offered = self.exports_of(module);
        if !offered.contains(&*name.text) {
            let help = closest(&name.text, offered).map(|name| format!("help: did you mean `{name}`?"));
            return Err(error(format!("`{}` has no export `{}`", file.text, name.text), name.span)
                .with_notes_iter(help));
        }
        let feeds_subscription = core.subscription_message(global.params_and_result().1).is_some();
        Ok(JsFunction { item, module, export: name.text.clone(), feeds_subscription })
    }

    fn exports_of(&self, module: usize) -> BTreeSet<&str> {
        let (mut names, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![module]);
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                let (own, passed_on) = &self.exports[next];
                names.extend(
                    own.iter().map(String::as_str).filter(|&name| next == module || name != "default"),
                );
                pending.extend(passed_on);
            }
        }
        names
    }

    /// Adds a module and all that it leads to, and gives its index.
    fn add_all(&mut self, resolver: &npm::Resolver, path: &Path) -> std::result::Result<usize, Fault> {
        let mut pending = Vec::new();
        let first = self.add(path, true, &mut pending)?;
        while let Some((index, path, outline)) = pending.pop() {
            for import in outline.imports {
                let found = match resolver.imported(&path, &import.specifier, self.asked) {
                    Ok(Some(found)) => self.add(&found, import.kind != ImportKind::Effect, &mut pending),
                    Ok(None) => continue,
                    Err(unresolved) => Err(Fault::Unresolved(unresolved)),
                };
                let target = match found {
                    Ok(target) => target,
                    // A library may ask for a module of Node's where a browser never gets to.
                    Err(_) if import.kind == ImportKind::Dynamic => continue,
                    Err(fault) => return Err(Fault::Imported(path, Box::new(fault))),
                };
                self.modules[index].imports.push((import.range, target));
                self.exports[index].1.extend((import.kind == ImportKind::ExportAll).then_some(target));
            }
        }
        Ok(first)
    }

    /// A file that is imported only for its effect may be a plain script.
    fn add(
        &mut self,
        path: &Path,
        must_be_module: bool,
        pending: &mut Vec<(usize, PathBuf, Outline)>,
    ) -> std::result::Result<usize, Fault> {
        let unreadable = |reason: &dyn fmt::Display| Fault::Unreadable(path.into(), reason.to_string());
        let real = path.canonicalize().map_err(|error| unreadable(&error))?;
        if let Some(&index) = self.indices.get(&real) {
            return Ok(index);
        }
        let limit = self.compilation.settings.limits.max_source_bytes;
        let bytes = rpcc_project::read(path, limit).map_err(|error| unreadable(&error))?;
        if bytes.len() > limit {
            return Err(unreadable(&"it is larger than `--max-source-bytes`"));
        }
        let text = String::from_utf8(bytes).map_err(|_| unreadable(&"a module must be saved as UTF-8"))?;
        let outline = Outline::of(&text);
        let is_javascript = path.extension().is_some_and(|extension| extension == "js" || extension == "mjs");
        if !is_javascript || must_be_module && outline.is_commonjs {
            return Err(Fault::NotAModule(path.into()));
        }
        let (index, name) =
            (self.modules.len(), path.file_stem().unwrap_or_default().to_string_lossy().into_owned());
        self.modules.push(EsModule { name, text, imports: Vec::new() });
        self.exports.push((outline.exports.clone(), Vec::new()));
        self.indices.insert(real, index);
        pending.push((index, path.into(), outline));
        Ok(index)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::Unresolved(unresolved) => unresolved.fmt(f),
            Fault::Unreadable(path, reason) => write!(f, "cannot read `{}`: {reason}", path.display()),
            Fault::NotAModule(path) => {
                write!(
                    f,
                    "`{}` is not an ES module; a bundler such as esbuild can make one of it",
                    path.display()
                )
            }
            Fault::Imported(path, fault) => write!(f, "in an import of `{}`: {fault}", path.display()),
        }
    }
}
