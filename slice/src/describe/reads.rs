//! Which computed bindings each server closure may read, and so must bring from the client.

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use rpcc_ir::{Item, Module, Op};

/// A closure reads what its function does, and what the functions and closures that it names do.
pub(super) fn reads(server: &Module) -> Vec<Vec<u32>> {
    let mut readers: Vec<(u32, Item)> = Vec::new();
    for (id, function) in server.functions.iter() {
        let slots =
            function.ops().filter_map(|op| if let Op::Computed(slot) = op { Some(*slot) } else { None });
        readers.extend(slots.map(|slot| (slot, Item::Function(id))));
    }
    let mut reads = vec![Vec::new(); server.codes.len()];
    if readers.is_empty() {
        return reads;
    }
    let mut users: FxHashMap<Item, Vec<Item>> = FxHashMap::default();
    for user in server.items() {
        server.mentions(user, |used| users.entry(used).or_default().push(user));
    }
    readers.sort_by_key(|&(slot, _)| slot);
    for of_one_slot in readers.chunk_by(|a, b| a.0 == b.0) {
        let mut stack: Vec<Item> = of_one_slot.iter().map(|&(_, reader)| reader).collect();
        let mut seen = FxHashSet::default();
        while let Some(item) = stack.pop() {
            if seen.insert(item) {
                if let Item::Code(code) = item {
                    reads[code.index()].push(of_one_slot[0].0);
                }
                stack.extend(users.get(&item).into_iter().flatten());
            }
        }
    }
    reads
}
