//! `rpcc doc`

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use rpcc_doc::{Module, html};
use rpcc_frontend::query::{self, View};
use rpcc_frontend::{FileId, Options, Sources, library};
use rpcc_project::Project;

use crate::error::{self, Error, Result};
use crate::pipeline::{self, Record};
use crate::settings::Settings;
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// Where to write [default: build/doc]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Add the modules of the standard library
    #[arg(long)]
    std: bool,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: &Args) -> Result<()> {
    let (main, options) = (&args.settings.file, args.settings.limits.options(args.settings.coerce));
    let (root, has_manifest) =
        (rpcc_project::root_of(main), rpcc_project::manifest_folder_of(main).is_some());
    let mut modules = BTreeMap::new();
    read(main, root, &args.settings, &options, &mut modules)?;
    // A package's main file need not import all its modules.
    for file in if has_manifest { rpcc_project::source_files(root) } else { Vec::new() } {
        if rpcc_project::is_importable(&file) && !modules.contains_key(&module_name(&file, root)) {
            read(&file, root, &args.settings, &options, &mut modules)?;
        }
    }
    modules.retain(|_, module| !module.groups.is_empty() || !module.summary.is_empty());
    let standard = library::MODULES.iter().filter(|(name, _)| args.std && !modules.contains_key(*name));
    let standard: Vec<Module> = standard.filter_map(|&(name, text)| standard_module(name, text)).collect();
    let modules: Vec<Module> = modules.into_values().chain(standard).collect();
    if modules.is_empty() {
        return Err(Error::NothingPublic(main.clone()));
    }
    let folder = rpcc_project::openable(root).canonicalize().map_err(error::io("read", root))?;
    let title = folder.file_name().unwrap_or_default().to_string_lossy();
    let output = args.output.clone().unwrap_or_else(|| "build/doc".into());
    write(&html::site(&title, &modules), &output)?;
    terminal::output(&format!("{}\n", output.join("index.html").display()))
}

/// Adds the file's module and those of the project that it imports, with the types that the checker infers.
fn read(
    file: &Path,
    root: &Path,
    settings: &Settings,
    options: &Options,
    modules: &mut BTreeMap<String, Module>,
) -> Result<()> {
    let settings = Settings { file: file.into(), ..settings.clone() };
    let bytes = rpcc_project::read(file, options.max_source_bytes).map_err(error::io("read", file))?;
    let mut project =
        Project::on_disk(pipeline::packages(&settings, &mut Record::default())?, options.max_source_bytes);
    let found = query::ask(&file.display().to_string(), &bytes, &mut project, options, |view| {
        let is_own = |&file: &FileId| !view.sources.is_library(file) && view.sources.package(file).is_none();
        let own = view.sources.ids().filter(is_own).map(|file| module(view, file, root, options));
        own.collect::<Option<Vec<_>>>().filter(|_| view.is_well_typed)
    });
    // The compiler says what is wrong.
    let found = found.flatten().map_or_else(|| pipeline::compile(&settings, |_| Err(Error::Reported)), Ok)?;
    modules.extend(found.into_iter().map(|module| (module.name.clone(), module)));
    Ok(())
}

fn module(view: &View, file: FileId, root: &Path, options: &Options) -> Option<Module> {
    let name = module_name(view.sources.path(file).as_ref(), root);
    let mut module = Module::read(&name, view.sources, file, options).ok()?;
    let types: BTreeMap<_, _> = view.declarations(file).into_iter().map(|it| (it.name, it.detail)).collect();
    module.add_types(|name| types.get(name).cloned());
    Some(module)
}

fn module_name(file: &Path, root: &Path) -> String {
    file.strip_prefix(root).unwrap_or(file).with_extension("").to_string_lossy().replace('/', ".")
}

fn standard_module(name: &str, text: &'static str) -> Option<Module> {
    let mut sources = Sources::default();
    let file = sources.add_library(name.to_owned(), text);
    Module::read(name, &sources, file, &Options::default()).ok()
}

/// It also removes the pages that it wrote for modules that are gone.
fn write(files: &[(String, String)], output: &Path) -> Result<()> {
    let pages = output.join(html::MODULE_FOLDER);
    let is_ours = |path: &Path| fs::read_to_string(path).is_ok_and(|text| text.contains(html::MARK));
    let taken = files.iter().map(|(name, _)| output.join(name)).find(|path| path.exists());
    if let Some(taken) = taken.filter(|_| !is_ours(&output.join("index.html"))) {
        return Err(error::io("replace", taken)(std::io::Error::other("`rpcc doc` did not write it")));
    }
    fs::create_dir_all(&pages).map_err(error::io("create the output folder", &pages))?;
    for entry in fs::read_dir(&pages).map_err(error::io("read", &pages))?.flatten() {
        if is_ours(&entry.path()) {
            fs::remove_file(entry.path()).map_err(error::io("remove", entry.path()))?;
        }
    }
    files.iter().try_for_each(|(name, text)| {
        fs::write(output.join(name), text).map_err(error::io("write to", output.join(name)))
    })
}
