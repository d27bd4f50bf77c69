//! The decoded text of every file of a program, and positions in it.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use codespan_reporting::files::{self, Files};
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::{FileId, Span};

#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: PrimaryMap<FileId, File>,
    /// A session checks its files again and again, and each must keep its id and its text.
    known: Option<FxHashMap<String, FileId>>,
}

#[derive(Clone, Debug)]
struct File {
    path: String,
    text: Cow<'static, str>,
    library: bool,
    is_input: bool,
    /// For an imported file, its path within its package or the project.
    relative_path: Option<String>,
    package: Option<String>,
    /// Found on first use, since most files never need a position.
    line_starts: OnceLock<Vec<usize>>,
    /// The code points before each stretch of the text, so that a column in a very long line is cheap too.
    stretch_starts: OnceLock<Vec<usize>>,
}

const STRETCH_BYTES: usize = 1024;

fn code_points(bytes: &[u8]) -> usize {
    let is_continuation = |byte: u8| byte & 0xc0 == 0x80;
    bytes.iter().filter(|&&byte| !is_continuation(byte)).count()
}

impl File {
    fn new(path: String, text: Cow<'static, str>, library: bool) -> File {
        let (relative_path, package, line_starts, stretch_starts) = Default::default();
        File { path, text, library, is_input: false, relative_path, package, line_starts, stretch_starts }
    }

    fn code_points_before(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let starts = self.stretch_starts.get_or_init(|| {
            let totals = bytes.chunks(STRETCH_BYTES).scan(0, |total, stretch| {
                *total += code_points(stretch);
                Some(*total)
            });
            [0].into_iter().chain(totals).collect()
        });
        starts[offset / STRETCH_BYTES] + code_points(&bytes[offset - offset % STRETCH_BYTES..offset])
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| files::line_starts(&self.text).collect())
    }

    fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }
}

impl Sources {
    pub fn add(&mut self, path: String, text: String) -> FileId {
        self.push(File::new(path, text.into(), false))
    }

    pub fn add_library(&mut self, path: String, text: &'static str) -> FileId {
        self.push(File::new(path, text.into(), true))
    }

    /// Adds what has been typed into a session.
    pub(crate) fn add_input(&mut self, path: String, text: String) -> FileId {
        self.push(File { is_input: true, ..File::new(path, text.into(), false) })
    }

    pub(crate) fn of_session() -> Sources {
        Sources { known: Some(FxHashMap::default()), ..Sources::default() }
    }

    fn push(&mut self, file: File) -> FileId {
        match &mut self.known {
            Some(known) => *known.entry(file.path.clone()).or_insert_with(|| self.files.push(file)),
            None => self.files.push(file),
        }
    }

    pub(crate) fn is_input(&self, file: FileId) -> bool {
        self.files[file].is_input
    }

    pub(crate) fn set_origin(&mut self, file: FileId, package: Option<String>, relative_path: String) {
        (self.files[file].package, self.files[file].relative_path) = (package, Some(relative_path));
    }

    /// The same files by paths that do not depend on where the project is: `main.rl`, `Shop/Cart.rl`, and
    /// `<Money>/Money/Tax.rl` in a package.
    pub fn portable(&self) -> Sources {
        let mut sources = self.clone();
        for file in sources.files.values_mut().filter(|file| !file.library) {
            let name = file.path.rsplit('/').next().unwrap_or_default();
            let path = file.relative_path.as_deref().unwrap_or(name);
            file.path =
                file.package.as_ref().map_or(path.to_owned(), |package| format!("<{package}>/{path}"));
        }
        sources
    }

    /// Absent for a file of the project itself, or of the standard library.
    pub fn package(&self, file: FileId) -> Option<&str> {
        self.files[file].package.as_deref()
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
        (line + 1, file.code_points_before(offset) - file.code_points_before(file.line_starts()[line]) + 1)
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
