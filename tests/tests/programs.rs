//! Runs every `.rl` file directly inside a folder of `tests/programs`, and those of `examples`.
//!
//! `NAME.in` is the program's input and `NAME.out` its standard output. Comment lines say the rest:
//!
//! | line | meaning |
//! |---|---|
//! | `// exit: N` | the exit status, if not 0 |
//! | `// stderr: TEXT` | standard error has the text |
//! | `// round-trips: N` | at most so many, and as many in every mode and in the evaluator |
//! | `// error: LINE TEXT` | `rpcc check` rejects it on that line with that text, in every mode |
//! | `// not-in-client: TEXT` | the client executable lacks the text |
//! | `// flags: FLAGS` | more flags for rpcc |
//! | `// native-only: REASON` | the evaluator does not run it |
//! | `// no-stress: REASON` | it does not run with a collection at every allocation |
//! | `// not-in-browser: TEXT` | a build with `--web` is refused with the text, so Node does not run it |

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use libtest_mimic::{Arguments, Trial};
use rpcc_tests::{Seen, root, rpcc, run, succeed};

/// One way to run a program.
struct Variant {
    words: &'static [&'static str],
    /// Collect at every allocation.
    stress: bool,
}

const fn variant(words: &'static [&'static str]) -> Variant {
    Variant { words, stress: false }
}

const DEFAULT: &[Variant] = &[variant(&["run"])];
const EVALUATED: &[Variant] = &[variant(&["run"]), variant(&["eval"])];
const EVERY_MODE: &[Variant] = &[
    variant(&["run"]),
    variant(&["run", "--dispatch", "mono-eager", "--continuations", "stateful"]),
    variant(&["run", "--dispatch", "dynamic", "--continuations", "mixed"]),
    Variant { words: &["run", "--dispatch", "mono"], stress: true },
    Variant { words: &["run", "--dispatch", "dynamic", "-O0"], stress: true },
    variant(&["eval"]),
    variant(&["eval", "--stage", "mono", "--dispatch", "mono-eager"]),
    variant(&["eval", "--stage", "mono", "--dispatch", "dynamic"]),
];
const LIBRARY: &[Variant] =
    &[variant(&["run"]), Variant { words: &["run"], stress: true }, variant(&["eval"])];
const LONG: &[Variant] = &[variant(&["run"]), variant(&["run", "-O0", "--dispatch", "dynamic"])];

fn variants(folder: &str) -> &'static [Variant] {
    match folder {
        "scale" => LONG,
        "blowup" => DEFAULT,
        "library" => LIBRARY,
        "examples" => EVALUATED,
        _ => EVERY_MODE,
    }
}

struct Program {
    path: PathBuf,
    source: String,
}

impl Program {
    fn said(&self, key: &str) -> Vec<&str> {
        let prefix = format!("// {key}: ");
        self.source.lines().filter_map(|line| line.strip_prefix(&prefix)).map(str::trim_end).collect()
    }

    fn beside(&self, extension: &str) -> Vec<u8> {
        fs::read(self.path.with_extension(extension)).unwrap_or_default()
    }

    fn command(&self, words: &[&str]) -> Command {
        let mut command = rpcc!();
        command
            .args(words)
            .arg(&self.path)
            .args(self.said("flags").iter().flat_map(|flags| flags.split_whitespace()));
        command
    }

    fn is_rejected(&self, expectation: &str) {
        let (line, text) = expectation.split_once(' ').expect("a line and a text");
        let place = format!("{}:{line}:", self.path.file_name().unwrap().display());
        for mode in ["mono-eager", "mono", "dynamic", "selective"] {
            let Seen { status, stderr, .. } = run(&mut self.command(&["check", "--dispatch", mode]), b"");
            let is_quoted = |line: &&str| {
                line.trim_start().starts_with(|c: char| c.is_ascii_digit()) || line.contains(".rl:")
            };
            let own_words = stderr.lines().filter(|line| !is_quoted(line)).collect::<String>().to_lowercase();
            assert!(
                status == Some(1) && stderr.contains(&place) && own_words.contains(&text.to_lowercase()),
                "{mode}:\n{stderr}"
            );
        }
    }

    /// Gives the number of round trips.
    fn runs(&self, variant: &Variant) -> u64 {
        let mut command = self.command(variant.words);
        command.env("RPCC_STATS", "1").envs(variant.stress.then_some(("RPCC_GC_STRESS", "1")));
        let seen = run(&mut command, &self.beside("in"));
        let status = self.said("exit").first().map_or(0, |status| status.parse().unwrap());
        assert_eq!(seen.status, Some(status), "{command:?}:\n{}", seen.stderr);
        assert_eq!(seen.stdout, String::from_utf8(self.beside("out")).unwrap(), "{command:?}");
        for text in self.said("stderr") {
            assert!(seen.stderr.contains(text), "{command:?} lacks {text:?}:\n{}", seen.stderr);
        }
        seen.round_trips().unwrap_or_else(|| panic!("{command:?} counts no round trips:\n{}", seen.stderr))
    }

    fn keeps_from_client(&self, secrets: &[&str]) {
        for mode in ["mono-eager", "dynamic", "selective"] {
            let folder = tempfile::tempdir().unwrap();
            succeed(self.command(&["build", "--symbols", "--dispatch", mode]).arg("-o").arg(folder.path()));
            let has = |tier, text: &str| {
                String::from_utf8_lossy(&fs::read(folder.path().join(tier)).unwrap()).contains(text)
            };
            for secret in secrets {
                assert!(has("server", secret) && !has("client", secret), "{secret:?} under {mode}");
            }
        }
    }

    fn test(&self, variants: &[Variant]) {
        if let [expectation] = self.said("error")[..] {
            return self.is_rejected(expectation);
        }
        let variants = variants
            .iter()
            .filter(|variant| variant.words[0] == "run" || self.said("native-only").is_empty())
            .filter(|variant| !variant.stress || self.said("no-stress").is_empty());
        let trips: Vec<u64> = variants.map(|variant| self.runs(variant)).collect();
        assert!(trips.iter().all(|&count| count == trips[0]), "round trips differ between modes: {trips:?}");
        for most in self.said("round-trips") {
            assert!(trips[0] <= most.parse().unwrap(), "{} round trips, not at most {most}", trips[0]);
        }
        if !self.said("not-in-client").is_empty() {
            self.keeps_from_client(&self.said("not-in-client"));
        }
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn main() {
    let mut trials = Vec::new();
    for folder in entries(&root().join("tests/programs")).into_iter().chain([root().join("examples")]) {
        let group = folder.file_name().unwrap().display().to_string();
        for path in entries(&folder)
            .into_iter()
            .filter(|path| path.extension().is_some_and(|extension| extension == "rl"))
        {
            let (name, variants) =
                (format!("{group}/{}", path.file_stem().unwrap().display()), variants(&group));
            let program = Program { source: fs::read_to_string(&path).unwrap(), path };
            trials.push(Trial::test(name, move || {
                program.test(variants);
                Ok(())
            }));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
