//! `rpcc test`

use std::fs;

use rpcc_tests::{Folder, Scratch, Seen, root, rpcc, run, succeed};
use serde_json::{Value, json};

fn test(scratch: &Scratch, flags: &[&str]) -> Seen {
    run(rpcc!().args(["test", "main.rl"]).args(flags).current_dir(scratch.folder.path()), b"")
}

/// What a program of `suites/` prints, without the time.
fn suite(name: &str, flags: &[&str]) -> String {
    let folder = root().join("tests/tests/tools/suites");
    let seen = run(rpcc!().arg("test").arg(format!("{name}.rl")).args(flags).current_dir(folder), b"");
    assert_eq!(seen.stderr, "");
    assert_eq!(seen.status, Some(seen.stdout.contains("FAIL").into()));
    seen.stdout.rsplit_once(" (").unwrap().0.to_owned()
}

#[test]
fn a_failure_has_its_name_its_position_its_difference_and_its_output() {
    insta::assert_snapshot!(suite("checks", &[]));
}

#[test]
fn a_property_shrinks_to_its_smallest_case_whatever_the_seed_and_the_mode() {
    let report = suite("properties", &[]);
    insta::assert_snapshot!(report);
    let flags = ["--seed", "-7", "--dispatch", "dynamic", "--", "--continuations", "stateful"];
    assert_eq!(suite("properties", &flags), report.replace("(seed 1)", "(seed -7)"));
}

#[test]
fn a_test_stands_in_for_the_world_outside() {
    let report = suite("outside", &["--show-output"]);
    assert!(report.ends_with(" 0 failed") && !report.contains('|'), "{report}");
}

#[test]
fn a_test_has_serve_cookies_jobs_and_indexes() {
    let report = suite("site", &[]);
    assert!(report.ends_with("5 passed, 0 failed"), "{report}");
}

#[test]
fn a_program_cannot_let_its_clients_install_a_stand_in() {
    let scratch = Scratch::new(r#"main = Test.standIn (\_ _. Err "no")"#);
    let seen = run(rpcc!().arg("check").arg(&scratch.file), b"");
    assert!(seen.status == Some(1) && seen.stderr.contains("host function"), "{}", seen.stderr);
}

#[test]
fn a_filter_picks_tests_and_json_has_a_line_for_each() {
    let scratch = Scratch::new(r#"import Cart; test "Cart too" = print "hi"; test "other" = fail "no""#);
    fs::write(scratch.path("Cart.rl"), "test \"a \\\"sum\\\"\" =\n  1 / 0").unwrap();
    let seen = test(&scratch, &["Cart", "--json"]);
    let without_time = |line| {
        let mut object: Value = serde_json::from_str(line).unwrap();
        assert!(object.as_object_mut().unwrap().remove("seconds").unwrap().is_f64());
        object
    };
    let expected = [
        json!({ "type": "test", "name": "a \"sum\"", "module": "Cart", "position": "Cart.rl:1:6", "output": "",
                "status": "failed", "failure": { "message": "division by zero", "position": "Cart.rl:2:3" } }),
        json!({ "type": "test", "name": "Cart too", "module": "", "position": "main.rl:1:19", "output": "hi",
                "status": "passed", "failure": null }),
        json!({ "type": "summary", "passed": 1, "failed": 1, "filtered_out": 1 }),
    ];
    assert_eq!(seen.stdout.lines().map(without_time).collect::<Vec<_>>(), expected);
    assert_eq!(seen.status, Some(1));
}

#[test]
fn to_find_no_test_is_a_failure() {
    for (source, flags, message) in [
        ("main = 1", &[][..], "there are no tests in `main.rl`"),
        (r#"test "one" = ()"#, &["two"], "no test has `two` in its name"),
    ] {
        let seen = test(&Scratch::new(source), flags);
        assert!(seen.status == Some(1) && seen.stderr.contains(message), "{}", seen.stderr);
    }
}

#[test]
fn a_test_without_end_is_stopped_on_both_tiers_and_its_output_is_cut() {
    let scratch = Scratch::new(
        r#"test "endless" = do { Int.each 0 100000 (\n. println "\{n}"); Test.onServer (\_. Sys.sleep 1000000) }"#,
    );
    let seen = test(&scratch, &["--timeout", "1s"]);
    assert!(seen.stdout.contains("took longer than 1s (the limit is set by --timeout)"), "{}", seen.stdout);
    assert!(seen.stdout.len() < 200_000);
}

#[test]
fn a_property_over_what_cannot_be_made_is_an_error() {
    let scratch = Scratch::new(r#"test "f" = Test.forAll (\(f : Int -client-> Int). f 1 == 1)"#);
    let seen = test(&scratch, &[]);
    assert!(
        seen.stderr.contains("`Test.forAll` cannot make values of `Int -client-> Int`"),
        "{}",
        seen.stderr
    );
}

#[test]
fn nothing_of_a_test_is_in_a_build_or_the_audit() {
    let program = r#"store count : Ref {server} Int = ref 0;
        bump = \server: n. count := !count + n;
        main = bump 1;
    "#;
    let tests = r#"reset = \server: (). count := 0;
        test "resets" = do { reset (); Test.onServer (\_. Sys.readFile "a secret") };
        test "is ill-typed" = 1 + "one";
    "#;
    let scratch = Scratch::new(program);
    let products = || {
        let rpcc = |words: &[&str]| run(rpcc!().args(words).current_dir(scratch.folder.path()), b"");
        assert_eq!(rpcc(&["build", "main.rl", "--emit", "obj", "-o", "out"]).stderr, "");
        let objects = ["out/client.o", "out/server.o"].map(|name| fs::read(scratch.path(name)).unwrap());
        (objects, rpcc(&["audit", "main.rl"]).stdout)
    };
    let without = products();
    fs::write(&scratch.file, [program, tests].concat()).unwrap();
    assert!(products() == without);
}

#[test]
fn a_build_for_the_web_removes_a_stale_native_client_and_no_other_file() {
    let scratch = Scratch::new(r"main = (\server: n. n + 1) 1");
    let build = |flags: &[&str]| {
        succeed(rpcc!().args(["build", "main.rl", "-o", "."]).args(flags).current_dir(scratch.folder.path()))
    };
    build(&[]);
    assert!(scratch.path("client").exists());
    build(&["--web"]);
    assert!(!scratch.path("client").exists() && scratch.path("server").exists());
    fs::write(scratch.path("client"), "#!/bin/sh\n").unwrap();
    build(&["--web"]);
    assert!(scratch.path("client").exists());
}

#[test]
fn the_tests_of_a_package_are_left_out() {
    let folder = Folder::with(&[
        ("app/rpcc.toml", "[dependencies]\nMoney = { path = '../money' }"),
        ("app/main.rl", r#"import Money; test "own" = Test.equal 1 Money.one"#),
        ("money/Money.rl", r#"pub one = 1; test "foreign" = fail "no""#),
    ]);
    let seen = folder.run(rpcc!(), "app", &["test"]);
    assert!(seen.stdout.starts_with("ok    own\n\n1 passed, 0 failed"), "{seen:?}");
}

#[test]
fn a_test_calls_c_on_both_tiers() {
    let scratch = Scratch::new(
        r#"foreign cbrt : Float -server-> Float = c "cbrt";
           foreign floor : Float -client-> Float = c "floor";
           test "c" = Test.equal 3.0 (floor (Test.onServer (\_. cbrt 28.0)))"#,
    );
    let seen = test(&scratch, &[]);
    assert!(seen.stdout.contains("1 passed, 0 failed"), "{seen:?}");
}

#[test]
fn a_test_that_exits_before_its_checks_fails_even_with_status_0() {
    let scratch = Scratch::new(r#"test "leaves" = do { Sys.exit 0; Test.equal 1 2 }; test "stays" = ()"#);
    let seen = test(&scratch, &[]);
    assert!(seen.stdout.contains("ended early (exit status: 0)\nok    stays"), "{seen:?}");
    assert_eq!(seen.status, Some(1));
}

#[test]
fn a_crash_of_the_server_is_named_and_is_no_expected_failure() {
    let scratch = Scratch::new(
        r#"foreign abort : Unit -server-> Unit = c "abort";
           test "crash" = Test.fails (\_. Test.onServer (\_. abort ()))"#,
    );
    let seen = test(&scratch, &[]);
    assert!(seen.stdout.contains("the test's server ended early (signal: 6"), "{seen:?}");
    assert_eq!(seen.status, Some(1));
}
