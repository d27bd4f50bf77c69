//! Errors and warnings as the user types, and the fixes that they offer.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use codespan_reporting::diagnostic::LabelStyle;
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Diagnostic,
    DiagnosticRelatedInformation, DiagnosticSeverity, PublishDiagnosticsParams, TextEdit, Uri, WorkspaceEdit,
};
use rpcc_frontend::report::Report;
use rpcc_frontend::{Sources, Span, check_with_fixes};

use crate::workspace::{Document, Locator, Workspace};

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
    imports: Vec<PathBuf>,
    found: BTreeMap<PathBuf, Vec<Diagnostic>>,
}

fn run(workspace: &Workspace, document: &Document) -> (Sources, Vec<Report>, Vec<PathBuf>) {
    let (path, mut project) = (document.path.display().to_string(), workspace.project(&document.root));
    let (sources, reports, _) =
        check_with_fixes(&path, document.text.as_bytes(), &mut project, &workspace.options);
    (sources, reports, project.asked)
}

impl Publisher {
    pub fn changed(&mut self, path: &Path) {
        self.checks.retain(|main, check| main != path && !check.imports.iter().any(|import| import == path));
        self.edited.insert(path.to_owned());
    }

    pub fn all_changed(&mut self) {
        self.checks.clear();
    }

    pub fn refresh(&mut self, workspace: &Workspace) -> Vec<PublishDiagnosticsParams> {
        if self.edited.is_empty() && self.checks.len() == workspace.documents.len() {
            return Vec::new();
        }
        for (path, document) in &workspace.documents {
            self.checks.entry(path.clone()).or_insert_with(|| Check::of(workspace, document));
        }
        // An open file is judged by its own check, and a closed one by that of a file which imports it.
        let mut current: BTreeMap<&PathBuf, &[Diagnostic]> = BTreeMap::new();
        for (main, check) in &self.checks {
            let judged = check
                .found
                .iter()
                .filter(|(path, _)| *path == main || !workspace.documents.contains_key(*path));
            current.extend(judged.map(|(path, found)| (path, &found[..])));
        }
        let paths: BTreeSet<PathBuf> =
            current.keys().copied().chain(self.published.keys()).cloned().collect();
        let (edited, mut messages) = (std::mem::take(&mut self.edited), Vec::new());
        for path in paths {
            let (before, now) =
                (self.published.remove(&path), current.get(&path).copied().unwrap_or_default());
            let is_news = edited.contains(&path) || before.as_ref().is_none_or(|before| before.1 != now);
            let Some(uri) = workspace.uri(&path).or(before.map(|before| before.0)) else { continue };
            if is_news {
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
        let (sources, reports, imports) = run(workspace, document);
        let (mut locator, mut found) =
            (workspace.locator(&sources), BTreeMap::from([(document.path.clone(), Vec::new())]));
        for report in &reports {
            found
                .entry(sources.path(report.span.file).into())
                .or_default()
                .push(diagnostic(report, &mut locator));
        }
        Check { imports, found }
    }
}

fn diagnostic(report: &Report, locator: &mut Locator) -> Diagnostic {
    let (mut lines, mut related) = (vec![report.diagnostic.message.as_str()], Vec::new());
    for label in &report.diagnostic.labels {
        let span = Span { file: label.file_id, start: label.range.start as u32, end: label.range.end as u32 };
        if label.style == LabelStyle::Secondary {
            let message = label.message.clone();
            related.extend(
                locator.location(span).map(|location| DiagnosticRelatedInformation { location, message }),
            );
        } else if !lines[0].contains(&label.message) {
            lines.push(&label.message);
        }
    }
    lines.extend(report.diagnostic.notes.iter().map(String::as_str));
    Diagnostic {
        range: locator.range(report.span),
        severity: Some(if report.is_error() {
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
    let (sources, reports, _) = run(workspace, document);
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
            diagnostics: Some(vec![diagnostic(report, &mut locator)]),
            edit: Some(WorkspaceEdit::new([(place.uri, vec![edit])].into())),
            ..CodeAction::default()
        })
    };
    Some(reports.iter().filter_map(action).map(Into::into).collect())
}
