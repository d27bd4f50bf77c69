//! Compiled programs against the evaluator.

use std::path::Path;
use std::process::Command;

use rpcc_generate::Program;
use rpcc_tests::{Seen, rpcc, run};

use crate::sample::{Fault, Traits, hold, save};
use crate::stages::{Behaviour, Run, check, reference};

const ATTEMPTS: usize = 150;

/// Their lengths share no factor, so a run of seeds meets every combination.
const DISPATCH: [&str; 4] = ["selective", "dynamic", "mono", "mono-eager"];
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

    fn command(self, program: &Program, folder: &Path) -> Command {
        let mut command = rpcc!();
        command.arg("run").arg(save(program, folder)).args(["--max-instances", "10000", "--verify"]);
        command.args([
            "--dispatch",
            self.of(&DISPATCH),
            "--continuations",
            self.of(&CONTINUATIONS),
            self.of(&OPTIMISATION),
        ]);
        command.env("RPCC_GC_STRESS", self.of(&STRESS)).env("RPCC_STATS", "1");
        command
    }

    fn name(self) -> String {
        format!(
            "{} {} {}, stress {}",
            self.of(&DISPATCH),
            self.of(&CONTINUATIONS),
            self.of(&OPTIMISATION),
            self.of(&STRESS)
        )
    }
}

/// Whether the compiler has refused the program for one of its documented limits.
fn is_past_a_limit(stderr: &str) -> bool {
    ["past the limit of", "ever larger types"].iter().any(|words| stderr.contains(words))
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

/// The number of round trips, unless the program is past a limit.
fn agrees(program: &Program, expected: &Run, mode: Mode) -> Result<Option<String>, Fault> {
    let folder = tempfile::tempdir().unwrap();
    let Seen { status, stdout, stderr } = run(&mut mode.command(program, folder.path()), b"");
    let (server_output, stderr) = separate(&stderr);
    let claim = format!("native code agrees with the evaluator ({})", mode.name());
    let Some((_, stats)) = stderr.split_once("round_trips=") else {
        let evidence =
            stderr.lines().skip_while(|line| !line.starts_with("error") && !line.contains("panicked"));
        let fault = Fault::new(
            format!("{claim}: it runs"),
            format!("status {status:?}\n{}", evidence.collect::<Vec<_>>().join("\n")),
        );
        return if is_past_a_limit(&stderr) { Ok(None) } else { Err(fault) };
    };
    let failure = stderr.lines().find_map(|line| line.strip_prefix("error: ")).filter(|_| status == Some(1));
    let failure = failure.map(str::to_owned).or((status != Some(0)).then(|| format!("status {status:?}")));
    expected.expect(&claim, &Behaviour { output: stdout, server_output, failure })?;
    Ok(stats.split(' ').next().map(str::to_owned))
}

fn agrees_in(program: &Program, modes: impl Iterator<Item = usize>) -> Result<Traits, Fault> {
    let Some(expected) = reference(&check(program)?)? else { return Ok(Vec::new()) };
    let trips: Option<Vec<String>> =
        modes.map(|mode| agrees(program, &expected, Mode(mode))).collect::<Result<_, _>>()?;
    match trips {
        None => Ok(vec!["were past a limit"]),
        Some(trips) if trips.iter().all(|count| *count == trips[0]) => Ok(expected.traits()),
        Some(trips) => Err(Fault::new("every mode makes as many round trips", format!("{trips:?}"))),
    }
}

#[test]
fn executables_agree_with_the_evaluator() {
    hold(0..24, ATTEMPTS, |program, seed| agrees_in(program, [seed as usize].into_iter()))
        .expect("ended", 85);
}

#[test]
fn every_mode_makes_as_many_round_trips() {
    hold(1000..1004, ATTEMPTS, |program, seed| agrees_in(program, (seed as usize..).take(DISPATCH.len())))
        .expect("ended", 75);
}
