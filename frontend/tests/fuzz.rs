//! Seeded fuzzing. Whatever the input, the frontend gives an error, or valid core that checks again when
//! printed. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make a run longer or different.

mod support;

use std::path::Path;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use rpcc_frontend::report::to_json;
use rpcc_frontend::{NoImports, Options, check, syntax};
use support::{check_text, round_trip};

fn config() -> ProptestConfig {
    let default = ProptestConfig::default();
    let rng_seed = if default.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { default.rng_seed };
    ProptestConfig { rng_seed, failure_persistence: None, ..default }
}

fn survives(bytes: &[u8], coerce: bool) {
    let checked = check("main.rl", bytes, &mut NoImports, &Options { coerce, ..Options::default() });
    let reports: Vec<String> =
        checked.diagnostics.iter().map(|report| to_json(&checked.sources, report)).collect();
    let has_error = reports.iter().any(|report| report.contains(r#""severity":"error""#));
    assert_eq!(has_error, checked.program.is_none());
    if !has_error {
        round_trip(&checked);
    }
}

/// The tokens of each test case, each with the space before it.
fn corpus() -> Vec<Vec<String>> {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let tokens = |path| {
        let text = std::fs::read_to_string(path).unwrap();
        let ends = syntax::lex_alone(&text).tokens.into_iter().map(|token| token.span.end as usize);
        ends.scan(0, |start, end| Some(text[std::mem::replace(start, end)..end].to_owned())).collect()
    };
    support::programs(&cases).into_iter().map(tokens).collect()
}

fn mutated() -> impl Strategy<Value = String> {
    let edits = prop::collection::vec((0..4, any::<Index>(), any::<Index>()), 1..4);
    (select(corpus()), edits).prop_map(|(mut tokens, edits)| {
        for (kind, at, other) in edits {
            let (at, other) = (at.index(tokens.len()), other.index(tokens.len()));
            match kind {
                0 => tokens[at].clear(),
                1 => tokens.swap(at, other),
                2 => tokens.insert(at, tokens[other].clone()),
                _ => tokens[at] = tokens[other].clone(),
            }
        }
        tokens.concat()
    })
}

const DECLARATIONS: &str =
    "type Id = {l}. forall a. a -l-> a; data Box {l} a = Box { item : a, next : Unit -l-> a };
    id : Id = \\x. x; cell = ref []; both = \\(f : Id). (f 1, f {server} f);";

const LEAVES: &[&str] = &[
    "x",
    "y",
    "x",
    "y",
    "f",
    "g",
    "id",
    "id",
    "both",
    "cell",
    "1",
    "2.5",
    "\"a\"",
    "()",
    "[]",
    "None",
    "Some",
    "Box",
    "fail",
    "ref",
    "fst",
    "try",
    "here",
    "List.map",
    "(++)",
    "(::)",
    "(.item)",
    "(fail \"\")",
    "(fail \"\")",
    "(fail \"\")",
];

/// `#` is a hole for an expression.
const FORMS: &[&str] = &[
    "# #",
    "# #",
    "\\x. #",
    "\\y. #",
    "\\(x, y). #",
    "\\server: x. #",
    "\\client: x y. #",
    "\\(x : a). #",
    "\\(y : Id). #",
    "{l}. \\l: x. #",
    "@a. \\(x : a). #",
    "# {server}",
    "# @Int",
    "# @Id",
    "#, #",
    "[#, #]",
    "\"a\\{#}\"",
    "# ++ #",
    "if # then #",
    "do { let? x = #; # }",
    "case # { y @ (Some x | Some x) => # }",
    "case # { (x, _) | (_, x) if # => # }",
    "# :: #",
    "# |> #",
    "# + #",
    "# == #",
    "!#",
    "# := #",
    "#.item",
    "# with { next = # }",
    "Box { next = #, item = # }",
    "# : Id",
    "# : a -> a",
    "let { x = # } # end",
    "let { y = \\x. # } # end",
    "let { y : a -> a = \\x. # } # end",
    "do { #; # }",
    "if True then # else #",
    "case # { Some x => #; y => # }",
    "case # { Box x y => # }",
];

/// Expressions that parse, and of which a fair share are well typed.
fn expression() -> impl Strategy<Value = String> {
    select(LEAVES).prop_map(str::to_owned).prop_recursive(4, 10, 2, |inner| {
        (select(FORMS), [inner.clone(), inner.clone(), inner]).prop_map(|(form, parts)| {
            let holes = form
                .split('#')
                .zip(parts.iter().map(String::as_str).take(form.matches('#').count()).chain([""]));
            format!("({})", holes.flat_map(|(text, part)| [text, part]).collect::<String>())
        })
    })
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn any_bytes(bytes in prop::collection::vec(any::<u8>(), 0..60)) {
        survives(&bytes, false);
    }

    #[test]
    fn any_marks(text in "[-a-cAB0-2xe_'\"\\\\u{}()\\[\\];:,.=<>|/*#@!+ \r\n\té𝕬“]{0,40}") {
        survives(format!("main = {text}").as_bytes(), false);
    }

    #[test]
    fn mutated_cases(source in mutated(), coerce: bool) {
        survives(source.as_bytes(), coerce);
    }

    #[test]
    fn random_expressions(f in expression(), g in expression(), coerce: bool) {
        for bodies in [format!("f = \\x y. {f}; g = \\x. x"), format!("f = \\x y. {f}; g = \\y x. {g}")] {
            survives(format!("{DECLARATIONS} {bodies}; main = \\x. g x").as_bytes(), coerce);
        }
    }
}

#[test]
fn the_random_expressions_start_from_a_valid_program() {
    round_trip(&check_text(DECLARATIONS));
}
