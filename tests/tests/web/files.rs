//! The page's files as the server gives them, and the programs that a browser cannot run.

use std::io::{Read, Write};
use std::net::TcpStream;

use rpcc_tests::{Scratch, root, rpcc, succeed};

use crate::Served;

/// The head of the response in small letters, and its body.
fn get(served: &Served, path: &str, encoding: &str) -> (String, Vec<u8>) {
    let host = served.address.trim_start_matches("http://").trim_end_matches('/');
    let mut stream = TcpStream::connect(host).unwrap();
    let request = format!(
        "GET /{path} HTTP/1.1\r\nhost: {host}\r\naccept-encoding: {encoding}\r\nconnection: close\r\n\r\n"
    );
    stream.write_all(request.as_bytes()).unwrap();
    let mut response = Vec::new();
    stream.read_to_end(&mut response).unwrap();
    let body = response.split_off(response.windows(4).position(|bytes| bytes == b"\r\n\r\n").unwrap() + 4);
    (String::from_utf8(response).unwrap().to_lowercase(), body)
}

fn text(served: &Served, path: &str) -> String {
    String::from_utf8(get(served, path, "identity").1).unwrap()
}

fn link<'a>(text: &'a str, before: &str) -> &'a str {
    text.split_once(&format!("{before}./")).unwrap().1.split(['"', '\n']).next().unwrap()
}

#[test]
fn the_page_has_a_strict_policy_and_a_small_script_that_may_be_kept() {
    let served = Served::start(&root().join("examples/todo/todo.rl"), &[]).unwrap();
    let (head, _) = get(&served, "", "identity");
    assert!(
        head.contains("default-src 'none'; script-src 'self';") && head.contains("cache-control: no-cache"),
        "{head}"
    );
    let page = text(&served, "");
    assert!(text(&served, link(&page, "href=\"")).contains(".todo {"));

    let (head, compressed) = get(&served, link(&page, "src=\""), "gzip");
    assert!(head.contains("content-encoding: gzip") && head.contains("immutable"), "{head}");
    assert!(compressed.len() < 25_000, "{} bytes", compressed.len());
    assert!(get(&served, "app.0000000000000000.js", "gzip").0.starts_with("http/1.1 404"));
}

#[test]
fn an_app_is_at_every_path_and_a_page_only_at_the_root() {
    let flags = ["--csp", "connect-src https://api.example.com"];
    let app = Served::start(&root().join("examples/todo/todo.rl"), &flags).unwrap();
    let (head, body) = get(&app, "a/b/c?d=/e", "gzip");
    assert!(head.contains("connect-src 'self' https://api.example.com;"), "{head}");
    assert!(String::from_utf8(body).unwrap().contains("src=\"../../app."));
    let page = Served::start(&root().join("web/tests/pages/echo.rl"), &[]).unwrap();
    assert!(get(&page, "a", "gzip").0.starts_with("http/1.1 404"));
}

#[test]
fn neither_the_script_nor_its_map_has_what_only_the_server_uses() {
    let scratch = Scratch::new(
        "hiddenHelper : String -> Bool = \\guess. guess == \"hidden-text\";
         check : String -server-> Bool = \\guess. hiddenHelper guess;
         main = check \"public-text\"",
    );
    let served = Served::start(&scratch.file, &["--dispatch", "dynamic"]).unwrap();
    let script = text(&served, link(&text(&served, ""), "src=\""));
    let map = text(&served, link(&script, "sourceMappingURL="));
    assert!(script.contains("public-text") && map.contains("main.rl"));
    assert!(!script.contains("hidden") && !map.contains("hidden"));
}

#[test]
fn a_build_is_one_file() {
    let scratch = Scratch::new("main = 1");
    succeed(rpcc!().args(["build", "--web"]).arg(&scratch.file).arg("-o").arg(scratch.path("out")));
    let names: Vec<_> =
        std::fs::read_dir(scratch.path("out")).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert_eq!(names, ["server"]);
}

#[test]
fn a_host_function_that_a_browser_lacks_is_an_error_on_the_client_only() {
    let on_server = "load = \\server: _. Sys.readFile \"notes\";\n";
    assert!(Served::start(&Scratch::new(&format!("{on_server}main = load ()")).file, &[]).is_ok());
    let scratch = Scratch::new(&format!("{on_server}main = Sys.readFile \"notes\""));
    let said = Served::start(&scratch.file, &[]).err().unwrap();
    assert!(said.contains("a browser has no `Sys.readFile`") && said.contains("main.rl:2:8"), "{said}");
}
