//! Compiles and runs every example in the README and in `docs/`.
//!
//! An `rl` block is a whole program. An `input` block before it is its standard input, and an `output` block after
//! it its standard output. An `rl,reject` block must be rejected with the lines of the `error` block after it,
//! and an `rl,web` block must build for a browser. The output of an `rl,test` block is that of `rpcc test`, without its time.

use std::fs;

use rpcc_tests::{Scratch, files_under, root, rpcc, run};

struct Example {
    place: String,
    kind: String,
    source: String,
    input: String,
    output: String,
    error: String,
}

/// Each fenced block's kind, its text and the number of its first line.
pub fn blocks(markdown: &str) -> impl Iterator<Item = (&str, String, usize)> {
    let mut lines = markdown.lines().zip(1..);
    std::iter::from_fn(move || {
        let (kind, number) = lines.find_map(|(line, number)| Some((line.strip_prefix("```")?, number)))?;
        let inside = lines.by_ref().take_while(|(line, _)| *line != "```");
        Some((kind, inside.flat_map(|(line, _)| [line, "\n"]).collect(), number))
    })
}

fn examples_in(name: &str, markdown: &str) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    let mut input = String::new();
    for (kind, text, number) in blocks(markdown) {
        match (kind, examples.last_mut()) {
            ("input", _) => input = text,
            ("output", Some(example)) => example.output = text,
            ("error", Some(example)) => example.error = text,
            ("output" | "error", None) => panic!("{name}:{number} belongs to no program"),
            _ if kind.split(',').next() == Some("rl") => {
                examples.push(Example {
                    place: format!("{name}:{number}"),
                    kind: kind.to_owned(),
                    source: text,
                    input: std::mem::take(&mut input),
                    output: String::new(),
                    error: String::new(),
                });
            }
            _ => {}
        }
    }
    examples
}

fn check(Example { place, kind, source, input, output, error }: &Example) {
    let scratch = Scratch::new(source);
    let (words, status): (&[&str], _) = match kind.as_str() {
        "rl" => (&["run"], 0),
        "rl,reject" => (&["check"], 1),
        "rl,test" => (&["test"], i32::from(output.contains("FAIL"))),
        "rl,web" => (&["build", "--web"], 0),
        _ => panic!("{place} is of an unknown kind"),
    };
    let mut seen =
        run(rpcc!().args(words).arg("main.rl").current_dir(scratch.folder.path()), input.as_bytes());
    if let ("rl,test", Some(time)) = (kind.as_str(), seen.stdout.rfind(" (")) {
        seen.stdout.truncate(time);
    }
    assert_eq!(seen.status, Some(status), "{place}:\n{}", seen.stderr);
    let errors: Vec<&str> = seen.stderr.lines().filter(|line| line.starts_with("error")).collect();
    assert_eq!(errors, error.lines().collect::<Vec<_>>(), "{place}");
    // A block cannot show that its last line has no end.
    assert_eq!(seen.stdout.trim_end(), output.trim_end(), "{place}");
}

#[test]
fn every_example_in_the_docs_does_what_they_say() {
    let mut pages = files_under(&root().join("docs"));
    pages.extend(["README.md", "CONTRIBUTING.md"].map(|page| root().join(page)));
    let pages = pages.into_iter().filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let examples: Vec<Example> = pages
        .flat_map(|path| examples_in(&path.display().to_string(), &fs::read_to_string(&path).unwrap()))
        .collect();
    assert!(examples.len() >= 30, "only {} examples were found", examples.len());
    examples.iter().for_each(check);
}

#[test]
fn the_expenses_example_keeps_its_books() {
    let file = |extension| root().join("examples/expenses/main").with_extension(extension);
    let seen = run(rpcc!().arg("run").arg(file("rl")), &fs::read(file("in")).unwrap());
    assert!(seen.status == Some(0) && !seen.stderr.contains("warning"), "{}", seen.stderr);
    assert_eq!(seen.stdout, fs::read_to_string(file("out")).unwrap());
}
