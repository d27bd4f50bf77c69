//! The properties that need no executable.

use rpcc_frontend::core;
use rpcc_ir::{Callee, Function};
use rpcc_mono::{Dispatch, ir};

use crate::sample::{Fault, hold};
use crate::stages::{check, check_text, reference};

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
        run.agrees("printed core means the same", |host, limits| rpcc_eval::run_core(&reread, host, limits))?;
        Ok(run.traits())
    });
    tally.expect("ended", 95);
}

#[test]
fn monomorphization_keeps_types_and_meaning_in_every_mode() {
    let tally = hold(0..60, ATTEMPTS, |program, _| {
        let core = check(program)?;
        let run = reference(&core)?;
        for dispatch in Dispatch::ALL {
            let Some(mono) = monomorphize(&core, dispatch)? else {
                return Ok(vec!["passed the limit of instances"]);
            };
            let claim = format!("{} keeps the meaning", dispatch.name());
            run.iter().try_for_each(|run| {
                run.agrees(&claim, |host, limits| rpcc_eval::run_mono(&mono, host, limits))
            })?;
        }
        Ok(run.map(|run| run.traits()).unwrap_or_default())
    });
    tally.expect("ended", 95);
}

#[test]
fn both_sliced_halves_pass_their_verifier_in_every_mode() {
    let tally = hold(100..160, ATTEMPTS, |program, _| {
        let core = check(program)?;
        let (mut traits, mut verdicts) = (Vec::new(), Vec::new());
        for dispatch in Dispatch::ALL {
            let Some(mono) = monomorphize(&core, dispatch)? else {
                return Ok(vec!["passed the limit of instances"]);
            };
            let name = dispatch.name();
            let sliced = match rpcc_slice::analyse(mono) {
                Ok(analysed) => analysed.slice(&|span| format!("{span:?}")),
                // A program whose instances grow without end may not show or send such a value.
                Err(errors)
                    if errors.iter().all(|error| matches!(error, rpcc_slice::Error::Opaque { .. })) =>
                {
                    verdicts.push(false);
                    continue;
                }
                Err(errors) => {
                    return Err(Fault::new(format!("{name} slices the program"), format!("{errors:?}")));
                }
            };
            verdicts.push(true);
            rpcc_ir::verify(&sliced)
                .map_err(|error| Fault::new(format!("{name} slices correctly"), error))?;
            let functions = sliced.client.functions.values().chain(sliced.server.functions.values());
            let has_gen =
                functions.flat_map(Function::calls).any(|call| matches!(call.callee, Callee::Gen { .. }));
            match dispatch {
                Dispatch::Mono | Dispatch::MonoEager if has_gen => {
                    return Err(Fault::new("static modes have no gen", name));
                }
                Dispatch::Dynamic if has_gen => traits.push("have a gen under dynamic"),
                _ => {}
            }
        }
        if verdicts.contains(&true) && verdicts.contains(&false) {
            return Err(Fault::new("every mode accepts the same programs", format!("{verdicts:?}")));
        }
        traits.push(if verdicts[0] { "were sliced" } else { "were refused for endless instances" });
        Ok(traits)
    });
    tally.expect("were sliced", 85);
    tally.expect("have a gen under dynamic", 15);
}

/// `None` if there would be too many instances, which nested abstractions can rightly cause.
fn monomorphize(core: &core::Program, dispatch: Dispatch) -> Result<Option<ir::Program>, Fault> {
    let name = dispatch.name();
    let mono = match rpcc_mono::monomorphize(core, rpcc_mono::Options { dispatch, max_instances: 10_000 }) {
        Ok(mono) => mono,
        Err(rpcc_mono::Error::TooManyInstances { .. }) => return Ok(None),
        Err(error) => return Err(Fault::new(format!("{name} accepts the program"), format!("{error:?}"))),
    };
    rpcc_mono::verify(&mono).map_err(|error| Fault::new(format!("{name} keeps the types"), error))?;
    Ok(Some(mono))
}
