//! The style, as snapshots beside `cases/*.rl`, and the formatter's promises on generated programs.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rpcc_fmt::{FormatError, format, format_file};
use rpcc_frontend::syntax::{self, TokenKind};
use rpcc_frontend::{Loaded, Loader, Options, check, core};
use rpcc_generate::Program;

const CASES: [(&str, &str); 5] = [
    ("comments", include_str!("cases/comments.rl")),
    ("foreign", include_str!("cases/foreign.rl")),
    ("forms", include_str!("cases/forms.rl")),
    ("migrations", include_str!("cases/migrations.rl")),
    ("shorthand", include_str!("cases/shorthand.rl")),
];

#[test]
fn the_style() {
    for (name, source) in CASES {
        let formatted = format(source).unwrap();
        assert_eq!(format(&formatted).unwrap(), formatted);
        insta::with_settings!({ snapshot_path => "cases", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, formatted);
        });
    }
}

#[test]
fn a_file_that_does_not_parse_is_refused_with_its_errors() {
    let error = format("main = (1 +").unwrap_err();
    assert!(
        matches!(error, FormatError::Syntax { .. }) && error.to_string().contains("expected an expression")
    );
}

#[test]
fn names_and_types_need_not_check() {
    assert_eq!(format("main=nope+\"a\"").unwrap(), "main = nope + \"a\";\n");
}

#[test]
fn line_ends_are_kept_and_marks_are_dropped() {
    assert_eq!(
        format("\u{FEFF}a=\"x\r\ny\"; // z\r\nb=1").unwrap(),
        "a =\r\n  \"x\r\ny\"; // z\r\nb = 1;\r\n"
    );
    assert_eq!(format_file("a.rl", b"\xFF\xFEa\0=\0\x31\0", &Options::default()).unwrap(), "a = 1;\n");
    assert_eq!(format("").unwrap(), "");
}

#[test]
fn long_and_deep_programs_are_formatted() {
    for source in [
        format!("main = [{}0]", "1, ".repeat(50_000)),
        format!("main = {}1{}", "[".repeat(1000), "]".repeat(1000)),
    ] {
        assert!(format(&source).unwrap().len() < 70 * source.len());
    }
}

/// The source with new gaps between its tokens, and the comments that it then has.
fn scattered(source: &str, gaps: &[u8]) -> (String, Vec<String>) {
    let tokens = syntax::lex_alone(source).tokens;
    let (mut text, mut comments) = (String::new(), Vec::new());
    for (index, pair) in tokens.windows(2).enumerate() {
        text += &source[pair[0].span.range()];
        if pair[0].span.end == pair[1].span.start && pair.iter().any(|token| token.kind == TokenKind::Dot) {
            continue;
        }
        let gap = ["\n", "\n\n\n", " #\n", "\n#\n", "\n\n#\n\n"]
            .get(gaps[index % gaps.len()] as usize)
            .unwrap_or(&" ");
        let comment = format!("// comment {index}");
        text += &gap.replace('#', &comment);
        comments.extend(gap.contains('#').then_some(comment));
    }
    (text, comments)
}

struct OneModule(Option<String>);

impl Loader for OneModule {
    fn load(&mut self, _: Option<&str>, path: &str) -> std::io::Result<Loaded> {
        let bytes = self.0.clone().ok_or(std::io::ErrorKind::NotFound)?.into_bytes();
        Ok(Loaded { path: path.to_owned(), bytes, package: None })
    }
}

fn meaning(main: &str, module: Option<String>) -> String {
    let checked = check("main.rl", main.as_bytes(), &mut OneModule(module), &Options::default());
    core::print(&checked.program.unwrap_or_else(|| panic!("{:?}\n{main}", checked.diagnostics)))
}

fn keeps_its_promises(source: &str, gaps: &[u8]) -> String {
    let (source, comments) = scattered(source, gaps);
    let formatted = format(&source).unwrap_or_else(|error| panic!("{error}\n{source}"));
    let kept: Vec<&str> =
        formatted.lines().filter_map(|line| Some(&line[line.find("// comment")?..])).collect();
    assert_eq!(kept, comments);
    assert_eq!(format(&formatted).unwrap(), formatted);
    formatted
}

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn generated_programs_keep_their_comments_and_their_meaning(seed: u64, gaps in prop::collection::vec(0..25_u8, 1..40)) {
        let Program { main, module, .. } = Program::from_seed(seed);
        let formatted_module = module.as_ref().map(|module| keeps_its_promises(module, &gaps));
        assert_eq!(meaning(&keeps_its_promises(&main, &gaps), formatted_module), meaning(&main, module));
    }

    #[test]
    fn a_comment_may_stand_in_any_form(gaps in prop::collection::vec(0..10_u8, 1..12)) {
        for (_, source) in CASES {
            keeps_its_promises(source, &gaps);
        }
    }
}
