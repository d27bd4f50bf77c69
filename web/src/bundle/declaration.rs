//! The top-level declarations of a module of the runtime.

use super::lexer::{Token, tokens};
use super::roles::{Role, roles};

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

/// The variables that the code uses, and some other words.
pub fn mentions<'a>(tokens: &[Token<'a>]) -> impl Iterator<Item = &'a str> {
    let is_variable = |(_, role): &(_, Role)| *role != Role::Fixed;
    tokens.iter().zip(roles(tokens)).filter(is_variable).map(|(token, _)| token.text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layout_means_nothing() {
        let source =
            "import {\n a,\n} from './a.js'; export const b = `\nconst c = 1;\n`; async function\nd({ e }) {}
            class F extends G { h() {} }";
        let found: Vec<_> = declarations(source).iter().map(|each| (each.name, each.tokens.len())).collect();
        assert_eq!(found, [("b", 5), ("d", 10), ("F", 11)]);
    }
}
