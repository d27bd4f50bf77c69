//! `rpcc ir --complete` writes λcs that parses back.

use std::fs;
use std::path::Path;

use rpcc_frontend::{Options, core::Tier};
use rpcc_ir::{Program, parse, print_complete};
use rpcc_mono::Dispatch;
use rpcc_project::Project;
use rpcc_tests::{Scratch, files_under, root, rpcc, succeed};

/// `None` for a file that is no program by itself, or one that is meant to be refused.
fn sliced(path: &Path, dispatch: Dispatch) -> Option<Program> {
    let options = Options { coerce: true, ..Options::default() };
    let mut project = Project::offline(rpcc_project::root_of(path), |path| fs::read(path));
    let core = rpcc_frontend::check("main.rl", &fs::read(path).unwrap(), &mut project, &options).program?;
    let mono = rpcc_mono::monomorphize(&core, rpcc_mono::Options { dispatch, max_instances: 2_000 }).ok()?;
    Some(rpcc_slice::analyse(mono).ok()?.slice(&|_| String::new()))
}

fn optimised(mut program: Program, tier: Tier) -> Program {
    let module = if tier == Tier::Client { &mut program.client } else { &mut program.server };
    // The text keeps no block ids, and their order would decide that of functions which call each other.
    module.functions.values_mut().for_each(rpcc_ir::Function::remove_dead_code);
    rpcc_opt::optimise(module, &program.types);
    program
}

fn read_back(program: &Program, tier: Tier, path: &Path) -> Program {
    let text = print_complete(program, tier);
    let (_, parsed) = parse(&text).unwrap_or_else(|error| panic!("{}: {error}\n{text}", path.display()));
    rpcc_ir::verify(&parsed).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    assert_same(&text, &print_complete(&parsed, tier), path);
    parsed
}

fn assert_same(expected: &str, found: &str, path: &Path) {
    let difference = expected.lines().zip(found.lines()).find(|(expected, found)| expected != found);
    assert!(expected == found, "{}: {difference:#?}", path.display());
}

/// Equal texts could both lack something. So the optimiser must also make the same of both modules.
#[test]
fn the_halves_of_the_test_programs_parse_back_whole() {
    let folders = ["compiler", "core", "crossing", "dispatch", "everyday", "state"];
    let files =
        folders.into_iter().flat_map(|folder| files_under(&root().join("tests/programs").join(folder)));
    let files = files.filter(|path| path.extension().is_some_and(|end| end == "rl"));
    let mut count = 0;
    Options::default().with_stack(|| {
        for (path, dispatch) in files.zip(Dispatch::ALL.into_iter().cycle()) {
            let Some(program) = sliced(&path, dispatch) else { continue };
            for tier in Tier::BOTH {
                let parsed = optimised(read_back(&program, tier, &path), tier);
                let original = optimised(program.clone(), tier);
                assert_same(&print_complete(&original, tier), &print_complete(&parsed, tier), &path);
                read_back(&original, tier, &path);
            }
            count += 1;
        }
    });
    assert!(count > 50, "only {count} programs compiled");
}

#[test]
fn the_command_prints_the_complete_form() {
    let scratch = Scratch::new("main = (\\server: n. [n + 1]) 2");
    let text = succeed(rpcc!().args(["ir", "--stage", "server", "--complete"]).arg(&scratch.file));
    let (tier, parsed) = parse(&text).unwrap();
    assert_eq!((tier, print_complete(&parsed, tier)), (Tier::Server, text));
    assert!(!parsed.server.functions.is_empty());
}
