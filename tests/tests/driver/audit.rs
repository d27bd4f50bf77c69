//! `rpcc audit`, and through it the rule on entry points.

use std::fs;

use rpcc_tests::Scratch;
use serde_json::Value;

use crate::{assert_refused, on, printed};

const SHOP: &str = r#"data User = User { name : String };
rate : Int = String.length (read ());
find : String -server-> User = \name. User (name ++ show rate);
greeter : Unit -server-> (Unit -client-> String) = \_.
  let { word = here (); check = \server: guess. guess == word } \client: _. word ++ show (check "x") end;
main = do {
  let limit = 3;
  (find "ada", greeter () (), (\server: n. do { println {client} "checking"; n < limit }) 1)
}
"#;

#[test]
fn it_lists_entries_and_what_leaves_unsealed() {
    insta::assert_snapshot!(printed(SHOP, &["audit"]));
}

#[test]
fn a_watched_function_is_an_entry_point_and_the_audit_says_that_there_are_watches() {
    let source = "store n : Ref {server} Int = ref 0;
        plus : Int -server-> Unit -server-> Int = \\more _. !n + more;
        main = Stream.head (Live.watch (plus 1))";
    let audit: Value = serde_json::from_str(&printed(source, &["audit", "--json"])).unwrap();
    assert_eq!(audit["entries"][0]["name"], "plus");
    assert_eq!(audit["watched"], serde_json::json!(["Unit -server-> Int"]));
    assert!(printed(source, &["audit"]).contains("This one watches (1):\n  Unit -server-> Int\n"));
}

#[test]
fn a_helper_that_each_tier_runs_for_itself_is_no_entry_point_in_any_mode() {
    let source = "
        helper : Int -> Int = \\n. let { go : Int -> Int = \\k. if k == 0 then n else go (k - 1) } go 3 end;
        both : {l m}. Int -l-> Int = \\n. helper {m} n;
        work : Int -server-> Int = \\n. both {server server} (List.sum (List.map helper [n]));
        main = (both {client client} 1, List.map helper [2], work 3)";
    for mode in ["mono-eager", "mono", "dynamic", "selective"] {
        let audit: Value =
            serde_json::from_str(&printed(source, &["audit", "--json", "--dispatch", mode])).unwrap();
        let names: Vec<_> = audit["entries"]
            .as_array()
            .unwrap()
            .iter()
            .map(|entry| entry["name"].as_str().unwrap())
            .collect();
        assert_eq!(names, ["work"], "{mode}");
    }
}

#[test]
fn a_dynamic_entry_point_accepts_only_the_locations_that_reach_it() {
    let source = "
        relay : {l m}. Unit -l-> String = \\_. here {m} ();
        main = (relay {server client} (), relay {client client} (), (\\server: _. relay {server server} ()) ())";
    let audit: Value =
        serde_json::from_str(&printed(source, &["audit", "--json", "--dispatch", "dynamic"])).unwrap();
    let relay =
        audit["entries"].as_array().unwrap().iter().find(|entry| entry["name"] == "relay {l m}").unwrap();
    assert_eq!(relay["locations"], serde_json::json!({ "l": ["server"], "m": ["client"] }));
}

#[test]
fn check_ignores_moved_code_and_shows_a_changed_boundary() {
    for format in [&["audit"][..], &["audit", "--json"]] {
        let program = Scratch::new(SHOP);
        fs::write(program.path("saved"), on(&program, format).stdout).unwrap();
        fs::write(&program.file, format!("// A line more.\n{SHOP}")).unwrap();
        assert_eq!(on(&program, &["audit", "--check", "saved"]).status, Some(0));

        let leaky = SHOP
            .replace("name : String }", "name : String, password : String }")
            .replace("show rate)", "show rate) \"p\"");
        fs::write(&program.file, leaky).unwrap();
        assert_refused(
            &on(&program, &["audit", "--check", "saved"]),
            1,
            &["differs from `saved`", "password : String"],
        );
    }
}

#[test]
fn it_lists_the_constants_that_both_tiers_hold_whatever_is_optimised() {
    let source = r#"
        config = ("title", "key");
        mine = "client";
        theirs = "server";
        twice : Int -> Int = \n. 2 * n;
        sign : Unit -server-> String = \_. "\{config}\{theirs}\{twice 1}";
        main = (fst config, mine, twice 2, sign ())"#;
    for flags in [&["-O0"][..], &["--dispatch", "mono-eager"], &["--dispatch", "dynamic"]] {
        let audit: Value =
            serde_json::from_str(&printed(source, &[&["audit", "--json"], flags].concat())).unwrap();
        let names: Vec<_> =
            audit["shared"].as_array().unwrap().iter().map(|constant| &constant["name"]).collect();
        assert_eq!(names, ["config"], "{flags:?}");
    }
    assert!(printed(source, &["audit"]).contains("can read all of (1):\n  config : (String, String)"));
}

#[test]
fn an_opaque_value_from_a_client_draws_a_warning_unless_it_is_sealed() {
    let warnings = |main: &str| {
        let program = Scratch::new(&format!("import Email (Email); {main}"));
        fs::write(program.path("Email.rl"), "pub opaque data Email = Email String; pub any = Email \"a@b\"")
            .unwrap();
        let seen = on(&program, &["check"]);
        assert_eq!(seen.status, Some(0), "{}", seen.stderr);
        seen.stderr.matches("can forge a value of the opaque type `Email`").count()
    };
    for forged in [
        r"send : List (Int, Email) -server-> Unit = \_. (); main = send [(1, Email.any)]",
        r"send : a -server-> Unit = \_. (); main = send Email.any",
        r"main = do { let to = Email.any; (\server: _. show to) () }",
        r"ask : Unit -client-> Email = \_. Email.any; main = (\server: _. show (ask ())) ()",
        r"main = List.length {server} [Email.any]",
    ] {
        assert_eq!(warnings(forged), 1, "{forged}");
    }
    let sealed = r"
        make : Unit -server-> (Email, Sealed Email) = \_. (Email.any, Sealed.seal Email.any);
        send : Sealed Email -server-> Unit = \_. ();
        main = send (snd (make ()))";
    assert_eq!(warnings(sealed), 0);
}

#[test]
fn it_lists_the_streams_of_a_store_that_reach_a_client() {
    let source = "
        data Page = Page { names : List String, more : Unit -server-> Stream {server} String };
        store users : Table Int String;
        server names = \\_. Stream.map snd (Table.rising Range.all users);
        open : Unit -server-> Page = \\_. let { (names, more) = Stream.page 2 (names ()) } Page { names, more } end;
        closed : Unit -server-> List String = \\_. fst (Stream.page 2 (names ()));
        sealed : Unit -server-> Sealed (Stream {server} String) = \\_. Sealed.seal (names ());
        main = (open (), closed (), sealed ())";
    let audit: Value = serde_json::from_str(&printed(source, &["audit", "--json"])).unwrap();
    let with_streams =
        audit["unsealed"].as_array().unwrap().iter().filter(|value| !value["streams"].is_null());
    let listed: Vec<_> =
        with_streams.map(|value| format!("{} {}", value["function"], value["streams"])).collect();
    assert_eq!(listed, [r#""open" ["Stream {server} String"]"#]);
    assert!(
        printed(source, &["audit"]).contains("the client can read to the end of its Stream {server} String")
    );
}

#[test]
fn it_lists_serve_which_is_no_entry_point() {
    let source = "serve : Request -server-> Response = \\_. Http.page ();";
    let wanted = "Anyone can send requests to:\n  serve : Http.Request -server-> Http.Response\n    at ";
    let text = printed(source, &["audit"]);
    assert!(text.starts_with(wanted) && text.contains("A client can call (0)"), "{text}");
    let json: Value = serde_json::from_str(&printed(source, &["audit", "--json"])).unwrap();
    assert!(json["serve"]["position"].as_str().unwrap().ends_with(":1:1"));
}

#[test]
fn it_lists_each_request_out_and_each_queue_and_schedule() {
    let source = r#"
        notify : String -server-> Unit = \url. do { let _ = Http.postJson url 1; () };
        unused = \url. Http.get url;
        store hooks : Queue String = Queue.worker notify;
        store hourly : Schedule = Schedule.every 3_600_000 (\_. Queue.add "https://example.com" hooks);
        main = Result.isOk (Http.get "https://example.com")"#;
    let audit: Value = serde_json::from_str(&printed(source, &["audit", "--json"])).unwrap();
    let list = |key: &str, member: &str| {
        Vec::from_iter(audit[key].as_array().unwrap().iter().map(|item| item[member].clone()))
    };
    assert_eq!(list("outbound", "name"), ["Http.get", "Http.postJson"]);
    assert_eq!(list("jobs", "type"), ["Queue String", "Schedule"]);
    let text = printed(source, &["audit"]);
    assert!(
        text.contains("  Http.postJson in notify\n    at ") && text.contains("  hourly : Schedule\n"),
        "{text}"
    );
}

#[test]
fn it_lists_migrations_and_none_is_an_entry_point() {
    let source = r"store n = ref 1; migrate n : Ref {server} String = \old. String.length old; main = 1";
    let audit = printed(source, &["audit"]);
    assert!(audit.starts_with("A client can call (0)"), "{audit}");
    assert!(audit.contains("may convert (1):\n  n, by a function : String -server-> Int\n"), "{audit}");
}
