//! What a database says about its stores: their types, their indexes, and the migration that is under way.

use std::collections::BTreeMap;

use rpcc_abi::descriptor::GlobalKind;
use rpcc_abi::schema::{Fit, Head, Schema};
use serde::{Deserialize, Serialize};

use super::schema;
use crate::server::Server;
use crate::store::{FENCES, LATEST_FORMAT, MIGRATION, Space, StoreError, StoreResult, TYPES, Transaction};
use crate::value::types::{Kind, Type};

/// A [`Shape`], under the name of each store whose text in [`TYPES`] does not say all.
pub const SHAPES: Space = "#shapes";

/// A [`BuiltIndex`], under the name of each index that is complete.
pub const INDEXES: Space = "#indexes";

#[derive(Serialize, Deserialize)]
pub struct Shape {
    /// The text that it goes with. The first release may have replaced that since.
    pub text: String,
    pub schema: Schema,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct BuiltIndex {
    pub table: String,
    pub identity: u64,
}

/// The work of a migration or an import so far. A database has at most one, under the empty key of [`MIGRATION`].
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// Only a server that would write the very same rows may go on with it. Absent once it has been given up.
    pub identity: Option<String>,
    /// The stores that nobody may write meanwhile, each with what [`FENCES`] had for it before.
    pub fenced: BTreeMap<String, Option<String>>,
    /// The spaces that it fills.
    pub spaces: Vec<String>,
    /// How many rows each pass has to read.
    pub totals: Vec<u64>,
    pub pass: usize,
    /// How many rows this pass has read, and the least key that it has yet to.
    pub rows: u64,
    pub next: Vec<u8>,
}

pub struct Catalog {
    pub types: BTreeMap<String, String>,
    pub fences: BTreeMap<String, String>,
    pub indexes: BTreeMap<String, BuiltIndex>,
    pub progress: Option<Progress>,
    pub has_latest_format: bool,
    shapes: BTreeMap<String, Shape>,
}

/// A `store` binding of this program, other than an index.
pub struct Declared {
    pub name: Space,
    pub text: String,
    pub schema: Schema,
    /// A reference's content, or a table's key and value.
    pub arguments: Vec<Type>,
    /// Whether it is a table whose keys are the runtime's own, as a queue's are.
    pub is_managed: bool,
    pub indexes: Vec<DeclaredIndex>,
}

pub struct DeclaredIndex {
    pub global: usize,
    pub name: &'static str,
    pub space: Space,
    pub built: BuiltIndex,
}

impl Declared {
    /// With the indexes that the server has started.
    pub fn all(server: &Server) -> Vec<Declared> {
        let program = server.program;
        let declared = |(global, name, ty): (usize, Space, Type)| {
            let (head, arguments) = match program.kind(ty) {
                Kind::Table { key, value } => (Head::Table, vec![key, value]),
                Kind::Ref { content, .. } => (Head::Ref, vec![content]),
                _ => unreachable!("a store is a table or a reference"),
            };
            let kind = program.descriptor.globals[global].kind;
            let indexes = server.indexes_of(global).map(|index| DeclaredIndex {
                global: index.global,
                name: index.name,
                space: index.space,
                built: BuiltIndex { table: name.to_owned(), identity: index.identity },
            });
            Declared {
                name,
                text: schema::describe(program, ty),
                schema: schema::graph::of(program, head, &arguments),
                arguments,
                is_managed: !matches!(kind, GlobalKind::StoreRef | GlobalKind::StoreTable),
                indexes: indexes.collect(),
            }
        };
        program.stores().map(declared).collect()
    }
}

pub fn to_json(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("the catalog's maps have strings for keys")
}

fn from_json<T: for<'t> Deserialize<'t>>(space: Space, text: &[u8]) -> StoreResult<T> {
    serde_json::from_slice(text)
        .map_err(|error| StoreError::Failed(format!("a row of the space {space} is damaged: {error}")))
}

impl Progress {
    pub fn read(transaction: &mut dyn Transaction) -> StoreResult<Option<Progress>> {
        transaction.get(MIGRATION, &[])?.map(|record| from_json(MIGRATION, &record.value)).transpose()
    }
}

impl Catalog {
    pub fn read(transaction: &mut dyn Transaction) -> StoreResult<Catalog> {
        fn all<T>(
            transaction: &mut dyn Transaction,
            space: Space,
            read: impl Fn(Space, &[u8]) -> StoreResult<T>,
        ) -> StoreResult<BTreeMap<String, T>> {
            let rows = transaction.scan(space, &[], None)?.into_iter();
            rows.map(|(key, value)| Ok((String::from_utf8_lossy(&key).into(), read(space, &value)?)))
                .collect()
        }
        let text = |_, bytes: &[u8]| Ok(String::from_utf8_lossy(bytes).into_owned());
        Ok(Catalog {
            types: all(transaction, TYPES, text)?,
            fences: all(transaction, FENCES, text)?,
            indexes: all(transaction, INDEXES, from_json)?,
            shapes: all(transaction, SHAPES, from_json)?,
            progress: Progress::read(transaction)?,
            has_latest_format: transaction.get(LATEST_FORMAT, &[])?.is_some(),
        })
    }

    /// The stored type of a store that has one, unless only its text is there and that is ambiguous.
    pub fn schema(&self, name: &str, declared: Option<&Declared>) -> Option<Schema> {
        let text = self.types.get(name)?;
        match self.shapes.get(name).filter(|shape| shape.text == *text && is_whole(&shape.schema)) {
            Some(shape) => Some(shape.schema.clone()),
            None => schema::parse(text)
                .or_else(|| Some(declared.filter(|declared| declared.text == *text)?.schema.clone())),
        }
    }

    /// `None` if the store is not in the database.
    pub fn fit(&self, store: &Declared) -> Option<Fit> {
        let text = self.types.get(store.name)?;
        let has_shape = self.shapes.get(store.name).is_some_and(|shape| shape.text == *text);
        let fit = self.schema(store.name, Some(store)).map_or(Fit::Different, |it| it.fit(&store.schema));
        Some(match *text == store.text && !has_shape {
            // The text is all that is known, and what it leaves open is as this program says.
            true if schema::parse(text).is_none() => Fit::Renamed,
            true => fit.max(Fit::Renamed),
            false => fit,
        })
    }

    pub fn has(&self, index: &DeclaredIndex) -> bool {
        self.indexes.get(index.name) == Some(&index.built)
    }

    /// The first release may have written again if someone has taken one of these fences away.
    pub fn has_fences_of(&self, progress: &Progress) -> bool {
        progress.fenced.keys().all(|store| self.fences.get(store) == self.types.get(store))
    }

    /// The indexes of a table that this program does not have, and so would not keep up.
    pub fn other_indexes<'c>(&'c self, store: &'c Declared) -> impl Iterator<Item = &'c str> {
        let others = self.indexes.iter().filter(|(name, built)| {
            built.table == store.name && store.indexes.iter().all(|index| index.name != *name)
        });
        others.map(|(name, _)| name.as_str())
    }
}

/// Whether it has a whole, and no part that is not there.
fn is_whole(Schema { nodes }: &Schema) -> bool {
    let fields = nodes.iter().flat_map(|node| &node.constructors).flat_map(|each| &each.fields);
    !nodes.is_empty()
        && nodes.iter().flat_map(|node| &node.args).chain(fields).all(|&part| part < nodes.len())
}
