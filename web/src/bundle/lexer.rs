//! JavaScript as tokens, without its comments and spaces.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name, a keyword or a number.
    Word,
    /// A word after `.` or `#`, which is never a variable.
    Member,
    /// A string, a regular expression, or a template's text up to its end or its next `${`.
    Literal,
    /// One character, or `...`.
    Punctuation,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// How many brackets and substitutions are open after it.
    pub depth: usize,
}

/// After these a `/` starts a regular expression, though they are words.
const OPERATOR_WORDS: [&str; 14] = [
    "return",
    "typeof",
    "case",
    "in",
    "of",
    "else",
    "await",
    "throw",
    "void",
    "delete",
    "instanceof",
    "yield",
    "do",
    "default",
];

/// A `/` after `}` is taken to start a regular expression, since nobody divides an object or a function.
pub fn tokens(source: &str) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token> = Vec::new();
    // For each open bracket, whether it is a template's `${`.
    let mut open: Vec<bool> = Vec::new();
    let mut rest = skip_comments(source);
    while let Some(first) = rest.chars().next() {
        let previous = tokens.last();
        let (kind, length) = match first {
            '"' | '\'' => (Kind::Literal, 1 + through(&rest[1..], |at| at.starts_with(first))),
            '`' | '}' if first == '`' || open.pop_if(|is_template| *is_template).is_some() => {
                let length = 1 + through(&rest[1..], |at| at.starts_with('`') || at.starts_with("${"));
                let goes_on = rest[..length].ends_with('$') && rest[length..].starts_with('{');
                open.extend(goes_on.then_some(true));
                (Kind::Literal, length + usize::from(goes_on))
            }
            '/' if !ends_operand(&tokens) => (Kind::Literal, regular_expression(rest)),
            _ if is_in_word(first) => {
                let is_member = previous.is_some_and(|token| matches!(token.text, "." | "#"));
                (if is_member { Kind::Member } else { Kind::Word }, word(rest))
            }
            _ if rest.starts_with("...") => (Kind::Punctuation, 3),
            _ => {
                open.extend("([{".contains(first).then_some(false));
                open.pop_if(|_| ")]}".contains(first));
                (Kind::Punctuation, first.len_utf8())
            }
        };
        tokens.push(Token { kind, text: &rest[..length], depth: open.len() });
        rest = skip_comments(&rest[length..]);
    }
    tokens
}

pub fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '$'
}

fn word(text: &str) -> usize {
    text.find(|character| !is_in_word(character)).unwrap_or(text.len())
}

fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = match text.as_bytes() {
            [b'/', b'/', ..] => "\n",
            [b'/', b'*', ..] => "*/",
            _ => return text,
        };
        text = text[2..].split_once(end).map_or("", |(_, after)| after);
    }
}

/// The length up to and with the first byte at which `is_end` holds, passing over what a backslash escapes.
fn through(text: &str, mut is_end: impl FnMut(&str) -> bool) -> usize {
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        if character == '\\' {
            characters.next();
        } else if is_end(&text[at..]) {
            return at + 1;
        }
    }
    text.len()
}

fn ends_operand(tokens: &[Token]) -> bool {
    let [before @ .., token] = tokens else { return false };
    match token.kind {
        Kind::Word => !OPERATOR_WORDS.contains(&token.text),
        Kind::Member => true,
        Kind::Literal => !token.text.ends_with("${"),
        // A statement follows the condition in `if (a)`.
        Kind::Punctuation if token.text == ")" => {
            let head = before.iter().rfind(|earlier| earlier.depth <= token.depth);
            !head.is_some_and(|head| head.kind == Kind::Word && matches!(head.text, "if" | "while" | "for"))
        }
        Kind::Punctuation if matches!(token.text, "+" | "-") => {
            before.last().is_some_and(|it| it.text == token.text)
        }
        Kind::Punctuation => token.text == "]",
    }
}

fn regular_expression(text: &str) -> usize {
    let mut is_in_class = false;
    let body = 1 + through(&text[1..], |at| {
        is_in_class = at.starts_with('[') || is_in_class && !at.starts_with(']');
        !is_in_class && at.starts_with('/')
    });
    body + word(&text[body..])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(source: &str) -> Vec<&str> {
        tokens(source).iter().map(|token| token.text).collect()
    }

    #[test]
    fn a_literal_may_hold_what_looks_like_code() {
        assert_eq!(texts(r#"f("// \" }", /* ' */ '/*') // )"#), ["f", "(", r#""// \" }""#, ",", "'/*'", ")"]);
        assert_eq!(texts(r"a / b; return /[/\]]\//gu / 2")[1..6], ["/", "b", ";", "return", r"/[/\]]\//gu"]);
    }

    #[test]
    fn a_template_has_code_in_it() {
        let source = "`$ ${ { a: `\\`` } }\nconst ${/}/}`;";
        assert_eq!(texts(source), ["`$ ${", "{", "a", ":", "`\\``", "}", "}\nconst ${", "/}/", "}`", ";"]);
        assert_eq!(tokens(source).last().unwrap().depth, 0);
    }
}
