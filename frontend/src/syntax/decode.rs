//! Turns a file's bytes into text. This is the only place that knows about encodings.

use super::error::SyntaxError;
use crate::report::Reports;
use crate::{FileId, Options, Sources, Span};

/// Adds the file to `sources`, unless it is too large or in no encoding that can be told for sure.
pub fn decode(
    path: &str,
    bytes: &[u8],
    options: &Options,
    sources: &mut Sources,
    reports: &mut Reports,
) -> Option<FileId> {
    // Spans hold 32-bit offsets, and UTF-16 grows by half when it becomes UTF-8.
    let limit = options.max_source_bytes.min(u32::MAX as usize / 2);
    let (text, fault) = match bytes {
        _ if bytes.len() > limit => (String::new(), Some((0, SyntaxError::FileTooLarge { limit }))),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => (String::new(), Some((0, SyntaxError::Utf32))),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0, _, ..] | [_, 0, ..] => (String::new(), Some((0, SyntaxError::ZeroBytes))),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => utf8(rest),
    };
    let file = sources.add(path.to_owned(), with_line_feeds(text));
    let Some((offset, error)) = fault else { return Some(file) };
    let end = sources.text(file).ceil_char_boundary(offset + 1);
    reports.push(error.at(Span { file, start: offset as u32, end: end as u32 }));
    None
}

type Decoded = (String, Option<(usize, SyntaxError)>);

fn utf8(bytes: &[u8]) -> Decoded {
    let fault = std::str::from_utf8(bytes).err().map(|error| error.valid_up_to());
    (
        String::from_utf8_lossy(bytes).into_owned(),
        fault.map(|at| (at, SyntaxError::NotUtf8 { byte: bytes[at] })),
    )
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (pairs, odd) = bytes.as_chunks();
    let decoded = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok);
    let mut text = String::new();
    let mut fault = None;
    for character in decoded.chain(odd.iter().map(|_| None)) {
        if character.is_none() {
            fault.get_or_insert((text.len(), SyntaxError::BrokenUtf16));
        }
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    (text, fault)
}

/// Makes a carriage return that ends a line by itself a line feed, which moves no offset.
fn with_line_feeds(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    text.split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n")
}
