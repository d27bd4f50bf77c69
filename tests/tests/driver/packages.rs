//! Manifests, and packages in folders.

use std::fs;

use rpcc_tests::{Folder, rpcc};

use crate::assert_refused;

const MONEY: [(&str, &str); 3] = [
    ("money/Money.rl", "import Util; import List; pub show = \\n. Util.unit ++ intToString (List.sum [n])"),
    ("money/Money/Tax.rl", "import Money; pub add = \\n. Money.show (n + n / 10); unused = 1"),
    ("money/Util.rl", "pub unit = \"$\""),
];

const USES_MONEY: (&str, &str) = ("app/rpcc.toml", "[dependencies]\nMoney = { path = \"../money\" }\n");

fn shop(main: &str) -> Folder {
    let folder = Folder::with(&MONEY);
    folder.write(&[USES_MONEY, ("app/main.rl", main)]);
    folder
}

#[test]
fn a_package_sees_its_own_modules_and_not_the_projects() {
    let folder =
        shop("import Money; import Money.Tax; import Util; main = (Money.show 1, Tax.add 50, Util.unit)");
    folder.write(&[("app/Util.rl", "pub unit = 7"), ("app/List.rl", "pub sum = 0")]);
    for (place, words) in [("app", &["run"][..]), ("", &["eval", "app/main.rl"])] {
        let seen = folder.run(rpcc!(), place, words);
        assert_eq!((&*seen.stdout, &*seen.stderr), ("(\"$1\", \"$55\", 7)\n", ""));
    }
    assert!(!folder.path("app/rpcc.lock").exists());
}

#[test]
fn an_import_that_a_package_cannot_answer_says_why() {
    let folder = shop("");
    folder.write(&[
        ("money/rpcc.toml", "dependencies.Text.path = \"text\""),
        ("money/text/Text.rl", "pub one = 1"),
        ("money/Money/Broken.rl", "import Secret;"),
        ("app/Secret.rl", "pub key = 1"),
        ("app/Money/Tax.rl", ""),
    ]);
    for (import, reason) in [
        ("Money.Rates", "the package `Money`, in `../money`, has no such file"),
        ("Util", "there is no file `Util.rl`"),
        ("Text", "the `rpcc.toml` of the project does not list it"),
        ("Money.Broken", "the package `Money` has no file `Secret.rl`"),
        ("Money.Tax", "both the project's `Money/Tax.rl` and in the package `Money`"),
    ] {
        folder.write(&[("app/main.rl", &format!("import {import}; main = 1"))]);
        assert_refused(&folder.run(rpcc!(), "app", &["check"]), 1, &[reason]);
    }
}

#[test]
fn a_fault_in_a_manifest_is_shown_at_its_line() {
    let folder = shop("main = 1");
    for (line, reason) in [
        ("[dependancies]", "did you mean `dependencies`?"),
        ("dependencies.Money = { pth = \"../money\" }", "did you mean `path`?"),
        ("[package]", "the keys here are `main`, `dependencies`, `c`"),
        ("dependencies.Money = \"1.0\"", "expected `{ path ="),
        ("dependencies.Money = { path = \"../money\", tag = \"v1\" }", "expected `{ path ="),
        ("dependencies.Money = { git = \"x\", tag = \"v1\", branch = \"main\" }", "only one of"),
        ("dependencies.Money = { git = \"x\", rev = \"main\" }", "the hash of a commit"),
        ("dependencies.Money.path = 3", "expected a string"),
        ("dependencies.money.path = \"../money\"", "`money` cannot be the name of a package"),
        ("dependencies.Money.path = \"../mony\"", "there is no folder `../mony`"),
        ("dependencies.Cash.path = \"../money\"", "did you mean `Money`?"),
        ("c.libraries = [\"-fplugin=x\"]", "names of libraries"),
        ("main = app.rl", "not valid TOML"),
    ] {
        folder.write(&[("app/rpcc.toml", &format!("\u{feff}# é\r\n{line}\r\n"))]);
        assert_refused(&folder.run(rpcc!(), "app", &["check"]), 1, &["rpcc.toml:2:", reason]);
    }
    let seen = folder.run(rpcc!(), "app", &["check", "main.rl", "--message-format", "json"]);
    assert!(seen.stdout.contains(r#""file":"rpcc.toml""#), "{seen:?}");
}

#[test]
fn a_merge_conflict_in_the_lock_file_names_the_way_out() {
    let folder = shop("main = 1");
    folder.write(&[("app/rpcc.lock", "<<<<<<< HEAD\n")]);
    let reasons = ["rpcc.lock:1:", "not valid TOML", "or delete `rpcc.lock`"];
    assert_refused(&folder.run(rpcc!(), "app", &["check"]), 1, &reasons);
}

#[test]
fn a_cycle_and_two_folders_of_one_name_are_refused() {
    let folder = shop("main = 1");
    folder.write(&[
        ("money/rpcc.toml", "dependencies.Text.path = \"../text\""),
        ("text/Text.rl", ""),
        ("text/rpcc.toml", "dependencies.Money.path = \"../money\""),
        ("text/old/Money.rl", ""),
    ]);
    assert_refused(
        &folder.run(rpcc!(), "app", &["check"]),
        1,
        &["cycle: Money -> Text -> Money", "text/rpcc.toml:1"],
    );
    folder.write(&[("text/rpcc.toml", "dependencies.Money.path = \"old\"")]);
    let wishes = ["the project asks for the folder `../money`", "Text asks for the folder `old`"];
    assert_refused(&folder.run(rpcc!(), "app", &["check"]), 1, &wishes);
}

#[test]
fn two_users_of_a_package_share_its_types() {
    let folder = Folder::with(&[
        ("app/rpcc.toml", "[dependencies]\nA.path = \"../a\"\nText.path = \"../a/../text\""),
        ("app/main.rl", "import A; import Text; main = A.word == Text.Word 1"),
        ("a/rpcc.toml", "dependencies.Text.path = \"../text\""),
        ("a/A.rl", "import Text; pub word = Text.Word 1"),
        ("text/Text.rl", "pub data Word = Word Int"),
    ]);
    assert_eq!(folder.run(rpcc!(), "app", &["eval"]).stdout, "True\n");
}

#[test]
fn with_a_manifest_commands_need_no_file_name() {
    let folder = Folder::with(&[("shop.rl", "main   = 1"), ("Shop/Cart.rl", "pub  two = 2")]);
    assert_refused(&folder.run(rpcc!(), "", &["run"]), 2, &["<FILE>"]);
    folder.write(&[("rpcc.toml", "")]);
    assert_eq!(folder.run(rpcc!(), "Shop", &["eval"]).stdout, "1\n");
    assert_eq!(folder.run(rpcc!(), "", &["fmt", "--check"]).stdout, "Shop/Cart.rl\nshop.rl\n");
    folder.write(&[("admin.rl", "main = Sys.args ()")]);
    assert_refused(&folder.run(rpcc!(), "", &["eval"]), 1, &["any of `admin.rl`, `shop.rl`"]);
    folder.write(&[("rpcc.toml", "main = \"admin.rl\"")]);
    assert_eq!(folder.run(rpcc!(), "", &["eval", "--", "x"]).stdout, "[\"x\"]\n");
}

#[test]
fn add_edits_the_manifest_only_once_the_package_is_found() {
    let folder = shop("import Money; main = Money.show 2");
    let manifest = "# The shop.\nmain = \"main.rl\" # the first\n";
    folder.write(&[("app/rpcc.toml", manifest), ("app/notes/todo", "")]);
    let saved = || fs::read_to_string(folder.path("app/rpcc.toml")).unwrap();
    assert_refused(&folder.run(rpcc!(), "app", &["add", "Money", "--path", "../cash"]), 1, &["no folder"]);
    assert_refused(&folder.run(rpcc!(), "app", &["add", "Money"]), 2, &["--path", "--git"]);
    assert_eq!(saved(), manifest);
    for _ in 0..2 {
        assert_eq!(
            folder.run(rpcc!(), "app/notes", &["add", "Money", "--path", "../../money"]).status,
            Some(0)
        );
        assert_eq!(saved(), format!("{manifest}\n{}", USES_MONEY.1));
    }
    fs::remove_file(folder.path("app/rpcc.toml")).unwrap();
    folder.run(rpcc!(), "app", &["add", "Money", "--path", "../money"]);
    assert_eq!(folder.run(rpcc!(), "app", &["eval"]).stdout, "\"$2\"\n");
}

#[test]
fn the_audit_says_what_comes_from_a_package() {
    let folder = shop("import Money.Bank; own = \\server: x. x + 1; main = (Bank.balance \"ada\", own 1)");
    let bank = "store accounts : Table String Int;
pub balance = \\server: name. (Table.get name accounts, Sys.env \"HOME\");
pub neverUsed = \\server: path. Sys.readFile path";
    folder.write(&[("money/Money/Bank.rl", bank)]);
    insta::assert_snapshot!(folder.run(rpcc!(), "app", &["audit"]).stdout);
    let json: serde_json::Value = folder.run(rpcc!(), "app", &["audit", "--json"]).stdout.parse().unwrap();
    for list in ["entries", "package_stores", "package_host_functions"] {
        assert_eq!(json[list][0]["package"], "Money", "{list}");
    }
    assert_eq!(json["entries"][1].get("package"), None);
}

#[test]
fn one_source_gives_the_same_bytes_wherever_it_is_built() {
    let main = "import Money.Tax; store n : Ref {server} Int = ref 0;
main = if List.length (Sys.args ()) == 0 then Tax.add (1 / List.length (Sys.args ())) else (\\server: x. Tax.add (x / !n)) 1";
    let (one, other) = (shop(main), shop(main));
    let main = other.path("app/main.rl").display().to_string();
    for flags in [&["--symbols"][..], &["--web"]] {
        if flags == ["--web"] {
            [&one, &other].iter().for_each(|it| {
                it.write(&[("app/main.rl", "import Money.Tax; main = Tax.add (1 / String.length (read ()))")])
            });
        }
        assert_eq!(one.run(rpcc!(), "app", &[&["build", "-o", "../out"], flags].concat()).status, Some(0));
        assert_eq!(other.run(rpcc!(), "", &[&["build", &main, "-o", "out"], flags].concat()).status, Some(0));
        for tier in ["out/client", "out/server"] {
            assert!(
                fs::read(one.path(tier)).ok() == fs::read(other.path(tier)).ok(),
                "{tier} with {flags:?}"
            );
        }
        if flags == ["--symbols"] {
            let seen = rpcc_tests::run(&mut std::process::Command::new(other.path("out/client")), b"");
            assert_refused(&seen, 1, &["  at main.rl:2:"]);
        }
    }
    assert!(!one.path("out/client").exists(), "a build for the web leaves no native client");
}
