//! Build time, on many small functions that call each other.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::measure::{OCAMLOPT, best, output};

const LINES: usize = 10_000;

/// One function a line, in rpcc's language and in OCaml. Each calls the one before and one far back.
fn sources(lines: usize) -> [String; 2] {
    let mut ours = String::from("f0 : Int -> List Int -> Int = \\n xs. n;\n");
    let mut theirs = String::from("let f0 (n : int) (xs : int list) = n\n");
    for i in 1..lines {
        let (near, far) = (i - 1, i / 2);
        let [rl, ml] = match i % 3 {
            0 => {
                [(); 2].map(|()| format!("if n < 1 then {i} else f{near} (n - 1) xs + f{far} (n / 2) xs * 3"))
            }
            1 => [
                format!("case xs {{ [] => f{far} (n - 1) [n]; y :: ys => y + f{near} (n - 1) ys }}"),
                format!("match xs with [] -> f{far} (n - 1) [n] | y :: ys -> y + f{near} (n - 1) ys"),
            ],
            _ => [(); 2]
                .map(|()| format!("if n > {i} then f{far} n xs else f{near} (n - 2) (n * {i} :: xs) - 1")),
        };
        ours += &format!("f{i} : Int -> List Int -> Int = \\n xs. {rl};\n");
        theirs += &format!("let f{i} n xs = {ml}\n");
    }
    [
        ours + &format!("main : Int = f{} 12 []\n", lines - 1),
        theirs + &format!("let () = Printf.printf \"%d\\n\" (f{} 12 [])\n", lines - 1),
    ]
}

pub fn measure(rpcc: &Path) -> String {
    let scratch = tempfile::tempdir().expect("there is a temporary folder");
    let ([small, twin], [large, _]) = (sources(LINES), sources(10 * LINES));
    for (name, source) in [("small.rl", small), ("twin.ml", twin), ("large.rl", large)] {
        fs::write(scratch.path().join(name), source).expect("the folder can be written");
    }
    let command = |program: &Path, words: &[&str]| {
        let mut command = Command::new(program);
        command.args(words).current_dir(scratch.path());
        command
    };
    let ocamlopt =
        |flags: &[&str]| command(Path::new(OCAMLOPT[0]), &[flags, &["twin.ml", "-o", "twin"]].concat());
    let commands = [
        &mut ocamlopt(&[]),
        &mut command(rpcc, &["build", "small.rl"]),
        &mut command(rpcc, &["build", "large.rl"]),
    ];
    let [ocaml, small, large] = best(3, commands, "");
    let printed = ["twin", "build/small/client"]
        .map(|executable| output(&mut Command::new(scratch.path().join(executable))));
    assert_eq!(printed[0], printed[1], "the twins differ");
    format!(
        "| lines | ocamlopt, s | rpcc, s | ratio |\n|---|--:|--:|---|\n\
         | 10,000 | {ocaml:.2} | {small:.2} | **{:.2}** of ocamlopt's |\n\
         | 100,000 | | {large:.2} | {:.1} times the row above |\n",
        small / ocaml,
        large / small
    )
}
