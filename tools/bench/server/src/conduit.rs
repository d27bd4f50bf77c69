//! `examples/conduit` with 100,000 articles on SQLite: how long each list takes, beside the smallest request.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use rpcc_services::{Connection, Server, run};
use tempfile::TempDir;

use crate::seconds;

const ARTICLES: usize = 100_000;
const USERS: usize = 100;
const TAGS: usize = 200;
const FOLLOWED: usize = 20;
const FAVORITES: usize = 500;
const REQUESTS: usize = 500;

const LISTS: [&str; 9] = [
    "user",
    "articles",
    "articles?offset=1000",
    "articles?tag=t7",
    "articles?author=u7",
    "articles?favorited=u0",
    "articles?tag=t7&author=u7",
    "articles/feed",
    "tags",
];

struct User {
    connection: Connection,
    login: String,
}

impl User {
    fn join(port: u16, number: usize) -> User {
        let mut user =
            User { connection: Connection::open(port).expect("the server listens"), login: String::new() };
        let account =
            format!(r#"{{"user":{{"username":"u{number}","email":"{number}@example.com","password":"p"}}}}"#);
        let answer = user.send("POST", "users", &account);
        let token = answer.split_once(r#""token":""#).and_then(|(_, rest)| rest.split('"').next());
        user.login = format!("authorization: Token {}\r\n", token.expect("a new user has a token"));
        user
    }

    fn send(&mut self, method: &str, path: &str, body: &str) -> String {
        let answer = self.connection.request(method, &format!("/api/{path}"), &self.login, body.as_bytes());
        let answer = answer.expect("the server answers");
        assert!(answer.status < 300, "{path}: {}", answer.text());
        answer.text()
    }
}

/// Each user writes as many articles as the others, with two tags each. Several at once would only conflict.
fn write_articles(port: u16) {
    let body = "Some words of an article. ".repeat(40);
    for number in 1..USERS {
        let mut user = User::join(port, number);
        for article in 0..ARTICLES.div_ceil(USERS - 1) {
            let tags = format!(r#"["t{}","t{}"]"#, article % TAGS, (article * 7 + number) % TAGS);
            let members = format!(r#""title":"A title","description":"What it is about","body":"{body}""#);
            user.send("POST", "articles", &format!(r#"{{"article":{{{members},"tagList":{tags}}}}}"#));
        }
    }
}

pub fn conduit(rpcc: &Path) -> String {
    let folder = TempDir::new().expect("there is a temporary folder");
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../examples/conduit/conduit.rl");
    let build = seconds(|| {
        _ = run(Command::new(rpcc).args(["build", "--web"]).arg(source).arg("-o").arg(folder.path()))
    });
    let store = format!("sqlite:{}", folder.path().join("store").display());
    let server = Server::start(Server::command(&folder.path().join("server")).args(["--store", &store]));
    let port = server.port;
    write_articles(port);

    let mut reader = User::join(port, 0);
    for number in 1..=FOLLOWED {
        reader.send("POST", &format!("profiles/u{number}/follow"), "");
    }
    for number in 1..=FAVORITES {
        reader.send("POST", &format!("articles/a-title-{}/favorite", number * ARTICLES / FAVORITES), "");
    }
    let mut table = "| `GET /api/` | median ms | 99th percentile ms |\n|---|--:|--:|\n".to_owned();
    for list in LISTS {
        let mut times: Vec<f64> = (0..REQUESTS)
            .map(|_| {
                1e3 * seconds(|| assert!(!reader.send("GET", list, "").contains("[]"), "{list} is empty"))
            })
            .collect();
        times.sort_by(f64::total_cmp);
        _ = writeln!(table, "| `{list}` | {:.2} | {:.2} |", times[REQUESTS / 2], times[REQUESTS * 99 / 100]);
    }
    format!("{table}\nThe program builds in {build:.1} s.\n")
}
