//! What `rpcc fmt` does to files.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::Output;

use rpcc_tests::rpcc;

const UNTIDY: &str = "main=1+2";
const TIDY: &str = "main = 1 + 2;\n";

fn fmt(folder: &Path, args: &[&str]) -> Output {
    let input = fs::File::open(folder.join("a.rl")).unwrap();
    rpcc!().arg("fmt").args(args).current_dir(folder).stdin(input).output().unwrap()
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

fn text(folder: &tempfile::TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn check_lists_what_would_change_and_changes_nothing() {
    let folder = folder_with(&[("a.rl", UNTIDY), ("b.rl", TIDY)]);
    let output = fmt(folder.path(), &["--check", "a.rl", "b.rl"]);
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b"a.rl\n"[..]));
    assert_eq!(text(&folder, "a.rl"), UNTIDY);
    assert!(fmt(folder.path(), &["--check", "b.rl"]).status.success());
}

#[test]
fn a_file_that_fails_is_untouched_and_does_not_stop_the_others() {
    let folder = folder_with(&[("a.rl", UNTIDY), ("broken.rl", "main=(1"), ("locked.rl", UNTIDY)]);
    fs::set_permissions(folder.path().join("locked.rl"), Permissions::from_mode(0o444)).unwrap();
    let output = fmt(folder.path(), &["broken.rl", "missing.rl", "locked.rl", "a.rl"]);
    let errors = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(
        ["broken.rl:1:7", "cannot read `missing.rl`", "read-only"].iter().all(|words| errors.contains(words)),
        "{errors}"
    );
    assert_eq!(["broken.rl", "locked.rl", "a.rl"].map(|name| text(&folder, name)), ["main=(1", UNTIDY, TIDY]);
}

#[test]
fn links_and_permissions_are_kept_and_no_draft_is_left() {
    let folder = folder_with(&[("a.rl", UNTIDY)]);
    let (file, link) = (folder.path().join("a.rl"), folder.path().join("link.rl"));
    fs::set_permissions(&file, Permissions::from_mode(0o664)).unwrap();
    symlink("a.rl", &link).unwrap();
    assert!(fmt(folder.path(), &["link.rl"]).status.success());
    assert_eq!(text(&folder, "a.rl"), TIDY);
    assert!(link.is_symlink());
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o664);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_dash_formats_standard_input() {
    let folder = folder_with(&[("a.rl", UNTIDY)]);
    assert_eq!(fmt(folder.path(), &["-"]).stdout, TIDY.as_bytes());
}
