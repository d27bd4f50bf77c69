//! Brings a module into the form that code generation expects, and lays out what all functions share.

use cranelift_entity::SecondaryMap;
use rpcc_abi::Effect;
use rpcc_abi::image::NO_POSITION;
use rpcc_ir::types::Types;
use rpcc_ir::{
    Atom, Blame, Call, Callee, CodeId, ConstId, Exit, FuncId, Function, Module, Op, Reachable, Span, Stmt,
    Value, Var,
};
use rustc_hash::FxHashMap;

use crate::arity::{Application, known_arities};
use crate::layout::constant_offsets;

/// In its module there is no `gen`, and a remote call has its arguments attached to the closure.
pub(crate) struct Prepared<'a> {
    pub module: Module,
    pub types: &'a Types,
    pub reached: Reachable,
    /// Where each boxed constant lies among the others.
    pub offsets: SecondaryMap<ConstId, u32>,
    pub constant_bytes: u32,
    /// For a function that only a closure calls, that code. The function is then its own entry.
    pub own_entry: SecondaryMap<FuncId, Option<CodeId>>,
    /// For each function, its partial applications of known local closures.
    pub partials: SecondaryMap<FuncId, Partials>,
    pub division_by_zero: ConstId,
    pub blame: Blame,
    /// Whether every operation that has a place in the source has a position, for a debugger.
    pub debug: bool,
    positions: FxHashMap<Span, u32>,
    known_arities: FxHashMap<Application, bool>,
}

/// By the variable that holds it: the code, and how many arguments it has been given.
pub(crate) type Partials = FxHashMap<Var, (CodeId, usize)>;

impl Prepared<'_> {
    pub fn position(&self, span: Span) -> u32 {
        self.positions.get(&span).copied().unwrap_or(NO_POSITION)
    }

    pub fn has_known_arity(&self, function: &Function, closure: Atom, arguments: usize) -> bool {
        self.known_arities[&(function.type_of(closure, &self.module.constants), arguments)]
    }

    pub fn is_boxed(&self, function: &Function, atom: Atom) -> bool {
        self.types.is_boxed(function.type_of(atom, &self.module.constants))
    }
}

pub(crate) fn prepare<'a>(
    mut module: Module,
    types: &'a Types,
    position: &dyn Fn(Span) -> Option<String>,
    debug: bool,
) -> Prepared<'a> {
    for function in module.functions.values_mut() {
        function.expand_gens(module.tier, |_, _| true);
        attach_remote_arguments(function);
    }
    let (blame, mut positions) = (Blame::assign(&mut module), FxHashMap::default());
    let mut texts = std::mem::take(&mut module.descriptor.positions);
    for function in module.functions.values() {
        let all = function.blocks.values().filter(|_| debug).flat_map(|block| {
            block.stmts.iter().map(|stmt| stmt.op.span()).chain([block.exit.span()]).flatten()
        });
        for span in failure_spans(function, &blame).chain(all) {
            positions.entry(span).or_insert_with(|| {
                let Some(text) = module.position(span, position) else { return NO_POSITION };
                texts.push(text);
                texts.len() as u32 - 1
            });
        }
    }
    module.descriptor.positions = texts;
    let mut reached = module.reachable();
    let division_by_zero = module.constants.intern(Types::STRING, Value::String("division by zero".into()));
    reached.constants.insert(division_by_zero);
    let mut partials = SecondaryMap::new();
    for (id, function) in module.functions.iter() {
        partials[id] = known_partials(function, &module);
    }
    let own_entry = own_entries(&module);
    let (offsets, constant_bytes) = constant_offsets(&module, &reached);
    Prepared {
        known_arities: known_arities(&module, types),
        module,
        types,
        reached,
        offsets,
        constant_bytes,
        own_entry,
        partials,
        division_by_zero,
        blame,
        debug,
        positions,
    }
}

fn known_partials(function: &Function, module: &Module) -> Partials {
    let mut known = Partials::default();
    for stmt in function.blocks.values().flat_map(|block| &block.stmts) {
        let found = match stmt.op {
            Op::Closure { code, .. } => Some((code, 0)),
            Op::Partial { function: Atom::Var(var), .. } => {
                known.get(&var).map(|&(code, held)| (code, held + 1))
            }
            Op::Partial { function, .. }
                if let Some(&Value::Closure { code, .. }) = module.constants.value(function) =>
            {
                Some((code, 1))
            }
            _ => None,
        };
        let awaits_more = |&(code, held): &(CodeId, usize)| {
            module.codes[code].function.is_some() && held < module.codes[code].arity
        };
        known.extend(found.filter(awaits_more).map(|found| (stmt.results[0], found)));
    }
    known.retain(|_, (_, held)| *held > 0);
    known
}

fn own_entries(module: &Module) -> SecondaryMap<FuncId, Option<CodeId>> {
    let mut own_entry = SecondaryMap::new();
    for (id, code) in module.codes.iter() {
        if let Some(function) = code.function {
            own_entry[function] = Some(id);
        }
    }
    for call in module.functions.values().flat_map(Function::calls) {
        if let Callee::Direct(callee) = call.callee {
            own_entry[callee] = None;
        }
    }
    own_entry
}

fn attach_remote_arguments(function: &mut Function) {
    let attach = |function: &mut Function, call: &mut Call, stmts: &mut Vec<Stmt>| {
        if let Callee::Remote(closure) = &mut call.callee {
            for argument in call.args.drain(..) {
                let partial = function.temporary(Types::OPAQUE);
                stmts.push(Stmt::new(partial, Op::Partial { function: *closure, argument }));
                *closure = Atom::Var(partial);
            }
        }
    };
    if function.calls().any(|call| matches!(call.callee, Callee::Remote(_))) {
        function.rewrite_calls(attach);
    }
}

/// The places that a failure in this function may name.
fn failure_spans(function: &Function, blame: &Blame) -> impl Iterator<Item = Span> {
    let prims = function.ops().filter_map(|op| match *op {
        Op::Prim { prim, span, .. }
            if (prim.is_in_runtime() || prim.effect() == Effect::Fails) && !op.is_removable() =>
        {
            Some(span)
        }
        _ => None,
    });
    let is_named = |call: &&Call| matches!(call.callee, Callee::Remote(_)) || blame.is_blamed(function, call);
    let calls = function.calls().filter(is_named).map(|call| call.span);
    let fails = function
        .blocks
        .values()
        .filter_map(|block| if let Exit::Fail { span, .. } = block.exit { Some(span) } else { None });
    // What slicing has added stands nowhere in the source.
    prims.chain(calls).chain(fails).chain(function.owner.map(|_| function.span))
}
