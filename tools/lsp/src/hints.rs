//! Marks each application that crosses the network.

use lsp_types::{InlayHint, InlayHintLabel, InlayHintParams, InlayHintTooltip};
use rpcc_frontend::query::{Crossing, Site};

use crate::workspace::Workspace;

/// "on the server", or "at `l`".
pub fn place(site: &Site) -> String {
    match site {
        Site::Tier(tier) => format!("on the {tier}"),
        Site::Variable(name) => format!("at `{name}`"),
    }
}

pub fn explain(Crossing { from, to, .. }: &Crossing) -> String {
    match (from, to) {
        (Site::Tier(from), Site::Tier(to)) => format!("This call goes from the {from} to the {to}."),
        _ => format!(
            "This call is made {} and runs {}: whether it is remote depends on the instance.",
            place(from),
            place(to)
        ),
    }
}

fn label(crossing: &Crossing) -> String {
    match (&crossing.from, &crossing.to) {
        (Site::Tier(_), Site::Tier(to)) => format!("→ {to}"),
        (Site::Variable(from), Site::Tier(to)) => format!("→ {to}? depends on {from}"),
        (_, Site::Variable(to)) => format!("→ depends on {to}"),
    }
}

pub fn crossings(workspace: &Workspace, params: &InlayHintParams) -> Option<Vec<InlayHint>> {
    let document = workspace.document(&params.text_document.uri)?;
    workspace.ask(&document.path, &document.root, |view| {
        let mut locator = workspace.locator(view.sources);
        let hint = |crossing: Crossing| InlayHint {
            position: locator.range(crossing.function).end,
            label: InlayHintLabel::String(label(&crossing)),
            tooltip: Some(InlayHintTooltip::String(explain(&crossing))),
            padding_left: Some(true),
            padding_right: None,
            kind: None,
            text_edits: None,
            data: None,
        };
        let wanted = params.range.start..=params.range.end;
        Some(view.crossings().into_iter().map(hint).filter(|hint| wanted.contains(&hint.position)).collect())
    })
}
