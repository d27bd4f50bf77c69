//! The properties that need no executable.

use rpcc_frontend::core;
use rpcc_ir::{Callee, Function};
use rpcc_mono::Dispatch;
use rpcc_slice::Analysed;

use crate::sample::{Fault, Traits, hold};
use crate::stages::{
    Run, Verdict, check, check_text, informed, informed_reference, monomorphize, reference, verdict,
};

const ATTEMPTS: usize = 600;

#[test]
fn the_theorems_hold() {
    let tally = hold(0..80, ATTEMPTS, |program, _| {
        let core = check(program)?;
        let run = reference(&core)?;
        run.iter().try_for_each(main_has_its_type)?;
        printed_core_means_the_same(&core, run.as_ref())?;
        let traits = every_mode_keeps_types_and_meaning(&core)?;
        Ok(run.iter().flat_map(Run::traits).chain(traits).collect())
    });
    tally.expect("ended", 95);
    tally.expect("made a req", 60);
    tally.expect("made a nested call", 40);
    tally.expect("were accepted", 85);
    tally.expect("have a gen under dynamic", 15);
}

fn main_has_its_type(run: &Run) -> Result<(), Fault> {
    match (run.outcome.main_has_its_type(), &run.behaviour.failure) {
        (Some(true), _) | (None, Some(_)) => Ok(()),
        _ => Err(Fault::new("the value of main has its type", format!("{:?}", run.outcome.main()))),
    }
}

fn printed_core_means_the_same(core: &core::Program, run: Option<&Run>) -> Result<(), Fault> {
    let reread = check_text("printed core checks again", &core::print(core), None)?;
    let Some(run) = run else { return Ok(()) };
    let claim = "printed core means the same";
    run.expect(
        claim,
        &run.again(claim, |host, options| rpcc_eval::run_core(&reread, host, options))?.behaviour,
    )
}

fn every_mode_keeps_types_and_meaning(core: &core::Program) -> Result<Traits, Fault> {
    let (mut run, mut traits, mut verdicts) = (None, Traits::new(), Vec::new());
    for dispatch in Dispatch::ALL {
        let Some(mono) = monomorphize(core, dispatch)? else {
            return Ok(vec![Verdict::TooLarge.name()]);
        };
        let verdict = verdict(mono)?;
        if let Verdict::Accepted(analysed) = &verdict {
            if verdicts.is_empty() {
                run = informed_reference(core, analysed)?;
            }
            if let Some(run) = &run {
                run.agrees(&format!("{} keeps the meaning", dispatch.name()), |host, options| {
                    rpcc_eval::run_mono(analysed.program(), host, informed(analysed, options))
                })?;
            }
            traits.extend(slices(analysed, dispatch)?);
        }
        verdicts.push(verdict.name());
    }
    if verdicts.iter().any(|verdict| *verdict != verdicts[0]) {
        return Err(Fault::new("every mode accepts the same programs", format!("{verdicts:?}")));
    }
    traits.push(verdicts[0]);
    Ok(traits)
}

fn slices(analysed: &Analysed, dispatch: Dispatch) -> Result<Traits, Fault> {
    let (name, sliced) = (dispatch.name(), analysed.slice(&|span| format!("{span:?}")));
    rpcc_ir::verify(&sliced).map_err(|error| Fault::new(format!("{name} slices correctly"), error))?;
    let functions = sliced.client.functions.values().chain(sliced.server.functions.values());
    let has_gen = functions.flat_map(Function::calls).any(|call| matches!(call.callee, Callee::Gen { .. }));
    match dispatch {
        Dispatch::Mono | Dispatch::MonoEager if has_gen => Err(Fault::new("static modes have no gen", name)),
        Dispatch::Dynamic if has_gen => Ok(vec!["have a gen under dynamic"]),
        _ => Ok(Vec::new()),
    }
}
