//! Loads a program's modules and finds what each name in them stands for.
//!
//! A standard module is parsed when it is first named, and only its bindings that are reached become
//! globals. Type and location variables are left to the checker, because a signature can bring them into
//! scope at a place that depends on types.

mod declare;
mod error;
mod inputs;
mod load;
mod lookup;
mod patterns;
mod standard;
mod unused;
mod walk;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use typed_arena::Arena;

use self::error::ResolveError;
use crate::core::{Builtin, DataId, GlobalId, LocalId, Tier};
use crate::report::Reports;
use crate::symbol::{NameId, Symbol, Symbols};
use crate::syntax::ast::{self, BindingKind, Name, Path};
use crate::{FileId, Loader, Options, Sources, Span, library};

crate::ids! {
    pub ModuleId "module",
    pub AliasId "alias",
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Resolution {
    /// An error has been reported.
    #[default]
    Unknown,
    Local(LocalId),
    Global(GlobalId),
    Constructor(DataId, u32),
    Data(DataId),
    Alias(AliasId),
    Builtin(Builtin),
    Module(ModuleId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Value,
    Constructor,
    Type,
}

impl Namespace {
    const ALL: [Namespace; 3] = [Namespace::Value, Namespace::Constructor, Namespace::Type];

    fn name(self) -> &'static str {
        match self {
            Namespace::Value => "value",
            Namespace::Constructor => "constructor",
            Namespace::Type => "type",
        }
    }
}

pub struct Resolved<'ast> {
    pub symbols: Symbols,
    pub modules: PrimaryMap<ModuleId, Module<'ast>>,
    pub datas: PrimaryMap<DataId, Data<'ast>>,
    pub aliases: PrimaryMap<AliasId, Alias<'ast>>,
    /// The user's come in the order of computation: an import's before its importer's.
    pub globals: PrimaryMap<GlobalId, Global<'ast>>,
    pub locals: PrimaryMap<LocalId, Local>,
    /// For binding occurrences too.
    pub resolutions: SecondaryMap<NameId, Resolution>,
    pub main: Option<GlobalId>,
    /// The main file and the inputs of a session. Each sees all that the one before it sees.
    pub session: Vec<ModuleId>,
    /// The library's globals that the compiler itself uses, as far as they have been reached, by name.
    pub predefined: FxHashMap<&'static str, GlobalId>,
}

pub struct Module<'ast> {
    /// Empty for the main file.
    pub name: String,
    pub file: FileId,
    pub library: bool,
    pub syntax: &'ast ast::Module,
    pub scope: FxHashMap<(Namespace, Symbol), Entry<'ast>>,
    pub imports: Vec<Import<'ast>>,
    /// The standard modules that it imports, or names anything of.
    pub standard_uses: FxHashSet<ModuleId>,
    /// What `[a, b]` and `::` are made of in this module.
    pub cons: Resolution,
    pub nil: Resolution,
}

/// A top-level declaration, in the scope of the module that makes it.
#[derive(Clone, Copy)]
pub struct Entry<'ast> {
    pub name: Name,
    pub item: &'ast ast::Item,
    /// Unknown for a library binding until it is reached.
    pub resolution: Resolution,
}

#[derive(Clone)]
pub struct Import<'ast> {
    pub syntax: &'ast ast::Import,
    /// Absent if it could not be loaded.
    pub module: Option<ModuleId>,
    /// The names that it lists, and the constructors of the types among them.
    pub exposed: Vec<(Namespace, Symbol)>,
    used: bool,
}

pub struct Data<'ast> {
    pub module: ModuleId,
    pub item: &'ast ast::Item,
    pub header: &'ast ast::TypeHeader,
    pub constructors: &'ast [ast::Constructor],
}

pub struct Alias<'ast> {
    pub header: &'ast ast::TypeHeader,
    pub body: &'ast ast::Type,
}

pub struct Global<'ast> {
    pub module: ModuleId,
    pub item: &'ast ast::Item,
    pub binding_kind: BindingKind,
    pub binding: &'ast ast::Binding,
    pub uses: Vec<Use>,
    /// Its right side is a value, and it is neither a `server` nor a `store` binding.
    pub constant: bool,
}

/// A mention of a global in another's right side.
#[derive(Clone, Copy)]
pub struct Use {
    pub target: GlobalId,
    pub span: Span,
    pub under_lambda: bool,
}

pub struct Local {
    pub name: Name,
    /// The lambda, branch or block that binds it.
    pub scope: Span,
    pub used: bool,
    /// It is a function that names itself.
    pub recursive: bool,
    /// It is bound by a field's name alone, as in `User { name }`.
    is_field: bool,
}

impl Resolved<'_> {
    pub fn resolution(&self, path: &Path) -> Resolution {
        self.resolutions[path.name.id]
    }

    pub fn text(&self, name: Name) -> &str {
        &self.symbols[name.symbol]
    }

    pub fn global_name(&self, global: GlobalId) -> &str {
        self.text(self.globals[global].binding.name)
    }

    /// Whether code in `module` sees the type's constructors and fields. The standard modules see each other's.
    pub fn sees_inside(&self, module: ModuleId, data: DataId) -> bool {
        let Data { module: owner, item, .. } = self.datas[data];
        !item.opaque
            || self.is_same_module(owner, module)
            || self.modules[owner].library && self.modules[module].library
    }

    /// The parts of a session count as one.
    pub fn is_same_module(&self, one: ModuleId, other: ModuleId) -> bool {
        self.modules[one].name.is_empty() && self.modules[other].name.is_empty() || one == other
    }

    /// Whether `module` may name this declaration of another module.
    pub fn is_offered(&self, entry: &Entry, module: ModuleId) -> bool {
        entry.item.public
            && !matches!(entry.resolution, Resolution::Constructor(data, _) if !self.sees_inside(module, data))
    }

    /// The `l` of `Lazy {l}`, which was read as a field for want of a location of that name, if `Lazy` is no record.
    pub fn unknown_location(&self, constructor: &Path, fields: &[(Name, ast::Expr)]) -> Option<Name> {
        let (Resolution::Constructor(data, tag), [(label, value)]) = (self.resolution(constructor), fields)
        else {
            return None;
        };
        let data = &self.datas[data];
        let takes_location =
            data.constructors[tag as usize].labels.is_empty() && !data.header.loc_params.is_empty();
        (takes_location && label.span == value.span).then_some(*label)
    }

    /// A data type of the prelude.
    pub fn predefined_data(&self, name: &str) -> Option<DataId> {
        let mut prelude = self.datas.iter().take_while(|(_, data)| data.module == ModuleId(0));
        prelude.find(|(_, data)| self.text(data.header.name) == name).map(|(id, _)| id)
    }

    /// Whether it is one of [`library::REFERENCE_TYPES`].
    pub fn is_reference_type(&self, id: DataId) -> bool {
        let data = &self.datas[id];
        self.modules[data.module].library && library::REFERENCE_TYPES.contains(&self.text(data.header.name))
    }

    /// Whether it is one of [`library::MANAGED_STORES`].
    pub fn is_managed_store(&self, id: DataId) -> bool {
        let data = &self.datas[id];
        self.modules[data.module].library && library::MANAGED_STORES.contains(&self.text(data.header.name))
    }

    pub fn is_predefined(&self, global: GlobalId, name: &str) -> bool {
        self.predefined.get(name) == Some(&global)
    }
}

struct Resolver<'a, 'ast> {
    program: Resolved<'ast>,
    trees: &'ast Arena<ast::Module>,
    sources: &'a mut Sources,
    reports: &'a mut Reports,
    loader: &'a mut dyn Loader,
    options: &'a Options,
    /// The user's modules by name. One that could not be loaded is absent.
    loaded: FxHashMap<String, Option<ModuleId>>,
    /// What each import means in a package, or in the project.
    imported: FxHashMap<(Option<String>, Symbol), Option<ModuleId>>,
    /// The names of the modules being loaded, each imported by the one before.
    loading: Vec<String>,
    standard: FxHashMap<&'static str, ModuleId>,
    /// The module whose names are being looked up.
    module: ModuleId,
    /// The item being resolved has a syntax error, which may be the cause of any other.
    muted: bool,
    body: walk::Body,
}

/// A program has one root, its main file. A session's roots end in an input.
pub fn resolve<'ast>(
    roots: &[FileId],
    trees: &'ast Arena<ast::Module>,
    sources: &mut Sources,
    loader: &mut dyn Loader,
    options: &Options,
    reports: &mut Reports,
) -> Resolved<'ast> {
    let program = Resolved {
        symbols: Symbols::default(),
        modules: PrimaryMap::new(),
        datas: PrimaryMap::new(),
        aliases: PrimaryMap::new(),
        globals: PrimaryMap::new(),
        locals: PrimaryMap::new(),
        resolutions: SecondaryMap::new(),
        main: None,
        session: Vec::new(),
        predefined: FxHashMap::default(),
    };
    let mut resolver = Resolver {
        program,
        trees,
        sources,
        reports,
        loader,
        options,
        loaded: FxHashMap::default(),
        imported: FxHashMap::default(),
        loading: Vec::new(),
        standard: FxHashMap::default(),
        module: ModuleId(0),
        muted: false,
        body: walk::Body::default(),
    };
    resolver.standard_module(library::PRELUDE);
    match *roots {
        [main_file] if !resolver.sources.is_input(main_file) => {
            let main_module = resolver.add_module(String::new(), main_file);
            let main = resolver.program.symbols.intern("main");
            if let Some(Resolution::Global(main)) = resolver.declared(main_module, Namespace::Value, main) {
                resolver.program.main = Some(main);
            }
        }
        _ => roots.iter().for_each(|&file| resolver.add_to_session(file)),
    }
    resolver.walk_program();
    resolver.find_constants();
    resolver.warn_about_unused_globals_and_imports();
    resolver.program
}

impl Resolver<'_, '_> {
    fn report(&mut self, error: ResolveError, span: Span) {
        if !self.muted {
            self.reports.push(error.at(span));
        }
    }

    fn text(&self, name: Name) -> String {
        self.program.text(name).to_owned()
    }

    /// A value is a constant unless it evaluates the name of a global that is not one.
    fn find_constants(&mut self) {
        let globals = &mut self.program.globals;
        let mut users = SecondaryMap::<GlobalId, Vec<GlobalId>>::new();
        let mut pending = Vec::new();
        for (id, global) in globals.iter_mut() {
            global.constant =
                global.binding_kind.tier() == Tier::Client && global.binding.value.is_value(&|_| true);
            if global.constant {
                global
                    .uses
                    .iter()
                    .filter(|used| !used.under_lambda)
                    .for_each(|used| users[used.target].push(id));
            } else {
                pending.push(id);
            }
        }
        while let Some(computed) = pending.pop() {
            let demoted = users[computed].iter().filter(|&&user| std::mem::take(&mut globals[user].constant));
            pending.extend(demoted);
        }
    }
}
