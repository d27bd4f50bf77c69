//! Arithmetic.

use rpcc_abi::Prim;

use crate::value::Value;

/// `None` unless this is an arithmetic primitive with arguments of its types. No divisor of type `Int` is zero.
pub fn run(prim: Prim, args: &[Value]) -> Option<Value> {
    match *args {
        [Value::Int(a), Value::Int(b)] => on_ints(prim, a, b).map(Value::Int),
        [Value::Float(a), Value::Float(b)] => on_floats(prim, a, b).map(Value::Float),
        [Value::Int(a)] if prim == Prim::Neg => Some(Value::Int(a.wrapping_neg())),
        [Value::Int(a)] if prim == Prim::IntToFloat => Some(Value::Float(a as f64)),
        [Value::Float(a)] if prim == Prim::FloatToInt => Some(Value::Int(a as i64)),
        [Value::Float(a)] => on_float(prim, a).map(Value::Float),
        _ => None,
    }
}

fn on_ints(prim: Prim, a: i64, b: i64) -> Option<i64> {
    Some(match prim {
        Prim::Add => a.wrapping_add(b),
        Prim::Sub => a.wrapping_sub(b),
        Prim::Mul => a.wrapping_mul(b),
        Prim::Div => a.wrapping_div(b),
        Prim::Rem => a.wrapping_rem(b),
        Prim::BitAnd => a & b,
        Prim::BitOr => a | b,
        Prim::BitXor => a ^ b,
        Prim::ShiftLeft => a << (b & 63),
        Prim::ShiftRight => a >> (b & 63),
        _ => return None,
    })
}

fn on_floats(prim: Prim, a: f64, b: f64) -> Option<f64> {
    Some(match prim {
        Prim::Add => a + b,
        Prim::Sub => a - b,
        Prim::Mul => a * b,
        Prim::Div => a / b,
        Prim::FloatPow => a.powf(b),
        Prim::FloatAtan2 => a.atan2(b),
        _ => return None,
    })
}

fn on_float(prim: Prim, a: f64) -> Option<f64> {
    Some(match prim {
        Prim::Neg => -a,
        Prim::FloatSqrt => a.sqrt(),
        Prim::FloatExp => a.exp(),
        Prim::FloatLog => a.ln(),
        Prim::FloatSin => a.sin(),
        Prim::FloatCos => a.cos(),
        Prim::FloatTan => a.tan(),
        Prim::FloatAsin => a.asin(),
        Prim::FloatAcos => a.acos(),
        _ => return None,
    })
}
