//! What a generated program may use without generating it.

use crate::scope::{Origin, Variable};
use crate::types::{Binder, Constructor, Data, Loc, Type};

const L: Binder = Binder::Loc(0, "");
const A: Binder = Binder::Type(1);
const B: Binder = Binder::Type(2);
pub const FIRST_FREE_NUMBER: usize = 3;

/// Functions without signatures, for the checker to generalise. A program defines those that it names.
pub const INFERRED: [(&str, &str); 3] = [
    ("twice", r"twice = \f x. f (f x);"),
    ("mapAll", r"mapAll = \f xs. case xs { [] => []; y :: ys => f y :: mapAll f ys };"),
    (
        "evens",
        "evens = \\xs. case xs { [] => []; y :: ys => y :: odds ys };\nodds = \\xs. case xs { [] => []; _ :: ys => evens ys };",
    ),
];

pub fn datas() -> Vec<Data> {
    let constructor = |name: &str, fields| Constructor { name: name.to_owned(), fields, labels: Vec::new() };
    let data = |name: &str, params, constructors| Data { name: name.to_owned(), params, constructors };
    let list = vec![
        constructor("Nil", vec![]),
        constructor("Cons", vec![A.variable(), Type::of("List", [A.variable()])]),
    ];
    vec![
        data("List", vec![A], list),
        data("Option", vec![A], vec![constructor("None", vec![]), constructor("Some", vec![A.variable()])]),
        data(
            "Result",
            vec![A, B],
            vec![constructor("Ok", vec![A.variable()]), constructor("Err", vec![B.variable()])],
        ),
    ]
}

pub fn functions() -> Vec<Variable> {
    let (a, b) = (|| A.variable(), || B.variable());
    let (int, text, truth) = (|| Type::base("Int"), || Type::base("String"), || Type::base("Bool"));
    let (list, option) = (|item| Type::of("List", [item]), |item| Type::of("Option", [item]));
    let arrows = |types: &[Type]| {
        types
            .iter()
            .cloned()
            .rev()
            .reduce(|result, param| Type::fun(param, Loc::Var(L.number()), result))
            .expect("there is a result")
    };
    let function = |name: &str, binders: &[Binder], types: &[Type]| {
        let is_inferred = INFERRED.iter().any(|(inferred, _)| *inferred == name);
        let origin = if is_inferred { Origin::Inferred } else { Origin::Library };
        Variable { name: name.to_owned(), ty: Type::forall(binders, arrows(types)), origin }
    };
    vec![
        function("here", &[L], &[Type::base("Unit"), text()]),
        function("not", &[L], &[truth(), truth()]),
        function("fst", &[L, A, B], &[Type::Tuple(vec![a(), b()]), a()]),
        function("String.length", &[L], &[text(), int()]),
        function("String.split", &[L], &[text(), text(), list(text())]),
        function("Int.toFloat", &[L], &[int(), Type::base("Float")]),
        function("Float.round", &[L], &[Type::base("Float"), int()]),
        function("List.length", &[L, A], &[list(a()), int()]),
        function("List.reverse", &[L, A], &[list(a()), list(a())]),
        function("List.map", &[L, A, B], &[arrows(&[a(), b()]), list(a()), list(b())]),
        function("List.filter", &[L, A], &[arrows(&[a(), truth()]), list(a()), list(a())]),
        function("List.foldl", &[L, B, A], &[arrows(&[b(), a(), b()]), b(), list(a()), b()]),
        function("List.sortBy", &[L, A, B], &[arrows(&[a(), b()]), list(a()), list(a())]),
        function("Option.map", &[L, A, B], &[arrows(&[a(), b()]), option(a()), option(b())]),
        function("twice", &[L, A], &[arrows(&[a(), a()]), a(), a()]),
        function("mapAll", &[L, A, B], &[arrows(&[a(), b()]), list(a()), list(b())]),
        function("evens", &[L, A], &[list(a()), list(a())]),
    ]
}
