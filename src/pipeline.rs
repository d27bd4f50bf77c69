//! The compiler's passes. [`Compilation::objects`] runs them all in order, and a command that wants an
//! earlier stage calls those that lead to it.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use rpcc_abi::descriptor::{Asset, PublicFile};
use rpcc_backend::{Listing, Object, Triple};
use rpcc_frontend::{Diagnostic, Options, Sources, Span, Tests, core, report};
use rpcc_ir::{Module, Trace};
use rpcc_mono::types::Types;
use rpcc_project::public::Public;
use rpcc_project::{Packages, Policy, Project};
use rpcc_slice::Analysed;

use crate::error::{self, Error, Result};
use crate::foreign::{c, javascript};
use crate::link::{self, Linker};
use crate::settings::{MessageFormat, Settings};
use crate::timer::Timer;
use crate::{project, terminal};

/// A program that the frontend has accepted.
pub struct Compilation {
    pub settings: Settings,
    pub sources: Sources,
    pub core: core::Program,
    pub packages: Packages,
    /// Whether the executables have DWARF.
    pub debug: bool,
    /// Whether a failure shows its calls. A server then tells its clients, so no build that is kept has this.
    pub traced: bool,
    /// The sources by the paths that executables hold, unless those are the paths that messages show.
    pub portable_sources: Option<Sources>,
    /// The name of this build, if its page must follow later ones.
    pub watched_build: Option<String>,
    /// The files that passes after the frontend have looked for.
    asked: Vec<PathBuf>,
    timer: Timer,
    has_warned: AtomicBool,
}

/// What `--watch` needs to know of a compilation, even of one that fails.
#[derive(Default)]
pub struct Record {
    /// Each file that the program depends on.
    pub files: Vec<PathBuf>,
    /// The errors in the program, as text without colour.
    pub errors: String,
}

impl Compilation {
    /// The client's object and the server's. With `web` there is only the server's, and it holds the client
    /// as a page.
    pub fn objects(&mut self, target: &Triple, web: bool) -> Result<Vec<Object>> {
        let (modules, types) = self.modules(web)?;
        self.backend(modules, &types, target, None)
    }

    /// What goes to the backend.
    pub fn modules(&mut self, web: bool) -> Result<(Vec<Module>, Types)> {
        match &self.core.page {
            Some(page) if web => self.core.finish = page.start.clone(),
            Some(_) => {
                terminal::note("note: `main` is a page, which only a build with `--web` shows in a browser\n")
            }
            None => {}
        }
        let mono = self.mono()?;
        let analysed = self.flow(mono)?;
        let mut sliced = self.slice(&analysed)?;
        drop(analysed);
        if self.traced {
            [sliced.client.trace, sliced.server.trace] = [(); 2].map(|()| Some(trace(&self.core)));
        }
        let rpcc_ir::Program { types, client, mut server, .. } = self.optimise(sliced)?;
        if web {
            server.descriptor.assets = self.page(&client, &types)?;
        }
        server.descriptor.public = self.public_files()?;
        let native = if web { vec![server] } else { vec![client, server] };
        // A test of a page reaches much that it never calls, so there it is the call of JavaScript that fails.
        if web || self.core.tests().next().is_none() {
            native.iter().try_for_each(|module| c::require_symbols(&self.core, module))?;
        }
        Ok((native, types))
    }

    /// Parses and checks the program.
    fn frontend(settings: &Settings, record: &mut Record) -> Result<Compilation> {
        let (file, options) = (&settings.file, settings.limits.options(settings.coerce));
        let options = Options { tests: settings.tests, ..options };
        let timer = Timer::start();
        let text = rpcc_project::read(file, options.max_source_bytes).map_err(error::io("read", file))?;
        record.files.push(file.clone());
        let mut project = Project::on_disk(packages(settings, record)?, options.max_source_bytes);
        let checked = timer.pass("frontend", || {
            rpcc_frontend::check(&file.display().to_string(), &text, &mut project, &options)
        });
        record.files.append(&mut project.asked);
        show(settings, &checked.sources, &checked.diagnostics, record)?;
        let core = checked.program.ok_or(Error::Reported)?;
        // These were only warnings.
        record.errors.clear();
        if checked.sources.ids().next().is_some_and(|main| checked.sources.text(main).trim().is_empty()) {
            return Err(Error::Empty(file.clone()));
        }
        let compilation = Compilation {
            settings: settings.clone(),
            sources: checked.sources,
            core,
            packages: project.packages,
            debug: false,
            traced: false,
            asked: Vec::new(),
            portable_sources: None,
            watched_build: None,
            timer,
            // The analysis warns of what crosses the boundary, and a test's crossings are in no build.
            has_warned: (settings.tests == Tests::Run).into(),
        };
        compilation.verify("frontend", || core::verify(&compilation.core))?;
        Ok(compilation)
    }

    pub fn mono(&self) -> Result<rpcc_mono::ir::Program> {
        let Settings { dispatch, max_instances, .. } = self.settings;
        let options = rpcc_mono::Options { dispatch, max_instances };
        let mono = self.timer.pass("mono", || rpcc_mono::monomorphize(&self.core, options));
        let mono = mono.map_err(|error| Error::Program(vec![error.diagnostic()]))?;
        self.verify("mono", || rpcc_mono::verify(&mono))?;
        Ok(mono)
    }

    /// The last pass that finds faults in a program, but for those of a page.
    pub fn flow(&self, mono: rpcc_mono::ir::Program) -> Result<Analysed> {
        let analysed = self.timer.pass("flow", || rpcc_slice::analyse(mono));
        let analysed = analysed
            .map_err(|errors| Error::Program(errors.iter().map(rpcc_slice::Error::diagnostic).collect()))?;
        // A command may analyse the program in several modes.
        if !self.has_warned.swap(true, Ordering::Relaxed) {
            show(&self.settings, &self.sources, &analysed.warnings(), &mut Record::default())?;
        }
        Ok(analysed)
    }

    /// Both of the above.
    pub fn analysed(&self) -> Result<Analysed> {
        self.flow(self.mono()?)
    }

    pub fn slice(&self, analysed: &Analysed) -> Result<rpcc_ir::Program> {
        let sliced =
            self.timer.pass("slice", || analysed.slice(&|span| self.embedded_sources().position(span)));
        self.verify("slice", || rpcc_ir::verify(&sliced))?;
        Ok(sliced)
    }

    pub fn optimise(&self, mut sliced: rpcc_ir::Program) -> Result<rpcc_ir::Program> {
        if self.settings.optimisation > 0 {
            let rpcc_ir::Program { types, client, server, .. } = &mut sliced;
            self.timer.pass("opt", || {
                rayon::join(|| rpcc_opt::optimise(client, types), || rpcc_opt::optimise(server, types))
            });
            self.verify("opt", || rpcc_ir::verify(&sliced))?;
        }
        Ok(sliced)
    }

    /// The client as the files of a page.
    fn page(&mut self, client: &Module, types: &Types) -> Result<Vec<Asset>> {
        let mut asked = Vec::new();
        let modules = javascript::gather(self, client, &mut asked);
        self.asked.append(&mut asked);
        let file = &self.settings.file;
        let (title, style) = (
            file.file_stem().unwrap_or_default().to_string_lossy(),
            rpcc_project::style(file).map_err(error::io("read", &rpcc_project::style_path(file)))?,
        );
        let page = rpcc_web::Page {
            title: &title,
            style: &style,
            modules: &modules?,
            has_addresses: self.core.page.as_ref().is_some_and(|page| page.kind == core::PageKind::App),
            watched_build: self.watched_build.as_deref(),
        };
        let assets =
            self.timer.pass("web", || rpcc_web::compile(client, types, self.embedded_sources(), &page));
        assets.map_err(|error| Error::Program(vec![error.diagnostic(&self.core)]))
    }

    fn public_files(&mut self) -> Result<Vec<PublicFile>> {
        let mut public = Public::default();
        let read = public.read(&self.settings.file);
        self.asked.append(&mut public.paths);
        read.map_err(|(path, error)| error::io("embed", path)(error))?;
        for (path, reason) in public.skipped {
            terminal::note(format_args!("warning: `{}` is left out, since {reason}\n", path.display()));
        }
        public.files.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(public.files.into_par_iter().map(|(path, body)| rpcc_web::public_file(path, body)).collect())
    }

    pub fn backend(
        &self,
        modules: impl IntoIterator<Item = Module>,
        types: &Types,
        target: &Triple,
        listing: Option<Listing>,
    ) -> Result<Vec<Object>> {
        let position = |span: Span| {
            (!self.sources.is_library(span.file)).then(|| self.embedded_sources().position(span))
        };
        let options = rpcc_backend::Options {
            target,
            position: &position,
            foreign: &c::functions(&self.core),
            debug: self.debug,
            listing,
            optimise: self.settings.optimisation > 0,
            verify: self.verifies(),
        };
        let compile = |module| rpcc_backend::compile(module, types, &options).map_err(Error::Backend);
        self.timer.pass("backend", || modules.into_iter().map(compile).collect())
    }

    pub fn link(&self, linker: &Linker, objects: &[Object], folder: &Path) -> Result<()> {
        let (providers, debug) =
            (Vec::from_iter(objects.iter().map(|object| c::providers(self, object))), self.debug);
        let link = |(object, packages): (_, Vec<_>)| linker.link(object, &packages, debug, folder);
        let linked = self.timer.pass("link", || objects.par_iter().zip(providers).try_for_each(link));
        if let Err(Error::Link(link::Error::Failed { output, .. })) = &linked {
            c::blame_missing_symbols(&self.core, objects, output)?;
        }
        linked
    }

    fn embedded_sources(&self) -> &Sources {
        self.portable_sources.as_ref().unwrap_or(&self.sources)
    }

    fn verifies(&self) -> bool {
        self.settings.verify || cfg!(debug_assertions)
    }

    fn verify<E: Display>(
        &self,
        pass: &'static str,
        check: impl FnOnce() -> std::result::Result<(), E>,
    ) -> Result<()> {
        if !self.verifies() {
            return Ok(());
        }
        self.timer.pass("verify", check).map_err(|error| Error::Internal { pass, detail: error.to_string() })
    }
}

/// What `rpcc check` finds after the frontend, with no flags. For an editor, which has its own frontend.
pub fn later_faults(core: &core::Program) -> Vec<Diagnostic> {
    analyse(core).map_or_else(|errors| errors, |analysed| analysed.warnings())
}

/// The passes that find those faults.
pub fn analyse(core: &core::Program) -> std::result::Result<Analysed, Vec<Diagnostic>> {
    let mono = rpcc_mono::monomorphize(core, rpcc_mono::Options::default());
    rpcc_slice::analyse(mono.map_err(|error| vec![error.diagnostic()])?)
        .map_err(|errors| errors.iter().map(rpcc_slice::Error::diagnostic).collect())
}

/// Runs `work` on the program. Then it shows any faults that `work` has found, and the timings.
pub fn compile<T>(settings: &Settings, work: impl FnOnce(&mut Compilation) -> Result<T>) -> Result<T> {
    compile_noting(settings, &mut Record::default(), work)
}

/// The same, and keeps a record.
pub fn compile_noting<T>(
    settings: &Settings,
    record: &mut Record,
    work: impl FnOnce(&mut Compilation) -> Result<T>,
) -> Result<T> {
    let mut compilation = Compilation::frontend(settings, record)?;
    let result = work(&mut compilation);
    record.files.append(&mut compilation.asked);
    if settings.timings {
        compilation.timer.report();
    }
    match result {
        Err(Error::Program(diagnostics)) => {
            show(settings, &compilation.sources, &diagnostics, record).and(Err(Error::Reported))
        }
        other => other,
    }
}

/// What a tier needs of the source in order to name the calls behind a failure.
fn trace(program: &core::Program) -> Trace {
    let globals = program.globals.values().filter(|global| !global.library);
    let mut functions: Vec<Span> = globals.clone().map(|global| global.span).collect();
    let mut exprs: Vec<&core::Expr> = globals.clone().filter_map(|global| global.definition.expr()).collect();
    while let Some(expr) = exprs.pop() {
        // The lambda of `(+)` or of a `foreign` item is all body.
        if matches!(&expr.kind, core::ExprKind::Lam { body, .. } if body.span != expr.span) {
            functions.push(expr.span);
        }
        expr.for_each_child(|child| exprs.push(child));
    }
    Trace::new(globals.map(|global| (global.span, global.qualified_name())).collect(), functions)
}

/// The packages of the main file's project, fetched if need be.
pub fn packages(settings: &Settings, record: &mut Record) -> Result<Packages> {
    let mut resolver = project::resolver(if settings.locked { Policy::Locked } else { Policy::Fetch });
    let packages = resolver.resolve(rpcc_project::root_of(&settings.file));
    record.files.append(&mut resolver.asked);
    packages.or_else(|error| {
        let (sources, diagnostic) = error.diagnostic();
        show(settings, &sources, &[diagnostic], record).and(Err(Error::Reported))
    })
}

fn show(
    settings: &Settings,
    sources: &Sources,
    diagnostics: &[Diagnostic],
    record: &mut Record,
) -> Result<()> {
    for diagnostic in diagnostics {
        record.errors += &report::render(sources, diagnostic, false);
        match settings.message_format {
            MessageFormat::Human => {
                terminal::note(report::render(sources, diagnostic, terminal::wants_colour()))
            }
            MessageFormat::Json => terminal::output(&(report::to_json(sources, diagnostic) + "\n"))?,
        }
    }
    Ok(())
}
