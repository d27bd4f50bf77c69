//! The source lines that a diagnostic quotes, made fit for a terminal: a line of megabytes is cut down to
//! what is near the labels, and control characters are made visible instead of being obeyed.

use std::collections::BTreeMap;
use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use crate::{Diagnostic, FileId, Sources};

/// The bytes kept on each side of a label's ends, in a line that is too long.
const MARGIN: usize = 60;
const LONGEST_LINE: usize = 400;
/// The lines kept after each end of a label, which covers all that codespan shows of a long one.
const CONTEXT_LINES: usize = 4;

pub struct Excerpts<'a> {
    sources: &'a Sources,
    files: BTreeMap<FileId, Excerpt>,
}

/// A copy of the lines from a file's first label to its last, where those far from any label are empty.
#[derive(Default)]
struct Excerpt {
    text: String,
    first_line: usize,
    line_starts: Vec<usize>,
    /// For each end of a label, its offset in the file and its offset here.
    ends: Vec<(usize, usize)>,
}

impl<'a> Excerpts<'a> {
    /// Also gives the diagnostic with its labels moved to the excerpts.
    pub fn of(sources: &'a Sources, diagnostic: &Diagnostic) -> (Excerpts<'a>, Diagnostic) {
        let mut ends: BTreeMap<FileId, Vec<usize>> = BTreeMap::new();
        for label in &diagnostic.labels {
            ends.entry(label.file_id).or_default().extend([label.range.start, label.range.end]);
        }
        let files: BTreeMap<_, _> =
            ends.into_iter().map(|(file, ends)| (file, Excerpt::new(sources, file, &ends))).collect();
        let mut shown = diagnostic.clone();
        for label in &mut shown.labels {
            let ends = &files[&label.file_id].ends;
            let moved = |offset| ends.iter().find(|end| end.0 == offset).map_or(0, |end| end.1);
            label.range = moved(label.range.start)..moved(label.range.end);
        }
        (Excerpts { sources, files }, shown)
    }

    fn file(&self, file: FileId) -> Result<&Excerpt, Error> {
        self.files.get(&file).ok_or(Error::FileMissing)
    }
}

impl Excerpt {
    fn new(sources: &Sources, file: FileId, ends: &[usize]) -> Excerpt {
        let lines: Vec<usize> = ends.iter().filter_map(|&end| sources.line_index(file, end).ok()).collect();
        let first_line = lines.iter().copied().min().unwrap_or(0);
        let mut excerpt = Excerpt { first_line, ..Excerpt::default() };
        for line in first_line..=lines.iter().copied().max().unwrap_or(0) {
            excerpt.line_starts.push(excerpt.text.len());
            let is_near = lines.iter().any(|&labelled| labelled.abs_diff(line) <= CONTEXT_LINES);
            if is_near && let Ok(range) = sources.line_range(file, line) {
                excerpt.copy_line(sources.text(file), range, ends);
            }
            excerpt.text.push('\n');
        }
        excerpt
    }

    fn copy_line(&mut self, text: &str, line: Range<usize>, ends: &[usize]) {
        let content = text[line.clone()].trim_end_matches(['\r', '\n']);
        let mut stops: Vec<usize> =
            ends.iter().copied().filter(|end| (line.start..=line.end).contains(end)).collect();
        stops.retain(|&stop| stop < line.end || !text[line.clone()].ends_with('\n'));
        stops.sort_unstable();
        let mut from = 0;
        for stop in stops.into_iter().map(Some).chain([None]) {
            let to = stop.map_or(content.len(), |stop| content.floor_char_boundary(stop - line.start));
            let part = &content[from..to];
            if content.len() > LONGEST_LINE && part.len() > 3 * MARGIN {
                self.copy(&part[..part.floor_char_boundary(MARGIN)]);
                self.copy(" ... ");
                self.copy(&part[part.floor_char_boundary(part.len() - MARGIN)..]);
            } else {
                self.copy(part);
            }
            self.ends.extend(stop.map(|stop| (stop, self.text.len())));
            from = to;
        }
    }

    fn copy(&mut self, part: &str) {
        let is_unsafe = |character: char| character.is_control() && character != '\t';
        self.text.extend(
            part.chars().map(|next| if is_unsafe(next) { char::REPLACEMENT_CHARACTER } else { next }),
        );
    }
}

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = FileId;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: FileId) -> Result<&'a str, Error> {
        self.sources.name(file)
    }

    fn source(&'a self, file: FileId) -> Result<&'a str, Error> {
        Ok(&self.file(file)?.text)
    }

    fn line_index(&'a self, file: FileId, offset: usize) -> Result<usize, Error> {
        Ok(self.file(file)?.line_starts.partition_point(|&start| start <= offset) - 1)
    }

    fn line_number(&'a self, file: FileId, line: usize) -> Result<usize, Error> {
        Ok(self.file(file)?.first_line + line + 1)
    }

    fn column_number(&'a self, file: FileId, _line: usize, offset: usize) -> Result<usize, Error> {
        let original = self.file(file)?.ends.iter().find(|end| end.1 == offset).map_or(0, |end| end.0);
        Ok(self.sources.line_and_column(file, original).1)
    }

    fn line_range(&'a self, file: FileId, line: usize) -> Result<Range<usize>, Error> {
        let excerpt = self.file(file)?;
        let start_of = |line: usize| excerpt.line_starts.get(line).copied().unwrap_or(excerpt.text.len());
        Ok(start_of(line)..start_of(line + 1))
    }
}
