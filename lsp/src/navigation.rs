//! Hover, definitions, references and symbols.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, GotoDefinitionParams,
    GotoDefinitionResponse, Hover, HoverContents, HoverParams, Location, MarkupContent, MarkupKind, OneOf,
    ReferenceParams, SymbolKind, TextDocumentPositionParams, WorkspaceSymbol, WorkspaceSymbolParams,
    WorkspaceSymbolResponse,
};
use rpcc_frontend::Span;
use rpcc_frontend::query::{Declaration, Occurrence, Sort, View};

use crate::hints;
use crate::workspace::{Locator, Workspace, is_importable};

/// The name under the cursor, or just before it. In `User { name }` that is the variable, not the field.
pub fn occurrence_at(view: &View, cursor: Span) -> Option<Occurrence> {
    view.occurrences().into_iter().rfind(|occurrence| occurrence.span.contains(cursor))
}

fn flattened(declarations: Vec<Declaration>) -> Vec<Declaration> {
    let with_parts = |mut declaration: Declaration| {
        let parts = flattened(std::mem::take(&mut declaration.parts));
        [declaration].into_iter().chain(parts)
    };
    declarations.into_iter().flat_map(with_parts).collect()
}

pub fn hover(workspace: &Workspace, params: &HoverParams) -> Option<Hover> {
    workspace.ask_at(&params.text_document_position_params, |view, cursor| {
        let Occurrence { span, sort, definition } = occurrence_at(view, cursor)?;
        let declaration =
            flattened(view.declarations(definition.file)).into_iter().find(|found| found.span == definition);
        let mention = view.mention(span).filter(|_| sort != Sort::Constructor);
        let heading = match (&mention, &declaration) {
            (Some(mention), _) => format!("{} : {}", view.sources.snippet(span), mention.ty),
            (None, declaration) => declaration.as_ref()?.detail.clone(),
        };
        let mut paragraphs = vec![format!("```rl\n{heading}\n```")];
        if let Some(mention) = mention {
            let runs =
                mention.runs.map(|site| format!("It runs {}. ", hints::place(&site))).unwrap_or_default();
            let is_own_definition = sort == Sort::Value && span == definition;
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
        let contents = MarkupContent { kind: MarkupKind::Markdown, value: paragraphs.join("\n\n") };
        Some(Hover {
            contents: HoverContents::Markup(contents),
            range: Some(workspace.locator(view.sources).range(span)),
        })
    })
}

pub fn definition(workspace: &Workspace, params: &GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
    workspace.ask_at(&params.text_document_position_params, |view, cursor| {
        workspace.locator(view.sources).location(occurrence_at(view, cursor)?.definition).map(Into::into)
    })
}

/// A definition, told in a way that holds from one check to the next.
pub struct Target {
    pub name: String,
    pub sort: Sort,
    pub path: PathBuf,
    pub offset: u32,
    pub in_library: bool,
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
            let is_shared = !matches!(sort, Sort::Local | Sort::Variable) && is_importable(&path);
            let mut mains =
                if is_shared { workspace.files_in(&document.root, true) } else { BTreeSet::new() };
            mains.retain(|file| workspace.mentions(file, &name));
            mains.insert(document.path.clone());
            let (in_library, root) = (view.sources.is_library(definition.file), document.root.clone());
            Some(Target { name, sort, path, offset: definition.start, in_library, root, mains })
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

fn symbol_kind(declaration: &Declaration) -> SymbolKind {
    match declaration.sort {
        Sort::Value | Sort::Local if declaration.detail.contains("->") => SymbolKind::FUNCTION,
        Sort::Value | Sort::Local => SymbolKind::VARIABLE,
        Sort::Field => SymbolKind::FIELD,
        Sort::Constructor => SymbolKind::CONSTRUCTOR,
        Sort::Type => SymbolKind::ENUM,
        Sort::Module => SymbolKind::MODULE,
        Sort::Variable => SymbolKind::TYPE_PARAMETER,
    }
}

#[expect(deprecated, reason = "the protocol's struct has a deprecated field, which must still be given")]
fn symbol(declaration: Declaration, locator: &mut Locator) -> DocumentSymbol {
    DocumentSymbol {
        kind: symbol_kind(&declaration),
        name: declaration.name,
        detail: (declaration.sort == Sort::Value).then_some(declaration.detail),
        range: locator.range(declaration.extent),
        selection_range: locator.range(declaration.span),
        children: Some(declaration.parts.into_iter().map(|part| symbol(part, locator)).collect()),
        tags: None,
        deprecated: None,
    }
}

pub fn outline(workspace: &Workspace, params: &DocumentSymbolParams) -> Option<DocumentSymbolResponse> {
    let document = workspace.document(&params.text_document.uri)?;
    workspace.ask(&document.path, &document.root, |view| {
        let mut locator = workspace.locator(view.sources);
        let symbols =
            view.declarations(view.main).into_iter().map(|declaration| symbol(declaration, &mut locator));
        Some(DocumentSymbolResponse::Nested(symbols.collect()))
    })
}

/// Looks through the projects of the open documents.
pub fn search(workspace: &Workspace, params: &WorkspaceSymbolParams) -> WorkspaceSymbolResponse {
    let wanted = params.query.to_lowercase();
    let roots: BTreeSet<&PathBuf> = workspace.documents.values().map(|document| &document.root).collect();
    let files = roots
        .into_iter()
        .flat_map(|root| workspace.files_in(root, true).into_iter().map(move |file| (file, root)));
    let symbols = |(file, root): (PathBuf, &PathBuf)| {
        workspace.ask(&file, root, |view| {
            let mut locator = workspace.locator(view.sources);
            let symbol = |declaration: Declaration| {
                let (kind, location) =
                    (symbol_kind(&declaration), OneOf::Left(locator.location(declaration.span)?));
                Some(WorkspaceSymbol {
                    name: declaration.name,
                    kind,
                    location,
                    tags: None,
                    container_name: None,
                    data: None,
                })
            };
            let declarations = flattened(view.declarations(view.main)).into_iter();
            Some(Vec::from_iter(
                declarations.filter(|found| found.name.to_lowercase().contains(&wanted)).filter_map(symbol),
            ))
        })
    };
    WorkspaceSymbolResponse::Nested(
        BTreeMap::from_iter(files).into_iter().filter_map(symbols).flatten().collect(),
    )
}
