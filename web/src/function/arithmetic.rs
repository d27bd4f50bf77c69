//! Arithmetic on `Int` in line, for the numbers that JavaScript's own operators get right.
//!
//! The runtime's functions handle every `Int`, but an engine inlines only so many calls, and what it learns of the
//! numbers at one call slows all the others. The tests make a script longer, so only code that repeats has them.

use rpcc_abi::Prim;
use rpcc_ir::types::Types;
use rpcc_ir::{Constants, Function, Op};

/// The numbers for which an operator is exact. A BigInt lies outside every range.
#[derive(Clone, Copy)]
pub(super) struct Range {
    above: i64,
    below: i64,
}

const fn within(size: i64) -> Range {
    Range { above: -size, below: size }
}

/// The sum of two is below 2^53.
const SUMMANDS: Range = within(4_000_000_000_000_000);
/// So is the product of two.
const FACTORS: Range = within(90_000_000);
/// These are below 2^31.
const BITS: Range = Range { above: -1, below: 2_000_000_000 };

/// The range of each operand, if the operation can be in line.
pub(super) fn ranges(op: &Op, function: &Function, constants: &Constants) -> Option<[Range; 2]> {
    let Op::Prim { prim, args, .. } = op else { return None };
    let &[x, y] = &args[..] else { return None };
    let known = [x, y].map(|atom| constants.word(atom).map(|word| word as i64));
    let ranges = match (prim, known) {
        _ if function.type_of(x, constants) != Types::INT => return None,
        (Prim::Add | Prim::Sub, _) => [SUMMANDS; 2],
        (Prim::Mul, [Some(factor), None]) => [SUMMANDS, times(factor)?],
        (Prim::Mul, [None, Some(factor)]) => [times(factor)?, SUMMANDS],
        (Prim::Mul, _) => [FACTORS; 2],
        (Prim::Div, _) => [BITS, Range { above: 0, ..BITS }],
        (Prim::Rem, _) => [Range { above: -1, ..SUMMANDS }, Range { above: 0, ..SUMMANDS }],
        (Prim::BitAnd | Prim::BitOr | Prim::BitXor, _) => [within(BITS.below); 2],
        (Prim::ShiftRight, _) => [within(BITS.below), Range { above: -1, below: 32 }],
        _ => return None,
    };
    let fits =
        |(known, range): (&Option<i64>, Range)| known.is_none_or(|it| range.above < it && it < range.below);
    (known.contains(&None) && known.iter().zip(ranges).all(fits)).then_some(ranges)
}

/// What can be multiplied by this factor. Its bounds are powers of ten, which are short to write.
fn times(factor: i64) -> Option<Range> {
    let most = SUMMANDS.below.unsigned_abs().checked_div(factor.unsigned_abs())?;
    Some(within(10i64.pow(most.checked_ilog10()?)))
}

/// `tested` says which operands are variables, and `otherwise` is the call of the runtime.
pub(super) fn expression(
    prim: Prim,
    operands: &[String],
    tested: [Option<Range>; 2],
    otherwise: &str,
) -> String {
    let number = |bound: i64| if bound.abs() < 1000 { bound.to_string() } else { format!("{bound:e}") };
    let tests = operands.iter().zip(tested).filter_map(|(operand, range)| {
        Some(format!("{operand}>{}&&{operand}<{}", number(range?.above), number(range?.below)))
    });
    let (x, y) = (&operands[0], &operands[1]);
    let value = match prim {
        Prim::Add => format!("{x}+{y}"),
        Prim::Sub => format!("{x}-{y}"),
        // The sum has no negative zero.
        Prim::Mul => format!("{x}*{y}+0"),
        Prim::Div => format!("{x}/{y}|0"),
        Prim::Rem => format!("{x}%{y}"),
        Prim::BitAnd => format!("{x}&{y}"),
        Prim::BitOr => format!("{x}|{y}"),
        Prim::BitXor => format!("{x}^{y}"),
        _ => format!("{x}>>{y}"),
    };
    format!("{}?{value}:{otherwise}", tests.collect::<Vec<_>>().join("&&"))
}
