//! Arrays, be they immutable or the contents of a `Vector`, a `HashMap` or a `Buffer`, and the hash of a key.

use std::hash::{DefaultHasher, Hash, Hasher};

use rpcc_abi::Prim;
use rpcc_abi::descriptor::DataRole;
use rpcc_pure::text;

use crate::stop::Stop;
use crate::term::Owner;
use crate::value::Head;
use crate::value::Value::{self, Int, Mutable};

/// A longer array would take gigabytes here, and the system might end the process rather than refuse them.
const MAX_LENGTH: i64 = 1 << 27;

/// `None` unless this is a primitive on arrays with arguments of its types.
pub fn run(prim: Prim, args: &[Value]) -> Result<Option<Value>, Stop> {
    let array = |items: Vec<Value>| Value::object(Head::Array, items);
    Ok(Some(match (prim, args) {
        (Prim::ArrayLength, [items]) => Int(items.fields().len() as i64),
        (Prim::ArrayAt, [Int(index), items]) => {
            items.fields()[inside(*index, items.fields(), "an array")?].clone()
        }
        (Prim::ArrayFromList, [list]) => array(list.items().cloned().collect()),
        (Prim::ArraySlice, [Int(from), Int(to), items]) => {
            return Ok(items.fields().get(*from as usize..*to as usize).map(|part| array(part.to_vec())));
        }
        (Prim::ArrayAppend, [first, second]) => array([first.fields(), second.fields()].concat()),
        (Prim::MutableNew, [Int(length), _]) if *length > MAX_LENGTH => {
            return Err(Stop::Limit("out of memory".to_owned()));
        }
        (Prim::MutableNew, [Int(length), item]) => {
            Value::mutable(vec![item.clone(); *length.max(&0) as usize])
        }
        (Prim::MutableLength | Prim::BufferSize, [Mutable(items)]) => Int(items.borrow().len() as i64),
        (Prim::MutableAt, [Int(index), Mutable(items)]) => {
            let items = items.borrow();
            items[inside(*index, &items, "a vector")?].clone()
        }
        (Prim::MutableSet, [Int(index), item, Mutable(items)]) => {
            let index = inside(*index, &items.borrow(), "a vector")?;
            items.borrow_mut()[index] = item.clone();
            Value::Unit
        }
        (Prim::MutablePush, [item, same @ Mutable(items)]) => {
            items.borrow_mut().push(item.clone());
            same.clone()
        }
        (Prim::MutablePop, [Mutable(items)]) => return Ok(items.borrow_mut().pop()),
        (Prim::MutableFreeze, [Mutable(items)]) => array(items.borrow().clone()),
        (Prim::MutableCopy, [items]) => Value::mutable(items.fields().to_vec()),
        (Prim::BufferAdd, [Value::String(text), pieces]) if text.is_empty() => pieces.clone(),
        (Prim::BufferAdd, [text, pieces]) => with_piece(text.clone(), pieces),
        (Prim::BufferAddCode, [Int(code), pieces]) => {
            with_piece(Value::string(text::character(*code)), pieces)
        }
        (Prim::BufferSize, [Value::Bytes(_)]) => Int(0),
        (Prim::BufferText, [Value::Bytes(_)]) => Value::string(""),
        (Prim::BufferText, [Mutable(pieces)]) => {
            let pieces = pieces.borrow();
            let texts = pieces
                .iter()
                .map(|piece| if let Value::String(text) = piece { Some(text.as_str()) } else { None });
            return Ok(texts.collect::<Option<String>>().map(Value::string));
        }
        (Prim::Hash, [key, Int(seed)]) => Int(hash(*seed, key)?),
        _ => return Ok(None),
    }))
}

/// A buffer's contents start as empty bytes, and go on as a mutable array of texts.
fn with_piece(text: Value, pieces: &Value) -> Value {
    let Mutable(texts) = pieces else { return Value::mutable(vec![text]) };
    texts.borrow_mut().push(text);
    pieces.clone()
}

fn inside(index: i64, items: &[Value], what: &str) -> Result<usize, Stop> {
    let outside = || Stop::Fail(format!("index {index} is outside {what} of length {}", items.len()));
    usize::try_from(index).ok().filter(|&index| index < items.len()).ok_or_else(outside)
}

fn hash(seed: i64, key: &Value) -> Result<i64, Stop> {
    let mut hasher = DefaultHasher::new();
    seed.hash(&mut hasher);
    let mut pending = vec![key];
    while let Some(part) = pending.pop() {
        match (part, part.head()) {
            (Value::Unit, _) => {}
            (Int(number), _) => number.hash(&mut hasher),
            (Value::Bool(truth), _) => truth.hash(&mut hasher),
            // The sum has no negative zero.
            (Value::Float(number), _) => {
                (!number.is_nan()).then(|| (number + 0.0).to_bits()).hash(&mut hasher)
            }
            (Value::String(text), _) => text.hash(&mut hasher),
            (Value::Bytes(bytes), _) => bytes[..].hash(&mut hasher),
            (_, Some(Head::Data(variant))) if variant.owner == Owner::Predefined(DataRole::Map) => {
                pending.extend(part.entries().flatten());
                continue;
            }
            (_, Some(Head::Data(variant))) => variant.tag.hash(&mut hasher),
            (_, Some(Head::Tuple | Head::Array)) => part.fields().len().hash(&mut hasher),
            _ => return Err(Stop::Fail("the key of a hash map must be plain data".to_owned())),
        }
        pending.extend(part.fields());
    }
    Ok(hasher.finish() as i64)
}
