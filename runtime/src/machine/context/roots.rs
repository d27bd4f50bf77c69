//! The values that the runtime holds across collections, and the collections themselves.

use std::cell::Cell;

use rpcc_abi::image::Registers;
use rpcc_abi::object::{WORD_BYTES, Word, frame};

use super::{Context, Held, Root};
use crate::machine::Value;
use crate::machine::heap::{Heap, Roots};
use crate::value::failure::Outcome;
use crate::value::program::Program;
use crate::value::types::Typed;

impl Held {
    fn new(value: Value<'_>) -> Held {
        Held { word: value.word(), boxed: value.is_boxed() }
    }
}

impl Context {
    fn value(&self, held: Held) -> Value<'_> {
        // SAFETY: the collector keeps held values up to date, and cannot run while `self` is borrowed.
        unsafe { Value::from_word(held.word, held.boxed) }
    }

    /// Puts a value on the operands, a stack that survives collections.
    pub fn push<'h>(&'h self, value: Value<'h>) {
        self.operands.borrow_mut().push(Held::new(value));
    }

    pub fn pop(&self) -> Value<'_> {
        self.value(self.operands.borrow_mut().pop().expect("every pop has its push"))
    }

    pub fn keep<'h>(&'h self, value: Value<'h>) -> Root {
        let mut kept = self.kept.borrow_mut();
        kept.push(Held::new(value));
        Root(kept.len() - 1)
    }

    pub fn kept(&self, root: Root) -> Value<'_> {
        self.value(self.kept.borrow()[root.0])
    }

    /// Lets the value go. The root must not be read again.
    pub fn release(&self, root: Root) {
        self.kept.borrow_mut()[root.0] = Held::new(Value::UNIT);
    }

    /// The value of a `server` binding that has been computed, and whose type is boxed.
    pub fn server_binding(&self, index: usize) -> Value<'static> {
        let global = &self.program.descriptor.globals[index];
        assert!(self.program.is_boxed(self.program.closed_type(&global.binding.ty)));
        // SAFETY: there is a word for each global binding, which is 0 or a value that `freeze` has made constant.
        unsafe { Value::from_word(*(*self.registers.get()).globals.add(index), true) }
    }

    /// A computed binding, if this run has it.
    pub fn computed(&self, slot: u32) -> Option<Typed<'_>> {
        let ty = self.program.closed_type(&self.program.descriptor.computed[slot as usize].ty);
        let held = Held { word: self.computed[slot as usize].get(), boxed: self.program.is_boxed(ty) };
        let present = match self.tier() {
            rpcc_abi::Tier::Client => !held.boxed || held.word != 0,
            rpcc_abi::Tier::Server => self.received[slot as usize].get(),
        };
        present.then(|| Typed { value: self.value(held), ty })
    }

    /// Gives the step a computed binding. The first value stands, so that code never sees one change.
    pub fn receive_computed<'h>(&'h self, slot: u32, value: Value<'h>) {
        let ty = self.program.closed_type(&self.program.descriptor.computed[slot as usize].ty);
        assert_eq!(self.program.is_boxed(ty), value.is_boxed());
        if !self.received[slot as usize].replace(true) {
            self.computed[slot as usize].set(value.word());
        }
    }

    /// The frames of the server's continuation, innermost first.
    pub fn frames(&self) -> impl Iterator<Item = Value<'_>> + Clone {
        const { assert!(frame::CLOSURE == 0 && frame::NEXT == 1, "frames are laid out as a list") };
        self.continuation().items()
    }

    pub fn set_frames<'h>(&'h self, frames: &[Value<'h>]) -> Outcome<()> {
        self.list(frames.iter().copied()).map(|list| self.set_continuation(list))
    }

    pub(super) fn continuation(&self) -> Value<'_> {
        // SAFETY: compiled code is not running, so nothing else touches the registers.
        self.value(Held { word: unsafe { (*self.registers.get()).continuation }, boxed: true })
    }

    pub(super) fn set_continuation<'h>(&'h self, frames: Value<'h>) {
        // SAFETY: as in `continuation`.
        unsafe { (*self.registers.get()).continuation = frames.word() };
    }

    /// As `allocate`, for one array. A long one starts old, so that no collection has to copy it there.
    #[inline]
    pub(in crate::machine) fn allocate_array(&self, words: usize) -> Outcome<*mut Word> {
        let heap = &self.machine.heap;
        let Some(array) = heap.allocate_large(words) else { return self.allocate(words) };
        if heap.major_is_due() {
            // SAFETY: as in `continuation`.
            unsafe { (*self.registers.get()).heap_limit = 0 };
        }
        Ok(array)
    }

    pub(in crate::machine) fn make_room_to_remember(&mut self) {
        self.machine.heap.remembered_slots.make_room(self.registers.get_mut());
    }

    /// Room for `words`, which the caller fills with whole objects.
    #[inline(always)]
    pub(in crate::machine) fn allocate(&self, words: usize) -> Outcome<*mut Word> {
        // SAFETY: as in `continuation`.
        let next = unsafe { &mut (*self.registers.get()).heap_next };
        if words > (self.machine.heap.nursery_end() - *next) / WORD_BYTES {
            return Err(self.out_of_memory());
        }
        let start = *next;
        *next += words * WORD_BYTES;
        Ok(start as *mut Word)
    }

    pub(in crate::machine) fn remember(&self, reference: Value<'_>) {
        self.machine.heap.remembered.borrow_mut().push(reference.word());
    }

    #[inline(always)]
    pub fn collection_is_due(&self) -> bool {
        // SAFETY: as in `continuation`.
        let registers = unsafe { &*self.registers.get() };
        registers.heap_next > registers.heap_limit
    }

    /// Puts off the collection that a large message has made due, once. It would copy the whole message,
    /// which the code that is about to run may well drop.
    pub fn postpone_collection(&self) {
        let heap = &self.machine.heap;
        if self.collection_is_due()
            && !heap.major_is_due()
            && heap.nursery_limit(0) > heap.nursery_start()
            && !self.postponed.replace(true)
        {
            // SAFETY: as in `continuation`.
            let Registers { heap_next, heap_limit, .. } = unsafe { &mut *self.registers.get() };
            *heap_limit = heap.nursery_end().min(*heap_next + (*heap_next - heap.nursery_start()) / 2);
        }
    }

    /// Collects, and then allocates `bytes`.
    #[inline(never)]
    pub fn collect_for(&mut self, bytes: usize) -> Outcome<*mut Word> {
        // SAFETY: `&mut self` shows that no `Value` is left, so `RootSet` has every pointer.
        let fits = self.empty_nursery(|heap, next, roots| unsafe { heap.collect(next, roots) });
        if fits { self.allocate(bytes / WORD_BYTES) } else { Err(self.out_of_memory()) }
    }

    /// Pops a value and makes it a constant that all steps can share. `None` if it holds a reference.
    pub fn freeze(&mut self) -> Option<Word> {
        assert!(self.catch == 0, "no compiled code is waiting");
        let mut value = [Held::new(self.pop())];
        let (mut none, mut end) = ([], frame::END);
        let program = self.program;
        let frozen = self.empty_nursery(|heap, next, _| {
            let held = [&mut value[..], &mut none[..]];
            let mut roots = RootSet { program, held, computed: &[], continuation: &mut end, exits: (0, &[]) };
            // SAFETY: all other roots are dropped below, so this is the only pointer that is used again.
            unsafe { heap.freeze(next, &mut roots) }
        });
        self.operands.take();
        self.kept.take();
        self.computed.iter().for_each(|slot| slot.set(0));
        self.received.iter().for_each(|slot| slot.set(false));
        self.registers.get_mut().continuation = frame::END;
        frozen.then_some(value[0].word)
    }

    fn empty_nursery(&mut self, collect: impl FnOnce(&mut Heap, usize, &mut RootSet<'_>) -> bool) -> bool {
        let registers = self.registers.get_mut();
        self.machine.heap.remembered_slots.take_back(registers);
        let mut roots = RootSet {
            program: self.program,
            held: [self.operands.get_mut(), self.kept.get_mut()],
            computed: &self.computed,
            continuation: &mut registers.continuation,
            exits: (registers.exit_frame, &self.suspended),
        };
        let heap = &mut self.machine.heap;
        let succeeded = collect(heap, registers.heap_next, &mut roots);
        heap.remembered_slots.lend(0, registers);
        let depth =
            if registers.exit_frame == 0 { 0 } else { self.machine.stack.end() - registers.exit_frame };
        self.postponed.set(false);
        registers.heap_next = heap.nursery_start();
        registers.heap_limit = heap.nursery_limit(depth + self.kept.get_mut().len() * WORD_BYTES);
        succeeded
    }
}

struct RootSet<'a> {
    program: &'static Program,
    held: [&'a mut [Held]; 2],
    computed: &'a [Cell<Word>],
    continuation: &'a mut Word,
    /// The innermost exit frame, and the others.
    exits: (usize, &'a [usize]),
}

impl Roots for RootSet<'_> {
    unsafe fn visit(&mut self, mut visit: impl FnMut(*mut Word)) {
        for (slot, binding) in self.computed.iter().zip(&self.program.descriptor.computed) {
            if self.program.descriptor.shapes[binding.ty.shape as usize].kind.is_boxed() {
                visit(slot.as_ptr());
            }
        }
        for held in self.held.iter_mut().flat_map(|values| values.iter_mut()).filter(|held| held.boxed) {
            visit(&mut held.word);
        }
        visit(self.continuation);
        for &exit_frame in self.exits.1.iter().chain([&self.exits.0]) {
            // SAFETY: each is the exit frame of compiled code that waits for the runtime.
            unsafe { self.program.compiled.visit_frames(exit_frame, &mut visit) };
        }
    }
}
