//! The files of `public/`, and `rpcc run` for a program with no client.

use std::io::Read;
use std::os::unix::fs::symlink;
use std::path::Path;

use rpcc_services::{Process, request, wait_until};
use rpcc_tests::{rpcc, run};
use tempfile::TempDir;

const PROGRAM: &str = r#"serve = \(request : Request). if request.path == ["fail"] then fail "why" else Http.text 200 "serve";"#;

fn project(files: &[(&str, &[u8])]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, content) in files.iter().chain(&[("main.rl", PROGRAM.as_bytes())]) {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    folder
}

/// `rpcc run`, and the port of the address that it prints.
fn serve(folder: &Path, flags: &[&str]) -> (Process, u16) {
    let rpcc = Process::spawn(rpcc!().args(["run", "main.rl"]).args(flags).current_dir(folder));
    rpcc.wait_for_out("/\n");
    let port = rpcc.out().trim_end_matches("/\n").rsplit(':').next().unwrap().parse().unwrap();
    (rpcc, port)
}

#[test]
fn files_have_types_tags_ranges_and_compression() {
    let style = "p { color: red }\n".repeat(100);
    let folder = project(&[
        ("public/site.css", style.as_bytes()),
        ("public/a b/é.PNG", b"0123456789"),
        ("public/app.js", b""),
        ("public/docs/index.html", b"<p>"),
        ("public/.well-known/note", b"text"),
    ]);
    let (_rpcc, port) = serve(folder.path(), &[]);
    let get = |path: &str, headers: &[&str]| request(port, &format!("GET {path}"), headers, "");
    let image = "/a%20b/%C3%A9.PNG";
    for (path, media_type) in [
        ("/site.css?v=2", "text/css; charset=utf-8"),
        (image, "image/png"),
        ("/app.js", "text/javascript; charset=utf-8"),
        ("/docs/", "text/html; charset=utf-8"),
        ("/.well-known/note", "text/plain; charset=utf-8"),
    ] {
        let response = get(path, &[]);
        assert_eq!(response.headers("content-type"), [media_type], "{path}");
        assert!(response.text() != "serve" && response.headers("x-content-type-options") == ["nosniff"]);
    }
    assert_eq!(get("/docs?a=1", &[]).headers("location"), ["./docs/?a=1"]);
    request(port, "POST /site.css", &[], "").assert_is(405, "can only be read");

    let (plain, small, mut text) =
        (get("/site.css", &[]), get("/site.css", &["accept-encoding: gzip"]), String::new());
    flate2::read::GzDecoder::new(&small.body[..]).read_to_string(&mut text).unwrap();
    assert!(text == style && plain.text() == style && plain.headers("etag") != small.headers("etag"));
    let tag = plain.headers("etag")[0];
    assert_eq!(get("/site.css", &[&format!("if-none-match: \"x\", W/{tag}")]).status, 304);
    assert_eq!(get(image, &[&format!("if-none-match: {tag}")]).status, 200);
    assert_eq!(get(image, &[&format!("if-match: {tag}")]).status, 412);
    assert_eq!(
        get("/site.css", &["range: bytes=0-2", "accept-encoding: gzip", &format!("if-range: {tag}")]).text(),
        "p {"
    );
    assert_eq!(get(image, &["range: bytes=0-2", &format!("if-range: {tag}")]).status, 200);

    for (range, status, place, body) in [
        ("2-4", 206, "bytes 2-4/10", "234"),
        ("8-", 206, "bytes 8-9/10", "89"),
        ("-1", 206, "bytes 9-9/10", "9"),
        ("9-99999999999999999999", 206, "bytes 9-9/10", "9"),
        ("10-", 416, "bytes */10", ""),
        ("4-2", 200, "", "0123456789"),
        ("0-1,3-4", 200, "", "0123456789"),
    ] {
        let response = get(image, &[&format!("range: bytes={range}")]);
        assert_eq!(
            (response.status, &*response.headers("content-range").concat(), &*response.text()),
            (status, place, body)
        );
    }
}

#[test]
fn no_path_or_link_leaves_the_folder_or_reaches_a_dot_file() {
    let folder = project(&[
        ("secret", b"secret"),
        ("public/.env", b"secret"),
        ("public/.git/x", b"secret"),
        ("public/a/b", b"b"),
    ]);
    let links = [
        ("out", "../secret"),
        ("up", ".."),
        ("env", ".env"),
        ("a/loop", "."),
        ("lost", "none"),
        ("alias", "a/b"),
    ];
    links
        .into_iter()
        .for_each(|(name, target)| symlink(target, folder.path().join("public").join(name)).unwrap());
    let (rpcc, port) = serve(folder.path(), &[]);
    let get = |path| request(port, &format!("GET {path}"), &[], "").text();
    for path in [
        "/../secret",
        "/%2e%2e/main.rl",
        "/a/..%2f.env",
        "/.env",
        "/.git/x",
        "/out",
        "/up/secret",
        "/env",
        "/a/",
    ] {
        assert_eq!(get(path), "serve", "{path}");
    }
    assert_eq!(get("/alias"), "b");
    rpcc.wait_for_err("`public/out` is left out, since it is a link that leaves the folder");
    assert_eq!(rpcc.err().matches("is left out").count(), 5);
}

#[test]
fn a_folder_past_the_limit_is_refused() {
    let folder = project(&[("public/a", b"a")]);
    std::fs::File::create(folder.path().join("public/film")).unwrap().set_len(256 << 20).unwrap();
    let seen = run(rpcc!().args(["build", "main.rl"]).current_dir(folder.path()), b"");
    assert!(
        seen.status != Some(0) && seen.stderr.contains("`public/film`: `public` may hold at most 256 MiB"),
        "{seen:?}"
    );
}

#[test]
fn run_shows_a_failures_message_and_follows_a_file_that_is_added() {
    let folder = project(&[("public/a/b", b"b")]);
    let (rpcc, port) = serve(folder.path(), &["--watch"]);
    request(port, "GET /fail", &[], "").assert_is(500, "the server has failed");
    rpcc.wait_for_err("[server] error: why\n[server]   at main.rl:1:");
    std::fs::write(folder.path().join("public/a/c"), "added").unwrap();
    wait_until("the next build serves", || rpcc.out().lines().count() == 2);
    assert_eq!(request(port, "GET /a/c", &[], "").text(), "added");
}
