//! One function of λcs in Cranelift's IR: its blocks, calls and allocations.

mod anchors;
mod buffers;
mod loop_analysis;
mod memory;
mod prims;
mod stack_maps;
mod strings;
mod switch;
mod values;

use std::mem::offset_of;

use cranelift::codegen::ir::{BlockArg, Inst, SourceLoc, StackSlot};
use cranelift::prelude::*;
use cranelift_entity::{EntitySet, SecondaryMap};
use rpcc_abi::image::Registers;
use rpcc_abi::object::{Header, WORD_BYTES, closure, slots};
use rpcc_ir::{Atom, BlockId, Call, Callee, Exit, FuncId, Function, Op, Span, Stmt, Var};

use self::loop_analysis::LoopAnalysis;
use self::stack_maps::{Safepoint, StackMaps};
use self::values::{Residence, Storage};
use crate::emitter::{CallKind, Emitter, HEAP_LIMIT, HEAP_NEXT, WORD};
use crate::func_key::{FuncKey, Libcall, machine_type, returns_by_stub};
use crate::layout::field_offset;
use crate::prepare::Partials;

struct Translator<'t, 'a> {
    emitter: &'t mut Emitter<'a>,
    function: &'t Function,
    partials: &'t Partials,
    maps: &'t StackMaps,
    loops: &'t LoopAnalysis,
    /// How often each variable is an operand.
    uses: SecondaryMap<Var, u32>,
    anchored: EntitySet<Var>,
    /// The word after the roots, to which anchored values are stored.
    anchor_offset: i32,
    returns_by_stub: bool,
    blocks: SecondaryMap<BlockId, Option<Block>>,
    roots: StackSlot,
    storage: SecondaryMap<Var, Option<Storage>>,
    residence: SecondaryMap<Var, Residence>,
    /// How each block wants its live variables held, once some path has reached it.
    expected: SecondaryMap<BlockId, Option<Vec<Residence>>>,
    /// The bytes that the last heap check took, and how many of them are used.
    room: Option<(Value, usize)>,
}

/// For a wide function, gives the number of its slots. Its stack maps then name only the first.
pub(crate) fn translate(emitter: &mut Emitter, id: FuncId) -> Option<u32> {
    let function = &emitter.prepared.module.functions[id];
    let partials = &emitter.prepared.partials[id];
    let maps = &StackMaps::of(function, partials, emitter.prepared.types);
    let loops = &LoopAnalysis::of(function, maps);
    let mut uses = SecondaryMap::new();
    for &block in &maps.order {
        function.blocks[block].operands(|atom| atom.as_var().into_iter().for_each(|var| uses[var] += 1));
    }
    let anchored = anchors::anchored(function, &maps.order, &uses);
    let words = maps.slot_count + u32::from(!anchored.is_empty());
    let roots = StackSlotData::new(StackSlotKind::ExplicitSlot, words * WORD_BYTES as u32, 3);
    let roots = emitter.builder.create_sized_stack_slot(roots);
    let (blocks, storage, residence, expected) = Default::default();
    let mut translator = Translator {
        emitter,
        function,
        partials,
        maps,
        loops,
        uses,
        anchored,
        anchor_offset: (maps.slot_count * WORD_BYTES as u32) as i32,
        returns_by_stub: returns_by_stub(function),
        blocks,
        roots,
        storage,
        residence,
        expected,
        room: None,
    };
    let mut args = translator.emitter.enter();
    if let Some(code) = translator.emitter.prepared.own_entry[id] {
        (_, args) = crate::stubs::unpack(translator.emitter, code, &args);
    }
    let wide_slots = maps.is_wide.then_some(maps.slot_count);
    for slot in 0..wide_slots.unwrap_or(0) {
        let zero = translator.emitter.word(0);
        translator.emitter.builder.ins().stack_store(WORD, zero, roots, (slot * WORD_BYTES as u32) as i32);
    }
    translator.block(Function::ENTRY, &args);
    for &block in maps.order[1..].iter().filter(|&&block| !loops.is_rotated(block)) {
        let label = translator.label(block);
        translator.emitter.builder.switch_to_block(label);
        translator.arrive_at(block);
        let args = translator.emitter.builder.block_params(label).to_vec();
        translator.block(block, &args);
    }
    wide_slots
}

impl Translator<'_, '_> {
    fn label(&mut self, id: BlockId) -> Block {
        if let Some(block) = self.blocks[id] {
            return block;
        }
        let source = &self.function.blocks[id];
        let block = if self.loops.is_cold(id) {
            self.emitter.cold_block()
        } else {
            self.emitter.builder.create_block()
        };
        for &param in &source.params {
            let ty = self.type_of(Atom::Var(param));
            self.emitter.builder.append_block_param(block, ty);
        }
        self.blocks[id] = Some(block);
        block
    }

    fn block(&mut self, id: BlockId, args: &[Value]) {
        let block = &self.function.blocks[id];
        block.params.iter().zip(args).for_each(|(&param, &value)| self.define(param, value));
        let none = Safepoint::default();
        for (index, stmt) in block.stmts.iter().enumerate() {
            let safepoint = self.maps.safepoints.get(&(id, index)).unwrap_or(&none);
            if safepoint.bytes > 0 {
                self.heap_check(safepoint);
            }
            self.mark_line(stmt.op.span());
            if index + 1 == block.stmts.len() {
                self.exit_by_length(stmt, &block.exit);
            }
            self.stmt(stmt, &safepoint.live);
        }
        self.mark_line(block.exit.span());
        self.exit(&block.exit);
    }

    /// Says for a debugger where the instructions that follow come from.
    fn mark_line(&mut self, span: Option<Span>) {
        if self.emitter.prepared.debug {
            let position = span.map(|span| SourceLoc::new(self.emitter.prepared.position(span)));
            self.emitter.builder.set_srcloc(position.unwrap_or_default());
        }
    }

    fn exit(&mut self, exit: &Exit) {
        match exit {
            Exit::Return(atoms) => {
                let words: Vec<Value> = atoms.iter().map(|&atom| self.word(atom)).collect();
                if self.returns_by_stub {
                    self.emitter.call(FuncKey::Return(words.len()), &words, CallKind::Tail);
                } else {
                    self.emitter.builder.ins().return_(&words);
                }
            }
            Exit::Tail(call) => _ = self.call(call, CallKind::Tail, &[]),
            Exit::Jump(target, args) if self.loops.is_rotated(*target) => {
                let args = self.values(args);
                self.block(*target, &args);
            }
            Exit::Jump(target, args) => {
                let args: Vec<BlockArg> = self.values(args).into_iter().map(BlockArg::from).collect();
                self.prepare_for(*target);
                let label = self.label(*target);
                self.emitter.builder.ins().jump(label, &args);
            }
            Exit::Switch(switch) => {
                let on = self.value(switch.on);
                exit.successors().for_each(|target| self.prepare_for(target));
                self.switch(on, switch);
            }
            Exit::Fail { message, span } => self.fail(*message, *span),
            Exit::Unreachable => self.trap(),
        }
    }

    fn trap(&mut self) {
        self.emitter.builder.ins().trap(TrapCode::unwrap_user(1));
    }

    fn position(&mut self, span: Span) -> Value {
        self.emitter.word(self.emitter.prepared.position(span).into())
    }

    fn fail(&mut self, message: Atom, span: Span) {
        let args = [self.value(message), self.position(span)];
        self.emitter.call(FuncKey::Trampoline(Libcall::Fail), &args, CallKind::Normal);
        self.trap();
    }

    fn call(&mut self, call: &Call, kind: CallKind, live: &[Var]) -> Inst {
        if kind == CallKind::Normal && self.emitter.prepared.blame.is_blamed(self.function, call) {
            // Cranelift says afterwards which instructions came from each source location.
            self.emitter.builder.set_srcloc(SourceLoc::new(self.emitter.prepared.position(call.span)));
        }
        let inst = self.call_by_callee(call, kind, live);
        self.emitter.builder.set_srcloc(SourceLoc::default());
        inst
    }

    fn call_by_callee(&mut self, call: &Call, kind: CallKind, live: &[Var]) -> Inst {
        match call.callee {
            Callee::Direct(callee) => {
                let args = self.values(&call.args);
                self.at_safepoint(live, |this| this.emitter.call(FuncKey::Function(callee), &args, kind))
            }
            Callee::Apply(closure) => {
                let args: Vec<Value> =
                    [&closure].into_iter().chain(&call.args).map(|&atom| self.word(atom)).collect();
                let boxed: Vec<bool> = call.args.iter().map(|&arg| self.is_boxed(arg)).collect();
                if self.emitter.prepared.has_known_arity(self.function, closure, call.args.len()) {
                    let entry = self.emitter.load(WORD, args[0], field_offset(closure::ENTRY));
                    return self.at_safepoint(live, |this| this.emitter.call_entry(entry, &args, kind));
                }
                self.at_safepoint(live, |this| this.emitter.apply(&args, &boxed, kind))
            }
            Callee::Remote(application) => {
                let args = [self.value(application), self.position(call.span)];
                self.at_safepoint(live, |this| this.emitter.call(FuncKey::Remote, &args, kind))
            }
            Callee::Gen { .. } => unreachable!("preparation has expanded each `gen`"),
        }
    }

    fn libcall(&mut self, libcall: Libcall, args: &[Value], live: &[Var]) -> Value {
        let call = self.at_safepoint(live, |this| {
            this.emitter.call(FuncKey::Trampoline(libcall), args, CallKind::Normal)
        });
        self.emitter.result(call)
    }

    fn stmt(&mut self, stmt: &Stmt, live: &[Var]) {
        let result = self.function.vars[stmt.results[0]].ty;
        let ty = machine_type(result);
        let value = match &stmt.op {
            Op::Call(call) => {
                let call = self.call(call, CallKind::Normal, live);
                for (&var, value) in stmt.results.iter().zip(self.emitter.builder.inst_results(call).to_vec())
                {
                    self.define(var, value);
                }
                return;
            }
            Op::Prim { prim, args, signature, span } => {
                self.prim(*prim, args, *signature, *span, result, live)
            }
            Op::Construct { tag, fields } => self.object(*tag, &[], fields),
            Op::Field { of, slot, .. } => {
                let object = self.value(*of);
                self.emitter.load(ty, object, field_offset(*slot as usize))
            }
            &Op::Select { condition, values: [no, yes] } => {
                let [condition, yes, no] = [condition, yes, no].map(|atom| self.value(atom));
                self.emitter.builder.ins().select(condition, yes, no)
            }
            &Op::Fill { object, slot, value, .. } => self.fill(object, slot, value),
            Op::Unchecked { prim, args } => self.unchecked(*prim, args, result),
            Op::Closure { code, captures } => {
                let info = closure::info(
                    code.index() as u32,
                    self.emitter.prepared.module.codes[*code].arity as i32,
                );
                let prefix = [self.emitter.entry_of(*code), self.emitter.word(info)];
                self.object(0, &prefix, captures)
            }
            Op::Partial { function, argument }
                if let Some(&(code, held)) = self.partials.get(&stmt.results[0]) =>
            {
                let info = closure::info(
                    closure::PARTIAL,
                    (self.emitter.prepared.module.codes[code].arity - held) as i32,
                );
                let prefix =
                    [self.emitter.address_of(FuncKey::KnownPartial(code, held)), self.emitter.word(info)];
                self.object(0, &prefix, &[*argument, *function])
            }
            Op::Partial { function, argument } => {
                let args = [
                    self.value(*function),
                    self.word(*argument),
                    self.emitter.word(self.is_boxed(*argument).into()),
                ];
                self.libcall(Libcall::Partial, &args, live)
            }
            Op::Push(closure) => {
                const CONTINUATION: usize = offset_of!(Registers, continuation);
                let fields = [self.value(*closure), self.emitter.register(CONTINUATION)];
                let frame = self.initialise(Header::new(0, 0, fields.len()), fields.into_iter().enumerate());
                self.emitter.set_register(CONTINUATION, frame);
                self.emitter.word(0)
            }
            Op::Computed(slot) => self.binding(offset_of!(Registers, computed), *slot, ty),
            Op::Server(slot) => self.binding(offset_of!(Registers, globals), *slot, ty),
            Op::SetComputed(slot, value) => {
                let (slots, value) =
                    (self.emitter.register(offset_of!(Registers, computed)), self.value(*value));
                self.emitter.store(value, slots, *slot as usize * WORD_BYTES);
                self.emitter.word(0)
            }
            Op::Store(index) => {
                let index = self.emitter.word((*index).into());
                self.libcall(Libcall::Store, &[index], live)
            }
        };
        if self.anchored.contains(stmt.results[0]) {
            self.emitter.builder.ins().stack_store(WORD, value, self.roots, self.anchor_offset);
        }
        self.define(stmt.results[0], value);
    }

    fn binding(&mut self, register: usize, slot: u32, ty: Type) -> Value {
        let slots = self.emitter.register(register);
        self.emitter.load(ty, slots, slot as usize * WORD_BYTES)
    }

    /// The heap check for a run of allocations.
    fn heap_check(&mut self, safepoint: &Safepoint) {
        let registers = self.emitter.registers();
        let bump = |emitter: &mut Emitter| {
            let start = emitter.load(WORD, registers, HEAP_NEXT);
            [start, emitter.builder.ins().iadd_imm_s(start, safepoint.bytes as i64)]
        };
        let (collect, taken) = (self.emitter.cold_block(), self.emitter.builder.create_block());
        let [start, end] = [(); 2].map(|()| self.emitter.builder.append_block_param(taken, WORD));
        let room = bump(self.emitter);
        let limit = self.emitter.load(WORD, registers, HEAP_LIMIT);
        let is_full = self.emitter.builder.ins().icmp(IntCC::UnsignedGreaterThan, room[1], limit);
        self.emitter.builder.ins().brif(is_full, collect, &[], taken, &room.map(BlockArg::from));

        self.emitter.builder.switch_to_block(collect);
        let bytes = self.emitter.word(safepoint.bytes as u64);
        self.at_cold_safepoint(&safepoint.live, |this| {
            this.emitter.call(FuncKey::Collect, &[bytes], CallKind::Normal)
        });
        let room = bump(self.emitter);
        self.emitter.builder.ins().jump(taken, &room.map(BlockArg::from));

        self.emitter.builder.switch_to_block(taken);
        self.emitter.store(end, registers, HEAP_NEXT);
        self.room = Some((start, 0));
    }

    /// An object with some scalars and then these fields.
    fn object(&mut self, tag: u32, prefix: &[Value], fields: &[Atom]) -> Value {
        let boxed: Vec<bool> = fields.iter().map(|&field| self.is_boxed(field)).collect();
        let pointers = boxed.iter().filter(|&&boxed| boxed).count();
        let header = Header::new(tag, prefix.len() + fields.len() - pointers, pointers);
        let placed = slots(boxed.iter().copied()).map(|slot| prefix.len() + slot).zip(self.values(fields));
        self.initialise(header, prefix.iter().copied().enumerate().chain(placed))
    }

    /// Writes the next object into the room that was taken. Each field comes with its slot.
    fn initialise(&mut self, header: Header, fields: impl Iterator<Item = (usize, Value)>) -> Value {
        let (start, used) = self.room.expect("there is a heap check before each allocation");
        let word = self.emitter.word(header.0);
        self.emitter.store(word, start, used);
        fields.for_each(|(slot, value)| self.emitter.store(value, start, used + field_offset(slot)));
        self.room = Some((start, used + field_offset(header.words())));
        self.emitter.builder.ins().iadd_imm_s(start, used as i64)
    }
}
