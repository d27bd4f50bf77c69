//! The descriptors of both modules.
//!
//! A code's identity on the wire covers its name and instance, its type, its arity, what it captures and
//! the computed bindings that it reads, but not its body, so a client outlives changes to that. Code with
//! no name of its own, an anonymous lambda or a continuation, is told apart by its text instead.

mod codes;
mod reads;
mod shapes;

use rpcc_abi::descriptor::{Code, Descriptor};
use rpcc_mono::ir::ExprId;
use rpcc_mono::types::{Holes, Ty, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use self::codes::{Identity, module};
use self::shapes::merge_equal;
use crate::lower::{Draft, Facts, Origin, Source};

/// Up to this many codes that are alike, each hash follows from the one before. Then that would take too long.
const CHAINED_HASHES: u64 = 64;

pub(crate) fn describe(facts: Facts, types: &mut Types, client: &mut Draft, server: &mut Draft) {
    // The server checks whatever closures a client may send, those that it never runs too.
    let known: FxHashSet<Source> = sources(server).map(|(_, source)| source).collect();
    for (_, source) in sources(client).filter(|(_, source)| !known.contains(source)) {
        server.add_code(Origin::Shared(source), None, source.arity(facts.program));
    }
    let described: Vec<Ty> = client.described.iter().chain(&server.described).copied().collect();

    let (mut descriptor, mut identities) = module(facts, types, server, &described, Holes::Describable);
    for (code, mut reads) in descriptor.codes.iter_mut().zip(reads::reads(&server.module)) {
        // By name, since the order of their definitions may change.
        reads.sort_by_key(|&slot| &descriptor.computed[slot as usize].name);
        code.reads = reads;
    }
    // A code keeps its identity when some other part of the program starts to describe types.
    let plain = types.has_growth().then(|| module(facts, types, server, &[], Holes::Fewest));
    let plain = plain.map(|(descriptor, plain)| {
        identities = plain;
        descriptor
    });
    let hashes = hashes(identities, plain.as_ref().unwrap_or(&descriptor), &descriptor.codes);
    descriptor.codes.iter_mut().zip(hashes).for_each(|(code, hash)| code.hash = hash);
    merge_equal(&mut descriptor);
    descriptor.is_watched = !facts.flow.watches.is_empty();
    server.module.descriptor = descriptor;

    let (mut descriptor, _) = module(facts, types, client, &described, Holes::Describable);
    let on_server: FxHashMap<Source, usize> =
        sources(server).map(|(index, source)| (source, index)).collect();
    for (index, source) in sources(client) {
        let Code { hash, reads, .. } = &server.module.descriptor.codes[on_server[&source]];
        (descriptor.codes[index].hash, descriptor.codes[index].reads) = (*hash, reads.clone());
    }
    merge_equal(&mut descriptor);
    client.module.descriptor = descriptor;
}

/// The identity of each code, with its types as `descriptor` has them, and the bindings that it has in `readers`.
fn hashes(identities: Vec<Identity>, descriptor: &Descriptor, readers: &[Code]) -> Vec<u64> {
    let (mut taken, mut alike) = (FxHashSet::default(), FxHashMap::default());
    let hash = |((Identity { mut digest, types }, code), reader): ((Identity, &Code), &Code)| {
        let read = || reader.reads.iter().map(|&slot| &descriptor.computed[slot as usize]);
        read().for_each(|binding| _ = digest.text(&binding.name));
        for ty in
            types.iter().chain(&code.captures).chain([&code.ty]).chain(read().map(|binding| &binding.ty))
        {
            ty.for_each(&mut |part| {
                _ = digest.number(descriptor.shapes[part.shape as usize].hash).arguments(part)
            });
        }
        // Two lambdas can be alike in all this. The later one takes the next hash.
        let earlier = *alike.entry(digest.finish()).and_modify(|count| *count += 1).or_insert(0);
        if earlier > CHAINED_HASHES {
            digest.number(earlier);
        }
        while !taken.insert(digest.finish()) {
            digest.number(0);
        }
        digest.finish()
    };
    identities.into_iter().zip(&descriptor.codes).zip(readers).map(hash).collect()
}

/// The entry points of a described server, each with the names of the computed bindings that it reads.
pub(crate) fn entries(server: &Draft) -> Vec<(ExprId, Vec<String>)> {
    let Descriptor { codes, computed, .. } = &server.module.descriptor;
    let names = |code: &Code| code.reads.iter().map(|&slot| computed[slot as usize].name.clone()).collect();
    let entry = |(index, source): (usize, Source)| match source {
        Source::Lambda(lambda) if codes[index].entry.is_some() => Some((lambda, names(&codes[index]))),
        // A factory or a forwarder gives a client nothing but the instances of an abstraction that it has.
        _ => None,
    };
    sources(server).filter_map(entry).collect()
}

/// The codes that both tiers can know, each with its index.
fn sources(draft: &Draft) -> impl Iterator<Item = (usize, Source)> {
    draft.origins.values().enumerate().filter_map(|(index, origin)| match origin {
        Origin::Shared(source) => Some((index, *source)),
        Origin::Made(_) => None,
    })
}
