//! The runtime's unsafe code under forced collections, and under valgrind.

use std::process::Command;
use std::sync::LazyLock;

use rpcc_services::{KEY, Process, Server};

use crate::support::Built;

static HEAP: LazyLock<Built> = LazyLock::new(|| Built::new(include_str!("programs/heap.rl")));

/// Runs both tiers through `command`, and compares the client's output with the evaluator's.
fn agrees_with_the_evaluator(size: &str, command: impl Fn(&str) -> Command) {
    let flags =
        ["--listen=127.0.0.1:0", "--store=memory:", "--max-step-time=10m", "--max-step-memory=256MiB"];
    let server = Server::start(command("server").args(flags).env("RPCC_KEY", KEY));
    let mut client = command("client");
    let output =
        Process::spawn(client.arg(size).env("RPCC_SERVER", server.url()).env("RPCC_MAX_MEMORY", "256MiB"))
            .finish();
    let expected =
        rpcc_services::run(rpcc_tests::rpcc!().args(["eval", "main.rl", "--", size]).current_dir(&HEAP.0));
    assert_eq!(output.success(), expected);
    server.signal("TERM");
    server.finish().success();
}

#[test]
fn a_collection_at_every_allocation_changes_nothing() {
    agrees_with_the_evaluator("5", |tier| {
        let mut command = Command::new(HEAP.0.join(tier));
        command.env("RPCC_GC_STRESS", "1");
        command
    });
}

#[test]
#[ignore = "needs valgrind"]
fn both_tiers_are_clean_under_valgrind() {
    for (size, stress) in [("3", "1"), ("13", "0")] {
        agrees_with_the_evaluator(size, |tier| {
            let mut command = Command::new("valgrind");
            command
                .args(["--quiet", "--error-exitcode=99"])
                .arg(HEAP.0.join(tier))
                .env("RPCC_GC_STRESS", stress);
            command
        });
    }
}
