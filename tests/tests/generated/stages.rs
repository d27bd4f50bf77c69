//! The compiler's first stages and the evaluator, with whatever goes wrong in them as a [`Fault`].

use std::io;

use rpcc_eval::{Ending, Host, MemoryHost, Outcome, Traffic};
use rpcc_frontend::{Loader, Options, core, report};
use rpcc_generate::Program;

use crate::sample::{Fault, Traits};

/// A program that enters more functions than this is taken not to end.
const FUEL: u64 = 200_000;

/// All that a user can see of a run.
#[derive(Debug, PartialEq)]
pub struct Behaviour {
    pub output: String,
    pub server_output: String,
    pub failure: Option<String>,
}

pub struct Run {
    pub behaviour: Behaviour,
    pub outcome: Outcome,
}

struct Module<'a>(Option<&'a str>);

impl Loader for Module<'_> {
    fn load(&mut self, path: &str) -> io::Result<(String, Vec<u8>)> {
        self.0.map(|text| (path.to_owned(), text.into())).ok_or(io::ErrorKind::NotFound.into())
    }
}

pub fn check_text(claim: &str, main: &str, module: Option<&str>) -> Result<core::Program, Fault> {
    let checked = rpcc_frontend::check("main.rl", main.as_bytes(), &mut Module(module), &Options::default());
    let program = checked.program.ok_or_else(|| {
        let reports =
            checked.diagnostics.iter().map(|diagnostic| report::render(&checked.sources, diagnostic, false));
        Fault::new(claim, reports.filter(|text| text.starts_with("error")).collect::<String>())
    })?;
    core::verify(&program).map_err(|error| Fault::new("the core passes its verifier", error))?;
    Ok(program)
}

pub fn check(program: &Program) -> Result<core::Program, Fault> {
    check_text("the checker accepts a well-typed program", &program.main, program.module.as_deref())
}

/// `None` if the fuel runs out.
pub fn evaluate(
    fuel: u64,
    run: impl FnOnce(&mut dyn Host, rpcc_eval::Options) -> Outcome,
) -> Result<Option<Run>, Fault> {
    let mut host = MemoryHost::default();
    let outcome = run(&mut host, rpcc_eval::Options { fuel: Some(fuel), ..rpcc_eval::Options::default() });
    let failure = match &outcome.ending {
        Ending::OutOfFuel => return Ok(None),
        Ending::Stuck(reason) => return Err(Fault::new("evaluation is never stuck", format!("{reason:?}"))),
        Ending::Failed(failure) => Some(failure.message.clone()),
        Ending::Finished | Ending::Exited(_) => None,
    };
    Ok(Some(Run {
        behaviour: Behaviour { output: host.output, server_output: host.server_output, failure },
        outcome,
    }))
}

/// The run that every other must agree with.
pub fn reference(program: &core::Program) -> Result<Option<Run>, Fault> {
    evaluate(FUEL, |host, options| rpcc_eval::run_core(program, host, options))
}

impl Run {
    /// Holds if the other run ends and behaves as this one. It gets more fuel, since it may take more steps.
    pub fn agrees(
        &self,
        claim: &str,
        run: impl FnOnce(&mut dyn Host, rpcc_eval::Options) -> Outcome,
    ) -> Result<(), Fault> {
        let other = evaluate(10 * FUEL, run)?.ok_or_else(|| Fault::new(claim, "it does not end"))?;
        self.expect(claim, &other.behaviour)
    }

    pub fn expect(&self, claim: &str, found: &Behaviour) -> Result<(), Fault> {
        if *found == self.behaviour {
            return Ok(());
        }
        Err(Fault::new(claim, format!("expected {:#?}\nfound {found:#?}", self.behaviour)))
    }

    pub fn traits(&self) -> Traits {
        let Traffic { reqs, calls, .. } = self.outcome.traffic;
        let traits = [
            ("ended", true),
            ("made a req", reqs > 0),
            ("made a nested call", calls > 0),
            ("failed", self.behaviour.failure.is_some()),
        ];
        traits.into_iter().filter_map(|(name, holds)| holds.then_some(name)).collect()
    }
}
