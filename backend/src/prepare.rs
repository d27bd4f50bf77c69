//! Brings a module into the form that code generation expects, and lays out what all functions share.

use cranelift_entity::SecondaryMap;
use rpcc_abi::image::NO_POSITION;
use rpcc_abi::object::Header;
use rpcc_abi::{Prim, PrimClass};
use rpcc_mono::types::Types;
use rpcc_slice::ir::{Atom, Call, Callee, ConstId, Exit, Function, Module, Op, Reachable, Span, Stmt, Value};
use rustc_hash::FxHashMap;

use crate::{Error, constants};

/// In its module there is no `gen`, and a remote call has its arguments attached to the closure.
pub(crate) struct Prepared<'a> {
    pub module: Module,
    pub types: &'a Types,
    pub reached: Reachable,
    /// Where each boxed constant lies among the others.
    pub offsets: SecondaryMap<ConstId, u32>,
    pub constant_bytes: u32,
    pub division_by_zero: ConstId,
    positions: FxHashMap<Span, u32>,
}

impl Prepared<'_> {
    pub fn position(&self, span: Span) -> u32 {
        self.positions.get(&span).copied().unwrap_or(NO_POSITION)
    }

    pub fn is_boxed(&self, function: &Function, atom: Atom) -> bool {
        self.types.is_boxed(function.type_of(atom, &self.module.constants))
    }
}

pub(crate) fn prepare<'a>(
    mut module: Module,
    types: &'a Types,
    position: &dyn Fn(Span) -> Option<String>,
) -> Result<Prepared<'a>, Error> {
    let mut positions = FxHashMap::default();
    for function in module.functions.values_mut() {
        function.expand_gens(module.tier, |_, _| true);
        attach_remote_arguments(function);
        for span in failure_spans(function) {
            positions.entry(span).or_insert_with(|| {
                let Some(text) = position(span) else { return NO_POSITION };
                module.descriptor.positions.push(text);
                module.descriptor.positions.len() as u32 - 1
            });
        }
    }
    let mut reached = module.reachable();
    let division_by_zero = module.constants.intern(Types::STRING, Value::String("division by zero".into()));
    reached.constants.insert(division_by_zero);
    let (offsets, constant_bytes) = constants::lay_out(&module, &reached);
    let prepared = Prepared { module, types, reached, offsets, constant_bytes, division_by_zero, positions };
    check_field_counts(&prepared)?;
    Ok(prepared)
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
fn failure_spans(function: &Function) -> impl Iterator<Item = Span> {
    let prims = function.ops().filter_map(|op| match *op {
        Op::Prim { prim: Prim::Div | Prim::Rem, span, .. } => Some(span),
        Op::Prim { prim, span, .. } if prim.class() != PrimClass::Inline && !op.is_removable() => Some(span),
        _ => None,
    });
    let remote =
        function.calls().filter(|call| matches!(call.callee, Callee::Remote(_))).map(|call| call.span);
    let fails = function
        .blocks
        .values()
        .filter_map(|block| if let Exit::Fail { span, .. } = block.exit { Some(span) } else { None });
    // What slicing has added stands nowhere in the source.
    prims.chain(remote).chain(fails).chain(function.owner.map(|_| function.span))
}

fn check_field_counts(prepared: &Prepared) -> Result<(), Error> {
    let module = &prepared.module;
    // A closure has two scalars before its captures.
    let too_many = |scalars: usize| scalars + 2 > Header::MAX_SCALARS;
    for function in module.functions.values() {
        for op in function.ops() {
            if let Op::Construct { fields, .. } | Op::Closure { captures: fields, .. } = op
                && too_many(fields.iter().filter(|&&field| !prepared.is_boxed(function, field)).count())
            {
                return Err(Error::TooManyFields { function: function.name.clone() });
            }
        }
    }
    for constant in prepared.reached.constants.iter().map(|id| &module.constants[id]) {
        if too_many(
            constant
                .value
                .parts()
                .iter()
                .filter(|&&part| !prepared.types.is_boxed(module.constants[part].ty))
                .count(),
        ) {
            return Err(Error::TooManyFields { function: prepared.types.show(constant.ty) });
        }
    }
    Ok(())
}
