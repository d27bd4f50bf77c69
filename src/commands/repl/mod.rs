//! `rpcc repl`: checks each input against those before it, and runs it in the evaluator.

mod input;

use std::cell::RefCell;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rpcc_eval::{Ending, RealHost};
use rpcc_frontend::session::{Checked, Session};
use rpcc_frontend::{Diagnostic, report};
use rpcc_project::{Policy, Project};

use self::input::Input;
use crate::error::{self, Error, Result};
use crate::settings::SourceLimits;
use crate::{pipeline, project, terminal};

const COMMANDS: [&str; 6] = [":type", ":server", ":trace", ":reload", ":help", ":quit"];

const HELP: &str = "\
Type a definition, an import or an expression. The last expression's value is `it`.

  :type EXPR     show the type, and run nothing
  :server EXPR   evaluate on the server, where stores can be named
  :trace         show the messages between the tiers, or stop showing them
  :reload        read the files again, and forget all inputs and all state
  :help          show this
  :quit          leave, as Ctrl-D does

An input that is not complete goes on in the next line, up to an empty one. Tab completes a name, and Ctrl-C interrupts.
";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Args {
    /// A file whose names are all in scope; its `main` runs only if it is named
    file: Option<PathBuf>,
    /// Wrap a function that runs at the wrong location, in place of rejecting it
    #[arg(long)]
    coerce: bool,
    #[command(flatten)]
    limits: SourceLimits,
}

struct Repl {
    project: Project<'static>,
    source: Session,
    values: rpcc_eval::Session,
    inputs: usize,
    max_bytes: usize,
    traces: bool,
    interrupt: Arc<AtomicBool>,
    /// The status with which to leave, once an input has asked for that.
    exit: Option<u8>,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let interrupt = Arc::new(AtomicBool::new(false));
    let repl = RefCell::new(Repl::start(args, interrupt.clone())?);
    let mut input = Input::open(&repl)?;
    if input.is_terminal() {
        signal_hook::flag::register(signal_hook::consts::SIGINT, interrupt)
            .map_err(error::io("catch", "signals"))?;
        terminal::output(concat!("rpcc ", env!("CARGO_PKG_VERSION"), ". Type :help for help.\n"))?;
    }
    let mut has_failed = false;
    while repl.borrow().exit.is_none()
        && let Some(text) = input.next()?
    {
        let done = repl.borrow_mut().obey(args, &text);
        has_failed |= done.map_err(|error| error.report()).is_err();
    }
    // A person has seen each error, but a script has only the status.
    let status = repl.borrow().exit.unwrap_or((has_failed && !input.is_terminal()).into());
    Ok(status.into())
}

/// The command, which is empty for plain code, and the rest. A command may be cut short, as in `:t`.
fn split_command(text: &str) -> (&str, &str) {
    if !text.trim_start().starts_with(':') {
        return ("", text);
    }
    let (word, rest) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
    (COMMANDS.into_iter().find(|command| word.len() > 1 && command.starts_with(word)).unwrap_or(word), rest)
}

impl Repl {
    fn start(args: &Args, interrupt: Arc<AtomicBool>) -> Result<Repl> {
        let options = args.limits.options(args.coerce);
        let (main, limit) = (args.file.clone().unwrap_or_default(), options.max_source_bytes);
        let root = match args.file {
            Some(_) => rpcc_project::root_of(&main).into(),
            None => rpcc_project::enclosing_project().unwrap_or_default(),
        };
        let mut repl = Repl {
            project: Project::on_disk(project::resolver(Policy::Fetch).resolve(&root)?, limit),
            source: Session::new(options),
            values: rpcc_eval::Session::default(),
            inputs: 0,
            max_bytes: limit,
            traces: false,
            interrupt,
            exit: None,
        };
        let bytes = match args.file {
            Some(_) => rpcc_project::read(&main, limit).map_err(error::io("read", &main))?,
            None => Vec::new(),
        };
        let checked = repl.source.load(&main.display().to_string(), &bytes, &mut repl.project);
        let options = repl.accept(&checked)?;
        repl.evaluate(&checked, options).map(|()| repl)
    }

    fn obey(&mut self, args: &Args, text: &str) -> Result<()> {
        self.interrupt.store(false, Ordering::Relaxed);
        match split_command(text) {
            ("", code) => return self.enter(code, true),
            (command @ (":type" | ":server"), "") => {
                return Err(Error::Repl(format!("`{command}` needs an expression")));
            }
            (":type", code) => return self.show_type(code),
            // The warnings would be about the function around the code, which the user has not written.
            (":server", code) => return self.enter(&format!("(\\server: (). {code}\n) ()"), false),
            (":trace", "") => self.traces = !self.traces,
            (":reload", "") => {
                *self = Repl { traces: self.traces, ..Repl::start(args, self.interrupt.clone())? }
            }
            (":help", "") => terminal::output(HELP)?,
            (":quit", "") => self.exit = Some(0),
            _ => return Err(Error::Repl(format!("`{}` is no command; `:help` lists them", text.trim()))),
        }
        Ok(())
    }

    fn check(&mut self, code: &str) -> Checked {
        self.inputs += 1;
        self.source.add(format!("<input {}>", self.inputs), code, &mut self.project)
    }

    fn show_type(&mut self, code: &str) -> Result<()> {
        let before = self.source.clone();
        let checked = self.check(code);
        let shown = match &checked.result_type {
            Some(ty) => terminal::output(&format!("{} : {ty}\n", code.trim_end_matches(';'))),
            None if checked.program.is_some() => Err(Error::Repl("`:type` needs an expression".to_owned())),
            None => {
                self.show(&checked.diagnostics);
                Err(Error::Reported)
            }
        };
        self.source = before;
        shown
    }

    fn enter(&mut self, code: &str, warns: bool) -> Result<()> {
        let before = self.source.clone();
        let mut checked = self.check(code);
        checked.diagnostics.retain(|_| warns || checked.program.is_none());
        let options = self.accept(&checked).inspect_err(|_| self.source = before)?;
        self.evaluate(&checked, options).inspect_err(|_| self.source.retract())
    }

    /// Shows the diagnostics, and refuses what `rpcc check` would.
    fn accept(&self, checked: &Checked) -> Result<rpcc_eval::Options> {
        self.show(&checked.diagnostics);
        let analysed =
            pipeline::analyse(checked.program.as_ref().ok_or(Error::Reported)?).map_err(|errors| {
                self.show(&errors);
                Error::Reported
            })?;
        Ok(rpcc_eval::Options {
            trace: self.traces,
            unsealed: analysed.unsealed_lambdas(),
            ..Default::default()
        })
    }

    fn evaluate(&mut self, checked: &Checked, options: rpcc_eval::Options) -> Result<()> {
        let program = checked.program.as_ref().ok_or(Error::Reported)?;
        let mut host = RealHost::new(Vec::new());
        let (result, traffic) = self.values.run(program, &mut host, options, &self.interrupt);
        host.finish().map_err(error::io("write to", "standard output"))?;
        let value = result.or_else(|ending| match ending {
            Ending::Failed(failure) | Ending::Stuck(failure) => {
                let position =
                    failure.span.map(|span| format!("\n  at {}", self.source.sources.position(span)));
                Err(Error::Repl(failure.message + &position.unwrap_or_default()))
            }
            Ending::OutOfFuel => Err(Error::Repl("interrupted".to_owned())),
            Ending::Finished | Ending::Exited(_) => {
                self.exit = Some(ending.status());
                Ok(None)
            }
        })?;
        let result = value.zip(checked.result_type.clone());
        let lines = checked.definitions.iter().chain(&result).map(|(left, ty)| format!("{left} : {ty}"));
        let text = lines.collect::<Vec<_>>().join("\n");
        match traffic.round_trips {
            _ if text.is_empty() || self.exit.is_some() => Ok(()),
            0 => terminal::output(&format!("{text}\n")),
            1 => terminal::output(&format!("{text}  (1 round trip)\n")),
            count => terminal::output(&format!("{text}  ({count} round trips)\n")),
        }
    }

    fn show(&self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            terminal::note(report::render(&self.source.sources, diagnostic, terminal::wants_colour()));
        }
    }

    fn is_unfinished(&self, text: &str) -> bool {
        self.source.is_unfinished(split_command(text).1)
    }
}
