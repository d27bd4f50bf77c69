//! The client's descriptor in the form that `runtime/types.js` reads.

use rpcc_abi::descriptor::{Code, Constructor, DataRole, Descriptor, LocRef, Shape, ShapeKind, TypeRef};
use rpcc_abi::{Prim, TypeUse};
use serde_json::{Value, json};

pub fn to_json(descriptor: &Descriptor) -> Value {
    let computed = descriptor
        .computed
        .iter()
        .map(|binding| json!({"name": binding.name, "type": type_ref(&binding.ty)}));
    let describable = descriptor.describable.iter().map(|each| {
        let hash = hex(descriptor.shapes[each.shape as usize].hash);
        json!({"shape": each.shape, "hash": hash, "locs": each.locs, "types": each.types})
    });
    json!({
        "describable": describable.collect::<Value>(),
        "shapes": descriptor.shapes.iter().map(|each| shape(&each.kind)).collect::<Value>(),
        "codes": descriptor.codes.iter().map(|each| code(descriptor, each)).collect::<Value>(),
        "computed": computed.collect::<Value>(),
    })
}

/// The bytes of a hash on the wire.
fn hex(hash: u64) -> String {
    format!("{:016x}", hash.swap_bytes())
}

fn loc(loc: LocRef) -> u32 {
    match loc {
        LocRef::Tier(tier) => tier as u32,
        LocRef::Param(index) => index + 2,
    }
}

pub fn type_ref(ty: &TypeRef) -> Value {
    if let Some(index) = ty.variable {
        return json!([-1, index]);
    }
    let numbers = [ty.shape].into_iter().chain(ty.locs.iter().copied().map(loc));
    numbers.map(Value::from).chain(ty.types.iter().map(type_ref)).collect()
}

fn type_refs<'a>(types: impl IntoIterator<Item = &'a TypeRef>) -> Value {
    types.into_iter().map(type_ref).collect()
}

fn shape(kind: &ShapeKind) -> Value {
    let plain = |kind: &str, args: Value| json!({"kind": kind, "args": args});
    let located = |kind: &str, at: LocRef, args: Value| json!({"kind": kind, "loc": loc(at), "args": args});
    match kind {
        ShapeKind::Unit => plain("Unit", json!([])),
        ShapeKind::Int => plain("Int", json!([])),
        ShapeKind::Float => plain("Float", json!([])),
        ShapeKind::String => plain("String", json!([])),
        ShapeKind::Bytes => plain("Bytes", json!([])),
        // No table ever reaches a client.
        ShapeKind::Opaque | ShapeKind::Table { .. } => plain("Opaque", json!([])),
        ShapeKind::Tuple(items) => plain("Tuple", type_refs(items)),
        ShapeKind::Forall(items) => plain("Forall", type_refs(items)),
        ShapeKind::Array(item) => plain("Array", type_refs([item])),
        ShapeKind::Sealed(content) => plain("Sealed", type_refs([content])),
        ShapeKind::Function { param, loc, result } => located("Function", *loc, type_refs([param, result])),
        ShapeKind::Ref { loc, content } => located("Ref", *loc, type_refs([content])),
        ShapeKind::Data(data) => {
            let constructors: Value = data.constructors.iter().map(constructor).collect();
            json!({"kind": format!("{:?}", data.role), "args": type_refs(&data.args), "constructors": constructors})
        }
    }
}

fn constructor(each: &Constructor) -> Value {
    let mut constructor =
        json!({"name": each.name, "fields": type_refs(&each.fields), "labels": each.labels});
    if (&each.json_name, &each.json_labels) != (&each.name, &each.labels) {
        constructor["json"] = json!({"name": each.json_name, "labels": each.json_labels});
    }
    constructor
}

/// The statements that give shapes their `Hooks`, as far as these primitives can call those.
pub fn hooks(descriptor: &Descriptor, prims: &[Prim]) -> Vec<String> {
    let uses = |type_use| prims.iter().any(|prim| prim.type_use() == type_use);
    let is_needed = |hook: &&&str| match **hook {
        "show" => uses(TypeUse::Shown),
        // To read a map is to sort its keys.
        "compare" => uses(TypeUse::Compared) || uses(TypeUse::Json),
        _ => uses(TypeUse::Json),
    };
    let statement = |(index, shape): (usize, &Shape)| {
        let role = match &shape.kind {
            ShapeKind::Bytes => DataRole::Bytes,
            ShapeKind::Data(data) => data.role,
            _ => DataRole::Plain,
        };
        let hooks: &[&str] = match role {
            DataRole::Bytes | DataRole::Map => &["show", "compare", "toJson", "fromJson"],
            DataRole::Set | DataRole::Time => &["show", "toJson", "fromJson"],
            DataRole::JsonValue => &["toJson", "fromJson"],
            _ => &[],
        };
        let hooks: Vec<_> =
            hooks.iter().filter(is_needed).map(|hook| format!("{hook}:{hook}{role:?}")).collect();
        (!hooks.is_empty())
            .then(|| format!("Object.assign(program.shapes[{index}],{{{}}});", hooks.join(",")))
    };
    descriptor.shapes.iter().enumerate().filter_map(statement).collect()
}

fn code(descriptor: &Descriptor, code: &Code) -> Value {
    let mut reads = code.reads.clone();
    reads.sort_by_key(|&slot| &descriptor.computed[slot as usize].name);
    let mut described = json!({
        "hash": hex(code.hash),
        "loc": loc(code.loc),
        "locParams": code.loc_params - code.type_params,
        "typeParams": code.type_params,
        "captures": type_refs(&code.captures),
        "type": type_ref(&code.ty),
        "arity": code.arity,
        "reads": reads,
    });
    if code.constructor {
        described["isConstructor"] = true.into();
    }
    described
}
