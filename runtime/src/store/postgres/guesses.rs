//! Cheaper transactions for steps that only read.
//!
//! A single read needs neither `BEGIN` nor `COMMIT`, which saves one of two round trips. A `READ ONLY` transaction
//! seldom needs predicate locks, of which PostgreSQL has room for only a few thousand. Nobody says in advance what a
//! step will do, so the store guesses from the steps that began with the same kind of read before. After a wrong guess
//! it begins a full transaction, repeats the reads, and conflicts unless they find the same.

use std::error::Error;
use std::sync::Mutex;

use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};
use tokio_postgres::Row;
use tokio_postgres::types::{FromSql, ToSql, Type};

use super::query::Query;
use super::{Mode, PostgresTransaction};
use crate::store::pool::lock;
use crate::store::{SchemaVersion, Space, StoreError, StoreResult};

/// A wrong guess doubles a step's reads, so a guess needs this many steps in a row that would have borne it out.
pub const CONVINCING: u8 = 16;
/// Past this many reads a guess is given up, so that its record stays small.
const MOST_READS: usize = 1000;

type Kind = (Query, Space);

#[derive(Clone, Copy, PartialEq)]
pub enum Guess {
    OneRead,
    NoWrite,
}

/// For each kind of first read, how many transactions in a row have fitted each guess.
#[derive(Default)]
pub struct History(Mutex<FxHashMap<Kind, [u8; 2]>>);

/// A statement on the entries. Its parameters are the space, the keys and the target.
pub struct Read {
    pub query: Query,
    pub space: Space,
    pub keys: Vec<Vec<u8>>,
    pub target: Option<Space>,
}

/// What a serializable transaction has read.
#[derive(Default)]
pub struct Reads {
    first: Option<Kind>,
    count: usize,
    /// The guess that stands, with the version of the schema to check, and each read under it with its digest.
    guess: Option<Guess>,
    schema: Option<SchemaVersion>,
    guessed: Vec<(Read, [u8; 32])>,
}

/// A column as it was sent.
struct Raw<'a>(&'a [u8]);

impl<'a> FromSql<'a> for Raw<'a> {
    fn from_sql(_: &Type, bytes: &'a [u8]) -> Result<Raw<'a>, Box<dyn Error + Sync + Send>> {
        Ok(Raw(bytes))
    }

    fn accepts(_: &Type) -> bool {
        true
    }
}

impl History {
    fn guess(&self, kind: Kind, is_direct: bool) -> Option<Guess> {
        match lock(&self.0).get(&kind)? {
            // Only the sessions that this server has set up are serializable by default.
            [CONVINCING..=u8::MAX, _] if is_direct => Some(Guess::OneRead),
            [_, CONVINCING..=u8::MAX] => Some(Guess::NoWrite),
            _ => None,
        }
    }
}

impl PostgresTransaction<'_> {
    pub(super) fn read_entries<T>(
        &mut self,
        read: Read,
        convert: impl FnMut(&Row) -> StoreResult<T>,
    ) -> StoreResult<Vec<T>> {
        self.reads.count += 1;
        if self.reads.count == 1 && self.mode == Some(Mode::Serializable) {
            let kind = *self.reads.first.insert((read.query, read.space));
            self.reads.guess = self.store.history.guess(kind, self.local_settings().is_none());
            self.reads.schema = self.schema;
            match self.reads.guess {
                Some(Guess::OneRead) => self.mode = None,
                Some(Guess::NoWrite) => self.mode = Some(Mode::ReadOnly),
                None => {}
            }
        } else if self.reads.guess == Some(Guess::OneRead) || self.reads.count > MOST_READS {
            self.give_up_guess()?;
        }
        // The guess is set aside meanwhile, since any statement gives up the one that stands.
        let Some(guess) = self.reads.guess.take() else { return self.run_read(&read, convert) };
        let found = self.digest(&read, convert);
        self.reads.guess = Some(guess);
        let (rows, digest) = found?;
        self.reads.guessed.push((read, digest));
        Ok(rows)
    }

    /// Brings the reads under a guess into a full transaction.
    pub(super) fn give_up_guess(&mut self) -> StoreResult<()> {
        if self.reads.guess.take().is_none() {
            return Ok(());
        }
        if self.is_open {
            self.wait(async |client| Ok(client.batch_execute("ROLLBACK").await?))?;
        }
        (self.is_open, self.mode, self.schema) = (false, Some(Mode::Serializable), self.reads.schema);
        for (read, earlier) in std::mem::take(&mut self.reads.guessed) {
            if self.digest(&read, |_| Ok(()))?.1 != earlier {
                return Err(StoreError::Conflict);
            }
        }
        Ok(())
    }

    /// Learns from a transaction that is about to commit, and gives the guess if that was right.
    pub(super) fn settle_guess(&mut self, writes: bool) -> Option<Guess> {
        let Reads { first, count, .. } = self.reads;
        let mut history = lock(&self.store.history.0);
        let fits = [!writes && count == 1, !writes && count <= MOST_READS];
        for (run, fits) in history.entry(first?).or_default().iter_mut().zip(fits) {
            *run = if fits { run.saturating_add(1) } else { 0 };
        }
        self.reads.guess.take_if(|_| !writes)
    }

    fn digest<T>(
        &mut self,
        read: &Read,
        mut convert: impl FnMut(&Row) -> StoreResult<T>,
    ) -> StoreResult<(Vec<T>, [u8; 32])> {
        let mut digest = Sha256::new();
        let rows = self.run_read(read, |row| {
            for column in 0..row.len() {
                let bytes = row.try_get::<_, Option<Raw<'_>>>(column)?.map(|Raw(bytes)| bytes);
                digest.update(bytes.map_or(usize::MAX, <[u8]>::len).to_le_bytes());
                digest.update(bytes.unwrap_or_default());
            }
            convert(row)
        })?;
        Ok((rows, digest.finalize().into()))
    }

    fn run_read<T>(
        &mut self,
        read: &Read,
        convert: impl FnMut(&Row) -> StoreResult<T>,
    ) -> StoreResult<Vec<T>> {
        let mut parameters: Vec<&(dyn ToSql + Sync)> = vec![&read.space];
        read.keys.iter().for_each(|key| parameters.push(key));
        read.target.iter().for_each(|target| parameters.push(target));
        self.read(read.query, &parameters, convert)
    }
}
