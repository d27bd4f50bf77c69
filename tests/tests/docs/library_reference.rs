//! Makes `docs/reference/library.md` from the standard library's doc comments, and checks that the saved copy is current.
//! `RPCC_BLESS=1 cargo test -p rpcc-tests --test docs` writes it.

use rpcc_frontend::library::{MODULES, PRELUDE};
use rpcc_tests::root;

const INTRODUCTION: &str = "\
# Library reference

The standard modules need no import. Their functions take the subject last, and one with plain arrows runs where
its function argument runs, or else where it is called. This page is made from the doc comments in `std/`
by `RPCC_BLESS=1 cargo test -p rpcc-tests --test docs`.
";

/// A paragraph of a module's source: its doc comment, and the code below that.
fn split(paragraph: &str) -> (String, String) {
    let (comments, code): (Vec<_>, Vec<_>) = paragraph.lines().partition(|line| line.starts_with("///"));
    let comments: Vec<_> = comments.iter().map(|line| line.trim_start_matches('/').trim()).collect();
    (comments.join("\n"), code.join("\n"))
}

/// A type's whole declaration, or a binding's name and signature.
fn declaration(item: &str) -> String {
    let is_type = item.starts_with("data ") || item.starts_with("type ");
    let text = if is_type { item.trim_end_matches(';') } else { item.split(" =").next().unwrap() };
    assert!(is_type || text.contains(" : "), "`{text}` has no signature");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn section(name: &str, source: &str) -> String {
    let mut paragraphs = source.split("\n\n").map(split);
    let (summary, _) =
        paragraphs.next().filter(|(_, code)| code.is_empty()).expect("a module opens with its summary");
    let mut text = format!("\n## {name}\n\n{summary}\n\n| item | meaning |\n|---|---|\n");
    let mut rows = 0;
    for (comment, code) in paragraphs {
        let Some(item) = code.strip_prefix("pub ") else { continue };
        assert!(!comment.is_empty(), "`{item}` in {name} has no doc comment");
        let cell = |text: &str| text.replace("\n\n", "<br>").replace('\n', " ").replace('|', "\\|");
        text += &format!("| `{}` | {} |\n", cell(&declaration(item)), cell(&comment));
        rows += 1;
    }
    assert_eq!(
        rows,
        source.matches("\npub ").count(),
        "each public item of {name} is a paragraph of its own"
    );
    text
}

#[test]
fn the_library_reference_is_current() {
    let mut modules = MODULES.to_vec();
    modules.sort_by_key(|&(name, _)| name != PRELUDE);
    let links: Vec<_> =
        modules.iter().map(|(name, _)| format!("[{name}](#{})", name.to_lowercase())).collect();
    let sections: String = modules.iter().map(|(name, source)| section(name, source)).collect();
    let reference = format!("{INTRODUCTION}\n{}\n{sections}", links.join(" · "));

    let path = root().join("docs/reference/library.md");
    if std::env::var_os("RPCC_BLESS").is_some() {
        std::fs::write(&path, &reference).unwrap();
    }
    let is_current = std::fs::read_to_string(&path).is_ok_and(|saved| saved == reference);
    assert!(
        is_current,
        "docs/reference/library.md is out of date: run `RPCC_BLESS=1 cargo test -p rpcc-tests --test docs`"
    );
}
