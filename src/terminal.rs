//! Standard output and error. Colour follows the terminal and `NO_COLOR`, and a closed pipe is no fault.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use crate::error::{self, Result};

pub fn output(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(error::io("write to", "standard output")(error))
        }
        _ => Ok(()),
    }
}

pub fn wants_colour() -> bool {
    anstream::AutoStream::choice(&std::io::stderr()) != anstream::ColorChoice::Never
}

/// Writes to standard error, where a failure has nowhere to be reported.
pub fn note(text: impl Display) {
    let _ = write!(std::io::stderr(), "{text}");
}

pub fn error(message: impl Display) {
    let label = if wants_colour() { "\x1b[1;31merror\x1b[0m" } else { "error" };
    note(format_args!("{label}: {message}\n"));
}

/// Rows of cells as aligned columns: the first to the left, and the rest to the right. A short row's
/// last cell is a remark, which takes the room it needs.
pub fn table(rows: &[Vec<String>]) -> String {
    let columns = rows.first().map_or(0, Vec::len);
    let width = |column: usize| {
        let cells = rows.iter().filter(|row| column == 0 || row.len() == columns);
        cells.map(|row| row[column].chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..columns).map(width).collect();
    let line = |row: &Vec<String>| {
        let mut line = String::new();
        for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
            line += &if column == 0 { format!("{cell:width$}") } else { format!("  {cell:>width$}") };
        }
        line.trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
