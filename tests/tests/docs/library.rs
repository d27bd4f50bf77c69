//! The standard library's doc comments: every function has an example, the examples hold, and the pages in
//! `docs/reference/library/` are made from them.

use std::collections::BTreeMap;
use std::fs;

use rpcc_doc::{Item, markdown};
use rpcc_frontend::syntax::lex_alone;
use rpcc_tests::library::{Examples, examples_in, modules};
use rpcc_tests::{files_under, root, rpcc, run};

const BLESS: &str = "RPCC_BLESS=1 cargo test --workspace --test docs -- library";

const INTRODUCTION: &str = "\
# Library reference

The standard modules need no import. Their functions take the subject last, which suits `|>`. A function with plain
arrows runs where its function argument runs, or else where it is called.

Each function has an example, which the tests run. After `// =>` stands the example's value, as `show` gives it.
These pages are made from the doc comments in `std/`, as [Contributing](../../../CONTRIBUTING.md) describes.

";

fn is_used_in_its_examples(item: &Item) -> bool {
    let uses = |code: &str| lex_alone(code).tokens.iter().any(|token| code[token.span.range()] == item.name);
    examples_in(&item.comment).iter().any(|example| uses(&example.items) || uses(&example.expression))
}

#[test]
fn every_public_item_is_described_and_every_value_has_an_example() {
    let mut gaps = Vec::new();
    for module in modules() {
        gaps.extend(module.summary.is_empty().then(|| format!("{} has no summary", module.name)));
        for item in module.items() {
            let gap = match item.declaration {
                None => "signature",
                _ if item.comment.is_empty() => "doc comment",
                _ if !item.is_type && !is_used_in_its_examples(item) => "example that uses it",
                _ => continue,
            };
            gaps.push(format!("{}.{} has no {gap}", module.name, item.name));
        }
    }
    assert!(gaps.is_empty(), "\n{}", gaps.join("\n"));
}

fn examples_hold(verb: &str) {
    let examples = Examples::write(|_| true);
    examples.check(&run(rpcc!().args([verb, "main.rl"]).current_dir(examples.program.folder.path()), b""));
}

#[test]
fn the_examples_hold_in_the_evaluator() {
    examples_hold("eval");
}

#[test]
fn the_examples_hold_natively() {
    examples_hold("run");
}

#[test]
fn the_reference_is_current() {
    let (folder, modules) = (root().join("docs/reference/library"), modules());
    let mut pages: BTreeMap<_, _> = modules
        .iter()
        .map(|module| (folder.join(markdown::file_name(module)), markdown::page(module)))
        .collect();
    pages.insert(folder.join("README.md"), INTRODUCTION.to_owned() + &markdown::table(&modules));
    let blesses = std::env::var_os("RPCC_BLESS").is_some();
    for path in files_under(&folder).into_iter().chain(pages.keys().cloned()) {
        match pages.get(&path) {
            page if fs::read_to_string(&path).ok().as_ref() == page => {}
            Some(page) if blesses => fs::write(&path, page).unwrap(),
            None if blesses => fs::remove_file(&path).unwrap(),
            _ => panic!("{} is out of date: run `{BLESS}`", path.display()),
        }
    }
}
