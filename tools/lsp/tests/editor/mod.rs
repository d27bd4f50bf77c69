//! An editor that talks to the server in this process. In the texts that it opens, `|` marks the cursor.

#![allow(dead_code, reason = "each test file uses a part of this")]

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::thread::JoinHandle;
use std::time::Duration;

use lsp_server::{Connection, Message, Notification, Request};
use serde_json::{Value, json};
use tempfile::TempDir;

pub struct Editor {
    connection: Connection,
    server: Option<JoinHandle<Result<(), rpcc_lsp::ServeError>>>,
    folder: TempDir,
    next_id: i32,
    cursor: Value,
    published: BTreeMap<String, Value>,
    /// The capabilities that the server answered `initialize` with.
    pub offer: Value,
    /// The parameters of the server's other messages, by method.
    heard: BTreeMap<String, Value>,
}

impl Editor {
    pub fn with_files(files: &[(&str, &str)]) -> Editor {
        Editor::start(files, json!({}), |_| Vec::new())
    }

    /// The folder's name has a space, an accent and a percent sign, which URIs must escape.
    pub fn start(files: &[(&str, &str)], capabilities: Value, later_passes: rpcc_lsp::LaterPasses) -> Editor {
        let folder = tempfile::Builder::new().prefix("my café%41").tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let (connection, other_end) = Connection::memory();
        let server = Some(std::thread::spawn(move || rpcc_lsp::serve(other_end, later_passes)));
        let mut editor = Editor {
            connection,
            server,
            folder,
            next_id: 0,
            cursor: Value::Null,
            published: BTreeMap::new(),
            offer: Value::Null,
            heard: BTreeMap::new(),
        };
        editor.offer =
            editor.request("initialize", json!({ "capabilities": capabilities })).unwrap()["capabilities"]
                .take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn showing(text: &str) -> Editor {
        let mut editor = Editor::with_files(&[]);
        editor.open("main.rl", text);
        editor
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.path(name).display())
            .replace('%', "%25")
            .replace(' ', "%20")
            .replace('é', "%C3%A9")
    }

    /// Gives the diagnostics that come back.
    pub fn open(&mut self, name: &str, marked: &str) -> Value {
        let before = marked.split('|').next().unwrap();
        let (line, column) =
            (before.matches('\n').count(), before.rsplit('\n').next().unwrap().encode_utf16().count());
        let (uri, text) = (self.uri(name), marked.replacen('|', "", 1));
        self.cursor =
            json!({ "textDocument": { "uri": uri }, "position": { "line": line, "character": column } });
        self.published.remove(&uri);
        self.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": uri, "languageId": "rl", "version": 1, "text": text } }),
        );
        self.diagnostics(name)
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.connection.sender.send(Notification::new(method.to_owned(), params).into()).unwrap();
    }

    fn receive(&mut self) -> Message {
        let message = self.connection.receiver.recv_timeout(Duration::from_secs(120)).unwrap();
        match message.clone() {
            Message::Notification(Notification { method, params })
                if method.ends_with("publishDiagnostics") =>
            {
                self.published
                    .insert(params["uri"].as_str().unwrap().to_owned(), params["diagnostics"].clone());
            }
            Message::Notification(Notification { method, params })
            | Message::Request(Request { method, params, .. }) => {
                self.heard.insert(method, params);
            }
            Message::Response(_) => {}
        }
        message
    }

    /// Waits for the server to send this request or notification.
    pub fn hear(&mut self, method: &str) -> Value {
        loop {
            match self.heard.remove(method) {
                Some(params) => return params,
                None => drop(self.receive()),
            }
        }
    }

    /// Waits for news of the file.
    pub fn diagnostics(&mut self, name: &str) -> Value {
        loop {
            match self.published.remove(&self.uri(name)) {
                Some(diagnostics) => return diagnostics,
                None => drop(self.receive()),
            }
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, String> {
        self.next_id += 1;
        self.connection
            .sender
            .send(Request::new(self.next_id.into(), method.to_owned(), params).into())
            .unwrap();
        loop {
            if let Message::Response(response) = self.receive() {
                return response.response_result.map_err(|error| error.message);
            }
        }
    }

    /// A request about the cursor, with these further parameters.
    pub fn ask(&mut self, method: &str, mut params: Value) -> Result<Value, String> {
        params.as_object_mut().unwrap().extend(self.cursor.as_object().unwrap().clone());
        self.request(&format!("textDocument/{method}"), params)
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.request("shutdown", Value::Null).unwrap();
            self.notify("exit", Value::Null);
            self.server.take().unwrap().join().unwrap().unwrap();
        }
    }
}

pub fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

/// One string of each element of an array.
pub fn each<'a>(array: &'a Value, key: &str) -> Vec<&'a str> {
    array.as_array().unwrap().iter().map(|element| element[key].as_str().unwrap()).collect()
}
