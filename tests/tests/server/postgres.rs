//! How a server finds PostgreSQL, and finds it again: connection strings, outages, standbys and silent hosts.

use std::net::TcpListener;

use rpcc_services::{PgBouncer, Postgres, Server, run};

use crate::support::STATE;

#[test]
#[ignore = "needs PostgreSQL"]
fn a_database_out_of_reach_is_a_clear_failure_and_the_server_recovers() {
    let database = Postgres::start();
    let server = STATE.serve(&["--store", &database.url()]);
    assert_eq!(STATE.ask(&server, &["add", "5"]), "5");
    database.crash();
    STATE
        .run_impatiently(&server.url(), &["add", "100"])
        .assert_failure(1, "the store's database is out of reach");
    server.get("/health").assert_is(503, "out of reach");
    assert_eq!(STATE.ask(&server, &["chat", "1"]), "1");
    database.resume();
    assert_eq!(STATE.ask(&server, &["add", "1"]), "6");
    server.get("/health").assert_is(200, "ok");
}

#[test]
#[ignore = "needs PostgreSQL and PgBouncer"]
fn an_address_that_is_a_standby_for_a_while_is_an_outage_like_any_other() {
    let database = Postgres::start();
    let pooler = PgBouncer::start(&database);
    let servers = [database.url(), pooler.url()].map(|url| STATE.serve(&["--store", &url]));
    let add = || servers.each_ref().map(|server| STATE.ask(server, &["add", "1"]));
    assert_eq!(add(), ["1", "2"]);

    database.crash();
    run(database.command("touch").arg("data/standby.signal"));
    database.resume();
    for server in &servers {
        STATE.run_impatiently(&server.url(), &["add", "100"]).assert_failure(1, "out of reach");
        server.get("/health").assert_is(503, "out of reach");
    }
    STATE.server_ends(&["--store", &database.url()]).assert_failure(1, "list the primary too");
    database.promote();
    assert_eq!(add(), ["3", "4"]);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn what_psql_accepts_reaches_the_same_database() {
    let database = Postgres::start();
    let (url, port, folder) = (database.url(), database.port, database.folder().display());
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let silent = silent.local_addr().unwrap().port();
    let strings = [
        format!("{url}?sslmode=allow&client_encoding=LATIN1&gssencmode=disable&target_session_attrs=primary"),
        format!(
            "{url}?ssl=true&sslsni=0&sslcompression=0&fallback_application_name=a&ssl_max_protocol_version=TLSv1.2"
        ),
        format!("{url}?options=-c%20geqo%3Doff&keepalives_idle=30&keepalives_count=3&tcp_user_timeout=9000"),
        format!("postgresql:///postgres?hostaddr=127.0.0.1&port={port}&user=rpcc"),
        format!("postgres://rpcc@{}:{port}/postgres?sslmode=require", folder.to_string().replace('/', "%2F")),
        format!("host='{folder}' port = {port} user=rpcc dbname=postgres application_name='it\\'s me'"),
        format!("postgres://rpcc@127.0.0.1:{silent},127.0.0.1:{port}/postgres?connect_timeout=2"),
    ];
    for (count, string) in (1..).zip(strings) {
        assert_eq!(run(database.psql().args(["--dbname", &string, "-c", "SELECT 1"])), "1\n");
        assert_eq!(STATE.ask(&STATE.serve(&["--store", &string]), &["add", "1"]), count.to_string());
    }
    let variables = [("PGHOST", "127.0.0.1"), ("PGPORT", &port.to_string()), ("PGUSER", "rpcc")];
    let server = Server::start(STATE.server_command(&["--store", "dbname=postgres"]).envs(variables));
    assert_eq!(STATE.ask(&server, &["add", "0"]), "7");
    STATE.server_ends(&["--store", &format!("{url}?service=app")]).assert_failure(1, "in --store itself");
}
