//! The decoded text of every file of a program, and positions in it.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use codespan_reporting::files::{self, Files};
use cranelift_entity::PrimaryMap;

use crate::{FileId, Span};

#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: PrimaryMap<FileId, File>,
}

#[derive(Clone, Debug)]
struct File {
    path: String,
    text: Cow<'static, str>,
    library: bool,
    /// Found on first use, since most files never need a position.
    line_starts: OnceLock<Vec<usize>>,
}

impl File {
    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| files::line_starts(&self.text).collect())
    }

    fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }
}

impl Sources {
    pub fn add(&mut self, path: String, text: String) -> FileId {
        self.files.push(File { path, text: text.into(), library: false, line_starts: OnceLock::new() })
    }

    pub fn add_library(&mut self, path: String, text: &'static str) -> FileId {
        self.files.push(File { path, text: text.into(), library: true, line_starts: OnceLock::new() })
    }

    /// Every file, the main one first.
    pub fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        self.files.keys()
    }

    pub fn path(&self, file: FileId) -> &str {
        &self.files[file].path
    }

    /// The text that spans index: UTF-8, with no byte-order mark.
    pub fn text(&self, file: FileId) -> &str {
        &self.files[file].text
    }

    pub fn snippet(&self, span: Span) -> &str {
        &self.text(span.file)[span.range()]
    }

    /// Whether the file is a module of the standard library.
    pub fn is_library(&self, file: FileId) -> bool {
        self.files[file].library
    }

    /// Both count from one, and the column counts code points.
    pub fn line_and_column(&self, file: FileId, offset: usize) -> (usize, usize) {
        let file = &self.files[file];
        let offset = file.text.floor_char_boundary(offset);
        let line = file.line_of(offset);
        (line + 1, file.text[file.line_starts()[line]..offset].chars().count() + 1)
    }

    /// `path:line:column`
    pub fn position(&self, span: Span) -> String {
        let (line, column) = self.line_and_column(span.file, span.start as usize);
        format!("{}:{line}:{column}", self.path(span.file))
    }

    fn file(&self, file: FileId) -> Result<&File, files::Error> {
        self.files.get(file).ok_or(files::Error::FileMissing)
    }
}

impl<'a> Files<'a> for Sources {
    type FileId = FileId;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: FileId) -> Result<&'a str, files::Error> {
        Ok(&self.file(file)?.path)
    }

    fn source(&'a self, file: FileId) -> Result<&'a str, files::Error> {
        Ok(&self.file(file)?.text)
    }

    fn line_index(&'a self, file: FileId, offset: usize) -> Result<usize, files::Error> {
        Ok(self.file(file)?.line_of(offset))
    }

    fn line_range(&'a self, file: FileId, line: usize) -> Result<Range<usize>, files::Error> {
        let file = self.file(file)?;
        let starts = file.line_starts();
        let start =
            *starts.get(line).ok_or(files::Error::LineTooLarge { given: line, max: starts.len() - 1 })?;
        Ok(start..starts.get(line + 1).copied().unwrap_or(file.text.len()))
    }
}
