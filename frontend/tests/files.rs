//! Each `.rl` file under `cases/` is a test, with its snapshot beside it. `INSTA_UPDATE=always` blesses them.
//!
//! A file in `accept/` has no diagnostic, and its snapshot is its core. One in `warn/` has only warnings, one
//! in `reject/` has errors, and their snapshots are the reports. Capitalised folders hold their modules.

mod support;

use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Trial};
use rpcc_frontend::{Options, Tests, check};
use support::{Folder, programs, rendered, round_trip};

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let trial = |path: PathBuf| {
        let name = path.strip_prefix(&root).unwrap().display().to_string();
        Trial::test(name.clone(), move || {
            run(&name, &path);
            Ok(())
        })
    };
    libtest_mimic::run(&Arguments::from_args(), programs(&root).into_iter().map(trial).collect()).exit();
}

fn run(name: &str, path: &Path) {
    let (source, folder) = (std::fs::read_to_string(path).unwrap(), path.parent().unwrap());
    let coerce = source.contains("// flags: --coerce");
    let tests = if source.contains("// with its tests") { Tests::Run } else { Tests::Skip };
    let options = Options { coerce, tests, ..Options::default() };
    let checked = check("main.rl", source.as_bytes(), &mut Folder(folder.to_owned()), &options);
    let reports = rendered(&checked);
    let snapshot = if name.starts_with("accept") {
        assert_eq!(reports, "");
        round_trip(&checked)
    } else if name.starts_with("warn") {
        assert_ne!(reports, "", "there is no warning");
        // Printed core has no form for a test.
        if tests == Tests::Skip {
            round_trip(&checked);
        }
        reports
    } else {
        assert!(checked.program.is_none(), "it is accepted");
        reports
    };
    let stem = path.file_stem().unwrap().to_string_lossy().into_owned();
    insta::with_settings!({ snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(stem, snapshot);
    });
}
