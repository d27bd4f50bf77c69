//! Between a `Map`'s tree and its entries, and the forms in which a text may hold those.

use std::cmp::Ordering;

use rpcc_abi::descriptor::DataRole;
use rpcc_abi::object::map;

use super::tokens::{Token, Tokens};
use super::{Form, Leaf, Model, Typed};

/// Each key with its value, by rising key.
pub fn entries<M: Model>(model: &M, (mut tree, ty): Typed<M>) -> Result<Vec<[Typed<M>; 2]>, M::Failure> {
    let (mut entries, mut above) = (Vec::new(), Vec::new());
    loop {
        while let Some((left, _)) = model.part(&ty, &tree, map::LEFT) {
            above.push(std::mem::replace(&mut tree, left));
        }
        let parts =
            above.pop().map(|node| [map::KEY, map::VALUE, map::RIGHT].map(|at| model.part(&ty, &node, at)));
        let Some([Some(key), Some(value), Some(right)]) = parts else { return Ok(entries) };
        entries.push([key, value]);
        model.check(size_of_val(&entries[..]))?;
        tree = right.0;
    }
}

pub fn size<M: Model>(model: &M, ty: &M::Type, tree: &M::Value) -> usize {
    let size = model.part(ty, tree, map::SIZE);
    match size.as_ref().and_then(|(size, _)| model.read(Form::Int, size)) {
        Some(Leaf::Int(size)) => size as usize,
        _ => 0,
    }
}

/// The map of these keys and values. Of two entries with one key, the later stays.
pub fn build<M: Model>(model: &M, ty: &M::Type, entries: &[[M::Value; 2]]) -> Result<M::Value, M::Failure> {
    tree(model, ty, &sort(model, &model.argument(ty, 0), entries)?)
}

/// A merge sort, since a comparison can fail at a limit, which the standard sorts do not allow for.
fn sort<M: Model>(
    model: &M,
    key: &M::Type,
    entries: &[[M::Value; 2]],
) -> Result<Vec<[M::Value; 2]>, M::Failure> {
    if entries.len() < 2 {
        return Ok(entries.to_vec());
    }
    let (left, right) = entries.split_at(entries.len() / 2);
    let (left, right) = (sort(model, key, left)?, sort(model, key, right)?);
    let (mut left, mut right) = (left.into_iter().peekable(), right.into_iter().peekable());
    let mut merged = Vec::with_capacity(entries.len());
    while let (Some([earlier, _]), Some([later, _])) = (left.peek(), right.peek()) {
        match model.compare(key, earlier, later)? {
            Ordering::Less => merged.extend(left.next()),
            Ordering::Equal => _ = left.next(),
            Ordering::Greater => merged.extend(right.next()),
        }
    }
    merged.extend(left.chain(right));
    Ok(merged)
}

fn tree<M: Model>(model: &M, ty: &M::Type, sorted: &[[M::Value; 2]]) -> Result<M::Value, M::Failure> {
    let (left, [[key, value], right @ ..]) = sorted.split_at(sorted.len() / 2) else {
        return model.object(ty, map::EMPTY, &[]);
    };
    let size = model.leaf(Leaf::Int(sorted.len() as i64))?;
    let (left, right) = (tree(model, ty, left)?, tree(model, ty, right)?);
    model.object(ty, map::BRANCH, &[size, left, key.clone(), value.clone(), right])
}

/// The tokens of the keys and values in `[[key, value], ...]`.
pub fn pairs(tokens: &Tokens<'_>, array: usize) -> Result<Vec<usize>, String> {
    let mut parts = Vec::new();
    for pair in tokens.items(array).ok_or_else(|| tokens.mismatch("an array", array))? {
        parts.extend(tokens.exactly::<2>(pair).ok_or_else(|| tokens.mismatch("a [key, value] pair", pair))?);
    }
    Ok(parts)
}

/// The tokens of the keys and values, if the text is a tree as rpcc 0.1 wrote it: `"Empty"`, or
/// `{"Branch": [size, tree, key, value, tree]}`.
pub fn released_tree<M: Model>(
    model: &M,
    ty: &M::Type,
    tokens: &Tokens<'_>,
    root: usize,
) -> Option<Vec<usize>> {
    let (mut parts, mut pending) = (Vec::new(), vec![root]);
    while let Some(tree) = pending.pop() {
        match &tokens[tree] {
            Token::String(name) if name == "Empty" => {}
            Token::Object(extent) if extent.members == 1 && tokens.name(tree + 1) == "Branch" => {
                let [size, left, key, value, right] = tokens.exactly(tree + 2)?;
                if !matches!(tokens[size], Token::Number(_)) {
                    return None;
                }
                parts.extend([key, value]);
                pending.extend([right, left]);
            }
            _ => return None,
        }
    }
    let is_member = model.form(&model.argument(ty, 0)) == Form::String
        && parts.get(1).is_some_and(|&value| may_be_a_branch(model, model.argument(ty, 1), tokens, value));
    (!is_member).then_some(parts)
}

/// Whether the fields of a `Branch` could instead be one value of this type, under the key `"Branch"`.
fn may_be_a_branch<M: Model>(model: &M, ty: M::Type, tokens: &Tokens<'_>, fourth: usize) -> bool {
    let content = |ty: M::Type| match model.form(&ty) {
        Form::Data(DataRole::Option) => model.argument(&ty, 0),
        _ => ty,
    };
    let ty = content(ty);
    match model.form(&ty) {
        Form::Array | Form::Data(DataRole::List) => {
            model.form(&content(model.argument(&ty, 0))) == Form::Data(DataRole::JsonValue)
        }
        // In a tree, the fourth field would be such a tuple itself.
        Form::Tuple => {
            model.constructor(&ty, 0).is_some_and(|tuple| tuple.arity == 5)
                && tokens.exactly::<5>(fourth).is_none()
                && tokens[fourth] != Token::Null
        }
        form => form == Form::Data(DataRole::JsonValue),
    }
}
