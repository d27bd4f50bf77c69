//! Finds declarations with parameters for the data types of a schema, which has only their instances.

use rpcc_abi::schema::{Head, Node, Schema};

/// A field's type in a declaration.
pub enum Template {
    Parameter(usize),
    /// The head of this node, with other arguments.
    Applied(usize, Vec<Template>),
}

/// Whether two data types may be instances of one declaration.
fn are_alike(one: &Node, other: &Node) -> bool {
    let outline = |node| {
        let Node { constructors, .. }: &Node = node;
        constructors.iter().map(|each| (&each.name, &each.labels, each.fields.len()))
    };
    (&one.head, one.args.len()) == (&other.head, other.args.len())
        && (other.constructors.is_empty() || outline(one).eq(outline(other)))
}

/// The instances that have constructors, of the declaration that a data type comes from. The first stands for all.
pub fn instances(schema: &Schema, data: usize) -> Vec<usize> {
    let alike = schema.nodes.iter().enumerate().filter(|&(index, node)| {
        // Without arguments, a type is its only instance.
        let may_be = index == data || !node.args.is_empty();
        may_be && !node.constructors.is_empty() && are_alike(node, &schema.nodes[data])
    });
    alike.map(|(index, _)| index).collect()
}

/// For each constructor, the fields that give those of all these instances.
pub fn fields(schema: &Schema, instances: &[usize]) -> Vec<Vec<Template>> {
    let Some(&first) = instances.first() else { return Vec::new() };
    let field = |tag: usize, index: usize| {
        let parts = instances.iter().map(|&each| schema.nodes[each].constructors[tag].fields[index]);
        template(schema, instances, &parts.collect::<Vec<_>>())
    };
    let constructors = schema.nodes[first].constructors.iter().enumerate();
    constructors.map(|(tag, each)| (0..each.fields.len()).map(|index| field(tag, index)).collect()).collect()
}

/// `parts` has a type for each instance.
fn template(schema: &Schema, instances: &[usize], parts: &[usize]) -> Template {
    let Schema { nodes } = schema;
    let is_argument =
        |&index: &usize| instances.iter().zip(parts).all(|(&each, &part)| nodes[each].args[index] == part);
    if let Some(index) = (0..nodes[instances[0]].args.len()).find(is_argument) {
        return Template::Parameter(index);
    }
    let argument = |(index, &first): (usize, &usize)| {
        let parts = parts.iter().map(|&part| nodes[part].args.get(index).copied().unwrap_or(first));
        template(schema, instances, &parts.collect::<Vec<_>>())
    };
    Template::Applied(parts[0], nodes[parts[0]].args.iter().enumerate().map(argument).collect())
}

/// Gives constructors to further instances of nested types, until the schema has grown by `budget` nodes.
pub fn unfold(schema: &Schema, budget: usize) -> Schema {
    let mut whole = schema.clone();
    let mut next = 0;
    while next < whole.nodes.len() && whole.nodes.len() < schema.nodes.len() + budget {
        let Node { head, args, constructors } = whole.nodes[next].clone();
        let is_twin = |node: &Node| node.head == head && !node.constructors.is_empty();
        if let (Head::Data(..), []) = (&head, &constructors[..])
            && let Some(twin) = schema.nodes.iter().position(is_twin)
        {
            let mut constructors = schema.nodes[twin].constructors.clone();
            for (each, fields) in constructors.iter_mut().zip(fields(schema, &instances(schema, twin))) {
                each.fields = fields.iter().map(|field| instantiate(&mut whole, field, &args)).collect();
            }
            whole.nodes[next].constructors = constructors;
        }
        next += 1;
    }
    whole
}

fn instantiate(schema: &mut Schema, template: &Template, arguments: &[usize]) -> usize {
    let (like, parts) = match template {
        Template::Parameter(index) => return arguments[*index],
        Template::Applied(like, parts) if parts.is_empty() => return *like,
        Template::Applied(like, parts) => (*like, parts),
    };
    let args: Vec<usize> = parts.iter().map(|part| instantiate(schema, part, arguments)).collect();
    let head = schema.nodes[like].head.clone();
    schema.nodes.iter().position(|node| node.head == head && node.args == args).unwrap_or_else(|| {
        schema.nodes.push(Node { head, args, constructors: Vec::new() });
        schema.nodes.len() - 1
    })
}
