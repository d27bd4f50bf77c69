//! How the passes word, collect and show their errors and warnings. What they say is with each pass.

mod excerpt;
mod output;
pub mod suggest;

use std::fmt::Display;

use codespan_reporting::diagnostic::{Label, Severity};
pub use output::{render, to_json};

use crate::{Diagnostic, FileId, Span};

/// Past this many errors, or this many warnings, the rest are more likely to be noise than news.
const MAX_REPORTS: usize = 100;

/// The label that says where a diagnostic is.
pub fn primary(span: Span, message: impl Display) -> Label<FileId> {
    Label::primary(span.file, span.range()).with_message(message)
}

/// A label for a place that bears on a diagnostic.
pub fn secondary(span: Span, message: impl Display) -> Label<FileId> {
    Label::secondary(span.file, span.range()).with_message(message)
}

/// A diagnostic, with the edit that would settle it if there is one.
#[derive(Clone, Debug)]
pub struct Report {
    pub diagnostic: Diagnostic,
    /// That of its primary label.
    pub span: Span,
    pub fix: Option<Fix>,
}

#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub span: Span,
    pub replacement: String,
}

impl Report {
    fn new(severity: Severity, message: impl Display, span: Span, label: impl Display) -> Report {
        let diagnostic = Diagnostic::new(severity).with_message(message).with_label(primary(span, label));
        Report { diagnostic, span, fix: None }
    }

    pub(crate) fn error(message: impl Display, span: Span, label: impl Display) -> Report {
        Report::new(Severity::Error, message, span, label)
    }

    pub(crate) fn warning(message: impl Display, span: Span, label: impl Display) -> Report {
        Report::new(Severity::Warning, message, span, label)
    }

    pub fn is_error(&self) -> bool {
        self.diagnostic.severity >= Severity::Error
    }

    pub(crate) fn label(mut self, span: Span, message: impl Display) -> Report {
        self.diagnostic.labels.push(secondary(span, message));
        self
    }

    pub(crate) fn maybe_label(self, span: Option<Span>, message: impl Display) -> Report {
        match span {
            Some(span) => self.label(span, message),
            None => self,
        }
    }

    pub(crate) fn note(mut self, note: impl Display) -> Report {
        self.diagnostic.notes.push(note.to_string());
        self
    }

    pub(crate) fn help(self, help: impl Display) -> Report {
        self.note(format!("help: {help}"))
    }

    pub(crate) fn maybe_help(self, help: Option<&str>) -> Report {
        help.into_iter().fold(self, Report::help)
    }

    /// Help that an editor can also apply, by putting `replacement` in place of `span`.
    pub(crate) fn fix(mut self, help: impl Display, span: Span, replacement: impl Display) -> Report {
        self.fix = Some(Fix { title: help.to_string(), span, replacement: replacement.to_string() });
        self.help(help)
    }

    /// Offers another name in place of the one that the report is about.
    pub(crate) fn suggest(self, name: Option<String>) -> Report {
        let span = self.span;
        match name {
            Some(name) => self.fix(format!("did you mean `{name}`?"), span, name),
            None => self,
        }
    }
}

#[derive(Debug, Default)]
pub struct Reports {
    reports: Vec<Report>,
    errors: usize,
}

impl Reports {
    pub(crate) fn push(&mut self, report: Report) {
        let warnings = self.reports.len() - self.errors;
        if !self.is_full() && (report.is_error() || warnings < MAX_REPORTS) {
            self.errors += usize::from(report.is_error());
            self.reports.push(report);
        }
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether further reports are dropped, so that there is no point in working them out.
    pub(crate) fn is_full(&self) -> bool {
        self.errors >= MAX_REPORTS
    }

    /// Takes back the reports about a file from this place on.
    pub(crate) fn retract_from(&mut self, place: Span) {
        self.reports.retain(|report| report.span.file != place.file || report.span.start < place.start);
        self.errors = self.reports.iter().filter(|report| report.is_error()).count();
    }

    /// In source order. Warnings wait until there is no error, since an error may be their cause.
    pub fn finish(mut self) -> Vec<Report> {
        self.reports.retain(|report| report.is_error() || self.errors == 0);
        let is_full = self.reports.len() >= MAX_REPORTS;
        self.reports.sort_by_key(|report| (report.span.file, report.span.start));
        // The types written in a recursive function with no signature are read twice.
        self.reports.dedup_by(|one, other| {
            one.span == other.span && one.diagnostic.message == other.diagnostic.message
        });
        if is_full && let Some(last) = self.reports.pop() {
            let sort = if last.is_error() { "errors" } else { "warnings" };
            self.reports.push(last.note(format!("stopped after {MAX_REPORTS} {sort}; there may be more")));
        }
        self.reports
    }
}

/// `1 field`, `2 fields`
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `` `a`, `b` and `c` ``, cut short if it is long.
pub(crate) fn quoted_list(names: &[impl Display]) -> String {
    const SHOWN: usize = 8;
    let mut parts: Vec<String> = names.iter().take(SHOWN).map(|name| format!("`{name}`")).collect();
    if names.len() > SHOWN {
        parts.push(format!("{} more", names.len() - SHOWN));
    }
    match parts.pop() {
        Some(last) if !parts.is_empty() => format!("{} and {last}", parts.join(", ")),
        only => only.unwrap_or_default(),
    }
}
