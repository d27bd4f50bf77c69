//! The checks that are written in JavaScript. `npm ci` in `web/` installs what they need.

use std::process::Command;

use rpcc_tests::{root, rpcc, run};

fn passes(command: &mut Command) {
    let seen = run(command.current_dir(root().join("web")), b"");
    assert_eq!(seen.status, Some(0), "{}{}", seen.stdout, seen.stderr);
}

fn passes_in_chromium(file: &str) {
    passes(Command::new("node").args(["--test", file]).env("RPCC", rpcc!().get_program()));
}

#[test]
#[ignore = "needs chromium, node, and `npm ci` in web/"]
fn pages_work_in_chromium() {
    passes_in_chromium("tests/browser.test.js");
}

#[test]
#[ignore = "needs chromium, node, and `npm ci` in web/"]
fn the_dom_is_as_the_runtime_assumes() {
    passes_in_chromium("tests/dom.test.js");
}

#[test]
#[ignore = "needs chromium, node, and `npm ci` in web/"]
fn pages_work_through_proxies() {
    passes_in_chromium("tests/transport.test.js");
}
