//! `rpcc ir --stage core` writes source.

use std::fs;

use rpcc_tests::{Scratch, root, rpcc, run, succeed};

#[test]
fn the_core_of_every_test_program_checks_again() {
    let folders = fs::read_dir(root().join("tests/programs")).unwrap().map(|entry| entry.unwrap().path());
    let files = folders.filter(|path| path.is_dir()).flat_map(|folder| fs::read_dir(folder).unwrap());
    let mut printed = 0;
    for path in files
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "rl"))
    {
        if String::from_utf8_lossy(&fs::read(&path).unwrap()).contains("// error:") {
            continue;
        }
        let scratch = Scratch::new(&succeed(rpcc!().args(["ir", "--stage", "core", "--coerce"]).arg(&path)));
        let again = run(rpcc!().args(["ir", "--stage", "core", "--verify"]).arg(&scratch.file), b"");
        assert_eq!(again.status, Some(0), "{}:\n{}", path.display(), again.stderr);
        printed += 1;
    }
    assert!(printed > 0);
}

#[test]
fn only_narrows_it_to_one_binding() {
    let scratch = Scratch::new("one = 1; main = not (one == 2)");
    let only =
        |name: &str| succeed(rpcc!().args(["ir", "--stage", "core", "--only", name]).arg(&scratch.file));
    assert_eq!(only("one"), "one : Int =\n  1;\n");
    assert!(only("not").starts_with("not : {l}. Bool -l-> Bool ="));
}
