//! Values for property tests, directed by types: values at random, and the simpler values near one.

mod generate;
mod shrink;

use rpcc_abi::descriptor::DataRole;

pub use self::generate::arbitrary;
pub use self::shrink::shrink;
use crate::json::values::build;
use crate::json::{Form, Leaf, Model, NO_FORM};

type Made<M> = Result<<M as Model>::Value, <M as Model>::Failure>;

/// How many parts make one item, if the type is a collection. An entry of a map is its key and its value.
fn item_width(form: Form) -> Option<usize> {
    match form {
        Form::Array | Form::Data(DataRole::List | DataRole::Set) => Some(1),
        Form::Data(DataRole::Map) => Some(2),
        _ => None,
    }
}

/// The field types of each constructor.
fn constructors<M: Model>(model: &M, ty: &M::Type) -> Vec<Vec<M::Type>> {
    let count = if model.form(ty) == Form::Tuple { 1 } else { u32::MAX };
    let fields = |tag| {
        let arity = model.constructor(ty, tag)?.arity;
        Some((0..arity).map(|index| model.field_type(ty, tag, index)).collect())
    };
    (0..count).map_while(fields).collect()
}

/// A search for constructors that lead to a finite value. It has fuel, since a type may have no such value.
struct Search<'m, M> {
    model: &'m M,
    fuel: usize,
}

impl<M: Model> Search<'_, M> {
    const MAX_DEPTH: usize = 64;

    fn new(model: &M) -> Search<'_, M> {
        Search { model, fuel: 1_000_000 }
    }

    /// Whether each type has a value that nests at most `depth` constructors.
    fn all_fit(&mut self, types: &[M::Type], depth: usize) -> bool {
        types.iter().all(|ty| match self.model.form(ty) {
            form if item_width(form).is_some() => true,
            Form::Tuple | Form::Data(_) if depth == 0 || self.fuel == 0 => false,
            Form::Tuple | Form::Data(_) => {
                self.fuel -= 1;
                constructors(self.model, ty).iter().any(|fields| self.all_fit(fields, depth - 1))
            }
            _ => true,
        })
    }

    /// The first of the constructors that lead to the shallowest values. One without fields comes before all.
    fn shallowest(&mut self, constructors: &[Vec<M::Type>]) -> Option<usize> {
        let fitting = |depth| constructors.iter().position(|fields| self.all_fit(fields, depth));
        constructors.iter().position(Vec::is_empty).or_else(|| (0..Self::MAX_DEPTH).find_map(fitting))
    }
}

/// The simplest value of the type.
fn simplest<M: Model>(model: &M, ty: &M::Type) -> Made<M> {
    match model.form(ty) {
        Form::Unit => model.leaf(Leaf::Unit),
        Form::Int => model.leaf(Leaf::Int(0)),
        Form::Float => model.leaf(Leaf::Float(0.0)),
        Form::String => model.leaf(Leaf::String("")),
        Form::Bytes => model.leaf(Leaf::Bytes(&[])),
        Form::Other => Err(M::failure(NO_FORM.to_owned())),
        form if item_width(form).is_some() => build(model, ty, 0, &[], false),
        _ => {
            let constructors = constructors(model, ty);
            let tag = Search::new(model)
                .shallowest(&constructors)
                .ok_or_else(|| M::failure("Test.forAll finds no finite value of this type".to_owned()))?;
            let fields: Result<Vec<_>, _> = constructors[tag].iter().map(|ty| simplest(model, ty)).collect();
            model.object(ty, tag as u32, &fields?)
        }
    }
}
