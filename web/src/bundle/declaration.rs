//! The top-level declarations of a module of the runtime.

use super::lexer::{Kind, Token, is_in_word, tokens};

pub struct Declaration<'a> {
    pub name: &'a str,
    /// Without `export`.
    pub tokens: Vec<Token<'a>>,
}

/// A module has only imports and declarations of one name each, and writes its semicolons. Panics if not.
pub fn declarations(source: &str) -> Vec<Declaration<'_>> {
    let tokens = tokens(source);
    let mut rest = &tokens[..];
    let mut declarations = Vec::new();
    while let [first, after @ ..] = rest {
        rest = if first.text == "export" { after } else { rest };
        let (name, last) = match rest.iter().take(3).map(|token| token.text).collect::<Vec<_>>()[..] {
            ["import", ..] => (None, ";"),
            ["const" | "let", name, "=" | ";"] => (Some(name), ";"),
            ["async", "function", name] | ["function", "*", name] | ["function" | "class", name, _] => {
                (Some(name), "}")
            }
            ref other => panic!("`{}` does not start a declaration", other.join(" ")),
        };
        let end = rest.iter().position(|token| token.text == last && token.depth == 0);
        let (item, after) = rest.split_at(1 + end.expect("a declaration has an end"));
        let has_second_name = item.iter().any(|token| token.text == "," && token.depth == 0);
        assert!(name.is_none() || !has_second_name, "{name:?} must have a declaration to itself");
        declarations.extend(name.map(|name| Declaration { name, tokens: item.to_vec() }));
        rest = after;
    }
    declarations
}

/// The words that may be variables.
pub fn mentions<'a>(tokens: &[Token<'a>]) -> impl Iterator<Item = &'a str> {
    tokens.iter().filter(|token| token.kind == Kind::Word).map(|token| token.text)
}

impl Declaration<'_> {
    /// With only the spaces, commas and semicolons that it needs.
    pub fn compact(&self) -> String {
        let mut text = String::new();
        for (index, token) in self.tokens.iter().enumerate() {
            let next = self.tokens.get(index + 1).map_or("", |next| next.text);
            let is_spare = match (token.text, next) {
                (",", "}" | ")") => true,
                // After `)` it may be an empty statement, the body of a loop.
                (";", "}") => !text.ends_with(')') || !self.closes_condition(index - 1),
                _ => false,
            };
            if !is_spare {
                text.extend((index > 0 && would_merge(&self.tokens[index - 1], token)).then_some(' '));
                text.push_str(token.text);
            }
        }
        text
    }

    fn closes_condition(&self, index: usize) -> bool {
        let keyword = self.tokens[..index].iter().rfind(|token| token.depth == self.tokens[index].depth);
        keyword.is_some_and(|token| matches!(token.text, "for" | "while" | "if"))
    }
}

/// Whether two tokens that stood apart would be read as one without a space.
fn would_merge(first: &Token, second: &Token) -> bool {
    let were_apart = first.text.as_bytes().as_ptr_range().end != second.text.as_ptr();
    match (first.text.chars().next_back(), second.text.chars().next()) {
        (Some(last), Some(next)) if were_apart && (is_in_word(last) || last == '/') && is_in_word(next) => {
            true
        }
        (Some(last @ ('+' | '-' | '/')), Some(next)) => were_apart && last == next,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layout_means_nothing() {
        let source =
            "import {\n a,\n} from './a.js'; export const b = `\nconst c = 1;\n`; async function\nd({ e }) {
            for (;;); }\n  class F extends G { h() { return i - -j + k++ + l(m,); } }";
        let found: Vec<_> = declarations(source).iter().map(|each| (each.name, each.compact())).collect();
        let expected = [
            ("b", "const b=`\nconst c = 1;\n`;"),
            ("d", "async function d({e}){for(;;);}"),
            ("F", "class F extends G{h(){return i- -j+k++ +l(m)}}"),
        ];
        assert_eq!(found, expected.map(|(name, text)| (name, text.to_owned())));
    }
}
