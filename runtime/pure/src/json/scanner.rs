//! Checks JSON text against RFC 8259, and lists its values in the order in which they start.
//!
//! `serde_json` will not do: it recurses on the nesting, and its errors would differ from a page's.

use std::borrow::Cow;
use std::fmt;

use super::tokens::{Extent, Token, Tokens};

#[derive(Debug, PartialEq)]
pub struct SyntaxError {
    line: usize,
    column: usize,
    expected: &'static str,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "invalid JSON at line {}, column {}: expected {}", self.line, self.column, self.expected)
    }
}

/// No fewer bytes than the tokens of this text will take.
pub fn size_bound(text: &str) -> usize {
    (1 + text.bytes().filter(|byte| matches!(byte, b',' | b':' | b'[' | b'{')).count()) * size_of::<Token>()
}

pub fn scan(text: &str) -> Result<Tokens<'_>, SyntaxError> {
    let mut scanner = Scanner { text, at: 0, tokens: Vec::new(), open: Vec::new() };
    scanner.skip("\u{feff}");
    match scanner.document() {
        Ok(()) => Ok(Tokens(scanner.tokens)),
        Err(expected) => {
            let before = &text[..scanner.at];
            let line_start = before.rfind('\n').map_or(0, |end| end + 1);
            let (line, column) = (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1);
            Err(SyntaxError { line, column, expected })
        }
    }
}

struct Scanner<'t> {
    text: &'t str,
    at: usize,
    tokens: Vec<Token<'t>>,
    /// The containers that have not been closed, each by its index and with its members so far.
    open: Vec<(usize, usize)>,
}

/// The error is what should have stood at the scanner's position.
type Scanned<T> = Result<T, &'static str>;

impl<'t> Scanner<'t> {
    fn document(&mut self) -> Scanned<()> {
        self.value()?;
        while let Some((container, members)) = self.open.pop() {
            let is_object = matches!(self.tokens[container], Token::Object(_));
            if self.punctuation(if is_object { "}" } else { "]" }) {
                let extent = Extent { members, end: self.tokens.len() };
                self.tokens[container] = if is_object { Token::Object(extent) } else { Token::Array(extent) };
                continue;
            }
            if members > 0 && !self.punctuation(",") {
                return Err(if is_object { "',' or '}'" } else { "',' or ']'" });
            }
            self.open.push((container, members + 1));
            if is_object {
                self.name()?;
            }
            self.value()?;
        }
        self.skip_space();
        if self.at == self.text.len() { Ok(()) } else { Err("the end of the text") }
    }

    fn name(&mut self) -> Scanned<()> {
        if !self.punctuation("\"") {
            return Err("a field name");
        }
        let name = self.string()?;
        self.tokens.push(Token::String(name));
        if self.punctuation(":") { Ok(()) } else { Err("':'") }
    }

    fn value(&mut self) -> Scanned<()> {
        self.skip_space();
        let token = match self.peek() {
            Some(b'-' | b'0'..=b'9') => Token::Number(self.number()?),
            _ if self.skip("\"") => Token::String(self.string()?),
            _ if self.skip("[") => Token::Array(Extent::default()),
            _ if self.skip("{") => Token::Object(Extent::default()),
            _ if self.skip("true") => Token::Bool(true),
            _ if self.skip("false") => Token::Bool(false),
            _ if self.skip("null") => Token::Null,
            _ => return Err("a value"),
        };
        if matches!(token, Token::Array(_) | Token::Object(_)) {
            self.open.push((self.tokens.len(), 0));
        }
        self.tokens.push(token);
        Ok(())
    }

    fn number(&mut self) -> Scanned<&'t str> {
        let start = self.at;
        self.skip("-");
        if !self.skip("0") {
            self.digits()?;
        }
        if self.skip(".") {
            self.digits()?;
        }
        if ["e+", "e-", "e", "E+", "E-", "E"].iter().any(|marker| self.skip(marker)) {
            self.digits()?;
        }
        Ok(&self.text[start..self.at])
    }

    fn digits(&mut self) -> Scanned<()> {
        if self.take_while(|byte| byte.is_ascii_digit()).is_empty() { Err("a digit") } else { Ok(()) }
    }

    /// Reads from after the opening quote.
    fn string(&mut self) -> Scanned<Cow<'t, str>> {
        let is_plain = |byte| byte >= b' ' && byte != b'"' && byte != b'\\';
        let mut string = Cow::Borrowed(self.take_while(is_plain));
        while self.peek() == Some(b'\\') {
            let mut units = Vec::new();
            while self.skip("\\") {
                units.push(self.escape()?);
            }
            string.to_mut().push_str(&String::from_utf16_lossy(&units));
            string.to_mut().push_str(self.take_while(is_plain));
        }
        if self.skip("\"") { Ok(string) } else { Err("a closing quote") }
    }

    fn escape(&mut self) -> Scanned<u16> {
        let unit = match self.peek() {
            Some(b'u') => {
                self.at += 1;
                let digits = self.text.as_bytes()[self.at..].first_chunk::<4>().ok_or("four hex digits")?;
                let unit = digits
                    .iter()
                    .try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as u16));
                return unit.inspect(|_| self.at += 4).ok_or("four hex digits");
            }
            Some(byte @ (b'"' | b'\\' | b'/')) => byte,
            Some(b'b') => 0x08,
            Some(b'f') => 0x0c,
            Some(b'n') => b'\n',
            Some(b'r') => b'\r',
            Some(b't') => b'\t',
            _ => return Err("an escape"),
        };
        self.at += 1;
        Ok(unit.into())
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn skip(&mut self, word: &str) -> bool {
        let is_there = self.text.as_bytes()[self.at..].starts_with(word.as_bytes());
        self.at += if is_there { word.len() } else { 0 };
        is_there
    }

    /// `wanted` gives one answer for all bytes past ASCII, so this stops between characters.
    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'t str {
        let start = self.at;
        self.at += self.text.as_bytes()[start..].iter().take_while(|&&byte| wanted(byte)).count();
        &self.text[start..self.at]
    }

    fn skip_space(&mut self) {
        self.take_while(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'));
    }

    fn punctuation(&mut self, mark: &str) -> bool {
        self.skip_space();
        self.skip(mark)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn an_error_has_its_line_and_column() {
        let error = scan("[1,\n \"é\" 2]").unwrap_err();
        assert_eq!(error.to_string(), "invalid JSON at line 2, column 6: expected ',' or ']'");
    }

    #[test]
    fn surrogates_pair_up_or_are_replaced() {
        assert_eq!(
            scan(r#""\ud83d\ude00 \ud83d\n""#).unwrap().0,
            [Token::String("\u{1f600} \u{fffd}\n".into())]
        );
    }

    #[test]
    fn nesting_takes_no_stack() {
        let text = "[".repeat(1_000_000) + &"]".repeat(1_000_000);
        assert_eq!(scan(&text).unwrap()[0], Token::Array(Extent { members: 1, end: 1_000_000 }));
    }

    /// Separated by bars.
    const PIECES: &str =
        "[|]|{|}|,|:|\"|\"a\"|\"a\":|\\|\\u00e9|\\n|u|é|0|1|-|.|e|+| |\n|null|true|fals|[1,2]|{\"b\":[]}";

    proptest! {
        #![proptest_config(ProptestConfig { cases: 30_000, rng_seed: RngSeed::Fixed(8259), ..ProptestConfig::default() })]

        #[test]
        fn it_accepts_what_another_parser_accepts(pieces in prop::collection::vec(prop::sample::select(PIECES.split('|').collect::<Vec<_>>()), 0..7)) {
            let text = pieces.concat();
            let tokens = scan(&text);
            prop_assert_eq!(tokens.is_ok(), serde_json::from_str::<serde::de::IgnoredAny>(&text).is_ok(), "{}", text);
            prop_assert!(size_of_val(&tokens.unwrap_or_default().0[..]) <= size_bound(&text));
        }
    }
}
