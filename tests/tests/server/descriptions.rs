//! What a client says of types and locations is checked like the rest of its message.

use crate::support::Built;

/// The second request has the closure of `deeper` at the described type `(String, Int)`.
const GROWING: &str = r#"
deeper : forall a. Int -server-> a -server-> String = \n x. if n == 0 then show x else nearer (n - 1) (x, n);
nearer : forall a. Int -client-> a -client-> String = \n x. deeper n x;
main = deeper 1 "leaf"
"#;

/// After the version, the kind, the token, and the closure's kind and hash.
const TYPES: usize = 2 + 16 + 1 + 8;

#[test]
fn a_description_has_only_the_shapes_that_the_program_builds() {
    let built = Built::new(GROWING);
    let server = built.serve(&[]);
    let (message, answer) = built.record(&server, &[], &[]).remove(1);
    assert_eq!(server.post(&message).body, answer.body);
    // One definition, its hash, no tiers and no parameters; then one parameter of the closure, which is that one.
    assert_eq!([&message[TYPES..][..1], &message[TYPES + 9..][..4]], [&[1][..], &[0, 0, 1, 0]]);
    let with = |at: usize, length: usize, bytes: &[u8]| {
        server.post(&[&message[..TYPES + at], bytes, &message[TYPES + at + length..]].concat())
    };
    with(1, 1, &[!message[TYPES + 1]]).assert_is(400, "the description of a type");
    with(9, 1, &[1, 1]).assert_is(400, "the description of a type");
    with(10, 1, &[1, 0]).assert_is(400, "has not been described");
    with(12, 1, &[1]).assert_is(400, "has not been described");
    with(11, 2, &[2, 0, 0]).assert_is(400, "wrong number of types");
    with(0, 1, &[0xff, 0xff, 0xff, 0x7f]).assert_is(400, "");
}

#[test]
fn descriptions_count_against_the_memory_of_a_step() {
    let built = Built::new(&GROWING.replace("deeper 1", "deeper 2"));
    let server = built.serve(&["--max-step-memory", "4MiB"]);
    let (message, answer) = built.record(&server, &[], &[]).remove(2);
    let (first, pair) = (&message[TYPES + 1..][..10], &message[TYPES + 11..][..8]);
    let number = |n: usize| [n as u8 | 0x80, (n >> 7) as u8 | 0x80, (n >> 14) as u8];
    let chain = (0..200_000).flat_map(|earlier| [pair, &[0, 1], &number(earlier)].concat());
    let forged = [&message[..TYPES], &number(200_001), first, &Vec::from_iter(chain)].concat();
    assert!(String::from_utf8_lossy(&server.post(&forged).body).contains("--max-step-memory"));
    assert_eq!(server.post(&message).body, answer.body);
}

#[test]
fn a_sealed_abstraction_hides_its_captures_and_takes_only_the_locations_that_it_is_used_at() {
    let built = Built::new(
        r#"
        make : Unit -server-> (Unit -client-> String) = \_. do {
          let hidden = "hid" ++ here ();
          let at : {l:dynamic m:dynamic}. Int -l-> String = \n. show (String.length hidden) ++ here {m} ();
          \_. at {server server} 1
        };
        main = make () ()"#,
    );
    let server = built.serve(&[]);
    let exchanges = built.record(&server, &[], &[]);
    assert!(!exchanges[0].1.body.windows(9).any(|bytes| bytes == b"hidserver"));
    let (mut message, answer) = exchanges[1].clone();
    assert!(String::from_utf8_lossy(&answer.body).contains("9server"));
    assert_eq!(message[TYPES..][..2], [1, 1]);
    message[TYPES + 1] = 0;
    assert!(String::from_utf8_lossy(&server.post(&message).body).contains("lacks the instance"));
}
