//! `--export` and `--import`: the `store` bindings as one JSON object, to move data to a changed type.
//!
//! Each member is a store's name, with a reference's content or a table's list of `[key, value]` rows.

use std::collections::BTreeSet;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::codec::Channel;
use crate::library::json;
use crate::machine::{Context, Value};
use crate::server::state::schema;
use crate::server::step::Step;
use crate::server::step::tables::Table;
use crate::store::{Change, FENCES, Place, Record, Space, TYPES};
use crate::value::failure::{Failure, Outcome};
use crate::value::types::{Kind, Type, Typed};

impl Step {
    pub fn export_stores(&self, cx: &Context) -> Outcome<String> {
        let recorded = |(_, name, _): (_, Space, _)| self.session.borrow_mut().get(TYPES, name.as_bytes());
        let types = cx.program().stores().map(recorded).collect::<Result<Vec<_>, _>>()?;
        // A mistyped path is a new, empty database, whose export would pass for a backup.
        if !types.is_empty() && types.iter().all(Option::is_none) {
            return Err(Failure::new("it has none of this program's stores, so there is nothing to export"));
        }
        self.record_types(cx)?;
        let mut members = Vec::new();
        for (index, name, ty) in cx.program().stores() {
            let text = |value, ty| json::encode(cx, Typed { value, ty });
            let content = if let Kind::Ref { content, .. } = cx.kind(ty) {
                let Some(record) = self.session.borrow_mut().get(name, &[])? else { continue };
                text(self.decode_stored(cx, &record.value, content, || Place::Reference(name))?, content)
                    .map_err(|failure| Failure::new(format!("`{name}`: {failure}")))?
            } else {
                let table = Table::new(cx, Typed { value: self.store_binding(cx, index)?, ty })?;
                let row = |(key, value)| {
                    let at_key = |failure| {
                        Failure::new(format!("`{name}`, at the key {}: {failure}", table.show_key(key)))
                    };
                    Ok(format!(
                        "\n    [{}, {}]",
                        text(key, table.key).map_err(at_key)?,
                        text(value, table.value).map_err(at_key)?
                    ))
                };
                let rows: Vec<_> = table.rows(None)?.into_iter().map(row).collect::<Outcome<_>>()?;
                format!("[{}\n  ]", rows.join(","))
            };
            members.push(format!("\n  {}: {content}", serde_json::Value::from(name)));
        }
        self.undo();
        Ok(format!("{{{}\n}}\n", members.join(",")))
    }

    /// Replaces the data and the recorded type of each store that `text` names, and leaves the others.
    pub fn import_stores(&self, cx: &Context, text: &str) -> Outcome<()> {
        let Members(members) = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|error| Failure::new(format!("the file is not a JSON object: {error}")))?;
        let mut seen = BTreeSet::new();
        for (member, content) in members {
            let store = cx.program().stores().find(|(_, name, _)| *name == member);
            let (index, name, ty) =
                store.ok_or_else(|| Failure::new(format!("there is no store named {member:?}")))?;
            if !seen.insert(name) {
                return Err(Failure::new(format!("the store `{name}` is given twice")));
            }
            self.clear(cx, name)?;
            self.replace_type(cx, name, schema::describe(cx.program(), ty))?;
            if let Kind::Ref { content: ty, .. } = cx.kind(ty) {
                let value = Typed { value: parse(cx, ty, content, || format!("`{name}`"))?, ty };
                let record = Record::lasting(self.encode(cx, Channel::Store, Vec::new(), value)?);
                self.change(cx, name, Vec::new(), Change::Put(record))?;
            } else {
                let table = Table::new(cx, Typed { value: self.store_binding(cx, index)?, ty })?;
                import_rows(cx, &table, name, content)?;
            }
        }
        Ok(())
    }

    /// If the type changes, it fences the replicas that are still running with the earlier one.
    fn replace_type(&self, cx: &Context, store: Space, description: String) -> Outcome<()> {
        let record = Record::lasting(description.into());
        let earlier = self.session.borrow_mut().get(TYPES, store.as_bytes())?;
        if earlier.is_some_and(|earlier| earlier != record) {
            self.change(cx, FENCES, store.into(), Change::Put(record.clone()))?;
        }
        self.change(cx, TYPES, store.into(), Change::Put(record))
    }

    fn clear(&self, cx: &Context, space: Space) -> Outcome<()> {
        let rows = self.session.borrow_mut().scan(space, &[], None)?;
        rows.into_iter().try_for_each(|(key, _)| self.change(cx, space, key, Change::Remove))
    }
}

/// The members of a JSON object. A map would keep only one of two with the same name.
#[derive(Default)]
struct Members<'t>(Vec<(String, &'t RawValue)>);

impl<'t> Deserialize<'t> for Members<'t> {
    fn deserialize<D: Deserializer<'t>>(deserializer: D) -> Result<Members<'t>, D::Error> {
        deserializer.deserialize_map(Members::default())
    }
}

impl<'t> Visitor<'t> for Members<'t> {
    type Value = Members<'t>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'t>>(mut self, mut object: A) -> Result<Members<'t>, A::Error> {
        while let Some(member) = object.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

/// Refuses a path at which an export would destroy a SQLite database, or a file that SQLite keeps beside one.
///
/// This must come before the store is opened, since to close any descriptor of a file drops the process's locks on it.
pub fn check_destination(path: &Path) -> io::Result<()> {
    const MAGIC: &[u8; 16] = b"SQLite format 3\0";
    let is_database = |path: &Path| {
        let mut start = [0; MAGIC.len()];
        path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == *MAGIC
    };
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let name = path.to_string_lossy();
    let owner = ["-wal", "-shm", "-journal"].into_iter().find_map(|suffix| name.strip_suffix(suffix));
    if is_database(&path) || owner.is_some_and(|owner| is_database(Path::new(owner))) {
        return Err(io::Error::other(
            "it holds a SQLite database, or a part of one; give --export another file",
        ));
    }
    Ok(())
}

/// Writes an export. An earlier one stays whole until this one is on the disk, and passes on who may read it.
pub fn save(path: &Path, text: &str) -> io::Result<()> {
    let earlier = path.metadata().ok();
    if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
        // A pipe or a device, such as `/dev/stdout`, must not be replaced.
        return fs::write(path, text);
    }
    // Nor must a link.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let partial = path.with_added_extension("partial");
    let saved = File::create(&partial).and_then(|mut file| {
        earlier.map_or(Ok(()), |earlier| file.set_permissions(earlier.permissions()))?;
        file.write_all(text.as_bytes())?;
        file.sync_all()?;
        fs::rename(&partial, path)
    });
    saved.inspect_err(|_| _ = fs::remove_file(&partial))
}

fn import_rows<'h>(cx: &'h Context, table: &Table<'h>, name: &str, rows: &RawValue) -> Outcome<()> {
    let rows: Vec<(&RawValue, &RawValue)> = serde_json::from_str(rows.get())
        .map_err(|error| Failure::new(format!("`{name}` must be a list of [key, value] rows: {error}")))?;
    for (index, (key, value)) in rows.into_iter().enumerate() {
        let place = format!("row {} of `{name}`", index + 1);
        let key = parse(cx, table.key, key, || format!("the key in {place}"))?;
        if table.get(key)?.is_some() {
            return Err(Failure::new(format!(
                "{place} has the key of an earlier row, {}",
                table.show_key(key)
            )));
        }
        let place = || format!("the value in {place}, at the key {},", table.show_key(key));
        table.put(key, parse(cx, table.value, value, place)?)?;
    }
    Ok(())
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
