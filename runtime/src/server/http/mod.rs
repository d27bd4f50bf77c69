//! The server's HTTP front: hyper, with a thread for each connection.
//!
//! A small request then costs one read and one write, and its step runs where it was read. A long step
//! holds up nobody, because the system schedules the other threads around it.

mod connection;
mod pages;
mod routes;

use std::collections::VecDeque;
use std::io::Write;
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;

use hyper::StatusCode;

use crate::server::Server;
use crate::server::operations::log;
use crate::value::failure::{Failure, Limit};

const CONNECTIONS: Limit =
    Limit { problem: "the server has too many connections", setting: "--max-connections" };
/// Compiled code has a stack of its own, but the store and the codec run on this one.
const THREAD_STACK: usize = 1 << 20;
/// A socket that is closed with a request unread is reset, which may destroy the refusal on its way.
const LINGERING_SOCKETS: usize = 64;

pub struct Front {
    server: &'static Server,
    connections: AtomicUsize,
    /// The requests that have been taken on and whose answers are not yet written.
    requests: AtomicUsize,
    /// The bytes of their messages and answers.
    buffered: AtomicUsize,
    stopping: AtomicBool,
}

/// A share of one of the front's counts, given back when it is dropped.
struct Share {
    count: &'static AtomicUsize,
    amount: usize,
}

impl Share {
    fn of(count: &'static AtomicUsize) -> Share {
        Share { count, amount: 0 }
    }

    /// Returns the whole count.
    fn grow(&mut self, amount: usize) -> usize {
        self.amount += amount;
        self.count.fetch_add(amount, SeqCst) + amount
    }

    fn release(&mut self) {
        if self.amount > 0 {
            self.count.fetch_sub(std::mem::take(&mut self.amount), SeqCst);
        }
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.release();
    }
}

impl Front {
    pub(super) fn new(server: &'static Server) -> &'static Front {
        let (connections, requests, buffered, stopping) = Default::default();
        Box::leak(Box::new(Front { server, connections, requests, buffered, stopping }))
    }

    pub fn accept(&'static self, listener: TcpListener) {
        let mut lingering = VecDeque::new();
        while !self.stopping.load(Relaxed) {
            let mut share = Share::of(&self.connections);
            let accepted = listener.accept().and_then(|(socket, _)| {
                if share.grow(1) > self.server.options.limits.max_connections {
                    self.server.metrics.shed.add(1);
                    refuse(&socket, StatusCode::SERVICE_UNAVAILABLE, CONNECTIONS);
                    lingering.truncate(LINGERING_SOCKETS);
                    lingering.push_front(socket);
                    return Ok(());
                }
                let thread = std::thread::Builder::new().stack_size(THREAD_STACK);
                thread.spawn(move || (connection::serve(self, socket), drop(share))).map(drop)
            });
            if let Err(error) = accepted {
                log::fault("accept", error);
                // It is out of files or threads, which only time can cure.
                std::thread::sleep(Duration::from_millis(100));
            }
        }
    }

    /// Takes on no more requests, and waits until those under way have been answered.
    pub fn drain(&self) {
        self.stopping.store(true, SeqCst);
        while self.requests.load(SeqCst) > 0 {
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

/// Answers a peer with whom hyper has no request in hand, and says no more to it.
fn refuse(mut socket: &TcpStream, status: StatusCode, limit: Limit) {
    let failure = Failure::from(limit);
    log::failure(&failure);
    let text = format!("{failure}\n");
    let head = format!("content-type: text/plain\r\nconnection: close\r\ncontent-length: {}", text.len());
    _ = socket.write_all(format!("HTTP/1.1 {status}\r\n{head}\r\n\r\n{text}").as_bytes());
    _ = socket.shutdown(Shutdown::Write);
}
