//! A `migrate` item is pure, and is for a type that the store does not match and that no other item is for.

use rpcc_abi::schema::{Constructor, Fit, Head, Node, Schema};
use rustc_hash::FxHashMap;

use super::error::RuleError;
use super::{purity, state};
use crate::core::{Builtin, DataId, Definition, ExprKind, GlobalId, Literal, Program, Type, TypeKind};
use crate::report::Reports;

/// How many instances of one data type are followed. A nested type has ever more.
const INSTANCES: usize = 32;

pub fn check(program: &Program, reports: &mut Reports) {
    let mut earlier: Vec<(GlobalId, Schema, _)> = Vec::new();
    for (id, item) in &program.globals {
        let Some((store, old)) = program.migration(id) else { continue };
        // An item with an error has no function, and its types may have lost parts.
        if matches!(&item.definition, Definition::Server(body) if matches!(body.kind, ExprKind::Literal(Literal::Unit)))
        {
            continue;
        }
        let (name, definition) = (program.globals[store].name.clone(), program.globals[store].span);
        purity::check(program, id, &format!("the migration of `{name}`"), reports);
        let stored = schema(program, &old);
        let is_same = |other: &Schema| stored.fit(other).min(other.fit(&stored)) > Fit::Different;
        let error = if let Some((held, inside)) = state::find(program, old.children().collect(), |_| true) {
            Some(RuleError::StoreHolds { held, inside })
        } else if stored.fit(&schema(program, &program.globals[store].ty)) >= Fit::Grown {
            Some(RuleError::NeedlessMigration { name, definition })
        } else {
            let first = earlier.iter().find(|(other, schema, _)| *other == store && is_same(schema));
            first.map(|&(_, _, first)| RuleError::RepeatedMigration { name, first })
        };
        error.into_iter().for_each(|error| reports.push(error.at(item.span)));
        earlier.push((store, stored, item.span));
    }
}

/// The schema of the arguments of a store's type. Both types of a migration are of one kind.
fn schema(program: &Program, store: &Type) -> Schema {
    let whole = Node { head: Head::Tuple, args: Vec::new(), constructors: Vec::new() };
    let (by_address, by_parts, types) = Default::default();
    let mut builder = Builder { program, nodes: vec![whole], by_address, by_parts, types };
    builder.nodes[Schema::ROOT].args = store.children().map(|part| builder.node(part)).collect();
    let (mut next, mut counts) = (0, FxHashMap::<DataId, usize>::default());
    while let Some((ty, node)) = builder.types.get(next).cloned() {
        next += 1;
        let TypeKind::Data(id, locs, args) = ty.kind() else { continue };
        let count = counts.entry(*id).or_default();
        if *count == INSTANCES || !builder.nodes[node].constructors.is_empty() {
            continue;
        }
        *count += 1;
        let data = &program.datas[*id];
        let constructors = data.constructors.iter().zip(0..).map(|(each, tag)| Constructor {
            name: each.name.clone(),
            fields: data.fields(tag, locs, args).iter().map(|field| builder.node(field)).collect(),
            labels: each.labels.clone(),
            json_name: each.json_name.clone(),
            json_labels: each.json_labels.clone(),
        });
        builder.nodes[node].constructors = constructors.collect();
    }
    Schema { nodes: builder.nodes }
}

struct Builder<'p> {
    program: &'p Program,
    nodes: Vec<Node>,
    by_address: FxHashMap<usize, usize>,
    by_parts: FxHashMap<(Head, Option<DataId>, Vec<usize>), usize>,
    /// Each type that has been met, with its node. That also keeps its address from being used again.
    types: Vec<(Type, usize)>,
}

impl Builder<'_> {
    fn node(&mut self, ty: &Type) -> usize {
        if let Some(&known) = self.by_address.get(&ty.address()) {
            return known;
        }
        let data = if let TypeKind::Data(id, ..) = *ty.kind() { Some(id) } else { None };
        let head = match *ty.kind() {
            TypeKind::Builtin(Builtin::Unit, ..) => Head::Unit,
            TypeKind::Builtin(Builtin::Int, ..) => Head::Int,
            TypeKind::Builtin(Builtin::Float, ..) => Head::Float,
            TypeKind::Builtin(Builtin::String, ..) => Head::String,
            TypeKind::Builtin(Builtin::Array | Builtin::MutableArray, ..) => Head::Array,
            TypeKind::Builtin(Builtin::Sealed, ..) => Head::Sealed,
            TypeKind::Tuple(_) => Head::Tuple,
            TypeKind::Data(id, ..) => match &self.program.datas[id] {
                data if data.role == crate::core::DataRole::Bytes => Head::Bytes,
                data => Head::Data(data.name.clone(), data.role),
            },
            _ => Head::Phantom,
        };
        let args: Vec<usize> = ty.children().map(|part| self.node(part)).collect();
        let node = *self.by_parts.entry((head.clone(), data, args.clone())).or_insert_with(|| {
            self.nodes.push(Node { head, args, constructors: Vec::new() });
            self.nodes.len() - 1
        });
        self.by_address.insert(ty.address(), node);
        self.types.push((ty.clone(), node));
        node
    }
}
