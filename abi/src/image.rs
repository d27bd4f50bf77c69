//! The tables in an executable, and the calls between compiled code and the runtime.
//!
//! Compiled code keeps frame pointers, and keeps the address of its [`Registers`] in Cranelift's pinned
//! register. It never checks the stack: it touches each page of a large frame, so it meets a guard page.
//!
//! It calls the runtime through a small frame of its own, whose frame pointer it leaves in
//! [`Registers::exit_frame`]. Following frame pointers from there gives each compiled frame with the
//! address at which it will resume, up to the frame of [`Image::apply`]. A runtime function has the C
//! convention, takes the `Registers` and then words, returns one word, and roots its own arguments. It
//! may collect, and it may fail by never returning.

use crate::foreign::ForeignCall;
use crate::object::Word;

/// The part of a running program's state that compiled code reads and writes.
#[repr(C)]
pub struct Registers {
    /// The next free byte. Code allocates `n` bytes by moving it up, unless that would pass `heap_limit`.
    pub heap_next: usize,
    pub heap_limit: usize,
    pub exit_frame: usize,
    /// On the server, a list of `object::frame`s. Code that may reach a `call` pushes a frame and makes
    /// a tail call, so whenever it returns to the runtime no compiled frame is left, and the runtime
    /// either pops a frame and applies it to the value, or sends the list away with the `call`.
    pub continuation: Word,
    /// One word for each computed binding. The client's code writes each once, with no barrier.
    pub computed: *mut Word,
    /// One word for each global binding; see `GlobalKind`.
    pub globals: *const Word,
    /// Left by [`symbol::REMOTE`] when the server ended with a tail call, and else 0: the function that
    /// the stub must apply to the returned word in place of returning it. The stub clears it.
    pub tail_function: Word,
    /// Whether that returned word is boxed.
    pub tail_argument_boxed: Word,
    /// An object is young if it lies less than `nursery_size` bytes past `nursery_start`.
    pub nursery_start: usize,
    pub nursery_size: usize,
    /// Code that puts a young value into an old array writes the element's address here, and moves this up by a
    /// word. If it is at `remembered_end`, the code first calls [`symbol::REMEMBER`].
    pub remembered_next: usize,
    pub remembered_end: usize,
    /// For compiled code's own use, between a store and the next load.
    pub scratch: Word,
}

/// The root of an executable's tables.
#[repr(C)]
pub struct Image {
    /// A serialized `Descriptor`.
    pub descriptor: *const u8,
    pub descriptor_length: usize,
    /// The closure entry of each of the descriptor's codes; 0 where this tier does not run it.
    pub entries: *const usize,
    /// At index `n - 1`, the entry of a partial application that awaits `n` more arguments.
    pub partial_entries: *const usize,
    pub partial_entry_count: usize,
    /// Every compiled function, stubs included, in no particular order.
    pub functions: *const FunctionInfo,
    pub function_count: usize,
    pub safepoints: *const u32,
    /// Static closures from `Unit`. The client has one, which runs the program. The server has one for
    /// each global binding, or 0 where that has no initializer.
    pub initializers: *const Word,
    /// Calls a local closure of arity 1. It does not restore the pinned register.
    pub apply: unsafe extern "C" fn(registers: *mut Registers, closure: Word, argument: Word) -> Word,
    /// The C functions that this tier calls.
    pub foreign: *const ForeignCall,
    pub foreign_count: usize,
}

#[repr(C)]
pub struct FunctionInfo {
    pub start: usize,
    pub length: u32,
    /// An index into the descriptor's positions, or [`NO_POSITION`].
    pub position: u32,
    /// Its part of `Image::safepoints`. Each safepoint is the offset of a return address from `start`, a
    /// count, and that many distances below the frame pointer at which a boxed value lies. A call with no
    /// such value is left out, and a count of 0 stands for the distances of the safepoint before.
    pub safepoints_start: u32,
    pub safepoints_end: u32,
    /// Its calls that a failure in the library may be reported at follow its safepoints, up to here. Each is the
    /// offsets from `start` of the call and of what follows it, and a position.
    pub calls_end: u32,
}

pub const NO_POSITION: u32 = u32::MAX;

/// Runtime functions other than primitives, with their parameters after the `Registers`.
pub mod symbol {
    /// `(argc, argv, image) -> status`, with no `Registers`: what the client's `main` calls.
    pub const CLIENT_MAIN: &str = "rpcc_client_main";
    /// The same for the server.
    pub const SERVER_MAIN: &str = "rpcc_server_main";
    /// The same for a server that serves watches. No other server is linked with what that takes.
    pub const WATCHED_SERVER_MAIN: &str = "rpcc_watched_server_main";
    /// `(bytes)`: collects, allocates that many bytes for one or more objects, and returns their address.
    /// The caller has not moved `heap_next`, and fills them all before its next call.
    pub const ALLOCATE: &str = "rpcc_allocate";
    /// `(function, argument, boxed)`: makes a `closure::PARTIAL`.
    pub const PARTIAL: &str = "rpcc_partial";
    /// `(application, position)`: `req` on the client and `call` on the server. `application` is a chain
    /// of partial applications that ends in a closure of the other tier. While its arity is above 0 it is
    /// its own result, and nothing is sent. Otherwise all its arguments go in one message, and those past
    /// the closure's arity are applied over there too. The server only notes the call and returns 0.
    pub const REMOTE: &str = "rpcc_remote";
    /// `(reference)`: readies a watched reference for an access, which the caller then makes. This and the next
    /// three never collect.
    pub const REF_GET: &str = "rpcc_ref_get";
    pub const REF_EDIT: &str = "rpcc_ref_edit";
    pub const REF_SET: &str = "rpcc_ref_set";
    /// `()`: makes room at `Registers::remembered_next`.
    pub const REMEMBER: &str = "rpcc_remember";
    /// `(index, array, is_vector, position)`: fails, since the index is outside.
    pub const OUTSIDE: &str = "rpcc_outside";
    /// `(index)`: the reference or table of a `store` binding, for this step.
    pub const STORE: &str = "rpcc_store";
    /// `(message, position)`: fails with a `String`.
    pub const FAIL: &str = "rpcc_fail";

    /// All the above that take the `Registers`.
    pub const SERVICES: [&str; 10] =
        [ALLOCATE, PARTIAL, REMOTE, REF_GET, REF_EDIT, REF_SET, REMEMBER, OUTSIDE, STORE, FAIL];
}
