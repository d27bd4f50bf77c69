//! Reads the tables of a TOML file strictly, so that a mistyped key or value is an error with a place.

use std::io::ErrorKind;
use std::path::Path;

use rpcc_frontend::report::suggest::closest;
use toml_edit::{Document, Item, TableLike};

use crate::error::{self, Fault, Place, Result};

const MAX_BYTES: usize = 1 << 20;

/// The text of a file without its byte-order mark, if there is such a file.
pub fn read(path: &Path) -> Result<Option<String>> {
    let unreadable = |error| error::io("read", path)(error).into();
    match crate::read(path, MAX_BYTES) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(None),
        Err(error) => Err(unreadable(error)),
        Ok(bytes) if bytes.len() > MAX_BYTES => Err(unreadable(std::io::Error::other("it is over 1 MiB"))),
        Ok(bytes) => match String::from_utf8(bytes) {
            Ok(text) => Ok(Some(text.trim_start_matches('\u{feff}').to_owned())),
            Err(_) => Err(unreadable(std::io::Error::other("TOML must be saved as UTF-8"))),
        },
    }
}

/// Parses the text of the file at `path`, and lends `read` its outermost table.
pub fn parse<T>(path: &Path, text: &str, read: impl FnOnce(Table) -> Result<T>) -> Result<T> {
    let place = Place { path: path.into(), text: text.into(), range: 0..0 };
    let document = Document::parse(text).map_err(|error| {
        let place = Place { range: error.span().unwrap_or_default(), ..place.clone() };
        Fault::Syntax(error.message().trim_end().to_owned()).at(&place)
    })?;
    read(Table { entries: document.as_table(), place })
}

pub struct Table<'a> {
    entries: &'a dyn TableLike,
    /// That of its key or its heading.
    pub place: Place,
}

impl<'a> Table<'a> {
    pub fn place_of(&self, key: &str) -> Place {
        let range = self.entries.key(key).and_then(|key| key.span());
        Place { range: range.unwrap_or(self.place.range.clone()), ..self.place.clone() }
    }

    pub fn keys(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.entries.iter().map(|(key, _)| key)
    }

    pub fn allow(&self, known: &'static [&'static str]) -> Result<()> {
        let Some(key) = self.keys().find(|key| !known.contains(key)) else { return Ok(()) };
        let suggestion = closest(key, known.iter().copied());
        Err(Fault::UnknownKey { key: key.to_owned(), known, suggestion }.at(&self.place_of(key)))
    }

    fn get<T>(
        &self,
        key: &str,
        what: &'static str,
        view: impl Fn(&'a Item) -> Option<T>,
    ) -> Result<Option<T>> {
        let viewed = |item| view(item).ok_or_else(|| Fault::Expected(what).at(&self.place_of(key)));
        self.entries.get(key).map(viewed).transpose()
    }

    pub fn table(&self, key: &str, what: &'static str) -> Result<Option<Table<'a>>> {
        self.get(key, what, |item| Some(Table { entries: item.as_table_like()?, place: self.place_of(key) }))
    }

    pub fn tables(&self, key: &str) -> Result<Vec<Table<'a>>> {
        let table = |table: &'a toml_edit::Table| Table {
            entries: table,
            place: Place { range: table.span().unwrap_or_default(), ..self.place.clone() },
        };
        let all = |item: &'a Item| Some(item.as_array_of_tables()?.iter().map(table).collect());
        self.get(key, "an array of tables", all).map(Option::unwrap_or_default)
    }

    pub fn string(&self, key: &str) -> Result<Option<String>> {
        self.get(key, "a string that is not empty", |item| item.as_str().and_then(filled))
    }

    pub fn strings(&self, key: &str) -> Result<Vec<String>> {
        let all = |item: &Item| item.as_array()?.iter().map(|each| each.as_str().and_then(filled)).collect();
        self.get(key, "a list of strings", all).map(Option::unwrap_or_default)
    }
}

fn filled(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
}
