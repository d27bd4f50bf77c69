//! Long programs are accepted and give shallow core. Deep or huge ones get one clear error.

mod support;

use rpcc_frontend::core::{self, Expr};
use rpcc_frontend::{NoImports, Options, check};
use support::{check_text, rendered};

const LONG: usize = 100_000;

fn depth(expr: &Expr) -> usize {
    let mut deepest = 0;
    expr.for_each_child(|child| deepest = deepest.max(depth(child)));
    deepest + 1
}

/// The depth of its core.
fn accepted(source: &str) -> usize {
    Options::default().with_stack(|| {
        let checked = check_text(source);
        let program = checked.program.as_ref().unwrap_or_else(|| panic!("{}", rendered(&checked)));
        core::verify(program).unwrap();
        program.globals.values().filter_map(|global| global.definition.expr()).map(depth).max().unwrap()
    })
}

fn assert_refused(source: &str, words: &str) {
    let checked = check_text(source);
    let report = rendered(&checked);
    assert!(checked.program.is_none() && report.contains(words), "{report}");
    assert_eq!(checked.diagnostics.len(), 1, "{report}");
    assert!(report.len() < 2_000, "a report quotes only part of a long line");
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

#[test]
fn a_long_list_or_block_is_not_nesting() {
    assert!(accepted(&format!("main = [{}0]", "1, ".repeat(LONG))) < 10);
    assert!(accepted(&format!("main = do {{ {}0 }}", "1; ".repeat(LONG))) < 10);
    let locals = numbered(LONG / 10, |n| format!("x{n} = x{}; ", n - 1));
    assert!(accepted(&format!("main = let {{ x0 = 0; {locals}}} 0 end")) < 10);
}

#[test]
fn a_long_operator_chain_is_not_nesting() {
    assert!(accepted(&format!("main = {}1", "1 + ".repeat(LONG))) < 40);
    for (link, last) in [
        ("1 * 2 - ", "3"),
        ("\"a\" ++ ", "\"\""),
        ("[1] ++ ", "[]"),
        ("True and ", "True"),
        ("False or ", "True"),
        ("True == ", "True"),
        ("1 :: ", "[]"),
        ("r := ", "()"),
    ] {
        assert!(accepted(&format!("r = ref (); main = {}{last}", link.repeat(LONG / 5))) < 40, "{link}");
    }
    assert!(accepted(&format!("main = True{}", " |> not".repeat(LONG / 5))) < 10);
}

#[test]
fn a_long_string_or_list_of_alternatives_is_not_nesting() {
    assert!(accepted(&format!("main = \"{}\"", "\\{1} ".repeat(LONG / 10))) < 40);
    accepted(&format!("main = case 0 {{ {}0 => 1; _ => 0 }}", numbered(LONG / 10, |n| format!("{n} | "))));
}

#[test]
fn a_missing_case_is_found_among_more_alternatives_than_can_be_searched() {
    let checked = check_text(format!("f = \\x. case x {{ ({}_) => 1 }}", "1 | 2, ".repeat(40)));
    assert!(rendered(&checked).contains("has no branch for `(0, _"), "{}", rendered(&checked));
}

#[test]
fn each_early_return_is_a_link() {
    let block = |count| format!("main = do {{ {}None }}", "let? _ = Some 1; ".repeat(count));
    accepted(&block(5000));
    assert_refused(&block(5001), "--max-nesting");
}

#[test]
fn a_long_chain_or_ring_of_definitions_needs_no_stack() {
    let count = LONG / 10;
    let functions = numbered(count, |n| format!("f{} = \\x. f{n} x;\n", n - 1));
    accepted(&format!("{functions}f{count} = \\x. x; main = f0 1"));
    accepted(&format!("{functions}f{count} = \\x. f0 x; main = f0 1"));
}

#[test]
fn a_case_may_have_many_branches() {
    let arms = numbered(LONG / 10, |n| format!("{n} => {n}; "));
    let checked = check_text(format!("main = case 0 {{ {arms}7 => 0; _ => 0 }}"));
    assert!(checked.program.is_some() && rendered(&checked).contains("never reached"));
}

const NESTINGS: [(&str, &str, &str); 10] = [
    ("(", "1", ")"),
    ("[", "1", "]"),
    ("\\x. ", "1", ""),
    ("do { ", "1", " }"),
    ("let { x = ", "1", " } x end"),
    ("case 1 { _ => ", "1", " }"),
    ("if True then 1 else (", "1", ")"),
    ("1 + (", "1", ")"),
    ("-(", "x", ")"),
    ("\"\\{", "1", "}\""),
];

fn nested((open, inside, close): (&str, &str, &str), count: usize) -> String {
    format!("x = 1; main = {}{inside}{}", open.repeat(count), close.repeat(count))
}

#[test]
fn nesting_is_accepted_up_to_the_limit() {
    for form in NESTINGS {
        accepted(&nested(form, 1000));
    }
    accepted(&format!("main = {}0", "if False then 1 else ".repeat(5000)));
    accepted(&nested(("if True then ", "1", " else 1"), 5000));
    accepted(&nested(("- ", "x", ""), 5000));
    accepted(&format!("main = case [] {{ {}_ => 1; _ => 0 }}", "0 :: ".repeat(5000)));
}

#[test]
fn deeper_nesting_names_the_flag() {
    for form in NESTINGS {
        assert_refused(&nested(form, 1001), "--max-nesting");
        assert_refused(&nested(form, LONG / 5), "--max-nesting");
    }
    assert_refused(&format!("main = {}", "(".repeat(LONG)), "--max-nesting");
    assert_refused(&format!("main : {}Int = 1", "Int -> ".repeat(LONG)), "--max-nesting");
    assert_refused(&format!("main = case [] {{ {}_ => 1 }}", "_ :: ".repeat(LONG)), "--max-nesting");
    assert_refused(&format!("main = {}0", "if False then 1 else ".repeat(5001)), "--max-nesting");
}

#[test]
fn the_limits_can_be_changed() {
    let options = Options { max_nesting: 3000, max_source_bytes: 7000, ..Options::default() };
    let run = |source: &str| check("main.rl", source.as_bytes(), &mut NoImports, &options);
    assert!(run(&nested(NESTINGS[0], 3000)).program.is_some());
    assert!(rendered(&run(&" ".repeat(7001))).contains("--max-source-bytes"));
}

#[test]
fn a_type_that_grows_without_reason_is_refused() {
    let doubled = numbered(60, |n| format!("x{n} = (x{0}, x{0}, read ()); ", n - 1));
    assert_refused(&format!("main = let {{ x0 = 0; {doubled}}} x60 end"), "too large");
    let wrapped = numbered(LONG / 10, |n| format!("x{n} = (x{}, read ()); ", n - 1));
    assert_refused(&format!("main = let {{ x0 = 0; {wrapped}}} 0 end"), "too large");
    let aliases = numbered(60, |n| format!("type T{n} = (T{0}, T{0});\n", n - 1));
    assert_refused(&format!("type T0 = Int; {aliases}main : List T60 = []"), "too large");
    let chained = numbered(LONG / 10, |n| format!("type T{} = T{n};\n", n - 1));
    assert_refused(&format!("{chained}type T{} = Int", LONG / 10), "too large");
}

#[test]
fn errors_stop_at_a_hundred() {
    for mistake in ["$ ", "a = ;\n", "_ = nope;\n", "_ : Int = \"\";\n"] {
        let checked = check_text(mistake.repeat(LONG / 10));
        assert_eq!(checked.diagnostics.len(), 100, "{mistake}");
        assert!(rendered(&checked).contains("stopped after 100 errors"));
    }
}

#[test]
fn warnings_stop_at_a_hundred() {
    let checked = check_text(format!("main = do {{ {}0 }}", "let x = 1; ".repeat(LONG / 10)));
    assert!(checked.program.is_some() && rendered(&checked).contains("stopped after 100 warnings"));
    assert_eq!(checked.diagnostics.len(), 100);
}

#[test]
fn the_deepest_program_within_the_limits_fits_the_stack() {
    let level = "List.length [do { let y = 1 + 2 * if True or False and 1 < 2 == True then - - - ";
    let source = format!("x = 1; main = {}x{}", level.repeat(499), " else 0; y }]".repeat(499));
    assert!(accepted(&source) > 4000);
    assert_refused(
        &nested(("(", "x", ") * 1 * 1 * 1 * 1 * 1 * 1 * 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1"), 1000),
        "--max-nesting",
    );
}
