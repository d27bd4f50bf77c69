//! The tokens of one line of the complete form.

use std::str::Chars;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// Without its backquotes, if it had any.
    Name(&'a str),
    Int(i64),
    Float(f64),
    String(String),
    Symbol(&'a str),
}

/// Each comes before those that it starts with.
const SYMBOLS: &[&str] = &[
    "->", "=>", ":=", "==", "!=", "<=", ">=", "++", "(", ")", "[", "]", "{", "}", ",", ";", ":", "=", ".",
    "@", "|", "?", "+", "-", "*", "/", "%", "<", ">",
];

/// How many bytes at the start of `text` are a name that needs no backquotes.
fn name_length(text: &str) -> usize {
    let is_part = |(at, c): (usize, char)| {
        let next = text[at + c.len_utf8()..].chars().next();
        match c {
            '%' | '#' | '$' | '^' => next.is_some_and(char::is_alphanumeric),
            // Before a digit it takes a field.
            '.' => at > 0 && next.is_some_and(char::is_alphabetic),
            _ => c.is_alphabetic() || c == '_' || (at > 0 && (c.is_alphanumeric() || c == '\'')),
        }
    };
    text.char_indices().find(|&part| !is_part(part)).map_or(text.len(), |(at, _)| at)
}

pub(super) fn quoted(name: &str) -> String {
    if !name.is_empty() && name_length(name) == name.len() { name.into() } else { format!("`{name}`") }
}

/// The error is the text from where no token starts.
pub(super) fn tokens(line: &str) -> Result<Vec<Token<'_>>, &str> {
    let (mut tokens, mut rest) = (Vec::new(), line.trim());
    while !rest.is_empty() && !rest.starts_with("//") {
        let (token, after) = token(rest).ok_or(rest)?;
        tokens.push(token);
        rest = after.trim_start();
    }
    Ok(tokens)
}

fn token(text: &str) -> Option<(Token<'_>, &str)> {
    if let Some(inside) = text.strip_prefix('`') {
        return inside.split_once('`').map(|(name, rest)| (Token::Name(name), rest));
    }
    if let Some(inside) = text.strip_prefix('"') {
        return string(inside.chars());
    }
    let digits = text.strip_prefix('-').unwrap_or(text);
    if digits.starts_with(|c: char| c.is_ascii_digit()) {
        let after = digits.trim_start_matches(|c: char| c.is_ascii_digit() || matches!(c, '.' | 'e' | '-'));
        let number = &text[..text.len() - after.len()];
        let token = if number.contains(['.', 'e']) {
            Token::Float(number.parse().ok()?)
        } else {
            Token::Int(number.parse().ok()?)
        };
        return Some((token, after));
    }
    match text.split_at(name_length(text)) {
        ("", _) => {
            SYMBOLS.iter().find_map(|symbol| Some((Token::Symbol(symbol), text.strip_prefix(symbol)?)))
        }
        (name, rest) => Some((Token::Name(name), rest)),
    }
}

/// The rest of a string, with the escapes of Rust's `{:?}`.
fn string(mut chars: Chars<'_>) -> Option<(Token<'_>, &str)> {
    let mut text = String::new();
    loop {
        text.push(match chars.next()? {
            '"' => return Some((Token::String(text), chars.as_str())),
            '\\' => match chars.next()? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                '0' => '\0',
                'u' => {
                    let (digits, rest) = chars.as_str().strip_prefix('{')?.split_once('}')?;
                    chars = rest.chars();
                    char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
                }
                c @ ('\\' | '"') => c,
                _ => return None,
            },
            c => c,
        });
    }
}
