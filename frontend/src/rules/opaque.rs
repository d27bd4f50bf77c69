//! Only its own module may decode an opaque type, since a decoder builds values with no constructor in sight.
//!
//! A type variable *decodes* if it occurs in the result of a JSON primitive, or in the argument for another variable that
//! does. The module that puts the opaque type in place of such a variable is the one that decodes it.

use cranelift_entity::EntitySet;
use rpcc_abi::TypeUse;
use rustc_hash::FxHashMap;

use super::error::RuleError;
use super::walk::{Instantiations, walk};
use crate::Span;
use crate::core::{Binder, Builtin, Data, ExprKind, Global, Program, TyVar, Type, TypeKind};
use crate::report::Reports;

/// A type that some binding gives to a variable or to a primitive.
struct Argument<'p> {
    ty: &'p Type,
    user: &'p Global,
    span: Span,
}

pub fn check(program: &Program, reports: &mut Reports) {
    if !program.datas.values().any(is_guarded) {
        return;
    }
    let (mut decoded, mut first_class) = (Vec::new(), Vec::new());
    let (mut by_variable, mut abstractions) = (FxHashMap::<TyVar, Vec<_>>::default(), FxHashMap::default());
    let mut instantiations = Instantiations::new(program);
    for (id, user) in &program.globals {
        walk(program, id, &mut |expr, _| {
            let argument = |ty| Argument { ty, user, span: expr.span };
            match expr.kind {
                ExprKind::Prim(prim, _) if prim.type_use() == TypeUse::Json => {
                    decoded.push(argument(&expr.ty))
                }
                ExprKind::TyAbs(var, _) => drop(abstractions.insert(var, &expr.ty)),
                _ => {}
            }
            for (instantiation, binder) in instantiations.of(expr) {
                match (&instantiation.kind, binder) {
                    (ExprKind::TyApp(_, ty), Some(Binder::Type(var))) => {
                        by_variable.entry(var).or_default().push(argument(ty))
                    }
                    (ExprKind::TyApp(value, ty), _) => first_class.push((&value.ty, argument(ty))),
                    _ => {}
                }
            }
        });
    }
    while let Some(Argument { ty, user, span }) = decoded.pop() {
        let (variables, hidden) = parts(program, ty, user);
        if let Some(data) = hidden {
            let (name, module, declaration) =
                (data.name.clone(), data.module.clone(), (!data.library).then_some(data.span));
            reports.push(match user.test {
                Some(_) => RuleError::TestMakesOpaque { name, module, declaration }.at(span),
                None => RuleError::DecodesOpaque { name, module, declaration }.at(span),
            });
        }
        for var in variables {
            decoded.extend(by_variable.remove(&var).unwrap_or_default());
            // Any value of the abstraction's type may be that abstraction.
            if let Some(abstraction) = abstractions.remove(&var) {
                let reached = first_class.extract_if(.., |(value, _)| may_equal(value, abstraction));
                decoded.extend(reached.map(|(_, argument)| argument));
            }
        }
    }
}

/// Whether a decoder could break the type's invariant. The library's opaque types have forms in JSON that keep theirs,
/// except for `Heap`, whose JSON is its tree.
fn is_guarded(data: &Data) -> bool {
    data.opaque && (!data.library || data.name == "Heap")
}

/// The variables in a type, and a type inside it that is opaque to `user`.
fn parts<'p>(program: &'p Program, ty: &Type, user: &Global) -> (Vec<TyVar>, Option<&'p Data>) {
    let (mut pending, mut seen) = (vec![ty], EntitySet::new());
    let (mut variables, mut hidden) = (Vec::new(), None);
    while let Some(ty) = pending.pop() {
        match *ty.kind() {
            TypeKind::Var(var) => variables.push(var),
            TypeKind::Builtin(Builtin::Sealed, ..) => continue,
            TypeKind::Data(id, ..) if seen.insert(id) => {
                let data = &program.datas[id];
                if is_guarded(data) && data.module != user.module {
                    hidden = hidden.or(Some(data));
                }
                pending.extend(data.constructors.iter().flat_map(|constructor| &constructor.fields));
            }
            _ => {}
        }
        pending.extend(ty.children());
    }
    (variables, hidden)
}

/// Whether some choice of their free variables and locations could make the two types one.
fn may_equal(one: &Type, other: &Type) -> bool {
    use TypeKind::*;
    let heads_agree = match (one.kind(), other.kind()) {
        (Bound(one), Bound(other)) => one == other,
        (Bound(_), _) | (_, Bound(_)) => false,
        (Var(_), _) | (_, Var(_)) => return true,
        (Builtin(one, ..), Builtin(other, ..)) => one == other,
        (Data(one, ..), Data(other, ..)) => one == other,
        (Tuple(one), Tuple(other)) => one.len() == other.len(),
        (Fun(..), Fun(..)) | (Forall(..), Forall(..)) => true,
        _ => false,
    };
    heads_agree && one.children().zip(other.children()).all(|(one, other)| may_equal(one, other))
}
