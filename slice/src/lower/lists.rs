//! List literals. Items are evaluated first to last but linked last to first, so the plain way keeps all
//! of them alive at once, at a cost quadratic in a long list's length.

use rpcc_abi::Prim;
use rpcc_frontend::Span;
use rpcc_mono::ir::{ExprId, ExprKind, InstanceKind, Program};
use rpcc_mono::types::{Head, Ty, Types};
use smallvec::smallvec;

use super::body::{Body, Destination};
use rpcc_ir::{Atom, Callee, Exit, FuncId, Function, Op, Switch};

/// Up to this length a list is built the plain way.
const SHORT: usize = 32;

/// Whether the expression is made of constants alone, and so takes no code.
fn is_data(program: &Program, id: ExprId) -> bool {
    let mut is = match &program.exprs[id].kind {
        ExprKind::Instance(instance, _) => program.instances[*instance].kind == InstanceKind::Constant,
        ExprKind::Literal(_) | ExprKind::Construct { .. } | ExprKind::Tuple(_) | ExprKind::Chain { .. } => {
            true
        }
        _ => false,
    };
    program.for_each_child(id, |child| is = is && is_data(program, child));
    is
}

impl Body<'_, '_> {
    pub fn chain(&mut self, ty: Ty, tag: u32, items: &[ExprId], tail: ExprId, span: Span) -> Atom {
        let program = self.lowerer.facts.program;
        let plain = items.len() <= SHORT || items.iter().all(|&item| is_data(program, item));
        let Some(mut reversed) = self.empty(ty).filter(|_| !plain) else {
            let items = self.values(items);
            let tail = self.value(tail);
            return items
                .into_iter()
                .rev()
                .fold(tail, |rest, item| self.object(ty, tag, smallvec![item, rest]));
        };
        for &item in items {
            let item = self.value(item);
            reversed = self.object(ty, tag, smallvec![item, reversed]);
        }
        let count = self.constants().scalar(Types::INT, items.len() as u64);
        let args = smallvec![count, reversed, self.value(tail)];
        let reverse = self.reverser(ty, tag, span);
        self.call_value(Callee::Direct(reverse), args, ty, span)
    }

    /// Some constructor of `ty` that has no fields.
    fn empty(&mut self, ty: Ty) -> Option<Atom> {
        let Head::Data(data) = self.lowerer.types.head(ty) else { return None };
        let tag = self.lowerer.types.datas[data].constructors.iter().position(|c| c.fields.is_empty())?;
        Some(self.construct(ty, tag as u32, smallvec![]))
    }

    /// A function that moves a given number of items from the front of one list to the front of another.
    fn reverser(&mut self, ty: Ty, tag: u32, span: Span) -> FuncId {
        let heading = Function::new(format!("{}.reverse", self.function.name), self.function.owner, span, ty);
        let id = self.lowerer.draft.add_function(heading.clone(), 0);
        let mut body = Body::new(self.lowerer, heading);
        let [count, from, onto] = [Types::INT, ty, ty].map(|ty| body.parameter(ty, None));
        let [done, more] = [(); 2].map(|()| body.function.new_block());
        body.exit(Exit::Switch(Switch {
            on: count,
            data: None,
            cases: vec![(0, done)],
            default: Some(more),
        }));
        body.block = done;
        body.deliver(onto, Destination::Return);

        body.block = more;
        let fields = body.lowerer.types.fields(ty, tag);
        let slots = body.slots(fields.iter().copied());
        let [item, rest] =
            [0, 1].map(|i| body.emit(Op::Field { of: from, index: i as u32, slot: slots[i] }, fields[i]));
        let onto = body.object(ty, tag, smallvec![item, onto]);
        let one = body.constants().scalar(Types::INT, 1);
        let count = body.prim(Prim::Sub, smallvec![count, one], vec![Types::INT; 2], Types::INT, span);
        body.call(Callee::Direct(id), smallvec![count, rest, onto], ty, span, Destination::Return);
        self.lowerer.draft.module.functions[id] = body.finish();
        id
    }
}
