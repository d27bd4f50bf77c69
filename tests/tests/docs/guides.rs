//! Follows the two pages that work on one program from start to end, as their readers would.

use std::fs;

use rpcc_tests::{Scratch, root, rpcc, run};

use crate::examples::blocks;

fn page(name: &str) -> String {
    fs::read_to_string(root().join("docs/guide").join(name)).unwrap()
}

/// Blank lines part the hunks, and one that only adds goes at the end.
fn patch(source: String, diff: &str) -> String {
    diff.split("\n\n").fold(source, |source, hunk| {
        let without = |mark| -> String {
            hunk.lines().filter(|line| !line.starts_with(mark)).flat_map(|line| [&line[1..], "\n"]).collect()
        };
        let (old, new) = (without('+'), without('-'));
        if old.is_empty() {
            return source + &new;
        }
        assert_eq!(source.matches(&old).count(), 1, "the program must have this once:\n{old}");
        source.replace(&old, &new)
    })
}

/// Its standard error, and then its standard output.
fn say(scratch: &Scratch, words: &str) -> String {
    let seen = run(rpcc!().args(words.split(' ')).current_dir(scratch.folder.path()), b"");
    assert_eq!(seen.status, Some(0), "rpcc {words}:\n{}{}", seen.stderr, seen.stdout);
    seen.stderr + &seen.stdout
}

#[test]
fn each_chapter_of_the_tutorial_compiles_and_its_database_lasts() {
    let (scratch, mut source) = (Scratch::new(""), String::new());
    for chapter in page("tutorial.md").split("\n## ").skip(2) {
        for (kind, text, _) in blocks(chapter) {
            match kind {
                "rl" => source = text,
                "diff" => source = patch(source, &text),
                _ => {}
            }
        }
        fs::write(&scratch.file, &source).unwrap();
        if chapter.starts_with("2. ") {
            say(&scratch, "run main.rl --store sqlite:board.db");
        }
        assert_eq!(say(&scratch, "check --web main.rl"), "");
    }
    assert!(say(&scratch, "test main.rl").contains("2 passed"));

    let reader = source.replace("main = App", "_page = App") + r#"main = latest ["by", "ada"]"#;
    fs::write(&scratch.file, reader).unwrap();
    let said = say(&scratch, "run main.rl --store sqlite:board.db");
    assert!(said.ends_with("[Post { author = \"ada\", body = \"Hello\", at = None }]\n"), "{said}");
}

#[test]
fn the_commands_for_readers_of_the_paper_print_what_is_shown() {
    let page = page("paper.md");
    let scratch = Scratch::new(&blocks(&page).find(|block| block.0 == "rl").unwrap().1);
    let sessions: Vec<String> =
        blocks(&page).filter(|block| block.0 == "console").map(|block| block.1).collect();
    assert!(sessions.len() >= 5);
    for session in &sessions {
        let (words, shown) = session.strip_prefix("$ rpcc ").unwrap().split_once('\n').unwrap();
        let said = say(&scratch, words);
        match shown.strip_suffix("...\n") {
            Some(start) => assert!(said.starts_with(start), "rpcc {words}:\n{said}"),
            None => assert_eq!(said.trim_end(), shown.trim_end()),
        }
    }
}
