//! Each way to install rpcc gives one that works with its sources out of reach.
//!
//! These build the last commit, unoptimised. They share the checkout's build folders, which saves compiling
//! other people's crates again; rpcc's own come from a new place, and so are always compiled afresh.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use rpcc_tests::{Scratch, root, run, succeed};
use tempfile::TempDir;

fn children(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path())
}

fn cargo(folder: &Path) -> Command {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let mut earlier = children(&target.join("debug/build")).map(|build| build.join("out/runtime"));
    let runtime = env::var_os("RPCC_RUNTIME_TARGET_DIR")
        .map(PathBuf::from)
        .or_else(|| earlier.find(|path| path.is_dir()));
    let mut command = Command::new(env!("CARGO"));
    command
        .current_dir(folder)
        .env("CARGO_TARGET_DIR", target)
        .envs(runtime.map(|path| ("RPCC_RUNTIME_TARGET_DIR", path)));
    command
}

fn clone() -> TempDir {
    let clone = TempDir::with_prefix("rpcc-clone").unwrap();
    succeed(Command::new("git").args(["clone", "--quiet"]).arg(root()).arg(clone.path()));
    clone
}

fn unpack(archive: &Path, folder: &Path) {
    succeed(Command::new("tar").arg("-xzf").arg(archive).arg("-C").arg(folder));
}

fn assert_works(rpcc: &Path) {
    let scratch = Scratch::new(
        r#"ask : Unit -client-> String = \u. read ();
           main = println ((\server: u. String.toUpper (ask ()) ++ " on the " ++ here ()) ())"#,
    );
    let seen = run(Command::new(rpcc).args(["run", "main.rl"]).current_dir(scratch.folder.path()), b"ada\n");
    assert_eq!(seen.stdout, "ADA on the server\n", "{}", seen.stderr);

    let inside = |words: &[&str]| succeed(Command::new(rpcc).args(words).current_dir(scratch.folder.path()));
    inside(&["new", "app"]);
    assert!(inside(&["run", "app/main.rl"]).starts_with("Hello, world, from the server"));
    inside(&["new", "site", "--web"]);
    assert!(inside(&["test", "site/main.rl"]).contains("2 passed, 0 failed"));
}

#[test]
#[ignore = "builds rpcc again"]
fn from_git_and_then_from_an_archive() {
    let (clone, home) = (clone(), TempDir::new().unwrap());
    let url = format!("file://{}", clone.path().display());
    succeed(
        cargo(home.path()).args(["install", "--debug", "--locked", "--git", &url, "rpcc", "--root", "."]),
    );
    let cargo_home =
        env::var_os("CARGO_HOME").map_or_else(|| env::home_dir().unwrap().join(".cargo"), PathBuf::from);
    let name = clone.path().file_name().unwrap().to_str().unwrap().to_owned();
    let cached = ["git/db", "git/checkouts"].into_iter().flat_map(|cache| children(&cargo_home.join(cache)));
    let own: Vec<PathBuf> =
        cached.filter(|copy| copy.file_name().unwrap().to_string_lossy().starts_with(&name)).collect();
    assert_eq!(own.len(), 2, "Cargo keeps two copies of the repository");
    own.iter().for_each(|copy| fs::remove_dir_all(copy).unwrap());
    drop(clone);
    let installed = home.path().join("bin/rpcc");
    assert_works(&installed);

    let archive = succeed(
        cargo(&root())
            .args(["run", "--quiet", "--package", "rpcc-archive", "--"])
            .arg(home.path())
            .arg(&installed),
    );
    let unpacked = TempDir::new().unwrap();
    unpack(Path::new(archive.trim_end()), unpacked.path());
    drop(home);
    let contents = children(unpacked.path()).next().unwrap();
    assert!(contents.join("LICENSE-MIT").is_file() && contents.join("docs/reference/language.md").is_file());
    assert_works(&contents.join("rpcc"));
}

#[test]
#[ignore = "builds rpcc again"]
fn from_the_packaged_crates() {
    let (clone, crates, home) = (clone(), TempDir::new().unwrap(), TempDir::new().unwrap());
    let metadata = succeed(cargo(clone.path()).args(["metadata", "--no-deps", "--format-version", "1"]));
    let metadata: serde_json::Value = serde_json::from_str(&metadata).unwrap();
    let published =
        metadata["packages"].as_array().unwrap().iter().filter(|package| package["publish"].is_null());
    let names: Vec<&str> = published.map(|package| package["name"].as_str().unwrap()).collect();
    let selection = names.iter().flat_map(|name| ["--package", name]);
    succeed(
        cargo(clone.path())
            .args(["package", "--no-verify", "--locked", "--target-dir", "target"])
            .args(selection),
    );

    // Patches stand in for the registry, in a file that the runtime's own Cargo finds too.
    let mut patches = "[patch.crates-io]\n".to_owned();
    let version = env!("CARGO_PKG_VERSION");
    for name in names {
        unpack(&clone.path().join(format!("target/package/{name}-{version}.crate")), crates.path());
        patches +=
            &(if name == "rpcc" { String::new() } else { format!("{name}.path = '{name}-{version}'\n") });
    }
    drop(clone);
    fs::create_dir(crates.path().join(".cargo")).unwrap();
    fs::write(crates.path().join(".cargo/config.toml"), patches).unwrap();
    let package = crates.path().join(format!("rpcc-{version}"));
    // The patches change the sources in the lock file, but not its versions.
    succeed(cargo(&package).args(["update", "--workspace"]));
    succeed(
        cargo(&package).args(["install", "--debug", "--locked", "--path", ".", "--root"]).arg(home.path()),
    );
    drop(crates);
    assert_works(&home.path().join("bin/rpcc"));
}
