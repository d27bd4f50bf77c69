//! Completion of names in scope, a module's items and a record's fields.

use std::collections::BTreeMap;

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionParams, CompletionResponse, CompletionTriggerKind,
    Documentation,
};
use rpcc_frontend::core::Builtin;
use rpcc_frontend::query::{self, Declaration, NameKind};
use rpcc_frontend::syntax::{self, Token, TokenKind};
use rpcc_frontend::{Span, library};

use crate::positions::Lines;
use crate::workspace::{Workspace, with_byte_order_mark};

/// Stands for the word at the cursor, which may be missing or reserved, so that `List.` and `f (` parse.
const STAND_IN: &str = "x'";

fn continues_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'')
}

fn is_in_comment_or_string(text: &str, offset: usize) -> bool {
    let (lexed, offset) = (syntax::lex_alone(text), offset as u32);
    // A string that is not yet closed is an invalid token, which runs to the end of the text.
    let is_inside = |token: &Token| match token.kind {
        kind if kind.is_text() => offset < token.span.end,
        TokenKind::Int => offset < token.span.end && text[token.span.range()].starts_with('\''),
        _ => text[token.span.range()].starts_with('"'),
    };
    lexed.comments.iter().any(|comment| comment.start < offset && offset <= comment.end)
        || lexed.tokens.iter().rfind(|token| token.span.start < offset).is_some_and(is_inside)
}

pub fn complete(workspace: &Workspace, params: &CompletionParams) -> Option<CompletionResponse> {
    let place = &params.text_document_position;
    let document = workspace.document(&place.text_document.uri)?;
    let (before, after) = document.text.split_at(Lines::new(&document.text).offset(place.position));
    if is_in_comment_or_string(&document.text, before.len()) {
        return Some(CompletionResponse::Array(Vec::new()));
    }
    // After the dot of `\x.`, a list that the user did not ask for would take the next Enter.
    let only_members = params
        .context
        .as_ref()
        .is_some_and(|context| context.trigger_kind == CompletionTriggerKind::TRIGGER_CHARACTER);
    let (lead, tail) = (before.trim_end_matches(continues_name), after.trim_start_matches(continues_name));
    let path = document.path.display().to_string();
    let candidates = |tail: &str, must_parse: bool| {
        let text = format!("{lead}{STAND_IN}{tail}");
        query::ask(
            &path,
            &with_byte_order_mark(&text),
            &mut workspace.project(&document.root),
            &workspace.options,
            |view| {
                let name = Span {
                    file: view.main,
                    start: lead.len() as u32,
                    end: (lead.len() + STAND_IN.len()) as u32,
                };
                (!must_parse || view.mention(name).is_some()).then(|| match view.members(name) {
                    members if members.is_empty() && !only_members => {
                        view.visible(name).into_iter().map(item).chain(fixed_words()).collect()
                    }
                    members => members.into_iter().map(item).collect::<Vec<_>>(),
                })
            },
        )?
    };
    let items = candidates(tail, true).or_else(|| candidates(&finished_tail(lead, tail), false))?;
    let mut by_label = BTreeMap::new();
    for item in items.into_iter().filter(|item| item.label != STAND_IN) {
        by_label.entry(item.label.clone()).or_insert(item);
    }
    Some(CompletionResponse::Array(by_label.into_values().collect()))
}

/// The offsets of the lines that are not indented, and so likely start a definition.
fn definition_starts(text: &str) -> impl DoubleEndedIterator<Item = usize> {
    text.match_indices('\n')
        .map(|(at, _)| at + 1)
        .filter(|&start| text[start..].starts_with(char::is_alphabetic))
}

/// The lexer drops the code of a `\{` that is never closed, so one that is being typed is closed for it.
fn kinds_so_far(definition: &str) -> Vec<TokenKind> {
    let closed = syntax::lex_alone(&format!("{definition} }}\"")).tokens;
    let is_in_string = closed.iter().rev().nth(1).is_some_and(|last| last.kind == TokenKind::StringEnd);
    let tokens = if is_in_string { closed } else { syntax::lex_alone(definition).tokens };
    tokens
        .iter()
        .filter(|token| token.span.end as usize <= definition.len())
        .map(|token| token.kind)
        .collect()
}

/// What to put after the cursor so that the definition around it ends there, with the later ones kept.
fn finished_tail(lead: &str, tail: &str) -> String {
    use TokenKind::*;
    const BRANCHES: &str = " { _ => () }";
    let definition = &lead[definition_starts(lead).next_back().unwrap_or(0)..];
    let kinds = kinds_so_far(definition);
    let mut owed = Vec::new();
    for (index, &kind) in kinds.iter().enumerate() {
        match (kinds[..index].last(), kind) {
            (_, OpenParen) => owed.push(")"),
            (_, OpenBracket) => owed.push("]"),
            (_, StringStart) => owed.push("}\""),
            (Some(Do), OpenBrace) => owed.push("; () }"),
            (Some(Let), OpenBrace) => owed.extend([" end", "} ()"]),
            (_, OpenBrace) => {
                let holds_locations =
                    kinds[index + 1..].iter().find(|next| !next.is_location()) == Some(&CloseBrace);
                owed.pop_if(|last| *last == BRANCHES && !holds_locations);
                owed.push("}");
            }
            (_, If) => owed.push(" then ()"),
            (_, FatArrow) if owed.last() == Some(&" then ()") => drop(owed.pop()),
            (_, Case) => owed.push(BRANCHES),
            (_, CloseParen | CloseBracket | CloseBrace | End | Then | StringEnd) => drop(owed.pop()),
            _ => {}
        }
    }
    owed.reverse();
    format!("{};\n{}", owed.concat(), &tail[definition_starts(tail).next().unwrap_or(tail.len())..])
}

fn item(declaration: Declaration) -> CompletionItem {
    let kind = match declaration.sort {
        NameKind::Value if declaration.detail.contains("->") => CompletionItemKind::FUNCTION,
        NameKind::Value | NameKind::Local | NameKind::Test => CompletionItemKind::VARIABLE,
        NameKind::Field => CompletionItemKind::FIELD,
        NameKind::Constructor => CompletionItemKind::CONSTRUCTOR,
        NameKind::Type => CompletionItemKind::ENUM,
        NameKind::Module => CompletionItemKind::MODULE,
        NameKind::Variable => CompletionItemKind::TYPE_PARAMETER,
    };
    CompletionItem {
        label: declaration.name,
        kind: Some(kind),
        detail: Some(declaration.detail),
        documentation: Some(declaration.documentation)
            .filter(|text| !text.is_empty())
            .map(Documentation::String),
        ..CompletionItem::default()
    }
}

fn fixed_words() -> impl Iterator<Item = CompletionItem> {
    let modules = library::MODULES.iter().map(|module| (module.0, CompletionItemKind::MODULE));
    let types = Builtin::ALL.into_iter().map(|builtin| (builtin.name(), CompletionItemKind::ENUM));
    let keywords = syntax::KEYWORDS.iter().map(|&word| (word, CompletionItemKind::KEYWORD));
    let word = |(word, kind): (&str, _)| CompletionItem {
        label: word.to_owned(),
        kind: Some(kind),
        ..CompletionItem::default()
    };
    modules.chain(types).chain(keywords).map(word)
}
