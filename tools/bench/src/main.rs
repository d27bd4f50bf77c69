//! The benchmarks. Each figure is a ratio to a peer in the same run, and each program's output is checked.

mod building;
mod chart;
mod compute;
mod dispatch;
mod measure;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::{Parser, ValueEnum};

/// Measures rpcc. Needs Debian's ocaml-nox, golang-go, wrk, sqlite3, postgresql and time.
#[derive(Parser)]
struct Args {
    /// What to measure [default: all but the soak]
    parts: Vec<Part>,
    /// Put the tables and charts in docs/
    #[arg(long)]
    write: bool,
    /// The compiler to measure [default: a release build of this checkout]
    #[arg(long)]
    rpcc: Option<PathBuf>,
    #[command(flatten)]
    compute: compute::Options,
}

#[derive(ValueEnum, Clone, Copy, PartialEq)]
enum Part {
    /// Against ocamlopt, the server against the client, and dynamic dispatch against mono
    Compute,
    /// Build time, against ocamlopt
    Build,
    /// Code size under each dispatch mode
    Sizes,
    /// One client's remote calls, against Go
    Calls,
    /// Many connections, busy and idle, against Go and hyper
    Connections,
    /// Requests for `serve`, against Go; needs golang-github-mattn-go-sqlite3-dev and golang-github-lib-pq-dev
    Routes,
    /// The stores, against plain SQL
    Writes,
    /// A counter beside large rows, against the same counter alone
    LargeRows,
    /// A page from an index at two sizes, against plain SQL
    Pages,
    /// The conversion of a million rows, against the same change in plain SQL
    Migration,
    /// The lists of examples/conduit, with 100,000 articles
    Conduit,
    /// A broadcast to many watchers, against Go, and the delay between replicas
    Watches,
    /// Writes in a program with a watch, against the same program without
    WatchedWrites,
    /// A quarter of an hour of load, watching the server's memory
    Soak,
}

/// Something that a benchmark has for the docs.
enum Finding {
    /// Markdown for the place that this name marks in a page.
    Text {
        page: &'static str,
        mark: &'static str,
        text: String,
    },
    Chart {
        file: &'static str,
        svg: String,
    },
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("this crate is in the workspace")
}

fn main() {
    let args = Args::parse();
    let rpcc = args.rpcc.unwrap_or_else(|| {
        rpcc_services::run(
            Command::new(env!("CARGO")).args(["build", "--release", "--package", "rpcc"]).current_dir(root()),
        );
        root().join("target/release/rpcc")
    });
    let rpcc = &rpcc.canonicalize().expect("the compiler exists");
    let is_wanted =
        |part: &&Part| if args.parts.is_empty() { **part != Part::Soak } else { args.parts.contains(part) };
    let performance = |mark, text| vec![Finding::Text { page: "internals/performance.md", mark, text }];
    for part in Part::value_variants().iter().filter(is_wanted) {
        let findings = match part {
            Part::Compute => compute::measure(rpcc, &args.compute),
            Part::Build => performance("build", building::measure(rpcc)),
            Part::Sizes => dispatch::measure(rpcc),
            Part::Calls => performance("calls", rpcc_bench_server::calls(rpcc)),
            Part::Connections => performance("connections", rpcc_bench_server::connections(rpcc)),
            Part::Routes => performance("routes", rpcc_bench_server::routes(rpcc)),
            Part::Writes => performance("writes", rpcc_bench_server::writes(rpcc)),
            Part::LargeRows => performance("large-rows", rpcc_bench_server::large_rows(rpcc)),
            Part::Pages => performance("pages", rpcc_bench_server::pages(rpcc)),
            Part::Migration => performance("migration", rpcc_bench_server::migration(rpcc)),
            Part::Conduit => performance("conduit", rpcc_bench_server::conduit(rpcc)),
            Part::Watches => performance("watches", rpcc_bench_server::watches(rpcc)),
            Part::WatchedWrites => performance("watched-writes", rpcc_bench_server::watched_writes(rpcc)),
            Part::Soak => {
                vec![Finding::Text {
                    page: "operations/deploy.md",
                    mark: "soak",
                    text: rpcc_bench_server::soak(rpcc),
                }]
            }
        };
        for finding in findings {
            if let Finding::Text { text, .. } = &finding {
                println!("{text}");
            }
            if args.write {
                write(&finding);
            }
        }
    }
}

fn write(finding: &Finding) {
    let docs = root().join("docs");
    let (path, content) = match finding {
        Finding::Chart { file, svg } => (docs.join(file), svg.clone()),
        Finding::Text { page, mark, text } => {
            let old = fs::read_to_string(docs.join(page)).expect("the page can be read");
            let (open, close) = (format!("<!-- {mark} -->\n"), format!("<!-- /{mark} -->"));
            let parts =
                old.split_once(&open).and_then(|(before, rest)| Some((before, rest.split_once(&close)?.1)));
            let (before, after) = parts.unwrap_or_else(|| panic!("{page} has no place marked {mark}"));
            (docs.join(page), format!("{before}{open}{text}{close}{after}"))
        }
    };
    fs::write(path, content).expect("docs/ can be written");
}
