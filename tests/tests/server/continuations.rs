//! Where the server's continuation waits, and what becomes of it and of other seals over restarts and time.

use rpcc_services::{KEY, Process, Server, free_port, wait_until};

use crate::support::{AUTHENTICATE, WORK, metric, replace};

const OTHER_KEY: &str = "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff";

/// Starts a client and waits until it has stopped at its prompt.
fn at_prompt(server: &Server, arguments: &[&str]) -> Process {
    let client = WORK.start(&server.url(), arguments);
    client.wait_for_out("ready");
    client
}

#[test]
fn a_new_server_with_the_same_key_goes_on_from_the_prompt() {
    let server = AUTHENTICATE.serve(&[]);
    let client = AUTHENTICATE.start(&server.url(), &[]);
    client.wait_for_out("Enter name:passwd > ");
    let _server = replace(server, &mut AUTHENTICATE.server_command(&[]));
    client.type_line("ezra:opensesame");
    assert_eq!(client.finish().success(), "Enter name:passwd > The secret document\n");
}

#[test]
fn seals_open_while_their_key_is_listed_and_not_after() {
    for (arguments, result) in
        [(&["hold", "3"][..], "3"), (&["closure"], "(True, [False, True])"), (&["login"], "ada")]
    {
        let server = WORK.serve(&[]);
        let [during, after] = [(); 2].map(|()| at_prompt(&server, arguments));
        let server = replace(server, WORK.server_command(&[]).env("RPCC_KEY", format!("{OTHER_KEY},{KEY}")));
        assert_eq!(during.finish().success(), format!("ready\n{result}\n"));
        let server = replace(server, WORK.server_command(&[]).env("RPCC_KEY", OTHER_KEY));
        after.finish().assert_failure(1, "a key that is not in RPCC_KEY");
        assert_eq!(WORK.ask(&server, &["where"]), "server");
    }
}

#[test]
fn a_missing_key_gets_a_warning_and_a_bad_one_an_error() {
    let server = Server::start(WORK.server_command(&[]).env_remove("RPCC_KEY"));
    assert!(server.err().contains("RPCC_KEY is not set"));
    assert_eq!(WORK.ask(&server, &["down", "4"]), "14");
    let ended = Process::spawn(WORK.server_command(&[]).env("RPCC_KEY", "hunter2")).finish();
    ended.assert_failure(2, "64 hex digits");
    assert!(!ended.err.contains("hunter2"));
}

#[test]
fn a_client_connects_only_when_it_must_and_names_the_address_that_it_tried() {
    let url = format!("http://127.0.0.1:{}", free_port());
    assert_eq!(WORK.run_impatiently(&url, &["local"]).success(), "client\n");
    WORK.run_impatiently(&url, &["where"]).assert_failure(1, &format!("cannot reach the server at {url}"));
    WORK.run_impatiently("localhost", &["where"]).assert_failure(1, "RPCC_SERVER must look like");
}

#[test]
fn every_mode_gives_the_same_results_in_the_same_round_trips() {
    for mode in ["stateless", "stateful", "mixed"] {
        let server = WORK.serve(&["--continuations", mode]);
        let ended =
            Process::spawn(WORK.client_command(&server.url(), &["down", "100"]).env("RPCC_STATS", "1"))
                .finish();
        assert!(ended.err.starts_with("round_trips=101 sent="), "{mode}: {ended:?}");
        assert_eq!(ended.success(), "7550\n");
    }
}

#[test]
fn a_tail_loop_across_the_tiers_takes_no_stack() {
    let server = WORK.serve(&["--continuations", "stateful", "--metrics"]);
    let run = |arguments| {
        Process::spawn(WORK.client_command(&server.url(), arguments).env("RPCC_MAX_STACK", "64KiB"))
    };
    assert_eq!(run(&["ping", "10000"]).finish().success(), "0\n");
    assert_eq!(metric(&server, "continuations"), 0);
    run(&["down", "10000"]).finish().assert_failure(1, "RPCC_MAX_STACK");
}

#[test]
fn in_mixed_mode_only_a_small_continuation_survives_a_restart() {
    let flags = ["--continuations", "mixed", "--continuation-threshold", "1KiB", "--metrics"];
    let server = WORK.serve(&flags);
    let [small, large] = ["100", "2000"].map(|size| at_prompt(&server, &["hold", size]));
    assert_eq!(metric(&server, "continuations"), 1);
    let _server = replace(server, &mut WORK.server_command(&flags));
    assert_eq!(small.finish().success(), "ready\n100\n");
    large.finish().assert_failure(1, "the continuation is not on this server");
}

#[test]
fn a_kept_continuation_is_resumed_once() {
    let server = WORK.serve(&["--continuations", "stateful"]);
    let passed = WORK.record(&server, &["hold", "100000"], &["a"]);
    let (mut resumption, answer) = passed[1].clone();
    assert!(resumption.len() < 30);
    assert_eq!(server.post(&resumption), answer);
    *resumption.last_mut().unwrap() = b'b';
    server.post(&resumption).assert_is(400, "already spent");
}

#[test]
fn kept_continuations_are_bounded_in_count_and_size() {
    let flags =
        ["--continuations", "stateful", "--max-continuations", "2", "--max-continuation-memory", "10KiB"];
    let server = WORK.serve(&flags);
    for sizes in [&["1", "2", "3"][..], &["6000", "6001"]] {
        let mut clients: Vec<_> = sizes.iter().map(|size| at_prompt(&server, &["hold", size])).collect();
        clients.remove(0).finish().assert_failure(1, "--max-continuations");
        for (client, size) in clients.into_iter().zip(&sizes[1..]) {
            assert_eq!(client.finish().success(), format!("ready\n{size}\n"));
        }
    }
    WORK.run(&server, &["hold", "20000"]).assert_failure(1, "--max-continuation-memory");
}

#[test]
fn continuations_expire_wherever_they_wait() {
    for mode in ["stateless", "stateful"] {
        let server = WORK.serve(&["--continuations", mode, "--max-continuation-age", "100ms"]);
        let client = at_prompt(&server, &["hold", "1"]);
        let started = std::time::Instant::now();
        wait_until("it is too old", || started.elapsed().as_millis() > 100);
        client.finish().assert_failure(1, "has expired (the limit is set by --max-continuation-age)");
    }
}

#[test]
fn a_login_expires_even_if_the_server_echoes_it() {
    let server = WORK.serve(&["--max-seal-age", "300ms"]);
    WORK.run(&server, &["renew"])
        .assert_failure(1, "the seal has expired (the limit is set by --max-seal-age)");
}
