//! `rpcc new`

use rpcc_tests::{Scratch, rpcc, run, succeed};

#[test]
fn a_new_project_is_tidy_and_runs_at_once() {
    let scratch = Scratch::new("");
    let project = scratch.path("my app");
    assert!(succeed(rpcc!().arg("new").arg(&project)).contains("rpcc run main.rl"));
    succeed(rpcc!().current_dir(&project).args(["fmt", "--check", "main.rl", "Visits.rl"]));
    let seen = run(rpcc!().current_dir(&project).args(["run", "main.rl"]), b"");
    assert_eq!(seen.stdout, "Hello, world, from the server. This is visit 1\n", "{}", seen.stderr);
    assert!(!seen.stderr.contains("warning"));
    assert!(
        succeed(rpcc!().current_dir(&project).args(["test", "Visits"]))
            .contains("1 passed, 0 failed, 1 filtered out")
    );
}

#[test]
fn a_folder_that_has_files_is_left_alone() {
    let scratch = Scratch::new("main = 1");
    let seen = run(rpcc!().arg("new").arg(scratch.folder.path()), b"");
    assert!(seen.status == Some(1) && seen.stderr.contains("not empty"), "{}", seen.stderr);
    assert_eq!(std::fs::read_to_string(&scratch.file).unwrap(), "main = 1");
}

#[test]
fn a_new_page_is_tidy_and_builds_and_passes_its_tests() {
    let scratch = Scratch::new("");
    let project = scratch.path("site");
    assert!(succeed(rpcc!().args(["new", "--web"]).arg(&project)).contains("rpcc run main.rl --web"));
    succeed(rpcc!().current_dir(&project).args(["fmt", "--check", "main.rl"]));
    let seen = run(rpcc!().current_dir(&project).args(["build", "main.rl", "--web"]), b"");
    assert!(seen.status == Some(0) && !seen.stderr.contains("warning"), "{}", seen.stderr);
    assert!(succeed(rpcc!().current_dir(&project).arg("test")).contains("2 passed, 0 failed"));
}
