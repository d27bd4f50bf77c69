//! The outline of a file, and the search for a name in a project.

use std::collections::BTreeMap;

use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, SymbolInformation, SymbolKind,
    WorkspaceSymbolParams, WorkspaceSymbolResponse,
};
use rpcc_frontend::query::{Declaration, NameKind, View};

use crate::capabilities::Client;
use crate::workspace::{Locator, Workspace};

/// Each declaration, followed by its parts.
pub fn flattened(declarations: Vec<Declaration>) -> Vec<Declaration> {
    let with_parts = |mut declaration: Declaration| {
        let parts = flattened(std::mem::take(&mut declaration.parts));
        [declaration].into_iter().chain(parts)
    };
    declarations.into_iter().flat_map(with_parts).collect()
}

fn symbol_kind(declaration: &Declaration) -> SymbolKind {
    match declaration.sort {
        NameKind::Value | NameKind::Local if declaration.detail.contains("->") => SymbolKind::FUNCTION,
        NameKind::Value | NameKind::Local => SymbolKind::VARIABLE,
        NameKind::Test => SymbolKind::FUNCTION,
        NameKind::Field => SymbolKind::FIELD,
        NameKind::Constructor => SymbolKind::CONSTRUCTOR,
        NameKind::Type => SymbolKind::ENUM,
        NameKind::Module => SymbolKind::MODULE,
        NameKind::Variable => SymbolKind::TYPE_PARAMETER,
    }
}

#[expect(deprecated, reason = "the protocol's struct has a deprecated field, which must still be given")]
fn symbol(declaration: Declaration, locator: &mut Locator) -> DocumentSymbol {
    DocumentSymbol {
        kind: symbol_kind(&declaration),
        name: declaration.name,
        detail: (declaration.sort == NameKind::Value).then_some(declaration.detail),
        range: locator.range(declaration.extent),
        selection_range: locator.range(declaration.span),
        children: Some(declaration.parts.into_iter().map(|part| symbol(part, locator)).collect()),
        tags: None,
        deprecated: None,
    }
}

#[expect(deprecated, reason = "the protocol's struct has a deprecated field, which must still be given")]
fn flat_symbols(workspace: &Workspace, view: &View) -> Vec<SymbolInformation> {
    let mut locator = workspace.locator(view.sources);
    let symbol = |declaration: Declaration| {
        Some(SymbolInformation {
            kind: symbol_kind(&declaration),
            location: locator.location(declaration.span)?,
            name: declaration.name,
            tags: None,
            deprecated: None,
            container_name: None,
        })
    };
    flattened(view.declarations(view.main)).into_iter().filter_map(symbol).collect()
}

pub fn outline(
    workspace: &Workspace,
    client: &Client,
    params: &DocumentSymbolParams,
) -> Option<DocumentSymbolResponse> {
    let document = workspace.document(&params.text_document.uri)?;
    workspace.ask(&document.path, &document.root, |view| {
        if !client.nests_symbols {
            return Some(DocumentSymbolResponse::Flat(flat_symbols(workspace, view)));
        }
        let mut locator = workspace.locator(view.sources);
        let symbols =
            view.declarations(view.main).into_iter().map(|declaration| symbol(declaration, &mut locator));
        Some(DocumentSymbolResponse::Nested(symbols.collect()))
    })
}

/// Looks through the projects of the open documents.
pub fn search(workspace: &Workspace, params: &WorkspaceSymbolParams) -> WorkspaceSymbolResponse {
    let mut roots = BTreeMap::new();
    for document in workspace.documents.values().filter(|document| !document.is_library()) {
        if !roots.contains_key(&document.path) {
            roots.extend(
                workspace.files_in(&document.root, true).into_iter().map(|file| (file, &document.root)),
            );
        }
    }
    let symbols = roots
        .iter()
        .filter_map(|(file, root)| workspace.ask(file, root, |view| Some(flat_symbols(workspace, view))));
    let wanted = params.query.to_lowercase();
    WorkspaceSymbolResponse::Flat(
        symbols.flatten().filter(|symbol| symbol.name.to_lowercase().contains(&wanted)).collect(),
    )
}
