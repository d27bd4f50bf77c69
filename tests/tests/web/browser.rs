//! The checks that are written in JavaScript. `npm ci` in `web/` installs what they need.

use std::process::Command;

use rpcc_tests::{root, rpcc, run};

/// One test, so that the two browsers share the builds.
#[test]
#[ignore = "needs chromium, firefox-esr, nginx, node, and `npm ci` in web/"]
fn pages_work_in_chromium_and_firefox() {
    let builds = tempfile::tempdir().unwrap();
    for browser in ["chromium", "firefox"] {
        let mut node = Command::new("node");
        node.args(["--test", &format!("tests/{browser}.test.js")]).current_dir(root().join("web"));
        node.env("RPCC", rpcc!().get_program())
            .env("RPCC_BROWSER", browser)
            .env("RPCC_BUILDS", builds.path());
        let seen = run(&mut node, b"");
        assert_eq!(seen.status, Some(0), "in {browser}:\n{}{}", seen.stdout, seen.stderr);
    }
}
