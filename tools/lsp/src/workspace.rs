//! The open documents, laid over the files on disk, and the projects that they belong to.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Location,
    TextDocumentPositionParams, Uri,
};
use rpcc_frontend::query::{self, View};
use rpcc_frontend::{FileId, Options, Sources, Span};
use rpcc_project::{Project, is_importable};

use crate::library;
use crate::positions::{Lines, path_of, uri_of};

#[derive(Clone)]
pub struct Document {
    pub uri: Uri,
    pub path: PathBuf,
    pub version: i32,
    pub text: String,
    /// The folder of the main file, under which its imports are found.
    pub root: PathBuf,
}

impl Document {
    pub fn is_library(&self) -> bool {
        library::is_copy(&self.path, &self.text)
    }
}

/// The frontend drops one mark. Any that the editor sends then stays, as a space, and moves no position.
pub fn with_byte_order_mark(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").into_bytes()
}

#[derive(Clone)]
pub struct Workspace {
    pub options: Options,
    pub documents: BTreeMap<PathBuf, Document>,
}

impl Workspace {
    pub fn new(options: Options) -> Workspace {
        Workspace { options, documents: BTreeMap::new() }
    }

    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.documents.get(&path_of(uri))
    }

    pub fn open(
        &mut self,
        DidOpenTextDocumentParams { text_document: opened }: DidOpenTextDocumentParams,
    ) -> PathBuf {
        let path = path_of(&opened.uri);
        let (uri, version, text) = (opened.uri, opened.version, opened.text);
        self.documents
            .insert(path.clone(), Document { uri, path: path.clone(), version, text, root: PathBuf::new() });
        self.find_roots();
        path
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) -> PathBuf {
        let path = path_of(&params.text_document.uri);
        let Some(document) = self.documents.get_mut(&path) else { return path };
        document.version = params.text_document.version;
        for change in params.content_changes {
            let lines = Lines::new(&document.text);
            let (start, end) = change.range.map_or((0, document.text.len()), |range| {
                (lines.offset(range.start), lines.offset(range.end))
            });
            document.text.replace_range(start..end.max(start), &change.text);
        }
        path
    }

    pub fn close(&mut self, params: DidCloseTextDocumentParams) -> PathBuf {
        let path = path_of(&params.text_document.uri);
        self.documents.remove(&path);
        path
    }

    /// An open document wins over its file.
    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some(document) = self.documents.get(path) {
            return Ok(with_byte_order_mark(&document.text));
        }
        if !path.is_absolute() {
            return Err(io::ErrorKind::NotFound.into());
        }
        rpcc_project::read(path, self.options.max_source_bytes)
    }

    /// Whether the file has this text, in whatever encoding.
    pub fn mentions(&self, path: &Path, text: &str) -> bool {
        let (mut sources, bytes) = (Sources::default(), self.read(path).unwrap_or_default());
        let file =
            rpcc_frontend::syntax::decode("", &bytes, &self.options, &mut sources, &mut Default::default());
        file.is_some_and(|file| sources.text(file).contains(text))
    }

    pub fn find_roots(&mut self) {
        let roots: Vec<PathBuf> = self.documents.keys().map(|path| self.root_of(path)).collect();
        self.documents.values_mut().zip(roots).for_each(|(document, root)| document.root = root);
    }

    /// `a/Shop/Cart.rl` may be the module `Cart` of `a/Shop`, or `Shop.Cart` of `a`. The outer folder wins
    /// if it has a manifest, or if a file under it imports any module of `Shop`.
    fn root_of(&self, path: &Path) -> PathBuf {
        if let Some(folder) = rpcc_project::manifest_folder_of(path) {
            return folder.to_owned();
        }
        let mut root = path.parent().unwrap_or(path);
        if is_importable(path) {
            for folder in path.ancestors().skip(1).take_while(|folder| is_importable(folder)) {
                let (Some(outer), Some(name)) = (folder.parent(), folder.file_name()) else { break };
                let import = format!("import {}.", name.to_string_lossy());
                let mut nearby = self.files_in(outer, false).into_iter().chain([path.to_owned()]);
                if nearby.any(|file| self.mentions(&file, &import)) {
                    root = outer;
                }
            }
        }
        root.to_owned()
    }

    /// The source files in a folder, and with `modules` those in its capitalised folders too.
    pub fn files_in(&self, folder: &Path, modules: bool) -> BTreeSet<PathBuf> {
        let mut files: BTreeSet<PathBuf> =
            self.documents.keys().filter(|path| path.parent() == Some(folder)).cloned().collect();
        for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
            let path = entry.path();
            if modules && is_importable(&path) && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                files.extend(self.files_in(&path, true));
            } else if path.extension().is_some_and(|extension| extension == "rl") && path.is_file() {
                files.insert(path);
            }
        }
        files
    }

    /// A package has the dependencies that an open project's lock file gives it, since it need not have a lock file.
    pub fn project<'a>(&'a self, root: &'a Path) -> Project<'a> {
        let read = |path: &Path| self.read(path);
        let roots: BTreeSet<&Path> = self.documents.values().map(|document| &*document.root).collect();
        let as_dependency = roots.into_iter().filter(|&other| other != root).find_map(|other| {
            let mut user = Project::offline(other, read);
            let name =
                user.packages.dependencies.iter().find(|(_, package)| package.folder == root)?.0.clone();
            user.packages.project = user.packages.dependencies.remove(&name)?;
            Some(user)
        });
        as_dependency.unwrap_or_else(|| Project::offline(root, read))
    }

    /// Checks a file as the main one of a program, and asks a question of it.
    pub fn ask<T>(&self, path: &Path, root: &Path, question: impl FnOnce(&View) -> Option<T>) -> Option<T> {
        let bytes = self.read(path).ok()?;
        query::ask(&path.display().to_string(), &bytes, &mut self.project(root), &self.options, question)?
    }

    /// The question is also given the empty span at the cursor.
    pub fn ask_at<T>(
        &self,
        place: &TextDocumentPositionParams,
        question: impl FnOnce(&View, Span) -> Option<T>,
    ) -> Option<T> {
        let document = self.document(&place.text_document.uri)?;
        self.ask(&document.path, &document.root, |view| {
            let offset = Lines::new(view.sources.text(view.main)).offset(place.position) as u32;
            question(view, Span { file: view.main, start: offset, end: offset })
        })
    }

    /// An open document keeps the URI as its editor spells it.
    pub fn uri(&self, path: &Path) -> Option<Uri> {
        self.documents.get(path).map(|document| document.uri.clone()).or_else(|| uri_of(path))
    }

    pub fn locator<'a>(&'a self, sources: &'a Sources) -> Locator<'a> {
        Locator { workspace: self, sources, lines: BTreeMap::new() }
    }
}

/// Turns spans into what the editor can open.
pub struct Locator<'a> {
    workspace: &'a Workspace,
    sources: &'a Sources,
    lines: BTreeMap<FileId, Lines<'a>>,
}

impl Locator<'_> {
    pub fn range(&mut self, span: Span) -> lsp_types::Range {
        self.lines
            .entry(span.file)
            .or_insert_with(|| Lines::new(self.sources.text(span.file)))
            .range(span.range())
    }

    /// Nothing for the standard library, which is in no file.
    pub fn location(&mut self, span: Span) -> Option<Location> {
        Some(Location::new(self.workspace.uri(Path::new(self.sources.path(span.file)))?, self.range(span)))
    }
}
