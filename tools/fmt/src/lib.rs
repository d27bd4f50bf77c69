//! Lays source out in the one style.
//!
//! Guarantees: the result has the same tokens and the same comments in the same order, bar the optional
//! last `;` or `,` of a list, and formatting it again changes nothing. Of the old layout, only blank lines,
//! which comments stand alone, and the kind of line end are kept.
//! Must not know: files, or what any name means.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

mod cursor;
mod expressions;
mod items;
mod layout;
mod runs;

use rpcc_frontend::report::{self, Reports};
use rpcc_frontend::syntax::{self, Lexed, TokenKind};
use rpcc_frontend::{Diagnostic, Options, Sources};

use self::cursor::Formatter;

#[derive(Debug)]
pub enum FormatError {
    /// The file cannot be decoded or does not parse.
    Syntax { sources: Sources, diagnostics: Vec<Diagnostic> },
    /// The formatter has a bug: its result would not have been the same program.
    WouldChangeProgram,
}

impl std::fmt::Display for FormatError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Syntax { sources, diagnostics } => diagnostics
                .iter()
                .try_for_each(|diagnostic| f.write_str(&report::render(sources, diagnostic, false))),
            Self::WouldChangeProgram => {
                f.write_str("formatting would change the program, which is a bug in rpcc")
            }
        }
    }
}

impl std::error::Error for FormatError {}

pub fn format(source: &str) -> Result<String, FormatError> {
    format_file("<source>", source.as_bytes(), &Options::default())
}

/// Takes any encoding that the compiler does. `path` is for diagnostics.
pub fn format_file(path: &str, bytes: &[u8], options: &Options) -> Result<String, FormatError> {
    options.with_stack(|| {
        let (mut sources, mut reports) = (Sources::default(), Reports::default());
        let file = syntax::decode(path, bytes, options, &mut sources, &mut reports);
        let parsed = file.map(|file| (file, syntax::parse_alone(&sources, file, options, &mut reports)));
        let Some((file, module)) = parsed.filter(|_| !reports.has_errors()) else {
            let diagnostics = reports.finish().into_iter().map(|report| report.diagnostic).collect();
            return Err(FormatError::Syntax { sources, diagnostics });
        };
        let text = sources.text(file);
        let lexed = syntax::lex(file, text, &mut reports);
        let mut formatter = Formatter::new(text, &lexed);
        formatter.module(&module);
        let mut formatted = formatter.finish();
        if text.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r')) {
            formatted = formatted.replace('\n', "\r\n");
        }
        let relexed = syntax::lex(file, &formatted, &mut reports);
        let is_same = !reports.has_errors()
            && significant_text(text, &lexed).eq(significant_text(&formatted, &relexed));
        if is_same { Ok(formatted) } else { Err(FormatError::WouldChangeProgram) }
    })
}

/// The lines of the tokens that matter, and then those of the comments.
fn significant_text<'a>(text: &'a str, lexed: &'a Lexed) -> impl Iterator<Item = &'a str> {
    use TokenKind::{CloseBrace, CloseBracket, Comma, EndOfFile, Semicolon};
    let pairs = lexed.tokens.windows(2);
    let tokens = pairs.filter(|pair| {
        !matches!((pair[0].kind, pair[1].kind), (Semicolon | Comma, CloseBrace | CloseBracket | EndOfFile))
    });
    let comments = lexed.comments.iter().map(|comment| text[comment.range()].trim_end());
    tokens.flat_map(|pair| text[pair[0].span.range()].lines()).chain(comments)
}
