//! `--import`. The rows go to other spaces in batches, as those of a migration do, and one transaction switches over.

use std::fmt;
use std::io::{BufRead, BufReader, Read};

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::library::{json, random};
use crate::machine::{Context, Value};
use crate::server::Server;
use crate::server::migration::Reporter;
use crate::server::migration::rows::{self, Destination, Pace};
use crate::server::migration::switch::{Switch, move_fences, replace_progress};
use crate::server::state::catalog::{Catalog, Declared, Progress};
use crate::server::step::Step;
use crate::server::step::tables::Table;
use crate::store::Changes;
use crate::value::failure::{Cause, Failure, Outcome};
use crate::value::types::Type;

/// A reference's content is a row without a key.
type Row = (Option<Box<RawValue>>, Box<RawValue>);

struct Importer<'p> {
    server: &'static Server,
    stores: &'p [Declared],
    /// The stores that the file has named so far. The last is being read.
    named: Vec<Destination<'p>>,
    progress: Progress,
    reporter: Reporter,
    /// What has stopped the parser, if that was not the text's syntax.
    failure: Option<Failure>,
    /// The table whose list the parser is in.
    table: Option<&'static str>,
}

fn overtaken() -> Failure {
    Failure::new(
        "another server took the import for stopped and gave it up, or its last commit got no answer; run it again",
    )
}

impl Server {
    /// Replaces the data and the type of each store that the file names, and leaves the others.
    pub fn import_stores(&'static self, stores: &[Declared], file: impl Read) -> Outcome<()> {
        let identity = rpcc_pure::bytes::to_hex(&random::bytes::<16>());
        let spaces = stores.iter().flat_map(|store| Vec::from_iter(Destination::for_all(store).spaces()));
        let spaces = spaces.map(str::to_owned).collect();
        let progress = Progress { identity: Some(identity.clone()), spaces, ..Progress::default() };
        self.take_turn(&progress)?;
        let (named, reporter) = (Vec::new(), Reporter::patient());
        let importer =
            Importer { server: self, stores, named, progress, reporter, failure: None, table: None };
        importer.run(BufReader::with_capacity(64 << 10, file)).inspect_err(|_| self.abandon(&identity))
    }

    /// Waits until no other work is under way, and records that this is.
    fn take_turn(&self, own: &Progress) -> Outcome<()> {
        let mut reporter = Reporter::default();
        loop {
            let found = self.state.write(|transaction| match Progress::read(transaction)? {
                None => {
                    let mut changes = replace_progress(Some(own));
                    // PostgreSQL may have to make its trigger for this, which would send the switch back to its start.
                    move_fences(&mut changes);
                    Ok((changes, None))
                }
                found => Ok((Changes::new(), found.filter(|other| other != own))),
            });
            let Some(other) = found? else { return Ok(()) };
            reporter.now_and_then(format_args!("waiting for another server's migration or import"));
            if self.has_stalled(&other)? {
                self.give_up(|found| *found == other)?;
                self.tidy_up()?;
            }
        }
    }
}

impl Importer<'_> {
    fn run(mut self, mut file: impl BufRead) -> Outcome<()> {
        const MARK: &[u8] = "\u{feff}".as_bytes();
        if file.fill_buf().is_ok_and(|start| start.starts_with(MARK)) {
            file.consume(MARK.len());
        }
        let mut parser = serde_json::Deserializer::from_reader(file);
        if let Err(error) = parser.deserialize_map(Members(&mut self)).and_then(|()| parser.end()) {
            return Err(self.failure.unwrap_or_else(|| match self.table {
                _ if error.is_io() => Failure::new(error.to_string()),
                Some(name) => Failure::new(format!("`{name}` must be a list of [key, value] rows: {error}")),
                None => Failure::new(format!("the file is not a JSON object: {error}")),
            }));
        }
        let has_switched = self.server.state.write(|transaction| {
            let (catalog, mut switch) = (Catalog::read(transaction)?, Switch::default());
            if catalog.progress.as_ref() != Some(&self.progress) {
                return Ok((Changes::new(), false));
            }
            self.named.iter().for_each(|destination| switch.add(&catalog, destination));
            Ok((switch.apply(transaction)?, true))
        })?;
        if has_switched { Ok(()) } else { Err(overtaken()) }
    }

    /// Keeps a failure, and gives the parser an error that stops it.
    fn stop<E: Error>(&mut self, failure: Failure) -> E {
        self.failure = Some(failure);
        E::custom("stopped")
    }

    /// Returns whether the store is a table.
    fn begin_store(&mut self, name: &str) -> Outcome<bool> {
        let Some(store) = self.stores.iter().find(|store| store.name == name) else {
            return Err(Failure::new(format!(
                "there is no store named {name:?}; rename the member, or remove it"
            )));
        };
        if self.named.iter().any(|earlier| earlier.store.name == name) {
            return Err(Failure::new(format!("the store `{name}` is given twice")));
        }
        self.named.push(Destination::for_all(store));
        self.table = (store.arguments.len() == 2).then_some(store.name);
        Ok(self.table.is_some())
    }

    /// `before` is how many rows of this store have been written.
    fn write(&mut self, batch: &[Row], before: u64) -> Outcome<()> {
        let destination = self.named.last().expect("rows come after their store's name");
        let after = Progress { rows: self.progress.rows + batch.len() as u64, ..self.progress.clone() };
        self.server.run_alone(|cx, step| {
            // A commit may have happened although its connection broke.
            if step.has_progress(&after)? {
                return Ok(());
            }
            if !step.has_progress(&self.progress)? {
                return Err(overtaken());
            }
            batch
                .iter()
                .zip(before + 1..)
                .try_for_each(|(row, number)| add(cx, step, destination, row, number))?;
            step.set_progress(&after);
            Ok(())
        })?;
        self.progress = after;
        let (name, count) = (destination.store.name, rows::counted(before + batch.len() as u64));
        self.reporter.now_and_then(format_args!("importing `{name}`: {count}"));
        Ok(())
    }
}

fn add(
    cx: &mut Context,
    step: &Step,
    destination: &Destination<'_>,
    (key, value): &Row,
    number: u64,
) -> Outcome<()> {
    let Declared { name, arguments, .. } = destination.store;
    rows::make_room(cx)?;
    let row = || format!("row {number} of `{name}`");
    let key = key
        .as_ref()
        .map(|key| parse(cx, arguments[0], key, || format!("the key in {}", row())))
        .transpose()?;
    let value = match key {
        None => parse(cx, arguments[0], value, || format!("`{name}`")),
        Some(key) => parse(cx, arguments[1], value, || {
            let shown = Table::at(cx, name, arguments[0], arguments[1]).map(|table| table.show_key(key));
            format!("the value in {}, at the key {},", row(), shown.unwrap_or_default())
        }),
    }?;
    let repeated = |key| Failure::new(format!("{} has the key of an earlier row, {key}", row()));
    let (stored_key, bytes) = destination.add_row(cx, step, key, value, repeated)?;
    destination.add_entries(cx, step, &stored_key, &bytes).map_err(|failure| match failure.cause() {
        Cause::Program(_) => {
            Failure::new(format!("{}: {failure}", row())).or_at(failure.position().map(str::to_owned))
        }
        _ => failure,
    })
}

fn parse<'h>(
    cx: &'h Context,
    ty: Type,
    text: &RawValue,
    place: impl FnOnce() -> String,
) -> Outcome<Value<'h>> {
    json::decode(cx, ty, text.get(), json::ExtraMembers::Refuse)?
        .map_err(|reason| Failure::new(format!("{} does not fit its type: {reason}", place())))
}

/// The members of the file's object.
struct Members<'i, 'p>(&'i mut Importer<'p>);

impl<'t> Visitor<'t> for Members<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'t>>(self, mut object: A) -> Result<(), A::Error> {
        let Members(importer) = self;
        while let Some(name) = object.next_key::<String>()? {
            if importer.begin_store(&name).map_err(|failure| importer.stop(failure))? {
                object.next_value_seed(TableRows(importer))?;
                importer.table = None;
            } else {
                importer
                    .write(&[(None, object.next_value()?)], 0)
                    .map_err(|failure| importer.stop(failure))?;
            }
        }
        Ok(())
    }
}

/// The list of a table.
struct TableRows<'i, 'p>(&'i mut Importer<'p>);

impl<'t> DeserializeSeed<'t> for TableRows<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'t>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'t> Visitor<'t> for TableRows<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'t>>(self, mut list: A) -> Result<(), A::Error> {
        let TableRows(importer) = self;
        let (mut batch, mut bytes, mut written) = (Vec::new(), 0, 0);
        loop {
            let row: Option<(Box<RawValue>, Box<RawValue>)> = list.next_element()?;
            let is_last = row.is_none();
            if let Some((key, value)) = row {
                bytes += key.get().len() + value.get().len();
                batch.push((Some(key), value));
            }
            if !batch.is_empty() && (is_last || batch.len() >= Pace::ROWS || bytes >= Pace::BYTES) {
                importer.write(&batch, written).map_err(|failure| importer.stop(failure))?;
                (written, bytes) = (written + batch.len() as u64, 0);
                batch.clear();
            }
            if is_last {
                return Ok(());
            }
        }
    }
}
