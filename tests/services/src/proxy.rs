//! A proxy that shows a test each message, and lets it lose, repeat or change what passes.

use std::io;
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use crate::{Answer, Connection};

/// Delivers a message to the server, if that can be reached.
pub type Deliver<'a> = &'a mut dyn FnMut(&[u8]) -> Option<Answer>;

pub struct Proxy {
    port: u16,
    shared: Arc<Shared>,
}

type Handler = dyn Fn(&[u8], Deliver<'_>) -> Option<Answer> + Send + Sync;

struct Shared {
    upstream: u16,
    handler: Box<Handler>,
    passed: Mutex<Vec<(Vec<u8>, Answer)>>,
    stopped: AtomicBool,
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
        let listener = TcpListener::bind("127.0.0.1:0").expect("loopback has a free port");
        let (passed, stopped) = Default::default();
        let shared = Arc::new(Shared { upstream, handler: Box::new(handler), passed, stopped });
        let proxy = Proxy { port: listener.local_addr().unwrap().port(), shared: shared.clone() };
        std::thread::spawn(move || {
            for socket in listener.incoming().flatten().take_while(|_| !shared.stopped.load(Ordering::SeqCst))
            {
                let shared = shared.clone();
                std::thread::spawn(move || shared.serve(socket));
            }
        });
        proxy
    }

    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}", self.port)
    }

    /// The messages that were answered so far, with their answers.
    pub fn passed(&self) -> Vec<(Vec<u8>, Answer)> {
        self.shared.passed.lock().unwrap().clone()
    }
}

impl Shared {
    fn serve(&self, socket: TcpStream) -> io::Result<()> {
        let mut client = Connection::over(socket)?;
        let mut deliver = |message: &[u8]| Connection::open(self.upstream).ok()?.post(message).ok();
        loop {
            let (_, message) = client.receive()?;
            let Some(answer) = (self.handler)(&message, &mut deliver) else { return Ok(()) };
            self.passed.lock().unwrap().push((message, answer.clone()));
            client.send(&format!("HTTP/1.1 {} Relayed\r\n", answer.status), &answer.body)?;
        }
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.shared.stopped.store(true, Ordering::SeqCst);
        _ = TcpStream::connect(("127.0.0.1", self.port));
    }
}
