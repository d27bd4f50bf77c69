//! The rows of a queue, as bytes. A row is that of a `Table Ticket a`, with the `Ticket` of `std/Queue.rl`.
//!
//! A job is never decoded here, so one that is damaged or huge fails in its own step and holds up no other.

use crate::codec::{Reader, Refusal, Writer};
use crate::store::{
    Change, Direction, KeyRange, Place, Record, Scan, Session, Space, StoreError, StoreResult,
};

/// How many rows are fetched at a time.
const BATCH: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Ticket {
    Waiting { due: i64, id: String, failures: i64 },
    Running { id: String, failures: i64, replica: String },
    Failed { id: String, reason: String },
}

/// The tag of a ticket's constructor.
#[derive(Clone, Copy)]
pub enum Stage {
    Waiting,
    Running,
    Failed,
}

enum Field<'t> {
    Int(i64),
    Text(&'t str),
}

impl Stage {
    pub fn keys(self) -> KeyRange {
        KeyRange::starting_with(&(self as u16).to_be_bytes())
    }
}

impl Ticket {
    fn fields(&self) -> (Stage, Vec<Field<'_>>) {
        use Field::{Int, Text};
        match self {
            Ticket::Waiting { due, id, failures } => {
                (Stage::Waiting, vec![Int(*due), Text(id), Int(*failures)])
            }
            Ticket::Running { id, failures, replica } => {
                (Stage::Running, vec![Text(id), Int(*failures), Text(replica)])
            }
            Ticket::Failed { id, reason } => (Stage::Failed, vec![Text(id), Text(reason)]),
        }
    }

    pub fn key(&self) -> Vec<u8> {
        let (stage, fields) = self.fields();
        let mut key = (stage as u16).to_be_bytes().to_vec();
        for field in fields {
            match field {
                Field::Int(number) => key.extend((number ^ i64::MIN).to_be_bytes()),
                Field::Text(text) => key.extend(text.bytes().map(|byte| byte + 1).chain([0])),
            }
        }
        key
    }

    /// Adds the row of this ticket and this encoded job.
    pub fn put(&self, session: &mut Session<'_>, space: Space, job: &[u8]) {
        let (stage, fields) = self.fields();
        let mut ticket = vec![stage as u8 + 1];
        for field in fields {
            match field {
                Field::Int(number) => write_int(&mut ticket, number),
                Field::Text(text) => {
                    ticket.number(text.len() as u64 + 1);
                    ticket.extend(text.as_bytes());
                }
            }
        }
        session.change(space, self.key(), Change::Put(row(&ticket, job)));
    }

    fn read(mut reader: Reader<'_>) -> Result<Ticket, Refusal> {
        let text = |reader: &mut Reader<'_>| {
            let length = reader.number()?.checked_sub(1).ok_or(Refusal::Truncated)?;
            reader.text(length).map(str::to_owned)
        };
        let reader = &mut reader;
        Ok(match reader.byte()? {
            1 => Ticket::Waiting { due: read_int(reader)?, id: text(reader)?, failures: read_int(reader)? },
            2 => Ticket::Running { id: text(reader)?, failures: read_int(reader)?, replica: text(reader)? },
            3 => Ticket::Failed { id: text(reader)?, reason: text(reader)? },
            _ => return Err(Refusal::Malformed("an unknown kind of ticket")),
        })
    }

    /// Gives the job at `key` this ticket in place of its own, unless it has gone from there. Says which.
    pub fn replace(&self, session: &mut Session<'_>, space: Space, key: &[u8]) -> StoreResult<bool> {
        let Some(record) = session.get(space, key)? else { return Ok(false) };
        session.change(space, key.to_vec(), Change::Remove);
        self.put(session, space, split(space, key, &record.value)?.1);
        Ok(true)
    }
}

pub fn write_int(bytes: &mut Vec<u8>, number: i64) {
    bytes.number((number << 1 ^ number >> 63) as u64);
}

pub fn read_int(reader: &mut Reader<'_>) -> Result<i64, Refusal> {
    reader.number().map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
}

/// A table's row, of an encoded key and an encoded value.
pub fn row(key: &[u8], value: &[u8]) -> Record {
    let mut bytes = Vec::new();
    bytes.sized(key);
    bytes.extend(value);
    Record::lasting(bytes)
}

/// The two parts that `row` has joined.
pub fn split<'r>(space: Space, key: &[u8], row: &'r [u8]) -> StoreResult<(&'r [u8], &'r [u8])> {
    let mut reader = Reader(row);
    Ok((reader.sized().map_err(|_| damaged(space, key))?, reader.0))
}

pub fn place(space: Space, key: &[u8]) -> Place {
    let hex = rpcc_pure::bytes::to_hex(key);
    Place::Row { table: space, key: format!("(stored as {hex})") }
}

pub fn damaged(space: Space, key: &[u8]) -> StoreError {
    StoreError::Damaged(place(space, key))
}

/// The tickets of one stage in order, each with its key.
pub fn scan(
    session: &mut Session<'_>,
    space: Space,
    stage: Stage,
) -> impl Iterator<Item = StoreResult<(Vec<u8>, Ticket)>> {
    let mut scan =
        Scan { space, range: stage.keys(), direction: Direction::Rising, limit: BATCH, points_into: None };
    std::iter::from_fn(move || {
        Some(session.next(&scan).transpose()?.and_then(|(key, row)| {
            scan.range = scan.range.after(&key, Direction::Rising);
            let ticket =
                Ticket::read(Reader(split(space, &key, &row)?.0)).map_err(|_| damaged(space, &key))?;
            Ok((key, ticket))
        }))
    })
}
