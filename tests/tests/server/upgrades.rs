//! Stored data under a later build: the same types, changed types, and export and import.

use std::fs::Permissions;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::sync::LazyLock;

use rpcc_services::Process;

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

#[test]
#[ignore = "needs sqlite3"]
fn a_table_without_rowids_is_rebuilt_under_a_session_that_goes_on_using_it() {
    let database = Database::sqlite();
    std::fs::write(database.url().trim_start_matches("sqlite:"), include_bytes!("format1.sqlite")).unwrap();
    let rows = "INSERT INTO rpcc_entries SELECT 'other', randomblob(9), randomblob(value * 9), 1 << 60 FROM generate_series(1, 500)";
    database.sql(rows).success();
    let contents = || {
        database.sql("SELECT space, hex(key), hex(sha3(value)), expires FROM rpcc_entries WHERE space <> '#tokens' ORDER BY 1, 2").success()
    };
    let before = contents();
    let earlier = Process::spawn(&mut database.shell());
    earlier.type_line("SELECT 'open' FROM rpcc_entries LIMIT 1;");
    earlier.wait_for_out("open");

    assert_eq!(RECORDS.ask(&RECORDS.serve(&["--store", &database.url()]), &[]), CONTENTS);
    assert_eq!(contents(), before);
    let layout = "SELECT wr, version FROM pragma_table_list('rpcc_entries'), rpcc_format; PRAGMA integrity_check; \
        SELECT name FROM sqlite_schema WHERE sql NOT NULL ORDER BY 1";
    assert_eq!(database.sql(layout).success(), "0|1\nok\nrpcc_entries\nrpcc_expiry\nrpcc_format\n");
    earlier.type_line("INSERT OR REPLACE INTO rpcc_entries VALUES ('visits', x'', x'00', NULL);");
    earlier.type_line("SELECT count(*) FROM rpcc_entries WHERE space = 'visits';");
    assert_eq!(earlier.finish().success(), "open\n1\n");
}

/// Exports with one build, and imports with another after an edit.
fn move_data(database: &Database, from: &Built, to: &Built, (old, new): (&str, &str)) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let transfer = |built: &Built, flag| {
        built.server_ends(&["--store", &database.url(), flag, file.path().to_str().unwrap()])
    };
    transfer(from, "--export").success();
    std::fs::write(&file, std::fs::read_to_string(&file).unwrap().replace(old, new)).unwrap();
    transfer(to, "--import").success();
}

const WITH_ADMIN: (&str, &str) = ("36", "36,\"admin\":true");

/// A session of plain SQL stands for a server of the first release, which reads the types only when it starts.
fn an_import_fences_the_replicas_that_have_the_earlier_type(database: &Database) {
    let flags = ["--store", &database.url()];
    let [writer, reader, idle] = [(); 3].map(|()| RECORDS.serve(&flags));
    RECORDS.ask(&writer, &["fill"]);
    let plain_write = || database.sql("UPDATE rpcc_entries SET expires = NULL WHERE space = 'users'").err;
    move_data(database, &RECORDS, &RECORDS, ("36", "37"));
    assert_eq!((RECORDS.ask(&reader, &[]), plain_write()), (CONTENTS.replace("36", "37"), String::new()));
    RECORDS.ask(&writer, &["fill"]);

    move_data(database, &RECORDS, &LATER, WITH_ADMIN);
    let reason = "the type of `users` has changed since it started";
    RECORDS.run_impatiently(&writer.url(), &["fill"]).assert_failure(1, reason);
    RECORDS.run_impatiently(&reader.url(), &[]).assert_failure(1, reason);
    idle.get("/health").assert_is(503, reason);
    assert_eq!(RECORDS.ask(&writer, &["visit"]), "4");
    let deletion = database.sql("DELETE FROM rpcc_entries WHERE space = 'users'").err;
    let insertion = database.sql("INSERT INTO rpcc_entries VALUES ('users', '', '', NULL)").err;
    for error in [plain_write(), deletion, insertion] {
        assert!(error.contains("`users`: the type of a store has changed"), "{error}");
    }
    let later = LATER.serve(&flags);
    assert!(LATER.ask(&later, &[]).contains("age = 36, admin = True"));
    LATER.ask(&later, &["fill"]);

    move_data(database, &LATER, &RECORDS, (",\"admin\":false", ""));
    assert_eq!(RECORDS.ask(&reader, &[]), CONTENTS);
    idle.get("/health").assert_is(200, "ok");
    later.get("/health").assert_is(503, reason);
    database.sql("DELETE FROM rpcc_entries WHERE space = '#fences'").success();
    assert_eq!(plain_write(), "");
}

#[test]
#[ignore = "needs sqlite3"]
fn an_import_fences_replicas_on_sqlite() {
    an_import_fences_the_replicas_that_have_the_earlier_type(&Database::sqlite());
}

#[test]
#[ignore = "needs PostgreSQL"]
fn an_import_fences_replicas_on_postgres() {
    an_import_fences_the_replicas_that_have_the_earlier_type(&Database::postgres());
}

#[test]
#[ignore = "needs sqlite3"]
fn an_import_into_a_file_that_nobody_has_open_leaves_no_fence() {
    let database = Database::sqlite();
    RECORDS.ask(&RECORDS.serve(&["--store", &database.url()]), &["fill"]);
    move_data(&database, &RECORDS, &LATER, WITH_ADMIN);
    database.sql("DELETE FROM rpcc_entries WHERE space = 'users'").success();
}

#[test]
#[ignore = "needs sqlite3"]
fn a_damaged_row_is_named_to_the_operator_and_only_its_table_to_a_client() {
    let database = Database::sqlite();
    let server = RECORDS.serve(&["--store", &database.url()]);
    RECORDS.ask(&server, &["fill"]);
    database
        .sql("UPDATE rpcc_entries SET value = substr(value, 1, length(value) - 1) WHERE space = 'users'")
        .success();
    let problem = "`users` holds a value that is damaged, or of another type";
    let client = RECORDS.run(&server, &[]);
    client.assert_failure(1, problem);
    assert!(!client.err.contains("ada"));
    server.wait_for_err(r#"at the key \"ada\""#);

    let export = || RECORDS.server_ends(&["--store", &database.url(), "--export", "/dev/null"]);
    export().assert_failure(1, &format!("{problem}, at the key \"ada\" (stored as 62656200)"));
    database.sql("DELETE FROM rpcc_entries WHERE space = 'users' AND key = x'62656200'").success();
    export().success();
}

#[test]
fn maps_that_the_first_release_stored_or_exported_are_found_by_their_entries() {
    let built = Built::new(include_str!("programs/maps.rl"));
    let (stored, imported) = (Database::sqlite(), Database::sqlite());
    std::fs::write(stored.url().trim_start_matches("sqlite:"), include_bytes!("maps1.sqlite")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let import = |text: &str| {
        let path = folder.path().join("data.json");
        std::fs::write(&path, text).unwrap();
        built.server_ends(&["--store", &imported.url(), "--import", path.to_str().unwrap()])
    };
    import(include_str!("maps1.json")).success();
    import(r#"{"stock": [[{"a": 1, "a": 2}, []]]}"#).assert_failure(1, "a key is given twice");
    for database in [&stored, &imported] {
        assert_eq!(
            built.ask(&built.serve(&["--store", &database.url()]), &[]),
            r#"(Some (Map.fromList [(1, "one"), (2, "two")]), [["a", "bb"], ["c"]])"#
        );
    }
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
        (&*exported, "row 1 of `users`, at the key \"ada\", does not fit"),
        ("{\"visits\": 1, \"visits\": 2}", "`visits` is given twice"),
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
    let path = database.url().replacen("sqlite:", "", 1);
    export().assert_failure(1, "No such file");
    std::fs::File::create_new(path).expect("the export has made no database");
    export().assert_failure(1, "none of this program's stores");
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "earlier");
    RECORDS.ask(&RECORDS.serve(&["--store", &database.url()]), &["fill"]);
    export().success();
    let exported = std::fs::read_to_string(&file).unwrap();
    assert!(exported.contains("\"visits\": 3") && link.is_symlink());
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);

    std::fs::remove_file(&link).unwrap();
    symlink("/dev/fd/1", &link).unwrap();
    assert_eq!(export().success(), exported);

    let mut nameless =
        RECORDS.server_command(&["--store", &database.url(), "--export", link.to_str().unwrap()]);
    assert!(nameless.stdout(tempfile::tempfile().unwrap()).status().unwrap().success() && link.is_symlink());
}

#[test]
fn an_export_never_replaces_a_database_or_its_log() {
    let database = Database::sqlite();
    let server = RECORDS.serve(&["--store", &database.url()]);
    RECORDS.ask(&server, &["fill"]);
    let path = database.url().replacen("sqlite:", "", 1);
    let link = format!("{path}.json");
    symlink(&path, &link).unwrap();
    for file in [format!("{path}-wal"), format!("{path}-shm"), link, path] {
        RECORDS
            .server_ends(&["--store", &database.url(), "--export", &file])
            .assert_failure(1, "holds a SQLite database");
    }
    assert_eq!(RECORDS.ask(&RECORDS.serve(&["--store", &database.url()]), &[]), CONTENTS);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_changed_type_and_a_newer_format_on_postgres() {
    let database = Database::postgres();
    a_changed_type_is_refused_until_its_data_is_moved(&database);
    let Database::Postgres(postgres) = &database else { unreachable!() };
    postgres.query("UPDATE rpcc_format SET version = 3");
    LATER.server_ends(&["--store", &database.url()]).assert_failure(1, "format 3, which is newer");
}
