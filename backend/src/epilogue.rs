//! Takes a needless instruction out of Cranelift's epilogues on x86-64.
//!
//! An epilogue adds the frame's size to `rsp`, which leaves it equal to `rbp`, and then copies `rbp` to `rsp`
//! all the same. That makes each use of the stack wait for the `pop rbp` of the last return, which costs code
//! that calls much about a third of its time. So the copy becomes a `nop`.

use cranelift::codegen::CompiledCode;
use cranelift::codegen::ir::{Function, SourceLoc};

/// `mov rsp, rbp; pop rbp`
const LEAVE: [u8; 4] = [0x48, 0x89, 0xec, 0x5d];
/// `nop [rax]; pop rbp`
const POP: [u8; 4] = [0x0f, 0x1f, 0x00, 0x5d];
/// Cranelift lists a tail call as one line, so these stand only before a `ret`.
const LISTED_LEAVE: &str = "movq %rbp, %rsp\n  popq %rbp\n  retq\n";
const LISTED_POP: &str = "nopl (%rax)\n  popq %rbp\n  retq\n";
/// `ret`, a `jmp` that awaits its relocation, and `jmp r10`. Epilogues with arguments on the stack stay as
/// they are.
const ENDINGS: [&[u8]; 3] = [&[0xc3], &[0xe9, 0, 0, 0, 0], &[0x41, 0xff, 0xe2]];

/// The bit that marks an exit in its source location. The rest is its position, or else is past all positions.
pub(crate) const EXIT: u32 = 1 << 31;

/// Gives each return and tail call a source location, which nothing else has, so that Cranelift says where
/// its code ends. A search for the bytes alone would also find them inside a program's numbers.
pub(crate) fn mark(function: &mut Function) {
    let exits = function.layout.blocks().filter_map(|block| function.layout.last_inst(block));
    let exits: Vec<_> = exits.filter(|&exit| function.dfg.insts[exit].opcode().is_return()).collect();
    for (number, exit) in (EXIT >> 1..).zip(exits) {
        let position = Some(function.srcloc(exit)).filter(|position| !position.is_default());
        function.set_srcloc(exit, SourceLoc::new(EXIT | position.map_or(number, SourceLoc::bits)));
    }
}

/// Changes the machine code of a function that was marked, and its listing alike.
pub(crate) fn shorten(code: &CompiledCode, bytes: &mut [u8], listing: &mut String) {
    *listing = listing.replace(LISTED_LEAVE, LISTED_POP);
    for range in code
        .buffer
        .get_srclocs_sorted()
        .iter()
        .filter(|range| !range.loc.is_default() && range.loc.bits() & EXIT != 0)
    {
        let exit = &mut bytes[range.start as usize..range.end as usize];
        let before_ending = ENDINGS.iter().find_map(|ending| exit.strip_suffix(*ending));
        if let Some(start) = before_ending.and_then(|code| code.strip_suffix(&LEAVE)).map(<[u8]>::len) {
            exit[start..][..POP.len()].copy_from_slice(&POP);
        }
    }
}
