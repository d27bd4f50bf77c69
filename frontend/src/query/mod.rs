//! Answers an editor's questions about a program, which may be broken.

mod declarations;

pub use declarations::{Declaration, NameKind};
use typed_arena::Arena;

use crate::check::{self, Notes, Typed};
use crate::core::{DataId, Loc, Tier};
use crate::report::Reports;
use crate::resolve::{self, Resolution, Resolved};
use crate::syntax::ast::Name;
use crate::types::{Head, Location, Printer, Ty};
use crate::{FileId, Loader, Options, Sources, Span, syntax};

/// A program as far as it could be understood.
pub struct View<'a> {
    pub sources: &'a Sources,
    /// The file that was asked about.
    pub main: FileId,
    /// Whether its syntax, names and types are all in order.
    pub is_well_typed: bool,
    program: &'a Resolved<'a>,
    typed: Typed,
    notes: Notes,
}

/// A name, with the one that defines it. A definition is an occurrence too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Occurrence {
    pub span: Span,
    pub sort: NameKind,
    /// A module's is the empty span at its start.
    pub definition: Span,
}

/// Where code runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Site {
    Tier(Tier),
    Variable(String),
}

/// An application whose function may run elsewhere than the code around it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Crossing {
    pub function: Span,
    pub from: Site,
    pub to: Site,
}

/// What is known of a value where it is named.
#[derive(Clone, Debug)]
pub struct Mention {
    pub ty: String,
    /// Where it runs, if it is a function.
    pub runs: Option<Site>,
    pub around: Site,
}

/// Checks a program and asks questions of it. Gives nothing if the main file cannot be decoded.
pub fn ask<T>(
    main_path: &str,
    main_bytes: &[u8],
    loader: &mut dyn Loader,
    options: &Options,
    question: impl FnOnce(&View) -> T,
) -> Option<T> {
    options.with_stack(|| {
        let (mut sources, mut reports) = (Sources::default(), Reports::default());
        let main = syntax::decode(main_path, main_bytes, options, &mut sources, &mut reports)?;
        Some(ask_of_roots(&[main], &mut sources, loader, options, &mut reports, question))
    })
}

/// The question is about the last root.
pub(crate) fn ask_of_roots<T>(
    roots: &[FileId],
    sources: &mut Sources,
    loader: &mut dyn Loader,
    options: &Options,
    reports: &mut Reports,
    question: impl FnOnce(&View) -> T,
) -> T {
    let trees = Arena::new();
    let program = resolve::resolve(roots, &trees, sources, loader, options, reports);
    let mut typed = check::check(&program, sources, options, Some(Notes::default()), reports);
    typed.types.settle_all();
    question(&View {
        sources,
        main: roots[roots.len() - 1],
        is_well_typed: !reports.has_errors(),
        program: &program,
        notes: typed.notes.take().unwrap_or_default(),
        typed,
    })
}

impl View<'_> {
    fn show(&self, ty: Ty) -> String {
        Printer::new(&self.typed.types, self.program, &[ty]).ty(ty)
    }

    fn loc(&self, location: Location) -> Option<Loc> {
        self.typed.types.known_loc(location).map(|(loc, _)| loc)
    }

    fn site(&self, location: Location) -> Site {
        match self.loc(location) {
            Some(Loc::Var(var)) => Site::Variable(self.typed.types.loc_vars[var].name.clone()),
            Some(Loc::Tier(tier)) => Site::Tier(tier),
            Some(Loc::Bound(_)) | None => Site::Tier(Tier::Client),
        }
    }

    fn definition(&self, resolution: Resolution) -> Option<(NameKind, Span)> {
        let program = self.program;
        Some(match resolution {
            Resolution::Local(local) => (NameKind::Local, program.locals[local].name.span),
            Resolution::Global(global) if program.globals[global].item.is_test() => return None,
            Resolution::Global(global) => (NameKind::Value, program.globals[global].binding.name.span),
            Resolution::Constructor(data, tag) => {
                (NameKind::Constructor, program.datas[data].constructors[tag as usize].name.span)
            }
            Resolution::Data(data) => (NameKind::Type, program.datas[data].header.name.span),
            Resolution::Alias(alias) => (NameKind::Type, program.aliases[alias].header.name.span),
            Resolution::Module(module) => {
                (NameKind::Module, Span { file: program.modules[module].file, start: 0, end: 0 })
            }
            Resolution::Builtin(_) | Resolution::Unknown => return None,
        })
    }

    fn labels(&self, data: DataId) -> impl Iterator<Item = &Name> {
        self.program.datas[data].constructors.iter().flat_map(|constructor| &constructor.labels)
    }

    fn data_of(&self, ty: Ty) -> Option<DataId> {
        if let Head::Data(data) = self.typed.types.head(ty)? { Some(data) } else { None }
    }

    /// Those of all files, in order.
    pub fn occurrences(&self) -> Vec<Occurrence> {
        let names = self.program.symbols.occurrences.iter().filter_map(|(id, &span)| {
            self.definition(self.program.resolutions[id]).map(|(sort, definition)| Occurrence {
                span,
                sort,
                definition,
            })
        });
        let declared =
            self.program.datas.keys().flat_map(|data| self.labels(data).map(move |label| (label.span, data)));
        let mentioned =
            self.notes.fields.iter().filter_map(|&(span, record)| Some((span, self.data_of(record)?)));
        let fields = declared.chain(mentioned).filter_map(|(span, data)| {
            let first =
                self.labels(data).find(|&&label| self.program.text(label) == self.sources.snippet(span))?;
            Some(Occurrence { span, sort: NameKind::Field, definition: first.span })
        });
        let variable = |&(span, definition)| Occurrence { span, sort: NameKind::Variable, definition };
        let variables = self.notes.variables.iter().map(variable);
        let mut all: Vec<Occurrence> = names.chain(fields).chain(variables).collect();
        // The parameters of `(+)` and `(.name)` are nowhere in the source.
        all.retain(|occurrence| !occurrence.span.range().is_empty());
        all.sort_unstable();
        all.dedup();
        all
    }

    pub fn mention(&self, name: Span) -> Option<Mention> {
        let &(_, ty, region) = self.notes.names.iter().rfind(|noted| noted.0 == name)?;
        let body = self.typed.types.quantifiers(ty).last().map_or(ty, |(_, body)| body);
        let runs = self.typed.types.as_function(body).map(|function| self.site(function.location));
        Some(Mention { ty: self.show(ty), runs, around: self.site(self.typed.types.location_of(region)) })
    }

    /// Those of the main file, in order. The arguments that go to one location make one crossing.
    pub fn crossings(&self) -> Vec<Crossing> {
        let calls = self.notes.calls.iter().filter(|call| call.0.file == self.main);
        let crossing = |&(function, to, region): &(Span, Location, _)| {
            let from = self.typed.types.location_of(region);
            (self.loc(from) != self.loc(to)).then(|| Crossing {
                function,
                from: self.site(from),
                to: self.site(to),
            })
        };
        let mut crossings: Vec<Crossing> = calls.filter_map(crossing).collect();
        crossings.sort_by_key(|crossing| crossing.function);
        crossings.dedup();
        crossings
    }
}
