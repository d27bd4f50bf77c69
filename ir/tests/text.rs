//! The parser and the verifier, on texts. Each file in `invalid/` starts with `// error:` and its message.

use std::fs;
use std::path::Path;

use rpcc_ir::{Cause, parse, print, print_complete, verify};

const EVERY_FORM: &str = include_str!("every_form.ir");

/// The complete form of a valid text.
fn reprinted(text: &str) -> Result<String, String> {
    let (tier, program) = parse(text).map_err(|error| error.to_string())?;
    verify(&program).map_err(|error| error.to_string())?;
    print(&program, tier, &|_| true);
    Ok(print_complete(&program, tier))
}

#[test]
fn every_form_prints_as_it_was_read() {
    let found = reprinted(EVERY_FORM).unwrap();
    assert!(found.trim_end().lines().eq(EVERY_FORM.trim_end().lines()), "{found}");
}

#[test]
fn each_invalid_file_gets_its_error() {
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/invalid")).unwrap();
    let mut count = 0;
    for path in files.map(|entry| entry.unwrap().path()) {
        let text = fs::read_to_string(&path).unwrap();
        let expected = text.lines().next().and_then(|line| line.strip_prefix("// error: ")).unwrap();
        assert_eq!(reprinted(&text), Err(expected.into()), "{}", path.display());
        count += 1;
    }
    assert!(count > 0);
}

#[test]
fn no_damaged_text_causes_a_panic() {
    const SPLINTERS: [&str; 8] = ["", "(", "0", "99", "#9", " : ", "\n", "`"];
    let mut refused = 0;
    for (at, c) in EVERY_FORM.char_indices() {
        let (before, after) = (&EVERY_FORM[..at], &EVERY_FORM[at + c.len_utf8()..]);
        let damaged = format!("{before}{}{after}", SPLINTERS[at % SPLINTERS.len()]);
        refused += [before, &damaged].into_iter().filter(|text| reprinted(text).is_err()).count();
    }
    assert!(refused > EVERY_FORM.len());
}

#[test]
fn a_very_deep_type_is_refused() {
    let text = format!("tier client\ntype $t = {}", "(".repeat(100_000));
    assert_eq!(parse(&text).err().map(|error| (error.line, error.cause)), Some((2, Cause::TooDeep)));
}
