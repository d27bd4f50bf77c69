//! Finds the server's references that never leave their step. Nothing watches those, so they cost what a client's do.
//!
//! The runtime reaches a reference only through a closure, a binding or an argument of a primitive. So a type of
//! reference is local if no type of those holds it. Inlining removes most closures, which is why this comes after it.

use rpcc_abi::{Prim, Tier};
use rpcc_ir::types::{Head, Ty, Types};
use rpcc_ir::{Atom, Builtin, Callee, Function, Module, Op};
use rustc_hash::FxHashSet;

/// Each reference is compared with each of these types, so that is given up when they are very many.
const MOST_WATCHED: usize = 256;

/// The references that the runtime may watch.
pub(crate) enum Watched {
    All,
    /// Types that may have holes.
    Only(Vec<Ty>),
}

impl Watched {
    /// What holds without a look at the module.
    pub fn on(tier: Tier) -> Watched {
        if tier == Tier::Client { Watched::Only(Vec::new()) } else { Watched::All }
    }

    pub fn of(module: &Module, types: &Types) -> Watched {
        let (mut pending, mut seen, mut references) = (exposed(module), FxHashSet::default(), Vec::new());
        while let Some(ty) = pending.pop() {
            if !seen.insert(ty) {
                continue;
            }
            pending.extend(&types.node(ty).args);
            match types.head(ty) {
                Head::Builtin(Builtin::Ref) => references.push(ty),
                Head::Data(data) => {
                    pending.extend(types.datas[data].constructors.iter().flat_map(|each| &each.fields))
                }
                _ => {}
            }
        }
        // Where types grow without end, an opaque one can hold anything.
        if types.has_growth() || references.len() > MOST_WATCHED {
            Watched::All
        } else {
            Watched::Only(references)
        }
    }

    pub fn contains(&self, reference: Ty, types: &Types) -> bool {
        match self {
            Watched::All => true,
            Watched::Only(all) => all.iter().any(|&other| may_be_same(reference, other, types)),
        }
    }
}

/// The types of all that the runtime can be given, or can give.
fn exposed(module: &Module) -> Vec<Ty> {
    use Prim::{ArrayAppend, ArrayFromList, ArraySlice, MutableCopy, MutableNew, MutablePush};
    let mut exposed = Vec::new();
    for function in module.codes.values().filter_map(|code| Some(&module.functions[code.function?])) {
        exposed.extend(function.params().iter().map(|&param| function.vars[param].ty));
        exposed.extend(&function.results);
    }
    for function in module.functions.values() {
        let mut expose = |atom: &Atom| exposed.push(function.type_of(*atom, &module.constants));
        for stmt in function.blocks.values().flat_map(|block| &block.stmts) {
            let is_exposed = match stmt.op {
                Op::Prim {
                    prim: ArrayAppend | ArrayFromList | ArraySlice | MutableCopy | MutableNew | MutablePush,
                    ..
                } => false,
                Op::Prim { prim, .. } => prim.is_in_runtime() && !prim.compares(),
                Op::Construct { .. } | Op::Field { .. } | Op::Call(_) => false,
                _ => true,
            };
            if is_exposed {
                stmt.op.operands(&mut expose);
                expose(&Atom::Var(stmt.results[0]));
            }
        }
        let remote =
            function.calls().filter(|call| matches!(call.callee, Callee::Remote(_) | Callee::Gen { .. }));
        remote.for_each(|call| call.operands(&mut expose));
    }
    exposed
}

/// Locations do not count, and a hole can be anything.
fn may_be_same(one: Ty, other: Ty, types: &Types) -> bool {
    let (left, right) = (types.node(one), types.node(other));
    let is_hole = |head| matches!(head, Head::Opaque | Head::Param(_) | Head::Bound(_) | Head::Forall(_));
    one == other
        || is_hole(left.head)
        || is_hole(right.head)
        || (left.head == right.head
            && left.args.iter().zip(&right.args).all(|(&a, &b)| may_be_same(a, b, types)))
}

/// The reads and writes of local references.
fn accesses<'f>(
    function: &'f mut Function,
    watched: &'f Watched,
    types: &'f Types,
) -> impl Iterator<Item = &'f mut Op> {
    let Function { blocks, vars, .. } = function;
    blocks.values_mut().flat_map(|block| &mut block.stmts).map(|stmt| &mut stmt.op).filter(|op| {
        matches!(op, Op::Prim { prim: Prim::RefGet | Prim::RefEdit | Prim::RefSet, args, .. }
            if args[0].as_var().is_some_and(|cell| !watched.contains(vars[cell].ty, types)))
    })
}

/// Makes each edit of a local reference a plain read. Says whether the function uses any local reference.
pub(crate) fn forget_edits(function: &mut Function, watched: &Watched, types: &Types) -> bool {
    let mut found = false;
    for op in accesses(function, watched, types) {
        if let Op::Prim { prim: prim @ Prim::RefEdit, .. } = op {
            *prim = Prim::RefGet;
        }
        found = true;
    }
    found
}

/// Drops the test of the watch bits, after [`forget_edits`].
pub(crate) fn uncheck(function: &mut Function, watched: &Watched, types: &Types) {
    for op in accesses(function, watched, types) {
        if let Op::Prim { prim, args, .. } = op {
            *op = Op::Unchecked { prim: *prim, args: std::mem::take(args) };
        }
    }
}
