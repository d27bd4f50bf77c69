//! Whole inputs: from a line editor at a terminal, and else from plain lines.

use std::cell::RefCell;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor, Helper};

use super::{COMMANDS, Repl};
use crate::error::{self, Result};

pub(super) enum Input<'a> {
    Terminal(Box<Editor<Assistant<'a>, FileHistory>>),
    Lines(&'a RefCell<Repl>),
}

impl<'a> Input<'a> {
    pub fn open(repl: &'a RefCell<Repl>) -> Result<Input<'a>> {
        if !io::stdin().is_terminal() {
            return Ok(Input::Lines(repl));
        }
        let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true);
        let mut editor =
            config.max_history_size(1000).and_then(|it| Editor::with_config(it.build())).map_err(failed)?;
        editor.set_helper(Some(Assistant(repl)));
        // The first session has no history, and none is worth refusing to start for.
        history_path().map(|path| editor.load_history(&path));
        Ok(Input::Terminal(editor.into()))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Input::Terminal(_))
    }

    /// `None` at the end.
    pub fn next(&mut self) -> Result<Option<String>> {
        match self {
            Input::Lines(repl) => next_lines(&repl.borrow()).map_err(error::io("read", "standard input")),
            Input::Terminal(editor) => match editor.readline("> ") {
                Ok(text) => {
                    history_path().map(|path| editor.append_history(&path));
                    Ok(Some(text))
                }
                Err(ReadlineError::Interrupted) => self.next(),
                Err(ReadlineError::Eof) => Ok(None),
                Err(error) => Err(failed(error)),
            },
        }
    }
}

fn failed(error: ReadlineError) -> error::Error {
    error::io("read", "the terminal")(io::Error::other(error))
}

fn history_path() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("rpcc");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

/// Lines up to the end of an input. A script may have empty lines inside a block, so none ends an input here.
fn next_lines(repl: &Repl) -> io::Result<Option<String>> {
    let (mut stdin, mut text) = (io::stdin().lock(), String::new());
    let indentation = |line: &[u8]| line.iter().take_while(|byte| b" \t".contains(byte)).count();
    loop {
        let mut line = Vec::new();
        if (&mut stdin).take((repl.max_bytes as u64).saturating_add(1)).read_until(b'\n', &mut line)? == 0 {
            return Ok(Some(text).filter(|text| !text.is_empty()));
        }
        if text.len() + line.len() > repl.max_bytes {
            return Err(io::Error::other("an input is too long (the limit is set by --max-source-bytes)"));
        }
        let line = String::from_utf8(line).map_err(|_| io::Error::other("it is not UTF-8"))?;
        if text.is_empty() && line.trim().is_empty() {
            continue;
        }
        text += if text.is_empty() { line.trim_start_matches('\u{feff}') } else { &line };
        if !repl.is_unfinished(&text)
            && (text.trim_end().ends_with(';')
                || indentation(&peek(&mut stdin)) <= indentation(text.as_bytes()))
        {
            return Ok(Some(text));
        }
    }
}

/// What has arrived of the next lines. It does not wait, since the writer may itself be waiting for an answer.
fn peek(stdin: &mut io::StdinLock<'_>) -> Vec<u8> {
    rustix::io::ioctl_fionbio(io::stdin(), true).ok();
    let ahead = stdin.fill_buf().map(<[u8]>::to_vec).unwrap_or_default();
    rustix::io::ioctl_fionbio(io::stdin(), false).ok();
    ahead
}

pub(super) struct Assistant<'a>(&'a RefCell<Repl>);

impl Completer for Assistant<'_> {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..cursor];
        if before.starts_with(':') && !before.contains(' ') {
            return Ok((
                0,
                COMMANDS.into_iter().filter(|it| it.starts_with(before)).map(str::to_owned).collect(),
            ));
        }
        let continues_name = |character: char| character.is_alphanumeric() || matches!(character, '_' | '\'');
        let start = before.trim_end_matches(continues_name).len();
        let owner = &before[before.trim_end_matches(|it| continues_name(it) || it == '.').len()..start];
        let Repl { source, project, .. } = &mut *self.0.borrow_mut();
        let names = source.names_after(owner, project).into_iter();
        Ok((start, names.filter(|name| name.starts_with(&before[start..])).collect()))
    }
}

impl Validator for Assistant<'_> {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let goes_on = !context.input().ends_with('\n') && self.0.borrow().is_unfinished(context.input());
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Hinter for Assistant<'_> {
    type Hint = String;
}

impl Highlighter for Assistant<'_> {}

impl Helper for Assistant<'_> {}
