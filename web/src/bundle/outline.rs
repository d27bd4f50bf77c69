//! What an ES module imports and exports, as far as its tokens tell.

use std::ops::Range;

use super::lexer::{self, Kind, Token};

#[derive(Debug, Default)]
pub struct Outline {
    /// In source order.
    pub imports: Vec<Import>,
    /// It may have a name too many, from a pattern. The page finds that out when it calls the name.
    pub exports: Vec<String>,
    /// It has neither `import` nor `export` statements, and assigns to `exports`.
    pub is_commonjs: bool,
}

#[derive(Debug)]
pub struct Import {
    pub specifier: String,
    /// That of the specifier, without its quotes.
    pub range: Range<usize>,
    pub kind: ImportKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ImportKind {
    /// `import { a } from "m"`, or `export { a } from "m"`.
    Names,
    /// `import "m"`
    Effect,
    /// `import("m")`
    Dynamic,
    /// `export * from "m"`
    ExportAll,
}

/// These start a statement, and so end a declaration that has no semicolon.
const STATEMENT_WORDS: [&str; 6] = [";", "export", "import", "const", "let", "var"];

impl Outline {
    pub fn of(source: &str) -> Outline {
        let start = source.len() - source.trim_start_matches('\u{feff}').len();
        let start =
            if source[start..].starts_with("#!") { source.find('\n').unwrap_or(source.len()) } else { start };
        let (tokens, mut outline, mut has_statement) =
            (lexer::tokens(&source[start..]), Outline::default(), false);
        for (index, token) in tokens.iter().enumerate().filter(|(_, token)| token.kind == Kind::Word) {
            let rest = &tokens[index + 1..];
            let import = match (token.text, text(rest, 0), text(rest, 2)) {
                ("import", "(", ")" | ",") => Some((rest[1], ImportKind::Dynamic)),
                ("import", "(" | ".", _) => None,
                ("import" | "export", ..) if token.depth == 0 => {
                    has_statement = true;
                    outline.statement(token.text, rest)
                }
                _ => None,
            };
            outline.imports.extend(import.and_then(|(literal, kind)| {
                let specifier = unquoted(literal.text).filter(|_| literal.kind == Kind::Literal)?;
                let start = specifier.as_ptr() as usize - source.as_ptr() as usize;
                Some(Import { specifier: specifier.to_owned(), range: start..start + specifier.len(), kind })
            }));
        }
        outline.is_commonjs = !has_statement && tokens.iter().any(|token| token.text == "exports");
        outline
    }

    /// Notes what the statement exports, and gives the literal of the module that it names.
    fn statement<'a>(&mut self, keyword: &str, rest: &[Token<'a>]) -> Option<(Token<'a>, ImportKind)> {
        let after_from = |at: usize| (text(rest, at) == "from").then(|| rest.get(at + 1).copied()).flatten();
        let mut export = |name: &str| self.exports.push(unquoted(name).unwrap_or(name).to_owned());
        match (keyword, text(rest, 0), text(rest, 1)) {
            ("import", ..) if rest.first()?.kind == Kind::Literal => {
                return Some((rest[0], ImportKind::Effect));
            }
            ("import", ..) => {
                let literal = rest.iter().find(|token| token.kind == Kind::Literal && token.depth == 0)?;
                return Some((*literal, ImportKind::Names));
            }
            (_, "*", "as") => {
                export(text(rest, 2));
                return Some((after_from(3)?, ImportKind::Names));
            }
            (_, "*", _) => return Some((after_from(1)?, ImportKind::ExportAll)),
            (_, "{", _) => {
                let end = rest.iter().position(|token| token.text == "}")?;
                let names = rest[1..end].split(|token| token.text == ",").filter_map(<[Token]>::last);
                names.for_each(|name| export(name.text));
                return Some((after_from(end + 1)?, ImportKind::Names));
            }
            (_, "const" | "let" | "var", _) => declared(&rest[1..]).for_each(export),
            (_, "default", _) => export("default"),
            _ => export(
                rest.iter().find(|token| !matches!(token.text, "async" | "function" | "class" | "*"))?.text,
            ),
        }
        None
    }
}

fn text<'a>(tokens: &[Token<'a>], index: usize) -> &'a str {
    tokens.get(index).map_or("", |token| token.text)
}

fn unquoted(literal: &str) -> Option<&str> {
    ['"', '\'', '`'].into_iter().find_map(|quote| literal.strip_prefix(quote)?.strip_suffix(quote))
}

/// The names on the left of each `=` in `a = 1, { b, c } = d;`.
fn declared<'a, 't>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = &'a str> + use<'a, 't> {
    let is_outer = |token: &Token, texts: &[&str]| {
        token.depth == 0 && token.kind != Kind::Member && texts.contains(&token.text)
    };
    let end = tokens.iter().position(|token| is_outer(token, &STATEMENT_WORDS)).unwrap_or(tokens.len());
    let declarators = tokens[..end].split(move |token| is_outer(token, &[","]));
    let patterns = declarators
        .flat_map(move |declarator| declarator.iter().take_while(move |token| !is_outer(token, &["="])));
    patterns.filter(|token| token.kind == Kind::Word).map(|token| token.text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_of_export_is_seen() {
        let source = r#"export const a = (x, y) => { let no, nor }, { b, ...c } = z
            export async function* d() {} export class E {} export default 1;
            export { f, no as g, no as "h i" }; export * as j from "./j.js"; export let k;"#;
        assert_eq!(
            Outline::of(source).exports,
            ["a", "b", "c", "d", "E", "default", "f", "g", "h i", "j", "k"]
        );
    }

    #[test]
    fn imports_are_seen_only_in_code() {
        let source = r#"#!/bin/it's
            import a,{"x" as b}from'one';import"two";export*from"three"; // import "no"
            if(a)/"/.test(b);x=i++/2;y="/";function f(){}/'/.test(`import "no" ${import("four")}`);
            o.import("no");import(name);import.meta.url;export{c}from"five""#;
        let imports = Outline::of(source).imports;
        assert!(imports.iter().all(|import| source[import.range.clone()] == import.specifier));
        let found: Vec<_> = imports.iter().map(|import| (&*import.specifier, import.kind)).collect();
        use ImportKind::*;
        assert_eq!(
            found,
            [("one", Names), ("two", Effect), ("three", ExportAll), ("four", Dynamic), ("five", Names)]
        );
    }

    #[test]
    fn a_text_that_stops_anywhere_has_an_outline() {
        let source =
            "import é from 'é';export * as a from `é${/é/}`;export{a as 'é'};export const{é}=import('é')";
        source.char_indices().for_each(|(end, _)| drop(Outline::of(&source[..end])));
        assert!(
            Outline::of("module.exports = 1").is_commonjs
                && !Outline::of("export const exports = 1").is_commonjs
        );
    }
}
