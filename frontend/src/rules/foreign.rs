//! What a `foreign` item may be: a function at one location, over types that its language can take.

use cranelift_entity::EntitySet;

use super::walk::{CLIENT, SERVER, arrows};
use crate::Span;
use crate::core::{Builtin, Foreign, Global, Program, Type, TypeKind};
use crate::report::{Report, Reports};
use crate::resolve::Resolved;
use crate::syntax::ast;

enum ForeignError {
    NotAFunction,
    SeveralLocations,
    BadSymbol,
    NotInC,
    NotInJson { held: &'static str },
    JsOnServer,
    SubscriptionOffClient,
}

pub fn check(resolved: &Resolved, program: &Program, reports: &mut Reports) {
    for (id, global) in &program.globals {
        if let (Some(foreign), Some(signature)) = (&global.foreign, &resolved.globals[id].binding.signature)
            && let Err((error, span)) = check_item(program, global, foreign, signature)
        {
            reports.push(error.at(span));
        }
    }
}

fn check_item(
    program: &Program,
    global: &Global,
    foreign: &Foreign,
    signature: &ast::Type,
) -> Result<(), (ForeignError, Span)> {
    let ((params, result), locs) = (global.params_and_result(), arrows(&global.ty).0);
    let message = program.subscription_message(result);
    let fault = match locs[..] {
        [] => Some(ForeignError::NotAFunction),
        [first, ..] if locs.iter().any(|&loc| loc != first) => Some(ForeignError::SeveralLocations),
        [SERVER, ..] if foreign.js.is_some() => Some(ForeignError::JsOnServer),
        [first, ..] if message.is_some() && first != CLIENT => Some(ForeignError::SubscriptionOffClient),
        _ => None,
    };
    fault.map_or(Ok(()), |error| Err((error, signature.span)))?;
    if let Some(symbol) = foreign.c.as_ref().filter(|symbol| !is_callable(&symbol.text)) {
        return Err((ForeignError::BadSymbol, symbol.span));
    }
    for (index, &ty) in params.iter().chain([&result]).enumerate() {
        let span = written_part(signature, index);
        if foreign.c.is_some() && program.c_type(ty).is_none() {
            return Err((ForeignError::NotInC, span));
        }
        if let Some(held) = without_json(program, message.filter(|_| index == params.len()).unwrap_or(ty)) {
            return Err((ForeignError::NotInJson { held }, span));
        }
    }
    Ok(())
}

/// An executable has its own `main`, and the runtime's functions have their own calling convention.
fn is_callable(symbol: &str) -> bool {
    symbol.starts_with(|first: char| !first.is_ascii_digit())
        && symbol.chars().all(|character| character.is_ascii_alphanumeric() || character == '_')
        && symbol != "main"
        && !symbol.starts_with("rpcc_")
}

/// Where the parameter of this index is written, or after the last the result. An alias may stand for several.
fn written_part(ty: &ast::Type, index: usize) -> Span {
    use ast::TypeKind::*;
    match (&ty.kind, index) {
        (ForallLocs(_, body) | ForallTypes(_, body) | Located(_, body), _) => written_part(body, index),
        (Function(param, ..), 0) => param.span,
        (Function(_, _, result), _) => written_part(result, index - 1),
        _ => ty.span,
    }
}

/// What a value of the type can hold that JSON cannot. Slicing checks what each type variable stands for.
fn without_json(program: &Program, ty: &Type) -> Option<&'static str> {
    let (mut pending, mut seen) = (vec![ty], EntitySet::new());
    while let Some(ty) = pending.pop() {
        match *ty.kind() {
            TypeKind::Fun(..) | TypeKind::Forall(..) => return Some("a function"),
            TypeKind::Builtin(Builtin::Ref, ..) => return Some("a reference"),
            TypeKind::Builtin(Builtin::Table, ..) => return Some("a table"),
            TypeKind::Builtin(Builtin::Sealed, ..) => return Some("a sealed value"),
            TypeKind::Data(data, ..) if seen.insert(data) => {
                pending.extend(program.datas[data].constructors.iter().flat_map(|each| &each.fields));
            }
            _ => {}
        }
        pending.extend(ty.children());
    }
    None
}

impl ForeignError {
    fn at(self, span: Span) -> Report {
        let error = |message: &str| Report::error(message, span, "");
        match self {
            Self::NotAFunction => error("a `foreign` item must be a function")
                .help("a function without parameters takes `Unit`, as in `Unit -server-> Int`"),
            Self::SeveralLocations => error("all the arrows of a foreign function must have one location")
                .help("write the location once, as in `server: Int -> Int -> Int`"),
            Self::BadSymbol => error("this cannot be the name of a C function").note(
                "a name has letters, digits and `_`; `main` and those that start with `rpcc_` are taken",
            ),
            Self::NotInC => error("this type cannot pass to or from C")
                .note("C takes and gives `Int`, `Float`, `Bool`, `Unit`, `String` and `Bytes`")
                .help("pass its parts one by one, or its JSON as a `String`"),
            Self::NotInJson { held } => {
                Report::error("this type cannot pass to or from JavaScript", span, format!("it holds {held}"))
                    .note("values pass in their JSON shape")
                    .help("for JavaScript to call back, let the foreign function give a `Sub`")
            }
            Self::JsOnServer => error("a server runs no JavaScript")
                .help("locate the function at `client`, or with `c` and `js` give it plain arrows"),
            Self::SubscriptionOffClient => {
                error("a foreign function that gives a `Sub` must be located at `client`")
                    .help("write its arrows as `-client->`")
            }
        }
    }
}
