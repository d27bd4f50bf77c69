//! What only the evaluator's own interface shows: its options, its counts, and where it places a failure.

use rpcc_eval::{Ending, MemoryHost, Options, Outcome, Traffic, run_core};
use rpcc_frontend::{NoImports, check};

const SMALL_STACK: Options =
    Options { stack_bytes: 16 << 10, fuel: None, trace: false, unsealed: rpcc_eval::Unsealed::new() };

fn run_with(source: &str, host: &mut MemoryHost, options: Options) -> Outcome {
    let checked = check("main.rl", source.as_bytes(), &mut NoImports, &Default::default());
    run_core(&checked.program.unwrap_or_else(|| panic!("{:?}", checked.diagnostics)), host, options)
}

fn run(source: &str, options: Options) -> Outcome {
    run_with(source, &mut MemoryHost::default(), options)
}

#[test]
fn tail_calls_take_no_space_even_across_tiers() {
    let source = r#"ping : Int -server-> String = \n. if n == 0 then here () else pong (n - 1);
                    pong : Int -client-> String = \n. ping n;
                    main = pong 50000"#;
    let outcome = run(source, SMALL_STACK);
    assert_eq!(outcome.main().unwrap(), "\"server\"");
    assert_eq!(outcome.traffic, Traffic { reqs: 50_001, calls: 50_000, round_trips: 50_001 });
}

#[test]
fn the_stack_limit_is_a_failure_and_fuel_is_not() {
    let source = r"deep = \n. 1 + deep n; main = Result.isErr (try (\_. deep ()))";
    assert_eq!(run(source, SMALL_STACK).main().unwrap(), "True");
    assert_eq!(run(source, Options { fuel: Some(100), ..Options::default() }).ending, Ending::OutOfFuel);
}

#[test]
fn arguments_share_a_step_unless_one_has_an_effect() {
    let reqs = |arguments: &str| {
        let source = format!(
            r#"f : server: Int -> Int -> Int = \a. do {{ print ""; \b. a + b }}; main = f {arguments}"#
        );
        run(&source, Options::default()).traffic.reqs
    };
    assert_eq!([reqs("1 (2 + 3)"), reqs(r#"1 (do { print ""; 2 })"#)], [1, 2]);
}

#[test]
fn a_failure_undoes_its_own_step_and_no_earlier_one() {
    let source = r#"spoil : Ref {server} Int -server-> Unit = \cell.
                      do { cell := 1; print {client} ""; cell := 2; cell := 3; fail "no" };
                    main = let { cell = ref {server} 0 } (try (\_. spoil cell), !cell) end"#;
    assert_eq!(run(source, Options::default()).main().unwrap(), r#"(Err "no", 1)"#);
}

#[test]
fn a_host_function_takes_no_argument_from_the_client_even_in_one_step() {
    let result = |call: &str| {
        let source = format!(r#"f = \server: _. Sys.env {{server}}; main = try (\_. {call})"#);
        run(&source, Options::default()).main().unwrap()
    };
    assert!(result(r#"f () "HOME""#).starts_with(r#"Err "a host function may not leave the server"#));
    assert_eq!(result(r#"(\server: _. f () "HOME") ()"#), "Ok None");
}

#[test]
fn a_failure_in_the_library_is_placed_at_the_users_call() {
    let source = r#"main = Option.expect "gone" (Option.map (\n. n + 1) None)"#;
    let Ending::Failed(failure) = run(source, Options::default()).ending else { panic!("it did not fail") };
    assert_eq!((failure.message.as_str(), failure.span.unwrap().range()), ("gone", 7..source.len()));
}

#[test]
fn input_loses_its_mark_and_line_ends_and_never_fails() {
    let mut host = MemoryHost::with_input(*b"\xef\xbb\xbfa\r\n\xff");
    let outcome = run_with("main = (readLine (), readLine (), readLine ())", &mut host, Options::default());
    assert_eq!(outcome.main().unwrap(), "(Some \"a\", Some \"\u{fffd}\", None)");
}
