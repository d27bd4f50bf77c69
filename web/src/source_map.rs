//! A source map (version 3) with one segment for each line of the script.
//!
//! It names the source files but does not hold their text, which has the server's code in it.

use rpcc_frontend::{FileId, Sources};
use serde_json::json;

use crate::syntax::Line;

pub fn write(lines: &[Line], sources: &Sources) -> String {
    let mut files: Vec<FileId> = Vec::new();
    let mut mappings = String::new();
    let mut previous = [0; 3];
    for line in lines {
        if let Some(span) = line.span {
            let file = files.iter().position(|&file| file == span.file).unwrap_or_else(|| {
                files.push(span.file);
                files.len() - 1
            });
            let (row, column) = sources.line_and_column(span.file, span.start as usize);
            let place = [file, row - 1, column - 1].map(|number| number as i64);
            quantity(&mut mappings, 0);
            place.iter().zip(previous).for_each(|(now, before)| quantity(&mut mappings, now - before));
            previous = place;
        }
        mappings.push(';');
    }
    let paths: Vec<&str> = files.iter().map(|&file| sources.path(file)).collect();
    json!({"version": 3, "sources": paths, "names": [], "mappings": mappings}).to_string()
}

/// Base64 digits of five bits each, lowest first, with the sign as the lowest bit.
fn quantity(text: &mut String, number: i64) {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let mut rest = (number.unsigned_abs() as usize) << 1 | usize::from(number < 0);
    while rest >= 32 {
        text.push(DIGITS[32 | rest & 31].into());
        rest >>= 5;
    }
    text.push(DIGITS[rest].into());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_have_their_sign_and_continue_past_five_bits() {
        let mut text = String::new();
        [0, 1, -1, 15, 16, 123].into_iter().for_each(|number| quantity(&mut text, number));
        assert_eq!(text, "ACDegB2H");
    }
}
