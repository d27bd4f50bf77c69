//! Diagnostics as text for people and as JSON for tools.

use codespan_reporting::diagnostic::{Label, LabelStyle, Severity};
use codespan_reporting::term::{self, termcolor::Buffer};
use serde_json::json;

use super::excerpt::Excerpts;
use crate::{Diagnostic, FileId, Sources};

/// The diagnostic with its source lines, ending in a blank line.
pub fn render(sources: &Sources, diagnostic: &Diagnostic, colour: bool) -> String {
    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    let (excerpts, shown) = Excerpts::of(sources, diagnostic);
    match term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpts, &shown) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => format!("{}: {}\n\n", severity_name(diagnostic.severity), diagnostic.message),
    }
}

/// The diagnostic as one line of JSON, with no line end.
pub fn to_json(sources: &Sources, diagnostic: &Diagnostic) -> String {
    let label = |label: &Label<FileId>| {
        let (line, column) = sources.line_and_column(label.file_id, label.range.start);
        let (end_line, end_column) = sources.line_and_column(label.file_id, label.range.end);
        json!({
            "primary": label.style == LabelStyle::Primary,
            "file": sources.path(label.file_id),
            "line": line,
            "column": column,
            "end_line": end_line,
            "end_column": end_column,
            "message": label.message,
        })
    };
    let place = diagnostic.labels.iter().find(|label| label.style == LabelStyle::Primary).map(label);
    let place = place.unwrap_or_default();
    json!({
        "severity": severity_name(diagnostic.severity),
        "message": diagnostic.message,
        "file": place["file"],
        "line": place["line"],
        "column": place["column"],
        "labels": diagnostic.labels.iter().map(label).collect::<Vec<_>>(),
        "notes": diagnostic.notes,
        "rendered": render(sources, diagnostic, false),
    })
    .to_string()
}

fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Bug | Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
        Severity::Help => "help",
    }
}
