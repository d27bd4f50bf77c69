//! Finds the applications whose closure is sure to take just their arguments, so that none need ask it.
//!
//! The program is whole, so the types tell. A closure cannot take more arguments if the result is no function.
//! It can take fewer only if some code returns a function that takes the rest.

use rpcc_ir::types::{Head, Ty, Types};
use rpcc_ir::{Callee, Module};
use rustc_hash::{FxHashMap, FxHashSet};

/// The type of a closure, and a number of arguments.
pub(crate) type Application = (Ty, usize);

/// Each application is compared with each of these types, so that is given up when they are very many.
const MOST_RETURNED: usize = 256;

pub(crate) fn known_arities(module: &Module, types: &Types) -> FxHashMap<Application, bool> {
    let may_be_function = |ty: &Ty| matches!(types.head(*ty), Head::Opaque | Head::Fun);
    let results = module.codes.values().filter_map(|code| Some(module.functions[code.function?].results[0]));
    let returned: FxHashSet<Ty> = results.filter(may_be_function).collect();
    let is_returned = |ty: &Ty| {
        returned.len() > MOST_RETURNED || returned.iter().any(|&other| types.agree(*ty, other, &|_, _| true))
    };
    let is_known = |&(ty, count): &Application| {
        let results: Vec<Ty> = types.arrows(ty).take(count).map(|(_, _, result)| result).collect();
        results.split_last().is_some_and(|(last, earlier)| {
            results.len() == count && !may_be_function(last) && !earlier.iter().any(is_returned)
        })
    };
    let mut known = FxHashMap::default();
    for function in module.functions.values() {
        for call in function.calls() {
            if let Callee::Apply(closure) = call.callee {
                known
                    .entry((function.type_of(closure, &module.constants), call.args.len()))
                    .or_insert_with_key(is_known);
            }
        }
    }
    known
}
