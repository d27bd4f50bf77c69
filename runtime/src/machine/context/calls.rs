//! Calls from the runtime into compiled code and back, and the failures that cross them.

use rpcc_abi::image::NO_POSITION;
use rpcc_abi::object::closure::{ENTRY, PARTIAL_ARGUMENT, PARTIAL_FUNCTION};
use rpcc_abi::object::{Word, frame};
use rustc_hash::FxHashSet;

use super::{Context, Held, RUNTIME_STACK, Returned, TIME};
use crate::machine::region::GRAIN;
use crate::machine::signals::{RUNNING, Trap};
use crate::machine::{Value, switch};
use crate::value::failure::{Failure, Outcome};
use crate::value::function::{self, Closure};

impl Context {
    /// Pops a local function and then its argument, and pushes the result, which is `boxed` or not.
    ///
    /// Compiled code trusts its arguments, so the caller must have checked the argument's type.
    pub fn apply(&mut self, boxed: bool) -> Outcome<Returned> {
        match self.give_argument()? {
            None => Ok(Returned::Value),
            Some(value) => self.run_frames(value, boxed),
        }
    }

    /// Pops a function and then its argument. If that is the function's last, it runs, and this gives what it returns.
    /// Otherwise this pushes the partial application.
    fn give_argument(&mut self) -> Outcome<Option<Word>> {
        let (function, argument) = (self.pop(), self.pop());
        if function::arity(function) > 1 {
            self.push(self.partial(function, argument)?);
            return Ok(None);
        }
        let (function, argument) = (function.word(), argument.word());
        self.enter(function, argument).map(Some)
    }

    /// As `apply`, from inside a primitive, for a function that cannot call the client. The server's continuation
    /// belongs to the primitive's caller, so it is set aside meanwhile.
    pub fn apply_nested(&mut self, boxed: bool) -> Outcome<()> {
        let (function, argument) = (self.pop(), self.pop());
        [self.continuation(), argument, function].into_iter().for_each(|value| self.push(value));
        self.set_continuation(Value::immediate(0));
        let result = self.apply(boxed).map(|returned| {
            assert!(returned == Returned::Value, "the compiler has checked that it cannot call the client");
            self.pop()
        });
        self.set_continuation(self.pop());
        result.map(|result| self.push(result))
    }

    /// Pops a value and gives it to the server's continuation. The result is as for `apply`.
    pub fn resume(&mut self, boxed: bool) -> Outcome<Returned> {
        self.frames().filter(|frame| frame.word() == frame::HANDLER).for_each(|_| self.side.savepoint(self));
        let value = self.pop().word();
        self.run_frames(value, boxed)
    }

    /// If the remote application on top of the operands is a constructor's, replaces it with its result.
    pub fn construct(&mut self) -> Outcome<bool> {
        let application = self.pop();
        let closure =
            function::links(application).last().map_or(application, |link| link.slot(PARTIAL_FUNCTION));
        if !matches!(Closure::of(self.program, closure), Closure::Open(instance) if instance.info.code.constructor)
        {
            self.push(application);
            return Ok(false);
        }
        function::links(application).for_each(|link| self.push(link.slot(PARTIAL_ARGUMENT)));
        self.push(closure);
        let count = function::links(application).count();
        self.call = None;
        for _ in 0..count {
            if let Some(word) = self.give_argument()? {
                self.operands.get_mut().push(Held { word, boxed: true });
            }
        }
        Ok(true)
    }

    /// The position of the `call` with which the server's code has stopped.
    pub fn call_position(&self) -> Option<&'static str> {
        self.program.position(self.call?)
    }

    /// Stops the server's code with [`Returned::Call`], once the running primitive has returned.
    pub fn pause(&self) {
        self.push(Value::UNIT);
        self.is_paused.set(true);
    }

    fn run_frames(&mut self, mut value: Word, boxed: bool) -> Outcome<Returned> {
        loop {
            if self.is_paused.get() {
                return Ok(Returned::Call);
            }
            if self.call.is_some() {
                if !self.construct()? {
                    return Ok(Returned::Call);
                }
                value = self.pop().word();
            }
            let registers = self.registers.get_mut();
            if registers.continuation == frame::END {
                self.operands.get_mut().push(Held { word: value, boxed });
                return Ok(Returned::Value);
            }
            // SAFETY: a continuation that is not the end is a link of two fields.
            let link = unsafe { *(registers.continuation as *const Word).add(1).cast::<[Word; 2]>() };
            registers.continuation = link[frame::NEXT];
            self.check(0)?;
            if link[frame::CLOSURE] == frame::HANDLER {
                self.side.release(self);
            } else {
                value = self
                    .enter(link[frame::CLOSURE], value)
                    .or_else(|failure| self.recover_at_handler(failure))?;
            }
        }
    }

    fn enter(&mut self, closure: Word, argument: Word) -> Outcome<Word> {
        let apply = self.program.compiled.apply.expect("a program that makes a closure has code");
        let (outer_catch, outer_exit) = (self.catch, self.registers.get_mut().exit_frame);
        let stack = if outer_catch == 0 { self.machine.stack.end() } else { 0 };
        let operands = self.operands.get_mut().len();
        self.suspended.push(outer_exit);
        let context = &raw mut *self;
        let outer_context = RUNNING.replace(context);
        // SAFETY: the closure is local, has arity 1 and fits the argument. The machine's stack is unused
        // unless this is already running on it. `self` is not touched until the call is over.
        let exit = unsafe {
            switch::enter(context.cast(), closure, argument, apply, &raw mut (*context).catch, stack)
        };
        RUNNING.set(outer_context);
        self.suspended.pop();
        (self.catch, self.registers.get_mut().exit_frame) = (outer_catch, outer_exit);
        if exit.unwound == 0 {
            return Ok(exit.value);
        }
        self.operands.get_mut().truncate(operands);
        Err(self.unwinding_failure())
    }

    #[cold]
    fn unwinding_failure(&mut self) -> Failure {
        let (failure, at) = match self.trap.take() {
            Some(Trap::StackOverflow(at)) => (self.stack_overflow(), at),
            Some(Trap::Interrupted(at)) => (TIME.into(), at),
            None => return self.failure.take().expect("whoever unwinds leaves the reason"),
        };
        let function = self.program.compiled.function_at(at);
        failure.or_at(function.and_then(|function| self.program.position(function.position)))
    }

    /// Runs `body` for compiled code, and unwinds that code if it fails.
    ///
    /// # Safety
    /// `context` is the one that compiled code has just passed, and the caller has nothing to drop.
    #[inline(always)]
    pub(in crate::machine) unsafe fn serve(
        context: *mut Context,
        position: Word,
        body: impl FnOnce(&mut Context) -> Outcome<Word>,
    ) -> Word {
        // SAFETY: the `enter` that lent the context does not touch it until compiled code is done.
        let cx = unsafe { &mut *context };
        if cx.registers.get_mut().exit_frame < cx.machine.stack.start() + GRAIN + RUNTIME_STACK {
            // There may be no room even to make the failure, so that is left to `enter`.
            // SAFETY: a frame's second word is its resume address, and nothing here has anything to drop.
            unsafe {
                let caller = *(cx.registers.get_mut().exit_frame as *const usize).add(1);
                switch::unwind(cx.trap(Trap::StackOverflow(caller)))
            }
        }
        match cx.check(0).and_then(|()| body(cx)) {
            Ok(word) => word,
            // SAFETY: `body` has returned, and the failure is moved into the context.
            Err(failure) => unsafe { cx.throw(failure, position as u32) },
        }
    }

    /// # Safety
    /// As for `serve`.
    #[cold]
    unsafe fn throw(&mut self, failure: Failure, mut position: u32) -> ! {
        if position == NO_POSITION {
            // SAFETY: compiled code is waiting at this exit frame.
            position = unsafe { self.program.compiled.position_near(self.registers.get_mut().exit_frame) };
        }
        let mut failure = failure.or_at(self.program.position(position));
        if failure.is_traced() {
            let (program, exit_frame) = (self.program, self.registers.get_mut().exit_frame);
            // SAFETY: compiled code is waiting at this exit frame.
            let on_stack = unsafe { program.compiled.call_positions(exit_frame) };
            let mut seen = FxHashSet::default();
            let entries =
                self.frames().filter(|frame| frame.is_object()).map(|frame| frame.slot(ENTRY).word());
            let waiting = entries.filter(|&entry| seen.insert(entry));
            let waiting =
                waiting.filter_map(|entry| Some(program.compiled.function_at(entry as usize)?.position));
            failure =
                on_stack.chain(waiting).fold(failure, |failure, call| failure.or_at(program.position(call)));
        }
        self.failure = Some(failure);
        // SAFETY: as the caller promises.
        unsafe { switch::unwind(self.catch) }
    }

    /// Notes why the innermost `enter` is about to be unwound, and returns what to pass to `unwind`.
    pub(in crate::machine) fn trap(&self, trap: Trap) -> usize {
        self.trap.set(Some(trap));
        self.catch
    }

    #[inline(always)]
    pub(in crate::machine) fn is_out_of_time(&self) -> bool {
        self.machine.alarm.is_ringing()
    }

    pub(in crate::machine) fn is_stack_guard(&self, address: usize) -> bool {
        address.wrapping_sub(self.machine.stack.start()) < GRAIN
    }

    /// What `rpcc_remote` does with the saturated application on top of the operands.
    pub(in crate::machine) fn remote(&mut self, position: u32) -> Outcome<Word> {
        if self.tier() == rpcc_abi::Tier::Server {
            self.call = Some(position);
            return Ok(0);
        }
        let returned = self.side.clone().remote(self)?;
        if self.collection_is_due() {
            self.collect_for(0)?;
        }
        let function = if returned == Returned::Call { self.pop().word() } else { 0 };
        let value = self.pop();
        let (word, boxed) = (value.word(), value.is_boxed());
        let registers = self.registers.get_mut();
        (registers.tail_function, registers.tail_argument_boxed) = (function, boxed.into());
        Ok(word)
    }
}
