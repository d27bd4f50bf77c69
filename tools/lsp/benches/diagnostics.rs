//! Times the diagnostics for an edit to 10,000 lines beside `rpcc check` on the same text, in one run.
//!
//! `RPCC` names the compiler, which is `rpcc` on the path if it is not set.

use std::io::BufReader;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

const LINES: usize = 10_000;
const ROUNDS: usize = 11;

fn program() -> String {
    let function = |n: usize| match n % 2 {
        0 => format!("f{n} : Int -> Int = \\x. if x % 3 == 0 then f{} (x + {n}) else x * 2;\n", n - 1),
        _ => format!("f{n} = \\x. case [x, {n}] {{ y :: _ => f{} y + 1; [] => 0 }};\n", n - 1),
    };
    format!("f0 = \\x. x + 1;\n{}main = f{} 1;\n", String::from_iter((1..LINES - 1).map(function)), LINES - 2)
}

fn median(mut work: impl FnMut(usize)) -> Duration {
    let timed = |round| {
        let start = Instant::now();
        work(round);
        start.elapsed()
    };
    let mut times: Vec<Duration> = (0..ROUNDS).map(timed).collect();
    times.sort();
    times[ROUNDS / 2]
}

fn main() -> std::io::Result<()> {
    let rpcc = std::env::var_os("RPCC").unwrap_or("rpcc".into());
    let (folder, text) = (tempfile::tempdir()?, program());
    let path = folder.path().join("main.rl");
    std::fs::write(&path, &text)?;
    let check = median(|_| {
        assert!(Command::new(&rpcc).arg("check").arg(&path).status().expect("rpcc runs").success())
    });

    let mut server = Command::new(&rpcc).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut input, mut output) =
        (server.stdin.take().expect("piped"), BufReader::new(server.stdout.take().expect("piped")));
    let mut send = |message: Message| message.write(&mut input).expect("the server reads");
    let mut receive = || Message::read(&mut output).ok().flatten().expect("the server answers");
    let notification =
        |method: &str, params: Value| Message::from(Notification::new(method.to_owned(), params));
    send(Request::new(1.into(), "initialize".to_owned(), json!({ "capabilities": {} })).into());
    receive();
    send(notification("initialized", json!({})));
    let uri = format!("file://{}", path.display());
    let document = json!({ "uri": uri, "languageId": "rl", "version": 0, "text": text });
    send(notification("textDocument/didOpen", json!({ "textDocument": document })));
    receive();
    let edit = median(|round| {
        let start = json!({ "line": 0, "character": 0 });
        let changes = json!([{ "range": { "start": start, "end": start }, "text": " " }]);
        let document = json!({ "uri": uri, "version": round + 1 });
        send(notification(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        ));
        assert!(
            matches!(receive(), Message::Notification(published) if published.params["diagnostics"] == json!([]))
        );
    });
    send(Request::new(2.into(), "shutdown".to_owned(), Value::Null).into());
    receive();
    send(notification("exit", Value::Null));
    server.wait()?;
    println!(
        "rpcc check   {check:.1?}\ndiagnostics  {edit:.1?}\nratio        {:.2}",
        edit.div_duration_f64(check)
    );
    Ok(())
}
