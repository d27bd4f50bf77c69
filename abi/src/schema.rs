//! The type of a `store` binding apart from any program, and the rule by which two such types match.
//!
//! The compiler and the server must agree on that rule, since the one refuses a `migrate` item that the other would
//! never run. A [`Schema`] is also stored, as JSON, so the names of its fields and variants are part of that format.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::descriptor::DataRole;

/// A graph of types without variables. Parts are indices, and the first node is the whole.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Schema {
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub head: Head,
    pub args: Vec<usize>,
    /// Those of a data type. A nested type has ever more instances, and only the first ones have theirs.
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Head {
    Unit,
    Int,
    Float,
    String,
    Bytes,
    Tuple,
    Array,
    Sealed,
    Ref,
    Table,
    /// A type that cannot be stored, as an argument that no constructor uses.
    Phantom,
    Data(String, DataRole),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Constructor {
    pub name: String,
    pub fields: Vec<usize>,
    pub labels: Vec<String>,
    pub json_name: String,
    pub json_labels: Vec<String>,
}

/// How well stored values fit a wanted type, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Different,
    /// The bytes fit, but a `Sealed` would vouch for a type of another name. Only a `migrate` item may do that.
    Resealed,
    /// The wanted type has further constructors, after the stored ones.
    Grown,
    /// Only names differ that the stored bytes do not depend on.
    Renamed,
    Identical,
}

impl Schema {
    pub const ROOT: usize = 0;

    pub fn root(&self) -> &Node {
        &self.nodes[Schema::ROOT]
    }

    /// How well the values of this type fit `wanted`.
    pub fn fit(&self, wanted: &Schema) -> Fit {
        self.part_fit(Schema::ROOT, wanted, Schema::ROOT)
    }

    pub fn part_fit(&self, part: usize, wanted: &Schema, wanted_part: usize) -> Fit {
        let (mut fit, mut pending) = (Fit::Identical, vec![(part, wanted_part, false)]);
        let (mut seen, mut compared, mut repeated) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        while let Some(pair @ (old, new, is_sealed)) = pending.pop() {
            if !seen.insert(pair) {
                continue;
            }
            let (old, new) = (&self.nodes[old], &wanted.nodes[new]);
            let mut parts = vec![(&old.args, &new.args)];
            match (&old.head, &new.head) {
                (Head::Data(old_name, old_role), Head::Data(new_name, new_role)) => {
                    let renamed = if is_sealed { Fit::Resealed } else { Fit::Renamed };
                    // These two keep an order that a look-alike need not, and are written otherwise in a key.
                    let is_ordered = |role| matches!(role, DataRole::Map | DataRole::Set);
                    if old_role != new_role && (is_ordered(*old_role) || is_ordered(*new_role)) {
                        return Fit::Different;
                    }
                    if old.head != new.head {
                        fit = fit.min(if old_name == new_name { Fit::Renamed } else { renamed });
                    }
                    if old.constructors.is_empty() || new.constructors.is_empty() {
                        repeated.insert((old_name, new_name));
                    } else {
                        compared.insert((old_name, new_name));
                        fit = fit.min(constructors_fit(&old.constructors, &new.constructors, renamed));
                        let both = old.constructors.iter().zip(&new.constructors);
                        // An argument that no field shows still tells one seal from another, and says which
                        // keys the bytes of a `Range` stand for.
                        let is_range = old_name == "Range" && new_name == "Range";
                        parts.truncate((is_sealed || is_range).into());
                        parts.retain(|(old, new)| old.len() == new.len());
                        parts.extend(both.map(|(old, new)| (&old.fields, &new.fields)));
                    }
                }
                (old, new) if old == new => {}
                _ => return Fit::Different,
            }
            let is_sealed = is_sealed || old.head == Head::Sealed;
            for (old, new) in parts {
                if old.len() != new.len() {
                    return Fit::Different;
                }
                pending.extend(old.iter().zip(new).map(|(&old, &new)| (old, new, is_sealed)));
            }
        }
        // An instance without constructors goes by its arguments, if other instances of both types have matched.
        if repeated.is_subset(&compared) { fit } else { Fit::Different }
    }
}

/// Leaves out the fields' types.
fn constructors_fit(old: &[Constructor], new: &[Constructor], renamed: Fit) -> Fit {
    // The name of an only constructor does not count, unless it has gone to another place.
    let may_rename = matches!(old, [only] if new.iter().all(|other| other.name != only.name));
    let each = old.iter().zip(new).map(|(old, new)| {
        if old.labels != new.labels || old.name != new.name && !may_rename {
            Fit::Different
        } else if old.name != new.name {
            renamed
        } else if (&old.json_name, &old.json_labels) != (&new.json_name, &new.json_labels) {
            Fit::Renamed
        } else {
            Fit::Identical
        }
    });
    let whole = match old.len().cmp(&new.len()) {
        std::cmp::Ordering::Less => Fit::Grown,
        std::cmp::Ordering::Equal => Fit::Identical,
        std::cmp::Ordering::Greater => Fit::Different,
    };
    each.fold(whole, Fit::min)
}

/// The name of the hidden `server` binding that holds the function of a store's `number`th `migrate` item.
pub fn migration_name(store: &str, number: usize) -> String {
    if number == 1 { format!("(migrate {store})") } else { format!("(migrate {store} {number})") }
}

/// The store that the binding of this name migrates, if it does.
pub fn migrated_store(binding: &str) -> Option<&str> {
    binding.split_once("(migrate ")?.1.split([' ', ')']).next()
}
