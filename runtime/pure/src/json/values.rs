//! Making one value, from its token or from its decoded parts.

use rpcc_abi::descriptor::DataRole;

use super::tokens::Token;
use super::{Form, Leaf, Model, any, maps};

/// The first whole number that a `Float` shares with its neighbour.
const FIRST_INEXACT: f64 = (1u64 << 53) as f64;

/// The value with these parts. With `has_pairs`, they are names and values in turn.
#[inline]
pub fn build<M: Model>(
    model: &M,
    ty: &M::Type,
    tag: u32,
    parts: &[M::Value],
    has_pairs: bool,
) -> Result<M::Value, M::Failure> {
    let cons = |rest, item| model.object(ty, 1, &[item, rest]);
    match model.form(ty) {
        Form::Data(DataRole::List) if has_pairs => {
            let pair = model.argument(ty, 0);
            let mut pairs = parts.chunks(2).rev().map(|parts| model.object(&pair, 0, parts));
            pairs.try_fold(model.object(ty, 0, &[])?, |rest, pair| cons(rest, pair?))
        }
        Form::Data(DataRole::List) => parts.iter().rev().cloned().try_fold(model.object(ty, 0, &[])?, cons),
        Form::Data(DataRole::Map) => maps::build(model, ty, parts.as_chunks().0),
        Form::Data(DataRole::Set) => {
            let unit = model.leaf(Leaf::Unit)?;
            let entries: Vec<_> = parts.iter().map(|item| [item.clone(), unit.clone()]).collect();
            model.object(ty, 0, &[maps::build(model, &model.field_type(ty, 0, 0), &entries)?])
        }
        _ => model.object(ty, tag, parts),
    }
}

/// The constructor of `Json.Value` for what starts with this token.
pub fn tag_in_any(token: &Token<'_>) -> u32 {
    match token {
        Token::Null => any::NULL,
        Token::Bool(_) => any::BOOLEAN,
        Token::Number(digits) if digits.parse::<i64>().is_ok() => any::INTEGER,
        Token::Number(_) => any::NUMBER,
        Token::String(_) => any::TEXT,
        Token::Array(_) => any::ITEMS,
        Token::Object(_) => any::MEMBERS,
    }
}

#[inline]
pub fn int(digits: &str) -> Result<i64, String> {
    digits.parse().or_else(|_| match digits.parse::<f64>() {
        Ok(number) if number.trunc() == number && number.abs() < FIRST_INEXACT => Ok(number as i64),
        _ => Err(format!("{digits} is not an Int")),
    })
}

pub fn float(digits: &str) -> Result<f64, String> {
    let number = digits.parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("{digits} is too large for a Float"))
}
