//! Who calls whom: the order in which to optimise functions, and a guess at which are worth making larger.

use cranelift_entity::{EntityRef, SecondaryMap};
use rpcc_ir::{Callee, FuncId, Function, Item, Module, Span, components};
use rustc_hash::FxHashSet;

pub(crate) struct CallGraph {
    /// Whether a function can run many times: it is recursive, a closure, or called from such a function.
    /// Those made later are hot.
    hot: SecondaryMap<FuncId, bool>,
    /// How many calls and closures name each function.
    mentions: SecondaryMap<FuncId, u32>,
    library_files: FxHashSet<usize>,
}

impl CallGraph {
    /// Also gives the functions, each after those that it calls or makes closures of.
    pub fn of(module: &Module) -> (CallGraph, Vec<FuncId>) {
        let (functions, codes) = (module.functions.len(), module.codes.len());
        let node = |item| match item {
            Item::Function(function) => function.index(),
            Item::Code(code) => functions + code.index(),
            Item::Constant(constant) => functions + codes + constant.index(),
        };
        let successors = module.items().map(|item| {
            let mut named = Vec::new();
            module.mentions(item, |next| named.push(node(next)));
            named
        });
        let successors: Vec<Vec<usize>> = successors.collect();
        let cycle = components(&successors);
        let mut order: Vec<FuncId> = module.functions.keys().collect();
        order.sort_by_key(|function| cycle[function.index()]);

        let (mut hot, mut mentions) = (SecondaryMap::with_default(true), SecondaryMap::new());
        for &function in &order {
            hot[function] =
                successors[function.index()].iter().any(|&next| cycle[next] == cycle[function.index()]);
        }
        for function in module.codes.values().filter_map(|code| code.function) {
            // An initializer belongs to no instance, and runs once.
            hot[function] |= module.functions[function].owner.is_some();
            mentions[function] += 1;
        }
        for &function in order.iter().rev() {
            for call in module.functions[function].calls() {
                if let Callee::Direct(callee) = call.callee {
                    hot[callee] |= hot[function];
                    mentions[callee] += u32::from(callee != function);
                }
            }
        }
        let library = module.functions.values().filter(|function| function.library);
        let library_files = library.map(|function| function.span.file.index()).collect();
        (CallGraph { hot, mentions, library_files }, order)
    }

    pub fn is_hot(&self, function: FuncId) -> bool {
        self.hot[function]
    }

    pub fn has_one_user(&self, function: FuncId) -> bool {
        self.mentions[function] == 1
    }

    pub fn add_user(&mut self, function: FuncId, user: FuncId) {
        self.mentions[function] += u32::from(function != user);
    }

    /// Those who call a wrapper will call its worker.
    pub fn share_users(&mut self, wrapper: FuncId, worker: FuncId) {
        self.mentions[worker] = self.mentions[wrapper];
    }

    pub fn is_in_library(&self, span: Span) -> bool {
        self.library_files.contains(&span.file.index())
    }
}

pub(crate) fn calls_itself(id: FuncId, function: &Function) -> bool {
    function.calls().any(|call| call.callee == Callee::Direct(id))
}
