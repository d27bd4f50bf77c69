//! Source files as people save them.

mod support;

use rpcc_frontend::report::to_json;
use support::{check_text, rendered, round_trip};

const CLEAN: &str = "// é 𝕬\ntext = \"one\ntwo 𝕬\";\nmain = (text,\n  1 + 2)\n";
const FAULTY: &str = "// é 𝕬\ntext = \"𝕬\";\nmain = (\"𝕬é\", txet)\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
}

fn variants(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    vec![
        format!("\u{FEFF}{text}").into(),
        utf16(text, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        windows.into(),
        text.replace('\n', "\r").into(),
        text.replace(" = ", "\t=\u{A0}").into(),
        text.trim_end().into(),
    ]
}

#[test]
fn every_variant_gives_the_same_program() {
    let clean = round_trip(&check_text(CLEAN));
    assert!(clean.contains(r#""one\ntwo 𝕬""#));
    for variant in variants(CLEAN) {
        assert_eq!(round_trip(&check_text(variant)), clean);
    }
}

#[test]
fn every_variant_gives_the_same_line_and_column() {
    for variant in variants(FAULTY) {
        let checked = check_text(variant);
        assert!(rendered(&checked).contains("main.rl:3:15\n"), "{}", rendered(&checked));
        let json: serde_json::Value =
            serde_json::from_str(&to_json(&checked.sources, &checked.diagnostics[0])).unwrap();
        assert_eq!(
            (&json["severity"], &json["line"], &json["column"]),
            (&"error".into(), &3.into(), &15.into())
        );
        assert_eq!(json["labels"][0]["end_column"], 19);
        assert_eq!(json["notes"][0], "help: did you mean `text`?");
    }
}

#[test]
fn an_encoding_that_cannot_be_told_is_named() {
    let unmarked: Vec<u8> = utf16("main = 1", u16::to_le_bytes)[2..].to_vec();
    let cut = utf16("main = \"𝕬", u16::to_le_bytes);
    for (bytes, place, words) in [
        (&b"a = 1;\nmain = \"caf\xE9\""[..], "main.rl:2:12", "not valid UTF-8"),
        (&unmarked, "main.rl:1:1", "no byte-order mark"),
        (&cut[..cut.len() - 2], "main.rl:1:9", "not valid UTF-16"),
        (b"\xFF\xFE\0\0a\0\0\0", "main.rl:1:1", "UTF-32"),
    ] {
        let report = rendered(&check_text(bytes));
        assert!(report.contains(place) && report.contains(words) && report.contains("as UTF-8"), "{report}");
    }
}

#[test]
fn a_report_does_not_pass_control_characters_to_the_terminal() {
    let report = rendered(&check_text("main = (\"\u{1B}[2J\", nope, \u{7})"));
    assert!(report.contains("U+0007") && !report.contains(['\u{1B}', '\u{7}']), "{report}");
}
