//! The entries of a `Map`, which is all that comparison, `show` and keys see of its tree.

use rpcc_abi::descriptor::DataRole;
use rpcc_abi::object::map;

use crate::machine::{Context, Value};
use crate::value::types::{DataType, Fields, Kind, Parts, Typed};

/// Gives the key and the value of each entry, by rising key, and reads only as far as it is asked.
pub struct Entries<'h> {
    branch: Fields,
    /// The tree that comes next.
    next: Value<'h>,
    /// The nodes whose entries come after that, the first last.
    above: Vec<Value<'h>>,
}

impl<'h> Entries<'h> {
    pub fn of_map(data: DataType, map: Value<'h>) -> Entries<'h> {
        Entries { branch: data.fields(map::BRANCH), next: map, above: Vec::new() }
    }

    /// Those of the map that the set holds.
    pub fn of_set(cx: &Context, data: DataType, set: Value<'h>) -> Entries<'h> {
        match data.fields(0).of(set).next().map(|Typed { value, ty }| (value, cx.kind(ty))) {
            Some((map, Kind::Data(data))) if data.role() == DataRole::Map => Entries::of_map(data, map),
            _ => unreachable!("a set holds a map"),
        }
    }

    fn fields(&self, node: Value<'h>, first: usize, last: usize) -> Parts<'h> {
        Fields { fields: &self.branch.fields[first..=last], ..self.branch }.of(node)
    }
}

impl<'h> Iterator for Entries<'h> {
    type Item = Parts<'h>;

    fn next(&mut self) -> Option<Parts<'h>> {
        while self.next.tag() == map::BRANCH {
            self.above.push(self.next);
            self.next = self.fields(self.next, map::LEFT, map::LEFT).next()?.value;
        }
        let node = self.above.pop()?;
        self.next = self.fields(node, map::RIGHT, map::RIGHT).next()?.value;
        Some(self.fields(node, map::KEY, map::VALUE))
    }
}
