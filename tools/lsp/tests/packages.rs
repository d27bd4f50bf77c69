//! Imports that lead into packages.

mod editor;

use editor::{Editor, each, range};
use serde_json::json;

fn shop(manifest: &str) -> Editor {
    Editor::with_files(&[
        ("app/rpcc.toml", manifest),
        ("money/rpcc.toml", "dependencies.Text.path = \"../text\""),
        ("money/Money/Tax.rl", "import Text;\npub rate = Text.ten"),
        ("text/Text.rl", "pub ten = 10"),
    ])
}

#[test]
fn a_definition_is_followed_through_two_packages() {
    let mut editor = shop("dependencies.Money.path = \"../money\"");
    assert_eq!(editor.open("app/main.rl", "import Money.Tax;\nmain = Tax.ra|te"), json!([]));
    let found = editor.ask("definition", json!({})).unwrap();
    assert_eq!(found, json!({ "uri": editor.uri("money/Money/Tax.rl"), "range": range(1, 4, 8) }));
    assert!(editor.ask("rename", json!({ "newName": "levy" })).unwrap_err().contains("belongs to a package"));

    assert_eq!(editor.open("money/Money/Tax.rl", "import Text;\npub levy = Text.t|en"), json!([]));
    assert_eq!(editor.ask("definition", json!({})).unwrap()["uri"], editor.uri("text/Text.rl"));
    assert!(each(&editor.diagnostics("app/main.rl"), "message")[0].contains("has no `rate`"));
}

#[test]
fn a_fault_of_the_manifest_shows_at_the_import_until_it_is_mended() {
    let mut editor = shop("dependencies.Money.pth = \"../money\"");
    let found = editor.open("app/main.rl", "import Money.Tax;\nmain = Tax.rate");
    assert!(each(&found, "message")[0].contains("rpcc.toml:1: unknown key `pth`"), "{found}");
    for (source, is_found) in [("git = \"../money\"", false), ("path = \"../money\"", true)] {
        std::fs::write(editor.path("app/rpcc.toml"), format!("dependencies.Money.{source}")).unwrap();
        editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
        let found = editor.diagnostics("app/main.rl");
        assert!(
            if is_found { found == json!([]) } else { found.to_string().contains("has not been fetched") },
            "{found}"
        );
    }
}
