//! Stores, references that have left a step, and writes that happen once, on each kind of store.

use std::sync::atomic::{AtomicBool, Ordering};

use rpcc_services::{Postgres, Process, Proxy, Server, wait_until};

use crate::support::{Database, STATE, WORK, metric, replace};

/// Runs each test on a fresh store of each kind. It gets the store's URL.
macro_rules! on_every_store {
    ($($test:ident),* $(,)?) => {
        mod memory {
            $(#[test] fn $test() { super::$test("memory:") })*
        }
        mod sqlite {
            $(#[test] fn $test() { super::$test(&super::Database::sqlite().url()) })*
        }
        mod postgres {
            $(#[test] #[ignore = "needs PostgreSQL"] fn $test() { super::$test(&super::Database::postgres().url()) })*
        }
    };
}
pub(crate) use on_every_store;

on_every_store! {
    tables_are_ordered_as_their_keys_are,
    references_keep_their_identity_and_a_failed_step_is_undone,
    conflicting_steps_all_happen_and_print_once,
    a_repeated_message_gets_the_recorded_answer,
    a_replayed_continuation_cannot_write_twice,
    unused_references_expire_and_are_swept,
}

fn tables_are_ordered_as_their_keys_are(store: &str) {
    let server = STATE.serve(&["--store", store]);
    assert_eq!(
        ["ordered", "fill", "ordered"].map(|command| STATE.ask(&server, &[command])),
        ["False", "()", "True"]
    );
}

fn references_keep_their_identity_and_a_failed_step_is_undone(store: &str) {
    let server = STATE.serve(&["--store", store]);
    assert_eq!(STATE.ask(&server, &["ring"]), "(False, True)");
    assert_eq!(STATE.ask(&server, &["cell"]), "ready\n(Err \"undone\", 2)");
    assert_eq!(STATE.ask(&server, &["add", "0"]), "0");
    STATE.run(&server, &["leak"]).assert_failure(1, "a store may not leave the server");
}

fn conflicting_steps_all_happen_and_print_once(store: &str) {
    let server = STATE.serve(&["--store", store, "--metrics"]);
    for client in [(); 4].map(|()| STATE.start(&server.url(), &["slow", "20"])) {
        client.finish().success();
    }
    assert_eq!(STATE.ask(&server, &["add", "0"]), "80");
    assert!(metric(&server, "retries_total") > 0);
    server.signal("TERM");
    assert_eq!(server.finish().success(), "added\n".repeat(81));
}

fn a_repeated_message_gets_the_recorded_answer(store: &str) {
    let server = STATE.serve(&["--store", store]);
    let lose = AtomicBool::new(false);
    let proxy = Proxy::start(server.port, move |message, deliver| {
        deliver(message).filter(|_| lose.fetch_not(Ordering::SeqCst))
    });
    let ask = |arguments| STATE.start(&proxy.url(), arguments).finish().success();
    assert_eq!([ask(&["claim"]), ask(&["claim"]), ask(&["add", "5"])], ["True\n", "False\n", "6\n"]);

    let (mut message, _) = proxy.passed().remove(2);
    *message.last_mut().unwrap() += 2;
    server.post(&message).assert_is(400, "already spent");
    assert_eq!(STATE.ask(&server, &["add", "0"]), "6");
}

fn a_replayed_continuation_cannot_write_twice(store: &str) {
    let server = STATE.serve(&["--store", store]);
    // It delivers the step that only reads twice, and hands the client the second answer as well.
    let spare = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
    let answers = spare.clone();
    let proxy = Proxy::start(server.port, move |message, deliver| {
        if !message.ends_with(b"yes") {
            answers.lock().unwrap().push(deliver(message)?);
        }
        deliver(message)
    });
    let confirm = |proxy: &Proxy| {
        let client = STATE.start(&proxy.url(), &["confirm"]);
        client.type_line("seven!!\nyes");
        client.finish()
    };
    assert!(confirm(&proxy).success().ends_with("\n7\n"));
    let passed = proxy.passed();
    assert_eq!(server.post(&passed[2].0), passed[2].1);
    server.post(&passed[1].0).assert_is(400, "already spent");

    // A second client is led down the spare copies, up to the write.
    let copies = Proxy::start(server.port, move |message, deliver| {
        if message.ends_with(b"yes") { deliver(message) } else { Some(spare.lock().unwrap().remove(0)) }
    });
    confirm(&copies).assert_failure(1, "already spent");
    assert_ne!(copies.passed()[2].0, passed[2].0);
    assert_eq!(STATE.ask(&server, &["add", "0"]), "7");
}

fn unused_references_expire_and_are_swept(store: &str) {
    let server = STATE.serve(&["--store", store, "--max-handle-age", "2s", "--metrics"]);
    let idle = STATE.start(&server.url(), &["cell"]);
    idle.wait_for_out("ready");
    assert_eq!(STATE.ask(&server, &["use", "50"]), "50");
    idle.finish().assert_failure(1, "has expired (the limit is set by --max-handle-age)");
    wait_until("both are swept", || metric(&server, "handles") == 0);
}

#[test]
fn live_handles_are_limited() {
    let server = STATE.serve(&["--max-handles", "10"]);
    assert_eq!(STATE.ask(&server, &["cells", "10"]), "10");
    STATE.run(&server, &["cells", "5"]).assert_failure(1, "--max-handles");
    assert_eq!(STATE.ask(&server, &["add", "1"]), "1");
}

#[test]
fn a_client_that_was_suspended_does_not_resend_what_the_server_may_have_forgotten() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let mut client = STATE.client_command(&format!("http://{address}"), &["add", "5"]);
    let client = Process::spawn(client.env("RPCC_TIMEOUT", "1s").env("RPCC_RETRY_TIME", "500ms"));
    let (socket, _) = listener.accept().unwrap();
    socket.peek(&mut [0]).unwrap();
    client.signal("STOP");
    drop(socket);
    let stopped = std::time::Instant::now();
    wait_until("both times have passed", || stopped.elapsed().as_millis() > 1500);
    client.signal("CONT");
    assert_eq!(client.finish().status, Some(1));
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err(), "it came back");
}

#[test]
fn a_conflict_leaves_no_continuation_behind() {
    let server = STATE.serve(&["--continuations", "stateful", "--metrics"]);
    for client in [(); 4].map(|()| STATE.start(&server.url(), &["slow and ask", "20"])) {
        client.finish().success();
    }
    assert!(metric(&server, "retries_total") > 0);
    assert_eq!(metric(&server, "continuations"), 0);
}

#[test]
fn a_conversation_may_outlast_its_first_token() {
    let server = STATE.serve(&["--max-continuation-age", "2s"]);
    assert_eq!(STATE.ask(&server, &["chat", "50"]), "50");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_spent_token_is_kept_until_the_longest_replay_has_ended() {
    let database = Postgres::start();
    let flags = ["--store", &database.url(), "--max-continuation-age", "1h", "--max-step-time", "10h"];
    STATE.record(&STATE.serve(&flags), &["confirm"], &["a", "b"]);
    let hours = "SELECT floor((expires / 1000 - extract(epoch FROM now())) / 3600) FROM rpcc_entries";
    assert_eq!(database.query(&format!("{hours} WHERE space = '#tokens'")), "11");
}

fn state_outlives_the_server(database: &Database) {
    let flags = ["--store", &database.url()];
    let server = STATE.serve(&flags);
    let (message, answer) = STATE.record(&server, &["add", "5"], &[]).remove(0);
    let holder = STATE.start(&server.url(), &["cell"]);
    holder.wait_for_out("ready");
    let server = replace(server, &mut STATE.server_command(&flags));
    assert_eq!(holder.finish().success(), "ready\n(Err \"undone\", 2)\n");
    assert_eq!(server.post(&message), answer);
    assert_eq!(STATE.ask(&server, &["add", "1"]), "6");
}

#[test]
fn state_outlives_the_server_on_sqlite() {
    state_outlives_the_server(&Database::sqlite());
}

#[test]
#[ignore = "needs PostgreSQL"]
fn state_outlives_the_server_on_postgres() {
    state_outlives_the_server(&Database::postgres());
}

#[test]
fn only_a_program_with_state_opens_its_default_file() {
    let server = Server::start(&mut Server::command(&WORK.0.join("server")));
    assert_eq!(WORK.ask(&server, &["down", "4"]), "14");
    assert!(!WORK.0.join("server.sqlite").exists() && !server.err().contains("sqlite"));

    let server = Server::start(&mut Server::command(&STATE.0.join("server")));
    let file = STATE.0.join("server.sqlite").canonicalize().unwrap();
    assert!(server.err().contains(&format!("keeping state in sqlite:{}", file.display())));
}
