//! The command line: what it prints, what it leaves behind, and how it refuses.

mod audit;
mod debugging;
mod dispatch;
mod files;
mod foreign;
mod git;
mod instances;
mod packages;
mod scale;
mod stages;

use rpcc_tests::{Scratch, Seen, rpcc, run};

/// Runs a subcommand on a program, in that program's folder.
fn on(program: &Scratch, words: &[&str]) -> Seen {
    run(rpcc!().current_dir(program.folder.path()).args(words).arg("main.rl"), b"")
}

/// The standard output of a subcommand that must succeed.
fn printed(source: &str, words: &[&str]) -> String {
    let seen = on(&Scratch::new(source), words);
    assert_eq!(seen.status, Some(0), "{words:?}:\n{}", seen.stderr);
    seen.stdout
}

#[track_caller]
fn assert_refused(seen: &Seen, status: i32, texts: &[&str]) {
    assert!(seen.status == Some(status) && texts.iter().all(|text| seen.stderr.contains(text)), "{seen:#?}");
}

const AUTHENTICATE: &str = include_str!("../../../examples/authenticate.rl");
