//! `foreign` items: C functions on both tiers, and the faults that a build finds in items of either language.

use std::fs;

use rpcc_tests::{Folder, Seen, root, rpcc, run};

use crate::assert_refused;

const GLUE: &str = r#"
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include "scale.h"
typedef struct { const char *data; size_t length; } Slice;
double many(int64_t a, double b, bool c, const char *d, size_t dn, int64_t e, int64_t f, int64_t g, bool h, const char *i, size_t in) {
  return SCALE * (a + b + c + d[dn - 1] + e + f + g + h + i[0] + in);
}
bool is_odd(int64_t n) { return n % 2; }
Slice tail(const char *text, size_t length) { return (Slice){text + 1, length - 1}; }
Slice nothing(int64_t length) { return (Slice){NULL, length}; }
void greet(void) { puts("from C"); fflush(stdout); }
static volatile int64_t finished;
int64_t spin(int64_t milliseconds) {
  struct timespec start, now;
  clock_gettime(CLOCK_MONOTONIC, &start);
  do clock_gettime(CLOCK_MONOTONIC, &now);
  while ((now.tv_sec - start.tv_sec) * 1000 + (now.tv_nsec - start.tv_nsec) / 1000000 < milliseconds);
  return ++finished;
}
Slice secret(void) { return (Slice){"only-on-the-server", 18}; }
"#;

fn project(main: &str) -> Folder {
    let manifest = "[c]\nsources = [\"glue.c\"]\ninclude-paths = [\"include\"]";
    Folder::with(&[
        ("main.rl", main),
        ("glue.c", GLUE),
        ("include/scale.h", "#define SCALE 2"),
        ("rpcc.toml", manifest),
    ])
}

fn on(folder: &Folder, words: &[&str]) -> Seen {
    folder.run(rpcc!(), "", words)
}

#[test]
fn every_type_passes_to_c_and_back_on_both_tiers() {
    let folder = project(
        r#"foreign cbrt : Float -> Float = c "cbrt";
foreign many : Int -> Float -> Bool -> String -> Unit -> Int -> Int -> Int -> Bool -> Bytes -> Float = c "many";
foreign isOdd : Int -> Bool = c "is_odd";
foreign tail : String -> String = c "tail";
foreign tailBytes : Bytes -> Bytes = c "tail";
foreign nothing : Int -> String = c "nothing";
foreign greet : Unit -client-> Unit = c "greet";
all : Unit -> String = \_. do {
  let slice = Bytes.slice 1 41 (Bytes.fromString ("xA" ++ String.repeat 50 "y"));
  let failures = List.map Result.attempt [\_. tail "é", \_. nothing 1];
  show (cbrt 8.0, many 1 0.5 True "ab" () 10 100 1000 False slice, List.map isOdd [3, 256], tail "aé", nothing 0,
    Bytes.toList (tailBytes (Bytes.fromList [1, 0, 255])), failures)
};
main = do { println "before"; greet (); println (all ()); println ((\server: _. all ()) ()) }"#,
    );
    let line = r#"(2.0, 2631.0, [True, False], "é", "", [0, 255], [Err "the foreign function `tail` returned text that is not UTF-8", Err "the foreign function `nothing` returned no data"])"#;
    for flags in [&[][..], &["-O0", "--dispatch", "dynamic"]] {
        let mut command = rpcc!();
        command.env("RPCC_GC_STRESS", "1");
        let seen = folder.run(command, "", &[&["run"], flags].concat());
        assert_eq!(seen.stdout, format!("before\nfrom C\n{line}\n{line}\n"), "{}", seen.stderr);
    }
}

#[test]
fn a_steps_time_limit_waits_for_c_to_return() {
    let folder = project(
        r#"foreign spin : Int -server-> Int = c "spin";
spinFor = \server: milliseconds. spin milliseconds;
main = (try (\_. spinFor 1000), spinFor 0)"#,
    );
    let seen = on(&folder, &["run", "--max-step-time", "400ms"]);
    assert!(seen.stdout.contains("--max-step-time") && seen.stdout.ends_with(", 2)\n"), "{seen:?}");
}

#[test]
fn a_client_neither_names_nor_holds_the_servers_c() {
    let secret =
        "foreign secret : Unit -server-> String = c \"secret\"; foreign isOdd : Int -> Bool = c \"is_odd\";";
    let folder = project(&format!("{secret} main = secret ()"));
    assert_refused(&on(&folder, &["check"]), 1, &["only server code may name the host function `secret`"]);
    folder.write(&[("main.rl", &format!("{secret} main = (\\server: _. secret) () ()"))]);
    assert_refused(&on(&folder, &["run"]), 1, &["a host function may not leave the server"]);

    folder.write(&[(
        "main.rl",
        &format!("{secret}\nmain = isOdd ((\\server: _. String.length (secret ())) ())"),
    )]);
    assert_eq!(on(&folder, &["build", "-o", "out"]).status, Some(0));
    let has_secret =
        |tier| String::from_utf8_lossy(&fs::read(folder.path(tier)).unwrap()).contains("only-on-the");
    assert_eq!(["out/client", "out/server"].map(has_secret), [false, true]);
    let audit = on(&folder, &["audit"]).stdout;
    assert!(audit.contains("are foreign (2):\n  isOdd = c \"is_odd\"\n    at main.rl:1:"), "{audit}");
}

#[test]
fn the_evaluator_says_that_it_cannot_run_one() {
    let folder = project("foreign cbrt : Float -> Float = c \"cbrt\"; main = try (\\_. cbrt 8.0)");
    for stage in ["core", "mono"] {
        let seen = on(&folder, &["eval", "--stage", stage]);
        assert_refused(&seen, 1, &["the evaluator cannot run the foreign function `cbrt`"]);
    }
    assert!(on(&folder, &["ir", "--stage", "core"]).stdout.contains("-> Float = c \"cbrt\";"));
}

#[test]
fn what_c_lacks_is_an_error_at_the_declaration() {
    let folder = project("main = 1 + absent 1;\nforeign absent : Int -> Int = c \"absent_here\"");
    assert_refused(
        &on(&folder, &["build"]),
        1,
        &["cannot find the C function `absent_here`", "main.rl:2:33"],
    );
    assert_refused(&on(&folder, &["check", "--web"]), 1, &["`absent`, which is only in C", "main.rl:2:9"]);
    folder.write(&[("glue.c", "int absent_here( {")]);
    assert_refused(&on(&folder, &["build"]), 1, &["cannot compile `glue.c`", "glue.c:1:"]);
    fs::remove_file(folder.path("glue.c")).unwrap();
    assert_refused(&on(&folder, &["build"]), 1, &["cannot find `glue.c`", "rpcc.toml:1:"]);
}

#[test]
fn what_a_module_lacks_is_an_error_at_the_declaration() {
    let folder = Folder::with(&[
        ("main.rl", "import Clip.Board; main = Board.copy \"a\""),
        ("Clip/Board.rl", "\npub foreign copy : String -client-> Unit = js \"glue.js\" \"copy\""),
        ("node_modules/old/index.js", "module.exports = 1"),
        ("node_modules/@new/lib/package.json", r#"{ "exports": { "./*": { "import": "./esm/*.js" } } }"#),
        ("node_modules/@new/lib/esm/copy.js", "export function copy() {}"),
    ]);
    let check = || on(&folder, &["check", "--web", "main.rl"]);
    assert_refused(
        &on(&folder, &["build", "main.rl"]),
        1,
        &["only in JavaScript", "`--web`", "Board.rl:2:13"],
    );
    assert_refused(&check(), 1, &["there is no file `Clip/glue.js`", "Board.rl:2:47"]);
    for (glue, reason) in [
        ("// export const copy\nexport const coppy = 1", "has no export `copy`"),
        ("export const copy = 1; import 'left-pad'", "`left-pad` is in no `node_modules` folder"),
        (
            "export { copy } from './absent.js'",
            "in an import of `Clip/glue.js`: there is no file `Clip/absent.js`",
        ),
        ("export { copy } from 'old'", "index.js` is not an ES module"),
        ("export { copy } from '@new/lib'", "offers a browser no `@new/lib`"),
    ] {
        folder.write(&[("Clip/glue.js", glue)]);
        assert_refused(&check(), 1, &[reason, "Board.rl:2:"]);
    }
    folder.write(&[("Clip/glue.js", "export * from '@new/lib/copy'")]);
    assert_eq!(check().stderr, "");
}

#[test]
fn a_test_can_call_c_and_fails_only_where_it_calls_javascript() {
    let folder = project(
        r#"foreign isOdd : Int -> Bool = c "is_odd";
foreign copy : Int -client-> Unit = js "glue.js" "copy";
update = \n. if isOdd n then copy n;
test "even" = update (List.length (Sys.args ()) * 2);
test "odd" = update 1"#,
    );
    let seen = on(&folder, &["test"]);
    assert!(
        seen.stdout.contains("`copy` runs only in a browser") && seen.stdout.contains("1 passed"),
        "{seen:?}"
    );
}

#[test]
#[ignore = "needs zlib1g-dev"]
fn the_zlib_example_compresses_on_one_tier_and_unpacks_on_the_other() {
    let folder = root().join("examples/zlib");
    let seen = run(rpcc!().arg("run").current_dir(&folder), b"");
    assert_eq!((seen.stdout, &*seen.stderr), (fs::read_to_string(folder.join("main.out")).unwrap(), ""));
}
