//! The compiler's first stages and the evaluator, with whatever goes wrong in them as a [`Fault`].

use std::io;

use rpcc_eval::{Ending, Host, MemoryHost, Outcome, Traffic};
use rpcc_frontend::{Loaded, Loader, Options, core, report};
use rpcc_generate::Program;
use rpcc_mono::{Dispatch, ir};
use rpcc_slice::Analysed;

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
    fn load(&mut self, _: Option<&str>, path: &str) -> io::Result<Loaded> {
        let text = self.0.ok_or(io::ErrorKind::NotFound)?;
        Ok(Loaded { path: path.to_owned(), bytes: text.into(), package: None })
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

/// A run of the core that is to be compared only with others of the core.
pub fn reference(program: &core::Program) -> Result<Option<Run>, Fault> {
    evaluate(FUEL, |host, options| rpcc_eval::run_core(program, host, options))
}

/// The run that compiled code must agree with. It is told which instances of polymorphic values the server can make.
pub fn informed_reference(program: &core::Program, analysed: &Analysed) -> Result<Option<Run>, Fault> {
    evaluate(FUEL, |host, options| rpcc_eval::run_core(program, host, informed(analysed, options)))
}

pub fn informed(analysed: &Analysed, options: rpcc_eval::Options) -> rpcc_eval::Options {
    rpcc_eval::Options { unsealed: analysed.unsealed_lambdas(), ..options }
}

/// `None` if there would be too many instances, which nested abstractions can rightly cause.
pub fn monomorphize(core: &core::Program, dispatch: Dispatch) -> Result<Option<ir::Program>, Fault> {
    let name = dispatch.name();
    let mono = match rpcc_mono::monomorphize(core, rpcc_mono::Options { dispatch, max_instances: 10_000 }) {
        Ok(mono) => mono,
        Err(rpcc_mono::Error::TooManyInstances { .. }) => return Ok(None),
        Err(error) => return Err(Fault::new(format!("{name} accepts the program"), format!("{error:?}"))),
    };
    rpcc_mono::verify(&mono).map_err(|error| Fault::new(format!("{name} keeps the types"), error))?;
    Ok(Some(mono))
}

/// What the compiler may say of a well-typed program.
pub enum Verdict {
    Accepted(Box<Analysed>),
    TooLarge,
    /// It would let a client reach what is the server's.
    Unsafe,
}

impl Verdict {
    pub fn name(&self) -> &'static str {
        match self {
            Verdict::Accepted(_) => "were accepted",
            Verdict::TooLarge => "passed the limit of instances",
            Verdict::Unsafe => "were refused at the boundary",
        }
    }
}

pub fn verdict(mono: ir::Program) -> Result<Verdict, Fault> {
    match rpcc_slice::analyse(mono) {
        Ok(analysed) => Ok(Verdict::Accepted(Box::new(analysed))),
        Err(errors) if errors.iter().all(|error| matches!(error, rpcc_slice::Error::HostEntry { .. })) => {
            Ok(Verdict::Unsafe)
        }
        Err(errors) => Err(Fault::new("no program is refused for its types", format!("{errors:?}"))),
    }
}

pub fn analyse(core: &core::Program, dispatch: Dispatch) -> Result<Verdict, Fault> {
    monomorphize(core, dispatch)?.map_or(Ok(Verdict::TooLarge), verdict)
}

impl Run {
    /// Another run that must end. It gets more fuel, since it may take more steps.
    pub fn again(
        &self,
        claim: &str,
        run: impl FnOnce(&mut dyn Host, rpcc_eval::Options) -> Outcome,
    ) -> Result<Run, Fault> {
        evaluate(10 * FUEL, run)?.ok_or_else(|| Fault::new(claim, "it does not end"))
    }

    /// Holds if the other run behaves as this one, with as many messages.
    pub fn agrees(
        &self,
        claim: &str,
        run: impl FnOnce(&mut dyn Host, rpcc_eval::Options) -> Outcome,
    ) -> Result<(), Fault> {
        let other = self.again(claim, run)?;
        self.expect(claim, &other.behaviour)?;
        self.expect_round_trips(claim, other.outcome.traffic.round_trips)
    }

    pub fn expect_round_trips(&self, claim: &str, found: u64) -> Result<(), Fault> {
        let expected = self.outcome.traffic.round_trips;
        if found == expected {
            return Ok(());
        }
        Err(Fault::new(format!("{claim}: round trips"), format!("expected {expected}, found {found}")))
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
