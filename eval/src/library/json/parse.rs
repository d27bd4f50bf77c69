//! From JSON text to a tree, kept flat so that nothing recurses on it.
//!
//! `serde_json` would not do: it recurses, refuses half of a surrogate pair, and words and places its errors in its
//! own way, while a program can read the error and must get the same one in every back end.

/// A value. Those inside it are indices into the same list of nodes.
pub enum Node<'t> {
    Null,
    Bool(bool),
    Number(&'t str),
    String(String),
    Array(Vec<usize>),
    Object(Vec<(String, usize)>),
}

/// The first node is the whole document.
pub fn parse(text: &str) -> Result<Vec<Node<'_>>, String> {
    let mut parser = Parser { rest: text.strip_prefix('\u{feff}').unwrap_or(text) };
    parser.document().map_err(|expected| {
        let before = &text[..text.len() - parser.rest.len()];
        let line = before.split('\n').count();
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        format!("invalid JSON at line {line}, column {column}: expected {expected}")
    })
}

struct Parser<'t> {
    rest: &'t str,
}

/// What should have stood at the start of the rest.
type Expected = &'static str;

impl<'t> Parser<'t> {
    fn document(&mut self) -> Result<Vec<Node<'t>>, Expected> {
        let mut nodes = vec![self.value()?];
        let mut open: Vec<usize> = Vec::new();
        loop {
            if matches!(nodes.last(), Some(Node::Array(_) | Node::Object(_))) {
                open.push(nodes.len() - 1);
            }
            let next = nodes.len();
            loop {
                self.skip_space();
                match open.last() {
                    None if self.rest.is_empty() => return Ok(nodes),
                    None => return Err("the end of the text"),
                    Some(&container) if self.start_member(&mut nodes[container], next)? => break,
                    Some(_) => open.pop(),
                };
            }
            nodes.push(self.value()?);
        }
    }

    /// Reads up to the container's next value, which will be node `next`, or past its end.
    fn start_member(&mut self, container: &mut Node, next: usize) -> Result<bool, Expected> {
        match container {
            Node::Array(_) if self.eat("]") => return Ok(false),
            Node::Object(_) if self.eat("}") => return Ok(false),
            Node::Array(items) if items.is_empty() || self.eat(",") => items.push(next),
            Node::Object(members) if members.is_empty() || self.eat(",") => {
                self.skip_space();
                self.expect("\"", "a field name")?;
                members.push((self.string()?, next));
                self.skip_space();
                self.expect(":", "':'")?;
            }
            Node::Array(_) => return Err("',' or ']'"),
            _ => return Err("',' or '}'"),
        }
        Ok(true)
    }

    /// A scalar, or the opening of a container.
    fn value(&mut self) -> Result<Node<'t>, Expected> {
        self.skip_space();
        Ok(match () {
            () if self.eat("null") => Node::Null,
            () if self.eat("true") => Node::Bool(true),
            () if self.eat("false") => Node::Bool(false),
            () if self.eat("[") => Node::Array(Vec::new()),
            () if self.eat("{") => Node::Object(Vec::new()),
            () if self.eat("\"") => Node::String(self.string()?),
            () if self.rest.starts_with(|first: char| first == '-' || first.is_ascii_digit()) => {
                Node::Number(self.number()?)
            }
            () => return Err("a value"),
        })
    }

    fn number(&mut self) -> Result<&'t str, Expected> {
        let start = self.rest;
        self.eat("-");
        if !self.eat("0") {
            self.digits()?;
        }
        if self.eat(".") {
            self.digits()?;
        }
        if self.eat("e") || self.eat("E") {
            let _ = self.eat("+") || self.eat("-");
            self.digits()?;
        }
        Ok(&start[..start.len() - self.rest.len()])
    }

    fn digits(&mut self) -> Result<(), Expected> {
        let after = self.rest.trim_start_matches(|character: char| character.is_ascii_digit());
        if std::mem::replace(&mut self.rest, after).len() == after.len() { Err("a digit") } else { Ok(()) }
    }

    /// Reads from after the opening quote. Half of a surrogate pair becomes U+FFFD.
    fn string(&mut self) -> Result<String, Expected> {
        let mut units = Vec::new();
        while !self.eat("\"") {
            if self.eat("\\") {
                units.push(self.escape()?);
                continue;
            }
            let character =
                self.rest.chars().next().filter(|&character| character >= ' ').ok_or("a closing quote")?;
            units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
            self.rest = &self.rest[character.len_utf8()..];
        }
        Ok(String::from_utf16_lossy(&units))
    }

    fn escape(&mut self) -> Result<u16, Expected> {
        if self.eat("u") {
            let digits =
                self.rest.get(..4).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
            let unit =
                digits.and_then(|digits| u16::from_str_radix(digits, 16).ok()).ok_or("four hex digits")?;
            self.rest = &self.rest[4..];
            return Ok(unit);
        }
        let escapes = [
            ("\"", b'"'),
            ("\\", b'\\'),
            ("/", b'/'),
            ("b", 8),
            ("f", 12),
            ("n", b'\n'),
            ("r", b'\r'),
            ("t", b'\t'),
        ];
        escapes
            .into_iter()
            .find(|(letter, _)| self.eat(letter))
            .map(|(_, unit)| unit.into())
            .ok_or("an escape")
    }

    fn skip_space(&mut self) {
        self.rest = self.rest.trim_start_matches([' ', '\t', '\n', '\r']);
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str, expected: Expected) -> Result<(), Expected> {
        if self.eat(token) { Ok(()) } else { Err(expected) }
    }
}
