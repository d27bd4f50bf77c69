//! Whether `main` is a `Page`. A program may declare the page's types itself, so they are known by their shape.

use rpcc_abi::{Prim, Tier};
use rpcc_frontend::core::{Builtin, Expr, ExprKind, Loc, Program, Type, TypeKind};

pub fn main_is_page(program: &Program) -> bool {
    page(program).is_some()
}

/// Has the client run `main` in place of printing it, if that is a `Page`.
pub fn run_page_if_any(program: &mut Program) {
    if let Some(page) = page(program) {
        program.finish.kind = ExprKind::Prim(Prim::RunPage, vec![page.clone()]);
    }
}

/// What the client prints as its last act, if that is a `Page`.
fn page(program: &Program) -> Option<&Expr> {
    let ExprKind::Prim(Prim::Println, printed) = &program.finish.kind else { return None };
    let [Expr { kind: ExprKind::Prim(Prim::Show, shown), .. }] = &printed[..] else { return None };
    shown.first().filter(|main| is_page(program, &main.ty))
}

/// The field types of each constructor, if the type is a data type whose constructors have these names.
fn constructors<const N: usize>(program: &Program, ty: &Type, names: [&str; N]) -> Option<[Vec<Type>; N]> {
    let TypeKind::Data(id, locs, args) = ty.kind() else { return None };
    let data = &program.datas[*id];
    let has_names = data.constructors.iter().map(|constructor| constructor.name.as_str()).eq(names);
    has_names.then(|| std::array::from_fn(|tag| data.fields(tag as u32, locs, args)))
}

fn is(builtin: Builtin, ty: &Type) -> bool {
    matches!(ty.kind(), TypeKind::Builtin(found, ..) if *found == builtin)
}

/// The parameter and the result of a client function.
fn arrow(ty: &Type) -> Option<(&Type, &Type)> {
    let TypeKind::Fun(param, Loc::Tier(Tier::Client), result) = ty.kind() else { return None };
    Some((param, result))
}

fn item_of(program: &Program, list: &Type) -> Option<Type> {
    let [nil, cons] = constructors(program, list, ["Nil", "Cons"])?;
    matches!((&nil[..], &cons[..]), ([], [_, rest]) if rest == list).then(|| cons[0].clone())
}

fn is_page(program: &Program, ty: &Type) -> bool {
    let Some([fields]) = constructors(program, ty, ["Page"]) else { return false };
    let [model, view, update, selector] = &fields[..] else { return false };
    let Some(((viewed, html), (message, step))) = arrow(view).zip(arrow(update)) else { return false };
    viewed == model
        && arrow(step) == Some((model, model))
        && is(Builtin::String, selector)
        && is_html(program, html, message)
}

fn is_html(program: &Program, ty: &Type, message: &Type) -> bool {
    let Some([element, text]) = constructors(program, ty, ["Element", "Txt"]) else { return false };
    let ([tag, attrs, children], [text]) = (&element[..], &text[..]) else { return false };
    is(Builtin::String, tag)
        && is(Builtin::String, text)
        && item_of(program, children).as_ref() == Some(ty)
        && item_of(program, attrs).is_some_and(|attr| is_attr(program, &attr, message))
}

fn is_attr(program: &Program, ty: &Type, message: &Type) -> bool {
    let names = ["Property", "Attribute", "EventBind", "KeyBind", "ValueBind"];
    let Some([property, attribute, event, key, value]) = constructors(program, ty, names) else {
        return false;
    };
    let is_text = |ty: &Type| is(Builtin::String, ty);
    [property, attribute].iter().all(|fields| fields.len() == 2 && fields.iter().all(is_text))
        && matches!(&event[..], [name, sent] if is_text(name) && sent == message)
        && matches!(&key[..], [code, sent] if is(Builtin::Int, code) && sent == message)
        && matches!(&value[..], [name, function]
            if is_text(name) && arrow(function).is_some_and(|(text, sent)| is_text(text) && sent == message))
}
