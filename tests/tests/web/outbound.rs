//! `Http.send` in a page's script.

use std::process::Command;

use rpcc_services::Outside;
use rpcc_tests::{root, run};

use crate::Served;

#[test]
#[ignore = "needs node"]
fn a_script_gets_any_status_and_an_err_for_any_fault() {
    let outside = Outside::start();
    let served = Served::start(&root().join("tests/tests/server/programs/fetch.rl"), &[]).unwrap();
    let cases = [
        ("/redirect/307?/ thé x-a b", "200 noted PATCH thé"),
        ("/status/500", "500 - so"),
        ("/gzip", "200 noted aaaa"),
        ("/short", "cannot reach 127.0.0.1"),
        ("/endless", "is too large"),
        ("/ text x-a b|x-b:c", "cannot send the request"),
    ];
    let input: String =
        cases.iter().map(|(rest, _)| format!("client patch {}\n", outside.url(rest))).collect();
    let seen = run(
        Command::new("node").arg(root().join("web/tests/terminal.js")).arg(&served.address),
        input.as_bytes(),
    );
    assert_eq!(seen.stdout.lines().count(), cases.len(), "{}", seen.stderr);
    seen.stdout.lines().zip(cases).for_each(|(line, (_, wanted))| assert!(line.contains(wanted), "{line}"));
}
