//! The part of the stores' suite that is about ranges and batches.

use super::tests::{put, write};
use super::*;

fn scan(space: Space, from: u16, to: u16, direction: Direction, limit: usize) -> Scan {
    let range = KeyRange { from: key(from), to: Some(key(to)) };
    Scan { space, range, direction, limit, points_into: None }
}

fn key(number: u16) -> Vec<u8> {
    number.to_be_bytes().into()
}

fn fill(store: &dyn Store, space: Space, keys: impl Iterator<Item = u16>) {
    let rows = keys.map(|number| ((space, key(number)), put(&key(number))));
    store.begin(false).unwrap().commit(rows.collect()).unwrap();
}

/// The keys of a scan, read one by one to its end.
fn drain(session: &mut Session<'_>, mut scan: Scan) -> Vec<Vec<u8>> {
    let next = || {
        let (key, _) = session.next(&scan).unwrap()?;
        scan.range = scan.range.after(&key, scan.direction);
        Some(key)
    };
    std::iter::from_fn(next).collect()
}

fn a_long_scan_takes_few_batches_and_sees_the_sessions_changes(store: &dyn Store) {
    fill(store, "long", (0..2000).map(|half| 2 * half));
    let is_there = |number: &u16| number.is_multiple_of(7) != number.is_multiple_of(2);
    for direction in [Direction::Rising, Direction::Falling] {
        let mut session = Session::new(store, false);
        for number in (0..4000).step_by(7) {
            session.change("long", key(number), if is_there(&number) { put(b"") } else { Change::Remove });
        }
        let before = session.footprint();
        let mut wanted: Vec<_> = (10..3990).filter(is_there).map(key).collect();
        if direction == Direction::Falling {
            wanted.reverse();
        }
        let scan = scan("long", 10, 3990, direction, 32);
        assert_eq!(drain(&mut session, scan.clone()), wanted);
        // A store that checks reads by itself remembers one for each batch.
        assert!(session.footprint() - before <= 8 * 160, "{}", session.footprint() - before);
        assert_eq!(session.count_range("long", &scan.range), Ok(wanted.len() as u64));
    }
}

fn a_large_value_is_fetched_only_when_it_is_reached(store: &dyn Store) {
    let large = vec![7; LONGEST_IN_BATCH + 1];
    fill(store, "sizes", 0..1);
    write(store, "sizes", &key(1), put(&large)).unwrap();
    let batch = store.begin(false).unwrap().batch(&scan("sizes", 0, 9, Direction::Rising, 32));
    assert_eq!(batch, Ok(vec![(key(0), Some(key(0))), (key(1), None)]));
    let last = Session::new(store, false).next(&scan("sizes", 0, 9, Direction::Falling, 32));
    assert_eq!(last, Ok(Some((key(1), large))));
}

/// One transaction reads a range, and another changes it and reads what the first goes on to write.
fn a_phantom_is_a_conflict(store: &dyn Store) {
    type Look = fn(&mut dyn Transaction, Space);
    let rising: Look = |reader, space| drop(reader.batch(&scan(space, 0, 99, Direction::Rising, 4)).unwrap());
    let falling: Look =
        |reader, space| drop(reader.batch(&scan(space, 0, 13, Direction::Falling, 32)).unwrap());
    let count: Look = |reader, space| {
        _ = reader.count_range(space, &scan(space, 2, 9, Direction::Rising, 0).range).unwrap()
    };
    for (number, look) in [rising, falling, count].into_iter().enumerate() {
        for (changed, change) in [(3, put(b"")), (4, Change::Remove)] {
            let space = &*format!("phantom {number} {changed}").leak();
            fill(store, space, (0..20).step_by(2));
            let [mut reader, mut writer] = [(); 2].map(|()| store.begin(false).unwrap());
            look(&mut *reader, space);
            assert_eq!(writer.get(space, &key(500)), Ok(None));
            writer.commit(Changes::from([((space, key(changed)), change)])).unwrap();
            let outcome = reader.commit(Changes::from([((space, key(500)), put(b""))]));
            assert_eq!(outcome, Err(StoreError::Conflict), "{space}");
        }
    }
}

fn a_write_past_a_batch_is_no_conflict(store: &dyn Store) {
    fill(store, "apart", (0..20).step_by(2));
    let mut reader = store.begin(false).unwrap();
    reader.batch(&scan("apart", 0, 99, Direction::Rising, 4)).unwrap();
    write(store, "apart", &key(7), put(b"")).unwrap();
    write(store, "apart", &key(8), Change::Remove).unwrap();
    assert_eq!(reader.commit(Changes::from([(("apart", key(500)), put(b""))])), Ok(()));
}

fn a_batch_never_sees_a_later_commit(store: &dyn Store) {
    fill(store, "later", 0..4);
    for (number, change) in [(5, put(b"")), (1, Change::Remove)] {
        let all = scan("later", 0, 9, Direction::Rising, 32);
        let before = store.begin(false).unwrap().batch(&all).unwrap();
        let mut reader = store.begin(false).unwrap();
        reader.get("later", &key(0)).unwrap();
        write(store, "later", &key(number), change).unwrap();
        assert!([Ok(before), Err(StoreError::Conflict)].contains(&reader.batch(&all)));
    }
}

pub fn suite(location: &Location, store: &dyn Store) {
    a_long_scan_takes_few_batches_and_sees_the_sessions_changes(store);
    a_large_value_is_fetched_only_when_it_is_reached(store);
    a_phantom_is_a_conflict(store);
    // PostgreSQL notes reads by the pages of an index, and these few keys share one.
    if !matches!(location, Location::Postgres(_)) {
        a_write_past_a_batch_is_no_conflict(store);
    }
    a_batch_never_sees_a_later_commit(store);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn postgres_sends_the_rows_of_an_index_with_its_entries() {
    let database = rpcc_services::Postgres::start();
    let store = &*Location::Postgres(database.url()).open(&tests::limits(&[])).unwrap();
    ["entries", "rows"].into_iter().for_each(|space| fill(store, space, 0..50));
    let mut reader = store.begin(false).unwrap();
    reader
        .batch(&Scan { points_into: Some("rows"), ..scan("entries", 0, 99, Direction::Falling, 32) })
        .unwrap();
    database.crash();
    assert!((18..50).all(|row| reader.get("rows", &key(row)) == Ok(Some(Record::lasting(key(row))))));
    assert!(reader.get("rows", &key(17)).is_err());
}
