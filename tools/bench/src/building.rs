//! Build time, on many small functions that call each other, and on copies of the compute benchmarks.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::measure::{OCAMLOPT, best, name, output, programs};
use crate::root;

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

/// Writes the compute benchmarks as modules, again and again up to [`LINES`], with a main file that could run each.
/// Gives the twin, which is one file.
fn varied(folder: &Path) -> String {
    let (mut imports, mut runs, mut twin, mut lines) = (String::new(), Vec::new(), String::new(), 0);
    let programs = programs(&root().join("tools/bench/compute"));
    for (copy, program) in programs.iter().cycle().enumerate() {
        let [ours, theirs] = ["rl", "ml"]
            .map(|extension| fs::read_to_string(program.with_extension(extension)).expect("it has a twin"));
        let module = format!("M{copy}{}", name(program));
        fs::write(
            folder.join(&module).with_extension("rl"),
            ours.replace("main : Int =", "pub run : Unit -client-> Int = \\_."),
        )
        .expect("the folder can be written");
        imports += &format!("import {module};\n");
        runs.push(format!("{module}.run"));
        twin += &format!("module {module} = struct\n{theirs}end\n");
        lines += ours.lines().count();
        if lines >= LINES {
            break;
        }
    }
    let main = format!("{imports}main = List.map (\\run. run ()) [{}]\n", runs.join(", "));
    fs::write(folder.join("varied.rl"), main).expect("the folder can be written");
    twin
}

pub fn measure(rpcc: &Path) -> String {
    let scratch = tempfile::tempdir().expect("there is a temporary folder");
    let ([small, twin], [large, _]) = (sources(LINES), sources(10 * LINES));
    let copies = varied(scratch.path());
    for (name, source) in [("small.rl", small), ("twin.ml", twin), ("large.rl", large), ("copies.ml", copies)]
    {
        fs::write(scratch.path().join(name), source).expect("the folder can be written");
    }
    let command = |program: &Path, words: &[&str]| {
        let mut command = Command::new(program);
        command.args(words).current_dir(scratch.path());
        command
    };
    let ocamlopt = |name: &str| command(Path::new(OCAMLOPT[0]), &[&format!("{name}.ml"), "-o", name]);
    let commands = [
        &mut ocamlopt("twin"),
        &mut command(rpcc, &["build", "small.rl"]),
        &mut command(rpcc, &["build", "large.rl"]),
        &mut ocamlopt("copies"),
        &mut command(rpcc, &["build", "varied.rl"]),
    ];
    let [ocaml, small, large, copies, varied] = best(3, commands, "");
    let printed = ["twin", "build/small/client"]
        .map(|executable| output(&mut Command::new(scratch.path().join(executable))));
    assert_eq!(printed[0], printed[1], "the twins differ");
    format!(
        "| lines | ocamlopt, s | rpcc, s | ratio |\n|---|--:|--:|---|\n\
         | 10,000 | {ocaml:.2} | {small:.2} | **{:.2}** of ocamlopt's |\n\
         | 100,000 | | {large:.2} | {:.1} times the row above |\n\
         | 10,000, varied | {copies:.2} | {varied:.2} | {:.2} of ocamlopt's |\n",
        small / ocaml,
        large / small,
        varied / copies
    )
}
