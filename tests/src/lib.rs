//! What the end-to-end tests share.

pub mod library;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The `rpcc` that was built with these tests, as a command with no colour.
#[macro_export]
macro_rules! rpcc {
    () => {{
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_rpcc-under-test"));
        command.env("NO_COLOR", "1");
        command
    }};
}

/// The root of the repository.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are in a workspace").into()
}

/// What a user would have seen of a command.
#[derive(Debug)]
pub struct Seen {
    /// Absent if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Seen {
    /// As `RPCC_STATS=1` reports them.
    pub fn round_trips(&self) -> Option<u64> {
        self.stderr.split_once("round_trips=")?.1.split(' ').next()?.parse().ok()
    }
}

/// Runs a command to its end.
pub fn run(command: &mut Command, input: &[u8]) -> Seen {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let mut stdin = child.stdin.take().expect("it is piped");
    let output = std::thread::scope(|scope| {
        // A program need not read all its input.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().expect("the child can be awaited")
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Seen { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

/// Runs a command that must succeed, and gives its standard output.
pub fn succeed(command: &mut Command) -> String {
    let seen = run(command, b"");
    assert_eq!(seen.status, Some(0), "{command:?} failed:\n{}", seen.stderr);
    seen.stdout
}

/// A program in a temporary folder.
pub struct Scratch {
    pub folder: tempfile::TempDir,
    pub file: PathBuf,
}

impl Scratch {
    pub fn new(source: &str) -> Scratch {
        let folder = tempfile::tempdir().expect("a temporary folder can be made");
        let file = folder.path().join("main.rl");
        std::fs::write(&file, source).expect("the program can be written");
        Scratch { folder, file }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }
}

/// A temporary folder of files, by their paths in it.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().expect("a temporary folder can be made"));
        folder.write(files);
        folder
    }

    pub fn write(&self, files: &[(&str, &str)]) {
        for (name, text) in files {
            let path = self.path(name);
            std::fs::create_dir_all(path.parent().expect("it is in the folder"))
                .expect("a folder can be made");
            std::fs::write(path, text).expect("the file can be written");
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs a command in the folder `place` of this one.
    pub fn run(&self, mut command: Command, place: &str, words: &[&str]) -> Seen {
        run(command.current_dir(self.path(place)).args(words), b"")
    }
}

/// The files in a folder and in those below it, in order.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).expect("the folder exists").flatten().map(|entry| entry.path());
    let mut files: Vec<PathBuf> =
        entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect();
    files.sort();
    files
}
