//! One suite for all three stores.

use clap::{Args, Command, FromArgMatches};

use super::*;

pub fn limits(flags: &[&str]) -> Limits {
    let command = Limits::augment_args(Command::new("test").no_binary_name(true));
    Limits::from_arg_matches(&command.get_matches_from(flags)).unwrap()
}

pub fn put(value: &[u8]) -> Change {
    Change::Put(Record::lasting(value.to_vec()))
}

pub fn write(store: &dyn Store, space: Space, key: &[u8], change: Change) -> StoreResult<()> {
    store.begin(false)?.commit(Changes::from([((space, key.to_vec()), change)]))
}

fn read(store: &dyn Store, space: Space, key: &[u8]) -> Option<Vec<u8>> {
    store.begin(false).unwrap().get(space, key).unwrap().map(|record| record.value)
}

fn keys(rows: StoreResult<Rows>) -> Vec<Vec<u8>> {
    rows.unwrap().into_iter().map(|(key, _)| key).collect()
}

fn any_bytes_are_kept_in_order(store: &dyn Store) {
    let sorted: [&[u8]; 6] = [b"", b"\0", b"\0\0", b"'; drop table rpcc_entries; --", b"\x7f", b"\xff"];
    for key in sorted.into_iter().rev() {
        write(store, "order", key, put(key)).unwrap();
    }
    write(store, "order'", b"\x01", put(b"")).unwrap();
    assert!(sorted.iter().all(|key| read(store, "order", key).as_deref() == Some(key)));
    let mut transaction = store.begin(false).unwrap();
    assert_eq!(keys(transaction.scan("order", b"", None)), sorted);
    assert_eq!(keys(transaction.scan("order", b"\0", Some(b"\x7f"))), sorted[1..4]);
    assert_eq!((transaction.count("order"), transaction.count("nothing")), (Ok(6), Ok(0)));
}

fn a_session_sees_its_own_changes_and_nobody_else_does(store: &dyn Store) {
    for key in [b"a", b"b"] {
        write(store, "own", key, put(b"old")).unwrap();
    }
    let mut session = Session::new(store, false);
    for (key, change) in
        [(b"a", Change::Remove), (b"b", put(b"new")), (b"c", put(b"new")), (b"d", Change::Remove)]
    {
        session.change("own", key.to_vec(), change);
    }
    assert_eq!((session.get("own", b"a"), session.count("own")), (Ok(None), Ok(2)));
    assert_eq!(session.scan("own", b"", Some(b"c")), Ok(vec![(b"b".to_vec(), b"new".to_vec())]));
    assert_eq!(session.scan("own", b"c", Some(b"a")), Ok(vec![]));
    for (key, change, count) in [(b"a", put(b""), 3), (b"a", Change::Remove, 2), (b"e", Change::Remove, 2)] {
        session.change("own", key.to_vec(), change);
        assert_eq!(session.count("own"), Ok(count));
    }
    assert_eq!(read(store, "own", b"b").unwrap(), b"old");
    session.commit().unwrap();
    assert_eq!(keys(store.begin(false).unwrap().scan("own", b"", None)), [b"b", b"c"]);
}

fn a_key_is_created_once_and_a_failed_commit_writes_nothing(store: &dyn Store) {
    let create = || Change::Create(Record::lasting(vec![]));
    write(store, "once", b"token", create()).unwrap();
    let changes =
        Changes::from([(("once", b"data".to_vec()), put(b"")), (("once", b"token".to_vec()), create())]);
    assert_eq!(store.begin(false).unwrap().commit(changes), Err(StoreError::Conflict));
    assert_eq!(read(store, "once", b"data"), None);
}

/// Each finds that the other has not written, and writes. In no serial order do both.
fn write_skew_is_a_conflict(store: &dyn Store) {
    type Look = fn(&mut dyn Transaction, Space, &[u8]);
    let looks: [(Space, Look); 3] = [
        ("skew get", |transaction, space, other| assert_eq!(transaction.get(space, other), Ok(None))),
        ("skew scan", |transaction, space, _| assert_eq!(transaction.scan(space, b"", None), Ok(vec![]))),
        ("skew count", |transaction, space, _| assert_eq!(transaction.count(space), Ok(0))),
    ];
    for (space, look) in looks {
        let [mut first, mut second] = [(); 2].map(|()| store.begin(false).unwrap());
        look(&mut *first, space, b"second");
        look(&mut *second, space, b"first");
        first.commit(Changes::from([((space, b"first".to_vec()), put(b""))])).unwrap();
        assert_eq!(
            second.commit(Changes::from([((space, b"second".to_vec()), put(b""))])),
            Err(StoreError::Conflict)
        );
    }
}

fn reads_never_see_half_of_another_commit(store: &dyn Store) {
    write(store, "half", b"removed", put(b"")).unwrap();
    let mut readers = [(); 2].map(|()| store.begin(false).unwrap());
    readers.iter_mut().for_each(|reader| assert_eq!(reader.get("half", b"first"), Ok(None)));
    let changes = [(&b"first"[..], put(b"")), (b"second", put(b"")), (b"removed", Change::Remove)];
    store
        .begin(false)
        .unwrap()
        .commit(changes.map(|(key, change)| (("half", key.to_vec()), change)).into())
        .unwrap();
    assert!(matches!(readers[0].get("half", b"second"), Ok(None) | Err(StoreError::Conflict)));
    assert!(matches!(readers[1].get("half", b"removed"), Ok(Some(_)) | Err(StoreError::Conflict)));
}

pub fn no_increment_is_lost(store: &dyn Store) {
    let increment = |exclusive| {
        let mut session = Session::new(store, exclusive);
        let count = session.get("counter", b"")?.map_or(0, |record| record.value[0]);
        session.change("counter", vec![], put(&[count + 1]));
        session.commit()
    };
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                for _ in 0..25 {
                    let outcome = (0..)
                        .map(|attempt| increment(attempt > 0))
                        .find(|done| *done != Err(StoreError::Conflict));
                    assert_eq!(outcome, Some(Ok(())));
                }
            });
        }
    });
    assert_eq!(read(store, "counter", b""), Some(vec![100]));
}

fn a_sweep_removes_only_what_has_expired(store: &dyn Store) {
    let expiring = |at: Option<u64>| Change::Put(Record { value: vec![], expires: at.map(Time) });
    let mut changes: Changes =
        (0..2500_u32).map(|key| (("sweep", key.to_be_bytes().into()), expiring(Some(5)))).collect();
    changes.extend([
        (("sweep", b"later".to_vec()), expiring(Some(6))),
        (("sweep", b"never".to_vec()), expiring(None)),
    ]);
    store.begin(false).unwrap().commit(changes).unwrap();
    store.sweep(Time(5)).unwrap();
    let mut transaction = store.begin(false).unwrap();
    assert_eq!(keys(transaction.scan("sweep", b"", None)), [b"later", b"never"]);
    assert_eq!(transaction.get("sweep", b"later").unwrap().unwrap().expires, Some(Time(6)));
}

/// PostgreSQL has a statement for each combination.
fn none_one_or_several_changes_of_each_kind_are_written(store: &dyn Store) {
    let record = |kind: u8| Record { value: vec![kind], expires: (kind == 1).then_some(Time(1 << 60)) };
    for shape in 1..27_u8 {
        let counts = [shape % 3, shape / 3 % 3, shape / 9];
        let rows = || {
            (0..3_u8).flat_map(|kind| {
                (0..counts[usize::from(kind)]).map(move |row| (kind, vec![shape, kind, row]))
            })
        };
        for (_, key) in rows().filter(|(kind, _)| *kind != 1) {
            write(store, "kinds", &key, put(b"old")).unwrap();
        }
        let change = |kind| {
            [Change::Put(record(0)), Change::Create(record(1)), Change::Remove][usize::from(kind)].clone()
        };
        store
            .begin(false)
            .unwrap()
            .commit(rows().map(|(kind, key)| (("kinds", key), change(kind))).collect())
            .unwrap();
        for (kind, key) in rows() {
            assert_eq!(store.begin(false).unwrap().get("kinds", &key), Ok((kind < 2).then(|| record(kind))));
        }
    }
}

fn writers_wait_for_an_exclusive_transaction(location: &Location) {
    let store = &*location.open(&limits(&["--max-store-wait", "1s"])).unwrap();
    let mut exclusive = store.begin(true).unwrap();
    assert_eq!(exclusive.get("turn", b""), Ok(None));
    assert_eq!(write(store, "turn", b"", put(b"early")), Err(StoreError::Busy));
    exclusive.commit(Changes::from([(("turn", vec![]), put(b"exclusive"))])).unwrap();
    assert_eq!(read(store, "turn", b"").unwrap(), b"exclusive");

    // Once more, now that connections have their statements ready.
    write(store, "turn", b"", put(b"late")).unwrap();
    let (writer, mut exclusive) = (store.begin(false).unwrap(), store.begin(true).unwrap());
    exclusive.get("turn", b"").unwrap();
    assert_eq!(writer.commit(Changes::from([(("turn", vec![]), put(b""))])), Err(StoreError::Busy));
}

fn a_scan_stops_at_the_memory_of_a_step(location: &Location) {
    let store = &*location.open(&limits(&["--max-step-memory", "64KiB"])).unwrap();
    let rows = (0..100).map(|key| (("large", vec![key]), put(&[0; 1000])));
    store.begin(false).unwrap().commit(rows.collect()).unwrap();
    assert_eq!(store.begin(false).unwrap().scan("large", b"", None), Err(StoreError::TooLarge));
    assert_eq!(keys(store.begin(false).unwrap().scan("large", b"", Some(&[50]))).len(), 50);
}

/// A transaction that began before a fence must not commit a write after it, however little it has read.
fn a_fence_stops_transactions_of_the_earlier_schema(store: &dyn Store) {
    let under = |version| {
        let mut transaction = store.begin(false).unwrap();
        transaction.require_schema(version);
        transaction
    };
    let row = || Changes::from([(("fenced", vec![1]), put(b""))]);
    let earlier = store.begin(false).unwrap().schema_version().unwrap();
    let mut begun = under(earlier);
    assert_eq!(begun.get("elsewhere", b""), Ok(None));

    let raise = || {
        let mut transaction = store.begin(false)?;
        transaction.scan("fenced", b"", None)?;
        transaction.commit(Changes::from([((FENCES, b"fenced".to_vec()), put(b"type"))]))
    };
    raise().or_else(|_| raise()).unwrap();
    assert!(matches!(begun.commit(row()), Err(StoreError::SchemaChanged | StoreError::Conflict)));
    assert_eq!(under(earlier).commit(row()), Err(StoreError::SchemaChanged));
    let removal = Changes::from([(("fenced", vec![1]), Change::Remove)]);
    assert_eq!(under(earlier).commit(removal), Err(StoreError::SchemaChanged));
    assert_eq!(under(earlier).get("fenced", b""), Err(StoreError::SchemaChanged));
    assert_eq!(under(earlier).scan("fenced", b"", None), Err(StoreError::SchemaChanged));
    assert_eq!(under(earlier).count("fenced"), Err(StoreError::SchemaChanged));

    let later = store.begin(false).unwrap().schema_version().unwrap();
    assert_eq!(under(later).count("fenced"), Ok(0));
    assert_eq!(under(later).commit(row()), Ok(()));
}

pub fn suite(location: &Location) {
    writers_wait_for_an_exclusive_transaction(location);
    a_scan_stops_at_the_memory_of_a_step(location);
    let store = &*location.open(&limits(&[])).unwrap();
    any_bytes_are_kept_in_order(store);
    a_session_sees_its_own_changes_and_nobody_else_does(store);
    a_key_is_created_once_and_a_failed_commit_writes_nothing(store);
    none_one_or_several_changes_of_each_kind_are_written(store);
    write_skew_is_a_conflict(store);
    reads_never_see_half_of_another_commit(store);
    scan_tests::suite(location, store);
    no_increment_is_lost(store);
    a_sweep_removes_only_what_has_expired(store);
    if !matches!(location, Location::Memory) {
        a_fence_stops_transactions_of_the_earlier_schema(store);
    }
}

#[test]
fn memory() {
    suite(&Location::Memory);
}

#[test]
fn sqlite() {
    let folder = tempfile::tempdir().unwrap();
    suite(&Location::Sqlite(folder.path().join("store.sqlite")));
}

#[test]
fn the_store_in_memory_has_a_limit_and_recovers_below_it() {
    let store = &*Location::Memory.open(&limits(&["--max-store-memory", "1KiB"])).unwrap();
    write(store, "big", b"a", put(&[0; 600])).unwrap();
    assert_eq!(write(store, "big", b"b", put(&[0; 600])), Err(StoreError::MemoryFull));
    write(store, "big", b"a", Change::Remove).unwrap();
    write(store, "big", b"b", put(&[0; 600])).unwrap();
}

#[test]
fn a_newer_format_is_refused_and_left_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("store.sqlite");
    let newer = "CREATE TABLE rpcc_format (version INTEGER PRIMARY KEY); INSERT INTO rpcc_format VALUES (3)";
    rusqlite::Connection::open(&path).unwrap().execute_batch(newer).unwrap();
    let before = std::fs::read(&path).unwrap();
    assert_eq!(
        Location::Sqlite(path.clone()).open(&limits(&[])).err(),
        Some(StoreError::NewerFormat { found: 3, known: 2 })
    );
    assert_eq!(std::fs::read(&path).unwrap(), before);
}
