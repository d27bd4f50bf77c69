//! Runs one of the server's benchmarks, and prints its table.

use std::path::Path;
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let table = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [rpcc, "calls"] => rpcc_bench_server::calls(Path::new(rpcc)),
        [rpcc, "writes"] => rpcc_bench_server::writes(Path::new(rpcc)),
        [rpcc, "soak"] => rpcc_bench_server::soak(Path::new(rpcc)),
        _ => {
            eprintln!("usage: rpcc-bench-server PATH_OF_RPCC calls|writes|soak");
            return ExitCode::from(2);
        }
    };
    print!("{table}");
    ExitCode::SUCCESS
}
