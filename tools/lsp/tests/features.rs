//! Each feature, through the protocol.

mod editor;

use editor::{Editor, each, range};
use rpcc_frontend::Diagnostic;
use rpcc_frontend::core::Global;
use rpcc_frontend::report::primary;
use serde_json::{Value, json};

const CART: &str = "import Shop.Prices;\n/// What the items cost.\npub total = \\server: items. List.sum (List.map Prices.price items)";
const MAIN: &str = "import Shop.Cart (total);\nmain = total [1] + Cart.total []";

fn shop() -> Editor {
    Editor::with_files(&[
        ("main.rl", MAIN),
        ("Shop/Cart.rl", CART),
        ("Shop/Prices.rl", "pub price = \\n. n * 2"),
    ])
}

fn whole_file() -> Value {
    json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 99, "character": 0 } })
}

#[test]
fn diagnostics_follow_edits_with_positions_in_utf16() {
    let mut editor = Editor::with_files(&[]);
    let found = editor.open("main.rl", "count = 1;\r\nmain = (\"𝕬𝕬\", cuont)");
    assert_eq!(found[0]["range"], range(1, 16, 21));
    assert!(each(&found, "message")[0].contains("did you mean `count`?"));
    let document = json!({ "uri": editor.uri("main.rl"), "version": 2 });
    let changes = json!([{ "range": range(1, 17, 19), "text": "ou" }]);
    editor.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    assert_eq!(editor.diagnostics("main.rl"), json!([]));
}

#[test]
fn an_unsaved_module_is_what_its_importers_see() {
    let mut editor = shop();
    assert_eq!(editor.open("main.rl", MAIN), json!([]));
    assert_eq!(editor.open("Shop/Cart.rl", &CART.replace("pub total", "pub sum")), json!([]));
    assert!(each(&editor.diagnostics("main.rl"), "message")[0].contains("has no `total`"));
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri("Shop/Cart.rl") } }));
    assert_eq!(editor.diagnostics("main.rl"), json!([]));
}

#[test]
fn errors_in_a_closed_module_are_shown_and_then_withdrawn() {
    let mut editor = Editor::with_files(&[("Bad.rl", "pub one : Int = \"1\"")]);
    editor.open("main.rl", "import Bad; main = Bad.one");
    assert_eq!(
        editor.diagnostics("Bad.rl")[0]["relatedInformation"][0]["location"]["range"],
        range(0, 10, 13)
    );
    editor.open("main.rl", "main = 1");
    assert_eq!(editor.diagnostics("Bad.rl"), json!([]));
}

#[test]
fn hover_gives_the_type_the_tier_and_the_documentation() {
    let mut editor = shop();
    editor.open("main.rl", &MAIN.replace("total [1]", "to|tal [1]"));
    let expected = "```rl\ntotal : List Int -server-> Int\n```\n\nIt runs on the server. The code here runs on the client.\n\n\
        This call goes from the client to the server.\n\nWhat the items cost.";
    assert_eq!(editor.ask("hover", json!({})).unwrap()["contents"]["value"], expected);
}

#[test]
fn a_broken_function_still_has_types_and_definitions() {
    let mut editor = Editor::showing("f = \\server: u. do { let size = 1.5; let bad = (; si|ze }; g = ");
    let hover = editor.ask("hover", json!({})).unwrap();
    assert_eq!(hover["contents"]["value"], "```rl\nsize : Float\n```\n\nThe code here runs on the server.");
    assert_eq!(editor.ask("definition", json!({})).unwrap()["range"], range(0, 25, 29));
}

#[test]
fn definitions_and_references_cross_modules() {
    let mut editor = shop();
    editor.open("main.rl", &MAIN.replace("Cart.total", "Cart.total|"));
    let definition = json!({ "uri": editor.uri("Shop/Cart.rl"), "range": range(2, 4, 9) });
    assert_eq!(editor.ask("definition", json!({})).unwrap(), definition);

    let mut editor = shop();
    editor.open("Shop/Cart.rl", &CART.replace("total", "|total"));
    let found = editor.ask("references", json!({ "context": { "includeDeclaration": false } })).unwrap();
    let expected = [range(0, 18, 23), range(1, 7, 12), range(1, 24, 29)];
    assert_eq!(
        found,
        Value::from_iter(expected.map(|range| json!({ "uri": editor.uri("main.rl"), "range": range })))
    );
}

fn renamed(marked: &str, name: &str) -> Result<String, String> {
    let mut editor = Editor::showing(marked);
    let edit = editor.ask("rename", json!({ "newName": name }))?;
    let mut text = marked.replacen('|', "", 1);
    for edit in edit["changes"][editor.uri("main.rl")].as_array().unwrap().iter().rev() {
        let [start, end] =
            ["start", "end"].map(|end| edit["range"][end]["character"].as_u64().unwrap() as usize);
        text.replace_range(start..end, edit["newText"].as_str().unwrap());
    }
    Ok(text)
}

#[test]
fn rename_follows_scopes_and_fields() {
    assert_eq!(renamed("f = \\|x. (x, \\x. x)", "y").unwrap(), "f = \\y. (y, \\x. x)");
    let record = "data U = U { age : Int }; f = \\(U { age }). (U { age = age }).age";
    assert_eq!(
        renamed(&record.replace(").age", ").|age"), "years").unwrap(),
        "data U = U { years : Int }; f = \\(U { years = age }). (U { years = age }).years"
    );
    assert_eq!(
        renamed(&record.replace("= age", "= |age"), "n").unwrap(),
        "data U = U { age : Int }; f = \\(U { age = n }). (U { age = n }).age"
    );
    assert_eq!(renamed("data |T = T; x : T = T", "V").unwrap(), "data V = T; x : V = T");
}

#[test]
fn rename_follows_a_store_into_its_migration() {
    let source = r"store |n = ref 1; migrate n : Ref {server} String = \old. String.length old";
    assert_eq!(
        renamed(source, "size").unwrap(),
        r"store size = ref 1; migrate size : Ref {server} String = \old. String.length old"
    );
}

#[test]
fn rename_follows_shorthand_interpolation_and_alternatives() {
    assert_eq!(
        renamed(r#"data U = U { age : Int }; f = \|age. (U { age }, "\{age}")"#, "n").unwrap(),
        r#"data U = U { age : Int }; f = \n. (U { age = n }, "\{n}")"#
    );
    assert_eq!(
        renamed(r"data U = U { |age : Int }; f = \age. (.age) U { age }", "n").unwrap(),
        r"data U = U { n : Int }; f = \age. (.n) U { n = age }"
    );
    assert_eq!(renamed(r"f = \(Ok |x | Err x). x", "n").unwrap(), r"f = \(Ok n | Err n). n");
}

#[test]
fn rename_follows_type_and_location_variables() {
    for (marked, expected) in [
        (r"f : |a -> a = \(x : a). x; g : a -> a = f", r"f : n -> n = \(x : n). x; g : a -> a = f"),
        (r"f : {l}. a -l-> a = \|l: x. f {l} x", r"f : {n}. a -n-> a = \n: x. f {n} x"),
        (r"f : {l}. a -|l-> a = {l}. \l: x. x", r"f : {n}. a -n-> a = {l}. \l: x. x"),
        (r"f = @|a. \(x : a). (x : a)", r"f = @n. \(x : n). (x : n)"),
        (r"f = \(x : a) (y : |a). f y x", r"f = \(x : n) (y : n). f y x"),
        ("data T {l} l = T (|l -l-> T {l} l)", "data T {l} n = T (n -l-> T {l} n)"),
        ("type T |a = (a, forall a. a)", "type T n = (n, forall a. a)"),
    ] {
        assert_eq!(renamed(marked, "n").unwrap(), expected);
    }
    assert!(renamed(r"f : |a -> b -> a = \x y. x", "b").unwrap_err().contains("clash"));
    assert!(renamed(r"f = {|l}. \l: x. x", "server").unwrap_err().contains("reserved"));
}

#[test]
fn rename_refuses_what_would_change_the_program() {
    assert!(renamed("f = \\|x y. x + y", "y").unwrap_err().contains("clash"));
    assert!(renamed("|f = \\x. show x", "show").unwrap_err().contains("clash"));
    assert!(renamed("|a = 1; b = 2", "b").unwrap_err().contains("clash"));
    assert!(renamed("|a = 1", "end").unwrap_err().contains("reserved"));
    assert!(renamed("a = |show 1", "display").unwrap_err().contains("standard library"));
}

#[test]
fn rename_reaches_the_files_that_import_a_name() {
    let mut editor = shop();
    editor.open("Shop/Cart.rl", &CART.replace("total", "|total"));
    assert_eq!(editor.ask("prepareRename", json!({})).unwrap(), range(2, 4, 9));
    let changes = &editor.ask("rename", json!({ "newName": "cost" })).unwrap()["changes"];
    assert_eq!(each(&changes[editor.uri("main.rl")], "newText"), ["cost"; 3]);
    assert_eq!(each(&changes[editor.uri("Shop/Cart.rl")], "newText"), ["cost"]);
}

fn completions(marked: &str) -> Vec<String> {
    let items = Editor::showing(marked).ask("completion", json!({})).unwrap();
    each(&items, "label").into_iter().map(str::to_owned).collect()
}

#[test]
fn completion_knows_scopes_modules_and_fields() {
    let has = |labels: &[String], label: &str| labels.iter().any(|known| known == label);
    let bare = completions("top = 1; f = \\inside. (\\elsewhere. 1, |)");
    assert!(["top", "inside", "println", "Some", "List", "case"].iter().all(|label| has(&bare, label)));
    assert!(!has(&bare, "elsewhere") && !has(&bare, "assign"));
    let members = completions("main = List.|");
    assert!(has(&members, "foldl") && !has(&members, "println"));
    let records = "data U = U { name : String, age : Int }; data P = P { legs : Int };";
    assert_eq!(completions(&format!("{records} f = \\(u : U). u.|")), ["age", "name"]);
}

#[test]
fn completion_works_in_a_definition_that_is_not_finished() {
    let has = |marked: &str, label: &str| completions(marked).iter().any(|known| known == label);
    assert!(has("main = do {\n  let count = 1;\n  println (show co|", "count"));
    assert!(has("f = \\items. if List.len|", "length"));
    assert!(has("f = \\name. println \"Hello \\{na|}\"", "name"));
    assert!(has("f = \\name. do { println \"Hello \\{na|", "name"));
    assert!(has("f = \\found. do { let? first = found; if True then fir|", "first"));
    assert!(has("data U = U { age : Int };\nf = List.map (.|) [U 1]", "age"));
    assert!(has("data U = U { age : Int };\nf = \\(u : U). case (1, u.|\ng = 1", "age"));
}

#[test]
fn completion_keeps_out_of_comments_strings_and_the_dot_of_a_lambda() {
    for marked in ["main = 1 // One.|", "main = \"List.|\"", "main = \"List.|", "main = \"\\{1} List.|\""] {
        assert_eq!(completions(marked), [""; 0], "{marked}");
    }
    assert_ne!(completions("main = (\"a\", |) // One."), [""; 0]);
    let typed_dot = json!({ "context": { "triggerKind": 2, "triggerCharacter": "." } });
    assert_eq!(Editor::showing("f = \\x.|").ask("completion", typed_dot.clone()).unwrap(), json!([]));
    assert_ne!(Editor::showing("f = List.|").ask("completion", typed_dot).unwrap(), json!([]));
}

#[test]
fn a_definition_in_the_library_opens_a_copy_that_has_no_errors() {
    let mut editor = Editor::showing("main = List.fol|dl");
    let place = editor.ask("definition", json!({})).unwrap();
    let path = std::path::PathBuf::from(place["uri"].as_str().unwrap().strip_prefix("file://").unwrap());
    let text = std::fs::read_to_string(&path).unwrap();
    let line = place["range"]["start"]["line"].as_u64().unwrap() as u32;
    assert!(text.lines().nth(line as usize).unwrap().starts_with("pub foldl :"));
    assert_eq!(place["range"], range(line, 4, 9));
    assert!(path.metadata().unwrap().permissions().readonly());
    assert_eq!(editor.open("List.rl", &text.replace("pub foldl", "pub |foldl")), json!([]));
    assert!(editor.ask("rename", json!({ "newName": "fold" })).unwrap_err().contains("standard library"));
    drop(editor);
    assert!(!path.exists());
}

#[test]
fn the_later_passes_are_heard_after_the_frontend_even_in_an_open_module() {
    let mut editor = Editor::start(&[], json!({}), |program| {
        let culprit = program.globals.values().filter(|global| global.module == "Bad");
        let fault =
            |global: &Global| Diagnostic::error().with_message("late").with_label(primary(global.span, ""));
        culprit.map(fault).collect()
    });
    assert_eq!(editor.open("Bad.rl", "pub one = 1"), json!([]));
    assert_eq!(editor.open("main.rl", "import Bad; main = Bad.one"), json!([]));
    let found = editor.diagnostics("Bad.rl");
    assert_eq!((each(&found, "message"), &found[0]["range"]), (vec!["late"], &range(0, 4, 7)));
    editor.open("main.rl", "main = 1");
    assert_eq!(editor.diagnostics("Bad.rl"), json!([]));
}

#[test]
fn a_module_is_checked_again_when_its_project_comes_to_light() {
    let mut editor = Editor::with_files(&[("Rates.rl", "pub vat = 20")]);
    assert_ne!(editor.open("Shop/Cart.rl", "import Rates; pub vat = Rates.vat"), json!([]));
    editor.open("main.rl", "import Shop.Cart; main = Cart.vat");
    assert_eq!(editor.diagnostics("Shop/Cart.rl"), json!([]));
}

#[test]
fn symbols_are_listed_for_a_file_and_found_in_a_project() {
    let mut editor = shop();
    editor.open("main.rl", "data U = U { age : Int };\ndouble = \\n. n * 2");
    let outline = editor.ask("documentSymbol", json!({})).unwrap();
    assert_eq!(each(&outline, "name"), ["U", "double"]);
    assert_eq!(outline[0]["children"][0]["children"][0]["name"], "age");
    assert_eq!(outline[1]["detail"], "{l}. Int -l-> Int");
    let found = editor.request("workspace/symbol", json!({ "query": "PRI" })).unwrap();
    assert_eq!(found[0]["location"]["uri"], editor.uri("Shop/Prices.rl"));
}

#[test]
fn formatting_replaces_the_text_unless_it_is_broken() {
    let options = json!({ "options": { "tabSize": 2, "insertSpaces": true } });
    let edits = Editor::showing("main=\"𝕬\"").ask("formatting", options.clone()).unwrap();
    assert_eq!(edits, json!([{ "range": range(0, 0, 9), "newText": "main = \"𝕬\";\n" }]));
    assert_eq!(Editor::showing("main=(").ask("formatting", options).unwrap(), Value::Null);
}

#[test]
fn suggestions_are_quick_fixes() {
    let source =
        "apply = \\(f : Int -server-> Int). f 1; inc = \\client: n. n + 1;\nmain = (apply inc, aply)";
    let mut editor = Editor::showing(source);
    let actions = editor
        .ask("codeAction", json!({ "range": range(1, 15, 15), "context": { "diagnostics": [] } }))
        .unwrap();
    assert_eq!(actions.as_array().unwrap().len(), 1);
    let edits = &actions[0]["edit"]["changes"][editor.uri("main.rl")];
    assert_eq!(*edits, json!([{ "range": range(1, 14, 17), "newText": "(\\server: y. inc y)" }]));
}

#[test]
fn each_application_that_crosses_gets_one_hint() {
    let mut editor = Editor::showing(
        "ask = \\client: u. read ();\n\
         add = \\server: a b. do { ask (); a + b };\n\
         either : {l k}. (Int -k-> Int) -l-> Int = \\f. f (add 1 2);\n\
         main = (\"𝕬\", add 1 2, either (\\n. n), not True)",
    );
    let hints = editor.ask("inlayHint", json!({ "range": whole_file() })).unwrap();
    assert_eq!(each(&hints, "label"), ["→ client", "→ depends on k", "→ server? depends on l", "→ server"]);
    assert_eq!(hints[3]["position"], json!({ "line": 3, "character": 17 }));
}

#[test]
fn bad_requests_get_errors_and_the_server_goes_on() {
    let mut editor = Editor::showing("main = 1");
    assert!(editor.request("no/such", json!({})).unwrap_err().contains("unknown method"));
    assert!(editor.request("textDocument/hover", json!({})).unwrap_err().contains("missing field"));
    editor.notify("textDocument/didChange", json!(7));
    let far = json!({ "textDocument": { "uri": editor.uri("main.rl") }, "position": { "line": 70, "character": 70 } });
    assert_eq!(editor.request("textDocument/hover", far), Ok(Value::Null));
}

#[test]
fn every_request_is_answered_while_a_program_is_typed() {
    let program = "import List (map);\r\n/// 𝕬 user.\npub data U {l} a = U { é : a, f : Unit -l-> a };\ntype N = forall a. a;\n\
        store t : Table Int Int;\ng = {l}. @a. \\l: (U { é }) (x : a). let { y = \"𝕬\" } do { !(ref é); Table.size t } end;\n\
        main = case map (\\u. u.é with { f = g }) [] { x :: _ if x > -1.5 => if True then 1 else 2 }";
    let mut editor = Editor::with_files(&[]);
    let extras = json!({
        "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
        "range": whole_file(),
        "options": { "tabSize": 2, "insertSpaces": true },
    });
    for (cut, _) in program.char_indices().step_by(3) {
        let (typed, rest) = program.split_at(cut);
        let later_lines = rest.find('\n').map_or("", |end| &rest[end..]);
        editor.open("main.rl", &format!("{typed}|{later_lines}"));
        for method in [
            "hover",
            "definition",
            "references",
            "completion",
            "documentSymbol",
            "codeAction",
            "inlayHint",
            "formatting",
        ] {
            assert_eq!(editor.ask(method, extras.clone()).err(), None, "{method} after {typed}");
        }
    }
}

#[test]
fn a_test_is_checked_and_outlined_and_is_no_name() {
    let mut editor = Editor::with_files(&[]);
    let found = editor.open("main.rl", "one = 1;\ntest \"a|dds\" = Test.equal one \"1\"");
    assert_eq!(found[0]["range"], range(1, 29, 32));
    assert_eq!(each(&editor.ask("documentSymbol", json!({})).unwrap(), "name"), ["one", "\"adds\""]);
    assert!(editor.ask("rename", json!({ "newName": "x" })).is_err());
    editor.open("main.rl", "o|ne = 1;\ntest \"adds\" = Test.equal one 1");
    let context = json!({ "context": { "includeDeclaration": false } });
    assert_eq!(editor.ask("references", context).unwrap()[0]["range"], range(1, 25, 28));
}
