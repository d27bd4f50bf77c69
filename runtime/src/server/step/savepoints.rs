//! How a step undoes the writes of a `Result.attempt` that fails.
//!
//! The session undoes its own changes. A cell's writes stay in the heap until the step ends, so each savepoint has
//! the cells watched again, and keeps what a cell held at its first write.

use rpcc_abi::object::Word;
use rpcc_abi::object::reference::{WATCH, WATCH_READS, WATCH_WRITES};
use rustc_hash::FxHashMap;

use crate::machine::{Context, Root, Value};
use crate::server::step::Step;
use crate::value::failure::Outcome;
use crate::value::types::{Kind, Typed};

#[derive(Default)]
pub struct Savepoints {
    /// The innermost is last.
    open: Vec<Savepoint>,
    /// The cells whose next write would go unreported.
    unwatched: Vec<Root>,
}

struct Savepoint {
    /// What `Session::savepoint` gave.
    changes: usize,
    /// How many cookies had been set.
    cookies: usize,
    /// By their indices.
    cells: FxHashMap<usize, Earlier>,
}

/// A cell before its first write.
struct Earlier {
    cell: Root,
    content: Root,
    watch: Word,
    was_dirty: bool,
}

impl Step {
    pub fn open_savepoint(&self, cx: &Context) {
        let savepoints = &mut *self.savepoints.borrow_mut();
        savepoints.unwatched.drain(..).for_each(|cell| cx.watch(cx.kept(cell), WATCH_WRITES));
        let cookies = self.visit.borrow().as_ref().map_or(0, |visit| visit.set.len());
        savepoints.open.push(Savepoint {
            changes: self.session.borrow_mut().savepoint(),
            cookies,
            cells: FxHashMap::default(),
        });
    }

    /// Hears of a write to the cell at `index`. With `in_place`, it is the arrays in `content` that will change.
    pub(super) fn note_write<'h>(
        &self,
        cx: &'h Context,
        (index, cell): (usize, Root),
        content: Typed<'h>,
        in_place: bool,
        was_dirty: bool,
    ) -> Outcome<()> {
        let savepoints = &mut *self.savepoints.borrow_mut();
        savepoints.unwatched.push(cell);
        if let Some(savepoint) = savepoints.open.last_mut().filter(|last| !last.cells.contains_key(&index)) {
            let content = cx.keep(if in_place { with_arrays_copied(cx, content)? } else { content.value });
            let watch = cx.kept(cell).slot(WATCH).word() & WATCH_READS | WATCH_WRITES;
            savepoint.cells.insert(index, Earlier { cell, content, watch, was_dirty });
        }
        Ok(())
    }

    /// Keeps the writes since the innermost savepoint, as part of the one around it.
    pub fn release_savepoint(&self, cx: &Context) {
        let open = &mut self.savepoints.borrow_mut().open;
        for (index, earlier) in open.pop().expect("each release has its savepoint").cells {
            match open.last_mut().filter(|outer| !outer.cells.contains_key(&index)) {
                Some(outer) => _ = outer.cells.insert(index, earlier),
                None => cx.release(earlier.content),
            }
        }
        if open.is_empty() {
            self.session.borrow_mut().forget_savepoints();
        }
    }

    pub fn roll_back_to_savepoint(&self, cx: &Context) {
        let (mut session, open) = (self.session.borrow_mut(), &mut self.savepoints.borrow_mut().open);
        let Savepoint { changes, cookies, cells } = open.pop().expect("each rollback has its savepoint");
        session.roll_back(changes);
        self.visit.borrow_mut().iter_mut().for_each(|visit| visit.set.truncate(cookies));
        for (index, Earlier { cell, content, watch, was_dirty }) in cells {
            cx.assign(cx.kept(cell), cx.kept(content), 0);
            cx.watch(cx.kept(cell), watch);
            cx.release(content);
            self.cells.borrow_mut().set_dirty(index, was_dirty);
        }
        if open.is_empty() {
            session.forget_savepoints();
        }
    }
}

/// The content of a `Vector` is an array, that of a `Buffer` is bytes, and that of a `HashMap` has arrays as its fields.
fn with_arrays_copied<'h>(cx: &'h Context, content: Typed<'h>) -> Outcome<Value<'h>> {
    let copy = |Typed { value, ty }| {
        if matches!(cx.kind(ty), Kind::Array(_)) { cx.copy_of(value) } else { Ok(value) }
    };
    match cx.kind(content.ty) {
        Kind::Data(data) => {
            let tag = content.value.tag();
            cx.object(tag, &data.fields(tag).of(content.value).map(copy).collect::<Outcome<Vec<_>>>()?)
        }
        Kind::Bytes => cx.bytes(content.value.byte_slice()),
        _ => copy(content),
    }
}
