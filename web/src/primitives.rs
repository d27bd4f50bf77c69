//! Primitives as JavaScript. Most are a call of the runtime's function of the same name, in camel case.
//!
//! That function takes `room` if the primitive takes a function and may suspend, then a type if the primitive needs an exact one,
//! then the arguments, and last perhaps a position if the primitive may fail.

use rpcc_abi::{Browser, Effect, Prim, PrimType, TypeUse};
use rpcc_mono::types::{Ty, Types};

use crate::syntax::commas;

/// `ty` is the type of the first argument, and `signature` is what follows `argument$` to give the exact one.
pub fn expression(
    prim: Prim,
    ty: Ty,
    signature: Option<&str>,
    args: &[String],
    position: Option<String>,
) -> String {
    let (x, y) = (&args[0], &args[args.len() - 1]);
    let ordering = |comparison| ordering(comparison, ty, signature, x, y);
    match (prim, operator(prim), signature) {
        (Prim::Compare, ..) => ordering("total"),
        (Prim::Eq | Prim::Ne, Some(operator), _) if ty == Types::STRING => format!("{x}{operator}{y}?1:0"),
        (_, Some(operator), None) if prim.is_comparison() && ty != Types::STRING => {
            format!("{x}{operator}{y}?1:0")
        }
        (Prim::Eq | Prim::Ne, Some(operator), _) => format!("{}{operator}0?1:0", ordering("equality")),
        (_, Some(operator), _) if prim.is_comparison() => format!("{}{operator}0?1:0", ordering("order")),
        (_, Some(operator), _) if ty == Types::FLOAT => format!("{x}{operator}{y}"),
        (Prim::Show, ..) if ty == Types::INT => format!("String({x})"),
        (Prim::Neg, ..) if ty == Types::FLOAT => format!("-{x}"),
        (Prim::Hash, _, None) => format!("hashNumber({y},{x})"),
        (Prim::Hash, ..) if ty == Types::STRING => format!("hashString({y},{x})"),
        _ => {
            in_place(prim, args, position.as_deref()).unwrap_or_else(|| call(prim, signature, args, position))
        }
    }
}

fn call(prim: Prim, signature: Option<&str>, args: &[String], position: Option<String>) -> String {
    let room = takes_room(prim).then(|| "room".to_owned());
    let ty = signature
        .into_iter()
        .flat_map(|signature| types_taken(prim).iter().map(move |whose| format!("{whose}${signature}")));
    let position = position.filter(|_| prim.effect() == Effect::Fails);
    let args = room.into_iter().chain(ty).chain(args.iter().cloned()).chain(position);
    format!("{}({})", function_name(prim), commas(args))
}

fn takes_room(prim: Prim) -> bool {
    prim.browser() == Browser::Suspends && prim.params().iter().any(|param| param.name == PrimType::FUNCTION)
}

/// The exact type is the first argument's if that may be anything, and else the result's.
fn types_taken(prim: Prim) -> &'static [&'static str] {
    match prim {
        Prim::Foreign => &["argument", "result"],
        _ if prim.type_use() == TypeUse::Any => &[],
        _ if prim.params()[0].is_variable() => &["argument"],
        _ => &["result"],
    }
}

/// How many arguments the runtime's function takes before the primitive's own.
pub fn leading_arguments(prim: Prim) -> usize {
    usize::from(takes_room(prim)) + types_taken(prim).len()
}

/// The function of `web/runtime` that a primitive is a call of, unless it is written in another way.
pub fn runtime_function(prim: Prim) -> Option<String> {
    let is_sliced_away = matches!(prim, Prim::Here | Prim::Fail);
    let is_in_place = prim.compares() || in_place(prim, &vec![String::new(); prim.arity()], None).is_some();
    (!is_sliced_away && !is_in_place).then(|| function_name(prim))
}

/// A number that compares with 0 as `x` does with `y`. Only a scalar or a string may lack a signature.
fn ordering(comparison: &str, ty: Ty, signature: Option<&str>, x: &str, y: &str) -> String {
    match signature {
        _ if ty == Types::STRING => format!("compareStrings({x},{y})"),
        None => format!("compareNumbers({x},{y})"),
        Some(signature) => format!(r#"compare("{comparison}",argument${signature},{x},{y})"#),
    }
}

fn operator(prim: Prim) -> Option<&'static str> {
    match prim {
        Prim::Eq => Some("==="),
        Prim::Ne => Some("!=="),
        _ => prim.operator(),
    }
}

/// The primitives that JavaScript itself has.
fn in_place(prim: Prim, args: &[String], position: Option<&str>) -> Option<String> {
    let (x, y) = (&args[0], &args[args.len() - 1]);
    let outside = |what| format!(r#"outside("{what}",{x},{y},{})"#, position.unwrap_or_default());
    Some(match prim {
        Prim::RefNew => format!("{{v:{x}}}"),
        Prim::RefGet | Prim::RefEdit => format!("{x}.v"),
        Prim::RefSet => format!("({x}.v={y},0)"),
        Prim::Concat => format!("{x}+{y}"),
        Prim::ArrayLength | Prim::MutableLength | Prim::BufferSize => format!("{x}.length"),
        // Each site has an access or an allocation of its own, so that the engine learns what its elements are.
        Prim::ArrayAt => format!("{y}[{x}]??{}", outside("an array")),
        Prim::MutableAt => format!("{y}[{x}]??{}", outside("a vector")),
        Prim::MutableSet => {
            format!("{x}>=0&&{x}<{y}.length?({y}[{x}]={},0):{}", args[1], outside("a vector"))
        }
        Prim::MutableNew => format!("new Array(arrayLength({x},{})).fill({y})", position.unwrap_or_default()),
        Prim::MutablePush => format!("({y}.push({x}),{y})"),
        Prim::MutablePop => format!("{x}.pop()"),
        Prim::MutableFreeze => x.clone(),
        Prim::MutableCopy => format!("{x}.slice()"),
        Prim::ArraySlice => format!("{y}.slice({x},{})", args[1]),
        Prim::ArrayAppend => format!("{x}.concat({y})"),
        Prim::IntToFloat => format!("Number({x})"),
        Prim::IntToString => format!("String({x})"),
        Prim::SysNow => "Date.now()".to_owned(),
        Prim::FloatSqrt
        | Prim::FloatExp
        | Prim::FloatLog
        | Prim::FloatSin
        | Prim::FloatCos
        | Prim::FloatTan
        | Prim::FloatAsin
        | Prim::FloatAcos
        | Prim::FloatAtan2 => format!("{}({})", prim.name().replace("float_", "Math."), args.join(",")),
        _ => return None,
    })
}

fn function_name(prim: Prim) -> String {
    let name = match prim {
        // `try` is a keyword.
        Prim::Try => "attempt",
        Prim::ArrayFromList => "from_list",
        _ => prim.name(),
    };
    let mut words = name.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| name + &word[..1].to_uppercase() + &word[1..])
}
