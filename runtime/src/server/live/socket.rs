//! A client's WebSocket: it starts and stops watches, and takes their results.

use std::error::Error;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use futures_util::{SinkExt, StreamExt};
use hyper::body::{Buf, Bytes};
use rustc_hash::FxHashMap;
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;
use tokio::time::{Instant, sleep, timeout};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::tungstenite::protocol::frame::FrameHeader;
use tokio_tungstenite::tungstenite::protocol::frame::coding::{Data, OpCode};
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};

use super::Live;
use super::hub::{Watch, WatchId};
use super::outbox::{Delivery, Outbox};
use super::run::Request;
use crate::codec::Refusal;
use crate::codec::watch::{Command, Fingerprint, NO_FINGERPRINT, Notice};
use crate::server::http::Service;
use crate::server::operations::log;
use crate::server::step::visit::Visit;
use crate::value::failure::{Limit, Outcome};

const ALL_WATCHES: Limit = Limit { problem: "the server has too many watches", setting: "--max-watches" };
const OWN_WATCHES: Limit =
    Limit { problem: "the client has too many watches", setting: "--max-connection-watches" };

/// Well within the minute after which nginx ends a silent connection.
const LONGEST_SILENCE: Duration = Duration::from_secs(15);
/// Most commands are small, and each of thousands of connections keeps this much.
const READ_BUFFER: usize = 512;

struct Client {
    live: &'static Live,
    service: &'static Service,
    socket: WebSocketStream<TcpStream>,
    visit: Arc<Visit>,
    outbox: Arc<Outbox>,
    /// By the client's numbers.
    watches: FxHashMap<u64, WatchId>,
}

impl Live {
    pub(super) async fn serve(&'static self, service: &'static Service, stream: TcpStream, visit: Visit) {
        let largest = Some(self.server.options.watches.max_watch_size.saturating_add(Command::OVERHEAD));
        let config = WebSocketConfig::default()
            .read_buffer_size(READ_BUFFER)
            .max_message_size(largest)
            .max_frame_size(largest);
        let socket = WebSocketStream::from_raw_socket(stream, Role::Server, Some(config)).await;
        let (outbox, watches) = Default::default();
        let mut client = Client { live: self, service, socket, visit: Arc::new(visit), outbox, watches };
        self.metrics.connections.fetch_add(1, Relaxed);
        // Whatever has ended it, the client connects again if it still can.
        _ = client.converse().await;
        self.edit(service, |hub| client.watches.values().for_each(|&watch| hub.leave(watch)));
        self.metrics.connections.fetch_sub(1, Relaxed);
    }
}

type Ending = Result<(), Box<dyn Error + Send + Sync>>;

impl Client {
    async fn converse(&mut self) -> Ending {
        let options = &self.live.server.options;
        let period = (options.limits.max_idle_time / 3).clamp(Duration::from_millis(1), LONGEST_SILENCE);
        let heartbeat = Notice::Heartbeat { period, largest_function: options.watches.max_watch_size };
        self.send(&heartbeat).await?;
        let (mut timer, mut heard) = (pin!(sleep(period)), Instant::now());
        loop {
            tokio::select! {
                delivery = self.outbox.take() => {
                    let Some(Delivery { number, fingerprint, reply }) = delivery else { return Ok(()) };
                    self.live.metrics.results.add(1);
                    self.send(&Notice::Result { number, fingerprint, reply: &reply }).await?;
                }
                message = self.socket.next() => {
                    let Some(message) = message.transpose()? else { return Ok(()) };
                    heard = Instant::now();
                    self.receive(message).await?;
                    // A client that never pauses must not keep the thread.
                    tokio::task::yield_now().await;
                }
                () = &mut timer => {
                    if heard.elapsed() > options.limits.max_idle_time {
                        return Ok(());
                    }
                    // A browser answers a ping, but does not show it to the page.
                    self.socket.feed(Message::Ping(Bytes::new())).await?;
                    self.send(&heartbeat).await?;
                    timer.as_mut().reset(Instant::now() + period);
                }
            }
        }
    }

    /// Writes past the library's buffer, which would copy the reply for each client and keep that much room for good.
    async fn send(&mut self, notice: &Notice<'_>) -> Ending {
        let ((head, reply), mut front) = (notice.to_parts(), Vec::with_capacity(48));
        let header = FrameHeader { opcode: OpCode::Data(Data::Binary), ..FrameHeader::default() };
        header.format((head.len() + reply.len()) as u64, &mut front)?;
        front.extend(head);
        let write = async {
            self.socket.flush().await?;
            Ok(self.socket.get_mut().write_all_buf(&mut Buf::chain(&front[..], reply)).await?)
        };
        timeout(self.live.server.options.limits.max_transfer_time, write).await?
    }

    async fn receive(&mut self, message: Message) -> Ending {
        let server = self.live.server;
        let command = match &message {
            Message::Binary(bytes) => Command::read(bytes),
            Message::Text(_) => Err(Refusal::Malformed("text")),
            _ => return Ok(()),
        };
        match command {
            Ok(Command::Stop { number }) => self.stop(number),
            Ok(Command::Start { number, known, function }) => {
                self.stop(number);
                if let Err(failure) = self.start(number, known, function) {
                    let reply = server.failure_reply(&failure);
                    self.send(&Notice::Result { number, fingerprint: NO_FINGERPRINT, reply: &reply }).await?;
                }
            }
            Err(refusal) => {
                log::fault("refusal", refusal);
                server.metrics.refusals.add(1);
                self.outbox.close();
            }
        }
        Ok(())
    }

    fn start(&mut self, number: u64, known: Fingerprint, function: &[u8]) -> Outcome<()> {
        let server = self.live.server;
        if self.watches.len() >= server.options.watches.max_connection_watches {
            return Err(OWN_WATCHES.into());
        }
        let request = Request::new(server.buffered.hold(function.to_vec())?, self.visit.clone());
        let watch = Watch::new(self.outbox.clone(), number, request, known);
        let most = server.options.watches.max_watches;
        let joined = self.live.edit(self.service, |hub| (hub.watch_count() < most).then(|| hub.join(watch)));
        self.watches.insert(number, joined.ok_or(ALL_WATCHES)?);
        Ok(())
    }

    fn stop(&mut self, number: u64) {
        if let Some(watch) = self.watches.remove(&number) {
            self.live.edit(self.service, |hub| hub.leave(watch));
            self.outbox.withdraw(number);
        }
    }
}
