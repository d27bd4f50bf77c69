//! `rpcc ir`, `--timings` and `eval --trace`.

use rpcc_tests::Scratch;

use crate::{AUTHENTICATE, on, printed};

#[test]
fn the_halves_of_authenticate() {
    insta::assert_snapshot!("client", printed(AUTHENTICATE, &["ir", "--stage", "client"]));
    insta::assert_snapshot!("server", printed(AUTHENTICATE, &["ir", "--stage", "server"]));
}

#[test]
fn every_stage_has_the_sources_names() {
    for stage in ["core", "mono", "client", "server", "clif", "asm"] {
        let text = printed(AUTHENTICATE, &["ir", "--stage", stage]);
        assert!(text.contains("authenticate") && text.contains("getCredentials"), "{stage}:\n{text}");
    }
}

#[test]
fn only_narrows_to_one_binding() {
    let text = printed(AUTHENTICATE, &["ir", "--stage", "client", "--only", "getCredentials"]);
    assert!(text.contains("fun getCredentials") && !text.contains("authenticate"), "{text}");
}

#[test]
fn the_eager_translation_has_the_papers_pairs() {
    let source = "id : {l}. Int -l-> Int = \\x. x;\nmain : Unit = do { id {client} (id {server} 1); () }";
    insta::assert_snapshot!("eager", printed(source, &["ir", "--stage", "mono", "--dispatch", "mono-eager"]));
}

#[test]
fn only_code_that_may_reach_a_call_is_in_continuation_style() {
    let source = "
        twice : (Int -> Int) -> Int -> Int = \\f x. f (f x);
        direct : Int -server-> Int = \\n. twice (\\x. x + 1) n;
        asks : Unit -server-> String = \\_. read {client} () ++ \"!\";
        main = (direct 1, asks ())";
    for mode in ["mono", "dynamic"] {
        let text = printed(source, &["ir", "--stage", "server", "--dispatch", mode]);
        let styled: Vec<&str> = text.lines().filter(|line| line.contains("cps fun")).collect();
        assert!(!styled.is_empty() && styled.iter().all(|line| line.contains("fun asks")), "{text}");
    }
}

#[test]
fn timings_name_each_pass() {
    let seen = on(&Scratch::new("main = 1"), &["build", "--timings"]);
    for pass in ["frontend", "mono", "flow", "slice", "opt", "backend", "link", "total"] {
        assert!(seen.stderr.lines().any(|line| line.starts_with(pass) && line.ends_with(" ms")), "{seen:#?}");
    }
}

#[test]
fn the_evaluator_traces_and_counts_each_message() {
    let mut command = rpcc_tests::rpcc!();
    command.args(["eval", "--trace"]).arg(rpcc_tests::root().join("examples/authenticate.rl"));
    let seen = rpcc_tests::run(command.env("RPCC_STATS", "1"), b"ezra:opensesame\n");
    let manual = include_str!("../../../docs/reference/commands.md");
    assert!(seen.stderr.starts_with("[trace] -> req authenticate ()\n"), "{}", seen.stderr);
    assert!(manual.contains(&format!("> /dev/null\n{}```", seen.stderr)), "{}", seen.stderr);
}
