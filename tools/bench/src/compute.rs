//! The programs of `tools/bench/compute`, each beside its OCaml twin.

use std::fs;
use std::path::Path;
use std::process::Command;

use rpcc_services::Server;

use crate::measure::{OCAMLOPT, best, geometric_mean, name, output, peak_memory, programs};
use crate::{Finding, chart, root};

const ROUNDS: usize = 5;

struct Row {
    name: String,
    ocaml: f64,
    client: f64,
    server: f64,
    dynamic_over_mono: f64,
    memory: [f64; 2],
}

fn row(rpcc: &Path, program: &Path) -> Row {
    let scratch = tempfile::tempdir().expect("there is a temporary folder");
    let path = |name: &str| scratch.path().join(name);
    let read = |extension| {
        fs::read_to_string(program.with_extension(extension)).expect("a benchmark has three files")
    };
    let (before, work) = read("rl")
        .split_once("main : Int =")
        .map(|(a, b)| (a.to_owned(), b.to_owned()))
        .expect("it ends in `main`");
    fs::write(path("remote.rl"), format!("{before}main : Int = (\\server: _. {work}) ()"))
        .expect("the folder can be written");
    fs::write(path("twin.ml"), read("ml")).expect("the folder can be written");
    output(
        Command::new(OCAMLOPT[0])
            .args(&OCAMLOPT[1..])
            .args(["twin.ml", "-o", "twin"])
            .current_dir(scratch.path()),
    );
    let build = |source: &Path, folder: &str, flags: &[&str]| {
        output(Command::new(rpcc).arg("build").arg(source).arg("-o").arg(path(folder)).args(flags));
        Command::new(path(folder).join("client"))
    };
    let mut remote = build(&path("remote.rl"), "remote", &[]);
    let running = Server::start(&mut Server::command(&path("remote/server")));
    let commands = [
        &mut Command::new(path("twin")),
        &mut build(program, "local", &[]),
        remote.env("RPCC_SERVER", running.url()),
        &mut build(program, "mono", &["--dispatch", "mono"]),
        &mut build(program, "dynamic", &["--dispatch", "dynamic"]),
    ];
    let [ocaml, client, server, mono, dynamic] = best(ROUNDS, commands, &read("out"));
    let memory = ["local/client", "twin"].map(|executable| peak_memory(&path(executable)));
    Row { name: name(program), ocaml, client, server, dynamic_over_mono: dynamic / mono, memory }
}

pub fn measure(rpcc: &Path) -> Vec<Finding> {
    let rows: Vec<Row> =
        programs(&root().join("tools/bench/compute")).iter().map(|program| row(rpcc, program)).collect();
    let mut text = String::from(
        "| program | OCaml, s | rpcc, s | rpcc / OCaml | server / client | peak MB, rpcc | peak MB, OCaml |\n",
    );
    text += "|---|--:|--:|--:|--:|--:|--:|\n";
    for Row { name, ocaml, client, server, memory: [ours, theirs], .. } in &rows {
        text += &format!(
            "| {name} | {ocaml:.2} | {client:.2} | {:.2} | {:.2} | {ours:.0} | {theirs:.0} |\n",
            client / ocaml,
            server / client
        );
    }
    let mean = |ratio: fn(&Row) -> f64| geometric_mean(rows.iter().map(ratio));
    text += &format!(
        "| geometric mean | | | **{:.2}** | {:.2} | | |\n",
        mean(|row| row.client / row.ocaml),
        mean(|row| row.server / row.client)
    );

    let worst = rows
        .iter()
        .max_by(|a, b| a.dynamic_over_mono.total_cmp(&b.dynamic_over_mono))
        .expect("there are benchmarks");
    let dispatch = format!(
        "Under `dynamic` they take {:.2} of their time under `mono` in geometric mean, and at most {:.2} ({}).\n",
        mean(|row| row.dynamic_over_mono),
        worst.dynamic_over_mono,
        worst.name
    );
    let bars: Vec<_> = rows.iter().map(|row| (row.name.as_str(), row.client / row.ocaml)).collect();
    vec![
        Finding::Text { page: "internals/performance.md", mark: "compute", text },
        Finding::Text { page: "reference/dispatch.md", mark: "speed", text: dispatch },
        Finding::Chart {
            file: "internals/performance.svg",
            svg: chart::ratios("Time as a share of ocamlopt's (less is better)", &bars),
        },
    ]
}
