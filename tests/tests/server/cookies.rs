//! Cookies in `serve` and in remote calls, and the native client's jar.

use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use rpcc_services::{Ended, Process, Response, Server, request, wait_until};

use crate::support::SITE;

const ADA: &str = r#"(Some "Ada", None)"#;
const NOBODY: &str = "(None, None)";

/// What a browser would send back.
fn pair(response: &Response) -> String {
    let [cookie] = response.headers("set-cookie")[..] else {
        panic!("there is not one cookie: {response:?}")
    };
    cookie.split(';').next().unwrap().to_owned()
}

fn set(server: &Server, name: &str, life: i64) -> String {
    pair(&request(server.port, &format!("GET /set?name={name}&life={life}&value=Ada"), &[], ""))
}

fn get(server: &Server, name: &str, cookies: &str) -> String {
    request(server.port, &format!("GET /get?name={name}"), &[&format!("cookie: {cookies}")], "").text()
}

#[test]
fn a_cookie_opens_only_whole_under_its_name_at_its_type_and_in_its_time() {
    let (server, replica) = (SITE.serve(&[]), SITE.serve(&[]));
    let cookie = set(&server, "user", 60_000);
    assert_eq!(get(&replica, "user", &format!("é; =; user=forged; {cookie}; other=1")), ADA);
    assert_eq!(get(&server, "admin", &cookie.replacen("user", "admin", 1)), NOBODY);
    for index in "user=".len()..cookie.len() {
        let mut altered = cookie.clone();
        altered.replace_range(index..=index, if &cookie[index..=index] == "A" { "B" } else { "A" });
        assert_eq!([&altered, &cookie[..index]].map(|cookie| get(&server, "user", cookie)), [NOBODY; 2]);
    }
    let brief = set(&server, "user", 20);
    wait_until("the cookie has expired", || get(&server, "user", &brief) == NOBODY);
}

#[test]
fn any_name_and_any_life_are_safe_and_a_large_value_is_a_failure() {
    let server = SITE.serve(&[]);
    let name = "a%3B+Domain%3D%C3%A9%0D%0A";
    let cookie = set(&server, name, i64::MAX);
    assert!(cookie.starts_with("a%3B%20Domain%3D%C3%A9%0D%0A="), "{cookie}");
    assert_eq!(get(&server, name, &cookie), ADA);
    assert_eq!([0, i64::MIN].map(|life| set(&server, "user", life)), ["user="; 2]);
    server.get(&format!("/set?name=a&life=1&value={}", "x".repeat(3100))).assert_is(500, "");
    server.get("/set?name=&life=1").assert_is(500, "");
}

#[test]
fn a_cookie_is_secure_unless_the_host_is_loopback_or_a_flag_says_so() {
    let (server, plain) = (SITE.serve(&[]), SITE.serve(&["--insecure-cookies"]));
    let attributes = |server: &Server, target, host| {
        let response = request(server.port, &format!("GET {target}"), &[host], "");
        response.headers("set-cookie")[0].split_once("; ").unwrap().1.to_owned()
    };
    let (set, usual) = ("/set?name=a&life=1001", "HttpOnly; SameSite=Lax; Path=/; Max-Age=2");
    assert_eq!(attributes(&server, set, "host: app.test"), usual.replace("Path", "Secure; Path"));
    assert_eq!(attributes(&server, set, "host: 127.0.0.1"), usual);
    assert_eq!(attributes(&plain, set, "host: app.test"), usual);
    assert_eq!(attributes(&server, "/remove?name=a", "host: localhost"), usual.replace('2', "0"));
}

#[test]
fn another_site_gets_cookies_only_for_a_get() {
    let server = SITE.serve(&["--allow-origin", "https://front.app.test"]);
    let cookie = format!("cookie: {}", set(&server, "user", 60_000));
    let cases: [(&str, &[&str], &str); 9] = [
        ("POST", &[], ADA),
        ("POST", &["origin: http://localhost"], ADA),
        ("POST", &["origin: https://app.test", "sec-fetch-site: same-origin"], ADA),
        ("POST", &["origin: https://front.app.test", "sec-fetch-site: same-site"], ADA),
        ("GET", &["origin: https://other.test", "sec-fetch-site: cross-site"], ADA),
        ("POST", &["origin: https://other.test"], NOBODY),
        ("DELETE", &["origin: null"], NOBODY),
        ("POST", &["sec-fetch-site: cross-site"], NOBODY),
        ("POST", &["origin: https://blog.app.test", "sec-fetch-site: same-site"], NOBODY),
    ];
    for (method, headers, wanted) in cases {
        let response =
            request(server.port, &format!("{method} /get?name=user"), &[headers, &[&cookie]].concat(), "");
        assert_eq!(response.text(), wanted, "{method} {headers:?}");
    }
}

#[test]
fn an_attempt_that_fails_takes_its_cookies_back() {
    let server = SITE.serve(&[]);
    let response = request(server.port, "GET /attempt", &[], "");
    assert_eq!(response.text(), r#"(Some "first", None)"#);
    assert_eq!(get(&server, "kept", &pair(&response)), r#"(Some "first", None)"#);
}

#[test]
fn a_repeated_answer_sets_its_cookie_again() {
    let (message, _) = SITE.record(&SITE.serve(&[]), &["Ada"], &[]).remove(0);
    let server = SITE.serve(&[]);
    let [first, again] = [(); 2].map(|()| request(server.port, "POST /rpc", &[], &message));
    assert_eq!((&first.body, pair(&first)), (&again.body, pair(&again)));
    assert_eq!(get(&server, "user", &pair(&again)), ADA);
    assert_eq!(server.get("/writes").text(), "1");
}

#[test]
fn a_call_that_sets_too_many_cookies_fails_and_writes_nothing() {
    let server = SITE.serve(&[]);
    assert_eq!(SITE.ask(&server, &["many"]), r#"(Err "a call may set or remove at most 64 cookies", 1)"#);
}

pub fn with_jar(url: &str, jar: &Path, arguments: &[&str]) -> Ended {
    Process::spawn(SITE.client_command(url, arguments).env("RPCC_COOKIES", jar)).finish()
}

#[test]
fn the_client_keeps_cookies_in_memory_or_in_its_file() {
    let server = SITE.serve(&[]);
    assert_eq!(
        SITE.ask(&server, &["who", "Ada", "who", "out", "who", "Bo"]),
        "None\n1\nSome \"Ada\"\nNone\n2"
    );
    assert_eq!(SITE.ask(&server, &["who"]), "None");

    let folder = tempfile::tempdir().unwrap();
    let (url, jar) = (server.url(), folder.path().join("jar"));
    let others = "# Netscape HTTP Cookie File\nother.test\tFALSE\t/\tFALSE\t0\tuser\tx\n";
    std::fs::write(&jar, others).unwrap();
    with_jar(&url, &jar, &["Ada"]).success();
    assert_eq!(jar.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(with_jar(&url.replace("127.0.0.1", "localhost"), &jar, &["who"]).success(), "None\n");
    assert_eq!(with_jar(&url, &jar, &["who", "out"]).success(), "Some \"Ada\"\n");
    assert_eq!(std::fs::read_to_string(&jar).unwrap(), others);
}

#[test]
fn a_file_that_is_no_jar_is_refused_before_any_call_and_left_alone() {
    let (server, folder) = (SITE.serve(&[]), tempfile::tempdir().unwrap());
    let notes = folder.path().join("notes");
    std::fs::write(&notes, "# Notes\nbuy tea\n").unwrap();
    with_jar(&server.url(), &notes, &["Ada"]).assert_failure(1, "(RPCC_COOKIES): line 2 is not a cookie");
    with_jar(&server.url(), &folder.path().join("no/jar"), &["Ada"]).assert_failure(1, "No such file");
    assert_eq!(std::fs::read_to_string(&notes).unwrap(), "# Notes\nbuy tea\n");
    assert_eq!(server.get("/writes").text(), "0");
}
