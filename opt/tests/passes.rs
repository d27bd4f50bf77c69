//! Runs each `.ir` file in `passes/`: a module, a line `// passes: NAME...`, and after a line `// result:` the
//! brief form of what those passes make of the module. `UPDATE_EXPECT=1` writes the results.
//!
//! Each pass that a file names must make a difference. One that must not is named on a line `// idle: NAME...`.

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Failed, Trial};
use rpcc_abi::Tier;
use rpcc_opt::Pass;

const RESULT: &str = "// result:\n";

fn main() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/passes");
    let mut files: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    let trial =
        |path: PathBuf| Trial::test(path.file_stem().unwrap().display().to_string(), move || check(&path));
    let mut trials: Vec<Trial> = files.iter().cloned().map(trial).collect();
    // Before any trial can be rewriting its file.
    let covered = every_pass_has_a_file(&files);
    trials.push(Trial::test("every_pass_has_a_file", || covered));
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn named(text: &str, prefix: &str) -> Result<Vec<Pass>, Failed> {
    let names = text.lines().filter_map(|line| line.strip_prefix(prefix)).flat_map(str::split_whitespace);
    let pass = |name| Pass::ALL.iter().copied().find(|pass| pass.name() == name);
    names.map(|name| pass(name).ok_or_else(|| format!("there is no pass `{name}`").into())).collect()
}

/// The brief form of the result, and what the verifier says of it.
fn optimised(input: &str, passes: &[Pass]) -> Result<(String, Result<(), Failed>), Failed> {
    let (tier, mut program) = rpcc_ir::parse(input)?;
    rpcc_ir::verify(&program).map_err(|error| format!("before the passes, {error}"))?;
    let module = if tier == Tier::Client { &mut program.client } else { &mut program.server };
    rpcc_opt::run(module, &program.types, passes);
    let verdict = rpcc_ir::verify(&program).map_err(|error| format!("after {passes:?}, {error}").into());
    Ok((rpcc_ir::print(&program, tier, &|_| true).trim_end().to_owned(), verdict))
}

fn check(path: &Path) -> Result<(), Failed> {
    let text = fs::read_to_string(path)?.replace("\r\n", "\n");
    let (input, expected) = text.split_once(RESULT).ok_or("there is no line `// result:`")?;
    let (firing, idle) = (named(input, "// passes:")?, named(input, "// idle:")?);
    let passes = [&firing[..], &idle].concat();
    let (found, verdict) = optimised(input, &passes)?;
    verdict?;
    if std::env::var_os("UPDATE_EXPECT").is_some() {
        fs::write(path, format!("{input}{RESULT}{found}\n"))?;
    } else if found != expected.trim_end() {
        return Err(format!("expected:\n{expected}\nfound:\n{found}").into());
    }
    for pass in &passes {
        let others: Vec<Pass> = passes.iter().copied().filter(|other| other != pass).collect();
        match (optimised(input, &others)?.0 != found, firing.contains(pass)) {
            (false, true) => return Err(format!("`{}` makes no difference", pass.name()).into()),
            (true, false) => return Err(format!("`{}` is not idle", pass.name()).into()),
            _ => {}
        }
    }
    // The whole pipeline must cope with each module too, and pruning would leave little to verify.
    let all: Vec<Pass> = Pass::ALL.iter().copied().filter(|&pass| pass != Pass::Prune).collect();
    optimised(input, &all)?.1
}

fn every_pass_has_a_file(files: &[PathBuf]) -> Result<(), Failed> {
    let mut tested = Vec::new();
    for path in files {
        tested.extend(named(&fs::read_to_string(path)?, "// passes:")?);
    }
    match Pass::ALL.iter().find(|pass| !tested.contains(pass)) {
        Some(pass) => Err(format!("no file names `{}`", pass.name()).into()),
        None => Ok(()),
    }
}
