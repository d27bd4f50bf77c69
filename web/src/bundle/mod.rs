//! Joins a program with the parts of the runtime that it needs.
//!
//! The runtime's modules share one scope in the script, so their top-level names all differ.

mod declaration;
mod lexer;
mod minify;
pub mod outline;
mod roles;

use rustc_hash::FxHashMap;

use self::declaration::{Declaration, mentions};
use self::lexer::Token;
use self::minify::minify;
use crate::syntax::Line;

macro_rules! modules {
    ($($name:literal)*) => { &[$(include_str!(concat!("../../runtime/", $name, ".js"))),*] };
}

/// Each stands after those whose constants and classes it needs as it loads.
const MODULES: &[&str] = modules!(
    "values" "types" "machine" "numbers" "strings" "compare" "show" "json_syntax" "json" "bytes" "binary" "time" "maps" "keys" "arrays" "encode" "decode"
    "site" "banner" "remote" "outbound" "terminal" "start" "watch"
    "page/dom" "page/html" "page/turns" "page/controls" "page/events" "page/settings" "page/match" "page/repair"
    "page/patch" "page/subscriptions" "page/app" "page/history" "page/document" "page/storage" "page/lazy"
    "page/event_reader" "live/connection" "live/watches" "foreign"
);

fn runtime() -> Vec<Declaration<'static>> {
    MODULES.iter().flat_map(|module| declaration::declarations(module)).collect()
}

/// The whole script. It starts a line wherever the source map has something to say.
pub fn with_runtime(program: &[Line]) -> Vec<Line> {
    let code: String = program.iter().flat_map(|line| [&line.text, "\n"]).collect();
    let own = lexer::tokens(&code);
    let mut tokens: Vec<Token> = needed_by(&own).into_iter().flat_map(|each| each.tokens).collect();
    tokens.extend(own);

    let (mut spans, mut offset) = (FxHashMap::default(), 0);
    for line in program {
        spans.extend(line.span.map(|span| (code[offset..].as_ptr(), span)));
        offset += line.text.len() + 1;
    }
    let (mut script, mut line) = (Vec::new(), Line::from(r#""use strict";(()=>{"#.to_owned()));
    minify(&tokens, |token, text| {
        if let Some(span) = spans.remove(&token.text.as_ptr()) {
            script.push(std::mem::replace(&mut line, Line { text: String::new(), span: Some(span) }));
        }
        // A template may span lines, and the source map counts them.
        for (index, piece) in text.split('\n').enumerate() {
            script.extend((index > 0).then(|| std::mem::replace(&mut line, String::new().into())));
            line.text.push_str(piece);
        }
    });
    script.extend([line, "})();".to_owned().into()]);
    script
}

/// Each declaration that the program mentions, or that a needed one does.
fn needed_by(program: &[Token]) -> Vec<Declaration<'static>> {
    let mut runtime = runtime();
    let mut unused: FxHashMap<&str, usize> = runtime.iter().map(|each| each.name).zip(0..).collect();
    let mut pending: Vec<usize> = mentions(program).filter_map(|name| unused.remove(name)).collect();
    while let Some(index) = pending.pop() {
        pending.extend(mentions(&runtime[index].tokens).filter_map(|name| unused.remove(name)));
    }
    runtime.retain(|each| !unused.contains_key(each.name));
    runtime
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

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
        let needed = needed_by(&lexer::tokens(r#"div(x.rem,"Decoder");"#));
        let has = |name| needed.iter().any(|each| each.name == name);
        assert!(has("div") && has("Failure") && has("toInt"));
        assert!(!has("rem") && !has("Decoder"));
    }
}
