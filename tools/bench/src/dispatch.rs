//! Code size under each dispatch mode.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::measure::{name, output, programs};
use crate::{Finding, chart, root};

const MODES: [&str; 4] = ["mono-eager", "mono", "dynamic", "selective"];
const MOST_VARIABLES: usize = 10;

/// A function of `n` location variables. Each call drops the first and adds a last, which is either tier
/// if `branching`, so that it reaches all combinations; else it only rotates them.
fn shift(n: usize, branching: bool) -> String {
    let variables = |from| (from..=n).map(|i| format!("l{i} ")).collect::<String>();
    let (all, rest) = (variables(1), variables(2));
    let [first, second] = if branching { ["client", "server"] } else { ["l1"; 2] };
    format!(
        "shift : {{{all}}}. Int -l1-> String = \\n. if n == 0 then \"\" else here () ++ \
         (if n % 3 == 0 then shift {{{rest}{first}}} (n - 1) else shift {{{rest}{second}}} (n - 1));\n\
         main = shift {{server {}}} 40",
        "client ".repeat(n - 1)
    )
}

fn sizes(rpcc: &Path, program: &Path) -> [Value; 4] {
    let json: Value = serde_json::from_str(&output(Command::new(rpcc).args(["size", "--json"]).arg(program)))
        .expect("it prints JSON");
    MODES.map(|mode| json["modes"][mode].clone())
}

fn bytes(size: &Value) -> f64 {
    ["client_code_bytes", "server_code_bytes"]
        .map(|tier| size[tier].as_f64().expect("the mode is within its limit"))
        .iter()
        .sum()
}

pub fn measure(rpcc: &Path) -> Vec<Finding> {
    let scratch = tempfile::tempdir().expect("there is a temporary folder");
    let file = scratch.path().join("shift.rl");
    let panels =
        [(true, "reaching all combinations"), (false, "only rotating them")].map(|(branching, title)| {
            let points = (1..=MOST_VARIABLES).map(|n| {
                std::fs::write(&file, shift(n, branching)).expect("the folder can be written");
                sizes(rpcc, &file).map(|size| bytes(&size))
            });
            (title, points.collect::<Vec<_>>())
        });

    let mut text = format!("| example | {} |\n|---|--:|--:|--:|--:|\n", MODES.join(" | "));
    for program in programs(&root().join("examples")) {
        let cells = sizes(rpcc, &program)
            .map(|size| format!("{} / {} / {}", size["instances"], size["gen_sites"], bytes(&size)));
        text += &format!("| {} | {} |\n", name(&program), cells.join(" | "));
    }
    let svg = chart::growth("Bytes of code for a function of n location variables", MODES, &panels);
    vec![
        Finding::Text { page: "reference/dispatch.md", mark: "sizes", text },
        Finding::Chart { file: "reference/dispatch.svg", svg },
    ]
}
