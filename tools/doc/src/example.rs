//! The examples in a doc comment: indented code that ends in a comment with a claim, as in `1 + 1 // => 2`.

use std::fmt;

use rpcc_frontend::syntax::{self, TokenKind};

pub struct Example {
    /// The items before the expression, each with its `;`. A module's later examples see them too.
    pub items: String,
    pub expression: String,
    pub place: Place,
    pub claim: Claim,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Client,
    /// `natively`: on a client that is no page.
    NativeClient,
    /// `on the server`
    Server,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Claim {
    /// `=> TEXT`: what `show` gives for its value.
    Shows(String),
    /// `prints: TEXT`, with a space for each line end.
    Prints(String),
    /// `fails: MESSAGE`
    Fails(String),
    /// `type-checks`, for what needs more than a terminal and a server to run.
    TypeChecks,
}

/// Code that no claim follows.
#[derive(Debug)]
pub struct Unfinished(String);

impl fmt::Display for Unfinished {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let claims = "`// => VALUE`, `// prints: TEXT`, `// fails: MESSAGE` or `// type-checks`";
        write!(f, "this example must end in {claims}:\n{}", self.0)
    }
}

impl Example {
    pub fn all_in(comment: &str) -> Result<Vec<Example>, Unfinished> {
        let mut examples = Vec::new();
        let mut code = String::new();
        for line in comment.lines().filter_map(|line| line.strip_prefix("    ")) {
            code.extend([line, "\n"]);
            if let Some(example) = Example::of(&code) {
                examples.push(example);
                code.clear();
            }
        }
        if code.is_empty() { Ok(examples) } else { Err(Unfinished(code)) }
    }

    fn of(code: &str) -> Option<Example> {
        let lexed = syntax::lex_alone(code);
        let comment = lexed.comments.last()?.range();
        let (place, claim) = read_claim(code[comment.clone()].trim_start_matches('/').trim())?;
        let (mut depth, mut start) = (0, 0);
        for token in &lexed.tokens {
            match token.kind {
                TokenKind::OpenBrace => depth += 1,
                TokenKind::CloseBrace => depth -= 1,
                TokenKind::Semicolon if depth == 0 => start = token.span.range().end,
                _ => {}
            }
        }
        let expression = code.get(start..comment.start)?.trim().to_owned();
        Some(Example { items: code[..start].to_owned(), expression, place, claim })
    }
}

fn read_claim(text: &str) -> Option<(Place, Claim)> {
    let places = [("on the server ", Place::Server), ("natively ", Place::NativeClient), ("", Place::Client)];
    let (place, text) = places.iter().find_map(|&(words, place)| Some((place, text.strip_prefix(words)?)))?;
    let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
    let claim = match word {
        "=>" => Claim::Shows(rest.to_owned()),
        "prints:" => Claim::Prints(rest.to_owned()),
        "fails:" => Claim::Fails(rest.to_owned()),
        "type-checks" => Claim::TypeChecks,
        _ => return None,
    };
    Some((place, claim))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_example_has_its_items_its_expression_and_its_claim() {
        let comment = "Prose.\n\n    store s : T;\n    do { f \"// => 1\"; g }\n    // on the server => (1, 2)\n    h // fails: no";
        let [first, second] = &Example::all_in(comment).unwrap()[..] else { panic!("there are two") };
        assert_eq!((&*first.items, &*first.expression), ("store s : T;", "do { f \"// => 1\"; g }"));
        assert_eq!((first.place, &first.claim), (Place::Server, &Claim::Shows("(1, 2)".to_owned())));
        assert_eq!((second.place, &second.claim), (Place::Client, &Claim::Fails("no".to_owned())));
    }

    #[test]
    fn code_without_a_claim_is_an_error() {
        assert!(Example::all_in("    f 1 // gives 2").is_err());
    }
}
