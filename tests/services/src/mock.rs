//! An HTTP peer that answers as a test says, byte by byte if need be.

use std::io;
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::Connection;

/// It takes no more connections once it is dropped.
pub struct Mock {
    pub port: u16,
    stopped: Arc<AtomicBool>,
}

impl Mock {
    /// `handler` gets each request's head and body, and writes what it likes. Its error closes the connection.
    pub fn start(
        handler: impl Fn(&str, &[u8], &TcpStream) -> io::Result<()> + Send + Sync + 'static,
    ) -> Mock {
        let listener = TcpListener::bind("127.0.0.1:0").expect("loopback has a free port");
        let mock = Mock { port: listener.local_addr().unwrap().port(), stopped: Arc::default() };
        let (handler, stopped) = (Arc::new(handler), mock.stopped.clone());
        std::thread::spawn(move || {
            for socket in listener.incoming().flatten().take_while(|_| !stopped.load(Ordering::SeqCst)) {
                let handler = handler.clone();
                std::thread::spawn(move || -> io::Result<()> {
                    let mut client = Connection::over(socket)?;
                    loop {
                        let (head, body) = client.receive()?;
                        handler(&head, &body, client.socket())?;
                    }
                });
            }
        });
        mock
    }

    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}", self.port)
    }
}

impl Drop for Mock {
    fn drop(&mut self) {
        self.stopped.store(true, Ordering::SeqCst);
        _ = TcpStream::connect(("127.0.0.1", self.port));
    }
}
