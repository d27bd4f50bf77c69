//! Which instances a polymorphic value gets, what they are called, and what the compiler says of them.

use rpcc_tests::Scratch;
use serde_json::Value;

use crate::{on, printed};

const MODES: [&str; 4] = ["mono-eager", "mono", "dynamic", "selective"];

/// The top-level binding of each entry point, and each variable that the client sees captured.
fn boundary(source: &str, mode: &str) -> (Vec<String>, String) {
    let audit: Value =
        serde_json::from_str(&printed(source, &["audit", "--json", "--dispatch", mode])).unwrap();
    let binding =
        |entry: &Value| entry["name"].as_str().unwrap().split([' ', '.']).next().unwrap().to_owned();
    let mut entries: Vec<String> = audit["entries"].as_array().unwrap().iter().map(binding).collect();
    entries.dedup();
    (entries, audit["unsealed"].to_string())
}

fn warnings(source: &str, mode: &str) -> String {
    let seen = on(&Scratch::new(source), &["check", "--dispatch", mode]);
    assert_eq!(seen.status, Some(0), "{}", seen.stderr);
    seen.stderr
}

#[test]
fn an_unrelated_use_opens_no_entry_point_and_shows_no_secret() {
    let reader = include_str!("../../programs/polymorphism/unrelated_use_opens_no_entry.rl");
    let secret = include_str!("../../programs/polymorphism/unrelated_use_keeps_secret.rl");
    for mode in MODES {
        assert_eq!(boundary(reader, mode).0, ["safe"], "{mode}");
        let (entries, disclosures) = boundary(secret, mode);
        assert!(
            entries == ["mk"] && disclosures.contains("mk") && !disclosures.contains("\"s\""),
            "{disclosures}"
        );
        assert_eq!([reader, secret].map(|source| warnings(source, mode)), ["", ""], "{mode}");
    }
}

#[test]
fn the_servers_use_of_a_constant_opens_no_entry_point() {
    let source = "
        data P = P ({l}. String -l-> Bool);
        exists : P = P (\\path. Result.isOk (Sys.readFile path));
        use : {l}. P -l-> Bool = \\(P f). f {l} \"fixed\";
        check : Unit -server-> Bool = \\_. use exists;
        main = (check (), use exists)";
    for mode in MODES {
        assert_eq!(boundary(source, mode).0, ["check"], "{mode}");
    }
}

#[test]
fn a_warning_shows_the_path_from_the_abstraction_to_the_use() {
    let source = "store hits : Ref {server} Int = ref 0;
data P = P ({l}. Int -l-> Unit);
set : Int -server-> Unit = \\n. hits := n;
main = do {
  let reset : {l}. Int -l-> Unit = \\n. set n;
  let cell = ref (P reset);
  let run = \\(P f). f {server} 0;
  run !cell
}";
    insta::assert_snapshot!(warnings(source, "selective"));
    for mode in MODES {
        assert!(warnings(source, mode).contains("an entry point that reaches the store `hits`"), "{mode}");
    }
}

#[test]
fn a_named_function_that_reaches_a_host_function_unguarded_is_reported() {
    let program = |post: &str| format!(r#"post = {post}; f = \u. post u; main = f {{server}} "x""#);
    for mode in MODES {
        let open = warnings(&program(r"\u. Http.postJson u 1"), mode);
        assert!(open.contains("an entry point that reaches the host function `Http.postJson`"), "{mode}");
        assert_eq!(warnings(&program(r"\server: u. Http.postJson u 1"), mode), "", "{mode}");
    }
}

#[test]
fn what_the_analysis_cannot_keep_apart_is_reported() {
    let merged = include_str!("../../programs/polymorphism/entry_through_value_is_reported.rl");
    let computed = include_str!("../../programs/polymorphism/secret_through_value_is_reported.rl");
    for mode in MODES {
        assert!(
            warnings(merged, mode).contains("an entry point that reaches the host function `Sys.readFile`"),
            "{mode}"
        );
        assert!(
            warnings(computed, mode).contains("takes the server binding `secret` to the client"),
            "{mode}"
        );
    }
}

#[test]
fn a_secret_is_reported_when_another_caller_asks_for_the_instance() {
    let source = include_str!("../../programs/polymorphism/one_abstraction_two_callers.rl");
    for mode in MODES {
        assert!(warnings(source, mode).contains("takes the server binding `secret` to the client"), "{mode}");
    }
}

#[test]
fn a_capture_that_is_no_secret_gets_no_warning() {
    let source = "
        server secret = \"open\" ++ \"sesame\";
        data P = P ({l}. String -l-> Bool);
        mk : String -server-> P = \\name. do {
          let (shown, key) = (String.trim name, String.trim secret);
          let isRight = \\server: guess. guess == key;
          P (\\x. x == shown or isRight x)
        };
        main = case mk \"a\" { P f => f {client} \"x\" }";
    for mode in MODES {
        assert_eq!(warnings(source, mode), "", "{mode}");
        assert!(
            warnings(&source.replace("x == shown", "x == shown ++ key"), mode).contains("captures `key`"),
            "{mode}"
        );
    }
}

/// A program that sends the client what `make` builds on the server, and uses that at `client`.
fn used_on_client(bindings: &str, make: &str) -> String {
    format!(
        "server _secret = \"open\" ++ \"sesame\";
        data P = P ({{l}}. String -l-> Bool);
        {bindings}
        mk : Unit -server-> P = \\_. {make};
        main = case mk () {{ P f => f {{client}} \"x\" }}"
    )
}

#[test]
fn a_secret_is_followed_through_collections_and_failures() {
    let routes = [
        "let v = Vector.new 1 \"\"; Vector.set 0 TEXT v; Vector.at 0 v",
        "let v = Vector.empty (); Vector.push \"\" v; Vector.push TEXT v; Vector.toList v",
        "let m = HashMap.empty (); HashMap.update 1 (\\_. Some TEXT) m; HashMap.get 1 m",
        "let b = Buffer.empty (); Buffer.add TEXT b; Buffer.toString b",
        "Table.put 1 TEXT _rows; Table.get 1 _rows",
        "Result.attempt (\\_. TEXT)",
        "Result.attempt (\\_. 1 + fail TEXT)",
    ];
    for route in routes {
        let make = format!("do {{ let got = do {{ {route} }}; P (\\x. x == show got) }}");
        let source = used_on_client("store _rows : Table Int String;", &make);
        let with = |text| warnings(&source.replace("TEXT", text), "selective");
        assert!(with("_secret").contains("captures `got`"), "{route}");
        assert_eq!(with("\"public\""), "", "{route}");
    }
}

#[test]
fn what_a_server_binding_captures_is_a_part_of_it() {
    let bare = used_on_client("equals = \\key. P (\\x. x == key); server held = [equals \"k\"];", "FIRST");
    let sealed = used_on_client(
        "server held = do { let key = \"k\"; let test = \\server: x. x == key; [P (\\x. test x)] };",
        "FIRST",
    );
    let first = "case held { p :: _ => p; [] => fail \"none\" }";
    for mode in MODES {
        assert!(
            warnings(&bare.replace("FIRST", first), mode).contains("binding `held` to the client"),
            "{mode}"
        );
        assert_eq!(warnings(&sealed.replace("FIRST", first), mode), "", "{mode}");
    }
}

#[test]
fn distinct_instances_have_distinct_names() {
    let source = "
        data Id = Id (forall a. a -client-> a);
        data At = At ({l}. Int -l-> Int);
        main : Unit = do {
          let same : {l}. forall a. a -l-> a = \\x. x;
          let (Id f, At g) = (Id same, At same);
          (f 1, f \"a\", g {client} 2, g {server} 3);
          ()
        }";
    insta::assert_snapshot!(printed(source, &["ir", "--stage", "mono", "--dispatch", "mono"]));
}
