//! `--web`: what the server offers, and what its script does under Node and in Chromium.

mod browser;
mod files;
mod node;
mod outbound;

use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Stdio};

use rpcc_tests::rpcc;

/// `rpcc run --web`, until it is dropped. Its server ends with it.
struct Served {
    rpcc: Child,
    /// That of the page.
    address: String,
}

impl Served {
    /// The error is what the compiler has said.
    fn start(program: &Path, flags: &[&str]) -> Result<Served, String> {
        let mut errors = tempfile::NamedTempFile::new().unwrap();
        let mut command = rpcc!();
        command
            .args(["run", "--web"])
            .arg(program)
            .args(flags)
            .current_dir(program.parent().unwrap())
            .stdout(Stdio::piped())
            .stderr(errors.reopen().unwrap());
        let mut served = Served { rpcc: command.spawn().unwrap(), address: String::new() };
        match BufReader::new(served.rpcc.stdout.take().unwrap()).lines().next() {
            Some(line) => served.address = line.unwrap(),
            None => {
                let mut said = String::new();
                errors.read_to_string(&mut said).unwrap();
                return Err(said);
            }
        }
        Ok(served)
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.rpcc.kill().unwrap();
        self.rpcc.wait().unwrap();
    }
}
