//! The checks that are written in JavaScript. `npm ci` in `web/` installs what they need.

use std::process::Command;

use rpcc_tests::{root, rpcc, run};

fn passes(command: &mut Command) {
    let seen = run(command.current_dir(root().join("web")), b"");
    assert_eq!(seen.status, Some(0), "{}{}", seen.stdout, seen.stderr);
}

#[test]
#[ignore = "needs node, and `npm ci` in web/"]
fn the_runtime_is_typed_and_lint_free() {
    passes(Command::new("npm").args(["run", "check"]));
}

#[test]
#[ignore = "needs chromium, node, and `npm ci` in web/"]
fn pages_work_in_chromium() {
    passes(Command::new("node").args(["--test", "tests/browser.test.js"]).env("RPCC", rpcc!().get_program()));
}
