//! Comparisons of tuples of integers, field by field and in line. The runtime does all others by type.

use rpcc_abi::Prim;
use rpcc_ir::types::{Head, Ty, Types};
use rpcc_ir::{Atom, Atoms, BlockId, Constants, Exit, Function, Op, Span, Stmt, Switch};

use crate::unbox::{MOST_FIELDS, load_fields};

pub(crate) fn expand(function: &mut Function, constants: &Constants, types: &Types) {
    let fields = |function: &Function, op: &Op| match op {
        Op::Prim { prim, args, .. } if prim.compares() => {
            let node = types.node(function.type_of(args[0], constants));
            let is_word = |&ty: &Ty| !types.is_boxed(ty) && ty != Types::FLOAT;
            (node.head == Head::Tuple && node.args.len() <= MOST_FIELDS && node.args.iter().all(is_word))
                .then_some(&node.args)
        }
        _ => None,
    };
    function.cut_at(
        |function, op| fields(function, op).is_some(),
        |function, op, rest| {
            let (Some(fields), Op::Prim { prim, args, span, .. }) = (fields(function, &op), &op) else {
                unreachable!("only these are cut")
            };
            let first = function.new_block();
            let [left, right] =
                [args[0], args[1]].map(|tuple| load_fields(function, first, tuple, fields, types));
            // The first pair that differs decides, and else the last.
            let (mut block, result) = (first, function.vars[function.blocks[rest].params[0]].ty);
            for (index, pair) in left.into_iter().zip(right).map(<[Atom; 2]>::from).enumerate() {
                let mut deciding = block;
                if index + 1 < fields.len() {
                    let equal = emit(function, block, Prim::Eq, pair, types.bool, *span);
                    let branches = [function.new_block(), function.new_block()];
                    function.blocks[block].exit = Exit::Switch(Switch::binary(equal, branches));
                    [deciding, block] = branches;
                }
                let verdict = emit(function, deciding, *prim, pair, result, *span);
                function.blocks[deciding].exit = Exit::Jump(rest, Atoms::from_slice(&[verdict]));
            }
            Exit::Jump(first, Atoms::new())
        },
    );
}

fn emit(function: &mut Function, block: BlockId, prim: Prim, args: [Atom; 2], ty: Ty, span: Span) -> Atom {
    let result = function.temporary(ty);
    function.blocks[block]
        .stmts
        .push(Stmt::new(result, Op::Prim { prim, args: args.into(), signature: None, span }));
    Atom::Var(result)
}
