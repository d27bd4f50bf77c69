//! Errors and warnings as the user types, and the fixes that they offer.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use codespan_reporting::diagnostic::{Label, LabelStyle, Severity};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Diagnostic,
    DiagnosticRelatedInformation, DiagnosticSeverity, PublishDiagnosticsParams, TextEdit, Uri, WorkspaceEdit,
};
use rpcc_frontend::report::Report;
use rpcc_frontend::{FileId, Sources, Span, check_with_fixes, core};

use crate::LaterPasses;
use crate::workspace::{Document, Locator, Workspace, with_byte_order_mark};

/// Remembers what has been said about each file, so as to say only what changes.
#[derive(Default)]
pub struct Publisher {
    /// For the open documents whose last check still holds.
    checks: BTreeMap<PathBuf, Check>,
    published: BTreeMap<PathBuf, (Uri, Vec<Diagnostic>)>,
    /// An editor hears back about each text that it sends, even if the verdict is the same.
    edited: BTreeSet<PathBuf>,
}

struct Check {
    root: PathBuf,
    imports: Vec<PathBuf>,
    found: BTreeMap<PathBuf, Vec<Diagnostic>>,
    /// What the frontend has accepted, until the later passes have seen it.
    accepted: Option<(Sources, core::Program)>,
    found_later: Vec<(PathBuf, Diagnostic)>,
}

/// The frontend's verdict on a document, as the main file of a program.
#[derive(Default)]
struct Analysis {
    sources: Sources,
    reports: Vec<Report>,
    program: Option<core::Program>,
    imports: Vec<PathBuf>,
}

impl Analysis {
    fn of(workspace: &Workspace, document: &Document) -> Analysis {
        // Its primitives would be errors in a user's file.
        if document.is_library() {
            return Analysis::default();
        }
        let (path, mut project) = (document.path.display().to_string(), workspace.project(&document.root));
        let bytes = with_byte_order_mark(&document.text);
        let (sources, reports, program) = check_with_fixes(&path, &bytes, &mut project, &workspace.options);
        Analysis { sources, reports, program, imports: project.asked }
    }
}

impl Publisher {
    pub fn changed(&mut self, path: &Path) {
        self.checks.retain(|main, check| main != path && !check.imports.iter().any(|import| import == path));
        self.edited.insert(path.to_owned());
    }

    pub fn all_changed(&mut self) {
        self.checks.clear();
    }

    /// Checks the documents that need it, and says whether any of those was not itself edited.
    pub fn check(&mut self, workspace: &Workspace) -> bool {
        let mut reached_others = false;
        for (path, document) in &workspace.documents {
            if self.checks.get(path).is_none_or(|check| check.root != document.root) {
                self.checks.insert(path.clone(), Check::of(workspace, document));
                reached_others |= !self.edited.contains(path);
            }
        }
        reached_others
    }

    pub fn awaits_later_passes(&self) -> bool {
        self.checks.values().any(|check| check.accepted.is_some())
    }

    pub fn run_later_passes(&mut self, workspace: &Workspace, later_passes: LaterPasses) {
        self.checks.values_mut().for_each(|check| check.finish(workspace, later_passes));
    }

    /// What the editor has not yet been told.
    pub fn updates(&mut self, workspace: &Workspace) -> Vec<PublishDiagnosticsParams> {
        // An open file is judged by its own check, and a closed one by that of a file which imports it.
        let mut current: BTreeMap<&PathBuf, Vec<Diagnostic>> = BTreeMap::new();
        for (main, check) in &self.checks {
            let judged = check
                .found
                .iter()
                .filter(|(path, _)| *path == main || !workspace.documents.contains_key(*path));
            current.extend(judged.map(|(path, found)| (path, found.clone())));
        }
        // These lie in an instance, which the module's own check may not make.
        for (path, diagnostic) in self.checks.values().flat_map(|check| &check.found_later) {
            let known = current.entry(path).or_default();
            if !known.contains(diagnostic) {
                known.push(diagnostic.clone());
            }
        }
        let paths: BTreeSet<PathBuf> =
            current.keys().copied().chain(self.published.keys()).cloned().collect();
        let (edited, mut messages) = (std::mem::take(&mut self.edited), Vec::new());
        for path in paths {
            let (before, now) =
                (self.published.remove(&path), current.get(&path).map_or(&[][..], Vec::as_slice));
            let has_changed = edited.contains(&path) || before.as_ref().is_none_or(|before| before.1 != now);
            let Some(uri) = workspace.uri(&path).or(before.map(|before| before.0)) else { continue };
            if has_changed {
                let version = workspace.documents.get(&path).map(|document| document.version);
                messages.push(PublishDiagnosticsParams::new(uri.clone(), now.to_vec(), version));
            }
            if current.contains_key(&path) {
                self.published.insert(path, (uri, now.to_vec()));
            }
        }
        messages
    }
}

impl Check {
    fn of(workspace: &Workspace, document: &Document) -> Check {
        let Analysis { sources, reports, program, imports } = Analysis::of(workspace, document);
        let mut locator = workspace.locator(&sources);
        let mut found = BTreeMap::from([(document.path.clone(), Vec::new())]);
        for Report { diagnostic, span, .. } in &reports {
            found.entry(sources.path(span.file).into()).or_default().push(convert(
                diagnostic,
                *span,
                &mut locator,
            ));
        }
        let accepted = program.map(|program| (sources, program));
        Check { root: document.root.clone(), imports, found, accepted, found_later: Vec::new() }
    }

    fn finish(&mut self, workspace: &Workspace, later_passes: LaterPasses) {
        let Some((sources, program)) = self.accepted.take() else { return };
        let mut locator = workspace.locator(&sources);
        let start = sources.ids().next().map(|main| Span { file: main, start: 0, end: 0 });
        for diagnostic in later_passes(&program) {
            // A fault in an instance of a library function is shown at the user's code that asks for it.
            let labels = diagnostic.labels.iter().filter(|label| !sources.is_library(label.file_id));
            let place = labels.min_by_key(|label| label.style != LabelStyle::Primary).map(span_of).or(start);
            let Some(span) = place else { continue };
            self.found_later.push((sources.path(span.file).into(), convert(&diagnostic, span, &mut locator)));
        }
    }
}

fn span_of(label: &Label<FileId>) -> Span {
    Span { file: label.file_id, start: label.range.start as u32, end: label.range.end as u32 }
}

fn convert(diagnostic: &rpcc_frontend::Diagnostic, span: Span, locator: &mut Locator) -> Diagnostic {
    let (mut lines, mut related) = (vec![diagnostic.message.as_str()], Vec::new());
    for label in &diagnostic.labels {
        if label.style == LabelStyle::Secondary {
            let message = label.message.clone();
            related.extend(
                locator
                    .location(span_of(label))
                    .map(|location| DiagnosticRelatedInformation { location, message }),
            );
        } else if !lines[0].contains(&label.message) {
            lines.push(&label.message);
        }
    }
    lines.extend(diagnostic.notes.iter().map(String::as_str));
    Diagnostic {
        range: locator.range(span),
        severity: Some(if diagnostic.severity >= Severity::Error {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        }),
        source: Some("rpcc".to_owned()),
        message: lines.join("\n"),
        related_information: (!related.is_empty()).then_some(related),
        ..Diagnostic::default()
    }
}

pub fn quick_fixes(workspace: &Workspace, params: &CodeActionParams) -> Option<CodeActionResponse> {
    let document = workspace.document(&params.text_document.uri)?;
    let Analysis { sources, reports, .. } = Analysis::of(workspace, document);
    let mut locator = workspace.locator(&sources);
    let action = |report: &Report| {
        let (fix, range) = (report.fix.as_ref()?, locator.range(report.span));
        let is_here = Path::new(sources.path(report.span.file)) == document.path;
        if !is_here || range.end < params.range.start || params.range.end < range.start {
            return None;
        }
        let place = locator.location(fix.span)?;
        let edit = TextEdit::new(place.range, fix.replacement.clone());
        Some(CodeAction {
            title: fix.title.clone(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![convert(&report.diagnostic, report.span, &mut locator)]),
            edit: Some(WorkspaceEdit::new([(place.uri, vec![edit])].into())),
            ..CodeAction::default()
        })
    };
    Some(reports.iter().filter_map(action).map(Into::into).collect())
}
