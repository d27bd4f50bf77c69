//! The programs of `tools/bench/compute`, each beside its OCaml twin, and a loop also beside its twin in C.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use rpcc_services::Server;

use crate::measure::{OCAMLOPT, best_of, geometric_mean, name, output, peak_memory, programs};
use crate::{Finding, chart, root};

#[derive(clap::Args)]
pub struct Options {
    /// Where a second OCaml is installed, with bin/ and lib/ocaml/. Each program is compared with the faster
    #[arg(long, value_name = "FOLDER")]
    ocaml: Option<PathBuf>,
    /// How often each compute benchmark runs
    #[arg(long, default_value_t = 5)]
    rounds: usize,
}

struct Row {
    name: String,
    ocaml: f64,
    c: Option<f64>,
    client: f64,
    server: f64,
    dynamic_over_mono: f64,
    memory: [f64; 2],
}

/// Builds the OCaml twin in `folder`, with the compiler on the path or else that of this installation.
fn ocaml_twin(program: &Path, folder: &Path, installation: Option<&Path>) -> PathBuf {
    fs::create_dir(folder)
        .and_then(|()| fs::copy(program.with_extension("ml"), folder.join("twin.ml")))
        .expect("the twin can be copied");
    let mut ocamlopt = Command::new(OCAMLOPT[0]);
    if let Some(installation) = installation {
        let others = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths(
            [installation.join("bin")].into_iter().chain(std::env::split_paths(&others)),
        );
        ocamlopt
            .env("PATH", path.expect("the folder can be on a path"))
            .env("OCAMLLIB", installation.join("lib/ocaml"));
    }
    output(ocamlopt.args(&OCAMLOPT[1..]).args(["twin.ml", "-o", "twin"]).current_dir(folder));
    folder.join("twin")
}

fn row(rpcc: &Path, program: &Path, options: &Options) -> Row {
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
    let build = |source: &Path, folder: &str, flags: &[&str]| {
        output(Command::new(rpcc).arg("build").arg(source).arg("-o").arg(path(folder)).args(flags));
        Command::new(path(folder).join("client"))
    };
    let mut remote = build(&path("remote.rl"), "remote", &[]);
    let running = Server::start(&mut Server::command(&path("remote/server")));
    let mut twins = vec![ocaml_twin(program, &path("ocaml"), None)];
    twins.extend(options.ocaml.as_deref().map(|other| ocaml_twin(program, &path("other"), Some(other))));
    let in_c = Some(program.with_extension("c")).filter(|source| source.exists()).map(|source| {
        output(Command::new("gcc").arg("-O2").arg(source).arg("-o").arg(path("c")).arg("-lm"));
        path("c")
    });
    remote.env("RPCC_SERVER", running.url());
    let mut commands = vec![
        build(program, "local", &[]),
        remote,
        build(program, "mono", &["--dispatch", "mono"]),
        build(program, "dynamic", &["--dispatch", "dynamic"]),
    ];
    commands.extend(twins.iter().chain(&in_c).map(Command::new));
    let times = best_of(options.rounds, &mut commands.iter_mut().collect::<Vec<_>>(), &read("out"));
    let &[client, server, mono, dynamic, ref peers @ ..] = &times[..] else {
        unreachable!("those four come first")
    };
    let (twin, &ocaml) = twins.iter().zip(peers).min_by(|a, b| a.1.total_cmp(b.1)).expect("there is a twin");
    let memory = [&path("local/client"), twin].map(|executable| peak_memory(executable));
    let c = peers.get(twins.len()).copied();
    Row { name: name(program), ocaml, c, client, server, dynamic_over_mono: dynamic / mono, memory }
}

pub fn measure(rpcc: &Path, options: &Options) -> Vec<Finding> {
    let programs = programs(&root().join("tools/bench/compute"));
    let rows: Vec<Row> = programs.iter().map(|program| row(rpcc, program, options)).collect();
    let mut text = String::from(
        "| program | OCaml, s | rpcc, s | rpcc / OCaml | rpcc / C | server / client | peak MB, rpcc | peak MB, OCaml |\n",
    );
    text += "|---|--:|--:|--:|--:|--:|--:|--:|\n";
    for Row { name, ocaml, c, client, server, memory: [ours, theirs], .. } in &rows {
        text += &format!(
            "| {name} | {ocaml:.2} | {client:.2} | {:.2} | {} | {:.2} | {ours:.0} | {theirs:.0} |\n",
            client / ocaml,
            c.map_or(String::new(), |c| format!("{:.2}", client / c)),
            server / client
        );
    }
    let mean = |ratio: fn(&Row) -> f64| geometric_mean(rows.iter().map(ratio));
    let over_c: Vec<f64> = rows.iter().filter_map(|row| Some(row.client / row.c?)).collect();
    text += &format!(
        "| geometric mean | | | **{:.2}** | {:.2} | {:.2} | | |\n",
        mean(|row| row.client / row.ocaml),
        geometric_mean(over_c.into_iter()),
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
