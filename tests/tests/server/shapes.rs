//! Stored types that match by shape, and what any build can do with them: `--schema` and `--export`.

use std::sync::LazyLock;

use rpcc_services::Process;
use rpcc_tests::{Scratch, rpcc, succeed};

use crate::migrations::{PEOPLE, filled};
use crate::support::{Built, Database, WORK};

const SOURCE: &str = include_str!("programs/shapes.rl");
static SHAPES: LazyLock<Built> = LazyLock::new(|| Built::new(SOURCE));

fn filled_shapes() -> Database {
    let database = Database::sqlite();
    SHAPES.ask(&SHAPES.serve(&["--store", &database.url()]), &["fill"]);
    database
}

fn printed(built: &Built, database: &Database, flags: &[&str]) -> String {
    built.server_ends(&[&["--store", &database.url()], flags].concat()).success()
}

#[test]
fn a_renamed_type_needs_no_item_and_fences_nobody_even_where_one_type_has_become_two() {
    let database = filled_shapes();
    let flags = ["--store", &database.url()];
    let old = SHAPES.serve(&flags);
    let edits = [
        ("data Colour", "data Stop = Stop { x : Int, y : Float };\ndata Colour"),
        ("to : Point", "to : Stop"),
        ("to = point", "to = Stop { x, y = 0.5 }"),
        ("Line", "Segment"),
    ];
    let renamed = Built::edited(SOURCE, &edits);
    let ends = "Segment { from = Point { x = 1, y = 0.5 }, to = Stop { x = 1, y = 0.5 }, colour = Green }";
    assert!(renamed.ask(&renamed.serve(&flags), &[]).contains(ends));
    assert!(printed(&WORK, &database, &["--schema"]).contains("// store lines : Table Colour Segment;"));
    SHAPES.ask(&old, &["fill"]);
    SHAPES.ask(&SHAPES.serve(&flags), &[]);
}

#[test]
fn constructors_at_the_end_need_no_item_and_collections_are_migrated_as_themselves() {
    let database = filled_shapes();
    let flags = ["--store", &database.url()];
    let old = SHAPES.serve(&flags);
    let items = r"migrate log : Vector {server} Int = \old. Vector.fromList (List.map show (Vector.toList old));
        migrate scores : HashMap {server} String Int = \old. do {
          let new = HashMap.empty ();
          List.each (\(name, score). HashMap.put name [score] new) (HashMap.toList old);
          new
        };";
    let edits = [
        ("Red | Green", "Red | Green | Grey Int"),
        ("Int = Vector.fromList [1, 2]", "String = Vector.empty ()"),
        ("String Int = HashMap", "String (List Int) = HashMap"),
        ("\"ada\" 3", "\"ada\" [3]"),
        ("// LATER ITEMS", items),
    ];
    let grown = Built::edited(SOURCE, &edits);
    let server = grown.serve(&flags);
    assert!(grown.ask(&server, &[]).ends_with(r#"colour = Green })], Some [3], ["1", "2"])"#));
    assert!(!server.err().contains("`lines`"));
    old.get("/health").assert_is(503, "the type of `lines` has changed");

    let refused = SHAPES.server_ends(&flags);
    refused.assert_failure(1, "save this as Old.rl:\n\n  pub data Colour = Red | Green | Grey Int;\n");
    refused.assert_failure(1, "data OldLine = OldLine { from : Point, to : Point, colour : Old.Colour };");
    refused.assert_failure(1, "migrate scores : HashMap {server} String (List Int) = \\old. ...;");
}

#[test]
fn the_advice_keeps_the_name_of_an_only_constructor_that_has_moved() {
    let source = r"data Post = Live Int; store posts : Table Int Post;
        main = (\server: _. Table.put 1 (Live 1) posts) ()";
    let database = Database::sqlite();
    let flags = ["--store", &database.url()];
    let first = Built::new(source);
    first.ask(&first.serve(&flags), &[]);
    let refused = Built::edited(source, &[("= Live Int", "= Deleted Int | Live Int")]).server_ends(&flags);
    refused.assert_failure(1, "migrate posts : Table Int Old.Post = ");
    refused.assert_failure(1, "save this as Old.rl:\n\n  pub data Post = Live Int;\n");
}

#[test]
fn any_build_exports_by_the_stored_types_and_prints_them_as_a_module() {
    let database = filled_shapes();
    let parsed = |built: &Built| -> serde_json::Value {
        serde_json::from_str(&printed(built, &database, &["--export", "-"])).unwrap()
    };
    let exported = parsed(&WORK);
    assert_eq!(exported, parsed(&SHAPES));
    assert_eq!(exported["lines"][0][1]["to"].to_string(), r#"{"why":0.5,"x":1}"#);
    assert_eq!(exported["library"].to_string(), r#"["1970-01-01T00:00:00.000Z",[1],{"a":"Yg=="},1]"#);
    assert!(exported["nest"].to_string().contains(r#"[[[[1,1],[1,1]],[[1,1],[1,2]]],"End"]"#));

    let other = Database::sqlite();
    let import = Process::spawn(&mut SHAPES.server_command(&["--store", &other.url(), "--import", "-"]));
    import.type_line(&exported.to_string());
    import.finish().success();
    assert_eq!(printed(&SHAPES, &other, &["--export", "-"]), printed(&SHAPES, &database, &["--export", "-"]));

    let module = printed(&WORK, &database, &["--schema"]);
    insta::assert_snapshot!(module);
    // With its `store` lines as code, the module is a program that has the stored types.
    let stores = module.lines().filter_map(|line| line.strip_prefix("// ")?.strip_suffix(';'));
    let stores = stores.map(|store| match store {
        _ if store.contains("Table") => format!("{store};\n"),
        _ if store.contains("HashMap") => format!("{store} = HashMap.empty ();\n"),
        _ => format!("{store} = ref (fail \"no first value\");\n"),
    });
    let built = Built::new(&(String::from_iter(stores) + &module));
    built.server_ends(&["--store", &database.url()]).assert_failure(1, "cannot compute");
}

#[test]
fn a_store_larger_than_the_memory_of_a_step_is_exported_and_imported() {
    let (from, to) = (Database::sqlite(), Database::sqlite());
    drop(filled(&from, 1));
    let scratch = Scratch::new("");
    let (file, name) = (scratch.path("data.json"), "x".repeat(20_000));
    let rows = (0..600).map(|key| format!("\n    [\"{key:03}\", {{\"name\":\"{name}\",\"age\":{key}}}]"));
    let users = format!("\"users\": [{}\n  ]", Vec::from_iter(rows).join(","));
    std::fs::write(&file, format!("\u{feff}{{{users}}}")).unwrap();
    let small = ["--max-step-memory", "8MiB"];
    printed(&PEOPLE, &to, &[&small[..], &["--import", file.to_str().unwrap()]].concat());
    assert!(
        printed(&PEOPLE, &to, &[&small[..], &["--export", "-"]].concat()) == format!("{{\n  {users}\n}}\n")
    );
}

#[test]
fn rpcc_run_takes_the_flags_of_a_transfer() {
    let scratch = Scratch::new("store count : Ref {server} Int = ref 0; main = (\\server: u. !count) ()");
    let store = format!("sqlite:{}", scratch.path("store").display());
    let run = |flags: &[&str], input: &str| {
        let seen = rpcc_tests::run(rpcc!().arg("run").arg(&scratch.file).args(flags), input.as_bytes());
        (seen.status, seen.stdout)
    };
    assert_eq!(run(&["--store", &store, "--import", "-"], r#"{"count": 7}"#), (Some(0), String::new()));
    let schema = succeed(rpcc!().arg("run").arg(&scratch.file).args(["--store", &store, "--schema"]));
    assert_eq!(schema, "// store count : Ref {server} Int;\n");
    assert_eq!(run(&["--store", &store, "--export", "-"], ""), (Some(0), "{\n  \"count\": 7\n}\n".into()));
    assert_eq!(run(&["--export", "-"], "").0, Some(2));
}
