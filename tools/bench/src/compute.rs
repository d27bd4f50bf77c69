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
    /// Keep the compute benchmarks' executables here, and use those that are here already. With --rounds 0 it only builds
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
}

struct Row {
    name: String,
    is_imperative: bool,
    ocaml: f64,
    c: Option<f64>,
    client: f64,
    server: f64,
    dynamic_over_mono: f64,
    memory: [f64; 2],
}

/// Builds the OCaml twin in `folder`, with the compiler on the path or else that of this installation.
fn ocaml_twin(program: &Path, folder: &Path, installation: Option<&Path>) {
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
}

/// The folders of a program's builds, with the flags of each. The second has the work in a server function.
const BUILDS: [(&str, &[&str]); 4] = [
    ("local", &[]),
    ("remote", &[]),
    ("mono", &["--dispatch", "mono"]),
    ("dynamic", &["--dispatch", "dynamic"]),
];

fn read(program: &Path, extension: &str) -> String {
    fs::read_to_string(program.with_extension(extension)).expect("a benchmark has three files")
}

fn build(rpcc: &Path, program: &Path, folder: &Path, options: &Options) {
    let (source, remote) = (read(program, "rl"), folder.join("remote.rl"));
    let (before, work) = source.split_once("main : Int =").expect("it ends in `main`");
    fs::create_dir_all(folder)
        .and_then(|()| fs::write(&remote, format!("{before}main : Int = (\\server: _. {work}) ()")))
        .expect("the folder can be written");
    for (name, flags) in BUILDS.into_iter().filter(|(name, _)| !folder.join(name).exists()) {
        let source = if name == "remote" { &remote } else { program };
        output(Command::new(rpcc).arg("build").arg(source).arg("-o").arg(folder.join(name)).args(flags));
    }
    let installations =
        [("ocaml", None)].into_iter().chain(options.ocaml.as_deref().map(|other| ("other", Some(other))));
    for (name, installation) in installations.filter(|(name, _)| !folder.join(name).exists()) {
        ocaml_twin(program, &folder.join(name), installation);
    }
    if program.with_extension("c").exists() && !folder.join("c").exists() {
        output(
            Command::new("gcc")
                .arg("-O2")
                .arg(program.with_extension("c"))
                .arg("-o")
                .arg(folder.join("c"))
                .arg("-lm"),
        );
    }
}

fn row(program: &Path, folder: &Path, rounds: usize) -> Row {
    let path = |name: &str| folder.join(name);
    let running = Server::start(&mut Server::command(&path("remote/server")));
    let twins: Vec<PathBuf> =
        ["ocaml/twin", "other/twin"].map(path).into_iter().filter(|twin| twin.exists()).collect();
    let in_c = Some(path("c")).filter(|twin| twin.exists());
    let mut commands: Vec<Command> =
        BUILDS.iter().map(|(name, _)| Command::new(path(name).join("client"))).collect();
    commands[1].env("RPCC_SERVER", running.url());
    commands.extend(twins.iter().chain(&in_c).map(Command::new));
    let times = best_of(rounds, &mut commands.iter_mut().collect::<Vec<_>>(), &read(program, "out"));
    let &[client, server, mono, dynamic, ref peers @ ..] = &times[..] else {
        unreachable!("those four come first")
    };
    let (twin, &ocaml) = twins.iter().zip(peers).min_by(|a, b| a.1.total_cmp(b.1)).expect("there is a twin");
    let memory = [&path("local/client"), twin].map(|executable| peak_memory(executable));
    let c = peers.get(twins.len()).copied();
    let is_imperative =
        ["Vector.", "HashMap.", "Buffer.", "Html."].iter().any(|module| read(program, "rl").contains(module));
    Row {
        name: name(program),
        is_imperative,
        ocaml,
        c,
        client,
        server,
        dynamic_over_mono: dynamic / mono,
        memory,
    }
}

pub fn measure(rpcc: &Path, options: &Options) -> Vec<Finding> {
    let programs = programs(&root().join("tools/bench/compute"));
    let scratch = tempfile::tempdir().expect("there is a temporary folder");
    let folder = |program: &Path| options.keep.as_deref().unwrap_or(scratch.path()).join(name(program));
    programs.iter().for_each(|program| build(rpcc, program, &folder(program), options));
    if options.rounds == 0 {
        return Vec::new();
    }
    let rows: Vec<Row> =
        programs.iter().map(|program| row(program, &folder(program), options.rounds)).collect();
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
    let imperative: Vec<&Row> = rows.iter().filter(|row| row.is_imperative).collect();
    text += &format!(
        "| of the {} with `Vector`, `HashMap`, `Buffer` or `Html` | | | {:.2} | | {:.2} | | |\n",
        imperative.len(),
        geometric_mean(imperative.iter().map(|row| row.client / row.ocaml)),
        geometric_mean(imperative.iter().map(|row| row.server / row.client))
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
