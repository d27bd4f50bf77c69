//! `rpcc doc`

use std::fs;
use std::process::Command;

use rpcc_tests::{Folder, files_under, rpcc, succeed};

fn shop() -> Folder {
    Folder::with(&[
        ("shop/rpcc.toml", "[dependencies]\nMoney = { path = '../money' }"),
        ("money/Money.rl", "pub cents = 100"),
        ("shop/main.rl", "import Shop.Cart; import Money; main = Cart.total [] + Money.cents"),
        (
            "shop/Shop/Cart.rl",
            "/// Carts. More.\r\nimport Item;\r\n\r\n// # Sums\r\n\r\n/// What the **items** cost, <b>untaxed</b>.\r\n\
             pub total = \\server: (items : List Item.Item). hidden + List.length items;\r\nhidden = 4711;\r\n\
             pub store carts : Table Int (List Item.Item);\r\ntest \"a test\" = ();",
        ),
        ("shop/Item.rl", "/// For sale.\npub opaque data Item = Secret Int;"),
        ("shop/Index.rl", "/// Nothing imports this.\npub orphan : Int = 1;"),
    ])
}

fn pages(folder: &Folder) -> Vec<String> {
    let files = files_under(&folder.path("shop/build/doc/modules"));
    files.iter().map(|path| path.file_name().unwrap().display().to_string()).collect()
}

#[test]
fn each_module_of_the_project_has_a_page_with_its_public_items() {
    let folder = shop();
    let seen = folder.run(rpcc!(), "shop", &["doc"]);
    assert_eq!((seen.stdout.as_str(), seen.stderr.as_str()), ("build/doc/index.html\n", ""));
    assert_eq!(pages(&folder), ["Index.html", "Item.html", "Shop.Cart.html"]);
    let read = |name: &str| fs::read_to_string(folder.path("shop/build/doc").join(name)).unwrap();
    for part in [
        "<h2>Sums</h2>",
        r#"total : List <a href="../modules/Item.html#Item">Item</a> -server-&gt; Int"#,
        r#"store carts : Table Int (List <a href="../modules/Item.html#Item">Item.Item</a>)"#,
        "<strong>items</strong> cost, &lt;b&gt;untaxed",
    ] {
        assert!(read("modules/Shop.Cart.html").contains(part), "{part}\n{}", read("modules/Shop.Cart.html"));
    }
    let all = ["modules/Shop.Cart.html", "modules/Item.html", "search.js"].map(read).concat();
    assert!(["4711", "Secret", "a test"].iter().all(|private| !all.contains(private)));

    fs::remove_file(folder.path("shop/Index.rl")).unwrap();
    folder.write(&[("shop/build/doc/modules/notes.html", "mine")]);
    folder.run(rpcc!(), "shop", &["doc"]);
    assert_eq!(pages(&folder), ["Item.html", "Shop.Cart.html", "notes.html"]);
}

#[test]
fn a_package_needs_no_main_file() {
    let folder = Folder::with(&[
        ("shop/rpcc.toml", ""),
        ("shop/Shop.rl", "import Util; pub two = Util.one + 1"),
        ("shop/Shop/Cart.rl", "pub size = 0"),
        ("shop/Util.rl", "pub one = 1"),
    ]);
    let seen = folder.run(rpcc!(), "shop", &["doc"]);
    assert_eq!(seen.status, Some(0), "{seen:?}");
    assert_eq!(pages(&folder), ["Shop.Cart.html", "Shop.html", "Util.html"]);
}

#[test]
fn errors_are_reported_and_no_file_of_the_users_is_replaced() {
    let folder = Folder::with(&[
        ("wrong.rl", "pub one : Int = \"1\""),
        ("private.rl", "one = 1"),
        ("right.rl", "pub one = 1"),
        ("site/index.html", "mine"),
    ]);
    for (file, message) in [
        ("wrong.rl", "type mismatch"),
        ("private.rl", "nothing to document"),
        ("right.rl", "did not write it"),
    ] {
        let seen = folder.run(rpcc!(), "", &["doc", file, "-o", "site"]);
        assert!(seen.status == Some(1) && seen.stderr.contains(message), "{seen:?}");
    }
    assert_eq!(fs::read_to_string(folder.path("site/index.html")).unwrap(), "mine");
}

#[test]
#[ignore = "needs Chromium"]
fn the_search_puts_the_name_before_a_mention_and_works_from_disk() {
    let folder = shop();
    folder.run(rpcc!(), "shop", &["doc", "--std"]);
    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"]);
    chromium.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    let page = folder.path("shop/build/doc/modules/Item.html");
    let dom = succeed(chromium.arg(format!("file://{}?search=TOTAL", page.display())));
    let first = dom.split_once(" found</h1>").unwrap().1.split_once("</a>").unwrap().0;
    assert!(first.ends_with("/build/doc/modules/Shop.Cart.html#total\">Shop.Cart.total"), "{first}");
    assert!(dom.contains("cost, &lt;b&gt;untaxed") && dom.contains("modules/List.html"));
}
