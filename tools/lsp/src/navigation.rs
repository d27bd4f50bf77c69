//! Hover, definitions and references.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lsp_types::{
    GotoDefinitionParams, GotoDefinitionResponse, Hover, HoverContents, HoverParams, Location, MarkupContent,
    MarkupKind, ReferenceParams, TextDocumentPositionParams,
};
use rpcc_frontend::Span;
use rpcc_frontend::query::{NameKind, Occurrence, View};
use rpcc_project::is_importable;

use crate::capabilities::Client;
use crate::error::RequestError;
use crate::hints;
use crate::library::LibraryCopies;
use crate::positions::uri_of;
use crate::symbols::flattened;
use crate::workspace::Workspace;

/// The name under the cursor, or just before it. In `User { name }` that is the variable, not the field.
pub fn occurrence_at(view: &View, cursor: Span) -> Option<Occurrence> {
    view.occurrences().into_iter().rfind(|occurrence| occurrence.span.contains(cursor))
}

pub fn hover(workspace: &Workspace, client: &Client, params: &HoverParams) -> Option<Hover> {
    workspace.ask_at(&params.text_document_position_params, |view, cursor| {
        let Occurrence { span, sort, definition } = occurrence_at(view, cursor)?;
        let declaration =
            flattened(view.declarations(definition.file)).into_iter().find(|found| found.span == definition);
        let mention = view.mention(span).filter(|_| sort != NameKind::Constructor);
        let heading = match (&mention, &declaration) {
            (Some(mention), _) => format!("{} : {}", view.sources.snippet(span), mention.ty),
            (None, declaration) => declaration.as_ref()?.detail.clone(),
        };
        let (kind, mut paragraphs) = match client.reads_markdown {
            true => (MarkupKind::Markdown, vec![format!("```rl\n{heading}\n```")]),
            false => (MarkupKind::PlainText, vec![heading]),
        };
        if let Some(mention) = mention {
            let runs =
                mention.runs.map(|site| format!("It runs {}. ", hints::place(&site))).unwrap_or_default();
            let is_own_definition = sort == NameKind::Value && span == definition;
            let around = if is_own_definition {
                String::new()
            } else {
                format!("The code here runs {}.", hints::place(&mention.around))
            };
            paragraphs.push(format!("{runs}{around}").trim_end().to_owned());
        }
        paragraphs.extend(
            view.crossings().iter().filter(|crossing| crossing.function.end == span.end).map(hints::explain),
        );
        paragraphs.extend(declaration.map(|declaration| declaration.documentation));
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        let contents = MarkupContent { kind, value: paragraphs.join("\n\n") };
        Some(Hover {
            contents: HoverContents::Markup(contents),
            range: Some(workspace.locator(view.sources).range(span)),
        })
    })
}

pub fn definition(
    workspace: &Workspace,
    library: &mut LibraryCopies,
    params: &GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>, RequestError> {
    let location = workspace.ask_at(&params.text_document_position_params, |view, cursor| {
        let (span, mut locator) = (occurrence_at(view, cursor)?.definition, workspace.locator(view.sources));
        if !view.sources.is_library(span.file) {
            return locator.location(span).map(Ok);
        }
        match library.path(view.sources, span.file) {
            Ok(path) => Some(Ok(Location::new(uri_of(&path)?, locator.range(span)))),
            Err(error) => {
                Some(Err(RequestError(format!("cannot copy the library to a temporary file: {error}"))))
            }
        }
    });
    Ok(location.transpose()?.map(Into::into))
}

/// A definition, told in a way that holds from one check to the next.
pub struct Target {
    pub name: String,
    pub sort: NameKind,
    pub path: PathBuf,
    pub offset: u32,
    pub in_library: bool,
    pub in_package: bool,
    pub root: PathBuf,
    /// The files to check in order to find all its occurrences.
    pub mains: BTreeSet<PathBuf>,
}

impl Target {
    pub fn at(workspace: &Workspace, place: &TextDocumentPositionParams) -> Option<Target> {
        let document = workspace.document(&place.text_document.uri)?;
        workspace.ask_at(place, |view, cursor| {
            let Occurrence { span, sort, definition } = occurrence_at(view, cursor)?;
            let name = view.sources.snippet(span).rsplit('.').next()?.to_owned();
            let path = PathBuf::from(view.sources.path(definition.file));
            let is_shared = !matches!(sort, NameKind::Local | NameKind::Variable) && is_importable(&path);
            let mut mains =
                if is_shared { workspace.files_in(&document.root, true) } else { BTreeSet::new() };
            mains.retain(|file| workspace.mentions(file, &name));
            mains.insert(document.path.clone());
            let in_library = view.sources.is_library(definition.file) || document.is_library();
            let (in_package, root) = (view.sources.package(definition.file).is_some(), document.root.clone());
            Some(Target { name, sort, path, offset: definition.start, in_library, in_package, root, mains })
        })
    }

    pub fn is_meant_by(&self, view: &View, occurrence: &Occurrence) -> bool {
        let Occurrence { sort, definition, .. } = *occurrence;
        (sort, definition.start) == (self.sort, self.offset)
            && Path::new(view.sources.path(definition.file)) == self.path
    }
}

pub fn references(workspace: &Workspace, params: &ReferenceParams) -> Option<Vec<Location>> {
    let target = Target::at(workspace, &params.text_document_position)?;
    let mut found = BTreeMap::new();
    for main in &target.mains {
        workspace.ask(main, &target.root, |view| {
            let mut locator = workspace.locator(view.sources);
            for occurrence in
                view.occurrences().iter().filter(|occurrence| target.is_meant_by(view, occurrence))
            {
                if params.context.include_declaration || occurrence.span != occurrence.definition {
                    found.extend(
                        locator
                            .location(occurrence.span)
                            .map(|place| ((place.uri.to_string(), place.range.start), place)),
                    );
                }
            }
            Some(())
        });
    }
    Some(found.into_values().collect())
}
