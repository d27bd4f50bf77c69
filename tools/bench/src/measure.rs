//! Times commands.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// The peer's compiler, with the flags that make its code fastest.
pub const OCAMLOPT: [&str; 5] = ["ocamlopt", "-O3", "-unsafe", "-inline", "200"];

/// Runs a command that must succeed, and gives its standard output.
pub fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into()
}

/// Each command's least wall time, in seconds. They take turns, so that a change in the machine's load
/// touches all alike. Each must print `expected`.
pub fn best<const N: usize>(rounds: usize, mut commands: [&mut Command; N], expected: &str) -> [f64; N] {
    best_of(rounds, &mut commands, expected).try_into().expect("each command has a time")
}

pub fn best_of(rounds: usize, commands: &mut [&mut Command], expected: &str) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; commands.len()];
    for _ in 0..rounds {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            let started = Instant::now();
            let printed = output(command);
            *best = best.min(started.elapsed().as_secs_f64());
            assert_eq!(printed, expected, "{command:?} printed the wrong result");
        }
    }
    best
}

/// Peak resident memory, in megabytes.
pub fn peak_memory(executable: &Path) -> f64 {
    let report = executable.with_extension("memory");
    output(Command::new("time").args(["--format", "%M", "--output"]).arg(&report).arg(executable));
    let kibibytes: f64 = std::fs::read_to_string(report)
        .ok()
        .and_then(|text| text.trim().parse().ok())
        .expect("GNU time gives a number");
    kibibytes * 1024.0 / 1e6
}

pub fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}

/// The files of a folder that end in `.rl`, in order.
pub fn programs(folder: &Path) -> Vec<PathBuf> {
    let paths = folder
        .read_dir()
        .expect("the folder can be read")
        .map(|entry| entry.expect("it can be listed").path());
    let mut programs: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "rl")).collect();
    programs.sort();
    programs
}

pub fn name(program: &Path) -> String {
    program.file_stem().unwrap_or_default().display().to_string()
}
