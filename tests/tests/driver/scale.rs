//! Long and deep programs, through every pass.

use std::process::Command;

use rpcc_tests::{Scratch, rpcc, run};

use crate::{assert_refused, on, printed};

const LENGTH: usize = 5_000;

fn joined(separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..LENGTH).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn long_lists_blocks_and_chains_run() {
    let source = format!(
        "one = String.length (read ()) + 1;\n\
         list = [{}];\n\
         block = do {{ let r = ref 0; {}; !r }};\n\
         chain = {};\n\
         far : Int -server-> Int = \\x. do {{ {}; x }};\n\
         main = (List.sum list, block, chain, far 0)",
        joined(", ", |i| format!("one + {i}")),
        joined("; ", |_| "r := !r + one".into()),
        joined(" + ", |_| "one".into()),
        joined("; ", |i| format!(
            "let x = if x == {i} then x + 1 else {}",
            if i % 1000 == 0 { "fst {client} (0, 0)" } else { "0" }
        )),
    );
    assert_eq!(
        printed(&source, &["run"]),
        format!("({}, {LENGTH}, {LENGTH}, {LENGTH})\n", LENGTH * (LENGTH + 1) / 2)
    );
}

#[test]
fn the_stack_of_every_pass_grows_with_the_nesting_limit() {
    let source = format!("x = 0 + 1; main = {}x", "- ".repeat(100_000));
    assert_eq!(printed(&source, &["eval", "--stage", "mono", "--max-nesting", "20000"]), "1\n");
}

#[test]
fn a_stack_that_cannot_be_reserved_is_an_error() {
    let program = Scratch::new("main = 1");
    let script = r#"ulimit -v 4000000 && exec "$0" check --max-nesting 99999999999 "$1""#;
    let seen =
        run(Command::new("sh").args(["-c", script]).arg(rpcc!().get_program()).arg(&program.file), b"");
    assert_refused(&seen, 1, &["cannot reserve", "--max-nesting"]);
}

#[test]
fn a_low_nesting_limit_is_not_the_librarys() {
    assert_eq!(printed("main = List.sort [2, 1]", &["eval", "--max-nesting", "1"]), "[1, 2]\n");
}

#[test]
fn a_type_that_doubles_sixty_times_is_handled_by_sharing() {
    let functions: String =
        (1..=60).map(|i| format!("f{i} : a -> Int = \\x. f{} (x, x);\n", i - 1)).collect();
    let source = format!("f0 : a -> Int = \\_. 7;\n{functions}main = f60 ");
    assert_eq!(printed(&format!("{source}1"), &["run"]), "7\n");
    assert_refused(
        &on(&Scratch::new(&format!("{source}(\\x. x + 1)")), &["run"]),
        1,
        &["functions and references"],
    );
}

#[test]
fn a_function_returns_with_more_values_in_use_than_a_return_can_pop() {
    const VALUES: usize = 8_300;
    let lets: String = (0..VALUES).map(|i| format!("let x{i} = n * {i}; ")).collect();
    let sum = (0..VALUES).map(|i| format!("x{i}")).collect::<Vec<_>>().join(" + ");
    let source = format!("f = \\n. do {{ {lets} (\\u. if u != 0 then {sum} else 0) n }}; main = (f 0, f 1)");
    assert_eq!(printed(&source, &["run", "-O0"]), format!("(0, {})\n", VALUES * (VALUES - 1) / 2));
}

#[test]
fn a_type_too_wide_for_an_object_is_refused_even_if_only_json_makes_one() {
    let fields = format!("data Wide = Wide {};", "Int ".repeat(16_382));
    let constructors = (0..16_384).map(|i| format!("C{i} Int")).collect::<Vec<_>>().join(" | ");
    for (data, excess) in
        [(fields, "unboxed fields"), (format!("data Wide = {constructors};"), "constructors")]
    {
        let program = Scratch::new(&format!("{data} main = Json.decode @Wide (read ())"));
        assert_refused(&on(&program, &["check"]), 1, &["more than 1638", excess]);
    }
}
