//! Joins a program with the parts of the runtime that it needs.
//!
//! The runtime's modules share one scope in the script, so their top-level names all differ.

mod declaration;
mod lexer;

use rustc_hash::{FxHashMap, FxHashSet};

use self::declaration::{Declaration, mentions};
use crate::syntax::Line;

macro_rules! modules {
    ($($name:literal)*) => { &[$(include_str!(concat!("../../runtime/", $name, ".js"))),*] };
}

/// Each stands after those whose constants and classes it needs as it loads.
const MODULES: &[&str] = modules!(
    "values" "types" "machine" "numbers" "strings" "compare" "show" "json_syntax" "json" "bytes" "binary" "time" "maps" "arrays" "encode" "decode"
    "remote" "dom" "terminal" "view" "controls" "patch" "page" "start"
);

fn runtime() -> Vec<Declaration<'static>> {
    MODULES.iter().flat_map(|module| declaration::declarations(module)).collect()
}

/// Keeps each declaration that the program mentions, or that a kept one does.
pub fn with_runtime(program: Vec<Line>) -> Vec<Line> {
    let runtime = runtime();
    let mut unused: FxHashMap<&str, &Declaration> = runtime.iter().map(|each| (each.name, each)).collect();
    let mut mentioned = FxHashSet::default();
    program.iter().for_each(|line| mentioned.extend(mentions(&lexer::tokens(&line.text))));
    let mut pending = Vec::from_iter(mentioned);
    while let Some(name) = pending.pop() {
        pending.extend(unused.remove(name).into_iter().flat_map(|used| mentions(&used.tokens)));
    }
    let kept = runtime.iter().filter(|each| !unused.contains_key(each.name));
    let mut script = vec![Line::from(r#""use strict";(()=>{"#.to_owned())];
    for declaration in kept {
        // A template may span lines, and the source map counts them.
        script.extend(declaration.compact().lines().map(|line| Line::from(line.to_owned())));
    }
    script.extend(program);
    script.push("})();".to_owned().into());
    script
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_declarations_share_a_name() {
        let mut names = FxHashSet::default();
        runtime()
            .iter()
            .for_each(|declaration| assert!(names.insert(declaration.name), "{}", declaration.name));
    }

    #[test]
    fn a_script_has_only_the_runtime_that_it_needs() {
        let lines = with_runtime(vec![r#"div(x.rem,"Decoder");"#.to_owned().into()]);
        let has = |start: &str| lines.iter().any(|line| line.text.starts_with(start));
        assert!(has("const div=") && has("class Failure ") && has("function toInt("));
        assert!(!has("const rem=") && !has("class Decoder "));
    }
}
