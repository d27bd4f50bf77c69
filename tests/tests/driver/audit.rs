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
