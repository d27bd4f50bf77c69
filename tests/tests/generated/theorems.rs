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
fn a_well_typed_program_is_never_stuck_and_its_value_has_its_type() {
    let tally = hold(0..200, ATTEMPTS, |program, _| {
        let Some(run) = reference(&check(program)?)? else { return Ok(Vec::new()) };
        match (run.outcome.main_has_its_type(), &run.behaviour.failure) {
            (Some(true), _) | (None, Some(_)) => Ok(run.traits()),
            _ => Err(Fault::new("the value of main has its type", format!("{:?}", run.outcome.main()))),
        }
    });
    tally.expect("ended", 95);
    tally.expect("made a req", 60);
    tally.expect("made a nested call", 40);
}

#[test]
fn printed_core_checks_again_and_means_the_same() {
    let tally = hold(0..100, ATTEMPTS, |program, _| {
        let original = check(program)?;
        let reread = check_text("printed core checks again", &core::print(&original), None)?;
        let Some(run) = reference(&original)? else { return Ok(Vec::new()) };
        let claim = "printed core means the same";
        run.expect(
            claim,
            &run.again(claim, |host, options| rpcc_eval::run_core(&reread, host, options))?.behaviour,
        )?;
        Ok(run.traits())
    });
    tally.expect("ended", 95);
}

#[test]
fn monomorphization_and_slicing_keep_types_and_meaning_in_every_mode() {
    let tally = hold(0..60, ATTEMPTS, |program, _| {
        let core = check(program)?;
        let (mut run, mut traits, mut verdicts) = (None, Traits::new(), Vec::new());
        for dispatch in Dispatch::ALL {
            let Some(mono) = monomorphize(&core, dispatch)? else {
                return Ok(vec![Verdict::TooLarge.name()]);
            };
            let verdict = verdict(mono)?;
            if let Verdict::Accepted(analysed) = &verdict {
                if verdicts.is_empty() {
                    run = informed_reference(&core, analysed)?;
                    traits.extend(run.iter().flat_map(Run::traits));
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
    });
    tally.expect("ended", 90);
    tally.expect("were accepted", 85);
    tally.expect("have a gen under dynamic", 15);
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
