//! Renaming. The edits are tried on a copy first, and refused if any name would change its meaning.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use lsp_types::{PrepareRenameResponse, RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit};
use rpcc_frontend::query::{NameKind, View};
use rpcc_frontend::syntax::{self, TokenKind};

use crate::error::RequestError;
use crate::navigation::{Target, occurrence_at};
use crate::positions::Lines;
use crate::workspace::{Document, Workspace};

/// A file's text, and by their offsets the replacements for the old name in it.
#[derive(Default)]
struct FileEdits {
    text: String,
    replacements: BTreeMap<usize, String>,
}

fn renamable(workspace: &Workspace, place: &TextDocumentPositionParams) -> Result<Target, RequestError> {
    let reason = match Target::at(workspace, place) {
        None => "there is no name here to rename",
        Some(target) if target.in_library => "this name belongs to the standard library",
        Some(target) if target.in_package => "this name belongs to a package",
        Some(target) if target.sort == NameKind::Module => "a module is named by its file",
        Some(target) => return Ok(target),
    };
    Err(RequestError(reason.to_owned()))
}

pub fn prepare(
    workspace: &Workspace,
    place: &TextDocumentPositionParams,
) -> Result<PrepareRenameResponse, RequestError> {
    renamable(workspace, place)?;
    let range = workspace.ask_at(place, |view, cursor| {
        Some(workspace.locator(view.sources).range(occurrence_at(view, cursor)?.span))
    });
    Ok(PrepareRenameResponse::Range(range.unwrap_or_default()))
}

fn require_valid(name: &str, sort: NameKind) -> Result<(), RequestError> {
    let (kind, start) = match sort {
        NameKind::Constructor | NameKind::Type | NameKind::Module => (TokenKind::Upper, "a capital"),
        NameKind::Field | NameKind::Local | NameKind::Value | NameKind::Variable | NameKind::Test => {
            (TokenKind::Lower, "a small letter or `_`")
        }
    };
    match syntax::lex_alone(name).tokens[..] {
        [only, _] if only.kind == kind && only.span.range() == (0..name.len()) => Ok(()),
        _ => Err(RequestError(format!(
            "`{name}` cannot be used here: the name must start with {start}, and not be reserved"
        ))),
    }
}

/// Which occurrences go together: for each, the index of the first with the same definition.
fn binding_structure(view: &View) -> Vec<usize> {
    let mut firsts = HashMap::new();
    let occurrences = view.occurrences().into_iter().enumerate();
    occurrences.map(|(index, occurrence)| *firsts.entry(occurrence.definition).or_insert(index)).collect()
}

fn collect_edits(view: &View, target: &Target, new: &str, edits: &mut BTreeMap<PathBuf, FileEdits>) {
    for sharing in view.occurrences().chunk_by(|one, other| one.span == other.span) {
        let Some(occurrence) = sharing.iter().find(|occurrence| target.is_meant_by(view, occurrence)) else {
            continue;
        };
        // In `User { name }`, one word is both a field and a variable.
        let replacement = match (sharing.len(), occurrence.sort) {
            (1, _) => new.to_owned(),
            (_, NameKind::Field) => format!("{new} = {}", target.name),
            _ => format!("{} = {new}", target.name),
        };
        let file = occurrence.span.file;
        let unedited = || FileEdits { text: view.sources.text(file).to_owned(), ..FileEdits::default() };
        let file_edits = edits.entry(view.sources.path(file).into()).or_insert_with(unedited);
        file_edits.replacements.insert(occurrence.span.start as usize, replacement);
    }
}

pub fn rename(workspace: &Workspace, params: &RenameParams) -> Result<WorkspaceEdit, RequestError> {
    let (target, new) = (renamable(workspace, &params.text_document_position)?, &params.new_name);
    require_valid(new, target.sort)?;
    let mut edits = BTreeMap::new();
    let survey = |main| {
        workspace.ask(main, &target.root, |view| {
            collect_edits(view, &target, new, &mut edits);
            Some((main, view.is_well_typed, binding_structure(view)))
        })
    };
    let before: Vec<_> = target.mains.iter().map(PathBuf::as_path).filter_map(survey).collect();
    let (mut trial, mut changes) = (workspace.clone(), Vec::new());
    for (path, FileEdits { text: old, replacements }) in edits {
        let Some(uri) = workspace.uri(&path) else { continue };
        let (lines, mut text, mut copied, mut file_edits) = (Lines::new(&old), String::new(), 0, Vec::new());
        for (start, replacement) in replacements {
            text.extend([&old[copied..start], &replacement]);
            copied = start + target.name.len();
            file_edits.push(TextEdit::new(lines.range(start..copied), replacement));
        }
        text += &old[copied..];
        changes.push((uri.clone(), file_edits));
        trial
            .documents
            .insert(path.clone(), Document { uri, path, version: 0, text, root: target.root.clone() });
    }
    for (main, was_well_typed, structure) in before {
        let is_same = |view: &View| {
            Some((view.is_well_typed || !was_well_typed) && binding_structure(view) == structure)
        };
        if trial.ask(main, &target.root, is_same) != Some(true) {
            return Err(RequestError(format!("`{new}` would clash with another name in {}", main.display())));
        }
    }
    Ok(WorkspaceEdit::new(changes.into_iter().collect()))
}
