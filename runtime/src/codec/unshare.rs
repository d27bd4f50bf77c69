//! Writes out the back-references of a stored value.
//!
//! Stored types match by shape, so two places that had one type when a value was written may have two types when it
//! is read. An object that they share must then be built once for each, as the two may be laid out differently.

use super::{Reader, Refusal, Writer, marker};
use crate::machine::Context;
use crate::value::failure::Outcome;
use crate::value::types::{Fields, Kind, Type};

enum Rest {
    Fields(Fields),
    Elements(Type, u64),
}

/// The bytes of the same value without any sharing. Only the decoder checks that they have the type.
pub fn unshare(cx: &Context, bytes: &[u8], ty: Type) -> Outcome<Vec<u8>> {
    let (mut reader, mut out) = (Reader(bytes), Vec::new());
    // Where each object starts in `out`, and where it ends once it has.
    let mut objects: Vec<(usize, Option<usize>)> = Vec::new();
    let mut open = vec![(None, Rest::Elements(ty, 1))];
    while let Some((number, rest)) = open.last_mut() {
        cx.check(out.len())?;
        let next = match rest {
            Rest::Fields(fields) => fields.next(),
            Rest::Elements(element, count) => {
                count.checked_sub(1).map(|left| *count = left).map(|()| *element)
            }
        };
        let Some(ty) = next else {
            number.iter().for_each(|&number: &usize| objects[number].1 = Some(out.len()));
            open.pop();
            continue;
        };
        let (kind, start) = (cx.kind(ty), out.len());
        if let Kind::Float = kind {
            out.extend(reader.take(8)?);
            continue;
        }
        let first = reader.number()?;
        let is_scalar = matches!(kind, Kind::Unit | Kind::Int);
        if first == marker::BACK_REFERENCE && !is_scalar {
            let Some(&(from, Some(to))) = objects.get(reader.number()? as usize) else {
                return Err(Refusal::Malformed("a back-reference to an object that is not complete").into());
            };
            out.extend_from_within(from..to);
            continue;
        }
        out.number(first);
        let rest = match kind {
            _ if is_scalar => continue,
            Kind::String | Kind::Bytes => {
                out.extend(reader.take(first - 1)?);
                Rest::Elements(ty, 0)
            }
            Kind::Tuple(fields) => Rest::Fields(fields),
            Kind::Array(element) => Rest::Elements(element, first - 1),
            Kind::Sealed(content) => {
                out.number(reader.number()?);
                Rest::Elements(content, 1)
            }
            Kind::Data(data) if first <= data.constructors().len() as u64 => {
                match data.fields(first as u32 - 1) {
                    fields if fields.len() == 0 => continue,
                    fields => Rest::Fields(fields),
                }
            }
            _ => return Err(Refusal::IllTyped("a constructor").into()),
        };
        open.push((Some(objects.len()), rest));
        objects.push((start, None));
    }
    reader.finish()?;
    Ok(out)
}
