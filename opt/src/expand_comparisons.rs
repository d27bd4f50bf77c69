//! Comparisons at small types without recursion, part by part and in line. The runtime does all others by type.

use std::cell::RefCell;
use std::cmp::Ordering;

use rpcc_abi::descriptor::DataRole;
use rpcc_abi::{Prim, Tier};
use rpcc_ir::types::{Head, Loc, Ty, Types};
use rpcc_ir::{Atom, Atoms, BlockId, Builtin, Constants, Exit, Function, Op, Span, Stmt, Switch, Value};

use crate::arithmetic;
use crate::unbox::load_fields;

/// The most types and constructors that one comparison may take apart.
const LARGEST: usize = 12;

enum Shape {
    /// The backend compares it.
    Word,
    /// A `Float` in the total order, where a NaN is the greatest.
    OrderedFloat,
    /// The fields of each constructor. A tuple has one.
    Sum(Vec<Vec<(Ty, Shape)>>),
}

pub(crate) fn expand(function: &mut Function, here: Tier, constants: &mut Constants, types: &Types) {
    let shape = |function: &Function, op: &Op, constants: &Constants| {
        let Op::Prim { prim, args, signature: Some(_), .. } = op else { return None };
        // Folding makes this one comparison of words.
        let has_immediate = args.iter().any(|&arg| matches!(constants.value(arg), Some(Value::Immediate(_))));
        (prim.compares() && !(has_immediate && is_equality(*prim))).then_some(())?;
        Shapes { prim: *prim, here, types, room: LARGEST }.of(function.type_of(args[0], constants))
    };
    let constants = RefCell::new(constants);
    function.cut_at(
        |function, op| shape(function, op, &constants.borrow()).is_some(),
        |function, op, rest| {
            let constants = &mut **constants.borrow_mut();
            let (Some(shape), Op::Prim { prim, args, span, .. }) = (shape(function, &op, constants), &op)
            else {
                unreachable!("only these are cut")
            };
            let (first, ty) = (function.new_block(), function.type_of(args[0], constants));
            let mut expander = Expander { function, constants, types, prim: *prim, span: *span, rest };
            expander.compare(first, [args[0], args[1]], (ty, &shape), None);
            Exit::Jump(first, Atoms::new())
        },
    );
}

fn is_equality(prim: Prim) -> bool {
    matches!(prim, Prim::Eq | Prim::Ne)
}

struct Shapes<'a> {
    prim: Prim,
    here: Tier,
    types: &'a Types,
    room: usize,
}

impl Shapes<'_> {
    fn of(&mut self, ty: Ty) -> Option<Shape> {
        self.room = self.room.checked_sub(1)?;
        let (types, node) = (self.types, self.types.node(ty));
        match node.head {
            _ if ty == Types::FLOAT && self.prim == Prim::Compare => Some(Shape::OrderedFloat),
            _ if ty == Types::STRING || !types.is_boxed(ty) => Some(Shape::Word),
            // Two handles to one reference of the other tier are two objects.
            Head::Builtin(Builtin::Ref) => {
                (is_equality(self.prim) && node.locs[0] == Loc::Tier(self.here)).then_some(Shape::Word)
            }
            Head::Tuple => Some(Shape::Sum(vec![self.fields(node.args.iter().copied().map(Some))?])),
            Head::Data(data)
                if !matches!(types.datas[data].role, DataRole::Bytes | DataRole::Map | DataRole::Set) =>
            {
                let constructors = &types.datas[data].constructors;
                self.room = self.room.checked_sub(constructors.len().checked_sub(1)?)?;
                // A field's type must exist already, since the optimiser makes none.
                let filled = |&field: &Ty| match types.head(field) {
                    Head::Param(index) => Some(node.args[index as usize]),
                    _ => (!types.has_placeholders(field)).then_some(field),
                };
                let constructors =
                    constructors.iter().map(|constructor| self.fields(constructor.fields.iter().map(filled)));
                constructors.collect::<Option<_>>().map(Shape::Sum)
            }
            _ => None,
        }
    }

    fn fields(&mut self, fields: impl Iterator<Item = Option<Ty>>) -> Option<Vec<(Ty, Shape)>> {
        fields.map(|field| Some((field?, self.of(field?)?))).collect()
    }
}

struct Expander<'a> {
    function: &'a mut Function,
    constants: &'a mut Constants,
    types: &'a Types,
    prim: Prim,
    span: Span,
    /// Takes the verdict.
    rest: BlockId,
}

impl Expander<'_> {
    /// Ends `block`. The first pair that differs decides. An equal pair leads to `next`, or else it decides too.
    fn compare(&mut self, block: BlockId, pair: [Atom; 2], (ty, shape): (Ty, &Shape), next: Option<BlockId>) {
        match shape {
            Shape::Word => self.words(block, pair, next),
            Shape::OrderedFloat => self.ordered_floats(block, pair, next),
            Shape::Sum(constructors) if constructors.len() == 1 => {
                self.fields(block, pair, &constructors[0], next)
            }
            Shape::Sum(constructors) => {
                let data = if let Head::Data(data) = self.types.head(ty) { Some(data) } else { None };
                let [less, greater] = [Ordering::Less, Ordering::Greater].map(|order| self.deciding(order));
                let greater = if is_equality(self.prim) { less } else { greater };
                let mut cases = Vec::new();
                for (tag, fields) in (0..).zip(constructors) {
                    let (left_known, both_known) = (self.function.new_block(), self.function.new_block());
                    let inner = (0..tag).map(|other| (other, greater)).chain([(tag, both_known)]).collect();
                    let default = (tag + 1 < constructors.len() as u64).then_some(less);
                    self.function.blocks[left_known].exit =
                        Exit::Switch(Switch { on: pair[1], data, cases: inner, default });
                    self.fields(both_known, pair, fields, next);
                    cases.push((tag, left_known));
                }
                self.function.blocks[block].exit =
                    Exit::Switch(Switch { on: pair[0], data, cases, default: None });
            }
        }
    }

    fn fields(&mut self, mut block: BlockId, pair: [Atom; 2], fields: &[(Ty, Shape)], next: Option<BlockId>) {
        if fields.is_empty() {
            let next = next.unwrap_or_else(|| self.deciding(Ordering::Equal));
            self.function.blocks[block].exit = Exit::Jump(next, Atoms::new());
        }
        let types: Vec<Ty> = fields.iter().map(|field| field.0).collect();
        let [left, right] = pair.map(|object| load_fields(self.function, block, object, &types, self.types));
        for (index, (ty, shape)) in fields.iter().enumerate() {
            let after = if index + 1 < fields.len() { Some(self.function.new_block()) } else { next };
            self.compare(block, [left[index], right[index]], (*ty, shape), after);
            block = after.unwrap_or(block);
        }
    }

    fn words(&mut self, mut block: BlockId, pair: [Atom; 2], next: Option<BlockId>) {
        if let Some(next) = next {
            let equal = self.emit(block, Prim::Eq, pair, self.types.bool);
            let differing = if is_equality(self.prim) {
                self.deciding(Ordering::Less)
            } else {
                self.function.new_block()
            };
            self.function.blocks[block].exit = Exit::Switch(Switch::binary(equal, [differing, next]));
            if is_equality(self.prim) {
                return;
            }
            block = differing;
        }
        let verdict = self.emit(block, self.prim, pair, self.verdict_type());
        self.function.blocks[block].exit = Exit::Jump(self.rest, Atoms::from_slice(&[verdict]));
    }

    fn ordered_floats(&mut self, mut block: BlockId, [x, y]: [Atom; 2], next: Option<BlockId>) {
        let [less, greater] = [Ordering::Less, Ordering::Greater].map(|order| self.deciding(order));
        let equal = next.unwrap_or_else(|| self.deciding(Ordering::Equal));
        // Past the first three tests there is a NaN, which alone differs from itself.
        let tests = [
            (Prim::Lt, [x, y], less),
            (Prim::Gt, [x, y], greater),
            (Prim::Eq, [x, y], equal),
            (Prim::Eq, [x, x], less),
            (Prim::Eq, [y, y], greater),
        ];
        for (prim, pair, target) in tests {
            let (holds, otherwise) =
                (self.emit(block, prim, pair, self.types.bool), self.function.new_block());
            self.function.blocks[block].exit = Exit::Switch(Switch::binary(holds, [otherwise, target]));
            block = otherwise;
        }
        self.function.blocks[block].exit = Exit::Jump(equal, Atoms::new());
    }

    /// A block that gives the verdict on two values in this order.
    fn deciding(&mut self, order: Ordering) -> BlockId {
        let word = arithmetic::integer(self.prim, &[order as i64 as u64, 0])
            .expect("a comparison of words is known");
        let (block, ty) = (self.function.new_block(), self.verdict_type());
        self.function.blocks[block].exit =
            Exit::Jump(self.rest, Atoms::from_slice(&[self.constants.scalar(ty, word)]));
        block
    }

    fn verdict_type(&self) -> Ty {
        self.function.vars[self.function.blocks[self.rest].params[0]].ty
    }

    fn emit(&mut self, block: BlockId, prim: Prim, args: [Atom; 2], ty: Ty) -> Atom {
        let (result, op) = (
            self.function.temporary(ty),
            Op::Prim { prim, args: args.into(), signature: None, span: self.span },
        );
        self.function.blocks[block].stmts.push(Stmt::new(result, op));
        Atom::Var(result)
    }
}
