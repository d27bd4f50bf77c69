//! Code size under each dispatch mode.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::measure::{name, output, programs};
use crate::{Finding, chart, root};

const MODES: [&str; 4] = ["mono-eager", "mono", "dynamic", "selective"];
const MOST_VARIABLES: usize = 10;

/// A program for each number of location variables.
type Source = fn(usize) -> String;

/// A function of `n` location variables, and a call of it. Each call drops the first and adds a last, which is
/// either tier if `branching`, so that it reaches all combinations; else it only rotates them.
fn shift(n: usize, branching: bool) -> [String; 2] {
    let variables = |from| (from..=n).map(|i| format!("l{i} ")).collect::<String>();
    let (all, rest) = (variables(1), variables(2));
    let [first, second] = if branching { ["client", "server"] } else { ["l1"; 2] };
    let definition = format!(
        "shift : {{{all}}}. Int -l1-> String = \\n. if n == 0 then \"\" else here () ++ \
         (if n % 3 == 0 then shift {{{rest}{first}}} (n - 1) else shift {{{rest}{second}}} (n - 1))"
    );
    [definition, format!("shift {{server {}}} 40", "client ".repeat(n - 1))]
}

fn top_level(n: usize, branching: bool) -> String {
    let [definition, call] = shift(n, branching);
    format!("{definition};\nmain = {call}")
}

fn local(n: usize) -> String {
    let [definition, call] = shift(n, true);
    format!("main = do {{ let {definition}; {call} }}")
}

/// `n` local functions of one variable, each inside the last and used at both tiers.
fn nested(n: usize) -> String {
    let wrap = |inner| {
        format!("do {{ let f : {{l}}. String -l-> String = \\s. {inner}; f {{client}} s ++ f {{server}} s }}")
    };
    format!(
        "main = do {{ let s = here (); {} }}",
        (0..n).fold("s ++ here ()".to_owned(), |inner, _| wrap(inner))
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
    let series: [(&str, Source); 4] = [
        ("top-level, reaching all combinations", |n| top_level(n, true)),
        ("top-level, only rotating them", |n| top_level(n, false)),
        ("local, reaching all combinations", local),
        ("nested, one variable at each level", nested),
    ];
    let panels = series.map(|(title, source)| {
        let points = (1..=MOST_VARIABLES).map(|n| {
            std::fs::write(&file, source(n)).expect("the folder can be written");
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
    let svg = chart::growth("Bytes of code for n location variables", MODES, &panels);
    vec![
        Finding::Text { page: "reference/dispatch.md", mark: "sizes", text },
        Finding::Chart { file: "reference/dispatch.svg", svg },
    ]
}
