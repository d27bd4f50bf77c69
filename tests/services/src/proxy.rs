//! A proxy that shows a test each message, and lets it lose, repeat or change what passes.

use std::io::{ErrorKind, Write};
use std::sync::{Arc, Mutex};

use crate::http::with_body;
use crate::{Answer, Connection, Mock};

/// Delivers a message to the server, if that can be reached.
pub type Deliver<'a> = &'a mut dyn FnMut(&[u8]) -> Option<Answer>;

type Exchanges = Vec<(Vec<u8>, Answer)>;

pub struct Proxy {
    mock: Mock,
    passed: Arc<Mutex<Exchanges>>,
}

impl Proxy {
    /// One that changes nothing.
    pub fn recording(upstream: u16) -> Proxy {
        Proxy::start(upstream, |message, deliver| deliver(message))
    }

    /// `handler` gives the answer for each message, or `None` to close the client's connection instead.
    pub fn start(
        upstream: u16,
        handler: impl Fn(&[u8], Deliver<'_>) -> Option<Answer> + Send + Sync + 'static,
    ) -> Proxy {
        let passed = Arc::<Mutex<Exchanges>>::default();
        let log = passed.clone();
        let mock = Mock::start(move |head, message, mut client| {
            let headers: String =
                head.split_inclusive('\n').filter(|line| line.starts_with("rpcc-")).collect();
            let mut deliver = |message: &[u8]| {
                Connection::open(upstream).ok()?.request("POST", "/rpc", &headers, message).ok()
            };
            let answer = handler(message, &mut deliver).ok_or(ErrorKind::ConnectionAborted)?;
            log.lock().unwrap().push((message.to_vec(), answer.clone()));
            client.write_all(&with_body(&format!("HTTP/1.1 {} Relayed\r\n", answer.status), &answer.body))
        });
        Proxy { mock, passed }
    }

    pub fn url(&self) -> String {
        self.mock.url()
    }

    /// The messages that were answered so far, with their answers.
    pub fn passed(&self) -> Exchanges {
        self.passed.lock().unwrap().clone()
    }
}
