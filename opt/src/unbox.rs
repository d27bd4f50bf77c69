//! Passes the fields of an object between blocks in place of the object. Each block builds the object
//! again on entry; that goes if only its fields are used, and else sinks to where it is needed.

use cranelift_entity::SecondaryMap;
use rpcc_abi::object::slots;
use rpcc_ir::types::{Head, Ty, Types};
use rpcc_ir::{Atom, Atoms, BlockId, Constants, Exit, Function, Op, Stmt, Var};

use crate::definitions::Definitions;
use crate::simplify_cfg::{arguments, jumps_to};

/// More fields than this would not fit in registers.
pub(crate) const MOST_FIELDS: usize = 6;

#[derive(Clone, Copy, Default)]
pub(crate) struct Uses {
    pub fields: bool,
    pub whole: bool,
}

pub(crate) fn uses(function: &Function) -> SecondaryMap<Var, Uses> {
    let mut uses: SecondaryMap<Var, Uses> = SecondaryMap::new();
    let mut note = |atom: &Atom, by_field: bool| match (*atom, by_field) {
        (Atom::Var(var), true) => uses[var].fields = true,
        (Atom::Var(var), false) => uses[var].whole = true,
        (Atom::Const(_), _) => {}
    };
    for block in function.blocks.values() {
        block
            .stmts
            .iter()
            .for_each(|stmt| stmt.op.operands(|atom| note(atom, matches!(stmt.op, Op::Field { .. }))));
        block.exit.operands(|atom| note(atom, false));
    }
    uses
}

/// Whether all values of the type have the same fields.
pub(crate) fn is_product(types: &Types, ty: Ty) -> bool {
    match types.head(ty) {
        Head::Data(data) => types.datas[data].constructors.len() == 1 && !types.is_bytes(ty),
        head => head == Head::Tuple,
    }
}

/// Appends loads of all fields of `of`, which have these types.
pub(crate) fn load_fields(
    function: &mut Function,
    block: BlockId,
    of: Atom,
    fields: &[Ty],
    types: &Types,
) -> Atoms {
    let slots = slots(fields.iter().map(|&ty| types.is_boxed(ty)));
    let load = |((index, &ty), slot)| {
        let field = function.temporary(ty);
        function.blocks[block].stmts.push(Stmt::new(field, Op::Field { of, index, slot: slot as u32 }));
        Atom::Var(field)
    };
    (0..).zip(fields).zip(slots).map(load).collect()
}

/// The types of the fields of an object of type `ty`, of which `sample` has the fields. Where part of `ty` is
/// opaque, a sample does not speak for the other values.
pub(crate) fn field_types(
    function: &Function,
    ty: Ty,
    sample: &[Atom],
    constants: &Constants,
    types: &Types,
) -> Option<Vec<Ty>> {
    match types.head(ty) {
        Head::Tuple => Some(types.node(ty).args.to_vec()),
        _ if types.mentions_opaque(ty) => None,
        _ => Some(sample.iter().map(|&field| function.type_of(field, constants)).collect()),
    }
}

pub(crate) fn block_parameters(function: &mut Function, constants: &Constants, types: &Types) -> bool {
    let is_boxed = |param: &Var| types.is_boxed(function.vars[*param].ty);
    if !function.blocks.values().skip(1).any(|block| block.params.iter().any(is_boxed)) {
        return false;
    }
    let (sources, definitions, uses) = (jumps_to(function), Definitions::of(function), uses(function));
    let mut changed = false;
    for id in function.blocks.keys().skip(1) {
        for index in (0..function.blocks[id].params.len()).rev() {
            let param = function.blocks[id].params[index];
            let (ty, arg) = (function.vars[param].ty, |source| arguments(function, source)[index]);
            let built = sources[id].iter().find_map(|&source| match definitions.get(arg(source)) {
                Some(Op::Construct { tag, fields }) if fields.len() <= MOST_FIELDS => Some((*tag, fields)),
                _ => None,
            });
            let Some((tag, sample)) = built.filter(|_| uses[param].fields) else { continue };
            let is_known = |source| {
                arg(source) == Atom::Var(param)
                    || definitions.case(arg(source), constants) == Some(tag.into())
            };
            // To open an object that must then be built again is a loss, unless it is on the way into a loop.
            let is_loop = sources[id].iter().any(|&source| source >= id);
            let may_open = |source| is_product(types, ty) && (!uses[param].whole || (is_loop && source < id));
            if !sources[id].iter().all(|&source| is_known(source) || may_open(source)) {
                continue;
            }
            let Some(fields) = field_types(function, ty, sample, constants, types) else { continue };
            for &source in &sources[id] {
                let loaded =
                    load_fields(function, source, arguments(function, source)[index], &fields, types);
                if let Exit::Jump(_, args) = &mut function.blocks[source].exit {
                    args.remove(index);
                    args.insert_many(index, loaded);
                }
            }
            let params: Vec<Var> = fields.iter().map(|&ty| function.temporary(ty)).collect();
            let rebuilt = Op::Construct { tag, fields: params.iter().copied().map(Atom::Var).collect() };
            function.blocks[id].stmts.insert(0, Stmt::new(param, rebuilt));
            function.blocks[id].params.splice(index..=index, params);
            changed = true;
        }
    }
    changed
}
