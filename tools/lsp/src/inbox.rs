//! The messages that wait their turn.
//!
//! `lsp_server` hands over one message at a time from standard input, through a channel that always looks
//! empty. A thread reads ahead, so that the server can tell when its next piece of work is already out of date.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, RequestId};
use lsp_types::notification::{Cancel, Notification};
use serde_json::json;

pub struct Inbox {
    arrivals: Receiver<Message>,
    waiting: VecDeque<Message>,
}

impl Inbox {
    pub fn new(messages: impl Iterator<Item = Message> + Send + 'static) -> Inbox {
        let (sender, arrivals) = mpsc::channel();
        std::thread::spawn(move || messages.into_iter().try_for_each(|message| sender.send(message).ok()));
        Inbox { arrivals, waiting: VecDeque::new() }
    }

    /// Waits for a message. There is none once the editor has left.
    pub fn take(&mut self) -> Option<Message> {
        self.waiting.pop_front().or_else(|| self.arrivals.recv().ok())
    }

    /// Whether no message is waiting, and none comes within this time.
    pub fn stays_empty(&mut self, time: Duration) -> bool {
        if self.waiting.is_empty() {
            self.waiting.extend(self.arrivals.recv_timeout(time));
        }
        self.waiting.is_empty()
    }

    /// Whether the editor has since said that it wants no answer to this request.
    pub fn cancels(&mut self, id: &RequestId) -> bool {
        self.waiting.extend(self.arrivals.try_iter());
        let id = json!(id);
        self.waiting.iter().any(|message| {
            matches!(message, Message::Notification(it) if it.method == Cancel::METHOD && it.params["id"] == id)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_sees_past_the_next_message_of_a_channel_with_no_buffer() {
        let (editor, messages) = mpsc::sync_channel(0);
        let mut inbox = Inbox::new(messages.into_iter());
        // Each is taken only once the one before it has been passed on.
        for id in [1, 2, 3] {
            let cancel = lsp_server::Notification::new(Cancel::METHOD.to_owned(), json!({ "id": id }));
            editor.send(cancel.into()).unwrap();
        }
        assert!(inbox.cancels(&2.into()) && !inbox.cancels(&4.into()));
        drop(editor);
        for _ in 0..3 {
            assert!(!inbox.stays_empty(Duration::MAX) && inbox.take().is_some());
        }
        assert!(inbox.stays_empty(Duration::ZERO) && inbox.take().is_none());
    }
}
