//! The calls that a failure shows, and executables under a debugger.

use std::fs;
use std::process::Command;

use rpcc_tests::{Folder, Scratch, rpcc, run, succeed};

use crate::on;

const SHOP: &str = r#"price : Int -> Int = \count.
  100 / count;
total : List Int -server-> Int = \counts.
  List.sum (List.map (\count. 1 + price count) counts);
confirm : Int -server-> Int = \count. do {
  let extra = if count < 1 then (\client: n. n) 1 else 2;
  extra + total [extra, count]
};
checkout : Int -server-> Int = \count.
  2 * confirm count;
order : Int -client-> Int = \tries.
  if tries == 0 then checkout tries else 1 + order (tries - 1);
main =
  order 1000"#;

#[test]
fn a_failure_shows_its_calls_on_both_tiers_whatever_is_inlined() {
    let expected = "error: division by zero
  at main.rl:2:3
  in price (main.rl:2:3) on the server
  in total (main.rl:4:35) on the server
  in total (main.rl:4:13) on the server
  in confirm (main.rl:7:11) on the server
  in checkout (main.rl:10:7) on the server
  in order (main.rl:12:22) on the client
  in order (main.rl:12:46) on the client
  in main (main.rl:14:3) on the client
";
    for level in ["-O0", "-O1"] {
        assert_eq!(on(&Scratch::new(SHOP), &["run", level]).stderr, expected, "{level}");
    }
}

#[test]
fn a_failure_with_one_call_or_a_handler_shows_none() {
    let seen = on(
        &Scratch::new(
            "f = \\server: n. 1 + 1 / n;\nmain = do { print (show (try (\\_. f 0))); fail \"no\" }",
        ),
        &["run"],
    );
    assert_eq!(
        (&*seen.stdout, &*seen.stderr),
        ("Err \"division by zero\"", "error: no\n  at main.rl:2:43\n")
    );
}

#[test]
fn a_built_server_has_no_calls_to_tell() {
    let program = Scratch::new(SHOP);
    for flags in [&["build"][..], &["build", "--debug"]] {
        assert_eq!(on(&program, flags).status, Some(0));
        let server =
            String::from_utf8_lossy(&fs::read(program.path("build/main/server")).unwrap()).into_owned();
        assert!(server.contains("main.rl:2:3") && !server.contains("in price"));
    }
}

#[test]
#[ignore = "needs gdb"]
fn gdb_stops_at_a_line_and_names_the_calls() {
    let main = "import Money;
foreign twice : Int -> Int = c \"twice\";
report : Int -> String = \\count. do {
  let sum = Money.add count 2;
  show (twice sum)
};
main = println (report (List.length (Sys.args ())))";
    let folder = Folder::with(&[
        ("app/rpcc.toml", "dependencies.Money.path = \"../money\"\nc.sources = [\"glue.c\"]"),
        ("app/main.rl", main),
        ("app/glue.c", "long twice(long n) {\n  return 2 * n;\n}"),
        ("money/Money.rl", "pub add : Int -> Int -> Int = \\a b.\n  a + b"),
    ]);
    assert_eq!(folder.run(rpcc!(), "app", &["build", "--debug", "-o", "../out"]).status, Some(0));
    let commands = [
        "break main.rl:4",
        "break Money.add",
        "run",
        "continue",
        "backtrace",
        "finish",
        "next",
        "tbreak glue.c:2",
        "continue",
        "backtrace",
        "continue",
    ];
    let mut gdb = Command::new("gdb");
    gdb.current_dir(folder.path("")).args(["-nx", "-batch", "-x", "out/gdbinit"]);
    let seen = run(gdb.args(commands.iter().flat_map(|command| ["-ex", command])).arg("out/client"), b"");
    let mut rest = &*seen.stdout;
    for text in [
        "report () at main.rl:4\n4\t  let sum = Money.add count 2;",
        "Money.add () at <Money>/Money.rl:2\n2\t  a + b",
        "in report () at main.rl:4",
        "in main () at main.rl:7",
        "5\t  show (twice sum)",
        "twice (n=2) at ./glue.c:2",
        "in report () at main.rl:5",
        "4\n",
    ] {
        rest = rest
            .split_once(text)
            .unwrap_or_else(|| panic!("no {text:?} in:\n{}{}", seen.stdout, seen.stderr))
            .1;
    }
}

#[test]
#[ignore = "needs gdb"]
fn gdb_stops_at_a_tail_call_on_the_server() {
    let program = Scratch::new(
        "rate : Int -server-> Int = \\n. n * 2;
server limit = twice 4;
twice : Int -server-> Int = \\n.
  rate n;
main = (\\server: _. limit) ()",
    );
    assert_eq!(on(&program, &["build", "--debug", "-o", "."]).status, Some(0));
    // A server that misses the breakpoint would run for ever.
    let mut gdb = Command::new("timeout");
    gdb.args(["60", "gdb"]).current_dir(program.folder.path()).env("RPCC_KEY", "ab".repeat(32));
    gdb.args(["-nx", "-batch", "-ex", "break main.rl:4", "-ex", "run", "-ex", "kill", "--args", "./server"]);
    let seen = run(gdb.args(["--listen", "127.0.0.1:0", "--store", "memory:"]), b"");
    assert!(seen.stdout.contains("twice () at main.rl:4\n4\t  rate n;"), "{seen:#?}");
}

/// A profiler takes its names from the same table.
#[test]
#[ignore = "needs nm"]
fn an_optimised_build_names_its_functions_and_their_sizes() {
    let program = Scratch::new(
        "fib = \\client: n. if n < 2 then n else fib (n - 1) + fib (n - 2); main = fib (List.length (Sys.args ()))",
    );
    assert_eq!(on(&program, &["build", "--debug", "-O1"]).status, Some(0));
    let symbols = succeed(
        Command::new("nm").args(["--print-size", "--line-numbers"]).arg(program.path("build/main/client")),
    );
    let fib = symbols.lines().find(|line| line.contains(" t fib#")).expect("it has a symbol");
    assert!(fib.split(' ').count() == 4 && fib.ends_with("main.rl:1"), "{fib}");
}
