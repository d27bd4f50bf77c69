//! `--export` and `--schema`, which go by the types in the database, so that any build can do them.
//!
//! An export is one JSON object. Each member is a store's name, with a reference's content or a table's list of
//! `[key, value]` rows.

use std::io::{self, Write};

use rpcc_abi::schema::{Head, Schema};

use crate::library::{console, json};
use crate::machine::Context;
use crate::server::Server;
use crate::server::migration::Reporter;
use crate::server::migration::rows::{self, Pace};
use crate::server::sealing::keys::Keys;
use crate::server::state::State;
use crate::server::state::catalog::{Catalog, Declared};
use crate::server::state::schema::graph;
use crate::server::state::schema::source::{Declarations, Given};
use crate::store::{Location, Space, Transaction, space};
use crate::value::failure::{Failure, Outcome};
use crate::value::types::{Type, Typed};

pub enum ExportError {
    Store(Failure),
    Write(io::Error),
}

impl From<Failure> for ExportError {
    fn from(failure: Failure) -> ExportError {
        ExportError::Store(failure)
    }
}

impl From<io::Error> for ExportError {
    fn from(error: io::Error) -> ExportError {
        ExportError::Write(error)
    }
}

/// The stores of the database: those that the program has too, in its order, and then the others.
fn stored_types(catalog: &Catalog, declared: &[Declared]) -> Outcome<Vec<(Space, Schema)>> {
    // A mistyped path is a new, empty database, whose export would pass for a backup.
    if catalog.types.is_empty() && !declared.is_empty() {
        return Err(Failure::new("it has none of this program's stores, nor any others"));
    }
    let own = declared.iter().filter(|store| catalog.types.contains_key(store.name));
    let others = catalog.types.keys().filter(|name| declared.iter().all(|store| store.name != *name));
    let all = own.map(|store| (store.name, Some(store))).chain(others.map(|name| (space(name), None)));
    all.map(|(name, store)| {
        let ambiguous = || {
            let cure = "use a build of the source that wrote it";
            Failure::new(format!("the stored type of `{name}` has two types of one name; {cure}"))
        };
        Ok((name, catalog.schema(name, store).ok_or_else(ambiguous)?))
    })
    .collect()
}

impl Server {
    /// The stored types, as a module that a program can import.
    pub fn stored_module(&self) -> Outcome<String> {
        let (mut declarations, mut stores) = (Declarations::of_module(), String::new());
        for (name, schema) in stored_types(&self.state.read(Catalog::read)?, &Declared::all(self))? {
            stores += &format!("// store {name} : {};\n", declarations.store_type(&schema, &Given::new()));
        }
        Ok(declarations.items().fold(stores, |text, item| text + "\n" + item))
    }

    /// Writes all the stores as they were at one moment, holding only a batch of rows at a time.
    pub fn export_stores(&self, out: &mut dyn Write) -> Result<(), ExportError> {
        let transaction = &mut *self.state.snapshot().map_err(Failure::from)?;
        let (catalog, declared) = (Catalog::read(transaction).map_err(Failure::from)?, Declared::all(self));
        let mut separator = "";
        let stores = stored_types(&catalog, &declared)?;
        out.write_all(b"{")?;
        for (name, schema) in &stores {
            if declared.iter().all(|store| store.name != *name) {
                console::report(format_args!(
                    "note: the export has `{name}` too, which is no store of this program"
                ));
            }
            let start = format!("{separator}\n  {}: ", serde_json::Value::from(*name));
            if schema.root().head == Head::Ref {
                // A reference has no content until a server has started with it.
                if self.export_rows(transaction, name, schema, [&start, ""], out)? == 0 {
                    continue;
                }
            } else {
                write!(out, "{start}[")?;
                self.export_rows(transaction, name, schema, ["\n    ", ",\n    "], out)?;
                out.write_all(b"\n  ]")?;
            }
            separator = ",";
        }
        Ok(out.write_all(b"\n}\n")?)
    }

    /// `separators` go before the first row and before each other. Returns how many rows there were.
    fn export_rows(
        &self,
        transaction: &mut dyn Transaction,
        name: Space,
        schema: &Schema,
        separators: [&str; 2],
        out: &mut dyn Write,
    ) -> Result<u64, ExportError> {
        let (program, arguments) = graph::program(schema);
        let state = State::new(Location::Memory, &self.options.limits);
        let reader = Server::new(program, self.options.clone(), Keys::random(), state);
        let (mut pace, mut reporter) = (Pace::default(), Reporter::patient());
        let (mut next, mut count) = (Vec::new(), 0);
        loop {
            let batch = pace.read(transaction, name, &next).map_err(Failure::from)?;
            let Some((last, _)) = batch.last() else { break };
            next = [last, &[0][..]].concat();
            pace.adapt(batch.len());
            let texts: Vec<String> = reader.run_alone(|cx, _| {
                batch.iter().map(|(key, row)| row_text(cx, name, &arguments, (key, row))).collect()
            })?;
            for text in texts {
                write!(out, "{}{text}", separators[usize::from(count > 0)])?;
                count += 1;
            }
            reporter.now_and_then(format_args!("exporting `{name}`: {}", rows::counted(count)));
        }
        reader.machines.release_idle();
        Ok(count)
    }
}

fn row_text(cx: &mut Context, name: Space, arguments: &[Type], row: (&[u8], &[u8])) -> Outcome<String> {
    rows::make_room(cx)?;
    let (key, value) = rows::decode(cx, name, arguments, row)?;
    let text = |value, ty| json::encode(cx, Typed { value, ty });
    match key {
        Some(key) => {
            text(key, arguments[0]).and_then(|key| Ok(format!("[{key}, {}]", text(value, arguments[1])?)))
        }
        None => text(value, arguments[0]),
    }
    .map_err(|failure| {
        let place = rows::show_place(cx, name, arguments, row);
        Failure::new(format!("`{name}`{}{place}: {failure}", if place.is_empty() { "" } else { "," }))
    })
}
