//! Tests that the machine has every primitive, at its declared type.

use std::rc::Rc;

use rpcc_abi::descriptor::DataRole;
use rpcc_abi::{Prim, PrimType, Tier};
use rpcc_frontend::NoImports;
use rpcc_frontend::core::Builtin;

use super::{Control, Machine, Stop};
use crate::term::{Former, Operator, Owner, type_operand};
use crate::value::{Head, Value};
use crate::{MemoryHost, Options, lower};

/// A value of the type, with `Int` for each variable. `function` is one from `Unit`.
fn sample(machine: &Machine, function: &Value, ty: PrimType) -> Value {
    let parts: Vec<Value> = ty.args.iter().map(|&arg| sample(machine, function, arg)).collect();
    match ty.name {
        _ if ty.is_variable() => Value::Int(0),
        "Unit" => Value::Unit,
        "Int" => Value::Int(0),
        "Float" => Value::Float(0.5),
        "Bool" => Value::Bool(true),
        "String" => Value::string("0"),
        "Bytes" => Value::bytes([0]),
        "Pieces" => Value::bytes([]),
        "List" => Value::list(parts),
        "Option" => Value::option(parts.into_iter().next()),
        "Result" => Value::result(Ok(parts[0].clone())),
        "Array" => Value::object(Head::Array, parts),
        "MutableArray" => Value::mutable(parts),
        "Sealed" => Value::object(Head::Sealed, parts),
        "Ref" => machine.journal.new_cell(Tier::Client, parts[0].clone()),
        "Table" => Value::Table(Rc::default()),
        "Range" => Value::object(Head::Tuple, vec![Value::bytes([]), Value::option(None)]),
        PrimType::TUPLE => Value::object(Head::Tuple, parts),
        PrimType::FUNCTION => function.clone(),
        _ => panic!("this test needs a sample of {ty}"),
    }
}

/// With `Int` for each variable.
fn has_type(value: &Value, ty: PrimType) -> bool {
    let all = |values: &[Value]| values.iter().all(|value| has_type(value, ty.args[0]));
    match (ty.name, value, value.head()) {
        (_, Value::Int(_), _) => ty.is_variable() || ty.name == "Int",
        (name, _, Some(Head::Data(variant))) => match (name, variant.owner) {
            ("List", Owner::Predefined(DataRole::List)) => all(&value.items().cloned().collect::<Vec<_>>()),
            ("Option", Owner::Predefined(DataRole::Option)) => all(value.fields()),
            ("Result", Owner::Predefined(DataRole::Result)) => {
                has_type(&value.fields()[0], ty.args[variant.tag as usize])
            }
            _ => false,
        },
        ("Array", _, Some(Head::Array)) | ("Sealed", _, Some(Head::Sealed)) => all(value.fields()),
        (PrimType::TUPLE, _, Some(Head::Tuple)) => {
            value.fields().iter().zip(ty.args).all(|(field, &ty)| has_type(field, ty))
        }
        ("MutableArray", Value::Mutable(items), _) => all(&items.borrow()),
        ("Ref", Value::Ref(cell), _) => has_type(&cell.content.borrow(), ty.args[0]),
        ("Unit", Value::Unit, _)
        | ("Float", Value::Float(_), _)
        | ("Bool", Value::Bool(_), _)
        | ("Bytes", Value::Bytes(_), _)
        | ("Pieces", Value::Mutable(_), _)
        | ("String", Value::String(_), _) => true,
        _ => false,
    }
}

#[test]
fn every_primitive_takes_and_gives_values_of_its_type() {
    let source = b"main : Unit -client-> Int = \\_. 0";
    let checked = rpcc_frontend::check("main.rl", source, &mut NoImports, &Default::default());
    let program = lower::from_core(&checked.program.unwrap());
    let type_of = |former, args| Value::object(Head::Type(former), args);
    for &prim in Prim::ALL.iter().filter(|prim| !matches!(prim, Prim::Describe | Prim::BindVariable)) {
        let mut host = MemoryHost::default();
        let mut machine = Machine::new(&program, &mut host, Options::default());
        machine.run_program();
        let function = machine.global(program.main.as_ref().unwrap().0).unwrap().clone();
        machine.values = prim.params().iter().map(|&ty| sample(&machine, &function, ty)).collect();
        let int = type_of(Former::Builtin(Builtin::Int), Vec::new());
        let around_int = type_of(Former::Tuple, vec![int.clone()]);
        let result = if prim.result().is_variable() { int.clone() } else { around_int };
        machine.values.extend(type_operand(prim, int, result));
        let takes_function = prim.params().iter().any(|ty| ty.name == PrimType::FUNCTION);
        let fits = match machine.operate(Operator::Prim(prim), machine.values.len()) {
            Ok(Control::Deliver(value)) => has_type(&value, prim.result()),
            Ok(Control::Evaluate(_)) => takes_function,
            Err(Stop::Fail(_) | Stop::Limit(_) | Stop::Foreign(_) | Stop::Exit(_)) => {
                prim.effect() == rpcc_abi::Effect::Fails
            }
            Err(Stop::Stuck(_) | Stop::OutOfFuel) => false,
        };
        assert!(fits, "the evaluator lacks `{}`, or has it at another type or effect", prim.name());
    }
}
