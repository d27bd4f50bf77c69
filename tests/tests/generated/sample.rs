//! Runs a property over a range of seeds, and shrinks the programs that break it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use rpcc_generate::{MODULE_FILE, Program};

/// The search stops after this many programs have broken a property.
const MAX_FAULTS: usize = 5;

/// How a property was broken. Shrinking keeps the claim, and not the evidence.
#[derive(Debug)]
pub struct Fault {
    claim: String,
    evidence: String,
}

impl Fault {
    pub fn new(claim: impl Into<String>, evidence: impl ToString) -> Fault {
        Fault { claim: claim.into(), evidence: evidence.to_string() }
    }
}

/// What a program was seen to do, which shows that a property did not hold by default.
pub type Traits = Vec<&'static str>;

/// How many programs had each trait.
pub struct Tally {
    programs: usize,
    counts: BTreeMap<&'static str, usize>,
}

impl Tally {
    #[track_caller]
    pub fn expect(&self, name: &str, percent: usize) {
        let count = self.counts.get(name).copied().unwrap_or(0);
        assert!(count >= self.programs * percent / 100, "only {count} of {} programs {name}", self.programs);
    }
}

fn seeds(default: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("RPCC_SEEDS") else { return default };
    let range = text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    range.expect("RPCC_SEEDS is a range such as 0..5000")
}

/// Panics unless the property holds for each seed's program. A fault gets that many `attempts` at shrinking.
pub fn hold(
    default: Range<u64>,
    attempts: usize,
    property: impl Fn(&Program, u64) -> Result<Traits, Fault>,
) -> Tally {
    let mut tally = Tally { programs: 0, counts: BTreeMap::new() };
    let mut reports = Vec::new();
    for seed in seeds(default) {
        let test = |program: &Program| {
            let run = || rpcc_frontend::Options::default().with_stack(|| property(program, seed));
            catch_unwind(AssertUnwindSafe(run))
                .unwrap_or_else(|_| Err(Fault::new("nothing panics", "see above")))
        };
        let program = Program::from_seed(seed);
        tally.programs += 1;
        match test(&program) {
            Ok(traits) => traits.into_iter().for_each(|name| *tally.counts.entry(name).or_default() += 1),
            Err(mut fault) => {
                println!("seed {seed} breaks: {}; shrinking", fault.claim);
                let small = program.shrink(attempts, |candidate| {
                    let again = test(candidate).err().filter(|again| again.claim == fault.claim);
                    again.map(|again| fault = again).is_some()
                });
                let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("seed-{seed}"));
                let path = save(&small, &folder);
                reports.push(format!(
                    "seed {seed} breaks: {}\n{}\n{}:\n{}",
                    fault.claim,
                    fault.evidence,
                    path.display(),
                    small.main
                ));
            }
        }
        if reports.len() == MAX_FAULTS {
            break;
        }
    }
    println!("of {} programs: {:?}", tally.programs, tally.counts);
    assert!(reports.is_empty(), "{}", reports.join("\n"));
    tally
}

/// Writes the program's files, and gives the main one.
pub fn save(program: &Program, folder: &Path) -> PathBuf {
    std::fs::create_dir_all(folder).unwrap();
    if let Some(module) = &program.module {
        std::fs::write(folder.join(MODULE_FILE), module).unwrap();
    }
    std::fs::write(folder.join("main.rl"), &program.main).unwrap();
    folder.join("main.rl")
}
