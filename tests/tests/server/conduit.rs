//! `examples/conduit`: its own suite, its saved audit, and a redeploy under load.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use rpcc_services::{Connection, Nginx, Postgres, Server, free_port, wait_until};
use rpcc_tests::{files_under, root, rpcc, succeed};

fn example() -> PathBuf {
    root().join("examples/conduit")
}

#[test]
fn its_suite_passes_and_its_audit_is_the_saved_one() {
    for words in [
        ["test", "suite.rl"].as_slice(),
        &["test", "markdown/Markdown.rl"],
        &["audit", "--check", "audit.txt"],
    ] {
        succeed(rpcc!().args(words).current_dir(example()));
    }
}

const MIGRATION: &str = "
data OldEntry = OldEntry {
  id : Int, slug : String, title : String, description : String, tags : List String, writer : Int,
  createdAt : Time, updatedAt : Time
};
migrate entries : Table Int OldEntry = \\key (OldEntry id slug title description tags writer createdAt updatedAt).
  Some (key, Entry 0 id slug title description tags writer createdAt updatedAt);
";

/// A copy of the example in which an article has one more field.
fn write_next_version(folder: &Path) {
    for file in files_under(&example()) {
        let copy = folder.join(file.strip_prefix(example()).unwrap());
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(file, copy).unwrap();
    }
    let articles = fs::read_to_string(folder.join("Articles.rl")).unwrap();
    let articles = articles.replace("data Entry = Entry {", "data Entry = Entry { views : Int,");
    fs::write(
        folder.join("Articles.rl"),
        articles.replace("(Entry (!lastId", "(Entry 0 (!lastId") + MIGRATION,
    )
    .unwrap();
}

/// The first string member of this name.
fn member(json: &str, name: &str) -> String {
    json.split_once(&format!("\"{name}\":\"")).unwrap().1.split('"').next().unwrap().to_owned()
}

#[test]
#[ignore = "needs postgresql and nginx"]
fn three_replicas_take_a_new_field_under_load_and_lose_no_write() {
    let folder = tempfile::tempdir().unwrap();
    write_next_version(&folder.path().join("next"));
    let [old, new] = [(example(), "old"), (folder.path().join("next"), "new")].map(|(source, name)| {
        succeed(rpcc!().args(["build", "--web", "-o"]).arg(folder.path().join(name)).current_dir(source));
        folder.path().join(name).join("server")
    });
    let (database, ports) = (Postgres::start(), [(); 3].map(|()| free_port()));
    let start = |build: &Path, port: u16| {
        Server::start(Server::command(build).args([
            "--store",
            &database.url(),
            "--listen",
            &format!("127.0.0.1:{port}"),
        ]))
    };
    let (replicas, nginx) = (ports.map(|port| start(&old, port)), Nginx::start(&ports));
    let send = |method, path: &str, headers: &str, body: &str| {
        Connection::open(nginx.port).unwrap().request(method, path, headers, body.as_bytes()).unwrap()
    };
    let user =
        send("POST", "/api/users", "", r#"{"user":{"username":"a","email":"a@example.com","password":"p"}}"#);
    let login = format!("authorization: Token {}\r\n", member(&user.text(), "token"));

    let (acknowledged, is_over) = (Mutex::new(Vec::new()), AtomicBool::new(false));
    let write = |writer: usize| {
        for number in (0..).take_while(|_| !is_over.load(Ordering::Relaxed)) {
            let body = format!(r#""body":"{writer} {number}""#);
            let article =
                format!(r#"{{"article":{{"title":"t","description":"d","tagList":["x"],{body}}}}}"#);
            let answer = send("POST", "/api/articles", &login, &article);
            if answer.status == 201 {
                acknowledged.lock().unwrap().push((member(&answer.text(), "slug"), body));
            }
        }
    };
    let await_writes = || {
        let before = acknowledged.lock().unwrap().len();
        wait_until("more articles", || acknowledged.lock().unwrap().len() >= before + 20);
    };
    let _replicas = std::thread::scope(|scope| {
        (0..3).for_each(|writer| _ = scope.spawn(move || write(writer)));
        let redeploy = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            await_writes();
            replicas.map(|replica| {
                let port = replica.port;
                replica.signal("TERM");
                replica.finish();
                let replica = start(&new, port);
                await_writes();
                replica
            })
        }));
        is_over.store(true, Ordering::Relaxed);
        redeploy.unwrap()
    });

    let acknowledged = acknowledged.into_inner().unwrap();
    for (slug, body) in &acknowledged {
        send("GET", &format!("/api/articles/{slug}"), "", "").assert_is(200, body);
    }
    let count = format!(r#""articlesCount":{}"#, acknowledged.len());
    send("GET", "/api/articles?tag=x&limit=0", "", "").assert_is(200, &count);
}
