//! `migrate` items, matching by shape, and the refusal that says what to write.

use std::sync::LazyLock;

use rpcc_services::{Process, Server};

use crate::support::{Built, Database};

pub const SOURCE: &str = include_str!("programs/people.rl");
pub static PEOPLE: LazyLock<Built> = LazyLock::new(|| Built::new(SOURCE));

/// The edits that give `User` a field, and `motto` a list.
const CHANGES: [(&str, &str); 3] = [
    ("age : Int }", "age : Int, admin : Bool }"),
    ("String.length name }", "String.length name, admin = False }"),
    ("String = ref \"hello\"", "(List String) = ref []"),
];

/// Some rows make a migration slow, fail or repeat a key, so that one build serves many tests.
const ITEMS: &str = r#"
data OldUser = OldUser { name : String, age : Int };
data OlderUser = OlderUser { name : String };
spin : Int -> Int -> Int = \n sum. if n == 0 then sum else spin (n - 1) ((sum * 31 + n) % 1009);
migrate motto : Ref {server} String = \old. [old];
migrate users : Table String OlderUser = \key old. fail "this is for another type";
migrate users : Table String OldUser = \key old. case key {
  "gone" => None;
  "zz bad" => fail "no good";
  "zz twin" => Some ("user 0", user "twin");
  _ => Some (key, User { name = old.name, age = old.age, admin = spin (4000 * (old.age % 16)) 0 >= 0 })
};"#;

pub static MIGRATING: LazyLock<Built> =
    LazyLock::new(|| Built::edited(SOURCE, &[&CHANGES[..], &[("// LATER ITEMS", ITEMS)]].concat()));

pub static INDEXED: LazyLock<Built> = LazyLock::new(|| {
    let items = r#"
spin : Int -> Int -> Int = \n sum. if n == 0 then sum else spin (n - 1) ((sum * 31 + n) % 1009);
store byAge : Index Int String User = Index.on users (\key user. [user.age + 0 * spin (4000 * (user.age % 16)) 0]);
store byName : Index String String User = Index.unique users (\key user. [String.toLower user.name]);"#;
    let command = r#"["count"] => println (show ((\server: u.
        (Index.count Range.all byAge, Index.count Range.all byName)) ()));"#;
    Built::edited(SOURCE, &[("// LATER ITEMS", items), ("// LATER COMMANDS", command)])
});

/// A server of the first build, on that many rows.
pub fn filled(database: &Database, rows: usize) -> Server {
    let server = PEOPLE.serve(&["--store", &database.url()]);
    PEOPLE.ask(&server, &["fill", &rows.to_string()]);
    server
}

fn rows_are_converted_and_the_earlier_build_is_fenced(database: &Database) {
    let flags = ["--store", &database.url()];
    let old = filled(database, 100);
    PEOPLE.ask(&old, &["put", "gone"]);
    let new = MIGRATING.serve(&flags);
    assert!(new.err().contains("converting `users`: done, 101 rows"), "{}", new.err());
    assert_eq!(MIGRATING.ask(&new, &[]), r#"(100, ["hello"])"#);
    let converted = r#"Some (User { name = "user 7", age = 6, admin = True })"#;
    assert_eq!(MIGRATING.ask(&new, &["get", "user 7"]), converted);

    let reason = "the type of `users` has changed since it started";
    PEOPLE.run_impatiently(&old.url(), &["get", "user 7"]).assert_failure(1, reason);
    PEOPLE.run_impatiently(&old.url(), &["put", "late"]).assert_failure(1, reason);
    old.get("/health").assert_is(503, reason);
    assert_eq!(PEOPLE.ask(&old, &["visit"]), "1");
    PEOPLE.server_ends(&flags).assert_failure(1, "the type of `users` has changed");
    assert!(!MIGRATING.serve(&flags).err().contains("converting"));
}

/// `motto` converts without fault, and must stay as it was all the same.
fn a_failure_names_its_key_and_lets_the_earlier_build_go_on(database: &Database) {
    let flags = ["--store", &database.url()];
    let old = filled(database, 100);
    for (key, built, reason) in [
        ("zz twin", &MIGRATING, r#"at the key "zz twin": its new key "user 0" is that of another row too"#),
        ("zz bad", &MIGRATING, "converting `users` failed at the key \"zz bad\": no good\n  at main.rl:"),
        ("USER 99", &INDEXED, "`byName`"),
    ] {
        PEOPLE.ask(&old, &["put", key]);
        built.server_ends(&flags).assert_failure(1, reason);
        old.get("/health").assert_is(200, "ok");
    }
    PEOPLE.ask(&old, &["put", "later"]);
    assert_eq!(PEOPLE.ask(&PEOPLE.serve(&flags), &[]), r#"(104, "hello")"#);
}

fn replicas_that_start_together_do_the_work_once(database: &Database) {
    drop(filled(database, 600));
    let replicas =
        [(); 3].map(|()| Process::spawn(&mut MIGRATING.server_command(&["--store", &database.url()])));
    replicas.iter().for_each(|replica| replica.wait_for_err("listening on"));
    let logs: String = replicas.iter().map(Process::err).collect();
    assert_eq!(logs.matches("converting `users`: done, 600 rows").count(), 1, "{logs}");
    assert!(!logs.contains("giving up"), "{logs}");
    assert_eq!(MIGRATING.ask(&MIGRATING.serve(&["--store", &database.url()]), &[]), r#"(600, ["hello"])"#);
}

fn an_index_is_built_when_it_comes_and_dropped_when_it_goes(database: &Database) {
    let flags = ["--store", &database.url()];
    let old = filled(database, 100);
    let indexed = INDEXED.serve(&flags);
    assert!(
        indexed.err().contains("building the indexes `byAge`, `byName`: done, 100 rows"),
        "{}",
        indexed.err()
    );
    assert_eq!(INDEXED.ask(&indexed, &["count"]), "(100, 100)");
    assert!(!INDEXED.serve(&flags).err().contains("building"));
    let reason = "the indexes of `users` have changed since it started";
    PEOPLE.run_impatiently(&old.url(), &["put", "late"]).assert_failure(1, reason);
    old.get("/health").assert_is(503, reason);
    assert_eq!(PEOPLE.ask(&old, &[]), r#"(100, "hello")"#);

    PEOPLE.ask(&PEOPLE.serve(&flags), &["put", "unindexed"]);
    old.get("/health").assert_is(200, "ok");
    INDEXED.run_impatiently(&indexed.url(), &["count"]).assert_failure(1, reason);
    assert_eq!(INDEXED.ask(&INDEXED.serve(&flags), &["count"]), "(101, 101)");

    let file = tempfile::NamedTempFile::new().unwrap();
    let import = |second: &str| {
        let row = |key, name| format!(r#"["{key}", {{"name": "{name}", "age": 1}}]"#);
        std::fs::write(&file, format!(r#"{{"users": [{}, {}]}}"#, row("a", "Ada"), row("b", second)))
            .unwrap();
        INDEXED.server_ends(&["--store", &database.url(), "--import", file.path().to_str().unwrap()])
    };
    import("ADA").assert_failure(1, "row 2 of `users`");
    assert_eq!(INDEXED.ask(&indexed, &["count"]), "(101, 101)");
    import("Bob").success();
    assert_eq!(INDEXED.ask(&indexed, &["count"]), "(2, 2)");
}

const ON_EACH_STORE: [fn(&Database); 4] = [
    rows_are_converted_and_the_earlier_build_is_fenced,
    a_failure_names_its_key_and_lets_the_earlier_build_go_on,
    replicas_that_start_together_do_the_work_once,
    an_index_is_built_when_it_comes_and_dropped_when_it_goes,
];

#[test]
fn on_sqlite() {
    ON_EACH_STORE.iter().for_each(|test| test(&Database::sqlite()));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn on_postgres() {
    let database = Database::postgres();
    for test in ON_EACH_STORE {
        test(&database);
        database.sql("DROP TABLE rpcc_entries, rpcc_format").success();
    }
}

#[test]
fn the_refusal_shows_an_item_that_works_once_it_is_filled_in() {
    let database = Database::sqlite();
    let flags = ["--store", &database.url()];
    drop(filled(&database, 2));
    let refused = Built::edited(SOURCE, &CHANGES).server_ends(&flags);
    let items = "
  data OldUser = OldUser { name : String, age : Int };

  migrate users : Table String OldUser = \\key old. Some (key, User { name = old.name, age = old.age, admin = ... });

  migrate motto : Ref {server} String = \\old. ...;
";
    refused.assert_failure(1, items);
    let items = items.replacen("...", "True", 1).replace("...", "[old, old]");
    let built = Built::edited(SOURCE, &[&CHANGES[..], &[("// LATER ITEMS", &items)]].concat());
    assert_eq!(built.ask(&built.serve(&flags), &[]), r#"(2, ["hello", "hello"])"#);
}

#[test]
fn the_jobs_of_a_queue_are_converted_and_keep_their_tickets() {
    let source = r#"store later : Queue Int = Queue.worker (\job. ());
        // LATER ITEMS
        main = (\server: u. Int.each 0 3 (\n. Queue.addAt (Time.fromMillis (9_000_000_000_000 + n)) n later)) ()"#;
    let database = Database::sqlite();
    let flags = ["--store", &database.url()];
    let old = Built::new(source);
    old.ask(&old.serve(&flags), &[]);
    let exported = || -> serde_json::Value {
        serde_json::from_str(&old.server_ends(&[flags[0], flags[1], "--export", "-"]).success()).unwrap()
    };
    let before = exported();
    assert_eq!(old.server_ends(&[flags[0], flags[1], "--schema"]).success(), "// store later : Queue Int;\n");

    let item = r"migrate later : Queue Int = \old. if old == 1 then None else Some [old, old];";
    let edits = [("Queue Int", "Queue (List Int)"), (") n later", ") [n] later"), ("// LATER ITEMS", item)];
    drop(Built::edited(source, &edits).serve(&flags));
    let job = |n: usize| serde_json::json!([before["later"][n][0], [n, n]]);
    assert_eq!(exported()["later"], serde_json::json!([job(0), job(2)]));
}
