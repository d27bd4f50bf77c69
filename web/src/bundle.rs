//! Joins a program with the parts of the runtime that it needs.
//!
//! The runtime's modules share one scope in the script, so their top-level names all differ. A declaration there
//! starts at the margin and runs up to the next, and an import has one line.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::script::Line;

macro_rules! modules {
    ($($name:literal)*) => { &[$(include_str!(concat!("../runtime/", $name, ".js"))),*] };
}

/// Each stands after those whose constants and classes it needs as it loads.
const MODULES: &[&str] = modules!(
    "values" "types" "machine" "numbers" "strings" "compare" "show" "json_syntax" "json" "bytes" "encode" "decode"
    "remote" "dom" "terminal" "view" "controls" "patch" "page" "start"
);

struct Declaration {
    name: &'static str,
    lines: Vec<&'static str>,
}

fn declarations() -> Vec<Declaration> {
    let mut declarations: Vec<Declaration> = Vec::new();
    for line in MODULES.iter().flat_map(|module| module.lines()) {
        let code = line.strip_prefix("export ").unwrap_or(line);
        let started = ["const ", "let ", "function ", "async function ", "class "]
            .iter()
            .find_map(|keyword| code.strip_prefix(keyword));
        declarations.extend(
            started.and_then(|rest| words(rest).next()).map(|name| Declaration { name, lines: Vec::new() }),
        );
        let code = code.trim();
        let is_comment = code.starts_with("//")
            || code.starts_with("* ")
            || code == "*"
            || code == "/**"
            || code.ends_with("*/");
        if !(code.is_empty() || is_comment || line.starts_with("import ")) {
            declarations.last_mut().expect("code stands in a declaration").lines.push(code);
        }
    }
    declarations
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|character: char| !(character.is_alphanumeric() || character == '_' || character == '$'))
        .filter(|word| !word.is_empty())
}

/// Keeps each declaration whose name stands in the program, or in one that is kept.
pub fn with_runtime(program: Vec<Line>) -> Vec<Line> {
    let declarations = declarations();
    let by_name: FxHashMap<&str, &Declaration> =
        declarations.iter().map(|declaration| (declaration.name, declaration)).collect();
    let mut needed = FxHashSet::default();
    let mut pending: Vec<&str> = program.iter().map(|line| line.text.as_str()).collect();
    while let Some(code) = pending.pop() {
        for declaration in words(code).filter_map(|word| by_name.get(word)) {
            if needed.insert(declaration.name) {
                pending.extend(&declaration.lines);
            }
        }
    }
    let kept = declarations.iter().filter(|declaration| needed.contains(declaration.name));
    let runtime = kept.flat_map(|declaration| &declaration.lines).map(|&line| Line::from(line.to_owned()));
    let [open, close] = [r#""use strict";(()=>{"#, "})();"].map(|text| Line::from(text.to_owned()));
    [open].into_iter().chain(runtime).chain(program).chain([close]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_declarations_share_a_name() {
        let mut names = FxHashSet::default();
        declarations()
            .iter()
            .for_each(|declaration| assert!(names.insert(declaration.name), "{}", declaration.name));
    }

    #[test]
    fn a_script_has_only_the_runtime_that_it_needs() {
        let lines = with_runtime(vec!["div(1,2);".to_owned().into()]);
        let has = |start: &str| lines.iter().any(|line| line.text.starts_with(start));
        assert!(has("const div ") && has("class Failure ") && has("function toInt("));
        assert!(!has("const rem ") && !has("class Decoder "));
    }
}
