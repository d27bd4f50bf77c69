//! What the dispatch modes cost, as `rpcc size` reports it.

use rpcc_tests::Scratch;
use serde_json::Value;

use crate::{assert_refused, on, printed};

/// A function of `n` location variables that reaches all their combinations.
fn shift(n: usize, kind: &str) -> String {
    let rest: String = (2..=n).map(|i| format!("l{i} ")).collect();
    let binders: String = (1..=n).map(|i| format!("l{i}{kind} ")).collect();
    format!(
        "shift : {{{binders}}}. Int -l1-> Int = \\n.
           if n == 0 then 0 else 1 + (if n % 3 == 0 then shift {{{rest}client}} (n - 1) else shift {{{rest}server}} (n - 1));
         main : Unit = do {{ shift {{{}}} 40; () }}",
        "client ".repeat(n)
    )
}

/// The same function in a `let`.
fn local_shift(n: usize, kind: &str) -> String {
    format!("main : Unit = do {{ let {}", shift(n, kind).replace("main : Unit = do {", ""))
}

/// `n` local functions, each inside the last and used at both tiers.
fn nested(n: usize) -> String {
    let wrap = |inner| {
        format!("do {{ let f : {{l}}. Int -l-> Int = \\x. {inner}; f {{client}} x + f {{server}} x }}")
    };
    format!("main = do {{ let x = 1; {} }}", (0..n).fold("x + 1".to_owned(), |inner, _| wrap(inner)))
}

fn modes(source: &str) -> Value {
    let text = printed(source, &["size", "--json", "--by-function", "--max-instances", "300"]);
    serde_json::from_str::<Value>(&text).unwrap()["modes"].take()
}

#[test]
fn static_modes_double_and_have_no_gen() {
    let modes = modes(&shift(4, ""));
    let of_shift = |mode: &str, field: &str| modes[mode]["functions"]["shift"][field].as_u64().unwrap();
    assert_eq!(["mono-eager", "mono", "dynamic"].map(|mode| of_shift(mode, "instances")), [16, 16, 1]);
    assert_eq!(["mono-eager", "mono", "dynamic"].map(|mode| of_shift(mode, "gen_sites")), [0, 0, 4]);
}

#[test]
fn dynamic_code_is_linear_in_the_variables() {
    for source in [|n| shift(n, ""), |n| local_shift(n, ""), nested] {
        let [small, large] =
            [10, 40].map(|n| modes(&source(n))["dynamic"]["server_code_bytes"].as_u64().unwrap());
        assert!(small < large && large < 5 * small, "{small} bytes, then {large}:\n{}", source(2));
    }
}

#[test]
fn selective_obeys_kinds_and_else_the_budget() {
    let instances = |n, kind| modes(&shift(n, kind))["selective"]["functions"]["shift"]["instances"].as_u64();
    assert_eq!([instances(2, ""), instances(2, ":dynamic")], [Some(4), Some(1)]);
    assert_eq!([instances(7, ""), instances(7, ":static")], [Some(1), Some(128)]);
}

#[test]
fn local_and_first_class_abstractions_obey_their_kinds() {
    let size =
        |source: &str, field: &str| modes(source)["selective"]["functions"]["main"][field].as_u64().unwrap();
    let copies = |n, kind| size(&local_shift(n, kind), "instances") - 1;
    assert_eq!([copies(2, ""), copies(2, ":dynamic"), copies(7, ""), copies(7, ":static")], [4, 1, 1, 128]);
    let first_class = |kind| {
        format!(
            "data P = P ({{l{kind}}}. Int -l-> Int); main = case P (\\x. x) {{ P f => f {{client}} (f {{server}} 1) }}"
        )
    };
    assert_eq!(["", ":dynamic"].map(|kind| size(&first_class(kind), "instances")), [3, 1]);
}

#[test]
fn functions_that_are_not_copied_do_not_count_against_the_limit() {
    let functions: String = (1..50).map(|i| format!("f{i} = \\x. f{} x;\n", i - 1)).collect();
    assert_eq!(
        printed(&format!("f0 = \\x. x;\n{functions}main = f49 7"), &["eval", "--max-instances", "5"]),
        "7\n"
    );
}

#[test]
fn a_mode_past_the_limit_leaves_the_other_rows() {
    let modes = modes(&shift(20, ""));
    for mode in ["mono-eager", "mono"] {
        let error = modes[mode]["error"].as_str().unwrap();
        assert!(error.contains("`shift`") && error.contains("dynamic"), "{error}");
    }
    assert!(modes["dynamic"]["client_code_bytes"].is_u64() && modes["selective"]["ir_nodes"].is_u64());
    let seen = on(&Scratch::new(&shift(20, "")), &["build", "--dispatch", "mono", "--max-instances", "300"]);
    assert_refused(&seen, 1, &["main.rl:1:", "`shift`", "--dispatch dynamic", "--max-instances"]);
}
