//! The refusal to start on a type that the program cannot read, with a `migrate` item to fill in.

use rpcc_abi::descriptor::DataRole;
use rpcc_abi::schema::{Constructor, Fit, Head, Schema};

use crate::server::state::catalog::{Catalog, Declared};
use crate::server::state::schema::difference;
use crate::server::state::schema::source::{self, Declarations, Given};

/// What is left to the programmer. It does not compile, so it cannot be overlooked.
const HOLE: &str = "...";

pub fn refusal(stores: &[&Declared], catalog: &Catalog) -> String {
    let (mut module, mut inline) = (Declarations::of_module(), Declarations::with_prefix("Old"));
    let (mut text, mut items) = (String::new(), Vec::new());
    for store in stores {
        let (name, difference) = (store.name, difference(&catalog.types[store.name], &store.text));
        text += &format!("the type of `{name}` has changed (- stored, + this build):{difference}\n");
        match catalog.schema(name, None) {
            Some(stored) if kind(&stored) == kind(&store.schema) => {
                let given = names(&stored, &store.schema, &mut module);
                let own_name = name.rsplit('.').next().unwrap_or(name);
                let home = name.rsplit_once('.').map(|(module, _)| format!("// in the module {module}\n"));
                let (old, function) = (inline.store_type(&stored, &given), function(&stored, &store.schema));
                items.push(format!("{}migrate {own_name} : {old} = {function};\n", home.unwrap_or_default()));
            }
            Some(stored) => {
                text += &format!(
                    "`migrate` cannot turn {} into {}. Give this store another name, or use --export and --import.\n",
                    kind(&stored),
                    kind(&store.schema)
                );
            }
            None => {
                text += "The stored text does not tell two types of one name apart. Build the earlier source with \
                    this rpcc and start it once, which records the types in full.\n";
            }
        }
    }
    let indented =
        |item: &str| format!("\n{}", String::from_iter(item.lines().map(|line| format!("  {line}\n"))));
    if !items.is_empty() {
        text += &format!("To convert the stored data, add this to the program, and fill in each `{HOLE}`:\n");
        let import = module.items().next().map(|_| "import Old;");
        text.extend(
            import.into_iter().chain(inline.items()).chain(items.iter().map(String::as_str)).map(indented),
        );
        if import.is_some() {
            text += "\nThe old constructors would clash with the present ones, so save this as Old.rl:\n";
            text.extend(module.items().map(indented));
        }
        text += "\n";
    }
    text + "Nothing was altered."
}

fn kind(schema: &Schema) -> &'static str {
    match (&schema.root().head, &schema.root().args[..]) {
        (Head::Table, [key, _]) if source::is_ticket(&schema.nodes[*key]) => "a queue",
        (Head::Table, _) => "a table",
        _ => "a reference",
    }
}

/// The names of the stored types that the program still has, and of those that must go in a module of their own.
fn names(stored: &Schema, wanted: &Schema, module: &mut Declarations) -> Given {
    let (mut given, mut clashing) = (Given::new(), Vec::new());
    for (index, node) in stored.nodes.iter().enumerate() {
        let Head::Data(name, DataRole::Plain) = &node.head else { continue };
        // Only the arguments of `Box OldUser` have changed, if `Box` has all its constructors and labels still.
        let is_kept = |other: usize| {
            let (old, new) = (&node.constructors, &wanted.nodes[other].constructors);
            let is_alike = !node.args.is_empty()
                && old.len() == new.len()
                && old.iter().zip(new).all(|(old, new)| old.name == new.name && old.labels == new.labels)
                && node
                    .args
                    .iter()
                    .zip(&wanted.nodes[other].args)
                    .any(|(&old, &new)| stored.part_fit(old, wanted, new) < Fit::Grown);
            wanted.nodes[other].head == node.head
                && (is_alike || stored.part_fit(index, wanted, other) >= Fit::Grown)
        };
        // An only constructor that has gone to a later place must keep its name, or the old type could match.
        let has_moved = |only: &Constructor| {
            wanted.nodes.iter().any(|other| other.constructors.iter().skip(1).any(|it| it.name == only.name))
        };
        if (0..wanted.nodes.len()).any(is_kept) {
            given.insert(index, name.clone());
        } else if node.constructors.len() > 1 || node.constructors.iter().any(has_moved) {
            clashing.push(index);
        }
    }
    for index in source::reach(stored, clashing) {
        if matches!(stored.nodes[index].head, Head::Data(_, DataRole::Plain)) && !given.contains_key(&index) {
            let name = module.head(stored, &Given::new(), index);
            given.insert(index, format!("Old.{name}"));
        }
    }
    given
}

fn function(stored: &Schema, wanted: &Schema) -> String {
    let convert = |name, index: usize| {
        value(name, stored, stored.root().args[index], wanted, wanted.root().args[index])
    };
    match kind(stored) {
        "a table" => format!("\\key old. Some ({}, {})", convert("key", 0), convert("old", 1)),
        "a queue" => format!("\\old. Some ({})", convert("old", 1)),
        _ if source::is_entries(&wanted.nodes[wanted.root().args[0]]) => format!("\\old. {HOLE}"),
        _ => format!("\\old. {}", convert("old", 0)),
    }
}

/// An expression for the wanted type from the variable `name`, as far as that is plain to see.
fn value(name: &str, stored: &Schema, old: usize, wanted: &Schema, new: usize) -> String {
    // A renamed type fits as stored bytes, but is another type to the compiler.
    let is_kept = |old: usize, new: usize| {
        let heads = |schema: &Schema, node| {
            let heads =
                source::reach(schema, vec![node]).into_iter().map(|node| schema.nodes[node].head.clone());
            heads.collect::<rustc_hash::FxHashSet<_>>()
        };
        stored.part_fit(old, wanted, new) >= Fit::Grown && heads(stored, old).is_subset(&heads(wanted, new))
    };
    match (&stored.nodes[old].constructors[..], &wanted.nodes[new].constructors[..]) {
        _ if is_kept(old, new) => name.to_owned(),
        ([old], [new]) if !new.labels.is_empty() => {
            let field = |(label, &ty): (&String, &usize)| match old
                .labels
                .iter()
                .zip(&old.fields)
                .any(|(other, &old)| other == label && is_kept(old, ty))
            {
                true => format!("{label} = {name}.{label}"),
                false => format!("{label} = {HOLE}"),
            };
            source::record(&new.name, new.labels.iter().zip(&new.fields).map(field).collect())
        }
        _ => HOLE.to_owned(),
    }
}
