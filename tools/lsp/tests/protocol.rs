//! What the protocol asks of any server: its life cycle, capabilities, URIs and positions.

mod editor;

use std::io::Write;
use std::process::{Command, Stdio};

use editor::{Editor, each, range};
use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

fn capable(capabilities: Value) -> Editor {
    Editor::start(&[("One.rl", "pub one = 1")], capabilities, |_| Vec::new())
}

/// Runs the executable on these messages. Gives its status, each response's error code, and its errors.
fn session(messages: &[&str]) -> (Option<i32>, Vec<Option<i32>>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rpcc-lsp"));
    let mut server =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let framed = messages.iter().map(|text| format!("Content-Length: {}\r\n\r\n{text}", text.len()));
    server.stdin.take().unwrap().write_all(framed.collect::<String>().as_bytes()).unwrap();
    let output = server.wait_with_output().unwrap();
    let mut stdout = &output.stdout[..];
    let codes =
        std::iter::from_fn(|| Message::read(&mut stdout).unwrap()).filter_map(|message| match message {
            Message::Response(response) => Some(response.response_result.err().map(|error| error.code)),
            _ => None,
        });
    (output.status.code(), codes.collect(), String::from_utf8(output.stderr).unwrap())
}

const INITIALIZE: &str = r#"{"id":1,"method":"initialize","params":{"capabilities":{}}}"#;
const INITIALIZED: &str = r#"{"method":"initialized","params":{}}"#;
const SEARCH: &str = r#"{"id":"s","method":"workspace/symbol","params":{"query":""}}"#;
const SHUTDOWN: &str = r#"{"id":2,"method":"shutdown"}"#;
const CANCEL: &str = r#"{"method":"$/cancelRequest","params":{"id":0}}"#;
const EXIT: &str = r#"{"method":"exit"}"#;

#[test]
fn requests_are_refused_before_initialize_and_after_shutdown() {
    let seen =
        session(&[SEARCH, INITIALIZE, INITIALIZED, INITIALIZE, SEARCH, SHUTDOWN, CANCEL, SEARCH, EXIT]);
    let (early, invalid) =
        (Some(ErrorCode::ServerNotInitialized as i32), Some(ErrorCode::InvalidRequest as i32));
    assert_eq!(seen, (Some(0), vec![early, None, invalid, None, None, invalid], String::new()));
}

#[test]
fn any_other_end_is_a_failure_that_names_its_cause() {
    for (messages, cause) in [
        (&[INITIALIZE, INITIALIZED, EXIT][..], "without shutting"),
        (&[INITIALIZE, INITIALIZED], "without shutting"),
        (&[INITIALIZE, INITIALIZED, "{"], "malformed"),
        (&["{"], "malformed"),
    ] {
        let (status, _, errors) = session(messages);
        assert!(status == Some(1) && errors.contains(cause), "{messages:?}: {errors}");
    }
}

#[test]
fn a_malformed_notification_is_logged() {
    let mut editor = capable(json!({}));
    editor.notify("textDocument/didOpen", json!({}));
    assert!(editor.hear("window/logMessage")["message"].as_str().unwrap().contains("missing field"));
}

#[test]
fn a_simple_editor_gets_simple_answers() {
    let mut editor = capable(
        json!({ "textDocument": { "hover": { "contentFormat": ["plaintext"] }, "documentSymbol": {} } }),
    );
    assert_eq!(editor.offer["renameProvider"], true);
    editor.open("main.rl", "data T = C; |one = 1");
    assert_eq!(
        editor.ask("hover", json!({})).unwrap()["contents"],
        json!({ "kind": "plaintext", "value": "one : Int" })
    );
    let symbols = editor.ask("documentSymbol", json!({})).unwrap();
    assert_eq!(each(&symbols, "name"), ["T", "C", "one"]);
    assert_eq!(symbols[1]["location"]["range"], range(0, 9, 10));

    let editor = capable(json!({ "textDocument": { "rename": { "prepareSupport": true } } }));
    assert_eq!(editor.offer["renameProvider"], json!({ "prepareProvider": true }));
}

#[test]
fn a_module_that_changes_on_disk_renews_diagnostics_and_hints() {
    let mut editor = capable(json!({
        "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true }, "inlayHint": { "refreshSupport": true } }
    }));
    let registered = editor.hear("client/registerCapability");
    assert_eq!(registered["registrations"][0]["registerOptions"]["watchers"][0]["globPattern"], "**/*.rl");
    assert_eq!(editor.open("main.rl", "import One; main = One.one"), json!([]));
    std::fs::remove_file(editor.path("One.rl")).unwrap();
    let changes = json!([{ "uri": editor.uri("One.rl"), "type": 3 }]);
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert!(each(&editor.diagnostics("main.rl"), "message")[0].contains("cannot find the module"));
    editor.hear("workspace/inlayHint/refresh");
}

#[test]
fn a_uri_may_leave_bare_what_it_should_escape() {
    let mut editor = capable(json!({}));
    let uri = editor.uri("[a].rl").replace("%20", " ").replace("%C3%A9", "é");
    let document =
        json!({ "uri": uri, "languageId": "rl", "version": 1, "text": "import One; main = One.one" });
    editor.notify("textDocument/didOpen", json!({ "textDocument": document }));
    let place = json!({ "textDocument": { "uri": uri }, "position": { "line": 0, "character": 24 } });
    assert_eq!(editor.request("textDocument/definition", place).unwrap()["uri"], editor.uri("One.rl"));
}

#[test]
fn positions_count_a_byte_order_mark_and_every_kind_of_line_end() {
    let mut editor = capable(json!({}));
    let found = editor.open("main.rl", "\u{FEFF}a = x;\rb = y;\r\nc = z;\nd = w");
    let ranges =
        Vec::from_iter(found.as_array().unwrap().iter().map(|diagnostic| diagnostic["range"].clone()));
    assert_eq!(ranges, [range(0, 5, 6), range(1, 4, 5), range(2, 4, 5), range(3, 4, 5)]);
    editor.open("main.rl", "\u{FEFF}main = List.|");
    assert!(each(&editor.ask("completion", json!({})).unwrap(), "label").contains(&"foldl"));
}
