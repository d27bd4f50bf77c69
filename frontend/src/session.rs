//! A program that grows by one input at a time, as in a REPL.
//!
//! Each input is checked with all before it. A file keeps its [`FileId`] throughout, so a span names the same
//! binding in every check.

use std::collections::BTreeSet;

use typed_arena::Arena;

use crate::core::{self, Builtin, GlobalId};
use crate::report::Reports;
use crate::types::Printer;
use crate::{
    Diagnostic, FileId, Loader, Options, Sources, Span, check, library, lower, query, resolve, rules, syntax,
};

/// To undo an input, go back to an earlier clone.
#[derive(Clone)]
pub struct Session {
    pub sources: Sources,
    options: Options,
    roots: Vec<FileId>,
}

pub struct Checked {
    /// The errors, or else the warnings about files that this input has added.
    pub diagnostics: Vec<Diagnostic>,
    /// Absent if there is any error. Its [`core::Program::finish`] gives the text of the result, if there is one.
    pub program: Option<core::Program>,
    /// The names that the input defines, with their types.
    pub definitions: Vec<(String, String)>,
    /// The type of the expression that ends the input. It is known even if a rule, and not a type, is broken.
    pub result_type: Option<String>,
}

impl Session {
    pub fn new(options: Options) -> Session {
        Session { sources: Sources::of_session(), options, roots: Vec::new() }
    }

    /// Starts with a main file, all of whose names the inputs see.
    pub fn load(&mut self, path: &str, bytes: &[u8], loader: &mut dyn Loader) -> Checked {
        let mut reports = Reports::default();
        self.roots.extend(syntax::decode(path, bytes, &self.options, &mut self.sources, &mut reports));
        self.roots.push(self.sources.add_input("<start>".to_owned(), String::new()));
        self.check(0, reports, loader)
    }

    /// `name` stands for the input in positions, and must be new.
    pub fn add(&mut self, name: String, text: &str, loader: &mut dyn Loader) -> Checked {
        let known_files = self.sources.ids().count();
        self.roots.push(self.sources.add_input(name, text.to_owned()));
        self.check(known_files, Reports::default(), loader)
    }

    /// Takes the last input's names out of scope. Its text stays, since values that it made may live on.
    pub fn retract(&mut self) {
        self.roots.pop();
    }

    fn check(&mut self, known_files: usize, mut reports: Reports, loader: &mut dyn Loader) -> Checked {
        let Session { sources, options, roots } = self;
        let mut checked =
            Checked { diagnostics: Vec::new(), program: None, definitions: Vec::new(), result_type: None };
        options.with_stack(|| {
            let trees = Arena::new();
            let resolved = resolve::resolve(roots, &trees, sources, loader, options, &mut reports);
            let mut typed = check::check(&resolved, sources, options, None, &mut reports);
            if typed.types.overflowed {
                return;
            }
            typed.types.settle_all();
            let type_of = |id: GlobalId| {
                let ty = typed.global_types[id];
                Printer::new(&typed.types, &resolved, &[ty]).ty(ty)
            };
            let named = resolved.newest().filter(|&id| !resolved.globals[id].is_expression());
            checked.definitions =
                named.map(|id| (resolved.global_name(id).to_owned(), type_of(id))).collect();
            checked.result_type = resolved.result().filter(|_| !reports.has_errors()).map(type_of);
            let program = lower::lower(&resolved, &mut typed, options, &mut reports);
            rules::enforce(&resolved, &program, &mut reports);
            checked.program = (!reports.has_errors()).then_some(program);
        });
        let reports = reports.finish().into_iter();
        let news =
            reports.filter(|report| report.is_error() || report.span.file.as_u32() as usize >= known_files);
        Checked { diagnostics: news.map(|report| report.diagnostic).collect(), ..checked }
    }

    /// Whether the text is the start of an input that needs more.
    pub fn is_unfinished(&self, text: &str) -> bool {
        let mut sources = Sources::default();
        let file = sources.add_input(String::new(), text.to_owned());
        let parse = || syntax::parse_alone(&sources, file, &self.options, &mut Reports::default());
        self.options.with_stack(|| parse().is_unfinished)
    }

    /// The names that may follow `owner`, which is empty, or else a module's or a record's name with its dot.
    pub fn names_after(&self, owner: &str, loader: &mut dyn Loader) -> BTreeSet<String> {
        let Session { mut sources, options, mut roots } = self.clone();
        let file = sources.add_input("<completion>".to_owned(), format!("{owner}x'"));
        let name = Span { file, start: owner.len() as u32, end: owner.len() as u32 + 2 };
        roots.push(file);
        let found = options.with_stack(|| {
            query::ask_of_roots(&roots, &mut sources, loader, &options, &mut Reports::default(), |view| {
                if owner.is_empty() { view.visible(name) } else { view.members(name) }
            })
        });
        let modules = library::MODULES.iter().map(|module| module.0);
        let fixed = modules.chain(Builtin::ALL.map(Builtin::name)).chain(syntax::KEYWORDS.iter().copied());
        let fixed = fixed.filter(|_| owner.is_empty()).map(str::to_owned);
        found
            .into_iter()
            .map(|declaration| declaration.name)
            .filter(|name| !name.is_empty())
            .chain(fixed)
            .collect()
    }
}
