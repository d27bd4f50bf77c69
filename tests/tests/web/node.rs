//! The script under Node, against the native server, prints what the native client does.

use std::fs;
use std::path::Path;
use std::process::Command;

use rpcc_doc::Place;
use rpcc_generate::{MODULE_FILE, Program};
use rpcc_tests::library::Examples;
use rpcc_tests::{Scratch, Seen, files_under, root, rpcc, run, succeed};

use crate::Served;

fn under_node(served: &Served, input: &[u8]) -> Seen {
    let script = root().join("web/tests/terminal.js");
    run(
        Command::new("node")
            .args(["--experimental-websocket", "--no-warnings"])
            .arg(script)
            .arg(&served.address),
        input,
    )
}

fn passes(program: &Path) {
    let source = fs::read_to_string(program).unwrap();
    let said = |key: &str| source.lines().find_map(|line| line.strip_prefix(&format!("// {key}: ")));
    let flags: Vec<&str> = said("flags").unwrap_or_default().split_whitespace().collect();
    let served = match (Served::start(program, &flags), said("not-in-browser")) {
        (Ok(served), None) => served,
        (Err(errors), Some(text)) if errors.contains(text) => return,
        (Ok(_), Some(_)) => panic!("{} builds for a browser, though it says not", program.display()),
        (Err(errors), _) => panic!("{errors}"),
    };
    let seen = under_node(&served, &fs::read(program.with_extension("in")).unwrap_or_default());
    let context = format!("{}:\n{}", program.display(), seen.stderr);
    assert_eq!(seen.stdout, fs::read_to_string(program.with_extension("out")).unwrap(), "{context}");
    assert_eq!(seen.status, Some(said("exit").map_or(0, |status| status.parse().unwrap())), "{context}");
    assert!(seen.stderr.contains(said("stderr").unwrap_or_default()), "{context}");
}

#[test]
#[ignore = "needs node"]
fn every_program_with_an_expected_output_passes() {
    let mut outputs = files_under(&root().join("tests/programs"));
    outputs.retain(|path| path.extension().is_some_and(|extension| extension == "out"));
    assert!(!outputs.is_empty());
    outputs.iter().for_each(|output| passes(&output.with_extension("rl")));
}

#[test]
#[ignore = "needs node"]
fn the_examples_of_the_library_hold() {
    let examples = Examples::write(|place| place != Place::NativeClient);
    let served = Served::start(&examples.program.file, &[]).unwrap_or_else(|errors| panic!("{errors}"));
    examples.check(&under_node(&served, b""));
}

#[test]
#[ignore = "needs node"]
fn a_failure_unwinds_a_deep_stack_and_an_endless_one_is_a_failure() {
    let scratch = Scratch::new(
        "down : Int -client-> Int = \\n. if n == 0 then (\\server: _. fail \"deep\") () else n - down (n - 1);
         endless : Int -client-> Int = \\n. n - endless (n + 1);
         main = (try (\\_. down 100000), Result.mapError (String.take 14) (try (\\_. endless 0)))",
    );
    let seen = under_node(&Served::start(&scratch.file, &[]).unwrap(), b"");
    assert_eq!(seen.stdout, "(Err \"deep\", Err \"stack overflow\")\n", "{}", seen.stderr);
}

#[test]
#[ignore = "needs node"]
fn a_damaged_reply_is_refused_or_well_typed() {
    let scratch = Scratch::new(
        r#"data Tree = Leaf | Node Tree String Tree;
           answer = \server: cell. do {
             let twig = Node Leaf "é" Leaf;
             let scale = (\client: n. !cell + n) 1;
             (Node twig "b" twig, Array.fromList [1.5], cell, (\client: a b. a * b * scale) 2, ref [()])
           };
           main = case answer (ref {client} 1) { (tree, floats, cell, f, _) => (tree, floats, !cell, f 3) }"#,
    );
    let served = Served::start(&scratch.file, &[]).unwrap();
    succeed(Command::new("node").arg(root().join("web/tests/replies.js")).arg(&served.address));
}

#[test]
#[ignore = "needs node"]
fn a_request_is_sent_again_only_while_the_server_remembers_it() {
    let scratch = Scratch::new(
        "store writes : Ref {server} Int = ref 0;
         main = (\\server: _. do { writes := !writes + 1; !writes }) ()",
    );
    let served = Served::start(&scratch.file, &[]).unwrap();
    succeed(Command::new("node").arg(root().join("web/tests/lost_answer.js")).arg(&served.address));
}

/// `RPCC_WEB_PROGRAMS` sets how many.
#[test]
#[ignore = "needs node"]
fn generated_programs_do_what_the_evaluator_says() {
    let count = std::env::var("RPCC_WEB_PROGRAMS").map_or(12, |count| count.parse().unwrap());
    let modes =
        [["--dispatch=selective", "-O1"], ["--dispatch=dynamic", "-O1"], ["--dispatch=dynamic", "-O0"]];
    let needs_a_system = |program: &Program| {
        [Some(&program.main), program.module.as_ref()].into_iter().flatten().any(|text| text.contains("Sys."))
    };
    let programs =
        (0..).map(|seed| (seed, Program::from_seed(seed))).filter(|(_, program)| !needs_a_system(program));
    for ((seed, program), flags) in programs.take(count).zip(modes.iter().cycle()) {
        let scratch = Scratch::new(&program.main);
        fs::write(scratch.path(MODULE_FILE), program.module.unwrap_or_default()).unwrap();
        let served =
            Served::start(&scratch.file, flags).unwrap_or_else(|errors| panic!("seed {seed}: {errors}"));
        let [expected, seen] = [run(rpcc!().arg("eval").arg(&scratch.file), b""), under_node(&served, b"")];
        assert_eq!(
            (seen.status, seen.stdout),
            (expected.status, expected.stdout),
            "seed {seed}:\n{}",
            seen.stderr
        );
    }
}

#[test]
#[ignore = "needs node"]
fn a_failure_shows_the_calls_that_the_native_client_does() {
    let scratch = Scratch::new(
        "half = \\server: n. 1 + 10 / n;
         down : Int -client-> Int = \\n. if n == 0 then half n else n - down (n - 1);
         main = 1 + down 100000",
    );
    let native = run(rpcc!().arg("run").arg(&scratch.file), b"").stderr;
    assert_eq!(native.matches("\n  in ").count(), 4, "{native}");
    assert_eq!(under_node(&Served::start(&scratch.file, &[]).unwrap(), b"").stderr, native);
}
