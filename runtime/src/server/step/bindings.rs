//! Readies the `server` and `store` bindings, before the first message.

use std::sync::atomic::Ordering;

use rpcc_abi::descriptor::GlobalKind;
use rpcc_abi::object::reference;

use crate::codec::Channel;
use crate::machine::{Context, Returned, Value};
use crate::server::step::Step;
use crate::store::{Change, Record};
use crate::value::failure::{Failure, Outcome};
use crate::value::types::{Kind, Typed};

impl Step {
    /// Computes a `server` binding, or the first value of a `store` reference.
    pub fn start_binding(&self, cx: &mut Context, index: usize) -> Outcome<()> {
        let program = cx.program();
        let global = &program.descriptor.globals[index];
        let ty = program.closed_type(&global.binding.ty);
        if global.kind == GlobalKind::StoreTable || self.server.index(index).is_some() {
            return Ok(());
        }
        cx.push(Value::UNIT);
        cx.push(program.compiled.initializer(index));
        if cx.apply(program.is_boxed(ty))? == Returned::Call {
            return Err(Failure::new("a server binding may not call the client").or_at(cx.call_position()));
        }
        if let (GlobalKind::StoreRef, Kind::Ref { content, .. }) = (global.kind, cx.kind(ty)) {
            // The first value is stored at once, so that all replicas agree on it.
            let (space, reference) = (program.global_name(index), cx.pop());
            if self.session.borrow_mut().get(space, &[])?.is_none() {
                if reference.slot(reference::WATCH).word() & reference::WATCH_READS != 0 {
                    self.load_cell(cx, reference)?;
                }
                let first = Typed { value: reference.slot(reference::VALUE), ty: content };
                let record = Record::lasting(self.encode(cx, Channel::Store, Vec::new(), first)?);
                self.change(cx, space, Vec::new(), Change::Put(record))?;
            }
            return Ok(());
        }
        self.save_cells(cx)?;
        let constant =
            cx.freeze().ok_or_else(|| Failure::new("a server binding may not hold a reference"))?;
        self.server.globals[index].store(constant, Ordering::Relaxed);
        Ok(())
    }
}
