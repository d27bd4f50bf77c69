//! The last transaction of a migration or an import: which spaces it replaces, and what it records in the catalog.

use std::collections::btree_map::Entry;

use rpcc_abi::schema::Fit;

use super::rows::Destination;
use crate::server::state::catalog::{Catalog, INDEXES, Progress, SHAPES, Shape, to_json};
use crate::server::state::schema;
use crate::server::step::indexes;
use crate::store::{
    Change, Changes, FENCES, LATEST_FORMAT, MIGRATION, Record, Space, StoreResult, TYPES, Transaction,
};

#[derive(Default)]
pub struct Switch {
    changes: Changes,
    /// Each space whose rows go, with the space whose rows take their place.
    replaced: Vec<(Space, Option<Space>)>,
}

/// The changes that record this progress, or that there is no work under way.
pub fn replace_progress(progress: Option<&Progress>) -> Changes {
    let change = progress.map_or(Change::Remove, |progress| Change::Put(Record::lasting(to_json(progress))));
    Changes::from([((MIGRATION, Vec::new()), change)])
}

/// Makes a commit change the version of the schema, so that every replica reads the catalog again.
pub fn move_fences(changes: &mut Changes) {
    changes.insert((FENCES, Vec::new()), Change::Remove);
}

impl Switch {
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    /// Whether a server can do without it, as it only notes names.
    pub fn is_optional(&self) -> bool {
        self.changes.keys().all(|(space, _)| *space == SHAPES)
    }

    fn put(&mut self, space: Space, name: &str, value: impl Into<Vec<u8>>) {
        self.changes.insert((space, name.into()), Change::Put(Record::lasting(value.into())));
    }

    /// Gives a store the program's type and indexes, with the rows and entries that have gone to `destination`.
    pub fn add(&mut self, catalog: &Catalog, destination: &Destination<'_>) {
        let store = destination.store;
        let (fit, earlier) = (catalog.fit(store), catalog.types.get(store.name));
        // A change of names leaves the text, so that the first release can still start with the earlier ones.
        let text = earlier.filter(|_| fit >= Some(Fit::Renamed)).unwrap_or(&store.text);
        if earlier != Some(text) {
            self.put(TYPES, store.name, text.clone());
        }
        if fit != Some(Fit::Identical) {
            let says_all = schema::parse(text).is_some_and(|it| it.fit(&store.schema) == Fit::Identical);
            if !says_all || earlier.is_some() {
                let shape = Shape { text: text.clone(), schema: store.schema.clone() };
                self.put(SHAPES, store.name, to_json(&shape));
            }
        }

        let mut is_changed = fit < Some(Fit::Renamed);
        self.replaced.extend(destination.rows.map(|staged| (store.name, Some(staged))));
        for &(index, filled) in &destination.indexes {
            is_changed |= !catalog.has(index);
            self.put(INDEXES, index.name, to_json(&index.built));
            self.replaced.extend((filled != index.space).then_some((index.space, Some(filled))));
        }
        for name in catalog.other_indexes(store) {
            // Another table of the program may have taken the name over.
            if let Entry::Vacant(entry) = self.changes.entry((INDEXES, name.into())) {
                entry.insert(Change::Remove);
                self.replaced.insert(0, (indexes::space_of(name), None));
            }
            is_changed = true;
        }
        if (store.is_managed || !store.indexes.is_empty()) && !catalog.has_latest_format {
            self.put(LATEST_FORMAT, "", []);
        }
        if is_changed && earlier.is_some() {
            self.put(FENCES, store.name, text.clone());
        } else if !self.replaced.is_empty() {
            // Even a store that the database lacks may take an index's name from a table that a replica still writes.
            move_fences(&mut self.changes);
        }
    }

    /// Replaces the spaces in an exclusive transaction, and returns what that must then commit.
    pub fn apply(&self, transaction: &mut dyn Transaction) -> StoreResult<Changes> {
        self.replaced.iter().try_for_each(|&(space, with)| transaction.replace_space(space, with))?;
        Ok(self.changes.clone().into_iter().chain(replace_progress(None)).collect())
    }
}
