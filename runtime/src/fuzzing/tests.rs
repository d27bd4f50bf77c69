//! The codec and the collector, on the sample program.

use super::*;
use crate::codec::Refusal;
use crate::value::failure::Cause;

const NODE: u8 = 2;
const MANY: u8 = 4;
const ON_CLIENT: u8 = 5;
const ON_SERVER: u8 = 6;

fn refusal(tier: Tier, channel: Channel, bytes: &[u8]) -> Option<Refusal> {
    let failure = Peer::new(tier, None).decode(channel, bytes).err()?;
    let Cause::Refused(refusal) = failure.cause() else { panic!("{failure}") };
    Some(*refusal)
}

fn closure(constructor: u8, code: u64, tier: Tier) -> Vec<u8> {
    [&[constructor, 1], &code.to_le_bytes()[..], &[tier as u8]].concat()
}

#[test]
fn a_value_is_the_same_after_a_trip_to_the_client_and_a_collection() {
    let random = &mut Random(1);
    for _ in 0..300 {
        let (mut server, client) = (Peer::new(Tier::Server, None), Peer::new(Tier::Client, None));
        let value = generate::value(&server.cx, random, server.ty()).unwrap();
        let shown = crate::value::show::show(&server.cx, Typed { value, ty: server.ty() }).unwrap();
        let held = client.decode(Channel::Reply, &server.encode(Channel::Reply, value).unwrap()).unwrap();
        let back = server.decode(Channel::Request, &client.encode(Channel::Request, held).unwrap()).unwrap();
        assert_eq!(
            crate::value::show::show(&server.cx, Typed { value: back, ty: server.ty() }).unwrap(),
            shown
        );

        let before = server.encode(Channel::Seal, back).unwrap();
        server.cx.push(back);
        server.cx.collect_for(0).unwrap();
        let after =
            server.decode(Channel::Seal, &server.encode(Channel::Seal, server.cx.pop()).unwrap()).unwrap();
        assert_eq!(server.encode(Channel::Seal, after).unwrap(), before);
    }
}

#[test]
fn a_deep_value_with_sharing_survives_major_collections() {
    let mut peer = Peer::new(Tier::Server, None);
    peer.cx.push(Value::immediate(0));
    for round in 0..20 {
        // Garbage that outlives one collection gives compaction gaps to close.
        let (cx, mut tree) = (&peer.cx, peer.cx.pop());
        for _ in 0..5000 {
            tree = cx.object(1, &[tree, Value::scalar(round), tree]).unwrap();
        }
        cx.push(tree);
        cx.push(cx.bytes(&vec![0; 1 << 20]).unwrap());
        peer.cx.collect_for(0).unwrap();
        peer.cx.pop();
    }
    let bytes = peer.encode(Channel::Seal, peer.cx.pop()).unwrap();
    assert!(bytes.len() < 100_000 * 7);
    let mut tree = peer.decode(Channel::Seal, &bytes).unwrap();
    for depth in (0..100_000).rev() {
        assert_eq!((tree.slot(0).word(), tree.slot(1).word()), (depth / 5000, tree.slot(2).word()));
        tree = tree.slot(1);
    }
    assert!(!tree.is_object());
}

#[test]
fn a_client_can_name_only_entry_points_at_their_own_tiers() {
    let from_client = |code, tier| refusal(Tier::Server, Channel::Request, &closure(ON_SERVER, code, tier));
    assert_eq!(from_client(sample::PRIVATE, Tier::Server), Some(Refusal::NotAnEntry));
    assert_eq!(from_client(sample::CLIENT_ONLY, Tier::Server), Some(Refusal::NotAnEntry));
    assert_eq!(from_client(sample::HOST, Tier::Server), Some(Refusal::NotAnEntry));
    assert_eq!(from_client(999, Tier::Server), Some(Refusal::UnknownCode));
    assert_eq!(from_client(sample::PRIVATE, Tier::Client), Some(Refusal::IllTyped("a function")));
    assert_eq!(from_client(sample::BINARY, Tier::Server), Some(Refusal::IllTyped("a function")));
    assert_eq!(
        refusal(Tier::Server, Channel::Request, &closure(ON_CLIENT, sample::PRIVATE, Tier::Client)),
        None
    );
    assert_eq!(
        refusal(Tier::Server, Channel::Seal, &closure(ON_SERVER, sample::PRIVATE, Tier::Server)),
        None
    );
}

#[test]
fn a_closure_must_bring_the_bindings_that_it_reads() {
    let mut bytes = closure(ON_SERVER, sample::READS, Tier::Server);
    assert_eq!(refusal(Tier::Server, Channel::Request, &bytes), Some(Refusal::Truncated));
    bytes.push(14);
    let server = Peer::new(Tier::Server, None);
    server.decode(Channel::Request, &bytes).unwrap();
    assert_eq!(server.cx.computed(0).unwrap().value.int(), 7);
}

#[test]
fn a_host_function_does_not_leave_the_server() {
    let server = Peer::new(Tier::Server, None);
    let value = server.decode(Channel::Seal, &closure(ON_SERVER, sample::HOST, Tier::Server)).unwrap();
    assert!(server.encode(Channel::Reply, value).unwrap_err().to_string().contains("host function"));
}

#[test]
fn cycles_and_false_lengths_are_refused() {
    let refused = |bytes: &[u8]| refusal(Tier::Server, Channel::Request, bytes);
    assert!(matches!(refused(&[NODE, 0, 0, 0, 1]), Some(Refusal::Malformed(_))));
    assert_eq!(refused(&[NODE, MANY, 1, 0, 0, 1]), None);
    assert_eq!(refused(&[NODE, MANY, 1, 0, 0, 2]), Some(Refusal::IllTyped("a back-reference")));
    assert_eq!(refused(&[MANY, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f, 1, 1]), Some(Refusal::Truncated));
    assert_eq!(refused(&[1, 1]), Some(Refusal::Malformed("bytes after its end")));
}

/// `RPCC_MUTATIONS` sets how many.
#[test]
fn mutated_messages_are_refused_or_well_typed() {
    let count = std::env::var("RPCC_MUTATIONS").map_or(30_000, |count| count.parse().unwrap());
    let (random, mut harness) = (&mut Random(2), Harness::default());
    let seeds: Vec<_> = (0..300).flat_map(|_| seeds(random)).collect();
    assert!(seeds.iter().all(|seed| harness.feed(seed)));
    let accepted = (0..count).filter(|_| {
        let mut input = seeds[random.below(seeds.len())].clone();
        random.mutate(&mut input);
        harness.feed(&input)
    });
    let accepted = accepted.count();
    assert!((count / 100..count / 2).contains(&accepted), "{accepted} of {count} were accepted");
}
