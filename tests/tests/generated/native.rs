//! Compiled programs against the evaluator.

use std::path::Path;
use std::process::Command;

use rpcc_generate::{Program, SERVER_LITERAL};
use rpcc_mono::Dispatch;
use rpcc_tests::{Seen, rpcc, run, succeed};

use crate::sample::{Fault, Traits, hold, save};
use crate::stages::{Behaviour, Run, Verdict, analyse, check, informed_reference};

const ATTEMPTS: usize = 150;

/// Their lengths, and the number of dispatch modes, share no factor, so a run of seeds meets every combination.
const CONTINUATIONS: [&str; 3] = ["stateless", "stateful", "mixed"];
const OPTIMISATION: [&str; 5] = ["-O1", "-O1", "-O0", "-O1", "-O0"];
const STRESS: [&str; 7] = ["0", "1", "0", "1", "0", "1", "0"];

/// How to build and run a program.
#[derive(Clone, Copy)]
struct Mode(usize);

impl Mode {
    fn of(self, options: &[&'static str]) -> &'static str {
        options[self.0 % options.len()]
    }

    fn dispatch(self) -> Dispatch {
        Dispatch::ALL[self.0 % Dispatch::ALL.len()]
    }

    fn command(self, verb: &str, program: &Program, folder: &Path) -> Command {
        let mut command = rpcc!();
        command.arg(verb).arg(save(program, folder)).args(["--max-instances", "10000", "--verify"]);
        command.args(["--dispatch", self.dispatch().name(), self.of(&OPTIMISATION)]);
        if verb == "run" {
            command.args(["--continuations", self.of(&CONTINUATIONS)]);
        }
        command.env("RPCC_GC_STRESS", self.of(&STRESS)).env("RPCC_STATS", "1");
        command
    }

    fn name(self) -> String {
        format!(
            "{} {} {}, stress {}",
            self.dispatch().name(),
            self.of(&CONTINUATIONS),
            self.of(&OPTIMISATION),
            self.of(&STRESS)
        )
    }
}

/// What the server has printed, without its log, and the rest. Its lines can come in the middle of the client's.
fn separate(stderr: &str) -> (String, String) {
    let mut pieces = stderr.split("[server] ");
    let (mut server, mut client) = (String::new(), pieces.next().unwrap_or_default().to_owned());
    for (line, rest) in pieces.filter_map(|piece| piece.split_once('\n')) {
        server.extend((!line.starts_with("fault=")).then(|| format!("{line}\n")));
        client += rest;
    }
    (server, client)
}

fn agrees(program: &Program, expected: &Run, mode: Mode) -> Result<(), Fault> {
    let folder = tempfile::tempdir().unwrap();
    let mut seen = run(&mut mode.command("run", program, folder.path()), b"");
    let server_output;
    (server_output, seen.stderr) = separate(&seen.stderr);
    let (round_trips, Seen { status, stdout, stderr }) = (seen.round_trips(), seen);
    let claim = format!("native code agrees with the evaluator ({})", mode.name());
    let Some(round_trips) = round_trips else {
        let evidence =
            stderr.lines().skip_while(|line| !line.starts_with("error") && !line.contains("panicked"));
        let evidence = format!("status {status:?}\n{}", evidence.collect::<Vec<_>>().join("\n"));
        return Err(Fault::new(format!("{claim}: it runs"), evidence));
    };
    let failure = stderr.lines().find_map(|line| line.strip_prefix("error: ")).filter(|_| status == Some(1));
    let failure = failure.map(str::to_owned).or((status != Some(0)).then(|| format!("status {status:?}")));
    expected.expect(&claim, &Behaviour { output: stdout, server_output, failure })?;
    expected.expect_round_trips(&claim, round_trips)
}

/// Holds a property of the programs that the compiler accepts in this mode, and that end.
fn if_accepted(
    program: &Program,
    mode: Mode,
    property: impl FnOnce(&Run) -> Result<Traits, Fault>,
) -> Result<Traits, Fault> {
    let core = check(program)?;
    match analyse(&core, mode.dispatch())? {
        Verdict::Accepted(analysed) => match informed_reference(&core, &analysed)? {
            Some(expected) => property(&expected),
            None => Ok(vec!["did not end"]),
        },
        other => Ok(vec![other.name()]),
    }
}

#[test]
fn executables_agree_with_the_evaluator() {
    let tally = hold(0..32, ATTEMPTS, |program, seed| {
        let mode = Mode(seed as usize);
        if_accepted(program, mode, |expected| agrees(program, expected, mode).map(|()| expected.traits()))
    });
    tally.expect("ended", 80);
}

#[test]
fn the_client_executable_lacks_the_literals_of_the_server() {
    let tally = hold(100..106, ATTEMPTS, |program, seed| {
        let (mode, folder) = (Mode(seed as usize), tempfile::tempdir().unwrap());
        if_accepted(program, mode, |_| {
            succeed(mode.command("build", program, folder.path()).arg("-o").arg(folder.path()));
            let has_literal = |tier: &str| {
                String::from_utf8_lossy(&std::fs::read(folder.path().join(tier)).unwrap())
                    .contains(SERVER_LITERAL)
            };
            if has_literal("client") {
                return Err(Fault::new(
                    format!("the client lacks the server's literal ({})", mode.name()),
                    "",
                ));
            }
            Ok(if has_literal("server") { vec!["had one in the server"] } else { Vec::new() })
        })
    });
    tally.expect("had one in the server", 50);
}
