//! Which server code may reach a `call`, or `Http.send`, which is a call whose other party is the world.
//!
//! A direct call is followed exactly. A closure is followed by type: an application may suspend if any
//! closure that ends in such an arrow does. That includes every entry point, since a client may pass one
//! wherever its type fits.

use cranelift_entity::SecondaryMap;
use rpcc_abi::Prim;
use rpcc_mono::types::{Head, Loc, Ty, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use rpcc_ir::{Call, Callee, Constants, FuncId, Function, Module, Op};

/// The parameter and result of a function type, without their locations.
type Arrow = (Ty, Ty);

/// Stands for the arrow of every factory, none of which suspends. No other function has these types.
const FACTORY: Arrow = (Types::LOCATION, Types::LOCATION);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Function(FuncId),
    Arrow(Arrow),
}

pub(crate) struct Suspends {
    pub functions: SecondaryMap<FuncId, bool>,
    arrows: FxHashSet<Arrow>,
}

/// Each arrow that applying a closure passes, with the type that it leaves.
fn arrows(types: &mut Types, mut ty: Ty, count: usize) -> Vec<(Arrow, Ty)> {
    let next = |_| {
        let (param, _, result) = types.as_fun(ty).unwrap_or((Types::OPAQUE, Loc::Param(0), Types::OPAQUE));
        ty = result;
        let is_factory = types.head(param) == Head::Opaque && !types.node(param).args.is_empty();
        (if is_factory { FACTORY } else { (types.erase(param), types.erase(result)) }, result)
    };
    (0..count).map(next).collect()
}

impl Suspends {
    pub fn of(module: &Module, types: &mut Types) -> Suspends {
        let reached = module.reachable();
        // From what may suspend to what then may too.
        let mut edges: FxHashMap<Node, Vec<Node>> = FxHashMap::default();
        let mut found = Vec::new();
        let (mut offered, mut applied) = (FxHashSet::default(), FxHashSet::default());
        for (_, code) in module.codes.iter().filter(|&(id, _)| reached.codes.contains(id)) {
            if let Some(id) = code.function
                && let Some(&last) = module.functions[id].params().last()
            {
                let function = &module.functions[id];
                let arrow = (types.erase(function.vars[last].ty), types.erase(function.results[0]));
                offered.insert(arrow);
                edges.entry(Node::Function(id)).or_default().push(Node::Arrow(arrow));
            }
        }
        for (id, function) in module.functions.iter() {
            for op in function.ops() {
                if let Op::Prim { prim: Prim::HttpSend, .. } = op {
                    found.push(Node::Function(id));
                }
                if let Op::Prim { prim: Prim::Recover, args, .. } = op {
                    for (arrow, _) in arrows(types, function.type_of(args[0], &module.constants), 1) {
                        applied.insert(arrow);
                        edges.entry(Node::Arrow(arrow)).or_default().push(Node::Function(id));
                    }
                }
            }
            for call in function.calls() {
                match call.callee {
                    Callee::Remote(_) | Callee::Gen { .. } => found.push(Node::Function(id)),
                    Callee::Direct(callee) => {
                        edges.entry(Node::Function(callee)).or_default().push(Node::Function(id))
                    }
                    Callee::Apply(_) => {}
                }
                if let Callee::Apply(closure) | Callee::Gen { function: closure, .. } = call.callee {
                    for (arrow, _) in
                        arrows(types, function.type_of(closure, &module.constants), call.args.len())
                    {
                        applied.insert(arrow);
                        edges.entry(Node::Arrow(arrow)).or_default().push(Node::Function(id));
                    }
                }
            }
        }
        link_opaque(types, &offered, &applied, &mut edges);

        let mut suspends = Suspends { functions: SecondaryMap::new(), arrows: FxHashSet::default() };
        while let Some(node) = found.pop() {
            match node {
                Node::Function(function) => suspends.functions[function] = true,
                Node::Arrow(arrow) => _ = suspends.arrows.insert(arrow),
            }
            found.extend(edges.remove(&node).unwrap_or_default());
        }
        suspends
    }

    /// For each argument of an application of a closure: whether it may suspend, and the type it leaves.
    pub fn steps(
        &self,
        call: &Call,
        function: &Function,
        constants: &Constants,
        types: &mut Types,
    ) -> Vec<(bool, Ty)> {
        let (Callee::Apply(closure) | Callee::Gen { function: closure, .. }) = call.callee else {
            return Vec::new();
        };
        let arrows = arrows(types, function.type_of(closure, constants), call.args.len());
        arrows.into_iter().map(|(arrow, result)| (self.arrows.contains(&arrow), result)).collect()
    }

    pub fn call(&self, call: &Call, function: &Function, constants: &Constants, types: &mut Types) -> bool {
        match call.callee {
            Callee::Remote(_) | Callee::Gen { .. } => true,
            Callee::Direct(callee) => self.functions[callee],
            Callee::Apply(_) => {
                self.steps(call, function, constants, types).iter().any(|&(suspends, _)| suspends)
            }
        }
    }
}

/// A closure may be applied at a type that is more or less opaque than its own.
fn link_opaque(
    types: &Types,
    offered: &FxHashSet<Arrow>,
    applied: &FxHashSet<Arrow>,
    edges: &mut FxHashMap<Node, Vec<Node>>,
) {
    let is_opaque = |arrow: &&Arrow| types.mentions_opaque(arrow.0) || types.mentions_opaque(arrow.1);
    let opaque_offered =
        offered.iter().filter(is_opaque).flat_map(|from| applied.iter().map(move |to| (from, to)));
    let opaque_applied =
        applied.iter().filter(is_opaque).flat_map(|to| offered.iter().map(move |from| (from, to)));
    for (&from, &to) in opaque_offered.chain(opaque_applied) {
        if types.agree(from.0, to.0, &|_, _| true) && types.agree(from.1, to.1, &|_, _| true) {
            edges.entry(Node::Arrow(from)).or_default().push(Node::Arrow(to));
        }
    }
}
