//! Stored data under a later build: the same types, changed types, and export and import.

use std::fs::Permissions;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::sync::LazyLock;

use crate::support::{Built, Database, RECORDS, RECORDS_SOURCE};

const CONTENTS: &str = r#"(3, Some (User { name = "Ada \"é\"", age = 36 }), Some [Some True, None])"#;

static LATER: LazyLock<Built> = LazyLock::new(|| {
    Built::edited(
        RECORDS_SOURCE,
        &[("age : Int }", "age : Int, admin : Bool }"), ("age = 36 }", "age = 36, admin = False }")],
    )
});

#[test]
fn a_file_of_the_first_format_still_opens() {
    let database = Database::sqlite();
    std::fs::write(database.url().trim_start_matches("sqlite:"), include_bytes!("format1.sqlite")).unwrap();
    assert_eq!(RECORDS.ask(&RECORDS.serve(&["--store", &database.url()]), &[]), CONTENTS);
}

fn a_changed_type_is_refused_until_its_data_is_moved(database: &Database) {
    let store = database.url();
    let contents = |built: &Built| built.ask(&built.serve(&["--store", &store]), &[]);
    RECORDS.ask(&RECORDS.serve(&["--store", &store]), &["fill"]);

    let refused = LATER.server_ends(&["--store", &store]);
    refused.assert_failure(1, "the type of `users` has changed");
    refused.assert_failure(1, "- data User = User { name : String, age : Int }\n");
    refused.assert_failure(1, "+ data User = User { name : String, age : Int, admin : Bool }\n");

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("data.json");
    let transfer =
        |built: &Built, flag| built.server_ends(&["--store", &store, flag, path.to_str().unwrap()]);
    transfer(&RECORDS, "--export").success();
    let exported = std::fs::read_to_string(&path).unwrap();
    let edited = exported.replace("\"age\":36", "\"age\":36,\"admin\":true");
    let twice = r#"{"visits": 9, "scores": [[[1, 1.0], []], [[1, 1.0], []]]}"#;
    let [renamed, repeated] =
        ["\"nick\":\"A\",\"age\"", "\"age\":1,\"age\""].map(|new| edited.replace("\"age\"", new));
    for (text, cause) in [
        (&*renamed, "there is no field \"nick\"; the fields are name, age, admin"),
        (&*repeated, "the field \"age\" is given twice"),
        (&*exported, "row 1 of `users`"),
        ("{\"user\": []}", "no store named"),
        ("[", "not a JSON object"),
        (twice, "earlier row"),
    ] {
        std::fs::write(&path, text).unwrap();
        transfer(&LATER, "--import").assert_failure(1, cause);
    }
    assert_eq!(contents(&RECORDS), CONTENTS);

    std::fs::write(&path, edited).unwrap();
    transfer(&LATER, "--import").success();
    assert_eq!(contents(&LATER), CONTENTS.replace("36", "36, admin = True"));
    RECORDS.server_ends(&["--store", &store]).assert_failure(1, "the type of `users` has changed");
}

#[test]
fn a_changed_type_on_sqlite() {
    a_changed_type_is_refused_until_its_data_is_moved(&Database::sqlite());
}

#[test]
fn an_export_keeps_links_and_permissions_and_needs_a_store_that_has_been_used() {
    let database = Database::sqlite();
    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
    std::fs::write(&file, "earlier").unwrap();
    std::fs::set_permissions(&file, Permissions::from_mode(0o600)).unwrap();
    let export = || RECORDS.server_ends(&["--store", &database.url(), "--export", link.to_str().unwrap()]);

    symlink(&file, &link).unwrap();
    export().assert_failure(1, "none of this program's stores");
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "earlier");
    RECORDS.ask(&RECORDS.serve(&["--store", &database.url()]), &["fill"]);
    export().success();
    let exported = std::fs::read_to_string(&file).unwrap();
    assert!(exported.contains("\"visits\": 3") && link.is_symlink());
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);

    std::fs::remove_file(&link).unwrap();
    symlink("/dev/stdout", &link).unwrap();
    assert_eq!(export().success(), exported);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_changed_type_and_a_newer_format_on_postgres() {
    let database = Database::postgres();
    a_changed_type_is_refused_until_its_data_is_moved(&database);
    let Database::Postgres(postgres) = &database else { unreachable!() };
    postgres.query("UPDATE rpcc_format SET version = 2");
    LATER.server_ends(&["--store", &database.url()]).assert_failure(1, "format 2, which is newer");
}
