//! Indexes, ranges and cursors, on each kind of store.

use std::sync::LazyLock;

use rpcc_services::Server;
use rpcc_tests::{root, rpcc};

use crate::state::on_every_store;
use crate::support::{Built, Database, RECORDS};

const MEMBERS_SOURCE: &str = include_str!("programs/members.rl");

static MEMBERS: LazyLock<Built> = LazyLock::new(|| Built::new(MEMBERS_SOURCE));
static MODEL: LazyLock<Built> = LazyLock::new(|| Built::new(include_str!("programs/model.rl")));

on_every_store! {
    writes_rollbacks_scans_and_cursors_agree_with_a_model,
    of_eight_clients_on_two_replicas_one_wins_each_unique_key,
}

/// The model's input. `RPCC_MODEL_SEED` and `RPCC_MODEL_STEPS` make another run, or a longer one.
fn model_input(steps: &str) -> String {
    let setting = |name, default: &str| std::env::var(name).unwrap_or_else(|_| default.to_owned());
    format!("{} {}", setting("RPCC_MODEL_SEED", "1"), setting("RPCC_MODEL_STEPS", steps))
}

fn writes_rollbacks_scans_and_cursors_agree_with_a_model(store: &str) {
    let server = MODEL.serve(&["--store", store]);
    let client = MODEL.start(&server.url(), &[]);
    client.type_line(&model_input("60"));
    assert_eq!(client.finish().success(), "True True\n");
}

#[test]
#[ignore = "needs sqlite3"]
fn an_index_that_writes_have_kept_up_has_the_bytes_of_one_that_is_built_from_its_table() {
    let database = Database::sqlite();
    let entries =
        "SELECT space, hex(key), hex(value) FROM rpcc_entries WHERE space LIKE '#index:%' ORDER BY 1, 2";
    writes_rollbacks_scans_and_cursors_agree_with_a_model(&database.url());
    let kept_up = database.sql(entries).success();
    database.sql("DELETE FROM rpcc_entries WHERE space LIKE '#index%'").success();
    drop(MODEL.serve(&["--store", &database.url()]));
    assert!(kept_up.lines().count() > 100 && kept_up == database.sql(entries).success());
}

#[test]
fn the_evaluator_agrees_with_the_model() {
    let program = root().join("tests/tests/server/programs/model.rl");
    let seen = rpcc_tests::run(rpcc!().arg("eval").arg(program), model_input("15").as_bytes());
    assert_eq!(seen.stdout, "True True\n", "{}", seen.stderr);
}

fn of_eight_clients_on_two_replicas_one_wins_each_unique_key(store: &str) {
    const NAMES: usize = 25;
    // A store in memory has only one server.
    let replicas = if store == "memory:" { 1 } else { 2 };
    let servers: Vec<Server> = (0..replicas).map(|_| MEMBERS.serve(&["--store", store])).collect();
    let start = |client: usize| {
        MEMBERS.start(&servers[client % replicas].url(), &["race", &client.to_string(), &NAMES.to_string()])
    };
    let clients: Vec<_> = (0..8).map(start).collect();
    clients.iter().for_each(|client| client.type_line("go"));
    let output: String = clients.into_iter().map(|client| client.finish().success()).collect();
    let mut winners: Vec<&str> = output.lines().collect();
    winners.sort_unstable();
    assert_eq!(winners.len(), NAMES, "{winners:?}");
    assert_eq!(winners.join("\n"), MEMBERS.ask(&servers[0], &["owners"]));
    assert!(MEMBERS.ask(&servers[0], &[]).ends_with("[(0, 13), (1, 12)])"));
}

/// The names of a page, and its cursor.
fn page(built: &Built, server: &Server, arguments: &[&str]) -> (String, String) {
    let answer = built.ask(server, arguments);
    answer.split_once(' ').map(|(names, cursor)| (names.to_owned(), cursor.to_owned())).unwrap()
}

fn join_all(server: &Server, members: &[(&str, &str)]) {
    members.iter().for_each(|(id, name)| assert_eq!(MEMBERS.ask(server, &["join", id, name]), "True"));
}

#[test]
fn a_cursor_holds_only_its_position_and_outlives_its_server() {
    let database = Database::sqlite();
    let flags = ["--store", &database.url()];
    let server = MEMBERS.serve(&flags);
    let long = "c".repeat(2000);
    join_all(&server, &[("2", "a"), ("3", "odd"), ("4", "b"), ("8", &long), ("10", "d")]);
    let (names, cursor) = page(&MEMBERS, &server, &["first"]);
    assert!(names == "a,b" && cursor.len() < 400, "{names} {cursor}");
    drop(server);

    let server = MEMBERS.serve(&flags);
    MEMBERS.ask(&server, &["leave", "4"]);
    join_all(&server, &[("0", "earlier"), ("6", "later")]);
    let (names, cursor) = page(&MEMBERS, &server, &["next", &cursor]);
    assert_eq!(names, format!("later,{long}"));
    assert_eq!(page(&MEMBERS, &server, &["next", &cursor]).0, "d");
    drop(server);

    // Under other keys, its position would stand for other rows.
    let regrouped = Built::edited(MEMBERS_SOURCE, &[("[member.team]", "[1 - member.team]")]);
    let server = regrouped.serve(&flags);
    regrouped.run(&server, &["next", &cursor]).assert_failure(1, "no cursor");
    assert_eq!(page(&regrouped, &server, &["first"]).0, "odd");
}

#[test]
fn an_index_that_goes_to_another_table_fences_the_earlier_build() {
    let database = Database::sqlite();
    let flags = ["--store", &database.url()];
    let old = MEMBERS.serve(&flags);
    join_all(&old, &[("1", "ada")]);
    let renamed = Built::edited(MEMBERS_SOURCE, &[("members", "accounts")]);
    let server = renamed.serve(&flags);
    assert_eq!(renamed.ask(&server, &["join", "3", "ada"]), "True");
    let refused = MEMBERS.run_impatiently(&old.url(), &["leave", "1"]);
    refused.assert_failure(1, "the indexes of `members` have changed since it started");
    assert_eq!(renamed.ask(&server, &[]), r#"([("ada", 3)], [(1, 1)])"#);
}

#[test]
fn a_file_of_the_second_format_still_opens() {
    let database = Database::sqlite();
    std::fs::write(database.url().trim_start_matches("sqlite:"), include_bytes!("format2.sqlite")).unwrap();
    let server = MEMBERS.serve(&["--store", &database.url()]);
    let long = "c".repeat(1100);
    assert_eq!(MEMBERS.ask(&server, &["join", "5", &long]), "False");
    assert_eq!(
        MEMBERS.ask(&server, &[]),
        format!(r#"([("ada", 1), ("bo", 2), ("{long}", 4)], [(0, 2), (1, 1)])"#)
    );
}

fn only_a_program_with_an_index_raises_the_format(database: &Database) {
    let format = |built: &Built| {
        drop(built.serve(&["--store", &database.url()]));
        database.sql("SELECT version FROM rpcc_format").success()
    };
    assert_eq!([format(&RECORDS), format(&MEMBERS)], ["1\n", "2\n"]);
}

#[test]
#[ignore = "needs sqlite3"]
fn on_sqlite_only_a_program_with_an_index_raises_the_format() {
    only_a_program_with_an_index_raises_the_format(&Database::sqlite());
}

#[test]
#[ignore = "needs PostgreSQL"]
fn on_postgres_only_a_program_with_an_index_raises_the_format() {
    only_a_program_with_an_index_raises_the_format(&Database::postgres());
}

#[test]
#[ignore = "needs sqlite3"]
fn a_damaged_row_can_be_replaced_and_leaves_no_entry_behind() {
    let database = Database::sqlite();
    let server = MEMBERS.serve(&["--store", &database.url()]);
    join_all(&server, &[("1", "ada"), ("2", "bo"), ("3", "cy")]);
    database
        .sql("UPDATE rpcc_entries SET value = x'ff' WHERE space = 'members' AND key < x'8000000000000003'")
        .success();
    MEMBERS.run(&server, &[]).assert_failure(1, "`members` holds a value that is damaged");
    MEMBERS.ask(&server, &["leave", "1"]);
    join_all(&server, &[("2", "ada")]);
    assert_eq!(MEMBERS.ask(&server, &[]), r#"([("ada", 2), ("cy", 3)], [(0, 1), (1, 1)])"#);
}

#[test]
fn an_indexs_function_may_capture_no_reference() {
    let scratch = rpcc_tests::Scratch::new(
        r"store rows : Table Int Int;
          store byTurn : Index Int Int Int = do { let n = ref 0; Index.on rows (\k v. do { n := !n + 1; [!n] }) };
          main = (\server: _. Index.get 1 byTurn) ()",
    );
    for mode in ["run", "eval"] {
        let seen = rpcc_tests::run(rpcc!().arg(mode).arg(&scratch.file), b"");
        assert!(seen.stderr.contains("may not hold a reference"), "{mode}: {}", seen.stderr);
    }
}
