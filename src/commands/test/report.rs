//! The results of tests, as text or as JSON, on standard output.

use std::process::ExitCode;
use std::time::Duration;

use serde_json::json;

use super::Test;
use super::process::Outcome;
use crate::error::Result;
use crate::settings::MessageFormat;
use crate::terminal;

pub struct Report {
    format: MessageFormat,
    shows_all_output: bool,
    passed: usize,
    failed: usize,
}

impl Report {
    pub fn new(format: MessageFormat, shows_all_output: bool) -> Report {
        Report { format, shows_all_output, passed: 0, failed: 0 }
    }

    pub fn add(&mut self, test: &Test, outcome: &Outcome) -> Result<()> {
        *(if outcome.failure.is_some() { &mut self.failed } else { &mut self.passed }) += 1;
        terminal::output(&match self.format {
            MessageFormat::Human => self.text(test, outcome),
            MessageFormat::Json => object(test, outcome).to_string() + "\n",
        })
    }

    fn text(&self, test: &Test, Outcome { failure, output, .. }: &Outcome) -> String {
        let title = printable(&test.title());
        let indented = |mark: &str, text: &str| -> String {
            text.lines().map(|line| format!("      {mark}{}\n", printable(line))).collect()
        };
        let output =
            if failure.is_some() || self.shows_all_output { indented("| ", output) } else { "".into() };
        let Some(failure) = failure else { return format!("{}    {title}\n{output}", paint("ok", GREEN)) };
        let place = failure.position.as_ref().map(|position| format!("at {position}")).unwrap_or_default();
        let details = indented("", &failure.message) + &indented("", &place);
        format!("{}  {title} ({})\n{details}{output}", paint("FAIL", RED), test.position)
    }

    pub fn finish(self, left_out: usize, time: Duration) -> Result<ExitCode> {
        let (passed, failed, seconds) = (self.passed, self.failed, time.as_secs_f64());
        let totals = match self.format {
            MessageFormat::Human => {
                let rest = if left_out > 0 { format!(", {left_out} filtered out") } else { String::new() };
                format!("\n{passed} passed, {failed} failed{rest} ({seconds:.1} s)")
            }
            MessageFormat::Json => json!({
                "type": "summary", "passed": passed, "failed": failed, "filtered_out": left_out, "seconds": seconds,
            })
            .to_string(),
        };
        terminal::output(&(totals + "\n"))?;
        Ok(ExitCode::from(u8::from(failed > 0)))
    }
}

fn object(test: &Test, Outcome { failure, output, time }: &Outcome) -> serde_json::Value {
    json!({
        "type": "test",
        "name": test.name,
        "module": test.module,
        "position": test.position,
        "status": if failure.is_some() { "failed" } else { "passed" },
        "failure": failure.as_ref().map(|it| json!({ "message": it.message, "position": it.position })),
        "output": output,
        "seconds": time.as_secs_f64(),
    })
}

const GREEN: u8 = 32;
const RED: u8 = 31;

fn paint(word: &str, colour: u8) -> String {
    let is_plain = anstream::AutoStream::choice(&std::io::stdout()) == anstream::ColorChoice::Never;
    if is_plain { word.to_owned() } else { format!("\x1b[1;{colour}m{word}\x1b[0m") }
}

/// A control character in a name or a message must not start a line of its own, or steer the terminal.
fn printable(text: &str) -> String {
    let escaped = |character: char| match character {
        '\t' => character.to_string(),
        _ if character.is_control() => character.escape_default().to_string(),
        _ => character.to_string(),
    };
    text.chars().map(escaped).collect()
}
