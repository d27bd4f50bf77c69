//! Writes a script with short names for its variables, and without the spaces and separators that it can spare.
//!
//! A name is replaced alike throughout a top-level declaration, and no two names there get the same. So no scope
//! need be known. A name that nothing declares is the browser's, and stays.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::lexer::{Token, is_in_word};
use super::roles::{Role, roles};

/// One declaration might use such a name both for a variable of its own and for the browser's.
const BROWSERS_NAMES: [&str; 7] =
    ["console", "crypto", "document", "fetch", "history", "location", "performance"];

const LETTERS: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// Gives `write` the text for each token in turn.
pub fn minify<'a>(tokens: &[Token<'a>], mut write: impl FnMut(&Token<'a>, &str)) {
    let roles = roles(tokens);
    let declared = |index: &usize| {
        let is_declared =
            matches!(roles[*index], Role::Variable { declares: true } | Role::Shorthand { declares: true });
        is_declared && !BROWSERS_NAMES.contains(&tokens[*index].text)
    };
    let globals = global_names(tokens, (0..tokens.len()).filter(declared));
    for range in declarations(tokens) {
        let mut locals = FxHashMap::default();
        for name in range.clone().filter(declared).map(|index| tokens[index].text) {
            if !globals.contains_key(name) {
                let count = locals.len();
                locals.entry(name).or_insert_with(|| local_name(count));
            }
        }
        for index in range.filter(|&index| !is_spare(tokens, index)) {
            let token = &tokens[index];
            if index > 0 && would_merge(&tokens[index - 1], token) {
                write(token, " ");
            }
            match (roles[index], locals.get(token.text).or_else(|| globals.get(token.text))) {
                (Role::Variable { .. }, Some(name)) => write(token, name),
                (Role::Shorthand { .. }, Some(name)) => write(token, &format!("{}:{name}", token.text)),
                _ => write(token, token.text),
            }
        }
    }
}

/// The most used get the shortest. Each starts with a capital or `$`, so it is no local's name.
fn global_names<'a>(
    tokens: &[Token<'a>],
    declared: impl Iterator<Item = usize>,
) -> FxHashMap<&'a str, String> {
    let mut names: Vec<&str> =
        declared.filter(|&index| tokens[index].depth == 0).map(|index| tokens[index].text).collect();
    let mut uses: FxHashMap<&str, usize> = names.iter().map(|&name| (name, 0)).collect();
    tokens.iter().for_each(|token| _ = uses.get_mut(token.text).map(|count| *count += 1));
    let (small, capitals) = LETTERS.split_at(26);
    // The rest stay in order, so that neighbours have like names, which compress well.
    let mut common = names.clone();
    common.sort_by_key(|name| Reverse(uses[name]));
    common.truncate(capitals.len());
    names.retain(|name| !common.contains(name));
    let name = |index: usize| match (capitals.get(index / 26..=index / 26), &small[index % 26..=index % 26]) {
        (Some(capital), letter) => format!("{capital}{letter}"),
        (None, _) => format!("${index}"),
    };
    let longer = names.into_iter().enumerate().map(|(index, old)| (old, name(index)));
    common.into_iter().zip(capitals.chars().map(String::from)).chain(longer).collect()
}

/// A small letter, and perhaps a number, so that it is no keyword.
fn local_name(index: usize) -> String {
    let letter = &LETTERS[index % 26..=index % 26];
    if index < 26 { letter.to_owned() } else { format!("{letter}{}", index / 26 - 1) }
}

/// Splits the script before each top-level declaration.
fn declarations(tokens: &[Token]) -> Vec<Range<usize>> {
    let starts_one = |&index: &usize| {
        let (before, token) = (tokens[index - 1], tokens[index]);
        before.depth == 0
            && matches!(before.text, ";" | "}")
            && matches!(token.text, "const" | "let" | "function" | "async" | "class")
    };
    let bounds: Vec<usize> =
        [0].into_iter().chain((1..tokens.len()).filter(starts_one)).chain([tokens.len()]).collect();
    bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

fn is_spare(tokens: &[Token], index: usize) -> bool {
    match (tokens[index].text, tokens.get(index + 1).map_or("", |next| next.text)) {
        (",", "}" | ")") => true,
        // After a condition it is an empty statement, the body of a loop.
        (";", "}") if tokens[index - 1].text == ")" => {
            let head = tokens[..index - 1].iter().rfind(|token| token.depth == tokens[index].depth);
            !head.is_some_and(|token| matches!(token.text, "for" | "while" | "if"))
        }
        (";", "}") => true,
        _ => false,
    }
}

/// Whether two tokens that stood apart would be read as one without a space.
fn would_merge(first: &Token, second: &Token) -> bool {
    let were_apart = first.text.as_bytes().as_ptr_range().end != second.text.as_ptr();
    match (first.text.chars().next_back(), second.text.chars().next()) {
        (Some(last), Some(next)) if is_in_word(next) => were_apart && (is_in_word(last) || last == '/'),
        (Some(last @ ('+' | '-' | '/')), Some(next)) => were_apart && last == next,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::super::lexer::tokens;
    use super::*;

    fn minified(source: &str) -> String {
        let mut text = String::new();
        minify(&tokens(source), |_, piece| text.push_str(piece));
        text
    }

    #[test]
    fn only_what_is_needed_stands_between_tokens() {
        assert_eq!(minified("if (x) { f(i - -j + k++ + l,); for (;;); }"), "if(x){f(i- -j+k++ +l);for(;;);}");
    }

    #[test]
    fn keys_and_the_browsers_names_stay() {
        let source = "function make({ key, other: [first] = top }, ...rest) {
            for (const item of rest) { again: switch (item) { case key: { continue again; } } }
            return key ? `${{ first }}${first}` : { key, first: item.first, make(size) { return size; } };
        }
        class Box extends Map { size = make; get key() { const size = (key) => key, wide = size; return wide; } }";
        let expected = "function A({key:a,other:[b]=top},...c){\
            for(const d of c){e:switch(d){case a:{continue e}}}\
            return a?`${{first:b}}${b}`:{key:a,first:d.first,make(f){return f}}}\
            class B extends Map{size=A;get key(){const a=(b)=>b,c=a;return c}}";
        assert_eq!(minified(source), expected);
    }
}
