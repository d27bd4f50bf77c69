//! Primitives on constant words. Each gives `None` for what must wait until the program runs.

use rpcc_abi::Prim;

fn comparison<T: PartialOrd>(prim: Prim, x: T, y: T) -> Option<u64> {
    Some(u64::from(match prim {
        Prim::Eq => x == y,
        Prim::Ne => x != y,
        Prim::Lt => x < y,
        Prim::Le => x <= y,
        Prim::Gt => x > y,
        Prim::Ge => x >= y,
        _ => return None,
    }))
}

pub(crate) fn integer(prim: Prim, words: &[u64]) -> Option<u64> {
    let (x, y) = (words[0] as i64, words[words.len() - 1] as i64);
    Some(match prim {
        Prim::Add => x.wrapping_add(y),
        Prim::Sub => x.wrapping_sub(y),
        Prim::Mul => x.wrapping_mul(y),
        Prim::Div if y != 0 => x.wrapping_div(y),
        Prim::Rem if y != 0 => x.wrapping_rem(y),
        Prim::Neg => x.wrapping_neg(),
        Prim::Compare => x.cmp(&y) as i64,
        Prim::BitAnd => x & y,
        Prim::BitOr => x | y,
        Prim::BitXor => x ^ y,
        Prim::ShiftLeft => x.wrapping_shl(y as u32),
        Prim::ShiftRight => x.wrapping_shr(y as u32),
        Prim::IntToFloat => (x as f64).to_bits() as i64,
        _ => return comparison(prim, x, y),
    } as u64)
}

pub(crate) fn float(prim: Prim, words: &[u64]) -> Option<u64> {
    let (x, y) = (f64::from_bits(words[0]), f64::from_bits(words[words.len() - 1]));
    Some(f64::to_bits(match prim {
        Prim::Add => x + y,
        Prim::Sub => x - y,
        Prim::Mul => x * y,
        Prim::Div => x / y,
        Prim::Neg => -x,
        _ => return comparison(prim, x, y),
    }))
}
